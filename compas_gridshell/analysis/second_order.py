"""Second-order analysis with small rotations: ``K u + K_G(N) (u + η) = f``.

η is a stress-free imperfection, in the model's `imperfect_modes`. The axial forces N follow the state u.
"""

from functools import partial

import numpy as np

from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.analysis.stability import are_stable
from compas_gridshell.types import Flags, Floats, Indices

_STEPS_PER_FACTORISATION, _FACTORISATIONS = 10, 8  # before giving up; chosen by trial
_SHARED_STEPS = 5
_SLACK_STEPS = 60
_SLACK_SHARES = (0.0, 0.01, 0.1, 1.0)  # of its stiffness that a slack bar may lend a Newton step
_STEP_LENGTHS = np.append(0.0, 2.0 ** np.arange(-8, 6.1, 0.5))


def second_order(
    stiffness: RefinedStiffness,
    loads: Floats,
    imperfections: Floats | None = None,
    *,
    tolerance: float = 1e-7,
    linear: Floats | None = None,
) -> Floats | None:
    """The (size, k) states under a (size,) load vector, one for each of (size, k) stress-free imperfections.

    The bars that are taut stay so. None if any state has no stable equilibrium. The ``tolerance`` is on the last step,
    in the energy norm. ``linear`` is the (size, 1) first-order state, if it is known.
    """
    linear = stiffness.solve(loads[:, None]) if linear is None else linear
    imperfections = np.zeros_like(linear) if imperfections is None else imperfections
    # The first-order forces are near to those of every imperfection, so they share one factorisation.
    improve = partial(_improve, stiffness, loads[:, None], tolerance=tolerance, steps=_STEPS_PER_FACTORISATION)
    if (found := improve(linear, imperfections, np.array([imperfections.shape[1]]))) is None:
        return None
    states, is_settled = found
    for column in np.flatnonzero(~is_settled):
        alone = slice(column, column + 1)
        for _ in range(_FACTORISATIONS - 1):
            if (found := improve(states[:, alone], imperfections[:, alone], np.ones(1, np.intp))) is None:
                return None
            states[:, alone] = found[0]
            if found[1].all():
                break
        else:
            return None
    return states if are_stable(stiffness, stiffness.axial_forces(states).T).all() else None


def second_order_together(
    stiffness: RefinedStiffness, loads: Floats, linear: Floats, imperfections: Floats, counts: Indices, tolerance: float
) -> tuple[Floats, Flags]:
    """The (size, k) states of c like load vectors, from one factorisation, and (k,) which of them have settled.

    It is left to the caller to show that they are stable.

    Parameters
    ----------
    loads, linear : (size, c)
        The load vectors, and their first-order states.
    imperfections : (size, k), counts : (c,)
        So many for each load vector in turn.
    """
    found = _improve(stiffness, loads, linear, imperfections, counts, tolerance=tolerance, steps=_SHARED_STEPS)
    return found or (linear.repeat(counts, axis=1), np.zeros(counts.sum(), dtype=bool))


