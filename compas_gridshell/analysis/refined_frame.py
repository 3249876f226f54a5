"""A frame whose members also bend between their nodes, under loads along them and under their axial force."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, vstack

from compas_gridshell.analysis.frame import Frame
from compas_gridshell.analysis.joints import flexible_modes
from compas_gridshell.analysis.member_shapes import (
    INNER_SHAPES,
    STATIONS,
    deflection_axes,
    member_shapes,
    planes,
    span_loads,
)
from compas_gridshell.errors import GridshellError
from compas_gridshell.model.load_cases import Loads
from compas_gridshell.types import Floats, Indices


class RefinedFrame:
    """The geometry of the refined model, set up once for any sections.

    Parameters
    ----------
    inner
        The number of inner shapes in each bending plane. With 0, each member is one cubic element.
    strained
        Whether loads may impose strains on the members, which makes a state longer.
    bowed
        Whether imperfections bow the members. If not, they only move the nodes, and the members stay straight.

    Attributes
    ----------
    size, outer_size
        The length of a state, and of its first part, the frame's f free displacements.
    slips, inner, imposed, bar_imposed
        Its other parts, as slices.
    across : (m, 2, 3)
        The direction of positive deflection in each bending plane.
    outer_modes : (m, 8, 12)
        From the movements of a member's ends to the frame's six natural modes, and to the two turns of its chord.
    slipping
        The joints' modes that can slip, as places in a flattened (m, 4) array.
    outer_places, inner_places, slip_places, slipped_places
        Places in a flattened (m, width) array: of those eight modes, of the inner shapes, of the slips, and of the S
        or arc beside each slip.
    """

    def __init__(self, frame: Frame, *, inner: int = INNER_SHAPES, strained: bool = False, bowed: bool = False) -> None:
        self.frame, self.shapes = frame, member_shapes(inner, jointed=frame.is_jointed)
        count, self.outer_size, self.width = len(frame.members), len(frame.free_freedoms), self.shapes.width
        self.is_bowed = bowed
        self.slipping = np.flatnonzero(flexible_modes(frame.joints, frame.is_sheared))
        counts = [self.outer_size, len(self.slipping), 2 * inner * count, strained * count, len(frame.bars)]
        ends = np.cumsum(counts).tolist()
        self.slips, self.inner, self.imposed, self.bar_imposed = map(slice, ends, ends[1:])
        self.size: int = ends[-1]
        self.across = deflection_axes(frame.axes)

        chords = np.zeros((count, 2, 12))
        chords[..., 6:9] = self.across / frame.lengths[:, None, None]
        chords[..., :3] = -chords[..., 6:9]
        self.outer_modes = np.concatenate([frame.modes, chords], axis=1)
        places = np.arange(count * self.width).reshape(count, -1)
        bending = planes(places)
        self.outer_places = np.hstack([places[:, :2], bending[..., 1:3].reshape(count, 4), bending[..., 0]])
        self.slip_places = bending[..., -2:].ravel()[self.slipping]
        self.slipped_places = bending[..., 1:3].ravel()[self.slipping]
        self.inner_places = bending[..., self.shapes.inner].ravel()

    # A test of stability needs none of the sparse matrices, so each is made when it is first used.
    @cached_property
    def strain(self) -> csr_array:
        """(m · width, size) ``B``: from a state to the natural modes of every member."""
        rows = np.broadcast_to(self.outer_places[..., None], self.outer_modes.shape)
        columns = np.broadcast_to(self.frame.equations[:, None], rows.shape)
        kept, numbers = (columns >= 0) & (self.outer_modes != 0), np.arange(self.size)
        entries = [
            (self.outer_modes[kept], rows[kept], columns[kept]),
            (1.0, self.slip_places, numbers[self.slips]),
            (-1.0, self.slipped_places, numbers[self.slips]),
            (1.0, self.inner_places, numbers[self.inner]),
            (-1.0, self.width * np.arange(len(numbers[self.imposed])), numbers[self.imposed]),
        ]
        values, *where = map(np.concatenate, zip(*(np.broadcast_arrays(*entry) for entry in entries), strict=True))
        return csr_array((values, tuple(where)), shape=(len(self.across) * self.width, self.size))

    @cached_property
    def gather(self) -> csr_array:
        """(size, m · width) ``Bᵀ``: from natural forces to the forces on a state's freedoms."""
        return self.strain.T.tocsr()

    @cached_property
    def coupling(self) -> csr_array:
        """The block of K_G for N·L = 1 with rows for the inner shapes, and columns for the nodes and the slips."""
        return (
            _by_member(np.ones(len(self.across)), self.shapes.geometric)[self.inner_places]
            @ self.strain[:, : self.inner.start]
        )

    @cached_property
    def turns(self) -> csr_array:
        """From the free displacements to the S and the arc that each slip shares with its member."""
        return self.strain[self.slipped_places][:, : self.outer_size]

    @cached_property
    def transposed(self) -> tuple[csr_array, csr_array]:
        """`coupling` and `turns`, transposed once: on a small frame that takes longer than a product with them."""
        return self.coupling.T.tocsr(), self.turns.T.tocsr()

    def strains(self, state: Floats) -> Floats:
        """(..., m, width) the natural modes in a (size,) state, or in each of (size, k)."""
        return (self.strain @ state).T.reshape(*state.shape[1:], -1, self.width)

    def bar_elongations(self, states: Floats) -> Floats:
        """(b, ...) how much longer than unstressed each bar is, in (size, ...) states."""
        return self.frame.links.stretch @ states[: self.outer_size] - states[self.bar_imposed]

    def geometric_forces(self, axial_forces: Floats, states: Floats) -> Floats:
        """``K_G @ states``, for (m + b,) axial forces and (size, k) states."""
        return self.root_forces(axial_forces[:, None, None] * self.geometric_roots(states))

    @cached_property
    def roots(self) -> csr_array:
        """The sparse R with ``K_G = Rᵀ diag(N) R``. It has q rows for each member, and then q for each bar."""
        links, root = self.frame.links, self.shapes.root
        of_members = _by_member(np.sqrt(self.frame.lengths), root) @ self.strain
        if not len(links.bars):
            return of_members
        of_bars = _by_member(links.lengths**-0.5, np.eye(len(root), 3)) @ links.sway
        of_bars.resize(of_bars.shape[0], self.size)
        return vstack([of_members, of_bars], format="csr")

    @cached_property
    def _gathered_roots(self) -> csr_array:
        return self.roots.T.tocsr()

    def geometric_roots(self, states: Floats) -> Floats:
        """(m + b, q, k) ``R @ states``, the *roots* of (size, k) states.

        They measure how each member rotates along its length. The sum of their squares is ∫ w′² dx, which for a mode
        φ is the member's *modal geometric stiffness*: its share of ``φᵀ K_G φ`` under a unit tension.
        """
        return (self.roots @ states).reshape(
            len(self.across) + len(self.frame.bars), len(self.shapes.root), states.shape[1]
        )

    def modal_geometric_stiffness(self, modes: Sequence[Floats]) -> Floats:
        """(k, m + b) φᵀ K_G φ of k modes, for a unit tension in each member and then in each cable."""
        return (self.geometric_roots(np.transpose(modes)) ** 2).sum(axis=1).T

    def imperfect_roots(self, imperfections: Floats) -> Floats:
        """The `geometric_roots` of (size, k) imperfections, in the `imperfect_modes` alone."""
        roots = self.geometric_roots(imperfections)
        roots[: len(self.across), ~(self.shapes.root[:, self.imperfect_modes] != 0).any(axis=1)] = 0.0
        return roots

    @property
    def imperfect_modes(self) -> Indices:
        """The natural modes in which an imperfection counts: all if it is ``bowed``, or else the chord's turns."""
        return np.arange(self.width) if self.is_bowed else self.chord_turns

    @property
    def chord_turns(self) -> Indices:
        """The two of a member's natural modes that turn its chord."""
        return np.array([2, 1 + self.width // 2])

    def root_forces(self, weighted: Floats) -> Floats:
        """(size, k) ``K_G @ states``, from their (m + b, q, k) roots times the axial forces, which may differ by k."""
        return self._gathered_roots @ weighted.reshape(self.roots.shape[0], weighted.shape[2])

    @cached_property
    def stretch(self) -> csr_array:
        """(m, size) from a state to each member's elastic change of length."""
        return self.strain[:: self.width]

    def span_loads(self, loads: Loads) -> Floats:
        """(m, 6) the loads along and across the members, as `member_shapes.span_loads` gives them."""
        return span_loads(loads, self.frame.axes, self.frame.lengths)

    def lumped(self, loads: Loads) -> Floats:
        """(n, 6) the loads, with half of each member's on each of its ends."""
        lumped = loads.nodal.copy()
        halves = np.repeat((loads.uniform + loads.peaked) / 2, 2, axis=0)
        for axis in range(3):
            lumped[:, axis] += np.bincount(self.frame.members.ravel(), halves[:, axis], len(lumped))
        return lumped

    def load_vector(self, loads: Loads) -> Floats:
        """(size,) the consistent forces of these loads, with the imposed elongations in their places at the end."""
        vector = self.gather @ (self.span_loads(loads) @ self.shapes.work).ravel()
        vector[: self.outer_size] += self.lumped(loads).ravel()[self.frame.free_freedoms]
        if np.any(loads.strain):
            if self.imposed.start == self.imposed.stop:
                raise GridshellError("an imposed strain needs a model that is strained", "loads")
            vector[self.imposed] = loads.strain * self.frame.lengths
        vector[self.bar_imposed] = loads.bar_strain * self.frame.links.lengths
        return vector

    @cached_property
    def prestress(self) -> Floats:
        """(size,) the load vector of the bars' prestress. It belongs in every combination, once."""
        vector = np.zeros(self.size)
        vector[self.bar_imposed] = -self.frame.links.prestretch
        return vector

    def point_load(self, member: int, station: int, force: Floats) -> Floats:
        """(size,) the load vector of a (3,) global force at one of the `STATIONS` of a member."""
        natural = np.zeros((len(self.across), self.width))
        planes(natural)[member] = np.outer(self.across[member] @ force, self.shapes.offsets[:, station])
        vector = self.gather @ natural.ravel() * self.frame.lengths[member]
        equations = self.frame.equations[member].reshape(2, 6)[:, :3]
        shares = np.outer([1 - STATIONS[station], STATIONS[station]], force)
        vector[equations[equations >= 0]] += shares[equations >= 0]
        return vector

    def nodal_motion(self, state: Floats) -> Floats:
        """(n, 6) the nodes' translations and rotations in a state."""
        return self.frame.nodal_motion(state[: self.outer_size])

    def translations(self, state: Floats) -> Floats:
        """(3, stations, m) the translations along every member in a state, in global axes."""
        bending = planes(self.strains(state)).T * self.frame.lengths
        causes = np.empty((3, 2 + len(bending), len(self.across)))
        causes[:, :2] = self.nodal_motion(state).T[:3, self.frame.members.T]
        np.einsum("kpm,apm->akm", bending, np.ascontiguousarray(self.across.T), out=causes[:, 2:])
        return np.column_stack([1 - STATIONS, STATIONS, self.shapes.offsets.T]) @ causes

    def largest_translations(self, states: Floats) -> Floats:
        """(k, m) the length of the largest of each member's `translations`, in each of (size, k) states."""
        count, lengths = len(self.across), self.frame.lengths[:, None, None, None]
        moved = np.vstack([states[: self.outer_size], np.zeros(states.shape[1])])[self.frame.equations]
        axes = np.concatenate([self.frame.axes[:, :1], self.across], axis=1)
        ends = (axes[:, None] @ moved.reshape(count, 2, 6, -1)[:, :, :3]).transpose(0, 2, 1, 3)
        bending = (self.strain @ states).reshape(count, self.width, -1)[:, 2:].reshape(count, 2, -1, states.shape[1])
        local = np.column_stack([1 - STATIONS, STATIONS]) @ ends
        local[:, 1:] += self.shapes.offsets.T @ (bending * lengths)
        return np.sqrt(np.einsum("mask,mask->msk", local, local).max(axis=1)).T

    def section_forces(
        self,
        natural_forces: Floats,
        span_loads: Floats,
        bowed: Floats | None = None,
        *,
        members: Indices | slice = slice(None),
    ) -> Floats:
        """(6, stations, ..., m): tension, torque, the shears of both planes and their moments, from equilibrium.

        Parameters
        ----------
        natural_forces : (..., m, width), span_loads : (m, 6)
            Of all the members, or of just the given ``members``.
        bowed : (size, ...)
            For second order: the state plus any imperfection, on whose deflections the axial forces act.
        """
        bows = None if bowed is None else self.strains(bowed)[..., members, :]
        return self.shapes.section_forces(self.frame.lengths[members], natural_forces, span_loads, bows)

    def reactions(self, natural_forces: Floats, loads: Loads, bar_forces: Floats | None = None) -> Floats:
        """(n, 6) first-order forces and moments that the supports put on the frame. Bars need their (b,) tensions."""
        outer = (natural_forces - self.span_loads(loads) @ self.shapes.work).ravel()[self.outer_places]
        totals = -self.lumped(loads)
        np.add.at(totals, self.frame.members, (outer[:, None] @ self.outer_modes).reshape(-1, 2, 6))
        totals[:, :3] -= self.frame.links.pulls(np.empty(0) if bar_forces is None else bar_forces)
        return np.where(self.frame.supported, totals, 0.0)


def _by_member(scales: Floats, block: Floats) -> csr_array:
    """Block diagonal, with the block times each scale."""
    rows, columns = np.nonzero(block)
    numbers = np.arange(len(scales))[:, None]
    pointers = np.append(0, np.tile(np.bincount(rows, minlength=len(block)), len(scales)).cumsum())
    entries = np.outer(scales, block[rows, columns]).ravel(), (columns + block.shape[1] * numbers).ravel(), pointers
    return csr_array(entries, shape=(len(scales) * block.shape[0], len(scales) * block.shape[1]))
