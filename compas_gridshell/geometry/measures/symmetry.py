"""The turns and mirrorings of a plan that leave a frame as it is."""

import numpy as np
from scipy.spatial import KDTree

from compas_gridshell.geometry.vectors import in_plan
from compas_gridshell.types import Flags, Floats, Indices

_TOLERANCE = 0.03  # of the shortest member: form finding leaves a symmetric roof a little uneven
_MOST_IMAGES = 720  # of the furthest node; a dome has one for each rib


def node_images(nodes: Floats, kinds: Indices | Flags, tolerance: float) -> Indices:
    """(s, n) the node that each becomes under each of s symmetries, of which the first is the identity.

    A symmetry takes every node to within ``tolerance`` mm of one as high and of the same (n,) ``kinds``, such as how
    each is supported. One may be listed more than once.
    """
    plan, heights = in_plan(nodes - nodes.mean(axis=0)), nodes[:, 2]
    tree, furthest = KDTree(np.column_stack([plan.real, plan.imag, heights])), np.abs(plan).argmax()
    alike = np.hypot(np.abs(plan) - abs(plan[furthest]), heights - heights[furthest]) < tolerance
    images = [np.arange(len(nodes))]
    for target in plan[alike][:_MOST_IMAGES] if abs(plan[furthest]) > tolerance else ():
        for start in (plan, plan.conj()):
            moved = start * np.exp(1j * np.angle(target / start[furthest]))
            gaps, image = tree.query(np.column_stack([moved.real, moved.imag, heights]), distance_upper_bound=tolerance)
            if np.isfinite(gaps).all() and np.array_equal(kinds[image], kinds):
                images.append(image)
    return np.array(images)


def member_images(nodes: Floats, members: Indices, kinds: Indices) -> Indices:
    """(s, m) the member that each becomes, under those of the `node_images` that take members to members."""
    tolerance = _TOLERANCE * np.linalg.norm(np.diff(nodes[members], axis=1), axis=2).min()
    found = np.array([pair_images(each, members) for each in node_images(nodes, kinds, tolerance)])
    return found[(found >= 0).all(axis=1)]


def pair_images(image: Indices, pairs: Indices) -> Indices:
    """(k,) which of (k, 2) pairs of nodes each becomes, in either order, under an (n,) image of the nodes; or −1."""
    keys, wanted = (np.sort(each) @ [len(image), 1] for each in (pairs, image[pairs]))
    order = keys.argsort()
    found = order.take(np.searchsorted(keys, wanted, sorter=order), mode="clip")
    return np.where(keys[found] == wanted, found, -1)
