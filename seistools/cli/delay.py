"""`seistools delay`: delays of body waves, refractor velocity and the mixed-path ratio."""

from typing import Any

import click

from seistools.arrays import Floats
from seistools.cli import options
from seistools.cli.ranges import NOT_NEGATIVE, POSITIVE, Number
from seistools.curves import Curves
from seistools.io.table_writer import write_table
from seistools.io.text import excerpt, to_float
from seistools.measure.delays import TRAVEL_TIME_TABLES, common_depth, model_delay, relative_delays
from seistools.measure.statistics import table_of

_INPUT = click.Path(readable=False, allow_dash=True)
_picks = click.argument("path", metavar="PICKS", type=_INPUT)
_averaging = options.combine(
    click.option(
        "--confidence",
        type=Number(0, 1, min_open=True, max_open=True),
        default=0.95,
        show_default=True,
        help="Level of the confidence limits.",
    ),
    click.option("--per-event", is_flag=True, help="List each event's value instead of the mean."),
)
_writing = options.combine(options.table_format, options.output, options.quiet)


def _velocities(ctx: click.Context, _: click.Parameter, text: str | None) -> tuple[float | None, ...] | None:
    numbers = None if text is None else tuple(to_float(word) for word in text.split("/"))
    if numbers is not None and (len(numbers) != 2 or None in numbers):
        raise click.BadParameter(f"{excerpt(text)} is not VP/VS in km/s, such as 6.0/3.5")
    return numbers


@click.group()
def command() -> None:
    """Delays of P and S between stations or models, refractor velocity, and the mixed-path ratio.

    \b
    Examples:
      seistools delay stations picks.csv --reference-station BUL
      seistools delay models prem --reference ak135 --depth 400
      seistools delay refractor pn.csv
      seistools delay mixed observed.csv rift.yaml afric
    """


@command.command(short_help="Relative P and S delays from a table of picks.")
@_picks
@click.option(
    "--reference-station", metavar="NAME", help="Delays are relative to it.  [default: that with most picks]"
)
@click.option(
    "--tables",
    type=click.Choice(TRAVEL_TIME_TABLES),
    default="iasp91",
    show_default=True,
    help="Travel-time tables.",
)
@click.option(
    "--min-distance", type=Number(0, 180), default=28.0, show_default=True, help="Nearest event, in degrees."
)
@click.option(
    "--max-distance", type=Number(0, 180), default=90.0, show_default=True, help="Farthest event, in degrees."
)
@click.option(
    "--crust",
    metavar="VP/VS",
    default="6.0/3.5",
    show_default=True,
    callback=_velocities,
    help="In km/s, for the elevation correction.",
)
@click.option(
    "--anomaly",
    metavar="VP/VS",
    callback=_velocities,
    help="In km/s where the delay arises, for the emergence correction.  [default: --crust]",
)
@click.option(
    "--max-delay",
    type=POSITIVE,
    default=30.0,
    show_default=True,
    help="Leave out larger differences (s) as misreadings.",
)
@_averaging
@options.plot
@options.jobs
@_writing
def stations(
    path: str,
    min_distance: float,
    max_distance: float,
    plot: str | None,
    format: str | None,
    output: str | None,
    **settings: Any,
) -> None:
    """How much later (s) each phase reaches each station than a reference station, for a vertical ray.

    PICKS has one row a pick, with the columns event, station, phase, depth_km and elevation_m; travel_time_s,
    or arrival_time and origin_time; and distance_deg, or event_latitude, event_longitude, station_latitude
    and station_longitude.

    \b
    Example:
      seistools delay stations picks.csv --reference-station BUL --tables herrin
    """
    from seistools.io.picks import read_picks

    table = relative_delays(read_picks(path), distances=(min_distance, max_distance), **settings)
    if plot:
        from seistools.plot.delays import plot_delays

        plot_delays(table, plot)
    write_table(table, output, format)


@command.command(short_help="The delay of one model against another.")
@click.argument("names", metavar="MODEL...", nargs=-1, required=True, type=_INPUT)
@click.option(
    "--reference", metavar="MODEL", required=True, help="The model that the others are compared with."
)
@click.option(
    "--depth", type=POSITIVE, help="Where the rays start, in km.  [default: top of the shallower half-space]"
)
@click.option(
    "--slowness", type=NOT_NEGATIVE, default=0.0, help="Horizontal slowness in s/km.  [default: 0, vertical]"
)
@_writing
def models(
    names: tuple[str, ...],
    reference: str,
    depth: float | None,
    slowness: float,
    format: str | None,
    output: str | None,
) -> None:
    """How much later (s) plane P and S waves reach the solid top of each MODEL than of the reference.

    \b
    Example:
      seistools delay models prem --reference ak135 --depth 400
    """
    base, rows = options.chosen_model(reference), []
    for name in names:
        model = options.chosen_model(name)
        start = common_depth(model, base) if depth is None else depth
        delays = {
            f"{phase.lower()}_delay_s": model_delay(model, base, phase, depth=start, slowness=slowness)
            for phase in "PS"
        }
        rows.append({"model": name, "reference": reference, "depth_km": start} | delays)
    write_table(table_of(rows), output, format)


@command.command(short_help="Refractor velocity from pairs of stations.")
@_picks
@click.option(
    "--min-separation",
    type=NOT_NEGATIVE,
    default=0.0,
    help="Leave out events whose two distances differ by less, in km.",
)
@_averaging
@_writing
def refractor(path: str, format: str | None, output: str | None, **settings: Any) -> None:
    """The velocity (km/s) of each phase between each pair of stations, as a mean over events.

    PICKS has one row a pick, with the columns event, station, phase, travel_time_s, and distance_deg or
    distance_km. Times and coordinates may stand for the last two, as in `delay stations`.

    \b
    Example:
      seistools delay refractor pn.csv --per-event
    """
    from seistools.io.picks import read_picks
    from seistools.measure.refractor import refractor_velocity

    write_table(refractor_velocity(read_picks(path), **settings), output, format)


@command.command(short_help="The share of two structures in a mixed path.")
@click.argument("observed", type=_INPUT)
@click.argument("first", type=_INPUT)
@click.argument("second", type=_INPUT)
@options.periods
@options.waves()
@click.option("--per-period", is_flag=True, help="List each period's fraction instead of one for all.")
@_writing
def mixed(
    observed: str,
    first: str,
    second: str,
    periods: Floats | None,
    frequencies: Floats | None,
    waves: tuple[str, ...],
    per_period: bool,
    format: str | None,
    output: str | None,
) -> None:
    """The fraction f of a path that is like FIRST, from 1/OBSERVED = f/FIRST + (1 - f)/SECOND.

    Each is a table of dispersion curves or a model. If OBSERVED is a model, give --periods and --wave.

    \b
    Example:
      seistools delay mixed observed.csv rift.yaml afric --periods 20:60:2
    """
    from seistools.io.references import read_reference
    from seistools.measure.mixed_path import mixed_path_ratio

    curves = read_reference(observed)
    given = periods is not None or frequencies is not None or not isinstance(curves, Curves)
    wanted = options.chosen_periods(periods, frequencies) if given else None
    if not isinstance(curves, Curves):
        from seistools.modes.dispersion import dispersion

        curves = dispersion(
            curves, options.chosen_periods(periods, frequencies), "both" if len(waves) > 1 else waves[0]
        )
    ends = read_reference(first), read_reference(second)
    write_table(mixed_path_ratio(curves, *ends, wanted, per_period=per_period), output, format)
