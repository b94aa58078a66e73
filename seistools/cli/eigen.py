"""`seistools eigen`."""

import click

from seistools.arrays import Floats
from seistools.cli import options
from seistools.cli.ranges import Range
from seistools.io.table_writer import write_table
from seistools.limits import check_count

MAX_ROWS = 3_000_000


@click.command("eigen")
@options.model
@options.periods
@options.waves()
@options.modes()
@click.option("--depths", type=Range(), help="In km: 0:100:2.  [default: enough to show the modes]")
@click.option(
    "--integrals", is_flag=True, help="One row of energy integrals for each mode and period instead."
)
@click.option(
    "--normalisation",
    "--normalization",
    type=click.Choice(["surface", "energy"]),
    default="surface",
    show_default=True,
    help="Make 1 the vertical (Love: transverse) displacement at the top of the solid, or the integral I1.",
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
    depths: Floats | None,
    integrals: bool,
    normalisation: str,
    elastic: bool,
    format: str | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
) -> None:
    """Displacement and stress of the modes of MODEL against depth, or their energy integrals.

    Depth and vertical motion count downwards, and a Rayleigh mode is retrograde where its radial and vertical
    displacement have the same sign. Stress acts on a horizontal plane, in GPa for each km of displacement.

    \b
    Examples:
      seistools eigen afric --periods 20 --modes 0:2 --plot modes.png
      seistools eigen irpi --frequencies 0.05:10:0.05 --modes all --integrals --plot energy.png
    """
    from seistools.modes.eigenfunctions import eigenfunctions, energy_integrals
    from seistools.modes.sphericity import check_flattening

    if integrals and depths is not None:
        raise click.UsageError("--integrals run over all depths; drop --depths")
    model = options.chosen_model(model_name, elastic)
    wanted = options.chosen_periods(periods, frequencies)
    check_flattening(model, wanted, waves, modes)
    asked = (model, wanted, "both" if len(waves) > 1 else waves[0], modes)
    if integrals:
        curves = energy_integrals(*asked, normalisation=normalisation, jobs=jobs)
        check_count(curves.size, MAX_ROWS, "rows", "ask for fewer modes or periods")
        if plot:
            from seistools.plot.eigenfunctions import plot_integrals

            plot_integrals(curves, plot, by_frequency=frequencies is not None, title=model.name)
        write_table(curves, output, format)
        return
    found = eigenfunctions(*asked, depths=depths, normalisation=normalisation, jobs=jobs)
    rows = found.integrals.size * found.depths.size
    check_count(rows, MAX_ROWS, "rows", "ask for fewer modes, periods or --depths, or for --integrals")
    if plot:
        from seistools.plot.eigenfunctions import plot_eigenfunctions

        plot_eigenfunctions(found, model, plot)
    write_table(found.table(), output, format)
