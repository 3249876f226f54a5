"""Every limit that a structure is held to. To add one, write a `Limit` in a module of its own and list it below."""

import numpy as np

from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.limit_states.buckling import BUCKLING
from compas_gridshell.checks.limit_states.cables import CABLES
from compas_gridshell.checks.limit_states.collapse import COLLAPSE
from compas_gridshell.checks.limit_states.deflection import DEFLECTION
from compas_gridshell.checks.limit_states.joints import JOINTS
from compas_gridshell.checks.limit_states.limit import Limit
from compas_gridshell.checks.limit_states.members import MEMBERS
from compas_gridshell.checks.limit_states.panel_size import PANEL_SIZE
from compas_gridshell.checks.limit_states.racking import RACKING
from compas_gridshell.checks.limit_states.slope import SLOPE
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.types import Floats

LIMITS: list[Limit] = [MEMBERS, JOINTS, CABLES, BUCKLING, COLLAPSE, DEFLECTION, RACKING, SLOPE, PANEL_SIZE]


def combination_ratio(assessment: Assessment, response: CombinationResponse) -> float:
    """The largest share of any limit that one combination uses, as far as it has been analysed."""
    return max(limit.ratio(assessment, response) for limit in LIMITS)


def ratio_table(assessment: Assessment) -> Floats:
    """(limits, c) the share of each of the `LIMITS` that each combination uses."""
    assessment.screen()
    return np.array([[limit.ratio(assessment, each) for each in assessment.responses.values()] for limit in LIMITS])


def worst_ratio(assessment: Assessment) -> float:
    """The largest share of any limit that any combination uses.

    Collapse is left out, as it takes a search of its own.
    """
    return float(ratio_table(assessment).max())
