"""Gives each set of groups one of a few sections, so as to minimise the linearised problem."""

import numpy as np
from scipy.sparse import csr_array

from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.constraints import Constraints
from compas_gridshell.sizing.safe.search import Linearization
from compas_gridshell.types import Floats, Indices

_CAUTION = 0.3  # a limit gains less from a stiffer section than its slope says, and loses more from a softer one
_FIRST_PENALTIES = (1e3, 10.0)
_LARGEST_WANDERED = 1_000_000  # numbers in the tables
_WANDER_STEPS, _TENURES = 100, (3, 9)
_LAST_PENALTY = 1e6
_NEAREST = 12
_SETS_PER_MOVE = 8


def reassign(
    catalogue: Catalogue,
    model: Linearization,
    chosen: Indices,
    *,
    allowed: Indices,
    together: bool = False,
) -> tuple[float, Indices]:
    """The model's merit and the (v,) sections, after moves to ``allowed`` sections near the ``chosen`` ones.

    With ``together``, the groups that share a section, and a bound on its size, move as one.
    """
    chosen = catalogue.fitted(chosen)
    kinds = chosen if catalogue.largest is None else chosen + 1j * catalogue.largest
    _, firsts, sets = np.unique(kinds if together else np.arange(len(chosen)), return_index=True, return_inverse=True)
    options = options_near(catalogue, chosen[firsts], allowed, firsts)
    choices = Choices(catalogue, model, sets, options)
    merit, picks = improved(choices, np.zeros((1, len(options)), dtype=np.intp))
    return merit, options[np.arange(len(options)), picks][sets]


def improved(choices: "Choices", starts: Indices) -> tuple[float, Indices]:
    """The merit and the (s,) options that a local search reaches from the most promising of (k, s) starts."""
    count = starts.shape[1]
    best = _Walk(choices, starts[choices.merits(starts).argmin()].copy())
    if choices.effects.size + choices.shifts.size <= _LARGEST_WANDERED:
        best = _Walk(choices, _wander(best, min(_WANDER_STEPS, 8 * count)))
        best.descend(_LAST_PENALTY)
    # Single moves stall at a limit, so the penalty on passing one is eased and raised again.
    for penalty in _FIRST_PENALTIES if count > _WANDER_STEPS * 3 // 4 or best.values.max(initial=0) > 0 else ():
        walk = _Walk(choices, best.picks.copy())
        while True:
            walk.descend(penalty)
            if penalty >= _LAST_PENALTY:
                break
            penalty = min(penalty * (4 if (walk.values > 0).any() else np.inf), _LAST_PENALTY)
        best = min(best, walk, key=lambda each: each.merit(_LAST_PENALTY))
    return best.merit(_LAST_PENALTY), best.picks


def options_near(
    catalogue: Catalogue, current: Indices, allowed: Indices, groups: Indices | slice = slice(None)
) -> Indices:
    """(s, n) the current section of s groups, the allowed ones nearest to it, and the next efficient one each way."""
    order = np.argsort(catalogue.distances(catalogue.sizes[:, current])[:, allowed], axis=1, kind="stable")
    neighbours = []
    # A rectangle may also trade width for depth, or depth for width, at about the same weight.
    for measured in (catalogue, *catalogue.at_extremes):
        stiffness, series = measured.stiffness, measured.efficient(allowed)
        steps = [np.searchsorted(series, current) - 1, np.searchsorted(stiffness[series], stiffness[current], "right")]
        if measured is not catalogue:
            steps[1] = np.searchsorted(stiffness[series], stiffness[current])
        neighbours += [series.take(step, mode="clip") for step in steps]
    options = np.column_stack([current, allowed[order[:, 1 : 1 + _NEAREST]], *neighbours])
    return options if catalogue.largest is None else np.apply_along_axis(catalogue.fitted, 0, options, groups)


