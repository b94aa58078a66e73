"""Figures of an inversion: data with their fit, the profile with its band, and maps of the misfit."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from seistools.curves import Table
from seistools.earth.model import Model
from seistools.inversion.result import Inversion
from seistools.io.output import PathLike
from seistools.plot.models import draw_model, shown_depth
from seistools.plot.style import COLOURS, figure_file

_DATA_LABELS = {
    "phase": "Phase velocity (km/s)",
    "group": "Group velocity (km/s)",
    "ellipticity": "Ellipticity (H/V)",
    "gamma": "Attenuation (1/km)",
    "inverse_q": "1/Q",
}
_UNIT_LABELS = {"km": " (km)", "km_s": " (km/s)", "g_cm3": " (g/cm³)", "": ""}
_BAND_LABELS = {
    "linearised": "90 %, linearised",
    "posterior": "90 % credible",
    "accepted models": "90 % of accepted",
}


def plot_inversion(
    result: Inversion, path: PathLike, compare: Model | None = None, *, max_depth: float | None = None
) -> None:
    """The data and their fit beside the profile of vs (or Qs), down to `max_depth` km."""
    types = [name for name in _DATA_LABELS if name in result.fit["rms"]]
    with figure_file(path, 9.5, max(5.0, 2.4 * len(types))) as figure:
        panels = figure.subplot_mosaic([[name, "profile"] for name in types], width_ratios=[3, 2])
        for name in types:
            _draw_fit(panels[name], result, name)
        panels[types[-1]].set_xlabel("Period (s)")
        _draw_profile(
            panels["profile"],
            result,
            "qs" if types[0] in ("gamma", "inverse_q") else "vs",
            compare,
            max_depth,
        )
        doubts = ["poor fit"] * (result.fit["quality"] == "poor") + ["not converged"] * (
            not result.fit["converged"]
        )
        doubts += [f"{len(result.fit['on_bound'])} on a bound"] * bool(result.fit["on_bound"])
        figure.suptitle(", ".join([f"Inversion by {result.fit['method']}", *doubts]))


def _draw_fit(axes: Axes, result: Inversion, name: str) -> None:
    table = result.residuals
    modes = list(dict.fromkeys((curve["wave"], curve["mode"]) for curve in result.fit["curves"]))
    for index, (wave, mode) in enumerate(modes):
        rows = (table["type"] == name) & (table["wave"] == wave) & (table["mode"] == mode)
        if not rows.any():
            continue
        periods, observed, predicted = (table[key][rows] for key in ("period_s", "observed", "predicted"))
        colour, label = COLOURS[index % len(COLOURS)], f"{wave.capitalize()} {mode}"
        axes.errorbar(
            periods,
            observed,
            table["error"][rows],
            fmt="o",
            ms=3,
            color=colour,
            alpha=0.55,
            elinewidth=0.6,
            label=label,
        )
        axes.plot(periods, predicted, color="black", zorder=3, marker="_" if len(set(periods)) == 1 else "")
        if (missing := np.isnan(predicted)).any():
            axes.plot(periods[missing], observed[missing], "x", color="red", ms=7, label="no such mode")
    rows = table["type"] == name
    values = np.concatenate([table["observed"][rows], table["predicted"][rows]])
    low, high = np.nanmin(values), np.nanmax(values)
    margin = 0.05 * (high - low) + 1.2 * np.median(table["error"][rows])  # not the longest error bars
    axes.set(ylabel=_DATA_LABELS[name], ylim=(low - margin, high + margin))
    _period_axis(axes, table["period_s"])
    fit = result.fit
    ratio = fit["chi_square"][name] / fit["count"][name]
    axes.set_title(f"RMS {fit['rms'][name]:.3g}, χ²/N {ratio:.3g}", loc="right")
    if len(modes) <= 12:
        axes.legend(ncols=1 + len(modes) // 5)


def _period_axis(axes: Axes, periods: np.ndarray) -> None:
    low, high = np.nanmin(periods), np.nanmax(periods)
    if high > 6 * low:
        axes.set(xscale="log", xlim=(low / 1.08, high * 1.08))
        _plain_log_ticks(axes)
    else:
        axes.set_xlim(low - 0.02 * high, 1.02 * high)


def _plain_log_ticks(axes: Axes) -> None:
    axes.xaxis.set_major_locator(
        LogLocator(subs=(1, 2, 5) if np.ptp(np.log10(axes.get_xlim())) < 2.5 else (1,))
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def _draw_profile(
    axes: Axes, result: Inversion, column: str, compare: Model | None, max_depth: float | None
) -> None:
    longest_wave = float((result.predicted.phase_km_s * result.predicted.period_s).max())
    foot = max_depth or (
        min(shown_depth([result.model]), longest_wave) if len(result.model) > 1 else longest_wave
    )
    band = np.array(list(result.band(column=column).values()))
    depths, low, _, high = band[:, band[0] < foot]
    edges = np.repeat([*depths, foot], 2)[1:-1]
    label = _BAND_LABELS[result.fit["uncertainty"]]
    axes.fill_betweenx(
        edges, np.repeat(low, 2), np.repeat(high, 2), color=COLOURS[0], alpha=0.22, lw=0, label=label
    )
    draw_model(axes, result.start, column, label="start", max_depth=foot, color="0.5", linestyle=":")
    if compare is not None:
        name = (compare.name or "comparison").replace("$", r"\$")
        draw_model(
            axes, compare, column, label=name, max_depth=foot, color=COLOURS[1], linestyle="--", zorder=3
        )
    draw_model(axes, result.model, column, label="best fit", max_depth=foot, color=COLOURS[0], linewidth=1.8)
    if column == "qs":
        axes.set_xscale("log")
        _plain_log_ticks(axes)
    if foot < 0.5:
        axes.yaxis.set_major_formatter(FuncFormatter(lambda depth, _: f"{1000 * depth:g}"))
        axes.set_ylabel("Depth (m)")
    axes.legend(loc="lower left" if column == "vs" else "best")


def plot_misfit_map(result: Inversion, table: Table, path: PathLike, compare: Model | None = None) -> None:
    """Contour a table from `Inversion.misfit_map`: the RMS in km/s, or in errors if those are stated."""
    headings = list(table)[:2]
    first, second = (np.unique(table[heading]) for heading in headings)
    if result.fit["errors"] == "assumed" and set(result.fit["rms"]) <= {"phase", "group"}:
        values, label = table["rms_km_s"], "RMS deviation (km/s)"
    else:
        values, label = (
            np.sqrt(table["chi_square"] / sum(result.fit["count"].values())),
            "RMS deviation (errors)",
        )
    surface = np.ma.masked_invalid(values.reshape(len(first), len(second)).T)
    names = [heading.partition("_") for heading in headings]
    with figure_file(path, 6.5, 5.2) as figure:
        axes = figure.subplots()
        if surface.count() and surface.max() > surface.min():
            levels = MaxNLocator(12).tick_values(surface.min(), np.percentile(surface.compressed(), 90))
            filled = axes.contourf(first, second, surface, levels, cmap="YlGnBu", extend="max", alpha=0.8)
            axes.clabel(
                axes.contour(first, second, surface, levels, colors="black", linewidths=0.5), fmt="%g"
            )
            figure.colorbar(filled, label=label)
        marks = [(result.model, "*", "best fit"), (compare, "o", "comparison")]
        for model, marker, title in marks:
            if model is not None and len(model) == len(result.model):
                place = [_value(model, name) for name, _, _ in names]
                axes.plot(*place, marker, color=COLOURS[1], ms=10, mec="black", label=title)
        axes.legend()
        xlabel, ylabel = (name + _UNIT_LABELS[unit] for name, _, unit in names)
        axes.set(xlabel=xlabel, ylabel=ylabel, xlim=first[[0, -1]], ylim=second[[0, -1]])


def _value(model: Model, name: str) -> float:
    column = name.rstrip("0123456789")
    return getattr(model, column)[int(name.removeprefix(column)) - 1]
