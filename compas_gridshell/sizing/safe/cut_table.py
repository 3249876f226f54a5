"""The *cuts* of a search: the linearised limits that its analyses have left behind."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compas_gridshell.sizing.safe.assignment import Choices, improved, limit_effects
from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.lightest import Knapsack, Relaxation
from compas_gridshell.sizing.safe.search import Iterate, Linearization
from compas_gridshell.types import Flags, Floats, Indices

# Chosen by trial, on the shipped examples.
_HOPE = 0.15  # the curvature by which a cut gives way, further from where it was made
_IDLE = np.log(0.25)  # a limit that is used less than this leaves no cut
_PROMISING, _WRONG = 1.1, np.log(1.2)  # a ratio, and by how much a cut may overstate such a one and still be trusted
_CUTS_AT_ONCE, _MOST_ROUNDS = 60, 5
_MOST_NUMBERS = 40_000_000
_NEVER = -1e3

MOST_GROUPS = 400
"""For which the tables hold enough cuts."""


class Choice(NamedTuple):
    """(v,) sections of the catalogue, analysed and linearised."""

    chosen: Indices
    iterate: Iterate
    model: Linearization


@dataclass(eq=False)
class _Table:
    """The c cuts of one analysis, of the (v,) sections ``origin``.

    With section s in each group g, the logarithm of each ratio is ``values + Σ effects[g, s]``. One that ``is_local``
    has proved wrong elsewhere, as where a joint's resistance goes in steps, and counts only among its own sections.
    A table that ``is_stale`` counts only among sections that the search's latest centre is not one of.
    """

    origin: Indices
    values: Floats
    effects: Floats
    is_exact: Flags
    is_local: Flags
    prices: Floats
    is_stale: bool = False

    def excess(self, chosen: Indices, ratio: float) -> Floats:
        """(c,) by how much each cut overstates the ratio that (v,) sections were found to have."""
        expected = self.values + self.effects[np.arange(len(chosen)), chosen].sum(axis=0)
        return np.maximum(expected - np.log(ratio), 0.0) * ~self.is_exact


class Cuts:
    """The cuts, in a table for each analysis."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._tables: list[_Table] = []
        self._promising: dict[tuple[int, ...], float] = {}
        self._latest: Linearization | None = None
        self.centre = np.full(len(catalogue.groups), -1)

    def add(self, choice: Choice) -> None:
        """The limits near one choice. The oldest give way if the tables grow too large."""
        catalogue, groups, model = self.catalogue, np.arange(len(choice.chosen)), choice.model
        if model is self._latest:
            return
        used = model.constraints.values(catalogue.code, model.sections, model.sizes)
        most = max(_MOST_NUMBERS // (len(groups) * len(catalogue)), 1)
        constraints = model.constraints[np.argsort(-used, kind="stable")[: min(most, np.count_nonzero(used > _IDLE))]]
        options = np.tile(np.arange(len(catalogue)), (len(groups), 1))
        values, effects = limit_effects(catalogue, model, constraints, groups, options, -_HOPE, np.float32)
        table = _Table(choice.chosen, values, effects, constraints.is_exact, np.zeros(len(values), bool), 0 * values)
        self._latest = model
        for chosen, ratio in self._promising.items():
            table.is_local |= table.excess(np.array(chosen), ratio) > _WRONG
        if choice.iterate.ratio < _PROMISING:
            self._promising[tuple(choice.chosen)] = choice.iterate.ratio
            for each in self._tables:
                each.is_local |= each.excess(choice.chosen, choice.iterate.ratio) > _WRONG
        self._tables.insert(0, table)
        while sum(len(each.values) for each in self._tables) > most:
            self._tables.pop()

    def centre_on(self, chosen: Indices) -> None:
        """Start afresh near these (v,) sections.

        Cuts from far away hide choices there that are some per cent lighter.
        """
        self.centre, self._latest = chosen, None
        for table in self._tables:
            table.is_stale = True

    def relax(self, choice: Choice) -> None:
        """Lower the cuts that put this choice nearer to a limit than it proved to be; they were made too far away."""
        for table in self._tables:
            table.values = table.values - table.excess(choice.chosen, choice.iterate.ratio)

    def masses(self, model: Linearization) -> Floats:
        """(v, k) each section's part of the merit, in each group."""
        return model.masses[:, None] * np.exp(self.catalogue.sizes[0] - model.sizes[0, :, None])

    def priced(self, margin: float) -> tuple[float, Floats]:
        """The cuts times their prices in the latest `relaxed`: a constant, and (v, k) the part of each section."""
        constant, parts = 0.0, np.zeros(self._tables[0].effects.shape[:2])
        for table in self._tables:
            if len(rows := np.flatnonzero((table.prices > 0) & ~table.is_local)):
                constant += float((table.values + margin * ~table.is_exact)[rows] @ table.prices[rows])
                parts += table.effects[..., rows] @ table.prices[rows]
        return constant, parts

    def relaxed(
        self, model: Linearization, options: Indices, margin: float, ceiling: float = np.inf
    ) -> tuple[Knapsack, Relaxation]:
        """The problem of the least mass among (v, n) sections, and its `Knapsack.relaxed`.

        All but the limits on dimensions keep the ``margin``.
        """
        groups = np.arange(len(options))[:, None]

        def offers(chosen: Indices) -> bool:
            return bool((options == chosen[:, None]).any(axis=1).all())

        tables = [each for each in self._tables if not (each.is_stale and offers(self.centre))]
        values = [
            np.where(each.is_local & (not offers(each.origin)), _NEVER, each.values) + margin * ~each.is_exact
            for each in tables
        ]
        knapsack = Knapsack(
            self.masses(model)[groups, options],
            np.concatenate(values),
            np.dstack([each.effects[groups, options] for each in tables]),
            ~np.tril(options[:, None] == options[..., None], -1).any(axis=2),
        )
        relaxation = knapsack.relaxed(np.concatenate([each.prices > 0 for each in tables]), ceiling)
        for table in self._tables:
            table.prices = 0 * table.prices
        for table, last in zip(tables, np.cumsum([len(each) for each in values]), strict=True):
            table.prices = relaxation.prices[last - len(table.prices) : last]
        return knapsack, relaxation

    def best_among(
        self, model: Linearization, options: Indices, starts: Indices, relaxed: tuple[Knapsack, Relaxation]
    ) -> tuple[float, Indices]:
        """The merit and the (v,) sections of the best choice among (v, n) options, which have been `relaxed`.

        It is found by a beam search where only the mass counts, and else by tabu search from (s, v) places in them.
        """
        (knapsack, relaxation), groups = relaxed, np.arange(len(options))
        if relaxation.is_met and not len(model.residuals) and (picks := knapsack.lightest(relaxation)) is not None:
            return float(knapsack.masses[groups, picks].sum()), options[groups, picks]
        values, effects = knapsack.values, knapsack.effects
        picks, counted = starts[0], np.zeros(len(values), dtype=bool)
        # Most cuts never bind, so each is taken up only once a choice breaks it.
        for attempt in range(_MOST_ROUNDS):
            excess = np.where(counted, -np.inf, values + effects[groups, picks].sum(axis=0))
            if attempt and excess.max(initial=0.0) <= relaxation.excess:
                break
            counted[np.argsort(-excess, kind="stable")[: _CUTS_AT_ONCE if attempt < _MOST_ROUNDS - 1 else None]] = True
            limits = values[counted], effects[..., counted].astype(float)
            merit, picks = improved(Choices(self.catalogue, model, groups, options, limits), np.vstack([starts, picks]))
        return merit, options[groups, picks]
