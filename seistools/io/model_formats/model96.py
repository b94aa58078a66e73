"""The model format of Computer Programs in Seismology (Herrmann, 2013)."""

import math
import re

import numpy as np

from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError, warn
from seistools.io.model_formats.completion import Layer
from seistools.io.model_formats.core import without_core
from seistools.io.model_formats.layers import check_layer_count, stack
from seistools.io.model_formats.rows import format_rows, report_losses, row_numbers, split_rows
from seistools.io.text import excerpt

_HEADINGS = ("H(KM)", "VP(KM/S)", "VS(KM/S)", "RHO(GM/CC)", "QP", "QS", "ETAP", "ETAS", "FREFP", "FREFS")
_SYMMETRY = re.compile(r"(TRANSVERSE\w* |AN)?ISOTROPIC")


def parse(text: str) -> Model:
    lines = text.split("\n")
    title, earth, header_lines = _header(lines)
    rows = [row for row in split_rows(text) if row[0] > header_lines]
    check_layer_count(len(rows))
    table = row_numbers(rows, (4, 6, 10), " ".join(_HEADINGS))
    table = [row + [0.0] * (10 - len(row)) for row in table]
    layers = _layers(table)
    return stack(layers, name=title, earth=earth, **_attenuation_law(table, layers))


def _header(lines: list[str]) -> tuple[str, str, int]:
    """The title, `flat` or `spherical`, and the number of lines before the layers."""
    filled = [(n, " ".join(line.upper().split())) for n, line in enumerate(lines[:200], 1) if line.strip()]
    at = next((at for at, (_, line) in enumerate(filled) if _SYMMETRY.fullmatch(line)), 0)
    if at == 0 or len(filled) < at + 7:
        raise InputError(
            "a model96 file needs its twelve header lines, with ISOTROPIC as the third, and layers"
        )
    if filled[at][1] != "ISOTROPIC":
        raise InputError(f"the model is {filled[at][1].lower()}; anisotropy is not supported")
    expected = (("KGS",), ("FLAT EARTH", "SPHERICAL EARTH"), ("1-D",), ("CONSTANT VELOCITY",))
    for (number, line), allowed in zip(filled[at + 1 :], expected, strict=False):
        if not any(line.startswith(choice.split()[0]) for choice in allowed):
            raise InputError(f"line {number}: only {' or '.join(allowed)} is supported, not {excerpt(line)}")
    named = [number for number, line in filled[at + 5 : at + 10] if re.match(r"H.*VP.*VS", line)]
    title = "" if re.fullmatch(r"MODEL(\.\d+)?", filled[at - 1][1]) else lines[filled[at - 1][0] - 1].strip()
    return title, filled[at + 2][1].split()[0].lower(), named[-1] if named else filled[at][0] + 9


def _layers(table: list[list[float]]) -> list[Layer]:
    above_datum = next((index for index, row in enumerate(table) if row[0] >= 0), len(table) - 1)
    if above_datum:
        height = -sum(row[0] for row in table[:above_datum])
        warn(f"a negative H puts the model's top {height:g} km above its datum; depths count from the top")
    layers = []
    for index, (thickness, vp, vs, density, qp, qs, *_) in enumerate(table):
        values = (abs(thickness) if index < above_datum else thickness, vp, vs, density, _q(qp), _q(qs))
        layers.append(dict(zip(COLUMNS, values, strict=True)))
    return without_core(layers)


def _q(value: float) -> float:
    """The column holds Q if it is above 1, and otherwise 1/Q."""
    return math.inf if value == 0 else 1 / value if 0 < value <= 1 else value


def _attenuation_law(table: list[list[float]], layers: list[Layer]) -> dict[str, float]:
    laws = [(row[6 + column], row[8 + column] or 1.0) for row in table[: len(layers)] for column in (0, 1)]
    lossy = [
        layer[name] < math.inf and (name == "qp" or layer["vs"] > 0)
        for layer in layers
        for name in COLUMNS[4:]
    ]
    used = {law for law, counts in zip(laws, lossy, strict=True) if counts} or {laws[0]}
    if len(used) > 1:
        raise InputError(
            "ETAP, ETAS, FREFP or FREFS vary; only one exponent and reference frequency is supported"
        )
    return dict(zip(("q_exponent", "reference_frequency"), used.pop(), strict=True))


def render(model: Model) -> str:
    report_losses(model, "model96", holds_settings=True)
    title = " ".join(model.name.split())
    if not title or _SYMMETRY.fullmatch(title.upper()):
        title = f"{title} layered model".strip()
    header = [
        "MODEL.01",
        title,
        "ISOTROPIC",
        "KGS",
        f"{model.earth.upper()} EARTH",
        "1-D",
        "CONSTANT VELOCITY",
    ]
    header += [f"LINE{number:02d}" for number in range(8, 12)]
    qualities = [np.where(np.isinf(q), 0, q) for q in (model.qp, model.qs)]
    law = [model.q_exponent] * 2 + [model.reference_frequency] * 2
    rows = zip(model.thickness, model.vp, model.vs, model.density, *qualities, strict=True)
    return "\n".join(header) + "\n" + format_rows(([*row, *law] for row in rows), _HEADINGS)
