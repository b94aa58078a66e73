"""Levenberg-Marquardt steps on analytic derivatives, within the bounds and constraints."""

import math

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.problem import Problem


def descend(problem: Problem, point: Floats, limit: int, tolerance: float = 1e-7) -> Outcome:
    """The local minimum below `point`, or the point reached when the trials number `limit`."""
    space = problem.space
    # Steps are held back in the prior's own measure, so that early ones are smooth too.
    brake = np.vstack([problem.prior.matrix, np.diag(1 / space.span)])
    residuals = problem.residuals(point[None])[0]
    if not problem.is_physical(point):
        return Outcome(point, converged=False)
    misfit = residuals @ residuals
    restraint = 0.01
    while problem.trials.count < limit:
        jacobian = problem.jacobian(point)
        while problem.trials.count < limit:
            trial = _step(problem, point, jacobian, residuals, math.sqrt(restraint * misfit + 1e-24) * brake)
            promised = misfit - np.square(residuals + jacobian @ (trial - point)).sum()
            if promised <= tolerance * misfit + 1e-14 or restraint > 1e12:
                return Outcome(point)
            trial_residuals = problem.residuals(trial[None])[0]
            gain = (misfit - trial_residuals @ trial_residuals) / promised
            restraint *= 0.3 if gain > 0.7 else 1 if gain > 0.3 else 2 if gain > 0 else 6
            if gain > 0:
                point, residuals, misfit = trial, trial_residuals, trial_residuals @ trial_residuals
                break
    return Outcome(point, converged=False)


def _step(problem: Problem, point: Floats, jacobian: Floats, residuals: Floats, brake: Floats) -> Floats:
    """The point in the space that minimises |jacobian step + residuals|^2 + |brake step|^2."""
    space = problem.space
    system = np.column_stack([np.vstack([jacobian, brake]) * space.span, np.pad(-residuals, (0, len(brake)))])
    triangle = np.asarray(np.linalg.qr(system, mode="r"))[: space.size]
    inverse = np.linalg.inv(triangle[:, :-1]) * space.span[:, None]
    free = point + inverse @ triangle[:, -1]
    if space.contains(free):
        return free
    from scipy.optimize import nnls

    # The least distance to the constraints, by its non-negative dual (Lawson and Hanson, 1974, chapter 23).
    matrix, least = space.inequalities
    normals = matrix @ inverse
    lengths = np.linalg.norm(normals, axis=1)
    gaps = (least - matrix @ free) / lengths
    size = max(gaps.max(), 1e-300)
    dual = np.vstack([normals.T / lengths, np.maximum(gaps / size, -1e9)])
    target = np.eye(len(dual))[-1]
    remainder = dual @ nnls(dual, target, maxiter=30 * len(gaps))[0] - target
    return space.nearby(free - size * inverse @ remainder[:-1] / min(remainder[-1], -1e-300))
