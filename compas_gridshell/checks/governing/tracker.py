"""The combinations that a search follows while it changes the sections or the supports."""

from collections.abc import Callable
from functools import partial

import numpy as np

from compas_gridshell.checks.assessment import Assessment
from compas_gridshell.checks.governing.critical_modes import CriticalModes
from compas_gridshell.checks.governing.omitted import buckling_omitted, governing_omitted, proved_in_full
from compas_gridshell.checks.limit_states import LIMITS, combination_ratio, ratio_table
from compas_gridshell.checks.limit_states.buckling import BUCKLING
from compas_gridshell.checks.limit_states.members import MEMBERS
from compas_gridshell.checks.modes import IMPERFECT_MODES
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.types import Floats, Indices, Progress, no_progress

# Chosen by trial, for the speed of safe sizing. No verdict depends on them, since a pass is always reviewed.
_NEAR = 0.85  # of a limit
_USED = 0.5  # a group that is used less than this needs no combination of its own
_RIVALS = 32  # the most used combinations, which are compared group by group
_MOST_FOR_MEMBERS, _MOST_FOR_A_LIMIT, _WEAKEST_KEPT = 8, 3, 4
_SHAPING = 6e-2  # the tolerance on modes that only shape imperfections
_MIRRORED = 1e-5  # of the largest force


