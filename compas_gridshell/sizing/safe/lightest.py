"""The lightest options that meet linear limits: a knapsack problem with many rows, and one choice in each set.

The linear programme gives a bound, and a price for each limit. A beam search then settles the sets one by one, the
heaviest first, and keeps the partial choices that stray least from the programme's optimum at those prices. Most limits
never bind, so both take one up only once they have broken it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from compas_gridshell.types import Flags, Floats, Indices

# Chosen by trial, against branch and bound. Costs are shares of the mass.
_BEAM_SETS, _BEAMS = 6000, (24, 300)  # the beam's width times the number of sets, and its limits
_MOST_OPTIONS = 6  # of a set, in the beam
_STRAYING, _LEAST_PRICE = 0.3, 0.05  # the share of a limit's price that counts while later sets may make up for it
_ROWS_AT_ONCE, _BEAM_ROWS, _MOST_ROUNDS = 40, 80, 12
_ON_EXCESS = 100.0  # the price of breaking the limits
_ROUNDING = 1e-5


class Relaxation(NamedTuple):
    """The optimum if each of s sets could blend its n options, and c limits could be broken at a high price.

    Attributes
    ----------
    cost
        Its mass, with that price. No choice that meets the limits is lighter.
    excess
        By how much it breaks them.
    shares : (s, n), prices : (c,)
        Of the options in the blends, and the Lagrange multipliers of the limits.
    """

    cost: float
    excess: float
    shares: Floats
    prices: Floats

    @property
    def is_met(self) -> bool:
        return self.excess <= _ROUNDING


@dataclass(frozen=True)
class Knapsack:
    """One option of each set is to keep ``values + Σ effects`` at or below zero.

    Attributes
    ----------
    masses : (s, n), values : (c,), effects : (s, n, c)
    is_offered : (s, n)
        Whether an option may be taken.
    """

    masses: Floats
    values: Floats
    effects: Floats
    is_offered: Flags

    def relaxed(self, likely: Flags, ceiling: float = np.inf) -> Relaxation:
        """It starts with the (c,) limits that are ``likely`` to bind, and stops once its cost is over the ceiling."""
        (sets, _), counted = np.nonzero(self.is_offered), likely.copy()
        one_each = csr_array(
            (np.ones(len(sets)), (sets, np.arange(len(sets)))), shape=(len(self.masses), len(sets) + 1)
        )
        shares, prices = np.zeros(self.masses.shape), np.zeros(len(counted))
        shares[np.arange(len(shares)), np.where(self.is_offered, self.masses, np.inf).argmin(axis=1)] = 1.0
        cost, excess = float(np.sum(shares * self.masses)), 0.0
        for attempt in range(_MOST_ROUNDS):
            reached = self._reached(shares) - excess
            if cost >= ceiling or reached.max(initial=0.0) <= _ROUNDING:
                break
            counted[_highest(reached, _ROWS_AT_ONCE if attempt or not likely.any() else 1, _ROUNDING)] = True
            found = linprog(
                np.append(self.masses[self.is_offered], _ON_EXCESS),
                A_ub=csr_array(np.vstack([self.effects[..., counted][self.is_offered], -np.ones(counted.sum())]).T),
                b_ub=-self.values[counted],
                A_eq=one_each,
                b_eq=np.ones(len(shares)),
                method="highs-ds",
                options={"presolve": False},  # which may print to the terminal
            )
            if not found.success:  # the last optimum still gives a bound
                break
            cost, excess, shares[self.is_offered], prices[counted] = (
                found.fun,
                found.x[-1],
                found.x[:-1],
                -found.ineqlin.marginals,
            )
        return Relaxation(cost, excess, shares, prices)

    def lightest(self, relaxation: Relaxation) -> Indices | None:
        """(s,) the lightest options that the beam finds to meet every limit; None if it finds none."""
        counted = relaxation.prices > 0
        counted[_highest(self._reached(relaxation.shares), _BEAM_ROWS)] = True
        for _ in range(_MOST_ROUNDS):
            if (picks := self._beam(relaxation, counted)) is None:
                break
            reached = self.values + self.effects[np.arange(len(picks)), picks].sum(axis=0)
            if not len(broken := _highest(np.where(counted, 0.0, reached), _ROWS_AT_ONCE, 0.0)):
                return picks
            counted[broken] = True
        return None

    def _reached(self, shares: Floats) -> Floats:
        return self.values + shares[shares > 0] @ self.effects[shares > 0]

    def _beam(self, relaxation: Relaxation, counted: Flags) -> Indices | None:
        effects, shares, prices = self.effects[..., counted], relaxation.shares, relaxation.prices[counted]
        costs = np.where(self.is_offered, self.masses + effects @ prices, np.inf)
        costs = (costs - costs.min(axis=1, keepdims=True)).astype(np.float32)
        blended = np.einsum("sn,snc->sc", shares, effects)
        changes, prices = (effects - blended[:, None]).astype(np.float32), prices.astype(np.float32)
        order = np.argsort(-np.sum(shares * self.masses, axis=1), kind="stable")
        offered = [_highest(-costs[each], _MOST_OPTIONS) for each in order]
        # The most that the sets after each one can still take off each limit.
        relief = np.array([changes[each, options].min(axis=0) for each, options in zip(order, offered, strict=True)])
        relief = np.cumsum(relief[::-1], axis=0)[::-1] - relief

        width, price = int(np.clip(_BEAM_SETS // len(order), *_BEAMS)), max(prices.sum(), _LEAST_PRICE)
        values, spent = (self.values[counted] + blended.sum(axis=0)).astype(np.float32)[None], np.zeros(1, np.float32)
        steps: list[tuple[Indices, Indices]] = []
        for place, options, left in zip(order, offered, relief, strict=True):
            spent = (spent[:, None] + costs[place, options]).ravel()
            values = (values[:, None] + changes[place, options]).reshape(len(spent), len(prices))
            straying = price * values.max(axis=1, initial=0.0) - np.minimum(values, 0.0) @ prices
            kept = np.flatnonzero((values + left).max(axis=1, initial=0.0) <= 0)
            kept = kept[np.argsort((spent + _STRAYING * straying)[kept], kind="stable")[:width]]
            if not len(kept):
                return None
            values, spent = values[kept], spent[kept]
            steps.append((options[kept % len(options)], kept // len(options)))

        picks, best = np.zeros(len(order), np.intp), int((spent - values @ prices).argmin())
        for place, (options, parents) in zip(order[::-1], steps[::-1], strict=True):
            picks[place], best = options[best], parents[best]
        return picks


def _highest(values: Floats, most: int, above: float = -np.inf) -> Indices:
    order = np.argsort(-values, kind="stable")[:most]
    return order[values[order] > above]
