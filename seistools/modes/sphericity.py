"""Telling when a spherical model's layers are too thick, or end too high, to flatten well."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from seistools.arrays import Floats
from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import COLUMNS, Model
from seistools.errors import LimitError, warn
from seistools.modes.dispersion import phase_velocity

_TOLERANCE = 0.002
_SLICE = 20.0  # km
_PROBED_PERIODS = 8


def check_flattening(model: Model, periods: Floats, waves: Sequence[str], modes: Sequence[int] | str) -> None:
    """Warn if a few of these roots move when the same sphere is cut finely and carried deeper."""
    if model.earth != "spherical":
        return
    periods = np.unique(periods)
    probed = periods[np.unique(np.linspace(len(periods) - 1, 0, _PROBED_PERIODS).astype(int))]
    numbers = {0, 1} if isinstance(modes, str) else {min(modes), max(modes)}
    errors = []
    with suppress(LimitError):
        fine = _finely_cut(model, 2 * probed[-1] * model.vs[-1])
        for wave in waves:
            for mode in numbers:
                given, better = (phase_velocity(each, probed, wave, mode, jobs=1) for each in (model, fine))
                misses = np.nan_to_num(np.abs(given / better - 1))
                errors.append((misses.max(), wave, mode, probed[np.argmax(misses)]))
    if errors and max(errors)[0] > _TOLERANCE:
        error, wave, mode, period = max(errors)
        warn(
            f"{wave.capitalize()} mode {mode} is {100 * error:.2g} % off at {period:.4g} s, since each layer "
            "and the half-space stay uniform when flattened; cut thick layers, and add deeper ones"
        )


def _finely_cut(model: Model, reach: float) -> Model:
    """The same sphere in thin layers, which go on for `reach` km into the half-space."""
    rows = model.rows.copy()
    rows[0, -1] = min(max(reach, _SLICE), (EARTH_RADIUS - model.tops[-1]) / 2)
    counts = np.ceil(rows[0] / _SLICE).astype(int)
    rows[0] /= counts
    return model.replace(**dict(zip(COLUMNS, np.repeat(rows, counts, axis=1), strict=True)), free=())
