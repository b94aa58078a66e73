"""Plane-wave coefficients of displacement: at an interface, at the free surface, and of head waves.

A medium is (vp, vs, density) in km/s and g/cm3, and angles are in degrees from the normal. Signs are those of
Aki and Richards (2002). Phases are for a time factor exp(+i w t), as in numpy's FFT: the conjugates of
theirs.
"""

import math
from collections.abc import Sequence

import numpy as np

from seistools.arrays import ArrayLike, Complexes, Floats, frozen_floats
from seistools.errors import InputError
from seistools.rays._plane_waves import JUMP, beside_branch_point, scattered

INCIDENT_WAVES = ("P", "SV", "SH")
HEAD_WAVES = ("PPP", "PPS", "SPP", "SPS", "PSP", "PSS", "SSP", "SSS")

Medium = Sequence[float] | Floats


def interface_coefficients(
    near: Medium, far: Medium | None, angles: ArrayLike, incident: str = "P"
) -> dict[str, Complexes]:
    """The waves that a wave in `near` sends out, by name: `reflected_P`, `transmitted_SV` and so on.

    No `far` medium means the free surface. It does not matter which medium is on top.
    """
    one, two = _medium(near), None if far is None else _medium(far)
    wave, _, values = _scatter(one, two, angles, incident)
    return {name: values[:, wave, column] for name, column, _, _ in _outgoing(one, two, wave)}


def energy_fractions(
    near: Medium, far: Medium | None, angles: ArrayLike, incident: str = "P"
) -> dict[str, Floats]:
    """The share of the flux through the interface that each of those waves takes. They add up to 1."""
    one, two = _medium(near), None if far is None else _medium(far)
    wave, cosine, values = _scatter(one, two, angles, incident)
    speed = one[min(wave, 1)]
    return {
        name: np.abs(values[:, wave, column]) ** 2
        * (density * velocity * _cosine(velocity, speed, angles).real)
        / (one[2] * speed * cosine)
        for name, column, velocity, density in _outgoing(one, two, wave)
    }


def surface_motion(medium: Medium, angles: ArrayLike, incident: str = "P") -> dict[str, Complexes]:
    """Displacement of the free surface for a wave of unit amplitude: `Z` (up) and `R` (onward), or `T`."""
    one = _medium(medium)
    wave, cosine, values = _scatter(one, None, angles, incident)
    if wave == 2:
        return {"T": 1 + values[:, 2, 1]}
    sine = np.sin(np.radians(_angles(angles)))
    sin_p, sin_s = one[:2, None] / one[wave] * sine
    cos_p, cos_s = (_cosine(velocity or one[0], one[wave], angles) for velocity in one[:2])
    up, onward = (cosine, sine) if wave == 0 else (-sine, cosine)
    p_wave, s_wave = values[:, wave, 0], values[:, wave, 1]
    return {"Z": up - p_wave * cos_p + s_wave * sin_s, "R": onward + p_wave * sin_p + s_wave * cos_s}


def head_wave_coefficients(near: Medium, far: Medium) -> dict[str, complex]:
    """For the head waves that exist, named by the wave in, along `far`, and out, or `SH`.

    The coefficient is H = -dR / d(cosine of the angle in the refractor) at the critical angle: the jump of
    the reflection coefficient R across the branch cut. A spherical wave of amplitude 1 / distance gives a
    head wave of amplitude H v tan(critical angle) / (i w sqrt(r) L**1.5), with v the refractor's velocity and
    L the run in it.
    """
    one, two = _medium(near), _medium(far)
    result = {}
    for name in (*HEAD_WAVES, "SH"):
        incident, along, out = (2, 1, 1) if name == "SH" else ("PS".index(letter) for letter in name)
        speeds = one[min(incident, 1)], one[out]
        if min(speeds) > 0 and two[along] > max(speeds):
            q = 1 / two[along]
            above, below = scattered(one, two, q, beside_branch_point(q), [1.0, -1.0])[:, incident, out]
            result[name] = complex(below - above) / (2 * JUMP)
    return result


def poisson_medium(vp: float, poisson_ratio: float, density: float) -> tuple[float, float, float]:
    """A medium from its vp in km/s, Poisson's ratio and density in g/cm3."""
    if not -1 < poisson_ratio <= 0.5:
        raise InputError(f"Poisson's ratio must be above -1 and at most 0.5, not {poisson_ratio:g}")
    return vp, vp * math.sqrt((0.5 - poisson_ratio) / (1 - poisson_ratio)), density


def _medium(values: Medium) -> Floats:
    medium = frozen_floats(values, "a medium")
    if medium.shape != (3,) or not np.isfinite(medium).all():
        raise InputError("a medium is three finite numbers: vp and vs in km/s, and density in g/cm3")
    vp, vs, density = medium
    if density > 100:
        raise InputError(f"a density of {density:g} is not in g/cm3; give a medium in km/s and g/cm3")
    if not (1e-6 < vp < 1e6 and 1e-6 < density < 1e6 and 0 <= vs < vp * math.sqrt(0.75)):
        raise InputError(
            f"vp {vp:g}, vs {vs:g}, density {density:g} is not a material: vp and density must be positive, "
            "and vs from 0 to below 0.866 vp"
        )
    return medium


def _angles(values: ArrayLike) -> Floats:
    angles = frozen_floats(values, "angles").ravel()
    if not np.all((angles >= 0) & (angles <= 90)):
        raise InputError("angles of incidence run from 0 to 90 degrees")
    return angles


def _scatter(
    near: Floats, far: Floats | None, angles: ArrayLike, incident: str
) -> tuple[int, Floats, Complexes]:
    """The index of the incident wave, the cosine of its angle, and all coefficients there."""
    if incident.upper() not in INCIDENT_WAVES:
        raise InputError(f"the incident wave is one of {', '.join(INCIDENT_WAVES)}, not {incident!r}")
    wave = INCIDENT_WAVES.index(incident.upper())
    if wave and not near[1]:
        raise InputError(f"a fluid carries no {incident.upper()} wave; choose P as the incident wave")
    speed = near[min(wave, 1)]
    return wave, _cosine(speed, speed, angles).real, scattered(near, far, *_slowness(speed, angles))


def _outgoing(near: Floats, far: Floats | None, wave: int) -> list[tuple[str, int, float, float]]:
    """Name, column, velocity and density of each wave that can leave."""
    kinds = [("SH", 1)] if wave == 2 else [("P", 0), ("SV", 1)]
    sides = [("reflected", near)] + ([] if far is None else [("transmitted", far)])
    return [
        (f"{side}_{name}", 2 * index + shear, medium[shear], medium[2])
        for index, (side, medium) in enumerate(sides)
        for name, shear in kinds
        if medium[shear]
    ]


def _cosine(velocity: float, speed: float, angles: ArrayLike) -> Complexes:
    """Snell's law for a wave of `velocity` made by one of `speed`. Past the critical angle the wave decays.

    It rounds as the kernel does, which keeps the balance of energy next to a critical angle.
    """
    q, (reference, offset) = 1 / velocity, _slowness(speed, angles)
    return velocity * np.conj(np.sqrt((q - reference - offset) * (q + reference + offset) + 0j))


def _slowness(speed: float, angles: ArrayLike) -> tuple[float, Floats]:
    """The horizontal slowness, as the wave's own and an offset that is exact at grazing incidence."""
    radians = np.radians(_angles(angles))
    return 1 / speed, -(np.cos(radians) ** 2) / (speed * (1 + np.sin(radians)))
