"""Empirical rules that complete a model from vp or vs alone. Velocities in km/s, densities in g/cm3.

A velocity rule is a vp/vs ratio, or `brocher`. The functions extrapolate past the `*_RANGES`.
"""

import math

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.errors import InputError

# Brocher (2005), equations 1, 6 and 9, highest power first.
_BROCHER_DENSITY = (0.000106, -0.0043, 0.0671, -0.4721, 1.6612, 0.0)
_BROCHER_VS = (0.0064, -0.1238, 0.7949, -1.2344, 0.7858)
_BROCHER_VP = (-0.0251, 0.2683, -0.8206, 2.0947, 0.9409)

BROCHER_RANGES = {"vp": (1.5, 8.0), "vs": (0.0, 4.5)}
DENSITY_RANGES = {"nafe-drake": (1.5, 9.5), "brocher": (1.5, 8.5), "gardner": (1.5, 6.1)}
DENSITY_RULES = tuple(DENSITY_RANGES)


def vs_from_vp(vp: ArrayLike, rule: float | str = "brocher") -> Floats:
    vp = np.asarray(vp, dtype=np.float64)
    return np.polyval(_BROCHER_VS, vp) if rule == "brocher" else vp / _ratio(rule)


def vp_from_vs(vs: ArrayLike, rule: float | str = "brocher") -> Floats:
    vs = np.asarray(vs, dtype=np.float64)
    return np.polyval(_BROCHER_VP, vs) if rule == "brocher" else vs * _ratio(rule)


def density_from_vp(vp: ArrayLike, rule: str = "brocher") -> Floats:
    """`nafe-drake` is Maguire's (1974) three lines, `brocher` a polynomial, `gardner` 1.74 vp^0.25."""
    vp = np.asarray(vp, dtype=np.float64)
    if rule == "brocher":
        return np.polyval(_BROCHER_DENSITY, vp)
    if rule == "gardner":
        return 1.74 * np.abs(vp) ** 0.25
    if rule == "nafe-drake":
        # The printed break points miss by 0.03 km/s; changing line where the lines cross leaves no jump.
        return np.minimum(0.42 + 0.775 * vp, np.maximum(1.84 + 0.155 * vp, 0.71 + 0.335 * vp))
    raise InputError(f"the density rule must be one of {', '.join(DENSITY_RULES)}, not {rule!r}")


def _ratio(rule: float | str) -> float:
    if isinstance(rule, str) or not math.sqrt(4 / 3) < rule < math.inf:
        raise InputError(f"the vp/vs rule must be brocher or a ratio above 1.155, not {rule!r}")
    return rule
