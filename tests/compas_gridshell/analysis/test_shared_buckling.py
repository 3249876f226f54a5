import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import eigh

from compas_gridshell.analysis import Frame, Sections, shared_buckling
from compas_gridshell.analysis.buckling import buckling_modes
from compas_gridshell.analysis.mode_basis import force_patterns
from compas_gridshell.analysis.refined import RefinedFrame, RefinedStiffness
from compas_gridshell.analysis.rough_buckling import rough_modes
from compas_gridshell.analysis.shared_buckling import SharedBuckling
from compas_gridshell.analysis.stability import are_stable
from compas_gridshell.model.bars import Bars
from tests.frames import MODULI, dome, joints_of, random_frame
from tests.members import PINNED, ROLLER, column, loads_on, refined


def dense_factors(stiffness, forces, count):
    unit = np.eye(stiffness.model.size)
    inverses = eigh(stiffness.model.geometric_forces(-forces, unit), stiffness.elastic_forces(unit), eigvals_only=True)
    inverses = inverses[::-1][:count]
    return 1 / inverses[inverses > 1e-7]


def loaded_frame(seed, rows, cases, tension=0.0):
    nodes, members, restraints, sections, _ = random_frame(seed, count=6)
    random = np.random.default_rng(seed)
    forces = random.uniform(0, 1, (rows, cases)) ** 3 @ (random.normal(size=(cases, len(members))) + tension)
    return refined(nodes, members, restraints, sections, MODULI), 1e4 * forces


