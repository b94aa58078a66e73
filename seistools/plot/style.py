"""The one style of all figures, and saving them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from seistools.errors import InputError
from seistools.io.output import PathLike, atomic_file

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "font.size": 9,
    "grid.color": "0.9",
    "legend.fontsize": 8,
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "savefig.dpi": 130,
    "svg.hashsalt": "seistools",
}

# Without dates, the same input gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def figure_file(path: PathLike, width: float = 7.0, height: float = 4.5) -> Iterator[Figure]:
    """A figure (size in inches) that is saved as PNG, PDF or SVG when the block ends without an error."""
    format = os.path.splitext(path)[1].lower().lstrip(".")
    if format not in _METADATA:
        raise InputError(f"{path}: a figure's name must end in .png, .pdf or .svg")
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        with atomic_file(path) as file:
            figure.savefig(file, format=format, metadata=_METADATA[format])
