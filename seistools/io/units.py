"""Units as column names spell them, each with the factor to km, km/s, g/cm3 or s."""

import numpy as np

from seistools.arrays import Floats
from seistools.io.text import times_ten_to

_FOOT = 0.0003048

LENGTH = {"km": 1.0, "m": 1e-3, "ft": _FOOT}
VELOCITY = {
    f"{length}{per_second}": factor
    for length, factor in LENGTH.items()
    for per_second in ("_s", "_sec", "_s_1", "_per_s", "ps", "s")
}
DENSITY = {
    **dict.fromkeys(("g_cm3", "g_cc", "gm_cc", "gm_cm3", "g_cm_3", "gcc", "gcm3", "t_m3"), 1.0),
    **dict.fromkeys(("kg_m3", "kg_m_3", "kgm3"), 1e-3),
}
TIME = {"s": 1.0, "sec": 1.0, "secs": 1.0, "seconds": 1.0, "ms": 1e-3}
FREQUENCY = {"hz": 1.0, "khz": 1e3, "1_s": 1.0}
INVERSE_LENGTH = {"1_km": 1.0, "km_1": 1.0, "per_km": 1.0, "1_m": 1e3, "m_1": 1e3, "per_m": 1e3}


def scaled(values: Floats, factor: float) -> Floats:
    """`values` times `factor`. A power of ten only moves the decimal point, so no digit changes."""
    power = round(np.log10(factor))
    if factor == 1 or factor != 10.0**power:
        return values * factor
    return np.array([times_ten_to(value, power) for value in values.tolist()])
