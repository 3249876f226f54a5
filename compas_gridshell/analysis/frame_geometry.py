"""A frame's geometry, supports and equations.

With ``B`` taking displacements to the members' natural modes and ``k`` their stiffnesses, ``K = Bᵀ diag(k) B``.
Geometry fixes ``B``, so it is set up once; new sections change only ``k``.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from compas_gridshell.analysis.dissection import node_graph
from compas_gridshell.analysis.joints import pinned_modes
from compas_gridshell.analysis.links import Links, LinkStiffness, sparse_modes
from compas_gridshell.analysis.mechanisms import refuse_motion, require_stable
from compas_gridshell.errors import GridshellError
from compas_gridshell.geometry.frames.member_axes import member_axes
from compas_gridshell.model.bars import NO_BARS, Bars
from compas_gridshell.model.connections import JointSprings
from compas_gridshell.types import Flags, Floats, Indices

_PIN_WEIGHT, _INVERSE_ITERATIONS = 1e-10, 3  # in the search for a mechanism; chosen by trial
_SWEEPS = np.arange(24) * np.pi / 24 + 0.01  # directions, a little off the axes so that no two nodes of a grid tie


class FrameGeometry:
    """All of a `Frame` that does not depend on its sections. The arguments are those of `Frame`.

    Attributes
    ----------
    lengths : (m,), axes : (m, 3, 3)
        Of the members. The local x, y and z axes are rows.
    supported : (n, 6)
        Where there can be a reaction.
    free_freedoms : (f,)
        Each equation's place in a flattened (n, 6) array. Their order keeps the matrix's band narrow.
    equations : (m, 12)
        Those of each member's first and second node, or −1 where a freedom is held.
    modes : (m, 6, 12), strain : (6m, f)
        ``B``, member by member and as one sparse matrix.
    """

    def __init__(
        self,
        nodes: ArrayLike,
        members: ArrayLike,
        restraints: ArrayLike,
        *,
        up: ArrayLike | None = None,
        springs: ArrayLike = 0.0,
        sliding: ArrayLike = (),
        joints: JointSprings | None = None,
        bars: Bars = NO_BARS,
        sheared: bool = False,
    ) -> None:
        self.nodes: Floats = np.array(nodes, dtype=float)
        self.restraints: Flags = np.array(restraints, dtype=bool)
        self.members = _checked_members(self.nodes, np.asarray(members), self.restraints)
        self.lengths, self.axes = member_axes(self.nodes, self.members, up)

        self.joints, self.bars = joints or JointSprings.rigid(len(self.members)), bars
        self.is_sheared, self.is_jointed = sheared, sheared or not self.joints.are_rigid

        count = len(self.nodes)
        ground, slides = _checked_springs(springs, count), np.isin(np.arange(count), sliding)
        self.supported: Flags = self.restraints.copy()
        reached = np.bincount(self.members.ravel(), minlength=count) > 0
        self.supported[reached] |= ground[reached] > 0
        self.supported[slides & reached, :2] = True
        graph = node_graph(self.members, count)
        pieces = connected_components(graph, directed=False)[1]
        require_stable(self.nodes, pieces, self.supported)

        pairs = np.vstack([self.members, bars.ends])
        order = _narrow_order(self.nodes, node_graph(pairs, count) if len(bars) else graph, pairs)
        freedoms = (6 * order[:, None] + np.arange(6)).ravel()
        self.free_freedoms = freedoms[~self.restraints.ravel()[freedoms]]
        numbers = np.full((count, 6), -1)
        numbers.ravel()[self.free_freedoms] = np.arange(len(self.free_freedoms))
        self.equations = numbers[self.members].reshape(-1, 12)
        self.links = Links(self.nodes, self.members, numbers, ground, slides, pieces, bars)

        self.modes = _natural_modes(self.lengths, self.axes)
        self.strain = sparse_modes(self.modes, self.equations, len(self.free_freedoms))
        if self.is_jointed and (pinned := pinned_modes(self.joints)).any():
            self._require_braced(pinned)

    @cached_property
    def stretch(self) -> csr_array:
        """(m, f) from the free displacements to each member's change of length."""
        return self.strain[::6]

    def element_matrices(self, natural: Floats) -> Floats:
        """(m, 12, 12) the members' stiffness matrices in global axes, from (m, 6) natural stiffnesses."""
        return self.modes.transpose(0, 2, 1) @ np.einsum("mk,mkd->mkd", natural, self.modes)

    def nodal_motion(self, free: Floats) -> Floats:
        """(n, 6) translations and rotations, from the (f,) free displacements."""
        motion = np.zeros(self.restraints.shape)
        motion.ravel()[self.free_freedoms] = free
        return motion

    def _require_braced(self, pinned: Flags) -> None:
        """Raise `MechanismError` if nodes can shift while only the (m, 4) pinned modes of bending strain.

        Every other strain gets a weight of one. Inverse iteration finds the softest shift, and that is a mechanism if
        the pins hold most of its energy, for all their tiny weight. A node that only spins is no mechanism.
        """
        weights = np.column_stack([self.lengths**-2.0, np.ones(len(pinned)), np.where(pinned, _PIN_WEIGHT, 1.0)])
        axial, shifts = float(weights[:, 0].mean()), self.free_freedoms % 6 < 3
        springs = np.where(shifts, axial, 1.0) * (self.links.springs > 0)
        links = LinkStiffness(self.links, self.links.lengths**-2.0, springs, axial)
        solve = links.factorize(self.element_matrices(weights))
        loads = motion = np.random.default_rng(0).standard_normal(len(shifts))
        if not shifts.any():
            return
        for _ in range(_INVERSE_ITERATIONS):
            loads = shifts * motion / np.abs(motion[shifts]).max()
            motion = solve(loads[:, None])[:, 0]
        if _PIN_WEIGHT * np.sum((self.strain @ motion).reshape(-1, 6)[:, 2:][pinned] ** 2) > loads @ motion / 2:
            refuse_motion(self.nodal_motion(motion)[:, :3], "with these pins")


