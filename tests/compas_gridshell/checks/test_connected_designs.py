"""Supports, joints, ties and cables, from the design to the files."""

import csv
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from compas_gridshell import Design, GridshellError, Result, preview, solve
from compas_gridshell.errors import MechanismError
from compas_gridshell.shells.structure import build_structure
from compas_gridshell.writers.digest import digest
from tests.assessments import assessed
from tests.frames import dome

NODES = dome(4)[0]
FACES = [[node, node + 5, node + 6, node + 1] for node in range(19) if node % 5 < 4]
SURFACE = {"kind": "mesh", "vertices": NODES.tolist(), "faces": FACES, "units": "mm"}
ROOF = {"surface": SURFACE, "sizing": {"method": "none", "radius": 40, "boundary_rows": 1}}
CHECKS = {"collapse": False}


def roof(radius=40, **tables):
    return ROOF | {"sizing": ROOF["sizing"] | {"radius": radius}} | tables


def completed(design):
    return assessed(design).proved()


def test_a_wall_pushes_back_by_its_stiffness_and_its_length():
    result = solve(roof(supports={"wall_stiffness": "2 kN/mm per m"}))
    lengths = np.linalg.norm(NODES[[1, 3]] - NODES[2], axis=1).mean()
    assert_allclose(result.reactions[2, :2], -2 * lengths * result.displacements[2, :2], atol=1e-6)
    assert abs(result.reactions[2, 0]) > 100


def test_parts_of_the_edge_have_bearings_of_their_own():
    parts = [
        {"along": [[-3000, -3000], [-3000, 3000]], "kind": "fixed"},
        {"at": [["3 m", 0]], "spring": [0, "5 kN/mm", "Rigid"]},
    ]
    design = Design.from_data(roof(supports={"kind": "sliding", "parts": parts}))
    supports = build_structure(preview(Design.from_data(json.loads(json.dumps(design.to_data()))))).supports
    stiffness = dict(zip(supports.nodes.tolist(), supports.stiffness.tolist(), strict=True))
    assert [node for node, row in stiffness.items() if row == [np.inf] * 6] == [0, 1, 2, 3, 4]
    assert stiffness[22] == [0, 5000, np.inf, 0, 0, 0]
    assert len(supports.sliding_nodes) == 10


@pytest.mark.parametrize(
    ("tables", "field", "words"),
    [
        ({"supports": {"kind": "sliding", "wall_stiffness": 5}}, "supports.wall_stiffness", "no effect"),
        ({"supports": {"wall_stiffness": "5 kN/mm"}}, "supports.wall_stiffness", "kN/mm per m"),
        ({"supports": {"wall_stiffness": 0}}, "supports.wall_stiffness", "at least"),
        ({"supports": {"spring": [0, 0, "rigid"]}}, "supports", "mechanism"),
        ({"supports": {"parts": [{"kind": "fixed"}]}}, "supports.parts.along", "along or at"),
        ({"supports": {"parts": [{"along": [0, 24]}]}}, "supports.parts.along", "either way round"),
        ({"supports": {"parts": [{"at": [12]}]}}, "supports.parts.at", "no support"),
        ({"joints": {"stiffness": "stiff"}}, "joints.stiffness", '"rigid", "pinned"'),
        ({"joints": {"stiffness": "800 kN"}}, "joints.stiffness", "rotational stiffness"),
        ({"joints": {"in_surface": -1}}, "joints.in_surface", "negative"),
        ({"ties": {"between": [[[0, 0], [24, 18]]]}}, "ties.between", "both its ends"),
        ({"ties": {"between": [[2, 99]]}}, "ties.between", "no node 99"),
        ({"ties": {"between": [[2, [9e4, 0]]]}}, "ties.between", "from the nearest node"),
        ({"ties": {"between": [[2, 22]], "area": [9, 9]}}, "ties.area", "2 values for 1"),
        ({"bracing": {"youngs_modulus": 160}}, "bracing.youngs_modulus", "160 GPa"),
        ({"bracing": {"area": 5}}, "bracing.prestress", "resist"),
    ],
)
def test_slips_are_refused_by_name(tables, field, words):
    with pytest.raises(GridshellError, match=words) as caught:
        solve(roof(**tables))
    assert caught.value.field == field


def test_pinned_quads_are_a_mechanism_until_they_are_braced():
    with pytest.raises(MechanismError) as caught:
        solve(roof(joints={"stiffness": "pinned"}))
    assert 12 in caught.value.nodes
    braced = solve(roof(joints={"stiffness": "pinned"}, bracing={}))
    assert np.abs(braced.end_forces[..., 4:]).max() < 1


def test_pins_collapse_at_the_load_of_very_soft_joints():
    checks = {"collapse": True, "snow": 0}
    pinned, soft = (solve(roof(joints={"stiffness": it}, bracing={}, checks=checks)).summary for it in (0, 1e-3))
    assert pinned["collapse_factor"] == pytest.approx(soft["collapse_factor"], rel=0.02)
    assert pinned["collapse_factor"] > 1


