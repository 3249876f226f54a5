"""What is known of one combination."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from compas_gridshell.analysis.buckling import Buckling, buckling_modes
from compas_gridshell.checks.effects import Equilibrium, LoadEffects
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.types import Floats


class Figures(NamedTuple):
    """The `CombinationResponse.values` and `CombinationResponse.joint_ratios` of some second-order equilibria."""

    values: Floats
    joint_ratios: Floats | None


@dataclass(frozen=True, eq=False)
class CombinationResponse:
    """The effects of one combination. Each figure is worked out when it is first asked for.

    Attributes
    ----------
    buckling
        Its lowest modes, if they have been looked for.
    second_order
        An equilibrium for each imperfection. Without any, the figures are those of first order.
    unstable
        Whether a second-order analysis found no stable equilibrium.
    figures
        Those of its second-order equilibria, if they were worked out with others.
    is_rough
        Whether those equilibria, or the modes that shape their imperfections, are estimates.
    """

    effects: LoadEffects
    combination: Combination
    buckling: Buckling | None = None
    second_order: tuple[Equilibrium, ...] = ()
    unstable: bool = False
    figures: Figures | None = None
    is_rough: bool = False

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """Those of second order, or else the one of first order, which is made afresh to save memory."""
        return self.second_order or (self.effects.first_order(self.combination),)

    @cached_property
    def values(self) -> Floats:
        """(equilibria, m) utilisations or, in service, each member's largest translation in mm."""
        if self.figures:
            return self.figures.values
        if not self.second_order:
            return self.effects.first_order_values(self.combination)[None]
        if self.combination.ultimate:
            return self._second_order_figures[0]
        return np.array([self.effects.values(each) for each in self.second_order])

    @property
    def end_forces(self) -> Floats:
        """(equilibria, m, 2, 6) as `JointLayout` defines them."""
        if self.second_order:
            return self._second_order_figures[1]
        return self.effects.end_forces(self.effects.section_forces(self.equilibria[0]))[None]

    @cached_property
    def _second_order_figures(self) -> tuple[Floats, Floats]:
        return self.effects.second_order_figures(self.second_order)

    @cached_property
    def peaks(self) -> Floats:
        """(3,) the largest utilisation of any member, of any joint and of any cable, under an ultimate combination."""
        bars, joints = self.effects.bars, self.joint_ratios.max() if self.effects.joints else 0.0
        return np.array([self.largest, joints, (self.bar_forces / (bars.area * bars.strength)).max(initial=0.0)])

    @cached_property
    def largest(self) -> float:
        """The largest of the `values`."""
        return float(self.values.max()) if self.second_order else self.effects.first_order_peak(self.combination)

    @cached_property
    def bar_forces(self) -> Floats:
        """(equilibria, b) tensions in the cables and ties."""
        if not len(self.effects.bars):
            return np.empty((1, 0))
        return np.array([self.effects.bar_forces(each) for each in self.equilibria])

    @cached_property
    def joint_ratios(self) -> Floats:
        """(equilibria, 2m) demand over resistance at the members' ends, where the joints are checked."""
        if self.figures and self.figures.joint_ratios is not None:
            return self.figures.joint_ratios
        if self.second_order:
            return self.effects.joint_ratios(self.combination.strength_factor, self.end_forces)
        return self.effects.first_order_joint_ratios(self.combination)[None]

    @cached_property
    def buckling_factor(self) -> float:
        """The lowest; infinity if no mode was found, or none was looked for."""
        return self.buckling.lowest if self.buckling else np.inf

    @property
    def is_near_buckling(self) -> bool:
        """Whether its buckling factor asks for a second-order analysis with imperfections."""
        return self.buckling_factor < self.effects.code.first_order_factor

    @cached_property
    def exact_buckling(self) -> Buckling | None:
        """Its `buckling`, found afresh if that is rough."""
        if not (self.buckling and self.buckling.is_rough):
            return self.buckling
        return self.effects.exact_modes(self.combination, count=len(self.buckling.factors), above=self.buckling_factor)

    @property
    def instability(self) -> float:
        """The ratio that stands in for any figure without an equilibrium: over 1, or zero if there is one."""
        return 1 + 1 / min(self.buckling_factor, self.effects.code.first_order_factor) if self.unstable else 0.0

    def lowest_modes(self) -> Buckling:
        """Its `exact_buckling`; or, if that holds no mode, the first mode under all its axial forces, found roughly."""
        if (buckling := self.exact_buckling) and len(buckling.factors):
            return buckling
        stiffness = self.effects.buckling_stiffness(self.combination)
        return buckling_modes(stiffness, self.effects.axial_forces(self.combination), tolerance=1e-2, prove=False)

    def pruned(self, envelope: Floats) -> Self:
        """Without the equilibria that are neither its worst nor anywhere up to these (m,) values, to save memory."""
        kept = (self.values >= envelope).any(axis=1) | (self.values.max(axis=1) == self.largest)
        if len(self.effects.bars):
            kept[self.bar_forces.argmin(axis=0)] = kept[self.bar_forces.argmax(axis=0)] = True
        if self.effects.joints:
            kept[self.joint_ratios.argmax(axis=0)] = True
        equilibria = tuple(self.second_order[place] for place in np.flatnonzero(kept))
        figures = Figures(self.values[kept], self.joint_ratios[kept] if self.effects.joints else None)
        return replace(self, second_order=equilibria, figures=figures)
