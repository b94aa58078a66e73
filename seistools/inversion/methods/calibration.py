"""Setting the errors against the scatter of the data about a fit.

Errors that are too small would overrule the smoothing and narrow the bands. Chi-square and the verdict on the
fit always use the errors as they were given.
"""

import math

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.linear import linearise
from seistools.inversion.methods.marquardt import descend
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.observations import FAMILIES
from seistools.inversion.prior import DELIBERATE_LAYERS
from seistools.inversion.problem import Problem

_ROUNDS = 8
_SETTLED = 0.05
_EXACT_SCALE = 1e-3


def calibrate(problem: Problem, outcome: Outcome, limit: int) -> Outcome:
    """Adjust the problem to the scatter about `outcome`, and fit again if a prior makes that matter."""
    if not problem.prior.active:
        scatter = _Scatter(problem, outcome.point)
        problem.error_scale = scatter.rms() if scatter.is_excessive() else 1.0
        return outcome
    if problem.settings.error_floor is None and problem.data.errors_known:
        outcome = _raise_floor(problem, outcome, limit)
    scatter = _Scatter(problem, outcome.point)
    if not scatter.is_excessive():
        return _fit_exact_data(problem, outcome, limit)
    for _ in range(_ROUNDS):
        wanted = max(1.0, scatter.rms())
        if abs(wanted / problem.error_scale - 1) < _SETTLED or problem.trials.count >= limit:
            break
        problem.error_scale = wanted
        outcome = descend(problem, outcome.point, limit)
        scatter = _Scatter(problem, outcome.point)
    return outcome


class _Scatter:
    """The deviations of the data that a point predicts."""

    def __init__(self, problem: Problem, point: Floats) -> None:
        jacobian, self.present = problem.data_jacobian(point)
        self.resolved = max(
            0.0, float(np.trace(linearise(problem, jacobian, problem.error_scale).resolution))
        )
        self.squares = problem.predict(point[None])[1][0] ** 2
        self._weight = problem.weight
        self._free_share = 1 - self.resolved / max(1, int(self.present.sum()))

    def freedom(self, rows: np.ndarray) -> float:
        return max(1.0, self._free_share * int((self.present & rows).sum()))

    def rms(self) -> float:
        """In errors, for each degree of freedom."""
        return math.sqrt((self._weight * self.squares)[self.present].sum() / self.freedom(self.present))

    def is_excessive(self) -> bool:
        return _beyond_chance(self.rms(), self.freedom(self.present))


def _beyond_chance(rms: float, freedom: float) -> bool:
    return rms > 1 + 3 / math.sqrt(2 * freedom)


def _raise_floor(problem: Problem, outcome: Outcome, limit: int) -> Outcome:
    """Raise the smallest errors until no type of data scatters by more than its errors allow."""
    data = problem.data
    floor = np.zeros(data.size)
    for _ in range(_ROUNDS):
        scatter = _Scatter(problem, outcome.point)
        wanted = np.zeros(data.size)
        for family in FAMILIES:
            fractions = [_floor_needed(problem, scatter, data.quantity == name) for name in family]
            wanted[np.isin(data.quantity, family)] = max(fractions)
        if np.allclose(wanted, floor, rtol=_SETTLED, atol=0) or problem.trials.count >= limit:
            break
        floor = wanted
        problem.set_floor(floor)
        outcome = descend(problem, outcome.point, limit)
    return outcome


def _floor_needed(problem: Problem, scatter: _Scatter, rows: np.ndarray) -> float:
    """The least relative error at which the chi-square of `rows` equals its degrees of freedom."""
    rows, data = rows & scatter.present, problem.data
    freedom, squares = scatter.freedom(rows), scatter.squares[rows]
    if not _beyond_chance(math.sqrt(squares.sum() / freedom), freedom):
        return 0.0
    relative = data.error[rows] / data.magnitude[rows]
    floor = float(relative.min())
    for _ in range(30):  # rises to the answer, since chi-square falls no faster than 1 / floor^2
        floor *= math.sqrt(squares @ np.minimum(1, relative / floor) ** 2 / freedom)
    return floor


def _fit_exact_data(problem: Problem, outcome: Outcome, limit: int) -> Outcome:
    """Computed curves need no prior. They are known by a few plain layers fitting them without scatter."""
    data, settings, size = problem.data, problem.settings, problem.space.size
    stated = data.errors_known or settings.error_floor or settings.damping or settings.smoothing
    if stated or settings.method == "mcmc" or size > DELIBERATE_LAYERS or data.size < 2 * size:
        return outcome
    problem.error_scale = _EXACT_SCALE
    exact = descend(problem, outcome.point, min(limit, problem.trials.count + 50))
    penalty = np.square(problem.prior.residuals(exact.point)).sum()
    if _Scatter(problem, exact.point).rms() < 3 * _EXACT_SCALE and penalty < 4 * size:
        return exact
    problem.error_scale = 1.0
    return outcome
