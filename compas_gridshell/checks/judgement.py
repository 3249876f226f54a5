"""The last stage of the checks: every limit state of a proved assessment."""

from dataclasses import dataclass
from functools import cached_property

from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.collapse import Collapse, find_collapse
from compas_gridshell.checks.frequency import frequencies
from compas_gridshell.checks.governing.omitted import proved_in_full
from compas_gridshell.checks.limit_states import LIMITS, worst_ratio
from compas_gridshell.checks.limit_states.joints import JOINTS
from compas_gridshell.checks.verdict import LimitState
from compas_gridshell.diagnostics import Diagnostic
from compas_gridshell.types import Floats, Progress, no_progress


@dataclass(frozen=True, eq=False)
class Judgement:
    """All that the checks found of one choice of sections.

    Attributes
    ----------
    assessment
        It includes every omitted combination that governs anything.
    collapse
        None if no load path was followed.
    diagnostics
        An error for each limit that is exceeded, and whatever else the limits have to say.
    """

    assessment: ProvedAssessment
    collapse: Collapse | None
    limit_states: list[LimitState]
    diagnostics: list[Diagnostic]

    def __getitem__(self, name: str) -> LimitState:
        return next(state for state in self.limit_states if state.name == name)

    @property
    def sections_pass(self) -> bool:
        """Whether every limit is met that the sections have a bearing on."""
        of_shape = {limit.name for limit in LIMITS if limit.is_of_shape}
        failing = {state.name for state in self.limit_states if state.ratio > 1} - of_shape
        # The joints' state also covers angles that are too sharp.
        return not failing or (failing == {JOINTS.name} and worst_ratio(self.assessment) <= 1)

    @cached_property
    def frequencies(self) -> Floats:
        """The lowest natural frequencies, in Hz. No limit is set on them."""
        return frequencies(self.assessment.effects)


def judge(assessment: Assessment, progress: Progress = no_progress) -> Judgement:
    """Prove each combination that may govern, follow the paths that may lead to collapse, and judge every limit."""
    assessment = proved_in_full(assessment, progress)
    collapse = find_collapse(assessment, progress, has_failed=worst_ratio(assessment) > 1)
    found = [each for limit in LIMITS for each in limit.judge(assessment, collapse)]
    states = [each for each in found if isinstance(each, LimitState)]
    return Judgement(assessment, collapse, states, [each for each in found if isinstance(each, Diagnostic)])
