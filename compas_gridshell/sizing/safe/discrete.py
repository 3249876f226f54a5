"""Chooses real sections: a local search on the linearised problem, then a true analysis, and so on in turn."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from compas_gridshell.sizing.safe.assignment import Choices, improved, options_near, reassign
from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.constraints import Constraints
from compas_gridshell.sizing.safe.continuous import quadratic_model
from compas_gridshell.sizing.safe.cut_table import MOST_GROUPS, Choice, Cuts
from compas_gridshell.sizing.safe.cuts import analysed, best_nearby, reviewed_best
from compas_gridshell.sizing.safe.rounding import QUICK, THOROUGH, Beam, rounded
from compas_gridshell.sizing.safe.search import Iterate, Linearization, SizingSearch
from compas_gridshell.sizing.safe.series import SectionSeries
from compas_gridshell.types import Floats, Indices

# Chosen by trial on the designs of benchmarks/checked.py.
_LAST_MOVE, _ON_BOUND = 0.1, 1e-3
_HIGHEST_PRICE = 2.0  # a limit that cannot be met has a multiplier without bound
_ROUNDS = 5
_REPAIR_ROUNDS = 14
_REVIEWS = 6
_LEAST_GAIN = 3e-3
_MARGINS = (1e-3, 0.3)
_COSTLY_ROUNDING = 0.15  # of the objective
_SHRINKINGS = (0.0, 0.1, 0.2, 0.3)  # in log size

Improve = Callable[[Linearization, Indices], tuple[float, Indices]]
"""From (v,) sections of the catalogue to better ones, with their merit on the linearised problem."""


def rounded_choice(
    search: SizingSearch, catalogue: Catalogue, series: SectionSeries, log_sizes: Floats, iterate: Iterate
) -> Choice:
    """Sections of the catalogue near an optimum of free sizes, reviewed.

    Where rounding spoils the match of the forces, it is tried again, harder and from smaller sizes: their ratios
    decide the forces, and another part of the catalogue may have better ones.
    """
    first = _rounded_once(search, catalogue, series, log_sizes, iterate, QUICK)
    spoilt = search.deviation_term(first.iterate) - search.deviation_term(iterate)
    if spoilt <= _COSTLY_ROUNDING * first.iterate.objective:
        return first
    others = (
        _rounded_once(search, catalogue, series, *start, THOROUGH) for start in _shrunk(search, series, log_sizes)
    )
    return min([first, *others], key=lambda choice: choice.iterate.rank)


def _shrunk(search: SizingSearch, series: SectionSeries, optimum: Floats) -> Iterator[tuple[Floats, Iterate]]:
    """(v,) log sizes near an optimum and ever further below it, each with its iterate."""
    for shrinking in _SHRINKINGS:
        if search.exhausted:
            return
        log_sizes = np.maximum(optimum - shrinking, series.low)
        if shrinking:
            quadratic = quadratic_model(search, series, log_sizes, search.evaluate(series.at(log_sizes), "free sizes"))[
                0
            ]
            log_sizes = log_sizes + quadratic.optimum(0.0, *_last_move(series, log_sizes))[0]
        yield log_sizes, search.evaluate(series.at(log_sizes), "free sizes")


def _last_move(series: SectionSeries, log_sizes: Floats) -> tuple[Floats, Floats]:
    return np.maximum(-_LAST_MOVE, series.low - log_sizes), np.minimum(_LAST_MOVE, series.high - log_sizes)


def _rounded_once(
    search: SizingSearch, catalogue: Catalogue, series: SectionSeries, log_sizes: Floats, iterate: Iterate, beam: Beam
) -> Choice:
    quadratic, model = quadratic_model(search, series, log_sizes, iterate, in_full=True)
    step, multipliers = quadratic.optimum(0.0, *_last_move(series, log_sizes))
    nearest = catalogue.distances(search.groups.mean_sizes(series.at(log_sizes + step))).argmin(axis=1)
    options = options_near(catalogue, nearest, np.arange(len(catalogue)))
    choices = Choices(catalogue, _guarded(model, [], _MARGINS[0]), np.arange(len(options)), options)
    on_bound = np.minimum(log_sizes + step - series.low, series.high - log_sizes - step) < _ON_BOUND
    picks = improved(choices, rounded(choices, quadratic, step, multipliers.clip(max=_HIGHEST_PRICE), on_bound, beam))[
        1
    ]
    return polished_choice(search, catalogue, options[np.arange(len(options)), picks])


def polished_choice(search: SizingSearch, catalogue: Catalogue, chosen: Indices) -> Choice:
    """From these (v,) sections to the best ones near them, reviewed: by cuts, if their table is not too large."""
    if len(chosen) <= MOST_GROUPS:
        return reviewed_best(
            search, Cuts(catalogue), analysed(search, catalogue, catalogue.fitted(chosen)), best_nearby
        )
    allowed = np.arange(len(catalogue))

    def move(model: Linearization, chosen: Indices) -> tuple[float, Indices]:
        # Other proportions may pay only if all the like members take them at once.
        if catalogue.at_extremes:
            chosen = reassign(catalogue, model, chosen, allowed=allowed, together=True)[1]
        return reassign(catalogue, model, chosen, allowed=allowed)

    return confirmed(search, catalogue, refine(search, catalogue, analysed(search, catalogue, chosen), move), move)


def confirmed(search: SizingSearch, catalogue: Catalogue, choice: Choice, improve: Improve) -> Choice:
    """The choice once it is reviewed, and mended if a combination that was not tracked fails it."""
    for attempt in range(_REVIEWS):
        seemed = choice.iterate.rank[0]
        search.review(choice.iterate)
        if choice.iterate.rank[0] <= seemed or attempt == _REVIEWS - 1:
            break
        model = search.linearize(choice.iterate, search.groups.powers)
        choice = refine(search, catalogue, choice._replace(model=model), improve, _MARGINS[0] * 3**attempt)
    return choice


def refine(
    search: SizingSearch, catalogue: Catalogue, start: Choice, improve: Improve, margin: float = _MARGINS[0]
) -> Choice:
    """Improve sections on their model and analyse them, in turn."""
    best = latest = start
    broken: list[Constraints] = []
    seen = {start.chosen.tobytes()}
    for attempt in range(_ROUNDS + _REPAIR_ROUNDS):
        passed = best.iterate.ratio <= 1
        if passed and (search.exhausted or attempt >= _ROUNDS):
            break
        search.tick()
        merit, chosen = improve(_guarded(latest.model, broken, margin), latest.chosen)
        if passed and merit * latest.iterate.objective > (1 - _LEAST_GAIN) * best.iterate.objective:
            break
        if chosen.tobytes() in seen:
            if passed or margin >= _MARGINS[1]:
                break
            margin *= 4
            continue
        seen.add(chosen.tobytes())
        constraints = latest.model.constraints
        broken.append(constraints[constraints.values(catalogue.code, latest.iterate.sections, latest.model.sizes) > 0])
        latest = analysed(search, catalogue, chosen)
        best = min(best, latest, key=lambda choice: choice.iterate.rank)
        if best.iterate.ratio > 1 and attempt >= _ROUNDS - 3:
            margin = min(2 * margin, _MARGINS[1])
    return best


def _guarded(model: Linearization, broken: list[Constraints], margin: float) -> Linearization:
    """With a margin, and with the limits that earlier choices broke, which keep the search from going back to them."""
    return replace(model, constraints=Constraints.join([model.constraints, *broken]).tightened(margin))
