"""Moment tensors in north, east, down, as six numbers: NN, EE, DD, NE, ND, ED (N m).

Strike, dip and rake are in degrees, as in Aki and Richards (2002), box 4.4.
"""

import math

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.errors import InputError

Plane = tuple[float, float, float]

_ROWS, _COLUMNS = np.array([[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]])
_ELEMENT_AT = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])


def moment_from_magnitude(mw: float) -> float:
    """Scalar moment in N m."""
    if not -15 <= mw <= 12:
        raise InputError(f"Mw must lie between -15 and 12, not {mw:g}; a moment in N m goes in `moment`")
    return 10 ** (1.5 * mw + 9.1)


def magnitude(moment: float) -> float:
    """Mw of a scalar moment in N m."""
    return (math.log10(moment) - 9.1) / 1.5


def as_matrix(tensor: ArrayLike) -> Floats:
    return np.asarray(tensor, float)[..., _ELEMENT_AT]


def as_elements(matrix: Floats) -> Floats:
    return matrix[..., _ROWS, _COLUMNS]


def scalar_moment(tensor: ArrayLike) -> float:
    """In N m: the deviatoric part's Frobenius norm over root 2, in quadrature with a third of the trace.

    So a double couple has its usual moment, and an explosion that of one diagonal element.
    """
    matrix = as_matrix(tensor)
    isotropic = float(np.trace(matrix)) / 3
    return math.hypot(isotropic, float(np.linalg.norm(matrix - isotropic * np.eye(3))) / math.sqrt(2))


def fault_axes(strike: ArrayLike, dip: ArrayLike) -> tuple[Floats, Floats]:
    """Unit vectors along the strike and down the dip; the last axis is north, east, down."""
    strike, dip = np.broadcast_arrays(np.radians(strike), np.radians(dip))
    along = np.stack([np.cos(strike), np.sin(strike), np.zeros_like(strike)], -1)
    down = np.stack([-np.sin(strike) * np.cos(dip), np.cos(strike) * np.cos(dip), np.sin(dip)], -1)
    return along, down


def double_couple(strike: ArrayLike, dip: ArrayLike, rake: ArrayLike, moment: float = 1.0) -> Floats:
    """The tensor of slip on a plane. Arrays of angles give a tensor each, along a new last axis."""
    along, down = fault_axes(strike, dip)
    angle = np.radians(rake)[..., None]
    slip, normal = np.cos(angle) * along - np.sin(angle) * down, np.cross(down, along)
    return moment * symmetric_product(slip, normal)


def symmetric_product(first: Floats, second: Floats) -> Floats:
    """The six elements of a b' + b a', for vectors along the last axis."""
    return first[..., _ROWS] * second[..., _COLUMNS] + first[..., _COLUMNS] * second[..., _ROWS]


def check_plane(strike: float, dip: float, rake: float) -> None:
    if not (abs(strike) <= 360 and 0 <= dip <= 90 and abs(rake) <= 360):
        raise InputError(
            f"strike/dip/rake {strike:g}/{dip:g}/{rake:g} needs a dip of 0 to 90 degrees, "
            "and a strike and a rake within 360"
        )


def principal_axes(tensor: ArrayLike) -> tuple[Floats, Floats]:
    """Eigenvalues in rising order, and the P, null and T axes as the columns of a rotation."""
    values, axes = np.linalg.eigh(as_matrix(tensor))
    axes[:, 1] *= np.sign(np.linalg.det(axes))
    return values, axes


def nodal_planes(tensor: ArrayLike) -> tuple[Plane, Plane]:
    """Strike, dip and rake of both planes of the nearest double couple, the steeper first."""
    pressure, _, tension = principal_axes(tensor)[1].T
    one, other = (tension + pressure) / math.sqrt(2), (tension - pressure) / math.sqrt(2)
    first, second = sorted([_plane(one, other), _plane(other, one)], key=lambda p: (-round(p[1], 6), p[0]))
    return first, second


def _plane(normal: Floats, slip: Floats) -> Plane:
    if normal[2] > 0:
        normal, slip = -normal, -slip
    strike = math.degrees(math.atan2(-normal[0], normal[1])) % 360
    dip = math.degrees(math.atan2(math.hypot(normal[0], normal[1]), -normal[2]))
    along, down = fault_axes(strike, dip)
    return strike, dip, math.degrees(math.atan2(-slip @ down, slip @ along))


def kagan_angle(first: ArrayLike, second: ArrayLike) -> float:
    """The smallest rotation in degrees that takes one tensor's axes to the other's (Kagan, 1991)."""
    cosines = np.sum(principal_axes(first)[1] * principal_axes(second)[1], axis=0)
    trace = np.max(np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) @ cosines)
    return math.degrees(math.acos(min(1.0, (trace - 1) / 2)))


def decomposition(tensor: ArrayLike) -> tuple[float, float, float]:
    """Isotropic, double-couple and CLVD fractions. Their sizes sum to 1; implosion is negative."""
    values = principal_axes(tensor)[0]
    isotropic = values.mean()
    smallest, _, largest = np.sort(np.abs(values - isotropic))
    total = abs(isotropic) + largest
    return float(isotropic / total), float((largest - 2 * smallest) / total), float(2 * smallest / total)
