"""Which values of the start are free, and within what bounds."""

import math
import re
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.earth.checks import MAX_VS_OVER_VP
from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError, note
from seistools.inversion.observations import Observations
from seistools.inversion.settings import MAX_PARAMETERS, InversionSettings
from seistools.inversion.start import significant
from seistools.limits import check_count

Q_COLUMNS = ("qp", "qs")
UNITS = {"thickness": "km", "vp": "km/s", "vs": "km/s", "density": "g/cm3", "qp": "", "qs": ""}

_SPECIFICATION = re.compile(rf"({'|'.join(COLUMNS)})(?:(\d+)(?:-(\d+))?)?(?:=([^:]+):([^:]+))?")
_DEFAULT_Q = (2.0, 10_000.0)
_DEFAULT_FACTORS = {"thickness": (0.2, 3.0), "vp": (0.6, 1.6), "density": (0.7, 1.3)}

Bounds = tuple[float, float] | None


@dataclass(frozen=True)
class Parameter:
    """A free value of one layer (counted from 0). `stated` is whether the user gave its bounds."""

    layer: int
    column: str
    minimum: float
    maximum: float
    stated: bool

    @property
    def name(self) -> str:
        """Such as `vs3`, the layers counted from 1."""
        return f"{self.column}{self.layer + 1}"

    @property
    def heading(self) -> str:
        """The name with its unit, for a column of a table."""
        return f"{self.name}_{UNITS[self.column].replace('/', '_')}".rstrip("_")

    def convert(self, values: Floats) -> Floats:
        """From the model's value to the one searched, and back: attenuation is linear in 1/Q."""
        return 1 / values if self.column in Q_COLUMNS else values


def marked_in_start(start: Model, settings: InversionSettings) -> dict[tuple[str, int], Bounds]:
    """The start's own free parameters that this kind of inversion varies."""
    return {
        (free.name, free.layer): (free.minimum, free.maximum)
        for free in start.free
        if (free.name in Q_COLUMNS) == settings.q
    }


def chosen_parameters(
    start: Model, data: Observations, settings: InversionSettings, vp_follows: bool
) -> list[Parameter]:
    """Those marked in the start and by `free`; with none, the vs (or Qs) of every solid layer."""
    chosen = marked_in_start(start, settings)
    if len(chosen) < len(start.free):
        note("--q holds the start's free velocities fixed" if settings.q else "Q stays fixed without --q")
    for specification in settings.free or (() if chosen else ["qs" if settings.q else "vs"]):
        for key, bounds in _specified(specification, start, settings.q).items():
            chosen[key] = bounds or chosen.get(key)
    check_count(len(chosen), MAX_PARAMETERS, "free parameters", "merge layers, or mark fewer")
    parameters = []
    for column, layer in sorted(chosen, key=lambda key: (COLUMNS.index(key[0]), key[1])):
        stated = chosen[column, layer]
        minimum, maximum = stated or _default_bounds(start, column, layer, data)
        if column == "thickness" and not stated and settings.layers:  # such a start only guesses at depths
            minimum, maximum = significant(
                np.array([0.2 * start.thickness[:-1].min(), 2 * start.tops[-1]]), 3
            )
        if column == "vs" and not vp_follows and ("vp", layer) not in chosen:
            ceiling = float(f"{0.999 * MAX_VS_OVER_VP * start.vp[layer]:.4g}")
            if minimum >= ceiling:
                raise InputError(
                    f"vs{layer + 1} must stay below 0.866 of its fixed vp; lower its min, or use --vp ratio"
                )
            maximum = min(maximum, ceiling)
        parameter = Parameter(layer, column, float(minimum), float(maximum), stated is not None)
        if minimum < maximum:
            _check(parameter, start)
            parameters.append(parameter)
    if not parameters:
        raise InputError("no parameter has room to vary; give a min below its max")
    return parameters


def _specified(text: str, start: Model, q: bool) -> dict[tuple[str, int], Bounds]:
    """The values named by `vs`, `vs3` or `vs2-5`, each with an optional `=MIN:MAX`."""
    match = _SPECIFICATION.fullmatch(text.lower().replace(" ", ""))
    try:
        bounds = (float(match[4]), float(match[5])) if match and match[4] else None
    except ValueError:
        match = None
    if not match or (bounds and not 0 <= bounds[0] < bounds[1] < math.inf):
        raise InputError(f"cannot free {text!r}; write vs, vs3, vs2-5 or thickness4=10:25 (MIN:MAX)")
    column = match[1]
    if (column in Q_COLUMNS) != q:
        raise InputError(f"cannot free {text}: qp and qs vary with --q, and the other values without it")
    count = len(start) - (column == "thickness")
    first, last = (int(match[2]), int(match[3] or match[2])) if match[2] else (start.water_layers + 1, count)
    if not 1 <= first <= last <= count:
        raise InputError(f"cannot free {text}: the start has {count} layers with a {column}, counted from 1")
    return {(column, layer): bounds for layer in range(first - 1, last)}


def _default_bounds(start: Model, column: str, layer: int, data: Observations) -> tuple[float, float]:
    if column in Q_COLUMNS:
        value = getattr(start, column)[layer]
        return min(_DEFAULT_Q[0], value), max(_DEFAULT_Q[1], value if value < math.inf else 0)
    value = getattr(start, column)[layer]
    if column != "vs":
        return _DEFAULT_FACTORS[column][0] * value, _DEFAULT_FACTORS[column][1] * value
    slowest, fastest = np.percentile(
        data.value[data.is_velocity] if data.is_velocity.any() else value, [0, 90]
    )
    greatest = max(1.3 * value, 1.5 * fastest, min(3 * max(value, fastest), 5.0))
    return float(f"{0.4 * min(value, slowest):.2g}"), float(f"{greatest:.3g}")


def _check(parameter: Parameter, start: Model) -> None:
    if parameter.layer < start.water_layers and parameter.column in ("vs", "qs"):
        raise InputError(f"layer {parameter.layer + 1} is water, so its {parameter.column} cannot be free")
    if parameter.column in Q_COLUMNS and parameter.minimum < 1:
        raise InputError(f"the least {parameter.name} must be 1 or more, not {parameter.minimum:g}")
    if parameter.column != "thickness" and parameter.minimum <= 0:
        raise InputError(f"the least {parameter.name} must be above 0; raise its min")
    if parameter.column in ("vp", "vs", "density") and parameter.maximum > 30:
        raise InputError(
            f"the greatest {parameter.name}, {parameter.maximum:g}, is too high; "
            f"give {UNITS[parameter.column]}"
        )
