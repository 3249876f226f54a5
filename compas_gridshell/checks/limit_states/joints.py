"""The strength of the joints, under forces that act together, and the range within which their rules hold."""

from collections.abc import Iterable

import numpy as np

from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.collapse import Collapse
from compas_gridshell.checks.limit_states.limit import Findings, Limit, most_used_rows, worst_first
from compas_gridshell.checks.numerals import apart
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.diagnostics import unmet


class JointStrength(Limit):
    name, title = "joints", "Joints' utilisation"

    def ratio(self, assessment: Assessment, response: CombinationResponse) -> float:
        joints = assessment.effects.joints
        if joints is None or not response.combination.ultimate:
            return 0.0
        return max(float(response.joint_ratios.max()), joints.scope_ratio)

    def screen(self, assessment: Assessment, sums: Superposition, known: int, within: float) -> Iterable[int]:
        if (joints := assessment.effects.joints) is None:
            return ()
        used = joints.superposed_ratios(sums)
        return most_used_rows(used, known, within)

    def judge(self, assessment: ProvedAssessment, collapse: Collapse | None) -> Findings:
        if (found := assessment.joint_checks) is None:
            return
        ratios, checks, nodes = found.ratio.ravel(), found.check.ravel(), assessment.structure.members.ravel()
        ends = worst_first(ratios)
        remark = f"N{nodes[ends[0]]}, M{ends[0] // 2}, {found.words(checks[ends[0]])}"
        members, places = (list(dict.fromkeys(each.tolist())) for each in (ends // 2, nodes[ends]))
        combination = int(found.combination.ravel()[ends[0]])
        yield self.state(ratios[ends[0]], 1.0, combination, members=members, nodes=places, remark=remark)

        failing = ends[ratios[ends] > 1]
        for check in dict.fromkeys(checks[failing].tolist()):
            alike = failing[checks[failing] == check]
            count, worst = len(np.unique(nodes[alike])), alike[0]
            subject = f"The joints at {count:,} nodes" if count > 1 else "The joint at 1 node"
            place = f"the worst is that of M{worst // 2} at N{nodes[worst]}, by {apart(ratios[worst], 1)}"
            if check in found.clauses:
                is_given = assessment.effects.joints and assessment.effects.joints.layout.flexibilities is None
                advice = "Use stronger ones in ‹joints.resistance›." if is_given else "Use thicker or larger sections."
                code, message = "joints-fail", f"{subject} cannot carry the {check}: {place}. {advice}"
            else:
                code, message = "joints-out-of-range", f"{subject} cannot be checked: {place}. {check}"
            yield unmet(code, message, "joints", nodes=np.unique(nodes[alike]), members=np.unique(alike // 2))


JOINTS = JointStrength()
