"""Dispersion of Rayleigh and Love modes. Mode 0 is the slowest at each period, and only trapped modes count.

Where a function takes `model`, a `ModelBatch` or a list of models gives one row for each.
"""

import math
import operator
from collections.abc import Iterable, Sequence

import numpy as np

from seistools.arrays import ArrayLike, Floats, Integers
from seistools.curves import WAVES, Curves
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.modes import roots
from seistools.modes.slopes import slopes, surface_ratio
from seistools.modes.waveguide import Models, Waveguide, as_models, as_periods, waveguide

COLUMNS = ("phase_km_s", "group_km_s", "ellipticity", "gamma_1_km", "q")


def phase_velocity(
    model: Models, periods: ArrayLike, wave: str = "rayleigh", mode: int = 0, *, jobs: int | None = None
) -> Floats:
    """Phase velocity in km/s at periods in s; NaN where the mode does not exist."""
    guide = waveguide(as_models(model), as_periods(periods), wave)
    return _shaped(model, roots.one_mode(guide, mode_number(mode), jobs))


def group_velocity(
    model: Models, periods: ArrayLike, wave: str = "rayleigh", mode: int = 0, *, jobs: int | None = None
) -> Floats:
    """Group velocity in km/s, negative for a backward mode; NaN where the mode does not exist."""
    guide = waveguide(as_models(model), as_periods(periods), wave)
    return _shaped(model, slopes(guide, roots.one_mode(guide, mode_number(mode), jobs), jobs).group)


def ellipticity(
    model: Models, periods: ArrayLike, wave: str = "rayleigh", mode: int = 0, *, jobs: int | None = None
) -> Floats:
    """Horizontal over vertical motion at the top of the solid: positive if retrograde, else negative."""
    if wave == "love":
        raise InputError("Love waves have no ellipticity")
    guide = waveguide(as_models(model), as_periods(periods), wave)
    return _shaped(model, surface_ratio(guide, roots.one_mode(guide, mode_number(mode), jobs), jobs))


def mode_values(
    model: Models,
    periods: ArrayLike,
    wave: str = "rayleigh",
    mode: int = 0,
    *,
    columns: Sequence[str] = COLUMNS[:2],
    jobs: int | None = None,
) -> dict[str, Floats]:
    """Several of `COLUMNS` for one mode from one search, each shaped as by `phase_velocity`."""
    _check_columns(columns)
    guide = waveguide(as_models(model), as_periods(periods), wave)
    values = _values(guide, roots.one_mode(guide, mode_number(mode), jobs), columns, jobs)
    return {name: _shaped(model, values[name]) for name in columns}


def mode_count(
    model: Model, periods: ArrayLike, wave: str = "rayleigh", below: ArrayLike = math.inf
) -> Integers:
    """How many trapped modes are slower than `below` (km/s), with each backward mode counted as -1."""
    limits = np.asarray(below, np.float64)
    if not np.all(limits > 0):
        raise InputError("the velocity below which modes are counted must be positive (km/s)")
    return roots.count_modes(waveguide(one_model(model), as_periods(periods), wave), limits)


def dispersion(
    model: Model,
    periods: ArrayLike,
    wave: str = "rayleigh",
    modes: int | Iterable[int] | str = 0,
    *,
    columns: Sequence[str] | None = None,
    jobs: int | None = None,
) -> Curves:
    """The table of `wave` (rayleigh, love or both) and `modes` (numbers, or "all") at periods in s.

    Rows run by wave, then mode, then the periods in the order given; a mode beyond its cut-off has no row.
    `columns` picks from `COLUMNS`. The default is all that apply: ellipticity for Rayleigh waves, and the
    attenuation coefficient gamma (1/km) with Q = pi / (gamma U T) if the model has Q.
    """
    waves = WAVES if wave == "both" else (wave,)
    if columns is None:
        columns = [
            *COLUMNS[: 3 if "rayleigh" in waves else 2],
            *(COLUMNS[3:] if one_model(model).has_q else ()),
        ]
    _check_columns(columns)
    values, wanted = as_periods(periods), _mode_numbers(modes)
    parts = [_table(one_model(model), values, name, wanted, columns, jobs) for name in waves]
    return parts[0] if len(parts) == 1 else Curves.concatenate(parts)


