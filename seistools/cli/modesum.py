"""`seistools modesum`."""

from typing import Any

import click

from seistools.cli import options, synthetics
from seistools.cli.ranges import POSITIVE
from seistools.cli.source_options import Numbers


@click.command("modesum")
@options.model
@synthetics.shared_options
@options.waves("both")
@options.modes("all")
@click.option("--locked", is_flag=True, help="Trap P waves too, under a deep stiff cap. Slower.")
@click.option(
    "--far-field", is_flag=True, help="Panza's first term of the Hankel functions; for kr above 10."
)
@click.option(
    "--finiteness",
    type=Numbers("LENGTH/VELOCITY/AZIMUTH"),
    help="Ben-Menahem's factor for a rupture running from the source, in km, km/s and degrees.",
)
@click.option("--frequency-step", type=POSITIVE, help="In Hz.  [default: so that no mode wraps around]")
@click.option("--save-table", type=options.OutputFile(".npz"), help="Keep the modes in this .npz file.")
@click.option("--table", metavar="FILE", help="Reuse the modes that --save-table kept for this model.")
@options.elastic
@options.jobs
@options.quiet
def command(
    model_name: str,
    waves: tuple[str, ...],
    modes: list[int] | str,
    locked: bool,
    far_field: bool,
    finiteness: tuple[float, float, float] | None,
    frequency_step: float | None,
    save_table: str | None,
    table: str | None,
    elastic: bool,
    jobs: int | None,
    **shared: Any,
) -> None:
    """Seismograms by summing the Rayleigh and Love modes of MODEL.

    The sum holds the trapped waves: S, Lg and the surface waves, from a few wavelengths away. It has no
    P waves unless --locked, and no static offset; propmat has both.

    \b
    Example:
      seistools modesum afric --depth 10 --distances 800,1200 --azimuth 75 \\
          --double-couple 20/50/-60 --mw 5.5 --stf triangle:4 -o out/ --plot section.png
    """
    from seistools.io.mode_tables import load_mode_table, save_mode_table
    from seistools.modes.rupture import LineRupture
    from seistools.modes.summation import ModeSum

    if finiteness and shared["fault"]:
        raise click.UsageError("--finiteness and --fault both spread the source; give one of them")
    engine = ModeSum(
        options.chosen_model(model_name, elastic),
        wave="both" if len(waves) > 1 else waves[0],
        modes=modes,
        far_field=far_field,
        locked=locked,
        rupture=LineRupture(*finiteness) if finiteness else None,
        frequency_step=frequency_step,
        table=load_mode_table(table) if table is not None else None,
        jobs=jobs,
    )
    synthetics.run(engine, shared)
    if save_table and engine.table:
        save_mode_table(engine.table, save_table)
