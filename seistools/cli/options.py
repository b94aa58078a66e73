"""Options that mean the same in every command."""

import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import click

from seistools.arrays import Floats
from seistools.cli.ranges import Modes, Range
from seistools.curves import WAVES
from seistools.earth.model import Model
from seistools.errors import SeistoolsNote
from seistools.io.table_writer import CURVE_FORMATS, TABLE_FORMATS
from seistools.parallel import show_progress

Decorator = Callable[[Any], Any]


def combine(*decorators: Decorator) -> Decorator:
    """One decorator that adds several options, in the order given."""

    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


class OutputFile(click.Path):
    """A file to write, checked before any work is done."""

    def __init__(self, *suffixes: str) -> None:
        super().__init__(dir_okay=False, writable=True, readable=False, allow_dash=not suffixes)
        self.suffixes = suffixes

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if self.suffixes and not str(value).lower().endswith(self.suffixes):
            self.fail(f"{value} must end in {', '.join(self.suffixes)}", param, ctx)
        folder = os.path.dirname(value) or "."
        if not os.path.isdir(folder):
            self.fail(f"the folder {folder} does not exist; make it first", param, ctx)
        return super().convert(value, param, ctx)


class Names(click.ParamType):
    """Some of a set of words, joined by commas. The value is a tuple without repeats."""

    name = "names"

    def __init__(self, choices: Iterable[str]) -> None:
        self.choices = tuple(choices)

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[str, ...]:
        names = value if isinstance(value, tuple) else [word.strip().lower() for word in value.split(",")]
        for word in names:
            if word not in self.choices:
                self.fail(f"{word!r} is not one of {', '.join(self.choices)}", param, ctx)
        return tuple(dict.fromkeys(names))


FIGURE_FILE = OutputFile(".png", ".pdf", ".svg")


def _set_quiet(ctx: click.Context, _: click.Parameter, quiet: bool) -> None:
    show_progress(not quiet)
    if quiet:
        warnings.simplefilter("ignore", SeistoolsNote)


quiet = click.option(
    "-q", "--quiet", is_flag=True, expose_value=False, callback=_set_quiet, help="No notes or progress bars."
)
jobs = click.option(
    "-j", "--jobs", type=click.IntRange(1, 4096), metavar="N", help="Cores to use.  [default: all available]"
)
seed = click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="Seed of the random numbers."
)
output = click.option("-o", "--output", type=OutputFile(), help="Write to this file instead of stdout.")
plot = click.option("--plot", type=FIGURE_FILE, help="Draw a figure in this PNG, PDF or SVG file.")
elastic = click.option("--elastic", is_flag=True, help="Ignore the model's Q.")
model = click.argument("model_name", metavar="MODEL", type=click.Path(readable=False, allow_dash=True))

_FORMAT_HELP = "Form of the table.  [default: csv, or table on a terminal]"
table_format = click.option("--format", type=click.Choice(TABLE_FORMATS), help=_FORMAT_HELP)
curve_format = click.option("--format", type=click.Choice(CURVE_FORMATS), help=_FORMAT_HELP)

periods = combine(
    click.option(
        "--periods", type=Range(positive=True), help="Periods in s: 10,20,40 or 5:100:5 or log:5:100:60."
    ),
    click.option("--frequencies", type=Range(positive=True), help="Frequencies in Hz, instead of --periods."),
)


def waves(default: str = "rayleigh") -> Decorator:
    """`--wave`, passed on as `waves`, a tuple of names."""
    return click.option(
        "--wave",
        "waves",
        type=click.Choice([*WAVES, "both"], case_sensitive=False),
        default=default,
        show_default=True,
        callback=lambda ctx, param, wave: WAVES if wave == "both" else (wave,),
        help="Kind of surface wave.",
    )


def modes(default: str = "0") -> Decorator:
    """`--modes`, passed on as a sorted list or the word `all`."""
    return click.option(
        "--modes",
        type=Modes(),
        default=default,
        show_default=True,
        help="Mode numbers such as 0:2, or all. Mode 0 is the fundamental.",
    )


def chosen_periods(periods: Floats | None, frequencies: Floats | None) -> Floats:
    """The periods in s from whichever of the two options was given."""
    if periods is not None and frequencies is None:
        return periods
    if frequencies is not None and periods is None:
        return 1 / frequencies
    raise click.UsageError("give either --periods (s) or --frequencies (Hz), such as --periods log:5:100:60")


def chosen_model(model_name: str, elastic: bool = False) -> Model:
    """The model that MODEL names, without its Q if `--elastic` was given."""
    from seistools.io.models import load_model

    loaded = load_model(model_name)
    return loaded.elastic() if elastic else loaded
