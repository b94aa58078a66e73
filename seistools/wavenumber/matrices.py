"""Brown's (1988) 6x6 matrices A, E and P, in his conventions.

z points up, and f = (u, v, w, stress xz, stress yz, stress zz) varies as exp(i (p x + q y - w t)). Then
df/dz = A f, A E = E diag(eigenvalues), and P = exp(A h) carries f from the base of a layer to its top.
Displacement is in km and stress in GPa.
"""

import cmath
import math
from dataclasses import dataclass
from functools import reduce

import numpy as np

from seistools.arrays import Complexes, Integers
from seistools.earth.attenuation import complex_velocities
from seistools.earth.flattening import flatten
from seistools.earth.model import Model
from seistools.errors import InputError

_LARGEST_EXPONENT = 650.0  # beyond it, the entries of P overflow


@dataclass(frozen=True, eq=False)
class LayerMatrices:
    """The matrices of each solid layer, top first. `layers` are their indices in the model.

    `system` is A and `eigenvectors` is E, shaped (layers, 6, 6). The columns of E are waves of unit
    displacement: P, SV and SH going up, then SH, SV and P going down. `propagators` holds P for each layer
    above the half-space.
    """

    layers: Integers
    system: Complexes
    eigenvalues: Complexes
    eigenvectors: Complexes
    propagators: Complexes

    @property
    def stack_propagator(self) -> Complexes:
        """P from the top of the half-space to the top of the solid (Brown, equation 2.11)."""
        return reduce(np.matmul, self.propagators, np.eye(6, dtype=complex))


def layer_matrices(
    model: Model, frequency: float, p: float, q: float, *, damping: float = 0.0
) -> LayerMatrices:
    """At a frequency in Hz and wavenumbers in rad/km along x and y. w is 2 pi frequency + i damping (1/s)."""
    if not (0 <= frequency < 1e12 and 0 <= damping < 1e12 and frequency + damping > 1e-12):
        raise InputError(f"the matrices need a positive frequency in Hz, not {frequency:g}")
    if not abs(p) + abs(q) < 1e12:
        raise InputError("the wavenumbers p and q must be finite (rad/km)")
    flat = flatten(model, "rayleigh")
    omega = complex(2 * math.pi * frequency, damping)
    # The rest of the package has the opposite sign of time.
    vp, vs = (velocities[0].conj() for velocities in complex_velocities(flat, omega.conjugate()))
    layers = np.arange(model.water_layers, len(model))
    system = np.array([_system(omega, p, q, vp[i], vs[i], flat.density[i]) for i in layers])
    rate_p, rate_s = (1j * _vertical_wavenumber(omega, math.hypot(p, q), v[layers]) for v in (vp, vs))
    eigenvalues = np.transpose([rate_p, rate_s, rate_s, -rate_s, -rate_s, -rate_p])

    thickness = flat.thickness[layers]
    growth = np.abs(eigenvalues.real).max(axis=1) @ thickness
    if growth > _LARGEST_EXPONENT:
        raise InputError(
            f"P grows as exp({growth:.0f}) through the layers, which overflows; use smaller p and q"
        )
    waves = [
        _eigenvectors(omega, p, q, vp[i], vs[i], flat.density[i], rates)
        for i, rates in zip(layers, eigenvalues, strict=True)
    ]
    steps = [_exponential(*layer) for layer in zip(system[:-1], rate_p, rate_s, thickness, strict=False)]
    return LayerMatrices(layers, system, eigenvalues, np.array(waves), np.reshape(steps, (-1, 6, 6)))


def _vertical_wavenumber(omega: complex, k: float, velocity: Complexes) -> Complexes:
    """The root for which a wave going up does not grow."""
    root = np.sqrt((omega / velocity) ** 2 - k**2)
    return np.where(root.imag < 0, -root, root)


def _system(omega: complex, p: float, q: float, vp: complex, vs: complex, density: float) -> Complexes:
    """Brown, equation 2.6."""
    mu, modulus, inertia = density * vs**2, density * vp**2, density * omega**2
    ratio = 1 - 2 * mu / modulus  # lambda / (lambda + 2 mu)
    k = np.array([p, q])
    a = np.zeros((6, 6), complex)
    a[:2, 2] = a[5, 3:5] = -1j * k
    a[2, :2] = a[3:5, 5] = -1j * ratio * k
    a[:3, 3:] = np.diag([1 / mu, 1 / mu, 1 / modulus])
    a[3:5, :2] = (mu * (k @ k) - inertia) * np.eye(2) + mu * (1 + 2 * ratio) * np.outer(k, k)
    a[5, 2] = -inertia
    return a


def _eigenvectors(
    omega: complex, p: float, q: float, vp: complex, vs: complex, density: float, eigenvalues: Complexes
) -> Complexes:
    """Brown, equations 2.20 to 2.24. At vertical incidence, SV moves along x."""
    k, azimuth = math.hypot(p, q), math.atan2(q, p)
    cos, sin = math.cos(azimuth), math.sin(azimuth)
    mu = density * vs**2
    columns = []
    for kind, eta in zip(("P", "SV", "SH", "SH", "SV", "P"), -1j * eigenvalues, strict=True):
        wave_vector = np.array([p, q, eta])
        motion = {
            "P": wave_vector * vp / omega,
            "SV": np.array([eta * cos, eta * sin, -k]) * vs / omega,
            "SH": np.array([-sin, cos, 0j]),
        }[kind]
        stress = 1j * mu * (eta * motion + wave_vector * motion[2])
        if kind == "P":
            stress[2] += 1j * (density * vp**2 - 2 * mu) * omega / vp
        columns.append([*motion, *stress])
    return np.transpose(columns)


def _exponential(system: Complexes, a: complex, b: complex, h: float) -> Complexes:
    """exp(A h) by the Cayley-Hamilton theorem, for eigenvalues +-a and +-b.

    The divided differences hold at grazing incidence (a b = 0) and in the static limit (a = b).
    """
    mean, half_gap = (a + b) * h / 2, (a - b) * h / 2
    even = h * h / 2 * _sinhc(mean) * _sinhc(half_gap)
    if abs(a * b) > abs(a * a - b * b):
        odd = h * (cmath.cosh(mean) * _sinhc(half_gap) - _sinhc(mean) * cmath.cosh(half_gap)) / (2 * a * b)
    else:
        odd = h * (_sinhc(a * h) - _sinhc(b * h)) / (a * a - b * b)
    one = np.eye(6)
    shear = cmath.cosh(b * h) * one + h * _sinhc(b * h) * system
    return shear + (system @ system - b * b * one) @ (even * one + odd * system)


def _sinhc(x: complex) -> complex:
    return cmath.sinh(x) / x if x else 1.0
