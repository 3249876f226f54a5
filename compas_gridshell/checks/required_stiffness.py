"""The stiffness of the walls, and of the joints, that a pass on rigid ones depends on.

The same sections are tried on softer and softer springs. A trial analyses only the governing combinations; where those
reach their limit, all are checked, and any that fail are tracked too.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from compas_gridshell.analysis import Frame
from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.checker import Checker
from compas_gridshell.checks.collapse import find_collapse
from compas_gridshell.checks.governing.omitted import buckling_omitted, governing_omitted
from compas_gridshell.checks.governing.tracker import GoverningCombinations
from compas_gridshell.checks.judgement import Judgement
from compas_gridshell.checks.limit_states import LIMITS, ratio_table
from compas_gridshell.checks.limit_states.buckling import BUCKLING
from compas_gridshell.checks.limit_states.collapse import COLLAPSE
from compas_gridshell.checks.settings import CheckSettings
from compas_gridshell.checks.verdict import LimitState
from compas_gridshell.errors import SingularStiffnessError
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.model.structure import Structure
from compas_gridshell.types import Floats, Progress, no_progress

_SOFTEST_WALL, _STIFFEST = 0.01, 1e8  # N/mm for each mm of a wall; the second also as the κ of a joint
_USUAL_KAPPA, _PINNED_KAPPA = 10.0, 0.5  # below the second, EN 1993-1-8 5.2.2.5 takes a joint for a pin
_PRECISION, _MARGIN = 1.04, 1.002
_NEAR_COLLAPSE = 2.5  # a collapse factor on rigid walls, below which softer ones may bring the shell down first
# The rest were chosen by trial, and set only how soon the search ends.
_FIRST_GIVE = 0.01  # of the deflection limit: how far the first wall that is tried moves
_BOLD_STEP, _BRISK_STEP, _CAREFUL_STEP = 100.0, 12.0, 4.0  # factors on the stiffness
_MODES, _TOLERANCE = 3, 5e-3  # of each tracked combination
_ROOM = 1.25  # times the least buckling factor: while the trials stand this much, no dip between them reaches it
_RIVAL = 1.1  # times the least buckling factor: forces that vary along the members may take off as much
_NEAR_LIMIT = 0.75
_LIGHTLY_USED = 0.15  # of a limit: such a roof is likely to pass without walls, so that is tried first
# Within this many times the factor that matters, the steps are careful: it can dip and rise again as walls soften.
_CLOSE_TO_BUCKLING = 3.0

Softening = Callable[[Structure, float], Structure]
"""Gives whatever is rigid in a structure this stiffness."""


def required_wall_stiffness(
    rigid: Judgement, settings: CheckSettings, progress: Progress = no_progress
) -> float | None:
    """The least stiffness of the walls that a passing structure takes as rigid, in N/mm per mm of edge.

    The limits are those of ``settings``. None if no support is rigid in plan; see `_least_stiffness`.
    """
    assessment, structure = rigid.assessment, rigid.assessment.checker.structure
    on_wall = np.isinf(structure.supports.stiffness[:, :2]).all(axis=1)
    if not on_wall.any():
        return None
    lengths = structure.wall_lengths[on_wall, None]

    def on_walls(sized: Structure, stiffness: float) -> Structure:
        springs = sized.supports.stiffness.copy()
        springs[on_wall, :2] = stiffness * lengths
        return replace(sized, supports=replace(sized.supports, stiffness=springs))

    softest = max(assessment.service, key=lambda response: response.largest).combination
    thrust = np.abs(assessment.effects.axial_forces(softest)[: len(structure.members)]).max() / lengths.mean()
    guess = float(np.clip(thrust / (_FIRST_GIVE * assessment.checker.deflection_limit), 1.0, 1e4))

    def report(stiffness: float) -> None:
        progress(f"Finding how stiff the walls must be: trying {stiffness:,.3g} kN/mm per m", None)

    return _least_stiffness(
        rigid,
        settings,
        on_walls,
        (_SOFTEST_WALL, guess),
        report,
    )


def required_joint_stiffness(
    rigid: Judgement, settings: CheckSettings, progress: Progress = no_progress
) -> float | None:
    """The least κ = kL/EI of the joints that a passing structure takes as rigid. None if it takes none so."""
    is_rigid = np.isinf(rigid.assessment.structure.joints.stiffness)
    if not is_rigid.any():
        return None

    def with_kappa(sized: Structure, kappa: float) -> Structure:
        joints = sized.joints
        return replace(sized, joints=replace(joints, stiffness=np.where(is_rigid, kappa, joints.stiffness)))

    def report(kappa: float) -> None:
        progress(f"Finding how stiff the joints must be: trying a kappa of {kappa:,.3g}", None)

    return _least_stiffness(rigid, settings, with_kappa, (_PINNED_KAPPA, _USUAL_KAPPA), report)


def _least_stiffness(
    rigid: Judgement,
    settings: CheckSettings,
    softened: Softening,
    starts: tuple[float, float],
    report: Callable[[float], None],
) -> float | None:
    """At most 5 % too high, or half too high where collapse decides. None if the pass has no margin to give.

    ``starts`` are the least stiffness that is tried, and a guess.
    """
    search = _StiffnessSearch(rigid.assessment, settings, softened, starts[0], report)
    stiffness = search.threshold(starts[0] if search.is_lightly_used else starts[1])
    while stiffness is not None and not search.passes(stiffness):
        stiffness = search.threshold(stiffness)
    is_slender = bool(settings.collapse) and search.checker.needs_second_order(settings.min_buckling_factor)
    if is_slender or (rigid.collapse and rigid.collapse.factor < _NEAR_COLLAPSE):
        while stiffness is not None and search.collapses(stiffness):
            stiffness = 1.5 * stiffness if stiffness < _STIFFEST else None
    return None if stiffness is None else _rounded_up(stiffness)


class _StiffnessSearch:
    """Tries the sections of a proved assessment on springs of any stiffness."""

    def __init__(
        self,
        rigid: Assessment,
        settings: CheckSettings,
        softened: Softening,
        softest: float,
        report: Callable[[float], None],
    ) -> None:
        structure = rigid.checker.structure.with_sections(rigid.structure.sections)
        self._rigid, self._report, self._softened = rigid, report, partial(softened, structure)
        soft, self._softest = self._softened(1.0), softest
        self._frame = Frame.from_structure(soft)
        self.checker = Checker(soft, self._frame, settings, like=rigid.checker)
        self._latest: tuple[float, Assessment] | None = None
        self._margin = 1.0
        self._subspace: Floats | None = None

        least = settings.min_buckling_factor
        if rigid.judged_buckling_factor < rigid.buckling_factor:
            least *= rigid.buckling_factor / rigid.judged_buckling_factor
        self._tracker = tracker = GoverningCombinations(
            structure.groups, least, modes=_MODES, tolerance=_TOLERANCE, tick=self._tick
        )
        tracker.for_ratios = _governing(rigid)
        if rigid.buckling_factor < _CLOSE_TO_BUCKLING * self.checker.at_first_order(least):
            tracker.for_buckling = [rigid.weakest.combination]
        self.is_lightly_used = not tracker.for_buckling and self._ratio(rigid) < _LIGHTLY_USED
        self._has_room = not self.checker.needs_second_order(least) and rigid.buckling_factor > _ROOM * least

    def threshold(self, start: float) -> float | None:
        """The stiffness down to which the tracked combinations pass, searched for from ``start``.

        The share of their margin that a spring uses up is close to a power of its stiffness, which guides each step.
        """
        base, fails, passes, stiffness = self._ratio(self._rigid), 0.0, math.inf, start
        if self.checker.needs_second_order(least := self._tracker.least_factor) and self._tracker.for_buckling:
            base = max(base, least / self._rigid.buckling_factor)
        known: list[tuple[float, float]] = []
        while True:
            self._report(stiffness)
            ratio = self._trial(stiffness)
            fails, passes = (fails, stiffness) if ratio <= 1 else (stiffness, passes)
            if passes <= max(_PRECISION * fails, self._softest) or fails >= _STIFFEST:
                return passes if passes < math.inf else None
            step = (_BRISK_STEP if self._has_room else _CAREFUL_STEP) if self._tracker.for_buckling else _BOLD_STEP
            softer = passes / step if passes / step > 2 * self._softest else self._softest
            low, high, last = fails or softer, min(passes, fails * step or math.inf), stiffness
            stiffness = math.sqrt(low * high) if fails and passes < math.inf else high if fails else low
            if base < min(ratio, 1) and ratio < math.inf and len(known) < 12:
                known.append((math.log(last), math.log((ratio - base) / (1 - base))))
                aim = _root(known) * _PRECISION ** (0.45 if ratio > 1 else -0.45)
                # Far from the limit the share levels off, and an aim falls short.
                stiffness = aim if low < aim < high and (fails or ratio > _NEAR_LIMIT) else stiffness

    def passes(self, stiffness: float) -> bool:
        """Whether every combination passes at this stiffness. If not, the next search is stricter or tracks more."""
        tracker = self._tracker
        is_slender = self.checker.needs_second_order(tracker.least_factor) and tracker.for_buckling
        if is_slender and self._rivals_fail(stiffness):
            return False
        count = len(tracker.for_ratios) + len(tracker.for_buckling)
        while True:
            assessment = self._assess(stiffness)
            floor = self.checker.at_first_order(tracker.least_factor)
            if tracker.least_factor < floor and (tracker.for_buckling or assessment.buckling_below(floor)):
                assessment = self._proved(stiffness)
                tracker.for_buckling = tracker.for_buckling or [assessment.weakest.combination]
            if tracker.admit_failure(assessment):
                if count == len(tracker.for_ratios) + len(tracker.for_buckling):
                    # A trial's rough modes passed where the proved ones do not.
                    tracker.least_factor, self._margin = _MARGIN * tracker.least_factor, _MARGIN * self._margin
                return False
            if self._is_overestimated(assessment):
                return False
            if not (added := tracker.admit_omitted(assessment) if self.checker.omitted else []):
                return True
            wider = (
                assessment.proved_with(added)
                if isinstance(assessment, ProvedAssessment)
                else assessment.including(added)
            )
            self.checker, self._latest = wider.checker, (stiffness, wider)

    def collapses(self, stiffness: float) -> bool:
        """Whether the structure's load paths fail below its design load at this stiffness."""
        proved = self._proved(stiffness)
        found = COLLAPSE.judge(proved, find_collapse(proved, lambda *_: self._tick(), is_trial=True))
        return any(isinstance(state, LimitState) and state.ratio > 1 for state in found)

    def _tick(self) -> None:
        if self._latest:
            self._report(self._latest[0])

    def _rivals_fail(self, stiffness: float) -> bool:
        """Track the combinations that these springs bring to the fore, and tell whether any of those fails.

        It costs a small part of proving them all at second order, and seldom leaves that anything to find.
        """
        tracker, assessment = self._tracker, self._assess(stiffness)
        before = {*tracker.for_ratios, *tracker.for_buckling}
        assessment = self._with_modes(assessment, tracker.for_buckling)
        if added := governing_omitted(assessment) + buckling_omitted(assessment, tracker.least_factor):
            assessment = assessment.including(added)
            self.checker, self._latest = assessment.checker, None
        assessment = self._with_modes(assessment, assessment.buckling_below(_RIVAL * tracker.least_factor))
        weakest = [assessment.weakest.combination] if assessment.buckling_factor < tracker.least_factor else []
        tracker.for_buckling = list(dict.fromkeys([*weakest, *tracker.for_buckling]))
        tracker.for_ratios = list(dict.fromkeys([*tracker.for_ratios, *_governing(assessment)]))
        is_stricter = self._is_overestimated(assessment) or before != {*tracker.for_ratios, *tracker.for_buckling}
        return is_stricter and self._trial(stiffness) > 1

    def _with_modes(self, assessment: Assessment, combinations: list[Combination]) -> Assessment:
        assessment = assessment.with_modes(
            combinations, count=_MODES, tolerance=_TOLERANCE, start=self._subspace, tick=self._tick
        )
        self._subspace = assessment.subspace
        return assessment

    def _is_overestimated(self, assessment: Assessment) -> bool:
        """Whether the buckling factor falls short once forces vary along the members. If so, the search aims higher."""
        tracker, least = self._tracker, self.checker.settings.min_buckling_factor
        if assessment.subspace is None:
            if not (near := assessment.buckling_below(_ROOM * least, tracker.for_buckling)):
                return False
            assessment = assessment.with_modes(near, count=1, tolerance=5e-3)
        found, judged = assessment.buckling_factor, assessment.judged_buckling_factor
        if judged >= min(least, found):
            return False
        tracker.least_factor = _MARGIN * max(tracker.least_factor, least * found / judged)
        return True

    def _trial(self, stiffness: float) -> float:
        """The worst ratio of the tracked combinations at this stiffness. It may be infinite if one of them buckles."""
        tracker, least = self._tracker, self._tracker.least_factor
        try:
            assessment = self._assess(stiffness)
        except SingularStiffnessError:  # on such springs it is as good as a mechanism
            return math.inf
        if self.checker.needs_second_order(least) and tracker.for_buckling:
            assessment = self._with_modes(assessment, tracker.for_buckling)
            if (buckling := least / assessment.buckling_factor) > 1:
                return buckling
            return max(buckling, self._margin * self._ratio(tracker.analysed(assessment)))
        if (ratio := self._margin * self._ratio(assessment)) > 1:
            return ratio
        self._has_room = self._has_room and tracker.stand(assessment, _ROOM * least)
        return ratio if self._has_room or tracker.stand(assessment, least) else math.inf

    def _ratio(self, assessment: Assessment) -> float:
        """The largest share that a tracked combination uses of any limit but buckling."""
        limits = [limit for limit in LIMITS if limit is not BUCKLING]
        return max(limit.ratio(assessment, each) for each in self._tracker.responses(assessment) for limit in limits)

    def _proved(self, stiffness: float) -> ProvedAssessment:
        proved = self._assess(stiffness).proved(lambda *_: self._tick(), start=self._subspace)
        self._latest = stiffness, proved
        return proved

    def _assess(self, stiffness: float) -> Assessment:
        if self._latest is None or self._latest[0] != stiffness:
            self._latest, structure = None, self._softened(stiffness)  # never hold two factorisations
            self._latest = (
                stiffness,
                Assessment.at_first_order(self.checker, structure, self._frame.stiffness_of(structure)),
            )
        return self._latest[1]


def _governing(assessment: Assessment) -> list[Combination]:
    """The combination that uses most of each limit but buckling."""
    tables = (ratios for limit, ratios in zip(LIMITS, ratio_table(assessment), strict=True) if limit is not BUCKLING)
    return list(dict.fromkeys(assessment.checker.combinations[ratios.argmax()] for ratios in tables if ratios.any()))


def _root(points: list[tuple[float, float]]) -> float:
    """The stiffness at which the line through the last two (log stiffness, log share) reaches a share of 1."""
    x, y = points[-1]
    slope = (y - points[-2][1]) / (x - points[-2][0]) if len(points) > 1 else -1.0
    return math.exp(x - np.clip(y / min(slope, -1e-3), -20, 20))


def _rounded_up(value: float) -> float:
    """To three significant digits."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.ceil(value / unit - 1e-9) * unit:.3g}")
