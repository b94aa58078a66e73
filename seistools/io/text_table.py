"""A table that was read from a file, and that can name the line of a bad cell."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.io.text import excerpt, to_float

MISSING = frozenset({"", "-", "--", "na", "n/a", "nan", "null", "none", "#n/a"})

# Text, even where it looks like numbers.
_LABELS = ("station", "record", "event", "node", "name", "model", "flag", "code", "ray")

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]\W*$")
_SPELLINGS = {
    "³": "3",
    "⁻¹": "-1",
    "\N{GREEK SMALL LETTER GAMMA}": "gamma",
    "\N{GREEK SMALL LETTER RHO}": "rho",
    "λ": "wavelength",
    "°": "deg",
    "%": " percent",
}
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def column_name(heading: str) -> str:
    """`Phase velocity (m/s)` becomes `phase_velocity_m_s`."""
    heading = heading.lower()
    for fancy, plain in _SPELLINGS.items():
        heading = heading.replace(fancy, plain)
    return re.sub(r"[\W_]+", "_", heading.replace("^", "")).strip("_")


def spelled_number(cell: str) -> float | None:
    """The number in a cell, with a decimal point or comma."""
    return to_float(cell.replace(",", "."))


class TextTable(Mapping[str, np.ndarray]):
    """Columns by `column_name`: floats where all cells are numbers or blank (NaN), and otherwise text.

    Use `numbers` or `texts` for a column whose kind is known. Their errors name the line but not the file.
    """

    def __init__(
        self,
        headings: Sequence[str],
        rows: Sequence[Sequence[str]],
        lines: Sequence[int],
        *,
        delimiter: str = ",",
        counter: str = "line",
    ) -> None:
        self.size = len(rows)
        self.headings: dict[str, str] = {}
        self._cells: dict[str, Sequence[str]] = {}
        self._lines, self._delimiter, self._counter = lines, delimiter, counter
        for heading, cells in zip(headings, zip(*rows, strict=True), strict=True):
            name = column_name(heading)
            if name in self._cells:
                raise InputError(f"two columns are called {excerpt(heading)}; rename one")
            if name:
                self.headings[name], self._cells[name] = heading, cells

    def __getitem__(self, name: str) -> np.ndarray:
        numeric = name not in _LABELS and self.share_of_numbers(name) == 1
        return self.numbers(name, missing=True, infinite=True) if numeric else self.texts(name)

    def share_of_numbers(self, name: str) -> float:
        """The fraction of the filled cells that are numbers."""
        filled = [
            spelled_number(cell) is not None for cell in self._cells[name] if cell.lower() not in MISSING
        ]
        return sum(filled) / len(filled) if filled else 1.0

    def checked(self) -> dict[str, np.ndarray]:
        """All columns. A word among numbers is refused, where it would otherwise turn them into text."""
        for name in self:
            if name not in _LABELS and 0.5 < self.share_of_numbers(name) < 1:
                self.numbers(name, missing=True, infinite=True)
        return dict(self)

    def __contains__(self, name: object) -> bool:
        return name in self._cells

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def place(self, row: int) -> str:
        """Such as `line 12`."""
        return f"{self._counter} {self._lines[row]}"

    def texts(self, name: str) -> np.ndarray:
        """The cells as written, without the apostrophe that keeps a spreadsheet from running one."""
        guarded = ("'=", "'+", "'-", "'@")
        cells = self._column(name)
        if (longest := max(map(len, cells))) * len(cells) > 2**26:
            raise InputError(
                f"the column {excerpt(name)} holds too much text: a cell has {longest} characters"
            )
        return np.array([cell[1:] if cell.startswith(guarded) else cell for cell in cells])

    def numbers(
        self, name: str, *, missing: bool = False, infinite: bool = False, first: int | None = None
    ) -> Floats:
        """Finite floats; also NaN for blank cells if `missing`, and infinities if `infinite`.

        `first` reads that many rows from the top in place of all.
        """
        cells = self._column(name)[:first]
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            value = math.nan if cell.lower() in MISSING else self._number(cell, row)
            if value is None or not (math.isfinite(value) or (infinite if math.isinf(value) else missing)):
                found = f"not {excerpt(cell)}" if cell else "but the cell is empty"
                raise InputError(f"{self.place(row)}: {name} must be a finite number, {found}")
            values[row] = value
        return values

    def require(self, sound: np.ndarray, name: str, demand: str) -> None:
        """Refuse the first row that is not `sound`, saying that column `name` must be `demand`."""
        for row in np.flatnonzero(~sound)[:1]:
            raise InputError(
                f"{self.place(row)}: {name} must be {demand}, not {excerpt(self._cells[name][row])}"
            )

    def find(self, aliases: Collection[str], units: Collection[str] = ()) -> tuple[str, str] | None:
        """The column called by one of `aliases`, and which of `units` follows it (`""` if none does)."""
        wanted = {f"{alias}_{unit}".rstrip("_"): unit for alias in aliases for unit in ("", *units)}
        for name, heading in self.headings.items():
            bracketed = _BRACKETED.search(heading[-100:])
            if name not in wanted and bracketed and column_name(heading[: -len(bracketed[0])]) in aliases:
                raise InputError(
                    f"the column {excerpt(heading)} has the unknown unit {excerpt(bracketed[1])}"
                )
        found = [name for name in self if name in wanted]
        if len(found) > 1:
            raise InputError(f"the columns {found[0]} and {found[1]} give the same quantity; keep one")
        return (found[0], wanted[found[0]]) if found else None

    def _column(self, name: str) -> Sequence[str]:
        if name not in self._cells:
            raise InputError(f"there is no column {name}; the columns are {', '.join(list(self)[:30])}")
        return self._cells[name]

    def _number(self, cell: str, row: int) -> float | None:
        value = spelled_number(cell)
        if value is not None and "," in cell and self._comma_doubt:
            raise InputError(f"{self.place(row)}: {excerpt(cell)} is ambiguous, {self._comma_doubt}")
        return value

    @cached_property
    def _comma_doubt(self) -> str:
        """Why a comma in this table's numbers may not be a decimal mark, if it may not."""
        cells = {cell for cells in self._cells.values() for cell in cells if "," in cell or "." in cell}
        marked = [cell for cell in cells if spelled_number(cell) is not None]
        if any("." in cell for cell in marked):
            return "since other numbers have a decimal point; use one decimal mark and no thousands separator"
        if self._delimiter != ";" and all(_COULD_BE_THOUSANDS.fullmatch(cell) for cell in marked):
            return "since its comma may mark thousands or decimals; write it without the comma"
        return ""
