"""Chooses real sections by cutting planes.

Every analysis leaves its linearised limits behind as *cuts*, and the next choice is the best that meets them all. The
cuts err on the hopeful side, so the choices come to the limits from outside, and the search ends only when no lighter
choice is left. That is why its answer hardly depends on the way that it took.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from compas_gridshell.sizing.safe.assignment import Choices, improved, limit_effects, options_near
from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.lightest import lightest, relaxed
from compas_gridshell.sizing.safe.search import Iterate, Linearization, SizingSearch
from compas_gridshell.types import Floats, Indices

# Chosen by trial, on the shipped examples.
_HOPE = 0.15  # the curvature by which a cut gives way, further from where it was made
_IDLE = np.log(0.25)  # a limit that is used less than this leaves no cut
_LEAST_MARGIN, _FIRST_MARGIN, _WIDEST_MARGIN = 5e-4, 4e-3, 0.3
_PATIENCE, _MOST_FAILURES = 4, 14  # choices in a row that may fail before the next keeps a margin
_LEAST_GAIN = 4e-3
_MOST_CHOICES = 40
_CUTS_AT_ONCE, _MOST_ROUNDS = 60, 5
_REVIEWS, _PER_REVIEW = 8, 0.015
_FAILING = 30.0  # a merit that only a choice beyond its limits has
_MOST_NUMBERS = 40_000_000

MOST_GROUPS = 400
"""For which the table holds enough cuts."""


class Choice(NamedTuple):
    """(v,) sections of the catalogue, analysed and linearised."""

    chosen: Indices
    iterate: Iterate
    model: Linearization


def analysed(search: SizingSearch, catalogue: Catalogue, chosen: Indices) -> Choice:
    iterate = search.evaluate(catalogue.by_member(chosen), "real sections")
    return Choice(chosen, iterate, search.linearize(iterate, search.groups.powers))


class Cuts:
    """c limits. With section s in each group g, the logarithm of each ratio is ``values + Σ effects[g, s]``.

    The effects are kept in one table for each analysis, the latest first.
    """

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.values: Floats = np.empty(0)
        self.throughout: Floats = np.empty((len(catalogue), 0), np.float32)
        """(k, c) the effect of each section, were it used in every group."""
        self._tables: list[Floats] = [np.empty((len(catalogue.groups), len(catalogue), 0), np.float32)]
        self._is_exact = np.empty(0, dtype=bool)
        self._latest: Linearization | None = None

    def add(self, model: Linearization) -> None:
        """The limits near one choice. The oldest give way if the tables grow too large."""
        if model is self._latest:
            return
        catalogue, groups, self._latest = self.catalogue, np.arange(len(self.catalogue.groups)), model
        used = model.constraints.values(catalogue.code, model.sections, model.sizes)
        most = max(_MOST_NUMBERS // (len(groups) * len(catalogue)), 1)
        constraints = model.constraints[np.argsort(-used, kind="stable")[: min(most, np.count_nonzero(used > _IDLE))]]
        options = np.tile(np.arange(len(catalogue)), (len(groups), 1))
        values, effects = limit_effects(catalogue, model, constraints, groups, options, -_HOPE, np.float32)
        tables, self._tables, room = [effects, *self._tables], [], most
        for table in tables:
            self._tables += [table[..., :room]] if room > 0 else []
            room -= table.shape[2]
        self.values = np.append(values, self.values)[:most]
        self.throughout = np.hstack([effects.sum(axis=0), self.throughout])[:, :most]
        self._is_exact = np.append(constraints.is_exact, self._is_exact)[:most]

    def effects(self, options: Indices) -> Floats:
        """(v, n, c) those of (v, n) sections of each group."""
        return np.concatenate([table[np.arange(len(options))[:, None], options] for table in self._tables], axis=2)

    def effects_on(self, rows: Indices) -> Floats:
        """(v, k, r) those of every section on a few of the limits, which are given in ascending order."""
        starts = np.cumsum([0, *(table.shape[2] for table in self._tables)])
        parts = np.split(rows, np.searchsorted(rows, starts[1:-1]))
        return np.dstack([it[..., part - start] for it, part, start in zip(self._tables, parts, starts, strict=False)])

    def relax(self, choice: Choice) -> None:
        """Lower the cuts that put this choice nearer to a limit than it proved to be; they were made too far away."""
        expected = self.values + self.effects(choice.chosen[:, None])[:, 0].sum(axis=0)
        self.values = self.values - np.maximum(expected - np.log(choice.iterate.ratio), 0.0) * ~self._is_exact

    def with_margin(self, margin: float) -> Floats:
        """(c,) the `values`, where all but the limits on dimensions keep a margin."""
        return self.values + margin * ~self._is_exact

    def best_among(
        self, model: Linearization, options: Indices, starts: Indices, margin: float, ceiling: float = np.inf
    ) -> tuple[float, Indices]:
        """The merit and the (v,) sections of the best choice among (v, n) options, from (s, v) places in them.

        It is found by a beam search where only the mass counts, and else by tabu search. The merit is infinite if it
        is proved not to be below the ``ceiling``.
        """
        groups = np.arange(len(options))
        values, effects = self.with_margin(margin), self.effects(options)
        picks, counted = starts[0], np.zeros(len(values), dtype=bool)
        # Most cuts never bind, so each is taken up only once a choice breaks it.
        for attempt in range(_MOST_ROUNDS):
            excess = np.where(counted, -np.inf, values + effects[groups, picks].sum(axis=0))
            if attempt and excess.max(initial=0.0) <= 0:
                break
            counted[np.argsort(-excess, kind="stable")[: _CUTS_AT_ONCE if attempt < _MOST_ROUNDS - 1 else None]] = True
            choices = Choices(
                self.catalogue, model, groups, options, (values[counted], effects[..., counted].astype(float))
            )
            relaxation = None if len(model.residuals) else relaxed(choices)
            if not len(model.residuals) and ceiling < (relaxation.mass if relaxation else _FAILING):
                return np.inf, options[groups, picks]
            if relaxation and (found := lightest(choices, relaxation)) is not None:
                merit, picks = float(choices.masses[groups, found].sum()), found
            else:
                merit, picks = improved(choices, np.vstack([starts, picks]))
        return merit, options[groups, picks]


Propose = Callable[[Cuts, Choice, float], tuple[float, Indices]]
"""The merit, over the choice's own objective, and the (v,) sections of the best that meet the cuts with a margin."""


