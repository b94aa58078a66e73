"""Tables as people save them: any common delimiter, a title above the header, comments, or JSON."""

import csv
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.io.text import label_of, located, read_text
from seistools.io.text_table import MISSING, TextTable, column_name, spelled_number
from seistools.limits import check_count

MAX_TABLE_ROWS = 1_000_000
MAX_TABLE_COLUMNS = 1_000

_COMMENT_MARKS = ("#", "%", "!", "//")
_DELIMITERS = ("\t", ";", "|", ",", " ")
_SAMPLE_LINES = 200
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+(?:\([^()]*\)|\[[^\[\]]*\]))?)')
_OPEN_CELL = re.compile(r'(^|[,;\t])"[^"]*$')
_SPREADSHEET_ERRORS = ("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?")
_UNIT = re.compile(r"[(\[]?(|-|s|sec|ms|hz|deg|k?m|(k?m|1|g|gm|kg)/[a-z^]+[3³]?)[)\]]?", re.IGNORECASE)

Line = tuple[int, str]


class NoHeaderError(InputError):
    """There are rows of numbers, but nothing names their columns."""


class NoRowsError(InputError):
    """There is no row of numbers."""


def read_table(path: PathLike, columns: Sequence[str] | None = None) -> TextTable:
    """The columns of a file, or of stdin for `-`. `columns` names them, in place of any header."""
    text = read_text(path)
    with located(label_of(path)):
        return parse_table(text, columns)


