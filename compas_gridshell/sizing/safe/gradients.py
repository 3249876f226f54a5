"""Exact gradients of the checks, by adjoints."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from compas_gridshell.analysis.adjoints import Adjoints
from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.codes.interface import MemberActions, governing_checks
from compas_gridshell.checks.effects import Equilibrium
from compas_gridshell.checks.limit_states import LIMITS
from compas_gridshell.checks.limit_states.limit import DisplacementLimit
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.model.joint_layout import JointLayout
from compas_gridshell.sizing.safe.constraints import Constraints
from compas_gridshell.sizing.safe.joint_gradients import JointSlopes
from compas_gridshell.sizing.safe.sizes import Groups
from compas_gridshell.types import Floats, Indices

_WORTH_AN_ADJOINT = 0.6  # of a limit. Below it, the forces in a member or a joint are taken as fixed.
_DISPLACEMENT_ROWS = 24  # for each limit
_REPEATED = 1.12  # factors this near to each other may cross in a step
_LARGEST_BLOCK = 4_000_000  # numbers in one block of adjoints
_STEP = 1e-30  # imaginary, so there is no rounding to fear


class Reach(NamedTuple):
    """How many limits are linearised: those used by over ``near``, and about this many ``rows`` of members' checks."""

    near: float = 0.6
    rows: int = 100
    tolerance: float = 1e-4
    """On the adjoints at second order."""


