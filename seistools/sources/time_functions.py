"""Source time functions. Each is the rate of the moment or force, from the origin time on, with unit area.

A wavelet of zero area is scaled so that the moment itself peaks at 1.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from seistools.arrays import ArrayLike, Complexes, Floats, frozen_floats
from seistools.errors import InputError
from seistools.limits import check_count

MAX_RATE_SAMPLES = 100_000


@dataclass(frozen=True)
class TimeFunction(ABC):
    """A moment rate in 1/s that lasts `duration` s."""

    duration: float

    def __post_init__(self) -> None:
        if not 0 < self.duration < math.inf:
            raise InputError(f"a time function must last a positive time, not {self.duration:g} s")

    @abstractmethod
    def spectrum(self, omega: Complexes) -> Complexes:
        """The integral of rate(t) exp(-i omega t) dt, for real or complex omega in rad/s."""

    @property
    def max_frequency(self) -> float:
        """The frequency in Hz past which even the acceleration is negligible; infinite if there is none."""
        return math.inf

    @property
    def overhang(self) -> float:
        """How long in s the tails reach before the origin and after the duration."""
        return 0.0

    def __str__(self) -> str:
        return f"{type(self).__name__.lower()}:{self.duration:.10g}"


@dataclass(frozen=True)
class Step(TimeFunction):
    """The whole moment at once."""

    duration: float = 0.0

    def __post_init__(self) -> None:
        if self.duration:
            raise InputError("step takes no duration; for a ramp, use boxcar:D")

    def spectrum(self, omega: Complexes) -> Complexes:
        return np.ones(np.shape(omega), complex)

    def __str__(self) -> str:
        return "step"


@dataclass(frozen=True)
class Boxcar(TimeFunction):
    """A constant rate: the moment is a ramp."""

    def spectrum(self, omega: Complexes) -> Complexes:
        return _boxcar(omega, self.duration)


@dataclass(frozen=True)
class Triangle(TimeFunction):
    """A symmetric triangle."""

    def spectrum(self, omega: Complexes) -> Complexes:
        return _boxcar(omega, self.duration / 2) ** 2


@dataclass(frozen=True)
class Trapezoid(TimeFunction):
    """Rises for `rise` s (a quarter of the duration by default), stays level, and falls as it rose."""

    rise: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rise is not None and not 0 <= self.rise <= self.duration / 2:
            raise InputError(f"a trapezoid of {self.duration:g} s can rise for 0 to {self.duration / 2:g} s")

    def spectrum(self, omega: Complexes) -> Complexes:
        rise = self.duration / 4 if self.rise is None else self.rise
        return _boxcar(omega, rise) * _boxcar(omega, self.duration - rise)

    def __str__(self) -> str:
        return super().__str__() + ("" if self.rise is None else f":{self.rise:.10g}")


@dataclass(frozen=True)
class Gaussian(TimeFunction):
    """Peaks at half the duration, with a standard deviation of an eighth of it."""

    def spectrum(self, omega: Complexes) -> Complexes:
        return np.exp(-0.5 * (omega * self.duration / 8) ** 2 - 0.5j * omega * self.duration)

    @property
    def max_frequency(self) -> float:
        return 7.2 / self.duration

    @property
    def overhang(self) -> float:
        return self.duration / 4


@dataclass(frozen=True)
class Ricker(TimeFunction):
    """A Ricker wavelet centred on half the duration, whose spectrum peaks at 2 / duration Hz."""

    def spectrum(self, omega: Complexes) -> Complexes:
        scaled = omega * self.duration / (2 * math.sqrt(2) * math.pi)
        return (
            scaled**2 * np.exp(0.5 - 0.5 * scaled**2 - 0.5j * omega * self.duration) * math.sqrt(2 * math.pi)
        )

    @property
    def max_frequency(self) -> float:
        return 8.8 / self.duration

    @property
    def overhang(self) -> float:
        return self.duration / 4


@dataclass(frozen=True)
class Mueller(TimeFunction):
    """sin(d t) - sin(m d t) / m, with d = N pi / duration and m = (N + 2) / N (Maguire, 1974).

    The order N is the number of half cycles. Even orders have zero area.
    """

    order: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 1 <= self.order <= 1000 or self.order % 1:
            raise InputError(
                f"the order of a Mueller wavelet is a whole number, 1 to 1000, not {self.order:g}"
            )

    def spectrum(self, omega: Complexes) -> Complexes:
        delta, m = self.order * math.pi / self.duration, (self.order + 2) / self.order
        phase = np.linspace(0, self.order * math.pi, 512 * int(self.order) + 1)
        moment = (1 - np.cos(phase) + (np.cos(m * phase) - 1) / m**2) / delta
        scale = moment[-1] if self.order % 2 else np.abs(moment).max()
        return (self._sine(omega, delta) - self._sine(omega, m * delta) / m) / scale

    def _sine(self, omega: Complexes, rate: float) -> Complexes:
        difference = _boxcar(omega - rate, self.duration) - _boxcar(omega + rate, self.duration)
        return difference * self.duration / 2j

    def __str__(self) -> str:
        return f"{super().__str__()}:{self.order:g}"


class Sampled(TimeFunction):
    """Straight lines through `rates` (any unit) at `times` (s after the origin), and zero outside them."""

    times: Floats
    rates: Floats
    path: str

    def __init__(self, times: ArrayLike, rates: ArrayLike, path: str = "") -> None:
        times, rates = frozen_floats(times, "times"), frozen_floats(rates, "rates")
        if times.ndim != 1 or times.shape != rates.shape or times.size < 2:
            raise InputError("a sampled time function needs two or more times, and one rate for each")
        check_count(times.size, MAX_RATE_SAMPLES, "samples in a time function", "resample it")
        if not np.isfinite([times, rates]).all() or times[0] < 0 or np.diff(times).min() <= 0:
            raise InputError("a sampled time function needs finite rates, at times that rise from 0 or later")
        moment = np.cumsum(np.diff(times) * (rates[1:] + rates[:-1]) / 2)
        peak = np.abs(moment).max()
        if peak == 0:
            raise InputError("the sampled time function releases no moment")
        if moment[-1] < -0.01 * peak:
            raise InputError("the sampled time function has a negative area; change the sign of its rates")
        scale = moment[-1] if moment[-1] > 0.01 * peak else peak
        vars(self).update(
            duration=float(times[-1]), path=path, times=times, rates=frozen_floats(rates / scale, "rates")
        )

    def spectrum(self, omega: Complexes) -> Complexes:
        half, middle = np.diff(self.times) / 2, (self.times[1:] + self.times[:-1]) / 2
        level, tilt = half * (self.rates[1:] + self.rates[:-1]), half * np.diff(self.rates)
        pieces = []
        for part in np.array_split(np.ravel(omega), 1 + np.size(omega) * half.size // 2**18):
            x = np.outer(part, half)
            even, small = np.sinc(x / math.pi), np.abs(x) < 1e-3
            odd = np.where(small, x / 3, (even - np.cos(x)) / np.where(small, 1, x))
            pieces.append(((level * even - 1j * tilt * odd) * np.exp(-1j * np.outer(part, middle))).sum(1))
        return np.concatenate(pieces).reshape(np.shape(omega))

    def __str__(self) -> str:
        return f"file:{self.path}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sampled) and np.array_equal(
            [self.times, self.rates], [other.times, other.rates]
        )

    def __hash__(self) -> int:
        return hash((self.duration, self.times.size))


_SHAPES: dict[str, tuple[type[TimeFunction], tuple[int, ...]]] = {
    "step": (Step, (0, 1)),
    "boxcar": (Boxcar, (1,)),
    "triangle": (Triangle, (1,)),
    "trapezoid": (Trapezoid, (1, 2)),
    "gaussian": (Gaussian, (1,)),
    "ricker": (Ricker, (1,)),
    "mueller": (Mueller, (1, 2)),
}
FORMS = "step, boxcar:D, triangle:D, trapezoid:D[:RISE], gaussian:D, ricker:D, mueller:D[:ORDER]"


def time_function(description: str | TimeFunction) -> TimeFunction:
    """The time function that a text such as `triangle:2` names. Durations are in s."""
    if isinstance(description, TimeFunction):
        return description
    name, *fields = str(description).strip().lower().split(":")
    try:
        shape, counts = _SHAPES[name.strip()]
        numbers = [float(field) for field in fields]
    except (KeyError, ValueError):
        counts, numbers = (), []
    if len(numbers) not in counts:
        raise InputError(f"{description!r} is not a time function; use {FORMS}, with D in s")
    return shape(*numbers)


def _boxcar(omega: Complexes, length: float) -> Complexes:
    return np.sinc(omega * length / (2 * math.pi)) * np.exp(-0.5j * omega * length)
