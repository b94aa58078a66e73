"""Measured phase velocities, with the branches that another count of cycles would give."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from seistools.curves import Curves
from seistools.io.output import PathLike
from seistools.measure.lags import Lags
from seistools.measure.phase import PhaseMeasurement
from seistools.measure.picking import Picking
from seistools.plot.panels import draw_many, draw_picks, draw_reference, panel_file, period_axis, title_of
from seistools.plot.style import COLOURS

_MOST_PANELS = 16
_OTHER_COUNTS = (-3, -2, -1, 1, 2, 3)


def plot_phase_measurements(
    measurements: Sequence[PhaseMeasurement], path: PathLike, picking: Picking | None = None
) -> None:
    """One panel a path, or two for an array. Too many for that are drawn as curves alone."""
    count = sum(1 if each.lags else 2 for each in measurements)
    if count > _MOST_PANELS:
        with panel_file(path, 1) as (axes,):
            draw_many(axes, [each.curves for each in measurements], "phase")
        return
    with panel_file(path, count) as panels:
        free = iter(panels)
        for each in measurements:
            curves, axes = each.curves, next(free)
            period_axis(axes, curves.period_s.min() / 1.15, curves.period_s.max() * 1.15)
            if each.lags:
                _draw_branches(axes, each.lags, curves)
            else:
                _draw_direction(next(free), curves)
            draw_picks(axes, curves, "phase_km_s", "phase_error_km_s", color=COLOURS[1], label="picks")
            draw_reference(axes, curves, "phase_km_s", picking, "black")
            axes.set(ylabel="Phase velocity (km/s)", title=title_of(curves))
            axes.legend(loc="lower right")


def _draw_branches(axes: Axes, lags: Lags, curves: Curves) -> None:
    periods, sound = 2 * math.pi / lags.omega, lags.reasons == 0
    limits = (0.8 * curves.phase_km_s.min(), 1.2 * curves.phase_km_s.max())
    for extra in (0, *_OTHER_COUNTS):
        lag = lags.lag + 2 * math.pi * extra
        velocities = lags.omega * curves.distance_km[0] / np.where(sound & (lag > 0), lag, np.nan)
        label = "a cycle more or less" if extra == 1 else None
        axes.plot(periods, velocities, color="0.6" if extra else COLOURS[1], linewidth=0.8, label=label)
    # The count is settled at the longest periods, so those are shown too.
    longest = max(periods[sound].max(), axes.get_xlim()[1])
    period_axis(axes, axes.get_xlim()[0], longest)
    axes.set_ylim(
        limits[0], max(limits[1], 1.1 * curves.distance_km[0] * np.max((lags.omega / lags.lag)[sound][:1]))
    )


def _draw_direction(axes: Axes, curves: Curves) -> None:
    first = curves.back_azimuth_deg[0]
    unwrapped = Curves(
        {**curves, "back_azimuth_deg": first + (curves.back_azimuth_deg - first + 180) % 360 - 180}
    )
    draw_picks(axes, unwrapped, "back_azimuth_deg", "back_azimuth_error_deg", color=COLOURS[1], label="picks")
    if np.isfinite(curves.deviation_deg[0]):
        axes.axhline(first - curves.deviation_deg[0], color="black", linestyle="--", label="great circle")
    period_axis(axes, curves.period_s.min() / 1.15, curves.period_s.max() * 1.15)
    axes.set(ylabel="Arrival from (degrees)", title=title_of(curves))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.legend()