class Linearizer:
    """The constraints of an assessment, whose groups have these (p, v) sizes."""

    def __init__(self, assessment: Assessment, groups: Groups, sizes: Floats, reach: Reach | None = None) -> None:
        self.assessment, self.groups, self.sizes = assessment, groups, sizes
        self.near, self.rows, self._tolerance = reach or Reach()
        self.model, self.effects = assessment.checker.model, assessment.effects
        self._adjoint_from = _WORTH_AN_ADJOINT if self.rows < Reach().rows else self.near
        self._latest: Adjoints | None = None

    def constraints(self, responses: list[CombinationResponse], least_factor: float) -> Constraints:
        """The constraints of some combinations, with this least buckling factor."""
        ultimate = [each for each in responses if each.combination.ultimate]
        parts = [Constraints.of_shell(np.empty(0), np.empty((0, *self.sizes.shape)), self.sizes)]
        used = self._highest(ultimate, [each.values for each in ultimate], self.groups.index, 0.0, self.rows)
        parts += [self._strength(equilibrium, members) for equilibrium, members, _ in used]
        for limit in LIMITS:
            if isinstance(limit, DisplacementLimit):
                parts += self._displacements(
                    limit, [it for it in responses if it.combination.ultimate == limit.is_ultimate]
                )
        parts += self._joints(ultimate)
        for response in ultimate:
            parts += self._stability(response, least_factor)
        return Constraints.join(parts)

    def _adjoints(self, equilibrium: Equilibrium) -> Adjoints:
        """The adjoint solver with the cables that are taut in an equilibrium."""
        stiffness, groups = self.effects.stiffness_at(equilibrium), self.groups
        if self._latest is None or self._latest.stiffness is not stiffness:
            self._latest = Adjoints(
                stiffness, groups.index, self.effects.cases[0].loads, groups.variables, self._tolerance
            )
        return self._latest

    def _highest(
        self,
        responses: list[CombinationResponse],
        ratios: list[Floats],
        groups: Indices,
        least: float,
        rows: int,
        most: int | None = None,
    ) -> Iterator[tuple[Equilibrium, Indices, Floats]]:
        """The few highest ratios of each group of figures: each equilibrium, with some figures and their ratios in it.

        Parameters
        ----------
        ratios
            The (equilibria, k) figures over their limits, for each response.
        groups : (k,)
            The group of each figure. The groups share about ``rows`` ratios, and each gets one at least, or two near
            the limit.
        least, most
            The lowest ratio that is taken, and the greatest number of them.
        """
        if not responses or not len(groups):
            return
        values, highest = np.vstack(ratios), np.zeros(groups.max() + 1)
        np.maximum.at(highest, groups, values.max(axis=0))
        state, figure = np.nonzero(values > np.maximum(least, self.near * highest[groups]))
        order = np.lexsort((-values[state, figure], groups[figure]))
        place_in_group = np.arange(len(order)) - np.searchsorted(groups[figure[order]], groups[figure[order]])
        seconds = values[state[order], figure[order]] > _WORTH_AN_ADJOINT
        order = order[place_in_group < np.maximum(1 + seconds, rows // len(highest))]
        order = order[np.argsort(-values[state[order], figure[order]], kind="stable")[:most]]
        equilibria = [each for response in responses for each in response.equilibria]
        for index in np.unique(state[order]):
            for figures in self._blocks(figure[order[state[order] == index]]):
                yield equilibria[index], figures, values[index, figures]

    def _blocks(self, items: np.ndarray) -> list[np.ndarray]:
        return np.array_split(items, min(len(items), -(-len(items) * self.model.size // _LARGEST_BLOCK)))

    def _strength(self, equilibrium: Equilibrium, members: Indices) -> Constraints:
        """The constraints on these members' checks, each at its governing station."""
        actions, resistances = self.effects.actions(equilibrium, members), self.effects.resistances_of(members)
        values, check, stations = governing_checks(resistances, actions)
        lengths, rows, governing = (
            self.model.frame.lengths[members],
            np.arange(len(members)),
            actions.at_stations(stations),
        )
        gradients = np.zeros((len(members), *self.sizes.shape))
        if (near := values > self._adjoint_from).any():
            # A complex step through the formulas, in each of the six forces and the compression.
            stepped = governing[:, None] + 1j * _STEP * np.eye(len(governing), 7)[..., None]
            partials = resistances.utilizations(MemberActions.from_rows(stepped))[check, :, rows].imag / _STEP
            partials[:, 2:4] /= lengths[:, None]
            partials[:, 6] *= actions.compression > 0
            stations = np.vstack([stations, actions.forces[0].argmin(axis=0)])[:, near]
            gradients[near] = self._through_forces(equilibrium, members[near], stations, (partials.T / values).T[near])
        return Constraints(-np.tensordot(gradients, self.sizes), gradients, members, np.vstack([governing, lengths]).T)

    def _through_forces(
        self, equilibrium: Equilibrium, members: Indices, stations: Indices, partials: Floats
    ) -> Floats:
        """(c, p, v), from (c, 7) derivatives by the six forces and the compression, each at one of (7, c) stations."""
        model, shapes, rows = self.model, self.model.shapes, np.arange(len(members))

        def through(table: Floats) -> Floats:
            along = np.einsum("cf,fck->ck", partials[:, :6], table[np.arange(6)[:, None], stations[:6]])
            return along - partials[:, 6:] * table[0, stations[6]]

        def by_member(natural: Floats) -> csr_array:
            places = (model.width * members[:, None] + np.arange(model.width)).ravel(), np.repeat(rows, model.width)
            return csr_array((natural.ravel(), places), shape=(model.strain.shape[0], len(members)))

        on_forces, on_state, bowed = through(shapes.from_forces), np.zeros((1, len(members))), equilibrium.bowed
        if bowed is not None:
            on_bows = through(shapes.from_bows) * model.frame.lengths[members, None]
            on_forces[:, 0] += np.sum(on_bows * model.strains(bowed)[members], axis=1)
            tension = self.effects.stiffness.natural_forces(equilibrium.state)[members, :1]
            on_state = (model.gather @ by_member(on_bows * tension)).toarray()
        weight_factor = equilibrium.combination.factors[0]
        adjoints = self._adjoints(equilibrium)
        gradients = adjoints.derivatives(
            equilibrium.state, equilibrium.imperfection, weight_factor, by_member(on_forces), on_state
        )
        own_weight = np.sum(through(shapes.from_loads) * self.effects.span_loads[members, :, 0], axis=1)
        gradients[rows, 0, self.groups.index[members]] += weight_factor * own_weight
        return gradients

    def _joints(self, responses: list[CombinationResponse]) -> Iterator[Constraints]:
        """The constraints on the joints that are most used, and on those nearest to the ends of their rules' range.

        The forces in a joint's host are taken as fixed.
        """
        effects, joints = self.effects, self.effects.joints
        if joints is None:
            return
        slopes, owners = JointSlopes(effects.structure, self.groups), self.groups.index.repeat(2)
        used = [each.joint_ratios for each in responses]
        if found := list(self._highest(responses, used, owners, self.near**2, self.rows)):
            equilibria, ends, values = zip(*found, strict=True)
            forces = np.array([effects.end_forces(effects.section_forces(each)) for each in equilibria])
            factors = np.array([each.combination.strength_factor for each in equilibria])[:, None, None]
            places = np.concatenate([len(owners) * row + each for row, each in enumerate(ends)])
            gradients = slopes.by_sizes(partial(_joint_ratios, forces, factors, places), np.concatenate(ends))
            gradients += np.concatenate(
                [self._through_ends(slopes, *each) for each in zip(equilibria, forces, ends, values, strict=True)]
            )
            yield Constraints.of_shell(np.log(np.concatenate(values)), gradients, self.sizes)
        for fault, ratios in joints.scope_ratios.items():
            ranked = np.argsort(-ratios.ravel(), kind="stable")[: np.count_nonzero(ratios > self.near)]
            if len(worst := ranked[np.unique(owners[ranked], return_index=True)[1]]):
                gradients = slopes.by_sizes(partial(_scope_ratios, fault, worst), worst)
                yield Constraints.of_shell(np.log(ratios.ravel()[worst]), gradients, self.sizes).exact()

    def _through_ends(
        self, slopes: JointSlopes, equilibrium: Equilibrium, forces: Floats, ends: Indices, values: Floats
    ) -> Floats:
        """(c, p, v) how these ends' ratios, of these ``values``, change through their own forces."""
        gradients, near = np.zeros((len(ends), *self.sizes.shape)), values > self._adjoint_from
        if near.any():
            members, by_end = (
                ends[near] // 2,
                slopes.by_forces(forces, equilibrium.combination.strength_factor, ends[near]),
            )
            turns = self.effects.end_forces.turns[members]
            shears, moments = (np.einsum("cij,cj->ci", turns, by_end[:, first : first + 2]) for first in (2, 4))
            shears /= self.model.frame.lengths[members, None]
            partials = np.column_stack([by_end[:, :2], shears, moments, np.zeros(len(members))])
            gradients[near] = self._through_forces(equilibrium, members, np.tile(-(ends[near] % 2), (7, 1)), partials)
        return gradients

    def _displacements(self, limit: DisplacementLimit, responses: list[CombinationResponse]) -> Iterator[Constraints]:
        """The constraints on the highest figures of a limit, under these combinations."""
        ratios = [limit.ratios(self.assessment, each) for each in responses]
        groups = self.groups.index if limit.is_by_member else np.arange(ratios[0].shape[1] if ratios else 0)
        found = self._highest(responses, ratios, groups, self.near, _DISPLACEMENT_ROWS, _DISPLACEMENT_ROWS)
        for equilibrium, figures, values in found:
            on_state = limit.log_gradients(self.assessment, equilibrium, figures)
            no_forces = csr_array((self.model.strain.shape[0], len(figures)))
            gradients = self._adjoints(equilibrium).derivatives(
                equilibrium.state, equilibrium.imperfection, equilibrium.combination.factors[0], no_forces, on_state
            )
            yield Constraints.of_shell(np.log(values), gradients, self.sizes)

    def _stability(self, response: CombinationResponse, least: float) -> Iterator[Constraints]:
        """The Rayleigh quotient of each low mode, and of the sum and the difference of each close pair.

        A repeated factor has no derivative, as any blend of its modes may become the lowest. Each blend's quotient has
        one, and holding the blends keeps a step from splitting the factor downwards.
        """
        if response.unstable:
            least = max(least, response.instability * response.buckling_factor)
        if (
            not response.buckling
            or not len(response.buckling.factors)
            or self.near**2 * response.buckling_factor > least
        ):
            return
        factors = response.buckling.factors
        unit = np.eye(max(1, int(np.sum(self.near * factors < max(factors[0], least)))))
        first, second = np.triu_indices(int(np.sum(factors < _REPEATED * max(factors[0], least))), 1)
        equilibrium, weight_factor = self.effects.first_order(response.combination), response.combination.factors[0]
        adjoints, is_held = self._adjoints(equilibrium), self.effects.is_preloaded(response.combination)
        held = self.effects.held_state(response.combination) if is_held else None
        for blends in self._blocks(np.vstack([unit, unit[first] + unit[second], unit[first] - unit[second]])):
            quotients, gradients = adjoints.rayleigh(equilibrium.state, weight_factor, response.buckling, blends, held)
            sound = quotients > 0  # a blend may be held up by tension
            yield Constraints.of_shell(np.log(least / quotients[sound]), -gradients[sound], self.sizes)


def _joint_ratios(forces: Floats, strength_factor: Floats, ends: Indices, layout: JointLayout) -> Floats:
    return layout.ratios(forces, layout.host_forces(forces), strength_factor).max(axis=0).ravel()[ends]


def _scope_ratios(fault: str, ends: Indices, layout: JointLayout) -> Floats:
    return layout.scope_ratios()[fault].ravel()[ends]
