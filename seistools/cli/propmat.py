"""`seistools propmat`: its options, and the choice between its four kinds of result."""

from collections.abc import Collection
from typing import Any

import click
from click.core import ParameterSource

from seistools.cli import cluster_options, options, synthetics
from seistools.cli.ranges import POSITIVE, Number, Range
from seistools.cli.source_options import Numbers
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.wavenumber import COARSEST_ACCURACY, DEFAULT_ACCURACY, FINEST_ACCURACY

_ALWAYS = {"model_name", "elastic", "jobs", "quiet", "output"}
_WINDOW = {"dt", "npts", "start", "stf", "motion", "components", "origin_time"}
_SOURCE = {"depths", "double_couple", "moment_tensor", "explosion", "force", "source_file", "moment", "mw"}
_FAULT = {"fault", "rupture_velocity", "hypocentre", "fault_spacing"}
_GRID = {"grid", "source_width", "snapshots"}
_PLANE_WAVE = {"plane_wave", "slowness", "receiver_depths", "accuracy", "plot"}
_SPECTRA = {"periods", "frequencies", "format"}
_DECONVOLUTION = {"receiver_function", "gauss", "water_level"}

# The option to add, for one that means nothing alone.
_NEEDS = {
    **dict.fromkeys(_GRID, "--grid"),
    **dict.fromkeys(("slowness", "periods", "frequencies", "receiver_function"), "--plane-wave"),
    **dict.fromkeys(("gauss", "water_level"), "--receiver-function"),
    "format": "--matrices, or --plane-wave with --frequencies",
}


@click.command()
@options.model
@synthetics.shared_options
@click.option(
    "--accuracy",
    type=Number(FINEST_ACCURACY, COARSEST_ACCURACY),
    default=DEFAULT_ACCURACY,
    show_default=True,
    help="Error allowed, as a fraction of the peak motion.",
)
@click.option("--grid", metavar="NORTH[/EAST]", help="Receivers on a grid, in km: -5:5:0.5 or 0:9:1/-2:2:1.")
@click.option("--source-width", metavar="SHAPE:A[:B]", help="For --grid: gaussian or exponential, in km.")
@click.option("--snapshots", type=Range(), help="Times in s that --plot draws of a grid.  [default: four]")
@click.option(
    "--plane-wave",
    type=click.Choice(("p", "sv", "sh"), case_sensitive=False),
    help="A plane wave from below, instead of a source.",
)
@click.option("--slowness", type=Number(), help="Of the plane wave, in s/km.")
@options.periods
@click.option("--receiver-function", is_flag=True, help="Of the plane wave, in 1/s.")
@click.option("--gauss", type=POSITIVE, default=2.5, show_default=True, help="Its filter's width, in rad/s.")
@click.option("--water-level", type=Number(0, 1, max_open=True), default=0.0, help="Of its divisor's power.")
@click.option("--matrices", type=Numbers("F,P,Q"), help="Tabulate A, E and P at F Hz, and P and Q rad/km.")
@options.table_format
@cluster_options.scheduler
@options.elastic
@options.jobs
@options.quiet
def command(model_name: str, elastic: bool, **values: Any) -> None:
    """Complete seismograms by propagator matrices: every wave, the near field and the static offset.

    With several depths and -o DIR/, each finished depth is saved at once, and a rerun resumes. --grid may
    also write FILE.npz. --plane-wave gives seismograms, or with --frequencies a table of the spectral ratio.

    \b
    Examples:
      seistools propmat irpi --depth 6 --distances 10:50:10 --double-couple 317/60/-90 --mw 5 \\
          --stf triangle:1 --dt 0.1 --npts 600 -o out/ --plot section.png
      seistools propmat irpi --depth 6 --grid -20:20:1 --explosion --stf gaussian:6 --plot grid.png
      seistools propmat afric --plane-wave p --slowness 0.06 --receiver-function --plot rf.png
      seistools propmat afric --matrices 0.05,0.06,0.02
    """
    _refuse_strays(values)
    model = options.chosen_model(model_name, elastic)
    if values["matrices"]:
        _write_matrices(model, values)
    elif values["plane_wave"]:
        from seistools.cli.propmat_plane_wave import run_plane_wave

        run_plane_wave(model, values, _given())
    elif values["grid"] is not None:
        from seistools.cli.propmat_grid import run_grid

        run_grid(model, values, _given())
    else:
        from seistools.cli.propmat_depths import run_seismograms

        run_seismograms(model, values)


def _given() -> dict[str, str]:
    """The flag of each parameter that the user set."""
    context = click.get_current_context()
    return {
        parameter.name: parameter.opts[-1]
        for parameter in context.command.params
        if parameter.name and context.get_parameter_source(parameter.name) == ParameterSource.COMMANDLINE
    }


def _refuse_strays(values: dict[str, Any]) -> None:
    """An option that the chosen kind of result would ignore is an error."""
    given = _given()
    allowed: Collection[str]
    if values["matrices"]:
        kind, allowed = "--matrices", {"matrices", "format"}
    elif values["plane_wave"] and values["receiver_function"]:
        kind, allowed = (
            "--receiver-function",
            _PLANE_WAVE | _DECONVOLUTION | {"dt", "npts", "start", "origin_time"},
        )
    elif values["plane_wave"] and given.keys() & {"periods", "frequencies"}:
        kind, allowed = "the spectra of --plane-wave", _PLANE_WAVE | _SPECTRA
    elif values["plane_wave"]:
        kind, allowed = "--plane-wave", _PLANE_WAVE | _WINDOW
    elif values["grid"] is not None:
        more = {"receiver_depths", "max_frequency", "accuracy", "plot"}
        kind, allowed = "--grid", _GRID | _SOURCE | _FAULT | _WINDOW | more
    else:
        kind, allowed = "", given.keys() - _NEEDS.keys()
    for name, flag in given.items():
        if name not in allowed and name not in _ALWAYS:
            if name in _NEEDS and (not kind or (kind == "--plane-wave" and name != "grid")):
                raise InputError(f"{flag} needs {_NEEDS[name]}")
            raise InputError(f"{flag} does not apply to {kind}; drop it")


def _write_matrices(model: Model, values: dict[str, Any]) -> None:
    from seistools.io.matrices import matrix_table
    from seistools.io.table_writer import write_table
    from seistools.wavenumber.matrices import layer_matrices

    matrices = layer_matrices(model, *values["matrices"])
    if model.water_layers:
        note("water has no 6x6 matrices, so the table starts at the sea floor")
    write_table(matrix_table(matrices), values["output"], values["format"])
