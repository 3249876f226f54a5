"""What loads do to one choice of sections: states of equilibrium, and the forces and utilisations in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compas_gridshell.analysis import Stiffness
from compas_gridshell.analysis.buckling import Buckling, exact_modes
from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.checks.checker import Checker
from compas_gridshell.checks.codes.interface import MemberActions, Resistances, member_utilizations
from compas_gridshell.checks.joint_checks import EndForces, JointRatios
from compas_gridshell.checks.slack import SlackSets
from compas_gridshell.checks.superposition import Superposition
from compas_gridshell.loads.combinations import Combination
from compas_gridshell.model.load_cases import Loads
from compas_gridshell.model.structure import Structure
from compas_gridshell.types import Flags, Floats, Indices

EXACT = 1e-5
"""The tolerance on the last step of a second-order solve, in the energy norm."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The deflected frame under one combination.

    Attributes
    ----------
    state : (size,)
        As `RefinedFrame` defines it.
    imperfection : (size,)
        The stress-free shape, perhaps zero, in a second-order analysis; None at first order.
    taut : (b,)
        The cables and ties that carry force, if there are any.
    buckling_factor
        That of the combination, if it is known to be low.
    is_bowed
        Whether the imperfection bows the members, as well as moving the nodes.
    """

    combination: Combination
    state: Floats
    imperfection: Floats | None = None
    taut: Flags | None = None
    buckling_factor: float = np.inf
    is_bowed: bool = False

    @property
    def bowed(self) -> Floats | None:
        """(size,) the state on whose members' bows the axial forces act; None at first order."""
        return None if self.imperfection is None else self.state + self.is_bowed * self.imperfection


