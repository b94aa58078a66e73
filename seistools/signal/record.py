"""One component of a seismogram, with its geometry."""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.limits import MAX_RECORD_SAMPLES, check_count
from seistools.signal.geometry import Position
from seistools.signal.quality import is_counts
from seistools.signal.response import MOTIONS, UNITS, Response
from seistools.signal.series import band_weights, detrended, fast_length, resample, taper_ends

# A response this far below its peak in the band is not inverted in full.
_WATER_LEVEL = 1e-8
_TAPERED_PART = 0.05


@dataclass(frozen=True, eq=False)
class Record:
    """Samples `dt` s apart, the first `start` s after the origin. What is unknown is NaN, None or empty.

    `distance`, the source's `depth` and `receiver_depth` are in km. Angles are in degrees, clockwise from
    north, and `orientation` is the sensor's (azimuth, angle from up). Positions are (latitude, longitude).
    `origin_time` is in s since 1970; if no file gave it, `origin_known` is False and times count from the
    file's own zero. `motion` is displacement, velocity or acceleration, and `unit` is set only where the file
    names it. If there is a `response`, the data are that instrument's output. `gaps` are the (start, end)
    times of missing samples. For a `correlation` of noise, times are lags. `earth` is flat or spherical for
    a synthetic record. `code` is NETWORK.STATION.LOCATION.CHANNEL.
    """

    data: Floats
    dt: float
    start: float = 0.0
    _: KW_ONLY
    distance: float = math.nan
    azimuth: float = math.nan
    back_azimuth: float = math.nan
    depth: float = math.nan
    receiver_depth: float = 0.0
    component: str = ""
    orientation: tuple[float, float] | None = None
    position: Position | None = None
    epicentre: Position | None = None
    origin_time: float = 0.0
    origin_known: bool = True
    motion: str = ""
    unit: str = ""
    response: Response | None = None
    gaps: tuple[tuple[float, float], ...] = ()
    correlation: bool = False
    earth: str = ""
    code: str = "..."
    name: str = "record"

    def __post_init__(self) -> None:
        if np.ma.is_masked(self.data):
            raise InputError(f"{self.name}: the data have masked gaps; split or fill them first")
        check_count(np.size(self.data), MAX_RECORD_SAMPLES, f"samples in {self.name}", "cut or decimate it")
        with np.errstate(invalid="ignore"):  # a damaged file may hold signalling NaNs
            data = np.asarray(self.data, dtype=np.float64).view()
        if data.ndim != 1 or len(data) < 2:
            raise InputError(f"{self.name}: a record needs a series of at least 2 samples")
        if not np.isfinite(data).all():
            raise InputError(f"{self.name}: sample {np.argmin(np.isfinite(data)) + 1} is NaN or infinite")
        if not (1e-9 <= self.dt <= 1e7 and abs(self.start) < 1e11):
            raise InputError(
                f"{self.name}: sampling interval {self.dt:g} s or start {self.start:g} s is impossible"
            )
        if self.distance < 0 or self.distance > 1e6:
            raise InputError(f"{self.name}: the distance {self.distance:g} km is impossible; give --distance")
        data.flags.writeable = False
        object.__setattr__(self, "data", data)

    @property
    def end(self) -> float:
        """Time of the last sample in s after the origin."""
        return self.start + (len(self.data) - 1) * self.dt

    @property
    def times(self) -> Floats:
        """Time of each sample in s after the origin."""
        return self.start + self.dt * np.arange(len(self.data))

    @property
    def station(self) -> str:
        """NETWORK.STATION, or the record's name if it has no station code."""
        return ".".join(part for part in self.code.split(".")[:2] if part) or self.name

    @property
    def in_counts(self) -> bool:
        """Whether the samples are an instrument's output, by the header's word or by being whole numbers."""
        return self.unit == "counts" or is_counts(self.data)

    def replace(self, **changes: Any) -> "Record":
        """A copy with the named fields changed."""
        return dataclasses.replace(self, **changes)

    def counted_from(self, origin_time: float) -> "Record":
        """The same samples, timed from another origin (s since 1970)."""
        shift = self.origin_time - origin_time
        if shift == 0:
            return self
        gaps = tuple((first + shift, last + shift) for first, last in self.gaps)
        return self.replace(start=self.start + shift, origin_time=origin_time, gaps=gaps)

    def between(self, first: float, last: float) -> "Record":
        """The samples from `first` to `last` s after the origin, as far as the record goes."""
        if first <= self.start and last >= self.end:
            return self
        low = math.ceil((max(first, self.start) - self.start) / self.dt - 1e-6)
        high = math.floor((min(last, self.end) - self.start) / self.dt + 1e-6)
        if high <= low:
            raise InputError(
                f"{self.name}: the record spans {self.start:.6g} to {self.end:.6g} s after the origin, "
                f"which misses {first:.6g} to {last:.6g} s"
            )
        return self.replace(data=self.data[low : high + 1], start=self.start + low * self.dt)

    def resampled(self, dt: float, first: float | None = None, last: float | None = None) -> "Record":
        """Samples `dt` s apart from `first` to `last` s (default: all), band-limited and with no delay."""
        first = self.start if first is None else first
        last = self.end if last is None else min(last, self.end)
        if first < self.start - 0.01 * self.dt or last - first < dt:
            raise InputError(f"{self.name}: the record does not cover {first:.6g} to {last:.6g} s")
        count = int((last - first) / dt + 0.01) + 1
        check_count(count, MAX_RECORD_SAMPLES, f"samples in {self.name}", "use a longer interval")
        data = resample(self.data, (first - self.start) / self.dt, dt / self.dt, count)
        return self.replace(data=data, dt=dt, start=first)

    def to_motion(self, motion: str, frequencies: Floats) -> np.ndarray:
        """The factors that turn this record's spectrum at `frequencies` (Hz) into that of `motion`.

        Data of unknown motion and with no response count as displacement.
        """
        if motion not in MOTIONS:
            raise InputError(f"motion must be one of {', '.join(MOTIONS)}, not {motion!r}")
        s = 2j * math.pi * frequencies
        if self.response is None:
            recorded = s ** MOTIONS.index(self.motion or "displacement")
        else:
            try:
                recorded = self.response(frequencies)
            except InputError as error:
                raise InputError(f"{self.name}: {error}") from None
        power = np.abs(recorded) ** 2
        if not 0 < power.max(initial=0.0) < math.inf:
            raise InputError(f"{self.name}: the response is zero or infinite in the band of interest")
        return s ** MOTIONS.index(motion) * recorded.conj() / np.maximum(power, _WATER_LEVEL**2 * power.max())

    def ground_motion(self, motion: str, band: tuple[float, float]) -> "Record":
        """`motion` in m, m/s or m/s2: exact within `band` (Hz), and tapered to 0 an octave beyond it."""
        if not 0 < band[0] < min(band[1], 0.5 / self.dt):
            raise InputError(f"{self.name}: the band must rise and start below {0.5 / self.dt:g} Hz")
        data = detrended(self.data)
        taper_ends(data, *[int(_TAPERED_PART * len(data))] * 2)
        length = fast_length(2 * len(data))
        frequencies = np.asarray(np.fft.rfftfreq(length, self.dt), dtype=np.float64)
        weights = band_weights(frequencies, *band).astype(np.complex128)
        kept = weights != 0
        weights[kept] *= self.to_motion(motion, frequencies[kept])
        data = np.fft.irfft(np.fft.rfft(data, length) * weights, length)[: len(data)]
        return self.replace(data=data, motion=motion, response=None, unit=UNITS[motion])
