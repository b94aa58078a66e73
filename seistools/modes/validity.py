"""Refusing what a mode sum cannot compute."""

import math
from collections.abc import Mapping

import numpy as np

from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.greens import GreensRequest
from seistools.modes.rupture import LineRupture
from seistools.modes.table import ModeChoice, Roots

MAX_DEGREES = 175.0  # the spreading on a sphere is wrong near the antipode


def check_geometry(model: Model, request: GreensRequest, rupture: LineRupture | None) -> None:
    if request.distances.min() == 0:
        raise InputError("a sum of modes is infinite at distance 0; use propmat there")
    degrees = math.degrees(request.distances.max() / EARTH_RADIUS)
    if model.earth == "spherical" and degrees > MAX_DEGREES:
        raise InputError(
            f"{degrees:.4g} degrees is too near or past the antipode; the limit is {MAX_DEGREES:g}"
        )
    shallowest = float(request.depths.min())
    if model.layer_at(shallowest) < model.water_layers and any(
        name[1:] in ("DD", "DS", "SS") for name in request.names
    ):
        raise InputError(
            f"the source at {shallowest:g} km is in water, which cannot slip; use --explosion or --force, "
            f"or a depth of {model.tops[model.water_layers]:g} km (the sea floor) or more"
        )
    if rupture and request.azimuths is None:
        raise InputError("the finiteness factor needs the azimuth of each receiver")


def check_modes_exist(roots: Mapping[str, Roots], modes: ModeChoice, band: str) -> None:
    """Refuse if none of the modes asked for exists in `band`, and note those that do not."""
    absent = []
    for wave, found in roots.items():
        missing = [] if modes == "all" else np.setdiff1d(modes, found.modes).tolist()
        if missing or not found.modes.size:
            more = " or above" * (len(missing) > 1)
            absent.append(f"{wave.title()} mode {missing[0]}{more}" if missing else f"{wave.title()} wave")
    message = f"this model has no trapped {' and no '.join(absent)} {band}"
    if not any(found.modes.size for found in roots.values()):
        lowest = 0 if modes == "all" else modes[0]
        cure = "ask for lower modes" if lowest else "it needs a half-space faster than its layers"
        raise InputError(f"{message}; {cure}, or higher frequencies")
    if absent:
        note(message)
