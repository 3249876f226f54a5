"""Which combinations are likely to buckle a frame, without finding the modes of them all.

Hundreds of combinations share a few dozen critical modes, so it is the modes that are remembered. By Rayleigh's
quotient, the combination that is nearest to buckling in a mode is the one whose axial forces lower its stiffness most,
which is a dot product with its modal geometric stiffness.
"""

from collections import deque

import numpy as np

from compas_gridshell.checks.assessment import FEW_COMBINATIONS, Assessment
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.types import Floats, Indices

# Chosen by trial, for the speed of safe sizing.
_CRITICAL = 0.85  # of the limit, or of the lowest factor
_REVIEWS_KEPT, _MODES_OF_A_REVIEW = 4, 64
_MOST_BY_MODE, _MOST_BY_MEMBER = 14, 6
_SLENDER = 1.3  # times its pinned buckling load, a member may buckle by itself


class CriticalModes:
    """The modes that have been critical during a search.

    ``groups`` is the (m,) group that each member is sized with.
    """

    def __init__(self, groups: Indices) -> None:
        self._groups = groups
        self._latest: Floats | None = None
        self._reviewed: deque[Floats] = deque(maxlen=_REVIEWS_KEPT)

    def learn(self, assessment: Assessment, least_factor: float, *, reviewed: bool) -> None:
        """Remember the assessment's low modes; for longer if every combination was ``reviewed``."""
        lowest = assessment.buckling_factor
        ceiling = max(lowest, least_factor) / _CRITICAL
        found = sorted(
            (factor, place, number, response.buckling)
            for place, response in enumerate(assessment.ultimate)
            if response.buckling
            for number, factor in enumerate(response.buckling.factors[: 1 if reviewed else None].tolist())
            if factor <= ceiling or (not number and factor == lowest)
        )
        if not found:
            return
        modes = [buckling.mode(number) for *_, number, buckling in found[:: 1 + len(found) // _MODES_OF_A_REVIEW]]
        geometric = assessment.checker.model.modal_geometric_stiffness(modes)
        if reviewed:
            # One mode stands for all that point to the same combination.
            first = np.unique(
                (geometric @ _axial_forces(assessment, least_factor).T).argmin(axis=1), return_index=True
            )[1]
            self._reviewed.appendleft(geometric[np.sort(first)])
        else:
            self._latest = geometric

    def likeliest(self, assessment: Assessment, least_factor: float) -> list[Combination]:
        """The ultimate combinations that may buckle below the factor, the likeliest first."""
        forces, known = _axial_forces(assessment, least_factor), [*self._reviewed]
        known[1:1] = [] if self._latest is None else [self._latest]
        if known:
            places = list(dict.fromkeys((np.vstack(known) @ forces.T).argmin(axis=1).tolist()))[:_MOST_BY_MODE]
            places += self._by_member(assessment, forces) if len(forces) > FEW_COMBINATIONS else []
        else:
            places = [np.minimum(forces, 0.0).sum(axis=1).argmin()]
        return [assessment.checker.combinations[place] for place in dict.fromkeys(places)]

    def _by_member(self, assessment: Assessment, forces: Floats) -> list[int]:
        """The combinations that may buckle a single member: one that has just been made slender has a new mode."""
        structure = assessment.structure
        inertia = np.minimum(structure.sections.properties.iy, structure.sections.properties.iz)
        euler = np.pi**2 * structure.material.youngs_modulus * inertia / structure.lengths**2
        ratios = -forces[:, : len(euler)] / euler
        members = np.argsort(-ratios.max(axis=0), kind="stable")
        members = members[np.sort(np.unique(self._groups[members], return_index=True)[1])]
        members = members[ratios.max(axis=0)[members] > _SLENDER]
        return list(dict.fromkeys(ratios[:, members].argmax(axis=0).tolist()))[:_MOST_BY_MEMBER]


def _axial_forces(assessment: Assessment, factor: float) -> Floats:
    """(c, m + b) under the ultimate combinations at a buckling factor, with every cable taken as taut."""
    growing, held = assessment.effects.superposed_forces([each.combination for each in assessment.ultimate])
    return factor * growing + held
