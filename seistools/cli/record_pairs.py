"""Choosing the pairs and arrays of stations that a command measures between."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

from seistools.cli.record_batch import Batch
from seistools.errors import note
from seistools.limits import check_count, check_memory
from seistools.measure.pairs import deviation, split_events
from seistools.measure.picking import Picking
from seistools.signal.record import Record

MAX_PAIRS = 100_000

Group = tuple[list[Record], Picking]


def unmeasured(record: Record, picking: Picking) -> tuple[Record, Picking]:
    """The work on a station that only reads it."""
    return record, picking


def events_of(stations: Iterable[tuple[Record, Picking]], batch: Batch) -> list[Group]:
    """The records of each event, wave and mode. One that has no partner is a failure."""
    kinds, pickings, size = defaultdict(list), {}, 0
    for record, picking in stations:
        size += record.data.nbytes
        check_memory(size, "these records", "give the events in several calls")
        kinds[picking.wave, picking.mode].append(record)
        pickings[picking.wave, picking.mode] = picking
    events = []
    for kind, records in kinds.items():
        for event in split_events(records):
            if len(event) > 1:
                events.append((event, pickings[kind]))
            elif len(records) > 1:
                batch.fail(
                    f"{event[0].name}: no other station has this event's origin; see --event and --origin"
                )
            elif not batch.failed:
                batch.fail(
                    f"{event[0].name}: this needs the {kind[0]} wave at a second station, "
                    "or one noise correlation (see --lags)"
                )
    return events


def pairs_of(events: Iterable[Group], max_deviation: float, batch: Batch) -> list[Group]:
    """Every pair within each event. Among more than two stations, pairs off the great circle are skipped."""
    pairs: list[Group] = []
    for records, picking in events:
        count = len(records) * (len(records) - 1) // 2
        check_count(len(pairs) + count, MAX_PAIRS, "pairs of stations", "give fewer records in one call")
        every = list(combinations(sorted(records, key=lambda record: record.distance), 2))
        aligned = [
            list(pair)
            for pair in every
            if count == 1 or not (deviation(*pair) > max_deviation or pair[0].distance == pair[1].distance)
        ]
        if not aligned:
            batch.fail(
                f"no two of the {len(records)} stations with {records[0].name} lie in line with the source, "
                f"to within {max_deviation:g} degrees; see --max-deviation"
            )
        elif len(aligned) < count:
            note(f"skipped {count - len(aligned)} of {count} pairs that are not in line with the source")
        pairs += [(pair, picking) for pair in aligned]
    return pairs
