"""Safe sizing in which each group of members takes any section.

It finds the lightest single section that passes, optimises from there with sections of any size, and then chooses
real ones. Only sections that were analysed can be the answer, so it is never worse than that single section.
"""

import numpy as np

from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.checker import Checker
from compas_gridshell.checks.limit_states import worst_ratio
from compas_gridshell.errors import DesignError
from compas_gridshell.sizing.problem import SizingProblem
from compas_gridshell.sizing.safe.catalogue import Catalogue
from compas_gridshell.sizing.safe.continuous import close_in, relax
from compas_gridshell.sizing.safe.cut_table import Choice
from compas_gridshell.sizing.safe.discrete import polished_choice, rounded_choice
from compas_gridshell.sizing.safe.estimate import EstimatingProgress
from compas_gridshell.sizing.safe.grouping import group_index, largest_radii
from compas_gridshell.sizing.safe.palette import within_cap
from compas_gridshell.sizing.safe.search import Iterate, SizingSearch
from compas_gridshell.sizing.safe.series import CatalogueSeries, FamilySeries, SectionSeries
from compas_gridshell.sizing.safe.single import lightest_section, lightest_size
from compas_gridshell.sizing.safe.sizes import Groups

_SMALL_RISE = 1.1  # of the buckling factor: the real sections are then a good enough start


class FreeSizer:
    """Starts at the lightest single section, and keeps its place on the series from one search to the next."""

    def __init__(self, problem: SizingProblem, checker: Checker, progress: EstimatingProgress) -> None:
        self.settings = settings = problem.settings
        groups = Groups.of(group_index(problem), settings.catalogue or settings.family.start)
        self.search = search = SizingSearch(problem, checker, groups, progress)
        self.catalogue: Catalogue | None = None
        self.series: SectionSeries
        self.choices: list[Choice] = []
        # The single section is found at first order, which is quick, and it is there to fall back on.
        least, search.tracker.least_factor = (
            search.tracker.least_factor,
            checker.at_first_order(search.tracker.least_factor),
        )
        largest = largest_radii(problem, groups)
        if settings.catalogue:
            offered = Catalogue(settings.catalogue, checker.code, groups, largest=largest)
            self.catalogue, section = lightest_section(search, offered)
            self.series = CatalogueSeries(self.catalogue, like=section)
            self.log_sizes = np.clip(self.catalogue.stiffness[section] / 4, self.series.low, self.series.high)
            self.single = search.start(self.catalogue.by_member(np.full(len(groups), section)))
        elif settings.max_sizes:
            raise DesignError("needs sections to choose from; set ‹checks.catalogue›, or drop this", "checks.max_sizes")
        else:
            self.series = series = FamilySeries(settings.family, checker.code, groups, largest)
            self.log_sizes = lightest_size(search, series)
            self.single = search.start(series.at(self.log_sizes))
        search.tracker.least_factor = least

    def optimize(self) -> bool:
        """Search with free sizes and then real ones. True if that settled and passed, or if nothing passes at all."""
        search = self.search
        self.log_sizes, iterate, settled = relax(search, self.series, self.log_sizes)
        search.estimate(iterate)
        if self.catalogue:
            landed = self._keep(rounded_choice(search, self.catalogue, self.series, self.log_sizes, iterate))
        else:
            landed = close_in(search, self.series, self.log_sizes, iterate)
        return settled and (landed or search.best is None or search.best.ratio > 1)

    def aim_for(self, factor: float, checked: Assessment) -> bool:
        """`optimize` again, for this buckling factor and for every combination that the best so far was checked in."""
        search, choices = self.search, self.choices
        known, self.choices = len(search.checker.combinations), []
        search.reopen(factor, checked)
        if len(search.checker.combinations) > known:
            self.single = search.evaluate(self.single.sections, "starting again")
            search.review(self.single)
        self.single.ratio = max(self.single.ratio, factor / self.single.assessment.buckling_factor)
        search.offer(self.single)
        rise = max(factor / checked.buckling_factor, worst_ratio(checked))
        if self.catalogue and rise < _SMALL_RISE:
            nearest = min(choices, key=lambda choice: choice.iterate.rank)
            return self._keep(polished_choice(search, self.catalogue, nearest.chosen))
        self.log_sizes = np.minimum(self.log_sizes + np.log(rise) / 4, self.series.high)
        return self.optimize()

    def finish(self) -> Iterate:
        """The best sections within the cap on sizes."""
        best = self.search.best
        assert best is not None
        # Among rectangles, a few sizes that move as one often find proportions that single moves do not. A palette
        # takes no account of an edge beam's own bound.
        if self.catalogue and (self.settings.max_sizes or self.catalogue.at_extremes) and not self.settings.edge_bound:
            free = min(self.choices, key=lambda choice: choice.iterate.rank)
            best = within_cap(self.search, self.catalogue, self.single, best, free, self.settings.max_sizes)
        return best

    def _keep(self, choice: Choice) -> bool:
        self.choices.append(choice)
        self.search.offer(choice.iterate)
        return choice.iterate.ratio <= 1
