"""Geometry, origin times and responses that come from outside a record's own file."""

import io
import math
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from seistools.errors import InputError, note, warn
from seistools.io.output import PathLike
from seistools.io.responses import MAX_METADATA_BYTES, Channel, find_channel, read_channels
from seistools.io.text import excerpt, label_of, located, read_bytes
from seistools.signal.geometry import Position, check_position, geodesic, rough_distance
from seistools.signal.quality import is_counts
from seistools.signal.record import Record

# The slowest surface waves reach the antipode in about this many seconds.
_LONGEST_TRAVEL = 7200.0
_TYPICAL_SPEED = 3.5
_SIDECARS = (".pz", ".PZ", ".sacpz", ".resp", ".RESP")


@dataclass(frozen=True)
class Event:
    """An origin `time` in s since 1970, and a depth in km."""

    time: float
    epicentre: Position
    depth: float = math.nan


@dataclass(frozen=True)
class Metadata:
    """What outranks the headers: `channels` and `events` first, and above them the single values.

    `distance` is in km, the angles in degrees and `origin_time` in s since 1970. Channels that were only
    `found` beside the records apply to those in counts. With `correct` False, no response is attached.
    """

    channels: tuple[Channel, ...] = ()
    events: tuple[Event, ...] = ()
    distance: float | None = None
    azimuth: float | None = None
    back_azimuth: float | None = None
    origin_time: float | None = None
    found: tuple[Channel, ...] = ()
    correct: bool = True

    @classmethod
    def read(
        cls, inventories: Iterable[PathLike] = (), event: PathLike | None = None, **values: Any
    ) -> "Metadata":
        """From sources of channels (see `read_channels`), a QuakeML file, and any other fields."""
        channels = tuple(channel for source in inventories for channel in read_channels(source))
        return cls(channels, tuple(read_events(event)) if event else (), **values)

    @cached_property
    def _by_station(self) -> dict[tuple[bool, str | None], list[Channel]]:
        index = defaultdict(list)
        for given, channels in ((True, self.channels), (False, self.found)):
            for channel in channels:
                index[given, channel.code[1] and channel.code[1].upper()].append(channel)
        return dict(index)

    def _candidates(self, given: bool, code: str) -> list[Channel]:
        return [
            c for key in (code.split(".")[1].upper(), None) for c in self._by_station.get((given, key), [])
        ]

    def only_for(self, codes: Iterable[str]) -> "Metadata":
        """Without the channels of other stations, which would be costly to send to another process."""
        stations = {None, *(code.split(".")[1].upper() for code in codes)}
        kept = {
            given: tuple(c for name in stations for c in self._by_station.get((given, name), []))
            for given in (True, False)
        }
        # A channel that matches nothing keeps the fact that some were given.
        return replace(self, channels=kept[True] or self.channels[:1], found=kept[False])

    def apply(self, record: Record, path: str = "") -> Record:
        """The record with all that is known of it. `path` is its file, beside which a response may lie."""
        with located(record.name):
            channel, response = self._channel(record, path)
        changes: dict[str, Any] = {"response": response} if response and self.correct else {}
        if channel and channel.position:
            changes["position"] = channel.position
        if channel and channel.orientation:
            changes["orientation"] = channel.orientation
        position = changes.get("position", record.position)
        event = self._event(record, position)
        if event:
            changes |= {"epicentre": event.epicentre, "depth": event.depth}
        epicentre = changes.get("epicentre", record.epicentre)
        if position and epicentre and (event or "position" in changes):
            changes |= zip(
                ("distance", "azimuth", "back_azimuth"), geodesic(epicentre, position), strict=True
            )
        given = {"distance": self.distance, "azimuth": self.azimuth, "back_azimuth": self.back_azimuth}
        changes |= {key: value for key, value in given.items() if value is not None}
        origin = event.time if event and self.origin_time is None else self.origin_time
        if origin is not None:
            record = record.counted_from(origin)
            changes |= {"origin_known": True, "correlation": False}
        return record.replace(**changes) if changes else record

    def _channel(self, record: Record, path: str) -> tuple[Channel | None, Any]:
        """The channel that describes the record, and its response, which may come from another file."""
        time = record.origin_time + record.start
        candidates = self._candidates(True, record.code)
        if not any(c.response and c.matches(record.code, time) for c in candidates) and is_counts(
            record.data
        ):
            beside = _sidecar(path) if self.correct else []
            candidates += beside or self._candidates(False, record.code)
            if self.correct and any(c.response and c.matches(record.code, time) for c in candidates):
                note("records in counts are corrected with the responses that lie beside them")
        placed = find_channel(
            [replace(c, response=None) for c in candidates if c.position], record.code, time
        )
        responding = find_channel([c for c in candidates if c.response], record.code, time)
        if self.channels and not placed and not responding:
            when = datetime.fromtimestamp(min(max(time, -2e9), 1e11), UTC)
            raise InputError(f"no inventory or response describes {record.code} on {when:%Y-%m-%d}")
        if responding and self.correct and record.motion and not record.in_counts:
            warn(f"{record.name}: the header says {record.motion}, yet a response is removed from it")
        return placed, responding and responding.response

    def _event(self, record: Record, position: Position | None) -> Event | None:
        if not self.events:
            return None
        if self.origin_time is not None:
            return min(self.events, key=lambda event: abs(event.time - (self.origin_time or 0.0)))
        first, last = record.origin_time + record.start, record.origin_time + record.end
        events = [event for event in self.events if first - _LONGEST_TRAVEL < event.time < last]
        if len(events) > 1 and position:
            arrivals = [e.time + rough_distance(e.epicentre, position) / _TYPICAL_SPEED for e in events]
            events = [event for event, time in zip(events, arrivals, strict=True) if first < time < last]
        if len(events) != 1:
            many = f"{len(events)} events" if events else "no event"
            raise InputError(f"{record.name}: the QuakeML has {many} in this record; choose with --origin")
        return events[0]


def _sidecar(path: str) -> list[Channel]:
    """The channels in a response file that is named after the record's."""
    for stem in (path, os.path.splitext(path)[0]) if path else ():
        for suffix in _SIDECARS:
            if os.path.isfile(stem + suffix):
                return [replace(channel, code=(None,) * 4) for channel in read_channels(stem + suffix)]
    return []


def parse_time(text: str) -> float:
    """An ISO 8601 time, in UTC unless it says otherwise, as s since 1970."""
    try:
        time = datetime.fromisoformat(text.strip().replace("z", "Z"))
    except ValueError:
        raise InputError(f"{excerpt(text)} is not a time such as 2019-07-16T20:11:01.47") from None
    return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()


def read_events(path: PathLike) -> Sequence[Event]:
    """The preferred origin of each event in a QuakeML file."""
    import obspy

    content = read_bytes(path, MAX_METADATA_BYTES)
    with located(label_of(path)):
        if b"quakeml" not in content[:4096].replace(b"\0", b"").lower() or b"<!ENTITY" in content:
            raise InputError("the file is not plain QuakeML")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                catalogue = obspy.read_events(io.BytesIO(content), format="QUAKEML")
        except Exception:  # obspy raises many kinds, bare Exception among them
            raise InputError("the QuakeML is damaged") from None
        origins = [event.preferred_origin() or event.origins[0] for event in catalogue if event.origins]
        events = [
            Event(o.time.timestamp, check_position(o.latitude, o.longitude), (o.depth or math.nan) / 1000)
            for o in origins
            if o.time is not None and o.latitude is not None and o.longitude is not None
        ]
        if not events:
            raise InputError("the QuakeML holds no origin with a time and an epicentre")
        return events
