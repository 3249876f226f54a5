"""The buckling of many combinations. Those that leave the same cables taut have one stiffness, and share a basis."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from compas_gridshell.analysis.buckling import LARGEST_FACTOR, Buckling
from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.analysis.refined_frame import RefinedFrame
from compas_gridshell.analysis.shared_buckling import SharedBuckling
from compas_gridshell.analysis.stability import are_stable
from compas_gridshell.checks.effects import LoadEffects
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.types import Flags, Floats, Indices

IMPERFECT_MODES = 3
"""How many of a combination's modes shape its imperfections: the first may be repeated, or local."""

_SURELY_BUCKLED = 1.001  # of a mode's stiffness, which is known to single precision

ModeSearch = Callable[[SharedBuckling, float], list[Buckling]]
"""Finds the modes of the combinations that share a basis, given the lowest factor of any before them."""


def find_modes(
    effects: LoadEffects,
    combinations: Sequence[Combination],
    search: ModeSearch,
    start: Floats | None,
    tick: Callable[[float], object],
) -> tuple[dict[Combination, Buckling], Floats | None]:
    """The modes of each combination, and a (size, k) subspace that spans them.

    ``start`` is such a subspace of a similar frame, and ``tick`` is called between steps with the share that is done,
    so that the caller can show it, or cancel.
    """
    lowest, found = LARGEST_FACTOR, dict[Combination, Buckling]()

    def report() -> None:
        tick((len(found) + shared.settled_count) / len(combinations))

    for stiffness, rows, (forces, held) in _by_stiffness(effects, combinations):
        shared = SharedBuckling(stiffness, forces, held=held, start=start, tick=report)
        for row, buckling in zip(rows, search(shared, lowest), strict=True):
            found[combinations[row]], lowest = buckling, min(lowest, buckling.lowest)
        start = shared.subspace()
    return found, start


def stand(
    effects: LoadEffects, combinations: Sequence[Combination], factors: tuple[float, float], guides: Floats | None
) -> Flags:
    """(c,) whether each combination stands with its two kinds of `LoadEffects.buckling_forces` times these factors.

    ``guides`` from `lowest_modes` speed it up. They have to be modes of the frame with every cable taut.
    """
    stable = np.zeros(len(combinations), dtype=bool)
    for stiffness, rows, forces in _by_stiffness(effects, combinations):
        acting = np.tensordot(factors, forces, 1)
        # Forces that take more stiffness from a known mode than it has buckle the frame. Slack cables only help them.
        unsure = np.ones(len(rows), dtype=bool)
        if guides is not None:
            unsure = (acting @ guides.T).min(axis=1) > -_SURELY_BUCKLED
        stable[np.array(rows)[unsure]] = are_stable(stiffness, acting[unsure], guides)
    return stable


def lowest_modes(model: RefinedFrame, known: Iterable[Buckling | None], most: int) -> Floats | None:
    """The `RefinedFrame.modal_geometric_stiffness` of up to ``most`` first modes; None if none is known.

    Half of them are those of the weakest, and the rest are spread over the others.
    """
    found = sorted((each for each in known if each and len(each.factors)), key=lambda each: each.lowest)
    found = [*found[: most // 2], *found[most // 2 :: 1 + 2 * len(found) // max(most, 1)]][:most]
    return model.modal_geometric_stiffness([each.mode(0) for each in found]) if found else None


def imperfect_shapes(effects: LoadEffects, bucklings: Sequence[Buckling | None]) -> tuple[Floats, Indices]:
    """The (size, k) imperfections of some combinations in turn, and (c,) how many each has.

    They are its lowest modes, each both ways; or else the perfect shape alone, if it is far from buckling.

    Unless the designer gives the amplitude, each mode has the design code's bow over its own half wave, as the arches
    of EN 1993-2 table D.8 do: its steepest member leans by π times bow over length. So a mode with one bulge has the
    span's imperfection, and a dimple far less.

    A mode counts in full up to half the factor from which first order is enough. From there it fades to nothing at that
    factor, where the design code leaves imperfections to the members' checks; so no utilisation jumps.
    """
    model, enough = effects.model, effects.code.first_order_factor
    factors = [each.factors[:IMPERFECT_MODES] if each else np.empty(0) for each in bucklings]
    factors = [each[each < enough] for each in factors]
    counts = np.array([2 * len(each) or 1 for each in factors])
    shapes = np.zeros((model.size, counts.sum()))
    if found := [it.modes[:, : len(each)] for it, each in zip(bucklings, factors, strict=True) if it and len(each)]:
        modes = np.ascontiguousarray(np.hstack(found))
        scales = effects.imperfection / model.largest_translations(modes).max(axis=1)
        if not effects.is_imperfection_given:
            steepest = np.pi / effects.code.span_over_imperfection(effects.structure.sections)
            leans = np.linalg.norm(model.strains(modes)[..., model.chord_turns], axis=2).max(axis=1)
            scales /= np.maximum(scales * leans / steepest, 1.0)
        modes *= scales * np.minimum(2 - 2 * np.concatenate(factors) / enough, 1.0)
        firsts = counts.cumsum() - counts
        places = np.concatenate([first + 2 * np.arange(len(each)) for first, each in zip(firsts, factors, strict=True)])
        shapes[:, places], shapes[:, places + 1] = modes, -modes
    return shapes, counts


def unit_mode(model: RefinedFrame, mode: Floats) -> Floats:
    """The (size,) mode, scaled so that its largest translation is 1, with that one's largest component positive."""
    return mode / peak_of(model.translations(mode))


def peak_of(translations: Floats) -> float:
    """The length of the largest of (3, ...) translations, with the sign of its largest component."""
    largest = translations.reshape(3, -1)[:, np.einsum("i...,i...->...", translations, translations).argmax()]
    return float(np.copysign(np.linalg.norm(largest), largest[np.abs(largest).argmax()]))


def _by_stiffness(
    effects: LoadEffects, combinations: Sequence[Combination]
) -> Iterator[tuple[RefinedStiffness, list[int], Floats]]:
    """Each stiffness that any combination buckles with, the places of those that do, and their (2, c, m + b) forces."""
    sharing: dict[bytes, list[int]] = {}
    for row, each in enumerate(combinations):
        sharing.setdefault(effects.reliable_bars(each).tobytes(), []).append(row)
    forces = np.array([effects.buckling_forces(each) for each in combinations])
    # The most compressed come first, as the lowest factor so far tells which others need only a bound.
    for rows in sorted(sharing.values(), key=lambda rows: np.minimum(forces[rows, 0], 0.0).sum(axis=1).min()):
        yield effects.buckling_stiffness(combinations[rows[0]]), rows, forces[rows].transpose(1, 0, 2)
