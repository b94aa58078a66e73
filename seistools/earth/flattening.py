"""The flat model that stands for a spherical one (Biswas and Knopoff, 1970; Biswas, 1972).

Depth becomes a ln(a / r), and velocities grow by a / r, with r at the middle of each layer and at the top of
the half-space. Density falls as a power of r / a that depends on the wave.
"""

import numpy as np

from seistools.arrays import Floats
from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import Model

DENSITY_EXPONENT = {"rayleigh": 2.275, "love": 5.0}


def flat_depth(model: Model, depth: float) -> float:
    """The depth in km, in the flattened model, of a true depth."""
    return float(-EARTH_RADIUS * np.log1p(-depth / EARTH_RADIUS)) if model.earth == "spherical" else depth


def flat_geometry(thickness: Floats) -> tuple[Floats, Floats]:
    """Flattened thickness in km, and the factor a / r on velocities. Layers are on the last axis."""
    base_radius = EARTH_RADIUS - np.cumsum(thickness, axis=-1)
    return EARTH_RADIUS * np.log1p(thickness / base_radius), EARTH_RADIUS / (base_radius + thickness / 2)


def flatten(model: Model, wave: str) -> Model:
    """The flat equivalent for `rayleigh` (P-SV) or `love` (SH) motion. A flat model is returned as it is."""
    if model.earth == "flat":
        return model
    thickness, factor = flat_geometry(model.thickness)
    density = model.density * factor ** -DENSITY_EXPONENT[wave]
    return model.replace(
        thickness=thickness,
        vp=model.vp * factor,
        vs=model.vs * factor,
        density=density,
        earth="flat",
        free=(),
    )


def spherical_spreading(distances: Floats) -> Floats:
    """The factor sqrt(D / sin D) by which a sphere raises flat-earth amplitudes at distances in km."""
    return 1 / np.sqrt(np.abs(np.sinc(distances / (np.pi * EARTH_RADIUS))))
