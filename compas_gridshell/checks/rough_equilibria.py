"""Second-order analysis of many combinations, a block of like ones at a time, to about 1 %."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from compas_gridshell.checks.codes.interface import MemberActions, member_utilizations
from compas_gridshell.checks.effects import Equilibrium, LoadEffects
from compas_gridshell.checks.joint_forces import JointEnvelope
from compas_gridshell.checks.modes import IMPERFECT_MODES, imperfect_shapes
from compas_gridshell.checks.response import CombinationResponse, Figures
from compas_gridshell.checks.superposition import exact_where_governing
from compas_gridshell.types import Floats, Indices

# On the last step, in the energy norm. The error that it leaves is several times smaller.
_ULTIMATE_TOLERANCE, _SERVICE_TOLERANCE = 2e-2, 1e-3
_BLOCK_NUMBERS = 150_000  # in the states of one block, which then stay in the processor's cache


class RoughEquilibria:
    """Analyses blocks of combinations, and keeps what they have in common.

    Attributes
    ----------
    greatest : (m,)
        Each member's utilisation so far. Below that and below its combination's largest, a figure may be a bound.
    joints
        The end forces so far.
    """

    def __init__(self, effects: LoadEffects, greatest: Floats, joints: JointEnvelope) -> None:
        self._effects, self.greatest, self.joints = effects, greatest, joints

    def blocks(self, responses: Sequence[CombinationResponse]) -> Iterator[list[CombinationResponse]]:
        """The responses in sets that can share a factorisation: with the same cables taut, and like axial forces."""
        effects, kinds = self._effects, dict[tuple[bool, bytes], list[CombinationResponse]]()
        for each in responses:
            taut = effects.taut_bars(each.combination)
            kinds.setdefault((each.combination.ultimate, taut.tobytes()), []).append(each)
        for (is_ultimate, _), kind in kinds.items():
            size = max(_BLOCK_NUMBERS // (effects.model.size * (2 * IMPERFECT_MODES if is_ultimate else 2)), 1)
            forces, waiting = np.array([effects.axial_forces(each.combination) for each in kind]), np.arange(len(kind))
            squares = np.einsum("cm,cm->c", forces, forces)
            while len(waiting):
                nearest = np.argsort((squares - 2 * forces @ forces[waiting[0]])[waiting], kind="stable")[:size]
                yield [kind[row] for row in waiting[nearest]]
                waiting = np.delete(waiting, nearest)

    def analysed(self, block: Sequence[CombinationResponse]) -> list[CombinationResponse | None]:
        """Each response of a block at second order, or None where that did not settle. None is proved stable yet."""
        effects, combinations = self._effects, [each.combination for each in block]
        imperfections, counts = imperfect_shapes(effects, [each.buckling for each in block])
        taut, is_ultimate = effects.taut_bars(combinations[0]), combinations[0].ultimate
        states, is_settled = effects.slack_sets.second_order_together(
            np.column_stack([effects.load_vector(each) for each in combinations]),
            taut,
            np.column_stack([effects.first_order(each).state for each in combinations]),
            imperfections,
            counts,
            _ULTIMATE_TOLERANCE if is_ultimate else _SERVICE_TOLERANCE,
        )
        found: list[CombinationResponse | None] = [None] * len(block)
        if not len(rows := np.flatnonzero(is_settled)):
            return found
        if len(rows) < len(block):
            states, imperfections = (
                each.compress(is_settled.repeat(counts), axis=1) for each in (states, imperfections)
            )
        settled, counts = list(compress(block, is_settled)), counts[rows]
        if is_ultimate:
            values, joint_ratios = self._utilizations(settled, counts, states, imperfections)
        else:
            values, joint_ratios = effects.model.largest_translations(states), None
        for row, response, last, count in zip(rows, settled, counts.cumsum(), counts, strict=True):
            own, factor = slice(last - count, last), response.buckling_factor
            equilibria = tuple(
                Equilibrium(response.combination, state.copy(), shape.copy(), taut, factor, effects.model.is_bowed)
                for state, shape in zip(states.T[own], imperfections.T[own], strict=True)
            )
            figures = Figures(values[own], None if joint_ratios is None else joint_ratios[own])
            found[row] = replace(response, second_order=equilibria, figures=figures, is_rough=True)
        return found

    def _utilizations(
        self, block: Sequence[CombinationResponse], counts: Indices, states: Floats, imperfections: Floats
    ) -> tuple[Floats, Floats | None]:
        """The (k, m) utilisations and (k, 2m) joints' ratios in (size, k) states, ``counts`` of each combination."""
        effects, model = self._effects, self._effects.model
        owners, lengths = np.arange(len(block)).repeat(counts), model.frame.lengths
        strengths = np.array([each.combination.strength_factor for each in block])[owners]
        critical = np.array([effects.critical_compression(it.combination, it.buckling_factor) for it in block])[owners]
        loads = (effects.span_loads @ np.transpose([each.combination.factors for each in block])).repeat(counts, axis=2)
        bows = (model.strain @ states).reshape(len(lengths), model.width, -1)
        natural = effects.stiffness.natural[..., None] * bows
        if model.is_bowed:
            bows += (model.strain @ imperfections).reshape(bows.shape)
        at_ends, extremes = model.shapes.extreme_forces(lengths, natural, loads, bows)
        actions = MemberActions.of(at_ends, strengths[:, None], critical, True)._replace(forces=extremes)
        bounds = effects.resistances.utilizations(actions).max(axis=0)

        def exact(rows: Indices, members: Indices) -> Floats:
            chosen = (each[members, :, rows] for each in (natural, loads, bows))
            forces = model.shapes.section_forces(lengths[members], *chosen)
            actions = MemberActions.of(forces, strengths[rows], critical[rows, members], True)
            return member_utilizations(effects.resistances_of(members), actions).max(axis=(0, 1))

        values, is_exact = exact_where_governing(bounds, exact, owners, self.greatest)
        self.greatest, end_forces = np.maximum(self.greatest, values.max(axis=0)), effects.end_forces(at_ends)
        self.joints = self.joints.widened(end_forces)
        joint_ratios = effects.joint_ratios(strengths[:, None, None], end_forces) if effects.joints else None
        return np.where(is_exact, values, bounds), joint_ratios
