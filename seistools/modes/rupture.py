"""Ben-Menahem's (1961) factor for a rupture that runs along a line."""

import math
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.errors import InputError


@dataclass(frozen=True)
class LineRupture:
    """A level rupture that runs `length` km from the source at `velocity` km/s towards `azimuth` degrees."""

    length: float
    velocity: float
    azimuth: float

    def __post_init__(self) -> None:
        if not (0 < self.length < math.inf and 0 < self.velocity < math.inf and math.isfinite(self.azimuth)):
            raise InputError(
                "a line rupture needs a positive length (km) and velocity (km/s) and a finite azimuth, "
                f"not {self.length:g}, {self.velocity:g} and {self.azimuth:g}"
            )

    @property
    def duration(self) -> float:
        return self.length / self.velocity

    def advance(self, azimuths: Floats) -> Floats:
        """How many km nearer to receivers at these azimuths (degrees) the rupture ends than it starts."""
        return self.length * np.cos(np.radians(azimuths - self.azimuth))

    def factor(self, omega: Floats, wavenumber: Complexes, azimuths: Floats) -> Complexes:
        """exp(-i X) sin(X) / X (Panza, 1988, equation 113), with shape (azimuths, modes)."""
        phase = -1j * (omega * self.duration - np.outer(self.advance(azimuths), wavenumber))
        # A mode that would gain more than this along the rupture has long since died at the receiver.
        phase.real = np.minimum(phase.real, 100.0)
        return np.divide(np.expm1(phase), phase, out=np.ones_like(phase), where=phase != 0)
