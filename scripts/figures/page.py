"""What the figures share: reading the commands' output, and a page with a title and a caption."""

import inspect
import sys
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

import matplotlib.image
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

import seistools
from seistools.io.records import read_records
from seistools.io.table_reader import read_table
from seistools.plot.style import figure_file
from seistools.signal.record import Record

DATA = Path("figures/data")

_CAPTION_POINTS = 8
_LETTERS_AN_INCH = 16.5

Drawing = Callable[[SubFigure], None]
_PAGES: dict[str, tuple[Drawing, float, float]] = {}


def page(name: str, width: float, height: float) -> Callable[[Drawing], Drawing]:
    """Register a drawing, sized in inches. Its docstring is the title and then the caption."""

    def register(drawing: Drawing) -> Drawing:
        _PAGES[name] = drawing, width, height
        return drawing

    return register


def main() -> None:
    """Draw the figure whose file is named on the command line, such as figures/panza-8.png."""
    path = Path(sys.argv[1])
    drawing, width, height = _PAGES[path.stem.partition("-")[2]]
    title, _, caption = (inspect.getdoc(drawing) or "").partition("\n\n")
    lines = textwrap.wrap(caption, int(width * _LETTERS_AN_INCH))
    foot = 0.15 + len(lines) * 1.25 * _CAPTION_POINTS / 72
    with figure_file(path, width, height + foot) as figure:
        body, below = figure.subfigures(2, height_ratios=[height, foot])
        body.suptitle(title.rstrip("."), fontweight="bold")
        drawing(body)
        below.text(0.015, 0.95, "\n".join(lines), va="top", fontsize=_CAPTION_POINTS, color="0.2")


def table(name: str) -> dict[str, np.ndarray]:
    return dict(read_table(DATA / f"{name}.csv"))


def rows(columns: dict[str, np.ndarray], **wanted: object) -> dict[str, np.ndarray]:
    """The rows whose columns have the `wanted` values."""
    chosen = np.all([columns[name] == value for name, value in wanted.items()], axis=0)
    return {name: values[chosen] for name, values in columns.items()}


def curves(name: str) -> seistools.Curves:
    return seistools.read_curves(DATA / f"{name}.csv")


def records(name: str, component: str) -> list[Record]:
    return [record for record in read_records(DATA / f"{name}.tar") if record.component == component]


def paste(figure: Figure | SubFigure, name: str) -> None:
    """Fill the figure with one that a command's --plot drew."""
    axes = figure.subplots()
    axes.imshow(matplotlib.image.imread(DATA / f"{name}.png"), interpolation="lanczos")
    axes.set_axis_off()


def stack(
    axes: Axes, traces: Sequence[tuple[str, Record]], unit: str, factor: float, own_scale: bool = True
) -> None:
    """Labelled traces from the top down, each with its peak in `unit`, of which `factor` make one SI unit."""
    peaks = [np.abs(record.data).max() for _, record in traces]
    for row, ((label, record), peak) in enumerate(zip(traces, peaks, strict=True)):
        scale = 0.42 / (peak if own_scale else max(peaks))
        axes.plot(record.times, scale * record.data - row, color="black", linewidth=0.7)
        place = {"transform": axes.get_yaxis_transform(), "fontsize": 8, "va": "bottom"}
        axes.text(0.01, 0.4 - row, label, **place)
        axes.text(0.99, 0.4 - row, f"{peak * factor:.3g} {unit}", ha="right", **place)
    axes.set(xlabel="Time after the origin (s)", yticks=[], ylim=(0.5 - len(traces), 0.65))
    axes.margins(x=0)
