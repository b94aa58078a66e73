"""The model format of Zhu's fk: `H Vs Vp [density [Qs [Qp]]]`, where the third column may be Vp/Vs."""

import numpy as np

from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.io.model_formats.completion import Layer
from seistools.io.model_formats.core import without_core
from seistools.io.model_formats.layers import check_layer_count, stack
from seistools.io.model_formats.rows import (
    LOSSLESS_Q,
    format_rows,
    quality,
    report_losses,
    row_numbers,
    split_rows,
)

_MOST_DENSITY = 20.0  # a larger fourth column is Qs
_DEFAULTS = {"density": "density 0.77 + 0.32 vp", "qs": "Qs 500", "qp": "Qp 2 Qs"}


def parse(text: str, ratio: bool = False) -> Model:
    """With `ratio`, the third column is vp/vs."""
    rows = split_rows(text)
    check_layer_count(len(rows))
    # fk fills each row's defaults by itself, so rows may differ in length.
    table = [row_numbers([row], range(3, 7), "H Vs Vp [density [Qs [Qp]]]")[0] for row in rows]
    if not table:
        raise InputError("there are no layers")
    if len(table) > 1 and table[0][0] == 0:
        raise InputError("a first thickness of 0 is a half-space on top, which is not supported")
    if not ratio and any(row[2] < row[1] for row in table):
        raise InputError("the third column is below vs; if it is vp/vs, read the file as fk-vpvs:FILE")
    defaults: set[str] = set()
    model = stack(without_core([_layer(row, ratio, defaults) for row in table]))
    if defaults:
        used = [text for name, text in _DEFAULTS.items() if name in defaults]
        note(f"fk's defaults are used: {', '.join(used)}")
    return model


def _layer(row: list[float], ratio: bool, defaults: set[str]) -> Layer:
    thickness, vs, third, *rest = row
    names = ("qs", "qp") if rest and rest[0] > _MOST_DENSITY else ("density", "qs", "qp")
    if len(rest) > len(names):
        raise InputError(f"the density {rest[0]:g} looks like kg/m3, but fk files are in g/cm3")
    layer = {"thickness": thickness, "vp": vs * third if ratio else third, "vs": vs}
    layer.update(zip(names, rest, strict=False))
    defaults.update(name for name in _DEFAULTS if name not in layer)
    layer.setdefault("density", 0.77 + 0.32 * layer["vp"])
    layer["qs"] = quality(layer.get("qs", 500.0))
    layer["qp"] = quality(layer.get("qp", 2 * layer["qs"]))
    return layer


def render(model: Model) -> str:
    report_losses(model, "fk")
    if model.density.max() > _MOST_DENSITY:
        raise InputError(f"fk would read a density above {_MOST_DENSITY:g} g/cm3 as Qs; use another format")
    qualities = np.minimum([model.qs, model.qp], LOSSLESS_Q)
    rows = np.column_stack([model.thickness, model.vs, model.vp, model.density, *qualities])
    return format_rows([*rows[:-1][model.thickness[:-1] > 0], rows[-1]])
