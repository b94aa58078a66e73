"""Earth models against depth."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter

from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.plot.style import COLOURS, figure_file

_LABELS = {"vs": "vs (km/s)", "vp": "vp (km/s)", "density": "Density (g/cm³)", "qs": "Qs", "qp": "Qp"}
_DASHES = ("-", "--", ":", "-.")


def shown_depth(models: Sequence[Model]) -> float:
    """A depth in km that shows some of every half-space."""
    return 1.2 * max(model.tops[-1] for model in models) or 1.0


def draw_model(
    axes: Axes,
    model: Model,
    column: str = "vs",
    *,
    label: str | None = None,
    max_depth: float | None = None,
    **style: Any,
) -> Line2D:
    """One column as a staircase down to `max_depth` (km). `style` goes to matplotlib's `plot`.

    By default the axis grows to hold every model drawn on it, and each half-space reaches its foot.
    """
    if column not in _LABELS:
        raise InputError(f"a model's column must be one of {', '.join(_LABELS)}, not {column!r}")
    foot = max_depth or max(shown_depth([model]), axes.get_ylim()[0] if axes.yaxis_inverted() else 0)
    count = max(1, int(np.count_nonzero(model.tops < foot)))
    base = foot if max_depth else 100 * foot
    depths = np.repeat([*model.tops[:count], base], 2)[1:-1]
    values = np.repeat(getattr(model, column)[:count], 2)
    (line,) = axes.plot(np.where(np.isfinite(values), values, np.nan), depths, label=label, **style)
    axes.set(xlabel=_LABELS[column], ylabel="Depth (km)", ylim=(foot, 0))
    return line


def plot_models(
    models: Sequence[Model],
    path: PathLike,
    labels: Sequence[str] | None = None,
    *,
    max_depth: float | None = None,
    title: str = "",
) -> None:
    """Panels of vs, vp, density and any Q, with the models overlaid and free parameters' bounds shaded."""
    columns = [name for name in _LABELS if any(np.isfinite(getattr(model, name)).any() for model in models)]
    foot = max_depth or shown_depth(models)
    with figure_file(path, 1.0 + 2.0 * len(columns), 5.0) as figure:
        for axes, column in zip(figure.subplots(1, len(columns), sharey=True), columns, strict=True):
            lines = []
            for index, model in enumerate(models):
                style = {"color": COLOURS[index % len(COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}
                lines.append(draw_model(axes, model, column, max_depth=foot, **style))
                _shade_bounds(axes, model, column, foot, style["color"])
            if column in ("qp", "qs"):
                _span_decades(axes)
            axes.label_outer()
        if labels and len(models) > 1:
            legend = figure.legend(lines, labels, loc="outside lower center", ncols=min(4, len(models)))
            for text in legend.get_texts():
                text.set_parse_math(False)
        figure.suptitle(title or (labels[0] if labels and len(models) == 1 else ""), parse_math=False)


def _shade_bounds(axes: Axes, model: Model, column: str, foot: float, colour: str) -> None:
    edges = [*model.tops, foot]
    for free in model.free:
        if free.name == column and edges[free.layer] < foot:
            depths = edges[free.layer : free.layer + 2]
            axes.fill_betweenx(depths, free.minimum, free.maximum, color=colour, alpha=0.15, linewidth=0)


def _span_decades(axes: Axes) -> None:
    """A logarithmic axis, where the values differ enough to need one."""
    low, high = axes.dataLim.intervalx
    if high > 30 * low > 0:
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(0, 0)))
