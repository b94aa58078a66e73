"""The shapes and energy integrals of modes whose phase velocities are known."""

import math

import numpy as np

from seistools._kernels import load
from seistools.arrays import Floats, Integers
from seistools.earth.attenuation import dispersion_law, dispersion_rate
from seistools.errors import InputError
from seistools.limits import check_memory
from seistools.modes.stack import Stack

# Roots this close (relative) cannot be told apart well enough to give different shapes by themselves:
# a root in a cluster is good to about 1e-10, and its shape errs by that over the gap.
_TWINS = 1e-6
_SHAPE_NOISE = 1e-8
_ROOT_NOISE = 1e-11
# The largest relative error in frequency squared with which a phase velocity passes for a root.
_ROOT_TOLERANCE = 1e-5
_TWIN_DOUBT = 0.1
_CURE = "make any mode table again, or shift the frequencies a little"


class ModeShapes:
    """Modes of one stack, each at its angular frequency (rad/s) and phase velocity (km/s).

    Modes of one frequency must be adjacent, by rising velocity. Their sizes are arbitrary. Over depth in km,
    `kinetic` is the integral of density times squared displacement, `flux` is that times the phase and the
    elastic group velocity, and `strain` is twice the strain energy. Internal; see `eigenfunctions`.
    """

    def __init__(self, stack: Stack, omega: Floats, phase_velocity: Floats, isa: str | None = None) -> None:
        self.stack, self.omega, self.phase_velocity = stack, omega, phase_velocity
        self.wavenumber = omega / phase_velocity
        self._isa, self._count = isa, len(omega)
        self._law = self._law_of_q()
        self._roots = self._in_blocks(np.array([self.wavenumber, phase_velocity, self._law.real]))
        self._faces, gaps = self._solve(self._roots, np.full(self._roots.shape[1], -1.0))
        integrals = self._integrate(self._roots, self._faces)
        self._check_roots(gaps[: self._count], integrals[0, : self._count])
        if self._separate_twins():
            integrals = self._integrate(self._roots, self._faces)
        self.kinetic, self.flux, self.strain, self._loss = integrals[:, : self._count]

    @property
    def gamma(self) -> Floats:
        """Decay per km along the flow of energy, to first order in 1/Q (Panza, 1988, equation 98)."""
        return self._law.imag * self._loss / np.abs(self.wavenumber * self.flux)

    @property
    def group_velocity(self) -> Floats:
        """In km/s, with the dispersion that Q brings; negative for a backward mode."""
        stiffening = dispersion_rate(self._law, self.stack.model.q_exponent) * self._loss / self.omega
        return self.wavenumber * self.flux / (self.omega * self.kinetic - stiffening)

    @property
    def face_displacements(self) -> Floats:
        """At the top of each of the stack's layers: (layers, 2 or 1, modes)."""
        return self._faces[:, : self._faces.shape[1] // 2, : self._count]

    def at(self, depths: Floats) -> Floats:
        """Displacements, then stresses, in the flat stack at true depths in km: (depths, 4 or 2, modes)."""
        layers, offsets = self.stack.locate(depths)
        layers = layers - self.stack.first_layer
        values = np.empty((len(depths), *self._faces.shape[1:]))
        load("mode_profiles", self._isa).sample(
            self.stack.layers,
            self._roots,
            self._faces,
            np.maximum(layers, 0),
            offsets * (layers >= 0),
            values,
        )
        values = values[:, :, : self._count]
        values[layers < 0] = 0.0
        values[:, values.shape[1] // 2 :] *= self.wavenumber
        return values

    def moduli(self, depth: float) -> tuple[Floats, Floats]:
        """The P-wave modulus and the rigidity in GPa, in the flat stack, at each mode's frequency."""
        flat, layer = self.stack.flat, self.stack.model.layer_at(depth)
        vp = flat.vp[layer] * (1 + self._law.real / flat.qp[layer])
        vs = flat.vs[layer] * (1 + self._law.real / flat.qs[layer])
        return flat.density[layer] * vp**2, flat.density[layer] * vs**2

    def _law_of_q(self) -> np.ndarray:
        model = self.stack.model
        if not model.has_q:
            return np.zeros(self._count, complex)
        changes = np.diff(self.omega, prepend=0.0) != 0
        law = dispersion_law(self.omega[changes], model.reference_frequency, model.q_exponent)
        return law[np.cumsum(changes) - 1]

    def _in_blocks(self, values: Floats) -> Floats:
        return in_blocks(values, load("mode_faces", self._isa).BLOCK)

    def _solve(self, roots: Floats, joins: Floats) -> tuple[Floats, Floats]:
        shape = (self.stack.layers.shape[1], 2 if self.stack.wave == "love" else 4, roots.shape[1])
        check_memory(8.0 * math.prod(shape), "the modes of one frequency", "ask for fewer modes")
        faces, gaps = np.empty(shape), np.empty(roots.shape[1])
        load("mode_faces", self._isa).solve(self.stack.layers, roots, joins, faces, gaps)
        return faces, gaps

    def _integrate(self, roots: Floats, faces: Floats) -> Floats:
        integrals = np.empty((4, roots.shape[1]))
        load("mode_profiles", self._isa).integrate(self.stack.layers, roots, faces, integrals)
        return integrals

    def _check_roots(self, gaps: Floats, kinetic: Floats) -> None:
        for index in np.flatnonzero(~(gaps < _ROOT_TOLERANCE * self.omega**2 * kinetic))[:1]:
            raise InputError(f"{self._name(index)} is not a mode of this model; {_CURE}")

    def _separate_twins(self) -> bool:
        """Make modes of equal velocity orthogonal, as in like channels far apart. True if there were any."""
        twin = (np.diff(self.omega) == 0) & (np.diff(self.phase_velocity) < _TWINS * self.phase_velocity[1:])
        if twin.any():
            twin &= np.diff(self.phase_velocity) < self._twin_spacing()[1:] * self.phase_velocity[1:]
        elder = 0
        for index in (np.flatnonzero(twin) + 1).tolist():
            elder = elder if index > 1 and twin[index - 2] else index - 1
            self._faces[:, :, index] = self._new_shape(index, np.arange(elder, index))
        return bool(twin.any())

    def _twin_spacing(self) -> Floats:
        """The modes of one thick layer crowd as 1 / (k h)^2, yet are distinct. Twins are far closer."""
        thickness, vp, vs = self.stack.layers[:3]
        speeds = np.where(vs > 0, vs, vp)
        order = np.argsort(speeds)
        slower = np.cumsum([0, *thickness[order]])[np.searchsorted(speeds[order], 1.2 * self.phase_velocity)]
        return np.maximum(1e-3 / (1 + (self.wavenumber * slower) ** 2), _ROOT_NOISE)

    def _new_shape(self, index: int, elders: Integers) -> Floats:
        """Joining the passes at each face offers a shape. Take the one that adds most for its error."""
        joins = self._in_blocks(np.arange(len(self._faces), dtype=float))
        roots = np.repeat(self._roots[:, [index]], len(joins), axis=1)
        offers, gaps = self._solve(roots, joins)
        sizes = self._integrate(roots, offers)[0]
        errors = gaps / (self.omega[index] ** 2 * np.abs(sizes))
        for elder in elders:
            known = self._faces[:, :, [elder]]
            unit = known / np.sqrt(self._integrate(roots, np.repeat(known, len(joins), axis=2))[0])
            step = unit * np.sqrt(np.abs(sizes))
            overlap = self._integrate(roots, offers + step)[0] - self._integrate(roots, offers - step)[0]
            offers = offers - step * overlap / (4 * np.abs(sizes))
        novelty = np.maximum(self._integrate(roots, offers)[0] / np.abs(sizes), 1e-30)
        doubt = np.where(errors < _ROOT_TOLERANCE, (errors + _SHAPE_NOISE) / novelty, np.inf)
        if not doubt.min() < _TWIN_DOUBT:
            raise InputError(f"{self._name(index)} is listed more often than it has shapes; {_CURE}")
        return offers[:, :, np.argmin(doubt)]

    def _name(self, index: int) -> str:
        period = 2 * math.pi / self.omega[index]
        return f"the {self.stack.wave.title()} root {self.phase_velocity[index]:.9g} km/s at {period:g} s"


def in_blocks(values: np.ndarray, block: int) -> np.ndarray:
    """`values` with its last column repeated to make a whole number of blocks."""
    return np.concatenate([values, np.repeat(values[..., -1:], -values.shape[-1] % block, axis=-1)], axis=-1)
