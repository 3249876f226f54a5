"""End forces, as `JointLayout` defines them, carried from the node's centre to where a joint is."""

import numpy as np

from compas_gridshell.types import Floats


def by_end(forces: Floats) -> Floats:
    """(6, ..., 2m) from (..., m, 2, 6) end forces. Each shear becomes the growth of its moment away from the node."""
    rows = np.moveaxis(forces, -1, 0).copy().reshape(6, *forces.shape[:-3], -1)
    rows[2:4, ..., 1::2] *= -1
    return rows


def largest_moment(moment: Floats, shear: Floats, distance: Floats) -> Floats:
    """The size of the greatest moment within a distance of the node, from the forces of `by_end`."""
    return np.maximum(np.abs(moment), np.abs(moment + shear * distance))
