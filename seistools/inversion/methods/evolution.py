"""Differential evolution (Storn and Price, 1997) by scipy, polished by least squares.

A population settles in one valley long before it finds the bottom, which derivatives reach in a few steps.
So the trials go to many small, short-lived populations, and the best of each is polished. On sites with
buried soft layers this finds the global minimum far more often than one long run does.
"""

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.methods.calibration import calibrate
from seistools.inversion.methods.marquardt import descend
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.problem import Problem
from seistools.inversion.trials import Trials
from seistools.parallel import thread_map

_MEMBERS_PER_PARAMETER = 5
_GENERATIONS_PER_PARAMETER = 4
_MUTATION = (0.4, 1.0)
_CROSSOVER = 0.9

# Every population gets a rough polish, enough to rank its valley; the best few get a full one.
_ROUGH_TRIALS = 15
_ROUGH_TOLERANCE = 0.01
_FINALISTS = 3
_FINAL_TRIALS = 100
_SAME_FIT = 0.1


def evolution(problem: Problem) -> Outcome:
    budget = problem.settings.budget
    minima, misfits = find_minima(problem, budget, np.random.default_rng(problem.settings.seed))
    outcome = calibrate(
        problem, minima[0] if minima[0].converged else descend(problem, minima[0].point, budget), budget
    )
    agreeing = int(np.count_nonzero(misfits <= misfits[0] * (1 + _SAME_FIT) + 1))
    lone = f"only one of {len(minima)} searches reached this fit, so a better one may exist; raise --trials"
    return Outcome(
        outcome.point,
        outcome.converged,
        facts={"searches": len(minima), "searches_at_best": agreeing},
        warnings=[lone] if agreeing == 1 else [],
    )


def find_minima(problem: Problem, budget: int, random: np.random.Generator) -> tuple[list[Outcome], Floats]:
    """The minimum below the start and below each population's best, with their misfits, the best first."""
    size = problem.space.size
    reserve = min(_FINALISTS * _FINAL_TRIALS, budget // 10)
    members = problem.settings.population or int(np.clip(_MEMBERS_PER_PARAMETER * size, 30, 100))
    members = max(5, min(members, budget // 5))
    runs = max(1, budget // (members * _GENERATIONS_PER_PARAMETER * max(size, 4)))
    minima = [_roughly_polished(problem, problem.start)]
    generations = max(0, ((budget - reserve - problem.trials.count) // runs - _ROUGH_TRIALS) // members - 1)
    streams = random.spawn(runs)

    def search(run: int) -> tuple[Outcome, Trials]:
        own = problem.aside()
        best = _evolve(own, _first_population(own, members, run, streams[run]), generations, streams[run])
        return _roughly_polished(own, best), own.trials

    for minimum, trials in thread_map(search, range(runs), problem.jobs, "evolution"):
        minima.append(minimum)
        problem.trials.extend(trials)
    misfits = problem.misfits(np.array([each.point for each in minima]))
    for index in np.argsort(misfits, kind="stable")[:_FINALISTS]:
        if (limit := min(budget - 1, problem.trials.count + _FINAL_TRIALS)) > problem.trials.count:
            minima[index] = descend(problem, minima[index].point, limit)
            misfits[index] = problem.misfits(minima[index].point[None])[0]
    order = np.argsort(misfits, kind="stable")
    return [minima[index] for index in order], misfits[order]


def _first_population(problem: Problem, members: int, run: int, random: np.random.Generator) -> Floats:
    """Populations take turns: vs rising, each layer in turn the slowest, and no order at all.

    The valley of a buried soft layer is narrow, and a population without order seldom settles in it.
    """
    points = problem.space.draw(random, members)
    profile = [index for index, each in enumerate(problem.space.parameters) if each.column == "vs"]
    if (slowest := run % max(1, len(profile))) < len(profile) - 1:
        vs = np.sort(points[:, profile], axis=1)
        vs[:, : slowest + 1] = np.roll(vs[:, : slowest + 1], -1, axis=1)
        points[:, profile] = vs
    return problem.space.nearby(points)


def _roughly_polished(problem: Problem, point: Floats) -> Outcome:
    found = descend(problem, point, problem.trials.count + _ROUGH_TRIALS, _ROUGH_TOLERANCE)
    return Outcome(found.point, converged=False)


def _evolve(problem: Problem, first: Floats, generations: int, random: np.random.Generator) -> Floats:
    from scipy.optimize import differential_evolution

    space = problem.space
    found = differential_evolution(
        lambda unit: problem.rough_misfits(space.from_unit(unit.T)),
        [(0, 1)] * space.size,
        init=space.to_unit(first),
        maxiter=generations,
        strategy=_BestOneBinomial(),
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=random,
    )
    return space.from_unit(found.x)


class _BestOneBinomial:
    """The best/1/bin strategy, for a whole generation at once.

    scipy's own draws each member's partners in turn, which costs half as much again as solving its model.
    """

    def __call__(self, candidate: int, population: Floats, rng: np.random.Generator) -> Floats:
        if candidate == 0:
            count, size = population.shape
            first = rng.integers(count, size=count)
            second = (first + rng.integers(1, count, size=count)) % count
            factor = rng.uniform(*_MUTATION, size=(count, 1))
            mutants = population[0] + factor * (population[first] - population[second])  # the best is first
            crossed = rng.random((count, size)) < _CROSSOVER
            crossed[np.arange(count), rng.integers(size, size=count)] = True
            trials = np.where(crossed, mutants, population)
            # Halfway to a bound that was crossed, so that minima near bounds are found as easily as others.
            self._trials = np.clip(
                trials, population / 2 * (trials < 0), np.where(trials > 1, (population + 1) / 2, 1)
            )
        return self._trials[candidate]
