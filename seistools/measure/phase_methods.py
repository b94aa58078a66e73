"""The ways to find by how much one station's wave lags another's (Sundaralingam, 1971, section 3.2).

Each takes two isolated wavetrains and gives, for every trial and frequency, the lag in radians that is left
after the smooth lag of the two ridges. Whole cycles are counted elsewhere.
"""

import math
from collections.abc import Callable

import numpy as np

from seistools.arrays import Floats
from seistools.measure.crests import read_crests
from seistools.measure.smoothing import fit_polynomials
from seistools.measure.wavetrain import Wavetrain
from seistools.signal.series import fast_length, ramp

# Trial time shifts, in periods from the group delay.
_SHIFTS = np.arange(-32, 32) / 64
_CORRELOGRAM_PERIODS = 5.0


def smooth_lag(near: Wavetrain, far: Wavetrain, omega: Floats) -> Floats:
    return far.lag_at(omega) - near.lag_at(omega)


def phase_difference(near: Wavetrain, far: Wavetrain, omega: Floats) -> Floats:
    return np.angle(near.pulse_at(omega, near.trials) * far.pulse_at(omega, far.trials).conj())


def fourier(near: Wavetrain, far: Wavetrain, omega: Floats) -> Floats:
    """The difference of the phase spectra, smoothed by a parabola that is fitted about each frequency."""
    offsets = np.linspace(-1.5, 1.5, 13)
    around = omega[:, None] + offsets / np.maximum(near.width_at(omega), far.width_at(omega))[:, None]
    around = np.clip(around, near.omega[1], near.omega[-1])
    cross = near.pulse_at(around, near.trials) * far.pulse_at(around, far.trials).conj()
    middle = cross[..., len(offsets) // 2, None]
    smooth = smooth_lag(near, far, around)
    lags = np.angle(middle) + np.angle(cross * middle.conj()) + smooth - smooth[:, len(offsets) // 2, None]
    weights = np.exp(-(offsets**2)) * np.abs(cross[0]) * near.covers(around) * far.covers(around) + 1e-9 * (
        offsets == 0
    )
    x = (around / omega[:, None] - 1) * 10
    return fit_polynomials(x, lags, weights, 2)[0]


def cross_correlation(near: Wavetrain, far: Wavetrain, omega: Floats) -> Floats:
    """The phase of the correlogram in a window about the group delay (Landisman and others, 1969)."""
    length, duration = fast_length(2 * len(near.omega)), near.ridge.spectrum.duration
    correlograms = np.fft.ifft(near.trials.conj() * far.trials, length)
    dt, lags = duration / length, np.empty((len(correlograms), len(omega)))
    for index, centre in enumerate(omega):
        below, delay, above = far.time_at(centre * np.array([0.9, 1, 1.1])) - near.time_at(
            centre * np.array([0.9, 1, 1.1])
        )
        # On a long path the window must also span the Fresnel zone of the dispersed correlogram.
        half = max(
            _CORRELOGRAM_PERIODS * math.pi / centre, 4 * math.sqrt(abs(above - below) / (0.2 * centre))
        )
        half = min(half, duration / 2)
        at = np.arange(math.ceil((delay - half) / dt), math.floor((delay + half) / dt) + 1)
        window = ramp(2 - 2 * np.abs(at * dt - delay) / half)
        lags[:, index] = -np.angle(correlograms[:, at % length] @ (window * np.exp(-1j * centre * at * dt)))
    return lags - smooth_lag(near, far, omega)


def sum_difference(near: Wavetrain, far: Wavetrain, omega: Floats) -> Floats:
    """The time shift at which the sum's amplitude most exceeds the difference's (Bloch and Hales, 1968)."""
    first, second = (train.pulse_at(omega, train.trials)[..., None] for train in (near, far))
    first, second = first / np.abs(first), second / np.abs(second) * np.exp(2j * math.pi * _SHIFTS)
    return 2 * math.pi * _best_shift(np.abs(first + second) ** 2 - np.abs(first - second) ** 2)


def cross_multiplication(near: Wavetrain, far: Wavetrain, omega: Floats) -> Floats:
    """The time shift at which the mean product of the band-passed records is largest (Bloch and Hales)."""
    cross = near.trials.conj() * far.trials
    delays = far.time_at(omega) - near.time_at(omega)
    lags = np.empty((len(cross), len(omega)))
    for index, (centre, width) in enumerate(zip(omega, far.width_at(omega), strict=True)):
        band = np.flatnonzero(np.abs(near.omega - centre) * width < 3)
        shifts = delays[index] + _SHIFTS * 2 * math.pi / centre
        # By Parseval's theorem, from the spectra. The envelope is divided out, since the shifts wrap round.
        gains = np.exp(
            -(((near.omega[band] - centre) * width) ** 2) + 1j * (near.omega[band] - centre) * delays[index]
        )
        products = ((cross[:, band] @ gains)[:, None] * np.exp(1j * centre * shifts)).real
        lags[:, index] = centre * delays[index] + 2 * math.pi * _best_shift(products)
    return lags - smooth_lag(near, far, omega)


def peak_trough(near: Wavetrain, far: Wavetrain, omega: Floats) -> Floats:
    """From the times of like crests of the band-passed wave at the two stations (Brune, 1960)."""
    lags = np.zeros((len(near.trials), len(omega)))
    for index, (centre, width) in enumerate(zip(omega, far.width_at(omega), strict=True)):
        for sign, train in ((-1, near), (1, far)):
            times, heights, numbers = read_crests(train, centre, width)
            # Crest n passes when omega t - lag = n pi. The crests nearest the group arrival have this period.
            weights = heights * np.exp(-((times * centre / math.pi) ** 2))
            lag = (weights * (centre * times - math.pi * numbers)).sum(axis=1) / (
                weights.sum(axis=1) + 1e-300
            )
            lags[:, index] += sign * (lag + centre * train.time_at(centre))
    return lags - smooth_lag(near, far, omega)


def _best_shift(scores: Floats) -> Floats:
    """Where scores over one period of shifts peak, by a parabola through the best three."""
    best = scores.argmax(axis=-1)[..., None]
    before, middle, after = (
        np.take_along_axis(scores, (best + step) % len(_SHIFTS), -1) for step in (-1, 0, 1)
    )
    refined = (after - before) / np.maximum(2 * (2 * middle - before - after), 1e-300)
    return (_SHIFTS[best] + refined / len(_SHIFTS))[..., 0]


PAIR_METHODS: dict[str, Callable[[Wavetrain, Wavetrain, Floats], Floats]] = {
    "fourier": fourier,
    "cross-correlation": cross_correlation,
    "sum-difference": sum_difference,
    "cross-multiplication": cross_multiplication,
    "peak-trough": peak_trough,
}
