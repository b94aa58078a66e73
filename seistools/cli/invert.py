"""`seistools invert`."""

import os
from typing import TYPE_CHECKING, Any

import click

from seistools.arrays import Floats
from seistools.cli import invert_options, options
from seistools.cli.cluster_options import scheduler
from seistools.cli.ranges import POSITIVE
from seistools.curves import WAVES, Curves
from seistools.errors import note, warn
from seistools.inversion.settings import InversionSettings

if TYPE_CHECKING:
    from seistools.cli.invert_batch import Task


@click.command()
@click.argument("inputs", metavar="CURVES...", nargs=-1, required=True)
@click.option("--start", metavar="MODEL", help="The starting model.  [default: built from the data]")
@invert_options.search
@invert_options.parameters
@click.option("--wave", type=click.Choice(WAVES), help="The wave of a table that has no such column.")
@invert_options.data
@click.option(
    "-o", "--output", metavar="PATH", help="Write to this file instead of stdout; a folder for many nodes."
)
@invert_options.tables
@invert_options.misfit_map
@options.table_format
@click.option(
    "--plot", metavar="FILE", help="Draw data, fit, profile and band, or the map, as PNG, PDF or SVG."
)
@click.option("--compare", metavar="MODEL", help="Also draw this model.")
@click.option("--max-depth", type=POSITIVE, help="Depth in km at the foot of the drawn profile.")
@click.option("--node-column", metavar="NAME", help="The column that names each node.  [default: node]")
@options.elastic
@scheduler
@options.jobs
@options.quiet
def command(
    inputs: tuple[str, ...],
    start: str | None,
    wave: str | None,
    output: str | None,
    map_axes: list[tuple[str, Floats | None]] | None,
    format: str | None,
    plot: str | None,
    compare: str | None,
    max_depth: float | None,
    node_column: str | None,
    elastic: bool,
    scheduler: str | None,
    jobs: int | None,
    **chosen: Any,
) -> int:
    """Find an earth model from dispersion curves, and write it as YAML with its fit and uncertainty.

    CURVES are CSV, JSON or SURF96 files, or - for stdin; all their waves, modes and types of data are fitted
    together. The values marked {start, min, max} in the start are free, or else every vs.

    A folder, or a table with a node column, is a batch: each node is saved in the folder -o as it finishes,
    a rerun resumes, and a summary goes to stdout. Each FILE is then an ending, as in NODE.fit.png.

    \b
    Examples:
      seistools disper afric --periods 8:60:2 --wave both > curves.csv
      seistools invert curves.csv --plot fit.png --compare afric > best.yaml
      seistools invert curves.csv --start afric --free vs2-4 --error 0.02 --method mcmc --profile band.csv
      seistools invert curves.csv --start afric --free vs2-4 --map vs3 vs4 --plot map.png
      seistools invert nodes/ -o models/ --scheduler tcp://127.0.0.1:8786
    """
    from seistools.cli.invert_batch import Task, run_batch
    from seistools.inversion.driver import check_start
    from seistools.io.inversion import TABLES
    from seistools.io.nodes import read_input

    tables = {name: path for name in TABLES if (path := chosen.pop(name)) is not None}
    if [*inputs, start, compare, chosen["delay_reference"]].count("-") > 1:
        raise click.UsageError("only one input can come from stdin (-)")
    if (compare or max_depth) and not plot:
        raise click.UsageError("--compare and --max-depth belong to a figure; add --plot FILE")
    if chosen["delay_reference"]:
        chosen["delay_reference"] = options.chosen_model(chosen["delay_reference"])
    task = Task(
        start=None if start is None else options.chosen_model(start, elastic),
        settings=InversionSettings(**chosen),
        tables=tables,
        format=format,
        plot=plot,
        compare=None if compare is None else options.chosen_model(compare),
        max_depth=max_depth,
    )
    check_start(task.start, task.settings)
    curves = read_input(inputs, wave, node_column)
    if isinstance(curves, Curves):
        if scheduler:
            note("one set of curves runs on this machine; --scheduler spreads the nodes of a batch")
        _check_outputs(task, output, inputs)
        _run_one(curves, task, output, map_axes, jobs)
        return 0
    if map_axes:
        raise click.UsageError("--map is for one set of curves, not for many nodes")
    if output is None or output == "-":
        raise click.UsageError(
            f"these curves belong to {len(curves)} nodes; give a folder for their models with -o"
        )
    if any(os.path.realpath(path) == os.path.realpath(output) for path in inputs):
        raise click.UsageError("the results would be read as curves in a rerun; give -o another folder")
    return run_batch(curves, task, output, jobs, scheduler)


def _check_outputs(task: "Task", output: str | None, inputs: tuple[str, ...]) -> None:
    paths = {"output": output or "-", **task.tables, **({"plot": task.plot} if task.plot else {})}
    taken = {os.path.realpath(path): "CURVES" for path in inputs if path != "-"}
    for name, path in paths.items():
        kind = options.FIGURE_FILE if name == "plot" else options.OutputFile()
        kind.convert(path, click.Option([f"--{name}"]), None)
        if (other := taken.setdefault(os.path.realpath(path), f"--{name}")) != f"--{name}":
            raise click.UsageError(
                f"{other} and --{name} are both {'stdout' if path == '-' else path}; name another file"
            )


def _run_one(
    curves: Curves,
    task: "Task",
    output: str | None,
    map_axes: list[tuple[str, Floats | None]] | None,
    jobs: int | None,
) -> None:
    from seistools.inversion.driver import solve
    from seistools.inversion.misfit_map import map_parameters
    from seistools.io.inversion import format_inversion
    from seistools.io.output import write_text
    from seistools.io.table_writer import write_table

    problem = task.pose(curves, jobs)
    if map_axes:
        map_parameters(problem, [name for name, _ in map_axes])
    result = solve(problem)
    tables = task.format_tables(result)
    surface = None
    if map_axes:
        (first, first_values), (second, second_values) = map_axes
        surface = result.misfit_map(first, second, first_values, second_values)
    if task.plot:
        from seistools.plot.inversion import plot_inversion, plot_misfit_map

        if surface is None:
            plot_inversion(result, task.plot, task.compare, max_depth=task.max_depth)
        else:
            plot_misfit_map(result, surface, task.plot, task.compare)
    for path, text in tables.items():
        write_text(text, path)
    if surface is None:
        write_text(format_inversion(result), output)
    else:
        write_table(surface, output, task.format)
    note("RMS " + ", ".join(f"{value:.3g} ({name})" for name, value in result.fit["rms"].items()))
    for message in result.warnings:
        warn(message)
