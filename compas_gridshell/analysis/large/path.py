"""Follows a load path by Riks's arc-length method, up to the first point at which the structure is not stable."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from compas_gridshell.analysis.large.frame import LargeFrame
from compas_gridshell.analysis.large.states import Change, Configuration, NewtonStep
from compas_gridshell.errors import SingularStiffnessError
from compas_gridshell.types import Flags, Floats

Ending = Literal["limit point", "bifurcation", "displacement", "load", "no convergence"]
"""The first two are collapse. After the others, the factor reached is only known to be stable."""

# All chosen by trial. Lengths along the path are those of `_Follower.dot`.
_FIRST_STEP = 0.2
_TURN = 0.2  # radians that the path should turn in a step; a step that turns it twice as far is taken again
_CORRECTED = 0.02  # Newton's method stops at a correction of this share of the step; its error is about the square
_CORNER = 0.02  # the longest step that may turn by any angle, where a bar goes slack
_PRECISION = 1e-3  # relative, to which the critical factor is found
_CLEARLY, _NEAR_ONE = 1.02, 0.04
_SHORTEST = 1e-5  # the search gives up at a step of this share of the path so far
_WARMING = (0.4, 0.7, 0.9)  # the shares in which imposed strains are put on, if all at once is too much
_ITERATIONS, _STEPS = 8, 400  # the most in a step, and in a path


@dataclass(frozen=True)
class LoadPath:
    """The stable equilibria in order of load, and any that were found ``beyond`` a limit point."""

    stable: list[Configuration]
    beyond: list[Configuration]
    ending: Ending
    mode: Floats
    """(n, 3) how the nodes were moving at the end, to a largest translation of 1."""
    reached: dict[str, float]
    """The load factor at which each criterion that does so on the stable path reaches 1."""

    @property
    def factor(self) -> float:
        """The highest load factor at which the structure was shown to be stable."""
        return self.stable[-1].factor

    @property
    def collapses(self) -> bool:
        return self.ending in ("limit point", "bifurcation")


@dataclass(frozen=True)
class _Point:
    """An equilibrium, with the path's unit direction there."""

    at: Configuration
    direction: Change
    is_stable: bool
    taut: Flags


def follow(
    frame: LargeFrame,
    *,
    scale: float,
    highest: float = np.inf,
    reach: float = np.inf,
    criteria: Mapping[str, Callable[[Floats], float]] | None = None,
    enough: float = np.inf,
    rivals: Sequence[LoadPath] = (),
) -> LoadPath:
    """The load path from no load to collapse, or to one of the given limits.

    Parameters
    ----------
    scale
        A rough guess of the collapse factor, such as the buckling factor. It sets the first step.
    highest, reach
        The path is left once its factor, or the translation of any node, is beyond these.
    criteria
        By name, functions from (6, stations, m) section forces to a figure that is 1 at a limit, such as first yield.
    enough
        Beyond this factor, the path is left where it nears its critical point, which takes many short steps to find.
    rivals
        Other paths. Where one of them reaches a criterion clearly sooner, this one's factor is only interpolated.
    """
    try:
        follower = _Follower(frame, scale)
    except SingularStiffnessError:  # under its prestress or its temperature alone
        return LoadPath([frame.unloaded], [], "bifurcation", frame.unloaded.motion[:, :3], {})
    ending = follower.run(highest, reach, enough)
    stable = [point.at for point in follower.points]
    mode = follower.points[-1].direction.motion[:, :3]
    found = {
        name: follower.first_reaching(ratio, min((each.reached.get(name, np.inf) for each in rivals), default=np.inf))
        for name, ratio in (criteria or {}).items()
    }
    reached = {name: factor for name, factor in found.items() if factor is not None}
    return LoadPath(stable, follower.beyond, ending, mode / (_largest(mode) or 1.0), reached)


