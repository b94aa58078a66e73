"""Press's (1968) search: draw models at random, and keep those that satisfy every kind of data."""

import numpy as np

from seistools.inversion.methods.outcome import Ensemble, Outcome
from seistools.inversion.problem import Problem
from seistools.parallel import progress

_BLOCK = 2_000
_FEW = 30


def monte_carlo(problem: Problem) -> Outcome:
    settings = problem.settings
    random = np.random.default_rng(settings.seed)
    block = min(_BLOCK, problem.models_per_call)
    verdicts = []
    for done in progress(range(0, settings.budget, block), "monte-carlo"):
        points = problem.space.draw(random, min(block, settings.budget - done))
        predicted, deviations = problem.predict(points)
        problem.record(points, deviations)
        passed = np.isfinite(predicted).all(axis=1)
        for rows in problem.data.rows.values():
            mean_square = np.average(deviations[:, rows] ** 2, axis=1, weights=problem.data.weight[rows])
            passed &= mean_square <= settings.accept**2
        verdicts.append(passed)
    accepted = np.concatenate(verdicts)
    points, chi_square, misfits = problem.trial_table()
    count = int(accepted.sum())
    eligible = accepted if count else np.isfinite(misfits)
    cure = "narrow the bounds, raise --trials or --accept, or use --method evolution"
    warnings = []
    if count < _FEW:
        found = f"only {count} of {len(points)} models were" if count else f"none of {len(points)} models was"
        warnings.append(f"{found} accepted, too few to show the range that fits; {cure}")
    return Outcome(
        points[np.argmin(np.where(eligible, misfits, np.inf))],
        samples=points[accepted] if count >= _FEW else None,
        ensemble=Ensemble(points, chi_square, misfits, {"accepted": accepted}),
        facts={"accepted": count},
        warnings=warnings,
    )
