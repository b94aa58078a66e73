"""Sensitivities as tables: in full, as RMS summaries, and as correlations (Sundaralingam, 1971)."""

from collections.abc import Sequence

import numpy as np

from seistools.curves import Table
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.modes.sensitivity import LOSS_PARAMETERS, Sensitivity, kernel_correlation

_VELOCITY_UNITS = {"vs": "", "vp": "", "density": "_km_s_per_g_cm3", "thickness": "_1_s"}
_UNITS = {
    "phase": _VELOCITY_UNITS,
    "group": _VELOCITY_UNITS,
    "ellipticity": {"vs": "_s_km", "vp": "_s_km", "density": "_cm3_g", "thickness": "_1_km"},
    "gamma": dict.fromkeys(reversed(LOSS_PARAMETERS), "_1_km"),
}

Pairs = Sequence[tuple[str, str]]


def kernel_pairs(quantities: Sequence[str], parameters: Sequence[str] | None = None) -> Pairs:
    """Each (quantity, parameter) that has a column. Gamma goes with 1/Q, and the rest with the other four."""
    pairs = [(q, p) for q in quantities for p in _UNITS[q] if parameters is None or p in parameters]
    if not pairs:
        raise InputError(
            "gamma goes with inverse_qs and inverse_qp, and the others with the rest; none is left"
        )
    return pairs


def column_name(quantity: str, parameter: str) -> str:
    return f"d{quantity}_d{parameter}{_UNITS[quantity][parameter]}"


def kernel_table(model: Model, found: Sequence[Sensitivity], pairs: Pairs) -> Table:
    """One row for each wave, mode, period and layer."""
    parts = []
    for one in found:
        periods = one.periods[one.exists]
        rows = _layer_rows(model, one, len(periods), {"period_s": np.repeat(periods, len(model))})
        parts.append(rows | {column_name(*pair): _existing(one, *pair).ravel() for pair in pairs})
    return _stacked(parts)


def rms_table(model: Model, found: Sequence[Sensitivity], pairs: Pairs) -> Table:
    """One row for each wave, mode and layer: the root mean square over the periods."""
    return _stacked(
        [
            _layer_rows(model, one, 1, {})
            | {f"rms_{column_name(*pair)}": np.sqrt(np.mean(_existing(one, *pair) ** 2, 0)) for pair in pairs}
            for one in found
        ]
    )


def correlation_table(model: Model, found: Sequence[Sensitivity], pairs: Pairs) -> Table:
    """One row for each parameter and two layers, over all waves, modes, periods and quantities."""
    if {"ellipticity"} < {quantity for quantity, _ in pairs} - {"gamma"}:
        raise InputError("ellipticity and velocities have different units; correlate them separately")
    layer, other = np.indices((len(model), len(model))).reshape(2, -1) + 1
    parts = []
    for parameter in dict.fromkeys(parameter for _, parameter in pairs):
        data = [
            np.nan_to_num(_existing(one, *pair)) for one in found for pair in pairs if pair[1] == parameter
        ]
        correlation = kernel_correlation(np.concatenate(data)).ravel()
        name = np.full(layer.size, parameter)
        parts.append({"parameter": name, "layer": layer, "other_layer": other, "correlation": correlation})
    return _stacked(parts)


def _existing(one: Sensitivity, quantity: str, parameter: str) -> np.ndarray:
    """The derivatives where the mode exists; NaN for the ellipticity of a Love wave."""
    if quantity in one.derivatives:
        return one.derivatives[quantity][parameter][one.exists]
    any_derivative = next(iter(next(iter(one.derivatives.values())).values()))
    return any_derivative[one.exists] * np.nan


def _layer_rows(
    model: Model, one: Sensitivity, repeats: int, keys: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    size = repeats * len(model)
    return {
        "wave": np.full(size, one.wave),
        "mode": np.full(size, one.mode),
        **keys,
        "layer": np.tile(np.arange(1, len(model) + 1), repeats),
        "top_km": np.tile(model.tops, repeats),
        "thickness_km": np.tile([*model.thickness[:-1], np.nan], repeats),
    }


def _stacked(parts: Sequence[Table]) -> Table:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
