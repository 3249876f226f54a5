"""``sizing.method = "safe"``: the best sections that pass the checks."""

import numpy as np

from compas_gridshell.checks.checker import Checker
from compas_gridshell.checks.judgement import Judgement, judge
from compas_gridshell.checks.limit_states import worst_ratio
from compas_gridshell.sizing.problem import Sized, SizingProblem
from compas_gridshell.sizing.safe.estimate import EstimatingProgress
from compas_gridshell.sizing.safe.free import FreeSizer
from compas_gridshell.sizing.safe.search import SizingSearch
from compas_gridshell.sizing.safe.uniform import UniformSizer
from compas_gridshell.types import Floats

# On collapse, in each further search. They widen, since a stiffer roof may do little for the member that gives way.
_COLLAPSE_MARGINS = (1.01, 1.03, 1.08, 1.2, 1.5)
# A member that gives way well short of the shell's own collapse is first mended by itself.
_LOCAL_ATTEMPTS, _WELL_SHORT, _NEAR_FAILURE = 3, 1.25, 0.85
_LEAST_COLLAPSE = 0.25
_SAFE_MARGIN = 1.005


def size_safely(problem: SizingProblem, checker: Checker, progress: EstimatingProgress) -> tuple[Sized, Judgement]:
    """The best sections that pass or, if none was found, those that fail by the least; with their full checks."""
    sizer = (FreeSizer if problem.settings.uniform == "none" else UniformSizer)(problem, checker, progress)
    search, converged = sizer.search, sizer.optimize()
    for attempt, margin in enumerate((*_COLLAPSE_MARGINS, None)):
        best = sizer.finish()
        judgement = judge(best.assessment, progress)
        if margin is None:
            break
        is_missed = best.ratio <= 1 < worst_ratio(judgement.assessment)  # under an omitted combination
        aim = search.tracker.least_factor if is_missed else _higher_factor(judgement, margin)
        if aim is None:
            break
        if not is_missed and judgement.collapse and len((state := judgement["collapse"]).members) and state.ratio > 1:
            _spare_members(search, judgement.assessment.member_checks[0], margin * judgement.collapse.member_ratios)
            if (
                attempt < _LOCAL_ATTEMPTS
                and judgement.collapse.factor > _WELL_SHORT * judgement.collapse.weakest.failure
            ):
                aim = search.tracker.least_factor
        converged = sizer.aim_for(aim, judgement.assessment)
    return Sized(best.trial, converged and not search.exhausted, search.history), judgement


def _spare_members(search: SizingSearch, utilizations: Floats, ratios: Floats) -> None:
    """Let each group use so much less than its (m,) utilisations as its members' (m,) ratios ask for."""
    index, (used, needed) = search.groups.index, np.zeros((2, len(search.groups)))
    np.maximum.at(used, index, utilizations)
    np.maximum.at(needed, index, ratios)
    shares = np.where(needed > _NEAR_FAILURE, used / needed.clip(_NEAR_FAILURE), 1.0)
    search.tracker.member_shares = np.minimum(search.tracker.member_shares, shares[index])


def _higher_factor(judgement: Judgement, margin: float) -> float | None:
    """The buckling factor to size for next, if the sections fail a limit that the search cannot see.

    It sees only the factors of the modes, which overestimate both collapse and buckling under varying axial force.
    """
    assessment, collapse, buckling = judgement.assessment, judgement.collapse, judgement["buckling"]
    found = assessment.buckling_factor
    failure = judgement["collapse"].value if collapse else None
    if failure is not None and failure < 1 and worst_ratio(assessment) <= 1 and found < np.inf:
        # Snapping goes partly with the areas, which grow as the root of the buckling factor.
        return found * (margin / max(failure, _LEAST_COLLAPSE)) ** 1.2
    return _SAFE_MARGIN * found * buckling.ratio if buckling.ratio > 1 and found >= buckling.limit else None
