"""On a symmetric roof most combinations are images of others, and need no analysis of their own.

Nothing is taken on trust: a symmetry counts only if it is seen to keep the stiffness, the load cases and the checks.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.optimize import linear_sum_assignment

from compas_gridshell.analysis.symmetry import Symmetry
from compas_gridshell.checks.codes.interface import MemberActions, member_utilizations
from compas_gridshell.checks.effects import LoadEffects
from compas_gridshell.checks.response import CombinationResponse, Figures
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.types import Floats, Indices

_TOLERANCE = 1e-5  # of the largest of a kind of figure
_TRIAL_STRAINS = np.array([3e-4, 3e-3, 3e-2])  # radians, so that each branch of the checks' formulas has a say


@dataclass(frozen=True, eq=False)
class Mirror:
    """A symmetry of a loaded structure.

    Attributes
    ----------
    cases : (cases,), ends : (2m,)
        The load case, and the member's end, whose image each is.
    signs : (2m, 6)
        Of each end force, beside the one whose image it is.
    """

    symmetry: Symmetry
    cases: Indices
    ends: Indices
    signs: Floats

    @classmethod
    def of(cls, effects: LoadEffects, symmetry: Symmetry) -> Self | None:
        """None if the sections, the joints, the supports or the loads break the symmetry."""
        model, stiffness, mapping = effects.model, effects.stiffness, symmetry.states
        loads, images = effects.load_vectors, mapping @ effects.load_vectors
        cases = linear_sum_assignment(loads.T @ images, maximize=True)[1]
        if any(effects.cases[source].action != case.action for source, case in zip(cases, effects.cases, strict=True)):
            return None
        # Random states with about as much energy in every natural mode.
        noise = np.random.default_rng(0).standard_normal((stiffness.natural.size, len(_TRIAL_STRAINS)))
        states = stiffness.increments(model.gather @ (np.sqrt(stiffness.natural).reshape(-1, 1) * noise))
        states *= _TRIAL_STRAINS / np.abs(model.strains(states)[..., 1:]).max(axis=(1, 2))
        per_tension = 1 / (effects.bars.area * effects.bars.strength)
        pairs = [
            (effects.case_states, (mapping @ effects.case_states)[:, cases]),
            (loads, images[:, cases]),
            (model.prestress, mapping @ model.prestress),
            (stiffness.elastic_forces(mapping @ states), mapping @ stiffness.elastic_forces(states)),
            (per_tension, per_tension[symmetry.bars]),
        ]
        if not all(_are_alike(*pair) for pair in pairs):
            return None

        def figures(states: Floats) -> tuple[Floats, Floats, Floats]:
            forces = model.section_forces(stiffness.natural_forces(states), np.zeros((len(model.across), 6)), states)
            used = member_utilizations(effects.resistances, MemberActions.of(forces, 1.0, np.zeros(1))).max(axis=1)
            end_forces = effects.end_forces(forces)
            joints = effects.joint_ratios(1.0, end_forces) if effects.joints else np.zeros((1, 2 * len(model.across)))
            return used.T, joints.T, end_forces.reshape(len(end_forces), -1, 6).transpose(1, 2, 0)

        ends = (2 * symmetry.members[:, None] + (symmetry.is_reversed[:, None] ^ [0, 1])).ravel()
        (used, joints, forces), theirs = figures(states), figures(mapping @ states)
        signs = np.where(np.sum(theirs[2] * forces[ends], axis=2) < 0, -1.0, 1.0)
        ours = used[symmetry.members], joints[ends], signs[..., None] * forces[ends]
        return cls(symmetry, cases, ends, signs) if all(map(_are_alike, ours, theirs)) else None

    def end_forces(self, forces: Floats) -> Floats:
        """The images of (k, m, 2, 6) end forces."""
        return (forces.reshape(len(forces), -1, 6)[:, self.ends] * self.signs).reshape(forces.shape)

    def response(self, original: CombinationResponse, combination: Combination) -> CombinationResponse:
        """The response to a combination that is the image of the original's."""
        mapping, members, bars, _ = self.symmetry
        equilibria = tuple(
            replace(
                each,
                combination=combination,
                state=mapping @ each.state,
                imperfection=mapping @ each.imperfection,
                taut=None if each.taut is None else each.taut[bars],
            )
            for each in original.second_order
        )
        figures = None
        if equilibria:
            has_joints = combination.ultimate and original.effects.joints
            figures = Figures(original.values[:, members], original.joint_ratios[:, self.ends] if has_joints else None)
        buckling = original.buckling and replace(original.buckling, mapping=mapping)
        return replace(original, combination=combination, buckling=buckling, second_order=equilibria, figures=figures)


def mirrors(effects: LoadEffects, symmetries: Iterable[Symmetry]) -> list[Mirror]:
    """Those of the frame's symmetries that hold with these sections and loads."""
    return [mirror for each in symmetries if (mirror := Mirror.of(effects, each))]


def images(
    combinations: Sequence[Combination], among: Sequence[Mirror]
) -> Iterator[tuple[Combination, Combination, Mirror]]:
    """Each combination that is the image of an earlier one, which is no image itself; with that one and the mirror."""
    known: dict[tuple[bool, float, bytes], tuple[Combination, Mirror]] = {}
    for each in combinations:
        if found := known.get((each.ultimate, each.strength_factor, each.factors.tobytes())):
            yield each, *found
        else:
            known |= {
                (each.ultimate, each.strength_factor, each.factors[it.cases].tobytes()): (each, it) for it in among
            }


def _are_alike(ours: Floats, theirs: Floats) -> bool:
    """Whether two arrays agree, each column to a share of its largest figure."""
    return bool((np.abs(ours - theirs) <= _TOLERANCE * np.abs(ours).max(axis=0, initial=0.0)).all())
