"""Analyses the sections that a search proposes, and keeps the best that may be built."""

from dataclasses import dataclass, fields, replace

import numpy as np

from compas_gridshell.analysis.symmetry import symmetries
from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.checker import Checker
from compas_gridshell.checks.governing.omitted import governing_omitted
from compas_gridshell.checks.governing.tracker import GoverningCombinations
from compas_gridshell.checks.limit_states import combination_ratio
from compas_gridshell.checks.mirrors import images, mirrors
from compas_gridshell.model.sections import CrossSections
from compas_gridshell.sizing.problem import SizingProblem, Trial, Variables
from compas_gridshell.sizing.safe.constraints import Constraints
from compas_gridshell.sizing.safe.estimate import EstimatingProgress
from compas_gridshell.sizing.safe.gradients import Linearizer, Reach
from compas_gridshell.sizing.safe.sizes import Groups
from compas_gridshell.types import Floats

_LEAST_MASS_WEIGHT = 1e-3  # so that a member with no bearing on the forces is still made light
_NEARLY = 1.05  # of the limits: free sizes come to them from outside
_MODES, _MODE_TOLERANCE = 6, 4e-2  # of each tracked combination


@dataclass(eq=False)
class Iterate:
    """Analysed sections, with their objective and the largest share of any limit that they use.

    Until it is ``reviewed``, that ``ratio`` covers only the tracked combinations.
    """

    trial: Trial
    assessment: Assessment
    objective: float
    ratio: float
    surveyed: bool = False
    reviewed: bool = False

    @property
    def sections(self) -> CrossSections:
        return self.trial.structure.sections

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better: to pass comes first."""
        return max(self.ratio, 1.0), self.objective


@dataclass(frozen=True)
class Linearization:
    """The problem near an iterate, whose groups have these (p, v) sizes, scaled to an objective of 1 there.

    The mass is ``masses · exp(change of log A)``. The deviation is ``‖residuals + jacobian · change‖²``, where the
    (r, q, v) ``jacobian`` is along the q directions that were asked for.
    """

    sections: CrossSections
    sizes: Floats
    masses: Floats
    residuals: Floats
    jacobian: Floats
    constraints: Constraints


class SizingSearch:
    """The objective is a weighted sum of the mass and the squared deviations, each over that of a reference.

    Attributes
    ----------
    best
        Of the iterates that were offered; it has been reviewed.
    """

    def __init__(self, problem: SizingProblem, checker: Checker, groups: Groups, progress: EstimatingProgress) -> None:
        self.problem, self.checker, self.groups, self.progress = problem, checker, groups, progress
        least = checker.settings.min_buckling_factor
        self.tracker = GoverningCombinations(
            groups.index, least, modes=_MODES, tolerance=_MODE_TOLERANCE, tick=self.tick
        )
        self.reach = Reach()
        self.best: Iterate | None = None
        self.history: list[tuple[int, float]] = []
        self._variables = Variables(groups.index, problem.initial_radii, problem.settings.bounds)
        self._weights = 1.0, 0.0
        self._latest: tuple[Trial, Assessment] | None = None
        self._message = "Safe sizing: looking for the lightest single section"

    @property
    def exhausted(self) -> bool:
        """Whether ``sizing.max_analyses`` is used up."""
        return self.problem.analyses >= (self.problem.settings.max_analyses or np.inf)

    @property
    def is_slender(self) -> bool:
        """Whether it aims at a buckling factor that needs second order, which makes a review slow."""
        return self.checker.needs_second_order(self.tracker.least_factor)

    def tick(self) -> None:
        """Report progress, which lets the caller cancel."""
        self.progress(self._message, None)

    def drop_images(self, sections: CrossSections) -> None:
        """Go on with one of each set of combinations that mirror each other, on these sections and so on all."""
        checker, assessment = self.checker, self._analyse(sections)[1]
        found = images(
            [*checker.combinations, *checker.omitted], mirrors(assessment.effects, symmetries(checker.model))
        )
        self.checker, self._latest = checker.without({image for image, *_ in found}), None

    def reopen(self, least_factor: float, checked: Assessment) -> None:
        """Go on for this buckling factor, and with the combinations that governed a full check of the best so far."""
        self.tracker.least_factor, self.best, self._latest = least_factor, None, None
        self.tracker.review(checked)
        self._admit_tracked()

    def passes(self, sections: CrossSections, *, tracked_only: bool) -> bool:
        """Whether the sections pass at first order. It looks for no mode, and what fails is tracked from now on."""
        self.tick()
        tracker, assessment = self.tracker, self._analyse(sections)[1]
        if assessment.effects.scope_ratio:
            return False
        tracker.seed(assessment)
        if not tracker.stand(assessment, tracker.least_factor):
            return False
        if any(combination_ratio(assessment, assessment.responses[each]) > 1 for each in tracker.for_ratios):
            return False
        return tracked_only or not tracker.admit_failure(assessment)

    def start(self, sections: CrossSections) -> Iterate:
        """Analyse and offer the sections that the objective refers to."""
        self.refer_to(iterate := self.evaluate(sections, "starting"))
        self.offer(iterate)
        return iterate

    def refer_to(self, iterate: Iterate) -> None:
        """Measure the objective against this iterate from now on."""
        trial, weight = iterate.trial, max(self.problem.settings.mass_weight, _LEAST_MASS_WEIGHT)
        matters = trial.objective > 1e-16 * float(np.sum(trial.response.axial_forces**2))
        self._weights = weight / _masses(trial).sum(), (1 - weight) / trial.objective if matters else 0.0
        iterate.objective = self._objective(trial)

    def first_order_ratio(self, sections: CrossSections) -> tuple[float, float]:
        """The largest share of any limit that the sections use at first order, and their mass.

        The first call finds which combinations govern, and later ones analyse only those.
        """
        self.tick()
        trial, assessment = self._analyse(sections)
        self.tracker.seed(assessment)
        self._latest = trial, (self.tracker.follow if self.tracker.for_ratios else self.tracker.survey)(assessment)
        return self.tracker.ratio(self._latest[1]), trial.structure.mass

    def estimate(self, iterate: Iterate) -> None:
        """Tell the caller that the answer will be much like this."""
        self.progress.expect(iterate.trial.structure.mass, passes=iterate.ratio <= _NEARLY)

    def evaluate(self, sections: CrossSections, stage: str) -> Iterate:
        """Analyse the members' sections under the tracked combinations."""
        trial, assessment = self._analyse(sections)
        self._message = f"Safe sizing, {stage}: {trial.structure.mass:,.0f} kg at analysis {self.problem.analyses}"
        self.tick()
        assessment = self.tracker.follow(assessment)
        self._latest = trial, assessment
        return Iterate(trial, assessment, self._objective(trial), self.tracker.ratio(assessment))

    def survey(self, iterate: Iterate) -> None:
        """A quick `review`, which takes to second order only the combinations that govern at first."""
        if not (iterate.surveyed or iterate.reviewed):
            iterate.assessment = self.tracker.analysed(self.tracker.survey(iterate.assessment))
            iterate.surveyed, iterate.ratio = True, self.tracker.ratio(iterate.assessment)

    def admit_omitted(self, iterate: Iterate) -> None:
        """`survey` the iterate under the omitted combinations that may govern it too, and go on with those."""
        if self.checker.omitted and (added := governing_omitted(iterate.assessment)):
            iterate.assessment = iterate.assessment.including(added)
            self.checker, self._latest = iterate.assessment.checker, None
        iterate.surveyed = False
        self.survey(iterate)

    def review(self, iterate: Iterate) -> None:
        """Make the iterate's ratio that of every combination, and track those that govern it."""
        if not iterate.reviewed:
            iterate.assessment = self.tracker.review(iterate.assessment, self.progress)
            self._admit_tracked()
            iterate.reviewed, iterate.ratio = True, self.tracker.ratio(iterate.assessment)
            if self._latest and self._latest[0] is iterate.trial:
                self._latest = iterate.trial, iterate.assessment

    def offer(self, iterate: Iterate) -> None:
        """Keep sections that can be built, if a review confirms that they are the best so far."""
        if self.best is None or iterate.rank < self.best.rank:
            self.review(iterate)
        if self.best is None or iterate.rank < self.best.rank:
            self.best = iterate
            self.history.append((self.problem.analyses, iterate.trial.objective))

    def linearize(self, iterate: Iterate, directions: Floats) -> Linearization:
        """``directions`` are (q, 4) or (q, m, 4) changes of log A, J, Iy and Iz, for the deviation's Jacobian."""
        on_mass, on_deviation = (weight / iterate.objective for weight in self._weights)
        sizes, trial = self.groups.mean_sizes(iterate.sections), iterate.trial
        residuals, jacobian = np.empty(0), np.empty((0, len(directions), len(self.groups)))
        if on_deviation:
            parts = [self.problem.jacobian(trial, self._variables, powers) for powers in directions]
            residuals, jacobian = (np.sqrt(on_deviation) * part for part in (trial.residuals, np.stack(parts, 1)))
        linearizer = Linearizer(iterate.assessment, self.groups, sizes, self.reach)
        constraints = linearizer.constraints(self.tracker.responses(iterate.assessment), self.tracker.least_factor)
        reserve = -np.log(self.tracker.member_shares[constraints.members]) * (constraints.members >= 0)
        constraints = replace(constraints, constants=constraints.constants + reserve)
        return Linearization(
            iterate.sections,
            sizes,
            on_mass * self.groups.total(_masses(trial)),
            residuals,
            jacobian,
            constraints,
        )

    def deviation_term(self, iterate: Iterate) -> float:
        """The part of its objective that comes from the forces."""
        return float(self._weights[1] * iterate.trial.objective)

    def _admit_tracked(self) -> None:
        self.checker = self.checker.including([*self.tracker.for_ratios, *self.tracker.for_buckling])

    def _objective(self, trial: Trial) -> float:
        return float(self._weights[0] * _masses(trial).sum() + self._weights[1] * trial.objective)

    def _analyse(self, sections: CrossSections) -> tuple[Trial, Assessment]:
        """The first stages hand the same sections on to each other, so the latest analysis is kept."""
        if self._latest is None or not _are_same(self._latest[0].structure.sections, sections):
            self._latest = None
            trial = self.problem.analyse_sections(sections)
            self._latest = (
                trial,
                Assessment.at_first_order(self.checker, trial.structure, self.problem.stiffness_of(trial)),
            )
        return self._latest


def _masses(trial: Trial) -> Floats:
    """(m,) each member's mass, with an even share of the nodes at its ends."""
    structure = trial.structure
    shares = structure.node_masses / np.maximum(
        np.bincount(structure.members.ravel(), minlength=len(structure.nodes)), 1
    )
    return structure.masses + shares[structure.members].sum(axis=1)


def _are_same(first: CrossSections, second: CrossSections) -> bool:
    return all(np.array_equal(getattr(first, entry.name), getattr(second, entry.name)) for entry in fields(first))
