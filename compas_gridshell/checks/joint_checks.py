"""The check of every joint of one choice of sections. `JointLayout` defines ends and end forces."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compas_gridshell.analysis.refined_frame import RefinedFrame
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.geometry.vectors import cross
from compas_gridshell.model.joint_layout import JointLayout
from compas_gridshell.model.structure import Structure
from compas_gridshell.types import Floats, Indices, Words

OUT_OF_RANGE = "out of range"
_ENDS_AT_ONCE = 30_000


class EndForces:
    """Turns section forces into end forces, which are in and out of the surface."""

    def __init__(self, structure: Structure, model: RefinedFrame) -> None:
        up = np.where(structure.sections.is_round[:, None], structure.surface_up, structure.up)
        directions = np.stack([cross(up, model.frame.axes[:, 0]), up], axis=1)
        self.turns: Floats = model.across @ directions.transpose(0, 2, 1)
        """(m, 2, 2) from a member's two bending planes to those in and out of the surface."""
        self._rows = self.turns.transpose(1, 2, 0).copy()

    def __call__(self, section_forces: Floats) -> Floats:
        """(..., m, 2, 6), from (6, stations, ..., m)."""
        found, (first, second) = np.empty((6, *section_forces.shape[2:], 2)), self._rows
        for end in (0, -1):
            forces = section_forces[:, end]
            found[:2, ..., end] = forces[:2]
            for way in range(2):
                found[2 + way :: 2, ..., end] = forces[2::2] * first[way] + forces[3::2] * second[way]
        return np.moveaxis(found, 0, -1)

    def of_states(self, sums: Superposition) -> Floats:
        """(k, m, 2, 6) in each of the states that a superposition adds up."""
        natural, loads = map(sums.stiffness.natural_forces, sums.states.T), sums.span_loads.transpose(2, 0, 1)
        return np.array([self(each) for each in map(sums.stiffness.model.section_forces, natural, loads)])


@dataclass(frozen=True, eq=False)
class JointChecks:
    """The governing check at each end: its (m, 2) ``ratio``, ``check`` and ``combination``, and (m, 2, 6) ``forces``.

    A check is a key of ``clauses`` or, outside the rules' range, the sentence that says why.
    """

    ratio: Floats
    check: Words
    combination: Indices
    forces: Floats
    clauses: dict[str, str]

    def words(self, check: str) -> str:
        return check if check in self.clauses else OUT_OF_RANGE


@dataclass(frozen=True, eq=False)
class JointRatios:
    """Demand over resistance in the joints of a layout."""

    layout: JointLayout
    end_forces: EndForces

    @cached_property
    def scope_ratios(self) -> dict[str, Floats]:
        """Those of the layout that depend on the sections, and that a search therefore has to meet."""
        return {
            fault: it for fault, it in self.layout.scope_ratios().items() if fault not in self.layout.faults_of_shape
        }

    @cached_property
    def scope_ratio(self) -> float:
        """The largest of the `scope_ratios` if that is over 1, or else zero."""
        largest = max((float(ratios.max()) for ratios in self.scope_ratios.values()), default=0.0)
        return largest if largest > 1 else 0.0

    def by_check(self, forces: Floats, strength_factor: Floats | float) -> Floats:
        """(checks, ..., m, 2) under (..., m, 2, 6) end forces."""
        return self.layout.ratios(forces, self.layout.host_forces(forces), strength_factor)

    def superposed_ratios(self, sums: Superposition) -> Floats:
        """(c, 2m) the ratio of each end under each of many first-order combinations."""
        states = self.end_forces.of_states(sums)
        blocks = np.array_split(
            np.arange(len(sums.factors)), 1 + len(sums.factors) * states[0].size // 6 // _ENDS_AT_ONCE
        )
        found = [
            self.by_check(np.tensordot(sums.factors[rows], states, 1), sums.strength_factors[rows, None, None]).max(
                axis=0
            )
            for rows in blocks
        ]
        return np.concatenate(found).reshape(len(sums.factors), -1)

    def governing(self, loaded: Iterable[tuple[int, Floats, float]]) -> JointChecks:
        """The worst at each end, from equilibria given as their combination, end forces and strength factor."""
        shape = self.layout.hosts.shape
        ratio, (check, combination), forces = (
            np.full(shape, -1.0),
            np.zeros((2, *shape), np.intp),
            np.zeros((*shape, 6)),
        )
        for place, acting, strength_factor in loaded:
            found = self.by_check(acting, strength_factor)
            worse = found.max(axis=0) > ratio
            ratio[worse], check[worse] = found.max(axis=0)[worse], found.argmax(axis=0)[worse]
            combination[worse], forces[worse] = place, acting[worse]
        names = np.array([*self.layout.clauses], dtype=object)[check]
        for fault, ratios in self.layout.scope_ratios().items():
            beyond = ratios > np.maximum(ratio, 1.0)
            names[beyond], ratio[beyond] = fault, ratios[beyond]
        return JointChecks(ratio, names.astype(str), combination, forces, self.layout.clauses)
