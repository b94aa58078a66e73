"""Choosing the figure that suits a table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seistools.curves import Curves, Table
from seistools.io.output import PathLike
from seistools.plot.coefficients import is_coefficient_table, plot_coefficients
from seistools.plot.curves import plot_curves
from seistools.plot.labels import plain
from seistools.plot.surfaces import plot_surfaces, surfaces_of
from seistools.plot.tables import Layout, plot_tables

_MOST_STATIONS = 7


def plot_any_tables(
    tables: Sequence[Table], path: PathLike, labels: Sequence[str], layout: Layout, title: str = ""
) -> None:
    """Curves, matrices, maps and coefficients have their own figures, unless `layout` asks for one."""
    if layout != Layout():
        if layout.x == "frequency_hz":
            tables = [{layout.x: 1 / t["period_s"], **t} if isinstance(t, Curves) else t for t in tables]
        plot_tables(tables, path, labels, layout, title)
        return
    several = len(tables) > 1
    curves = [
        (label, table) for label, table in zip(labels, tables, strict=True) if isinstance(table, Curves)
    ]
    if len(curves) == len(tables):
        names, parts = zip(*(part for entry in curves for part in _by_station(*entry, several)), strict=True)
        plot_curves(parts, path, [plain(name) for name in names], title=plain(title))
    elif not (several or title) and is_coefficient_table(tables[0]):
        plot_coefficients(tables[0], path)
    elif all(surfaces := [surfaces_of(table) for table in tables]):
        titled = zip(labels, surfaces, strict=True)
        named = [replace(each, title=f"{label} {each.title}") for label, found in titled for each in found]
        plot_surfaces(named if several else surfaces[0], path, title)
    else:
        plot_tables(tables, path, labels, _usual_layout(tables[0]), title)


def _usual_layout(table: Table) -> Layout:
    """For the tables whose many columns would hide the few that matter."""
    if {"distance_km", "ray", "time_s", "relative_amplitude"} <= table.keys():
        if len(np.unique(table["distance_km"])) > 1:
            return Layout("distance_km", ("time_s", "relative_amplitude"), ("ray",))
        return Layout("time_s", ("relative_amplitude",), ("ray",), log_y=True)
    if {"amplitude", "phase_deg"} <= table.keys():
        return Layout(y=("amplitude", "phase_deg"))
    return Layout()


def _by_station(name: str, curves: Curves, named: bool) -> list[tuple[str, Curves]]:
    """The curves of each station or node apart, if they are few enough to tell by colour."""
    key = next((key for key in ("node", "station") if key in curves), None)
    stations = list(dict.fromkeys(curves[key].tolist())) if key else []
    if key is None or not 1 < len(stations) <= _MOST_STATIONS:
        return [(name, curves)]
    return [(f"{name}, " * named + station, curves.rows(curves[key] == station)) for station in stations]
