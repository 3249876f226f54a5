from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from compas_gridshell.analysis.large.corotation import Chords, Corotation, rotations
from compas_gridshell.analysis.large.path import follow
from compas_gridshell.analysis.member_shapes import STATIONS
from compas_gridshell.model.bars import Bars
from tests.structures import HELD, chain, large, loads_at, structure

CLAMPED, PINNED_IN_PLANE = [HELD] * 6, [HELD] * 4 + [0, HELD]
PIN, ROLLER = [HELD] * 3 + [0, 0, HELD], [HELD, HELD, 0, 0, 0, 0]


def motion_at(path, factor, node):
    return CubicSpline([at.factor for at in path.stable], [at.motion[node, :3] for at in path.stable])(factor)


def toggle(supports=CLAMPED, **options):
    nodes = [[-12.943, 0, 0], [0, 0, 0.386], [12.943, 0, 0]]
    return structure(nodes, chain(2), {0: supports, 2: supports}, area=1.885e6, iy=9.27e3, iz=1e6, **options)


def column(foot=PIN, head=ROLLER, **options):
    return structure([[0, 0, 0], [0, 0, 1]], chain(1), {0: foot, 1: head}, area=1e6, iy=1, iz=2, **options)


def test_the_bend_of_bathe_and_bolourchi():
    angles = np.linspace(0, np.pi / 4, 9)
    nodes = 100 * np.column_stack([np.sin(angles), 1 - np.cos(angles), 0 * angles])
    bend = structure(nodes, chain(8), {0: CLAMPED}, area=1, iy=1 / 12, young=1e7)
    path = follow(large(bend, loads_at(bend, {8: [0, 0, 1]})), scale=300, highest=600)
    assert path.ending == "load"
    assert not path.collapses
    np.testing.assert_allclose(motion_at(path, 600, 8), [-23.5, -13.4, 53.4], atol=0.25)


@pytest.mark.parametrize("scale", [30, 300, 3000])
def test_a_criterion_that_shoots_up_within_a_step_is_met_where_it_is_whatever_the_step(scale):
    tie = column()
    pulled = large(tie, loads_at(tie, {1: [0, 0, 1]}))
    path = follow(
        pulled, scale=scale, highest=50, criteria={"steep": lambda forces: 0.5 + (forces[0].max() / 4) ** 4 / 2}
    )
    assert path.reached["steep"] == pytest.approx(4, rel=0.02)


def test_a_path_is_left_near_its_end_only_beyond_what_is_enough():
    frame = large(toggle(), loads_at(toggle(), {1: [0, 0, -1]}))
    whole, left = (follow(frame, scale=80, enough=enough) for enough in (34, 20))
    assert (whole.ending, whole.factor) == ("limit point", pytest.approx(33.88, rel=2e-3))
    assert left.ending == "load" and 20 <= left.factor <= whole.factor and len(left.stable) < len(whole.stable)


@pytest.mark.parametrize("scale", [5, 80, 3000])
def test_the_toggle_snaps_whatever_the_first_step(scale):
    path = follow(large(toggle(), loads_at(toggle(), {1: [0, 0, -1]})), scale=scale)
    assert (path.ending, path.factor) == ("limit point", pytest.approx(33.88, rel=2e-3))
    assert path.beyond[-1].factor < path.factor
    np.testing.assert_allclose(path.mode[1], [0, 0, -1], atol=1e-6)


@pytest.mark.parametrize(("kappa", "limit"), [(25, 32.43), (5, 28.42), (1, 22.03)])
def test_the_toggle_on_rotational_springs(kappa, limit):
    model = toggle([HELD] * 4 + [kappa * 9.27e3 / np.hypot(12.943, 0.386), HELD])
    assert follow(large(model, loads_at(model, {1: [0, 0, -1]})), scale=80).factor == pytest.approx(limit, rel=2e-3)


def test_a_tie_between_sliding_bearings_does_what_two_springs_do():
    on_springs = toggle([2e6, HELD, HELD, HELD, HELD, HELD])
    tie = Bars.of([[0, 2]], area=1e6 * 2 * 12.943, youngs_modulus=1.0, is_tie=True)
    tied = toggle([0, HELD, HELD, HELD, HELD, HELD], sliding=True, bars=tie)
    paths = [follow(large(model, loads_at(model, {1: [0, 0, -1]})), scale=80) for model in (on_springs, tied)]
    assert paths[0].ending == paths[1].ending == "limit point"
    assert paths[1].factor == pytest.approx(paths[0].factor, rel=2e-3)
    assert paths[0].factor < 0.99 * 33.88


@pytest.mark.parametrize("prestress", [0.0, 0.002])
def test_a_guyed_mast_goes_on_after_its_lee_guy_is_slack(prestress):
    guys = Bars.of([[1, 2], [1, 3]], area=30.0, youngs_modulus=1.0, prestress=prestress)
    nodes = [[0, 0, 0], [0, 0, 1], [-1, 0, 1], [1, 0, 1], [-1, 0, 0], [1, 0, 0]]
    held = dict.fromkeys([0, 2, 3, 4, 5], CLAMPED)
    mast = structure(nodes, [[0, 1], [2, 4], [3, 5]], held, area=1e6, iy=1, bars=guys)
    at = follow(large(mast, loads_at(mast, {1: [1, 0, 0]})), scale=0.01, highest=0.02).stable[-1]
    assert at.factor >= 0.02
    assert at.motion[1, 0] == pytest.approx((at.factor - prestress) / (30 + 3), rel=1e-3)


