"""Tables that are a value over two axes: matrices, and maps over two parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from seistools.arrays import Floats
from seistools.curves import Table
from seistools.io.output import PathLike
from seistools.io.text_table import column_name
from seistools.limits import check_count
from seistools.plot.labels import axis_label, plain
from seistools.plot.style import figure_file

MAX_SURFACES = 36


@dataclass(frozen=True)
class Surface:
    """`values` has a row for each of `y` and a column for each of `x`. Text axes make it a matrix."""

    x: np.ndarray
    y: np.ndarray
    values: Floats
    columns: tuple[str, str, str]
    title: str = ""


def surfaces_of(table: Table) -> list[Surface]:
    """None, unless the table has one of the shapes that the commands write."""
    first, *others = table
    numeric = [name for name in table if table[name].dtype.kind == "f"]
    if others and numeric == others and [column_name(word) for word in table[first].tolist()] == others:
        values = np.column_stack([table[name] for name in others])
        return [Surface(table[first], table[first], values, ("", "", ""))]
    if {"row", "column", "real", "imaginary", "layer"} <= set(numeric) and "matrix" in table:
        places = [f"layer {layer:g}" if layer else "whole stack" for layer in table["layer"]]
        titles = [f"{matrix}, {place}" for matrix, place in zip(table["matrix"], places, strict=True)]
        return _matrices(
            table, titles, np.hypot(table["real"], table["imaginary"]), ("column", "row", "modulus")
        )
    if {"layer", "other_layer", "correlation"} <= set(numeric) and "parameter" in table:
        titles = table["parameter"].astype(str).tolist()
        return _matrices(table, titles, table["correlation"], ("other_layer", "layer", "correlation"))
    if len(numeric) > 2 and numeric[:2] == [first, others[0]] and numeric[2] == "misfit":
        return _gridded(table[first], table[others[0]], table["misfit"], (first, others[0], "misfit"))
    return []


def _gridded(x: Floats, y: Floats, values: Floats, columns: tuple[str, str, str]) -> list[Surface]:
    (xs, across), (ys, down) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
    if min(len(xs), len(ys)) < 2 or len(xs) * len(ys) > 2 * len(values) or not np.isfinite(x + y).all():
        return []
    grid = np.full((len(ys), len(xs)), np.nan)
    grid[down, across] = values
    return [Surface(xs, ys, grid, columns)]


def _matrices(
    table: Table, titles: list[str], values: Floats, columns: tuple[str, str, str]
) -> list[Surface]:
    """One matrix for each distinct title, from rows that each hold one entry."""
    check_count(len(set(titles)), MAX_SURFACES, "matrices in a figure", "keep the rows of a few")
    surfaces = []
    for title in dict.fromkeys(titles):
        rows = np.array(titles) == title
        for found in _gridded(table[columns[0]][rows], table[columns[1]][rows], values[rows], columns):
            x, y = (np.array([f"{index:g}" for index in axis]) for axis in (found.x, found.y))
            surfaces.append(Surface(x, y, found.values, columns, title))
    return surfaces


def plot_surfaces(surfaces: Sequence[Surface], path: PathLike, title: str = "") -> None:
    check_count(len(surfaces), MAX_SURFACES, "matrices or maps in a figure", "draw fewer files")
    columns = min(len(surfaces), 4)
    rows = math.ceil(len(surfaces) / columns)
    with figure_file(path, 2 + 3.6 * columns, 1.5 + 2.9 * rows) as figure:
        for index, surface in enumerate(surfaces):
            _draw(figure.add_subplot(rows, columns, index + 1), surface)
        figure.suptitle(plain(title))


def _draw(axes: Axes, surface: Surface) -> None:
    values = np.ma.masked_invalid(surface.values)
    reach = float(np.abs(values.filled(0)).max()) or 1.0
    signed = bool(values.filled(0).min() < 0)
    colours = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach} if signed else {"cmap": "viridis_r"}
    if surface.x.dtype.kind == "f":
        image = axes.pcolormesh(surface.x, surface.y, values, shading="nearest", **colours)
        if values.count() and values.min() < values.max():
            levels = np.unique(np.quantile(values.compressed(), [0.02, 0.1, 0.25, 0.5]))
            axes.clabel(
                axes.contour(surface.x, surface.y, values, levels, colors="black", linewidths=0.6), fmt="%.3g"
            )
    else:
        image = axes.imshow(values, **colours)  # type: ignore[assignment]
        for axis, names in ((axes.xaxis, surface.x), (axes.yaxis, surface.y)):
            ticks = range(0, len(names), math.ceil(len(names) / 15))
            axis.set_ticks(ticks, [plain(names[at]) for at in ticks])
        axes.tick_params(axis="x", labelrotation=90 * (max(map(len, surface.x)) > 3))
    x, y, value = map(axis_label, surface.columns)
    axes.set(xlabel=x, ylabel=y, title=plain(surface.title))
    axes.grid(False)
    axes.figure.colorbar(image, ax=axes, label=value)