def vault(radii, bays=6):
    """A square grid on a paraboloid, and its axial forces under a weight on each of three parts of it."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, bays + 1)] * 2)
    nodes = 4000 * np.column_stack([x.ravel(), y.ravel(), -0.3 * (x**2 + y**2).ravel()])
    grid = np.arange(len(nodes)).reshape(x.shape)
    members = np.vstack([np.column_stack([each[1:-1, :-1].ravel(), each[1:-1, 1:].ravel()]) for each in (grid, grid.T)])
    restraints = np.repeat((np.maximum(abs(x), abs(y)) == 1).reshape(-1, 1), 6, axis=1)
    radii = np.broadcast_to(radii, len(members))
    stiffness = refined(nodes, members, restraints, Sections.from_pipes(radii, radii / 10), MODULI)
    parts = np.ones(x.size), x.ravel() > 0, y.ravel() > 0
    return stiffness, np.array([stiffness.stiffness.solve(np.outer(p, [0, 0, -1e3])).axial_forces for p in parts])


@settings(max_examples=8)
@given(st.integers(0, 10_000), st.sampled_from([1, 3, 30]), st.sampled_from([2, 40]), st.sampled_from([0.0, 1.5]))
def test_every_factor_and_every_bound_agrees_with_a_dense_solver(seed, rows, cases, tension):
    stiffness, forces = loaded_frame(seed, rows, cases, tension)
    for row, found in zip(
        forces, SharedBuckling(stiffness, forces).prove(count=3, floor=10, bounds=rows > 3), strict=True
    ):
        expected = dense_factors(stiffness, row, 3)
        if len(found.factors):
            assert_allclose(found.factors, expected, rtol=1e-3)
            assert_allclose(found.modes.T @ stiffness.elastic_forces(found.modes), np.eye(len(expected)), atol=1e-5)
        else:
            assert expected.min(initial=np.inf) >= found.bound


def test_of_many_rows_only_those_far_from_buckling_get_a_bound():
    stiffness, cases = vault(30.0)
    forces = np.geomspace(1, 1e-2, 30)[:, None] * cases[0]
    lowest = buckling_modes(stiffness, cases[0]).lowest
    found = SharedBuckling(stiffness, forces).prove(count=1, floor=1, bounds=True)
    expected = lowest / np.geomspace(1, 1e-2, 30)
    solved = np.array([len(each.factors) > 0 for each in found])
    assert solved[expected < 3 * lowest].all() and not solved[-10:].any()
    assert_allclose([each.lowest for each in found[: solved.sum()]], expected[solved], rtol=2e-4)
    assert found[-1].bound == pytest.approx(3 * lowest, rel=2e-4)


def test_a_thin_member_that_buckles_between_stiff_ones_is_found():
    stiffness, cases = vault(np.where(np.arange(60) == 14, 6.0, 40.0))
    forces = np.tile(cases[0], (2, 1))
    forces[-1, 14] = -4 * np.pi**2 * stiffness.stiffness.natural[14, 3] / stiffness.model.frame.lengths[14]
    forces[-1, 14] /= 0.9 * buckling_modes(stiffness, cases[0]).lowest
    shared = SharedBuckling(stiffness, forces)
    found = [*shared.estimate([0], count=4, tolerance=1e-4), *shared.estimate([1], count=4, tolerance=1e-2)]
    assert_allclose(found[-1].factors, dense_factors(stiffness, forces[-1], 4), rtol=1e-3)
    assert found[-1].lowest == pytest.approx(0.9 * found[0].lowest, rel=1e-2)


def test_the_proof_catches_a_mode_that_the_search_missed(monkeypatch):
    stiffness, cases = vault(30.0)
    search = SharedBuckling._search

    def careless(self, *arguments):
        found = search(self, *arguments)
        return found | {1: shared_buckling.Buckling(found[1].factors * 1.3, found[1].modes)}

    monkeypatch.setattr(SharedBuckling, "_search", careless)
    found = SharedBuckling(stiffness, cases).prove(count=1, floor=1)
    assert_allclose(
        [each.lowest for each in found], [buckling_modes(stiffness, row).lowest for row in cases], rtol=2e-4
    )


def test_a_start_saves_steps_and_changes_no_factor():
    before, cases = vault(30.0)
    earlier = SharedBuckling(before, cases)
    earlier.estimate(range(3), count=6)
    after, cases = vault(np.random.default_rng(0).uniform(29, 31, 60))
    steps = {"cold": [], "warm": []}
    cold = SharedBuckling(after, cases, tick=lambda: steps["cold"].append(1)).estimate([2, 0], count=6)
    warm = SharedBuckling(after, cases, start=earlier.subspace(), tick=lambda: steps["warm"].append(1))
    for one, other in zip(cold, warm.estimate([2, 0], count=6), strict=True):
        assert_allclose(one.factors, other.factors, rtol=1e-3)
    assert len(steps["warm"]) < len(steps["cold"]) / 2


def test_a_basis_that_fills_up_starts_again_and_keeps_what_it_found(monkeypatch):
    monkeypatch.setattr(shared_buckling, "_BASIS_SIZES", (48, 48))
    stiffness, cases = vault(30.0)
    forces = np.random.default_rng(0).uniform(0, 1, (20, 3)) ** 2 @ cases
    found = SharedBuckling(stiffness, forces).prove(count=3, floor=1e4)
    assert len({id(each.vectors.base) for each in found}) > 1
    for row, each in zip(forces, found, strict=True):
        assert_allclose(each.factors, buckling_modes(stiffness, row, count=3).factors, rtol=1e-4)
        projected = each.modes.T @ stiffness.model.geometric_forces(-row, each.modes)
        assert_allclose(projected.diagonal(), 1 / each.factors, rtol=1e-6)


def test_rows_without_compression_have_no_modes():
    found = SharedBuckling(column(PINNED, ROLLER), np.array([[0.0], [1e3], [-1e-9], [-1e3]])).prove(count=2, floor=10)
    assert [len(each.factors) for each in found] == [0, 0, 0, 2]
    assert_allclose(found[3].factors, np.pi**2 * 210000 * 5e6 / 4000**2 / 1e3, rtol=1e-5)
    assert SharedBuckling(column(PINNED, ROLLER), np.zeros((2, 1))).prove(count=2, floor=10)[0].lowest == np.inf


@given(st.integers(0, 10_000), st.booleans())
def test_envelopes_give_the_verdict_of_one_factorisation_each(seed, misled):
    stiffness, forces = loaded_frame(seed, 12, 3)
    forces *= min(1e6, np.median([buckling_modes(stiffness, row).lowest for row in forces[:2]]))
    known = np.random.default_rng(seed).uniform(0, 1e-6, (2, forces.shape[1])) if misled else None
    assert are_stable(stiffness, forces, known).tolist() == [stiffness.is_stable(row) for row in forces]


def test_patterns_are_as_few_as_the_load_cases_and_make_up_the_forces():
    forces = loaded_frame(0, 50, 4)[1]
    patterns, blends = force_patterns(forces)
    assert len(patterns) == 4
    assert_allclose(blends @ patterns, forces, atol=1e-9 * np.abs(forces).max())


def test_a_braced_dome_on_bearings_with_flexible_joints_has_the_modes_of_lanczos(monkeypatch):
    monkeypatch.delattr(SharedBuckling, "_alone")
    nodes, members, edge, diagonals = dome(4)
    bars = Bars.of(diagonals, area=50.0, youngs_modulus=160000.0, prestress=5e3)
    held, joints = np.outer(edge, [0, 0, 1, 0, 0, 0]), joints_of(len(members), 3.0)
    frame = Frame(nodes, members, held, sliding=np.flatnonzero(edge), joints=joints, bars=bars)
    model = RefinedFrame(frame, strained=True)
    stiffness = RefinedStiffness(model, frame.factorize(Sections.from_pipes(60.0, 5.0), **MODULI))
    loads = [model.load_vector(loads_on(stiffness, uniform=[x, 0, -3000])) + model.prestress for x in (0, 900, -2000)]
    forces = np.array([stiffness.axial_forces(state) for state in stiffness.solve(np.transpose(loads)).T])
    for row, found in zip(forces, SharedBuckling(stiffness, forces).estimate(range(3), count=3), strict=True):
        assert_allclose(found.factors, buckling_modes(stiffness, row, count=3).factors, rtol=1e-3)
        assert not found.modes[model.imposed.start :].any()


def test_the_modes_of_a_repeated_factor_do_not_depend_on_the_start():
    stiffness, cases = vault(30.0)
    noise = stiffness.increments(np.random.default_rng(1).normal(size=(stiffness.model.size, 8)))
    cold, warm = (
        SharedBuckling(stiffness, cases, start=start).prove(count=3, floor=1, shaped=np.inf)[0]
        for start in (None, noise)
    )
    assert np.diff(cold.factors).min() < 1e-6 * cold.lowest
    assert_allclose(np.abs(cold.modes.T @ stiffness.elastic_forces(warm.modes)), np.eye(3), atol=1e-6)


def test_a_mode_that_only_a_later_row_brings_is_given_to_the_earlier(monkeypatch):
    stiffness, cases = vault(30.0)
    true = buckling_modes(stiffness, cases[1], count=7, tolerance=1e-8)
    assert true.factors[2] > 1.01 * true.factors[1]
    monkeypatch.setattr(shared_buckling, "_extremes_last", lambda *_: [3, 2, 1, 0])
    # The start is blind to the second mode, and has no residual that could lead to it.
    shared = SharedBuckling(
        stiffness, np.array([cases[1]] * 2 + [cases[1] + 0.3 * cases[2]] * 2), start=true.modes[:, [0, 2, 3, 4]]
    )
    assert_allclose(shared.prove(count=2, floor=1)[0].factors, true.factors[:2], rtol=1e-3)


@pytest.mark.parametrize(("seed", "lowest"), [(0, 1e7), (1, 1e7), (2, 1e-6), (3, 1e-6)])
def test_rough_modes_have_the_true_lowest_factor_and_no_false_bound(seed, lowest):
    """With a very low factor from elsewhere, no sample is near enough to buckling to leave a mode behind."""
    stiffness, forces = loaded_frame(seed, 40, 4)
    true = np.array([dense_factors(stiffness, each, 1).min(initial=np.inf) for each in forces])
    found = rough_modes(SharedBuckling(stiffness, forces), count=3, shaped=0.1 * true.min(), lowest=lowest)
    for each, factor in zip(found, true, strict=True):
        assert 0.85 * each.lowest <= factor <= 1.001 * each.lowest if len(each.factors) else each.bound <= factor
    assert min(each.lowest for each in found) == pytest.approx(true.min() if lowest > 1 else np.inf, rel=1e-4)
