"""`seistools kernels`."""

import click

from seistools.arrays import Floats
from seistools.cli import options
from seistools.errors import InputError
from seistools.io.table_writer import write_table
from seistools.modes.kernel_tables import correlation_table, kernel_pairs, kernel_table, rms_table
from seistools.modes.sensitivity import LOSS_PARAMETERS, PARAMETERS, QUANTITIES, sensitivities
from seistools.modes.sphericity import check_flattening

_TABLES = {None: kernel_table, "rms": rms_table, "correlation": correlation_table}


@click.command()
@options.model
@options.periods
@options.waves()
@options.modes()
@click.option(
    "--of",
    "quantities",
    type=options.Names(QUANTITIES),
    help="Any of phase, group, ellipticity and gamma, with commas.  [default: phase,group; gamma with Q]",
)
@click.option(
    "--parameters",
    type=options.Names(PARAMETERS + LOSS_PARAMETERS),
    help="Any of vs, vp, density, thickness and, for gamma, inverse_qs and inverse_qp.  [default: all]",
)
@click.option(
    "--summary",
    type=click.Choice(["rms", "correlation"]),
    help="Instead of every period: each layer's RMS derivative, or the correlation between layers.",
)
@click.option(
    "--against",
    type=click.Choice(["depth", "period"]),
    default="depth",
    show_default=True,
    help="What --plot draws the derivatives against.",
)
@options.elastic
@options.table_format
@options.output
@options.plot
@options.jobs
@options.quiet
def command(
    model_name: str,
    periods: Floats | None,
    frequencies: Floats | None,
    waves: tuple[str, ...],
    modes: list[int] | str,
    quantities: tuple[str, ...] | None,
    parameters: tuple[str, ...] | None,
    summary: str | None,
    against: str,
    elastic: bool,
    format: str | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
) -> None:
    """Analytic derivatives of dispersion with respect to each layer, per unit change of the whole layer.

    Velocities are in km/s, thickness in km, density in g/cm3 and gamma in 1/km. Layer 1 is the top one.

    \b
    Example:
      seistools kernels afric --periods 10,20,40 --parameters vs --plot kernels.png
    """
    model = options.chosen_model(model_name, elastic)
    wanted = options.chosen_periods(periods, frequencies)
    lossy = model.has_q or set(parameters or ()) & set(LOSS_PARAMETERS)
    pairs = kernel_pairs(quantities or ("phase", "group", *["gamma"] * bool(lossy)), parameters)
    of = tuple(dict.fromkeys(quantity for quantity, _ in pairs))
    found = sensitivities(model, wanted, waves[0] if len(waves) == 1 else "both", modes, of=of, jobs=jobs)
    if not found:
        raise InputError("no mode that was asked for exists at these periods; try shorter periods or mode 0")
    check_flattening(model, wanted, waves, modes)
    table = _TABLES[summary](model, found, pairs)
    if plot:
        from seistools.plot.kernels import plot_kernels

        plot_kernels(table, plot, against)
    write_table(table, output, format)
