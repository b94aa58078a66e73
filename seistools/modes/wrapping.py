"""Keeping slow modes from wrapping around into the window.

A mode sum has real frequencies, so its result repeats. The period is made long enough for the slowest mode
that survives the trip. Group velocity can fall to zero, so there is a longest period; later modes are faded.
"""

import math

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.greens import GreensRequest
from seistools.modes.survey import Survey

# Periods as multiples of the request's span.
_TIGHTEST, _SHORTEST, _LONGEST = 1.1, 1.5, 6.0
_FADE_SHARE = 0.15  # of the period
_CHEAP_ROOTS = 30_000


def clean_period(request: GreensRequest, last_arrival: float) -> float:
    """The period in s that holds every arrival without fading it."""
    return (last_arrival - min(0.0, request.starts.min())) / (1 - _FADE_SHARE)


def needed_period(request: GreensRequest, last_arrival: float) -> float:
    return min(max(clean_period(request, last_arrival), _SHORTEST * request.span), _LONGEST * request.span)


def generous_period(request: GreensRequest, survey: Survey) -> float:
    """A period that also holds resonances too narrow for the survey to see, as far as that is cheap."""
    safe = clean_period(request, survey.slowness_bound * request.distances.max())
    cost = survey.roots_per_second * max(1.0, len(request.depths) * len(request.distances) / 50)
    return min(safe, _LONGEST * request.span, _CHEAP_ROOTS / cost if cost else 0.0)


def transform_length(period: float, dt: float) -> int:
    """A fast length for an FFT. As a multiple of 40, it lets a table serve other round values of dt."""
    blocks = math.ceil(period / dt / 40)
    odd = [3**threes * 5**fives for threes in range(4) for fives in range(4)]
    return 40 * min(factor << (math.ceil(blocks / factor) - 1).bit_length() for factor in odd)


def whole_length(frequency_step: float, dt: float) -> int | None:
    """The length of the FFT with this step (Hz) and sample interval (s), if it is a whole number."""
    length = 1 / (frequency_step * dt)
    return round(length) if abs(length - round(length)) < 1e-9 * length else None


def check_step(frequency_step: float, request: GreensRequest) -> None:
    """Refuse a step that was asked for but cannot give the window."""
    if whole_length(frequency_step, request.dt) is None:
        raise InputError(
            f"a frequency step of {frequency_step:g} Hz repeats every {1 / frequency_step:g} s, which is not "
            f"a multiple of dt, {request.dt:g} s; change --dt or --frequency-step"
        )
    if _TIGHTEST * request.span * frequency_step > 1:
        raise InputError(
            f"a frequency step of {frequency_step:g} Hz repeats every {1 / frequency_step:g} s, but the "
            f"window and its margins take {_TIGHTEST * request.span:.4g} s; lower --npts or the step"
        )


def late_fade(
    request: GreensRequest, period: float, group_velocity: Floats, duration: float
) -> Floats | None:
    """Weights (distances, modes) that remove what would wrap around, or None if nothing would."""
    wraps = period + request.starts
    begins = np.maximum(wraps - _FADE_SHARE * period, request.starts + request.npts * request.dt)
    slowness = 1 / np.abs(group_velocity)
    if np.all(request.distances * slowness.max() + duration <= begins):
        return None
    share = (np.outer(request.distances, slowness) + (duration - begins)[:, None]) / (wraps - begins)[:, None]
    share = np.clip(share, 0, 1)
    return 1 - share**2 * (3 - 2 * share)
