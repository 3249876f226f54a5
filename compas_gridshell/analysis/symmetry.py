"""What a symmetry of the plan does to the states of a refined frame."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from compas_gridshell.analysis.member_shapes import planes
from compas_gridshell.analysis.refined_frame import RefinedFrame
from compas_gridshell.geometry.measures.symmetry import node_images, pair_images
from compas_gridshell.types import Flags, Indices

_TOLERANCE = 1e-5  # of the shortest member


class Symmetry(NamedTuple):
    """A turn or a mirroring that takes each node, member and bar to another.

    Attributes
    ----------
    states : (size, size)
        From a state to its image. It is orthogonal, so it serves for load vectors too.
    members : (m,), bars : (b,)
        The one whose image each is.
    is_reversed : (m,)
        Whether each member runs the other way from the image of that one.
    """

    states: csr_array
    members: Indices
    bars: Indices
    is_reversed: Flags


def symmetries(model: RefinedFrame) -> Iterator[Symmetry]:
    """Those of the frame's geometry, but for the identity. Whether its stiffness has them is left to the caller."""
    frame = model.frame
    kinds = frame.restraints.sum(axis=1) + 7 * frame.supported.sum(axis=1)
    for sources in np.unique(node_images(frame.nodes, kinds, _TOLERANCE * frame.lengths.min()), axis=0)[1:]:
        members, bars = pair_images(sources, frame.members), pair_images(sources, frame.bars.ends)
        if (members >= 0).all() and (bars >= 0).all():
            is_reversed = frame.members[members, 0] != sources[frame.members[:, 0]]
            yield Symmetry(_state_map(model, sources, members, bars, is_reversed), members, bars, is_reversed)


def _state_map(model: RefinedFrame, nodes: Indices, members: Indices, bars: Indices, is_reversed: Flags) -> csr_array:
    frame, turn = model.frame, np.eye(3)
    plan = (frame.nodes - frame.nodes.mean(axis=0))[:, :2]
    left, _, right = np.linalg.svd(plan.T @ plan[nodes])
    turn[:2, :2] = left @ right
    equations = np.full((len(nodes), 2, 3), -1)
    equations.ravel()[frame.free_freedoms] = np.arange(model.outer_size)
    # A rotation is an axial vector, which a mirror also reverses.
    outer = np.array([turn, np.linalg.det(turn) * turn]), equations[..., None], equations[nodes, :, None]

    # An odd shape changes its sign with the member's direction. A slip has the shape of the S or the arc beside it.
    offsets, signs = model.shapes.offsets, np.ones((len(members), model.width))
    parities = np.sign(np.einsum("ks,ks->k", offsets, offsets[:, ::-1]))
    parities[model.shapes.inner.stop :] = parities[1 : 1 + len(parities) - model.shapes.inner.stop]
    across = np.einsum("mpi,ij,mpj->mp", model.across, turn, model.across[members])
    planes(signs)[:] = np.sign(across)[..., None] * np.where(is_reversed[:, None, None], parities, 1.0)
    own, numbers = np.full(signs.shape, -1), np.arange(model.size)
    own.ravel()[model.slip_places], own.ravel()[model.inner_places] = numbers[model.slips], numbers[model.inner]
    own[: len(numbers[model.imposed]), 0] = numbers[model.imposed]

    entries = [
        outer,
        (signs, own, own[members]),
        (np.ones(1), numbers[model.bar_imposed], numbers[model.bar_imposed][bars]),
    ]
    parts = ([each.ravel() for each in np.broadcast_arrays(*entry)] for entry in entries)
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    kept = (rows >= 0) & (columns >= 0) & (np.abs(values) > 1e-12)
    return csr_array((values[kept], (rows[kept], columns[kept])), shape=(model.size, model.size))
