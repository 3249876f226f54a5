"""What the verdict, sizing and the other searches need to know of a limit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from compas_gridshell.checks.assessment import Assessment, ProvedAssessment
from compas_gridshell.checks.collapse import Collapse
from compas_gridshell.checks.effects import Equilibrium
from compas_gridshell.checks.response import CombinationResponse
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.checks.verdict import LimitState, Sense
from compas_gridshell.diagnostics import Diagnostic
from compas_gridshell.types import Floats, Indices

Findings = Iterator[LimitState | Diagnostic]

_ROUNDING = 1e-9  # of the largest of a kind of figure
_TAPER = 0.2  # of the way from a figure to the largest of its kind
_RIVALS = 8
_LEAST_VALUE = 1e-3  # keeps a ratio finite where a figure that has to be large is zero


class Limit(ABC):
    """One kind of limit state. Its ``name``, ``title``, ``unit`` and ``sense`` are those of its `LimitState`."""

    name: ClassVar[str]
    title: ClassVar[str]
    unit: ClassVar[str] = ""
    sense: ClassVar[Sense] = "at most"
    is_ultimate: ClassVar[bool] = True
    """Whether the ultimate combinations are held to it, or the service ones."""
    is_of_shape: ClassVar[bool] = False
    """Whether the shape alone decides it, so that no sections can mend it."""

    @abstractmethod
    def judge(self, assessment: ProvedAssessment, collapse: Collapse | None) -> Findings:
        """The limit state, if it applies to the structure, and what the designer should be told of it."""

    def ratio(self, assessment: Assessment, response: CombinationResponse) -> float:
        """The share of the limit that one combination uses; zero if the limit does not depend on it."""
        return 0.0

    def screen(self, assessment: Assessment, sums: Superposition, known: int, within: float) -> Iterable[int]:
        """Which of many first-order combinations may govern. The first ``known`` of them are analysed already.

        ``within`` is as in `rows_beyond`.
        """
        return ()

    def state(
        self,
        value: float,
        limit: float,
        combination: int | None,
        *,
        members: ArrayLike = (),
        nodes: ArrayLike = (),
        remark: str = "",
        is_bound: bool = False,
        least_ratio: float = 0.0,
    ) -> LimitState:
        """The `LimitState` with these fields. Its ratio follows from the value, and is ``least_ratio`` at least."""
        ratio = value / limit if self.sense == "at most" else limit / max(value, _LEAST_VALUE)
        return LimitState(
            name=self.name,
            title=self.title,
            value=float(value) if math.isfinite(value) else None,
            limit=float(limit),
            unit=self.unit,
            sense=self.sense,
            ratio=float(max(ratio, least_ratio)),
            combination=combination,
            members=np.asarray(members, dtype=np.intp),
            nodes=np.asarray(nodes, dtype=np.intp),
            remark=remark,
            is_bound=bool(is_bound),
        )


class DisplacementLimit(Limit):
    """A limit on k figures that follow from the displacements alone. Sizing meets any such limit by itself."""

    is_by_member: ClassVar[bool] = False
    """Whether there is one figure for each member."""

    @abstractmethod
    def ratios(self, assessment: Assessment, response: CombinationResponse) -> Floats:
        """(equilibria, k) each figure over its limit, under a combination that is held to it."""

    @abstractmethod
    def log_gradients(self, assessment: Assessment, equilibrium: Equilibrium, figures: Indices) -> Floats:
        """(size, c) the derivatives of the logarithms of c of the figures by the state."""

    def ratio(self, assessment: Assessment, response: CombinationResponse) -> float:
        if response.combination.ultimate != self.is_ultimate:
            return 0.0
        return float(self.ratios(assessment, response).max(initial=0.0))


def rows_beyond(figures: Floats, known: int, within: float = 0.0) -> list[int]:
    """Few rows of (c, k) figures that, with the first ``known``, have the greatest of every column.

    A column's greatest may be missed by ``within`` times the largest figure of all, but by less the nearer it is to
    that. Of rows that differ by rounding alone, the first is taken, so that every machine takes the same.
    """
    greatest, largest = figures.max(axis=0), np.abs(figures).max(initial=0.0)
    missed = np.minimum(within * largest, _TAPER * (greatest.max(initial=0.0) - greatest))
    serves = figures >= greatest - missed - _ROUNDING * largest
    serves, rows = serves[:, ~serves[:known].any(axis=0)], []
    if not within:
        return np.unique(serves.argmax(axis=0)).tolist()
    while serves.size:
        rows.append(int(np.count_nonzero(serves, axis=1).argmax()))
        serves = serves[:, ~serves[rows[-1]]]
    return rows


def leading_rows(peaks: Floats, known: int, count: int = _RIVALS) -> list[int]:
    """Those of the few rows with the highest (c,) peaks that are not among the first ``known``.

    More than the very highest is taken, as second order or slack cables may change their order.
    """
    return [row for row in largest_first(peaks)[:count].tolist() if row >= known]


def most_used_rows(utilizations: Floats, known: int, within: float) -> list[int]:
    """The `rows_beyond` of (c, k) utilisations; and, where those may miss a little, the `leading_rows` too."""
    return rows_beyond(utilizations, known, within) + (leading_rows(utilizations.max(axis=1), known) if within else [])


def largest_first(figures: Floats) -> Indices:
    """The places of (k,) figures, from the largest down. Those that differ by rounding alone keep their order."""
    order = np.argsort(-figures)
    steps = -np.diff(figures[order], prepend=figures[order[:1]]) > _ROUNDING * np.abs(figures).max(initial=0.0)
    return order[np.lexsort((order, steps.cumsum()))]


def worst_first(ratios: Floats) -> Indices:
    """The places of those (k,) ratios that are over 1, the largest first; or of the largest alone, if none is."""
    return np.argsort(-ratios, kind="stable")[: max(1, np.count_nonzero(ratios > 1))]
