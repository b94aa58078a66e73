"""`seistools model`: show, check, plot and convert earth models."""

import os
import sys
from typing import Any

import click

from seistools.cli import options
from seistools.cli.ranges import POSITIVE, Number
from seistools.earth.layering import DEFAULT_TOLERANCE, truncate
from seistools.earth.model import Model
from seistools.earth.rules import DENSITY_RULES
from seistools.errors import InputError
from seistools.io.models import READ_FORMATS, WRITE_FORMATS, format_model, load_model
from seistools.io.named_models import model_names, model_source
from seistools.io.output import is_stdout, write_text
from seistools.io.text import excerpt, label_of, to_float

_FORMAT_OF_SUFFIX = {".mod": "model96", ".fk": "fk", ".model": "geopsy", ".csv": "csv", ".json": "json"}


def _velocity_rule(ctx: click.Context, _: click.Parameter, word: str | None) -> float | str | None:
    ratio = None if word is None else to_float(word)
    if word is not None and ratio is None and word.lower() != "brocher":
        raise click.BadParameter(f"{excerpt(word)} is neither a ratio nor brocher")
    return ratio if word is None or ratio is not None else "brocher"


@click.command()
@click.argument("names", metavar="MODEL...", nargs=-1, type=click.Path(readable=False, allow_dash=True))
@click.option("--list", "listing", is_flag=True, help="List the models that can be given by name.")
@click.option("--check", is_flag=True, help="Write a one-line summary of each sound model, not its layers.")
@click.option(
    "--format",
    type=click.Choice(WRITE_FORMATS),
    help="Format to write.  [default: by the suffix of -o, table on a terminal, else yaml]",
)
@click.option(
    "--input-format",
    "read_as",
    type=click.Choice(READ_FORMATS),
    help="Format to read.  [default: told by content]",
)
@click.option(
    "--input-columns",
    "columns",
    metavar="NAMES",
    help="Columns of a bare table, as in thickness_m,vp_m_s,vs_m_s.",
)
@click.option(
    "--vp-vs", metavar="RATIO|brocher", callback=_velocity_rule, help="Rule for a missing vp or vs."
)
@click.option("--density", type=click.Choice(DENSITY_RULES), help="Rule for a missing density.")
@click.option(
    "--gradient-tolerance",
    "tolerance",
    type=Number(0, 1, min_open=True, max_open=True),
    default=DEFAULT_TOLERANCE,
    show_default=True,
    help="Largest relative departure of a layer from the gradient that it stands for.",
)
@click.option("--max-depth", type=POSITIVE, help="Make the layer at this depth in km the half-space.")
@click.option(
    "--earth", type=click.Choice(["flat", "spherical"]), help="Declare the earth flat or spherical."
)
@options.elastic
@options.plot
@options.output
@options.quiet
def command(
    names: tuple[str, ...],
    listing: bool,
    check: bool,
    format: str | None,
    plot: str | None,
    output: str | None,
    **reading: Any,
) -> int:
    """Show, check, plot and convert earth models.

    MODEL is a file, - for stdin, or a name from --list. YAML, model96, Geopsy, .nd, .tvel and tables with a
    header are told by content. For fk files, every command takes fk:FILE, or fk-vpvs:FILE if the third column
    is vp/vs. Several models can be checked, or overlaid in one figure.

    \b
    Examples:
      seistools model afric
      seistools model prem --max-depth 800 --format model96 -o prem.mod
      seistools model afric aae-nai --plot models.png
    """
    if listing:
        if names or check or plot or format:
            raise click.UsageError("--list takes no MODEL, --check, --plot or --format")
        write_text(_catalogue(), output)
        return 0
    if not names:
        raise click.UsageError("give a MODEL, such as afric; --list shows the names")
    if format and (check or len(names) > 1):
        raise click.UsageError("--format converts one MODEL, and does not go with --check")
    if len(names) > 1 and not (check or plot):
        raise click.UsageError("several models need --check or --plot; convert them one at a time")
    models = _load_all(names, reading, forgiving=check)
    if check or len(names) > 1:
        text = "".join(f"{label}: {_summary(model)}\n" for label, model in models.items())
    else:
        text = format_model(next(iter(models.values())), format or _default_format(output))
    if plot:
        from seistools.plot.models import plot_models

        plot_models(list(models.values()), plot, list(models), max_depth=reading["max_depth"])
    write_text(text, output)
    return int(len(models) < len(set(names)))


def _load_all(names: tuple[str, ...], reading: dict[str, Any], forgiving: bool) -> dict[str, Model]:
    """With `forgiving`, bad models are reported and skipped, so long as one is sound."""
    models, failures = {}, []
    for name in dict.fromkeys(names):
        try:
            models[label_of(name)] = _load(name, **reading)
        except InputError as error:
            if not forgiving:
                raise
            failures.append(error)
    for failure in failures if models else failures[:-1]:
        click.echo(f"error: {' '.join(str(failure).split())}", err=True)
    if not models:
        raise failures[-1]
    return models


def _load(
    name: str,
    read_as: str | None,
    columns: str | None,
    max_depth: float | None,
    earth: str | None,
    elastic: bool,
    **completion: Any,
) -> Model:
    model = load_model(name, read_as, columns=columns.split(",") if columns else None, **completion)
    model = truncate(model, max_depth) if max_depth else model
    model = model.replace(earth=earth) if earth else model
    return model.elastic() if elastic else model


def _default_format(output: str | None) -> str:
    if output is None or is_stdout(output):
        return "table" if sys.stdout.isatty() else "yaml"
    return _FORMAT_OF_SUFFIX.get(os.path.splitext(output)[1].lower(), "yaml")


def _summary(model: Model) -> str:
    solid = model.vs[model.water_layers :]
    facts = [
        f"{len(model) - 1} layer{'s' * (len(model) != 2)} over a half-space at {model.tops[-1]:.6g} km",
        f"vs {solid.min():.4g} to {solid.max():.4g} km/s",
        model.earth,
        "with Q" if model.has_q else "elastic",
    ]
    if model.water_layers:
        facts.append(f"under {model.tops[model.water_layers]:g} km of water")
    if solid[-1] < solid.max():
        facts.append("half-space not the fastest layer")
    if model.free:
        facts.append(f"{len(model.free)} free")
    return ", ".join(facts)


def _catalogue() -> str:
    names = model_names()
    return "".join(f"{name:{max(map(len, names))}}  {model_source(name)}\n" for name in names)
