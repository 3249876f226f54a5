"""One list of limit states, one verdict, and what it takes to add a limit or a design code."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from compas_gridshell import Result, solve
from compas_gridshell.checks import codes
from compas_gridshell.checks.codes.steel import SteelCode
from compas_gridshell.checks.limit_states import LIMITS, worst_ratio
from compas_gridshell.checks.limit_states.limit import DisplacementLimit
from compas_gridshell.cli import main
from compas_gridshell.writers.digest import digest
from compas_gridshell.writers.report import report_html
from tests.assessments import assessed

CASES = Path(__file__).parents[2] / "cases"
SMALL = {"grid": {"divisions": [5, 6]}, "sizing": {"method": "safe", "bounds": [20, 200]}, "checks": {"mass_weight": 1}}


def states(result):
    return {state["name"]: state for state in result.to_data()["limit_states"]}


def test_a_design_in_doubt_has_that_verdict_alone():
    result = solve(CASES / "two-verdicts" / "design.toml")
    assert (result.summary["verdict"], result.summary["passed"]) == ("in doubt", False)
    for text in (digest(result), report_html(result).split("<body>")[1].split("<script")[0]):
        assert "In doubt" in text and "FAIL" not in text and "Fails" not in text


def test_a_sweep_steers_by_the_ties_too(tmp_path):
    table = tmp_path / "sweep.csv"
    design = CASES / "sweep-ignores-ties" / "design.toml"
    main(["sweep", str(design), "--vary", "ties.area=50,100", "-o", str(table), "--workers", "1"])
    rows = {float(row["ties.area"]): row for row in csv.DictReader(table.read_text("utf-8-sig").splitlines())}
    assert float(rows[50]["demand"]) == pytest.approx(1.62, abs=0.01)


@pytest.mark.parametrize(
    ("checks", "failing"),
    [({}, set()), ({"max_deflection": 0.1}, {"deflection"}), ({"min_buckling_factor": 5000}, {"buckling"})],
)
def test_each_ratio_is_its_figure_over_its_limit(checks, failing):
    result = solve({"grid": {"divisions": [5, 6]}, "sizing": {"method": "none"}, "checks": checks | {"collapse": True}})
    found, summary = states(result), result.summary
    assert {name: state["ratio"] for name, state in found.items()} == {
        "members": result.utilization.max(),
        "buckling": result.design.checks.min_buckling_factor / summary["buckling_factor"],
        "collapse": pytest.approx(1.1 / min(it.resistance or it.factor for it in result.checks.collapse.paths), 1e-14),
        "deflection": summary["max_deflection"] / summary["deflection_limit"],
    }
    assert {name for name, state in found.items() if state["ratio"] > 1} == failing
    assert summary["verdict"] == ("fails" if failing else "passes")
    assert states(Result.from_data(json.loads(result.to_json()))) == found


def test_a_design_without_checks_has_no_limit_states():
    data = solve({"grid": {"divisions": [5, 6]}}).to_data()
    assert data["summary"]["verdict"] == "unchecked" and "limit_states" not in data


def test_a_stored_result_gains_the_limit_states_of_its_own_figures():
    result = Result.from_file(Path(__file__).parents[2] / "stored" / "v1" / "outline.result.json")
    found = states(result)
    assert list(found) == ["members", "cables", "buckling", "collapse", "deflection"]
    assert found["cables"]["value"] == result.cables.utilization.max() and result.summary["verdict"] == "passes"


def test_no_stage_changes_the_assessment_before_it():
    first = assessed({"grid": {"divisions": [5, 6]}, "sizing": {"radius": 40}, "checks": {}})
    before = worst_ratio(first)
    assert any(response.second_order for response in first.proved().ultimate)
    assert first.buckling_factor == np.inf and worst_ratio(first) == before


class Sag(DisplacementLimit):
    """No node may sink by more than 3 mm."""

    name, title, unit, is_ultimate = "sag", "Sag", "mm", False

    def ratios(self, assessment, response):
        return np.array([-assessment.checker.model.nodal_motion(it.state)[:, 2] / 3 for it in response.equilibria])

    def log_gradients(self, assessment, equilibrium, figures):
        model = assessment.checker.model
        gradients = np.zeros((model.size, len(figures)))
        gradients[: model.outer_size] = model.frame.free_freedoms[:, None] == 6 * figures + 2
        return gradients / model.nodal_motion(equilibrium.state)[figures, 2]

    def judge(self, assessment, collapse):
        worst = max(assessment.service, key=lambda response: self.ratio(assessment, response))
        yield self.state(3 * self.ratio(assessment, worst), 3, assessment.place_of(worst.combination))


def test_a_new_limit_is_sized_for_and_reported():
    free = solve(SMALL)
    LIMITS.append(Sag())
    try:
        held = solve(SMALL)
    finally:
        LIMITS.pop()
    assert 0.8 < states(held)["sag"]["ratio"] <= 1 and held.summary["mass"] > 1.1 * free.summary["mass"]
    assert "at most 3.00 mm" in report_html(held)


class Delegate:
    """A design code that is no `SteelCode`."""

    def __init__(self, material, settings):
        self._steel = SteelCode(material, settings)

    def __getattr__(self, name):
        assert name in vars(codes.DesignCode), f"{name} is no part of a design code"
        return getattr(self._steel, name)


def test_a_new_design_code_is_one_class(monkeypatch, tmp_path):
    design = SMALL | {"checks": {"min_buckling_factor": 4, "collapse": True}}
    expected = solve(design).to_json()
    monkeypatch.setitem(codes.CODES, "S355", Delegate)
    result = solve(design)
    assert result.to_json() == expected and result.checks.collapse and result.save(tmp_path)
