"""The tables of the `coeff` command."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.curves import Table
from seistools.errors import InputError
from seistools.rays.coefficients import (
    Medium,
    energy_fractions,
    head_wave_coefficients,
    interface_coefficients,
    poisson_medium,
    surface_motion,
)

# For each side that waves come from, the medium they come through and the one beyond, if any.
Sides = Mapping[str, tuple[Medium, Medium | None]]


def scattering_table(sides: Sides, angles: Floats, waves: Sequence[str], *, motion: bool = False) -> Table:
    """Reflected and transmitted waves against angle, or with `motion` that of the free surface."""
    blocks = []
    for side, (near, far) in sides.items():
        for wave in waves:
            if wave != "P" and not near[1]:
                continue
            results = (
                surface_motion(near, angles, wave)
                if motion
                else interface_coefficients(near, far, angles, wave)
            )
            energies = {} if motion else energy_fractions(near, far, angles, wave)
            for name, values in results.items():
                slowness = np.sin(np.radians(angles)) / near[wave != "P"]
                block = {"from": side, "incident": wave, "component" if motion else "outgoing": name}
                blocks.append({**block, "angle_deg": angles, "slowness_s_km": slowness, **_polar(values)})
                blocks[-1].update({} if motion else {"energy_fraction": energies[name]})
    if not blocks:
        raise InputError("a fluid carries no S wave; choose P as the incident wave, or the other side")
    return _stack(blocks)


def head_wave_table(
    sides: Sides, ratios: Floats | None = None, poisson: Sequence[Sequence[float]] = ()
) -> Table:
    """The head waves that exist.

    `ratios` scale the refractor's velocities so that vp over its vp has each value. Each pair in `poisson`
    replaces the Poisson's ratios of the near medium and the refractor.
    """
    blocks = []
    for side, (near, far) in sides.items():
        assert far is not None
        for pair in poisson or [(_poisson_ratio(near), _poisson_ratio(far))]:
            for ratio in [near[0] / far[0]] if ratios is None else ratios.tolist():
                one, two = near, far
                if poisson or ratios is not None:
                    one, two = (
                        poisson_medium(near[0], pair[0], near[2]),
                        poisson_medium(near[0] / ratio, pair[1], far[2]),
                    )
                media = {"vp_ratio": ratio, "poisson_near": pair[0], "poisson_far": pair[1]}
                for name, value in head_wave_coefficients(one, two).items():
                    sine = one[name[0] == "S"] / two[name[1] != "P"]
                    angle = {"critical_angle_deg": math.degrees(math.asin(sine))}
                    blocks.append({"from": side, "wave": name, **media, **angle, **_polar(np.array([value]))})
    columns = (
        "from",
        "wave",
        "vp_ratio",
        "poisson_near",
        "poisson_far",
        "critical_angle_deg",
        *_polar(np.zeros(0)),
    )
    return _stack(blocks) if blocks else {name: np.zeros(0) for name in columns}


def _poisson_ratio(medium: Medium) -> float:
    return float((medium[0] ** 2 / 2 - medium[1] ** 2) / (medium[0] ** 2 - medium[1] ** 2))


def _polar(values: Any) -> dict[str, Floats]:
    """Parts that are mere rounding become 0, so that a phase is not noise and 180 is never -180."""
    real, imaginary = (np.where(np.abs(part) < 1e-14, 0.0, part) for part in (values.real, values.imag))
    phase = np.degrees(np.arctan2(imaginary, real))
    return {"amplitude": np.hypot(real, imaginary), "phase_deg": phase, "real": real, "imaginary": imaginary}


def _stack(blocks: list[dict[str, Any]]) -> Table:
    sizes = [len(block["amplitude"]) for block in blocks]
    return {
        name: np.concatenate(
            [np.broadcast_to(block[name], size) for block, size in zip(blocks, sizes, strict=True)]
        )
        for name in blocks[0]
    }
