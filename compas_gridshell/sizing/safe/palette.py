"""Keeps to ``checks.max_sizes``. The *palette* is the set of sections in use."""

from collections.abc import Callable
from functools import partial

import numpy as np

from compas_gridshell.sizing.safe.assignment import reassign
from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.cut_table import Choice
from compas_gridshell.sizing.safe.cuts import analysed
from compas_gridshell.sizing.safe.discrete import confirmed, refine
from compas_gridshell.sizing.safe.search import Iterate, Linearization, SizingSearch
from compas_gridshell.types import Floats, Indices

_TRIES = 3
_NEGLIGIBLE = 1.02
_UNCAPPED_COUNTS = 6


def within_cap(
    search: SizingSearch, catalogue: Catalogue, single: Iterate, best: Iterate, free: Choice, most: int | None
) -> Iterate:
    """The best of ``most`` sizes or fewer. ``best`` is that of any number, and ``free`` a choice near it.

    The sizes are added one at a time, in the same way whatever the cap, so a higher cap never gives a worse objective.
    """
    kept, used = single, 1 if best is single else len(np.unique(free.chosen))
    # The single section was found at first order, so a lighter one may pass at second.
    for count in range(1 if search.is_slender else 2, min((most or _UNCAPPED_COUNTS) + 1, used)):
        if search.exhausted:
            break
        improve = partial(_improve_palette, catalogue, most=count, tick=search.tick)
        start = _fewer_sizes(catalogue, free.model.sizes, free.model.masses, count)
        choice = refine(search, catalogue, analysed(search, catalogue, improve(free.model, start)[1]), improve)
        if count == 2 and search.deviation_term(single):  # two sizes may lie nearer to one than to many
            section = catalogue.distances(search.groups.mean_sizes(single.sections)).argmin(axis=1)
            other = refine(search, catalogue, analysed(search, catalogue, section), improve)
            choice = min(choice, other, key=lambda each: each.iterate.rank)
        if choice.iterate.rank < kept.rank:
            found = confirmed(search, catalogue, choice, improve).iterate
            # To beat the uncapped choice by a hair would only make that look worse than a cap.
            if not (found.rank < best.rank <= kept.rank < (found.rank[0], _NEGLIGIBLE * found.objective)):
                kept = min(kept, found, key=lambda iterate: iterate.rank)
    if most is None or used <= most:
        kept = min(best, kept, key=lambda iterate: iterate.rank)
    search.history.append((search.problem.analyses, kept.trial.objective))
    return kept


def _fewer_sizes(catalogue: Catalogue, sizes: Floats, weights: Floats, count: int) -> Indices:
    """(v,) sections of ``count`` sizes at most, near the (p, v) sizes: k-medoids, added greedily and then swapped."""
    costs = weights[:, None] * catalogue.distances(sizes)
    palette: list[int] = []
    for _ in range(4 * count):
        palette = palette[len(palette) == count :]
        others = costs[:, palette].min(axis=1, initial=np.inf, keepdims=True)
        palette.append(int(np.minimum(costs, others).sum(axis=0).argmin()))
    return np.array(palette)[costs[:, palette].argmin(axis=1)]


def _improve_palette(
    catalogue: Catalogue, model: Linearization, chosen: Indices, *, most: int, tick: Callable[[], None]
) -> tuple[float, Indices]:
    """Add the section that helps most and drop the one that helps least. Returns the merit and the (v,) sections."""
    everything = np.arange(len(catalogue))

    def settled(chosen: Indices) -> tuple[float, Indices]:
        """Move all the groups of one size together, and then single groups among the sizes that result."""
        tick()
        chosen = reassign(catalogue, model, chosen, allowed=everything, together=True)[1]
        return reassign(catalogue, model, chosen, allowed=np.unique(chosen))

    def best(found: list[tuple[float, Indices]]) -> tuple[float, Indices]:
        return min(found, key=lambda entry: entry[0])

    found = [settled(chosen)]
    while len(palette := np.unique(found[-1][1])) <= most:
        chosen = found[-1][1]
        preferred = reassign(catalogue, model, chosen, allowed=everything)[1]
        served = np.bincount(preferred, model.masses * ~np.isin(preferred, palette))
        wanted = np.argsort(-served, kind="stable")[: min(_TRIES, np.count_nonzero(served))]
        if not len(wanted):
            break
        found.append(best([settled(np.where(preferred == section, section, chosen)) for section in wanted]))
        if len(np.unique(found[-1][1])) <= len(palette):
            break
    if len(np.unique(found[-1][1])) > most:
        found.append(best([settled(each) for each in _without_one(catalogue, found[-1][1], model.masses)[:_TRIES]]))
    return best([entry for entry in found if len(np.unique(entry[1])) <= most])


def _without_one(catalogue: Catalogue, chosen: Indices, weights: Floats) -> list[Indices]:
    """Each way to give one size's groups the nearest other size, the least change first."""
    palette, places = np.unique(chosen, return_inverse=True)
    distances = catalogue.distances(catalogue.sizes[:, palette])[:, palette] + np.diag(np.full(len(palette), np.inf))
    order = np.argsort(np.bincount(places, weights) * distances.min(axis=1), kind="stable")
    return [np.where(places == place, palette[distances[place].argmin()], chosen) for place in order]
