"""Which members share a section in safe sizing, and how large that may be."""

import numpy as np

from compas_gridshell.errors import DesignError
from compas_gridshell.geometry.measures.symmetry import member_images
from compas_gridshell.geometry.meshes.mesh import pieces_of
from compas_gridshell.model.structure import Structure
from compas_gridshell.sizing.problem import SizingProblem
from compas_gridshell.sizing.safe.cut_table import MOST_GROUPS
from compas_gridshell.sizing.safe.sizes import Groups
from compas_gridshell.types import Floats, Indices

MAX_GROUPS = 1500


def group_index(problem: SizingProblem) -> Indices:
    """(m,) every member is sized, the boundary's too."""
    by_line = problem.settings.grouping == "line"
    groups = problem.structure.size_sets(problem.settings.grouping)
    most, how = MAX_GROUPS, '"safe"'
    if problem.settings.uniform != "none":
        groups, most, how = _symmetric(problem.structure, groups), MOST_GROUPS, "‹section.uniform›"
    if groups.max() >= most:
        way_out = "use a coarser grid" if by_line else 'use ‹sizing.grouping = "line"›'
        message = f"{how} sizes up to {most:,} {problem.settings.grouping}s, not {groups.max() + 1:,}; {way_out}"
        raise DesignError(message, "sizing.method" if by_line else "sizing.grouping")
    return groups


def _symmetric(structure: Structure, groups: Indices) -> Indices:
    """(m,) the groups, split where the edge beam ends, and joined with their images in any symmetry of the roof."""
    own = np.unique(2 * groups + structure.edge_beam, return_inverse=True)[1]
    held = np.zeros(len(structure.nodes), np.intp)
    held[structure.supports.nodes] = 1
    images = own[member_images(structure.nodes, structure.members, held)]
    return pieces_of(np.column_stack([np.tile(own, len(images)), images.ravel()]), own.max() + 1)[own]


def largest_radii(problem: SizingProblem, groups: Groups) -> Floats | None:
    """(v,) if the edge beam may be larger than the rest."""
    settings = problem.settings
    if settings.edge_bound is None:
        return None
    if settings.max_sizes and settings.uniform == "none":
        raise DesignError("cannot be used with ‹checks.max_sizes›; leave one of them out", "sizing.edge_bound")
    if not settings.family.proportions[0].any():
        raise DesignError("has no effect while ‹section.hold› fixes the depth; leave it out", "sizing.edge_bound")
    if settings.catalogue and settings.catalogue.radii.min() > settings.bounds[1]:
        raise DesignError("no section of ‹checks.catalogue› lies within them; widen them", "sizing.bounds")
    return np.where(groups.total(~problem.structure.edge_beam) == 0, settings.edge_bound, settings.bounds[1])
