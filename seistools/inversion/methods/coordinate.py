"""Searches that move one parameter at a time (Sundaralingam, 1971, sections 4.3.1 and 4.3.2).

Such moves zigzag along a valley, so after each round the search also follows the round's net move.
"""

from collections.abc import Callable

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.problem import Problem

_PROBE = 1e-5
_LONGEST_MOVE = 0.03  # of a range: else the first parameter, however weak, would take up the whole misfit
_TOLERANCE = 1e-6
_CALM_ROUNDS = 3


class _Walker:
    """A point of the unit cube that only moves downhill."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.unit = problem.space.to_unit(problem.start)
        self.residuals = self._evaluate(self.unit)

    @property
    def misfit(self) -> float:
        return float(self.residuals @ self.residuals)

    def _evaluate(self, unit: Floats) -> Floats:
        return self.problem.residuals(self.problem.space.from_unit(unit[None]))[0]

    def slide(self, direction: Floats, slope: Floats | None = None) -> None:
        """Go to the minimum along a line. The residuals are nearly linear, so their slope locates it."""
        moving = direction != 0
        if not moving.any():
            return
        ends = np.sort(
            [-self.unit[moving] / direction[moving], (1 - self.unit[moving]) / direction[moving]], axis=0
        )
        back, ahead = ends[0].max(), ends[1].min()
        if slope is None:
            probe = _PROBE * (ahead if ahead > -back else back)
            slope = (self._evaluate(self.unit + probe * direction) - self.residuals) / probe
        if not slope.any():
            return
        length = np.clip(-(slope @ self.residuals) / (slope @ slope), back, ahead)
        reach = _LONGEST_MOVE / np.abs(direction).max()
        length = np.clip(length, -reach, reach)
        for _ in range(6 if length else 0):
            unit = np.clip(self.unit + length * direction, 0, 1)
            residuals = self._evaluate(unit)
            if residuals @ residuals < self.misfit:
                self.unit, self.residuals = unit, residuals
                return
            length /= 3


def alternating(problem: Problem) -> Outcome:
    """Each parameter in turn."""
    axes = np.eye(problem.space.size)
    return _search(problem, lambda walker, turn: walker.slide(axes[turn]))


def steepest_descent(problem: Problem) -> Outcome:
    """Always the parameter whose move promises the largest fall of the misfit."""
    space, axes = problem.space, np.eye(problem.space.size)

    def move(walker: _Walker, turn: int) -> None:
        point = space.from_unit(walker.unit)
        stretch = (space.from_unit(walker.unit + 1e-7 * axes) - point).T / 1e-7
        slopes = problem.jacobian(point) @ stretch
        gradient, curvature = walker.residuals @ slopes, np.square(slopes).sum(axis=0)
        lengths = np.clip(-gradient / np.maximum(curvature, 1e-200), -walker.unit, 1 - walker.unit)
        changes = lengths * (2 * gradient + lengths * curvature)
        before = walker.misfit
        for best in np.argsort(changes, kind="stable"):  # the edge of a mode may bar the first choice
            if changes[best] >= 0 or walker.misfit < before:
                break
            walker.slide(axes[best], slopes[:, best])

    return _search(problem, move)


def _search(problem: Problem, move: Callable[[_Walker, int], None]) -> Outcome:
    walker = _Walker(problem)
    floor = 1e-6 * problem.data.size * problem.error_scale**2
    earlier = [walker.unit]
    calm = 0
    while calm < _CALM_ROUNDS:
        before = walker.misfit
        for turn in range(problem.space.size):
            if problem.trials.count >= problem.settings.budget:
                return Outcome(problem.space.from_unit(walker.unit), converged=False)
            move(walker, turn)
        for origin in reversed(earlier[-2:]):
            walker.slide((walker.unit - origin) * ((walker.unit > 0) & (walker.unit < 1)))
        earlier = [*earlier[-1:], walker.unit]
        calm = calm + 1 if before - walker.misfit <= _TOLERANCE * (before + floor) else 0
    return Outcome(problem.space.from_unit(walker.unit))
