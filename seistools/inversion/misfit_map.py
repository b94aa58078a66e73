"""The misfit over a plane of two parameters (Sundaralingam, 1971, program 3)."""

from collections.abc import Sequence

import numpy as np

from seistools.arrays import ArrayLike, Floats, frozen_floats
from seistools.errors import InputError
from seistools.inversion.parameters import Parameter
from seistools.inversion.problem import UNPHYSICAL, Problem
from seistools.limits import check_count
from seistools.parallel import progress

MAX_MAP_POINTS = 1_000_000

_POINTS = 41
_UNSTATED_REACH = {"vs": 1.15, "vp": 1.15, "density": 1.3}


def map_parameters(problem: Problem, names: Sequence[str]) -> list[int]:
    """Where the two parameters are in a point."""
    known = [each.name for each in problem.space.parameters]
    for name in names:
        if name in (each.parameter.name for each in problem.space.remainders):
            raise InputError(f"cannot map {name}, which makes up a fixed total; map the layer above it")
        if name not in known:
            listed = ", ".join(known) if len(known) <= 12 else f"{known[0]} to {known[-1]}"
            raise InputError(f"cannot map {name}: the free parameters are {listed}; --free adds others")
    if names[0] == names[1]:
        raise InputError(f"a map needs two different parameters, not {names[0]} twice")
    return [known.index(name) for name in names]


def misfit_map(
    problem: Problem, centre: Floats, names: Sequence[str], values: Sequence[ArrayLike | None]
) -> dict[str, np.ndarray]:
    """A row for each pair of values, the second varying faster. The other parameters stay at `centre`."""
    indices = map_parameters(problem, names)
    parameters = [problem.space.parameters[index] for index in indices]
    axes = [
        _axis(each, centre[index], given)
        for each, index, given in zip(parameters, indices, values, strict=True)
    ]
    check_count(len(axes[0]) * len(axes[1]), MAX_MAP_POINTS, "points in a map", "use larger steps")
    grid = [each.ravel() for each in np.meshgrid(*axes, indexing="ij")]
    plane = np.transpose([each.convert(column) for each, column in zip(parameters, grid, strict=True)])
    fits = []
    for at in progress(range(0, len(plane), problem.models_per_call), "map"):
        pairs = plane[at : at + problem.models_per_call]
        points = np.tile(centre, (len(pairs), 1))
        points[:, indices] = pairs
        fits.append(_fits(problem, points))
    table = {each.heading: column for each, column in zip(parameters, grid, strict=True)}
    return table | {name: np.concatenate([fit[name] for fit in fits]) for name in fits[0]}


def _axis(parameter: Parameter, best: float, given: ArrayLike | None) -> Floats:
    if given is not None:
        values = np.unique(frozen_floats(given, parameter.name))
        least = {"thickness": 0, "qp": 1, "qs": 1}.get(parameter.column, 1e-9)
        if len(values) < 2 or not np.isfinite(values).all() or values[0] < least:
            raise InputError(f"a map needs two or more values that {parameter.name} can take")
        return values
    low, high = parameter.minimum, parameter.maximum
    if not parameter.stated:  # default bounds are too wide to show the minimum
        value, reach = parameter.convert(np.array(best)), _UNSTATED_REACH.get(parameter.column, 3.0)
        low, high = max(low, float(value / reach)), min(high, float(value * reach))
    return np.linspace(low, high, _POINTS)


def _fits(problem: Problem, points: Floats) -> dict[str, Floats]:
    data = problem.data
    predicted, deviations = problem.predict(points)
    squares = np.where(deviations == UNPHYSICAL, np.nan, deviations**2)
    penalty = np.square(problem.error_scale * problem.prior.residuals(points)).sum(axis=1)
    fits = {"misfit": squares @ problem.weight + penalty, "chi_square": squares.sum(axis=1)}
    if data.is_velocity.any():
        fits["rms_km_s"] = np.sqrt(np.square(predicted - data.value)[:, data.is_velocity].mean(axis=1))
    return fits
