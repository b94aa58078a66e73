"""Refusing what a mode sum cannot compute, and saying where it is only rough."""

import math
from collections.abc import Mapping

import numpy as np

from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import Model
from seistools.errors import InputError, note, warn
from seistools.greens import GreensRequest
from seistools.modes.rupture import LineRupture
from seistools.modes.survey import Survey
from seistools.modes.table import ModeChoice, Roots

MAX_DEGREES = 175.0  # the spreading on a sphere is wrong near the antipode
FAR_FIELD = 10.0  # the least k r at which the far-field form holds (Panza, 1988, figure 6)
_STRONG_COUPLING = 0.03  # the misfit to propmat that coupling adds is about 2.5 times its measure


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
    if rupture and request.distances.min() < 10 * rupture.length:
        warn(
            f"the finiteness factor holds from ten rupture lengths away, {10 * rupture.length:g} km, "
            f"but a receiver is at {request.distances.min():g} km; use --fault there"
        )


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


def warn_if_near(
    roots: Mapping[str, Roots], frequency_step: float, request: GreensRequest, far_field: bool
) -> None:
    """Modes describe the motion from about two wavelengths away."""
    distance, near = request.distances.min(), 0.0
    for found in roots.values():
        present = np.flatnonzero(found.counts)
        frequency = frequency_step * (present + 1)
        slowest = found.phase_velocity[found.bounds[present]]
        near = max(near, frequency[2 * math.pi * frequency * distance < FAR_FIELD * slowest].max(initial=0.0))
    if not near:
        return
    where = f"at {distance:g} km, kr is below {FAR_FIELD:g} for periods of {1 / near:.3g} s and more"
    share = near / request.max_frequency
    if far_field:
        (warn if share > 0.01 else note)(f"{where}; the far-field form is inaccurate there")
    if share > 0.25:
        warn(f"{where}, which is much of the band; modes leave out the near field, so use propmat")
    elif share > 0.025:
        note(f"{where}; there modes lack the near field and the static offset, which propmat has")


def warn_if_coupled(survey: Survey, request: GreensRequest) -> None:
    if survey.coupling(request.distances.min()) > _STRONG_COUPLING:
        warn(
            f"near {request.max_frequency / 4:.2g} Hz and above, the layers' unlike Q couples the modes, "
            "and their first-order attenuation can be 10 % wrong or more; propmat is exact"
        )


def warn_of_backward_modes(frequency: float) -> None:
    warn(
        f"near {frequency:.3g} Hz a mode turns backward and the layers ring; modes that do not travel matter "
        "there too, and the sum lacks them, so check it against propmat"
    )


def warn_if_steep(model: Model, request: GreensRequest, trapped_below: float, locked: bool) -> None:
    """The direct wave is in the sum only if it sweeps past more slowly than `trapped_below` km/s."""
    speeds = np.where(model.vs > 0, model.vp if locked else model.vs, model.vp)
    sines = np.minimum(speeds / trapped_below, 0.98)
    bases = np.append(model.tops[1:], np.inf)
    for depth in sorted(request.depths.tolist(), reverse=True):
        upper, lower = sorted([depth, request.receiver_depth])
        crossed = np.clip(np.minimum(bases, lower) - np.maximum(model.tops, upper), 0, None)
        least = float(crossed @ (sines / np.sqrt(1 - sines**2)))
        if request.distances.min() < least:
            warn(
                f"within {least:.3g} km of a source at {depth:g} km depth the direct waves are too steep to "
                f"be trapped, so the sum lacks them; use propmat{'' if locked else ' or --locked'}"
            )
            return
    deepest = max(request.depths.max(), request.receiver_depth)
    if not locked and deepest > model.tops[-1]:
        note(f"{deepest:g} km is in the half-space, whose direct waves are not trapped; try --locked")
