"""Corotational beams: the natural modes of members whose nodes have moved and turned by any amount.

Each end carries the member's axes with it. An end's bending rotation is the angle between its axes and the chord, and
the twist is the angle between the two ends' axes, so no rigid motion strains a member. Derivatives are by the
translation and the spin of each end, in the order of `Frame.equations`.

The members are the last axis of every array, which keeps the many small products contiguous.
"""

from functools import cached_property

import numpy as np

from compas_gridshell.types import Floats

_IDENTITY = np.eye(3)
_SKEW = np.cross(_IDENTITY[:, None], _IDENTITY).transpose(0, 2, 1).reshape(3, 9)
_BETWEEN_ENDS = np.array([[1.0, -1], [-1, 1]]).reshape(2, 2, 1, 1, 1)
_MIX = np.array([[1.0, 0, 0, 0, 0], [0, 1, 0, 1, 0], [0, -1, 0, 1, 0], [0, 0, 1, 0, 1], [0, 0, -1, 0, 1]])
"""From the twist and the angle of each end in each plane, to the twist and each plane's S and arc."""


def rotations(spins: Floats) -> Floats:
    """(n, 3, 3) rotation matrices from (n, 3) rotation vectors, by Rodrigues's formula."""
    turns, cross = np.linalg.norm(spins, axis=1)[:, None, None] / np.pi, (spins @ _SKEW).reshape(-1, 3, 3)
    return _IDENTITY + np.sinc(turns) * cross + np.sinc(turns / 2) ** 2 / 2 * (cross @ cross)


class Chords:
    """The straight lines between moved nodes, from their (3, m) spans."""

    def __init__(self, spans: Floats) -> None:
        self.lengths: Floats = np.sqrt(_dot(spans, spans))
        self.directions: Floats = spans / self.lengths
        self.along: Floats = _outer(self.directions, self.directions)
        """(3, 3, m) the projection on the direction."""
        self.turning: Floats = (_IDENTITY[..., None] - self.along) / self.lengths
        """(3, 3, m) the derivative of the direction by the span."""

    @property
    def stretch_gradients(self) -> Floats:
        """(12, m) the derivatives of the lengths by the movements of both ends."""
        gradients = np.zeros((12, len(self.lengths)))
        gradients[:3], gradients[6:9] = -self.directions, self.directions
        return gradients


class Corotation:
    """Five natural modes of each member, in radians: the twist, and the S and the arc of both planes.

    Parameters
    ----------
    across : (2, 2, 3, m)
        For each end and each bending plane, the direction of positive deflection, turned with the node.

    Attributes
    ----------
    modes : (5, m)
    """

    def __init__(self, chords: Chords, across: Floats) -> None:
        self.chords, self._across = chords, across
        self._twisted = (_outer(across[0, 0], across[1, 1]) - _outer(across[0, 1], across[1, 0])) / 2
        sines = np.vstack([np.trace(self._twisted), -_dot(across.reshape(4, 3, -1), chords.directions)])
        self._sines = sines.clip(-0.999, 0.999)
        self._cosines = np.sqrt(1 - self._sines**2)
        self.modes: Floats = _MIX @ np.arcsin(self._sines)

    @cached_property
    def gradients(self) -> Floats:
        """(5, 12, m) the derivatives of the modes by the movements of both ends."""
        return np.tensordot(_MIX, self._of_angles, 1)

    @cached_property
    def _of_angles(self) -> Floats:
        flat, directions = self._across.reshape(4, 3, -1), self.chords.directions
        gradients = np.zeros((5, 4, *directions.shape))
        gradients[0, 3] = _SKEW @ self._twisted.reshape(9, -1)
        gradients[0, 1] = -gradients[0, 3]
        gradients[1:, 0] = (flat - _dot(flat, directions)[:, None] * directions) / self.chords.lengths
        gradients[1:, 2] = -gradients[1:, 0]
        gradients[1:3, 1], gradients[3:, 3] = _cross(directions, self._across)
        return gradients.reshape(5, 12, -1) / self._cosines[:, None]

    def stiffness(
        self, axial_forces: Floats, moments: Floats, natural: Floats, stretching: Floats, axial: Floats
    ) -> Floats:
        """(12, 12, m) the members' tangent stiffness matrices.

        Parameters
        ----------
        axial_forces : (m,), moments : (5, m)
            They turn with the member, which gives the geometric part.
        natural : (5, m)
            The stiffnesses of the modes.
        stretching : (12, m), axial : (m,)
            The derivatives of each member's stretch, and its stiffness against that.
        """
        chords, on_angles = self.chords, _MIX.T @ moments
        forces = np.tensordot(_MIX.T, natural[:, None] * self.gradients, 1)
        forces += (on_angles * self._sines / self._cosines)[:, None] * self._of_angles
        left, right = np.vstack([self._of_angles, stretching[None]]), np.vstack([forces, axial * stretching[None]])
        matrices = np.einsum("kim,kjm->ijm", left, right)
        blocks, directions = matrices.reshape(4, 3, 4, 3, -1).transpose(0, 2, 1, 3, 4), chords.directions

        # The sines' second derivatives are linear in the turned axes, so each end's moments make one vector.
        on_sines = on_angles / self._cosines
        arms = -np.sum(on_sines[1:].reshape(2, 2, 1, -1) * self._across, axis=1)
        along = _dot(arms, directions)
        shears = (arms.sum(axis=0) - along.sum(axis=0) * directions) / chords.lengths**2
        sway = (axial_forces - along.sum(axis=0) / chords.lengths) * chords.turning - 2 * _symmetric(shears, directions)
        blocks[::2, ::2] += _BETWEEN_ENDS * sway

        torque = on_sines[0] * self._twisted
        between = np.trace(torque) * _IDENTITY[..., None] - torque.swapaxes(0, 1)
        within = -(between + between.swapaxes(0, 1)) / 2
        blocks[1, 3] += between
        blocks[3, 1] += between.swapaxes(0, 1)
        for arm, share, spin in zip(arms, along, (1, 3), strict=True):
            blocks[spin, spin] += _symmetric(arm, directions) - share * _IDENTITY[..., None] + within
            coupled = ((_SKEW.T @ arm).reshape(3, 3, -1) - _outer(directions, _cross(directions, arm))) / chords.lengths
            blocks[::2, spin] += _BETWEEN_ENDS[0] * coupled
            blocks[spin, ::2] += _BETWEEN_ENDS[0] * coupled.swapaxes(0, 1)
        return matrices


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...im,im->...m", first, second)


def _cross(first: Floats, second: Floats) -> Floats:
    return first[[1, 2, 0]] * second[..., [2, 0, 1], :] - first[[2, 0, 1]] * second[..., [1, 2, 0], :]


def _outer(first: Floats, second: Floats) -> Floats:
    return first[:, None] * second


def _symmetric(first: Floats, second: Floats) -> Floats:
    return (_outer(first, second) + _outer(second, first)) / 2
