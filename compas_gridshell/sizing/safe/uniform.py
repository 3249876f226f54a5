"""Safe sizing with ``section.uniform``: one outer size for the grid, and walls that suit each beam line."""

import numpy as np

from compas_gridshell.checks.assessment import FEW_COMBINATIONS, Assessment
from compas_gridshell.checks.checker import Checker
from compas_gridshell.model.sections import CrossSections
from compas_gridshell.sizing.problem import SizingProblem
from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.cut_table import Choice, Cuts
from compas_gridshell.sizing.safe.cuts import analysed, cut_down, reviewed_best
from compas_gridshell.sizing.safe.estimate import EstimatingProgress
from compas_gridshell.sizing.safe.gradients import Reach
from compas_gridshell.sizing.safe.grouping import group_index, largest_radii
from compas_gridshell.sizing.safe.outer_sizes import OuterSizes
from compas_gridshell.sizing.safe.search import Iterate, SizingSearch
from compas_gridshell.sizing.safe.sizes import Groups
from compas_gridshell.types import Indices

_SCALINGS, _FAR = 4, 5.0
_RESTARTS = 2
_CLOSE = np.log(1.3)  # to the limits: the cuts made there are good enough
_SPAN_OVER_DEPTH = 150.0  # a first guess, from built gridshells
# Of its resistance, that a member may use: the load has to rise by a tenth, and its effects rise a little faster.
_BEFORE_COLLAPSE = 0.885
_REACH = Reach(near=0.35, rows=0, tolerance=3e-2)  # a change of outer size is a long step, and there are several


class UniformSizer:
    """Keeps its cuts from one search to the next."""

    def __init__(self, problem: SizingProblem, checker: Checker, progress: EstimatingProgress) -> None:
        settings = problem.settings
        assert settings.catalogue
        groups = Groups.of(group_index(problem), settings.catalogue)
        self.search = SizingSearch(problem, checker, groups, progress)
        self.catalogue = Catalogue(settings.catalogue, checker.code, groups, 0.7, largest_radii(problem, groups))
        is_edge = groups.total(problem.structure.edge_beam) > 0
        self._propose = OuterSizes(self.catalogue, settings.uniform, is_edge, settings.max_sizes)
        # First order is quick, and nearly always finds the right outer sizes.
        self.search.reach, self.search.tracker.stays_at_first_order = _REACH, True
        self._cuts = Cuts(self.catalogue)
        self._choice = self._start()

    def draft(self) -> Iterate:
        """The best under the tracked combinations; at first order, unless `optimize` has gone beyond it."""
        self._choice = cut_down(self.search, self._cuts, self._choice, self._propose)
        self.search.estimate(self._choice.iterate)
        return self._choice.iterate

    def optimize(self) -> bool:
        """Search until the choice has passed a review of every combination, or nothing passes. It always settles."""
        search = self.search
        if search.tracker.stays_at_first_order:
            iterate, search.tracker.stays_at_first_order = self.draft(), False
            if search.checker.settings.collapse and search.checker.needs_second_order(
                iterate.assessment.buckling_factor
            ):
                search.tracker.member_shares[:] = _BEFORE_COLLAPSE
            search.admit_omitted(iterate)
            self._choice = self._choice._replace(model=search.linearize(iterate, search.groups.powers))
        self._cuts.centre_on(self._choice.chosen)
        self._choice = reviewed_best(search, self._cuts, self._choice, self._propose, _RESTARTS)
        search.offer(self._choice.iterate)
        return True

    def aim_for(self, factor: float, checked: Assessment) -> bool:
        """`optimize` again, for this buckling factor and for every combination that the best so far was checked in."""
        self.search.reopen(factor, checked)
        self._choice = analysed(self.search, self.catalogue, self._choice.chosen)
        return self.optimize()

    def finish(self) -> Iterate:
        """The best sections."""
        assert self.search.best
        return self.search.best

    def _start(self) -> Choice:
        """Near the limits: as in an earlier draft, or else one section throughout."""
        search, catalogue, earlier = self.search, self.catalogue, self.search.problem.settings.earlier
        chosen = None
        if len(search.checker.combinations) > FEW_COMBINATIONS:
            search.drop_images(catalogue.by_member(np.zeros(len(search.groups), np.intp)))
        if earlier is not None and len(earlier) == len(search.groups.index):
            chosen = catalogue.distances(search.groups.mean_sizes(earlier)).argmin(axis=1)
        # The objective is measured against the start, which must then be the same whatever came before.
        if chosen is not None and self._propose.allows(chosen) and search.problem.settings.mass_weight == 1:
            self._estimated_ratio(chosen, can_grow=True)
        else:
            chosen = self._scaled(earlier)
        search.refer_to(iterate := search.evaluate(catalogue.by_member(chosen), "starting"))
        return Choice(chosen, iterate, search.linearize(iterate, search.groups.powers))

    def _scaled(self, earlier: CrossSections | None) -> Indices:
        """(v,) one section throughout. Every limit is taken to go with the second moment of area."""
        catalogue, groups = self.catalogue, self.search.groups
        steps = catalogue.efficient(np.flatnonzero(catalogue.fits.all(axis=0)))
        depth = self.search.checker.span / _SPAN_OVER_DEPTH
        if earlier is not None and self.search.problem.settings.mass_weight == 1:
            depth = float(np.median(earlier.depth))
        step = np.abs(catalogue.sections.depth[steps] - depth).argmin()
        for _ in range(_SCALINGS):
            chosen = np.full(len(groups), steps[step])
            ratio = self._estimated_ratio(chosen, can_grow=bool(step < len(steps) - 1))
            step = np.searchsorted(catalogue.stiffness[steps[:-1]], catalogue.stiffness[steps[step]] + np.log(ratio))
            if steps[step] == chosen[0] or abs(np.log(ratio)) < _CLOSE:
                break
        return chosen

    def _estimated_ratio(self, chosen: Indices, *, can_grow: bool) -> float:
        """The share of its limits that a choice uses at first order. If that is near 1, it gives an estimate."""
        ratio, mass = self.search.first_order_ratio(self.catalogue.by_member(chosen))
        if 1 / _FAR < ratio < _FAR:  # a section's area goes about as the root of its second moment
            self.search.progress.expect(mass * np.sqrt(ratio), passes=can_grow or ratio <= 1)
        return float(np.clip(ratio, 1 / _FAR**2, _FAR**4))
