"""The modes of hundreds of combinations of a slender frame, of which only the lowest are found exactly.

A few *samples* are solved, and the modes of every other row are the best that the samples' modes can make up. Rows
that this leaves with a large residual supply the next samples, as in a greedy reduced basis.
"""

import numpy as np

from compas_gridshell.analysis.buckling import LARGEST_FACTOR, PROOF_MARGIN, Buckling, exact_modes
from compas_gridshell.analysis.shared_buckling import PROVED_SHARE, REACH, SharedBuckling
from compas_gridshell.analysis.stability import are_stable

# Chosen by trial; `benchmarks.rough_checks` measures the errors that they leave.
_SAMPLES, _SAMPLE_TOLERANCE = 16, 5e-2
_ACCEPTED = 0.12  # the residual of a row's first mode
_CLEARLY = 1.2  # times a bound, from which a rough factor is dropped for it
_GUIDES = 64


def rough_modes(shared: SharedBuckling, *, count: int, shaped: float, lowest: float) -> list[Buckling]:
    """The ``count`` lowest modes of every row: exact for the lowest of all, and else rough, or a bound.

    Factorisations show that no mode was missed below the lowest, nor well below any row's own factor.

    Parameters
    ----------
    shaped
        A row whose factor is above this is proved to stand it. Only such a row can get a bound.
    lowest
        The lowest factor of any rows that were solved apart from these.
    """
    stiffness, forces, held = shared.stiffness, shared.forces, shared.held
    found: dict[int, Buckling] = {}
    waiting, bound = np.flatnonzero((forces < 0).any(axis=1)), _bound(lowest, shaped)
    while len(waiting):
        samples = shared.most_unlike(waiting, _SAMPLES)
        found |= shared.sample(samples, count=count, tolerance=_SAMPLE_TOLERANCE, beyond=_CLEARLY * bound)
        bound = _bound(min([lowest, *(each.lowest for each in found.values())]), shaped)
        if len(waiting := np.setdiff1d(waiting, samples)):
            blended, residuals = shared.blend(waiting, count=count)
            found |= zip(waiting.tolist(), blended, strict=True)
            is_near = np.array([each.lowest for each in blended]) < _CLEARLY * bound
            waiting = waiting[is_near & (residuals > _ACCEPTED)]

    def solve(row: int, above: float) -> None:
        shared.tick()
        found[row] = exact_modes(stiffness, forces[row], held[row], count=count, above=above)

    found = {row: each for row, each in found.items() if each.lowest < _CLEARLY * bound}
    if found and found[weakest := min(found, key=lambda row: found[row].lowest)].lowest < lowest:
        solve(weakest, found[weakest].lowest)
        lowest = min(lowest, found[weakest].lowest)
    factors = np.array([found[row].lowest if row in found else np.inf for row in range(len(forces))])
    levels = np.maximum(PROVED_SHARE * factors, np.where(factors < shaped, (1 - PROOF_MARGIN) * lowest, shaped))
    levels = np.where(np.isinf(factors), bound, levels)
    firsts = [each.mode(0) for each in list(found.values())[:: 1 + len(found) // _GUIDES]]
    guides = stiffness.model.modal_geometric_stiffness(firsts) if firsts else None
    for row in np.flatnonzero(~are_stable(stiffness, levels[:, None] * forces + held, guides, shared.tick)).tolist():
        solve(row, levels[row])
    none = Buckling(np.empty(0), np.empty((stiffness.model.size, 0)), bound=bound)
    uncompressed = Buckling(none.factors, none.vectors)
    return [found.get(row) or (none if (each < 0).any() else uncompressed) for row, each in enumerate(forces)]


def _bound(lowest: float, shaped: float) -> float:
    return float(np.clip(REACH * lowest, shaped, LARGEST_FACTOR))
