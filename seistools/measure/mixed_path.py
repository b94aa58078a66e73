"""The share of two structures in a path that crosses both (Sundaralingam, 1971, section 5.1)."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.curves import Curves, Table
from seistools.earth.model import Model
from seistools.errors import InputError, note, warn
from seistools.measure.lattice import checked_periods
from seistools.measure.reference import velocities_of
from seistools.measure.statistics import table_of

# Two curves that differ by less than this part cannot be told apart.
_ALIKE = 1e-6


def mixed_path_ratio(
    observed: Curves,
    first: Curves | Model,
    second: Curves | Model,
    periods: ArrayLike | None = None,
    *,
    per_period: bool = False,
) -> Table:
    """The part f of a path that is like `first`: 1 / observed = f / first + (1 - f) / second (Knopoff, 1969).

    There is one least-squares f for each wave, mode and kind of velocity, or one for each period. `periods`
    (s) default to the observed ones. Errors follow from the observed errors, or from the misfit if larger.
    """
    rows = []
    for labels, at, velocity, error in _observations(observed, periods):
        column = f"{labels['quantity']}_km_s"
        one, other = (
            1 / velocities_of(end, column, at, labels["wave"], labels["mode"]) for end in (first, second)
        )
        usable = np.isfinite(velocity) & (np.abs(one - other) > _ALIKE * one)
        if not usable.all():
            note(
                f"left out {(~usable).sum()} {labels['wave']} {labels['quantity']} periods where a "
                "curve is missing or two agree"
            )
        if usable.any():
            at, velocity, error, one, other = (values[usable] for values in (at, velocity, error, one, other))
            fit = _each_period if per_period else _all_periods
            rows += [labels | row for row in fit(at, velocity, error, one - other, other)]
    if not rows:
        raise InputError("the three curves share no period at which the last two differ")
    outside = sum(not -0.005 <= row["fraction"] <= 1.005 for row in rows)
    if outside:
        warn(f"{outside} of {len(rows)} fractions lie outside 0 to 1: there the path is no mix of the two")
    return table_of(rows)


def _observations(
    observed: Curves, periods: ArrayLike | None
) -> Iterator[tuple[dict[str, Any], Floats, Floats, Floats]]:
    for wave, mode in observed.branches():
        branch = observed.branch(wave, mode)
        for quantity in ("phase", "group"):
            column = f"{quantity}_km_s"
            known = branch[column] > 0 if column in branch else np.zeros(0, dtype=bool)
            if not known.any():
                continue
            at, velocity = branch.period_s[known], branch[column][known]
            error = branch.get(f"{quantity}_error_km_s", np.full(branch.size, np.nan))[known]
            if periods is not None:
                wanted = checked_periods(periods)
                at, velocity, error = (
                    wanted,
                    velocities_of(observed, column, wanted, wave, mode),
                    np.interp(wanted, at, error),
                )
            yield {"wave": wave, "mode": mode, "quantity": quantity}, at, velocity, error


def _each_period(
    periods: Floats, velocity: Floats, error: Floats, contrast: Floats, base: Floats
) -> list[dict[str, Any]]:
    columns = (periods, (1 / velocity - base) / contrast, np.abs(error / velocity**2 / contrast))
    return [
        dict(zip(("period_s", "fraction", "fraction_error"), row, strict=True))
        for row in zip(*columns, strict=True)
    ]


def _all_periods(
    periods: Floats, velocity: Floats, error: Floats, contrast: Floats, base: Floats
) -> list[dict[str, Any]]:
    stated = bool(np.all(error > 0) and np.all(error < math.inf))
    weights = velocity**2 / (error if stated else 1.0)
    design, data = contrast * weights, (1 / velocity - base) * weights
    fraction = design @ data / (design @ design)
    scatter = np.sum((data - fraction * design) ** 2) / (len(data) - 1) if len(data) > 1 else math.nan
    variance = (np.fmax(scatter, 1.0) if stated else scatter) / (design @ design)
    misfit = math.sqrt(np.mean((1 / (base + fraction * contrast) - velocity) ** 2))
    span = {"periods": len(periods), "min_period_s": periods.min(), "max_period_s": periods.max()}
    return [{"fraction": fraction, "fraction_error": math.sqrt(variance), "rms_km_s": misfit} | span]
