"""Tables as CSV, JSON or aligned text."""

import math
import sys

import numpy as np

from seistools.curves import Table
from seistools.errors import InputError
from seistools.io.output import PathLike, is_stdout, write_text

TABLE_FORMATS = ("csv", "json", "table")
CURVE_FORMATS = (*TABLE_FORMATS, "surf96")


def write_table(table: Table, path: PathLike | None = None, format: str | None = None) -> None:
    """Write columns of one length to `path` or stdout. The default is CSV, or aligned text on a terminal."""
    default = "table" if is_stdout(path) and sys.stdout.isatty() else "csv"
    write_text(format_table(table, format or default), path)


def format_table(table: Table, format: str = "csv") -> str:
    """Numbers have 10 significant digits, and NaN is an empty cell (null in JSON)."""
    if format == "surf96":
        from seistools.io.surf96 import format_surf96

        return format_surf96(table)
    if format == "json":
        return _json(table)
    if format not in TABLE_FORMATS:
        raise InputError(f"the table format must be one of {', '.join(CURVE_FORMATS)}, not {format!r}")
    columns = [[name, *_cells(np.asarray(values), quoted=format == "csv")] for name, values in table.items()]
    if format == "csv":
        return "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))
    widths = [max(map(len, column)) for column in columns]
    return "".join(
        "  ".join((cell or "-").rjust(width) for cell, width in zip(row, widths, strict=True)) + "\n"
        for row in zip(*columns, strict=True)
    )


def _cells(values: np.ndarray, quoted: bool) -> list[str]:
    if values.dtype.kind == "f":
        return ["" if math.isnan(value) else f"{value + 0.0:.10g}" for value in values.tolist()]
    if values.dtype.kind in "iub":
        return [str(value).lower() for value in values.tolist()]
    texts = [str(value) for value in values.tolist()]
    cell_of = {text: _csv_text(text) if quoted else text for text in set(texts)}
    return [cell_of[text] for text in texts]


def _csv_text(text: str) -> str:
    if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")):
        text = "'" + text  # a spreadsheet would run it as a formula
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\n\r\t') else text


def _json(table: Table) -> str:
    import json

    def plain(value: object) -> object:
        if isinstance(value, float):
            return float(f"{value:.10g}") if math.isfinite(value) else None
        return value

    rows = zip(*(np.asarray(values).tolist() for values in table.values()), strict=True)
    return (
        "[" + ",\n ".join(json.dumps(dict(zip(table, map(plain, row), strict=True))) for row in rows) + "]\n"
    )
