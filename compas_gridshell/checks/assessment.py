"""One choice of sections under every combination, in stages. No stage changes the assessment that it starts from.

1. `Assessment.at_first_order` has every combination at first order, and no buckling modes.
2. `Assessment.with_modes` and `Assessment.with_second_order` take a few combinations further, without proof. Searches
   steer by these.
3. `Assessment.proved` takes every combination as far as it needs. The verdict rests on its `ProvedAssessment`.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import compress
from typing import Any

import numpy as np

from compas_gridshell.analysis import Stiffness
from compas_gridshell.analysis.buckling import Buckling, factor_with_span_loads
from compas_gridshell.analysis.rough_buckling import rough_modes
from compas_gridshell.analysis.shared_buckling import SharedBuckling
from compas_gridshell.analysis.symmetry import symmetries
from compas_gridshell.checks.checker import Checker
from compas_gridshell.checks.effects import LoadEffects
from compas_gridshell.checks.joint_checks import JointChecks
from compas_gridshell.checks.joint_forces import JointEnvelope
from compas_gridshell.checks.member_checks import member_checks
from compas_gridshell.checks.mirrors import images, mirrors
from compas_gridshell.checks.modes import (
    IMPERFECT_MODES,
    find_modes,
    lowest_modes,
    stand,
)
from compas_gridshell.checks.orders import OrderedResponses
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.model.structure import Structure
from compas_gridshell.types import Flags, Floats, Indices, Progress, no_progress

FEW_COMBINATIONS = 24
"""Up to this many ultimate combinations each get their modes, and are checked one by one."""

_GUIDING_MODES = 64
_SLENDERNESS_TRIALS = 6  # of the most compressed combinations
_NEAR_CRITICAL = 1.2  # times a buckling factor: well beyond what loads along the members change it by
_NOTABLE_DROP = 0.99

Responses = Mapping[Combination, CombinationResponse]


@dataclass(frozen=True, eq=False)
class Assessment:
    """The response to each of a checker's combinations, in their order.

    Attributes
    ----------
    subspace : (size, k)
        Spans the modes that have been found, if any. A similar frame finds its own sooner if it starts from it.
    """

    checker: Checker
    effects: LoadEffects
    responses: Responses
    subspace: Floats | None = None

    @staticmethod
    def at_first_order(checker: Checker, structure: Structure, stiffness: Stiffness) -> "Assessment":
        """Assess the checker's structure with other sections or springs; ``stiffness`` is its factorised frame."""
        return _unanalysed(checker, LoadEffects(checker, structure, stiffness))

    @property
    def structure(self) -> Structure:
        """As analysed: softer than the one given, if the design code asks for that."""
        return self.effects.structure

    @cached_property
    def ultimate(self) -> list[CombinationResponse]:
        return [response for response in self.responses.values() if response.combination.ultimate]

    @cached_property
    def service(self) -> list[CombinationResponse]:
        return [response for response in self.responses.values() if not response.combination.ultimate]

    @cached_property
    def weakest(self) -> CombinationResponse:
        """The ultimate combination with the lowest buckling factor that has been found."""
        return min(self.ultimate, key=lambda response: response.buckling_factor)

    @property
    def buckling_factor(self) -> float:
        """The lowest factor of any mode that has been found, or infinity."""
        return self.weakest.buckling_factor

    @cached_property
    def judged_buckling_factor(self) -> float:
        """The buckling factor that the verdict rests on.

        The modes take each member's mean axial force, which overestimates the factor of long, steep members. So a
        narrow pass is looked at again, with the forces varying along the members.
        """
        found, least, effects = self.buckling_factor, self.checker.settings.min_buckling_factor, self.effects
        if not least <= found <= _NEAR_CRITICAL * self.checker.at_first_order(least):
            return found

        def varying(combination: Combination, buckling: Buckling) -> float:
            (forces, held), stiffness = effects.buckling_forces(combination), effects.buckling_stiffness(combination)
            span_loads, modes = effects.span_loads @ combination.factors, buckling.modes
            # No member is anywhere more compressed than by half the load along it; twice that is a wide margin.
            geometric, along = effects.model.modal_geometric_stiffness(list(modes.T)), np.abs(span_loads[:, :2])
            softening = -geometric @ forces
            least = buckling.factors * softening / (softening + geometric[:, : len(along)] @ along.sum(axis=1))
            if least.min() >= _NOTABLE_DROP * found:
                return found
            return factor_with_span_loads(stiffness, forces, span_loads, modes, held)

        factor = min(
            varying(each.combination, each.buckling)
            for each in self.ultimate
            if each.buckling and each.buckling_factor <= _NEAR_CRITICAL * found
        )
        return factor if factor < _NOTABLE_DROP * found else found

    def place_of(self, combination: Combination) -> int:
        """The combination's index, as the result gives it."""
        return self.checker.combinations.index(combination)

    def utilizations(self) -> list[Floats]:
        """The (equilibria, m) utilisations under each ultimate combination.

        Hundreds of first-order combinations are screened together, which leaves zeros in place of some utilisations
        that govern neither their member nor their combination.
        """
        screened = self.effects.screen(self._summable) if len(self.ultimate) > FEW_COMBINATIONS else {}
        return [screened[it.combination][None] if it.combination in screened else it.values for it in self.ultimate]

    def screen(self) -> None:
        """Find the ``largest`` of hundreds of first-order responses together, which is quicker than one by one."""
        if len(unknown := [it for it in self._summable if not self.effects.has_peak(it)]) > FEW_COMBINATIONS:
            self.effects.screen(unknown)

    @cached_property
    def _summable(self) -> list[Combination]:
        """The combinations that are sums of their load cases: at first order, with no cable slack."""
        linear = [it.combination for it in self.responses.values() if not (it.second_order or it.unstable)]
        return [each for each in linear if self.effects.taut_bars(each).all()]

    def buckling_below(self, factor: float, among: Sequence[Combination] | None = None) -> list[Combination]:
        """Which of some combinations, by default the ultimate ones, buckle below a factor. It needs no modes."""
        among = [each.combination for each in self.ultimate] if among is None else among
        return list(compress(among, ~self._stand(among, factor, 1.0)))

    def including(self, added: Collection[Combination]) -> "Assessment":
        """With these omitted combinations too, at first order."""
        checker, effects = self.checker.including(added), self.effects
        responses = {it: self.responses.get(it) or CombinationResponse(effects, it) for it in checker.combinations}
        return Assessment(checker, effects, responses, self.subspace)

    def thinned(self) -> "Assessment":
        """At first order, with the combinations of `Checker.thinned`."""
        return _unanalysed(self.checker.thinned(), self.effects)

    def with_modes(
        self,
        combinations: Iterable[Combination],
        *,
        count: int,
        tolerance: float = 2e-2,
        start: Floats | None = None,
        tick: Callable[[], object] = lambda: None,
    ) -> "Assessment":
        """With estimates of the lowest modes of those ultimate ones among the combinations that have none yet.

        Parameters
        ----------
        count
            How many modes of each.
        tolerance
            On their residuals. The error of a factor is about its square, and on the high side.
        start : (size, k)
            The subspace of a similar frame, for when this one has none of its own.
        tick
            Called between steps, so that the caller can cancel.
        """
        wanted = [each for each in combinations if each.ultimate and self.responses[each].buckling is None]

        def estimate(shared: SharedBuckling, _: float) -> list[Buckling]:
            return shared.estimate(range(len(shared.forces)), count=count, tolerance=tolerance)

        start = start if self.subspace is None else self.subspace
        return self._with_buckling(*find_modes(self.effects, wanted, estimate, start, lambda _: tick()))

    def with_exact_modes(self, combination: Combination, *, count: int, above: float) -> "Assessment":
        """With the proved modes of a combination that is known to buckle below the factor ``above``."""
        found = self.effects.exact_modes(combination, count=count, above=above)
        return self._with_buckling({combination: found}, self.subspace)

    def with_second_order(self, combinations: Sequence[Combination]) -> "Assessment":
        """With these combinations at second order, roughly, where they need it. The ultimate ones need their modes."""
        combinations = [each for each in combinations if not self.responses[each].second_order]
        swaying = self.swaying(combinations)
        ordered = OrderedResponses(self.effects, dict(self.responses), swaying, JointEnvelope(self.effects))
        ordered.analyse(combinations, lambda _: None, roughly=True)
        return Assessment(self.checker, self.effects, ordered.responses, self.subspace)

    def proved(self, progress: Progress = no_progress, *, start: Floats | None = None) -> "ProvedAssessment":
        """With every ultimate combination's modes found and proved, and at second order wherever that is needed.

        The (size, k) subspace ``start`` makes it quicker, but moves the last digits.
        """
        prove = _unanalysed(self.checker, self.effects)._proving  # noqa: SLF001
        return prove(set(self.checker.combinations), np.inf, JointEnvelope(self.effects), start, progress)

    def _proving(
        self,
        combinations: Collection[Combination],
        lowest: float,
        joints: JointEnvelope,
        start: Floats | None,
        progress: Progress,
    ) -> "ProvedAssessment":
        """`proved`, where all but these combinations are proved already, and have this ``lowest`` buckling factor."""
        checker, are_many = self.checker, len(self.ultimate) > FEW_COMBINATIONS
        alike = mirrors(self.effects, symmetries(checker.model)) if are_many else []
        mirrored = list(images([each for each in checker.combinations if each in combinations], alike))
        skipped = {image for image, *_ in mirrored}
        wanted = set(combinations) - skipped
        ultimate = [each.combination for each in self.ultimate if each.combination in wanted]
        count, shaped = max(checker.settings.modes, IMPERFECT_MODES), checker.code.first_order_factor
        is_rough = are_many and (checker.needs_second_order(lowest) or self.seems_slender)

        def prove(shared: SharedBuckling, so_far: float) -> list[Buckling]:
            if is_rough:
                return rough_modes(shared, count=count, shaped=shaped, lowest=min(so_far, lowest))
            floor = checker.at_first_order(checker.settings.min_buckling_factor)
            return shared.prove(count=count, floor=floor, shaped=shaped, bounds=are_many, lowest=min(so_far, lowest))

        tick = partial(progress, "Finding the buckling modes")
        buckled = self._with_buckling(*find_modes(self.effects, ultimate, prove, start, tick))
        unsure = [
            it for it, each in buckled.responses.items() if it in wanted or not (it.ultimate or each.second_order)
        ]
        unsure = [each for each in unsure if each not in skipped]
        swaying = buckled.swaying(unsure)
        waiting = [each for each in unsure if each in wanted or each in swaying]

        def report(done: int) -> None:
            progress(f"Checking combination {done + 1} of {len(waiting)}", done / max(len(waiting), 1))

        ordered = OrderedResponses(self.effects, dict(buckled.responses), swaying, joints)
        ordered.analyse(waiting, report, roughly=are_many)
        ordered.settle(lambda: report(len(waiting) - 1))
        ordered.mirror(mirrored, alike)
        return ProvedAssessment(
            checker,
            self.effects,
            ordered.responses,
            buckled.subspace,
            joints=ordered.joints,
        )

    @cached_property
    def seems_slender(self) -> bool:
        """Whether any of the few most compressed ultimate combinations needs second order."""
        combinations = [each.combination for each in self.ultimate]
        factor, (growing, held) = self.checker.code.first_order_factor, self.effects.superposed_forces(combinations)
        order = np.argsort(np.minimum(factor * growing + held, 0.0).sum(axis=1), kind="stable")
        return any(self.buckling_below(factor, [combinations[row]]) for row in order[:_SLENDERNESS_TRIALS])

    def _with_buckling(self, modes: Mapping[Combination, Buckling], subspace: Floats | None) -> "Assessment":
        found = {each: CombinationResponse(self.effects, each, buckling) for each, buckling in modes.items()}
        return Assessment(self.checker, self.effects, {**self.responses, **found}, subspace)

    def _stand(self, combinations: Sequence[Combination], on_loads: float, on_held: float) -> Flags:
        known = [
            it.buckling for it in self.ultimate if it.buckling and self.effects.reliable_bars(it.combination).all()
        ]
        guides = lowest_modes(self.checker.model, known, min(len(combinations) // 2, _GUIDING_MODES))
        return stand(self.effects, combinations, (on_loads, on_held), guides)

    def swaying(self, combinations: Sequence[Combination]) -> set[Combination]:
        """Those of the combinations that need second order, though they have no low buckling factor of their own.

        It is all the axial forces that amplify the moments, so here prestress and temperature are multiplied too.
        """
        checker, factor = self.checker, self.checker.code.first_order_factor
        # A service combination is a mean of ultimate ones and of no load, so it is no nearer to buckling than they.
        is_slender = checker.needs_second_order(self.buckling_factor)
        unsure = [
            each
            for each in combinations
            if not checker.needs_second_order(self.responses[each].buckling_factor)
            and ((is_slender and not each.ultimate) or self.effects.is_preloaded(each))
        ]
        return set(compress(unsure, ~self._stand(unsure, factor, factor))) if unsure else set()


@dataclass(frozen=True, eq=False, kw_only=True)
class ProvedAssessment(Assessment):
    """Every combination is analysed to the order that it needs, and no lower buckling mode has been missed.

    Attributes
    ----------
    joints
        The end forces in the second-order equilibria, even in those that were dropped to save memory.
    is_screened
        Whether it includes every omitted combination that governs anything.
    """

    joints: JointEnvelope
    is_screened: bool = False

    def proved(self, progress: Progress = no_progress, *, start: Floats | None = None) -> "ProvedAssessment":
        return self

    def proved_with(self, added: Collection[Combination], progress: Progress = no_progress) -> "ProvedAssessment":
        """With these omitted combinations proved too."""
        prove = self.including(added)._proving  # noqa: SLF001
        return prove(set(added), self.buckling_factor, self.joints, self.subspace, progress)

    @cached_property
    def member_checks(self) -> tuple[Floats, dict[str, Any]]:
        """Each member's (m,) utilisation, and the (m,) columns of its governing check."""
        return member_checks(list(self.responses.values()), self.utilizations())

    @cached_property
    def bar_envelope(self) -> tuple[Floats, Floats, Indices]:
        """(b,) each cable's least and greatest ultimate tension, and the combination that gives the greatest."""
        greatest = np.array([each.bar_forces.max(axis=0) for each in self.ultimate])
        least = np.min([each.bar_forces.min(axis=0) for each in self.ultimate], axis=0)
        return least, greatest.max(axis=0), greatest.argmax(axis=0)

    @cached_property
    def joint_checks(self) -> JointChecks | None:
        """The governing check at each member's ends, where the joints are checked."""
        effects = self.effects
        if effects.joints is None:
            return None
        self.screen()
        states = [(place, row) for place, it in enumerate(self.ultimate) for row in range(len(it.joint_ratios))]
        worst = np.unique(np.vstack([each.joint_ratios for each in self.ultimate]).argmax(axis=0))
        loaded = ((place, self.ultimate[place].equilibria[row]) for place, row in (states[it] for it in worst))
        return effects.joints.governing(
            (place, effects.end_forces(effects.section_forces(each)), each.combination.strength_factor)
            for place, each in loaded
        )

    def joint_envelope(self) -> JointEnvelope:
        """The least and the greatest forces at the members' ends, over every ultimate combination."""
        linear = [each.combination for each in self.ultimate if not each.second_order]
        return self.joints.including(linear, self.checker.omitted)


def _unanalysed(checker: Checker, effects: LoadEffects) -> Assessment:
    """With each of the checker's combinations at first order, and no modes."""
    return Assessment(checker, effects, {it: CombinationResponse(effects, it) for it in checker.combinations})
