"""Rows of numbers parted by spaces, as the formats of other programs hold them."""

import math
from collections.abc import Collection, Iterable, Sequence

from seistools.earth.model import Model
from seistools.errors import InputError, note, warn
from seistools.io.text import excerpt, to_float

Row = tuple[int, list[str]]

# Formats with no way to say "elastic" get this Q, which reads back as infinite.
LOSSLESS_Q = 1e20


def split_rows(text: str) -> list[Row]:
    """The line number and the words of each line that has any outside a comment."""
    lines = (line.partition("#")[0].partition("//")[0] for line in text.split("\n"))
    return [(number, words) for number, line in enumerate(lines, 1) if (words := line.split())]


def is_numeric(words: Sequence[str]) -> bool:
    return all(to_float(word) is not None for word in words)


def row_numbers(rows: Sequence[Row], widths: Collection[int], form: str) -> list[list[float]]:
    """Finite numbers, in rows of one length from `widths`. `form` names the columns for messages."""
    if not rows:
        raise InputError(f"there are no rows of {form}")
    table = []
    for number, words in rows:
        row = []
        for word in words:
            value = to_float(word)
            if value is None or not math.isfinite(value):
                cure = (
                    "part numbers with spaces and use decimal points" if "," in word else f"expected {form}"
                )
                raise InputError(f"line {number}: {excerpt(word)} is not a finite number; {cure}")
            row.append(value)
        if len(row) not in widths or len(row) != len(rows[0][1]):
            raise InputError(f"line {number} has {len(row)} numbers; expected {form}, alike in every row")
        table.append(row)
    return table


def quality(value: float) -> float:
    """Q as these formats write it, where 0 is no loss."""
    return math.inf if value == 0 or value >= LOSSLESS_Q else value


def format_rows(rows: Iterable[Iterable[float]], headings: Sequence[str] = ()) -> str:
    """Aligned columns with the digits that give each float back exactly."""
    cells = [list(headings)] * bool(headings) + [[repr(float(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)) + "\n" for row in cells)


def report_losses(model: Model, format: str, *, holds_settings: bool = False) -> None:
    """Say what of `model` the format cannot hold."""
    if model.free:
        note(f"{format} has no free parameters, so only their starting values are written")
    if holds_settings:
        return
    if model.earth == "spherical":
        warn(f"{format} cannot say that the earth is spherical; the file reads back as a flat model")
    if model.has_q and (model.reference_frequency != 1 or model.q_exponent != 0):
        warn(
            f"{format} holds neither reference_frequency nor q_exponent; the file reads back with 1 Hz and 0"
        )