def test_lees_frame():
    nodes = [[0, 0, z] for z in (0, 40, 80)] + [[x, 0, 120] for x in (0, 24, 56, 88, 120)]
    frame = structure(nodes, chain(7), {0: PINNED_IN_PLANE, 7: PINNED_IN_PLANE}, area=6, iy=2, iz=2e3, young=720)
    path = follow(large(frame, loads_at(frame, {4: [0, 0, -1]})), scale=2)
    assert (path.ending, path.factor) == ("limit point", pytest.approx(1.856, rel=2e-3))


def test_the_pin_jointed_star_dome():
    angles = np.arange(6) * np.pi / 3
    rings = [
        [r * np.cos(a + turn), r * np.sin(a + turn), z]
        for r, turn, z in ((25, 0, 6.216), (50, np.pi / 6, 0))
        for a in angles
    ]
    after = np.roll(np.arange(1, 7), -1)
    bars = [bar for i in range(1, 7) for bar in ([0, i], [i, after[i - 1]], [i, i + 6], [after[i - 1], i + 6])]
    supports = dict.fromkeys(range(7, 13), CLAMPED)
    dome = structure([[0, 0, 8.216], *rings], bars, supports, area=1e4, iy=1e4, torsion=1e-3, kappa=0)
    path = follow(large(dome, loads_at(dome, {0: [0, 0, -1]})), scale=10)
    assert (path.ending, path.factor) == ("limit point", pytest.approx(3.1566, rel=1e-3))
    assert path.stable[-1].motion[0, 2] == pytest.approx(-0.768, rel=0.04)


@pytest.mark.parametrize(
    ("foot", "head", "euler"),
    [(PIN, ROLLER, 1), (CLAMPED, [HELD, HELD, 0, HELD, HELD, HELD], 4), (CLAMPED, [0] * 6, 0.25)],
)
def test_one_member_buckles_by_itself_about_its_weak_axis(foot, head, euler):
    model = column(foot, head)
    path = follow(large(model, loads_at(model, {1: [0, 0, -1]})), scale=20)
    assert (path.ending, path.factor) == ("bifurcation", pytest.approx(euler * np.pi**2, rel=2e-3))


def test_a_column_between_flexible_joints():
    """With springs κ at both ends, tan(u/2) = −u/κ, where u² = PL²/EI. Here u = 3π/2."""
    model = column(CLAMPED, [HELD, HELD, 0, HELD, HELD, HELD], kappa=1.5 * np.pi)
    path = follow(large(model, loads_at(model, {1: [0, 0, -1]})), scale=20)
    assert path.factor == pytest.approx((1.5 * np.pi) ** 2, rel=2e-3)


@pytest.mark.parametrize(("share", "stands"), [(0.99, True), (1.01, False)])
def test_a_held_member_buckles_when_heated_whatever_its_load(share, stands):
    model = column(CLAMPED, CLAMPED)
    path = follow(large(model, loads_at(model, strain=share * 4e-6 * np.pi**2)), scale=20, highest=5)
    assert path.collapses != stands and (path.factor > 0) == stands


def test_a_bowed_column_yields_as_perry_found():
    model, bow, strength = column(), 0.004, 0.05
    imperfection = np.zeros((3, len(STATIONS), 1))
    imperfection[0, :, 0] = bow * np.sin(np.pi * STATIONS)
    frame = large(model, loads_at(model, {1: [0, 0, -1]}), imperfection)
    path = follow(frame, scale=10, highest=9, criteria={"yield": lambda forces: np.abs(forces[4:]).max() / strength})
    assert path.reached["yield"] == pytest.approx(1 / (bow / strength + 1 / np.pi**2), rel=5e-3)


def test_a_beam_column_under_a_load_along_it():
    """Timoshenko's moment at mid-span, q (sec u − 1) / P, with u = √P / 2."""
    model = column()
    frame = large(model, loads_at(model, {1: [0, 0, -1]}, uniform=[0.01, 0, 0]))
    at = follow(frame, scale=10, highest=5).stable[-1]
    exact = 0.01 * (1 / np.cos(np.sqrt(at.factor) / 2) - 1)
    assert np.abs(frame.section_forces(at)[4:]).max() == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_limit_load_does_not_depend_on_the_axes(seed):
    turn, model = Rotation.random(random_state=seed), toggle(kappa=5)
    turned = replace(model, nodes=turn.apply(model.nodes), up=turn.apply(model.up))
    force = np.array([0.3, 0.1, -1.0])
    factors = [
        follow(large(each, loads_at(each, {1: load}, peaked=load)), scale=20).factor
        for each, load in ((model, force), (turned, turn.apply(force)))
    ]
    assert factors[1] == pytest.approx(factors[0], rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_tangent_is_the_second_derivative_of_the_energy(seed):
    rng = np.random.default_rng(seed)
    span, natural, force = np.array([[2.0, 0.3, -0.2]]), rng.uniform(1, 3, (5, 1)), rng.normal(size=1)
    across = np.eye(3)[1:] * [[1], [-1]] @ rotations(rng.normal(0, 0.2, (2, 3)))

    def moved(motion):
        start, first, end, second = motion.reshape(4, 3)
        chords = Chords((span + end - start).T)
        return chords, Corotation(chords, (across @ rotations(np.array([first, second])).transpose(0, 2, 1))[..., None])

    def energy(motion):
        chords, corotation = moved(motion)
        return force @ chords.lengths + np.sum(natural * corotation.modes**2) / 2

    corotation = moved(np.zeros(12))[1]
    stiffness = corotation.stiffness(force, natural * corotation.modes, natural, np.zeros((12, 1)), np.zeros(1))[..., 0]
    for motion in rng.normal(0, 1e-4, (12, 12)):
        curvature = energy(motion) + energy(-motion) - 2 * energy(0 * motion)
        assert curvature == pytest.approx(motion @ stiffness @ motion, rel=1e-5)
