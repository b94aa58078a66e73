"""What the derivatives at a model say about its uncertainty."""

from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.problem import Problem


@dataclass(frozen=True)
class Linearised:
    """Covariance is `root @ root.T`. Row i of the resolution is what estimate i averages of the truth."""

    root: Floats
    resolution: Floats

    @property
    def errors(self) -> Floats:
        return np.linalg.norm(self.root, axis=1)

    @property
    def correlation(self) -> Floats:
        scaled = self.root / self.errors[:, None]
        return np.clip(scaled @ scaled.T, -1, 1)


def linearise(problem: Problem, jacobian: Floats, error_scale: float, width: float = 1.0) -> Linearised:
    """From derivatives of the deviations. No error exceeds `width` times its parameter's range.

    Bounds do not draw the best fit towards their middle, so a narrower width would understate its errors.
    """
    span = problem.space.span
    weighted = jacobian * np.sqrt(problem.weight)[:, None] * span / error_scale
    stacked = np.vstack([weighted, problem.prior.matrix * span, np.eye(len(span)) / width])
    root = np.linalg.inv(np.linalg.qr(stacked, mode="r"))
    resolution = root @ ((weighted @ root).T @ weighted)
    return Linearised(root * span[:, None], resolution * span[:, None] / span)


def berry_knopoff_limits(problem: Problem, jacobian: Floats, error_scale: float) -> Floats:
    """The change in each parameter alone that best follows a shift of the phase curve by its errors.

    Berry and Knopoff (1967): dp = dc sum(J) / sum(J^2). With |J|, the shift takes the sign of the derivative,
    so that derivatives of both signs cannot cancel into a small limit. Without phase data, all data serve.
    """
    floored = jacobian * np.sqrt(problem.weight / problem.data.weight)[:, None]
    rows = np.abs(floored[problem.data.rows.get("phase", slice(None))])
    squares = np.square(rows).sum(axis=0)
    return error_scale * np.divide(
        rows.sum(axis=0), squares, out=np.full(len(squares), np.inf), where=squares > 0
    )
