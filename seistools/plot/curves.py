"""Dispersion curves against period or frequency."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from seistools.curves import Curves
from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.plot.style import COLOURS, figure_file

LABELS = {
    "phase_km_s": "Phase velocity (km/s)",
    "group_km_s": "Group velocity (km/s)",
    "ellipticity": "Ellipticity (H/V)",
    "gamma_1_km": "Attenuation coefficient (1/km)",
    "q": "Q",
}
_ERRORS = {
    "phase_km_s": "phase_error_km_s",
    "group_km_s": "group_error_km_s",
    "gamma_1_km": "gamma_error_1_km",
    "q": "q_error",
}

# Past this many branches a legend hides the curves.
_MOST_NAMED = 8


def draw_curves(
    axes: Axes,
    curves: Curves,
    column: str,
    *,
    label: str | None = None,
    points: bool = False,
    colour: str | None = None,
    frequency: bool = False,
) -> None:
    """Each branch of `column` as a line, dashed for Love waves, or as `points` with their errors."""
    curves = curves.rows(np.isfinite(curves[column]))
    branches = curves.branches()
    few = len(branches) <= _MOST_NAMED
    for index, (wave, mode) in enumerate(branches):
        branch = curves.branch(wave, mode)
        x = 1 / branch["period_s"] if frequency else branch["period_s"]
        first_of_wave = index == 0 or branches[index - 1][0] != wave
        name = f"{wave.capitalize()} {mode}" if few else wave.capitalize() if first_of_wave else None
        if label:
            name = (label if index == 0 else None) if len(branches) == 1 or not few else f"{label}, {name}"
        shade = colour or COLOURS[(index if few else wave == "love") % len(COLOURS)]
        if points or branch.size == 1:
            errors = branch.get(_ERRORS.get(column, ""))
            errors = None if errors is None else np.abs(np.nan_to_num(errors))
            marker = "s" if wave == "love" else "o"
            axes.errorbar(
                x, branch[column], errors, fmt=marker, ms=3, elinewidth=0.7, color=shade, label=name
            )
        else:
            dashes = "--" if wave == "love" and few else "-"
            axes.plot(x, branch[column], dashes, color=shade, label=name, linewidth=1.2 if few else 0.5)
    axes.set(xlabel="Frequency (Hz)" if frequency else "Period (s)", ylabel=LABELS.get(column, column))


def scale_abscissa(axes: Axes, values: np.ndarray) -> None:
    """A logarithmic axis with plain numbers if `values` span a decade and are not evenly spaced."""
    steps = np.diff(np.unique(values))
    if values.size > 2 and values.max() > 10 * values.min() and steps.max() > 1.5 * steps.min():
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(
            LogLocator(subs=(1, 2, 5) if values.max() < 1e3 * values.min() else (1,))
        )
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())


def plot_curves(
    tables: Sequence[Curves],
    path: PathLike,
    labels: Sequence[str] | None = None,
    *,
    frequency: bool = False,
    title: str = "",
) -> None:
    """One panel for each quantity. Tables with errors are measurements, and are drawn as points."""
    columns = [name for name in LABELS if any(name in t and np.isfinite(t[name]).any() for t in tables)]
    if not columns:
        raise InputError("there is no dispersion value to draw")
    with figure_file(path, height=1.6 + 2.2 * len(columns)) as figure:
        panels = figure.subplots(len(columns), sharex=True, squeeze=False)[:, 0]
        for axes, column in zip(panels, columns, strict=True):
            for index, curves in enumerate(tables):
                if column in curves:
                    draw_curves(
                        axes,
                        curves,
                        column,
                        label=labels[index] if labels and len(tables) > 1 else None,
                        points=_ERRORS.get(column) in curves,
                        colour=COLOURS[index % len(COLOURS)] if len(tables) > 1 else None,
                        frequency=frequency,
                    )
            _limit_ordinate(axes, column, np.concatenate([t[column] for t in tables if column in t]))
            axes.label_outer()
        periods = np.concatenate([curves["period_s"] for curves in tables])
        scale_abscissa(panels[0], np.round(1 / periods, 9) if frequency else periods)
        named = {n: h for axes in panels for h, n in zip(*axes.get_legend_handles_labels(), strict=True)}
        panels[0].legend(list(named.values()), list(named), ncols=2)
        panels[0].set_title(title)


def _limit_ordinate(axes: Axes, column: str, values: np.ndarray) -> None:
    """Keep a pole of ellipticity, or one huge error bar, from flattening all the rest."""
    values = values[np.isfinite(values)]
    if column == "ellipticity" and np.abs(values).max() > 10:
        axes.set_yscale("symlog", linthresh=1)
        return
    margin = max(0.5 * np.ptp(values), 0.05 * np.abs(values).max())
    if margin:
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, values.min() - margin), min(top, values.max() + margin))