def best_nearby(cuts: Cuts, choice: Choice, margin: float) -> tuple[float, Indices]:
    """A `Propose` in which each group takes any section near its present one."""
    options = options_near(cuts.catalogue, choice.chosen, np.arange(len(cuts.catalogue)))
    return cuts.best_among(choice.model, options, np.zeros((1, len(options)), np.intp), margin)


def reviewed_best(search: SizingSearch, cuts: Cuts, start: Choice, propose: Propose) -> Choice:
    """`cut_down`, and again for as long as a review of every combination fails its answer."""
    for attempt in range(_REVIEWS):
        # A review takes far longer than a choice, so each one that fails widens the margin.
        best = cut_down(search, cuts, start, propose, _LEAST_MARGIN + _PER_REVIEW * attempt)
        seemed = best.iterate.ratio
        search.estimate(best.iterate)
        search.review(best.iterate)
        if best.iterate.ratio <= 1 or seemed > 1:
            break
        start = best._replace(model=search.linearize(best.iterate, search.groups.powers))
    return best


def cut_down(search: SizingSearch, cuts: Cuts, start: Choice, propose: Propose, least: float = _LEAST_MARGIN) -> Choice:
    """The best choice that passes, or else the one that fails by the least. It has been surveyed.

    Each choice keeps the ``least`` margin on its cuts.
    """
    best, latest, margin, failures = None, start, least, 0
    seen, least_failing = {start.chosen.tobytes()}, start
    for _ in range(_MOST_CHOICES):
        if failures > _MOST_FAILURES:
            break
        cuts.add(latest.model)
        if latest.iterate.ratio <= 1 and (best is None or latest.iterate.rank < best.iterate.rank):
            search.survey(latest.iterate)
            if latest.iterate.ratio > 1:
                cuts.add(search.linearize(latest.iterate, search.groups.powers))
            else:
                cuts.relax(latest)
                best, margin, failures = latest, max(margin / 4, least), 0
        if latest.iterate.ratio > 1:
            failures, least_failing = failures + 1, min(least_failing, latest, key=lambda it: it.iterate.rank)
            margin = max(2 * margin, _FIRST_MARGIN) if failures > _PATIENCE else margin
        while (found := propose(cuts, latest, min(margin, _WIDEST_MARGIN)))[1].tobytes() in seen:
            if best or margin > _WIDEST_MARGIN:
                return best or least_failing
            margin = max(4 * margin, _FIRST_MARGIN)
        objective = found[0] * latest.iterate.objective
        is_slow = not search.tracker.stays_at_first_order and search.is_slender
        if best and (search.exhausted or objective > (1 - _LEAST_GAIN * (1 + is_slow)) * best.iterate.objective):
            break
        seen.add(found[1].tobytes())
        latest = analysed(search, cuts.catalogue, found[1])
    return best or least_failing
