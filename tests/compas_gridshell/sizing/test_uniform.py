"""``section.uniform``: one outer size, chosen by cutting planes."""

import itertools
import re
from functools import cache

import numpy as np
import pytest
from scipy.spatial import KDTree

from compas_gridshell import Design, DesignError, solve
from compas_gridshell.geometry.measures.symmetry import member_images
from compas_gridshell.shells.bar_sizes import AREAS
from compas_gridshell.writers.digest import digest

ROOF = Design.from_data(
    {
        "surface": {
            "kind": "outline",
            "boundary": [[0, 0], [12e3, 0], [12e3, 9e3], [0, 9e3]],
            "rise": 1800,
            "bay": 2000,
        },
        "supports": {"wall_stiffness": 5},
        "joints": {"stiffness": 10},
        "material": {"grade": "S355"},
        "section": {"uniform": "outer", "depth_bounds": [40, 300]},
        "sizing": {"method": "safe"},
        "checks": {"cladding": "0.6 kN/m2", "snow": "1.5 kN/m2", "mass_weight": 1},
    }
)
POINT_LOAD = {"at": [3000, 2250], "force": [0, 0, -8e3], "kind": "permanent"}


@cache
def sized(**changes):
    return solve(ROOF.updated({key.replace("__", "."): value for key, value in changes.items()}))


def outlines(result, where):
    return set(map(tuple, result.cross_sections.dimensions[:2, where].T.tolist()))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"section__shape": "RHS"},
        {"supports__kind": "sliding", "supports__wall_stiffness": None},
        {"joints__stiffness": "rigid", "joints__type": "solid"},
        {"checks__mass_weight": 0.5},
    ],
    ids=str,
)
def test_the_grid_has_one_outer_size_and_the_edge_beam_one_no_smaller(changes):
    result = sized(**changes)
    edge = result.structure.edge_beam
    (grid,), (beam,) = outlines(result, ~edge), outlines(result, edge)
    assert result.summary["passed"] and beam[0] >= grid[0] and beam[1] >= grid[1]


@pytest.mark.parametrize("uniform", ["depth", "width"])
def test_one_side_can_be_kept_alone(uniform):
    result = sized(section__shape="rectangle", section__uniform=uniform)
    assert result.summary["passed"]
    assert np.ptp(getattr(result.cross_sections, uniform)[~result.structure.edge_beam]) == 0


def test_a_symmetric_roof_gets_symmetric_sections_under_a_load_on_one_side():
    design = ROOF.updated({"checks.point_loads": [POINT_LOAD], "section.depth_bounds": [110, 115]})
    result = solve(design)
    middles, names = result.nodes[result.members].mean(axis=1), np.array(result.cross_sections.names)
    assert len(set(names)) > 1
    for axis, size in enumerate([12e3, 9e3]):
        mirrored = middles.copy()
        mirrored[:, axis] = size - mirrored[:, axis]
        assert np.array_equal(names[KDTree(middles).query(mirrored)[1]], names)


def test_symmetries_are_those_of_the_rectangle_unless_a_support_or_a_height_breaks_them():
    result, count = sized(), lambda nodes, kinds: len(np.unique(member_images(nodes, result.members, kinds), axis=0))
    plain, one = (
        np.zeros(len(result.nodes), int),
        np.arange(len(result.nodes)) == result.nodes[:, :2].sum(axis=1).argmin(),
    )
    assert count(result.nodes, plain) == 4
    assert count(result.nodes, one.astype(int)) == 1
    assert count(result.nodes + np.outer(result.nodes[:, 0], [0, 0, 0.1]), plain) == 2


def test_it_is_no_heavier_than_the_best_pair_of_sections_found_by_trying_them_all():
    table = [[60.3, 3.2], [60.3, 5], [76.1, 3.2], [76.1, 4], [76.1, 6], [88.9, 3.2], [88.9, 8], [139.7, 8]]
    design = ROOF.updated({"checks.catalogue": table, "checks.collapse": False})
    found = solve(design)
    edge, fixed = found.structure.edge_beam, design.updated({"sizing.method": "none"})
    area = lambda size: (size[0] - size[1]) * size[1]  # noqa: E731
    mass = lambda pair: np.pi * 7.85e-6 * found.structure.lengths @ np.where(edge, area(pair[1]), area(pair[0]))  # noqa: E731
    lighter = [
        it
        for it in itertools.product(table, table)
        if it[1][0] >= it[0][0] and mass(it) < 0.999 * found.summary["mass"]
    ]
    assert found.summary["passed"] and len(lighter) > 5
    for grid, beam in lighter:
        depth, wall = np.where(edge[:, None], beam, grid).T.tolist()
        assert not solve(fixed.updated({"section.depth": depth, "section.wall": wall})).summary["passed"]


def test_a_cap_on_the_sizes_holds():
    loaded = ROOF.updated({"checks.point_loads": [POINT_LOAD], "section.depth_bounds": [110, 115]})
    found = [solve(loaded.updated({"checks.max_sizes": most})) for most in (1, 2)]
    assert [len(set(each.cross_sections.names)) for each in found] == [1, 2]
    assert found[1].summary["mass"] < found[0].summary["mass"] and found[1].summary["passed"]


