"""Arrivals of ray families at one receiver, as arrays."""

import math
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Complexes, Floats, Integers

Mask = np.ndarray  # of booleans


@dataclass(frozen=True, eq=False)
class Pulses:
    """Arrivals, one to a row. `values[row, function]` multiplies exp(-s time) and the function's powers of s.

    A head wave also has the factor (s + 2 decay) / (s + decay)**2, which is 1 / s at high frequency and keeps
    it finite at the critical distance; other rows have no `decay` (1/s). `glides` is true of head waves and
    of a direct wave that is level. `critical_lag` is the time in s within which critical incidence spoils the
    first order. `cosine` is that of the most grazing leg.
    """

    family: Integers
    time: Floats
    slowness: Floats
    t_star: Floats
    glides: Mask
    decay: Floats
    critical_distance: Floats
    critical_lag: Floats
    cosine: Floats
    values: Complexes

    def __len__(self) -> int:
        return len(self.time)

    def take(self, rows: Integers | Mask) -> "Pulses":
        return Pulses(**{name: values[rows] for name, values in vars(self).items()})

    @classmethod
    def join(cls, parts: list["Pulses"]) -> "Pulses":
        return cls(**{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])})

    def at(self, frequency: float) -> Complexes:
        """`values` times the head waves' filter at a frequency in Hz."""
        s = 2j * math.pi * frequency
        factor = np.where(self.decay > 0, (s + 2 * self.decay) / (s + self.decay) ** 2, 1.0)
        return self.values * factor[:, None]

    def near_critical(self, frequency: float) -> Mask:
        return self.critical_lag * frequency < 0.5
