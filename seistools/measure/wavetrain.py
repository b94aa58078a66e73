"""One mode of a record, isolated by a phase-matched filter (Herrin and Goforth, 1977)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.limits import check_memory
from seistools.measure.filter_bank import gaussian_bank
from seistools.measure.lattice import STEP, report_left_out
from seistools.measure.picking import Picking
from seistools.measure.ridge import Ridge, follow_ridge
from seistools.measure.spectrum import Spectrum, spectra_of
from seistools.signal.record import Record
from seistools.signal.series import fast_length, fourier_sums, ramp

TRIALS = 40

# The gate is open to this many of the filters' widths from the pulse, and shut from that many.
_OPEN, _SHUT = 1.25, 2.75
_GATES_APART = 5 * STEP
# Past the ridge the phase and amplitude are guesses, so little of that band is let in.
_MARGIN = 0.3
# There the slope at each end dies away over this many nodes, since a corner would lengthen the pulse.
_LEVELLING = 8


class Wavetrain:
    """Undoing the ridge's dispersion turns the mode into a pulse, and a gate about that shuts out the rest.

    Spectra here count time from the origin, and are divided by the ridge's smooth `amplitude`.
    """

    def __init__(self, ridge: Ridge, seed: Sequence[int] = (0,)) -> None:
        self.ridge, self._seed = ridge, seed
        self.record = ridge.spectrum.record
        self.omega = ridge.spectrum.omega
        sound = ridge.reasons == 0
        self._limits = (ridge.omega[sound][0], ridge.omega[sound][-1])
        self._taper = self._falling_beyond(_MARGIN)
        self.time = self._smoothed(ridge.time)
        self.amplitude = np.exp(self._smoothed(np.log(ridge.amplitude)))
        self.lag = np.concatenate([[0.0], np.cumsum(self.time[1:] + self.time[:-1])]) * self.omega[1] / 2
        self._carrier = np.exp(-1j * self.lag)
        from_origin = ridge.spectrum.values * np.exp(-1j * self.omega * self.record.start)
        self.values = self._gated(from_origin / self.amplitude)

    def _falling_beyond(self, margin: float) -> Floats:
        """1 along the ridge, and 0 from `margin` (relative) past its ends."""
        low, high = self._limits
        return ramp(1 + (self.omega / low - 1) / margin) * ramp(1 - (self.omega / high - 1) / margin)

    def _smoothed(self, values: Floats) -> Floats:
        """One of the ridge's arrays at every frequency: without corners, and levelling off past its ends."""
        sound = self.ridge.reasons == 0
        known, values = np.log(self.ridge.omega[sound]), values[sound]
        grid = np.arange(known[0] - 16 * STEP, known[-1] + 16 * STEP, STEP / 8)
        inner = np.clip([known[0] + 3 * STEP, known[-1] - 3 * STEP], known[0], known[-1])
        fall = values[[0, -1]] - np.interp(inner, known, values)
        beyond = 1 - np.exp(-np.maximum([known[0] - grid, grid - known[-1]], 0) / (_LEVELLING * STEP))
        rough = np.interp(grid, known, values) + _LEVELLING / 3 * fall @ beyond
        kernel = np.exp(-0.5 * (np.arange(-24, 25) / 8) ** 2)
        smooth = np.convolve(rough, kernel / kernel.sum(), "valid")
        return np.interp(np.log(np.maximum(self.omega, 1e-300)), grid[24:-24], smooth)

    def _gated(self, spectra: Complexes) -> Complexes:
        return self._gate(spectra * self._carrier.conj()) * (self._carrier * self._evener)

    @cached_property
    def _evener(self) -> Floats:
        """The band's edges make even a perfect pulse ring, and this restores what the gates cut off."""
        inside = self._falling_beyond(_MARGIN / 2)
        passed = self._gate(np.ones(len(self.omega), dtype=np.complex128)).real
        return 1 + inside * (self._taper / np.maximum(passed, 0.5 * self._taper + 1e-9) - 1)

    def _gate(self, pulses: Complexes) -> Complexes:
        """Each frequency takes a blend of the two gates nearest to it, which are wider at longer periods."""
        low, high = self._limits
        length = fast_length(len(self.omega))
        waves = np.fft.ifft(pulses * self._taper, length)
        away = np.abs(np.fft.fftfreq(length)) * self.ridge.spectrum.duration
        count = math.ceil(math.log(high / low) / _GATES_APART) + 1
        place = np.clip(np.log(np.maximum(self.omega, 1e-300) / low) / _GATES_APART, 0, count - 1)
        result = np.zeros(pulses.shape, dtype=np.complex128)
        for index in range(count):
            width = self.width_at(low * np.exp(index * _GATES_APART))
            gate = ramp((_SHUT - away / width) / (_SHUT - _OPEN))
            near = np.flatnonzero(np.abs(place - index) < 1)
            result[..., near] += np.fft.fft(waves * gate)[..., near] * ramp(1 - np.abs(place[near] - index))
        return result

    def covers(self, omega: Floats) -> np.ndarray:
        """Which frequencies lie between the ends of the ridge."""
        return (omega >= self._limits[0]) & (omega <= self._limits[1])

    def width_at(self, omega: Floats) -> Floats:
        """How long (s) the filter at each frequency rings."""
        bank = self.ridge.bank
        return np.interp(omega, bank.centre, bank.width * bank.centre) / omega

    @cached_property
    def trials(self) -> Complexes:
        """Row 0 is this mode, and the others are what the filter makes of it under fresh noise."""
        check_memory(200.0 * TRIALS * len(self.omega), "the error estimate", "raise the shortest period")
        density = np.exp(np.interp(self.omega, self.ridge.bank.centre, np.log(self.ridge.noise)))
        draws = np.random.default_rng(self._seed).standard_normal((TRIALS, len(self.omega), 2))
        noise = draws.view(np.complex128)[..., 0] * np.sqrt(density * self.ridge.spectrum.duration / 2)
        # Past the ridge's ends the mode is carried on, so that the gate does not meet its own taper.
        model = self.pulse_at(np.clip(self.omega, *self._limits), self.values) * self._carrier
        return np.concatenate([self.values[None], self._gated(model + noise / self.amplitude)])

    def pulse_at(self, omega: Floats, spectra: Complexes) -> Complexes:
        """`spectra` between their bins and without the ridge's phase `lag`, which leaves them smooth."""
        place = omega / self.omega[1]
        left = np.clip(place.astype(np.int64), 1, len(self.omega) - 3)
        x = place - left
        weights = (
            -x * (x - 1) * (x - 2) / 6,
            (x * x - 1) * (x - 2) / 2,
            -x * (x + 1) * (x - 2) / 2,
            x * (x * x - 1) / 6,
        )
        pulses = spectra * self._carrier.conj()
        return np.sum([weight * pulses[..., left + step] for step, weight in enumerate(weights, -1)], axis=0)

    def lag_at(self, omega: Floats) -> Floats:
        """The integral of the smooth group time: the phase lag in radians, but for a constant."""
        left = np.minimum((omega / self.omega[1]).astype(np.int64), len(self.omega) - 1)
        return self.lag[left] + (omega - self.omega[left]) * (self.time[left] + self.time_at(omega)) / 2

    def time_at(self, omega: Floats) -> Floats:
        return np.interp(omega, self.omega, self.time)

    def log_amplitude(self, omega: Floats, spectra: Complexes | None = None) -> Floats:
        """Of the isolated mode's spectrum, or of `spectra`."""
        pulses = self.pulse_at(omega, self.values if spectra is None else spectra)
        return np.log(np.abs(pulses) + 1e-300) + np.interp(omega, self.omega, np.log(self.amplitude))

    def isolated_spectrum(self) -> Spectrum:
        values = self.values * self.amplitude * np.exp(1j * self.omega * self.record.start)
        return replace(self.ridge.spectrum, values=values)

    def isolated_record(self) -> Record:
        """The mode alone, on the samples of the record, and tapered beyond the periods that were measured."""
        spectrum = self.isolated_spectrum()
        values = spectrum.values * self._falling_beyond(_MARGIN)
        sums = fourier_sums(values.conj(), self.record.dt / spectrum.duration, len(self.record.data))
        return self.record.replace(data=2 * sums.real / spectrum.duration)


def wavetrains_of(
    records: Sequence[Record], periods: Floats, picking: Picking, longest: float = 0.0
) -> list[Wavetrain]:
    """The mode of each record, on one grid of frequencies. A record that shows none is an error."""
    trains = []
    for index, spectrum in enumerate(spectra_of(records, periods, picking, longest, finer=2)):
        ridge = follow_ridge(spectrum, gaussian_bank(spectrum, picking.alpha), picking)
        reasons = ridge.reasons_at(2 * math.pi / periods)
        if reasons.all():
            report_left_out(spectrum.record.name, periods, reasons)
        trains.append(Wavetrain(ridge, (picking.seed, index)))
    return trains


def trial_error(estimates: Floats, truth: Floats) -> Floats:
    """The RMS miss of the trials in `estimates[1:]`: the scatter from noise and the method's bias together.

    NaN where more than a quarter of them gave nothing.
    """
    misses = estimates[1:] - truth
    count = np.isfinite(misses).sum(axis=0)
    mean_square = np.nansum(misses**2, axis=0) / np.maximum(count, 1)
    return np.where(count >= 0.75 * len(misses), np.sqrt(mean_square), np.nan)
