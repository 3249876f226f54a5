"""How each member bends between its joints, and how that shortens its chord.

A member has the shapes of `MemberShapes`. For a given axial force they follow from the nodes' rotations in closed
form, so they never enter the frame's equations, and one element buckles as a subdivided one would.
"""

from dataclasses import dataclass

import numpy as np

from compas_gridshell.analysis.member_shapes import INNER_SHAPES, member_shapes
from compas_gridshell.errors import SingularStiffnessError
from compas_gridshell.types import Floats


@dataclass(frozen=True, kw_only=True)
class Bending:
    """What the members do at given rotations, axial forces and load factor.

    Attributes
    ----------
    amplitudes : (2, k, m)
        In each plane, of the member's own S and arc, and of its inner shapes.
    moments, stiffness, by_tension, by_load : (4, m)
        The moments of the S and the arc of each plane, and their derivatives by rotation, axial force and load
        factor. ``by_tension`` is also the derivative of ``shortening`` by rotation.
    shortening, flexibility, shortening_by_load : (m,)
        What bowing takes off the chord, what a unit tension gives back, and what a unit load factor adds.
    """

    amplitudes: Floats
    moments: Floats
    stiffness: Floats
    by_tension: Floats
    by_load: Floats
    shortening: Floats
    flexibility: Floats
    shortening_by_load: Floats


class BowingMembers:
    """The members of a frame, with all that does not change along a load path.

    Parameters
    ----------
    lengths : (m,)
    bending : (m, 2)
        EI/L of each plane.
    slips : (m, 4)
        The flexibility in series with the S and the arc of each plane; zero where the joints are rigid.
    bows : (m, 2, k)
        The imperfection: stress-free amplitudes of the S, the arc and the inner shapes in each plane.
    span_loads : (m, 6)
        For a load factor of 1, as `MemberShapes` takes them.
    """

    def __init__(self, lengths: Floats, bending: Floats, slips: Floats, bows: Floats, span_loads: Floats) -> None:
        shapes, plane = member_shapes(), slice(3, 5 + INNER_SHAPES)  # the S, the arc and the inner shapes
        self._geometric = shapes.geometric[plane, plane]
        self._lengths = lengths
        self.natural: Floats = bending.T.copy()[:, None] * np.append(3.0, np.ones(1 + INNER_SHAPES))[:, None]
        """(2, k, m) the stiffness of each amplitude."""
        self._fixity = 1 / (1 + self.natural[:, :2] * slips.T.copy().reshape(2, 2, -1))
        self._bow_gradients = self._geometric @ bows.transpose(1, 2, 0).copy()
        self._work = shapes.work[2:4, plane].T @ span_loads[:, 2:].T.reshape(2, 2, -1)

    def bend(self, rotations: Floats, axial_forces: Floats, factor: float) -> Bending:
        """The members' bending at the nodes' (4, m) S and arc, under (m,) axial forces and a factor on the span loads.

        Raises `SingularStiffnessError` if a member would buckle even with its nodes held still.
        """
        lengths, coupling, tension = self._lengths, self._geometric[:2, 2:], axial_forces * self._lengths
        diagonal = self.natural + tension * self._geometric.diagonal()[:, None]
        pivots = diagonal[:, 2:]
        ratios = tension / pivots
        condensed = diagonal[:, :2] - tension * (coupling**2 @ ratios)
        held, loose = self._fixity * self.natural[:, :2], 1 - self._fixity
        joined = held + loose * condensed
        if not (pivots.min() > 0 and joined.min() > 0):
            raise SingularStiffnessError("a member has buckled between its nodes")
        held, loose = held / joined, loose / joined

        def on_ends(forces: Floats) -> Floats:
            return forces[:, :2] - coupling @ (ratios * forces[:, 2:])

        def summed(first: Floats, second: Floats) -> Floats:
            return np.einsum("pkm,pkm->m", first, second)

        loads = factor * self._work - tension * self._bow_gradients
        end_loads, end_work = on_ends(loads), on_ends(self._work)
        ends = held * rotations.reshape(2, 2, -1) + loose * end_loads
        amplitudes = np.hstack([ends, loads[:, 2:] / pivots - ratios * (coupling.T @ ends)])
        added = self._geometric @ amplitudes
        gradients = lengths * (added + self._bow_gradients)  # of the chord's shortening, by the amplitudes
        end_gradients, eased = on_ends(gradients), gradients[:, 2:] / pivots
        return Bending(
            amplitudes=amplitudes,
            moments=(condensed * ends - end_loads).reshape(4, -1),
            stiffness=(held * condensed).reshape(4, -1),
            by_tension=(held * end_gradients).reshape(4, -1),
            by_load=(-held * end_work).reshape(4, -1),
            shortening=summed(amplitudes, gradients - lengths * added / 2),
            flexibility=summed(eased, gradients[:, 2:]) + summed(loose * end_gradients, end_gradients),
            shortening_by_load=summed(eased, self._work[:, 2:]) + summed(loose * end_gradients, end_work),
        )
