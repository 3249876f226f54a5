"""Joints that follow from the sections which meet in them, in N and mm.

An *end* is one end of a member. Arrays over the ends are (m, 2, ...), and an end's number is 2 × member + 0 or 1.
*End forces* have six columns: tension, torque, the shears in and out of the surface, and the moments in and out of it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from compas_gridshell.model.sections import CrossSections
from compas_gridshell.types import Floats, Indices


@dataclass(frozen=True, kw_only=True, eq=False)
class Prism:
    """One steel part of a node: a polygon, extruded.

    Attributes
    ----------
    origin : (3,), axes : (3, 3)
        Its frame. The rows are the polygon's x and y, and the direction of extrusion.
    outline : (k, 2)
        Anticlockwise.
    extent
        From where to where it is extruded, measured from the origin.
    wall
        The thickness of its plates if it is a closed box, or zero if it is solid.
    """

    name: str
    origin: Floats
    axes: Floats
    outline: Floats
    extent: tuple[float, float]
    wall: float = 0.0


class JointLayout(ABC):
    """The joints of a structure with one choice of sections. Sizing makes one at every step, so it has to be quick.

    Attributes
    ----------
    flexibilities : (m, 2, 3)
        Of each end, beyond that of a beam that runs to the node: axially in mm/N, and then against turning out of the
        surface and in it, in rad per N mm. None if the design gives the stiffness itself.
    hosts : (m, 2)
        The end of the member that runs through the node and that this end is welded to, or −1.
    setbacks : (m, 2)
        How far short of the node each member's axis stops.
    node_masses : (n,)
        In kg.
    """

    clauses: ClassVar[dict[str, str]]
    """The name and the clause of each row of `ratios`."""
    faults_of_shape: ClassVar[tuple[str, ...]] = ()
    """Those of the `scope_ratios` that no choice of sections can mend."""

    flexibilities: Floats | None
    hosts: Indices
    setbacks: Floats
    node_masses: Floats

    @abstractmethod
    def ratios(self, forces: Floats, host_forces: Floats, strength_factor: Floats | float) -> Floats:
        """(checks, ..., m, 2) demand over resistance, under (..., m, 2, 6) end forces that act together.

        ``host_forces`` are those of each end's host, and zero where it has none. ``strength_factor`` is that of their
        `Combination`, and broadcasts against (..., m, 2).
        """

    def scope_ratios(self) -> dict[str, Floats]:
        """(m, 2) ratios, each named by a sentence on what is wrong where it is over 1, and the way out.

        Such a joint lies outside the rules, and cannot pass. Each is a smooth function of the sizes, for sizing.
        """
        return {}

    def parts(self, node: int) -> list[Prism]:
        """The steel of a node, besides its members."""
        return []

    def details(self) -> dict[str, np.ndarray]:
        """(m, 2) columns for the schedule of joints, by heading, such as the number of dowels."""
        return {}

    def host_forces(self, forces: Floats) -> Floats:
        """The (..., m, 2, 6) forces of each end's host, from those of every end."""
        if (self.hosts < 0).all():
            return np.broadcast_to(0.0, forces.shape)
        by_end = forces.reshape(*forces.shape[:-3], -1, 6)
        return by_end[..., self.hosts, :] * (self.hosts >= 0)[..., None]


class JointType(Protocol):
    """A way to join the members of one structure, whatever their sections."""

    @property
    def name(self) -> str:
        """As in ``joints.type``."""

    @property
    def left_to_detailer(self) -> str:
        """What the checks of such joints leave out, as a phrase."""

    def layout(self, sections: CrossSections) -> JointLayout:
        """The joints between members with these sections."""