def bolt_dorman(curves: Curves) -> Curves:
    """Fundamental Rayleigh curves of a flat earth, corrected for sphericity: c (1 + 0.00016 T).

    The rule is empirical (Bolt and Dorman, 1961), for periods up to about 300 s.
    """
    if np.any(curves["wave"] != "rayleigh") or np.any(curves["mode"] != 0):
        raise InputError(
            "the Bolt-Dorman correction holds for the fundamental Rayleigh mode only; "
            "for the others put `earth: spherical` in the model"
        )
    stretch = 0.00016 * curves["period_s"]
    corrected = {"phase_km_s": curves["phase_km_s"] * (1 + stretch)}
    if "group_km_s" in curves:
        # To first order this is Sundaralingam's (1971) U (1 + 0.00016 T (1 - U/c)).
        slowness = 1 / curves["group_km_s"] + stretch / corrected["phase_km_s"]
        corrected["group_km_s"] = (1 + stretch) / slowness
        if "gamma_1_km" in curves:
            corrected["gamma_1_km"] = curves["gamma_1_km"] * curves["group_km_s"] / corrected["group_km_s"]
    return Curves({**curves, **corrected})


def mode_number(mode: int) -> int:
    try:
        if operator.index(mode) >= 0:
            return operator.index(mode)
    except TypeError:
        pass
    raise InputError(f"a mode number is whole and starts at 0, the fundamental; got {mode!r}")


def one_model(model: Model) -> Model:
    if not isinstance(model, Model):
        raise InputError(
            f"expected one Model, not a {type(model).__name__}; load_model reads a name or a file"
        )
    return model


def _check_columns(columns: Sequence[str]) -> None:
    for name in columns:
        if name not in COLUMNS:
            raise InputError(f"there is no column {name!r}; choose from {', '.join(COLUMNS)}")


def _shaped(model: Models, values: Floats) -> Floats:
    return values[0] if isinstance(model, Model) else values


def _mode_numbers(modes: int | Iterable[int] | str) -> list[int] | None:
    if isinstance(modes, str):
        if modes != "all":
            raise InputError(f'modes must be numbers or "all", not {modes!r}')
        return None
    return [mode_number(mode) for mode in (modes if isinstance(modes, Iterable) else [modes])]


def _table(
    model: Model,
    periods: Floats,
    wave: str,
    wanted: list[int] | None,
    columns: Sequence[str],
    jobs: int | None,
) -> Curves:
    guide = waveguide(model, periods, wave)
    last = roots.EVERY_MODE if wanted is None else max(wanted, default=0)
    index, mode, velocity = roots.all_modes(guide, last, jobs)
    order = np.argsort(mode * len(periods) + index)
    if wanted is not None and set(wanted) != set(range(min(last, len(wanted)) + 1)):
        order = order[np.isin(mode[order], wanted)]
    index = index[order]
    values = _values(guide.at(index), velocity[order][None], columns, jobs)
    keys: dict[str, ArrayLike] = {"wave": wave, "mode": mode[order], "period_s": periods[index]}
    return Curves(keys | {name: values[name][0] for name in columns})


def _values(
    guide: Waveguide, velocity: Floats, columns: Sequence[str], jobs: int | None
) -> dict[str, Floats]:
    values = {"phase_km_s": velocity}
    if {"group_km_s", "gamma_1_km", "q"}.intersection(columns):
        found = slopes(guide, velocity, jobs)
        values.update(group_km_s=found.group, gamma_1_km=found.gamma)
        if "q" in columns:
            with np.errstate(divide="ignore"):
                values["q"] = np.abs(guide.omega / (2 * found.gamma * found.group))
    if "ellipticity" in columns:
        values["ellipticity"] = velocity * np.nan if guide.love else surface_ratio(guide, velocity, jobs)
    return values
