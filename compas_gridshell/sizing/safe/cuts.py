"""Chooses real sections by cutting planes.

Every analysis leaves its linearised limits behind as *cuts*, and the next choice is the best that meets them all. The
cuts err on the hopeful side, so the choices come to the limits from outside, and the search ends only when no lighter
choice is left. The limits are not convex, though, so a cut from far away may hide a good choice.
"""

from collections.abc import Callable

import numpy as np

from compas_gridshell.sizing.safe.assignment import options_near
from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.cut_table import Choice, Cuts
from compas_gridshell.sizing.safe.search import SizingSearch
from compas_gridshell.types import Indices

# Chosen by trial, on the shipped examples.
_LEAST_MARGIN, _FIRST_MARGIN, _WIDEST_MARGIN = 5e-4, 4e-3, 0.3
_PATIENCE, _MOST_FAILURES = 4, 14  # choices in a row that may fail before the next keeps a margin
_LEAST_GAIN = 4e-3
_MOST_CHOICES = 40
_REVIEWS, _PER_REVIEW = 8, 0.005


def analysed(search: SizingSearch, catalogue: Catalogue, chosen: Indices) -> Choice:
    iterate = search.evaluate(catalogue.by_member(chosen), "real sections")
    return Choice(chosen, iterate, search.linearize(iterate, search.groups.powers))


Propose = Callable[[Cuts, Choice, float], tuple[float, Indices]]
"""The merit, over the choice's own objective, and the (v,) sections of the best that meet the cuts with a margin."""


def best_nearby(cuts: Cuts, choice: Choice, margin: float) -> tuple[float, Indices]:
    """A `Propose` in which each group takes any section near its present one."""
    options = options_near(cuts.catalogue, choice.chosen, np.arange(len(cuts.catalogue)))
    return cuts.best_among(
        choice.model, options, np.zeros((1, len(options)), np.intp), cuts.relaxed(choice.model, options, margin)
    )


def reviewed_best(search: SizingSearch, cuts: Cuts, start: Choice, propose: Propose, restarts: int = 0) -> Choice:
    """`cut_down`, and again for as long as a review of every combination fails its answer.

    Before each review, it starts afresh from its answer up to so many times, for as long as that changes it.
    """
    for attempt in range(_REVIEWS):
        # A review takes far longer than a choice, so each one that fails widens the margin.
        best = cut_down(search, cuts, start, propose, least := _LEAST_MARGIN + _PER_REVIEW * attempt)
        for _ in range(restarts):
            if best.iterate.ratio > 1 or best.iterate is start.iterate:
                break
            cuts.centre_on(best.chosen)
            start, best = best, cut_down(search, cuts, best, propose, least)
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
        cuts.add(latest)
        if latest.iterate.ratio <= 1 and (best is None or latest.iterate.rank < best.iterate.rank):
            search.survey(latest.iterate)
            if latest.iterate.ratio > 1:
                cuts.add(latest._replace(model=search.linearize(latest.iterate, search.groups.powers)))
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
