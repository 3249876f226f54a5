"""What the short cuts in a slender roof's checks cost in accuracy: ``python -m benchmarks.rough_checks [ROOF ...]``.

Each roof is sized, and then checked twice: as usual, and with every combination solved in full and by itself, even
those that are usually only ranked. No tolerance was chosen on these roofs, but "wedge-triangles" showed that the
runners-up for a limit have to be analysed too.
"""

import sys
from dataclasses import replace
from typing import Any

import numpy as np

from compas_gridshell import Design, solve
from compas_gridshell.analysis import Frame
from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.checker import Checker
from compas_gridshell.checks.judgement import judge
from compas_gridshell.commands.console import table
from compas_gridshell.shells.settings import check_settings
from tests.assessments import one_by_one

_LOADS = {"cladding": 5e-4, "snow": 9e-4, "snow_drift": True, "wind": {"peak_pressure": 8e-4, "directions": 4}}
_COMMON = {
    "supports": {"wall_stiffness": 12},
    "material": {"grade": "S355"},
    "section": {"uniform": "outer", "depth_bounds": [40, 300]},
    "sizing": {"method": "safe"},
    "checks": _LOADS | {"temperature": 20, "min_buckling_factor": 3, "mass_weight": 1},
}
_HALL = [[0, 0], [19e3, 0], [19e3, 12e3], [0, 12e3]]
_WEDGE = [[0, 0], [18e3, 1e3], [15e3, 13e3], [1e3, 10e3]]
_KITE = [[0, 0], [13e3, -3e3], [19e3, 9e3], [3e3, 12e3]]
ROOFS: dict[str, tuple[list[list[float]], dict[str, Any]]] = {
    "hall-triangles": (_HALL, {"surface.pattern": "triangles", "section.shape": "RHS", "joints.type": "solid"}),
    "hall-welded": (_HALL, {"joints.type": "welded"}),
    "wedge-triangles": (_WEDGE, {"surface.pattern": "triangles", "joints.type": "solid"}),
    "kite-triangles": (_KITE, {"surface.pattern": "triangles", "section.shape": "RHS", "joints.type": "solid"}),
    "kite-welded": (_KITE, {"joints.type": "welded"}),
    "wedge-tubes": (_WEDGE, {"section.shape": "RHS", "joints.stiffness": 10}),
}


def measure(name: str) -> list[str]:
    boundary, changes = ROOFS[name]
    surface = {"kind": "outline", "boundary": boundary, "rise": 3000, "bay": 2200}
    result = solve(Design.from_data(_COMMON | {"surface": surface}).updated(changes))
    assert result.design.checks
    structure, settings = result.structure, replace(check_settings(result.design.checks, None), collapse=False)
    frame = Frame.from_structure(structure)
    first = Assessment.at_first_order(Checker(structure, frame, settings), structure, frame.stiffness_of(structure))
    quick, full = judge(first), judge(replace(one_by_one(first.including(first.checker.omitted)), is_screened=True))
    ours, theirs = quick.assessment, full.assessment
    pairs = [(each, theirs.responses[each.combination]) for each in ours.ultimate if each.is_rough]
    errors = [
        [one.ratio / other.ratio - 1 for one, other in zip(quick.limit_states, full.limit_states, strict=True)],
        ours.member_checks[0] - theirs.member_checks[0],
        [one.largest / other.largest - 1 for one, other in pairs],
        [one.buckling_factor / other.buckling_factor - 1 for one, other in pairs if one.buckling_factor < np.inf],
    ]
    counts = f"{len(ours.ultimate)} of {len(theirs.ultimate):,}"
    return [name, counts, *(f"{np.min(each):+.1%} to {np.max(each):+.1%}" for each in errors)]


if __name__ == "__main__":
    heads = ["Roof", "Ultimate", "Limit states", "Members, in points", "Combinations' utilisation", "Their factors"]
    print(table([heads, *map(measure, sys.argv[1:] or ROOFS)]))
