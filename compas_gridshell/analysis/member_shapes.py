"""The shapes in which a member bends between its nodes, for Rayleigh and Ritz's method, on a member of unit length.

In each bending plane it has the turn of its chord, the frame's S and arc, and *inner shapes* that leave its ends
still: polynomials for its buckling modes with both ends clamped. Those stand in for subdivision. They are orthogonal to
the cubics and to each other in strain energy, so the frame's own factorisation serves them too.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import eigh

from compas_gridshell.model.load_cases import Loads
from compas_gridshell.types import Floats

STATIONS = np.linspace(0.0, 1.0, 13)
"""The shares of a member's length at which its forces and displacements are given."""
INNER_SHAPES = 4  # they give a clamped column's buckling load to 0.06 %, and a pinned one's to 1e-6


def planes(modes: np.ndarray) -> np.ndarray:
    """(m, 2, k) a view of the bending part of (m, width) natural modes: about local z, then about local y."""
    return modes[:, 2:].reshape(len(modes), 2, -1)


def deflection_axes(axes: Floats) -> Floats:
    """(m, 2, 3) the direction of positive deflection in each bending plane, from the members' (m, 3, 3) local axes."""
    return np.stack([axes[:, 1], -axes[:, 2]], axis=1)


def span_loads(loads: Loads, axes: Floats, lengths: Floats) -> Floats:
    """(m, 6) the total uniform and peaked load along each member, then across it in each plane times its length."""
    directions = np.concatenate([axes[:, :1], deflection_axes(axes) * lengths[:, None, None]], axis=1)
    return (directions @ np.stack([loads.uniform, loads.peaked], axis=2)).reshape(-1, 6)


