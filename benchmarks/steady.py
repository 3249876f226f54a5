"""Whether sizing is steady in the load: ``python -m benchmarks.steady [ROOF ...]``. It exits with what was missed.

A change of 0.1 % in the snow should move the mass by under 2 %, and less snow should never cost over 1 % more. The
search's constants were chosen on the shipped examples and on the first seven of these roofs. The last three set
none of them.
"""

import itertools
import sys
from typing import Any

from compas_gridshell import Design, solve
from compas_gridshell.commands.console import table

_SHARES = (0.97, 0.999, 1.0, 1.001, 1.03)
_COMMON = {
    "supports": {"wall_stiffness": 15},
    "material": {"grade": "S355"},
    "section": {"uniform": "outer", "depth_bounds": [40, 360]},
    "sizing": {"method": "safe"},
    "checks": {"cladding": 5e-4, "snow": 1e-3, "snow_drift": True, "min_buckling_factor": 3, "mass_weight": 1},
}
_KITE = [[0, 0], [17e3, -2e3], [21e3, 13e3], [2e3, 15e3]]
_TEE = [[0, 0], [22e3, 0], [22e3, 9e3], [15e3, 9e3], [15e3, 17e3], [7e3, 17e3], [7e3, 9e3], [0, 9e3]]
_HALL = [[0, 0], [20e3, 0], [20e3, 14e3], [0, 14e3]]
_HEXAGON = [[0, 0], [11e3, -2e3], [19e3, 5e3], [16e3, 14e3], [5e3, 16e3], [-3e3, 8e3]]
_STEP = [[0, 0], [20e3, 0], [20e3, 10e3], [12e3, 10e3], [12e3, 16e3], [0, 16e3]]
ROOFS: dict[str, tuple[list[list[float]], dict[str, Any]]] = {
    "hall-welded": (_HALL, {"joints.type": "welded"}),
    "hall-sliding": (_HALL, {"supports": {"kind": "sliding"}, "joints.stiffness": 10}),
    "kite-tubes": (_KITE, {"section.shape": "RHS", "joints.type": "solid"}),
    "kite-flats": (_KITE, {"section.shape": "rectangle", "section.uniform": "depth", "joints.stiffness": 10}),
    "tee-triangles": (_TEE, {"surface.pattern": "triangles", "joints.type": "solid"}),
    "tee-stiff": (_TEE, {"joints.stiffness": 10, "checks.min_buckling_factor": 10}),
    "hexagon-triangles": (_HEXAGON, {"surface.pattern": "triangles", "section.shape": "RHS", "joints.type": "solid"}),
    "hexagon-pipes": (_HEXAGON, {"joints.type": "solid"}),
    "step-triangles": (_STEP, {"surface.pattern": "triangles", "joints.type": "solid"}),
    "step-tubes": (_STEP, {"section.shape": "RHS", "joints.stiffness": 10}),
}


def measure(name: str) -> tuple[list[str], bool]:
    """A row of the table, and whether it meets the two aims."""
    boundary, changes = ROOFS[name]
    surface = {"kind": "outline", "boundary": boundary, "rise": 3000, "bay": 2000}
    design = Design.from_data(_COMMON | {"surface": surface}).updated(changes)
    results = [solve(design.updated({"checks.snow": 1e-3 * share})) for share in _SHARES]
    masses = [result.figures.mass for result in results]
    jump = max(abs(masses[side] / masses[2] - 1) for side in (1, 3))
    excess = max(0.0, *(less / more - 1 for less, more in itertools.combinations(masses, 2)))
    is_met = all(result.verdict.passed for result in results) and jump < 0.02 and excess <= 0.01
    per_area = " ".join(f"{result.figures.mass_per_area:.1f}" for result in results)
    return [name, per_area, f"{jump:.1%}", f"{excess:.1%}"], is_met


if __name__ == "__main__":
    measured = [measure(name) for name in sys.argv[1:] or ROOFS]
    print(table([["Roof", "kg/m2", "For 0.1 %", "For less load"], *(row for row, _ in measured)]))
    sys.exit("\n".join(f"Missed: {row[0]}" for row, is_met in measured if not is_met) or None)
