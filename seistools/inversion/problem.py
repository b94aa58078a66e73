"""The one misfit that every method lowers."""

import copy

import numpy as np

from seistools.arrays import Floats
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.inversion.forward import Forward
from seistools.inversion.layering import Layering
from seistools.inversion.observations import Observations
from seistools.inversion.prior import Prior
from seistools.inversion.settings import InversionSettings
from seistools.inversion.trials import Trials
from seistools.limits import check_memory
from seistools.modes.dispersion import group_velocity

UNPHYSICAL = 1e12  # the residual of every datum in a model that cannot exist

_MISSING_FRACTION = 0.1
_MISSING_ERRORS = 5.0
_VALUES_PER_CALL = 500_000


class Problem:
    """misfit = sum of weight * ((predicted - observed) / error)^2 + error_scale^2 * the prior's penalty.

    `error_scale` is the size of the data's real scatter in units of their errors. Every model evaluated is
    kept in `trials`.
    """

    def __init__(
        self, data: Observations, start: Model, settings: InversionSettings, jobs: int | None
    ) -> None:
        self.data, self.settings, self.jobs = data, settings, jobs
        self.layering = Layering(start, data, settings)
        self.space = self.layering.space
        check_memory(24 * settings.budget * (self.space.size + 5), "the ensemble", "ask for fewer --trials")
        check_memory(
            8 * (12 * len(start) * data.size + 40 * len(start) * self.space.size),
            "the derivatives",
            "use fewer layers or data",
        )
        self.forward = Forward(data, self.layering, settings, jobs)
        given = self.layering.point_of(start)
        inverse_q = _typical_inverse_q(data, start) if settings.q else None
        if inverse_q:
            given[given == 0] = inverse_q
        self.start = self.space.nearby(given)
        if not np.allclose(self.start, given, rtol=1e-9, atol=0):
            note("the start is moved to lie within its bounds and constraints")
        self.prior = Prior(self.layering, data, settings, self.start, inverse_q)
        self.error_scale = 1.0
        self.trials = Trials()
        self.set_floor(np.zeros(data.size))
        self._missing_margin = np.maximum(_MISSING_FRACTION * data.magnitude, _MISSING_ERRORS * data.error)
        self.models_per_call = max(1, _VALUES_PER_CALL // (data.size + 6 * len(start)))

    def set_floor(self, fractions: Floats) -> None:
        """Weigh each datum as if its error were at least this fraction of it."""
        data = self.data
        self.floor = fractions
        self.weight = data.weight * (data.error / np.maximum(data.error, fractions * data.magnitude)) ** 2
        self._root_weight = np.sqrt(self.weight)
        self.trials.forget_fits()

    def is_physical(self, point: Floats) -> bool:
        return bool(self.layering.sound(self.layering.columns(point[None]))[0])

    def predict(self, points: Floats, backward_modes: bool = True) -> tuple[Floats, Floats]:
        """Predictions, and their deviations in units of the errors, both of shape (points, data)."""
        columns = self.layering.columns(points)
        sound = self.layering.sound(columns)
        if sound.all():
            predicted = self.forward.predict(self.layering.batch(columns), backward_modes)
            return predicted, self.deviations(predicted, columns[2, :, -1:])
        predicted = np.full((len(points), self.data.size), np.nan)
        deviations = np.full_like(predicted, UNPHYSICAL)
        if sound.any():
            predicted[sound], deviations[sound] = self.predict(points[sound], backward_modes)
        return predicted, deviations

    def deviations(self, predicted: Floats, half_space_vs: Floats | float) -> Floats:
        """A mode leaves at the half-space's vs. A missing datum counts as that far off, and a margin more.

        So losing a mode never pays, however badly it fitted.
        """
        difference = predicted - self.data.value
        missing = ~np.isfinite(difference)
        if missing.any():
            distance = np.where(
                self.data.is_velocity, np.abs(half_space_vs - self.data.value), self.data.magnitude
            )
            difference = np.where(missing, distance + self._missing_margin, difference)
        return difference / self.data.error

    def residuals(self, points: Floats) -> Floats:
        """For each point, the vector whose squared length is its misfit."""
        deviations = self.predict(points)[1]
        self.record(points, deviations)
        weighted = deviations * self._root_weight
        if self.prior.active:
            return np.hstack([weighted, self.error_scale * self.prior.residuals(points)])
        return weighted

    def misfits(self, points: Floats) -> Floats:
        return np.concatenate([np.square(self.residuals(piece)).sum(axis=1) for piece in self.pieces(points)])

    def pieces(self, points: Floats) -> list[Floats]:
        """Small enough to be predicted at once."""
        return [points[at : at + self.models_per_call] for at in range(0, len(points), self.models_per_call)]

    def rough_misfits(self, points: Floats) -> Floats:
        """Misfits that overlook the rare backward modes, whose search takes most of the time at a soft site.

        They serve to steer a search, and are not recorded: `trial_table` computes the true ones if asked.
        """
        self.trials.add(points)
        deviations = [self.predict(piece, backward_modes=False)[1] for piece in self.pieces(points)]
        misfits = np.square(np.concatenate(deviations)) @ self.weight
        if self.prior.active:
            misfits += np.square(self.error_scale * self.prior.residuals(points)).sum(axis=1)
        return misfits

    def record(self, points: Floats, deviations: Floats) -> Floats:
        """Add evaluated points to the trials, and give their `fits`."""
        fits = self._fits(points, deviations)
        self.trials.add(points, fits)
        return fits

    def _fits(self, points: Floats, deviations: Floats) -> Floats:
        """Chi-square, weighted chi-square and the prior's penalty, as three columns."""
        squares, fits = np.square(deviations), np.zeros((len(points), 3))
        fits[:, 0], fits[:, 1] = squares.sum(axis=1), squares @ self.weight
        if self.prior.active:
            fits[:, 2] = np.square(self.prior.residuals(points)).sum(axis=1)
        return fits

    def chi_square_and_misfit(self, fits: Floats) -> tuple[Floats, Floats]:
        """Both are NaN for an unphysical model."""
        chi_square, weighted, penalty = np.where(fits[:, 0] < UNPHYSICAL**2, fits.T, np.nan)
        return chi_square, weighted + self.error_scale**2 * penalty

    def trial_table(self) -> tuple[Floats, Floats, Floats]:
        """Every trial's point, chi-square and misfit."""
        rows = self.trials.rows()
        points, unknown = rows[:, :-3], np.isnan(rows[:, -1])
        if unknown.any():
            pieces = self.pieces(points[unknown])
            rows[unknown, -3:] = np.vstack([self._fits(piece, self.predict(piece)[1]) for piece in pieces])
        return points, *self.chi_square_and_misfit(rows[:, -3:])

    def aside(self) -> "Problem":
        """The same problem with trials of its own, for a search on another thread."""
        twin = copy.copy(self)
        twin.trials = Trials()
        return twin

    def data_jacobian(self, point: Floats) -> tuple[Floats, np.ndarray]:
        """Derivatives of the deviations, and which data the model predicts."""
        predicted, jacobian, half_space_slopes = self.forward.linearise(point)
        present = np.isfinite(predicted)
        jacobian[~np.isfinite(jacobian) | ~present[:, None]] = 0
        if not present.all():  # a half-space slower than a datum can never trap it
            too_slow = self.data.is_velocity & (
                self.data.value > self.layering.columns(point[None])[2, 0, -1]
            )
            jacobian[~present & too_slow] = -half_space_slopes
        return jacobian / self.data.error[:, None], present

    def jacobian(self, point: Floats) -> Floats:
        """Derivatives of the residuals."""
        weighted = self.data_jacobian(point)[0] * self._root_weight[:, None]
        return np.vstack([weighted, self.error_scale * self.prior.matrix])


def _typical_inverse_q(data: Observations, start: Model) -> float:
    """The uniform 1/Q that would explain the data's median."""
    inverse_q = data.value.copy()
    for branch in data.branches:
        if "gamma" in branch.picks:
            rows, at = branch.picks["gamma"]
            group = group_velocity(start, branch.periods, branch.wave, branch.mode, jobs=1)
            inverse_q[rows] *= (group * branch.periods / np.pi)[at]
    if not (inverse_q > 0).any():
        raise InputError("no datum shows attenuation in a mode that the start has, so Q cannot be found")
    return float(np.median(inverse_q[inverse_q > 0]))
