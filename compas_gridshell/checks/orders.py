"""Takes each combination to the order of analysis that it needs: exactly where it may govern, and else roughly."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from compas_gridshell.checks.effects import EXACT, LoadEffects
from compas_gridshell.checks.joint_forces import JointEnvelope
from compas_gridshell.checks.mirrors import Mirror
from compas_gridshell.checks.modes import imperfect_shapes
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.rough_equilibria import RoughEquilibria
from compas_gridshell.loads.combinations import Combination

_ROUGH_FROM = 2.0  # a buckling factor, below which the steps converge too slowly to be cut short
_UNSHARED = 2e-3  # the tolerance for one that a shared factorisation does not serve, as where cables go slack
_PROVED_TOGETHER = 96  # rough equilibria that one factorisation may show to be stable
_MAY_FAIL = 0.93  # of a limit: beyond the error of a rough figure, which `benchmarks.rough_checks` measures
_MAY_GOVERN, _MOST_RIVALS = 0.99, 4  # of the greatest figure, where the verdict does not hang on it
_KEPT_NUMBERS = 10_000_000  # in second-order states; beyond that, only those that govern something are kept


def at_its_order(response: CombinationResponse, sways: bool, tolerance: float = EXACT) -> CombinationResponse:
    """The response at second order if it is near to buckling, or ``sways``; else at first."""
    effects, plain = response.effects, CombinationResponse(response.effects, response.combination, response.buckling)
    if not (sways or response.is_near_buckling):
        return plain
    imperfections = imperfect_shapes(effects, [response.buckling])[0]
    equilibria = effects.second_order(response.combination, imperfections, response.buckling_factor, tolerance)
    is_rough = bool(equilibria and (tolerance > EXACT or (response.buckling and response.buckling.is_rough)))
    return replace(plain, second_order=tuple(equilibria), unstable=not equilibria, is_rough=is_rough)


class OrderedResponses:
    """Responses as they come to be analysed. Those in ``swaying`` need second order whatever their buckling factor.

    Attributes
    ----------
    responses
        By combination, starting with those given.
    joints
        The end forces in every second-order equilibrium, starting with those given.
    """

    def __init__(
        self,
        effects: LoadEffects,
        responses: dict[Combination, CombinationResponse],
        swaying: Collection[Combination],
        joints: JointEnvelope,
    ) -> None:
        self.responses, self._effects, self._swaying = responses, effects, swaying
        known = [each.values.max(axis=0) for each in self._rated()]
        self._rough = RoughEquilibria(effects, np.max([np.zeros(len(effects.structure.members)), *known], 0), joints)
        self._numbers = 0

    @property
    def joints(self) -> JointEnvelope:
        return self._rough.joints

    def analyse(self, combinations: Sequence[Combination], tick: Callable[[int], object], *, roughly: bool) -> None:
        """Take these to their order, the weakest first. ``tick`` is called with the number that are done."""
        waiting = sorted((self.responses[each] for each in combinations), key=lambda each: each.buckling_factor)
        shared = [
            each
            for each in waiting
            if roughly and each.buckling_factor >= _ROUGH_FROM and (each.is_near_buckling or self._sways(each))
        ]
        alone = set(waiting) - set(shared)
        for done, response in enumerate(each for each in waiting if each in alone):
            tick(done)
            self._keep(self._alone(response))
        for done, response in enumerate(self._roughly(shared), len(alone)):
            tick(done)
            self._keep(response)

    def settle(self, tick: Callable[[], object]) -> None:
        """Solve in full the rough responses that may govern buckling, the members, the joints or the cables."""
        weakest = min(self._rated(), key=lambda each: each.buckling_factor, default=None)
        if weakest and weakest.is_rough:
            self._in_full(weakest)
        for kind in range(3):
            self._settle(kind, tick)

    def mirror(self, images: Iterable[tuple[Combination, Combination, Mirror]], mirrors: Iterable[Mirror]) -> None:
        """Add the images of responses that are analysed, and those of the end forces under every mirror."""
        for image, original, mirror in images:
            self._keep(mirror.response(self.responses[original], image))
        if np.isfinite(extremes := np.array([self.joints.least, self.joints.greatest])).all():
            for mirror in mirrors:
                self._rough.joints = self.joints.widened(mirror.end_forces(extremes))

    def _settle(self, kind: int, tick: Callable[[], object]) -> None:
        """Solve in full those that may govern one kind of `CombinationResponse.peaks`, from the highest down."""
        greatest, rivals = 0.0, 0
        for response in sorted(self._rated(), key=lambda each: -each.peaks[kind]):
            peak = response.peaks[kind]
            may_govern = rivals < _MOST_RIVALS and peak > _MAY_GOVERN * greatest
            if not (may_govern or (greatest <= 1 and peak > _MAY_FAIL)):
                return
            tick()
            exact, rivals = self._in_full(response) if response.is_rough else response, rivals + 1
            greatest = max(greatest, exact.peaks[kind] if exact.second_order else 0.0)

    def _in_full(self, response: CombinationResponse) -> CombinationResponse:
        self.responses[response.combination] = exact = self._alone(replace(response, buckling=response.exact_buckling))
        return exact

    def _roughly(self, responses: Sequence[CombinationResponse]) -> Iterator[CombinationResponse]:
        """The responses at second order, each proved stable. Any for which that fails is solved by itself."""
        unproved: list[CombinationResponse] = []
        for block in self._rough.blocks(responses):
            for response, rough in zip(block, self._rough.analysed(block), strict=True):
                if rough:
                    unproved.append(rough)
                else:
                    yield self._alone(response, _UNSHARED)
            if sum(len(each.second_order) for each in unproved) >= _PROVED_TOGETHER:
                yield from self._proved(unproved)
                unproved = []
        yield from self._proved(unproved)

    def _proved(self, responses: Sequence[CombinationResponse]) -> Iterator[CombinationResponse]:
        """Rough responses that are shown to be stable together, or in ever smaller groups."""
        states = [each.state for response in responses for each in response.second_order]
        if not states or self._effects.slack_sets.stand(np.transpose(states)):
            yield from responses
        elif half := len(responses) // 2:
            yield from (*self._proved(responses[:half]), *self._proved(responses[half:]))
        else:
            yield self._alone(responses[0])

    def _alone(self, response: CombinationResponse, tolerance: float = EXACT) -> CombinationResponse:
        exact, rough = at_its_order(response, self._sways(response), tolerance), self._rough
        if exact.second_order and exact.combination.ultimate:
            rough.greatest = np.maximum(rough.greatest, exact.values.max(axis=0))
            rough.joints = rough.joints.widened(exact.end_forces)
        return exact

    def _keep(self, response: CombinationResponse) -> None:
        if response.combination.ultimate and response.second_order:
            self._numbers += 3 * len(response.second_order) * self._effects.model.size
            if self._numbers > _KEPT_NUMBERS:
                # One that governs a member may yet be solved in full and fall, so its rivals stay.
                response = response.pruned(_MAY_FAIL * self._rough.greatest)
        self.responses[response.combination] = response

    def _sways(self, response: CombinationResponse) -> bool:
        return response.combination in self._swaying

    def _rated(self) -> list[CombinationResponse]:
        return [each for each in self.responses.values() if each.combination.ultimate and each.second_order]
