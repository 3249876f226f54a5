"""Which ties and cables are taut under each combination. Combinations do not add up once any goes slack."""

from collections import OrderedDict

import numpy as np

from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.analysis.second_order import second_order, second_order_together, second_order_with_slack
from compas_gridshell.types import Flags, Floats, Indices

_KEPT_MEMBERS = 30_000  # over all the factorisations that are kept
_RESERVE = 0.1  # of what the load does to a cable: as much as second order adds at a buckling factor of 10
_SETTLED = 2e-3  # the loosest tolerance where bars change, as that search leaves its last step untaken
_NEGLIGIBLE = 1e-6  # of the largest tension


class SlackSets:
    """The stiffnesses of one frame with various bars slack. ``all_taut`` has every bar."""

    def __init__(self, all_taut: RefinedStiffness) -> None:
        self.all_taut, self.model = all_taut, all_taut.model
        self._kept: OrderedDict[bytes, RefinedStiffness] = OrderedDict()

    def stiffness(self, taut: Flags) -> RefinedStiffness:
        """The stiffness with these (b,) bars taut, and the others slack."""
        if taut.all():
            return self.all_taut
        return self._keep(self._kept.get(taut.tobytes()) or self.all_taut.with_taut(taut))

    def tensions(self, state: Floats) -> Floats:
        """(b,) the tension in each bar, in a (size,) state of equilibrium."""
        return np.maximum(self.all_taut.bar_forces(state), 0.0)

    def first_order(self, loads: Floats, all_taut_state: Floats) -> tuple[Flags, Floats]:
        """The taut bars and the state under a load vector, from the state that it gives if no bar goes slack."""
        settled = self.all_taut.settled(all_taut_state)
        if settled is self.all_taut:
            return settled.stiffness.taut, all_taut_state
        return self._keep(settled).stiffness.taut, settled.solve(loads[:, None])[:, 0]

    def reliable(self, tensions: Floats) -> Flags:
        """(b,) which bars, with these tensions, count against buckling.

        A mode would slacken one that is only just taut.
        """
        bars = self.model.frame.bars
        changes = np.abs(tensions - bars.prestress) * ~bars.is_tie
        return tensions > _RESERVE * changes.max(initial=0.0) * ~bars.is_tie

    def second_order(
        self, loads: Floats, taut: Flags, linear: Floats, imperfections: Floats, tolerance: float
    ) -> list[tuple[Flags, Floats]] | None:
        """The taut bars and the state for each of (size, k) imperfections; None if any has no stable equilibrium.

        Each starts from the (b,) ``taut`` bars and the (size,) ``linear`` state of first order.
        """
        states = second_order(self.stiffness(taut), loads, imperfections, tolerance=tolerance, linear=linear[:, None])
        if not len(taut):
            return None if states is None else [(taut, state.copy()) for state in states.T]
        found = []
        for column, imperfection in enumerate(imperfections.T):
            start = linear if states is None else states[:, column].copy()
            if states is not None and self._are_taut(taut, start[:, None])[0]:
                found.append((taut, start))
            elif settled := second_order_with_slack(
                self.all_taut, loads, start, imperfection, min(tolerance, _SETTLED)
            ):
                found.append(settled)
            else:
                return None
        return found

    def second_order_together(
        self, loads: Floats, taut: Flags, linear: Floats, imperfections: Floats, counts: Indices, tolerance: float
    ) -> tuple[Floats, Flags]:
        """As `second_order_together`, with (c,) which load vectors have settled with just these (b,) bars taut."""
        states, is_settled = second_order_together(
            self.stiffness(taut), loads, linear, imperfections, counts, tolerance
        )
        return states, np.logical_and.reduceat(is_settled & self._are_taut(taut, states), counts.cumsum() - counts)

    def stand(self, states: Floats) -> bool:
        """Whether one factorisation shows (size, k) states all to be stable, by the least tension of each member."""
        least, rigidity = self.all_taut.axial_forces(states).min(axis=1), self.model.frame.links.rigidity
        taut = least[len(least) - len(rigidity) :] > 0
        least[len(least) - len(rigidity) :] *= taut
        return self.all_taut.tangent(least, rigidity * taut) is not None

    def _are_taut(self, taut: Flags, states: Floats) -> Flags:
        """(k,) whether just these (b,) bars are taut in each of (size, k) states."""
        forces = self.model.frame.links.rigidity[:, None] * self.model.bar_elongations(states)
        negligible = _NEGLIGIBLE * np.abs(forces).max(axis=0, initial=0.0)
        return (np.where(taut[:, None], -forces, forces) <= negligible).all(axis=0)

    def _keep(self, stiffness: RefinedStiffness) -> RefinedStiffness:
        key = stiffness.stiffness.taut.tobytes()
        self._kept[key] = stiffness
        self._kept.move_to_end(key)
        if len(self._kept) > max(2, _KEPT_MEMBERS // len(self.model.frame.members)):
            self._kept.popitem(last=False)
        return stiffness
