"""Which load paths to follow, from which imperfections, and the lowest factors at which any collapses or gives way."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from compas_gridshell.analysis.large.frame import LargeFrame
from compas_gridshell.analysis.large.path import LoadPath, follow
from compas_gridshell.analysis.member_shapes import STATIONS
from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.codes.interface import MemberActions, member_utilizations
from compas_gridshell.checks.modes import IMPERFECT_MODES, unit_mode
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.types import Floats, Indices, Progress, no_progress

Reason = Literal["requested", "low buckling factor", "shallow", "cables"]

FIRST_YIELD, RESISTANCE = "first yield", "resistance"
"""The criteria that are watched along each path."""

SHELL_FACTOR = 1.1
"""The γ_M1 of shells in EN 1993-1-6 8.5.2. It covers the stiffness that yielding takes before a section is spent."""
SPAN_OVER_REACH = 8.0
"""A path is left once a node has moved by the span over this. Under its design load, such a roof has collapsed."""
_SNAP_OVER_RAYLEIGH = 1 / 6  # see `snap_estimate`
# The next four were chosen by trial, and set only which paths are followed.
_SHALLOW = 5.0  # an estimate of the snap-through factor, below which the path is followed
_NARROW = 1.5  # a collapse factor below which more combinations and more modes are tried
_RIVAL = 1.4  # times the lowest buckling factor
_ALIKE = 5e-3
_ONCE_FAILED = 6  # combinations to confirm on a shell that fails another check anyway
_MOST_STRAINED = 6  # the most used combinations, which are confirmed where members are near their resistance
_HIGHEST = 1e4
_MOVING_MOST = 0.8  # of the largest movement
# Equivalent bows, which stand for residual stress too, are in the members' own checks. This is what is really built.
_LENGTH_OVER_BOW = 1000.0


@dataclass(frozen=True, eq=False)
class ImperfectPath:
    """The load path of the combination at this index.

    ``mode`` counts the buckling mode that shapes its imperfection from 1; it is negative if reversed, and 0 for none.
    ``utilizations`` are the (m,) members' where the path fails.
    """

    combination: int
    mode: int
    path: LoadPath
    utilizations: Floats

    @property
    def member(self) -> int:
        """The one that is used most where the path fails."""
        return int(self.utilizations.argmax())

    @property
    def failure(self) -> float:
        """The design value of the load factor at which a member reaches its resistance, or else the path ends."""
        return self.path.reached.get(RESISTANCE, self.path.factor) / SHELL_FACTOR

    @property
    def displacements(self) -> Floats:
        """The largest translation of any node at each point of the path, in mm."""
        points = [*self.path.stable, *self.path.beyond]
        return np.array([np.linalg.norm(at.motion[:, :3], axis=1).max() for at in points])


@dataclass(frozen=True)
class Collapse:
    """The paths that were followed to their end, the one that ends lowest first."""

    reason: Reason
    paths: list[ImperfectPath]
    followed: int
    """Counts those too that were only shown to reach the design load."""

    @property
    def factor(self) -> float:
        return self.paths[0].path.factor

    @property
    def weakest(self) -> ImperfectPath:
        """The path that fails first."""
        return min(self.paths, key=lambda each: each.failure)

    @property
    def member_ratios(self) -> Floats:
        """(m,) about the ratio that the limit on collapse would have, were each member the first to give way."""
        return np.max([it.utilizations / (it.utilizations.max() * it.failure or 1.0) for it in self.paths], axis=0)

    @property
    def nodes(self) -> Indices:
        """Those that move fastest at the end of the lowest path, the fastest first."""
        speeds = np.linalg.norm(self.paths[0].path.mode, axis=1)
        return np.argsort(-speeds, kind="stable")[: np.count_nonzero(speeds >= _MOVING_MOST)]


def find_collapse(
    assessment: ProvedAssessment, progress: Progress = no_progress, *, has_failed: bool = False, is_trial: bool = False
) -> Collapse | None:
    """The load paths that end lowest. None if they are turned off, or left to "auto" on a shell that is in no danger.

    A shell that ``has_failed`` another check anyway gets a shorter search. One that ``is_trial`` shows only whether
    the shell carries its design load: it leaves a path once that is well past, and ends at the first that collapses.
    """
    wanted, ultimate = assessment.checker.settings.collapse, assessment.ultimate
    if not wanted:
        return None
    assessment.screen()
    buckling = np.minimum([response.buckling_factor for response in ultimate], _HIGHEST)
    # No estimate is below a sixth of its buckling factor, so a stiff shell needs none worked out.
    near = np.flatnonzero(buckling <= max(_SHALLOW / _SNAP_OVER_RAYLEIGH, 2 * buckling.min() * (wanted is True)))
    snaps = np.full(len(buckling), np.inf)
    snaps[near] = [snap_estimate(ultimate[index]) for index in near]
    used = np.array([response.largest for response in ultimate])
    reason: Reason = "requested"
    if wanted == "auto":
        # Were the load to rise until another limit is met, would first order still be enough?
        least = assessment.checker.settings.min_buckling_factor
        if assessment.checker.needs_second_order(min(buckling.min(), max(least, buckling.min() * used.max()))):
            reason = "low buckling factor"
        elif snaps.min() < _SHALLOW:
            reason = "shallow"
        elif any(response.unstable for response in ultimate):
            reason = "low buckling factor"
        elif len(near) and not assessment.structure.bars.is_tie.all():  # they may go slack before the shell buckles
            reason = "cables"
        else:
            return None

    # A load that bends the shell brings it down at a lower share of its buckling factor.
    search, rivals = _PathSearch(assessment, progress, is_trial), np.flatnonzero(buckling <= _RIVAL * buckling.min())
    softness, chosen = np.zeros(len(buckling)), list[int]()
    softness[rivals] = [search.softness(index) for index in rivals.tolist()]
    for figures in (softness, 1 / snaps, 1 / buckling, used):
        # A symmetric roof has each combination in mirrored pairs, and one of a pair will do.
        if not np.isclose(figures[chosen], figures.max(), rtol=_ALIKE, atol=0.0).any():
            chosen.append(int(figures.argmax()))
            search.follow(chosen[-1], modes=1)
    search.confirm(buckling, snaps, used, _ONCE_FAILED if has_failed else None)
    paths = sorted(search.paths, key=lambda each: each.path.factor)
    return Collapse(reason, paths, len(paths) + search.confirmed)


def snap_estimate(response: CombinationResponse) -> float:
    """The factor at which a combination would peak if its load fell away from first order as a parabola.

    To second order the work-conjugate deflection is ``λ + 1.5 λ²/R``, where R is the Rayleigh quotient for buckling of
    the first-order deflection itself. It is low if the load pushes the shell into a shape in which it buckles.
    """
    effects, combination = response.effects, response.combination
    stiffness = effects.buckling_stiffness(combination)
    moved = (effects.first_order(combination).state - effects.held_state(combination))[:, None]
    moved[effects.model.imposed.start :] = 0.0
    softening = -np.vdot(moved, effects.model.geometric_forces(effects.buckling_forces(combination)[0], moved))
    if softening <= 0:
        return np.inf
    return float(_SNAP_OVER_RAYLEIGH * np.vdot(moved, stiffness.elastic_forces(moved)) / softening)


class _PathSearch:
    """Follows load paths of the ultimate combinations, each of which is given by its index."""

    def __init__(self, assessment: Assessment, progress: Progress, is_trial: bool) -> None:
        self._is_trial = is_trial
        self._assessment, self._effects, self._progress = assessment, assessment.effects, progress
        self._strengths = assessment.checker.code.strengths(assessment.structure.sections)
        self.paths: list[ImperfectPath] = []
        self.confirmed = 0
        self._share_done: float | None = None

    @property
    def lowest(self) -> ImperfectPath:
        return min(self.paths, key=lambda each: each.path.factor)

    @property
    def failure(self) -> float:
        return min(each.failure for each in self.paths)

    @property
    def share(self) -> float:
        """The least share of its buckling factor at which a path has ended."""
        ended = [each for each in self.paths if not (self._is_trial and each.path.ending == "load")]
        factors = [min(self._assessment.ultimate[each.combination].buckling_factor, _HIGHEST) for each in ended]
        return min((each.path.factor / factor for each, factor in zip(ended, factors, strict=True)), default=1.0)

    def softness(self, index: int) -> float:
        """A combination's largest movement, at second order where that has been found, over its buckling factor."""
        response = self._assessment.ultimate[index]
        movement = max(self._largest_movement(equilibrium.state) for equilibrium in response.equilibria)
        movement = self._assessment.checker.span if response.unstable else movement
        return movement / min(response.buckling_factor, _HIGHEST)

    def follow(self, index: int, *, modes: int, is_proof: bool = False) -> None:
        """Add a combination's paths from its lowest ``modes``; only up to the design load, if it ``is_proof``."""
        effects, done = self._effects, {each.mode for each in self.paths if each.combination == index}
        response, reach = self._assessment.ultimate[index], self._assessment.checker.span / SPAN_OVER_REACH
        loads = effects.loads(response.combination)
        movement = self._largest_movement(effects.first_order(response.combination).state)
        buckling = min(response.buckling_factor, _HIGHEST)
        scale = min(buckling, reach / (movement or 1e-9))
        highest = _NARROW if self._is_trial else min(max(2 * response.buckling_factor, _NARROW), _HIGHEST)
        critical = effects.critical_compression(response.combination, response.buckling_factor)

        def utilizations(section_forces: Floats) -> Floats:
            actions = MemberActions.of(section_forces, response.combination.strength_factor, critical, True)
            return member_utilizations(effects.resistances, actions).max(axis=(0, 1))

        criteria = {FIRST_YIELD: self._stress_ratio, RESISTANCE: lambda forces: float(utilizations(forces).max())}
        for mode, imperfection in self._imperfections(response, modes):
            if mode in done or (self._is_trial and self.paths and self.lowest.path.factor < 1):
                continue
            self._progress(f"Following load path {len(self.paths) + self.confirmed + 1} to collapse", self._share_done)
            frame = LargeFrame(effects.structure, effects.model.frame, loads, imperfection)
            walk = partial(follow, frame, scale=scale, reach=reach, criteria=criteria)
            if (
                is_proof
                and (path := walk(highest=SHELL_FACTOR)).ending == "load"
                and path.reached.get(RESISTANCE, np.inf) >= SHELL_FACTOR
            ):
                self.confirmed += 1
                continue
            # Only the lowest path is followed to its very end, and the one that is lowest for its buckling factor.
            enough = max(self.lowest.path.factor, self.share * buckling) if self.paths else np.inf
            path = walk(highest=highest, enough=enough, rivals=[each.path for each in self.paths])
            failure = path.reached.get(RESISTANCE, path.factor)
            at = min(path.stable[1:] or path.stable, key=lambda each: abs(each.factor - failure))
            self.paths.append(ImperfectPath(index, mode, path, utilizations(frame.section_forces(at))))

    def confirm(self, buckling: Floats, snaps: Floats, used: Floats, most: int | None) -> None:
        """If collapse is close, try higher modes, and take the combinations that might fall short to their design load.

        ``buckling``, ``snaps`` and ``used`` are each combination's buckling factor, `snap_estimate` and utilisation.
        ``most`` caps their number.
        """
        estimates = np.minimum(self.share * buckling, _NARROW * snaps)
        if 1 <= self.lowest.path.factor < _NARROW:
            self.follow(self.lowest.combination, modes=IMPERFECT_MODES)
        # Large displacements add to each utilisation about as they do on the path where they add most.
        excess = (
            max(1 / max(each.failure * used[each.combination], 1e-3) for each in self.paths if each.failure < _NARROW)
            if self.failure < _NARROW
            else 0.0
        )
        is_doubtful = (estimates < _NARROW) | [each.unstable for each in self._assessment.ultimate]
        strained = [index for index in np.argsort(-used)[:_MOST_STRAINED].tolist() if excess * used[index] > 1]
        soft = sorted(np.flatnonzero(is_doubtful).tolist(), key=lambda index: -self.softness(index))
        waiting = list(dict.fromkeys(soft + strained))[:most]
        for done, index in enumerate(waiting):
            if self.failure >= 1:
                self._share_done = done / len(waiting)
                self.follow(index, modes=1, is_proof=True)

    def _imperfections(self, response: CombinationResponse, count: int) -> Iterator[tuple[int, Floats | None]]:
        """The signed number and the (3, stations, m) translations of the lowest modes, each both ways."""
        effects, model, buckling = self._effects, self._effects.model, response.lowest_modes()
        if not effects.imperfection or not len(buckling.factors):
            yield 0, None
            return
        for number, mode in enumerate(buckling.modes.T[:count], start=1):
            shape = effects.imperfection * model.translations(unit_mode(model, mode))
            if not effects.is_imperfection_given:
                chords = np.column_stack([1 - STATIONS, STATIONS]) @ shape[:, [0, -1]]
                bows = np.linalg.norm(shape - chords, axis=0).max(axis=0) * _LENGTH_OVER_BOW / model.frame.lengths
                shape = chords + (shape - chords) / np.maximum(bows, 1.0)
            yield from ((number, shape), (-number, -shape))

    def _largest_movement(self, state: Floats) -> float:
        return float(np.linalg.norm(self._effects.model.nodal_motion(state)[:, :3], axis=1).max())

    def _stress_ratio(self, section_forces: Floats) -> float:
        """The greatest sum of the elastic normal stresses, each over its characteristic strength."""
        sections = self._assessment.structure.sections
        properties = sections.properties
        about_z, about_y = np.abs(section_forces[4]) / properties.wz, np.abs(section_forces[5]) / properties.wy
        bending = np.where(sections.is_round, np.hypot(about_y, about_z), about_y + about_z)
        axial, (f_m, f_t, f_c) = section_forces[0] / properties.area, self._strengths
        return float((np.maximum(axial / f_t, -axial / f_c) + bending / f_m).max())