def test_a_stiffness_with_a_unit_is_the_joint_itself_and_stays_so_when_stored():
    rigid = solve(roof())
    length, inertia = rigid.lengths[0], rigid.sections.iy[0]
    design = Design.from_data(roof(joints={"stiffness": f"{5 * 205000 * inertia / length / 1e6} kNm/rad"}))
    joints = build_structure(preview(Design.from_data(design.to_data()))).joints
    assert_allclose(joints.ratios(np.full((len(rigid.members), 2), 205000 * inertia / length)), 5)


def test_joints_follow_the_surface_while_end_forces_follow_global_z():
    rigid, result = solve(roof()), solve(roof(joints={"in_surface": "pinned"}, checks=CHECKS))
    assert_allclose(result.sections.up, rigid.sections.up)
    along = np.diff(result.nodes[result.members], axis=1)[:, 0] / result.lengths[:, None]
    moments = np.einsum(
        "mek,mkd->med",
        result.end_forces[..., 4:],
        np.stack([np.cross(result.sections.up, along), result.sections.up], 1),
    )
    about_normals = np.einsum("med,md->me", moments, result.normals[result.members].mean(axis=1))
    assert np.abs(about_normals).max() < 1e-5 * np.abs(moments).max() < 1e-3 * np.abs(result.end_forces[..., 5]).max()
    envelope = np.abs([result.checks.joints.least, result.checks.joints.greatest])
    assert envelope[..., 4].max() < 1e-5 * envelope[..., 5].max()


def test_the_joint_envelope_is_that_of_the_combinations_and_hogs_at_a_fixed_edge():
    design = roof(60, supports={"kind": "fixed"}, checks=CHECKS)
    result, assessment = solve(design), completed(design)
    forces = np.array(
        [assessment.effects.section_forces(each.equilibria[0])[:, [0, -1]].T for each in assessment.ultimate]
    )
    joints = result.checks.joints
    assert_allclose(joints.least[..., :2], forces[..., :2].min(axis=0), atol=0.1)
    assert_allclose(joints.greatest[..., :2], forces[..., :2].max(axis=0), atol=0.1)
    assert (joints.greatest[result.structure.edge_beam, :, 5] < 0).all()


def test_the_joint_envelope_keeps_equilibria_that_a_large_shell_forgets(monkeypatch):
    design = roof(25, checks=CHECKS | {"max_deflection": 1})
    whole = solve(design)
    assert "second order" in {entry.analysis for entry in whole.checks.combinations}
    monkeypatch.setattr("compas_gridshell.checks.orders._KEPT_NUMBERS", 0)
    assert_allclose(solve(design).checks.joints.least, whole.checks.joints.least)


@pytest.mark.parametrize(
    ("radius", "checks"), [(50, {"max_deflection": 8}), (36, {}), (27, {"min_buckling_factor": 3})], ids=str
)
def test_the_design_passes_on_the_required_walls_and_fails_on_softer_ones(radius, checks):
    design = roof(radius, checks=CHECKS | checks)
    needed = solve(design).summary["required_wall_stiffness"]
    on_walls = [solve(design | {"supports": {"wall_stiffness": share * needed}}).summary for share in (0.94, 1, 3)]
    assert [summary["passed"] for summary in on_walls] == [False, True, True]
    assert [summary["required_wall_stiffness"] for summary in on_walls] == [None] * 3


def test_a_tie_takes_the_thrust_of_sliding_bearings_and_is_checked():
    ties = {"between": [[[-3000, 0], [3000, 0]], [10, 14]], "area": [400, 10]}
    result = solve(roof(60, supports={"kind": "sliding"}, ties=ties, checks=CHECKS))
    assert np.abs(result.checks.ultimate_reactions()[..., :2]).max() < 0.01
    stretch = (result.displacements[22, 0] - result.displacements[2, 0]) / 6000
    assert result.cables.forces[0] == pytest.approx(205000 * 400 * stretch)
    assert_allclose(result.cables.utilization, result.cables.greatest_forces / [400 * 250, 10 * 250])
    weak = solve(roof(60, supports={"kind": "sliding"}, ties=ties | {"strength": 20}, checks=CHECKS))
    assert result.verdict.passed and not weak.verdict.passed
    assert [each.code for each in weak.diagnostics if each.severity == "error"] == ["ties-fail"]


