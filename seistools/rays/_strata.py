"""The flat layers that rays travel in, and the places of a source and a receiver among them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.flattening import DENSITY_EXPONENT, flat_depth, flatten, spherical_spreading
from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError
from seistools.greens import FORCE_TO_SI, MOMENT_TO_SI

# Density in g/cm3 times velocity in km/s times ground velocity in m/s, in Pa.
_PRESSURE_TO_SI = 1e6


@dataclass(frozen=True, eq=False)
class Strata:
    """`model` flattened, with equal neighbours merged. A medium is 2 layer + shear: one wave in one layer.

    `layers` has columns vp, vs and density. `first` is the index in `model` of each layer's top part.
    """

    model: Model
    tops: Floats
    layers: Floats
    inverse_q: Floats
    first: Integers

    @classmethod
    def of(cls, model: Model) -> "Strata":
        flat = flatten(model, "rayleigh")
        rows = np.transpose([getattr(flat, column) for column in COLUMNS[1:]])
        first = np.flatnonzero(np.r_[True, np.any(rows[1:] != rows[:-1], axis=1)])
        return cls(model, flat.tops[first], rows[first, :3].copy(), 1 / rows[first, 3:].ravel(), first)

    def __len__(self) -> int:
        return len(self.tops)

    @cached_property
    def slowness(self) -> Floats:
        """Of each medium, in s/km. It is infinite for S in a fluid."""
        with np.errstate(divide="ignore"):
            return 1 / self.layers[:, :2].ravel()

    def place(self, depth: float) -> tuple[int, float]:
        """The layer at a true depth, and the flattened depth, exactly on an interface if within rounding."""
        part = self.model.layer_at(depth)
        layer = int(np.searchsorted(self.first, part, side="right")) - 1
        top = self.model.tops[self.first[layer]]
        on_top = depth <= top + 1e-12 * max(top, 1.0)
        return layer, float(self.tops[layer]) if on_top else max(
            flat_depth(self.model, depth), self.tops[layer]
        )

    def true_depth(self, depth: Floats) -> Floats:
        return -EARTH_RADIUS * np.expm1(-depth / EARTH_RADIUS) if self.model.earth == "spherical" else depth


@dataclass(frozen=True)
class Placement:
    """A source and a receiver, by layer and flattened depth in km."""

    strata: Strata
    source_layer: int
    source_depth: float
    receiver_layer: int
    receiver_depth: float

    @classmethod
    def of(cls, strata: Strata, depth: float, receiver_depth: float) -> "Placement":
        return cls(strata, *strata.place(depth), *strata.place(receiver_depth))

    @property
    def lowest_layer(self) -> int:
        return max(self.source_layer, self.receiver_layer)

    @property
    def source_slowness(self) -> float:
        """That of the slowest wave that the source can send."""
        vp, vs, _ = self.strata.layers[self.source_layer]
        return float(1 / (vs or vp))

    def check_distance(self, distance: float) -> None:
        if not 0 <= distance < math.inf:
            raise InputError(f"a distance must be finite and not negative, not {distance:g} km")
        if math.hypot(distance, self.source_depth - self.receiver_depth) < 1e-9:
            raise InputError("a receiver is at the source itself; change its distance or depth")
        if self.strata.model.earth == "spherical" and distance > 0.9 * math.pi * EARTH_RADIUS:
            raise InputError("earth flattening fails near the antipode; keep distances below 18,000 km")

    def earliest_times(self, distance: float) -> Floats:
        """For each layer but the last, a time in s before which no wave that reaches its base can arrive."""
        strata = self.strata
        least = np.minimum.accumulate(strata.slowness[::2])
        above = [
            np.diff(np.minimum(strata.tops, depth)) for depth in (self.source_depth, self.receiver_depth)
        ]
        crossed = 2 * np.diff(strata.tops) - above[0] - above[1]
        times = np.zeros(len(strata) - 1)
        for layer in range(self.lowest_layer, len(times)):
            p = least[layer + 1] * np.array([0.0, 0.5, 0.8, 0.95, 1.0])
            eta = np.sqrt(strata.slowness[: 2 * layer + 2 : 2, None] ** 2 - p**2)
            times[layer] = np.max(p * distance + crossed[: layer + 1] @ eta)
        return times

    def layers_within(self, distance: float, end: float) -> int:
        """How many layers can be felt by time `end`. Rays only touch the last of them."""
        reached = np.flatnonzero(self.earliest_times(distance) <= end)
        return min(max(int(reached.max(initial=0)), self.lowest_layer) + 2, len(self.strata))

    def units(self, names: tuple[str, ...]) -> Floats:
        """For each Green's function, what its plane-wave factor has beyond that of motion from a moment."""
        vp, _, density = self.strata.layers[self.receiver_layer]
        return np.array(
            [
                (vp * density if name[0] == "P" else 1.0) / (self.source_slowness if name[2] == "F" else 1.0)
                for name in names
            ]
        )

    def to_si(self, name: str, distance: float) -> float:
        """The factor from the flat model in km, km/s and g/cm3 to the true one in SI units."""
        force, pressure = name[2] == "F", name[0] == "P"
        factor = (FORCE_TO_SI if force else MOMENT_TO_SI) * (_PRESSURE_TO_SI if pressure else 1.0)
        strata = self.strata
        if strata.model.earth == "flat":
            return factor
        # Ray amplitudes go as 1 / sqrt(density v**5) at a moment (v**3 at a force), and as
        # 1 / (radius sqrt(density v)) at the receiver. Flattening changes each by a power of the radius.
        power = DENSITY_EXPONENT["rayleigh"]
        exponent = self.source_depth * ((3 if force else 5) - power) + self.receiver_depth * (3 - power)
        factor *= math.exp(exponent / (2 * EARTH_RADIUS))
        return float(factor * spherical_spreading(np.array(distance)))


def derivatives(name: str) -> int:
    """The time derivatives in a Green's function: one for a moment, one for pressure."""
    return (name[2] != "F") + (name[0] == "P")
