"""The peaks of the envelopes in a bank of filters."""

from typing import NamedTuple

import numpy as np

from seistools.arrays import Complexes, Floats, Integers
from seistools.measure.filter_bank import FilterBank
from seistools.measure.spectrum import Spectrum


class Peaks(NamedTuple):
    """Maxima of the envelopes. About each, the analytic signal is exp(-t^2 / 2 spread + i omega t)."""

    row: Integers
    time: Floats
    omega: Floats
    amplitude: Floats
    spread: Complexes
    width: Floats

    def take(self, which: np.ndarray) -> "Peaks":
        return Peaks(*(values[which] for values in self))


def find_peaks(
    signals: Complexes,
    power: Floats,
    bank: FilterBank,
    spectrum: Spectrum,
    expected: Floats,
    tolerance: float,
) -> Peaks:
    start = spectrum.record.start
    opens = np.fmax(max(spectrum.window[0], start), expected / (1 + tolerance))
    closes = np.fmin(min(spectrum.window[1], spectrum.record.end), expected / (1 - tolerance))
    at = np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
    row = bank.row[at]
    time = start + (at - bank.offset[row]) * bank.dt[row]
    inside = (time > (opens - bank.dt)[row]) & (time < (closes + bank.dt)[row])
    inside &= (at > bank.offset[row]) & (at < bank.offset[row + 1] - 1)
    at, row, time = at[inside], row[inside], time[inside]
    strongest = np.zeros(len(bank.centre))
    np.maximum.at(strongest, row, power[at])
    kept = (power[at] > 1e-3 * strongest[row]) & (np.minimum(power[at - 1], power[at + 1]) > 0)
    at, row, time = at[kept], row[kept], time[kept]
    # The logarithm of a filtered chirp is a parabola in time, so three samples give all of it.
    dt = bank.dt[row]
    middle = (bank.centre[row] - bank.lowest[row]) * dt
    turn = np.exp(-1j * middle)
    before, after = _log(signals[at] / signals[at - 1] * turn), _log(signals[at + 1] / signals[at] * turn)
    slope, bend = (after + before) / 2, after - before
    bend.real = np.minimum(bend.real, -1e-12)
    shift = -slope.real / bend.real
    spread = -(dt**2) / bend
    width = bank.width[row]
    peaks = Peaks(
        row,
        time + shift * dt,
        bank.centre[row] + (slope.imag + shift * bend.imag) / dt,
        np.sqrt(power[at]) * np.exp(slope.real * shift / 2),
        spread,
        # No dispersion spreads a band more than the bound; a broader peak is two arrivals.
        np.hypot(width, np.minimum(np.abs(spread.imag), 1.5 * time / bank.centre[row]) / width),
    )
    return peaks.take((peaks.time >= opens[row]) & (peaks.time <= closes[row]))


def _log(values: Complexes) -> Complexes:
    """numpy's complex logarithm is several times slower."""
    return np.log(np.abs(values)) + 1j * np.angle(values)
