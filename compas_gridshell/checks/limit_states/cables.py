"""The tension in the cables and the ties."""

from collections.abc import Iterable

import numpy as np

from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.collapse import Collapse
from compas_gridshell.checks.effects import Equilibrium
from compas_gridshell.checks.limit_states.limit import DisplacementLimit, Findings, rows_beyond, worst_first
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.diagnostics import info, unmet
from compas_gridshell.types import Floats, Indices


class CableTension(DisplacementLimit):
    name, title = "cables", "Cables and ties"

    def ratios(self, assessment: Assessment, response: CombinationResponse) -> Floats:
        bars = assessment.effects.bars
        return response.bar_forces / (bars.area * bars.strength)

    def log_gradients(self, assessment: Assessment, equilibrium: Equilibrium, figures: Indices) -> Floats:
        model, links = assessment.checker.model, assessment.checker.model.frame.links
        shares = links.rigidity[figures] / assessment.effects.bar_forces(equilibrium)[figures]
        gradients = np.zeros((model.size, len(figures)))
        gradients[: model.outer_size] = links.stretch[figures].toarray().T * shares
        return gradients

    def screen(self, assessment: Assessment, sums: Superposition, known: int, within: float) -> Iterable[int]:
        """Those that pull hardest on a cable, and those that slacken one most."""
        tensions = sums.axial_forces[:, len(assessment.structure.members) :]
        return rows_beyond(np.hstack([tensions, -tensions]), known, within)

    def judge(self, assessment: ProvedAssessment, collapse: Collapse | None) -> Findings:
        if not len(bars := assessment.effects.bars):
            return
        least, greatest, combinations = assessment.bar_envelope
        used = greatest / (bars.area * bars.strength)
        worst = worst_first(used)
        nodes = list(dict.fromkeys(bars.ends[worst].ravel().tolist()))
        yield self.state(used[worst[0]], 1.0, int(combinations[worst[0]]), nodes=nodes, remark=f"K{worst[0]}")
        for table, name, chosen in (("bracing", "cables", ~bars.is_tie), ("ties", "ties", bars.is_tie)):
            if len(failing := worst[chosen[worst] & (used[worst] > 1)]):
                message = (
                    f"{len(failing):,} of the {name} are overloaded: K{failing[0]} carries "
                    f"{greatest[failing[0]] / 1000:,.1f} kN, which is {max(used[failing[0]], 1.01):.2f} "
                    f"times its resistance. Raise ‹{table}.area›."
                )
                yield unmet(f"{name}-fail", message, f"{table}.area", nodes=np.unique(bars.ends[failing]))
            if slack := np.count_nonzero(chosen & (least == 0)):
                message = (
                    f"{name.capitalize()} that go slack under some combination: {slack:,} of {chosen.sum():,}. "
                    "There they carry nothing, and do not count against buckling."
                )
                yield info(f"slack-{name}", message, f"{table}.prestress")


CABLES = CableTension()
