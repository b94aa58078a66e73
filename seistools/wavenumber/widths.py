"""Brown's (1988, chapter 4) sources of finite horizontal width."""

import math
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError

SHAPES = ("gaussian", "exponential")


@dataclass(frozen=True)
class SourceWidth:
    """Spreads a source, with unit area, over widths a = `north` and b = `east` in km.

    `gaussian` is exp(-x^2 / a^2 - y^2 / b^2) / (pi a b).
    `exponential` is exp(-|x| / a - |y| / b) / (4 a b).
    """

    shape: str
    north: float
    east: float

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise InputError(f"a source width is {' or '.join(SHAPES)}, not {self.shape!r}")
        if not (0 < self.north < 1e9 and 0 < self.east < 1e9):
            raise InputError("a source's widths must be positive and finite (km)")

    def spectrum(self, p: Floats, q: Floats) -> Floats:
        """The transform at wavenumbers in rad/km towards the north and the east."""
        along_north, along_east = (p * self.north) ** 2, (q * self.east) ** 2
        if self.shape == "gaussian":
            return np.exp(-(along_north + along_east) / 4)
        return 1 / ((1 + along_north) * (1 + along_east))

    def extent(self, exponent: float) -> float:
        """The distance in km at which the source has fallen to exp(-exponent)."""
        return max(self.north, self.east) * (math.sqrt(exponent) if self.shape == "gaussian" else exponent)

    def wavenumber_limit(self, exponent: float) -> float:
        """The wavenumber in rad/km at which the transform has fallen to exp(-exponent)."""
        root = 2 * math.sqrt(exponent) if self.shape == "gaussian" else math.exp(exponent / 2)
        return root / min(self.north, self.east)


def source_width(description: "str | SourceWidth") -> SourceWidth:
    """The width that a text such as `gaussian:0.01` or `exponential:0.01:0.02` names."""
    if isinstance(description, SourceWidth):
        return description
    shape, *fields = description.strip().lower().split(":")
    try:
        widths = [float(field) for field in fields]
    except ValueError:
        widths = []
    if len(widths) not in (1, 2):
        raise InputError(
            f"{description!r} is not a source width; use gaussian:A[:B] or exponential:A[:B], in km"
        )
    return SourceWidth(shape, widths[0], widths[-1])
