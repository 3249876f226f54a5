"""The response to a mirrored combination, against one that is analysed directly."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from compas_gridshell import Design
from compas_gridshell.analysis.symmetry import symmetries
from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.mirrors import images, mirrors
from compas_gridshell.checks.orders import at_its_order
from compas_gridshell.checks.response import CombinationResponse
from tests.assessments import assessed

ROOF = Design.from_data(
    {
        "surface": {
            "kind": "outline",
            "boundary": [[0, 0], [10e3, 0], [10e3, 8e3], [0, 8e3]],
            "rise": 1800,
            "bay": 2000,
        },
        "supports": {"wall_stiffness": 5},
        "section": {"shape": "RHS", "depth": 70, "width": 40, "wall": 4},
        "sizing": {"method": "none"},
        "checks": {"snow_drift": True, "temperature": 15, "wind": {"peak_pressure": 7e-4, "directions": 4}},
    }
)


def mirrors_of(assessment):
    return mirrors(assessment.effects, symmetries(assessment.checker.model))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"joints.type": "solid", "surface.pattern": "triangles"},
        {"joints.stiffness": 4, "checks.imperfection": 20},
        {"bracing": {"area": 50, "prestress": 300}},
        {"supports": {"kind": "sliding"}, "section": {"shape": "CHS", "depth": 89, "wall": 4}},
        {"material.grade": "GL24h", "section": {"shape": "rectangle", "depth": 140, "width": 60}},
    ],
    ids=str,
)
def test_an_image_is_what_its_own_analysis_gives(changes):
    first = assessed(ROOF.updated(changes))
    effects, found = first.effects, list(images([it.combination for it in first.ultimate], mirrors_of(first)))
    assert len({mirror for *_, mirror in found}) > 1
    for image, original, mirror in {each[2]: each for each in found[::-1]}.values():
        known = first.with_exact_modes(original, count=3, above=1e3).responses[original]
        mapped = mirror.response(source := at_its_order(known, True), image)
        direct = at_its_order(CombinationResponse(effects, image, mapped.buckling), True)
        assert direct.second_order
        assert first.with_exact_modes(image, count=3, above=1e3).buckling_factor == pytest.approx(known.buckling_factor)
        pairs = [(mapped.values, direct.values), (mirror.end_forces(source.end_forces), direct.end_forces)]
        pairs += [(mapped.end_forces, direct.end_forces), (mapped.bar_forces, direct.bar_forces)]
        for ours, theirs in pairs + ([(mapped.joint_ratios, direct.joint_ratios)] if effects.joints else []):
            assert_allclose(ours, theirs, atol=1e-4 * np.abs(theirs).max(initial=0.0))


@pytest.mark.parametrize("field", ["wall", "grade"])
def test_one_member_that_differs_breaks_every_mirror(field):
    first = assessed(ROOF)
    structure, sections = first.structure, first.structure.sections
    odd = np.abs(structure.nodes[structure.members].mean(axis=1)[:, :2] - [1500, 2500]).sum(axis=1).argmin()
    changed = np.where(np.arange(len(sections)) == odd, {"wall": 4.1, "grade": "S460"}[field], getattr(sections, field))
    uneven = structure.with_sections(replace(sections, **{field: changed}))
    other = Assessment.at_first_order(first.checker, uneven, first.checker.model.frame.stiffness_of(uneven))
    assert len(mirrors_of(first)) == 3 and not mirrors_of(other)


def test_a_load_on_one_side_breaks_every_mirror():
    load = {"at": [3000, 2250], "force": [0, 0, -100], "kind": "permanent"}
    assert not mirrors_of(assessed(ROOF.updated({"checks.point_loads": [load]})))
