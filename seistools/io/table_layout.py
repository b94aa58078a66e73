"""Finding the delimiter, the header and the cells in the lines of a table."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from seistools.errors import InputError, LimitError
from seistools.io.text_table import MISSING, column_name, spelled_number

MAX_LINE_LENGTH = 100_000

_COMMENT_MARKS = ("#", "%", "!", "//")
_DELIMITERS = ("\t", ";", "|", ",", " ")
_CELL_END = re.compile(r'(?:\n[^"\n]*){1,20}"[^\n]*')
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+(?:\([^()]*\)|\[[^\[\]]*\]))?)')
_OPEN_CELL = re.compile(r'(^|[,;\t])"[^"]*$')
_SPREADSHEET_ERRORS = ("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?")
_UNIT = re.compile(r"[(\[]?(|-|s|sec|ms|hz|deg|k?m|(k?m|1|g|gm|kg)/[a-z^]+[3³]?)[)\]]?", re.IGNORECASE)

Line = tuple[int, str]


class NoHeaderError(InputError):
    """There are rows of numbers, but nothing names their columns."""


class NoRowsError(InputError):
    """There is no row of numbers."""


def filled_lines(text: str) -> Iterator[Line]:
    """Numbered lines that are not blank. A quoted cell that runs over a few lines joins them."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        if end - start > MAX_LINE_LENGTH:
            raise LimitError(
                f"line {number} is past the limit of {MAX_LINE_LENGTH:,} characters; is this a table?"
            )
        line, count = text[start:end], 1
        is_open = line.count('"') % 2 and _OPEN_CELL.search(line) and not is_comment(line)
        if is_open and (rest := _CELL_END.match(text, end)):
            line, count, end = line + rest[0].replace("\n", " "), 1 + rest[0].count("\n"), rest.end()
        if not _is_blank(line):
            yield number, line
        start, number = end + 1, number + count


def _is_blank(line: str) -> bool:
    return not line.strip(' \t,;"') or line.startswith("```") or _is_ruler(line)


def _is_ruler(line: str) -> bool:
    return not line.strip("-=+|: \t") and ("---" in line or "===" in line)


def is_comment(line: str) -> bool:
    line = line.lstrip(' \t"')
    return line.startswith(_COMMENT_MARKS) and not line.startswith(_SPREADSHEET_ERRORS)


def split_cells(line: str, delimiter: str) -> list[str]:
    if " #" in line and '"' not in line and not is_comment(line):
        line = re.split(r" #(?:\s|(?<=\d #)|(?<=  #))", line, maxsplit=1)[0]
    if delimiter == " ":
        if not any(mark in line for mark in '"(['):
            return line.split()
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        cells = None
    return [cell.strip() for cell in cells or line.split(delimiter)]


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells, without empty ones at the end."""
    return next((index for index in range(len(cells), 0, -1) if cells[index - 1]), 0)


def _count_numbers(cells: Sequence[str]) -> int:
    return sum(cell.lower() not in MISSING and spelled_number(cell) is not None for cell in cells[:100])


def find_layout(sample: list[Line], columns: Sequence[str] | None) -> tuple[str, int, list[str]]:
    """The delimiter, the index of the first row of data, and the headings."""
    found = []
    for delimiter in _DELIMITERS:
        rows = {
            at: split_cells(line, delimiter) for at, (_, line) in enumerate(sample) if not is_comment(line)
        }
        data = {at: cells for at, cells in rows.items() if _count_numbers(cells)}
        if data and (len(data) > 1 or delimiter == " " or len(*data.values()) > 1):
            found.append((delimiter, data))
    if not found:
        raise NoRowsError("the table has no row of numbers")
    tries = [(delimiter, _find_start(sample, delimiter, data, columns)) for delimiter, data in found]
    # Under the wrong delimiter the header, or the rows, fall into fewer pieces or into different numbers.
    fits = [(fit[0], -rank, delimiter, *fit[1:]) for rank, (delimiter, fit) in enumerate(tries) if fit]
    if not fits:
        raise NoHeaderError(
            "the table has no header that names its columns; add a line of names above the numbers"
        )
    return max(fits)[2:]


def _find_start(
    sample: list[Line], delimiter: str, data: dict[int, list[str]], columns: Sequence[str] | None
) -> tuple[tuple[bool, bool], int, list[str]] | None:
    """How well the best header fits, the index of the row below it, and its headings."""
    width = Counter(map(filled_width, data.values())).most_common(1)[0][0]
    best = None
    for at, cells in data.items():
        above = _headings(sample, at, delimiter)
        all_numbers = _count_numbers(cells) == min(filled_width(cells), 100)
        if columns and (above or all_numbers or filled_width(cells) == len(columns)):
            above = list(columns)
        if above:
            fits = (
                width <= len(above)
                and filled_width(above) <= len(cells)
                and filled_width(cells) <= len(above)
            )
            agrees = filled_width(above) > 1 or filled_width(cells) == width == 1
            score = (fits and agrees, sum(map(bool, above)) > 1)
            if best is None or score > best[0]:
                best = (score, at, above)
            if fits and agrees:
                break
        # A title may hold a number or two, but a row of data is never skipped as one.
        if all_numbers or _count_numbers(cells) > max(2, filled_width(cells) // 2):
            break
    return best if best and any(best[0]) else None


def _headings(sample: list[Line], at: int, delimiter: str) -> list[str] | None:
    """The names above the row `at`, which may stand in a comment, or over a row of units."""
    above = [line for _, line in sample[:at]]
    while above and is_comment(above[-1]):
        plain = [line for line in above if not is_comment(line)]
        if not plain or len(split_cells(plain[-1], delimiter)) != len(split_cells(sample[at][1], delimiter)):
            break
        above.pop()
    rows = [split_cells(line.lstrip("#%!/").strip(" "), delimiter) for line in above[-2:]]
    if not rows or _count_numbers(rows[-1]):
        return None
    for names, units in pairwise(rows):
        if len(names) == len(units) and all(map(_UNIT.fullmatch, units)) and not _count_numbers(names):
            return list(map(_with_unit, names, units))
    return rows[-1]


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]-")
    return name if not unit or column_name(name).endswith(f"_{column_name(unit)}") else f"{name} ({unit})"
