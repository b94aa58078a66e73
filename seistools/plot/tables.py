"""Any table as lines: one panel for each value, and one line for each combination of its keys."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from seistools.curves import Table
from seistools.errors import InputError, note
from seistools.io.output import PathLike
from seistools.limits import check_count
from seistools.plot.curves import scale_abscissa
from seistools.plot.labels import axis_label, name_and_unit, plain
from seistools.plot.style import COLOURS, figure_file

MAX_LINES = 5_000
_MOST_PANELS, _MOST_NAMED = 12, 21

_DEPTHS = ("depth_km", "top_km")
# The first of these that varies is the abscissa.
_ABSCISSAS = (*_DEPTHS, "angle_deg", "vp_ratio", "frequency_hz", "period_s", "distance_km")
_KEYS = ("mode", "period_s", "distance_km", "poisson_near", "poisson_far")
_NOT_VALUES = (*_ABSCISSAS, *_KEYS, "layer", "thickness_km", "error", "weight", "min", "max")
_DASHES: tuple[Any, ...] = ("-", "--", ":", "-.")


@dataclass(frozen=True)
class Layout:
    """The column along the axis, the columns drawn against it, and those that tell lines apart."""

    x: str | None = None
    y: tuple[str, ...] = ()
    by: tuple[str, ...] = ()
    log_x: bool = False
    log_y: bool = False


def plot_tables(
    tables: Sequence[Table], path: PathLike, labels: Sequence[str], layout: Layout, title: str = ""
) -> None:
    """What `layout` leaves open is chosen from the names of the columns. Depth runs down the page."""
    for table, label in zip(tables, labels, strict=True):
        _check_columns(table, label, layout)
    x = layout.x or _abscissa(tables[0])
    panels = _panels(tables, x, layout)
    lines = []
    for table, label in zip(tables, labels, strict=True):
        _check_columns(table, label, Layout(x))
        for name, rows in _lines(table, x, layout.by or _keys(table, x, layout.y)):
            lines.append((", ".join(filter(None, [label * (len(tables) > 1), name])), table, rows))
    check_count(len(lines), MAX_LINES, "lines in a figure", "choose their keys with --by")
    downward = x in _DEPTHS
    columns = math.ceil(len(panels) / math.ceil(len(panels) / 5)) if downward else math.ceil(len(panels) / 4)
    rows_of_panels = math.ceil(len(panels) / columns)
    width, height = (2.7, 4.0) if downward else (6.0 if columns == 1 else 4.2, 2.3)
    with figure_file(path, 1.5 + width * columns, 1.5 + height * rows_of_panels) as figure:
        grid = figure.subplots(rows_of_panels, columns, sharex=not downward, sharey=downward, squeeze=False)
        for axes, (panel, names) in zip(grid.flat, panels.items(), strict=False):
            for index, (_, table, rows) in enumerate(lines):
                for order, name in enumerate(
                    name for name in names if name in table and _is_numeric(table[name])
                ):
                    _draw_line(axes, table, rows, x, name, _style(index, len(lines), order))
            _label(axes, tables[0], x, panel, names, layout)
        for axes in grid.flat[len(panels) :]:
            axes.set_visible(False)
        if 1 < len(lines) <= _MOST_NAMED:
            handles = [Line2D([], [], **_style(index, len(lines), 0)) for index in range(len(lines))]
            names = [plain(line[0]) for line in lines]
            figure.legend(
                handles,
                names,
                loc="outside lower center",
                ncols=min(len(lines), (3 if max(map(len, names)) < 26 else 2) + columns // 2),
            )
        figure.suptitle(plain(title))


def _check_columns(table: Table, label: str, layout: Layout) -> None:
    for name in filter(None, (layout.x, *layout.y, *layout.by)):
        if name not in table:
            raise InputError(f"{label} has no column {name}; its columns are {', '.join(list(table)[:30])}")
        if (name in layout.y or name in _DEPTHS) and not _is_numeric(table[name]):
            raise InputError(f"{label}: the column {name} holds text, which cannot be drawn")


def _is_numeric(values: np.ndarray) -> bool:
    return values.dtype.kind in "fiu"


def _varies(values: np.ndarray) -> bool:
    return len(np.unique(values)) > 1


def _abscissa(table: Table) -> str:
    known = [name for name in _ABSCISSAS if name in table and _is_numeric(table[name])]
    first = next(iter(table))
    names_rows = not _is_numeric(table[first]) and len(np.unique(table[first])) == len(table[first]) <= 100
    others = [
        name
        for name in table
        if name != "mode" and (_is_numeric(table[name]) or (name == first and names_rows))
    ]
    return next((name for name in (*known, *others) if _varies(table[name])), (*known, *others, first)[0])


def _keys(table: Table, x: str, values: Sequence[str]) -> list[str]:
    """Columns that several rows share, and that part the rows further than those before them."""
    keys = [name for name in table if name in _KEYS or not _is_numeric(table[name])]
    keys = [name for name in keys if name not in (x, *values) and (name, x) != ("period_s", "frequency_hz")]
    chosen: list[str] = []
    count = 1
    for name in keys:
        parts = len(set(zip(*(table[key].astype(str).tolist() for key in (*chosen, name)), strict=True)))
        if count < parts < len(table[name]):
            chosen, count = [*chosen, name], parts
    return chosen


def _error_of(name: str, table: Table) -> str | None:
    errors = [other for other in table if "_error" in other and other.replace("_error", "") == name]
    errors += ["error"] * (name in ("observed", "value") and "error" in table)
    return next((other for other in errors if _is_numeric(table[other])), None)


def _panels(tables: Sequence[Table], x: str, layout: Layout) -> dict[str, list[str]]:
    """The columns of each panel. Percentiles of one quantity share a panel, as do data and predictions."""
    names = list(layout.y)
    for table in () if names else tables:
        errors = [_error_of(name, table) for name in table]
        drawable = [name for name in table if _is_numeric(table[name]) and np.isfinite(table[name]).any()]
        drawable = [name for name in drawable if name not in (x, *layout.by, *errors)]
        names += [name for name in drawable if name not in _NOT_VALUES] or drawable
    panels = defaultdict(list)
    for name in dict.fromkeys(names):
        panels[re.sub(r"_p\d\d(?=_|$)", "", re.sub(r"^(observed|predicted|p\d\d)$", "value", name))].append(
            name
        )
    if not panels:
        raise InputError(f"there is no column of numbers to draw against {x}")
    if len(panels) > _MOST_PANELS:
        note(f"only the first {_MOST_PANELS} of {len(panels)} columns are drawn; choose others with --y")
    return dict(list(panels.items())[:_MOST_PANELS])


def _lines(table: Table, x: str, keys: Sequence[str]) -> list[tuple[str, np.ndarray]]:
    """The name and the rows of each line, in the order of the abscissa."""
    groups = defaultdict(list)
    for row, values in enumerate(zip(table[x], *(table[key].tolist() for key in keys), strict=True)):
        groups[", ".join(filter(None, map(_describe, keys, values[1:])))].append(row)
    lines = [(name, np.array(rows)) for name, rows in groups.items()]
    if not _is_numeric(table[x]):
        return lines
    return [(name, rows[np.argsort(table[x][rows], kind="stable")]) for name, rows in lines]


def _describe(key: str, value: float | str) -> str:
    name, unit = name_and_unit(key)
    if isinstance(value, str):
        return f"{name} {value}" if value in ("true", "false") else value
    return f"{value:.6g} {unit}" if unit else f"{name} {value:.6g}"


def _style(index: int, count: int, order: int) -> dict[str, Any]:
    dashes = _DASHES[(order + (index // len(COLOURS) if count <= _MOST_NAMED else 0)) % len(_DASHES)]
    width = 1.2 if count <= _MOST_NAMED else 0.6
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": dashes, "linewidth": width}


def _draw_line(axes: Axes, table: Table, rows: np.ndarray, x: str, name: str, style: dict[str, Any]) -> None:
    along, values = table[x][rows], np.where(np.isfinite(table[name][rows]), table[name][rows], np.nan)
    error = _error_of(name, table)
    errors = np.abs(np.nan_to_num(table[error][rows], posinf=0)) if error else None
    if x == "top_km":  # a value holds down to the next top, and some way into the half-space
        axes.plot(np.repeat(values, 2), np.repeat([*along, 1.2 * along[-1]], 2)[1:-1], **style)
        return
    repeats = x not in _DEPTHS and len(np.unique(along)) < len(along)
    scattered = x not in _ABSCISSAS and not (np.all(np.diff(rows) > 0) or np.all(np.diff(rows) < 0))
    if error or repeats or scattered or len(rows) == 1 or not _is_numeric(along):
        style = {**style, "linestyle": "", "marker": ".+x1"[_DASHES.index(style["linestyle"])]}
    if not _is_numeric(along):
        along = np.array([plain(word) for word in along])
    if x in _DEPTHS:
        axes.errorbar(values, along, xerr=errors, elinewidth=0.7, **style)
    else:
        axes.errorbar(along, values, yerr=errors, elinewidth=0.7, **style)


def _label(axes: Axes, table: Table, x: str, panel: str, names: list[str], layout: Layout) -> None:
    along, across = ("y", "x") if x in _DEPTHS else ("x", "y")
    axes.set(**{f"{across}label": axis_label(panel if len(names) > 1 else names[0])})
    if x not in _DEPTHS or axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
        axes.set(**{f"{along}label": axis_label("depth_km" if x in _DEPTHS else x)})
    axes.tick_params(axis="x", labelbottom=True, labelrotation=0 if _is_numeric(table[x]) else 30)
    if x in _DEPTHS:
        axes.locator_params(axis="x", nbins=5)
    if layout.log_y:
        axes.set(**{f"{across}scale": "log"})
    if layout.log_x or (x == "misfit" and _is_numeric(table[x]) and np.all(table[x] > 0)):
        axes.set(**{f"{along}scale": "log"})
    elif x in ("period_s", "frequency_hz") and _is_numeric(table[x]) and np.all(table[x] > 0):
        scale_abscissa(axes, table[x])
    if x in _DEPTHS:
        axes.margins(y=0)
        axes.yaxis.set_inverted(True)
    if len(names) > 1:
        shown = [Line2D([], [], color="0.3", linestyle=_DASHES[at % 4]) for at in range(len(names))]
        axes.legend(shown, [name_and_unit(name)[0] for name in names])
