"""Measuring many records in one call: in parallel, in bounded memory, and past those that fail."""

import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import click

from seistools.arrays import Floats
from seistools.curves import Curves
from seistools.errors import InputError, SeistoolsWarning, note, warn
from seistools.io.metadata import Metadata
from seistools.io.output import atomic_file, is_stdout
from seistools.io.records import RecordIndex, StationFiles
from seistools.io.table_writer import format_table, write_table
from seistools.measure.picking import Picking
from seistools.measure.spectrum import require_distance, useful_part
from seistools.parallel import process_map
from seistools.signal.record import Record
from seistools.signal.rotation import recorded_component, rotate

Item = TypeVar("Item")
Result = TypeVar("Result")

# A piece of work holds at most this many stations and, unless it is one station, this many bytes.
_PIECE_STATIONS, _PIECE_BYTES = 32, 2**21
_ROWS_AT_ONCE = 2000
_NODAL = 0.05


@dataclass(frozen=True)
class Choice:
    """Which `waves` to measure (none: those that the components carry), and one `Picking` for each mode."""

    waves: tuple[str, ...]
    component: str | None
    pickings: tuple[Picking, ...]

    def waves_in(self, station: Sequence[Record]) -> Sequence[str]:
        nodal = _near_love_node(station)
        if nodal and "love" in self.waves:
            warn(f"{nodal.name}: T is so much weaker than Z that Rayleigh waves may rule it")
        if self.waves:
            return self.waves
        # A horizontal that happens to lie across the path was not given as a transverse record.
        transverse = [record for record in station if record.component == "T"]
        if len(transverse) == len(station):
            return ("love",)
        if nodal:
            note(f"{nodal.name}: T is too weak beside Z to be trusted, and is skipped; see --wave")
            return ("rayleigh",)
        return ("rayleigh", "love") if transverse else ("rayleigh",)

    def record_for(self, station: Sequence[Record], wave: str) -> Record:
        lone = station[0] if len(station) == 1 else None
        if lone and not lone.component and lone.orientation is None:
            return lone
        if lone and len(self.waves) == 1 and not self.component and not recorded_component(lone):
            warn(f"{lone.name}: one horizontal cannot be rotated, so Love and Rayleigh waves may mix in it")
            return lone
        if wave == "love":
            return rotate(station, "T")
        vertical = any(recorded_component(record) == "Z" for record in station)
        return rotate(station, self.component or ("Z" if vertical else "R"))


def _near_love_node(station: Sequence[Record]) -> Record | None:
    """The T record, if it is hardly above what the near field of Rayleigh waves puts on it."""
    motions = {record.component: record for record in station if record.response is None}
    if "T" not in motions or "Z" not in motions:
        return None
    return motions["T"] if motions["T"].data.std() < _NODAL * motions["Z"].data.std() else None


@dataclass
class Outcome(Generic[Result]):
    """What a piece of work gave, and what it had to say, in a form that can cross between processes."""

    results: list[Result]
    errors: list[str]
    remarks: list[tuple[str, type[Warning]]]

    def attempt(self, work: Callable[..., Result], *arguments: Any) -> None:
        try:
            self.results.append(work(*arguments))
        except InputError as error:
            self.errors.append(str(error))


