"""`seistools plot`: draw what the other commands write."""

import os
from typing import TYPE_CHECKING, Any

import click

from seistools.cli import options
from seistools.cli.ranges import POSITIVE
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.io.text import label_of
from seistools.io.text_table import column_name

if TYPE_CHECKING:
    from seistools.signal.record import Record

_KIND_OF_OPTION = {
    **dict.fromkeys(("x", "y", "by", "log_x", "log_y"), "tables"),
    "max_depth": "models",
    "reduce": "records",
    "components": "records",
}


def _column_names(ctx: click.Context, _: click.Parameter, names: str | None) -> tuple[str, ...]:
    return tuple(map(column_name, names.split(","))) if names else ()


@click.command()
@click.argument(
    "inputs", metavar="FILE...", nargs=-1, required=True, type=click.Path(readable=False, allow_dash=True)
)
@click.option(
    "-o", "--output", "--plot", type=options.FIGURE_FILE, required=True, help="A PNG, PDF or SVG file."
)
@click.option(
    "--labels", metavar="NAMES", help="Legend for each FILE, joined by commas.  [default: its name]"
)
@click.option("--title", default="", help="Title of the figure.")
@click.option("--x", metavar="COLUMN", help="Tables: the column along the axis.  [default: by the names]")
@click.option("--y", metavar="COLUMNS", callback=_column_names, help="Tables: the columns to draw.")
@click.option("--by", metavar="COLUMNS", callback=_column_names, help="Tables: the columns that part lines.")
@click.option("--log-x", is_flag=True, help="Tables: a logarithmic scale for --x.")
@click.option("--log-y", is_flag=True, help="Tables: a logarithmic scale for --y.")
@click.option("--max-depth", type=POSITIVE, help="Models: depth in km at the foot of the figure.")
@click.option(
    "--reduce", type=POSITIVE, metavar="KM/S", help="Records: time less distance over this velocity."
)
@click.option("--components", help="Records: rotate to these, from ZRTNE.  [default: as recorded]")
@options.quiet
def command(inputs: tuple[str, ...], output: str, labels: str | None, title: str, **choices: Any) -> None:
    """Draw tables, models or records. Several of one kind are overlaid.

    FILE is anything that a command writes, a folder of records, a model's name, or - for stdin.

    \b
    Examples:
      seistools disper afric --periods log:5:100:60 | seistools plot - -o afric.png
      seistools plot picks.csv predicted.csv --y group_km_s -o fit.png
      seistools plot observed/ synthetic/ --components Z --reduce 8 -o section.png
    """
    from seistools.io.contents import read_contents

    names = labels.split(",") if labels else [label_of(name) for name in inputs]
    if len(names) != len(inputs):
        raise click.UsageError(f"--labels has {len(names)} names for {len(inputs)} inputs")
    contents: list[Any] = [read_contents(name) for name in inputs]
    kinds = [_kind(each) for each in contents]
    for name, kind in zip(inputs, kinds, strict=True):
        if kind != kinds[0]:
            raise InputError(
                f"{label_of(inputs[0])} and {label_of(name)} are {kinds[0]} and {kind}; draw one kind"
            )
    for option, kind in _KIND_OF_OPTION.items():
        if choices[option] and kind != kinds[0]:
            raise click.UsageError(f"--{option.replace('_', '-')} is for {kind}, not {kinds[0]}")
    if kinds[0] == "models":
        from seistools.plot.models import plot_models

        plot_models(contents, output, names, max_depth=choices["max_depth"], title=title)
    elif kinds[0] == "records":
        sets = list(zip(names, contents, strict=True)) if labels else _record_sets(inputs, contents)
        _plot_records(sets, output, title, choices)
    else:
        from seistools.plot.any_table import plot_any_tables
        from seistools.plot.tables import Layout

        x = column_name(choices["x"]) if choices["x"] else None
        layout = Layout(x, choices["y"], choices["by"], choices["log_x"], choices["log_y"])
        plot_any_tables(contents, output, names, layout, title)


def _kind(contents: object) -> str:
    return "models" if isinstance(contents, Model) else "records" if isinstance(contents, list) else "tables"


def _record_sets(inputs: tuple[str, ...], contents: list[list["Record"]]) -> list[tuple[str, list["Record"]]]:
    """Files of one folder are one set, unless they would be drawn over each other."""
    sets: list[tuple[list[str], list[Record], set[tuple[str, ...]]]] = []
    for name, records in zip(inputs, contents, strict=True):
        places = {(record.component, *_place(record)) for record in records}
        for members, held, taken in sets:
            beside = os.path.dirname(members[0]) == os.path.dirname(name)
            if beside and os.path.isfile(name) and os.path.isfile(members[0]) and not places & taken:
                members.append(name)
                held += records
                taken |= places
                break
        else:
            sets.append(([name], records, places))
    return [(label_of(members[0]) + " ..." * (len(members) > 1), records) for members, records, _ in sets]


def _plot_records(
    sets: list[tuple[str, list["Record"]]], output: str, title: str, choices: dict[str, Any]
) -> None:
    from seistools.plot.records import compare_records

    groups = [_rotated(records, (choices["components"] or "").upper()) for _, records in sets]
    compare_records(
        groups, output, [name for name, _ in sets], reduction_velocity=choices["reduce"], title=title
    )


def _rotated(records: list["Record"], components: str) -> list["Record"]:
    from seistools.signal.rotation import rotate

    stations: dict[tuple[str, ...], list[Record]] = {}
    for record in records:
        stations.setdefault(_place(record), []).append(record)
    return [rotate(station, letter) for station in stations.values() for letter in components] or records


def _place(record: "Record") -> tuple[str, ...]:
    geometry = (record.distance, record.depth, record.receiver_depth)
    return (record.code.rpartition(".")[0], *(f"{value:g}" for value in geometry))
