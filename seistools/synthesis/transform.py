"""From spectra at complex frequencies to samples in time."""

import math

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.greens import Greens

MOTIONS = ("displacement", "velocity", "acceleration")

# The low-pass filter is a Kaiser-windowed sinc with this many taps on each side of its centre.
_TAPS = 24


def low_pass(omega: Complexes, limit: float) -> Complexes:
    """A zero-phase filter that passes up to 0.75 `limit` Hz, halves at 0.865 and is 1e-5 at `limit`.

    Cutting a damped spectrum off would ring, and undoing the damping would blow the ringing up.
    This filter is short in time and is evaluated at the complex frequency, so it does neither.
    """
    taps = (np.sinc(0.865 * np.arange(-_TAPS, _TAPS + 1)) * np.kaiser(2 * _TAPS + 1, 10.0))[::-1]
    phase = 0.5j * omega / limit
    response = np.polyval(taps / taps.sum(), np.exp(phase)) * np.exp(-_TAPS * phase)
    return np.where(omega.real <= 2 * math.pi * limit, response, 0)


def low_pass_reach(limit: float) -> float:
    """How far in s that filter spreads an impulse each way."""
    return _TAPS / (2 * limit)


def to_time(
    spectra: Complexes, greens: Greens, starts: Floats, count: int, motion: str, quiet_until: Floats
) -> Floats:
    """`count` samples of `motion` from each start (s), for rows of velocity spectra on the grid of `greens`.

    Nothing has arrived by `quiet_until` (s, for each row), which fixes the level of the displacement.
    """
    omega, period = greens.omega, greens.nfft * greens.dt
    times = greens.dt * np.arange(count)
    drift: Floats | float = 0.0
    if motion == "acceleration":
        spectra = spectra * (1j * omega)
    elif motion == "displacement":
        # Undamped, the zero frequency integrates to a ramp. A mode sum has none, and keeps a zero mean.
        slope = spectra[:, 0].real / period * (greens.damping == 0)
        spectra = spectra * np.divide(-1j, omega, out=np.zeros_like(omega), where=omega != 0)
        width = max(period / 80, greens.dt)
        centres = quiet_until - 4 * width
        level = _mean_level(spectra, omega, centres, width) / period * ((slope != 0) | (greens.damping > 0))
        drift = slope[:, None] * ((starts - centres)[:, None] + times) - level[:, None]
    if starts.any():
        spectra = spectra * np.exp(1j * np.outer(starts, omega))
    samples = np.fft.irfft(spectra, greens.nfft)[:, :count]
    return samples * (np.exp(greens.damping * times) / greens.dt) + drift


def _mean_level(spectra: Complexes, omega: Complexes, centres: Floats, width: float) -> Floats:
    """The period times a Gaussian mean about each centre: the static offset that has wrapped around."""
    low = omega[omega.real * width < 6]
    terms = (spectra[:, : low.size] * np.exp(1j * np.outer(centres, low) - 0.5 * (low * width) ** 2)).real
    return 2 * terms.sum(axis=1) - terms[:, 0]
