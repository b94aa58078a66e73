"""The level of the noise around an arrival."""

import math

import numpy as np

from seistools.arrays import Floats
from seistools.measure.filter_bank import FilterBank
from seistools.measure.peaks import Peaks
from seistools.measure.spectrum import Spectrum

# Noise is read from this many widths beyond the arrival, at these multiples of the filter's width.
_CLEARANCE, _NOISE_STEPS = 3.0, 0.75 * np.arange(28)


def noise_density(power: Floats, bank: FilterBank, spectrum: Spectrum, peaks: Peaks) -> Floats:
    """From the median envelope around the arrival: coda and other arrivals count, but one burst does not."""
    rows, length = np.arange(len(bank.centre)), spectrum.record.end - spectrum.record.start
    arrival = np.interp(rows, peaks.row, peaks.time - spectrum.record.start)[:, None]
    width = bank.width[:, None]
    broadening = np.interp(rows, peaks.row, np.maximum(peaks.width / bank.width[peaks.row], 1))[:, None]
    # If the record is too short to clear the arrival, its farthest part stands in, and overstates the noise.
    clearance = np.minimum(_CLEARANCE * width * broadening, 0.85 * np.maximum(arrival, length - arrival))
    away = clearance + width * _NOISE_STEPS
    times = np.concatenate([arrival - away, arrival + away], axis=1)
    inside = (times >= 0) & (times <= length)
    # Near an end, part of the filter lies on the padding. tanh stands in for the error function.
    filled = (np.tanh(1.2 * times / width) + np.tanh(1.2 * (length - times) / width)) / 2
    samples = np.sort(np.where(inside, power[bank.index_at(times)] / np.maximum(filled, 0.3), np.inf), axis=1)
    count = inside.sum(axis=1)
    median = (samples[rows, (count - 1) // 2] + samples[rows, count // 2]) / 2
    # The median of n draws of an exponential law is ln 2 of its mean, and more if n is small.
    density = median / (math.log(2) + 0.3 / np.maximum(1, count / 3)) * (math.pi / 2) / bank.noise_band
    # A filter with few samples borrows from its neighbours.
    span = np.clip(30 / count, 1.5, 8)[:, None]
    weights = np.exp(-0.5 * ((rows[:, None] - rows) / span) ** 2)
    typical = np.exp(weights @ np.log(density + 1e-300) / weights.sum(axis=1))
    return weights @ (density / typical) / weights.sum(axis=1) * typical + 1e-300