def limit_effects(
    catalogue: Catalogue,
    model: Linearization,
    constraints: Constraints,
    sets: Indices,
    options: Indices,
    caution: float,
    precision: type = float,
) -> tuple[Floats, Floats]:
    """The (c,) values of constraints at the model's point, and the (s, n, c) change that each option of each set makes.

    ``caution`` is the curvature that is added to each slope.
    """
    changes, gradients = catalogue.sizes[:, options[sets]] - model.sizes[..., None], constraints.gradients
    slopes, steps = np.hstack([gradients, np.abs(gradients)]), np.vstack([changes, caution / 2 * changes**2])
    effects = _summed(slopes.astype(precision), steps.astype(precision), sets)
    owners = sets[catalogue.groups.index[constraints.members]]
    own = constraints.own(catalogue.code, catalogue.sections, options[owners])
    present = constraints.own(catalogue.code, model.sections, constraints.members[:, None])
    effects[owners, :, np.arange(len(owners))] += own - present
    return constraints.constants + np.tensordot(gradients, model.sizes) + present[:, 0], effects


def _summed(gradients: Floats, changes: Floats, sets: Indices) -> Floats:
    """(s, n, c), from (c, p, v) gradients and (p, v, n) changes."""
    return _by_set(changes.transpose(1, 2, 0).copy() @ gradients.transpose(2, 1, 0).copy(), sets)


def _by_set(by_group: Floats, sets: Indices) -> Floats:
    """(s, ...) sums of (v, ...) values."""
    if np.array_equal(sets, np.arange(len(sets))):
        return by_group
    totals = csr_array((np.ones(len(sets)), (sets, np.arange(len(sets)))))
    return (totals @ by_group.reshape(len(sets), -1)).reshape(totals.shape[0], *by_group.shape[1:])


