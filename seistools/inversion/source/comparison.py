"""Each record beside its synthetics, reduced to the sums from which any source's misfit follows."""

import math
from dataclasses import dataclass

import numpy as np

from seistools._kernels import load
from seistools.arrays import Floats
from seistools.inversion.source.filtering import BandFilter, interpolate
from seistools.inversion.source.responses import Responses
from seistools.inversion.source.settings import STRIDE, Settings
from seistools.inversion.source.stations import Sensor, Station
from seistools.signal.record import Record

# The default window holds the synthetics' energy between these fractions.
_WINDOW_ENERGY = (0.0005, 0.995)
# A record that holds less of the window's energy than the first is truncated, and than the second, useless.
_WHOLE, _USELESS = 0.8, 0.1


@dataclass(frozen=True, eq=False)
class Comparison:
    """One sensor of station number `station`: its filtered samples at `times` (s), and their sum of squares.

    For the unknowns m, the misfit at a depth and shift is `energy` + m'Am - 2 b'm; `sums` holds A and b.
    `trust`, from 0 to 1, is lowered by the `flaw`, if there is one. `first` is the place of `times[0]` in the
    station's responses.
    """

    station: int
    sensor: Sensor
    times: Floats
    observed: Floats
    energy: float
    sums: Floats
    first: int
    trust: float
    flaw: str


def normal_equations(sums: Floats) -> tuple[Floats, Floats]:
    """The matrices and right-hand sides that `sums` holds."""
    size = math.isqrt(sums.shape[-1])
    return sums[..., :-size].reshape(*sums.shape[:-1], size, size), sums[..., -size:]


def compare(
    index: int, station: Station, sensor: Sensor, responses: Responses, settings: Settings, band: BandFilter
) -> Comparison:
    basis, steps = responses.basis(index, station, sensor.direction), settings.shift_steps
    times = responses.starts[index] + settings.dt * np.arange(basis.shape[-1])
    arrived = _energy_arrived(basis)
    low, high = _window(times, arrived, station, settings)
    onset = responses.onsets[index] - settings.max_shift
    start, end = sensor.record.start, _sound_until(sensor.record, onset, band)
    first = max(steps + 2, int(np.searchsorted(times, max(low, start))))
    last = max(first, min(len(times) - steps - 2, int(np.searchsorted(times, min(high, end)))))

    def share(until: float) -> float:
        before, by_then, total = np.interp([low, until, high], times, arrived)
        return float(np.clip((by_then - before) / max(total - before, 1e-12), 0, 1))

    trust, flaw = 1.0, ""
    if end < high and share(end) < _WHOLE:
        trust = share(end) * (share(end) > _USELESS)
        flaw = f"truncated: it ends at {end:.4g} s, with {share(end):.0%} of the waves"
    if start > responses.onsets[index] and start > np.interp(_WINDOW_ENERGY[0], arrived, times):
        # The filter never saw what came before, and rings with the lack of it.
        trust *= 0.5 * (np.interp(start + 1 / band.high, times, arrived) < 0.05)
        flaw = f"truncated: it starts at {start:.4g} s, after the first waves"
    observed = np.zeros(last - first)
    if np.ptp(sensor.record.data) == 0:
        trust, flaw = 0.0, "dead: all its samples are equal"
    elif last - first <= STRIDE:
        trust, flaw = (
            0.0,
            f"truncated: it spans {start:.4g} to {end:.4g} s, and the window {low:.4g} to {high:.4g} s",
        )
    else:
        kept = sensor.record.between(min(onset, low) - 4 / band.low, min(end, high + 5 / band.high))
        observed = band.apply(kept, onset, times[first:last])
    data = observed[::STRIDE]
    sums = _sums(basis[..., first - steps : last + steps], data, steps)
    return Comparison(
        index, sensor, times[first:last], observed, float(data @ data), sums, first, trust, flaw
    )


def synthetic(comparison: Comparison, motion: Floats, shift: float) -> Floats:
    """At the comparison's times, a `motion` on the station's samples that is delayed by `shift` samples."""
    return interpolate(motion, comparison.first - shift + np.arange(len(comparison.times), dtype=np.float64))


def _energy_arrived(basis: Floats) -> Floats:
    """The fraction that has arrived by each sample, averaged over mechanisms and depths."""
    power = np.einsum("dkt,dkt->dt", basis, basis)
    total = np.cumsum((1 / np.maximum(power.sum(axis=1), 1e-300)) @ power)
    return total / total[-1] if total[-1] else np.linspace(0, 1, len(total))


def _window(times: Floats, arrived: Floats, station: Station, settings: Settings) -> tuple[float, float]:
    if settings.window:
        delay = station.distance / (settings.reduction_velocity or math.inf)
        return settings.window[0] + delay, settings.window[1] + delay
    low, high = np.interp(_WINDOW_ENERGY, arrived, times)
    return low - settings.max_shift, high + settings.max_shift


def _sound_until(record: Record, onset: float, band: BandFilter) -> float:
    """The time of the first gap after the onset, of a sudden change to a constant, or of the last sample."""
    ends = [record.end, *(first for first, last in record.gaps if last > onset)]
    steps = np.abs(np.diff(record.data))
    if steps.all():
        return min(ends)
    edges = np.flatnonzero(np.diff(steps == 0, prepend=False, append=False))
    begins, lengths = edges[::2], np.diff(edges)[::2]
    for begin in begins[(lengths >= max(4, 0.5 / (band.high * record.dt))) & (begins > 0)]:
        time = record.start + (begin - 1) * record.dt
        if time > onset and steps[max(0, begin - 3) : begin].max() > 2e-3 * steps.max():
            return min(*ends, time)
    return min(ends)


def _sums(basis: Floats, data: Floats, steps: int) -> Floats:
    """By depth, shift and term. A later shift reads the synthetics earlier."""
    kernel, (depths, size, count) = load("source_sums"), basis.shape
    sums = np.zeros((depths, 2 * steps + 1, size * size + size))
    if len(data):
        padded = np.zeros((depths, size, count + kernel.padding()))
        padded[..., :count] = basis
        kernel.shifted_sums(padded, np.ascontiguousarray(data), STRIDE, sums)
    return sums
