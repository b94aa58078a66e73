"""Seismograms from any engine."""

import dataclasses
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from seistools.greens import Engine
from seistools.signal.response import UNITS
from seistools.sources.fault import Source
from seistools.synthesis.assembly import assemble
from seistools.synthesis.coverage import check_coverage
from seistools.synthesis.instrument import recorded
from seistools.synthesis.placement import check_placement
from seistools.synthesis.plan import Instrument, Plan, make_plan
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.seismogram import DEFAULT_ORIGIN, Seismogram, to_stream

if TYPE_CHECKING:
    from obspy import Stream


def synthesize(
    engine: Engine,
    source: Source | Sequence[Source],
    receivers: Receiver | Sequence[Receiver],
    *,
    dt: float | None = None,
    npts: int | None = None,
    start: float = 0.0,
    reduction_velocity: float | None = None,
    max_frequency: float | None = None,
    motion: str = "displacement",
    components: Sequence[str] = "ZRT",
    instrument: Instrument | None = None,
    origin_time: datetime = DEFAULT_ORIGIN,
) -> "Stream":
    """Ground motion in m, m/s or m/s2, receiver by receiver, for a source or a sum of sub-events.

    Each trace has `npts` samples `dt` s apart; by default they hold the slowest waves. It begins `start` s
    after the origin, plus distance over `reduction_velocity` (km/s). `max_frequency` (Hz) low-passes it,
    which saves time. `components` are letters from ZRTNE, P for the pressure in water (Pa), or a list of
    names of Green's functions, which take only the place and time function from the source.
    An `instrument` is a response to displacement, or a mapping to one from a receiver's name and component.
    """
    plan = make_plan(
        engine.model,
        [source if isinstance(source, Sequence) else [source]],
        [receivers] if isinstance(receivers, Receiver) else list(receivers),
        dt=dt,
        npts=npts,
        start=start,
        reduction_velocity=reduction_velocity,
        max_frequency=max_frequency,
        motion=motion,
        components=components,
    )
    return to_stream(
        seismograms(engine, dataclasses.replace(plan, instrument=instrument), origin_time=origin_time)
    )


def seismograms(engine: Engine, plan: Plan, *, origin_time: datetime = DEFAULT_ORIGIN) -> list[Seismogram]:
    """The traces of a plan, by event, then receiver, then component."""
    instrument = plan.instrument
    traces = assemble(engine, plan) if instrument is None else recorded(engine, plan, instrument)
    check_placement(engine.model, plan)
    check_coverage(plan, traces)
    origin = origin_time if origin_time.tzinfo else origin_time.replace(tzinfo=UTC)
    return [
        Seismogram(
            traces.samples[event, index, column],
            plan.dt,
            float(plan.starts[index]),
            component,
            _unit(component, plan.motion) if instrument is None else "counts",
            receiver,
            depth,
            f"{event + 1:02}" if len(plan.events) > 1 else "",
            origin,
            engine.model.earth,
        )
        for event, depth in enumerate(plan.depths)
        for index, receiver in enumerate(plan.receivers)
        for column, component in enumerate(plan.components)
    ]


def _unit(component: str, motion: str) -> str:
    unit = "Pa" if component[0] == "P" else UNITS[motion]
    return unit if len(component) == 1 else f"{unit}/N" if component.endswith("F") else f"{unit}/Nm"
