"""Each member's governing check, with the figures from which an engineer can redo it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from compas_gridshell.analysis.member_shapes import STATIONS
from compas_gridshell.checks.codes.interface import MemberActions, governing_checks, resultants
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.screening import buckled_members
from compas_gridshell.types import Floats

NO_EQUILIBRIUM = "stability"
"""The name of the check that the members which buckle fail, where a second-order analysis finds no equilibrium."""


def member_checks(
    responses: Sequence[CombinationResponse], utilizations: Sequence[Floats]
) -> tuple[Floats, dict[str, Any]]:
    """The (m,) utilisations, and the (m,) columns of `MemberChecks` by name.

    The ``responses`` start with the ultimate ones, and ``utilizations`` has the (equilibria, m) values of each of
    those.
    """
    effects, count = responses[0].effects, utilizations[0].shape[1]
    states = np.array([(place, row) for place, rows in enumerate(utilizations) for row in range(len(rows))])
    worst = np.vstack(utilizations).argmax(axis=0)
    gathered = np.zeros((6, len(STATIONS), count)), *np.zeros((len(MemberActions._fields) - 1, count))
    for state in np.unique(worst):
        members, (place, row) = np.flatnonzero(worst == state), states[state]
        for field, values in zip(gathered, effects.actions(responses[place].equilibria[row], members), strict=True):
            field[..., members] = values
    governing = MemberActions(*gathered)
    utilization, check, stations = governing_checks(effects.resistances, governing)
    rows, station = governing.at_stations(stations), stations[0]
    actions, names = MemberActions.from_rows(rows), np.array(effects.code.checks, dtype=object)[check]
    axial, moment, shear, torque = resultants(actions.forces)
    axial = np.where(names == "buckling", -actions.compression, axial)

    shakiest, instability = max(responses, key=lambda response: response.instability), np.zeros(count)
    if shakiest.unstable:
        instability[buckled_members(effects.model, shakiest.lowest_modes())] = shakiest.instability
    for name, ratios in (effects.scope_ratios | {NO_EQUILIBRIUM: instability}).items():
        names[ratios > utilization] = name
        utilization = np.maximum(utilization, ratios)
    columns = {"check": names.astype(str), "combination": states[worst, 0], "position": STATIONS[station]}
    columns["combination"][names == NO_EQUILIBRIUM] = responses.index(shakiest)
    columns["clause"] = np.array([f"{effects.code.name} {effects.code.clauses[name]}" for name in names])
    columns |= {"N_Ed": axial, "M_Ed": moment, "V_Ed": shear, "T_Ed": torque}
    if not effects.structure.sections.is_round.all():
        columns |= zip(("V_y_Ed", "V_z_Ed", "M_z_Ed", "M_y_Ed"), np.abs(actions.forces[2:]), strict=True)
    return utilization, columns | effects.resistances.columns(actions)