@pytest.mark.parametrize("radius", [40, 20])
def test_each_equilibrium_has_its_own_slack_cables(radius):
    checks = CHECKS | {"wind_suction": "1.5 kN/m2", "min_buckling_factor": 1}
    assessment = completed(roof(radius, bracing={"prestress": 250 if radius == 40 else 1000}, checks=checks))
    effects, model, sets = assessment.effects, assessment.checker.model, set()
    assert any(response.second_order for response in assessment.ultimate) == (radius == 20)
    for response in assessment.responses.values():
        for each, tensions in zip(response.equilibria, response.bar_forces, strict=True):
            sets.add(each.taut.tobytes())
            assert_allclose(tensions, np.maximum(effects.stiffness.bar_forces(each.state), 0), atol=0.1)
            bare = effects.slack_sets.stiffness(np.zeros_like(each.taut))
            held = bare.elastic_forces(each.state[:, None])[:, 0]
            held[: model.outer_size] += model.frame.links.stretch.T @ tensions
            if each.bowed is not None:
                forces = np.append(bare.natural_forces(each.state)[:, 0], tensions)
                roots = model.geometric_roots(each.state[:, None]) + model.imperfect_roots(each.imperfection[:, None])
                held += model.root_forces(forces[:, None, None] * roots)[:, 0]
            shifts = np.flatnonzero(model.frame.free_freedoms % 6 < 3)
            assert_allclose(held[shifts], effects.load_vector(response.combination)[shifts], atol=2)
    assert len(sets) > 3


def test_cables_without_prestress_do_not_hold_up_a_dome_that_shrinks():
    checks = CHECKS | {"snow": 0}
    bare, slack, taut = (
        solve(roof(**tables, checks=checks))
        for tables in ({}, {"bracing": {"area": 1, "prestress": 0}}, {"bracing": {"prestress": "5 kN"}})
    )
    assert not slack.cables.greatest_forces.any()
    assert slack.summary["buckling_factor"] == pytest.approx(bare.summary["buckling_factor"], rel=2e-3)
    assert taut.cables.least_forces.min() > 0
    assert taut.summary["frequency"] > bare.summary["frequency"]


def test_cables_are_weighed_balanced_stored_and_scheduled(tmp_path):
    bare, result = solve(roof(checks=CHECKS)), solve(roof(bracing={"prestress": "2 kN"}, checks=CHECKS))
    cables, checks = result.cables, result.checks
    lengths = np.linalg.norm(np.diff(result.nodes[cables.members], axis=1), axis=2)
    assert len(cables.members) == 2 * len(FACES)
    assert result.summary["mass"] - bare.summary["mass"] == pytest.approx(7850e-9 * 100 * lengths.sum())
    totals = {case.name: case.total for case in checks.load_cases}
    assert totals["weight of cables"][2] == pytest.approx(-9.80665 * cables.mass.sum())
    for index, reactions in zip(checks.numbers("ultimate"), checks.ultimate_reactions(), strict=True):
        load = sum(factor * totals[name] for name, factor in checks.combinations[index].factors.items())
        assert_allclose(reactions[:, :3].sum(axis=0), -load, atol=1e-3)
    assert "Cables       32 of" in digest(result)

    result.save(tmp_path)
    assert Result.from_file(tmp_path / "result.json").to_data() == result.to_data()
    rows = {
        name: list(csv.DictReader((tmp_path / f"{name}.csv").read_text().splitlines())) for name in ("cables", "joints")
    }
    assert_allclose([float(row["N_Ed_N"]) for row in rows["cables"]], cables.greatest_forces, atol=0.1)
    row = rows["joints"][-1]
    member = int(row["member"][1:])
    end = result.members[member].tolist().index(int(row["node"][1:]))
    assert float(row["M_out_least_Nmm"]) == checks.joints.least[member, end, 5]
    solve(roof()).save(tmp_path)
    assert not (tmp_path / "cables.csv").exists() and not (tmp_path / "joints.csv").exists()


@pytest.mark.parametrize("catalogue", ["EN 10210", "none"])
def test_safe_sizing_designs_a_roof_with_no_thrust_and_a_large_edge_beam(catalogue):
    sizing = {"method": "safe", "bounds": [15, 26], "edge_bound": 100, "boundary_rows": 1}
    checks = CHECKS | {"catalogue": catalogue, "mass_weight": 1, "max_deflection": 8, "snow": 0}
    result = solve(roof(supports={"kind": "sliding"}, sizing=sizing, checks=checks))
    edge = result.structure.edge_beam
    assert result.verdict.passed
    assert result.radii[~edge].max() <= 26 < result.radii[edge].max() <= 100
    assert np.abs(result.checks.ultimate_reactions()[..., :2]).max() < 0.01


def test_force_matching_works_with_every_connection():
    tables = {
        "supports": {"wall_stiffness": 50},
        "joints": {"stiffness": "900 kN m/rad"},
        "bracing": {"prestress": 900},
    }
    design = {
        "grid": {"divisions": [6, 6]},
    } | tables
    nodes = preview(design).nodes
    design["ties"] = {"between": [[nodes[3].tolist(), nodes[45].tolist()]]}
    result = solve(design)
    assert result.summary["converged"]
    assert result.summary["objective"] < 0.9 * result.sizing.history[0][1]
    moved = design | {"transform": {"tau": [0.1, 0.2, 0.3]}, "sizing": {"method": "adjust"}}
    nodes = preview(moved).nodes
    moved["ties"] = {"between": [[nodes[3].tolist(), nodes[45].tolist()]]}
    moved["supports"] = {"wall_stiffness": 50, "parts": [{"along": [nodes[0].tolist(), nodes[6].tolist()]}]}
    assert solve(moved).cables.members[-1].tolist() == [3, 45]
