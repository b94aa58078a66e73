"""Powell's (1964) conjugate directions, bounded by x = low + (high - low) sin^2 y (Sundaralingam, 1971)."""

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.problem import Problem

# Radians. With no limit on the reach of a pass, its first parameter would take up the whole misfit.
_REACH = 0.1
_FIRST_STEP = 0.01
_TOLERANCE = 1e-6
_ROUGH_TOLERANCE = 0.01  # until a pass ends within its reach


def powell(problem: Problem) -> Outcome:
    from scipy.optimize import minimize

    space = problem.space
    # With this offset the relative tolerance can also be met by a misfit that tends to zero.
    floor = 1e-6 * problem.data.size * problem.error_scale**2

    def misfit(move: Floats) -> float:
        angles = origin + _REACH * np.tanh(move / _REACH)
        return float(problem.misfits(space.from_unit(np.sin(angles[None]) ** 2))[0]) + floor

    origin = np.arcsin(np.sqrt(space.to_unit(problem.start)))
    stay = np.zeros(space.size)
    lowest, converged, arrived = misfit(stay), False, False
    # The directions can collapse into a subspace, so a minimum counts only if fresh ones confirm it.
    while not converged and (left := problem.settings.budget - problem.trials.count) > 0:
        options = {"direc": _FIRST_STEP * np.eye(space.size), "maxfev": left, "ftol": _TOLERANCE}
        if not arrived:
            options.update(ftol=_ROUGH_TOLERANCE, xtol=_ROUGH_TOLERANCE)
        found = minimize(misfit, stay, method="Powell", options=options)
        converged = bool(arrived and found.success and found.fun > lowest * (1 - 10 * _TOLERANCE))
        arrived = (
            arrived or bool(np.abs(found.x).max() < _REACH) or found.fun > lowest * (1 - _ROUGH_TOLERANCE)
        )
        origin, lowest = origin + _REACH * np.tanh(found.x / _REACH), found.fun
    points, _, misfits = problem.trial_table()
    return Outcome(points[np.nanargmin(misfits)], converged)
