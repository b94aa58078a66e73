"""Options that the commands which read records share."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from seistools.cli import options
from seistools.cli.ranges import NOT_NEGATIVE, POSITIVE, Modes, Number
from seistools.curves import WAVES
from seistools.measure.pairs import MAX_DEVIATION
from seistools.measure.picking import FASTEST, LAGS, Picking

if TYPE_CHECKING:
    from seistools.io.metadata import Metadata

_DEFAULT = Picking()

records = click.argument(
    "paths", metavar="RECORD...", nargs=-1, required=True, type=click.Path(readable=False, allow_dash=True)
)
max_deviation = click.option(
    "--max-deviation",
    type=Number(0, 90),
    default=MAX_DEVIATION,
    show_default=True,
    help="Largest angle in degrees between the line through two stations and the great circle.",
)

_METADATA = options.combine(
    click.option(
        "--inventory",
        "--response",
        "inventories",
        multiple=True,
        metavar="SOURCE",
        help="StationXML, RESP or pole-zero file, a folder of them, or wwssn[:TS/TG[/HS/HG]]. "
        "STATION=SOURCE ties it to one station. May be repeated.",
    ),
    click.option("--no-response", is_flag=True, help="Remove no response, even if one is at hand."),
    click.option("--event", type=click.Path(readable=False), help="QuakeML file with the origin."),
    click.option("--origin", metavar="TIME", help="Origin time in UTC, as 2019-07-16T20:11:01.47."),
    click.option("--distance", type=POSITIVE, help="Epicentral distance in km, over the header's."),
    click.option("--azimuth", type=Number(), help="Azimuth of the station from the source, in degrees."),
    click.option("--back-azimuth", type=Number(), help="Azimuth of the source from the station, in degrees."),
)

_PICKING = options.combine(
    click.option(
        "--wave",
        type=click.Choice([*WAVES, "both"], case_sensitive=False),
        help="Kind of surface wave; horizontals are rotated for it.  [default: rayleigh on Z, love on T]",
    ),
    click.option(
        "--component",
        type=click.Choice(["Z", "R"], case_sensitive=False),
        help="Component for Rayleigh waves.  [default: Z, or R if there is none]",
    ),
    click.option(
        "--modes",
        "--mode",
        "modes",
        type=Modes(),
        default="0",
        show_default=True,
        help="Mode numbers such as 0:1. Those above 0 need --reference.",
    ),
    click.option(
        "--reference", metavar="MODEL|CURVES", help="A model or a table of curves that guides the picks."
    ),
    click.option(
        "--tolerance",
        type=Number(0, 1, min_open=True, max_open=True),
        default=_DEFAULT.tolerance,
        show_default=True,
        help="Largest relative departure from the reference's group velocity.",
    ),
    click.option(
        "--min-velocity",
        type=POSITIVE,
        help="Slowest group velocity in km/s.  [default: 1, less within 100 km]",
    ),
    click.option(
        "--max-velocity", type=POSITIVE, help=f"Fastest group velocity in km/s.  [default: {FASTEST}]"
    ),
    click.option(
        "--alpha",
        type=Number(3, 1000),
        help="Sharpness of the Gaussian filters.  [default: by distance and period]",
    ),
    click.option(
        "--min-snr",
        type=NOT_NEGATIVE,
        default=_DEFAULT.min_snr,
        show_default=True,
        help="Leave out picks whose envelope is less than this many times the RMS noise.",
    ),
    click.option(
        "--min-wavelengths",
        type=NOT_NEGATIVE,
        default=_DEFAULT.min_wavelengths,
        show_default=True,
        help="Leave out picks that arrive within this many periods of the origin.",
    ),
    click.option(
        "--lags",
        type=click.Choice(LAGS),
        help="Treat the records as noise correlations, and use this side.  [default: fold two-sided ones]",
    ),
    options.seed,
)
_PICKING_FIELDS = (
    "tolerance",
    "min_velocity",
    "max_velocity",
    "alpha",
    "min_snr",
    "min_wavelengths",
    "lags",
    "seed",
)


def record_metadata(function: Callable[..., Any]) -> Any:
    """Adds the options that override headers, and passes them on as one `metadata`."""

    @functools.wraps(function)
    def gathered(**arguments: Any) -> Any:
        return function(metadata=_metadata(arguments), **arguments)

    return _METADATA(gathered)


def _metadata(arguments: dict[str, Any]) -> "Metadata":
    from seistools.io.metadata import Metadata, parse_time

    origin = arguments.pop("origin")
    return Metadata.read(
        arguments.pop("inventories"),
        arguments.pop("event"),
        origin_time=None if origin is None else parse_time(origin),
        correct=not arguments.pop("no_response"),
        **{name: arguments.pop(name) for name in ("distance", "azimuth", "back_azimuth")},
    )


def picking(function: Callable[..., Any]) -> Any:
    """Adds the options of a surface-wave measurement, and passes them on as one `choice`."""

    @functools.wraps(function)
    def gathered(
        wave: str | None, component: str | None, modes: Any, reference: str | None, **arguments: Any
    ) -> Any:
        from seistools.cli.record_batch import Choice

        if modes == "all" or len(modes) > 100:
            raise click.UsageError("name the few modes to measure, as in --modes 0:1")
        shared = {name: arguments.pop(name) for name in _PICKING_FIELDS}
        guide = None
        if reference is not None:
            from seistools.io.references import read_reference

            guide = read_reference(reference)
        pickings = tuple(Picking(mode=mode, reference=guide, **shared) for mode in modes)
        waves = WAVES if wave == "both" else (wave,) if wave else ()
        return function(choice=Choice(waves, component, pickings), **arguments)

    return _PICKING(gathered)
