"""The one reader of records: SAC, miniSEED, folders, tar archives and pipes.

A first pass over the headers sorts the files into stations. Samples are read one station at a time, so that
any number of records fits in memory.
"""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from seistools.errors import InputError, LimitError, note, warn
from seistools.io import sac_reader
from seistools.io.metadata import Metadata
from seistools.io.output import PathLike
from seistools.io.record_files import HEAD_BYTES, RecordFile, RecordFinder
from seistools.io.responses import describes_channels, read_channels
from seistools.io.text import located
from seistools.io.traces import join_pieces, parse_miniseed, record_of_trace, trace_code
from seistools.limits import MAX_RECORD_SAMPLES, check_count
from seistools.signal.quality import clipped_samples
from seistools.signal.record import Record
from seistools.signal.rotation import rotate

MAX_MINISEED_BYTES = 2**30

Paths = PathLike | bytes | Iterable[PathLike]


class _Channel(NamedTuple):
    """Where one record lies. `place` is what its fellow components share, and `sensor` what they do not."""

    files: tuple[RecordFile, ...]
    code: str
    first: float
    last: float
    place: tuple[Any, ...] = ()
    sensor: tuple[Any, ...] = ()


@dataclass(frozen=True, slots=True)
class StationFiles:
    """The components that one station recorded of one event, not yet read."""

    channels: tuple[_Channel, ...]

    @property
    def code(self) -> str:
        return self.channels[0].code

    @property
    def size(self) -> int:
        """The bytes in its files."""
        return sum(file.size for channel in self.channels for file in channel.files)

    def read(self, metadata: Metadata) -> list[Record]:
        return [_read_channel(channel, metadata) for channel in self.channels]

    def read_each(self, metadata: Metadata) -> tuple[list[Record], list[InputError]]:
        """The components that can be read, and the errors of those that cannot."""
        records, errors = [], []
        for channel in self.channels:
            try:
                records.append(_read_channel(channel, metadata))
            except InputError as error:
                errors.append(error)
        return records, errors


class RecordIndex:
    """The `stations` in some inputs, and the `failures` of those that cannot be read. Use it in `with`."""

    def __init__(self, paths: Paths, metadata: Metadata | None = None) -> None:
        self._finder = RecordFinder()
        try:
            self._scan(paths, metadata or Metadata())
        except BaseException:
            self._finder.close()
            raise

    def __enter__(self) -> "RecordIndex":
        return self

    def __exit__(self, *error: object) -> None:
        self._finder.close()

    def _scan(self, paths: Paths, metadata: Metadata) -> None:
        if isinstance(paths, bytes):
            self._finder.add_content(paths, "stdin")
        else:
            for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
                self._finder.add(os.fspath(path))
        self.failures = self._finder.failures
        self.metadata = self._with_found(metadata)
        channels = []
        for file in self._finder.files:
            try:
                with located(file.name):
                    channels += _channels_in(file)
            except InputError as error:
                self.failures.append(error)
        if metadata.events or metadata.origin_time is not None:
            channels = _join_files(channels)
        self.stations = _stations(channels)
        if not self.stations and not self.failures:
            raise InputError("no record was given")

    def _with_found(self, metadata: Metadata) -> Metadata:
        """Add the inventories that lie among the records in a folder."""
        found, skipped = [], []
        for path in self._finder.others:
            try:
                if not describes_channels(path):
                    skipped.append(path)
                elif not metadata.channels:
                    found += [channel for channel in read_channels(path) if channel.code[1]]
            except (InputError, OSError) as error:
                warn(f"{error}; the file is not used")
        if skipped:
            more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
            note(f"skipped {skipped[0]}{more}: not SAC or miniSEED")
        return replace(metadata, found=tuple(found)) if found else metadata


def read_stations(paths: Paths, metadata: Metadata | None = None) -> list[list[Record]]:
    """The records in files, folders, tar archives or stdin (`-`), one list for each station and event."""
    with RecordIndex(paths, metadata) as index:
        for failure in index.failures:
            raise failure
        return [station.read(index.metadata) for station in index.stations]


def read_records(paths: Paths, metadata: Metadata | None = None, *, components: str = "") -> list[Record]:
    """All records in files, folders, tar archives, stdin (`-`), bytes or an obspy Stream.

    With `components`, such as "ZRT", each station gives those instead, rotated where need be.
    """
    stations = _stations_of_traces(paths, metadata) if _is_obspy(paths) else read_stations(paths, metadata)
    if components:
        return [rotate(station, component) for station in stations for component in components]
    return [record for station in stations for record in station]


def _is_obspy(source: object) -> bool:
    return hasattr(source, "traces") or hasattr(source, "stats")


def _stations_of_traces(source: Any, metadata: Metadata | None) -> list[list[Record]]:
    stations = defaultdict(list)
    for trace in getattr(source, "traces", [source]):
        record = (metadata or Metadata()).apply(record_of_trace(trace))
        stations[record.code[:-1], str(record.distance), round(record.origin_time)].append(record)
    return list(stations.values())


