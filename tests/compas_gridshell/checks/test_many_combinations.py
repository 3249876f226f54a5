from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from compas_gridshell import Result, solve
from compas_gridshell.checks import assessment
from compas_gridshell.checks.judgement import judge
from compas_gridshell.checks.limit_states.limit import rows_beyond
from compas_gridshell.writers.report import report_html
from tests.assessments import assessed, one_by_one
from tests.released import RELEASED, largest_difference

WINDY = {"wind_pressure": "0.5 kN/m2", "wind_suction": "0.9 kN/m2", "min_buckling_factor": 2}
SLENDER = {"grid": {"divisions": [6, 6]}, "sizing": {"method": "none", "radius": 45}, "checks": WINDY}


@pytest.mark.parametrize("name", ["default", "loads", "second"])
def test_the_figures_are_those_that_one_analysis_for_each_combination_gave(name):
    assert largest_difference(solve(RELEASED[name]["design"]), RELEASED[name]) < 5e-4


def test_a_bound_is_marked_as_one_in_the_result_and_in_the_report(monkeypatch):
    monkeypatch.setattr("compas_gridshell.writers.report.check_tables._MOST_COMBINATIONS", 1000)
    result = Result.from_data(solve(SLENDER).to_data())
    bounded = [entry for entry in result.checks.combinations if entry.buckling_factor_above]
    assert bounded and all(entry.analysis == "first order" for entry in bounded)
    assert all(entry.buckling_factors == [entry.buckling_factor_above] * 3 for entry in bounded)
    (bound,) = {entry.buckling_factor_above for entry in bounded}
    assert 10 <= bound <= 30 and report_html(result).count(f">over {bound:.3g}") == len(bounded)


def test_dropping_the_equilibria_that_govern_nothing_changes_no_figure(monkeypatch):
    whole = solve(SLENDER)
    assert np.any([whole.checks.combinations[i].analysis == "second order" for i in whole.checks.members.combination])
    monkeypatch.setattr("compas_gridshell.checks.orders._KEPT_NUMBERS", 0)
    assert solve(SLENDER).to_json() == whole.to_json()


@pytest.mark.parametrize("snow", ["0.8 kN/m2", "20 kN/m2"])
@pytest.mark.parametrize(
    "members",
    [
        {"section": {"shape": "CHS", "depth": 120, "wall": 4}},
        {"section": {"shape": "RHS", "depth": 160, "width": 60, "wall": 5}},
        {"section": {"shape": "rectangle", "depth": 240, "width": 80}, "material": {"grade": "GL24h"}},
    ],
)
def test_screening_finds_the_worst_of_every_member_and_of_every_combination(members, snow):
    found = assessed(SLENDER | members | {"sizing": {"method": "none"}, "checks": WINDY | {"snow": snow}})
    surveyed, every = np.vstack(found.utilizations()), np.vstack([response.values for response in found.ultimate])
    assert np.mean(surveyed > 0) < 0.5
    assert_allclose(surveyed.max(axis=0), every.max(axis=0), rtol=1e-9)
    responses = found.responses.values()
    assert_allclose([it.largest for it in responses], [it.values.max() for it in responses], rtol=1e-9)


@pytest.mark.parametrize(
    ("seed", "extras"),
    [(0, {}), (1, {"joints": {"type": "welded"}, "glazing": {}}), (2, {"bracing": {"area": 50, "prestress": 2000}})],
)
def test_rough_equilibria_leave_the_limit_states_as_they_are_and_every_member_nearly_so(seed, extras):
    width, depth, rise, snow = np.random.default_rng(seed).uniform([9e3, 7e3, 1500, 6e-4], [11e3, 9e3, 2200, 1e-3])
    boundary = [[0, 0], [width, 0], [width, depth], [0, depth]]
    loads = {"snow": snow, "snow_drift": True, "temperature": 15, "min_buckling_factor": 2, "collapse": False}
    design = extras | {
        "surface": {"kind": "outline", "boundary": boundary, "rise": rise, "bay": 2000},
        "section": {"depth": 60.3, "wall": 3.2},
        "sizing": {"method": "none"},
        "checks": loads,
    }
    quick = judge(assessed(design))
    exact = judge(replace(one_by_one(quick.assessment), is_screened=True))

    assert sum(each.is_rough for each in quick.assessment.ultimate) > assessment.FEW_COMBINATIONS
    assert not any(each.is_rough for each in exact.assessment.ultimate)
    assert_allclose([it.ratio for it in quick.limit_states], [it.ratio for it in exact.limit_states], rtol=1e-3)
    rough, true = (np.array([it.largest for it in each.assessment.ultimate]) for each in (quick, exact))
    assert_allclose(rough, true, rtol=0.02)
    assert_allclose(quick.assessment.member_checks[0], exact.assessment.member_checks[0], rtol=0.02)
    for ours, theirs in zip(quick.assessment.ultimate, exact.assessment.ultimate, strict=True):
        if len(ours.buckling.factors):
            assert 0.85 * ours.buckling_factor <= theirs.buckling_factor <= 1.001 * ours.buckling_factor
        else:
            assert ours.buckling.bound <= theirs.buckling_factor


def test_a_figure_near_its_limit_is_never_left_rough(monkeypatch):
    monkeypatch.setattr("compas_gridshell.checks.orders._MOST_RIVALS", 0)
    monkeypatch.setattr("compas_gridshell.checks.orders._MAY_FAIL", np.inf)
    design = SLENDER | {"sizing": {"method": "none", "radius": 49}}
    found = assessed(design).proved()
    near = 0.8 * found.member_checks[0].max()
    assert near < 0.8 and any(each.is_rough and each.largest > near for each in found.ultimate)
    monkeypatch.setattr("compas_gridshell.checks.orders._MAY_FAIL", near)
    assert not any(each.is_rough and each.largest > near for each in assessed(design).proved().ultimate)


@given(st.integers(0, 10_000), st.sampled_from([0.0, 0.02, 0.2]))
def test_the_rows_that_are_added_come_near_the_greatest_of_each_column_and_reach_the_greatest_of_all(seed, within):
    figures = np.random.default_rng(seed).uniform(0, 1, (40, 12)) * np.linspace(0.2, 1, 12)
    reached = figures[[*range(5), *rows_beyond(figures, 5, within)]].max(axis=0)
    assert (reached >= figures.max(axis=0) - within * figures.max()).all() and reached.max() == figures.max()
