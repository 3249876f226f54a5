"""The forces for which the joints have to be designed."""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Self

import numpy as np

from compas_gridshell.checks.effects import LoadEffects
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.types import Floats

_BATCH = 32  # combinations that are added up together


class JointEnvelope:
    """The least and the greatest force at each end of each member, over the combinations that it is given.

    Attributes
    ----------
    least, greatest : (m, 2, 6)
        Tension, torque, the shear in and out of the surface, and the moment in and out of it. Out of the surface, a
        sagging moment is positive. Each shear is the slope of its moment along the member.
    """

    def __init__(self, effects: LoadEffects) -> None:
        self._effects, shape = effects, (len(effects.structure.members), 2, 6)
        self.least, self.greatest = np.full(shape, np.inf), np.full(shape, -np.inf)

    def widened(self, forces: Floats) -> Self:
        """The envelope of these (k, m, 2, 6) end forces too."""
        wider = copy(self)
        wider.least = np.minimum(self.least, forces.min(axis=0))
        wider.greatest = np.maximum(self.greatest, forces.max(axis=0))
        return wider

    def including(self, analysed: Sequence[Combination], omitted: Iterable[Combination]) -> Self:
        """The envelope of these too, at first order.

        The ``omitted`` count unless there are cables that may go slack.
        """
        effects, wider = self._effects, self
        if len(effects.bars):
            for each in analysed:
                wider = wider.widened(effects.end_forces(effects.section_forces(effects.first_order(each)))[None])
        elif adding_up := [each for each in (*omitted, *analysed) if each.ultimate]:
            cases = effects.end_forces.of_states(effects.superposed(adding_up[:1]))
            factors = np.array([each.factors for each in adding_up])
            for start in range(0, len(adding_up), _BATCH):
                wider = wider.widened(np.tensordot(factors[start : start + _BATCH], cases, 1))
        return wider
