"""Passing ground motion through an instrument."""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError, warn
from seistools.greens import Engine
from seistools.signal.response import Response
from seistools.signal.series import fast_length, taper_ends
from seistools.synthesis.assembly import Traces, assemble
from seistools.synthesis.plan import Instrument, Plan

# Digital filters look ahead, so the ground motion runs on for this many samples and is then tapered.
_TAIL = 96
_TOLERANCE = 1e-4
_LONGEST_TRANSFORM = 2**22


def recorded(engine: Engine, plan: Plan, instrument: Instrument) -> Traces:
    """The instrument's output in the plan's windows. It has been ringing since the first arrival."""
    if plan.motion != "displacement" or any(name[0] == "P" or len(name) > 1 for name in plan.components):
        raise InputError(
            "an instrument records Z, R, T, N or E in its own units; drop --motion, --greens and P"
        )
    responses = [[_response(instrument, r.name, name) for name in plan.components] for r in plan.receivers]
    lead = max(0, math.ceil(np.max(plan.starts - plan.arrivals.earliest + plan.reach) / plan.dt))
    ground = assemble(
        engine, dataclasses.replace(plan, starts=plan.starts - lead * plan.dt, npts=plan.npts + lead + _TAIL)
    ).samples
    output = np.empty((*ground.shape[:3], plan.npts))
    for receiver, row in enumerate(responses):
        for column, response in enumerate(row):
            samples = ground[:, receiver, column]
            for trace in samples:
                taper_ends(trace, 0, 2 * _TAIL // 3)
            output[:, receiver, column] = _convolved(samples, plan.dt, response)[:, lead:]
    return Traces(output, np.zeros(output.shape[:3]))


def _response(instrument: Instrument, name: str, component: str) -> Response:
    if not isinstance(instrument, Mapping):
        return instrument
    if (name, component) not in instrument:
        raise InputError(f"there is no response for component {component} of {name}")
    return instrument[name, component]


def _convolved(samples: Floats, dt: float, response: Response) -> Floats:
    """All but the tail. A response may ring for any time, so the padding grows until it does not matter."""

    def padded_to(length: int) -> Floats:
        spectra = np.fft.rfft(samples, length)
        spectra *= response(np.fft.rfftfreq(length, dt).astype(np.float64))
        return np.fft.irfft(spectra, length)[:, : samples.shape[1] - _TAIL]

    length = fast_length(2 * samples.shape[1])
    result = padded_to(length)
    while True:
        length *= 2
        previous, result = result, padded_to(length)
        error, peak = np.abs(result - previous).max(), np.abs(result).max()
        if error <= _TOLERANCE * peak:
            return result
        if length >= _LONGEST_TRANSFORM:
            warn(f"the instrument rings for too long: {error / peak:.1g} of the peak may have wrapped around")
            return result
