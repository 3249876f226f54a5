"""Sequential quadratic programming on one log size for each group, with move limits that shrink where it zigzags."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from compas_gridshell.sizing.quadratic import penalized_minimum
from compas_gridshell.sizing.safe.constraints import Constraints
from compas_gridshell.sizing.safe.search import Iterate, Linearization, SizingSearch
from compas_gridshell.sizing.safe.series import SectionSeries
from compas_gridshell.types import Floats

# The move limits, counts and margins were chosen by trial on the designs of benchmarks/checked.py.
_FIRST_MOVE, _LARGEST_MOVE, _LEAST_MOVE = 0.18, 0.3, 1e-3
_KINK = 0.03  # derivatives along the series are taken this far to each side
_PENALTY = 1e4
_MOST_STEPS = 80
_CLOSING_STEPS = 8
_SETTLED_STEPS = 3
_REVIEW_EVERY = 4
_REMEMBERED_STEPS, _WOKEN = 3, 0.02
_MARGIN = 3e-4


def relax(search: SizingSearch, series: SectionSeries, log_sizes: Floats) -> tuple[Floats, Iterate, bool]:
    """Optimise from these (v,) log sizes, as if any size could be had.

    Returns the optimum, its iterate, and whether the search settled.
    """
    # Choosing from a catalogue loses more than the last digits here would gain.
    tolerance = 2e-3 if series.is_buildable else 3e-2
    iterate = search.evaluate(series.at(log_sizes), "free sizes")
    if series.high.max() - series.low < _LEAST_MOVE:
        return log_sizes, iterate, True
    moves, last_step = np.full(len(log_sizes), _FIRST_MOVE), np.zeros(len(log_sizes))
    recent = deque([iterate.rank], maxlen=_SETTLED_STEPS)
    # A step may wake modes that were not in sight. Those of the last few iterates keep it from going back to them.
    woken: deque[Constraints] = deque(maxlen=_REMEMBERED_STEPS)
    for number in range(1, _MOST_STEPS + 1):
        if search.exhausted:
            break
        box = np.maximum(-moves, series.low - log_sizes), np.minimum(moves, series.high - log_sizes)
        quadratic, model = quadratic_model(search, series, log_sizes, iterate, earlier=woken)
        fresh = len(quadratic.values) - sum(len(each.members) for each in woken)
        woken.append(model.constraints[np.flatnonzero((quadratic.values > _WOKEN)[:fresh])])
        step = quadratic.optimum(_MARGIN, *box)[0]
        log_sizes = np.clip(log_sizes + step, series.low, series.high)
        iterate = search.evaluate(series.at(log_sizes), "free sizes")
        recent.append(iterate.rank)
        if not number % _REVIEW_EVERY or (series.is_buildable and _is_settled(recent, tolerance)):
            (search.survey if search.is_slender else search.review)(iterate)
            recent[-1] = iterate.rank
            if series.is_buildable:
                search.offer(iterate)
        if _is_settled(recent, tolerance):
            return log_sizes, iterate, True
        turned, pressing = step * last_step < -(_LEAST_MOVE**2), (step * last_step > 0) & (np.abs(step) > 0.9 * moves)
        moves = np.clip(moves * np.select([turned, pressing], [0.5, 1.4], 1.0), _LEAST_MOVE, _LARGEST_MOVE)
        last_step = step
    return log_sizes, iterate, False


def _is_settled(ranks: deque[tuple[float, float]], tolerance: float) -> bool:
    return len(ranks) == _SETTLED_STEPS and bool((np.ptp(np.log(ranks), axis=0) < tolerance).all())


def close_in(search: SizingSearch, series: SectionSeries, log_sizes: Floats, iterate: Iterate) -> bool:
    """The steps of `relax` tend to the limits from outside, so let the sections grow until they pass, if they can."""
    margin = _MARGIN
    for attempt in range(_CLOSING_STEPS + 1):
        if iterate.ratio <= 1:
            search.review(iterate)
        search.offer(iterate)
        if iterate.ratio <= 1 or (log_sizes > series.high - _LEAST_MOVE).all() or attempt == _CLOSING_STEPS:
            break
        # Growing all alike keeps the forces and wakes no new mode; the model knows what to do when some are on a bound.
        step = np.full(len(log_sizes), min(np.log(iterate.ratio) / 2, _FIRST_MOVE) + margin)
        if attempt % 2:
            quadratic = quadratic_model(search, series, log_sizes, iterate)[0]
            step = quadratic.optimum(margin, 0 * step, np.clip(series.high - log_sizes, 0, 4 * step))[0]
        log_sizes = np.minimum(log_sizes + step, series.high)
        iterate = search.evaluate(series.at(log_sizes), "free sizes")
        margin *= 2
    return iterate.ratio <= 1


@dataclass(frozen=True)
class QuadraticModel:
    """The problem near an iterate, as a quadratic programme in the changes of the v log sizes.

    Attributes
    ----------
    gradient : (v,), curvature : (v, v)
        Of the objective.
    jacobian : (r, v)
        Of the deviations from the target forces.
    rows : (c, v), values : (c,)
        The constraints' gradients and values. A value over zero breaks its limit.
    """

    gradient: Floats
    curvature: Floats
    jacobian: Floats
    rows: Floats
    values: Floats

    def optimum(self, margin: float, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The best (v,) change of the log sizes within bounds, and the constraints' (c,) multipliers there."""
        values, rows = self.values + margin, self.rows
        reachable = values + np.maximum(rows * low, rows * high).sum(axis=1) > 0
        step = penalized_minimum(self.curvature, self.gradient, rows[reachable], values[reachable], _PENALTY, low, high)
        return step, _PENALTY * np.maximum(values + rows @ step, 0.0)


def quadratic_model(
    search: SizingSearch,
    series: SectionSeries,
    log_sizes: Floats,
    iterate: Iterate,
    *,
    in_full: bool = False,
    earlier: Iterable[Constraints] = (),
) -> tuple[QuadraticModel, Linearization]:
    """The model of the problem at these (v,) log sizes and their iterate, with the linearisation that it comes from.

    That covers every change of section if ``in_full``, and otherwise only those along the series. The ``earlier``
    constraints are added to the iterate's own.
    """
    groups, code = search.groups, search.checker.code
    ends = [np.clip(log_sizes + side, series.low, series.high) for side in (-_KINK, _KINK)]
    below, above = map(series.at, ends)
    reach = np.maximum(ends[1] - ends[0], 1e-9)
    growth = (groups.mean_sizes(above) - groups.mean_sizes(below)) / reach
    model = search.linearize(iterate, groups.powers if in_full else (growth.T @ groups.powers)[None, groups.index])
    constraints = Constraints.join([model.constraints, *earlier])
    model = replace(model, constraints=constraints)
    jacobian = np.einsum("rpv,pv->rv", model.jacobian, growth) if in_full else model.jacobian[:, 0]
    rows, owners = np.einsum("cpv,pv->cv", constraints.gradients, growth), groups.index[constraints.members]
    own_below, own_above = (constraints.own(code, side, constraints.members[:, None])[:, 0] for side in (below, above))
    rows[np.arange(len(rows)), owners] += (own_above - own_below) / reach[owners]
    gradient = model.masses * growth[0] + 2 * model.residuals @ jacobian
    curvature = np.diag(model.masses * growth[0] ** 2) + 2 * jacobian.T @ jacobian
    return QuadraticModel(
        gradient, curvature, jacobian, rows, constraints.values(code, iterate.sections, model.sizes)
    ), model
