"""Snapshots and sections of the motion on a grid."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from seistools.arrays import ArrayLike, Floats, Integers
from seistools.errors import warn
from seistools.io.output import PathLike
from seistools.plot.style import figure_file
from seistools.wavenumber.grid import GridMotion

_MOST_WIGGLES = 31
_ENERGY_SHARES = (0.1, 0.35, 0.65, 0.9)


def plot_grid(
    grid: GridMotion,
    path: PathLike,
    *,
    times: ArrayLike | None = None,
    components: str = "ZNE",
    title: str = "",
) -> None:
    """Maps of each component at `times` (s; by default four as the waves pass), above two sections.

    The sections run west to east and south to north, along the grid lines nearest the epicentre.
    """
    motions = {letter: grid.component(letter) for letter in components}
    has_area = min(grid.north.size, grid.east.size) > 1
    frames = _frames(grid, times)
    lines = int(grid.east.size > 1) + int(grid.north.size > 1 or grid.east.size == 1)
    heights = [2.3 * len(motions)] * has_area + [2.8 * lines]
    with figure_file(path, max(10.0, 2.3 * len(frames) + 1), sum(heights) + 0.4) as figure:
        figure.suptitle(f"{title} source at {grid.source_depth:g} km".strip(), parse_math=False)
        parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
        if has_area:
            _draw_snapshots(parts[0], grid, motions, frames)
        _draw_sections(parts[-1], grid, motions, lines)


def _frames(grid: GridMotion, times: ArrayLike | None) -> Integers:
    if times is not None:
        frames = np.rint((np.atleast_1d(times) - grid.start) / grid.dt)
        inside = (frames >= 0) & (frames < grid.times.size)
        if not inside.all():
            warn(f"snapshots outside the window, {grid.start:g} to {grid.times[-1]:g} s, are not drawn")
        if inside.any():
            return frames[inside].astype(int)
    change = np.cumsum(np.sum(np.diff(grid.samples) ** 2, axis=(0, 1, 2)))
    return np.unique(np.searchsorted(change, np.multiply(_ENERGY_SHARES, change[-1])))


def _draw_snapshots(part: SubFigure, grid: GridMotion, motions: dict[str, Floats], frames: Integers) -> None:
    panels = part.subplots(len(motions), len(frames), sharex=True, sharey=True, squeeze=False)
    for row, (letter, motion) in zip(panels, motions.items(), strict=True):
        # A nodal component must not be blown up to show its rounding errors.
        peak = max(np.abs(motion[..., frames]).max(), 1e-3 * np.abs(grid.samples).max()) or 1.0
        for axes, frame in zip(row, frames, strict=True):
            image = axes.pcolormesh(
                grid.east,
                grid.north,
                motion[..., frame],
                cmap="RdBu_r",
                vmin=-peak,
                vmax=peak,
                rasterized=True,
            )
            axes.set_title(f"{letter} at {grid.times[frame]:.4g} s")
            axes.grid(False)
            if 0.25 < np.ptp(grid.north) / np.ptp(grid.east) < 4:
                axes.set_aspect("equal")
        row[0].set_ylabel("North (km)")
        part.colorbar(image, ax=row, label=grid.unit, pad=0.02)
    for axes in panels[-1]:
        axes.set_xlabel("East (km)")


def _draw_sections(part: SubFigure, grid: GridMotion, motions: dict[str, Floats], lines: int) -> None:
    rows = list(part.subplots(lines, len(motions), sharex=True, sharey="row", squeeze=False))
    i, j = np.argmin(np.abs(grid.north)), np.argmin(np.abs(grid.east))
    for axes in rows[-1]:
        axes.set_xlabel("Time after the origin (s)")
    if grid.east.size > 1:
        traces = {letter: motion[i] for letter, motion in motions.items()}
        _draw_line(rows.pop(0), grid, traces, grid.east, f"East (km), at north {grid.north[i]:g}")
    if rows:
        traces = {letter: motion[:, j] for letter, motion in motions.items()}
        _draw_line(rows[0], grid, traces, grid.north, f"North (km), at east {grid.east[j]:g}")


def _draw_line(
    row: list[Axes], grid: GridMotion, traces: dict[str, Floats], places: Floats, label: str
) -> None:
    """All components of a line share one scale."""
    kept = slice(None, None, -(-places.size // _MOST_WIGGLES))
    gap = np.diff(places[kept]).mean() if places.size > 1 else 1.0
    peaks = {letter: np.abs(motion[kept]).max() for letter, motion in traces.items()}
    scale = 1.5 * gap / (max(*peaks.values(), 1e-3 * np.abs(grid.samples).max()) or 1.0)
    for axes, (letter, motion) in zip(row, traces.items(), strict=True):
        axes.plot(grid.times, (places[kept, None] + scale * motion[kept]).T, color="black", linewidth=0.6)
        axes.set_title(f"{letter}, peak {peaks[letter]:.2g} {grid.unit}")
        axes.margins(x=0)
    row[0].set_ylabel(label)
