"""Finds which of the combinations that thinning left out would govern something, and adds those.

At first order, and while no cable goes slack, every effect is a sum over the load cases. So thousands of combinations
can be screened without analysing any, and the outcome is that of them all. Otherwise the same screening only ranks
them.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compas_gridshell.analysis.buckling import LARGEST_FACTOR, PROOF_MARGIN
from compas_gridshell.analysis.stability import are_stable
from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.limit_states import LIMITS
from compas_gridshell.checks.limit_states.limit import largest_first, rows_beyond
from compas_gridshell.checks.modes import lowest_modes
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.types import Progress, no_progress

_NUMBERS_AT_ONCE = 4_000_000
_ADDED_AT_ONCE = 6  # for buckling
_GUIDING_MODES = 48
_SLENDER_LEEWAY = 0.02


def proved_in_full(assessment: Assessment, progress: Progress = no_progress) -> ProvedAssessment:
    """The assessment, proved, with every omitted combination that governs a limit or a reaction."""
    if isinstance(assessment, ProvedAssessment) and assessment.is_screened:
        return assessment
    assessment, added = assessment.thinned(), []  # so that the outcome follows from the sections alone
    if assessment.checker.omitted:
        progress("Searching the remaining combinations", None)
        added = governing_omitted(assessment) + _governing_reactions(assessment)
    proved = (assessment.including(added) if added else assessment).proved(progress)
    while added := buckling_omitted(proved, min(proved.buckling_factor, LARGEST_FACTOR) * (1 - PROOF_MARGIN)):
        proved = proved.proved_with(added, progress)
    return replace(proved, is_screened=True)


def governing_omitted(assessment: Assessment) -> list[Combination]:
    """The omitted combinations that may govern any limit but buckling."""
    found = []
    for ultimate in (True, False):
        for block, known in _blocks(assessment, ultimate=ultimate):
            sums, limits = assessment.effects.superposed(block), [it for it in LIMITS if it.is_ultimate == ultimate]
            found += [
                block[row] for limit in limits for row in limit.screen(assessment, sums, known, _leeway(assessment))
            ]
    return found


def buckling_omitted(assessment: Assessment, factor: float) -> list[Combination]:
    """A few omitted combinations that buckle below a factor. If there are none, factorisations have proved it."""
    if not assessment.checker.omitted:
        return []
    effects = assessment.effects
    stiffness = effects.buckling_stiffness(assessment.weakest.combination)
    geometric = lowest_modes(effects.model, (each.buckling for each in assessment.ultimate), _GUIDING_MODES)
    for block, known in _blocks(assessment, ultimate=True):
        growing, held = effects.superposed_forces(block[known:])
        forces = factor * growing + held
        # Forces that take more stiffness from a known mode than it has are sure to buckle the frame.
        shares = np.zeros(len(forces)) if geometric is None else -(forces @ geometric.T).min(axis=1)
        fallen = np.flatnonzero(shares > 1 if shares.max() > 1 else ~are_stable(stiffness, forces, geometric))
        if len(fallen):
            return [block[known + row] for row in fallen[largest_first(shares[fallen])[:_ADDED_AT_ONCE]]]
    return []


def _governing_reactions(assessment: Assessment) -> list[Combination]:
    """The omitted ones that give a support its greatest thrust, or the least or the greatest of any component."""
    found = []
    for block, known in _blocks(assessment, ultimate=True):
        reactions = np.tensordot([each.factors for each in block], assessment.effects.case_reactions, 1)
        # As forces, the moments at pins are seen to be rounding error, and choose nothing.
        reactions[..., 3:] /= assessment.structure.lengths.mean()
        figures = np.dstack([reactions, -reactions, np.linalg.norm(reactions[..., :2], axis=2)])
        found += [block[row] for row in rows_beyond(figures.reshape(len(block), -1), known, _leeway(assessment))]
    return found


def _leeway(assessment: Assessment) -> float:
    """Where second order will change every figure anyway, few combinations are worth adding for a small excess."""
    return _SLENDER_LEEWAY if assessment.seems_slender else 0.0


def _blocks(assessment: Assessment, *, ultimate: bool) -> Iterator[tuple[list[Combination], int]]:
    """The analysed combinations followed by as many omitted ones as fit in memory, with the count of the first."""
    checker = assessment.checker
    known, omitted = (
        [it for it in some if it.ultimate == ultimate] for some in (checker.combinations, checker.omitted)
    )
    size = max(len(known), _NUMBERS_AT_ONCE // len(assessment.structure.members))
    for start in range(0, len(omitted), size):
        yield known + omitted[start : start + size], len(known)