def parse_table(text: str, columns: Sequence[str] | None = None) -> TextTable:
    if looks_like_json(text):
        return _json_table(text)
    check_count(text.count("\n") - 1, MAX_TABLE_ROWS, "lines in a table", "split the file")
    lines = [(number, line) for number, line in _lines(text) if not _is_blank(line)]
    delimiter, start, headings = _layout(lines[:_SAMPLE_LINES], columns)
    check_count(len(headings), MAX_TABLE_COLUMNS, "columns", "put each quantity in a column, not a row")
    header = lines[start - 1][1] if start else None
    rows, numbers = [], []
    for number, line in lines[start:]:
        if _is_comment(line) or line == header:  # files joined end to end repeat their header
            continue
        cells = _split(line, delimiter)
        if _width(cells) > len(headings) or len(cells) < _width(headings):
            hint = "; are there decimal commas?" if delimiter == "," and len(cells) > len(headings) else ""
            raise InputError(
                f"line {number} has {len(cells)} cells, but there are {len(headings)} columns{hint}"
            )
        rows.append((cells + [""] * len(headings))[: len(headings)])
        numbers.append(number)
    return TextTable(headings, rows, numbers, delimiter=delimiter)


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*(\[\s*[\[{\]]|\{\s*["}])', text) is not None


def _lines(text: str) -> Iterator[Line]:
    """Numbered lines. A quoted cell that runs over a few lines, as remarks may, joins them."""
    lines = text.split("\n")
    at = 0
    while at < len(lines):
        count = 1
        if lines[at].count('"') % 2 and _OPEN_CELL.search(lines[at]) and not _is_comment(lines[at]):
            ends = (more for more, line in enumerate(lines[at + 1 : at + 20], 2) if '"' in line)
            count = next(ends, 1)
        yield at + 1, " ".join(lines[at : at + count])
        at += count


def _is_blank(line: str) -> bool:
    return not line.strip(' \t,;"') or line.startswith("```") or _is_ruler(line)


def _is_ruler(line: str) -> bool:
    return not line.strip("-=+|: \t") and ("---" in line or "===" in line)


def _is_comment(line: str) -> bool:
    line = line.lstrip(' \t"')
    return line.startswith(_COMMENT_MARKS) and not line.startswith(_SPREADSHEET_ERRORS)


def _split(line: str, delimiter: str) -> list[str]:
    if " #" in line and '"' not in line and not _is_comment(line):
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


def _width(cells: Sequence[str]) -> int:
    """The number of cells, without empty ones at the end."""
    return next((index for index in range(len(cells), 0, -1) if cells[index - 1]), 0)


def _count_numbers(cells: Sequence[str]) -> int:
    return sum(cell.lower() not in MISSING and spelled_number(cell) is not None for cell in cells[:100])


def _layout(sample: list[Line], columns: Sequence[str] | None) -> tuple[str, int, list[str]]:
    """The delimiter, the index of the first row of data, and the headings."""
    found = []
    for delimiter in _DELIMITERS:
        rows = {at: _split(line, delimiter) for at, (_, line) in enumerate(sample) if not _is_comment(line)}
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
    width = Counter(map(_width, data.values())).most_common(1)[0][0]
    best = None
    for at, cells in data.items():
        above = _headings(sample, at, delimiter)
        all_numbers = _count_numbers(cells) == min(_width(cells), 100)
        if columns and (above or all_numbers or _width(cells) == len(columns)):
            above = list(columns)
        if above:
            fits = width <= len(above) and _width(above) <= len(cells) and _width(cells) <= len(above)
            agrees = _width(above) > 1 or _width(cells) == width == 1
            score = (fits and agrees, sum(map(bool, above)) > 1)
            if best is None or score > best[0]:
                best = (score, at, above)
            if fits and agrees:
                break
        # A title may hold a number or two, but a row of data is never skipped as one.
        if all_numbers or _count_numbers(cells) > max(1, _width(cells) // 2):
            break
    return best if best and any(best[0]) else None


def _headings(sample: list[Line], at: int, delimiter: str) -> list[str] | None:
    """The names above the row `at`, which may stand in a comment, or over a row of units."""
    above = [line for _, line in sample[:at]]
    while above and _is_comment(above[-1]):
        plain = [line for line in above if not _is_comment(line)]
        if not plain or len(_split(plain[-1], delimiter)) != len(_split(sample[at][1], delimiter)):
            break
        above.pop()
    rows = [_split(line.lstrip("#%!/").strip(" "), delimiter) for line in above[-2:]]
    if not rows or _count_numbers(rows[-1]):
        return None
    for names, units in pairwise(rows):
        if len(names) == len(units) and all(map(_UNIT.fullmatch, units)) and not _count_numbers(names):
            return list(map(_with_unit, names, units))
    return rows[-1]


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]-")
    return name if not unit or column_name(name).endswith(f"_{column_name(unit)}") else f"{name} ({unit})"


def _json_table(text: str) -> TextTable:
    """A list of rows, each a mapping, or a mapping of columns."""
    try:
        document = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a table") from None
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON ({error.msg})") from None
    if isinstance(document, dict):
        sizes = {len(column) if isinstance(column, list) else None for column in document.values()}
        if len(sizes) != 1 or None in sizes:
            raise InputError("the columns of a JSON table must be lists of one length")
        document = [dict(zip(document, row, strict=True)) for row in zip(*document.values(), strict=True)]
    if not all(isinstance(row, dict) for row in document):
        raise InputError('a JSON table must name its columns, as in [{"period_s": 10, "phase_km_s": 3.2}]')
    if not document:
        raise InputError("the table has no rows")
    headings = list(dict.fromkeys(key for row in document for key in row))
    check_count(len(headings), MAX_TABLE_COLUMNS, "columns", "put each quantity in a column, not a row")
    check_count(len(document) * len(headings), 30 * MAX_TABLE_ROWS, "cells in a table", "split the file")
    rows = [[_json_cell(row.get(key)) for key in headings] for row in document]
    return TextTable(headings, rows, range(1, len(rows) + 1), counter="row")


def _json_cell(value: object) -> str:
    if isinstance(value, dict | list):
        raise InputError("the cells of a JSON table must be numbers or text")
    return "" if value is None else value if isinstance(value, str) else str(value).lower()
