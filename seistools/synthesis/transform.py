"""From spectra at complex frequencies to samples in time."""

import math
from functools import cache

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.greens import Greens

# The low-pass filter is a Kaiser-windowed sinc with this many taps on each side of its centre.
_TAPS = 32


def low_pass(omega: Complexes, limit: float) -> Complexes:
    """A zero-phase filter that passes up to 0.75 `limit` Hz, halves at 0.865 and is below 1e-6 at `limit`.

    Cutting a damped spectrum off would ring, and undoing the damping would blow the ringing up.
    This filter is short in time and is evaluated at the complex frequency, so it does neither.
    """
    phase = 0.5j * omega / limit
    response = np.polyval(_filter_taps(), np.exp(phase)) * np.exp(-_TAPS * phase)
    return np.where(omega.real <= 2 * math.pi * limit, response, 0)


@cache
def _filter_taps() -> Floats:
    taps = np.sinc(0.865 * np.arange(-_TAPS, _TAPS + 1)) * np.kaiser(2 * _TAPS + 1, 13.0)
    return taps / taps.sum()


def low_pass_reach(limit: float) -> float:
    """How far in s that filter spreads an impulse each way."""
    return _TAPS / (2 * limit)


def to_time(
    spectra: Complexes, greens: Greens, starts: Floats, count: int, motion: str, quiet_until: Floats
) -> Floats:
    """`count` samples of `motion` from each start (s), for rows of velocity spectra on the grid of `greens`.

    The rows may be stacked along further leading axes. Nothing has arrived by `quiet_until` (s, for each
    row), which fixes the level of the displacement.
    """
    omega, period = greens.omega, greens.nfft * greens.dt
    times = greens.dt * np.arange(count)
    factor = np.exp(1j * np.outer(starts, omega)) if starts.any() else np.ones_like(omega)
    if motion == "acceleration":
        factor *= 1j * omega
    elif motion == "displacement":
        # Undamped, the zero frequency integrates to a ramp. A mode sum has none, and keeps a zero mean.
        slope = spectra[..., :1].real / period * (greens.damping == 0)
        spectra = spectra * np.divide(-1j, omega, out=np.zeros_like(omega), where=omega != 0)
    samples = np.fft.irfft(spectra * factor, greens.nfft)[..., :count]
    samples *= np.exp(greens.damping * times) / greens.dt
    if motion == "displacement" and (greens.damping or slope.any()):
        width = max(period / 80, greens.dt)
        centres = quiet_until - 4 * width
        samples -= _mean_level(spectra, omega, centres, width)[..., None] / period
        samples += slope * ((starts - centres)[:, None] + times)
    return samples


def _mean_level(spectra: Complexes, omega: Complexes, centres: Floats, width: float) -> Floats:
    """The period times a Gaussian mean about each centre: the static offset that has wrapped around."""
    low = omega[omega.real * width < 6]
    terms = (spectra[..., : low.size] * np.exp(1j * np.outer(centres, low) - 0.5 * (low * width) ** 2)).real
    return 2 * terms.sum(axis=-1) - terms[..., 0]