class MemberShapes:
    """Tables of integrals of the shapes, which are the same for every member.

    A member's ``width`` = 2 + 2k natural modes are stretch, twist, and then k in each plane: the chord's turn, the S,
    the arc and the ``inner`` shapes. If it is ``jointed``, each plane ends with the S and the arc of the joints' slips.

    The six *section forces* are tension, torque, the shear of each plane times the length, and the moment of each.
    The six *span loads* are those of `span_loads`.

    Attributes
    ----------
    inner
        The slice of a plane's modes that are inner shapes.
    geometric : (width, width)
        The geometric stiffness for N·L = 1: the mean product of the slopes of each two shapes.
    root : (q, width)
        Its Cholesky factor: ``root.T @ root`` is ``geometric``.
    varying : (2, k, k)
        One plane's geometric stiffness, for the tension of a unit uniform and a unit peaked load along the member.
    offsets : (k, stations)
        Each shape's deflection from the chord, over the length.
    work : (6, width)
        The consistent loads: the work of each unit span load on each mode.
    from_forces, from_bows : (6, stations, width)
        Section forces of unit natural forces, and of a unit tension that acts on the offsets of each mode.
    from_loads : (6, stations, 6)
        Section forces of unit span loads, with both ends clamped.
    """

    def __init__(self, inner: int = INNER_SHAPES, *, jointed: bool = False) -> None:
        count = 3 + inner
        self.inner = slice(3, count)
        # Slopes are Legendre series over (-1, 1), where every integral is a weighted sum of coefficients.
        basis, means = np.eye(count), 1 / (2 * np.arange(count) + 1)
        slopes = np.vstack([basis[0], basis[2] / 2, basis[1] / 2, basis[3:] - basis[1:-2]])
        if inner:
            curvatures = 2 * legendre.legder(slopes[3:], axis=1)
            mixes = eigh(slopes[3:] * means @ slopes[3:].T, curvatures * means[:-1] @ curvatures.T)[1]
            slopes[3:] = mixes.T @ slopes[3:]
        slopes = np.vstack([slopes, np.zeros((2 * jointed, count))])
        self.width = 2 + 2 * len(slopes)
        geometric = slopes * means @ slopes.T
        geometric[np.abs(geometric) < 1e-14] = 0.0
        points, weights = legendre.leggauss(count + 1)
        half = (points + 1) / 2
        tensions = np.array([half / 2, half - half**2 / 2]) * weights / 4
        before, after = legendre.legval(-half, slopes.T), legendre.legval(half, slopes.T)
        self.varying: Floats = before * tensions[:, None] @ before.T - after * tensions[:, None] @ after.T
        slopes[0] = 0.0
        offsets = legendre.legint(slopes, lbnd=-1, scl=0.5, axis=1).T
        along = 2 * STATIONS - 1
        self.offsets: Floats = legendre.legval(along, offsets).astype(float)

        both_halves = legendre.legval(half, offsets) + legendre.legval(-half, offsets)
        work = np.array([weights / 4, weights * (1 - half) / 2]) @ both_halves.T
        near = np.minimum(STATIONS, 1 - STATIONS)
        span_shears = np.column_stack([0.5 - STATIONS, -np.sign(along) * (0.5 - 2 * near**2)])
        span_moments = np.column_stack([near * (1 - near) / 2, near / 2 - 2 * near**3 / 3])

        self.geometric, self.work = np.zeros((self.width, self.width)), np.zeros((6, self.width))
        forces, bows = np.zeros((2, 6, len(STATIONS), self.width))
        loads = np.zeros((6, len(STATIONS), 6))
        forces[0, :, 0] = forces[1, :, 1] = 1.0
        loads[0, :, :2] = span_shears
        for plane in range(2):
            first, shear, moment = 2 + plane * len(slopes), 2 + plane, 4 + plane
            modes, across = slice(first, first + len(slopes)), slice(2 + 2 * plane, 4 + 2 * plane)
            self.geometric[modes, modes], self.work[across, modes] = geometric, work
            forces[shear, :, first + 1], forces[moment, :, first + 1], forces[moment, :, first + 2] = 2.0, along, 1.0
            bows[shear, :, modes], bows[moment, :, modes] = legendre.legval(along, slopes.T).T, self.offsets.T
            loads[shear, :, across], loads[moment, :, across] = -span_shears, -span_moments
        self.root: Floats = _cholesky_rows(self.geometric)
        self.from_forces: Floats = forces
        self.from_bows: Floats = bows + forces @ self.geometric
        self.from_loads: Floats = loads - forces @ self.work.T
        self._table = np.dstack([forces, self.from_loads, self.from_bows]).reshape(6 * len(STATIONS), -1)
        table = self._table.reshape(6, len(STATIONS), -1)
        self._extreme_table = np.vstack([*table[:, [0, -1]], *table[4:, 1:-1]]).astype(np.float32)

    def section_forces(self, lengths: Floats, natural_forces: Floats, loads: Floats, bows: Floats | None) -> Floats:
        """(6, stations, ..., m) with true shears, from (..., m, width) natural forces and (m, 6) span loads.

        At second order, ``bows`` are the (..., m, width) natural modes on whose offsets the axial forces act.
        """
        shape = natural_forces.shape[:-1]
        causes = [natural_forces, np.broadcast_to(loads, (*shape, 6))]
        if bows is not None:
            causes.append(bows * (natural_forces[..., 0] * lengths)[..., None])
        stacked = np.concatenate(causes, axis=-1).reshape(-1, sum(each.shape[-1] for each in causes))
        forces = (self._table[:, : stacked.shape[1]] @ stacked.T).reshape(6, len(STATIONS), *shape)
        forces[2:4] /= lengths
        return forces

    def extreme_forces(
        self, lengths: Floats, natural_forces: Floats, loads: Floats, bows: Floats
    ) -> tuple[Floats, Floats]:
        """The (6, 2, k, m) section forces at both ends in k second-order states, and the (6, k, m) greatest.

        The arguments are those of `section_forces`, as (m, ..., k). Only the moments are looked for between the ends.
        The axial force keeps its sign. Single precision is twice as fast, and leaves six digits.
        """
        causes = np.empty((self._table.shape[1], len(lengths), bows.shape[2]), np.float32)
        by_member, width = causes.transpose(1, 0, 2), self.width
        by_member[:, :width], by_member[:, width:-width], by_member[:, -width:] = natural_forces, loads, bows
        causes[-width:] *= (natural_forces[:, 0] * lengths[:, None]).astype(np.float32)
        forces = (self._extreme_table @ causes.reshape(len(causes), -1)).reshape(-1, *causes.shape[1:])
        at_ends = forces[:12].transpose(0, 2, 1).astype(float, order="C").reshape(6, 2, -1, len(lengths))
        at_ends[2:4] /= lengths
        greatest, between = np.abs(at_ends).max(axis=1), np.abs(forces[12:]).reshape(2, -1, *causes.shape[1:])
        np.maximum(greatest[4:], between.max(axis=1).transpose(0, 2, 1), out=greatest[4:])
        greatest[0] *= np.sign(at_ends[0, 0] + at_ends[0, 1])
        return at_ends, greatest


member_shapes = cache(MemberShapes)
"""`MemberShapes`, made once for each choice of arguments."""


def _cholesky_rows(matrix: Floats) -> Floats:
    """R with ``Rᵀ R = matrix``, which may be singular. Unlike eigenvectors, it keeps inner shapes apart from nodes."""
    left, rows = matrix.copy(), []
    for mode in range(len(left)):
        if left[mode, mode] > 1e-12:
            rows.append(np.where(np.abs(left[mode]) < 1e-13, 0.0, left[mode]) / np.sqrt(left[mode, mode]))
            left -= np.outer(rows[-1], rows[-1])
    return np.array(rows)
