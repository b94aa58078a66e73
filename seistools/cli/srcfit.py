"""`seistools srcfit`."""

from typing import Any

import click

from seistools.arrays import Floats
from seistools.cli import options, source_options
from seistools.cli.ranges import NOT_NEGATIVE, POSITIVE, Number, Range
from seistools.cli.record_options import record_metadata
from seistools.cli.source_options import Numbers
from seistools.earth.model import Model
from seistools.errors import InputError, warn
from seistools.greens import Engine
from seistools.inversion.source.settings import TENSORS
from seistools.io.metadata import Metadata
from seistools.io.output import write_bytes, write_text
from seistools.signal.response import MOTIONS
from seistools.sources.fault import Source

METHODS = ("propmat", "modesum", "locked", "raysynth", "cagniard")
_MECHANISMS = ("double_couple", "moment_tensor", "explosion", "source_file")


@click.command()
@options.model
@click.argument("records", nargs=-1, required=True, type=click.Path(readable=False, allow_dash=True))
@click.option("--depths", type=Range(), help="Source depths to try, in km: 2:30:2.")
@click.option("--band", type=Numbers("FMIN:FMAX"), required=True, help="Corners of the filter, in Hz.")
@click.option(
    "--motion", type=click.Choice(MOTIONS), help="What is fitted, and what records hold that do not say."
)
@click.option(
    "--scale", type=POSITIVE, default=1.0, help="Factor to SI for records with no response: 0.01 for cm."
)
@click.option(
    "--tensor", type=click.Choice(TENSORS), help="The kind of source sought.  [default: double-couple]"
)
@source_options.mechanism_options
@source_options.source_file
@source_options.stf
@click.option(
    "--max-shift", type=NOT_NEGATIVE, help="Largest time shift of a station, in s.  [default: 1/(3 FMAX)]"
)
@click.option(
    "--distance-power",
    type=Number(),
    default=0.5,
    show_default=True,
    help="Amplitudes count as distance to this power.",
)
@click.option(
    "--poles", type=click.IntRange(2, 8), default=4, show_default=True, help="Of the filter, at each corner."
)
@click.option(
    "--window", type=Numbers("START:END"), help="In s after the origin.  [default: where the waves are]"
)
@click.option(
    "--reduce",
    "reduction_velocity",
    type=POSITIVE,
    metavar="KM/S",
    help="Delay --window by distance over this velocity.",
)
@click.option("--components", default="ZRT", show_default=True, help="Which of Z, R and T to fit.")
@click.option("--receiver-depth", type=NOT_NEGATIVE, help="In km.  [default: the records', or the sea floor]")
@click.option(
    "--screen/--no-screen",
    default=True,
    help="Leave out traces that look reversed or mis-scaled.  [default: screen]",
)
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="propmat",
    show_default=True,
    help="Engine; locked is modesum --locked.",
)
@click.option(
    "--store",
    type=click.Path(file_okay=False),
    metavar="DIR",
    help="Keep Green's functions here, and reuse them.",
)
@record_metadata
@click.option("--quakeml", type=options.OutputFile(), help="Also write the solution to this QuakeML file.")
@click.option(
    "--epicentre", type=Numbers("LAT,LON"), help="In degrees, for --quakeml.  [default: the records']"
)
@options.output
@options.plot
@options.elastic
@options.jobs
@options.quiet
def command(
    model_name: str,
    records: tuple[str, ...],
    depths: Floats | None,
    metadata: Metadata,
    output: str | None,
    plot: str | None,
    quakeml: str | None,
    epicentre: tuple[float, float] | None,
    **values: Any,
) -> None:
    """Find the mechanism, moment and depth of a source from its RECORDS.

    RECORDS are SAC or miniSEED files, folders, tar archives, or - for stdin. The result is a source file
    that the synthetics commands read with --source. Given --double-couple, --moment-tensor, --explosion or
    --source, it compares that source with the records and only scales it.

    \b
    Example:
      seistools propmat afric --depth 12 --distances 120,200 --azimuth 20,140,250 \\
        --double-couple 30/70/-20 --mw 5 --dt 1 --npts 200 -o records/
      seistools srcfit afric records/ --depths 4:20:2 --band 0.02:0.08 --plot fit.png
    """
    from seistools.inversion.source.fit import fit_source
    from seistools.io.records import read_records
    from seistools.io.source_fit import format_source_fit, quakeml_bytes

    if quakeml == "-" and output in (None, "-"):
        raise InputError("the YAML and the QuakeML cannot both go to stdout; give -o FILE")
    model = options.chosen_model(model_name, values.pop("elastic"))
    engine = _engine(model, values.pop("method"), values.pop("jobs"), values.pop("store"))
    source = _fixed_source(depths, values)
    for key in _MECHANISMS:
        del values[key]
    values |= {
        "tensor": values["tensor"] or TENSORS[0],
        "stf": source_options.chosen_time_function(values["stf"]),
    }
    fit = fit_source(engine, read_records(records, metadata), depths, source=source, **values)
    text, event = format_source_fit(fit), quakeml_bytes(fit, epicentre) if quakeml else b""
    if plot:
        from seistools.plot.source_fit import plot_source_fit

        plot_source_fit(fit, plot)
    if quakeml:
        write_bytes(event, quakeml)
    write_text(text, output)


def _fixed_source(depths: Floats | None, values: dict[str, Any]) -> list[Source] | None:
    if not source_options.has_source(values):
        return None
    if values["tensor"]:
        raise InputError("--tensor seeks a mechanism, but one is given; drop either")
    if values["source_file"] is not None:
        return source_options.chosen_events(values)[0]
    if depths is None:
        raise InputError("give the source's depth, or the depths to try, with --depths")
    moment = None if values["moment_tensor"] else 1.0
    return source_options.chosen_events({**values, "depths": depths[:1], "moment": moment})[0]


def _engine(model: Model, method: str, jobs: int | None, store: str | None) -> Engine:
    engine: Engine
    if method == "propmat":
        from seistools.wavenumber.engine import Propagator

        engine = Propagator(model, jobs=jobs)
    elif method in ("modesum", "locked"):
        from seistools.modes.summation import ModeSum

        engine = ModeSum(model, locked=method == "locked", jobs=jobs)
    elif method == "raysynth":
        from seistools.rays.asymptotic import AsymptoticRays

        warn("asymptotic rays have no surface waves or near field; keep --window to the body waves")
        engine = AsymptoticRays(model, jobs=jobs)
    else:
        from seistools.rays.cagniard import CagniardRays

        engine = CagniardRays(model, jobs=jobs)
    if store is None:
        return engine
    from seistools.io.greens import StoredEngine

    return StoredEngine(engine, store, method)
