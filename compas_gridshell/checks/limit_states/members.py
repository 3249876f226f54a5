"""The strength of the members, to the design code."""

from collections.abc import Iterable

from compas_gridshell.checks.advice import against_buckling, against_overstress
from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.collapse import Collapse
from compas_gridshell.checks.limit_states.limit import Findings, Limit, most_used_rows, worst_first
from compas_gridshell.checks.member_checks import NO_EQUILIBRIUM
from compas_gridshell.checks.numerals import apart
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.diagnostics import unmet

_MEMBERS_NAMED = 12


class MemberStrength(Limit):
    name, title = "members", "Utilisation"

    def ratio(self, assessment: Assessment, response: CombinationResponse) -> float:
        if not response.combination.ultimate:
            return 0.0
        return max(response.largest, response.instability, assessment.effects.scope_ratio)

    def screen(self, assessment: Assessment, sums: Superposition, known: int, within: float) -> Iterable[int]:
        effects = assessment.effects
        used = sums.governing_utilizations(effects.resistances, effects.resistances_of, within)
        return most_used_rows(used, known, within)

    def judge(self, assessment: ProvedAssessment, collapse: Collapse | None) -> Findings:
        utilization, columns = assessment.member_checks
        members, checks = worst_first(utilization), columns["check"]
        worst = members[0]
        combination, remark = int(columns["combination"][worst]), f"M{worst}, {checks[worst]}"
        yield self.state(utilization[worst], 1.0, combination, members=members, remark=remark)

        responses = list(assessment.responses.values())
        if unstable := [each for each in responses if each.unstable]:
            shakiest, buckled = (
                max(unstable, key=lambda each: each.instability),
                members[checks[members] == NO_EQUILIBRIUM],
            )
            more = f" and {len(unstable) - 1} more combinations" if len(unstable) > 1 else ""
            where = f"; it gives way at member M{buckled[0]}" if len(buckled) else ""
            message = (
                f'Second-order analysis finds no stable equilibrium under "{shakiest.combination.name}"{more}{where}. '
                f"Their forces and deflections are first order, and too low. {against_buckling(shakiest)}"
            )
            yield unmet("no-equilibrium", message, members=buckled)
        failing = members[(utilization[members] > 1) & (checks[members] != NO_EQUILIBRIUM)]
        for check in dict.fromkeys(checks[failing].tolist()):
            alike, fault = failing[checks[failing] == check], assessment.checker.code.scope_faults.get(check)
            named = ", ".join(f"M{member} ({apart(utilization[member], 1)})" for member in alike[:_MEMBERS_NAMED])
            more = f" and {len(alike) - _MEMBERS_NAMED:,} more" if len(alike) > _MEMBERS_NAMED else ""
            subject = f"{len(alike):,} members fail" if len(alike) > 1 else "1 member fails"
            reason = f" ({fault})" if fault else ""
            advice = "" if fault else " " + against_overstress(responses[columns["combination"][alike[0]]], alike[0])
            yield unmet("members-fail", f"{subject} the {check} check{reason}: {named}{more}.{advice}", members=alike)


MEMBERS = MemberStrength()
