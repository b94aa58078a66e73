"""Record sections with their arrivals named, and the paths of those rays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from seistools.earth.model import Model
from seistools.io.output import PathLike
from seistools.plot.records import draw_section
from seistools.plot.style import COLOURS, figure_file
from seistools.rays.arrivals import RayArrivals
from seistools.synthesis.seismogram import Seismogram

_PALETTE = (*COLOURS[:6], "#882255", "#999933", "#332288", "#777777")
_HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]


def plot_ray_section(
    model: Model,
    seismograms: Sequence[Seismogram],
    arrivals: RayArrivals,
    path: PathLike,
    *,
    reduction_velocity: float | None = None,
) -> None:
    """A panel for each component that moves, over the ray paths. All traces are from one source."""
    moving = [trace for trace in seismograms if trace.data.any()] or list(seismograms)
    components = list(dict.fromkeys(trace.component for trace in moving))
    count = len({trace.receiver.distance for trace in seismograms})
    rows = _labelled_rows(arrivals)
    height = 2.0 if count == 1 else min(2.2 + 0.25 * count, 6.5 if len(components) == 1 else 4.5)
    with figure_file(path, 9.0, 3.2 + height * len(components)) as figure:
        *panels, lowest = figure.subplots(
            len(components) + 1, height_ratios=[height] * len(components) + [2.4]
        )
        for axes, component in zip(panels, components, strict=True):
            traces = [trace for trace in seismograms if trace.component == component]
            shown = {name: chosen for name, chosen in rows.items() if _moves(arrivals, chosen, component)}
            colours = [_PALETTE[list(rows).index(name)] for name in shown]
            if count == 1:
                _draw_trace(axes, traces[0], arrivals, shown, colours, reduction_velocity)
            else:
                draw_section(axes, traces, reduction_velocity=reduction_velocity)
                _draw_travel_times(axes, arrivals, shown, colours, reduction_velocity)
                axes.set_title(component)
            if axes is not panels[-1]:
                axes.set_xlabel("")
        _draw_paths(lowest, model, arrivals, rows)
        depth = f"source at {seismograms[0].source_depth:g} km"
        place = f"{seismograms[0].receiver.distance:g} km away" * (count == 1)
        figure.suptitle(", ".join(filter(None, [model.name, depth, place])), parse_math=False)


def _labelled_rows(arrivals: RayArrivals) -> dict[str, np.ndarray]:
    """The rows of the rays to name: first arrivals and direct rays, then the strongest, short names first."""
    names, distances = arrivals["ray"], arrivals["distance_km"]
    firsts = np.unique(distances, return_index=True)[1]
    score = dict.fromkeys(names.tolist(), 0.0)
    weights = arrivals["relative_amplitude"] * np.where(arrivals["reliable"], 1.0, 0.5)
    for name, weight in zip(names.tolist(), weights.tolist(), strict=True):
        score[name] += weight / len(name) ** 2
    for name in [*names[firsts], *({"Pg", "Sg", "P", "S", "Pn", "Sn", "PmP", "SmS"} & score.keys())]:
        score[name] = np.inf
    chosen = sorted(score, key=lambda name: -score[name])[: len(_PALETTE)]
    return {name: np.flatnonzero(names == name) for name in score if name in chosen}


def _moves(arrivals: RayArrivals, rows: np.ndarray, component: str) -> bool:
    return component not in "ZRT" or bool(arrivals[f"{component.lower()}_m_hz"][rows].any())


def _times(arrivals: RayArrivals, rows: np.ndarray, reduction: float | None) -> np.ndarray:
    return arrivals["time_s"][rows] - arrivals["distance_km"][rows] / (reduction or np.inf)


def _draw_trace(
    axes: Axes,
    trace: Seismogram,
    arrivals: RayArrivals,
    rows: dict[str, np.ndarray],
    colours: list[str],
    reduction: float | None,
) -> None:
    times = trace.times - trace.receiver.distance / (reduction or np.inf)
    axes.plot(times, trace.data, color="black", linewidth=0.8)
    reduced = f"Time - distance / {reduction:g} km/s (s)" if reduction else "Time after the origin (s)"
    axes.set(xlim=(times[0], times[-1]), xlabel=reduced, ylabel=f"{trace.component} ({trace.unit})")
    free_from = -np.inf
    for (name, chosen), colour in zip(rows.items(), colours, strict=True):
        time = float(_times(arrivals, chosen, reduction)[0])
        if times[0] <= time <= times[-1]:
            axes.axvline(time, color=colour, linewidth=0.8, zorder=1)
            # Names that would overlap move right, on a leader.
            place = max((time - times[0]) / (times[-1] - times[0]), free_from)
            free_from = place + 0.016
            leader = {"arrowstyle": "-", "color": colour, "shrinkA": 0, "shrinkB": 0, "relpos": (0.5, 0)}
            frames = (axes.get_xaxis_transform(), "axes fraction")
            style: dict[str, Any] = {"rotation": 90, "ha": "center", "va": "bottom", "fontsize": 8}
            axes.annotate(name, (time, 1.0), (place, 1.08), *frames, leader, color=colour, **style)


def _draw_travel_times(
    axes: Axes,
    arrivals: RayArrivals,
    rows: dict[str, np.ndarray],
    colours: list[str],
    reduction: float | None,
) -> None:
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    placed = [np.array([np.inf, np.inf])]
    for (name, chosen), colour in zip(rows.items(), colours, strict=True):
        chosen = chosen[np.argsort(arrivals["distance_km"][chosen], kind="stable")]
        times, distances = _times(arrivals, chosen, reduction), arrivals["distance_km"][chosen]
        axes.plot(times, distances, color=colour, linewidth=0.8, marker="|", markersize=7, zorder=1)
        # The name goes between two traces, as far from the other names as it can.
        x, y = ((v[1:] + v[:-1]) / 2 if len(v) > 1 else v for v in (times, distances))
        spots = np.c_[(x - left) / (right - left), (y - low) / (high - low)]
        room = np.min([np.hypot(*((spots - other) * (1, 1.5)).T) for other in placed], axis=0).clip(max=0.2)
        room = np.where((x > left) & (x < right), room + 0.05 * spots[:, 1], -1)
        if room.max() > 0:
            best = int(np.argmax(room))
            placed.append(spots[best])
            axes.text(x[best], y[best], name, color=colour, ha="center", va="center", path_effects=_HALO)


def _draw_paths(axes: Axes, model: Model, arrivals: RayArrivals, rows: dict[str, np.ndarray]) -> None:
    """Each named ray to the farthest receiver that it reaches, solid as P and dashed as S."""
    paths = [arrivals.paths[chosen[np.argmax(arrivals["distance_km"][chosen])]] for chosen in rows.values()]
    for ray, colour in zip(paths, _PALETTE, strict=False):
        for piece, wave in enumerate(ray.waves):
            ends = slice(piece, piece + 2)
            axes.plot(
                ray.distance[ends], ray.depth[ends], color=colour, linestyle="-" if wave == "P" else "--"
            )
        axes.plot(ray.distance[-1], ray.depth[-1], "v", color="black", markersize=7, clip_on=False, zorder=4)
        axes.plot(0, ray.depth[0], "*", color="black", markersize=11, clip_on=False, zorder=4)
    deepest = (
        1.15 * max([ray.depth.max() for ray in paths], default=0.0) or float(model.tops[:2].max()) or 1.0
    )
    for top in model.tops[model.tops < deepest]:
        axes.axhline(top, color="0.6", linewidth=0.7, zorder=0)
    axes.grid(False)
    axes.set(ylim=(deepest, -0.04 * deepest), xlabel="Distance from the source (km)", ylabel="Depth (km)")
    lines = [Line2D([], [], color=colour) for colour in _PALETTE[: len(rows)]]
    lines += [Line2D([], [], color="black", linestyle=dashes) for dashes in ("-", "--")]
    axes.legend(lines, [*rows, "as P", "as S"], loc="upper center", bbox_to_anchor=(0.5, -0.25), ncols=6)
