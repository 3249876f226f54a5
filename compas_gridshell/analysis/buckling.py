"""Linear buckling: the lowest factors α with ``(K + α K_G) φ = 0``.

Block Lanczos runs on the frame's own factorisation. It moves to a shifted one, ``K + shift K_G``, only if the modes
crowd together or are swamped by tension.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigvalsh
from scipy.sparse import csr_array

from compas_gridshell.analysis.lanczos import largest_eigenpairs
from compas_gridshell.analysis.linear import Solve
from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.errors import GridshellError
from compas_gridshell.types import Floats

LARGEST_FACTOR = 1e7
"""A frame that stands this many times its load is taken not to buckle."""
SMALLEST_FACTOR = 1e-3
"""Stands for the factor of a frame that buckles before it is loaded."""
PROOF_MARGIN = 1e-4
"""A factor is proved by showing that the frame is stable this much below it."""

# All chosen by trial.
_SPARE_VECTORS = 2  # in a block, beyond the modes asked for
_BLOCKS_PER_ROUND, _ROUNDS = 14, 12  # each round has a new shift
_EXACT_TOLERANCE, _SHIFT_STEP = 1e-3, 1.04
_REFINING_STEPS = 3  # inverse iterations in `factor_with_span_loads`


@dataclass(frozen=True)
class Buckling:
    """The lowest buckling factors under one set of axial forces, and their modes.

    Attributes
    ----------
    factors : (k,)
        Ascending. There may be none.
    vectors : (size, r), mixes : (r, k)
        A basis that many combinations can share, and the modes' coordinates in it. Without mixes, the modes themselves.
    bound
        If there are no factors, the frame is proved to stand this many times the load.
    is_rough
        Whether the factors are estimates, which err on the high side, with modes to match.
    mapping : (size, size)
        If the modes are the images of those in ``vectors`` under a symmetry, that symmetry.
    """

    factors: Floats
    vectors: Floats
    mixes: Floats | None = None
    bound: float = LARGEST_FACTOR
    is_rough: bool = False
    mapping: csr_array | None = None

    @property
    def modes(self) -> Floats:
        """(size, k) the modes as states, scaled to ``φᵀ K φ = 1``."""
        return self._mapped(self.vectors if self.mixes is None else (self.mixes.T @ self.vectors.T).T)

    def mode(self, number: int) -> Floats:
        """(size,) one mode, counted from 0."""
        return self._mapped(self.vectors[:, number] if self.mixes is None else self.vectors @ self.mixes[:, number])

    @cached_property
    def lowest(self) -> float:
        """The first factor, or infinity."""
        return float(self.factors.min(initial=np.inf))

    def _mapped(self, modes: Floats) -> Floats:
        return modes if self.mapping is None else self.mapping @ modes


def buckling_modes(
    stiffness: RefinedStiffness,
    axial_forces: Floats,
    *,
    held: Floats | float = 0.0,
    count: int = 1,
    start: Floats | None = None,
    tolerance: float = 1e-5,
    prove: bool = True,
    above: float = LARGEST_FACTOR,
) -> Buckling:
    """The ``count`` lowest modes under multiples of (m + b,) axial forces.

    Parameters
    ----------
    held : (m + b,)
        Forces that act too but are not multiplied, as those of prestress are not.
    start : (size, k)
        Modes of a similar frame, as a warm start.
    tolerance
        On the residuals. The error of a factor is about its square.
    prove
        Show by a factorisation that no lower mode was missed.
    above
        A factor that is known to be no lower than the lowest. The search then starts with a shift.
    """
    model = stiffness.model
    none = Buckling(np.empty(0), np.empty((model.size, 0)))
    solve = stiffness.tangent(held + 0 * axial_forces) if np.any(held) and model.size else stiffness.increments
    if solve is None:
        modes = buckling_modes(stiffness, held + 0 * axial_forces, count=count, tolerance=tolerance, prove=False).modes
        return Buckling(np.full(modes.shape[1], SMALLEST_FACTOR), modes)
    if not (axial_forces < 0).any() or not model.size:
        return none
    random = np.random.default_rng(0)
    block = np.empty((model.size, 0)) if start is None else start[:, :count]
    shift, ceiling = 0.0, above
    if above < LARGEST_FACTOR:
        shift, solve = _shift_below(stiffness, axial_forces, held, shift, above)
    for _ in range(_ROUNDS):
        # Noise passed through the operator has the same energy in any units.
        noise = random.standard_normal((model.size, count + _SPARE_VECTORS - block.shape[1]))
        block = np.hstack([block, solve(model.geometric_forces(axial_forces, noise))])
        values, block, converged = _lanczos(
            stiffness, axial_forces, held + shift * axial_forces, solve, block, count, tolerance
        )
        found = values > 1 / (LARGEST_FACTOR - shift)
        factors, modes = shift + 1 / values[found], block[:, found]
        if len(factors):
            ceiling = min(ceiling, factors[0])
            if converged and (not prove or stiffness.is_stable((1 - PROOF_MARGIN) * factors[0] * axial_forces + held)):
                return Buckling(factors, modes / np.sqrt(np.sum(modes * stiffness.elastic_forces(modes), axis=0)))
        elif stiffness.is_stable(LARGEST_FACTOR * axial_forces + held):
            return none
        shift, solve = _shift_below(stiffness, axial_forces, held, shift, ceiling)
    raise GridshellError("the buckling modes do not converge; ask for fewer", "checks.modes")


def exact_modes(stiffness: RefinedStiffness, forces: Floats, held: Floats, *, count: int, above: float) -> Buckling:
    """The proved modes under forces whose lowest factor is known not to be over ``above``.

    Any blend of repeated modes is a mode. The shift is rounded so that no estimate has a say in which one comes out.
    """
    above = _SHIFT_STEP ** np.ceil(np.log(above) / np.log(_SHIFT_STEP))
    return buckling_modes(stiffness, forces, held=held, count=count, tolerance=_EXACT_TOLERANCE, above=above)


def factor_with_span_loads(
    stiffness: RefinedStiffness, axial_forces: Floats, span_loads: Floats, modes: Floats, held: Floats | float = 0.0
) -> float:
    """The lowest factor if the axial forces vary along the members, as under the weight of a steep one.

    It is a Rayleigh–Ritz estimate, so never too low, on the given modes and a few inverse iterations from them.

    Parameters
    ----------
    axial_forces : (m + b,), modes : (size, k)
        The mean forces, and the buckling modes under them and the ``held`` ones of `buckling_modes`.
    span_loads : (m, 6)
        As `RefinedFrame.span_loads` gives them. Those along the members make the forces vary.
    """
    model = stiffness.model
    lengths, shapes = model.frame.lengths[:, None], model.shapes
    varying = np.tensordot(span_loads[:, :2] * lengths, shapes.varying, 1).transpose(0, 2, 1)[:, None]

    def softening(states: Floats) -> Floats:
        natural = (model.strain @ states).reshape(len(lengths), model.width, -1)
        bending = natural[:, 2:].reshape(len(lengths), 2, -1, states.shape[1])
        natural[:, :2], natural[:, 2:] = 0.0, (varying @ bending).reshape(natural[:, 2:].shape)
        return -model.geometric_forces(axial_forces, states) - model.gather @ natural.reshape(-1, states.shape[1])

    blocks, images = [modes], [softening(modes)]
    for _ in range(_REFINING_STEPS):
        blocks.append(stiffness.increments(images[-1]))
        images.append(softening(blocks[-1]))
    basis = np.hstack(blocks)
    gram = basis.T @ stiffness.elastic_forces(basis)
    scales = 1 / np.sqrt(gram.diagonal())
    weights, directions = np.linalg.eigh(gram * np.outer(scales, scales))
    fresh = weights > 1e-9
    mixes = scales[:, None] * directions[:, fresh] / np.sqrt(weights[fresh])
    stiffening = mixes.T @ (basis.T @ model.geometric_forces(held + 0 * axial_forces, basis)) @ mixes
    largest = eigvalsh(mixes.T @ (basis.T @ np.hstack(images)) @ mixes, np.eye(len(stiffening)) + stiffening)[-1]
    return 1 / max(float(largest), 1 / LARGEST_FACTOR)


def _shift_below(
    stiffness: RefinedStiffness, forces: Floats, held: Floats | float, low: float, high: float
) -> tuple[float, Solve]:
    """A stable factor a little below the lowest one, which lies between ``low`` and ``high``, and its solver."""
    shift = 0.95 * high
    while (solve := stiffness.tangent(shift * forces + held)) is None:
        shift = np.sqrt(low * shift) if 0 < 1.1 * low < shift else shift / 3
    return shift, solve


def _lanczos(
    stiffness: RefinedStiffness,
    forces: Floats,
    shifted: Floats,
    solve: Solve,
    block: Floats,
    count: int,
    tolerance: float,
) -> tuple[Floats, Floats, bool]:
    """The largest μ = 1 / (α − shift) of ``−K_G φ = μ (K + K_G(shifted)) φ``, their vectors, and if they converged."""
    model = stiffness.model

    def metric(vectors: Floats) -> Floats:
        elastic = stiffness.elastic_forces(vectors)
        return elastic + model.geometric_forces(shifted, vectors) if shifted.any() else elastic

    def operator(vectors: Floats) -> tuple[Floats, Floats]:
        softening = model.geometric_forces(-forces, vectors)
        return solve(softening), softening

    return largest_eigenpairs(operator, metric, block, count=count, tolerance=tolerance, most_blocks=_BLOCKS_PER_ROUND)
