"""`seistools disper`."""

import click

from seistools.arrays import Floats
from seistools.cli import options
from seistools.curves import Curves
from seistools.errors import InputError, note, warn
from seistools.io.table_writer import write_table
from seistools.modes.dispersion import COLUMNS, bolt_dorman, dispersion
from seistools.modes.sphericity import check_flattening

_COLUMN_OF = dict(zip(("phase", "group", "ellipticity", "gamma", "q"), COLUMNS, strict=True))


@click.command()
@options.model
@options.periods
@options.waves()
@options.modes()
@click.option(
    "--columns",
    type=options.Names(_COLUMN_OF),
    help="Any of phase, group, ellipticity, gamma and q, joined by commas.  [default: all that apply]",
)
@options.elastic
@click.option(
    "--bolt-dorman",
    "corrected",
    is_flag=True,
    help="Correct the fundamental Rayleigh mode of a flat model for sphericity: c (1 + 0.00016 T).",
)
@options.curve_format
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
    columns: tuple[str, ...] | None,
    elastic: bool,
    corrected: bool,
    format: str | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
) -> None:
    """Phase and group velocity (km/s), ellipticity and attenuation (1/km) of Rayleigh and Love modes.

    MODEL is a file, - for stdin, or the name of a shipped model. A mode beyond its cut-off has no row.

    \b
    Example:
      seistools disper afric --periods log:5:100:60 --wave both --modes 0:2 --plot afric.png
    """
    model = options.chosen_model(model_name, elastic)
    wanted = options.chosen_periods(periods, frequencies)
    if corrected and model.earth == "spherical":
        raise InputError(f"{model_name} is already spherical; --bolt-dorman is for flat models")
    shown = [_COLUMN_OF[name] for name in columns] if columns else None
    wave = waves[0] if len(waves) == 1 else "both"
    curves = dispersion(model, wanted, wave, modes, columns=None if corrected else shown, jobs=jobs)
    if corrected:
        curves = bolt_dorman(curves)
        curves = Curves({n: v for n, v in curves.items() if not shown or n in shown or n not in COLUMNS})
    _explain_gaps(curves, waves, modes, len(wanted))
    check_flattening(model, wanted, waves, modes)
    if plot:
        from seistools.plot.curves import plot_curves

        plot_curves([curves], plot, frequency=frequencies is not None, title=model.name)
    write_table(curves, output, format)


def _explain_gaps(curves: Curves, waves: tuple[str, ...], modes: list[int] | str, periods: int) -> None:
    reason = "only modes slower than the half-space's vs are trapped"
    for wave in waves:
        found = curves["mode"][curves["wave"] == wave]
        fundamentals = int((found == 0).sum())
        if not found.size:
            warn(f"no {wave.capitalize()} mode that was asked for exists at these periods: {reason}")
        elif fundamentals < periods and (modes == "all" or modes[0] == 0):
            note(f"there is no {wave.capitalize()} wave at {periods - fundamentals} of the periods: {reason}")
