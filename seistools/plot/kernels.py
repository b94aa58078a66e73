"""The tables that `kernels` writes: derivatives against depth or period, their RMS, and their correlation."""

import re

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from seistools.curves import Table
from seistools.io.output import PathLike
from seistools.limits import check_count
from seistools.plot.curves import scale_abscissa
from seistools.plot.style import COLOURS, figure_file

_COLUMN = re.compile(r"(rms_)?d([a-z]+)_d(inverse_q[ps]|[a-z]+)(.*)")
_SYMBOLS = {
    "phase": "c",
    "group": "U",
    "ellipticity": "(H/V)",
    "inverse_qs": "(1/Qs)",
    "inverse_qp": "(1/Qp)",
}
_UNITS = {
    "_km_s_per_g_cm3": "km/s per g/cm3",
    "_1_s": "1/s",
    "_s_km": "s/km",
    "_cm3_g": "cm3/g",
    "_1_km": "1/km",
}
_MOST_PANELS = 48
_MOST_NAMED = 10


def plot_kernels(table: Table, path: PathLike, against: str = "depth") -> None:
    """One panel for each branch and column. Against depth, a layer's value is divided by its thickness.

    The half-space has none, so its whole value is written in the panel.
    """
    if "correlation" in table:
        _plot_correlation(table, path)
        return
    columns = [name for name in table if _COLUMN.fullmatch(name)]
    branches = list(dict.fromkeys(zip(table["wave"].tolist(), table["mode"].tolist(), strict=True)))
    panels = [
        (f"{wave.capitalize()} {mode:g}", rows, column)
        for wave, mode in branches
        for rows in [(table["wave"] == wave) & (table["mode"] == mode)]
        for column in columns
        if np.nan_to_num(table[column][rows]).any()
    ]
    check_count(len(panels), _MOST_PANELS, "panels", "draw fewer modes or parameters")
    across = max(1, min(len(panels), 2 if len(panels) == 4 else 4))
    down = max(1, -(-len(panels) // across))
    with figure_file(path, 1.5 + 2.8 * across, 0.8 + 3.2 * down) as figure:
        for index, (title, rows, column) in enumerate(panels):
            axes = figure.add_subplot(down, across, index + 1, title=title)
            part = {name: values[rows] for name, values in table.items()}
            (_against_period if against == "period" and "period_s" in table else _against_depth)(
                axes, part, column
            )
            if index == 0 and axes.get_legend_handles_labels()[0]:
                axes.legend()


def _label(column: str, per_km: bool) -> str:
    match = _COLUMN.fullmatch(column)
    assert match
    rms, quantity, parameter, unit = match.groups()
    name = f"{'RMS ' * bool(rms)}d{_SYMBOLS.get(quantity, quantity)} / d{_SYMBOLS.get(parameter, parameter)}"
    units = _UNITS.get(unit, "")
    if per_km:
        units = f"{units}, per km" if units else "per km"
    return f"{name} ({units})" if units else name


def _style(index: int, count: int, name: str) -> dict:
    named = index in np.round(np.linspace(0, count - 1, min(count, _MOST_NAMED)))
    colour = COLOURS[index] if count <= len(COLOURS) else colormaps["turbo"](index / (count - 1))
    return {"color": colour, "label": name if named and name else None}


def _against_depth(axes: Axes, table: Table, column: str) -> None:
    periods = np.unique(table["period_s"]) if "period_s" in table else [None]
    per_km = "thickness" not in column
    reach = 0.0
    for index, period in enumerate(periods):
        rows = (table["thickness_km"] > 0) & (period is None or table["period_s"] == period)
        top, thickness, values = (table[name][rows] for name in ("top_km", "thickness_km", column))
        values = values / thickness if per_km else values
        depths = np.column_stack([top, top + thickness])
        style = _style(index, len(periods), "" if period is None else f"{period:.4g} s")
        axes.plot(np.repeat(values, 2), depths.ravel(), **style)
        reach = max(reach, depths[np.abs(values) >= 0.01 * np.abs(values).max(initial=0)].max(initial=0))
    _mention_half_space(axes, table, column)
    axes.set(xlabel=_label(column, per_km), ylabel="Depth (km)", ylim=(1.12 * reach or 1, 0))
    axes.locator_params(axis="x", nbins=4)


def _mention_half_space(axes: Axes, table: Table, column: str) -> None:
    values = np.nan_to_num(table[column])
    below = values[~(table["thickness_km"] > 0)]
    if np.abs(below).max(initial=0) > 0.01 * np.abs(values).max():
        text = f"half-space in all: {'up to ' * (below.size > 1)}{below[np.argmax(np.abs(below))]:.3g}"
        axes.text(0.98, 0.015, text, transform=axes.transAxes, ha="right", va="bottom", fontsize=8)


def _against_period(axes: Axes, table: Table, column: str) -> None:
    layers = np.unique(table["layer"])
    for index, layer in enumerate(layers):
        rows = np.flatnonzero(table["layer"] == layer)
        rows = rows[np.argsort(table["period_s"][rows])]
        style = _style(index, len(layers), f"layer {layer:g}")
        axes.plot(table["period_s"][rows], table[column][rows], marker="o" * (len(rows) == 1), **style)
    axes.set(xlabel="Period (s)", ylabel=_label(column, False))
    scale_abscissa(axes, table["period_s"])


def _plot_correlation(table: Table, path: PathLike) -> None:
    parameters = list(dict.fromkeys(table["parameter"].tolist()))
    with figure_file(path, 1.2 + 3.4 * len(parameters), 3.8) as figure:
        for index, parameter in enumerate(parameters):
            values = table["correlation"][table["parameter"] == parameter]
            size = round(len(values) ** 0.5)
            axes = figure.add_subplot(
                1, len(parameters), index + 1, title=parameter, xlabel="Layer", ylabel="Layer"
            )
            extent = (0.5, size + 0.5, size + 0.5, 0.5)
            image = axes.imshow(values.reshape(size, size), cmap="RdBu_r", vmin=-1, vmax=1, extent=extent)
            axes.locator_params(integer=True)
            axes.grid(False)
        figure.colorbar(image, label="Correlation of kernels")
