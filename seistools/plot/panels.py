"""What the figures of measurements share: a grid of panels, a period axis, and picks with their errors."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from seistools.curves import Curves
from seistools.io.output import PathLike
from seistools.measure.picking import Picking
from seistools.plot.labels import plain
from seistools.plot.style import COLOURS, figure_file

MOST_PANELS = 36
_MOST_LABELS = 12


@contextmanager
def panel_file(path: PathLike, count: int) -> Iterator[list[Axes]]:
    """`count` panels in a figure that is saved when the block ends."""
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    size = (7.0, 4.8) if count == 1 else (4.6 * columns, 3.7 * rows)
    with figure_file(path, *size) as figure:
        yield [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def period_axis(axes: Axes, shortest: float, longest: float) -> None:
    axes.set(xscale="log", xlim=(shortest, longest), xlabel="Period (s)")
    ratio = longest / shortest
    steps = (
        (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8) if ratio < 8 else (1, 2, 3, 5, 7) if ratio < 60 else (1, 2, 5)
    )
    axes.xaxis.set_major_locator(LogLocator(subs=steps, numticks=40))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def title_of(curves: Curves) -> str:
    mode = f" mode {curves.mode[0]}" if curves.mode[0] else ""
    distance = f", {curves.distance_km[0]:.4g} km" if "distance_km" in curves else ""
    return f"{plain(curves.station[0])[-40:]}, {curves.wave[0].capitalize()}{mode}{distance}"


def draw_picks(axes: Axes, curves: Curves, column: str, error: str, **style: Any) -> None:
    style.setdefault("markersize", 3)
    axes.errorbar(curves.period_s, curves[column], curves[error], fmt="o", elinewidth=0.8, zorder=3, **style)


def draw_reference(axes: Axes, curves: Curves, column: str, picking: Picking | None, colour: str) -> None:
    if picking is not None and picking.reference is not None:
        periods = np.geomspace(*axes.get_xlim(), 150)
        velocities = picking.reference_velocity(column, periods, str(curves.wave[0]), int(curves.mode[0]))
        if np.isfinite(velocities).any():
            axes.plot(periods, velocities, "--", color=colour, label="reference")


def draw_many(axes: Axes, measured: Sequence[Curves], quantity: str) -> None:
    """The `phase` or `group` velocities of many records together."""
    for index, curves in enumerate(measured):
        order = np.argsort(curves.period_s)
        few = len(measured) <= _MOST_LABELS
        colour = COLOURS[index % len(COLOURS) if few else int(curves.wave[0] == "love")]
        style = {"label": title_of(curves), "marker": "o"} if few else {"linewidth": 0.6, "alpha": 0.5}
        axes.plot(curves.period_s[order], curves[f"{quantity}_km_s"][order], color=colour, **style)
    periods = np.concatenate([curves.period_s for curves in measured])
    period_axis(axes, periods.min() / 1.1, periods.max() * 1.1)
    axes.set_ylabel(f"{quantity.capitalize()} velocity (km/s)")
    if len(measured) <= _MOST_LABELS:
        axes.legend()
    else:
        axes.set_title(f"{len(measured)} curves: Rayleigh in blue, Love in red")
