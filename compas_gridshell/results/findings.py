"""Puts what the checks found into a result: the figures, the limit states, the diagnostics and the verdict."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compas_gridshell.analysis.buckling import LARGEST_FACTOR
from compas_gridshell.analysis.member_shapes import STATIONS
from compas_gridshell.checks.assessment import ProvedAssessment
from compas_gridshell.checks.judgement import Judgement
from compas_gridshell.checks.modes import peak_of
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.verdict import verdict_of
from compas_gridshell.results.caveats import caveats, safe_sizing_warnings
from compas_gridshell.results.check_results import (
    CheckResults,
    CombinationResult,
    Deflection,
    LoadCaseResult,
    MemberChecks,
    Mode,
)
from compas_gridshell.results.collapse_results import collapse_result
from compas_gridshell.results.connection_results import Cables, JointForces
from compas_gridshell.results.result import Result
from compas_gridshell.results.summary import CheckedSummary
from compas_gridshell.wording import FILE_TERMS

_MOST_MODES, _MODE_NUMBERS = 100, 1_000_000  # the higher modes keep their factors and lose their shapes


def with_findings(result: Result, judgement: Judgement) -> Result:
    """The result with its ``utilization``, ``checks`` and ``limit_states``, and their figures and diagnostics."""
    assessment, design, found = judgement.assessment, result.design, _check_results(judgement)
    assert design.checks is not None
    diagnostics = [
        *judgement.diagnostics,
        *caveats(result, design.checks, assessment),
        *safe_sizing_warnings(design, design.checks, judgement.sections_pass),
    ]
    verdict = verdict_of(judgement.limit_states, [*result.diagnostics, *diagnostics])
    yielding = found.collapse.first_yield if found.collapse else None
    figures = CheckedSummary(
        **vars(replace(result.figures, verdict=verdict)),
        passed=verdict == "passes",
        max_utilization=float(assessment.member_checks[0].max()),
        buckling_factor=judgement["buckling"].value,
        collapse_factor=float(judgement.collapse.factor) if judgement.collapse else None,
        first_yield_factor=yielding.first_yield if yielding else None,
        frequency=min(found.frequencies or (), default=None),
        max_deflection=found.deflection.value,
        deflection_limit=found.deflection.limit,
    )
    return result.reporting(
        diagnostics,
        figures=figures,
        limit_states=judgement.limit_states,
        utilization=assessment.member_checks[0],
        checks=found,
        cables=_checked_cables(result.cables, assessment) if result.cables else None,
    )


def _check_results(judgement: Judgement) -> CheckResults:
    assessment, sag = judgement.assessment, judgement["deflection"]
    assert sag.value is not None and sag.combination is not None
    utilization, columns = assessment.member_checks
    return CheckResults(
        span=assessment.checker.span,
        imperfection=assessment.effects.imperfection,
        failing=judgement["members"].members[: np.count_nonzero(utilization > 1)],
        deflection=Deflection(
            value=sag.value, limit=sag.limit, combination=sag.combination, member=int(sag.members[0])
        ),
        load_cases=list(_load_cases(assessment)),
        combinations=[_combination(assessment, response) for response in assessment.responses.values()],
        modes=list(_modes(assessment)),
        members=MemberChecks(**columns),
        joints=_joints(assessment),
        combination_rule=_combination_rule(assessment),
        combination_count=len(assessment.responses) + len(assessment.checker.omitted),
        ranked_combinations=_only_ranked(assessment),
        frequencies=judgement.frequencies.tolist(),
        collapse=collapse_result(judgement.collapse) if judgement.collapse else None,
    )


def _joints(assessment: ProvedAssessment) -> JointForces:
    envelope, found = assessment.joint_envelope(), assessment.joint_checks
    joints = JointForces(least=envelope.least.round(1) + 0.0, greatest=envelope.greatest.round(1) + 0.0)
    if found is None:
        return joints
    checks = found.check.tolist()
    return replace(
        joints,
        ratio=found.ratio,
        check=np.array([[found.words(check) for check in ends] for ends in checks]),
        clause=np.array([[found.clauses.get(check) or FILE_TERMS.word(check) for check in ends] for ends in checks]),
        combination=found.combination,
        forces=found.forces.round(1) + 0.0,
    )


def _checked_cables(cables: Cables, assessment: ProvedAssessment) -> Cables:
    least, greatest, combination = assessment.bar_envelope
    used = greatest / (cables.area * assessment.structure.bars.strength)
    return replace(cables, least_forces=least, greatest_forces=greatest, utilization=used, combination=combination)


def _only_ranked(assessment: ProvedAssessment) -> int:
    """How many omitted combinations the screening could not rule out, since their load cases do not add up."""
    is_linear = not any(each.second_order or each.unstable for each in assessment.responses.values())
    return 0 if is_linear and not len(assessment.structure.bars) else len(assessment.checker.omitted)


def _combination_rule(assessment: ProvedAssessment) -> str:
    rule = "EN 1990 6.10 and 6.14b: each variable case leads in turn, with each other action absent or at its ψ₀."
    if not (count := len(assessment.checker.omitted)):
        return rule
    if _only_ranked(assessment):
        return f"{rule} Another {count:,} are not listed: at first order and with no cable slack, they govern no limit."
    return f"{rule} Another {count:,} were checked and are not listed, as they govern nothing."


def _load_cases(assessment: ProvedAssessment) -> Iterator[LoadCaseResult]:
    for case, reactions in zip(assessment.effects.cases, assessment.effects.case_reactions, strict=True):
        nodal = assessment.checker.model.lumped(case.loads)[:, :3]
        yield LoadCaseResult(
            name=case.name,
            total=nodal.sum(axis=0),
            nodal_loads=nodal,
            reactions=reactions,
            category=case.action,
            rule=case.rule or None,
            pressures=None if case.pressures is None else case.pressures.round(9) + 0.0,
        )


def _combination(assessment: ProvedAssessment, response: CombinationResponse) -> CombinationResult:
    combination, buckling, effects = response.combination, response.buckling, assessment.effects
    modes = assessment.checker.settings.modes
    found = buckling.factors[:modes].tolist() if buckling else None
    bound = buckling.bound if buckling and not found and buckling.bound < LARGEST_FACTOR else None
    stated = combination.factors if combination.stated is None else combination.stated
    factors = zip(effects.cases, stated.tolist(), strict=True)
    return CombinationResult(
        name=combination.name,
        limit_state="ultimate" if combination.ultimate else "service",
        factors={case.name: factor for case, factor in factors if factor},
        analysis="unstable" if response.unstable else "second order" if response.second_order else "first order",
        buckling_factors=[bound] * modes if bound else found,  # an empty list would say that nothing buckles
        buckling_factor_above=bound,
        max_utilization=max(response.largest, response.instability) if combination.ultimate else None,
        deflection=None if combination.ultimate else response.largest,
        reactions=effects.reactions(combination) if combination.ultimate and len(effects.bars) else None,
        is_estimate=(buckling is not None and (response.is_rough or buckling.is_rough)) or None,
    )


def _modes(assessment: ProvedAssessment) -> Iterator[Mode]:
    model, count = assessment.checker.model, assessment.checker.settings.modes
    found = [
        (float(factor), index, number, response.buckling)
        for index, response in enumerate(assessment.ultimate)
        if response.buckling
        for number, factor in enumerate(response.buckling.factors[:count])
    ]
    kept = np.clip(_MODE_NUMBERS // (3 * len(model.frame.nodes) + 3 * len(model.frame.members)), count, _MOST_MODES)
    for factor, index, number, buckling in sorted(found, key=lambda mode: mode[:3])[:kept]:
        mode = buckling.mode(number)
        along = model.translations(mode)
        peak = peak_of(along)
        yield Mode(
            factor=factor,
            combination=index,
            number=number + 1,
            translations=(model.nodal_motion(mode)[:, :3] / peak).round(4) + 0.0,
            midpoints=(along[:, len(STATIONS) // 2].T / peak).round(4) + 0.0,
        )
