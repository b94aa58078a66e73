"""The figure of a source fit: waveforms, beachball, and misfit against depth."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from seistools.arrays import Floats
from seistools.inversion.source.result import SourceFit, StationFit
from seistools.io.output import PathLike
from seistools.plot.style import COLOURS, figure_file
from seistools.sources import mechanism

_MOST_STATIONS, _MOST_BALLS = 30, 13
_RECORD, _SYNTHETIC, _LEFT_OUT = "black", COLOURS[1], "0.65"


def plot_source_fit(fit: SourceFit, path: PathLike) -> None:
    """Of many stations, an even selection by distance is drawn."""
    count = min(len(fit.stations), _MOST_STATIONS)
    shown = [fit.stations[round(at)] for at in np.linspace(0, len(fit.stations) - 1, count)]
    height = 0.9 + 0.85 * count
    with figure_file(path, 10.5, 3.3 + height) as figure:
        top, bottom = figure.subfigures(2, 1, height_ratios=[3.3, height], squeeze=False)[:, 0]
        ball, curve = top.subplots(1, 2, width_ratios=[1, 2.2])
        _draw_mechanism(ball, fit)
        _draw_depths(curve, fit)
        top.suptitle(_summary(fit))
        _draw_waveforms(bottom, fit, shown)
        low, high = fit.settings.band
        part = f" ({count} of {len(fit.stations)} stations)" * (count < len(fit.stations))
        bottom.supxlabel(f"Time after the origin (s); {fit.motion} at {low:g}-{high:g} Hz{part}", fontsize=9)


def draw_beachball(axes: Axes, tensor: Floats, colour: str = COLOURS[0], samples: int = 201) -> None:
    """The lower hemisphere in equal area, within the unit circle, shaded where P waves push outwards.

    It is contoured from the radiation pattern, which serves any tensor alike.
    """
    radius, angle = np.meshgrid(np.linspace(0, 1, samples // 2), np.linspace(0, 2 * np.pi, samples))
    sideways = radius * np.sqrt(2 - radius**2)
    rays = np.stack([sideways * np.cos(angle), sideways * np.sin(angle), 1 - radius**2], axis=-1)
    pattern = np.einsum("...i,ij,...j", rays, mechanism.as_matrix(tensor / np.abs(tensor).max()), rays)
    east, north = radius * np.sin(angle), radius * np.cos(angle)
    axes.contourf(east, north, pattern, levels=[-9, 0, 9], colors=["white", colour])
    axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.8, clip_on=False))
    axes.set(xlim=(-1, 1), ylim=(-1, 1), aspect="equal")
    axes.set_axis_off()


def _summary(fit: SourceFit) -> str:
    planes = " or ".join("/".join(f"{round(angle)}" for angle in plane) for plane in fit.nodal_planes)
    size = f"Mw {fit.mw:.2f}" if fit.best.moment else f"factor {fit.factor:.3g}"
    parts = [size, f"depth {fit.depth:g} km", planes, f"variance reduction {fit.variance_reduction:.1f} %"]
    return ", ".join(filter(None, parts)) + " (not reliable: see the warnings)" * bool(fit.doubts)


def _draw_mechanism(axes: Axes, fit: SourceFit) -> None:
    if fit.moment_tensor.any():
        draw_beachball(axes, fit.moment_tensor)
    free_from = 0.0
    for station in sorted(fit.stations, key=lambda station: station.azimuth):
        angle = np.radians(station.azimuth)
        axes.plot(
            1.08 * np.sin(angle), 1.08 * np.cos(angle), "^", color=_RECORD if station.used else _LEFT_OUT
        )
        if len(fit.stations) <= _MOST_STATIONS:
            bearing = max(station.azimuth, free_from)  # names that would overlap stand side by side
            x, y, free_from = np.sin(np.radians(bearing)), np.cos(np.radians(bearing)), bearing + 6
            axes.text(
                *(1.17 * x, 1.17 * y, station.name.split(".")[-1][:8]),
                fontsize=6,
                rotation=(90 if x >= 0 else 270) - bearing,
                rotation_mode="anchor",
                ha="left" if x >= 0 else "right",
                va="center",
                parse_math=False,
            )
    axes.set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), aspect="equal")
    axes.set_axis_off()


def _draw_depths(axes: Axes, fit: SourceFit) -> None:
    depths = [variant.depth for variant in fit.by_depth]
    misfits = [100 - variant.variance_reduction for variant in fit.by_depth]
    axes.plot(depths, misfits, ".-", color="0.4")
    axes.axvline(fit.depth, color=COLOURS[0], linewidth=0.8, linestyle="--")
    axes.margins(x=0.06, y=0.15)
    axes.set(xlabel="Source depth (km)", ylabel="Misfit: 100 - variance reduction (%)")
    to_fraction, best = axes.transData + axes.transAxes.inverted(), depths.index(fit.depth)
    axes.autoscale_view()
    stride = -(-len(depths) // _MOST_BALLS)
    for index in range(best % stride, len(depths), stride) if fit.moment_tensor.any() else ():
        x, y = to_fraction.transform((depths[index], misfits[index]))
        inset = axes.inset_axes((x - 0.05, y - 0.05, 0.1, 0.1))
        draw_beachball(inset, fit.by_depth[index].moment_tensor, COLOURS[0] if index == best else "0.5", 61)


def _draw_waveforms(figure: SubFigure, fit: SourceFit, stations: Sequence[StationFit]) -> None:
    columns = max(len(station.traces) for station in stations)
    grid = figure.subplots(len(stations), columns, squeeze=False, sharex="row")
    for row, station in zip(grid, stations, strict=True):
        sound = [trace for trace in station.traces if trace.weight] or station.traces
        peak = max(np.abs([trace.observed, trace.synthetic]).max(initial=0.0) for trace in sound) or 1.0
        for axes in row[len(station.traces) :]:
            axes.set_axis_off()
        for axes, trace in zip(row, station.traces, strict=False):
            axes.plot(
                trace.times, trace.observed, color=_RECORD if trace.weight else _LEFT_OUT, linewidth=1.0
            )
            axes.plot(trace.times, trace.synthetic, color=_SYNTHETIC, linewidth=0.9)
            verdict = trace.flaw.split(":")[0].split(",")[0] or f"{trace.variance_reduction:.0f} %"
            label = f"{trace.name.split('.')[-1]}  {verdict}"
            axes.text(0.01, 0.98, label, transform=axes.transAxes, va="top", fontsize=7, parse_math=False)
            axes.set(ylim=(-1.1 * peak, 1.1 * peak), yticks=[])
            axes.tick_params(labelsize=6.5, length=2, pad=1)
            axes.spines[["left", "right", "top"]].set_visible(False)
            axes.grid(False)
        place = f"{station.distance:.4g} km, {station.azimuth:.0f}°"
        label = f"{station.name[-16:]}\n{place}\nshift {fit.rounded_shift(station):+g} s\npeak {peak:.1e}"
        row[0].set_ylabel(label, rotation=0, ha="right", va="center", fontsize=7, parse_math=False)
    lines = [Line2D([], [], color=colour) for colour in (_RECORD, _SYNTHETIC, _LEFT_OUT)]
    figure.legend(lines, ["record", "synthetic", "record left out"], loc="outside upper center", ncols=3)
