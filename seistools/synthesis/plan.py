"""Everything about a run but the engine, checked and with the defaults filled in."""

import dataclasses
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.greens import ALL_NAMES
from seistools.limits import MAX_SAMPLES, check_count, check_memory
from seistools.signal.response import MOTIONS, Response
from seistools.sources.fault import RectangularFault, Source
from seistools.sources.point import PointSource
from seistools.synthesis.radiation import COMPONENTS
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.transform import low_pass_reach
from seistools.synthesis.window import ArrivalTimes, choose_sampling, slowest_velocity

MAX_TRACES = 300_000
MAX_PATHS = 5_000_000

# One response to displacement for all traces, or one for each receiver's name and component.
Instrument = Response | Mapping[tuple[str, str], Response]


@dataclass(frozen=True, eq=False)
class Plan:
    """Each event is a sum of point sources, and gets a trace for each receiver and component.

    A trace has `npts` samples `dt` s apart, from its receiver's entry in `starts` (s after the origin).
    Spectra reach `max_frequency` Hz, low-passed if `filtered`. `depths` (km) label the events.
    """

    events: tuple[tuple[PointSource, ...], ...]
    depths: tuple[float, ...]
    receivers: tuple[Receiver, ...]
    components: tuple[str, ...]
    motion: str
    dt: float
    npts: int
    starts: Floats
    max_frequency: float
    filtered: bool
    arrivals: ArrivalTimes
    instrument: Instrument | None = None

    @property
    def sources(self) -> list[PointSource]:
        return [source for event in self.events for source in event]

    @property
    def reach(self) -> float:
        """How long in s an arrival is felt before its time."""
        overhang = max(source.stf.overhang for source in self.sources)
        return max(overhang, low_pass_reach(self.max_frequency) if self.filtered else 0.0)


def make_plan(
    model: Model,
    events: Sequence[Sequence[Source]],
    receivers: Sequence[Receiver],
    *,
    dt: float | None = None,
    npts: int | None = None,
    start: float | Floats = 0.0,
    reduction_velocity: float | None = None,
    max_frequency: float | None = None,
    motion: str = "displacement",
    components: Sequence[str] = "ZRT",
) -> Plan:
    """Check a run and choose what is left open. `synthesize` describes the arguments."""
    _check_settings(dt, npts, start, reduction_velocity, max_frequency, motion)
    if not (receivers and events and all(events)):
        raise InputError("seismograms need at least one source and one receiver")
    chosen = _checked_components(model, receivers, components)
    traces = len(events) * len(receivers) * len(chosen)
    check_count(traces, MAX_TRACES, "traces", "ask for fewer receivers or depths")

    outline = [point for event in events for source in event for point in source.corners(model)]
    _check_paths(len(outline), len(receivers))
    arrivals = ArrivalTimes(model, outline, receivers)
    starts = start + np.array([receiver.distance for receiver in receivers]) / (
        reduction_velocity or math.inf
    )
    pulse = min(source.stf.duration for source in outline)
    dt, npts = choose_sampling(arrivals, starts, dt, npts, max_frequency or math.inf, pulse)
    check_count(npts, MAX_SAMPLES, f"samples of {dt:g} s", "lower --npts or lengthen --dt")
    check_memory(32.0 * traces * npts, f"{traces:,} traces of {npts:,} samples", "lower --npts")

    limit = min(max_frequency or math.inf, 0.5 / dt)
    needed = max(source.stf.max_frequency for source in outline)
    if 0 < pulse < 2 / limit:
        note(f"a time function of {pulse:g} s is not resolved below {limit:g} Hz, so the pulse widens")
    band = min(limit, needed)
    points = tuple(
        tuple(point for source in event for point in _points(source, model, band)) for event in events
    )
    _check_paths(sum(map(len, points)), len(receivers))
    depths = tuple(event[0].depth for event in events)
    return Plan(
        points, depths, _named(receivers), chosen, motion, dt, npts, starts, band, needed > limit, arrivals
    )


def _points(source: Source, model: Model, band: float) -> list[PointSource]:
    if isinstance(source, RectangularFault):
        return source.subdivide(model, band, slowest_velocity(model, band))
    return [source]


def _check_paths(sources: int, receivers: int) -> None:
    check_count(sources * receivers, MAX_PATHS, "pairs of a source and a receiver", "ask for fewer receivers")


def _check_settings(
    dt: float | None,
    npts: int | None,
    start: float | Floats,
    velocity: float | None,
    band: float | None,
    motion: str,
) -> None:
    for name, value in {"dt": dt, "the reduction velocity": velocity, "the highest frequency": band}.items():
        if value is not None and not 1e-9 <= value <= 1e9:
            raise InputError(f"{name} must be positive, from 1e-9 to 1e9, not {value:g}")
    if npts is not None and (npts < 2 or npts % 1):
        raise InputError(f"npts must be a whole number of 2 or more, not {npts}")
    if not np.all(np.abs(start) < 1e9):
        raise InputError("the start must be a finite time in s")
    if motion not in MOTIONS:
        raise InputError(f"the motion must be one of {', '.join(MOTIONS)}, not {motion!r}")


def _checked_components(
    model: Model, receivers: Sequence[Receiver], components: Sequence[str]
) -> tuple[str, ...]:
    if isinstance(components, str):
        components = components.upper().replace(",", "").replace(" ", "")
    if not components or not any(set(components) <= set(kind) for kind in (COMPONENTS, ALL_NAMES)):
        raise InputError(f"components are letters from {COMPONENTS}, such as ZRT or ZNE, not {components!r}")
    layers = {depth: model.layer_at(depth) for depth in {receiver.depth for receiver in receivers}}
    dry = [depth for depth, layer in layers.items() if layer >= model.water_layers]
    sea_floor = model.tops[model.water_layers]
    if any(name[0] == "P" for name in components) and not (
        model.water_layers and all(math.isclose(depth, sea_floor) for depth in dry)
    ):
        raise InputError(
            f"component P is the pressure in water, but the receiver at {max(dry):g} km depth is in rock"
        )
    return tuple(dict.fromkeys(components))


def _named(receivers: Sequence[Receiver]) -> tuple[Receiver, ...]:
    digits = max(3, len(str(len(receivers))))
    prefix = "R" * (digits < 5)  # miniSEED has room for five characters
    named = tuple(
        receiver if receiver.name else dataclasses.replace(receiver, name=f"{prefix}{number:0{digits}}")
        for number, receiver in enumerate(receivers, 1)
    )
    (_, name), count = Counter((receiver.network, receiver.name) for receiver in named).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} receivers are named {name}; give each a name of its own")
    return named
