"""Models and frequencies in the form that the mode kernels take, and the sizes that they accept."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seistools.arrays import ArrayLike, Complexes, Floats
from seistools.curves import check_wave
from seistools.earth.attenuation import dispersion_law
from seistools.earth.batch import ModelBatch
from seistools.earth.checks import MAX_VS_OVER_VP
from seistools.earth.flattening import flat_rows
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.limits import MAX_RANGE_VALUES, check_count

Models = Model | ModelBatch | Sequence[Model]

# The law of Q is first order in 1/Q, and means nothing once it has halved or doubled a velocity.
_VELOCITY_FACTORS = (0.5, 2.0)
PERIOD_RANGE = (1e-9, 1e9)


class Waveguide(NamedTuple):
    """Flat models, one wave, and angular frequencies in rad/s."""

    rows: Floats  # thickness, vp, vs, density, qp and qs, each (models, layers)
    omega: Floats
    law: Complexes | None  # the dispersion law at each frequency, if there is attenuation
    love: bool
    q_exponent: float

    @property
    def shift(self) -> Floats | None:
        return None if self.law is None else self.law.real

    @property
    def layers(self) -> int:
        return self.rows.shape[2]

    def at(self, which: slice | np.ndarray) -> "Waveguide":
        """The same models at some of the frequencies, which may repeat."""
        return self._replace(omega=self.omega[which], law=None if self.law is None else self.law[which])

    def of(self, models: slice) -> "Waveguide":
        """Some of the models at the same frequencies."""
        return self._replace(rows=self.rows[:, models])


def as_periods(periods: ArrayLike) -> Floats:
    try:
        values = np.asarray(periods, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"periods must be numbers ({error})") from None
    if values.ndim > 1:
        raise InputError(f"periods must be a list of numbers, not an array of shape {values.shape}")
    values = values.reshape(-1)
    check_count(values.size, MAX_RANGE_VALUES, "periods", "ask for fewer")
    shortest, longest = PERIOD_RANGE
    # argmin finds NaN too, and costs far less than min on a short array.
    if values.size and not (shortest <= values[values.argmin()] and values[values.argmax()] <= longest):
        wrong = values[~((values >= shortest) & (values <= longest))][0]
        raise InputError(f"periods must be positive, from {shortest:g} to {longest:g} s, not {wrong:g}")
    return values


def as_models(models: Models) -> Model | ModelBatch:
    if isinstance(models, (Model, ModelBatch)):
        return models
    if isinstance(models, Sequence) and models and all(isinstance(model, Model) for model in models):
        return ModelBatch.of(models)
    raise InputError("expected a Model, a list of them or a ModelBatch; load_model reads a name or a file")


def waveguide(models: Model | ModelBatch, periods: Floats, wave: str) -> Waveguide:
    check_wave(wave)
    rows = models.rows if models.earth == "flat" else flat_rows(models.rows, wave)
    omega = 2 * math.pi / periods
    law = None
    if models.has_q and periods.size:
        law = dispersion_law(omega, models.reference_frequency, models.q_exponent)
        _check_dispersed(rows, law.real, periods)
    return Waveguide(rows if rows.ndim == 3 else rows[:, None], omega, law, wave == "love", models.q_exponent)


def _check_dispersed(rows: Floats, shift: Floats, periods: Floats) -> None:
    for index in (shift.argmin(), shift.argmax()):
        factors = 1 + shift[index] / rows[4:]
        vp, vs = rows[1:3] * factors
        sound = (
            (factors > _VELOCITY_FACTORS[0]) & (factors < _VELOCITY_FACTORS[1]) & (vs < MAX_VS_OVER_VP * vp)
        )
        if not sound.all():
            raise InputError(
                f"layer {np.argwhere(~sound)[0, -1] + 1}: Q is too low for its velocities to be carried to a "
                f"period of {periods[index]:g} s; set reference_frequency nearer the band, or use --elastic"
            )