def _checked_members(nodes: Floats, members: np.ndarray, restraints: Flags) -> Indices:
    if nodes.ndim != 2 or nodes.shape[1] != 3 or not np.isfinite(nodes).all():
        raise GridshellError("give three finite coordinates for each node", "nodes")
    if members.ndim != 2 or members.shape[1] != 2 or not len(members) or members.dtype.kind not in "iu":
        raise GridshellError("give two whole node indices for each member", "members")
    if members.min() < 0 or members.max() >= len(nodes):
        raise GridshellError(f"node indices run from 0 to {len(nodes) - 1}", "members")
    if restraints.shape != (len(nodes), 6):
        raise GridshellError(f"give six flags for each of the {len(nodes)} nodes", "restraints")
    return members.astype(np.intp)


def _checked_springs(springs: ArrayLike, count: int) -> Floats:
    given = np.asarray(springs, dtype=float)
    if given.shape not in ((), (count, 6)) or not ((given >= 0) & (given < np.inf)).all():
        raise GridshellError(f"give six finite stiffnesses, none negative, for each of the {count} nodes", "springs")
    return np.broadcast_to(given, (count, 6))


def _narrow_order(nodes: Floats, graph: csr_array, members: Indices) -> Indices:
    """The nodes in the order that gives the narrowest band: their own, Cuthill and McKee's, or a sweep in plan."""
    orders = [np.arange(graph.shape[0]), reverse_cuthill_mckee(graph, symmetric_mode=True).astype(np.intp)]
    plan = np.delete(nodes, np.ptp(nodes, axis=0).argmin(), axis=1)
    orders += list(np.argsort(np.column_stack([np.cos(_SWEEPS), np.sin(_SWEEPS)]) @ plan.T, kind="stable"))

    def band(order: Indices) -> int:
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        return int(np.abs(places[members[:, 0]] - places[members[:, 1]]).max())

    return min(orders, key=band)


def _natural_modes(lengths: Floats, axes: Floats) -> Floats:
    """(m, 6, 12): stretch, twist, S and arc about z, S and arc about y, from the global movements of both ends."""
    x, y, z = axes.transpose(1, 0, 2)
    sway = 2 / lengths[:, None]
    modes = np.zeros((len(lengths), 6, 4, 3))  # member, mode, (translation, rotation) of each end, component
    modes[:, 0, 0], modes[:, 0, 2] = -x, x
    modes[:, 1, 1], modes[:, 1, 3] = -x, x
    for mode, axis, chord_turn in ((2, z, sway * y), (4, y, -sway * z)):
        modes[:, mode] = np.stack([chord_turn, axis, -chord_turn, axis], axis=1)
        modes[:, mode + 1, 1], modes[:, mode + 1, 3] = -axis, axis
    return modes.reshape(-1, 6, 12)
