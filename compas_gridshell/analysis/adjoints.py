"""Exact derivatives, with respect to the sections, of any figures that depend on a state of the refined frame.

The variables are the logarithms of A, J, Iy and Iz of each group of members; self-weight grows with A. Each figure
costs one adjoint solve, however many groups there are. The bars that are slack are taken to stay so.
"""

import numpy as np
from scipy.sparse import csr_array

from compas_gridshell.analysis.buckling import Buckling
from compas_gridshell.analysis.refined import RefinedStiffness
from compas_gridshell.model.load_cases import Loads
from compas_gridshell.types import Floats, Indices

EACH_PROPERTY = (0, 1, 2, 3)
AREA_AND_INERTIA = (0, 1, 1, 1)
"""Enough for pipes, whose J, Iy and Iz grow together."""

_MOST_STEPS = 30  # of the iteration for second-order adjoints; chosen by trial


class Adjoints:
    """The adjoint method for one stiffness.

    Parameters
    ----------
    groups : (m,)
        The group of each member, counted from 0.
    weight
        The members' own weight, as uniform loads.
    variables
        Which of a group's p variables each of A, J, Iy and Iz follows. That of A is 0.
    tolerance
        On the last step of the iteration for second-order adjoints.
    """

    def __init__(
        self,
        stiffness: RefinedStiffness,
        groups: Indices,
        weight: Loads,
        variables: tuple[int, ...] = AREA_AND_INERTIA,
        tolerance: float = 1e-4,
    ) -> None:
        self.stiffness, self.groups, self.count = stiffness, groups, int(groups.max()) + 1
        model, self._tolerance = stiffness.model, tolerance
        area, torsion, about_y, about_z = variables
        of_modes = np.repeat([area, torsion, about_z, about_y], [1, 1, *2 * [model.width // 2 - 1]])
        self._columns, self._total = groups[:, None] + self.count * of_modes, self.count * (max(variables) + 1)
        equations = model.frame.equations.reshape(-1, 2, 6)[..., :3]
        member, end, axis = np.nonzero(equations >= 0)
        places = equations[member, end, axis], groups[member]
        on_nodes = csr_array((weight.uniform[member, axis] / 2, places), shape=(model.size, self._total))
        on_modes = self._spread(model.span_loads(weight) @ model.shapes.work, groups[:, None], self._total)
        self._weight = (on_nodes + model.gather @ on_modes).T.tocsr()
        own, by_area = stiffness.growth
        growth = self._spread(own, self._columns, self._total) + self._spread(by_area, groups[:, None], self._total)
        self._growth = growth.T.tocsr()  # from figures that go with the natural stiffnesses, to their derivatives

    def derivatives(
        self,
        state: Floats,
        imperfection: Floats | None,
        weight_factor: float,
        on_forces: csr_array,
        on_state: Floats | float,
    ) -> Floats:
        """(c, p, groups) the gradients of c figures, such as utilisations, that depend on a state and its forces.

        Parameters
        ----------
        state, imperfection : (size,)
            The imperfection is that of `second_order`, and is held fixed; None at first order.
        weight_factor
            The factor on the self-weight, in the loads of this state.
        on_forces : (m · width, c), on_state : (size, c)
            The figures' partial derivatives by the natural forces, and by the state at fixed natural forces.
        """
        stiffness, model = self.stiffness, self.stiffness.model
        partials = on_forces.toarray()
        seeds = model.gather @ (stiffness.natural.reshape(-1, 1) * partials) + on_state
        if imperfection is None:
            adjoints = stiffness.increments(seeds)
            partials -= model.strain @ adjoints
        else:
            strains = model.strains(state)
            strains[:, model.imperfect_modes] += model.strains(imperfection)[:, model.imperfect_modes]
            bows = strains @ model.shapes.geometric * model.frame.lengths[:, None]
            adjoints = self._second_order_adjoints(state, state + imperfection, bows, seeds)
            partials -= model.strain @ adjoints
            partials[:: model.width] -= self._per_tension(bows, adjoints)
        partials *= stiffness.natural_forces(state).reshape(-1, 1)
        return self._by_group(self._growth @ partials + weight_factor * (self._weight @ adjoints))

    def rayleigh(
        self, state: Floats, weight_factor: float, buckling: Buckling, blends: Floats, held: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """(c,) buckling factors as Rayleigh's quotients, and the (c, p, groups) gradients of their logarithms.

        Parameters
        ----------
        state, weight_factor
            The first-order state that gives the axial forces, as in `derivatives`.
        buckling
            Its modes may have been found with fewer bars than this stiffness counts.
        blends : (c, k)
            Each quotient's shape, as a sum of the first k modes.
        held : (size,)
            The part of the state that the factor does not multiply. It is exact for the lowest factor, and near for
            those close to it.
        """
        stiffness, model, links = self.stiffness, self.stiffness.model, self.stiffness.model.frame.links
        count, pairs = len(self.groups), (blends[:, :, None] * blends[:, None]).reshape(len(blends), -1).T
        modes, factors = buckling.modes[:, : blends.shape[1]], buckling.factors[: blends.shape[1]]
        roots, forces = model.geometric_roots(modes), stiffness.axial_forces(state if held is None else state - held)
        modal_geometric = (roots.transpose(0, 2, 1) @ roots).reshape(-1, len(pairs)) @ pairs
        work, energy = -forces @ modal_geometric, np.sum(blends**2, axis=1)
        if held is not None:
            energy = blends**2 @ (-factors * (forces @ np.sum(roots**2, axis=1)))
            state = state - held + held / factors[0]

        pointers = np.append(0, np.repeat(len(blends) * np.arange(1, count + 1), model.width))
        entries = (modal_geometric[:count] / work).ravel(), np.tile(np.arange(len(blends)), count), pointers
        on_forces = csr_array(entries, shape=(model.strain.shape[0], len(blends)))
        on_state = self.through_bars(modal_geometric[count:] / work) if len(links.bars) else 0.0
        strains = model.strain @ modes
        stresses = stiffness.natural.reshape(-1, 1) * strains
        energies = np.hstack([self._growth @ (stresses * column[:, None]) for column in strains.T]) @ pairs
        through_forces = self.derivatives(state, None, weight_factor, on_forces, on_state)
        return energy / work, through_forces + self._by_group(energies / energy)

    def through_bars(self, on_bars: Floats) -> Floats:
        """The (size, c) ``on_state`` of figures that have (b, c) partial derivatives by the bars' tensions."""
        model, links = self.stiffness.model, self.stiffness.stiffness.links
        on_state = np.zeros((model.size, on_bars.shape[1]))
        on_state[: model.outer_size] = links.links.stretch.T @ (links.bars[:, None] * on_bars)
        return on_state

    def _per_tension(self, bows: Floats, adjoints: Floats) -> Floats:
        """(m, c) the work on each adjoint of a unit tension in each member, which acts on its (m, width) bows."""
        return (bows[:, None] @ (self.stiffness.model.strain @ adjoints).reshape(*bows.shape, -1))[:, 0]

    def _by_group(self, derivatives: Floats) -> Floats:
        return derivatives.T.reshape(derivatives.shape[1], -1, self.count)

    def _second_order_adjoints(self, state: Floats, bowed: Floats, bows: Floats, seeds: Floats) -> Floats:
        """(size, c) by iteration on ``K + K_G``, as axial forces that follow the state make the tangent unsymmetric."""
        stiffness, model, links = self.stiffness, self.stiffness.model, self.stiffness.model.frame.links
        solve = stiffness.tangent(stiffness.axial_forces(state)) or stiffness.increments
        stretch = model.stretch.T
        leans = (links.sway @ bowed[: model.outer_size]).reshape(-1, 3) / links.lengths[:, None]
        adjoints = first = solve(seeds)
        last_change = np.inf
        for _ in range(_MOST_STEPS):
            left = seeds - stretch @ (stiffness.natural[:, :1] * self._per_tension(bows, adjoints))
            if len(leans):
                swayed = (links.sway @ adjoints[: model.outer_size]).reshape(*leans.shape, -1)
                left -= self.through_bars(np.einsum("ba,bac->bc", leans, swayed))
            following = solve(left)
            change, adjoints = float(np.linalg.norm(following - adjoints)), following
            if change <= self._tolerance * np.linalg.norm(adjoints):
                return adjoints
            if change > 10 * last_change:
                return first
            last_change = min(last_change, change)
        return adjoints

    @staticmethod
    def _spread(values: Floats, columns: Indices, count: int) -> csr_array:
        """(m · width, count), with each of the (m, width) values in a row of its own."""
        entries = values.ravel(), np.broadcast_to(columns, values.shape).ravel(), np.arange(values.size + 1)
        return csr_array(entries, shape=(values.size, count))