class Choices:
    """What each of n options of each of s sets does, as a change from the model's point.

    Parameters
    ----------
    sets : (v,)
        The set of each group.
    options : (s, n)
        Sections of the catalogue.
    limits
        Their `limit_effects`, if those are not of the model's own constraints.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        model: Linearization,
        sets: Indices,
        options: Indices,
        limits: tuple[Floats, Floats] | None = None,
    ) -> None:
        changes = catalogue.sizes[:, options[sets]] - model.sizes[..., None]
        self.masses: Floats = _by_set(model.masses[:, None] * np.exp(changes[0]), sets)
        values, effects = limits or limit_effects(catalogue, model, model.constraints, sets, options, _CAUTION)
        reachable = values + effects.max(axis=1).sum(axis=0) > 0
        self.rows = np.flatnonzero(reachable)
        self.values, self.effects = values[reachable], np.ascontiguousarray(effects[..., reachable])
        self.residuals, self.shifts = model.residuals, _summed(model.jacobian, changes, sets)
        products = self.shifts @ self.shifts.transpose(0, 2, 1)
        squares = np.einsum("snn->sn", products)
        self.is_same = options[:, None] == options[..., None]
        self.distances: Floats = squares[:, None] + squares[..., None] - 2 * products

    def merits(self, picks: Indices) -> Floats:
        """(k,) of (k, s) options, with roughly what it would cost to bring each within the limits."""
        count, width = self.masses.shape
        places = (picks + width * np.arange(count)).ravel(), count * np.arange(len(picks) + 1)
        taken = csr_array((np.ones(picks.size), *places), shape=(len(picks), count * width))
        residuals = self.residuals + taken @ self.shifts.reshape(count * width, len(self.residuals))
        values = self.values + taken @ self.effects.reshape(count * width, len(self.values))
        return taken @ self.masses.ravel() + np.sum(residuals**2, axis=1) + values.max(axis=1, initial=0.0)


def _wander(start: "_Walk", steps: int) -> Indices:
    """(s,) the best options on a tabu search, which crosses the limits to and fro as their price falls and rises."""
    choices, picks, sets = start.choices, start.picks.copy(), start.sets
    count, width = choices.masses.shape
    shifts, values = choices.shifts.reshape(count * width, -1), np.append(start.values, 0.0).astype(np.float32)
    effects = np.zeros((len(values), count, width), dtype=np.float32)  # the last row makes the worst value 0 or more
    effects[:-1] = choices.effects.transpose(2, 0, 1)
    changes = effects - effects[:, sets, picks, None]
    products = shifts @ shifts.T if len(shifts) < 4 * steps else None
    costs, distances = choices.masses + 2 * choices.shifts @ start.residuals, choices.distances[sets, picks]
    objective, best, lowest = start.merit(0.0), picks.copy(), start.merit(0.0) + _LAST_PENALTY * values.max() ** 2
    tenures = np.random.default_rng(0).integers(*_TENURES, steps) * min(count, 24) // 24 + 1
    free_from, price = np.zeros(count, dtype=np.intp), 0.5
    for step, tenure in enumerate(tenures.tolist()):
        objectives = costs + distances + (objective - costs[sets, picks])[:, None]
        excess = (changes + values[:, None, None]).max(axis=0)
        merits = objectives + _LAST_PENALTY * excess**2
        if merits.min() < lowest - 1e-9:
            lowest, best = merits.min(), picks.copy()
            best[merits.argmin() // width] = merits.argmin() % width
        scores = objectives + price * excess
        scores[choices.is_same[sets, picks]] = np.inf
        scores[free_from > step] = np.inf
        index, new = divmod(int(scores.argmin()), width)
        if scores[index, new] == np.inf:
            continue
        taken, left = index * width + new, index * width + picks[index]
        moved = shifts @ (shifts[taken] - shifts[left]) if products is None else products[taken] - products[left]
        costs += 2 * moved.reshape(count, width)
        values += changes[:, index, new]
        changes[:, index] = effects[:, index] - effects[:, index, new, None]
        objective, picks[index], distances[index] = objectives[index, new], new, choices.distances[index, new]
        free_from[index], price = step + 1 + tenure, price * (1.2 if excess[index, new] > 0 else 1 / 1.2)
    return best


class _Walk:
    def __init__(self, choices: Choices, picks: Indices) -> None:
        self.choices, self.picks, self.sets = choices, picks, np.arange(len(picks))
        self.values = choices.values + choices.effects[self.sets, picks].sum(axis=0)
        self.residuals = choices.residuals + choices.shifts[self.sets, picks].sum(axis=0)

    def merit(self, penalty: float) -> float:
        excess = np.maximum(self.values, 0.0)
        mass = self.choices.masses[self.sets, self.picks].sum()
        return float(mass + self.residuals @ self.residuals + penalty * excess @ excess)

    def descend(self, penalty: float) -> None:
        """Make the best moves until none gains."""
        while True:
            gains = self._gains(slice(None), penalty).max(axis=1)
            best = np.argsort(-gains, kind="stable")[: 1 + len(gains) // _SETS_PER_MOVE]
            if not [index for index in best[gains[best] > 0] if self._move(index, penalty)]:
                return

    def _move(self, index: int, penalty: float) -> bool:
        gains = self._gains(slice(index, index + 1), penalty)[0]
        old, new = self.picks[index], gains.argmax()
        if gains[new] <= 1e-10 * self.merit(penalty):
            return False
        self.values += self.choices.effects[index, new] - self.choices.effects[index, old]
        self.residuals += self.choices.shifts[index, new] - self.choices.shifts[index, old]
        self.picks[index] = new
        return True

    def _gains(self, sets: slice, penalty: float) -> Floats:
        """(sets, n) by how much each move would lower the merit."""
        choices, now = self.choices, (self.sets[sets], self.picks[sets])
        excess = choices.effects[sets] + (self.values - choices.effects[now])[:, None]
        np.maximum(excess, 0.0, out=excess)
        merits = choices.masses[sets] + 2 * choices.shifts[sets] @ self.residuals + choices.distances[now]
        merits += penalty * np.einsum("snc,snc->sn", excess, excess)
        return merits[np.arange(len(merits)), now[1], None] - merits
