"""Modes against depth, and their energy integrals against frequency."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from seistools.arrays import Floats
from seistools.curves import Curves
from seistools.earth.model import Model
from seistools.io.output import PathLike
from seistools.modes.eigenfunctions import PROFILES, Eigenfunctions
from seistools.plot.models import draw_model
from seistools.plot.style import COLOURS, figure_file

_PROFILE_LABELS = {
    "radial": "Radial displacement",
    "vertical": "Vertical displacement",
    "transverse": "Transverse displacement",
    "shear_stress_gpa_per_km": "Shear stress",
    "normal_stress_gpa_per_km": "Normal stress",
}
_INTEGRAL_LABELS = {
    "phase_km_s": "Phase velocity (km/s)",
    "group_km_s": "Group velocity (km/s)",
    "i1_g_cm3_km": "Energy integral I1 (g/cm³ km)",
    "amplitude_1_gpa_km": "Amplitude factor (1/(GPa km))",
}
_DECADES = 12  # that a logarithmic axis shows; modes in a buried channel lie far beyond


def plot_eigenfunctions(found: Eigenfunctions, model: Model, path: PathLike) -> None:
    """A row of panels for each wave. A few modes are lines; many are columns of an image."""
    waves = list(dict.fromkeys(found.integrals["wave"].tolist()))
    order = np.argsort(found.depths)
    depths = found.depths[order]
    with figure_file(path, 12, 1 + 3.8 * len(waves)) as figure:
        figure.suptitle(
            f"{model.name}: " * bool(model.name) + "modes scaled to their largest displacement and stress"
        )
        for wave, row in zip(waves, figure.subfigures(len(waves), squeeze=False)[:, 0], strict=True):
            names, mine = PROFILES[wave], found.integrals["wave"] == wave
            beside, *panels = row.subplots(
                1, len(names) + 1, sharey=True, width_ratios=[1, *[2] * len(names)]
            )
            draw_model(beside, model, max_depth=depths[-1] or None, color="black")
            beside.set_title(wave.title())
            profiles = _to_unit_peak(np.array([found.profiles[name][mine][:, order] for name in names]))
            draw = _draw_lines if mine.sum() <= len(COLOURS) or len(depths) < 2 else _draw_images
            draw(panels, profiles, depths, found.integrals.rows(mine))
            for panel, name in zip(panels, names, strict=True):
                panel.set_title(_PROFILE_LABELS[name])
            beside.set_ylim(depths[-1] or 1.0, depths[0] if depths[0] < depths[-1] else 0.0)


def _to_unit_peak(profiles: Floats) -> Floats:
    """The displacements of a mode share one scale, and its stresses another."""
    halves = profiles.reshape(2, -1, *profiles.shape[1:])
    peaks = np.abs(halves).max(axis=(1, 3), keepdims=True)
    return (halves / np.where(peaks > 0, peaks, 1.0)).reshape(profiles.shape)


def _draw_lines(panels: list[Axes], profiles: Floats, depths: Floats, rows: Curves) -> None:
    for panel, values in zip(panels, profiles, strict=True):
        lines = panel.plot(values.T, depths, marker="." if len(depths) < 20 else "")
        panel.set_xlim(-1.08, 1.08)
    labels = [f"mode {mode}, {period:.4g} s" for mode, period in zip(rows.mode, rows.period_s, strict=True)]
    panels[-1].legend(lines[: len(COLOURS)], labels[: len(COLOURS)], loc="lower left")


def _draw_images(panels: list[Axes], profiles: Floats, depths: Floats, rows: Curves) -> None:
    one_period, one_mode = np.ptp(rows.period_s) == 0, np.ptp(rows.mode) == 0
    order = np.lexsort((rows.period_s, rows.mode))
    ticks = np.unique(np.linspace(0, rows.size - 1, 5).round().astype(int))
    labels = [
        f"{mode}" if one_period else f"{period:.3g}" if one_mode else f"{mode}\n{period:.3g}"
        for mode, period in zip(rows.mode[order][ticks], rows.period_s[order][ticks], strict=True)
    ]
    title = f"Mode, at {rows.period_s[0]:.4g} s" if one_period else "Mode and period (s)"
    for panel, values in zip(panels, profiles, strict=True):
        image = panel.pcolormesh(
            np.arange(rows.size), depths, values[order].T, cmap="RdBu_r", vmin=-1, vmax=1, rasterized=True
        )
        panel.set_xticks(ticks, labels)
        panel.set_xlabel(f"Period (s), mode {rows.mode[0]}" if one_mode else title)
    panels[-1].figure.colorbar(image, ax=panels[-1])


def plot_integrals(curves: Curves, path: PathLike, *, by_frequency: bool = True, title: str = "") -> None:
    """A row for each wave: the velocities, I1 and the amplitude factor, with a line for each mode."""
    waves = list(dict.fromkeys(curves["wave"].tolist()))
    across = "frequency_hz" if by_frequency else "period_s"
    shade = ScalarMappable(Normalize(0, curves["mode"].max()), colormaps["viridis"])
    few = np.unique(curves["mode"]) if len(np.unique(curves["mode"])) <= len(COLOURS) else None
    with figure_file(path, 14, 0.6 + 3.8 * len(waves)) as figure:
        figure.suptitle(title)
        grid = figure.subplots(len(waves), len(_INTEGRAL_LABELS), sharex=True, squeeze=False)
        for wave, panels in zip(waves, grid, strict=True):
            rows = curves.rows(curves["wave"] == wave)
            rows = rows.rows(np.lexsort((rows[across], rows.mode)))
            modes, starts = np.unique(rows.mode, return_index=True)
            colours = (
                shade.to_rgba(modes) if few is None else [COLOURS[i] for i in np.searchsorted(few, modes)]
            )
            for panel, (name, label) in zip(panels, _INTEGRAL_LABELS.items(), strict=True):
                _draw_branches(panel, rows[across], _shown(rows, name), starts, colours, "km_s" not in name)
                panel.set(
                    xlabel="Frequency (Hz)" if by_frequency else "Period (s)",
                    ylabel=label,
                    title=wave.title(),
                )
            _limit_decades(panels[2], from_top=False)
            _limit_decades(panels[3], from_top=True)
        _explain_modes(figure, grid, few, shade)


def _shown(rows: Curves, name: str) -> Floats:
    """A column without the rows that fell back on another normalisation, or a backward mode's sign."""
    if name == "i1_g_cm3_km" and "surface" in rows.normalisation:
        return np.where(rows.normalisation == "surface", rows[name], np.nan)
    return np.abs(rows[name]) if name == "amplitude_1_gpa_km" else rows[name]


