"""The largest translation of any point on any member, in service."""

from collections.abc import Iterable

import numpy as np

from compas_gridshell.checks.advice import against_motion
from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.collapse import Collapse
from compas_gridshell.checks.effects import Equilibrium
from compas_gridshell.checks.limit_states.limit import DisplacementLimit, Findings, leading_rows
from compas_gridshell.checks.numerals import apart
from compas_gridshell.checks.panel_movement import SCREENED
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.diagnostics import unmet
from compas_gridshell.types import Floats, Indices


class ServiceDeflection(DisplacementLimit):
    name, title, unit = "deflection", "Deflection", "mm"
    is_ultimate, is_by_member = False, True

    def ratio(self, assessment: Assessment, response: CombinationResponse) -> float:
        if response.combination.ultimate:
            return 0.0
        return max(response.largest / assessment.checker.deflection_limit, response.instability)

    def ratios(self, assessment: Assessment, response: CombinationResponse) -> Floats:
        return response.values / assessment.checker.deflection_limit

    def log_gradients(self, assessment: Assessment, equilibrium: Equilibrium, figures: Indices) -> Floats:
        model = assessment.checker.model
        translations = model.translations(equilibrium.state)[..., figures]
        squares = np.sum(translations**2, axis=0)
        return np.column_stack(
            [
                model.point_load(member, station, translations[:, station, row] / squares[station, row])
                for row, (member, station) in enumerate(zip(figures, squares.argmax(axis=0), strict=True))
            ]
        )

    def screen(self, assessment: Assessment, sums: Superposition, known: int, within: float) -> Iterable[int]:
        return leading_rows(sums.largest_translations(), known, SCREENED)

    def judge(self, assessment: ProvedAssessment, collapse: Collapse | None) -> Findings:
        checker, softest = assessment.checker, max(assessment.service, key=lambda response: response.largest)
        value, limit, member = softest.largest, checker.deflection_limit, int(np.argmax(softest.values[0]))
        # A shell that is unstable in service has only a first-order deflection, which proves nothing.
        instability = max(response.instability for response in assessment.service)
        place, remark = assessment.place_of(softest.combination), "no equilibrium" if instability else f"M{member}"
        yield self.state(value, limit, place, members=[member], remark=remark, least_ratio=instability)
        if value > limit:
            advice = against_motion(assessment.effects, softest.combination, softest.equilibria[0].state)
            message = (
                f"The shell deflects {apart(value, limit)} mm at member M{member} under "
                f'"{softest.combination.name}"; the limit is {apart(limit, value)} mm. {advice}'
            )
            key = "max_deflection" if checker.settings.max_deflection else "deflection_ratio"
            yield unmet("deflects-too-far", message, f"checks.{key}", members=[member])


DEFLECTION = ServiceDeflection()
