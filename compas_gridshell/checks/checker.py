"""The loads, the combinations and the limits that every choice of sections is checked against."""

from collections.abc import Collection
from copy import copy
from functools import cached_property

import numpy as np

from compas_gridshell.analysis import Frame
from compas_gridshell.analysis.refined_frame import RefinedFrame
from compas_gridshell.checks.codes import design_code
from compas_gridshell.checks.settings import CheckSettings
from compas_gridshell.errors import DesignError
from compas_gridshell.geometry.measures.distortion import Distortion
from compas_gridshell.geometry.measures.span import clear_span
from compas_gridshell.loads.combinations import Combination, combinations, omitted_combinations
from compas_gridshell.model.structure import Structure


class Checker:
    """What the checks of a structure share, whatever its sections. Lengths are in mm.

    Parameters
    ----------
    frame
        That of the structure. The checks analyse with the stiffness that the design code asks for, which for timber is
        below the mean.
    like
        A checker of the same loads, whose span and combinations are taken over.

    Attributes
    ----------
    cases
        The load cases. Self-weight is the first.
    combinations, omitted
        Those that are analysed, the ultimate ones first; and those that are unlikely to govern, and are only screened.
    thinning
        Both of those lists as the loads gave them.
    load_vectors : (size, cases), span_loads : (m, 6, cases)
        The load cases, as `RefinedFrame` takes them.
    """

    def __init__(
        self, structure: Structure, frame: Frame, settings: CheckSettings, like: "Checker | None" = None
    ) -> None:
        self.code = design_code(structure.material, settings)
        analysed = structure
        if self.code.stability_share < 1:
            analysed = structure.softened(self.code.stability_share)
            frame = Frame.from_structure(analysed)
        strained = any(case.loads.is_strained for case in structure.load_cases)
        # The members' own bows are in their checks, so only an imperfection that the designer gives bows them too.
        model = RefinedFrame(frame, strained=strained, bowed=settings.imperfection is not None)
        self.structure, self.settings, self.model = structure, settings, model
        self.span: float = like.span if like else settings.span or _span_of(structure)
        self.deflection_limit = settings.max_deflection or self.span / settings.deflection_ratio
        self.cases = [structure.self_weight, *analysed.load_cases]
        self.combinations: list[Combination]
        self.omitted: list[Combination]
        self.combinations, self.omitted = (like.combinations, like.omitted) if like else self._combine()
        self.thinning: tuple[list[Combination], list[Combination]] = (
            like.thinning if like else (self.combinations, self.omitted)
        )
        self.load_vectors = np.column_stack([self.model.load_vector(case.loads) for case in self.cases])
        self.span_loads = np.stack([self.model.span_loads(case.loads) for case in self.cases], axis=2)

    @cached_property
    def distortion(self) -> Distortion:
        """How the panels rack and warp as the nodes move."""
        return Distortion(self.structure.nodes, self.structure.panels)

    def needs_second_order(self, buckling_factor: float) -> bool:
        """Whether the design code asks for a second-order analysis at this buckling factor."""
        return buckling_factor < self.code.first_order_factor

    def at_first_order(self, buckling_factor: float) -> float:
        """The buckling factor, raised if need be to where a first-order analysis is enough."""
        return max(buckling_factor, self.code.first_order_factor)

    def including(self, added: Collection[Combination]) -> "Checker":
        """A copy that analyses these combinations too."""
        wider, chosen = copy(self), set(added).difference(self.combinations)
        every = [*self.combinations, *(each for some in self.thinning for each in some if each in chosen)]
        wider.combinations = sorted(every, key=lambda each: not each.ultimate)
        wider.omitted = [each for each in self.omitted if each not in chosen]
        return wider

    def thinned(self) -> "Checker":
        """A copy with the combinations that the loads gave it, before any `including` or `without`."""
        narrow = copy(self)
        narrow.combinations, narrow.omitted = self.thinning
        return narrow

    def without(self, dropped: Collection[Combination]) -> "Checker":
        """A copy that neither analyses nor screens these, for a search."""
        narrow = copy(self)
        narrow.combinations, narrow.omitted = (
            [it for it in some if it not in dropped] for some in (self.combinations, self.omitted)
        )
        return narrow

    def only(self, chosen: Collection[Combination]) -> "Checker":
        """A copy that knows no other combinations than these, for a draft. It can give no verdict."""
        narrow = copy(self)
        narrow.combinations, narrow.omitted = [each for each in self.combinations if each in chosen], []
        narrow.thinning = narrow.combinations, []
        return narrow

    def _combine(self) -> list[list[Combination]]:
        kept = combinations(self.cases, self.settings.factors)
        omitted = omitted_combinations(self.cases, self.settings.factors, kept)
        return [[self.code.adapted(each, self.cases) for each in some] for some in (kept, omitted)]


def _span_of(structure: Structure) -> float:
    if not (span := clear_span(structure.nodes, structure.panels, structure.supports.nodes)):
        raise DesignError("the shell has no width in plan to take for its span; give one", "checks.span")
    return span
