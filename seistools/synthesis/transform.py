"""From spectra at complex frequencies to samples in time."""

import math
from functools import cache, cached_property

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.greens import Greens

# The low-pass filter is a Kaiser-windowed sinc with this many taps on each side of its centre.
_TAPS = 32
# Below this many terms for each point of an FFT, summing a narrow band as a matrix product is faster.
_MOST_DIRECT_TERMS = 100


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


class TimeTransform:
    """Turns rows of velocity spectra on the grid of `greens` into `count` samples from each start (s).

    Nothing has arrived by `quiet_until` (s, for each row), which fixes the level of the displacement.
    """

    def __init__(self, greens: Greens, starts: Floats, count: int, quiet_until: Floats) -> None:
        self._omega, self._nfft, self._damping = greens.omega, greens.nfft, greens.damping
        self._dt, self._starts, self._quiet_until = greens.dt, starts, quiet_until
        self._times = greens.dt * np.arange(count)
        self._advance = np.exp(1j * np.outer(starts, self._omega)) if starts.any() else 1.0
        self._growth = np.exp(greens.damping * self._times) / greens.dt

    def __call__(self, spectra: Complexes, motion: str) -> Floats:
        """The rows may be stacked along further leading axes."""
        omega, period = self._omega, self._nfft * self._dt
        if motion == "acceleration":
            spectra = spectra * (1j * omega)
        elif motion == "displacement":
            # Undamped, the zero frequency integrates to a ramp. A mode sum has none, and keeps a zero mean.
            slope = spectra[..., :1].real / period * (self._damping == 0)
            spectra = spectra * np.divide(-1j, omega, out=np.zeros_like(omega), where=omega != 0)
        samples = self._invert(spectra * self._advance)
        if motion == "displacement" and (self._damping or slope.any()):
            width = max(period / 80, self._dt)
            centres = self._quiet_until - 4 * width
            samples -= _mean_level(spectra, omega, centres, width)[..., None] / period
            samples += slope * ((self._starts - centres)[:, None] + self._times)
        return samples

    def _invert(self, spectra: Complexes) -> Floats:
        size, count = self._omega.size, self._times.size
        if 2 * size < self._nfft and size * count < _MOST_DIRECT_TERMS * min(self._nfft, 4096):
            pairs = np.ascontiguousarray(spectra).view(np.float64).reshape(-1, 2 * size)
            return (pairs @ self._waves).reshape(*spectra.shape[:-1], count)
        samples = np.fft.irfft(spectra, self._nfft)[..., :count]
        samples *= self._growth
        return samples

    @cached_property
    def _waves(self) -> Floats:
        """The samples that a unit real and a unit imaginary part cause, for each frequency in turn."""
        circle = np.exp(-2j * math.pi * np.arange(self._nfft) / self._nfft) * (2 / self._nfft)
        waves = circle[np.outer(np.arange(self._times.size), np.arange(self._omega.size)) % self._nfft]
        waves[:, 0] /= 2
        return np.ascontiguousarray(waves.view(np.float64).T * self._growth)


def _mean_level(spectra: Complexes, omega: Complexes, centres: Floats, width: float) -> Floats:
    """The period times a Gaussian mean about each centre: the static offset that has wrapped around."""
    low = omega[omega.real * width < 6]
    terms = (spectra[..., : low.size] * np.exp(1j * np.outer(centres, low) - 0.5 * (low * width) ** 2)).real
    return 2 * terms.sum(axis=-1) - terms[..., 0]