def _draw_branches(panel: Axes, x: Floats, y: Floats, starts: np.ndarray, colours: Any, log: bool) -> None:
    branches = np.split(np.column_stack([x, np.where((y > 0) | (not log), y, np.nan)]), starts[1:])
    if log and np.any(y > 0):
        panel.set_yscale("log")
    panel.add_collection(
        LineCollection(branches, colors=colours, linewidths=1.2 if len(starts) < 20 else 0.4)
    )
    # A mode at one period alone is a point, which a line does not show.
    alone = [index for index, branch in enumerate(branches) if len(branch) == 1]
    panel.scatter(x[starts[alone]], y[starts[alone]], 8, [colours[index] for index in alone] or None)
    panel.autoscale_view()


def _limit_decades(panel: Axes, from_top: bool) -> None:
    low, high = panel.dataLim.minposy, panel.dataLim.y1
    if panel.get_yscale() == "log" and high > low * 10**_DECADES:
        panel.set_ylim((high / 10**_DECADES, 3 * high) if from_top else (low / 3, low * 10**_DECADES))


def _explain_modes(figure: Figure, grid: np.ndarray, few: np.ndarray | None, shade: ScalarMappable) -> None:
    if few is None:
        figure.colorbar(shade, ax=grid, label="Mode", ticks=MaxNLocator(integer=True), pad=0.01)
    else:
        handles = [Line2D([], [], color=colour) for colour in COLOURS[: len(few)]]
        grid[0, 0].legend(handles, [f"mode {mode}" for mode in few])
