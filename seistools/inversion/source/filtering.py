"""The one filter that records and synthetics pass through.

It is a causal Butterworth band-pass, so that a record which ends early is right as far as it goes, and then
the synthesis stage's low-pass, so that no higher frequency need be computed.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.signal.record import Record
from seistools.signal.response import MOTIONS
from seistools.signal.series import fast_length, ramp
from seistools.sources.time_functions import TimeFunction
from seistools.synthesis.transform import low_pass, low_pass_reach


@dataclass(frozen=True)
class BandFilter:
    """Corners `low` and `high` with `poles` each, and nothing from `limit` on; all in Hz."""

    low: float
    high: float
    poles: int
    limit: float
    motion: str

    def band_pass(self, omega: Complexes, integrations: int = 0) -> Complexes:
        """The Butterworth response over (i omega) to a power, which is finite at zero frequency."""
        s, low, high = 1j * omega, 2 * math.pi * self.low, 2 * math.pi * self.high
        roots = np.exp(0.5j * math.pi * (2 * np.arange(self.poles) + self.poles + 1) / self.poles)[:, None]
        return s ** (self.poles - integrations) * np.prod(
            high / ((s - low * roots) * (s - high * roots)), axis=0
        )

    @property
    def ring_time(self) -> float:
        """The time in s in which the filter's ringing falls by a factor e."""
        return 1 / (2 * math.pi * self.low * math.sin(0.5 * math.pi / self.poles))

    def apply(self, record: Record, onset: float, times: Floats) -> Floats:
        """The filtered ground motion at `times` (s), for a record that holds only noise until `onset` (s)."""
        data = _levelled(record, onset, 1 / self.low)
        reach = low_pass_reach(self.limit)
        length = fast_length(len(data) + math.ceil((20 * self.ring_time + 2 * reach) / record.dt))
        # The last value fades out, since a jump to zero would be felt a little before it happens.
        fade = data[-1] * ramp(1 - np.arange(length - len(data)) * record.dt / (reach + 4 * self.ring_time))
        period = length * record.dt
        response = _response(self, length, record.dt)
        frequencies = np.arange(len(response), dtype=np.float64) / period
        spectrum = np.fft.rfft(np.concatenate([data, fade]))[: len(response)]
        spectrum *= response
        if record.response is not None or record.motion != self.motion:
            # Far below the band, undoing an instrument would only raise its drift.
            spectrum[1:] *= record.to_motion(self.motion, frequencies[1:]) * ramp(
                8 * frequencies[1:] / self.low - 1
            )
        dense = fast_length(24 * len(response))
        samples = np.fft.irfft(spectrum, dense) * (dense / length)
        return interpolate(samples, (times - record.start) / period * dense)


@lru_cache(maxsize=8)
def _response(band: BandFilter, length: int, dt: float) -> Complexes:
    """At the frequencies of a transform, up to the limit."""
    count = min(length // 2, int(band.limit * length * dt)) + 1
    omega = (np.arange(count) * (2 * math.pi / (length * dt))).astype(np.complex128)
    return np.multiply(band.band_pass(omega), low_pass(omega, band.limit))


@dataclass(frozen=True)
class FilteredPulse(TimeFunction):
    """A time function whose velocity seismogram is the band-passed motion that `pulse` would cause."""

    pulse: TimeFunction
    filter: BandFilter

    def __post_init__(self) -> None:
        """A step has no duration, so there is nothing to check."""

    def spectrum(self, omega: Complexes) -> Complexes:
        return self.pulse.spectrum(omega) * self.filter.band_pass(
            omega, 1 - MOTIONS.index(self.filter.motion)
        )

    @property
    def overhang(self) -> float:
        return self.pulse.overhang


def _levelled(record: Record, onset: float, longest_period: float) -> Floats:
    """The data less the level, and any clear trend, of the noise before the onset, which is faded in."""
    quiet = min(len(record.data), max(1, int((onset - record.start) / record.dt)))
    data = record.data - record.data[:quiet].mean()
    if quiet * record.dt > longest_period:
        line = np.arange(len(data)) - (quiet - 1) / 2
        data -= line * (line[:quiet] @ data[:quiet]) / (line[:quiet] @ line[:quiet])
    data[:quiet] *= ramp(2 * np.arange(quiet) / quiet)
    return data


def interpolate(samples: Floats, positions: Floats) -> Floats:
    """Cubic interpolation of a periodic series, at positions counted in samples."""
    whole = np.floor(positions).astype(int)
    x = positions - whole
    before, at, after, beyond = (samples.take(whole + step, mode="wrap") for step in (-1, 0, 1, 2))
    return (x - 2) * (x - 1) * (3 * (x + 1) * at - x * before) / 6 + x * (x + 1) * (
        (x - 1) * beyond - 3 * (x - 2) * after
    ) / 6
