"""Sorting records into stations, and checking that they can be fitted."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError, note, warn
from seistools.inversion.source.settings import Settings
from seistools.limits import check_count
from seistools.signal.record import Record
from seistools.signal.rotation import direction, recorded_component, rotate

MAX_STATIONS = 500


@dataclass(frozen=True, eq=False)
class Sensor:
    """A record in SI units, and its unit vector in Z, R and T.

    Sensors are fitted as they point: rotating would spread the fault of one over two traces.
    """

    name: str
    record: Record
    direction: Floats


@dataclass(frozen=True, eq=False)
class Station:
    name: str
    distance: float
    azimuth: float
    depth: float
    sensors: tuple[Sensor, ...]


def fitted_motion(records: Sequence[Record], motion: str | None) -> str:
    """The motion asked for, or else the one that the headers agree on."""
    unlabelled = [r for r in records if r.response is None and not r.motion and direction(r) is not None]
    if motion is None and unlabelled:
        raise InputError(
            f"{unlabelled[0].name}: the header does not say what motion this is; "
            "give --motion (and --scale if it is not SI), or its response with --inventory"
        )
    stated = Counter(record.motion for record in records if record.response is None and record.motion)
    chosen = motion or (stated.most_common(1)[0][0] if stated else "displacement")
    for other in sorted(set(stated) - {chosen}):
        warn(f"{stated[other]} records are {other} by their headers, and are converted to {chosen}")
    return chosen


def gather_stations(records: Sequence[Record], settings: Settings, motion: str) -> list[Station]:
    """The stations, nearest first."""
    sites = defaultdict(list)
    for record in records:
        _check(record, settings)
        data = record.data * settings.scale if record.response is None else record.data
        site = (float(f"{record.distance:.5g}"), round(record.azimuth % 360, 2), record.receiver_depth)
        sites[(*site, *record.code.split(".")[:2])].append(
            record.replace(data=data, motion=record.motion or motion)
        )
    check_count(len(sites), MAX_STATIONS, "stations", "fit the nearest")
    _check_one_event(records)
    _check_longest_period(records, settings.band[0])
    stations, seen = [], Counter[str]()
    for _, members in sorted(sites.items()):
        first = members[0]
        seen[first.station] += 1
        name = first.station + f"#{seen[first.station]}" * (seen[first.station] > 1)
        if sensors := _sensors(name, members, settings.components):
            stations.append(Station(name, first.distance, first.azimuth % 360, first.receiver_depth, sensors))
    if not stations:
        raise InputError(f"no record holds ground motion on the components {settings.components}")
    return stations


def _check(record: Record, settings: Settings) -> None:
    if math.isnan(record.distance + record.azimuth):
        raise InputError(
            f"{record.name}: the distance or azimuth is unknown; "
            "set dist and az in the SAC header, or give --inventory and --event"
        )
    if record.correlation or record.unit.endswith(("/N", "/Nm")):
        raise InputError(f"{record.name} is a correlation or a Green's function, not the record of a source")
    if not record.origin_known:
        raise InputError(f"{record.name}: the origin time is unknown; set o, or give --origin or --event")
    if settings.band[1] > 0.35 / record.dt:
        raise InputError(
            f"{record.name}: samples {record.dt:g} s apart cannot hold {settings.band[1]:g} Hz; "
            f"end --band, which is in Hz, below {0.35 / record.dt:.3g}"
        )
    if record.response is None and settings.scale == 1 and record.in_counts:
        raise InputError(
            f"{record.name}: the samples are counts; give the response with --inventory, or --scale"
        )


def _check_longest_period(records: Sequence[Record], frequency: float) -> None:
    """The synthetics last as long as the filter rings, so a needlessly low corner costs without end."""
    span = max(record.end - min(record.start, 0.0) for record in records)
    if 0 < span * frequency < 0.1:
        raise InputError(
            f"records of {span:.4g} s hold nothing near {frequency:g} Hz; start --band above {1 / span:.2g}"
        )


def _check_one_event(records: Sequence[Record]) -> None:
    first, last = (pick(records, key=lambda record: record.origin_time) for pick in (min, max))
    if (apart := last.origin_time - first.origin_time) > 1.0:
        warn(
            f"{first.name} and {last.name} give origin times {apart:.4g} s apart; "
            "if they are of one event, set it with --origin"
        )


def _sensors(station: str, records: list[Record], components: str) -> tuple[Sensor, ...]:
    if ("R" in components) != ("T" in components):
        wanted = "R" if "R" in components else "T"
        oblique = [r for r in records if direction(r) is not None and not recorded_component(r)]
        if len(oblique) > 1:
            records = [*(r for r in records if r not in oblique), rotate(oblique, wanted)]
    unwanted = [index for index, letter in enumerate("ZRT") if letter not in components]
    sensors, seen = [], Counter[str]()
    for record in records:
        vector = direction(record)
        if vector is None:
            note(f"{record.name} is left out: it is not ground motion in a known direction (cmpaz and baz)")
        elif np.abs(vector[unwanted]).max(initial=0.0) < 0.02:
            letter = record.component or recorded_component(record) or "H"
            seen[letter] += 1
            sensors.append(
                Sensor(f"{station}.{letter}" + f"#{seen[letter]}" * (seen[letter] > 1), record, vector)
            )
    return tuple(sorted(sensors, key=lambda sensor: int(np.argmax(np.abs(sensor.direction)))))
