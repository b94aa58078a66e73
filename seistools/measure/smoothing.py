"""Weighted polynomial fits, many at once."""

import numpy as np

from seistools.arrays import Floats


def fit_polynomials(x: Floats, y: np.ndarray, weights: Floats, degree: int) -> Floats:
    """Coefficients, lowest power first along axis 0, of fits along the last axis. `x` should be of order 1."""
    powers = x[..., None] ** np.arange(degree + 1)
    weighted = np.swapaxes(powers * weights[..., None], -1, -2)
    normal = weighted @ powers
    normal += 1e-12 * np.eye(degree + 1) * (np.trace(normal, axis1=-1, axis2=-2)[..., None, None] + 1e-100)
    return np.moveaxis(np.linalg.solve(normal, weighted @ y[..., None])[..., 0], -1, 0)
