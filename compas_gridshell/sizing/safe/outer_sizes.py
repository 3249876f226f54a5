"""``section.uniform``: the grid's sections share one *outer size*, and so do the edge beam's, which is no smaller.

An outer size is a set of the catalogue's sections: those of one outline, of one depth or of one width. Pairs of them
are tried in the order of a lower bound on their mass, which the prices of each pair's linear programme raise.
"""

from collections import Counter
from collections.abc import Callable
from operator import itemgetter

import numpy as np

from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.cut_table import Choice, Cuts
from compas_gridshell.sizing.safe.lightest import Knapsack, Relaxation
from compas_gridshell.types import Flags, Floats, Indices

_MOST_PRICED = 30  # pairs
_MOST_SEARCHED, _MOST_EDGES = 10, 3  # pairs; and for one size of the grid
_WORTHWHILE = 0.997  # of the best merit so far
_MOST_FAILING = 2  # pairs that are searched if none can meet the cuts
_LONGEST_STEP = np.log(8.0)  # by which any property of a section falls in one step; an area rises by half that
_BARRED = 1e6


class OuterSizes:
    """A `Propose` for a catalogue, whose (v,) groups are in the edge beam or not, with at most so many sections."""

    def __init__(self, catalogue: Catalogue, uniform: str, is_edge: Flags, most: int | None) -> None:
        sections, self._catalogue, self._is_edge, self._most = catalogue.sections, catalogue, is_edge, most
        outline = [sections.depth, sections.width, sections.is_round]
        shared = np.column_stack({"outer": outline, "depth": outline[:1], "width": outline[1:2]}[uniform]).round(1)
        sizes, size_of = np.unique(shared, axis=0, return_inverse=True)
        self._order, counts = np.argsort(size_of.ravel(), kind="stable"), np.bincount(size_of.ravel())
        self._starts, self._counts = np.cumsum(counts) - counts, counts
        self._size_of = size_of.ravel()
        self._pairs: Flags = np.asarray((sizes[None, :, :2] >= sizes[:, None, :2]).all(axis=2))
        self._last: tuple[tuple[int, ...], float, Floats] | None = None
        if most == 1 or is_edge.all() or not is_edge.any():
            self._pairs = np.eye(len(sizes), dtype=bool)

    def __call__(self, cuts: Cuts, choice: Choice, margin: float) -> tuple[float, Indices]:
        # A cut says little of sections far more slender, or far heavier, than those that it was made with.
        slenderer = (choice.model.sizes[..., None] - self._catalogue.sizes[:, None]).max(axis=0)
        heavier = self._catalogue.sizes[0] - choice.model.sizes[0].max()
        trusted = self._catalogue.fits & (slenderer < _LONGEST_STEP) & (heavier < _LONGEST_STEP / 2)
        masses = cuts.masses(choice.model) + _BARRED * ~trusted
        bounds = np.where(self._pairs, self._least(masses), np.inf)
        bounds[bounds >= _BARRED] = np.inf
        # After a failure within one pair the cuts have only tightened, so no pair has become lighter.
        own, objective = self._pair_of(choice.chosen), choice.iterate.objective
        situation = (*own, *cuts.centre.tolist())
        if self._last and choice.iterate.ratio > 1 and self._last[0] == situation and self._last[1] <= margin:
            bounds = np.maximum(bounds, self._last[2] / objective)
        best, searched, failing = (np.inf, choice.chosen), Counter[int](), list[tuple[float, list[Indices]]]()
        is_open = np.ones(bounds.shape, dtype=bool)

        def search(sets: list[Indices], known: tuple[Knapsack, Relaxation] | None = None) -> tuple[float, Indices]:
            options = self._options(trusted, sets)
            starts = np.arange(options.shape[1])[:, None].repeat(len(options), axis=1)
            return cuts.best_among(choice.model, options, starts, known or cuts.relaxed(choice.model, options, margin))

        for attempt in range(_MOST_PRICED):
            constant, parts = cuts.priced(margin)
            bounds = np.maximum(bounds, constant + self._least(masses + parts))
            grid, edge = divmod(int(np.where(is_open, bounds, np.inf).argmin()), len(bounds))
            if not attempt and np.isfinite(bounds[own]):  # it is likely to be good, which rules out many others
                grid, edge = own
            ceiling, sets = _WORTHWHILE * best[0], [self._sections_of(grid), self._sections_of(edge)]
            if not is_open[grid, edge] or bounds[grid, edge] >= ceiling or searched.total() == _MOST_SEARCHED:
                break
            _, relaxation = relaxed = cuts.relaxed(choice.model, self._options(trusted, sets), margin, ceiling)
            bounds[grid, edge], is_open[grid, edge] = relaxation.cost, False
            if not relaxation.is_met:
                failing.append((relaxation.cost, sets))
            elif relaxation.cost < ceiling:
                found = self._within_cap(search, sets, search(sets, relaxed))
                best, bounds[grid, edge] = min(best, found, key=itemgetter(0)), found[0]
                searched[grid] += 1
                is_open[grid] &= searched[grid] < _MOST_EDGES
        self._last = situation, margin, bounds * objective
        for _, sets in sorted(failing, key=itemgetter(0))[: 0 if searched else _MOST_FAILING]:
            best = min(best, self._within_cap(search, sets, search(sets)), key=itemgetter(0))
        return best

    def _least(self, costs: Floats) -> Floats:
        """(sizes, sizes) the least sum of (v, k) costs, with each size of the grid and each of the edge beam."""
        least = np.minimum.reduceat(costs[:, self._order], self._starts, axis=1)
        return least[~self._is_edge].sum(axis=0)[:, None] + least[self._is_edge].sum(axis=0)

    def _pair_of(self, chosen: Indices) -> tuple[int, int]:
        """The size of the first of (v,) sections in the grid, and that of the first in the edge beam."""
        return int(self._size_of[chosen[self._is_edge.argmin()]]), int(self._size_of[chosen[self._is_edge.argmax()]])

    def _sections_of(self, size: int) -> Indices:
        return self._order[self._starts[size] :][: self._counts[size]]

    def allows(self, chosen: Indices) -> bool:
        """Whether the (v,) sections keep to one size for the grid and one for the edge beam, within their bounds."""
        sizes = [
            np.unique(self._size_of[chosen[part] if part.any() else chosen]) for part in (~self._is_edge, self._is_edge)
        ]
        is_few = len(np.unique(chosen)) <= (self._most or len(chosen))
        fits = self._catalogue.fits[np.arange(len(chosen)), chosen].all()
        return bool(is_few and fits and len(sizes[0]) == len(sizes[1]) == 1 and self._pairs[sizes[0], sizes[1]])

    def _within_cap(
        self, solve: Callable[[list[Indices]], tuple[float, Indices]], sets: list[Indices], found: tuple[float, Indices]
    ) -> tuple[float, Indices]:
        """The best that was ``found`` in the sets of the grid and the edge beam, less the sections missed least."""
        while self._most and len(used := np.unique(found[1])) > self._most:
            fewer = ([each[np.isin(each, used[used != dropped])] for each in sets] for dropped in used)
            kept = (solve(each) for each in fewer if all(map(len, each)))
            found = min(kept, key=lambda each: each[0])
        return found

    def _options(self, trusted: Flags, sets: list[Indices]) -> Indices:
        """(v, n) the sections that each group may take, of those of the grid or the edge beam. Some are repeated."""
        width = max(map(len, sets))
        grid, edge = (each.take(np.arange(width), mode="clip") for each in sets)
        options = np.where(self._is_edge[:, None], edge, grid)
        near, fits = (np.take_along_axis(each, options, axis=1) for each in (trusted, self._catalogue.fits))
        fits = np.where(near.any(axis=1, keepdims=True), near, fits)
        return np.where(fits, options, options[np.arange(len(options)), fits.argmax(axis=1), None])
