"""Frequency-time images, with the group velocities that were picked from them."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from seistools.curves import Curves
from seistools.io.output import PathLike
from seistools.measure.group import GroupMeasurement
from seistools.measure.picking import Picking
from seistools.measure.ridge import Ridge
from seistools.plot.labels import plain
from seistools.plot.panels import (
    MOST_PANELS,
    draw_many,
    draw_picks,
    draw_reference,
    panel_file,
    period_axis,
    title_of,
)
from seistools.plot.style import COLOURS

_DECIBELS = np.arange(-30, 1, 3)


def plot_group_measurements(
    measurements: Sequence[GroupMeasurement], path: PathLike, picking: Picking | None = None
) -> None:
    """One image a record, and one more panel for each pair. Too many for that are drawn as curves alone."""
    count = sum(len(each.ridges) + (len(each.ridges) > 1) for each in measurements)
    if not 0 < count <= MOST_PANELS:
        with panel_file(path, 1) as (axes,):
            draw_many(axes, [each.curves for each in measurements], "group")
        return
    with panel_file(path, count) as panels:
        free = iter(panels)
        for each in measurements:
            for ridge in each.ridges:
                draw_image(axes := next(free), ridge)
            if len(each.ridges) > 1:
                period_axis(axes := next(free), *_period_limits(each.ridges[0]))
                axes.set_ylabel("Interstation group velocity (km/s)")
            _draw_result(axes, each.curves, picking)


def _draw_result(axes: Axes, curves: Curves, picking: Picking | None) -> None:
    draw_picks(axes, curves, "group_km_s", "group_error_km_s", color=COLOURS[1], label="picks")
    draw_reference(axes, curves, "group_km_s", picking, "black")
    axes.set_title(title_of(curves))
    axes.legend(loc="lower right")


def _period_limits(ridge: Ridge) -> tuple[float, float]:
    periods, band = 2 * math.pi / ridge.bank.centre, ridge.spectrum.band
    return max(periods.min(), band[0] / 1.3), min(periods.max(), band[1] * 1.3)


def draw_image(axes: Axes, ridge: Ridge) -> None:
    """Each filter's envelope in dB below its own peak, against its centre period and group velocity."""
    record, bank, sound = ridge.spectrum.record, ridge.bank, ridge.reasons == 0
    picked = record.distance / ridge.time[sound]
    earliest, latest = max(ridge.spectrum.window[0], record.start), min(ridge.spectrum.window[1], record.end)
    slowest, fastest = (
        max(record.distance / latest, 0.7 * picked.min()),
        min(record.distance / earliest, 1.35 * picked.max()),
    )
    velocities = np.linspace(slowest, fastest, 240)
    times = record.distance / velocities - record.start
    rows = np.split(10 * np.log10(ridge.power + 1e-300), bank.offset[1:-1])
    image = np.array(
        [np.interp(times / dt, np.arange(len(row)), row) for row, dt in zip(rows, bank.dt, strict=True)]
    )
    image -= image.max(axis=1, keepdims=True) + 1e-9
    filled = axes.contourf(2 * math.pi / bank.centre, velocities, image.T, _DECIBELS, cmap="Blues")
    axes.figure.colorbar(filled, ax=axes, label="Envelope (dB)", pad=0.02)
    bridged = ridge.reasons_at(ridge.omega) == 0
    path = np.where(bridged, record.distance / ridge.at(ridge.omega, ridge.time), np.nan)
    axes.plot(2 * math.pi / ridge.omega, path, color="white", linewidth=0.8)
    period_axis(axes, *_period_limits(ridge))
    axes.set(ylim=(slowest, fastest), ylabel="Group velocity (km/s)")
    axes.set_title(f"{plain(record.station)[-40:]}, {record.distance:.4g} km")
