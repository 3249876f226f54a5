"""The whole method, from a design to a result. Every front end comes through here."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from compas_gridshell.analysis.threads import blas_threads_for
from compas_gridshell.design import Design, needs_checks
from compas_gridshell.design.checks import Checks
from compas_gridshell.results.gather import gather_result, plan_area
from compas_gridshell.results.glazing import with_glazing
from compas_gridshell.results.result import Result
from compas_gridshell.shells import build_shell
from compas_gridshell.shells.problems import sizing_problem, untransformed_optimum
from compas_gridshell.shells.settings import check_settings
from compas_gridshell.shells.shell import Shell
from compas_gridshell.sizing.methods import match_targets
from compas_gridshell.sizing.problem import Sized, SizingProblem
from compas_gridshell.types import Progress, no_progress

AnyDesign = Design | Mapping[str, Any] | str | PathLike[str]


def preview(design: AnyDesign) -> Shell:
    """The geometry, loads and target forces of a design, without analysing or sizing it."""
    return build_shell(_as_design(design))


def solve(design: AnyDesign, *, progress: Progress | None = None) -> Result:
    """Build, size and analyse a gridshell.

    Parameters
    ----------
    design
        A `Design`, the same as nested dictionaries, or the path of a design file.
    progress
        Called with what is being done and the share finished, or None. An exception raised in it cancels the solve.
        In safe sizing, the text soon begins with an estimate of the outcome.

    Raises
    ------
    GridshellError
        If the design cannot be solved. It names the key, the cause and the way out.
    """
    progress = progress or no_progress
    design = _as_design(design)
    if needs_checks(design) and design.checks is None:
        design = design.updated({"checks": {}})
    shell = build_shell(design, progress)
    with blas_threads_for(len(shell.members)):
        if shell.design.checks is not None:
            return _checked(shell, shell.design.checks, progress)
        problem = sizing_problem(shell)
        return with_glazing(gather_result(shell, problem, _matched(shell, problem, progress)))


def _matched(shell: Shell, problem: SizingProblem, progress: Progress) -> Sized:
    return match_targets(problem, progress, partial(untransformed_optimum, shell, progress))


def _checked(shell: Shell, checks: Checks, progress: Progress) -> Result:
    # Imported here, so that a design without checks does not wait for them to load.
    from compas_gridshell.checks.assessment import Assessment
    from compas_gridshell.checks.checker import Checker
    from compas_gridshell.checks.judgement import judge
    from compas_gridshell.checks.required_stiffness import required_joint_stiffness, required_wall_stiffness
    from compas_gridshell.results.doubts import undoubted_settings
    from compas_gridshell.results.findings import with_findings
    from compas_gridshell.shells.bar_sizes import with_sized_bars
    from compas_gridshell.sizing.safe import size_safely
    from compas_gridshell.sizing.safe.estimate import EstimatingProgress

    progress = EstimatingProgress(progress, plan_area(shell))
    shell, earlier = with_sized_bars(shell, progress)
    problem = sizing_problem(shell, earlier)
    checker = Checker(problem.structure, problem.frame, check_settings(checks, shell.design.glazing))
    if problem.settings.method == "safe":
        sized, judgement = size_safely(problem, checker, progress)
    else:
        sized = _matched(shell, problem, progress)
        assessment = Assessment.at_first_order(checker, sized.trial.structure, problem.stiffness_of(sized.trial))
        judgement = judge(assessment, progress)
    result = with_glazing(with_findings(gather_result(shell, problem, sized), judgement), judgement.assessment)
    if not result.verdict.passed:
        return result
    settings = undoubted_settings(checks, judgement.assessment)
    walls, joints = (
        find(judgement, settings, progress) for find in (required_wall_stiffness, required_joint_stiffness)
    )
    return replace(
        result, figures=replace(result.verdict, required_wall_stiffness=walls, required_joint_stiffness=joints)
    )


def _as_design(design: AnyDesign) -> Design:
    if isinstance(design, Design):
        return design
    return Design.from_file(design) if isinstance(design, str | PathLike) else Design.from_data(design)