class GoverningCombinations:
    """Tracks the combinations that come near a limit. A *review* of them all brings in any that were missed.

    Parameters
    ----------
    groups : (m,)
        The group of members that each is sized with.
    least_factor
        The buckling factor that the search holds, which may be above the one that the checks ask for.
    modes, tolerance
        How many modes are estimated for each tracked combination, and how closely.
    tick
        Called between steps, so that the caller can cancel.

    Attributes
    ----------
    for_buckling, for_ratios
        The combinations that are tracked for their buckling factor, and for any other limit.
    member_shares : (m,)
        Of its resistance, that the search lets each member use. It is below 1 where large displacements need the rest.
    stays_at_first_order
        Whether `analysed` leaves out second order, for speed. A review never does.
    """

    def __init__(
        self, groups: Indices, least_factor: float, *, modes: int, tolerance: float, tick: Callable[[], None]
    ) -> None:
        self.least_factor, self._groups, self._tick = least_factor, groups, tick
        self._mode_count, self._tolerance = modes, tolerance
        self.member_shares, self.stays_at_first_order = np.ones(len(groups)), False
        self.for_buckling: list[Combination] = []
        self.for_ratios: list[Combination] = []
        self._subspace: Floats | None = None
        self._critical = CriticalModes(groups)
        self._weakest: list[Combination] = []

    def responses(self, assessment: Assessment) -> list[CombinationResponse]:
        """The responses to the tracked combinations, in the checker's order."""
        tracked = {*self.for_ratios, *self.for_buckling}
        return [response for combination, response in assessment.responses.items() if combination in tracked]

    def ratio(self, assessment: Assessment) -> float:
        """The largest share of any limit that a tracked combination uses, as far as it has been analysed."""
        ratios = [combination_ratio(assessment, response) for response in self.responses(assessment)]
        ratios += [self._shares_used(each).max() for each in self.responses(assessment) if each.combination.ultimate]
        return max([*ratios, self.least_factor / assessment.buckling_factor])

    def stand(self, assessment: Assessment, factor: float) -> bool:
        """Whether no combination that is tracked for buckling does so below a factor. It needs no modes."""
        effects = assessment.effects
        forces = (np.dot([factor, 1.0], effects.buckling_forces(each)) for each in self.for_buckling)
        return all(
            effects.buckling_stiffness(it).is_stable(each) for it, each in zip(self.for_buckling, forces, strict=True)
        )

    def analysed(self, assessment: Assessment) -> Assessment:
        """The assessment with the tracked combinations' modes, and at second order if the search allows for that."""
        tracked = [it for it in assessment.responses if it in self.for_buckling]
        if self.stays_at_first_order:
            return self._with_modes(assessment, tracked)
        if not assessment.checker.needs_second_order(self.least_factor):
            return self._warmed(
                self._with_modes(assessment, tracked), [it for it in self.for_ratios if it in assessment.responses]
            )
        assessment, tracked = (
            self._with_modes(assessment, tracked),
            [it.combination for it in self.responses(assessment)],
        )
        # The others need their modes only as imperfections.
        shaped = assessment.with_modes(tracked, count=IMPERFECT_MODES, tolerance=_SHAPING, tick=self._tick)
        return shaped.with_second_order(tracked)

    def follow(self, assessment: Assessment) -> Assessment:
        """`analysed`, after choosing afresh the combinations that are likeliest to buckle these sections."""
        self.for_buckling = self._likeliest(assessment)
        assessment = self.analysed(assessment)
        self._critical.learn(assessment, self.least_factor, reviewed=False)
        return assessment

    def seed(self, assessment: Assessment) -> None:
        """Guess which combination buckles first, if none is tracked for that yet."""
        self.for_buckling = self.for_buckling or self._critical.likeliest(assessment, self.least_factor)

    def admit_failure(self, assessment: Assessment) -> bool:
        """Whether any combination fails, as far as it has been analysed. The worst is tracked from now on."""
        table = ratio_table(assessment)
        ratios = np.delete(table, LIMITS.index(BUCKLING), axis=0).max(axis=0)
        if ratios.max() > 1:
            self.for_ratios = list(dict.fromkeys([*self.for_ratios, assessment.checker.combinations[ratios.argmax()]]))
            return True
        fallen = assessment.buckling_below(self.least_factor)
        self.for_buckling = [*[each for each in fallen if each not in self.for_buckling][:1], *self.for_buckling]
        return bool(fallen)

    def admit_omitted(self, assessment: Assessment) -> list[Combination]:
        """The omitted combinations that may govern a limit. Those that buckle too soon are tracked from now on."""
        checker = assessment.checker
        # Any that would need second order have to be analysed too, unless others need it already.
        is_slender = checker.needs_second_order(assessment.buckling_factor)
        fallen = buckling_omitted(
            assessment, self.least_factor if is_slender else checker.at_first_order(self.least_factor)
        )
        self.for_buckling += fallen[:1]
        return governing_omitted(assessment) + fallen

    def review(self, assessment: Assessment, progress: Progress = no_progress) -> Assessment:
        """The assessment with enough of every combination known to be sure of `ratio`; it tracks those that govern."""
        if assessment.checker.needs_second_order(self.least_factor):
            assessment = proved_in_full(assessment, progress)
            self._note_weakest(assessment)
            return self._tracking(assessment, keeps=False)
        return self._tracking(self._warmed(self._with_low_modes(assessment), assessment.checker.combinations))

    def survey(self, assessment: Assessment) -> Assessment:
        """`review`, with no combination taken to a higher order than it has."""
        return self._tracking(self._with_low_modes(self._with_modes(assessment, self.for_buckling)))

    def _tracking(self, assessment: Assessment, *, keeps: bool = True) -> Assessment:
        """Track the combinations that govern; and, if it ``keeps``, those that did and are still near a limit."""
        combinations, table = assessment.checker.combinations, ratio_table(assessment)
        places = self._governing_members(assessment)
        for limit, ratios in zip(LIMITS, table, strict=True):
            if limit not in (MEMBERS, BUCKLING) and ratios.any():
                places += _highest(ratios, _NEAR * (1.0 if limit.is_ultimate else ratios.max()), _MOST_FOR_A_LIMIT)
        places += _highest(np.array([each.instability for each in assessment.responses.values()]), 1.0, 1)
        near = {each for each, ratio in zip(combinations, table.max(axis=0), strict=True) if ratio > _NEAR}
        kept = [each for each in self.for_ratios if keeps and each in near]
        self.for_ratios = self._distinct(assessment, [*kept, *(combinations[place] for place in places)])
        return assessment

    def _note_weakest(self, assessment: Assessment) -> None:
        """Learn the low modes of an assessment in which none was missed, and track their combinations."""
        # Slack cables make the critical modes a guess, so the very weakest are tracked whatever those say.
        self._weakest = self._distinct(assessment, [assessment.weakest.combination, *self._weakest])[:_WEAKEST_KEPT]
        self._critical.learn(assessment, self.least_factor, reviewed=True)
        self.for_buckling = self._likeliest(assessment)

    def _distinct(self, assessment: Assessment, combinations: list[Combination]) -> list[Combination]:
        """Those that the assessment has, without any that mirrors an earlier one and so loads every group alike."""
        if not (combinations := [each for each in dict.fromkeys(combinations) if each in assessment.responses]):
            return []
        forces = np.sum(assessment.effects.superposed_forces(combinations), axis=0)[:, : len(self._groups)]
        forces /= np.abs(forces).max() or 1.0
        marks = np.array([[np.bincount(self._groups, each**power) for power in (1, 2)] for each in forces])
        marks /= np.bincount(self._groups).clip(1)
        kept: list[int] = []
        for row, each in enumerate(combinations):
            alike = [it for it in kept if combinations[it].ultimate == each.ultimate]
            if not (np.abs(marks[alike] - marks[row]).max(axis=(1, 2)) < _MIRRORED).any():
                kept.append(row)
        return [combinations[row] for row in kept]

    def _governing_members(self, assessment: Assessment) -> list[int]:
        """The places of the ultimate combinations that govern the most used groups of members."""
        ultimate = assessment.ultimate
        used, governed = np.array([response.largest for response in ultimate]), np.zeros(len(ultimate))
        rivals = np.array(_highest(used, min(_USED, used.max()), _RIVALS))
        by_group = np.zeros((self._groups.max() + 1, len(rivals)))
        np.maximum.at(by_group, self._groups, np.transpose([self._shares_used(ultimate[each]) for each in rivals]))
        np.maximum.at(governed, rivals[by_group.argmax(axis=1)], by_group.max(axis=1))
        return _highest(governed, min(_USED, governed.max()), _MOST_FOR_MEMBERS)

    def _shares_used(self, response: CombinationResponse) -> Floats:
        return response.values.max(axis=0) / self.member_shares

    def _warmed(self, assessment: Assessment, combinations: list[Combination]) -> Assessment:
        """At second order wherever prestress or temperature asks for that, though the buckling factor is high."""
        needs = assessment.checker.needs_second_order
        stiff = [
            it
            for it in combinations
            if assessment.effects.is_preloaded(it) and not needs(assessment.responses[it].buckling_factor)
        ]
        return assessment.with_second_order(stiff) if stiff else assessment

    def _likeliest(self, assessment: Assessment) -> list[Combination]:
        return self._distinct(assessment, [*self._weakest, *self._critical.likeliest(assessment, self.least_factor)])

    def _with_low_modes(self, assessment: Assessment) -> Assessment:
        """With the modes of the combinations that buckle first, which are tracked from now on. A pass is proved."""
        known, least = assessment.buckling_factor, self.least_factor
        fallen = assessment.buckling_below(known / _NEAR**0.5 if known < least / _NEAR else least)
        estimate = partial(assessment.with_modes, tolerance=self._tolerance, start=self._subspace, tick=self._tick)
        self._note_weakest(estimate(self._distinct(assessment, fallen), count=1))
        assessment = self._with_modes(assessment, self.for_buckling)
        # Estimates err on the high side.
        if least <= assessment.buckling_factor and (missed := assessment.buckling_below(least, fallen)):
            assessment = assessment.with_exact_modes(missed[0], count=self._mode_count, above=least)
            self._note_weakest(assessment)
        return self._with_modes(assessment, self.for_buckling)

    def _with_modes(self, assessment: Assessment, combinations: list[Combination]) -> Assessment:
        combinations = [each for each in combinations if each in assessment.responses]
        if any(each.ultimate and assessment.responses[each].buckling is None for each in combinations):
            assessment = assessment.with_modes(
                combinations, count=self._mode_count, tolerance=self._tolerance, start=self._subspace, tick=self._tick
            )
        if assessment.subspace is not None:
            self._subspace = assessment.subspace
        return assessment


def _highest(values: Floats, least: float, most: int) -> list[int]:
    """The places of the ``most`` highest values that are ``least`` or more."""
    order = np.argsort(-values, kind="stable")[:most]
    return order[values[order] >= least].tolist()
