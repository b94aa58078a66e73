"""The error that no noise window shows: that from other waves which arrive with the mode.

They leave marks on the amplitude spectrum that are as large as those they leave on the phase.
"""

import numpy as np

from seistools.arrays import Floats
from seistools.measure.ridge import Ridge
from seistools.measure.smoothing import local_fit, local_mean

# Widths in log frequency: of the trend that attenuation and sites explain, and of the average of the rest.
_TREND, _AVERAGE = 0.7, 0.25
# The trend takes up part of the ripple.
_ABSORBED = 1.2
# A ridge's amplitude rests on the width of its peak as well as the height, and so is the noisier.
_RIDGE_NOISE = 1.5


def ripple(omega: Floats, log_ratio: Floats, noise: Floats) -> Floats:
    """The RMS, beyond `noise`, by which the log amplitude ratio of two stations leaves its trend.

    A second wave that beats with the mode moves the phase lag by as many radians.
    """
    if len(omega) < 6:
        return np.zeros(len(omega))
    weights = 1 / (noise**2 + 0.02**2)
    residual = log_ratio - local_fit(omega, weights, _TREND, 2) @ log_ratio
    excess = local_mean(omega, weights, _AVERAGE) @ (residual**2 - noise**2)
    return _ABSORBED * np.sqrt(np.maximum(excess, 0))


def delay_ripple(omega: Floats, near: Ridge, far: Ridge) -> Floats:
    """The doubt (s) that such beats put on the group delay between two stations, at `omega`."""
    nodes = near.bank.centre
    sound = (near.reasons_at(nodes) == 0) & (far.reasons_at(nodes) == 0)
    if not sound.any():
        return np.zeros(len(omega))
    nodes = nodes[sound]
    log_ratio = near.cubic_at(nodes, np.log(near.amplitude)) - far.cubic_at(nodes, np.log(far.amplitude))
    noise = _RIDGE_NOISE * np.hypot(1 / near.at(nodes, near.snr), 1 / far.at(nodes, far.snr))
    # A wave that the filter cannot tell from the mode arrives within about its width.
    return np.interp(omega, nodes, ripple(nodes, log_ratio, noise) * near.bank.width[sound])
