"""What programs may rely on. A line here may gain optional arguments or names, and is never otherwise changed."""

import inspect
from importlib import import_module

import pytest

from compas_gridshell import paper, preview, solve
from compas_gridshell.cli import _parser

CALLABLES = {
    "": {
        "solve": "design progress",
        "preview": "design",
        "Design.from_data": "data files folder",
        "Design.from_file": "path",
        "Design.to_data": "",
        "Design.to_toml": "",
        "Design.updated": "changes",
        "Result.from_data": "data",
        "Result.from_file": "path",
        "Result.to_data": "",
        "Result.to_json": "",
        "Result.to_gridshell": "",
        "Result.save": "folder",
        "Gridshell.from_result": "result",
        "Gridshell.members": "",
        "GridshellError": "message field",
        "DesignError": "message field",
        "MechanismError": "message field nodes",
    },
    ".geometry": {
        "Cyclide": "a0 xi eta scale",
        "Surface.evaluate": "xi eta",
        "Surface.corners": "",
        "SurfacePoints": "points normals rho1 rho2 turn_xi turn_eta conformal",
        "LaguerreTransformation": "matrix factor shift",
        "LaguerreTransformation.from_scale": "factor",
        "LaguerreTransformation.from_rotation": "angles",
        "LaguerreTransformation.from_translation": "vector",
        "LaguerreTransformation.from_offset": "distance",
        "LaguerreTransformation.from_pe_rotation": "tau",
        "LaguerreTransformation.inverse": "",
        "LaguerreTransformation.transform_spheres": "spheres",
        "LaguerreTransformation.transform_planes": "planes",
        "LaguerreTransformation.transform_surface": "surface",
    },
    ".membrane": {
        "membrane_forces": "at pressure i0",
        "balanced_i0": "surface pressure",
        "compression_interval": "surface pressure",
    },
    ".analysis": {
        "Frame": "nodes members restraints up",
        "Frame.factorize": "sections youngs_modulus shear_modulus",
        "Stiffness.solve": "loads",
        "Response.shear_ratios": "normals",
        "Sections": "area iy iz torsion wy wz circular",
        "Sections.from_pipes": "radii walls",
    },
}
COMMANDS = [
    "run design.toml -o out --output out",
    "init design.toml",
    "paper",
    "sweep design.toml --vary a=1 --samples 2 --seed 1 -o a.csv --output a.csv --workers 1",
    "sweep --vary a=1 --scheduler address",
    "serve --host h --port 1 --api-key k --workers 1 --queue 1 --time-limit 1 --cache 1",
    "grasshopper -o out",
    "grasshopper --install --folder f",
    "grasshopper --uninstall",
]


@pytest.mark.parametrize("module", CALLABLES)
def test_functions_keep_their_arguments(module):
    package = import_module("compas_gridshell" + module)
    assert set(package.__all__) == {name.split(".")[0] for name in CALLABLES[module]}
    for name, arguments in CALLABLES[module].items():
        found = package
        for part in name.split("."):
            found = getattr(found, part)
        parameters = [each for each in inspect.signature(found).parameters.values() if each.name != "self"]
        released, added = parameters[: len(arguments.split())], parameters[len(arguments.split()) :]
        assert [each.name for each in released] == arguments.split(), name
        assert all(each.default is not each.empty for each in added), name


def test_previews_and_results_keep_their_attributes():
    shared = "design nodes normals faces members groups supports nodal_loads target_forces scored membrane_forces "
    shared += "details warnings unmet "
    solved = "summary radii walls lengths axial_forces end_forces stresses displacements rotations reactions "
    solved += "reaction_moments shear_ratios utilization"
    assert set((shared + "i0 compression_interval").split()) <= set(dir(preview(paper.ORIGINAL)))
    assert set((shared + solved).split()) <= set(dir(solve(paper.ORIGINAL)))


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_keep_their_flags(line):
    assert _parser().parse_args(line.split()).run