def second_order_with_slack(
    all_taut: RefinedStiffness, loads: Floats, start: Floats, imperfection: Floats, tolerance: float
) -> tuple[Flags, Floats] | None:
    """The (b,) taut bars and the (size,) state where bars carry tension alone; None if there is no stable one.

    Newton's method goes downhill in energy from the state ``start``. Where the frame would buckle without its slack
    bars, they lend the step some stiffness, and a line search follows the buckle until one of them catches it.
    """
    model, links = all_taut.model, all_taut.model.frame.links
    state, leans = start[:, None].copy(), model.imperfect_roots(imperfection[:, None])
    scale, last = abs(np.vdot(state, all_taut.elastic_forces(state))), np.inf
    solve, counted, taut = None, links.rigidity, None
    for _ in range(_SLACK_STEPS):
        elongations, forces = model.bar_elongations(state)[:, 0], all_taut.axial_forces(state)[:, 0]
        forces[-len(elongations) :] *= elongations > 0
        unbalanced = loads[:, None] - all_taut.elastic_forces(state)
        unbalanced -= model.root_forces(forces[:, None, None] * (model.geometric_roots(state) + leans))
        unbalanced[: model.outer_size, 0] += links.gather @ (links.rigidity * np.minimum(elongations, 0.0))
        if solve is None or taut is None or not np.array_equal(taut, elongations > 0):
            taut = elongations > 0
            for share in _SLACK_SHARES:
                counted = links.rigidity * np.where(taut, 1.0, share)
                if solve := all_taut.tangent(forces, counted):
                    break
        if solve is None:
            return None
        step = solve(unbalanced)
        if not (energy := float(np.vdot(step, unbalanced))) <= 1e8 * scale:
            return None
        if energy <= tolerance**2 * scale:
            return (taut, state[:, 0]) if all_taut.tangent(forces, links.rigidity * taut) else None
        state += step * _step_length(energy, elongations, model.bar_elongations(step)[:, 0], links.rigidity, counted)
        solve, last = solve if energy < last / 4 else None, energy
    return None


def _step_length(energy: float, elongations: Floats, change: Floats, rigidity: Floats, counted: Floats) -> float:
    """The multiple of a Newton step that leaves the least energy.

    Parameters
    ----------
    energy
        The work of the unbalanced forces on the step.
    elongations, change : (b,)
        Of the bars, before the step and by it.
    rigidity, counted : (b,)
        The bars' EA/L, and that which the step was found with.
    """
    pulls = np.maximum(elongations + _STEP_LENGTHS[:, None] * change, 0.0) - np.maximum(elongations, 0.0)
    slopes = pulls @ (rigidity * change) + _STEP_LENGTHS * (energy - counted @ change**2) - energy
    if (past := int((slopes >= 0).argmax())) == 0:
        return 1.0
    return float(np.interp(0.0, slopes[past - 1 : past + 1], _STEP_LENGTHS[past - 1 : past + 1]))


def _improve(
    stiffness: RefinedStiffness,
    loads: Floats,
    starts: Floats,
    imperfections: Floats,
    counts: Indices,
    *,
    tolerance: float,
    steps: int,
) -> tuple[Floats, Flags] | None:
    """Modified Newton steps from (size, c) states, on the tangent at their mean forces; as `second_order_together`.

    None if the frame buckles there, or the steps diverge.
    """
    model, forces = stiffness.model, stiffness.axial_forces(starts)
    held = forces.mean(axis=1, keepdims=True)
    solve = stiffness.tangent(held[:, 0])
    if solve is None:
        return None
    internal, roots = stiffness.elastic_forces(starts), model.geometric_roots(starts)
    bows, states = model.imperfect_roots(imperfections), starts.repeat(counts, axis=1)
    # A step balances all but this: the imperfection, and the axial forces' difference from those of the tangent.
    excess = forces.repeat(counts, axis=1)[:, None] * bows
    unbalanced = (loads - internal - model.root_forces(forces[:, None] * roots)).repeat(counts, axis=1)
    unbalanced -= model.root_forces(excess)
    excess += ((forces - held)[:, None] * roots).repeat(counts, axis=2)
    scales = np.abs(np.einsum("sk,sk->k", starts, internal)).repeat(counts)
    for step in range(steps):
        change = solve(unbalanced)
        energies = np.einsum("sk,sk->k", change, unbalanced)
        scales = scales if step else scales + np.abs(energies)
        if not (energies <= 1e8 * scales).all():
            return None
        states += change
        if (is_settled := energies <= tolerance**2 * scales).all():
            break
        forces, before, excess = stiffness.axial_forces(states), excess, model.geometric_roots(states)
        excess *= (forces - held)[:, None]
        excess += forces[:, None] * bows
        before -= excess
        unbalanced = model.root_forces(before)
    return states, is_settled
