"""The one causal law of Q that every engine uses. Time dependence is exp(+i w t), as in numpy's FFT.

A velocity v that holds at the reference frequency becomes v (1 + L(w) / Q). For constant Q,
L = ln(i w / w_ref) / pi (Futterman, 1962; Aki and Richards, 2002, section 5.5).
"""

import math

import numpy as np

from seistools.arrays import ArrayLike, Complexes, Floats
from seistools.earth.model import Model


def dispersion_law(omega: ArrayLike, reference_frequency: float, q_exponent: float) -> Complexes:
    """L at angular frequencies (rad/s), real or in the lower half-plane, but not 0.

    On the real axis, its real part shifts the velocity and twice its imaginary part is Q_ref / Q(w).
    """
    ratio = 1j * np.asarray(omega) / (2 * math.pi * reference_frequency)
    if q_exponent == 0:
        return np.log(ratio) / math.pi
    angle = math.pi * q_exponent / 2
    return (math.cos(angle) - ratio**-q_exponent) / (2 * math.sin(angle))


def complex_velocities(model: Model, omega: ArrayLike) -> tuple[Complexes, Complexes]:
    """vp and vs in km/s, each of shape (frequencies, layers)."""
    law = dispersion_law(np.atleast_1d(omega), model.reference_frequency, model.q_exponent)[:, None]
    return model.vp * (1 + law / model.qp), model.vs * (1 + law / model.qs)


def dispersion_rate(law: Complexes, q_exponent: float) -> Floats:
    """d Re L / d log w at real frequencies, from L itself."""
    return law.imag * (q_exponent / math.tan(math.pi * q_exponent / 2) if q_exponent else 2 / math.pi)