class Batch:
    """Runs work, names what fails, and gives the exit status: 1 if some work failed, 2 if all did."""

    def __init__(self, jobs: int | None, periods: Floats) -> None:
        self._longest = float(periods.max())
        self._jobs, self._unsaid, self.failed = jobs, "", False

    def stations(
        self, index: RecordIndex, choice: Choice, work: Callable[[Record, Picking], Result]
    ) -> Iterator[Result]:
        """`work` on each wave and mode of each station."""
        for failure in index.failures:
            self.fail(str(failure))
        if index.metadata.distance is not None and len(index.stations) > 1:
            warn(f"--distance gives all {len(index.stations)} stations the same distance")
        pieces = [(part, index.metadata.only_for(s.code for s in part)) for part in _pieces(index.stations)]
        return self._run(partial(_measure_stations, choice, self._longest, work), pieces)

    def each(self, items: Sequence[Item], work: Callable[[Item], Result]) -> Iterator[Result]:
        return self._run(partial(_measure_item, work), items)

    def _run(self, work: Callable[[Item, Outcome[Result]], None], items: Sequence[Item]) -> Iterator[Result]:
        for outcome in process_map(partial(_recorded, work), items, self._jobs, "measuring"):
            for message, category in outcome.remarks:
                warnings.warn(message, category, stacklevel=1)
            for message in outcome.errors:
                self.fail(message)
            yield from outcome.results

    def fail(self, message: str) -> None:
        """The latest failure is held back, to be the command's own error should nothing succeed."""
        if message != self._unsaid:
            self._say()
        self._unsaid, self.failed = message, True

    def _say(self) -> None:
        if self._unsaid:
            click.echo(f"error: {' '.join(self._unsaid.split())}", err=True)
        self._unsaid = ""

    def require(self, any_result: bool) -> None:
        if not any_result:
            raise InputError(self._unsaid or "there is nothing to measure")
        self._say()

    @property
    def status(self) -> int:
        return int(self.failed)


def _pieces(stations: Iterable[StationFiles]) -> Iterator[list[StationFiles]]:
    piece: list[StationFiles] = []
    size = 0
    for station in stations:
        piece.append(station)
        size += station.size
        if len(piece) == _PIECE_STATIONS or size > _PIECE_BYTES:
            yield piece
            piece, size = [], 0
    if piece:
        yield piece


def _recorded(work: Callable[[Item, Outcome[Result]], None], item: Item) -> Outcome[Result]:
    outcome: Outcome[Result] = Outcome([], [], [])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SeistoolsWarning)
        work(item, outcome)
    outcome.remarks = [(str(remark.message), remark.category) for remark in caught]
    return outcome


def _measure_item(work: Callable[[Item], Result], item: Item, outcome: Outcome[Result]) -> None:
    outcome.attempt(work, item)


def _measure_stations(
    choice: Choice,
    longest: float,
    work: Callable[[Record, Picking], Result],
    piece: tuple[list[StationFiles], Metadata],
    outcome: Outcome[Result],
) -> None:
    for files in piece[0]:
        station, errors = files.read_each(piece[1])
        outcome.errors += map(str, errors)
        station = [useful_part(record, choice.pickings[0], longest) for record in station]
        try:
            for record in station:
                require_distance(record)
        except InputError as error:  # said once for all components
            outcome.errors.append(str(error))
            continue
        for wave in choice.waves_in(station) if station else ():
            try:
                record = choice.record_for(station, wave)
            except InputError as error:
                outcome.errors += [] if errors else [str(error)]
                continue
            for picking in choice.pickings:
                outcome.attempt(work, record, picking.replace(wave=wave))


class CurveSpool:
    """Collects curves for one table. CSV and SURF96 wait on disk, so memory does not grow with the rows."""

    def __init__(self, path: str | None, format: str | None) -> None:
        self._path = path
        self._format = format or ("table" if is_stdout(path) and sys.stdout.isatty() else "csv")
        self._file = tempfile.SpooledTemporaryFile(2**20)  # noqa: SIM115
        self._parts: list[Curves] = []
        self._waiting = self.rows = 0

    def __enter__(self) -> "CurveSpool":
        return self

    def __exit__(self, *error: object) -> None:
        self._file.close()

    def add(self, curves: Curves) -> None:
        self._parts.append(curves)
        self.rows += curves.size
        self._waiting += curves.size
        if self._waiting > _ROWS_AT_ONCE and self._format in ("csv", "surf96"):
            self._flush()

    def _flush(self) -> None:
        if self._parts:
            text = format_table(Curves.concatenate(self._parts), self._format)
            repeats_header = self._format == "csv" and self._file.tell()
            self._file.write((text.partition("\n")[2] if repeats_header else text).encode())
        self._parts, self._waiting = [], 0

    def write(self) -> None:
        if not self._file.tell():
            write_table(Curves.concatenate(self._parts), self._path, self._format)
            return
        self._flush()
        self._file.seek(0)
        if self._path is None or is_stdout(self._path):
            shutil.copyfileobj(self._file, sys.stdout.buffer)
        else:
            with atomic_file(self._path) as file:
                shutil.copyfileobj(self._file, file)
