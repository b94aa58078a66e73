"""The frequencies at which records are measured, and the way from them to the periods that were asked for.

The lattice is fixed, so a pick does not depend on the order or the spacing of the periods.
"""

import math
from enum import IntEnum

import numpy as np

from seistools.arrays import ArrayLike, Floats, Integers, frozen_floats
from seistools.errors import InputError, note
from seistools.limits import check_count

STEP = math.log(2) / 12
MAX_PERIODS = 10_000
# A velocity that is less sure than this is no measurement.
MAX_RELATIVE_ERROR = 0.15

# Picks farther apart than this in log period leave a hole in the curve.
_WIDEST_SPAN = 0.25


class Reason(IntEnum):
    """Why a period is left out."""

    NONE = 0
    NO_RIDGE = 1
    NOISE = 2
    NEAR = 3
    CUT = 4
    NYQUIST = 5
    NO_REFERENCE = 6
    OTHER_MODE = 7
    VAGUE = 8
    CYCLES = 9
    BEATS = 10


_WHY = {
    Reason.NO_RIDGE: "no continuous ridge of energy",
    Reason.NOISE: "below --min-snr",
    Reason.NEAR: "nearer than --min-wavelengths",
    Reason.CUT: "the record is too short",
    Reason.NYQUIST: "the sampling is too coarse",
    Reason.NO_REFERENCE: "the reference has no such mode",
    Reason.OTHER_MODE: "the arrival belongs to another mode",
    Reason.VAGUE: "the method cannot resolve it",
    Reason.CYCLES: "the count of cycles is lost; try --reference",
    Reason.BEATS: "another wave of like size beats with the mode",
}


def checked_periods(periods: ArrayLike) -> Floats:
    values = frozen_floats(periods, "periods")
    if values.ndim != 1 or not len(values) or not np.all((values > 1e-12) & (values < 1e12)):
        raise InputError("periods must be a list of positive, finite numbers (s)")
    check_count(len(values), MAX_PERIODS, "periods", "a record resolves about six an octave")
    return values


def node_range(shortest: float, longest: float) -> range:
    """The nodes between two periods (s). Node k lies at the frequency exp(k STEP) Hz."""
    return range(math.ceil(-math.log(longest) / STEP), math.floor(-math.log(shortest) / STEP) + 1)


def node_omega(nodes: range) -> Floats:
    return 2 * math.pi * np.exp(STEP * np.arange(nodes.start, nodes.stop))


def reasons_at(omega: Floats, known: Floats, reasons: Integers) -> Integers:
    """For each of `omega`, NONE if two sound picks at the rising `known` bracket it, or else the cause."""
    sound = known[reasons == 0]
    result = np.full(len(omega), Reason.NO_RIDGE, dtype=np.int64)
    if len(sound) < len(known):
        unsound = np.flatnonzero(reasons)
        distance = np.abs(np.log(omega[:, None] / known[unsound]))
        result[:] = reasons[unsound[distance.argmin(axis=1)]]
        result[(distance.min(axis=1) > _WIDEST_SPAN) & (omega > known[0]) & (omega < known[-1])] = (
            Reason.NO_RIDGE
        )
    if len(sound) > 1:
        above = np.searchsorted(sound, omega).clip(1, len(sound) - 1)
        inside = (omega >= sound[0] * (1 - 1e-12)) & (omega <= sound[-1] * (1 + 1e-12))
        result[inside & (sound[above] < sound[above - 1] * math.exp(_WIDEST_SPAN))] = Reason.NONE
    return result


def cubic(omega: Floats, known: Floats, values: Floats) -> Floats:
    """Hermite interpolation between at least two points, with slopes from their neighbours."""
    steps = known[1:] - known[:-1]
    chords = (values[1:] - values[:-1]) / steps
    # Weighting by the chords' own lengths keeps two picks that nearly coincide from setting a wild slope.
    slopes = np.concatenate([chords[:1], (values[2:] - values[:-2]) / (known[2:] - known[:-2]), chords[-1:]])
    left = (np.searchsorted(known, omega) - 1).clip(0, len(steps) - 1)
    x = (omega - known[left]) / steps[left]
    bend = (1 - x) * (slopes[left] - chords[left]) - x * (slopes[left + 1] - chords[left])
    return values[left] + steps[left] * x * (chords[left] + (1 - x) * bend)


def report_left_out(name: str, periods: Floats, reasons: Integers) -> None:
    """Note which periods are left out and why. If all are, that is an error."""
    if not reasons.any():
        return
    order = np.argsort(periods, kind="stable")
    periods, reasons = periods[order], reasons[order]
    edges = np.flatnonzero(np.diff(reasons != 0, prepend=False, append=False)).tolist()
    runs = []
    for first, end in zip(edges[::2], edges[1::2], strict=True):
        span = f"{periods[first]:.3g}" + f"-{periods[end - 1]:.3g}" * (end - first > 1)
        causes = dict.fromkeys(reasons[first:end].tolist())
        runs.append(f"{span} s ({'; '.join(_WHY[cause] for cause in causes)})")
    if reasons.all():
        raise InputError(f"{name}: no period can be measured: {', '.join(runs)}")
    note(f"{name}: left out {', '.join(runs)}")
