"""The worst figures of many first-order combinations, which are sums of their load cases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from compas_gridshell.analysis.member_shapes import STATIONS
from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.checks.codes.interface import MemberActions, Resistances, member_utilizations
from compas_gridshell.types import Flags, Floats, Indices

_CACHED_NUMBERS = 250_000  # a block of this size stays in the processor's cache
_MARGIN = 1.01  # for single precision, and as a tube's interaction curve is not quite convex in the axial force
_BLOCK = 2000  # members in one call of the design code


@dataclass(frozen=True, eq=False)
class Superposition:
    """c combinations as sums of k first-order states, which they are while every cable is taut.

    Attributes
    ----------
    states : (size, k), span_loads : (m, 6, k)
    factors : (c, k)
        Of each state in each combination.
    strength_factors : (c,), critical : (c, m)
        As `MemberActions.of` takes them.
    """

    stiffness: RefinedStiffness
    states: Floats
    span_loads: Floats
    factors: Floats
    strength_factors: Floats
    critical: Floats

    @property
    def axial_forces(self) -> Floats:
        """(c, m + b) tensions in the members, and then in the cables and ties."""
        return self.factors @ self.stiffness.axial_forces(self.states).T

    def largest_translations(self) -> Floats:
        """(c,) the largest translation of any point on any member, in mm."""
        model, factors = self.stiffness.model, self.factors
        cases = np.array([model.translations(state).reshape(3, -1) for state in self.states.T])
        squares = np.zeros(len(factors))
        for points in _blocks(cases.shape[2], _CACHED_NUMBERS // (3 * len(factors))):
            moved = (factors @ cases[..., points].reshape(len(cases), -1)).reshape(len(factors), 3, -1)
            squares = np.maximum(squares, np.einsum("cap,cap->cp", moved, moved).max(axis=1))
        return np.sqrt(squares)

    def governing_utilizations(
        self, resistances: Resistances, resistances_of: Callable[[Indices], Resistances], within: float = 0.0
    ) -> Floats:
        """(c, m) utilisations, exact at the largest of each row and of each column. Elsewhere most are left at zero.

        A check rises with each force. So a member's greatest forces, wherever along it they are, bound its utilisation
        at a sixth of the cost, and only the members whose bound could govern are checked at every station. So
        are those that come ``within`` a share of the largest utilisation of all of doing so.
        """
        natural = np.stack([self.stiffness.natural_forces(state) for state in self.states.T], axis=2)
        bounds = _MARGIN * self._upper_bounds(resistances, natural)

        def exact(rows: Indices, members: Indices) -> Floats:
            summed = [(each[members] @ self.factors[rows, :, None])[..., 0] for each in (natural, self.span_loads)]
            forces = self.stiffness.model.section_forces(summed[0], summed[1], members=members)
            actions = MemberActions.of(forces, self.strength_factors[rows], self.critical[rows, members])
            return member_utilizations(resistances_of(members), actions).max(axis=(0, 1))

        return exact_where_governing(bounds, exact, np.arange(len(bounds)), np.zeros(bounds.shape[1]), within)[0]

    def _upper_bounds(self, resistances: Resistances, natural: Floats) -> Floats:
        """(c, m) bounds on the utilisations, from the (m, width, k) natural forces of the states."""
        model, factors, count = self.stiffness.model, self.factors, len(natural)
        cases = np.empty((factors.shape[1], len(STATIONS), 6, count), dtype=np.float32)
        for case, table in enumerate(cases):
            table[:] = model.section_forces(natural[..., case], self.span_loads[..., case]).transpose(1, 0, 2)
        bounds = np.empty((len(factors), count))
        for rows in _blocks(len(factors), max(8, _CACHED_NUMBERS // (24 * count))):
            shares = factors[rows].astype(np.float32)
            least = (shares @ cases[:, 0].reshape(len(cases), -1)).reshape(-1, 6, count)
            most = least.copy()
            for station in range(1, len(STATIONS)):
                forces = (shares @ cases[:, station].reshape(len(cases), -1)).reshape(least.shape)
                np.minimum(least, forces, out=least)
                np.maximum(most, forces, out=most)
            # Tension and compression may differ in strength, so each takes a turn with the greatest other forces.
            extremes = np.empty((6, 2, len(shares), count))
            extremes[1:] = np.maximum(most, -least)[:, 1:].transpose(1, 0, 2)[:, None]
            extremes[0] = least[:, 0], most[:, 0]
            actions = MemberActions.of(extremes, self.strength_factors[rows, None], self.critical[rows])
            bounds[rows] = resistances.utilizations(actions).max(axis=(0, 1))
        return bounds


def exact_where_governing(
    bounds: Floats, exact: Callable[[Indices, Indices], Floats], owners: Indices, known: Floats, within: float = 0.0
) -> tuple[Floats, Flags]:
    """(k, m) figures wherever their bound may be the largest of its column or its owner, else zero; and where that is.

    Parameters
    ----------
    exact
        Gives the figures in some rows and columns.
    owners : (k,)
        Ascending from 0: the combination that each row belongs to.
    known : (m,)
        What each column has reached elsewhere.
    within
        A share of the largest figure of all. Bounds that come this near to the largest of their column count too.
    """
    found, checked = np.zeros_like(bounds), np.zeros(bounds.shape, dtype=bool)

    def check(wanted: Flags) -> None:
        pairs = np.argwhere(wanted & ~checked)
        for block in _blocks(len(pairs), _BLOCK):
            rows, columns = pairs[block].T
            found[rows, columns], checked[rows, columns] = exact(rows, columns), True

    highest = np.zeros_like(checked)
    highest[bounds.argmax(axis=0), np.arange(bounds.shape[1])] = bounds.max(axis=0) > known
    highest[np.arange(len(bounds)), bounds.argmax(axis=1)] = True
    check(highest)
    of_owners = np.maximum.reduceat(found.max(axis=1), np.flatnonzero(np.diff(owners, prepend=-1)))[owners, None]
    check(~(bounds <= np.minimum(np.maximum(found.max(axis=0), known) - within * found.max(), of_owners)))
    return found, checked


def _blocks(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + max(size, 1)) for start in range(0, count, max(size, 1)))
