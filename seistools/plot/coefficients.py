"""Figures of the tables of `coeff`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from seistools.curves import Table
from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.plot.style import COLOURS, figure_file

_DASHES: tuple[Any, ...] = ("-", "--", ":", "-.")


def is_coefficient_table(table: Table) -> bool:
    """Whether `table` has all the columns of `coeff` that its figure needs."""
    if "vp_ratio" in table:
        keys = {"wave", "poisson_near", "poisson_far"}
    else:
        keys = {"angle_deg", "incident", "outgoing" if "outgoing" in table else "component"}
    return keys | {"from", "amplitude", "phase_deg"} <= table.keys()


def plot_coefficients(table: Table, path: PathLike) -> None:
    """Amplitude over phase, against angle or, for head waves, against the ratio of velocities."""
    columns = {name: np.asarray(values) for name, values in table.items()}
    if not len(columns["amplitude"]):
        raise InputError("there are no coefficients to draw")
    if "vp_ratio" in columns:
        waves = list(dict.fromkeys(columns["wave"].tolist()))
        across = min(len(waves), 5 if len(waves) > 8 else 4)
        with figure_file(path, 1.2 + 2.3 * across, 0.6 + 3.3 * -(-len(waves) // across)) as figure:
            _draw_head_waves(figure, columns, waves, across)
    else:
        waves = list(dict.fromkeys(columns["incident"].tolist()))
        with figure_file(path, 2.0 + 3.0 * len(waves), 5.6) as figure:
            _draw_against_angle(figure, columns, waves)


def _draw_against_angle(figure: Figure, columns: dict[str, np.ndarray], waves: list[str]) -> None:
    results = columns["outgoing" if "outgoing" in columns else "component"]
    sides = list(dict.fromkeys(columns["from"].tolist()))
    panels = figure.subplots(2, len(waves), sharex=True, squeeze=False, height_ratios=(3, 2))
    for wave, (top, bottom) in zip(waves, panels.T, strict=True):
        mine = columns["incident"] == wave
        names = list(dict.fromkeys(results[mine].tolist()))
        for name, colour in zip(names, COLOURS, strict=False):
            for side, dashes in zip(sides, _DASHES, strict=False):
                rows = mine & (results == name) & (columns["from"] == side)
                _draw_curve(top, bottom, columns, rows, "angle_deg", colour, dashes)
        lines = [Line2D([], [], color=colour) for colour in COLOURS[: len(names)]]
        top.legend(lines, [name.replace("_", " ") for name in names])
        top.set(title=f"Incident {wave}", ylim=(0, None))
        bottom.set_xlabel("Angle of incidence (degrees)")
    panels[0, 0].set_ylabel("Amplitude over incident amplitude")
    panels[1, 0].set_ylabel("Phase (degrees)")
    if len(sides) > 1:
        _dash_legend(figure, [f"from {side}" for side in sides], ["black"] * len(sides))


def _draw_head_waves(figure: Figure, columns: dict[str, np.ndarray], waves: list[str], across: int) -> None:
    keys = zip(columns["from"], columns["poisson_near"], columns["poisson_far"], strict=True)
    labels = np.array([f"Poisson's ratios {near:.3g} and {far:.3g}, from {side}" for side, near, far in keys])
    cases, down = list(dict.fromkeys(labels.tolist())), -(-len(waves) // across)
    panels = figure.subplots(2 * down, across, sharex=True, squeeze=False, height_ratios=(2, 1) * down)
    colours = [COLOURS[index % len(COLOURS)] for index in range(len(cases))]
    for index in range(down * across):
        top, bottom = panels[2 * (index // across) :, index % across][:2]
        if index >= len(waves):
            top.set_visible(False)
            bottom.set_visible(False)
            continue
        for number, case in enumerate(cases):
            rows = (columns["wave"] == waves[index]) & (labels == case)
            _draw_curve(top, bottom, columns, rows, "vp_ratio", colours[number], _DASHES[number % 4])
        top.set(title=waves[index], ylim=(0, None))
        if index % across == 0:
            top.set_ylabel("Head-wave coefficient")
            bottom.set_ylabel("Phase (degrees)")
        if index + across >= len(waves):
            bottom.set_xlabel("vp over the refractor's vp")
            bottom.tick_params(labelbottom=True)
    _dash_legend(figure, cases, colours)


def _draw_curve(
    top: Axes,
    bottom: Axes,
    columns: dict[str, np.ndarray],
    rows: np.ndarray,
    along: str,
    colour: str,
    dashes: str,
) -> None:
    order = np.argsort(columns[along][rows])
    x, amplitude, phase = (
        columns[name][rows][order].astype(float) for name in (along, "amplitude", "phase_deg")
    )
    marker = "o" if len(x) < 12 else ""
    top.plot(x, amplitude, color=colour, linestyle=dashes, marker=marker)
    # No line across a wrap of the phase or a change of sign.
    breaks = np.flatnonzero(np.abs(np.diff(phase)) > 150) + 1
    phase = np.where(amplitude > 0, phase, np.nan)
    bottom.plot(
        np.insert(x, breaks, np.nan), np.insert(phase, breaks, np.nan), color=colour, ls=dashes, marker=marker
    )
    bottom.set(ylim=(-200, 200), yticks=(-180, -90, 0, 90, 180))


def _dash_legend(figure: Figure, labels: list[str], colours: list[str]) -> None:
    lines = [
        Line2D([], [], color=colour, linestyle=_DASHES[index % 4]) for index, colour in enumerate(colours)
    ]
    figure.legend(lines, labels, loc="outside lower center", ncols=2)
