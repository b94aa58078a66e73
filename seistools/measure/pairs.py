"""Records of one event at several stations, and whether they lie on one great circle."""

import math
from collections import Counter
from collections.abc import Sequence

from seistools.earth.checks import EARTH_RADIUS
from seistools.errors import InputError, note, warn
from seistools.measure.spectrum import require_distance
from seistools.signal.geometry import rough_distance, turn_between
from seistools.signal.record import Record

# Angles in degrees between the line through two stations and the great circle from the source.
WARNED_DEVIATION, MAX_DEVIATION = 7.0, 25.0

# Catalogues differ by less than this (s and km) about one event.
_SAME_TIME, _SAME_PLACE = 10.0, 50.0


def same_event(first: Record, second: Record) -> bool:
    if (
        first.epicentre
        and second.epicentre
        and rough_distance(first.epicentre, second.epicentre) > _SAME_PLACE
    ):
        return False
    travel = min(_SAME_TIME, 0.05 * max(first.end - first.start, second.end - second.start))
    return (
        abs(first.origin_time - second.origin_time) <= travel
        and not abs(first.depth - second.depth) > _SAME_PLACE
    )


def split_events(records: Sequence[Record]) -> list[list[Record]]:
    """The records by event. If a station repeats, as with synthetics, each repeat is another event."""
    events: list[list[Record]] = []
    for record in records:
        event = next((event for event in events if same_event(event[0], record)), None)
        if event is None:
            events.append(event := [])
        event.append(record)
    return [part for event in events for part in _without_repeats(event)]


def _without_repeats(event: list[Record]) -> list[list[Record]]:
    seen: Counter[tuple[object, ...]] = Counter()
    parts: dict[int, list[Record]] = {}
    for record in event:
        seen[key := (record.code, str(record.distance), str(record.azimuth), record.position)] += 1
        parts.setdefault(seen[key], []).append(record)
    return list(parts.values())


def of_one_event(records: Sequence[Record]) -> list[Record]:
    """The records by rising distance, all timed from one origin."""
    for record in records:
        require_distance(record)
    records = sorted(records, key=lambda record: record.distance)
    nearest = records[0]
    for record in records[1:]:
        if not same_event(nearest, record):
            raise InputError(
                f"{nearest.name} and {record.name} are not of one event: their origins differ; "
                "give the true one with --event or --origin"
            )
        if (record.component == "T") != (nearest.component == "T") or {
            record.component,
            nearest.component,
        } == {"Z", "R"}:
            raise InputError(
                f"{nearest.name} is {nearest.component}, but {record.name} is {record.component}"
            )
        if (
            record.epicentre
            and nearest.epicentre
            and rough_distance(record.epicentre, nearest.epicentre) > 0.1
        ):
            warn(f"{nearest.name} and {record.name} give different epicentres; give one with --event")
    return [record.counted_from(nearest.origin_time) for record in records]


def is_flat(records: Sequence[Record]) -> bool:
    """Whether the waves spread on a plane: a synthetic says so, or nothing places them on earth."""
    return all(
        record.earth == "flat" or not (record.earth or record.epicentre or record.position)
        for record in records
    )


def front_length(distance: float, flat: bool) -> float:
    """The length in km of one radian of wavefront."""
    return distance if flat else EARTH_RADIUS * abs(math.sin(distance / EARTH_RADIUS))


def deviation(near: Record, far: Record) -> float:
    """The angle in degrees between the line through two stations and the waves' path; NaN if unknown."""
    turn = math.radians(turn_between(near.azimuth, far.azimuth))
    flat = is_flat([near, far])
    across = front_length(far.distance, flat) * math.sin(turn)
    if flat:
        along = far.distance * math.cos(turn) - near.distance
    else:
        first, second = near.distance / EARTH_RADIUS, far.distance / EARTH_RADIUS
        along = EARTH_RADIUS * (
            math.cos(first) * math.sin(second) * math.cos(turn) - math.sin(first) * math.cos(second)
        )
    return abs(math.degrees(math.atan2(across, along)))


def checked_pair(first: Record, second: Record, max_deviation: float = MAX_DEVIATION) -> list[Record]:
    """The near and the far record, if they can be compared."""
    near, far = of_one_event([first, second])
    if far.distance - near.distance <= 1e-5 * far.distance:
        raise InputError(
            f"{near.name} and {far.name} are both {far.distance:g} km from the source; they must differ"
        )
    angle = deviation(near, far)
    where = (
        f"the line from {near.name} to {far.name} is {angle:.1f} degrees off the great circle from the source"
    )
    if angle > max_deviation:
        raise InputError(f"{where}, past the limit of {max_deviation:g}; see --max-deviation")
    if angle > WARNED_DEVIATION:
        warn(f"{where}, so the two paths cross different ground")
    elif math.isnan(angle):
        note("records with no azimuth are taken to lie on one great circle")
    return [near, far]


def pair_label(records: Sequence[Record]) -> str:
    """The stations' codes, or the records' names if those are alike."""
    stations = [record.station for record in records]
    if len(stations) > 5:
        return f"{stations[0]}-{stations[-1]} and {len(stations) - 2} more"
    return "-".join(stations if len(set(stations)) == len(stations) else [record.name for record in records])
