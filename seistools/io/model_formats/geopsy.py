"""Geopsy's layered model: the number of layers, then `H Vp Vs density [Qp Qs]` in m, m/s and kg/m3."""

import numpy as np

from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError, warn
from seistools.io.model_formats.layers import check_layer_count, check_metric, stack
from seistools.io.model_formats.rows import (
    LOSSLESS_Q,
    Row,
    format_rows,
    is_numeric,
    quality,
    report_losses,
    row_numbers,
    split_rows,
)
from seistools.io.text import times_ten_to


def recognises(rows: list[Row]) -> bool:
    """Whether the first row of numbers is a lone count, with a longer row below it."""
    start = next((at for at, (_, words) in enumerate(rows) if is_numeric(words)), len(rows))
    return start < len(rows) - 1 and _is_count(rows[start]) and len(rows[start + 1][1]) > 1 and start <= 2


def _is_count(row: Row) -> bool:
    return len(row[1]) == 1 and row[1][0].isascii() and row[1][0].isdigit() and len(row[1][0]) < 10


def parse(text: str) -> Model:
    rows = split_rows(text)
    if not recognises(rows):
        raise InputError("a Geopsy model begins with a line that holds the number of layers")
    starts = [at for at, row in enumerate(rows) if _is_count(row)]
    count, rows = int(rows[starts[0]][1][0]), rows[starts[0] + 1 :]
    if len(starts) > 1 and starts[1] - starts[0] - 1 == count:
        raise InputError(f"the file holds {len(starts)} Geopsy models; keep one")
    check_layer_count(len(rows))
    table = row_numbers(rows, (4, 6), "H Vp Vs density [Qp Qs]")
    if len(table) != count:
        raise InputError(f"the file announces {count} layers but holds {len(table)}")
    values = [[*(times_ten_to(value, -3) for value in row[:4]), *map(quality, row[4:])] for row in table]
    layers = [dict(zip(COLUMNS, row, strict=False)) for row in values]
    check_metric(layers, "a Geopsy model is in m, m/s and kg/m3")
    if len(table[0]) == 6 and all(layer["qp"] < layer["qs"] for layer in layers):
        warn("Qp is below Qs in every layer; Qp is read first, but old Geopsy files have Qs first")
    return stack(layers)


def render(model: Model) -> str:
    report_losses(model, "Geopsy")
    columns = [[times_ten_to(value, 3) for value in getattr(model, name)] for name in COLUMNS[:4]]
    if model.has_q:
        columns += np.minimum([model.qp, model.qs], LOSSLESS_Q).tolist()
    title = f"# {' '.join(model.name.split())}\n" if model.name else ""
    return f"{title}{len(model)}\n{format_rows(zip(*columns, strict=True))}"
