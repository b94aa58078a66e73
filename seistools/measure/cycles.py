"""Counting the whole cycles that a phase measurement leaves open."""

import math
from typing import NamedTuple

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.errors import warn
from seistools.measure.lattice import Reason

# How far a reference, or failing that the usual ratio of phase to group velocity, may be from the truth.
_REFERENCE_DOUBT = 0.02
_GROUP_VELOCITIES, _PHASE_OVER_GROUP, _RATIO_DOUBT = (1.5, 2.6), (1.4, 1.1), (0.2, 0.05)
# Past 100 s the ratio climbs to 1.4 in the earth, but falls to 1 in a model that ends in a half-space.
_MANTLE_PERIODS, _MANTLE_RISE = (100.0, 300.0), (0.0, 0.13)

# In cycles: the most that the count may be in doubt, and the most that a step may miss its forecast.
_SURE, _SMOOTH = 0.22, 0.3


class Forecast(NamedTuple):
    """The phase delay (s) that is expected at each frequency, and its standard error."""

    delay: Floats
    error: Floats


def forecast_delay(
    omega: Floats, delay: Floats, error: Floats, group_velocity: Floats, reference_delay: Floats
) -> Forecast:
    """The reference's phase delay where it has one, or else a guess from the measured group delay."""
    ratio, doubt = (
        np.interp(group_velocity, _GROUP_VELOCITIES, ends) for ends in (_PHASE_OVER_GROUP, _RATIO_DOUBT)
    )
    rise = np.interp(2 * math.pi / omega, _MANTLE_PERIODS, _MANTLE_RISE)
    ratio, doubt = ratio + rise, doubt + rise
    guess = Forecast(delay / ratio, np.hypot(doubt * delay, error) / ratio)
    known = np.isfinite(reference_delay)
    # A guess counts only where the reference says nothing at all.
    errors = np.where(
        known, _REFERENCE_DOUBT * np.abs(reference_delay), guess.error * (1e3 if known.any() else 1)
    )
    return Forecast(np.where(known, reference_delay, guess.delay), errors)


def count_cycles(
    omega: Floats,
    smooth: Floats,
    rest: Floats,
    delay_error: Floats,
    forecast: Forecast,
    reasons: Integers,
    wanted: tuple[float, float],
    name: str,
) -> Floats:
    """`rest` with the cycles added that make `smooth + rest` the whole phase lag.

    The lag is carried from frequency to frequency as long as the group delay foretells it. Each such stretch
    takes its count from the forecast at its longest periods. Where that is in doubt, `reasons` is set, unless
    no stretch in the `wanted` band (rad/s) is sure: then the best is kept, with a warning.
    """
    result = np.full(len(omega), np.nan)
    sound = np.flatnonzero(reasons == 0)
    if not len(sound):
        return result
    result[sound] = np.unwrap(rest[sound])
    drift = np.diff(omega[sound]) * np.maximum(delay_error[sound[1:]], delay_error[sound[:-1]])
    lost = np.maximum(np.abs(np.diff(result[sound])), 2 * drift) > 2 * math.pi * _SMOOTH
    lost |= np.diff(np.cumsum(reasons == Reason.BEATS)[sound]) > 0
    doubts = []
    stretches = np.split(sound, np.flatnonzero(lost) + 1)
    for part in stretches:
        missing = (omega[part] * forecast.delay[part] - smooth[part] - result[part]) / (2 * math.pi)
        spread = np.maximum(omega[part] * forecast.error[part] / (2 * math.pi), 1e-3)
        estimate = np.average(missing, weights=(spread.min() / spread) ** 6)
        result[part] += 2 * math.pi * round(estimate)
        doubts.append(max(spread.min(), 0.75 * abs(estimate - round(estimate))))
    useful = [
        at
        for at, part in enumerate(stretches)
        if len(part) > 1 and omega[part[0]] < wanted[1] and omega[part[-1]] > wanted[0]
    ]
    best = min(useful, key=doubts.__getitem__, default=None)
    if best is not None and doubts[best] > _SURE:
        warn(
            f"{name}: the count of cycles is in doubt by {doubts[best]:.1f}, so the curve may be on "
            "the wrong branch; see the others with --plot, and give a close --reference"
        )
    for at, part in enumerate(stretches):
        if doubts[at] > _SURE and at != best:
            reasons[part] = Reason.CYCLES
    return result
