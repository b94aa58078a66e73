"""What to look for in a record, and when to trust what is found."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.curves import Curves, check_wave
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.measure.reference import guiding_velocities
from seistools.signal.record import Record

LAGS = ("symmetric", "positive", "negative")
FASTEST = 5.5


@dataclass(frozen=True, kw_only=True)
class Picking:
    """The settings that all measurements of surface waves share.

    `wave` defaults to love on a T component and to rayleigh on any other. A `reference` keeps the search
    within `tolerance` (a fraction) of its group velocity; a `mode` above 0 needs one. The velocities (km/s)
    bound the search. `alpha` is the sharpness of the filters exp(-alpha (w - w0)^2 / w0^2), and by default
    grows with the cycles travelled. Picks with less than `min_snr`, or nearer to the source than
    `min_wavelengths`, are left out. `lags` declares a noise correlation and says which side of it to use.
    `seed` is that of the trials behind the errors.
    """

    wave: str | None = None
    mode: int = 0
    reference: Model | Curves | None = None
    tolerance: float = 0.2
    min_velocity: float | None = None
    max_velocity: float | None = None
    alpha: float | None = None
    min_snr: float = 4.0
    min_wavelengths: float = 1.5
    lags: str | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.wave is not None:
            check_wave(self.wave)
        if self.mode < 0 or (self.mode > 0 and self.reference is None):
            raise InputError("modes count from 0, and a higher one is told from the rest only by --reference")
        if not 0 < (self.min_velocity or 1e-9) < (self.max_velocity or FASTEST) < math.inf:
            raise InputError(
                f"the velocities must satisfy 0 < minimum < maximum (by default {FASTEST:g} km/s)"
            )
        if self.alpha is not None and not 3 <= self.alpha <= 1000:
            raise InputError(f"alpha must be from 3 to 1000, not {self.alpha:g}")
        if not (0 < self.tolerance < 1 and self.min_snr >= 0 and self.min_wavelengths >= 0):
            raise InputError("tolerance must lie between 0 and 1, and the thresholds must not be negative")
        if self.lags not in (None, *LAGS):
            raise InputError(f"lags must be one of {', '.join(LAGS)}, not {self.lags!r}")

    def replace(self, **changes: Any) -> "Picking":
        """A copy with the named settings changed."""
        return dataclasses.replace(self, **changes)

    def wave_of(self, record: Record) -> str:
        return self.wave or ("love" if record.component == "T" else "rayleigh")

    def window(self, distance: float) -> tuple[float, float]:
        """The earliest and the latest group arrival to look for, in s."""
        earliest = distance / (self.max_velocity or FASTEST)
        latest = distance / self.min_velocity if self.min_velocity else default_latest(distance)
        return earliest, latest if latest > earliest else 5 * earliest

    def reference_velocity(self, column: str, periods: Floats, wave: str, mode: int | None = None) -> Floats:
        """The reference's `phase_km_s` or `group_km_s`, NaN where it has none."""
        mode = self.mode if mode is None else mode
        if self.reference is None:
            return np.full(len(periods), np.nan)
        return guiding_velocities(self.reference, column, periods, wave, mode)


def default_latest(distance: float) -> float:
    """Down to 1 km/s; within 100 km, where soil may carry the waves, the first 100 s or down to 20 m/s."""
    return max(distance, min(100.0, distance / 0.02))
