"""`seistools qmeasure`: attenuation between stations."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import click
import numpy as np

from seistools.arrays import Floats
from seistools.cli import options, record_options
from seistools.cli.ranges import Number
from seistools.cli.record_batch import Batch, Choice
from seistools.curves import Curves
from seistools.errors import InputError
from seistools.io.metadata import Metadata
from seistools.io.records import RecordIndex
from seistools.io.table_writer import write_table
from seistools.measure.amplitudes import Amplitudes, by_event, measure_amplitudes
from seistools.measure.attenuation import REAL_AMPLITUDE_ERROR, SPREADINGS, check_event, fit_q
from seistools.measure.lattice import checked_periods
from seistools.measure.picking import Picking
from seistools.signal.record import Record


@click.command()
@record_options.records
@options.periods
@click.option(
    "--spreading",
    type=click.Choice(SPREADINGS),
    help="Geometrical spreading.  [default: spherical, but flat for flat synthetics or with no coordinates]",
)
@click.option(
    "--amplitude-error",
    type=Number(0, 1),
    help="Relative doubt in each station's amplitude from site, gain and focusing.  "
    f"[default: {REAL_AMPLITUDE_ERROR:g}, or 0 for synthetics]",
)
@click.option("--per-event", is_flag=True, help="Give each event's own curve instead of stacking them.")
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
    per_event: bool,
    choice: Choice,
    metadata: Metadata,
    format: str | None,
    output: str | None,
    plot: str | None,
    jobs: int | None,
    **settings: Any,
) -> int:
    """Measure Q and gamma (1/km) between stations against period, with errors.

    Each event needs two or more stations in line with its source. All stations and events join in one
    regression. The flag column marks a Q that is negative (focusing) or unconstrained; such rows are kept.

    A RECORD is a SAC or miniSEED file, a folder, a tar archive, or - for stdin.

    \b
    Examples:
      seistools qmeasure near.sac far.sac --periods 20:60:5
      seistools qmeasure event1/ event2/ --inventory stations.xml --wave both --periods 20:60:5 --plot q.png
    """
    wanted = checked_periods(options.chosen_periods(periods, frequencies))
    batch, kinds, results = Batch(jobs, wanted), defaultdict(list), []
    with RecordIndex(paths, metadata) as index:
        for amplitudes, wave, mode in batch.stations(index, choice, partial(_measure, wanted)):
            kinds[wave, mode].append(amplitudes)
    for (wave, mode), measured in kinds.items():
        picking = next(each for each in choice.pickings if each.mode == mode).replace(wave=wave)
        events = list(_usable_events(measured, settings["max_deviation"], batch))
        for stack in [[event] for event in events] if per_event or not events else [events]:
            try:
                curves = fit_q(stack, wanted, picking, **settings)
                results.append(_with_origin(curves, stack[0][0].record) if per_event else curves)
            except InputError as error:
                batch.fail(str(error))
    batch.require(bool(results))
    if plot:
        from seistools.plot.attenuation import plot_attenuation

        plot_attenuation(results, plot)
    write_table(Curves.concatenate(results), output, format)
    return batch.status


def _measure(periods: Floats, record: Record, picking: Picking) -> tuple[Amplitudes, str, int]:
    return measure_amplitudes(record, picking, periods), picking.wave_of(record), picking.mode


def _usable_events(
    measured: Sequence[Amplitudes], max_deviation: float, batch: Batch
) -> Iterator[list[Amplitudes]]:
    if len(measured) == 1 and batch.failed:  # its partner's failure has been named
        return
    for event in by_event(measured):
        try:
            check_event(event, max_deviation)
            yield event
        except InputError as error:
            batch.fail(str(error))


def _with_origin(curves: Curves, record: Record) -> Curves:
    origin = str(np.datetime64(round(record.origin_time), "s"))
    return Curves({**curves, "origin": origin, "record": record.name})
