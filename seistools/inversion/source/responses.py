"""Filtered synthetics at every station and trial depth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seistools.arrays import Floats
from seistools.earth.model import Model
from seistools.errors import warn
from seistools.greens import MOMENT_NAMES, Engine
from seistools.inversion.source.filtering import BandFilter, FilteredPulse
from seistools.inversion.source.settings import Settings
from seistools.inversion.source.stations import MAX_STATIONS, Station
from seistools.sources.fault import RectangularFault, Source
from seistools.sources.point import PointSource
from seistools.synthesis.assembly import assemble
from seistools.synthesis.plan import make_plan
from seistools.synthesis.radiation import tensor_weights
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.window import ArrivalTimes

# Room at each end, in shortest periods, so that stored functions serve any usual bound on the shifts.
_SHIFT_ROOM = 1.0
_COMPONENT_OF = ["ZRT".index(name[0]) for name in MOMENT_NAMES]


@dataclass(frozen=True, eq=False)
class Responses:
    """`samples[depth, station, function]`, from each station's entry in `starts` (s).

    The functions are the ten of a moment tensor, or Z, R and T of a fixed source. Nothing arrives before
    `onsets`.
    """

    samples: Floats
    starts: Floats
    onsets: Floats

    def basis(
        self, index: int, station: Station, direction: Floats, depth: int | slice = slice(None)
    ) -> Floats:
        """A sensor's motion by depth, unknown and time. The unknowns are six elements, or a factor."""
        if self.samples.shape[2] == len(direction):
            return direction[None] @ self.samples[depth, index]
        return (_radiation(station.azimuth) * direction[_COMPONENT_OF]) @ self.samples[depth, index]


@lru_cache(maxsize=MAX_STATIONS)
def _radiation(azimuth: float) -> Floats:
    """The weight of each tensor element on each Green's function."""
    in_plane, across = tensor_weights(np.eye(6), math.radians(azimuth))
    return np.transpose([(across if name[0] == "T" else in_plane)[name[1:]] for name in MOMENT_NAMES])


def compute_responses(
    engine: Engine,
    stations: Sequence[Station],
    depths: Floats,
    fixed: Sequence[Sequence[Source]] | None,
    settings: Settings,
    band: BandFilter,
) -> Responses:
    """`fixed` holds the sub-events at each depth, if the mechanism is not to be sought."""
    model = engine.model
    receivers = _receivers(model, stations, settings.receiver_depth)
    events = fixed or [[PointSource.explosion(depth, 1.0, stf=settings.stf)] for depth in depths]
    arrivals = ArrivalTimes(
        model, [p for event in events for s in event for p in s.corners(model)], receivers
    )
    # Counted as if the source were level with the stations, so that stored functions serve fewer depths too.
    level_with = [Receiver(station.distance) for station in stations]
    grazing = ArrivalTimes(model, [PointSource.explosion(0.0, 1.0)], level_with).earliest
    first = np.minimum(arrivals.earliest, grazing) - 1 / band.high
    last = arrivals.latest(band.high) + 4 * band.ring_time + 2 / band.high
    if settings.window:
        last = settings.window[1] + np.array([s.distance for s in stations]) / (
            settings.reduction_velocity or math.inf
        )
    room = max(_SHIFT_ROOM / band.high, settings.max_shift) + 4 * settings.dt
    starts = settings.dt * np.floor((first - room) / settings.dt)
    plan = make_plan(
        model,
        [[_filtered(source, band) for source in event] for event in events],
        receivers,
        dt=settings.dt,
        npts=math.ceil((max(np.max(last - starts), room) + 2 * room) / settings.dt),
        start=starts,
        max_frequency=band.limit,
        motion="velocity",
        components="ZRT" if fixed else MOMENT_NAMES,
    )
    return Responses(assemble(engine, plan).samples, plan.starts, arrivals.earliest)


def _receivers(model: Model, stations: Sequence[Station], level: float | None) -> list[Receiver]:
    """The headers of ocean-bottom records seldom count the water, so none is taken to be above the floor."""
    if level is not None:
        return [Receiver(station.distance, station.azimuth, level) for station in stations]
    sea_floor = float(model.tops[model.water_layers])
    afloat = [station for station in stations if station.depth < sea_floor * (1 - 1e-6)]
    if model.water_layers and afloat:
        warn(
            f"the headers put {len(afloat)} of the stations above the sea floor, as {afloat[0].name} at "
            f"{afloat[0].depth:g} km; they are fitted on it, at {sea_floor:g} km (--receiver-depth)"
        )
    return [Receiver(s.distance, s.azimuth, max(s.depth, sea_floor)) for s in stations]


def _filtered(source: Source, band: BandFilter) -> Source:
    pulse = (source.source if isinstance(source, RectangularFault) else source).stf
    return source.replace(stf=FilteredPulse(pulse.duration, pulse, band))