def test_the_mass_is_steady_in_the_load_and_the_same_whatever_came_before():
    masses = [sized(checks__snow=0.0015 * share).summary["mass"] for share in (0.9, 0.999, 1, 1.001, 1.1)]
    assert np.ptp(masses[1:4]) < 0.02 * masses[2]
    assert all(less < 1.01 * more for less, more in itertools.combinations(masses, 2))
    assert np.array_equal(solve(ROOF).cross_sections.dimensions, sized(checks__snow=0.0015).cross_sections.dimensions)


def test_the_verdict_is_that_of_the_same_sections_when_they_are_only_checked():
    weather = {"snow_drift": True, "wind": {"peak_pressure": 7e-4, "directions": 2}, "temperature": 15}
    roof = solve(ROOF.updated({f"checks.{key}": it for key, it in (weather | {"min_buckling_factor": 3}).items()}))
    tubes = {f"section.{key}": getattr(roof.sections, key).tolist() for key in ("depth", "wall")}
    checked = solve(roof.design.updated(tubes | {"sizing.method": "none", "section.uniform": "none"}))
    assert roof.verdict.passed and any(each.is_estimate for each in roof.checks.combinations)
    assert not any(roof.checks.combinations[each.combination].is_estimate for each in roof.limit_states[:2])
    assert [each.name for each in checked.checks.combinations] == [each.name for each in roof.checks.combinations]
    assert checked.utilization == pytest.approx(roof.utilization, rel=1e-6)


def test_an_estimate_comes_first_and_is_marked():
    messages = []
    result = solve(ROOF, progress=lambda message, _: messages.append(message))
    estimates = [
        float(found[1]) for it in messages if (found := re.match(r"Estimate: ([\d.]+) kg/m², likely to pass", it))
    ]
    assert estimates[0] == pytest.approx(result.summary["mass_per_area"], rel=0.35)
    assert estimates[-1] == pytest.approx(result.summary["mass_per_area"], abs=0.06)


@pytest.mark.parametrize("given", [30, 2000])
def test_cables_are_sized_whatever_their_given_area(given):
    result = solve(ROOF.updated({"bracing": {"area": given, "prestress": "25 kN"}, "checks.collapse": False}))
    assert result.summary["passed"] and result.design.bracing.area in AREAS["bracing"][1:4]
    assert np.all(result.cables.area == result.design.bracing.area)


def test_a_tie_that_is_never_taut_gets_the_least_listed_area():
    result = solve(ROOF.updated({"supports": {}, "ties.between": [[[0, 0], [12e3, 9e3]]]}))
    assert result.design.ties.area == AREAS["ties"][0] and result.summary["passed"]


def test_a_tie_that_is_too_weak_is_made_strong_enough():
    ties = {"between": [[[6000, 0], [6000, 9000]]], "area": 20}
    result = solve(ROOF.updated({"supports": {"kind": "sliding"}, "ties": ties}))
    assert result.summary["passed"] and result.design.ties.area > 84 and result.cables.utilization.max() <= 1


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"sizing.method": "optimize"}, "section.uniform"),
        ({"checks.catalogue": "none"}, "section.uniform"),
        ({"sizing.bounds": [30, 60]}, "sizing.bounds"),
        ({"section.depth_bounds": [300, 40]}, "section.depth_bounds"),
        ({"sizing.edge_bound": 100}, "sizing.edge_bound"),
    ],
)
def test_what_cannot_work_is_refused_by_name(changes, field):
    with pytest.raises(DesignError) as caught:
        ROOF.updated(changes)
    assert caught.value.field == field


WINGS = {
    "surface": {
        "kind": "outline",
        "boundary": [[0, 0], [40e3, 0], [40e3, 14e3], [17e3, 14e3], [17e3, 35e3], [0, 35e3]],
        "rise": 4000,
        "bay": 1500,
    },
    "supports": {"wall_stiffness": 20},
    "sizing": {"method": "safe", "bounds": [20, 200]},
}


@pytest.mark.parametrize(("uniform", "spread"), [("outer", 0.02), ("none", 0.06)])
def test_the_mass_of_two_wings_does_not_leap_with_a_thousandth_of_the_snow(uniform, spread):
    """Free sizes have many local optima, which the manual puts about 5 % apart."""
    loads = [{"cladding": 4e-4, "snow": 8e-4 * share, "mass_weight": 1} for share in (1, 1.001)]
    first, second = (solve(WINGS | {"section": {"uniform": uniform}, "checks": each}).summary for each in loads)
    assert first["passed"] and second["passed"] and first["mass"] == pytest.approx(second["mass"], rel=spread)


def test_a_roof_on_columns_is_sized_up_to_its_limit_and_says_if_they_were_taken_as_rigid():
    columns = [[x, y] for x in (2500, 9500) for y in (2000, 7000)]
    design = ROOF.updated({"surface.columns": columns, "surface.free_edges": "all", "surface.pattern": "triangles"})
    design = design.updated({"supports": {}, "section.shape": "RHS"})
    rigid, swaying = solve(design), solve(design.updated({"supports.spring": [500, 500, "rigid"]}))
    assert ["rigid-columns" in {it.code for it in each.diagnostics} for each in (rigid, swaying)] == [True, False]
    assert "rigid columns or footings; to pass, each needs" in digest(rigid)
    assert 0.9 < max(state.ratio for state in swaying.limit_states) <= 1
