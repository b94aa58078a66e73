"""The kinds of source that a fit may range over. Arrays hold the unknowns along their last axis."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from seistools.arrays import Floats
from seistools.sources.mechanism import as_elements, as_matrix, double_couple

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
class Family:
    """Near the unknowns m, a source can change along the rows of `rows` + m . `changes`."""

    rows: Floats
    changes: Floats
    double_couple: bool = False

    def directions(self, unknowns: Floats) -> Floats:
        return self.rows + np.tensordot(unknowns, self.changes, 1)


def _linear(rows: Floats) -> Family:
    return Family(rows, np.zeros((rows.shape[1], *rows.shape)))


def _double_couples() -> Family:
    """They change in moment, and turn about north, east and down."""
    spins, tensors = np.cross(np.eye(3)[:, None], np.eye(3)), as_matrix(np.eye(6))[:, None]
    changes = np.concatenate([np.eye(6)[:, None], as_elements(spins @ tensors - tensors @ spins)], axis=1)
    return Family(np.zeros((4, 6)), np.ascontiguousarray(changes), double_couple=True)


FAMILIES = {
    "double-couple": _double_couples(),
    "deviatoric": _linear(_ORTHONORMAL[:5]),
    "full": _linear(_ORTHONORMAL),
    "fixed": _linear(np.ones((1, 1))),
}


@cache
def double_couple_grid() -> Floats:
    """Unit double couples 15 degrees apart. One plane of any double couple dips 45 degrees or more."""
    angles = np.meshgrid(np.arange(0, 360, 15), [52.5, 67.5, 82.5], np.arange(-180, 180, 15))
    return double_couple(*angles).reshape(-1, 6)
