"""The change of the panels' corner angles in service, which their edge clearance has to take up."""

from collections.abc import Iterable

import numpy as np

from compas_gridshell.checks.advice import against_racking
from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.collapse import Collapse
from compas_gridshell.checks.effects import Equilibrium
from compas_gridshell.checks.limit_states.limit import DisplacementLimit, Findings, leading_rows, worst_first
from compas_gridshell.checks.limit_states.panels import corners_of, named
from compas_gridshell.checks.numerals import as_one_in
from compas_gridshell.checks.panel_movement import SCREENED, service_envelopes, summed_figures, translations
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.diagnostics import unmet
from compas_gridshell.types import Floats, Indices


class PanelRacking(DisplacementLimit):
    name, title, unit, is_ultimate = "racking", "Racking", "rad", False

    def ratios(self, assessment: Assessment, response: CombinationResponse) -> Floats:
        if (glazing := assessment.checker.settings.glazing) is None:
            return np.empty((1, 0))
        moved = translations(assessment, np.column_stack([each.state for each in response.equilibria]))
        return assessment.checker.distortion.racking(moved).T / glazing.max_racking

    def log_gradients(self, assessment: Assessment, equilibrium: Equilibrium, figures: Indices) -> Floats:
        model, panels = assessment.checker.model, assessment.structure.panels
        angles = assessment.checker.distortion.angles
        changes = angles @ translations(assessment, equilibrium.state[:, None])[:, 0]
        corners = np.lexsort((-np.abs(changes), panels.owners))[panels.starts[figures]]
        by_freedom = np.zeros((len(model.frame.nodes), 6, len(figures)))
        by_freedom[:, :3] = (angles[corners].toarray().T / changes[corners]).reshape(-1, 3, len(figures))
        gradients = np.zeros((model.size, len(figures)))
        gradients[: model.outer_size] = by_freedom.reshape(-1, len(figures))[model.frame.free_freedoms]
        return gradients

    def screen(self, assessment: Assessment, sums: Superposition, known: int, within: float) -> Iterable[int]:
        if assessment.checker.settings.glazing is None:
            return ()
        blocks = summed_figures(assessment, sums, assessment.checker.distortion.racking)
        peaks = np.concatenate([block.max(axis=0) for block in blocks])
        return leading_rows(peaks, known, SCREENED)

    def judge(self, assessment: ProvedAssessment, collapse: Collapse | None) -> Findings:
        checker, structure = assessment.checker, assessment.structure
        if checker.settings.glazing is None:
            return
        limit, (found,) = (
            checker.settings.glazing.max_racking,
            service_envelopes(assessment, [checker.distortion.racking]),
        )
        panels, combination = worst_first(found.values / limit), found.combination
        value, nodes = found.values[panels[0]], corners_of(structure, panels)
        place = assessment.place_of(combination) if combination in assessment.responses else None
        yield self.state(value, limit, place, nodes=nodes, remark=f"P{panels[0]}")
        if value > limit:
            advice = against_racking(assessment.effects, combination)
            if structure.panels.counts[panels[0]] == 3:
                advice = "A triangle racks only as its sides stretch: give them thicker walls or larger sections."
            message = (
                f"A corner of panel {named(structure, panels[0])} changes its angle by {as_one_in(value, limit)} under "
                f'"{combination.name}"; ‹glazing.max_racking› allows {as_one_in(limit, value)}, and {len(panels):,} of '
                f"{len(structure.panels):,} panels are beyond that. {advice}"
            )
            yield unmet("panels-rack", message, "glazing.max_racking", nodes=nodes)


RACKING = PanelRacking()
