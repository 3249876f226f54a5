"""``section.uniform``: the grid's sections share one *outer size*, and so do the edge beam's, which is no smaller.

An outer size is a set of the catalogue's sections: those of one outline, of one depth or of one width. Pairs of them
are tried in the order of a lower bound on their mass, from Lagrange multipliers on single cuts.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.cuts import Choice, Cuts
from compas_gridshell.sizing.safe.search import Linearization
from compas_gridshell.types import Flags, Floats, Indices

_MULTIPLIERS = np.array([0.0, 0.03, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 100.0], np.float32)  # on a mass of 1
_MOST_PAIRS, _MOST_EDGES = 10, 3  # that are searched; and for one size of the grid
_LONGEST_STEP = np.log(8.0)  # by which any property of a section falls, from one choice to the next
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
        if most == 1 or is_edge.all() or not is_edge.any():
            self._pairs = np.eye(len(sizes), dtype=bool)

    def __call__(self, cuts: Cuts, choice: Choice, margin: float) -> tuple[float, Indices]:
        # A cut says little of sections far more slender than those that it was made with.
        slenderer = (choice.model.sizes[..., None] - self._catalogue.sizes[:, None]).max(axis=0)
        trusted = self._catalogue.fits & (slenderer < _LONGEST_STEP)
        solve = partial(self._best, cuts, choice.model, trusted, margin)
        bounds, tried = self._bounds(cuts, choice.model, trusted, margin), Counter[int]()
        best = np.inf, choice.chosen
        for grid, edge in self._hopeful(cuts, trusted, margin, bounds):
            if bounds[grid, edge] >= best[0] or tried.total() == _MOST_PAIRS:
                break
            if tried[grid] < _MOST_EDGES:
                tried[grid] += 1
                sets = [self._sections_of(grid), self._sections_of(edge)]
                best = min(best, self._within_cap(partial(solve, best[0]), sets), key=lambda each: each[0])
        return best

    def _hopeful(self, cuts: Cuts, trusted: Flags, margin: float, bounds: Floats) -> Iterator[tuple[int, int]]:
        """The pairs of sizes, by rising bound, that could meet each cut by itself; or all, if there is no such pair."""

        @cache
        def least(size: int) -> tuple[Floats, Floats]:
            """(c,) the least effects that the grid, and the edge beam, can have in one size."""
            sections = self._sections_of(size)
            effects = cuts.effects(np.tile(sections, (len(trusted), 1)))
            effects[~trusted[:, sections]] = _BARRED
            effects = effects.min(axis=1)
            return effects[~self._is_edge].sum(axis=0) + values, effects[self._is_edge].sum(axis=0)

        order, values = (
            np.argsort(bounds, axis=None, kind="stable")[: np.isfinite(bounds).sum()],
            cuts.with_margin(margin),
        )
        pairs, is_any = [divmod(each, len(bounds)) for each in order.tolist()], False
        for grid, edge in pairs:
            if (least(grid)[0] + least(edge)[1]).max(initial=0.0) <= 0:
                is_any = True
                yield grid, edge
        if not is_any:
            yield from pairs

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

    def _bounds(self, cuts: Cuts, model: Linearization, trusted: Flags, margin: float) -> Floats:
        """(sizes, sizes) no choice with this size of the grid and this of the edge beam has a lower merit."""
        catalogue, values = self._catalogue, cuts.with_margin(margin)
        masses = model.masses[:, None] * np.exp(catalogue.sizes[0] - model.sizes[0, :, None])
        masses += _BARRED * ~trusted
        # The cuts that matter are those which some section would break most, were it used throughout.
        rows = np.unique((values + cuts.throughout).argmax(axis=1)) if len(values) else np.empty(0, np.intp)
        priced = (cuts.effects_on(rows)[..., None] * _MULTIPLIERS).reshape(*masses.shape, -1)
        priced = np.pad(priced, [(0, 0), (0, 0), (1, 0)]) + masses[..., None].astype(np.float32)
        least = np.minimum.reduceat(priced[:, self._order], self._starts, axis=1)
        grid, edge = least[~self._is_edge].sum(axis=0), least[self._is_edge].sum(axis=0)
        bounds = (grid[:, None] + edge + np.append(0.0, np.outer(values[rows], _MULTIPLIERS))).max(axis=2)
        fits = np.logical_or.reduceat(trusted[:, self._order], self._starts, axis=1)
        allowed = self._pairs & np.outer(fits[~self._is_edge].all(axis=0), fits[self._is_edge].all(axis=0))
        return np.where(allowed, bounds, np.inf)

    def _within_cap(
        self, solve: Callable[[list[Indices]], tuple[float, Indices]], sets: list[Indices]
    ) -> tuple[float, Indices]:
        """The best among the sections of the grid and of the edge beam, less those that are missed least."""
        found = solve(sets)
        while self._most and found[0] < np.inf and len(used := np.unique(found[1])) > self._most:
            fewer = ([each[np.isin(each, used[used != dropped])] for each in sets] for dropped in used)
            kept = (solve(each) for each in fewer if all(map(len, each)))
            found = min(kept, key=lambda each: each[0])
        return found

    def _best(
        self, cuts: Cuts, model: Linearization, trusted: Flags, margin: float, ceiling: float, sets: list[Indices]
    ) -> tuple[float, Indices]:
        width = max(map(len, sets))
        grid, edge = (each.take(np.arange(width), mode="clip") for each in sets)
        options = np.where(self._is_edge[:, None], edge, grid)
        near, fits = (np.take_along_axis(each, options, axis=1) for each in (trusted, self._catalogue.fits))
        fits = np.where(near.any(axis=1, keepdims=True), near, fits)
        options = np.where(fits, options, options[np.arange(len(options)), fits.argmax(axis=1), None])
        return cuts.best_among(model, options, np.arange(width)[:, None].repeat(len(options), axis=1), margin, ceiling)