class _Follower:
    def __init__(self, frame: LargeFrame, scale: float) -> None:
        self._frame, self._scale = frame, scale
        try:
            starts = [self._settle(frame.unloaded)]
        except SingularStiffnessError:
            start = frame.unloaded
            for share in _WARMING if frame.is_strained else ():
                start = self._settle(start, share)[0]
            starts = [self._settle(start)]
        if len(frame.structure.bars):  # with no prestress, it takes a load to show which are slack
            starts.append(self._settle(replace(starts[0][0], factor=_PRECISION * scale)))
        tangent = starts[-1][1]
        # A spin counts as the translation that it causes along a member, so the path is seen where no node moves.
        lever = np.repeat([1.0, np.median(frame.lengths) / 4], 3)
        self._weights = (lever / (scale * np.linalg.norm(tangent.rate.motion * lever) or 1.0)) ** 2
        self.points = [_Point(at, self._unit(each.rate), True, each.taut) for at, each in starts]
        self.beyond: list[Configuration] = []
        self._section_forces = cache(lambda index: frame.section_forces(self.points[index].at))

    def dot(self, one: Change, other: Change) -> float:
        """The inner product that defines arc length. At the start of the path, load and motion count equally."""
        return one.factor * other.factor / self._scale**2 + float(np.vdot(one.motion * self._weights, other.motion))

    def run(self, highest: float, reach: float, enough: float) -> Ending:
        """Add points until the path ends. Once an unstable one lies ``ahead``, steps halve the way to it."""
        length, travelled, ahead = _FIRST_STEP, 0.0, np.inf
        for _ in range(_STEPS):
            last = self.points[-1]
            if last.at.factor >= highest:
                return "load"
            if _largest(last.at.motion[:, :3]) >= reach:
                return "displacement"
            fine = min(_PRECISION * last.at.factor / last.direction.factor, 0.05 * travelled)
            length = min(length, ahead if ahead <= fine else ahead / 2)
            try:
                point = self._step(last, length)
            except SingularStiffnessError:
                point = replace(last, is_stable=False)
            if last.at.factor >= enough and not (point and point.is_stable):
                self.beyond = []
                return "load"
            if point is None:
                length /= 2
                if length < _SHORTEST * travelled:
                    break
            elif not point.is_stable:
                falls = point.direction.factor < 0
                self.beyond = [point.at, *self.beyond] if falls else []
                if length <= fine:
                    return "limit point" if falls else "bifurcation"
                ahead = length
            else:
                self.points.append(point)
                travelled += length
                if length >= ahead:  # what was unstable lay on another branch
                    ahead, self.beyond = np.inf, []
                ahead -= length
                length *= _TURN / np.clip(self._angle(last.direction, point.direction), _TURN / 2, 2 * _TURN)
                length = min(length, max(_FIRST_STEP, travelled / 2))
        self.beyond = []
        return "no convergence"

    def first_reaching(self, criterion: Callable[[Floats], float], rival: float) -> float | None:
        """The lowest factor at which the ratio is 1, if the stable path gets there; rough, past a ``rival``."""
        low = None
        for index, point in enumerate(self.points):
            if (ratio := criterion(self._section_forces(index))) >= 1:
                return 0.0 if low is None else self._crossing(criterion, low, (ratio, point.at.factor), rival)
            low = ratio, point
        return None

    def _crossing(
        self, criterion: Callable[[Floats], float], low: tuple[float, _Point], high: tuple[float, float], rival: float
    ) -> float:
        """The factor at which the ratio is 1, between a ratio with its point and a ratio with its factor.

        A ratio can shoot up within one step, so an interpolation is trusted only once a point near 1 bears it out.
        """
        for attempt in range(_ITERATIONS + 1):
            start, width = low[1], high[1] - low[1].at.factor
            share = (1 - low[0]) / (high[0] - low[0])
            is_near = attempt and min(1 - low[0], high[0] - 1) < _NEAR_ONE
            if is_near or attempt == _ITERATIONS or start.at.factor + share * width > _CLEARLY * rival:
                break
            length = (np.clip(share, 0.3, 0.7) if attempt else share) * width / start.direction.factor
            try:
                between = self._step(start, length) or self._step(start, length / 3)
            except SingularStiffnessError:
                between = None
            if between is None or not start.at.factor < between.at.factor < high[1]:
                break
            ratio = criterion(self._frame.section_forces(between.at))
            low, high = ((ratio, between), high) if ratio < 1 else (low, (ratio, between.at.factor))
        return float(start.at.factor + share * width)

    def _settle(self, at: Configuration, strained: float = 1.0) -> tuple[Configuration, NewtonStep]:
        """The equilibrium at a small, fixed load factor, by Newton's method from ``at``, and the last step there."""
        for iteration in range(4 * _ITERATIONS):
            tangent = self._frame.tangent(at, strained=strained)
            at = tangent.correction.applied_to(at)
            is_known = iteration or not self._frame.is_strained  # a strain may give forces with no motion
            if is_known and _largest(tangent.correction.motion[:, :3]) <= 1e-6 * self._frame.lengths.min():
                return at, tangent
        raise SingularStiffnessError("the prestress has no equilibrium")

    def _step(self, start: _Point, length: float) -> _Point | None:
        """The equilibrium on the plane square to the path, ``length`` ahead. None if it may be on another branch."""
        heading = start.direction
        taken = heading * length
        at, moving = taken.applied_to(start.at), np.abs(heading.motion) * [1, 1, 1, 0, 0, 0]
        softest = int(moving.argmax()) if moving.any() else None
        for iteration in range(_ITERATIONS):
            tangent = self._frame.tangent(at, softest)
            progress = self.dot(heading, tangent.rate)
            correction = tangent.correction + tangent.rate * (-self.dot(heading, tangent.correction) / progress)
            at, taken = correction.applied_to(at), taken + correction
            size = np.sqrt(self.dot(correction, correction))
            if not size < 4 * length:
                return None
            forces = np.abs(correction.axial_forces).max() <= _CORRECTED * np.abs(at.axial_forces).max() / 10 + 1e-9
            # A prediction that is near in displacement can be far off in the moments of short members.
            if size <= (_CORRECTED if iteration else _CORRECTED**2) * length and forces:
                break
        else:
            return None
        direction = self._unit(tangent.rate * np.sign(progress))
        # A snap that is small beside the whole roof's motion hardly turns the path, but it shows at its own nodes.
        strayed = _largest((taken + heading * -length).motion[:, :3]) > _largest(taken.motion[:, :3]) / 2
        turned = max(self._angle(heading, direction), 1.5 * self._angle(heading, self._unit(taken))) > 2 * _TURN
        # Were the load to gain much less than its rates at both ends promise, it might have peaked between them.
        dipped = tangent.is_stable and not 0 < min(heading.factor, direction.factor) * length < 2 * taken.factor
        # Where a bar goes slack the path has a corner, which no step is short enough to round.
        corner = length <= _CORNER and taken.factor > 0 and (tangent.taut != start.taut).any()
        smooth = not (strayed or turned or dipped)
        return _Point(at, direction, tangent.is_stable, tangent.taut) if smooth or corner else None

    def _unit(self, change: Change) -> Change:
        return change * (1 / np.sqrt(self.dot(change, change)))

    def _angle(self, one: Change, other: Change) -> float:
        return float(np.arccos(np.clip(self.dot(one, other), -1, 1)))


def _largest(vectors: Floats) -> float:
    return float(np.linalg.norm(vectors, axis=1).max())
