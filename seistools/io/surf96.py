"""SURF96, the dispersion format of Computer Programs in Seismology (Herrmann, 2013)."""

import math
import re
from collections import Counter

import numpy as np

from seistools.curves import Curves, Table
from seistools.errors import InputError
from seistools.io.text import excerpt, located, to_float

_WAVES = {"R": "rayleigh", "L": "love"}
_KINDS = {
    "C": ("phase_km_s", "phase_error_km_s"),
    "U": ("group_km_s", "group_error_km_s"),
    "G": ("gamma_1_km", "gamma_error_1_km"),
}
_FORM = "SURF96 R|L C|U|G X|T mode period value error"


def looks_like_surf96(text: str) -> bool:
    return re.search(r"^[ \t]*SURF96[ \t]+\w[ \t]", text, re.IGNORECASE | re.MULTILINE) is not None


def parse_surf96(text: str) -> Curves:
    """Phase, group and gamma at one period share a row; repeated picks get rows of their own."""
    rows: dict[tuple[str, int, float, int], dict[str, float]] = {}
    repeats: Counter[tuple[str, int, float, str]] = Counter()
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].upper().split()
        is_title = not rows and words[:1] != ["SURF96"] and sum(to_float(w) is not None for w in words) < 3
        if not words or is_title:
            continue
        with located(f"line {number}"):
            wave, mode, period, kind, value, error = _pick(words)
        row = rows.setdefault((wave, mode, period, repeats[wave, mode, period, kind]), {})
        repeats[wave, mode, period, kind] += 1
        row[_KINDS[kind][0]] = value
        if error:
            row[_KINDS[kind][1]] = error
    if not rows:
        raise InputError(f"there is no line of the form {_FORM}")
    names = sorted({name for row in rows.values() for name in row})
    waves, modes, periods, _ = zip(*rows, strict=True)
    values = {name: [row.get(name, math.nan) for row in rows.values()] for name in names}
    return Curves({"wave": waves, "mode": modes, "period_s": periods, **values})


def _pick(words: list[str]) -> tuple[str, int, float, str, float, float]:
    if len(words) < 7 or words[0] != "SURF96" or words[1] not in _WAVES or words[2] not in _KINDS:
        raise InputError(f"expected {_FORM}, not {excerpt(' '.join(words))}")
    if not words[3].isalpha():
        raise InputError(f"the fourth field must be X or T, not {excerpt(words[3])}; the form is {_FORM}")
    numbers = []
    for name, word in zip(("mode", "period", "value", "error"), [*words[4:], "0"], strict=False):
        value = to_float(word)
        if value is None or not math.isfinite(value):
            raise InputError(f"the {name} must be a finite number, not {excerpt(word)}")
        numbers.append(value)
    mode, period, value, error = numbers
    if not 0 <= mode < 2**31 or mode % 1:
        raise InputError(f"the mode must be a whole number from 0, not {mode:g}")
    if period <= 0 or error < 0 or (words[2] == "C" and value <= 0):
        raise InputError("the period and phase velocity must be positive, and the error not negative")
    return _WAVES[words[1]], int(mode), period, words[2], value, error


def format_surf96(table: Table) -> str:
    """One line for each phase velocity, group velocity and gamma. An unknown error is written as 0."""
    curves = table if isinstance(table, Curves) else Curves(table)
    columns = _with_gamma(curves)
    kinds = [
        (kind, columns[name], columns.get(error)) for kind, (name, error) in _KINDS.items() if name in columns
    ]
    if not kinds:
        raise InputError(
            "SURF96 holds phase velocity, group velocity and gamma, and this table has none of them"
        )
    lines = []
    for row, (wave, mode, period) in enumerate(zip(curves.wave, curves.mode, curves.period_s, strict=True)):
        for kind, values, errors in kinds:
            if np.isfinite(values[row]):
                error = errors[row] if errors is not None and np.isfinite(errors[row]) else 0.0
                numbers = " ".join(f"{number:#15.10g}" for number in (period, values[row], error))
                lines.append(f"SURF96 {wave[0].upper()} {kind} {'X' if error else 'T'} {mode:3d} {numbers}\n")
    return "".join(lines)


def _with_gamma(curves: Curves) -> dict[str, np.ndarray]:
    """The columns, with gamma = pi / (U T Q) and its error where only those of Q are given."""
    columns = dict(curves)
    with np.errstate(all="ignore"):
        if "q" in columns and "group_km_s" in columns:
            columns.setdefault("gamma_1_km", np.pi / (curves.group_km_s * curves.period_s * curves.q))
        if {"gamma_1_km", "q", "q_error"} <= set(columns):
            columns.setdefault("gamma_error_1_km", np.abs(columns["gamma_1_km"] * curves.q_error / curves.q))
    return columns
