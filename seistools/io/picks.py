"""Reading tables of body-wave picks."""

import math
import unicodedata

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.io.metadata import parse_time
from seistools.io.output import PathLike
from seistools.io.table_reader import read_table
from seistools.io.text import label_of, located
from seistools.io.text_table import TextTable
from seistools.measure.picks import Picks
from seistools.signal.geometry import KM_PER_DEGREE, geocentric_distance

_KM_IN = {"km": 1.0, "m": 1e-3}
_ANGLES = ("deg", "degree", "degrees")
_PHASE_SPELLINGS = {"P": "P", "S": "S", "PN": "Pn", "SN": "Sn", "PG": "Pg", "SG": "Sg"}


def read_picks(path: PathLike) -> Picks:
    """One row a pick, with the columns that docs/delays.md lists."""
    table = read_table(path)
    with located(label_of(path)):
        depth = _length(table, ("depth", "event_depth", "source_depth", "evdp"), missing=True)
        elevation = _length(table, ("elevation", "station_elevation", "elev", "stel"))
        phases = _names(table, ("phase", "phase_name"))
        return Picks(
            _names(table, ("event", "event_id", "evid"), ("origin_time", "origin")),
            _names(table, ("station", "station_code", "sta")),
            [_PHASE_SPELLINGS.get(phase.upper(), phase) for phase in phases.tolist()],
            _travel_times(table),
            _distances(table),
            math.nan if depth is None else depth,
            0.0 if elevation is None else elevation,
        )


def _names(table: TextTable, *choices: tuple[str, ...]) -> np.ndarray:
    for aliases in choices:
        if found := table.find(aliases):
            names = np.array([unicodedata.normalize("NFKC", name) for name in table.texts(found[0]).tolist()])
            table.require(names != "", found[0], "a name")
            return names
    raise InputError(f"there is no column {choices[0][0]}; the columns are {', '.join(list(table)[:20])}")


def _length(table: TextTable, aliases: tuple[str, ...], missing: bool = False) -> Floats | None:
    found = table.find(aliases, _KM_IN)
    if found and not found[1]:
        raise InputError(f"the column {found[0]} has no unit; call it {found[0]}_km or {found[0]}_m")
    return found and table.numbers(found[0], missing=missing) * _KM_IN[found[1]]


def _travel_times(table: TextTable) -> Floats:
    if found := table.find(("travel_time", "traveltime"), ("s", "sec")):
        return table.numbers(found[0])
    arrival = table.find(("arrival_time", "arrival", "pick_time", "time"), ("utc",))
    origin = table.find(("origin_time", "origin"), ("utc",))
    if not (arrival and origin):
        raise InputError("picks need the column travel_time_s, or arrival_time and origin_time")
    return _times(table, arrival[0]) - _times(table, origin[0])


def _times(table: TextTable, name: str) -> Floats:
    times = np.empty(table.size)
    for row, text in enumerate(table.texts(name).tolist()):
        with located(f"{table.place(row)}: {name}"):
            times[row] = parse_time(text)
    return times


def _distances(table: TextTable) -> Floats:
    """In degrees."""
    if found := table.find(("distance", "dist", "epicentral_distance"), (*_ANGLES, "km")):
        if not found[1]:
            raise InputError(f"the column {found[0]} has no unit; call it distance_deg or distance_km")
        return table.numbers(found[0]) / (KM_PER_DEGREE if found[1] == "km" else 1.0)
    columns = []
    for place, short in (("event", "ev"), ("station", "st")):
        for axis, limit in (("latitude", 90), ("longitude", 360)):
            found = table.find((f"{place}_{axis}", f"{place}_{axis[:3]}", short + axis[:2]), _ANGLES)
            if not found:
                raise InputError(
                    f"picks need distance_deg, distance_km or coordinates; there is no column {place}_{axis}"
                )
            columns.append(table.numbers(found[0]))
            table.require(np.abs(columns[-1]) <= limit, found[0], f"within {limit} degrees of 0")
    return np.array([geocentric_distance((a, b), (c, d)) for a, b, c, d in zip(*columns, strict=True)])
