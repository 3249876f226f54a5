"""How sections are chosen. The design's schema describes each setting, and has the defaults."""

from dataclasses import dataclass

from compas_gridshell.model.sections import CrossSections
from compas_gridshell.sizing.family import SectionFamily
from compas_gridshell.types import Interval


@dataclass(frozen=True, kw_only=True, eq=False)
class SizingSettings:
    """``bounds`` are on the family's radii. The rest, from ``catalogue`` on, concern safe sizing.

    No catalogue means any size. ``earlier`` has the sections of a draft, to start from.
    """

    method: str
    family: SectionFamily
    bounds: Interval
    grouping: str
    warm_start: bool
    max_analyses: int | None
    catalogue: CrossSections | None = None
    mass_weight: float = 0.0
    max_sizes: int | None = None
    edge_bound: float | None = None
    uniform: str = "none"
    earlier: CrossSections | None = None
