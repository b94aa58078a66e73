"""Weighted polynomial fits, many at once."""

import numpy as np

from seistools.arrays import Floats


def fit_polynomials(x: Floats, y: np.ndarray, weights: Floats, degree: int) -> Floats:
    """Coefficients, constant first along axis 0, of fits along the last axis. `x` should be of order 1."""
    return np.moveaxis((_solver(x, weights, degree) @ y[..., None])[..., 0], -1, 0)


def local_fit(omega: Floats, weights: Floats, width: float, degree: int) -> Floats:
    """The matrix that smooths values at `omega` by a polynomial fitted within `width` in log frequency."""
    return _solver(omega / omega[:, None] - 1, local_mean(omega, weights, width), degree)[:, 0]


def local_mean(omega: Floats, weights: Floats, width: float) -> Floats:
    """The matrix that averages values at `omega` under a Gaussian of `width` in log frequency."""
    near = weights * np.exp(-0.5 * (np.log(omega / omega[:, None]) / width) ** 2)
    return near / near.sum(axis=1, keepdims=True)


def _solver(x: Floats, weights: Floats, degree: int) -> np.ndarray:
    powers = x[..., None] ** np.arange(degree + 1)
    weighted = np.swapaxes(powers * weights[..., None], -1, -2)
    normal = weighted @ powers
    # Too few points leave the higher powers at 0, not undetermined.
    normal += np.diag([1e-100, *[1e-10] * degree]) * (normal[..., :1, :1] + 1e-100)
    return np.linalg.solve(normal, weighted)
