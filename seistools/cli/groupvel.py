"""`seistools groupvel`: group velocity from records."""

from dataclasses import dataclass
from typing import Any

import click

from seistools.arrays import Floats
from seistools.cli import options, record_options
from seistools.cli.ranges import NOT_NEGATIVE, Number
from seistools.cli.record_batch import Batch, Choice, CurveSpool
from seistools.cli.record_pairs import Group, events_of, pairs_of, unmeasured
from seistools.io.metadata import Metadata
from seistools.io.records import RecordIndex
from seistools.io.text import excerpt, to_float
from seistools.measure.group import GROUP_METHODS, GroupMeasurement, SourceEffects, measure_group_velocity
from seistools.measure.lattice import checked_periods
from seistools.measure.picking import Picking
from seistools.signal.record import Record

# With more stations than this, a figure shows their curves but not their images.
_MOST_IMAGES = 12


def _rupture(ctx: click.Context, _: click.Parameter, text: str | None) -> dict[str, Any]:
    numbers = [to_float(word) for word in text.split("/")] if text is not None else [0.0, 1.0, 0.0]
    if len(numbers) != 3 or None in numbers:
        raise click.BadParameter(f"{excerpt(text)} is not LENGTH/VELOCITY/AZIMUTH, such as 60/2.8/315")
    return dict(zip(("rupture_length", "rupture_velocity", "rupture_azimuth"), numbers, strict=True))


@dataclass(frozen=True)
class _Work:
    """Measures one station or pair, and hands back no more than the command will use."""

    periods: Floats
    settings: dict[str, Any]
    keep_ridges: bool
    isolate: bool

    def __call__(
        self, record: Record, picking: Picking, far: Record | None = None
    ) -> tuple[GroupMeasurement, list[Record]]:
        measured = measure_group_velocity(record, self.periods, picking, far=far, **self.settings)
        isolated = measured.isolated() if self.isolate else []
        return (measured if self.keep_ridges else GroupMeasurement(measured.curves, ())), isolated

    def on_pair(self, pair: Group) -> tuple[GroupMeasurement, list[Record]]:
        return self(pair[0][0], pair[1], pair[0][1])


@click.command()
@record_options.records
@options.periods
@click.option(
    "--method",
    type=click.Choice(GROUP_METHODS),
    default="mft",
    show_default=True,
    help="How groups are timed.",
)
@click.option(
    "--interstation", is_flag=True, help="Measure between the stations of each event, not from its source."
)
@click.option(
    "--phase-match", is_flag=True, help="Isolate the mode with a phase-matched filter, then measure it."
)
@click.option(
    "--write-mode",
    metavar="DIR/|FILE",
    help="Write each isolated mode to a folder, or a .sac, .tar or .mseed file.",
)
@click.option(
    "--cycles",
    type=Number(2, 50),
    default=4.5,
    show_default=True,
    help="Length of the moving window in periods.",
)
@record_options.picking
@click.option(
    "--source-delay",
    type=Number(),
    default=0.0,
    help="Centre of the source's time function, in s after the origin.",
)
@click.option(
    "--finiteness",
    "rupture",
    metavar="LENGTH/VELOCITY/AZIMUTH",
    callback=_rupture,
    help="Correct for a rupture that ran from the epicentre: km, km/s and degrees.",
)
@click.option(
    "--distance-error", type=NOT_NEGATIVE, default=0.0, help="Standard error of the epicentre in km."
)
@click.option("--time-error", type=NOT_NEGATIVE, default=0.0, help="Standard error of the origin time in s.")
@click.option(
    "--mechanism-error",
    type=NOT_NEGATIVE,
    default=SourceEffects.mechanism_error,
    show_default=True,
    help="Least group delay to expect from an earthquake's mechanism and depth, in periods.",
)
@record_options.max_deviation
@record_options.record_metadata
@options.curve_format
@options.output
@options.plot
@options.jobs
@options.quiet
def command(
    paths: tuple[str, ...],
    periods: Floats | None,
    frequencies: Floats | None,
    choice: Choice,
    metadata: Metadata,
    interstation: bool,
    write_mode: str | None,
    source_delay: float,
    rupture: dict[str, float],
    distance_error: float,
    time_error: float,
    mechanism_error: float,
    format: str | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
    **settings: Any,
) -> int:
    """Measure group velocity (km/s) against period, with errors.

    A RECORD is a SAC or miniSEED file, a folder, a tar archive, or - for stdin. Periods that a record cannot
    support are left out with a note. If some records fail, the rest are measured and the exit status is 1.

    \b
    Examples:
      seistools modesum afric --depth 10 --distances 2000 --double-couple 20/50/-60 \\
        | seistools groupvel - --periods 10:60:2 --plot picks.png
      seistools groupvel raw/ --event quake.xml --inventory stations.xml --wave both --periods 5:30
    """
    wanted = checked_periods(options.chosen_periods(periods, frequencies))
    source = SourceEffects(
        delay=source_delay,
        distance_error=distance_error,
        time_error=time_error,
        mechanism_error=mechanism_error,
        **rupture,
    )
    if write_mode is not None:
        _check_mode_target(write_mode, len(choice.pickings))
    batch, drawn = Batch(jobs, wanted), []
    isolated: dict[str, Record] = {}
    with RecordIndex(paths, metadata) as index, CurveSpool(output, format) as table:
        images = plot is not None and len(index.stations) <= _MOST_IMAGES
        work = _Work(wanted, settings | {"source": source}, images, write_mode is not None)
        if interstation:
            events = events_of(batch.stations(index, choice, unmeasured), batch)
            results = batch.each(pairs_of(events, settings["max_deviation"], batch), work.on_pair)
        else:
            results = batch.stations(index, choice, work)
        for measured, modes in results:
            table.add(measured.curves)
            drawn += [measured] if plot else []
            isolated |= {record.name: record for record in modes}
        batch.require(table.rows > 0)
        if plot:
            from seistools.plot.group import plot_group_measurements

            plot_group_measurements(drawn, plot, choice.pickings[0])
        if write_mode is not None:
            from seistools.io.record_writer import write_records

            write_records(list(isolated.values()), write_mode)
        table.write()
    return batch.status


def _check_mode_target(path: str, modes: int) -> None:
    from seistools.io.seismograms import check_target

    if path == "-" or modes > 1:
        raise click.UsageError("--write-mode takes one mode, and a folder or file: the table goes to stdout")
    check_target(path, 1)
