"""Differential evolution (Storn and Price, 1997) by scipy, polished by least squares.

A population settles in one valley long before it finds the bottom, which derivatives reach in a few steps.
So the trials are shared among several independent populations, and the best of each is polished.
"""

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.methods.calibration import calibrate
from seistools.inversion.methods.marquardt import descend
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.problem import Problem
from seistools.parallel import progress

_GENERATIONS_PER_PARAMETER = 15
_POLISH_TRIALS = 200
_SAME_MINIMUM = 1e-2


def evolution(problem: Problem) -> Outcome:
    settings, size = problem.settings, problem.space.size
    random = np.random.default_rng(settings.seed)
    members = settings.population or int(np.clip(8 * size, 40, 160))
    members = max(5, min(members, settings.budget // 5))
    runs = max(1, settings.budget // (members * _GENERATIONS_PER_PARAMETER * max(size, 3)))
    minima = []
    for run in progress(range(runs), "evolution"):
        share = (settings.budget - problem.trials.count) // (runs - run)
        polish = min(_POLISH_TRIALS, max(2, share // 10))
        first = problem.space.draw(random, members)
        if run == 0:
            first[0] = problem.start
        best = _evolve(problem, first, max(0, (share - polish) // members - 1), random)
        minima.append(descend(problem, best, problem.trials.count + polish))
    misfits = np.array([problem.misfits(each.point[None])[0] for each in minima])
    agreeing = int(np.count_nonzero(misfits <= misfits.min() * (1 + _SAME_MINIMUM) + _SAME_MINIMUM))
    limit = max(settings.budget, problem.trials.count + 1)
    outcome = minima[np.argmin(misfits)]
    if not outcome.converged:
        outcome = descend(problem, outcome.point, limit)
    outcome = calibrate(problem, outcome, limit)
    lone = [f"only one of {runs} populations reached this fit, so a better one may exist; raise --trials"]
    return Outcome(
        outcome.point,
        outcome.converged,
        facts={"population": members, "runs": runs, "runs_at_best": agreeing},
        warnings=lone if agreeing == 1 < runs else [],
    )


def _evolve(problem: Problem, first: Floats, generations: int, random: np.random.Generator) -> Floats:
    from scipy.optimize import differential_evolution

    space = problem.space
    found = differential_evolution(
        lambda unit: problem.misfits(space.from_unit(unit.T)),
        [(0, 1)] * space.size,
        init=space.to_unit(first),
        maxiter=generations,
        strategy="randtobest1bin",
        mutation=(0.5, 1.0),
        recombination=0.9,
        tol=0.01,
        atol=0.1,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=random,
    )
    return space.from_unit(found.x)
