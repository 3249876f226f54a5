"""A structure under multiples of one load, with displacements and rotations of any size.

The axial forces are unknowns beside the displacements. Taking them from the lengths instead would turn each small
error in a chord's rotation into a large force, and Newton's method would need steps several times as short.
"""

import numpy as np

from compas_gridshell.analysis.frame import Frame
from compas_gridshell.analysis.joints import joint_flexibilities, shear_flexibilities
from compas_gridshell.analysis.large.bowing import BowingMembers
from compas_gridshell.analysis.large.corotation import Chords, Corotation
from compas_gridshell.analysis.large.states import Change, Configuration, NewtonStep
from compas_gridshell.analysis.links import LinkStiffness
from compas_gridshell.analysis.member_shapes import STATIONS, deflection_axes, member_shapes, planes, span_loads
from compas_gridshell.errors import SingularStiffnessError
from compas_gridshell.geometry.frames.member_axes import member_axes
from compas_gridshell.geometry.vectors import member_spans
from compas_gridshell.model.load_cases import Loads
from compas_gridshell.model.structure import Structure
from compas_gridshell.types import Flags, Floats, Indices

_PIN = 1e-4  # the κ that a pin keeps. With none, a node between pins could spin, which would read as collapse.


class LargeFrame:
    """A structure as corotational beams, one for each member.

    Loads keep their directions. Prestress and imposed strains are there from the start; the load factor
    multiplies all else.

    Parameters
    ----------
    frame
        The structure's `Frame`, for its equations and solver. The support springs are read from the structure.
    loads
        Those of a load factor of 1.
    imperfection : (3, stations, m)
        Stress-free translations along the members, as `RefinedFrame.translations` gives them.
    """

    def __init__(self, structure: Structure, frame: Frame, loads: Loads, imperfection: Floats | None = None) -> None:
        self.structure, self._frame = structure, frame
        members, material, sections = structure.members, structure.material, structure.sections.properties
        offsets = np.zeros((3, len(STATIONS), len(members))) if imperfection is None else imperfection
        self._nodes = structure.nodes.astype(float)
        self._nodes[members] += offsets[:, [0, -1]].T
        self.lengths, axes = member_axes(self._nodes, members, frame.axes[:, 2])
        across = deflection_axes(axes)
        self._across = across.transpose(1, 2, 0).copy()

        self._span_loads = span_loads(loads, axes, self.lengths)
        self._nodal = loads.nodal.copy()
        np.add.at(self._nodal[:, :3], members, (loads.uniform + loads.peaked)[:, None] / 2)
        self.is_strained = loads.is_strained
        self._free_stretch, self._bar_stretch = loads.strain * self.lengths, loads.bar_strain * frame.links.lengths

        from_chords = offsets.T - np.column_stack([1 - STATIONS, STATIONS]) @ offsets[:, [0, -1]].T
        bowed = across @ from_chords.transpose(0, 2, 1) / self.lengths[:, None, None]
        self._bows = bowed @ np.linalg.pinv(member_shapes().offsets[1:])
        bending = material.youngs_modulus * np.column_stack([sections.iy, sections.iz]) / self.lengths[:, None]
        slips = joint_flexibilities(structure.joints, bending, _PIN)
        if frame.is_sheared:
            slips += shear_flexibilities(material.shear_modulus, sections.area, self.lengths)
        self._members = BowingMembers(self.lengths, bending[:, ::-1], slips, self._bows, self._span_loads)
        self._axial = 1 / (self.lengths / (material.youngs_modulus * sections.area) + 2 / structure.joints.axial)
        self._torsional = material.shear_modulus * sections.torsion / self.lengths
        springs = structure.supports.springs(len(self._nodes)).ravel()[frame.free_freedoms]
        self._links = LinkStiffness(frame.links, frame.links.rigidity, springs, float(np.median(self._axial)))
        self._bar_lengths = structure.bars.lengths(self._nodes)
        self._bar_places = (6 * structure.bars.ends.T[:, None] + np.arange(3)[:, None]).ravel()
        self._places = (6 * members.T[:, None] + np.arange(6)[:, None]).reshape(12, -1).copy()

    @property
    def unloaded(self) -> Configuration:
        """The configuration before anything moves. It is in equilibrium unless it is prestressed or strained."""
        count = len(self._nodes)
        return Configuration(0.0, np.zeros((count, 6)), np.tile(np.eye(3), (count, 1, 1)), np.zeros(len(self.lengths)))

    def tangent(self, at: Configuration, softest: int | None = None, strained: float = 1.0) -> NewtonStep:
        """Newton's step from a configuration, with one factorisation of the tangent stiffness.

        Raises `SingularStiffnessError` if that is not positive definite. If holding ``softest``, one of the 6n
        freedoms, would make it so, as just past a limit point, the step is returned and marked unstable.
        ``strained`` is the share of the imposed strains that acts.
        """
        corotation = self._corotation(at)
        chords, bending = corotation.chords, self._members.bend(corotation.modes[1:], at.axial_forces, at.factor)
        moments = np.vstack([self._torsional * corotation.modes[0], bending.moments])

        # The axial forces are condensed out through each member's misfit: the stretch that its force does not explain.
        axial = 1 / (1 / self._axial + bending.flexibility)
        along = chords.stretch_gradients
        stretching = along + np.einsum("km,kdm->dm", bending.by_tension, corotation.gradients[1:])
        natural = np.vstack([self._torsional, bending.stiffness])
        matrices = corotation.stiffness(at.axial_forces, moments, natural, stretching, axial).transpose(2, 0, 1)
        stretch = chords.lengths - self.lengths + bending.shortening - strained * self._free_stretch
        pulls = axial * np.array([stretch - at.axial_forces / self._axial, bending.shortening_by_load])
        forces = pulls[:, None] * stretching
        forces[0] += at.axial_forces * along + np.einsum("km,kdm->dm", moments, corotation.gradients)
        forces[1] += np.einsum("km,kdm->dm", bending.by_load, corotation.gradients[1:])
        unbalanced = np.array([at.factor * self._nodal, self._nodal]).reshape(2, -1)
        unbalanced -= [np.bincount(self._places.ravel(), each.ravel(), self._nodal.size) for each in forces]
        free = self._frame.free_freedoms
        unbalanced[0, free] -= self._links.ground_forces(at.motion.reshape(-1, 1)[free])[:, 0]
        blocks, taut = self._pull_bars(at, unbalanced[0], strained)

        motions, is_stable = self._solve(matrices, blocks, unbalanced, softest)
        changes = pulls + axial * np.einsum("dm,kdm->km", stretching, motions.take(self._places, axis=1))
        correction, rate = (Change(float(k), motions[k].reshape(-1, 6), changes[k]) for k in range(2))
        return NewtonStep(correction, rate, is_stable, taut)

    def section_forces(self, at: Configuration) -> Floats:
        """(6, stations, m) the forces along the members, as `RefinedFrame.section_forces` gives them."""
        shapes, modes = member_shapes(), self._corotation(at).modes
        amplitudes = self._members.bend(modes[1:], at.axial_forces, at.factor).amplitudes
        elastic, bowed = np.zeros((2, len(self.lengths), shapes.width))
        elastic[:, 0], elastic[:, 1] = at.axial_forces, self._torsional * modes[0]
        planes(elastic)[..., 1:] = (self._members.natural * amplitudes).transpose(2, 0, 1)
        planes(bowed)[..., 1:] = amplitudes.transpose(2, 0, 1) + self._bows
        return shapes.section_forces(self.lengths, elastic, at.factor * self._span_loads, bowed)

    def _corotation(self, at: Configuration) -> Corotation:
        members = self.structure.members
        rotations = np.ascontiguousarray(at.rotations.transpose(1, 2, 0)).take(members.T, axis=2)
        return Corotation(self._chords(at, members), np.einsum("ijem,pjm->epim", rotations, self._across, order="C"))

    def _chords(self, at: Configuration, ends: Indices) -> Chords:
        return Chords(member_spans(self._nodes + at.motion[:, :3], ends).T.copy())

    def _pull_bars(self, at: Configuration, unbalanced: Floats, strained: float) -> tuple[Floats, Flags]:
        """Add the bars' pulls to the (6n,) ``unbalanced`` forces.

        Returns the bars' (b, 3, 3) tangent stiffnesses, and (b,) which are taut.
        """
        bars, rigidity = self.structure.bars, self._links.bars
        if not len(bars):
            return np.empty((0, 3, 3)), np.empty(0, dtype=bool)
        chords = self._chords(at, bars.ends)
        tensions = bars.prestress + rigidity * (chords.lengths - self._bar_lengths - strained * self._bar_stretch)
        taut = tensions >= 0
        pulls = taut * tensions * chords.directions
        unbalanced += np.bincount(self._bar_places, np.ravel([pulls, -pulls]), len(unbalanced))
        return (taut * (rigidity * chords.along + tensions * chords.turning)).transpose(2, 0, 1), taut

    def _solve(self, matrices: Floats, blocks: Floats, loads: Floats, softest: int | None) -> tuple[Floats, bool]:
        """The (k, 6n) motions under (k, 6n) loads, and whether the stiffness is positive definite."""
        free, motions = self._frame.free_freedoms, np.zeros_like(loads)
        try:
            motions[:, free] = self._links.factorize_blocks(matrices, blocks)(loads[:, free].T).T
        except SingularStiffnessError:
            if softest is None:
                raise
        else:
            return motions, True
        # Just past a limit point, a spring on one freedom lets Cholesky through. Sherman and Morrison take it off.
        member, place = np.argwhere(self._places == softest)[0, ::-1]
        spring = self._axial[member]
        matrices[member, place, place] += spring
        pushed = np.zeros((len(loads) + 1, loads.shape[1]))
        pushed[:-1, free], pushed[-1, softest] = loads[:, free], spring
        pushed[:, free] = self._links.factorize_blocks(matrices, blocks)(pushed[:, free].T).T
        return pushed[:-1] + np.outer(pushed[:-1, softest], pushed[-1]) / (1 - pushed[-1, softest]), False
