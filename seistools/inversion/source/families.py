"""The kinds of source that a fit may range over. Arrays hold the unknowns along their last axis."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from seistools.arrays import Floats
from seistools.sources.mechanism import as_elements, as_matrix, double_couple, symmetric_product

_HALF, _THIRD, _SIXTH = (1 / math.sqrt(n) for n in (2, 3, 6))
# Tensors of unit Frobenius norm, square to each other. The last is the explosion.
_ORTHONORMAL = np.array(
    [
        [_HALF, -_HALF, 0, 0, 0, 0],
        [-_SIXTH, -_SIXTH, 2 * _SIXTH, 0, 0, 0],
        *(_HALF * np.eye(6)[3:]),
        [_THIRD, _THIRD, _THIRD, 0, 0, 0],
    ]
)


@dataclass(frozen=True, eq=False)
class Linear:
    """All sums of the rows of `basis`."""

    basis: Floats

    def directions(self, unknowns: Floats) -> Floats:
        """Rows that span the family near `unknowns`."""
        return self.basis

    def nearest(self, unknowns: Floats) -> Floats:
        return unknowns


def _changes() -> Floats:
    """The matrix that takes a tensor to itself and to its rates of change under three rotations."""
    spins, tensors = np.cross(np.eye(3)[:, None], np.eye(3)), as_matrix(np.eye(6))[:, None]
    turned = as_elements(spins @ tensors - tensors @ spins)
    return np.concatenate([np.eye(6)[:, None], turned], axis=1).reshape(6, 24)


_CHANGES = _changes()


class DoubleCouples:
    def directions(self, unknowns: Floats) -> Floats:
        """A change of moment, and a turn about north, east and down."""
        return (unknowns @ _CHANGES).reshape(*unknowns.shape[:-1], 4, 6)

    def nearest(self, unknowns: Floats) -> Floats:
        values, axes = np.linalg.eigh(as_matrix(unknowns))
        pressure, tension = axes[..., 0], axes[..., 2]
        return (
            (values[..., 2:] - values[..., :1])
            / 4
            * symmetric_product(tension + pressure, tension - pressure)
        )


Family = Linear | DoubleCouples

DEVIATORIC = Linear(_ORTHONORMAL[:5])
FAMILIES: dict[str, Family] = {
    "double-couple": DoubleCouples(),
    "deviatoric": DEVIATORIC,
    "full": Linear(_ORTHONORMAL),
    "fixed": Linear(np.ones((1, 1))),
}


@cache
def double_couple_grid() -> Floats:
    """Unit double couples 15 degrees apart. One plane of any double couple dips 45 degrees or more."""
    angles = np.meshgrid(np.arange(0, 360, 15), [52.5, 67.5, 82.5], np.arange(-180, 180, 15))
    return double_couple(*angles).reshape(-1, 6)
