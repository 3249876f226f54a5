"""What the checks found, in N and mm. A combination is given by its place in the list of them."""

from typing import Annotated, Literal

import numpy as np

from compas_gridshell.model.load_cases import Action
from compas_gridshell.records import (
    Array,
    MemberIntegers,
    MemberNumbers,
    MemberVectors,
    MemberWords,
    NodeVectors,
    Record,
    SomeMembers,
    record,
)
from compas_gridshell.results.collapse_results import CollapseResult
from compas_gridshell.results.connection_results import JointForces
from compas_gridshell.types import Floats, Indices

_STABILISING = 0.9  # γ_G,inf
_Combination = Annotated[int, Array(int, within="combinations")]


@record
class Deflection(Record):
    """The largest translation in service."""

    value: float
    """The translation, in any direction."""
    limit: float
    """What it may be."""
    combination: _Combination
    """The index of the governing one."""
    member: Annotated[int, Array(int, within="members")]
    """The member on which it occurs."""


@record
class LoadCaseResult(Record):
    """A characteristic load, and what it does at first order."""

    name: str
    """As it appears in the combinations."""
    total: Annotated[Floats, Array(float, 3)]
    """The whole force, along x, y and z."""
    nodal_loads: NodeVectors
    """With half of each member's load on each of its ends."""
    reactions: Annotated[Floats, Array(float, "supports", 6)]
    """Forces and moments at each support."""
    category: Action | None = None
    """The kind of load, which sets its factors."""
    rule: str | None = None
    """How the load was arrived at."""
    pressures: Annotated[Floats, Array(float, "panels")] | None = None
    """The mean on each panel, positive downward or inward."""


@record
class CombinationResult(Record):
    """An ultimate combination has buckling factors and a utilisation, and a service one a deflection."""

    name: str
    """Its factors and load cases, in words."""
    limit_state: Literal["ultimate", "service"]
    """Whether it tests strength or deflection."""
    factors: dict[str, float]
    """By load case."""
    analysis: Literal["first order", "second order", "unstable"]
    """How it was solved; "unstable" if it has no stable equilibrium."""
    buckling_factors: list[float] | None = None
    """Of an ultimate combination, the lowest first."""
    buckling_factor_above: float | None = None
    """If given, the combination is proved not to buckle below it, and it stands in for each of the factors."""
    max_utilization: float | None = None
    """Of an ultimate combination: the greatest of the members."""
    deflection: float | None = None
    """Of a service combination: the largest translation."""
    reactions: Annotated[Floats, Array(float, "supports", 6)] | None = None
    """At first order. Given for an ultimate combination if there are cables, as its load cases then do not add up."""
    is_estimate: bool | None = None
    """True if it is one of many ultimate ones on a slender roof, governs no limit, and was solved only to within a few
    per cent.
    """

    def __post_init__(self) -> None:
        if (self.max_utilization if self.limit_state == "ultimate" else self.deflection) is None:
            raise ValueError("lacks its utilisation or its deflection")

    @property
    def value(self) -> float:
        """The utilisation or the deflection."""
        return self.max_utilization or self.deflection or 0.0


@record
class Mode(Record):
    """A buckling mode, with a largest translation of 1."""

    factor: float
    """The multiple of its combination at which it buckles."""
    combination: _Combination
    """The index of that combination."""
    number: int
    """Among the modes of its combination, from 1."""
    translations: NodeVectors
    """Of each node."""
    midpoints: MemberVectors
    """The translation of each member's middle."""


