"""A rectangular fault as a sum of point sources (Panza, 1988, section 7)."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.earth.model import Model
from seistools.errors import InputError, warn
from seistools.limits import check_count
from seistools.sources.mechanism import fault_axes
from seistools.sources.point import PointSource

MAX_SUB_SOURCES = 100_000


@dataclass(frozen=True)
class RectangularFault:
    """A rupture that spreads in a circle from `source`, which has the mechanism and the total moment.

    The rectangle is `length` km along `strike` and `width` km down `dip` (degrees); a width of 0 is a line.
    Every part has the same moment per area and the time function of `source`. `hypocentre` places the source
    in the rectangle, as fractions of the length and the width. `rupture_velocity` (km/s) defaults to 0.8 of
    vs at the hypocentre, and `spacing` (km) to what the highest frequency needs.
    """

    source: PointSource
    strike: float
    dip: float
    length: float
    width: float
    rupture_velocity: float | None = None
    hypocentre: tuple[float, float] = (0.5, 0.5)
    spacing: float | None = None

    def __post_init__(self) -> None:
        if not (0 <= self.length < math.inf and 0 <= self.width < math.inf and self.length + self.width > 0):
            raise InputError(f"a fault cannot be {self.length:g} km long and {self.width:g} km wide")
        if not all(value is None or value > 0 for value in (self.rupture_velocity, self.spacing)):
            raise InputError("a fault's rupture velocity and spacing must be positive")
        if len(self.hypocentre) != 2 or not all(0 <= fraction <= 1 for fraction in self.hypocentre):
            raise InputError(
                "the hypocentre is two fractions from 0 to 1: along the strike, and down the dip"
            )
        top = self.depth - self.hypocentre[1] * self.width * math.sin(math.radians(self.dip))
        if top < -1e-9:
            raise InputError(
                f"the fault's top edge is {-top:.3g} km above the surface; "
                "deepen it, narrow it, or move the hypocentre up the dip"
            )

    @property
    def depth(self) -> float:
        """Of the hypocentre, in km."""
        return self.source.depth

    @property
    def moment(self) -> float:
        return self.source.moment

    def replace(self, **changes: Any) -> "RectangularFault":
        """A copy with the named arguments of its `source` changed."""
        return dataclasses.replace(self, source=self.source.replace(**changes))

    def scaled(self, factor: float) -> "RectangularFault":
        return dataclasses.replace(self, source=self.source.scaled(factor))

    def speed(self, model: Model) -> float:
        """The rupture velocity in km/s."""
        speed = self.rupture_velocity or 0.8 * float(model.vs[model.layer_at(self.depth)])
        if speed == 0:
            raise InputError(f"the fault's hypocentre at {self.depth:g} km is in the water; deepen it")
        return speed

    def corners(self, model: Model) -> list[PointSource]:
        """Points that bound the rupture in space and time."""
        return [self.source, *self._points(model, [0.0, 1.0], [0.0, 1.0])]

    def subdivide(self, model: Model, max_frequency: float, slowest_velocity: float) -> list[PointSource]:
        """Point sources at the centres of equal cells, for waves up to `max_frequency` Hz.

        Panza's rule is that neighbours arrive less than the shortest period apart, at any azimuth and for
        the slowest wave (km/s). The default spacing is half of what that allows.
        """
        allowed = 1 / (max_frequency * (1 / self.speed(model) + 1 / slowest_velocity))
        spacing = self.spacing or allowed / 2
        counts = np.maximum(1, np.ceil(np.array([self.length, self.width]) / spacing - 1e-9))
        cure = "lower --max-frequency, or lengthen --dt or a Gaussian --stf"
        check_count(counts.prod(), MAX_SUB_SOURCES, f"sub-sources at a spacing of {spacing:.2g} km", cure)
        if max(self.length / counts[0], self.width / counts[1]) > allowed:
            warn(
                f"sub-sources {spacing:g} km apart radiate as separate events at {max_frequency:.3g} Hz; "
                f"a smooth rupture needs a spacing below {allowed:.2g} km"
            )
        along, down = (((np.arange(count) + 0.5) / count).tolist() for count in counts)
        return self._points(model, along, down)

    def _points(self, model: Model, along: list[float], down: list[float]) -> list[PointSource]:
        strike_axis, dip_axis = fault_axes(self.strike, self.dip)
        part, speed = self.source.scaled(1 / (len(along) * len(down))), self.speed(model)
        points = []
        for y in (np.array(down) - self.hypocentre[1]) * self.width:
            for x in (np.array(along) - self.hypocentre[0]) * self.length:
                north, east, deeper = x * strike_axis + y * dip_axis
                points.append(
                    part.replace(
                        depth=max(0.0, part.depth + deeper),
                        north=part.north + north,
                        east=part.east + east,
                        delay=part.delay + math.hypot(x, y) / speed,
                    )
                )
        return points


Source = PointSource | RectangularFault


def moved_to(sources: Sequence[Source], depth: float) -> list[Source]:
    """The sub-events with the first at `depth` km, and the others as far above or below it as they were."""
    return [source.replace(depth=depth + (source.depth - sources[0].depth)) for source in sources]