def _channels_in(file: RecordFile) -> list[_Channel]:
    if file.format == "sac":
        header = sac_reader.parse_header(file.read(HEAD_BYTES), file.size)
        first = sac_reader.reference_time(header) + float(header.get("b", 0))
        last = first + header.get("npts", 0) * float(header.get("delta", 0))
        place = tuple(str(header.get(key)) for key in ("dist", "stdp", "evdp", "evla", "evlo"))
        letter = sac_reader.component_letter(header.get("kcmpnm", ""), file.name)
        sensor = (letter or str(header.get("cmpaz")) + str(header.get("cmpinc")),)
        first, last = (first, last) if math.isfinite(first + last) else (0.0, 0.0)
        return [_Channel((file,), sac_reader.channel_code(header), first, last, place, sensor)]
    if file.size > MAX_MINISEED_BYTES:
        raise LimitError(f"the file is past the limit of {MAX_MINISEED_BYTES / 2**30:g} GiB; split it")
    traces = parse_miniseed(file.read(), headonly=True)
    check_count(sum(t.stats.npts for t in traces), 4 * MAX_RECORD_SAMPLES, "samples in a file", "split it")
    spans = [(trace_code(t), t.stats.starttime.timestamp, t.stats.endtime.timestamp) for t in traces]
    return _join([_Channel((file,), code, first, last, (), (code[-1],)) for code, first, last in spans])


def _join(pieces: Iterable[_Channel]) -> list[_Channel]:
    """Pieces of a channel are one record unless the gap between them is longer than both."""
    joined: list[_Channel] = []
    for piece in sorted(pieces, key=lambda piece: (piece.code, piece.first)):
        own = joined[-1] if joined and joined[-1].code == piece.code else None
        if own and piece.first - own.last <= max(own.last - own.first, piece.last - piece.first):
            files = own.files if piece.files[0] in own.files else own.files + piece.files
            joined[-1] = own._replace(files=files, last=max(own.last, piece.last))
        else:
            joined.append(piece)
    return joined


def _join_files(channels: list[_Channel]) -> list[_Channel]:
    """Once the origin is known, miniSEED files that continue each other can be one record."""
    sac = [channel for channel in channels if channel.files[0].format == "sac"]
    return sac + _join(channel for channel in channels if channel.files[0].format != "sac")


def _stations(channels: Sequence[_Channel]) -> list[StationFiles]:
    """Channels of one site and event that overlap in time, in the order of the input."""
    sites = defaultdict(list)
    for order, channel in enumerate(channels):
        sites[channel.code.rpartition(".")[0], channel.place].append((order, channel))
    groups = [group for site in sites.values() for span in _overlapping(site) for group in _instruments(span)]
    return [
        StationFiles(tuple(channel for _, channel in group))
        for group in sorted(groups, key=lambda g: g[0][0])
    ]


def _overlapping(site: list[tuple[int, _Channel]]) -> Iterator[list[tuple[int, _Channel]]]:
    span: list[tuple[int, _Channel]] = []
    for entry in sorted(site, key=lambda entry: entry[1].first):
        if span and entry[1].first > (span[0][1].first + span[0][1].last) / 2:
            yield sorted(span, key=lambda entry: entry[0])
            span = []
        span.append(entry)
    yield sorted(span, key=lambda entry: entry[0])


def _instruments(span: list[tuple[int, _Channel]]) -> Iterable[list[tuple[int, _Channel]]]:
    """Tell apart instruments by their band codes, and repeats of a component by their order."""
    bands = [channel.code.rpartition(".")[2][:-1] for _, channel in span]
    usual = next((band for band in bands if band), "")
    seen: Counter[tuple[Any, ...]] = Counter()
    groups = defaultdict(list)
    for band, entry in zip(bands, span, strict=True):
        seen[band or usual, entry[1].sensor] += 1
        groups[band or usual, seen[band or usual, entry[1].sensor]].append(entry)
    return groups.values()


def _read_channel(channel: _Channel, metadata: Metadata) -> Record:
    file = channel.files[0]
    if file.format == "sac":
        with located(file.name):
            header, data = sac_reader.parse_sac(file.read())
            fields = sac_reader.record_fields(header, len(data), file.name)
        record = Record(data, **fields)
    else:
        named = channel.code in file.name or not channel.code.strip(".")
        name = file.name if named else f"{file.name}:{channel.code}"
        record = join_pieces([piece for each in channel.files for piece in _pieces(each, channel)], name)
    if clipped := clipped_samples(record.data):
        warn(f"{record.name}: the record is clipped ({clipped} samples), so its largest waves are distorted")
    return metadata.apply(record, file.name if file.name == file.path else "")


def _pieces(file: RecordFile, channel: _Channel) -> list[Any]:
    plain = channel.code.replace(".", "").isalnum() and channel.code.isascii()
    with located(file.name):
        traces = parse_miniseed(file.read(), sourcename=channel.code if plain else None)
        wanted = [t for t in traces if trace_code(t) == channel.code]
        pieces = [t for t in wanted if channel.first <= t.stats.starttime.timestamp <= channel.last]
        if not pieces:
            raise InputError(f"the miniSEED holds no waveform of {channel.code}")
        return pieces
