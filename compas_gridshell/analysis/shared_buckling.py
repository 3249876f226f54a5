"""The lowest buckling modes of many combinations at once, by Davidson's method on one shared basis.

A *row* is one combination's axial forces. The *governing level* is the lowest factor of all the rows, or a given floor
if that is higher. docs/buckling.md describes the method and what it proves; `mode_basis` has the other terms.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from compas_gridshell.analysis.buckling import LARGEST_FACTOR, PROOF_MARGIN, Buckling, buckling_modes, exact_modes
from compas_gridshell.analysis.mode_basis import ModeBasis, force_patterns
from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.analysis.stability import are_stable
from compas_gridshell.types import Floats, Indices

# The tolerances and the proved share give the accuracy that the manual states. The rest were chosen by trial.
_WINDOWS = 4, 8  # rows that are improved together: a third of them, within these limits
_TOLERANCE = 1.25e-2  # on a residual; a factor's error is about its square
_FINE, _NEAR_LOWEST = 0.2, 1.02  # the share of the tolerance for factors below this many times the governing level
_REPEATED = 1.001  # factors within this ratio count as one
REACH = 3.0  # a row that stands this many times the governing level may get a bound in place of modes
_SLACK = 1.3  # its search stops once its estimate is this many times further still
_USUAL_FACTOR = 5.0  # weighs the held forces against the others, where rows are compared
_EXTREMES = 32  # rows that go first for being unlike the others
PROVED_SHARE = 0.85  # above the governing level, a row is proved stable at this share of its factor
_MOST_STEPS = 30  # for one row, before Lanczos takes over
_BASIS_NUMBERS, _BASIS_SIZES = 40_000_000, (96, 800)  # the basis's memory, and the limits on its number of vectors
_FREEDOMS_PER_VECTOR = 20  # with fewer, the dense problems cost more than the vectors save
_BLENDED_SIZE, _BLENDED_AT_ONCE = 96, 24  # vectors that `blend` uses, and its rows in one residual
_START_SIZE = 64  # vectors in a warm-start subspace


class SharedBuckling:
    """The modes of one frame under each row of (c, m + b) axial forces.

    Parameters
    ----------
    held : (c, m + b)
        Forces that act with each row, and that its factor does not multiply.
    start : (size, k)
        The warm-start `subspace` of a similar frame. It changes how soon the modes are found, not which they are.
    tick
        Called between steps, so that the caller can cancel.
    """

    def __init__(
        self,
        stiffness: RefinedStiffness,
        forces: Floats,
        *,
        held: Floats | None = None,
        start: Floats | None = None,
        tick: Callable[[], object] = lambda: None,
    ) -> None:
        self.stiffness, self.forces, self.tick = stiffness, forces, tick
        self.held = np.zeros_like(forces) if held is None else held
        self._patterns, blends = force_patterns(np.vstack([forces, self.held]))
        self._blends, self._held_blends = np.split(blends, 2)
        size = max(stiffness.model.size, 1)
        self._capacity = int(np.clip(min(_BASIS_NUMBERS // size, size // _FREEDOMS_PER_VECTOR), *_BASIS_SIZES))
        self._random = np.random.default_rng(0)
        self._modal_geometric: dict[int, Floats] = {}
        self._repeated: dict[int, float] = {}  # each row's lowest factor that has more than one mode
        self._start, self._mixes, self._blended = start, dict[int, Floats](), set[int]()

    @property
    def settled_count(self) -> int:
        """How many rows have got their modes from the basis so far."""
        return len(self._blended.union(self._repeated))

    def estimate(self, rows: Sequence[int], *, count: int, tolerance: float = 2e-2) -> list[Buckling]:
        """The ``count`` lowest modes of some rows, without proof. A factor's error is about the tolerance squared.

        A tolerance under 1e-3 is beyond the basis, and slow.
        """
        found = self._search(np.array(rows, dtype=np.intp), count, tolerance, 0.0, lambda _: np.inf, LARGEST_FACTOR)
        return [found[row] for row in rows]

    def most_unlike(self, rows: Indices, most: int) -> Indices:
        """Those few of some compressed rows whose modes are likely to serve the rest best."""
        blends = self._blends + self._held_blends / _USUAL_FACTOR
        return np.array(_extremes_last(self.forces + self.held / _USUAL_FACTOR, blends, rows)[-most:])

    def sample(self, rows: Indices, *, count: int, tolerance: float, beyond: float) -> dict[int, Buckling]:
        """`estimate`, marked as rough, and without the rows that seem to buckle ``beyond`` a factor."""
        found = self._search(rows, count, tolerance, 0.0, lambda _: beyond, LARGEST_FACTOR)
        return {row: replace(each, is_rough=True) for row, each in found.items()}

    def blend(self, rows: Indices, *, count: int) -> tuple[list[Buckling], Floats]:
        """The best modes of some rows that those found so far make up, and the (c,) residual of each first mode.

        A residual is a share of the inverse factor. It is infinite where the held forces alone buckle the frame.
        """
        self._restart(_BLENDED_SIZE)
        basis, found, residuals = self._basis, list[Buckling](), np.full(len(rows), np.inf)
        if not basis.count:  # no sample came near to buckling
            return [Buckling(np.empty(0), basis.vectors.T, is_rough=True) for _ in rows], residuals
        for first in range(0, len(rows), _BLENDED_AT_ONCE):
            self.tick()
            block = rows[first : first + _BLENDED_AT_ONCE]
            pairs = [basis.ritz(self._blends[row], count, self._held_blends[row]) for row in block]
            largest = np.array([values[0] for values, _ in pairs])
            sound = np.isfinite(largest)
            forces = self.forces[block] + np.where(sound, largest, 0.0)[:, None] * self.held[block]
            trial = basis.evaluate(np.column_stack([mixes[:, 0] for _, mixes in pairs]), forces)
            residuals[first + np.flatnonzero(sound)] = (trial.residuals / largest.clip(1 / LARGEST_FACTOR))[sound]
            for row, (values, mixes) in zip(block.tolist(), pairs, strict=True):
                kept, self._mixes[row] = values > 1 / LARGEST_FACTOR, mixes
                found.append(Buckling(1 / values[kept], basis.vectors.T, mixes[:, kept], is_rough=True))
            self._blended.update(block.tolist())
        return found, residuals

    def prove(
        self, *, count: int, floor: float, shaped: float = 0.0, bounds: bool = False, lowest: float = LARGEST_FACTOR
    ) -> list[Buckling]:
        """The ``count`` lowest modes of every row.

        Factorisations show that no mode was missed below the governing level, nor well below any row's own factor.

        Parameters
        ----------
        floor
            The least governing level: the factor below which a check needs every mode.
        shaped
            Below this factor modes will shape imperfections, so even those of a repeated factor are made independent
            of the start and of the other rows.
        bounds
            Give the rows that are far above the governing level a proved bound in place of modes.
        lowest
            The lowest factor of any rows that were solved apart from these.
        """
        rows, reach = np.arange(len(self.forces)), REACH if bounds else np.inf
        none = np.empty(0), np.empty((self.stiffness.model.size, 0))
        bound = reach * max(floor, lowest)
        if (
            len(rows) <= 2
            and bound < LARGEST_FACTOR
            and self.stiffness.is_stable((bound * self.forces + self.held).min(axis=0))
        ):
            return [Buckling(*none, bound=bound) for _ in rows]
        found = self._search(rows, count, _TOLERANCE, floor, lambda governing: _SLACK * reach * governing, lowest)
        factors = np.array([found[row].lowest if row in found else np.inf for row in rows.tolist()])
        governing = max(floor, factors.min(initial=lowest) * (1 - PROOF_MARGIN))
        bound = min(reach * governing, LARGEST_FACTOR)
        levels = np.minimum(np.maximum(PROVED_SHARE * factors, governing), (1 - PROOF_MARGIN) * factors)
        levels = levels.clip(max=bound)
        known = np.array([*self._modal_geometric.values()])
        stable = are_stable(
            self.stiffness, levels[:, None] * self.forces + self.held, known[:: 1 + len(known) // 64], self.tick
        )
        for row in rows[~stable].tolist():
            found[row] = self._alone(row, count, _TOLERANCE * _FINE, levels[row], prove=True)
        # Any blend of repeated modes is a mode. Which one becomes an imperfection must not depend on the basis.
        for row in [row for row, factor in self._repeated.items() if factor < shaped]:
            self.tick()
            found[row] = exact_modes(
                self.stiffness, self.forces[row], self.held[row], count=count, above=found[row].lowest
            )
        return [found.get(row) or Buckling(*none, bound=bound) for row in rows.tolist()]

    def subspace(self, most: int = _START_SIZE) -> Floats | None:
        """(size, k) the warm-start subspace: up to ``most`` vectors that best span the modes found so far."""
        if not self._mixes:
            return self._start
        mixes = np.zeros((self._basis.count, sum(each.shape[1] for each in self._mixes.values())))
        column = 0
        for each in self._mixes.values():
            mixes[: len(each), column : column + each.shape[1]] = each
            column += each.shape[1]
        weights, directions = np.linalg.eigh(mixes @ mixes.T)
        return (directions[:, weights > 1e-6][:, -most:].T @ self._basis.vectors).T

    @cached_property
    def _basis(self) -> ModeBasis:
        basis = ModeBasis(self.stiffness, self._patterns, self._capacity)
        if self._start is not None:
            basis.add(self._start)
        return basis

    def _restart(self, most: int) -> None:
        """Shrink the basis to its best vectors. Modes that were found keep the old vectors that they are made of."""
        self._start, self._mixes = self.subspace(most), {}
        del self._basis

    def _search(
        self, rows: Indices, count: int, tolerance: float, floor: float, beyond: Callable[[float], float], lowest: float
    ) -> dict[int, Buckling]:
        """Modes by row, leaving out those whose factor seems ``beyond`` a function of the governing level."""
        size = self.stiffness.model.size
        compressed = (self.forces[rows] < 0).any(axis=1) & (size > 0)
        found = {row: Buckling(np.empty(0), np.empty((size, 0))) for row in rows[~compressed].tolist()}
        waiting = _extremes_last(self.forces, self._blends, rows[compressed])
        if waiting and self._basis.count <= count:
            self._add_noise(waiting[-1], count + 3)
        steps: dict[int, int] = {}
        reopened: set[int] = set()
        # A restart keeps the window's modes, and has to leave room for more.
        window = min(np.clip(len(waiting) // 3, *_WINDOWS), max(1, self._capacity // (3 * count + 3)))
        largest, rounds = 1 / lowest, 0
        while waiting or steps:
            self.tick()
            rounds += 1
            while waiting and len(steps) < (window if rounds > 3 else min(window, 2)):
                steps[waiting.pop()] = 0
            # One mode more than is asked for guards against a late arrival among the others.
            pairs = {row: self._basis.ritz(self._blends[row], count + 1, self._held_blends[row]) for row in steps}
            for row in [row for row, (values, _) in pairs.items() if values[0] == np.inf]:
                found[row] = self._alone(row, count, tolerance, LARGEST_FACTOR, prove=False)
                del pairs[row]
            largest = max([largest, *(values[0] for values, _ in pairs.values())])
            governing = max(floor, 1 / largest)
            for row, (values, _) in list(pairs.items()):
                if rounds > 3 and beyond(governing) < np.inf and values[0] * beyond(governing) < 1:
                    del pairs[row], steps[row]
            fine = 1 / (_NEAR_LOWEST * governing) if floor else np.inf
            settled, grown = self._improve(pairs, count, tolerance, fine) if pairs else ({}, False)
            found |= settled
            for row, (values, _) in pairs.items():
                steps[row] += 1
                if row not in found and (steps[row] > _MOST_STEPS or not grown):
                    above = 1 / max(values[0], 1 / LARGEST_FACTOR)
                    found[row] = self._alone(row, count, tolerance * _FINE, above, prove=floor > 0)
            steps = {row: taken for row, taken in steps.items() if row not in found}
            if floor and not waiting and not steps:
                waiting = [row for row in found if row not in reopened and self._is_undercut(row, found[row])]
                reopened.update(waiting)
                found = {row: each for row, each in found.items() if row not in waiting}
        if self._mixes and len(found) * count < self._basis.count:
            return {row: Buckling(each.factors, each.modes) for row, each in found.items()}  # which frees the basis
        return found

    def _improve(
        self, pairs: dict[int, tuple[Floats, Floats]], count: int, tolerance: float, fine: float
    ) -> tuple[dict[int, Buckling], bool]:
        """One Davidson step: the rows that have converged, and whether the rest added anything to the basis.

        ``pairs`` has each row's `ModeBasis.ritz`. Modes with an inverse factor above ``fine`` get a finer tolerance.
        """
        basis, rows = self._basis, list(pairs)
        width = min(count + 1, basis.count)
        self._mixes |= {row: mixes for row, (_, mixes) in pairs.items()}
        forces = self.forces[np.repeat(rows, width)]
        if self.held.any():  # a mode of factor α is also one under multiples of the forces plus the held ones over α
            forces += np.concatenate([pairs[row][0] for row in rows])[:, None] * self.held[np.repeat(rows, width)]
        trial = basis.evaluate(np.hstack([self._mixes[row] for row in rows]), forces)
        values, residuals = trial.values.reshape(-1, width), trial.residuals.reshape(-1, width)
        scales = np.maximum(np.abs(values), 1 / LARGEST_FACTOR)
        limits = np.where((values > fine) & (np.arange(width) < count), _FINE * tolerance, tolerance)
        loose = residuals > limits * scales
        done = (~loose & (values > 1 / LARGEST_FACTOR))[:, :count].sum(axis=1) == count
        settled, local = {}, []
        for place in np.flatnonzero(done):
            row, order = rows[place], np.argsort(-values[place, :count], kind="stable")
            # A member that buckles between stiff neighbours leaves no trace in the residuals of other modes.
            highest = values[place, count - 1]
            if untried := basis.untried(self._blends[row] + highest * self._held_blends[row], highest).tolist():
                local += untried
            else:
                settled[row] = Buckling(1 / values[place, order], basis.vectors.T, self._mixes[row][:, order])
                falling = np.sort(values[place])[::-1]
                self._repeated[row] = 1 / falling[:-1][falling[:-1] < _REPEATED * falling[1:]].max(initial=1e-300)
                self._modal_geometric[row] = trial.modal_geometric[:, place * width].copy()
        wanted, freedoms = (loose & ~done[:, None]).ravel(), np.unique(np.array(local, dtype=np.intp))
        # A residual counts by how far it is over its limit; one that tension swamps must not crowd out the rest.
        weights = 1 / (np.maximum(scales, residuals) * limits).ravel()
        block = basis.corrections(trial, wanted, weights) if wanted.any() else trial.images[:, :0]
        if basis.count + len(freedoms) + block.shape[1] > self._capacity:
            self._restart(self._capacity // 3)
            self._basis.add(basis.vectors.T @ trial.mixes)
        grown = self._basis.add(block, least=0.01) + len(freedoms)
        self._basis.add_freedoms(freedoms)
        return settled, grown > 0

    def _is_undercut(self, row: int, found: Buckling) -> bool:
        """Whether the vectors that later rows brought show a mode that this one missed, elsewhere in the frame."""
        if found.mixes is None or (len(found.mixes) == self._basis.count and row in self._mixes):
            return False
        values = self._basis.ritz(self._blends[row], len(found.factors), self._held_blends[row])[0]
        return bool((values * found.factors > _REPEATED).any())

    def _add_noise(self, row: int, count: int) -> None:
        """Start the basis from random states. Inverse iteration under a row's compression frees them of the units."""
        block = self._random.standard_normal((self.stiffness.model.size, count))
        compression = np.minimum(self.forces[row], 0.0) / self.forces[row].min()
        for _ in range(2):
            block = self.stiffness.increments(self.stiffness.model.geometric_forces(compression, block))
        self._basis.add(block)

    def _alone(self, row: int, count: int, tolerance: float, above: float, *, prove: bool) -> Buckling:
        """Lanczos, with a shift of its own, for a row that the basis does not serve."""
        self.tick()
        forces, held = self.forces[row], self.held[row]
        return buckling_modes(
            self.stiffness, forces, held=held, count=count, tolerance=tolerance, prove=prove, above=above
        )


def _extremes_last(forces: Floats, blends: Floats, rows: Indices) -> list[int]:
    """The rows as a stack, with the most unlike and most compressed on top, since their modes serve the rest."""
    directions = blends[rows] / np.linalg.norm(blends[rows], axis=1, keepdims=True)
    compression = -np.minimum(forces[rows], 0.0).sum(axis=1)
    weights, distances = (compression / compression.max(initial=0.0)) ** 3, np.full(len(rows), 2.0)
    order: list[int] = []
    for _ in rows[:_EXTREMES]:
        order.append(int(np.where(distances < 0, -1.0, distances * weights).argmax()))
        distances = np.minimum(distances, np.linalg.norm(directions - directions[order[-1]], axis=1))
        distances[order[-1]] = -1.0
    others = np.argsort(compression, kind="stable")
    return rows[[*others[distances[others] >= 0], *order[::-1]]].tolist()
