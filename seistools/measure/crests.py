"""Reading the peaks and troughs of a wavetrain, as on a paper record (Ewing and Press, 1952)."""

import math

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.measure.wavetrain import Wavetrain
from seistools.signal.series import fast_length

_SAMPLES_A_PERIOD = 16


def read_crests(train: Wavetrain, omega: float, width: float) -> tuple[Floats, Floats, Integers]:
    """Times (s after the group arrival), heights and numbers of the extrema in each trial: (trials, extrema).

    The wave is band-passed about `omega` by a filter that rings for `width` s. Peaks have even numbers. Rows
    are padded with extrema of no height.
    """
    duration, arrival = train.ridge.spectrum.duration, float(train.time_at(np.array(omega)))
    count = min(len(train.omega), int((omega + 5 / width) / train.omega[1]) + 1)
    band = train.omega[:count]
    shaped = np.exp(-0.5 * ((band - omega) * width) ** 2 + 1j * band * arrival)
    length = fast_length(math.ceil(_SAMPLES_A_PERIOD * duration * omega / (2 * math.pi)))
    dt = duration / length
    spread = np.ptp(train.time_at(omega + np.linspace(-1, 1, 9) / width))
    half = min(int((2 * width + spread) / dt), length // 2 - 1)
    waves = np.fft.irfft(train.trials[:, :count] * shaped, length)[:, np.arange(-half, half + 1)]
    before, middle, after = waves[:, :-2], waves[:, 1:-1], waves[:, 2:]
    turning = (middle > before) != (after > middle)
    trial, at = np.nonzero(turning)
    slot = np.cumsum(turning, axis=1)[trial, at] - 1
    rise, bend = (after - before)[trial, at] / 2, (after + before - 2 * middle)[trial, at]
    times, heights = np.zeros((2, len(waves), max(slot.max(initial=0) + 1, 3)))
    times[trial, slot] = (at + 1 - half - rise / bend) * dt
    heights[trial, slot] = np.abs(middle[trial, at])
    starts_on_trough = np.zeros(len(waves), dtype=np.int64)
    starts_on_trough[trial[slot == 0]] = bend[slot == 0] > 0
    heights /= np.maximum(heights.max(axis=1, keepdims=True), 1e-300)
    return times, heights, np.arange(times.shape[1]) + starts_on_trough[:, None]
