"""The coefficients of one interface at real slownesses."""

import numpy as np

from seistools import _kernels
from seistools.arrays import ArrayLike, Complexes, Floats

# The cosine, on each side of a branch cut, across which the jump of a coefficient is taken.
JUMP = 1e-5


def beside_branch_point(slowness: ArrayLike, cosine: float = JUMP) -> Floats:
    """The offset from a wave's own slowness at which its angle has this cosine."""
    return -np.asarray(slowness, float) * cosine**2 / (1 + np.sqrt(1 - cosine**2))


def scattered(
    near: Floats, far: Floats | None, reference: ArrayLike, offset: ArrayLike = 0.0, sheet: ArrayLike = 1.0
) -> Complexes:
    """Indexed by point, incident wave (P, SV, SH) and result (reflected P, S, transmitted P, S).

    A medium is vp, vs and density; no `far` medium means the free surface. The slowness is `reference` plus
    `offset`, and a wave whose slowness is the reference has its vertical slowness multiplied by `sheet`.
    """
    points = [np.array(values, dtype=float) for values in np.broadcast_arrays(reference, offset, sheet)]
    beyond = np.array([near[0], 0.0, 0.0]) if far is None else far
    result = np.empty((points[0].size, 3, 4), complex)
    _kernels.load("ray_sums").coefficients(near.tolist(), beyond.tolist(), *points, result)
    result[:, :, np.r_[near[:2], beyond[0] * beyond[2], beyond[1]] == 0] = 0
    if not near[1]:
        result[:, 1:] = 0
    return result
