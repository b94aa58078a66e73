"""Damped, smoothed least squares from the start."""

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.methods.calibration import calibrate
from seistools.inversion.methods.marquardt import descend
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.problem import Problem
from seistools.inversion.start import vs_from_data


def least_squares(problem: Problem) -> Outcome:
    return fit_from_start(problem, problem.settings.budget)


def fit_from_start(problem: Problem, budget: int) -> Outcome:
    """A missing mode has no derivative to follow. If the start leads to one, try the data's own profile."""
    limit = problem.trials.count + budget
    outcome = descend(problem, problem.start, limit)
    if problem.data.is_velocity.any() and np.isnan(problem.predict(outcome.point[None])[0]).any():
        other = descend(problem, _profile_of_data(problem), limit)
        outcome = [outcome, other][np.argmin(problem.misfits(np.array([outcome.point, other.point])))]
    return calibrate(problem, outcome, limit)


def _profile_of_data(problem: Problem) -> Floats:
    start = problem.layering.start
    vs = vs_from_data(problem.data, start.thickness * (start.vs > 0))
    parameters = zip(problem.space.parameters, problem.start, strict=True)
    return problem.space.nearby(
        np.array([vs[each.layer] if each.column == "vs" else x for each, x in parameters])
    )
