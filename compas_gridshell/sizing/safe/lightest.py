"""The lightest options that meet linear limits: a knapsack problem with many rows, and one choice in each set.

The linear programme gives a bound and a price for each limit. A beam search then settles the sets one by one, the
heaviest first, and keeps the partial choices that stray least from the programme's optimum at those prices.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from compas_gridshell.sizing.safe.assignment import Choices
from compas_gridshell.types import Flags, Floats, Indices

# Chosen by trial, against branch and bound. Costs are shares of the mass.
_BEAM_SETS, _BEAMS = 6000, (24, 300)  # the beam's width times the number of sets, and its limits
_STRAYING = 0.3  # of a limit's price, since the sets that are still open may make up for it
_LEAST_PRICE = 0.05
_WIDEST_GAP = 0.15


class Relaxation(NamedTuple):
    """The optimum if each of s sets could blend its n options.

    Attributes
    ----------
    mass
        No choice is lighter.
    shares : (s, n), prices : (c,)
        Of the options in the blends, and the Lagrange multipliers of the limits.
    is_offered : (s, n)
        False where an option repeats an earlier one.
    """

    mass: float
    shares: Floats
    prices: Floats
    is_offered: Flags


def relaxed(choices: Choices) -> Relaxation | None:
    """None if not even blends meet the limits."""
    is_offered = ~np.tril(choices.is_same, -1).any(axis=2)
    sets = np.nonzero(is_offered)[0]
    found = linprog(
        choices.masses[is_offered],
        A_ub=csr_array(choices.effects[is_offered].T),
        b_ub=-choices.values,
        A_eq=csr_array((np.ones(len(sets)), (sets, np.arange(len(sets))))),
        b_eq=np.ones(len(is_offered)),
        method="highs-ds",
        options={"presolve": False},  # which may print to the terminal
    )
    if not found.success:
        return None
    shares = np.zeros(is_offered.shape)
    shares[is_offered] = found.x
    return Relaxation(found.fun, shares, -found.ineqlin.marginals, is_offered)


def lightest(choices: Choices, relaxation: Relaxation) -> Indices | None:
    """(s,) the lightest options that the beam finds to meet every limit; None if it finds none."""
    _, shares, prices, is_offered = relaxation
    costs = choices.masses + choices.effects @ prices
    costs = (costs - costs.min(axis=1, keepdims=True)).astype(np.float32)
    is_offered, blended = is_offered & (costs < _WIDEST_GAP), np.einsum("sn,snc->sc", shares, choices.effects)
    changes, order = (
        (choices.effects - blended[:, None]).astype(np.float32),
        np.argsort(-np.sum(shares * choices.masses, axis=1), kind="stable"),
    )
    # The most that the sets after each one can still take off each limit.
    relief = np.where(is_offered[..., None], changes, np.inf).min(axis=1)[order]
    relief = np.cumsum(relief[::-1], axis=0)[::-1] - relief

    width, prices = int(np.clip(_BEAM_SETS // len(order), *_BEAMS)), prices.astype(np.float32)
    values, spent = (choices.values + blended.sum(axis=0)).astype(np.float32)[None], np.zeros(1, np.float32)
    steps: list[tuple[Indices, Indices]] = []
    for place, left in zip(order, relief, strict=True):
        options = np.flatnonzero(is_offered[place])
        spent = (spent[:, None] + costs[place, options]).ravel()
        values = (values[:, None] + changes[place, options]).reshape(len(spent), len(prices))
        straying = max(prices.sum(), _LEAST_PRICE) * values.max(axis=1, initial=0.0) - np.minimum(values, 0.0) @ prices
        kept = np.flatnonzero(((values + left).max(axis=1, initial=0.0) <= 0) & (spent < _WIDEST_GAP))
        kept = kept[np.argsort((spent + _STRAYING * straying)[kept], kind="stable")[:width]]
        if not len(kept):
            return None
        values, spent = values[kept], spent[kept]
        steps.append((options[kept % len(options)], kept // len(options)))

    picks, best = np.zeros(len(order), np.intp), int((spent - values @ prices).argmin())
    for place, (options, parents) in zip(order[::-1], steps[::-1], strict=True):
        picks[place], best = options[best], parents[best]
    return picks
