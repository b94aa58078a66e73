"""A table of body-wave arrivals."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.errors import InputError
from seistools.limits import check_count

MAX_PICKS = 200_000

_DEEPEST_KM = 800.0


@dataclass(frozen=True, eq=False, init=False)
class Picks:
    """Arrivals of a `phase` from an `event` at a `station`, all three names. A scalar fills its column.

    `travel_time` is in s and `distance` in degrees. The source's `depth` and the station's `elevation` are in
    km; a depth that is not known is NaN.
    """

    event: np.ndarray
    station: np.ndarray
    phase: np.ndarray
    travel_time: Floats
    distance: Floats
    depth: Floats
    elevation: Floats

    def __init__(
        self,
        event: ArrayLike,
        station: ArrayLike,
        phase: ArrayLike,
        travel_time: ArrayLike,
        distance: ArrayLike,
        depth: ArrayLike = math.nan,
        elevation: ArrayLike = 0.0,
    ) -> None:
        try:
            names = [np.array(values, dtype=str, ndmin=1) for values in (event, station, phase)]
            numbers = [
                np.array(values, dtype=float, ndmin=1) for values in (travel_time, distance, depth, elevation)
            ]
            columns = np.broadcast_arrays(*names, *numbers)
        except (TypeError, ValueError):
            raise InputError("picks need columns of one length, with numbers for times and places") from None
        vars(self).update(zip(self.__dataclass_fields__, columns, strict=True))
        check_count(len(self.event), MAX_PICKS, "picks", "split the table")
        self._require(np.isfinite(self.travel_time), "the travel time must be finite")
        self._require(
            (self.distance >= 0) & (self.distance <= 180), "the distance must be from 0 to 180 degrees"
        )
        self._require(
            ~((self.depth < -10) | (self.depth > _DEEPEST_KM)), "the depth must be in km, at most 800"
        )
        self._require(np.abs(self.elevation) < 12, "the elevation must lie within 12 km of sea level")
        keys = list(zip(self.event.tolist(), self.station.tolist(), self.phase.tolist(), strict=True))
        repeats = Counter(keys)
        self._require(np.array([repeats[key] == 1 for key in keys]), "it is picked twice; keep one")

    def _require(self, sound: np.ndarray, demand: str) -> None:
        for at in np.flatnonzero(~sound)[:1]:
            raise InputError(f"{self.phase[at]} of event {self.event[at]} at {self.station[at]}: {demand}")

    def by_arrival(self) -> dict[tuple[str, str], dict[str, int]]:
        """For each event and phase, the row of each station."""
        rows: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
        for at, (event, station, phase) in enumerate(zip(self.event, self.station, self.phase, strict=True)):
            rows[str(event), str(phase)][str(station)] = at
        return rows
