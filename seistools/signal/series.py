"""Detrending, tapering and resampling of evenly sampled series."""

import math
from functools import cache

import numpy as np

from seistools.arrays import ArrayLike, Complexes, Floats

# Of the new Nyquist frequency, the part that resampling keeps unchanged.
_PASSBAND = 0.8


@cache
def fast_length(count: int) -> int:
    """The smallest even length of at least `count` that is a power of two times 1, 3, 5, 9 or 15."""
    return min(odd * 2 ** max(1, math.ceil(math.log2(max(count, 1) / odd))) for odd in (1, 3, 5, 9, 15))


def ramp(x: ArrayLike) -> Floats:
    """Half a cosine that rises from 0 at x <= 0 to 1 at x >= 1."""
    return 0.5 - 0.5 * np.cos(math.pi * np.clip(x, 0.0, 1.0))


def detrended(data: Floats) -> Floats:
    """A copy without the least-squares line."""
    line = np.arange(len(data), dtype=np.float64)
    line -= line[-1] / 2
    line *= -(line @ data) / (line @ line)
    line += data
    line -= line.mean()
    return line


def taper_ends(data: Floats, first: int, last: int) -> None:
    """Taper that many samples at each end, in place."""
    data[:first] *= ramp(np.arange(first) / max(first, 1))
    data[len(data) - last :] *= ramp(np.arange(last)[::-1] / max(last, 1))


def band_weights(frequencies: Floats, low: float, high: float) -> Floats:
    """1 between `low` and `high` (Hz), falling smoothly to 0 an octave beyond each."""
    return ramp(2 * frequencies / low - 1) * ramp(2 - frequencies / high)


def fourier_sums(values: np.ndarray, step: float, count: int) -> Complexes:
    """sum_n values[n] exp(-2 pi i n k step) for k below `count`: a transform on any frequency step."""
    length = round(1 / step)
    if abs(length * step - 1) < 1e-12 and max(len(values), count) <= length <= 8 * (len(values) + count):
        if np.isrealobj(values) and count <= length // 2 + 1:
            return np.fft.rfft(values, length)[:count].copy()
        return np.fft.fft(values, length)[:count]
    from scipy.signal import zoom_fft

    return zoom_fft(values, [0.0, count * step], m=count, fs=1.0)


def resample(data: Floats, first: float, step: float, count: int) -> Floats:
    """The band-limited values at positions first + step * k (in samples), low-passed if step > 1."""
    whole = round(first)
    if abs(step - 1) * count < 0.01 and abs(first - whole) < 0.01 and 0 <= whole <= len(data) - count:
        return data[whole : whole + count]
    # Without the line through its ends, the series meets its padding with no jump.
    slope = (data[-1] - data[0]) / (len(data) - 1)
    length = fast_length(len(data) + 32 * math.ceil(step))
    spectrum = np.fft.rfft(data - data[0] - slope * np.arange(len(data)), length)
    spectrum = spectrum[: int(length / (2 * max(step, 1))) + 1]
    cycles = np.arange(len(spectrum)) / length
    if step > 1 + 1e-9:
        spectrum *= ramp((1 - 2 * step * cycles) / (1 - _PASSBAND))
    spectrum[1 : length // 2] *= 2
    shifted = spectrum * np.exp(2j * math.pi * cycles * first)
    values = fourier_sums(shifted.conj(), step / length, count).real / length
    return values + data[0] + slope * (first + step * np.arange(count))
