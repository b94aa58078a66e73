"""What modesum, propmat and raysynth share: their options, and the run from an engine to the output."""

import dataclasses
import sys
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import click

from seistools.cli import options
from seistools.cli.ranges import POSITIVE, Number, Range
from seistools.cli.source_options import Numbers, chosen_events, has_source, source_options, sv_source
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.greens import FORCE_NAMES, MOMENT_NAMES, PRESSURE_NAMES, Engine, provided_names
from seistools.io.output import is_stdout
from seistools.io.seismograms import check_target, write_seismograms
from seistools.limits import check_count
from seistools.signal.response import MOTIONS
from seistools.synthesis.plan import MAX_TRACES, Instrument, Plan, make_plan
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.seismogram import DEFAULT_ORIGIN, Seismogram
from seistools.synthesis.stage import seismograms

__all__ = ["chosen_plan", "chosen_receivers", "run", "shared_options", "sv_source"]


class Time(click.ParamType):
    name = "time"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> datetime:
        try:
            time = value if isinstance(value, datetime) else datetime.fromisoformat(value)
            return time if time.tzinfo else time.replace(tzinfo=UTC)
        except ValueError:
            self.fail(f"{value!r} is not a time such as 2008-04-18T09:36:59.1", param, ctx)


epicentre = click.option(
    "--epicentre", type=Numbers("LAT,LON"), help="In degrees, for stations given by coordinates."
)

shared_options = options.combine(
    source_options,
    click.option("--distances", type=Range(), help="From the epicentre, in km: 30 or 10:100:10."),
    click.option(
        "--azimuth", "azimuths", type=Range(), help="Degrees from north; one or several.  [default: 0]"
    ),
    click.option(
        "--receiver-depth", "receiver_depths", type=Range(), help="In km; one or several.  [default: 0]"
    ),
    click.option(
        "--stations", metavar="FILE", help="A table of stations, or StationXML, instead of --distances."
    ),
    epicentre,
    click.option("--dt", type=POSITIVE, help="Sample interval in s.  [default: from the model and geometry]"),
    click.option(
        "--npts", type=click.IntRange(min=2), metavar="N", help="Samples.  [default: until the waves pass]"
    ),
    click.option(
        "--start", type=Number(), default=0.0, help="First sample, in s after the origin.  [default: 0]"
    ),
    click.option(
        "--reduce", type=POSITIVE, metavar="KM/S", help="Start later by distance over this velocity."
    ),
    click.option("--max-frequency", type=POSITIVE, help="Low-pass below this many Hz, which saves time."),
    click.option("--motion", type=click.Choice(MOTIONS), help="In m, m/s or m/s2.  [default: displacement]"),
    click.option(
        "--components", default="ZRT", show_default=True, help="From ZRTNE, and P for pressure in water."
    ),
    click.option(
        "--greens", is_flag=True, help="Write the fundamental Green's functions (ZSS, ...); needs no source."
    ),
    click.option(
        "--instrument",
        metavar="SOURCE",
        help="Record with this response: wwssn[:TS/TG], StationXML, RESP or poles and zeros.",
    ),
    click.option(
        "--instrument-channel", metavar="PATTERN", help="Which channels of --instrument, such as 00.BH?."
    ),
    click.option(
        "--origin",
        "origin_time",
        type=Time(),
        help="Origin time in UTC, for the headers.  [default: 1970-01-01]",
    ),
    click.option(
        "-o",
        "--output",
        type=click.Path(readable=False, allow_dash=True),
        help="DIR/ for SAC files, or FILE.mseed, .tar or .sac.  [default: a tar of SAC files to a pipe]",
    ),
    options.plot,
)


def chosen_receivers(values: Mapping[str, Any]) -> list[Receiver]:
    """From --stations, or every combination of receiver depth, azimuth and distance."""
    depths = [0.0] if values["receiver_depths"] is None else values["receiver_depths"].tolist()
    if (values["stations"] is None) == (values["distances"] is None):
        raise InputError("give the receivers by either --distances (km) or --stations FILE")
    if values["stations"] is None:
        azimuths = [0.0] if values["azimuths"] is None else values["azimuths"].tolist()
        count = len(depths) * len(azimuths) * len(values["distances"])
        check_count(count, MAX_TRACES, "receivers", "ask for fewer distances, azimuths or depths")
        return [
            Receiver(distance, azimuth, depth, epicentre=values["epicentre"])
            for depth in depths
            for azimuth in azimuths
            for distance in values["distances"].tolist()
        ]
    from seistools.io.stations import load_stations

    if values["azimuths"] is not None or len(depths) > 1:
        raise InputError(
            "--stations places each station: drop --azimuth, and give at most one --receiver-depth"
        )
    stations = load_stations(values["stations"], values["epicentre"])
    if values["receiver_depths"] is None:
        return stations
    return [dataclasses.replace(station, depth=depths[0]) for station in stations]


def chosen_plan(
    model: Model,
    values: Mapping[str, Any],
    *,
    names: Sequence[str] = MOMENT_NAMES + FORCE_NAMES + PRESSURE_NAMES,
) -> Plan:
    """The sources, receivers and sampling that the options ask for. `names` are what --greens may write."""
    components = values["components"]
    if values["greens"]:
        if has_source(values) or any(values[key] is not None for key in ("moment", "mw", "fault")):
            raise InputError("--greens writes the responses to unit sources; drop the source and its size")
        if not set(components.upper()) <= set("ZRTP,"):
            raise InputError(f"Green's functions have the components Z, R, T and P, not {components}")
        components = [name for name in names if name[0] in components.upper()]
        values = {**values, "explosion": True, "moment": 1.0}
    plan = make_plan(
        model,
        chosen_events(values),
        chosen_receivers(values),
        dt=values["dt"],
        npts=values["npts"],
        start=values["start"],
        reduction_velocity=values["reduce"],
        max_frequency=values["max_frequency"],
        motion=values["motion"] or "displacement",
        components=components,
    )
    return dataclasses.replace(plan, instrument=_chosen_instrument(plan, values))


def _chosen_instrument(plan: Plan, values: Mapping[str, Any]) -> Instrument | None:
    pattern, origin = values["instrument_channel"], values["origin_time"]
    if values["instrument"] is None:
        if pattern:
            raise InputError("--instrument-channel chooses among the channels of --instrument; give both")
        return None
    from seistools.io.instruments import load_instruments

    time = origin.timestamp() if origin else None
    return load_instruments(values["instrument"], plan.receivers, plan.components, pattern=pattern, time=time)


def run(
    engine: Engine,
    values: Mapping[str, Any],
    *,
    plan: Plan | None = None,
    draw: Callable[[list[Seismogram], str], None] | None = None,
) -> list[Seismogram]:
    """Compute, draw and write what the shared options ask for. `draw` replaces the usual figure."""
    plan = plan or chosen_plan(engine.model, values, names=provided_names(engine))
    output, figure = values["output"], values["plot"]
    check_target(output, len(plan.events) * len(plan.receivers) * len(plan.components))
    on_terminal = is_stdout(output) and sys.stdout.isatty()
    if on_terminal and not figure:
        raise InputError(
            "seismograms are binary: give -o DIR/, -o FILE.mseed or --plot FILE, or pipe them on"
        )
    traces = seismograms(engine, plan, origin_time=values["origin_time"] or DEFAULT_ORIGIN)
    if figure and draw:
        draw(traces, figure)
    elif figure:
        from seistools.plot.records import plot_records

        plot_records(traces, figure, reduction_velocity=values["reduce"], title=engine.model.name)
    if not on_terminal:
        write_seismograms(traces, output)
    return traces
