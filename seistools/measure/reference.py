"""Velocities at any period from a model or from a table of curves."""

import numpy as np

from seistools.arrays import Floats
from seistools.curves import Curves
from seistools.earth.model import Model


def velocities_of(source: Model | Curves, column: str, periods: Floats, wave: str, mode: int) -> Floats:
    """`phase_km_s` or `group_km_s`, NaN where there is none. A table is interpolated, never extrapolated."""
    if isinstance(source, Model):
        from seistools.modes.dispersion import group_velocity, phase_velocity

        return (phase_velocity if column == "phase_km_s" else group_velocity)(
            source, periods, wave, mode, jobs=1
        )
    return _between(_points(source, column, wave, mode), periods)


def guiding_velocities(source: Model | Curves, column: str, periods: Floats, wave: str, mode: int) -> Floats:
    """Like `velocities_of`, but a table with no group velocities lends the trend of its phase velocities."""
    if isinstance(source, Curves) and column == "group_km_s" and _points(source, column, wave, mode) is None:
        return _between(_group_from_phase(_points(source, "phase_km_s", wave, mode)), periods)
    return velocities_of(source, column, periods, wave, mode)


def _between(points: tuple[Floats, Floats] | None, periods: Floats) -> Floats:
    if points is None:
        return np.full(len(periods), np.nan)
    return np.interp(np.log(periods), *points, left=np.nan, right=np.nan)


def _points(curves: Curves, column: str, wave: str, mode: int) -> tuple[Floats, Floats] | None:
    """Log periods and velocities, averaged where a period is repeated."""
    if column not in curves:
        return None
    branch = curves.branch(wave, mode)
    known = branch[column] > 0
    periods, which = np.unique(branch.period_s[known], return_inverse=True)
    if len(periods) < 2:
        return None
    return np.log(periods), np.bincount(which, branch[column][known]) / np.bincount(which)


def _group_from_phase(points: tuple[Floats, Floats] | None) -> tuple[Floats, Floats] | None:
    if points is None:
        return None
    slope = np.gradient(np.log(points[1]), points[0])
    # The slope of a measured curve is rough, and a guide needs only its trend.
    weights = np.exp(-0.5 * ((points[0][:, None] - points[0][:: 1 + len(slope) // 500]) / 0.1) ** 2) + 1e-300
    smooth = weights @ slope[:: 1 + len(slope) // 500] / weights.sum(axis=1)
    return points[0], points[1] / np.maximum(1 + smooth, 0.5)
