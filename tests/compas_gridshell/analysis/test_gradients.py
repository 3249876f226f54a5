"""Taylor tests in the four section properties, with every kind of connection at once."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from compas_gridshell.analysis import Frame, Sections, adjoints
from compas_gridshell.analysis.buckling import buckling_modes
from compas_gridshell.analysis.refined import RefinedFrame, RefinedStiffness
from compas_gridshell.analysis.sensitivities import axial_gradient, axial_jacobian
from compas_gridshell.model.bars import Bars
from compas_gridshell.model.connections import JointSprings
from tests.frames import MODULI, dome
from tests.members import loads_on

NODES, MEMBERS, EDGE, DIAGONALS = dome(3)
GROUPS = np.arange(len(MEMBERS)) % 5
RANDOM = np.random.default_rng(0)
START = np.log([[2e3], [3e6], [4e6], [1e6]]) + RANDOM.uniform(-0.3, 0.3, (4, 5))
DIRECTION = RANDOM.normal(size=(4, 5))


@pytest.fixture(params=["rigid", "springs", "sliding"])
def frame(request):
    if request.param == "rigid":
        return Frame(NODES, MEMBERS, np.outer(EDGE, [1, 1, 1, 0, 0, 0]))
    joints = JointSprings(np.tile([6e8, 2.0], (len(MEMBERS), 1)), np.tile([False, True], (len(MEMBERS), 1)))
    joints.stiffness[::4] = np.inf
    bars = Bars.of(DIAGONALS, area=200.0, youngs_modulus=1.6e5, prestress=3e3)
    held = {"springs": np.outer(EDGE, [900, 900, 0, 0, 0, 0])} if request.param == "springs" else {}
    held = held or {"sliding": np.flatnonzero(EDGE)}
    return Frame(NODES, MEMBERS, np.outer(EDGE, [0, 0, 1, 0, 0, 0]), joints=joints, bars=bars, **held)


def factorized(frame, logs):
    area, torsion, iy, iz = np.exp(logs)[:, GROUPS]
    return frame.factorize(Sections(area=area, torsion=torsion, iy=iy, iz=iz), **MODULI)


def assert_second_order_remainder(function, slope):
    base = function(START)
    errors = [np.abs(function(START + step * DIRECTION) - base - step * slope).max() for step in (2e-3, 1e-3)]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.03)


def test_axial_forces(frame):
    loads = np.random.default_rng(1).normal([0, 0, -2e4], 9e3, NODES.shape)
    stiffness, rows = factorized(frame, START), np.arange(len(MEMBERS))
    response, powers = stiffness.solve(loads), DIRECTION.T[GROUPS]
    jacobian = axial_jacobian(stiffness, response, GROUPS, rows, powers)
    assert_second_order_remainder(lambda logs: factorized(frame, logs).solve(loads).axial_forces, jacobian.sum(axis=1))
    gradient = axial_gradient(stiffness, response, 1.0 * rows, powers)
    assert np.bincount(GROUPS, gradient) == pytest.approx(rows @ jacobian, rel=1e-6)


def loaded(frame, logs):
    stiffness = RefinedStiffness(RefinedFrame(frame, strained=True), factorized(frame, logs))
    model = stiffness.model
    weight = loads_on(stiffness, uniform=np.outer(np.exp(logs[0, GROUPS]), [0, 0, -1.0]))
    others = replace(loads_on(stiffness, peaked=[900, 300, -2000]), strain=2e-4, bar_strain=1e-4)
    load = (1.35 * model.load_vector(weight) + model.load_vector(others) + model.prestress)[:, None]
    stiffness = stiffness.settled(stiffness.solve(load)[:, 0])
    return stiffness, load, adjoints.Adjoints(stiffness, GROUPS, weight, adjoints.EACH_PROPERTY, tolerance=1e-10)


@pytest.mark.parametrize("order", [1, 2])
def test_forces_and_displacements(frame, order):
    stiffness, load, derivatives = loaded(frame, START)
    model, random = stiffness.model, np.random.default_rng(2)
    on_forces = random.normal(size=(len(MEMBERS), model.width, 3)) * 1e-6
    on_forces[:, 0] *= 1e3
    on_forces, on_state = csr_array(on_forces.reshape(-1, 3)), random.normal(size=(model.size, 3))
    on_bars = random.normal(size=(len(frame.bars), 3)) * 1e-3
    bow = stiffness.increments(load)

    def state_of(stiffness, load):
        state = stiffness.solve(load)
        for _ in range(30 * (order - 1)):
            roots = model.geometric_roots(state) + model.imperfect_roots(bow)
            pushed = model.root_forces(stiffness.axial_forces(state)[:, None] * roots)
            state = stiffness.solve(load - pushed)
        return state[:, 0]

    def figures(logs):
        stiffness, load, _ = loaded(frame, logs)
        state = state_of(stiffness, load)
        forces = stiffness.natural_forces(state).ravel()
        return forces @ on_forces + state @ on_state + stiffness.bar_forces(state) @ on_bars

    state = state_of(stiffness, load)
    lean = None if order == 1 else bow[:, 0]
    found = derivatives.derivatives(state, lean, 1.35, on_forces, on_state + derivatives.through_bars(on_bars))
    assert_second_order_remainder(figures, np.tensordot(found, DIRECTION))


def test_buckling_factors(frame):
    def buckled(logs):
        stiffness, load, derivatives = loaded(frame, logs)
        state = stiffness.solve(load)[:, 0]
        return buckling_modes(stiffness, stiffness.axial_forces(state), count=2, tolerance=1e-7), state, derivatives

    buckling, state, derivatives = buckled(START)
    factors, found = derivatives.rayleigh(state, 1.35, buckling, np.eye(2))
    assert factors == pytest.approx(buckling.factors)
    assert_second_order_remainder(lambda logs: np.log(buckled(logs)[0].factors), np.tensordot(found, DIRECTION))


def test_a_buckling_factor_that_leaves_prestress_and_temperature_alone(frame):
    def buckled(logs):
        stiffness, load, derivatives = loaded(frame, logs)
        imposed = load * (np.arange(len(load)) >= stiffness.model.imposed.start)[:, None]
        state, held = stiffness.solve(np.hstack([load, imposed])).T
        forces = stiffness.axial_forces(np.column_stack([state - held, held])).T
        return buckling_modes(stiffness, forces[0], held=forces[1], tolerance=1e-7), state, held, derivatives

    buckling, state, held, derivatives = buckled(START)
    factors, found = derivatives.rayleigh(state, 1.35, buckling, np.eye(1), held)
    assert factors == pytest.approx(buckling.factors)
    assert_second_order_remainder(lambda logs: np.log(buckled(logs)[0].factors), np.tensordot(found, DIRECTION))
