"""The options that describe a source."""

import math
import re
from collections.abc import Mapping
from typing import Any

import click

from seistools.cli.options import combine
from seistools.cli.ranges import POSITIVE, Number, Range
from seistools.errors import InputError
from seistools.sources.description import chosen_moment, describe_source
from seistools.sources.fault import Source, moved_to
from seistools.sources.time_functions import FORMS, TimeFunction, time_function


class Numbers(click.ParamType):
    """A fixed count of numbers, parted by commas or slashes as in `form`, which names them."""

    def __init__(self, form: str) -> None:
        self.name = form

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, tuple):
            return value
        count = len(re.split("[,/:]", self.name))
        try:
            numbers = tuple(float(field) for field in re.split("[,/:]", value))
        except ValueError:
            numbers = ()
        if len(numbers) != count or not all(map(math.isfinite, numbers)):
            self.fail(f"{value!r} is not {count} numbers in the form {self.name}", param, ctx)
        return numbers


mechanism_options = combine(
    click.option("--double-couple", type=Numbers("S/D/R"), help="Strike, dip and rake in degrees."),
    click.option("--moment-tensor", type=Numbers("NN,EE,DD,NE,ND,ED"), help="In N m; north, east, down."),
    click.option("--explosion", is_flag=True, help="The moment on each diagonal element."),
)
source_file = click.option(
    "--source", "source_file", metavar="FILE", help="YAML file of sub-events, or - for stdin."
)
stf = click.option(
    "--stf", metavar="SHAPE:D", help=f"Moment rate lasting D s: {FORMS} or file:PATH.  [default: step]"
)
source_options = combine(
    click.option(
        "--depth", "depths", type=Range(), help="Source depth in km. Each of several is a run of its own."
    ),
    mechanism_options,
    click.option("--force", type=Numbers("N,E,D"), help="A point force in N; north, east, down."),
    source_file,
    click.option(
        "--moment", type=POSITIVE, help="Scalar moment in N m.  [default: 1e15, or the tensor's own]"
    ),
    click.option("--mw", type=Number(), help="Moment magnitude, instead of --moment."),
    stf,
    click.option(
        "--fault", type=Numbers("LENGTH/WIDTH"), help="Spread the double couple over a rectangle, in km."
    ),
    click.option("--rupture-velocity", type=POSITIVE, help="Of --fault, in km/s.  [default: 0.8 vs]"),
    click.option(
        "--hypocentre",
        type=Numbers("ALONG/DOWN"),
        help="Where --fault starts, as fractions of its length and width.  [default: 0.5/0.5]",
    ),
    click.option(
        "--fault-spacing", type=POSITIVE, help="Between sub-sources, in km.  [default: as the band needs]"
    ),
)
sv_source = click.option(
    "--sv-source",
    type=Number(),
    metavar="WEIGHT",
    help="Barker's axisymmetric SV source, with WEIGHT times the moment; alone, or added to another source.",
)

_KINDS = ("double_couple", "moment_tensor", "explosion", "force", "source_file", "sv_source")
_FAULT = ("fault", "rupture_velocity", "hypocentre", "fault_spacing")


def has_source(values: Mapping[str, Any]) -> bool:
    return any(values.get(kind) not in (None, False) for kind in _KINDS)


def chosen_time_function(description: str | None) -> TimeFunction:
    if description and description.lower().startswith("file:"):
        from seistools.io.sources import load_time_function

        return load_time_function(description)
    return time_function("step" if description is None else description)


def chosen_events(values: Mapping[str, Any]) -> list[list[Source]]:
    """The sub-events of each run that the options ask for: one run for each depth."""
    if not has_source(values):
        raise InputError(
            "give a source: --double-couple S/D/R, --moment-tensor, --explosion, --force or --source FILE"
        )
    depths = [] if values.get("depths") is None else list(dict.fromkeys(values["depths"].tolist()))
    if values.get("source_file") is not None:
        sources = _from_file(values)
        return [moved_to(sources, depth) for depth in depths] or [sources]
    if not depths:
        raise InputError("give the source's --depth in km")
    length, width = values.get("fault") or (None, None)
    keys = ("moment_tensor", "force", "sv_source", "moment", "mw", "rupture_velocity", "hypocentre")
    shared: dict[str, Any] = {key: values.get(key) for key in keys}
    source = describe_source(
        depth=depths[0],
        plane=values["double_couple"],
        stf=chosen_time_function(values["stf"]),
        length=length,
        width=width,
        spacing=values.get("fault_spacing"),
        explosion=values["explosion"],
        **shared,
    )
    return [[source.replace(depth=depth)] for depth in depths]


def _from_file(values: Mapping[str, Any]) -> list[Source]:
    from seistools.io.sources import load_sources

    for key in (*_KINDS, *_FAULT):
        if key != "source_file" and values.get(key) not in (None, False):
            raise InputError(f"--source describes the whole source; drop --{key.replace('_', '-')}")
    sources = load_sources(values["source_file"])
    if values["stf"] is not None:
        pulse = chosen_time_function(values["stf"])
        sources = [source.replace(stf=pulse) for source in sources]
    if moment := chosen_moment(values.get("moment"), values.get("mw")):
        total = sum(source.moment for source in sources)
        if not total:
            raise InputError(f"{values['source_file']} has no moment to scale; drop --moment and --mw")
        sources = [source.scaled(moment / total) for source in sources]
    return sources
