"""Tables as people save them: any common delimiter, a title above the header, comments, or JSON."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.io.table_layout import filled_lines, filled_width, find_layout, is_comment, split_cells
from seistools.io.text import label_of, located, read_text
from seistools.io.text_table import TextTable
from seistools.limits import check_count

MAX_TABLE_ROWS = 1_000_000
MAX_TABLE_COLUMNS = 1_000

_SAMPLE_LINES = 200

Row = tuple[int, list[str]]


def read_table(path: PathLike, columns: Sequence[str] | None = None) -> TextTable:
    """The columns of a file, or of stdin for `-`. `columns` names them, in place of any header."""
    text = read_text(path)
    with located(label_of(path)):
        return parse_table(text, columns)


def parse_table(text: str, columns: Sequence[str] | None = None) -> TextTable:
    if looks_like_json(text):
        return _json_table(text)
    check_count(text.count("\n") - 1, MAX_TABLE_ROWS, "lines in a table", "split the file")
    return table_of_rows(*scan_table(text, columns))


def scan_table(text: str, columns: Sequence[str] | None = None) -> tuple[list[str], str, Iterator[Row]]:
    """The headings, the delimiter, and lazily the line number and cells of each row."""
    lines = filled_lines(text)
    sample = list(islice(lines, _SAMPLE_LINES))
    delimiter, start, headings = find_layout(sample, columns)
    check_count(len(headings), MAX_TABLE_COLUMNS, "columns", "put each quantity in a column, not a row")
    header = sample[start - 1][1] if start else None  # files joined end to end repeat it
    data = (
        entry for entry in chain(sample[start:], lines) if entry[1] != header and not is_comment(entry[1])
    )
    return headings, delimiter, ((number, split_cells(line, delimiter)) for number, line in data)


def table_of_rows(headings: Sequence[str], delimiter: str, rows: Iterable[Row]) -> TextTable:
    """The table of some or all of the rows from `scan_table`."""
    least, most = filled_width(headings), len(headings)
    numbers, cells_of_rows = [], []
    for number, cells in rows:
        if len(cells) != most:
            if filled_width(cells) > most or len(cells) < least:
                hint = "; are there decimal commas?" if delimiter == "," and len(cells) > most else ""
                raise InputError(f"line {number} has {len(cells)} cells, but there are {most} columns{hint}")
            cells = (cells + [""] * most)[:most]
        numbers.append(number)
        cells_of_rows.append(cells)
    return TextTable(headings, cells_of_rows, numbers, delimiter=delimiter)


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*(\[\s*[\[{\]]|\{\s*["}])', text) is not None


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
