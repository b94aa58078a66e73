"""The flat model that stands for a spherical one (Biswas and Knopoff, 1970; Biswas, 1972).

Depth becomes a ln(a / r), and velocities grow by a / r, with r at the middle of each layer and at the top of
the half-space. Density falls as a power of r / a that depends on the wave.
"""

import numpy as np

from seistools.arrays import Floats
from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import COLUMNS, Model

DENSITY_EXPONENT = {"rayleigh": 2.275, "love": 5.0}


def flat_depth(model: Model, depth: float) -> float:
    """The depth in km, in the flattened model, of a true depth."""
    return float(-EARTH_RADIUS * np.log1p(-depth / EARTH_RADIUS)) if model.earth == "spherical" else depth


def flat_geometry(thickness: Floats) -> tuple[Floats, Floats]:
    """Flattened thickness in km, and the factor a / r on velocities. Layers are on the last axis."""
    base_radius = EARTH_RADIUS - np.cumsum(thickness, axis=-1)
    return EARTH_RADIUS * np.log1p(thickness / base_radius), EARTH_RADIUS / (base_radius + thickness / 2)


def flat_rows(rows: Floats, wave: str) -> Floats:
    """The flat equivalent of the `rows` of a spherical model or batch."""
    thickness, factor = flat_geometry(rows[0])
    return np.array(
        [thickness, *(rows[1:3] * factor), rows[3] * factor ** -DENSITY_EXPONENT[wave], *rows[4:]]
    )


def flatten(model: Model, wave: str) -> Model:
    """The flat equivalent for `rayleigh` (P-SV) or `love` (SH) motion. A flat model is returned as it is."""
    if model.earth == "flat":
        return model
    columns = dict(zip(COLUMNS, flat_rows(model.rows, wave), strict=True))
    return model.replace(**columns, earth="flat", free=())


def spherical_thickness_derivative(thickness: Floats, flat: Floats, wave: str) -> Floats:
    """Derivatives (layers, data) by true thickness, which stretches and speeds up all the layers below.

    `flat` holds those by the flat model's thickness, log vp, log vs and log density.
    """
    height = thickness[:, None]
    base_radius = EARTH_RADIUS - np.cumsum(height, axis=0)
    by_base = flat[0] * EARTH_RADIUS / base_radius
    by_middle = (flat[1] + flat[2] - DENSITY_EXPONENT[wave] * flat[3]) / (base_radius + height / 2)
    by_sinking = by_base * height / (base_radius + height) + by_middle
    derivative = by_base + by_middle / 2 + np.cumsum(by_sinking[::-1], axis=0)[::-1] - by_sinking
    derivative[-1] *= 0
    return derivative


def spherical_spreading(distances: Floats) -> Floats:
    """The factor sqrt(D / sin D) by which a sphere raises flat-earth amplitudes at distances in km."""
    return 1 / np.sqrt(np.abs(np.sinc(distances / (np.pi * EARTH_RADIUS))))
