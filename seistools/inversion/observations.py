"""All data of an inversion as one list, each with an error and a weight."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.curves import WAVES, Curves
from seistools.earth.checks import MAX_VELOCITY
from seistools.errors import InputError, note
from seistools.inversion.settings import (
    CURVE_QUANTITIES,
    MAX_DATA,
    MAX_MODE,
    InversionSettings,
    parse_error,
    selector_words,
)
from seistools.limits import check_count


@dataclass(frozen=True)
class Quantity:
    column: str
    error_column: str
    unit: str
    assumed_error: float  # as a fraction of the value, where the data give none


QUANTITIES = {
    "phase": Quantity("phase_km_s", "phase_error_km_s", "km/s", 0.01),
    "group": Quantity("group_km_s", "group_error_km_s", "km/s", 0.01),
    "ellipticity": Quantity("ellipticity", "ellipticity_error", "", 0.05),
    "gamma": Quantity("gamma_1_km", "gamma_error_1_km", "1/km", 0.1),
    "inverse_q": Quantity("q", "q_error", "", 0.1),
    "p_delay": Quantity("", "", "s", 0),
    "s_delay": Quantity("", "", "s", 0),
}
VELOCITIES = ("phase", "group")
DELAYS = ("p_delay", "s_delay")
FAMILIES = (VELOCITIES, ("ellipticity",), ("gamma", "inverse_q"))  # each shares an error floor

# By default no datum may claim to be over five times as exact as the typical one.
_FLOOR_OF_MEDIAN = 0.2
_FIELDS = [("quantity", "U11"), ("wave", "U8"), ("mode", "i8")]
_FIELDS += [(name, "f8") for name in ("period", "value", "error", "weight")]


@dataclass(frozen=True)
class Branch:
    """The data of one mode. For each quantity: their rows, and where their periods are in `periods`."""

    wave: str
    mode: int
    periods: Floats
    picks: dict[str, tuple[Integers, Integers]]


class Observations:
    """Arrays of one length, in an order that does not depend on that of the input. Weights average 1."""

    def __init__(self, curves: Curves, settings: InversionSettings) -> None:
        data = _gather(curves, settings)
        data["weight"] *= _selected_weights(data, settings.weights)
        if np.isinf(data["error"]).any():
            note("data with an infinite error are left out")
        data = data[(data["weight"] > 0) & ~np.isinf(data["error"])]
        on_curves = ~np.isin(data["quantity"], DELAYS)
        if not on_curves.any():
            raise InputError("no dispersion datum has both a finite error and a weight above 0")
        self.quantity, self.wave, self.mode, self.period, self.value, self.error, weight = (
            data[name].copy() for name, _ in _FIELDS
        )
        self.weight: Floats = weight / weight.mean()
        self.size = len(data)
        self.on_curves = on_curves
        self.is_velocity = np.isin(self.quantity, VELOCITIES)
        self.rows = {
            name: rows for name in QUANTITIES if (rows := np.flatnonzero(self.quantity == name)).size
        }
        self.errors_known = settings.error is not None or bool((self.error[on_curves] > 0).any())
        self._fill_errors(settings.error)
        self.floored = self._floor_errors(settings.error_floor)

    @cached_property
    def branches(self) -> list[Branch]:
        found = []
        for wave in WAVES:
            for mode in sorted(set(self.mode[self.wave == wave].tolist())):
                rows = np.flatnonzero((self.wave == wave) & (self.mode == mode))
                periods, at = np.unique(self.period[rows], return_inverse=True)
                masks = {name: self.quantity[rows] == name for name in self.rows}
                picks = {name: (rows[mask], at[mask]) for name, mask in masks.items() if mask.any()}
                found.append(Branch(wave, mode, periods, picks))
        return found

    @cached_property
    def magnitude(self) -> Floats:
        """What a percentage refers to: the value, kept from vanishing where it crosses zero."""
        size = np.abs(self.value)
        for name, rows in self.rows.items():
            if name not in VELOCITIES + DELAYS:
                if not size[rows].any():
                    raise InputError(f"every {name} is 0, so there is nothing to fit")
                size[rows] = np.maximum(size[rows], 0.1 * np.median(size[rows][size[rows] > 0]))
        return size

    def _sized(self, size: float | str) -> Floats:
        """An error for each datum that `size` applies to, and 0 for the others."""
        number, relative = parse_error(size)
        return (
            np.where(self.on_curves, number * self.magnitude, 0.0)
            if relative
            else np.where(self.is_velocity, number, 0.0)
        )

    def _fill_errors(self, stated: float | str | None) -> None:
        if stated is not None:
            self.error = np.where(self.error > 0, self.error, self._sized(stated))
        for name, rows in self.rows.items():
            given = self.error[rows] > 0
            if not given.all():
                relative = self.error[rows[given]] / self.magnitude[rows[given]]
                fraction = np.median(relative) if given.any() else QUANTITIES[name].assumed_error
                self.error[rows[~given]] = fraction * self.magnitude[rows[~given]]
                note(f"{name} data with no error are given {100 * fraction:.2g} %; --error states another")

    def _floor_errors(self, floor: float | str | None) -> int:
        if floor is not None:
            least = self._sized(floor)
        else:
            least = np.zeros(self.size)
            for names in FAMILIES:
                if (alike := np.isin(self.quantity, names)).any():
                    typical = np.median(self.error[alike] / self.magnitude[alike])
                    least[alike] = _FLOOR_OF_MEDIAN * min(typical, 1) * self.magnitude[alike]
            if (least > self.error).any():
                note("errors under a fifth of the median are raised to that; --error-floor sets the floor")
        count = int(np.count_nonzero(least > self.error))
        self.error = np.maximum(self.error, least)
        return count


def _gather(curves: Curves, settings: InversionSettings) -> np.ndarray:
    check_count(curves.size, MAX_DATA, "rows of data", "average them, or separate curves with a node column")
    names = ("gamma", "inverse_q") if settings.q else settings.use or CURVE_QUANTITIES
    parts = {name: _picks(curves, name) for name in dict.fromkeys(names)}
    if not any(len(part) for part in parts.values()):
        if settings.q:
            raise InputError("--q needs attenuation, as gamma_1_km or q; qmeasure gives both")
        hint = "; for Q against depth add --q" if "q" in curves or "gamma_1_km" in curves else ""
        raise InputError(f"the curves hold no {' or '.join(names)} data{hint}")
    for name in settings.use:
        if not len(parts[name]):
            raise InputError(f"the curves hold no {name} data; take it out of --use")
    delays = [(name, "", 0, 0, *delay, 1) for name, delay in settings.delays.items()]
    return np.sort(np.concatenate([*parts.values(), np.array(delays, dtype=_FIELDS)]))


def _picks(curves: Curves, name: str) -> np.ndarray:
    value, error = _numbers(curves, QUANTITIES[name].column), _numbers(curves, QUANTITIES[name].error_column)
    with np.errstate(all="ignore"):
        if name == "gamma":
            error = np.where(
                error > 0, error, np.abs(value * _numbers(curves, "q_error") / _numbers(curves, "q"))
            )
        elif name == "inverse_q":  # gamma is what was measured, so Q serves only in its absence
            value = np.where(np.isnan(_numbers(curves, "gamma_1_km")), 1 / value, np.nan)
            error = error * value**2
    weight = np.nan_to_num(_numbers(curves, "weight"), nan=1.0, posinf=np.inf)
    present = ~np.isnan(value)
    faults = [
        (np.isinf(value), f"{QUANTITIES[name].column} gives no finite datum; leave the cell blank"),
        ((value <= 0) & (name in VELOCITIES), f"the {name} velocity must be positive, or blank"),
        ((value > MAX_VELOCITY) & (name in VELOCITIES), f"the {name} velocity looks like m/s; give km/s"),
        (curves.mode > MAX_MODE, f"the mode is past the limit of {MAX_MODE:,}; is that the right column?"),
        (error < 0, f"the error of {name} is negative"),
        ((weight < 0) | np.isinf(weight), "the weight must be finite, and 0 or more"),
        ((curves.wave == "love") & (name == "ellipticity"), "a Love wave has no ellipticity"),
    ]
    for where, message in faults:
        for row in np.flatnonzero(where & present)[:1]:
            raise InputError(
                f"{curves.wave[row]} mode {curves.mode[row]} at {curves.period_s[row]:g} s: {message}"
            )
    data = np.empty(curves.size, dtype=_FIELDS)
    columns = (name, curves.wave, curves.mode, curves.period_s, value, np.fmax(error, 0), weight)
    for (field, _), column in zip(_FIELDS, columns, strict=True):
        data[field] = column
    return data[present]


def _numbers(curves: Curves, column: str) -> Floats:
    if column not in curves:
        return np.full(curves.size, np.nan)
    if curves[column].dtype.kind not in "fiu":
        raise InputError(f"the column {column} must hold numbers")
    return curves[column].astype(np.float64)


def _selected_weights(data: np.ndarray, weights: Mapping[str, float]) -> Floats:
    factor = np.ones(len(data))
    for selector, weight in weights.items():
        chosen = np.ones(len(data), dtype=bool)
        for word in selector_words(selector):
            is_mode = (data["mode"].astype(str) == word) & (data["wave"] != "")
            chosen &= (data["wave"] == word) | (data["quantity"] == word) | is_mode
        if not chosen.any():
            note(f"no datum is selected by the weight {selector!r}")
        factor[chosen] *= weight
    return factor