@record
class MemberChecks(Record):
    """Each member's governing check. Pipes, other steel sections and glulam each have the figures that they need.

    Where the axes differ, ``modulus``, ``M_Rd``, ``V_Rd`` and ``k`` are for bending along the depth, and ``inertia``,
    ``N_cr``, ``slenderness``, ``chi`` and ``N_b_Rd`` for the weak axis. ``M_Ed`` and ``V_Ed`` are resultants.
    """

    check: MemberWords
    """The name of the check that governs."""
    clause: MemberWords | None = None
    """That of the check, with its standard and edition."""
    combination: Annotated[Indices, Array(int, "members", within="combinations")]
    """The index of the governing one."""
    position: MemberNumbers
    """Along the member, from 0 to 1."""
    N_Ed: MemberNumbers
    """The design axial force. Tension is positive."""
    M_Ed: MemberNumbers
    """The design bending moment."""
    V_Ed: MemberNumbers
    """The design shear."""
    T_Ed: MemberNumbers
    """The design torque."""
    section_class: MemberIntegers | None = None
    """Of a steel section, from 1 to 4."""
    f_y: MemberNumbers | None = None
    """The steel's yield strength."""
    area: MemberNumbers
    """Of the section."""
    inertia: MemberNumbers
    """The second moment of area."""
    modulus: MemberNumbers
    """The section modulus."""
    N_Rd: MemberNumbers
    """The section's resistance to axial force."""
    M_Rd: MemberNumbers
    """Its resistance to bending."""
    V_Rd: MemberNumbers
    """Its resistance to shear."""
    T_Rd: MemberNumbers
    """Its resistance to torque."""
    L_cr: MemberNumbers
    """The buckling length."""
    N_cr: MemberNumbers
    """The elastic critical force."""
    slenderness: MemberNumbers
    """The relative slenderness."""
    chi: MemberNumbers
    """The reduction for buckling; for glulam, k_c."""
    N_b_Rd: MemberNumbers
    """The buckling resistance."""
    k: MemberNumbers | None = None
    """The interaction factor on the moment."""
    M_y_Ed: MemberNumbers | None = None
    """Bends the section along its depth."""
    M_z_Ed: MemberNumbers | None = None
    """Bends the section across its depth."""
    V_z_Ed: MemberNumbers | None = None
    """Along the depth."""
    V_y_Ed: MemberNumbers | None = None
    """The shear across the depth."""
    N_t_Rd: MemberNumbers | None = None
    """In tension; `N_Rd` is in compression."""
    M_z_Rd: MemberNumbers | None = None
    """The resistance to `M_z_Ed`."""
    V_y_Rd: MemberNumbers | None = None
    """The resistance to `V_y_Ed`."""
    N_b_y_Rd: MemberNumbers | None = None
    """The resistance to buckling along the depth."""
    N_b_z_Rd: MemberNumbers | None = None
    """The resistance to buckling across the depth."""
    M_cr: MemberNumbers | None = None
    """The elastic critical moment of lateral-torsional buckling."""
    chi_LT: MemberNumbers | None = None
    """The reduction for lateral-torsional buckling; for glulam, k_crit."""
    k_yz: MemberNumbers | None = None
    """The interaction factor on `M_z_Ed`, in buckling along the depth."""
    k_zy: MemberNumbers | None = None
    """The interaction factor on `M_y_Ed`, in buckling across the depth."""
    k_zz: MemberNumbers | None = None
    """The interaction factor on `M_z_Ed`, in buckling across the depth."""
    k_mod: MemberNumbers | None = None
    """Of the governing combination. Every resistance includes it."""
    k_h: MemberNumbers | None = None
    """Glulam's factor for size."""


@record
class CheckResults(Record):
    """The loads, their combinations, and what each does."""

    span: float
    """That which the deflection limit and the imperfection refer to."""
    imperfection: float
    """Its size, as given or by default."""
    failing: SomeMembers
    """The members whose utilisation is over 1, the worst first."""
    deflection: Deflection
    load_cases: list[LoadCaseResult]
    combinations: list[CombinationResult]
    modes: list[Mode]
    """Of all the combinations, the lowest first: up to 100, as fit a million numbers, and at least `checks.modes`."""
    members: MemberChecks
    joints: JointForces | None = None
    combination_rule: str | None = None
    """Which combinations were formed."""
    combination_count: int | None = None
    """How many the loads make, listed or not."""
    ranked_combinations: int | None = None
    """How many more were ruled out at first order and with every bar taut, where that is no proof."""
    frequencies: list[float] | None = None
    """The lowest natural frequencies under the permanent loads, in Hz."""
    collapse: CollapseResult | None = None
    """Absent if no load path was followed."""

    def __post_init__(self) -> None:
        if {entry.limit_state for entry in self.combinations} != {"ultimate", "service"}:
            raise ValueError("lacks its ultimate or its service combinations")
        if missing := {name for it in self.combinations for name in it.factors} - {it.name for it in self.load_cases}:
            raise ValueError(f"lacks the load case {min(missing)!r}")

    def numbers(self, limit_state: str) -> list[int]:
        """The places of the combinations of one limit state."""
        return [index for index, entry in enumerate(self.combinations) if entry.limit_state == limit_state]

    def ultimate_reactions(self) -> Floats:
        """(c, s, 6) first-order forces and moments, for each ultimate combination and support."""
        ultimate = [self.combinations[index] for index in self.numbers("ultimate")]
        if all(entry.reactions is not None for entry in ultimate):
            return np.array([entry.reactions for entry in ultimate])
        factors = [[entry.factors.get(case.name, 0.0) for case in self.load_cases] for entry in ultimate]
        return np.tensordot(factors, [case.reactions for case in self.load_cases], axes=1)

    def uplift(self) -> tuple[Floats, list[str]]:
        """(s, 6) the reaction that holds each support down hardest, or carries least; and its combination's name.

        Permanent loads that help count with 0.9, as for equilibrium in table A1.2(A) of EN 1990.
        """
        ultimate, reactions = (
            [self.combinations[index] for index in self.numbers("ultimate")],
            self.ultimate_reactions(),
        )
        # The first combination has the permanent loads alone.
        permanent = [case for case in self.load_cases if case.name in ultimate[0].factors]
        factors = np.array([entry.factors.get(permanent[0].name, 0.0) if permanent else 1.0 for entry in ultimate])
        lighter = np.minimum(factors.min(), _STABILISING)
        eased = reactions + (lighter - factors)[:, None, None] * sum(case.reactions for case in permanent)
        names = [" + ".join([f"{lighter:g} permanent", *entry.name.split(" + ")[1:]]) for entry in ultimate]
        reactions, names = np.vstack([eased, reactions]), names + [entry.name for entry in ultimate]
        worst = reactions[..., 2].argmin(axis=0)
        return reactions[worst, np.arange(len(worst))], [names[row] for row in worst]
