"""`seistools phasevel`: phase velocity from records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import click

from seistools.arrays import Floats
from seistools.cli import options, record_options
from seistools.cli.ranges import Number
from seistools.cli.record_batch import Batch, Choice, CurveSpool
from seistools.cli.record_pairs import Group, events_of, pairs_of, unmeasured
from seistools.io.metadata import Metadata
from seistools.io.records import RecordIndex
from seistools.measure.lattice import checked_periods
from seistools.measure.phase import PHASE_METHODS, PhaseMeasurement, measure_phase_velocity
from seistools.measure.picking import Picking
from seistools.signal.record import Record

Unpaired = tuple[Record, Picking]


@dataclass(frozen=True)
class _Work:
    periods: Floats
    method: str
    source_phase: float | None
    max_deviation: float

    def on_group(self, group: Group) -> PhaseMeasurement:
        return measure_phase_velocity(
            group[0],
            self.periods,
            group[1],
            method=self.method,
            source_phase=self.source_phase,
            max_deviation=self.max_deviation,
        )

    def on_station(self, record: Record, picking: Picking) -> PhaseMeasurement | Unpaired:
        """A correlation is measured at once; an earthquake's record waits for its partners."""
        alone = record.correlation or picking.lags or self.source_phase is not None
        return self.on_group(([record], picking)) if alone else unmeasured(record, picking)

    def finish(
        self, stations: Iterable[PhaseMeasurement | Unpaired], batch: Batch
    ) -> Iterator[PhaseMeasurement]:
        waiting = []
        for result in stations:
            if isinstance(result, PhaseMeasurement):
                yield result
            else:
                waiting.append(result)
        events = events_of(waiting, batch)
        groups = events if self.method == "tripartite" else pairs_of(events, self.max_deviation, batch)
        yield from batch.each(groups, self.on_group)


@click.command()
@record_options.records
@options.periods
@click.option(
    "--method",
    type=click.Choice(PHASE_METHODS),
    default="fourier",
    show_default=True,
    help="How the lag between stations is found.",
)
@click.option(
    "--source-phase",
    type=Number(-360, 360),
    help="Measure each record alone, as cos(wt - kr + this many degrees).  [default: 45 for a noise "
    "correlation]",
)
@record_options.picking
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
    method: str,
    source_phase: float | None,
    choice: Choice,
    max_deviation: float,
    metadata: Metadata,
    format: str | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
) -> int:
    """Measure phase velocity (km/s) against period, with errors.

    Records of one event are measured in pairs that are in line with the source, or all together by the
    tripartite method, which also gives the direction of arrival. A noise correlation is measured alone. The
    count of cycles comes from the longest periods, or from --reference; --plot shows the other branches.

    A RECORD is a SAC or miniSEED file, a folder, a tar archive, or - for stdin.

    \b
    Examples:
      seistools modesum afric --depth 10 --distances 2000,3000 --double-couple 20/50/-60 \\
        | seistools phasevel - --periods 20:80:5 --plot branches.png
      seistools phasevel near.sac far.sac --periods 20:80:5 --reference afric
    """
    work = _Work(
        checked_periods(options.chosen_periods(periods, frequencies)), method, source_phase, max_deviation
    )
    batch, drawn = Batch(jobs, work.periods), []
    with RecordIndex(paths, metadata) as index, CurveSpool(output, format) as table:
        for measured in work.finish(batch.stations(index, choice, work.on_station), batch):
            table.add(measured.curves)
            drawn += [measured] if plot else []
        batch.require(table.rows > 0)
        if plot:
            from seistools.plot.phase import plot_phase_measurements

            plot_phase_measurements(drawn, plot, choice.pickings[0])
        table.write()
    return batch.status
