"""Metropolis-Hastings chains on exp(-misfit / 2), uniform within the constraints.

The chains step together, so each step is one batch of models. Half the proposals are Crank-Nicolson moves
about a Student's t fitted to the posterior, which mix well in many dimensions. The others add the difference
of two earlier states (ter Braak and Vrugt, 2008), which follows curved valleys and jumps between minima.
Proposals adapt during burn-in only; after it the chains are independent and Markov, as R-hat needs.
"""

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.linear import linearise
from seistools.inversion.methods.calibration import calibrate
from seistools.inversion.methods.chain_checks import effective_size, r_hat
from seistools.inversion.methods.evolution import find_minima
from seistools.inversion.methods.least_squares import fit_from_start
from seistools.inversion.methods.outcome import Ensemble, Outcome
from seistools.inversion.problem import Problem
from seistools.parallel import progress

R_HAT_LIMIT = 1.05

_BURN_IN = 0.3
_UNIFORM_WIDTH = 12**-0.5  # the standard deviation of a uniform prior, as a part of its range
_WINDOWS = 5
_WANTED_ACCEPTANCE = 0.25
_SCOUTING = 0.2  # of the trials
_RIVAL_MISFIT = 12.0  # a minimum this much worse than the best has a four-hundredth of its density


def mcmc(problem: Problem) -> Outcome:
    settings = problem.settings
    random = np.random.default_rng(settings.seed)
    minima = _minima(problem, random)
    chains = _Chains(problem, minima, random)
    steps = max(20, (settings.budget - problem.trials.count) // settings.chains)
    burn_in = int(_BURN_IN * steps)
    window = max(2, burn_in // _WINDOWS)
    history = np.empty((steps, settings.chains, problem.space.size + 2))
    moved = 0
    for step in progress(range(steps), "mcmc"):
        accepted = chains.step(tuning=step < burn_in)
        history[step] = chains.state
        if step >= burn_in:
            moved += accepted
        elif (step + 1) % window == 0:
            chains.learn(history[step // 2 : step + 1, :, :-2])
    kept = history[burn_in:]
    rows = kept.transpose(1, 0, 2).reshape(-1, kept.shape[2])
    chain, step_number = np.divmod(np.arange(len(rows)), len(kept))
    mixing, sizes = r_hat(kept[..., :-2]), effective_size(kept[..., :-2])
    candidates = np.array([minima[0], rows[np.argmin(rows[:, -1]), :-2]])
    unmixed = (
        f"the chains have not mixed (R-hat of {problem.space.parameters[np.argmax(mixing)].name} is "
        f"{mixing.max():.2f}, above {R_HAT_LIMIT}), so the bands are not reliable; raise --trials"
    )
    return Outcome(
        candidates[np.argmin(problem.misfits(candidates))],
        converged=bool(mixing.max() <= R_HAT_LIMIT),
        samples=rows[:, :-2],
        ensemble=Ensemble(
            rows[:, :-2], rows[:, -2], rows[:, -1], {"chain": chain + 1, "step": step_number + 1}
        ),
        facts={
            "chains": settings.chains,
            "samples": len(rows),
            "acceptance": moved / len(rows),
            "r_hat": float(mixing.max()),
            "effective_samples": int(sizes.min()),
        },
        parameter_facts={"r_hat": mixing},
        warnings=[unmixed] if mixing.max() > R_HAT_LIMIT else [],
    )


def _minima(problem: Problem, random: np.random.Generator) -> Floats:
    """Where the chains begin: the minima that rival the best, best first. A smoothed problem has one."""
    budget = int(_SCOUTING * problem.settings.budget)
    if problem.prior.active:
        return fit_from_start(problem, budget).point[None]
    minima, misfits = find_minima(problem, budget, random)
    calibrate(problem, minima[0], 0)
    rivals = np.count_nonzero(misfits <= misfits[0] + _RIVAL_MISFIT * problem.error_scale**2)
    return np.array([each.point for each in minima[:rivals]])


class _Chains:
    """`state` has a row for each chain: its point, chi-square and misfit."""

    def __init__(self, problem: Problem, minima: Floats, random: np.random.Generator) -> None:
        self._problem, self._random = problem, random
        self._size, self._count = problem.space.size, problem.settings.chains
        self._freedom = 4.0 + self._size
        self._stride = 0.5
        jacobian = problem.data_jacobian(minima[0])[0]
        self._linear_root = linearise(problem, jacobian, problem.error_scale, _UNIFORM_WIDTH).root
        self._fit_proposal(minima[0], self._linear_root)
        self.state = self._scattered(minima[np.arange(self._count) % len(minima)])
        self._archive = self.state[:, :-2].copy()

    def _fit_proposal(self, centre: Floats, root: Floats) -> None:
        self._centre, self._root, self._whitener = centre, root, np.linalg.inv(root)

    def _evaluate(self, points: Floats) -> Floats:
        state = np.column_stack([points, np.full((len(points), 2), np.inf)])
        inside = self._problem.space.contains(points)
        if inside.any():
            fits = self._problem.record(points[inside], self._problem.predict(points[inside])[1])
            fits = np.transpose(self._problem.chi_square_and_misfit(fits))
            state[inside, -2:] = np.where(np.isnan(fits), np.inf, fits)
        return state

    def _scattered(self, minima: Floats) -> Floats:
        """First states, wider apart than the posterior where it is near enough to Gaussian."""
        offsets = 1.5 * self._random.standard_normal(minima.shape) @ self._root.T
        state = np.column_stack([minima, np.zeros(self._count), self._problem.misfits(minima)])
        state[:, -2] = np.square(self._problem.predict(minima)[1]).sum(axis=1)
        tolerated = state[:, -1] + (5 * self._size + 20) * self._problem.error_scale**2
        waiting = np.ones(self._count, dtype=bool)
        for halvings in range(12):
            trial = self._evaluate(self._problem.space.nearby(minima + offsets / 2**halvings))
            placed = waiting & (trial[:, -1] <= tolerated)
            state[placed] = trial[placed]
            if not (waiting := waiting & ~placed).any():
                break
        return state

    def learn(self, history: Floats) -> None:
        """Fit the proposals to (steps, chains, parameters), as far as these outweigh the linear estimate."""
        self._archive = history.reshape(-1, self._size).copy()
        independent = float(np.median(effective_size(history)))
        trust = independent / (independent + 10 + self._size**2)
        sampled = np.atleast_2d(np.cov(self._archive.T))
        covariance = trust * sampled + (1 - trust) * self._linear_root @ self._linear_root.T
        scale = np.sqrt(np.diag(covariance))
        root = np.linalg.cholesky(covariance / np.outer(scale, scale) + 1e-12 * np.eye(self._size))
        self._fit_proposal(self._archive.mean(axis=0), root * scale[:, None])

    def step(self, tuning: bool) -> int:
        """Advance every chain, and count those that moved."""
        choice, spread, luck = self._random.random((3, self._count))
        about_fit = choice < 0.5
        proposed, log_odds = self._crank_nicolson(np.minimum(1, self._stride * 4 ** (spread - 0.5)))
        first, second = self._archive[self._random.integers(len(self._archive), size=(2, self._count))]
        factor = np.where(choice > 0.95, 1, 2.38 / np.sqrt(2 * self._size) * 20 ** (spread - 0.9))
        jumped = self.state[:, :-2] + factor[:, None] * (first - second)
        trial = self._evaluate(np.where(about_fit[:, None], proposed, jumped))
        fall = (self.state[:, -1] - trial[:, -1]) / (2 * self._problem.error_scale**2)
        accepted = np.log1p(-luck) < fall + log_odds * about_fit
        self.state[accepted] = trial[accepted]
        if tuning and about_fit.any():
            surplus = accepted[about_fit].mean() - _WANTED_ACCEPTANCE
            self._stride = min(2.0, max(1e-4, self._stride * np.exp(0.2 * surplus)))
        return int(accepted.sum())

    def _crank_nicolson(self, strides: Floats) -> tuple[Floats, Floats]:
        """Proposals that would leave the fitted t distribution unchanged, and their Hastings corrections."""
        half = (self._size + self._freedom) / 2
        white = (self.state[:, :-2] - self._centre) @ self._whitener.T
        radius = self._freedom + np.square(white).sum(axis=1)
        widths = strides * np.sqrt(radius / (2 * self._random.standard_gamma(half, self._count)))
        noise = self._random.standard_normal(white.shape)
        moved = np.sqrt(1 - strides**2)[:, None] * white + widths[:, None] * noise
        log_odds = half * np.log((self._freedom + np.square(moved).sum(axis=1)) / radius)
        return self._centre + moved @ self._root.T, log_odds