class LoadEffects:
    """The load cases on a structure with one choice of sections, from which any combination follows.

    Attributes
    ----------
    structure, stiffness
        As analysed: softer than those given, if the design code asks for that. Every cable and tie is taut in it.
    cases, load_vectors, span_loads
        The checker's, with the weight of these sections.
    case_states : (size, cases)
        At first order, with every cable taut and without the prestress.
    imperfection
        The amplitude of the whole shell's, in mm.
    """

    def __init__(self, checker: Checker, structure: Structure, stiffness: Stiffness) -> None:
        model, code, given = checker.model, checker.code, checker.settings.imperfection
        if code.stability_share < 1:
            structure = structure.softened(code.stability_share)
            stiffness = model.frame.stiffness_of(structure)
        self.structure, self.model, self.code, self.bars = structure, model, code, model.frame.bars
        self.stiffness = RefinedStiffness(model, stiffness)
        self.resistances = code.resistances(structure.sections, model.frame.lengths)
        self.imperfection = checker.span / code.span_over_imperfection(structure.sections) if given is None else given
        self.is_imperfection_given = given is not None
        weight = structure.self_weight
        self.cases = [weight, *checker.cases[1:]]
        self.load_vectors, self.span_loads = checker.load_vectors.copy(), checker.span_loads.copy()
        self.load_vectors[:, 0] = model.load_vector(weight.loads)
        self.span_loads[..., 0] = model.span_loads(weight.loads)
        self.case_states = self.stiffness.solve(self.load_vectors)
        self.case_forces = self.stiffness.axial_forces(self.case_states)
        self.slack_sets = SlackSets(self.stiffness)
        self._prestressed = self.stiffness.solve(model.prestress[:, None])[:, 0] if len(self.bars) else 0.0
        # Prestress and restrained warming do not grow with the load, so the buckling factor does not multiply them.
        imposed = self.load_vectors * (np.arange(model.size) >= model.imposed.start)[:, None]
        self._held_states = self.stiffness.solve(imposed) if imposed.any() else imposed
        self._held_forces = self.stiffness.axial_forces(self._held_states)
        self._prestress_forces = self.stiffness.axial_forces(self._prestressed + np.zeros(model.size))
        # A longer buckling length is the designer's word that the frame does not restrain its members.
        self._is_restrained = checker.settings.buckling_length_factor <= 1
        self._settled: dict[bytes, tuple[Flags, Floats]] = {}
        self._slack_held: dict[bytes, Floats] = {}
        self._first_order_values: dict[Combination, Floats] = {}
        self._joint_ratios: dict[Combination, Floats] = {}
        self._peaks: dict[Combination, float] = {}
        self._screened: dict[Combination, Floats] = {}

    @cached_property
    def end_forces(self) -> EndForces:
        return EndForces(self.structure, self.model)

    @cached_property
    def joints(self) -> JointRatios | None:
        """The check of the joints, if they have any resistance to check."""
        return JointRatios(self.structure.joint_layout, self.end_forces) if self.structure.joint_layout else None

    def joint_ratios(self, strength_factor: Floats | float, end_forces: Floats) -> Floats:
        """(..., 2m) demand over resistance at each member's two ends, under (..., m, 2, 6) end forces."""
        assert self.joints
        ratios = self.joints.by_check(end_forces, strength_factor).max(axis=0)
        return ratios.reshape(*ratios.shape[:-2], -1)

    def first_order_joint_ratios(self, combination: Combination) -> Floats:
        """The (2m,) `joint_ratios` of a combination at first order."""
        if combination not in self._joint_ratios:
            forces = self.end_forces(self.section_forces(self.first_order(combination)))
            self._joint_ratios[combination] = self.joint_ratios(combination.strength_factor, forces)
        return self._joint_ratios[combination]

    def resistances_of(self, members: Indices) -> Resistances:
        return self.code.resistances(self.structure.sections[members], self.model.frame.lengths[members])

    @cached_property
    def scope_ratios(self) -> dict[str, Floats]:
        """(m,) the design code's `scope_ratios` by name, with zero for the sections that it covers."""
        ratios = self.code.scope_ratios(self.structure.sections)
        return {name: np.where(values > 1, values, 0.0) for name, values in ratios.items()}

    @cached_property
    def scope_ratio(self) -> float:
        """The largest of the `scope_ratios`."""
        return max(float(ratios.max()) for ratios in self.scope_ratios.values())

    @cached_property
    def case_reactions(self) -> list[Floats]:
        """(s, 6) for each load case, at first order and with every cable taut."""
        stiffness, held = self.stiffness, self.structure.supports.nodes
        return [
            self.model.reactions(stiffness.natural_forces(state), case.loads, stiffness.bar_forces(state))[held]
            for case, state in zip(self.cases, self.case_states.T, strict=True)
        ]

    def reactions(self, combination: Combination) -> Floats:
        """(s, 6) at first order, without the cables that go slack."""
        equilibrium = self.first_order(combination)
        forces, tensions = self.stiffness.natural_forces(equilibrium.state), self.bar_forces(equilibrium)
        return self.model.reactions(forces, self.loads(combination), tensions)[self.structure.supports.nodes]

    def loads(self, combination: Combination) -> Loads:
        return Loads.combined([case.loads for case in self.cases], combination.factors)

    def load_vector(self, combination: Combination) -> Floats:
        """(size,) the combination's loads, with the prestress."""
        return self.load_vectors @ combination.factors + self.model.prestress

    def superposed(self, combinations: Sequence[Combination]) -> Superposition:
        """The combinations at first order, as if no cable went slack."""
        states, span_loads, factors = self.case_states, self.span_loads, np.array([it.factors for it in combinations])
        if len(self.bars):
            states, factors = np.column_stack([states, self._prestressed]), np.c_[factors, np.ones(len(factors))]
            span_loads = np.pad(span_loads, [(0, 0), (0, 0), (0, 1)])
        critical = self._critical(*self.superposed_forces(combinations), np.inf)
        strengths = np.array([each.strength_factor for each in combinations])
        return Superposition(self.stiffness, states, span_loads, factors, strengths, critical)

    def superposed_forces(self, combinations: Sequence[Combination]) -> tuple[Floats, Floats]:
        """The (c, m + b) `buckling_forces` of the combinations, as if no cable went slack."""
        factors = np.array([each.factors for each in combinations])
        held = factors @ self._held_forces.T
        return factors @ self.case_forces.T - held, held + self._prestress_forces

    def buckling_forces(self, combination: Combination) -> tuple[Floats, Floats]:
        """The (m + b,) axial forces that a buckling factor multiplies, and those of prestress and temperature."""
        if (taut := self.taut_bars(combination)).all():
            held = self._held_forces @ combination.factors + self._prestress_forces
        else:
            held = self.stiffness.axial_forces(self.held_state(combination))
            held[-len(self.bars) :] *= taut
        return self.axial_forces(combination) - held, held

    def is_preloaded(self, combination: Combination) -> bool:
        """Whether prestress or temperature acts in the combination."""
        return bool(self._prestress_forces.any() or (self._held_forces @ combination.factors).any())

    def held_state(self, combination: Combination) -> Floats:
        """(size,) the part of a first-order state that prestress and temperature cause, with the same cables slack."""
        taut = self.first_order(combination).taut
        if taut is None or taut.all():
            return self._held_states @ combination.factors + self._prestressed
        if (key := combination.factors.tobytes()) not in self._slack_held:
            imposed = self.load_vector(combination) * (np.arange(self.model.size) >= self.model.imposed.start)
            self._slack_held[key] = self.slack_sets.stiffness(taut).solve(imposed[:, None])[:, 0]
        return self._slack_held[key]

    def critical_compression(self, combination: Combination, buckling_factor: float) -> Floats:
        """(m,) what each member is proved to carry before the frame buckles, given the combination's factor."""
        return self._critical(*self.buckling_forces(combination), buckling_factor)

    def _critical(self, growing: Floats, held: Floats, buckling_factor: float) -> Floats:
        # Factors are proved only up to where first order is enough.
        forces = held + min(buckling_factor, self.code.first_order_factor) * growing
        return np.maximum(-forces[..., : len(self.structure.members)], 0.0) * self._is_restrained

    def first_order(self, combination: Combination) -> Equilibrium:
        if not len(self.bars):
            return Equilibrium(combination, self.case_states @ combination.factors)
        if (key := combination.factors.tobytes()) not in self._settled:
            all_taut = self.case_states @ combination.factors + self._prestressed
            self._settled[key] = self.slack_sets.first_order(self.load_vector(combination), all_taut)
        taut, state = self._settled[key]
        return Equilibrium(combination, state, taut=taut)

    def taut_bars(self, combination: Combination) -> Flags:
        """(b,) the cables and ties that carry force at first order."""
        taut = self.first_order(combination).taut if len(self.bars) else None
        return self.stiffness.stiffness.taut if taut is None else taut

    def second_order(
        self, combination: Combination, imperfections: Floats, buckling_factor: float, tolerance: float = EXACT
    ) -> list[Equilibrium]:
        """An equilibrium for each of (size, k) imperfections, or none at all if any of them has no stable one."""
        loads, taut, linear = self.load_vector(combination), self.taut_bars(combination), self.first_order(combination)
        found = self.slack_sets.second_order(loads, taut, linear.state, imperfections, tolerance) or []
        pairs = zip(found, imperfections.T, strict=False)
        return [
            Equilibrium(combination, state, bow.copy(), taut, buckling_factor, self.model.is_bowed)
            for (taut, state), bow in pairs
        ]

    def stiffness_at(self, equilibrium: Equilibrium) -> RefinedStiffness:
        """The stiffness without the cables that are slack in an equilibrium."""
        return self.stiffness if equilibrium.taut is None else self.slack_sets.stiffness(equilibrium.taut)

    def reliable_bars(self, combination: Combination) -> Flags:
        """(b,) the cables and ties that are taut enough to count against buckling."""
        if not len(self.bars):
            return np.empty(0, dtype=bool)
        return self.slack_sets.reliable(self.axial_forces(combination)[-len(self.bars) :].clip(0.0))

    def buckling_stiffness(self, combination: Combination) -> RefinedStiffness:
        """The stiffness with the `reliable_bars` alone."""
        return self.slack_sets.stiffness(self.reliable_bars(combination))

    def exact_modes(self, combination: Combination, *, count: int, above: float) -> Buckling:
        """The proved modes of a combination whose lowest factor is known not to be over ``above``."""
        forces, held = self.buckling_forces(combination)
        return exact_modes(self.buckling_stiffness(combination), forces, held, count=count, above=above)

    def axial_forces(self, combination: Combination) -> Floats:
        """(m + b,) first-order tensions in the members, and then in the cables and ties."""
        if self.taut_bars(combination).all():
            return self.case_forces @ combination.factors + self._prestress_forces
        equilibrium = self.first_order(combination)
        return np.append(self.stiffness.natural_forces(equilibrium.state)[:, 0], self.bar_forces(equilibrium))

    def bar_forces(self, equilibrium: Equilibrium) -> Floats:
        """(b,) tensions in the cables and ties."""
        return self.slack_sets.tensions(equilibrium.state) * (True if equilibrium.taut is None else equilibrium.taut)

    def section_forces(self, equilibrium: Equilibrium, members: Indices | slice = slice(None)) -> Floats:
        """(6, stations, m) along these members."""
        natural_forces = self.stiffness.natural_forces(equilibrium.state)[members]
        span_loads = self.span_loads[members] @ equilibrium.combination.factors
        return self.model.section_forces(natural_forces, span_loads, equilibrium.bowed, members=members)

    def second_order_figures(self, equilibria: Sequence[Equilibrium]) -> tuple[Floats, Floats]:
        """The (k, m) utilisations and (k, m, 2, 6) end forces in k second-order equilibria of one combination."""
        combination, states = equilibria[0].combination, np.column_stack([each.state for each in equilibria])
        bowed = np.column_stack([each.state if each.bowed is None else each.bowed for each in equilibria])
        natural_forces, span_loads = self.stiffness.natural_forces(states), self.span_loads @ combination.factors
        forces = self.model.section_forces(natural_forces, span_loads, bowed)
        critical = self.critical_compression(combination, equilibria[0].buckling_factor)
        actions = MemberActions.of(forces, combination.strength_factor, critical, True)
        return member_utilizations(self.resistances, actions).max(axis=(0, 1)), self.end_forces(forces)

    def actions(self, equilibrium: Equilibrium, members: Indices | slice = slice(None)) -> MemberActions:
        """What the design code checks these members against."""
        combination, forces = equilibrium.combination, self.section_forces(equilibrium, members)
        critical = self.critical_compression(combination, equilibrium.buckling_factor)[members]
        return MemberActions.of(forces, combination.strength_factor, critical, equilibrium.bowed is not None)

    def values(self, equilibrium: Equilibrium) -> Floats:
        """(m,) each member's utilisation or, under a service combination, its largest translation in mm."""
        if equilibrium.combination.ultimate:
            return member_utilizations(self.resistances, self.actions(equilibrium)).max(axis=(0, 1))
        moved = self.model.translations(equilibrium.state)
        return np.sqrt(np.einsum("i...,i...->...", moved, moved).max(axis=0))

    def first_order_values(self, combination: Combination) -> Floats:
        """The `values` of a combination at first order."""
        if combination not in self._first_order_values:
            self._first_order_values[combination] = self.values(self.first_order(combination))
        return self._first_order_values[combination]

    def first_order_peak(self, combination: Combination) -> float:
        """The largest of the `first_order_values`."""
        return self._peaks.get(combination) or float(self.first_order_values(combination).max())

    def has_peak(self, combination: Combination) -> bool:
        """Whether its `first_order_peak` is known already."""
        return combination in self._peaks or combination in self._first_order_values

    def screen(self, combinations: Sequence[Combination]) -> dict[Combination, Floats]:
        """Find the `first_order_peak` of many combinations at once. No cable may be slack in them.

        It returns the (m,) utilisations of each ultimate one, with zeros in place of some that govern neither their
        member nor their combination.
        """
        ultimate, service = ([it for it in combinations if it.ultimate is kind] for kind in (True, False))
        if not ultimate:
            self._screened = {}
        elif ultimate != list(self._screened):
            sums = self.superposed(ultimate)
            found = sums.governing_utilizations(self.resistances, self.resistances_of)
            if self.joints:
                self._joint_ratios |= zip(ultimate, self.joints.superposed_ratios(sums), strict=True)
            self._screened = dict(zip(ultimate, found, strict=True))
            self._peaks |= zip(ultimate, found.max(axis=1).tolist(), strict=True)
        if service := [each for each in service if each not in self._peaks]:
            self._peaks |= zip(service, self.superposed(service).largest_translations().tolist(), strict=True)
        return self._screened
