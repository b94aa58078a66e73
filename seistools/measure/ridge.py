"""Following one arrival through the frequency-time image of a record."""

import math
from dataclasses import dataclass

import numpy as np

from seistools import _kernels
from seistools.arrays import Floats, Integers
from seistools.errors import InputError
from seistools.measure.filter_bank import FilterBank
from seistools.measure.lattice import STEP, Reason, cubic, reasons_at
from seistools.measure.noise import noise_density
from seistools.measure.peaks import Peaks, find_peaks
from seistools.measure.picking import Picking
from seistools.measure.spectrum import SAMPLES_A_PERIOD, Spectrum

# A ridge may vanish for half an octave, as at a node of the source, and drift this much in log time a filter.
_LONGEST_STEP, _DRIFT = 8, 0.25 * STEP
# The most that group velocity may rise towards short periods, on log scales.
_STEEPEST_REVERSAL = 0.5
# Two peaks are on one ridge if their times agree to twice this many widths. Separate peaks lie over 2 apart.
_REACH = 0.25
# Noise alone makes short ridges just above the threshold, so a ridge must somewhere pass it by this factor.
_PROOF = 1.75
# An envelope that peaks within this many widths of the record's end may have been cut by it.
_EDGE_WIDTHS = 1.75
# Single-precision samples, and the filters' own tails, allow no better ratio.
_BEST_SNR = 1e5


@dataclass(frozen=True, eq=False)
class Ridge:
    """An arrival's group `time` (s) at rising instantaneous frequencies `omega` (rad/s).

    Its errors (s) are the `scatter` from noise, the signed `bias` of the filters, and the `trough_delay` that
    a dip in the source's spectrum may add. `amplitude` is that of the spectrum, and `reasons` says which
    picks are unsound, and why. `noise` is the power density of the noise at each filter's centre, and `power`
    the squared envelopes of the whole bank.
    """

    spectrum: Spectrum
    bank: FilterBank
    power: Floats
    noise: Floats
    omega: Floats
    time: Floats
    scatter: Floats
    bias: Floats
    trough_delay: Floats
    amplitude: Floats
    snr: Floats
    reasons: Integers

    @property
    def error(self) -> Floats:
        return np.hypot(self.scatter, self.bias)

    def reasons_at(self, omega: Floats) -> Integers:
        reasons = reasons_at(omega, self.omega, self.reasons)
        beyond = (reasons != 0) & (omega * self.spectrum.record.dt * SAMPLES_A_PERIOD * 1.1 > 2 * math.pi)
        reasons[beyond] = Reason.NYQUIST
        return reasons

    def cubic_at(self, omega: Floats, values: Floats) -> Floats:
        """Like `at`, but smooth."""
        sound = self.reasons == 0
        return cubic(omega, self.omega[sound], values[sound])

    def at(self, omega: Floats, values: Floats) -> Floats:
        """One of this ridge's arrays between its sound picks."""
        sound = self.reasons == 0
        return np.interp(omega, self.omega[sound], values[sound])


def follow_ridge(
    spectrum: Spectrum, bank: FilterBank, picking: Picking, noise: Floats | None = None
) -> Ridge:
    """The strongest continuous arrival, or that nearest the reference. `noise` replaces the record's own."""
    record = spectrum.record
    signals = bank.apply(spectrum.values)
    power = signals.real**2 + signals.imag**2
    expected = _expected_times(spectrum, bank.centre, picking)
    peaks = find_peaks(signals, power, bank, spectrum, expected, picking.tolerance)
    if not len(peaks.row):
        raise InputError(
            f"{record.name}: no wave arrives between {spectrum.window[0]:.4g} and {spectrum.window[1]:.4g} s"
            + (" near the reference's group velocity" if picking.reference is not None else "")
        )
    rewards = _rewards(peaks, power, bank, spectrum, expected, picking)
    peaks = peaks.take(chain := _best_chain(peaks, rewards))
    if noise is None:
        noise = noise_density(power, bank, spectrum, peaks)
    noise_rms = np.sqrt(noise * bank.noise_band / math.pi)[peaks.row]
    snr = peaks.amplitude / np.maximum(noise_rms, peaks.amplitude / _BEST_SNR)
    reasons = _judge(peaks, snr, bank, spectrum, picking)
    doubt = _other_modes(peaks, reasons, spectrum, picking) if picking.mode else 0.0
    _keep_one_curve(peaks, rewards[chain], reasons)
    if not np.any(snr[reasons == 0] >= _PROOF * picking.min_snr):
        reasons[reasons == 0] = Reason.NOISE
    picks = _measures(peaks, snr, bank, doubt, reasons) | {"snr": snr}
    # Filters off the ridge are kept as unsound picks, so that each period left out has a reason.
    missed = np.setdiff1d(np.arange(len(bank.centre)), peaks.row, assume_unique=True)
    why = np.where(np.isnan(expected[missed]) & (picking.mode > 0), Reason.NO_REFERENCE, Reason.NO_RIDGE)
    omega = np.concatenate([np.where(reasons == 0, peaks.omega, bank.centre[peaks.row]), bank.centre[missed]])
    order, blank = np.argsort(omega, kind="stable"), np.full(len(missed), np.nan)
    picks = {name: np.concatenate([values, blank])[order] for name, values in picks.items()}
    reasons = np.concatenate([reasons, why])[order]
    return Ridge(spectrum, bank, power, noise, omega[order], reasons=reasons, **picks)


def _measures(
    peaks: Peaks, snr: Floats, bank: FilterBank, doubt: Floats | float, reasons: Integers
) -> dict[str, Floats]:
    width = bank.width[peaks.row]
    # Noise tilts the envelope and shifts the instantaneous frequency; together they move the time by this.
    scatter = np.maximum(np.abs(peaks.spread), width**2) / (width * snr * math.sqrt(2))
    gain = np.exp(-0.5 * np.minimum(((peaks.omega - bank.centre[peaks.row]) * width) ** 2, 20))
    return {
        "time": peaks.time,
        "scatter": np.hypot(scatter, doubt),
        "bias": _curvature_bias(peaks, width, scatter, reasons),
        "trough_delay": _trough_delay(peaks, snr, bank),
        "amplitude": peaks.amplitude * np.sqrt(np.abs(peaks.spread) * math.pi / 2) / gain,
    }


def _expected_times(spectrum: Spectrum, omega: Floats, picking: Picking, mode: int | None = None) -> Floats:
    if picking.reference is None:
        return np.full(len(omega), np.nan)
    wave = picking.wave_of(spectrum.record)
    velocity = picking.reference_velocity("group_km_s", 2 * math.pi / omega, wave, mode)
    if mode is None and picking.mode and np.isnan(velocity).all():
        raise InputError(f"the reference has no {wave} mode {picking.mode} at these periods")
    return spectrum.record.distance / np.where(velocity > 0, velocity, np.nan)


def _rewards(
    peaks: Peaks, power: Floats, bank: FilterBank, spectrum: Spectrum, expected: Floats, picking: Picking
) -> Floats:
    """What each peak is worth: more if it is its filter's strongest, and if that filter holds any signal."""
    strongest = np.full(len(bank.centre), 1e-300)
    np.maximum.at(strongest, peaks.row, peaks.amplitude)
    times = np.linspace(0, spectrum.record.end - spectrum.record.start, 33)[None]
    background = np.sqrt(np.partition(power[bank.index_at(times)], 11, axis=1)[:, 11])
    worth = np.clip(np.log(strongest / (background + 1e-300) + 1e-9) - 1.2, 0.05, 2.0)
    periods = 2 * math.pi / bank.centre
    worth[(periods < spectrum.band[0] / 1.1) | (periods > spectrum.band[1] * 1.1)] *= 0.2
    rewards = worth[peaks.row] * peaks.amplitude / strongest[peaks.row]
    if picking.reference is None:
        return rewards
    miss = (peaks.time / expected[peaks.row] - 1) / picking.tolerance
    if not picking.mode:
        return rewards * np.exp(-2 * np.nan_to_num(miss) ** 2)
    # A higher mode is seldom the strongest arrival, so its time counts for more than its size.
    return np.nan_to_num(
        (rewards / worth[peaks.row]) ** 0.3 * worth[peaks.row] * np.exp(-32 * miss**2), nan=1e-12
    )


def _best_chain(peaks: Peaks, rewards: Floats) -> Integers:
    chain = np.empty(len(rewards), dtype=np.int64)
    length = _kernels.load("ridge").best_chain(
        *(peaks.row, peaks.time, peaks.omega, peaks.spread.imag.copy(), _REACH * peaks.width, rewards),
        *(_LONGEST_STEP, _DRIFT, _STEEPEST_REVERSAL, np.empty(len(chain)), chain),
    )
    return chain[:length][::-1]


def _judge(peaks: Peaks, snr: Floats, bank: FilterBank, spectrum: Spectrum, picking: Picking) -> Integers:
    centre, width = bank.centre[peaks.row], bank.width[peaks.row]
    reasons = np.zeros(len(snr), dtype=np.int64)
    # What lies far down a filter's flank has leaked in from a stronger band.
    reasons[(np.abs(peaks.omega - centre) * width > 3) | (peaks.omega < centre / 2)] = Reason.NO_RIDGE
    reasons[snr < picking.min_snr] = Reason.NOISE
    margin = _EDGE_WIDTHS * np.maximum(peaks.width, width)
    reasons[(peaks.time - margin < spectrum.whole[0]) | (peaks.time + margin > spectrum.whole[1])] = (
        Reason.CUT
    )
    reasons[peaks.time * peaks.omega < 2 * math.pi * picking.min_wavelengths] = Reason.NEAR
    return reasons


def _other_modes(peaks: Peaks, reasons: Integers, spectrum: Spectrum, picking: Picking) -> Floats:
    """Reject what the reference assigns to another mode. Returns the doubt (s) where two modes overlap."""
    omega = np.maximum(peaks.omega, 1e-12)
    own = _expected_times(spectrum, omega, picking, picking.mode)
    doubt = np.zeros(len(own))
    for mode in {0, picking.mode - 1, picking.mode + 1}:
        other = _expected_times(spectrum, omega, picking, mode)
        apart = np.abs(other - own)
        nearer = np.abs(peaks.time - other) < np.abs(peaks.time - own)
        reasons[nearer & ((apart > peaks.width) | (mode == 0))] = Reason.OTHER_MODE
        doubt = np.where(
            apart < 3 * peaks.width, np.maximum(doubt, np.hypot(apart, peaks.width / 2) / 2), doubt
        )
    reasons[np.isnan(own)] = Reason.NO_REFERENCE
    return doubt


def _keep_one_curve(peaks: Peaks, rewards: Floats, reasons: Integers) -> None:
    """Reject picks that only noise joins to the main ridge, and those whose frequency runs backwards."""
    sound = np.flatnonzero(reasons == 0)
    kept = sound[_best_chain(peaks.take(sound), rewards[sound])]
    omega = peaks.omega[kept]
    rising = np.ones(len(kept), dtype=bool)
    rising[1:] = omega[1:] > np.maximum.accumulate(omega)[:-1] * (1 + 1e-4)
    reasons[sound] = Reason.NO_RIDGE
    reasons[kept[rising]] = Reason.NONE


def _trough_delay(peaks: Peaks, snr: Floats, bank: FilterBank) -> Floats:
    """Where a spectrum passes near zero, its phase turns as fast as its log amplitude curves upwards."""
    square = bank.width[peaks.row] ** 2
    # Measured against log frequency, so that a power law is straight.
    bend = square - peaks.spread.real + square * (1 - bank.centre[peaks.row] / np.maximum(peaks.omega, 1e-12))
    return np.sqrt(np.maximum(bend - 2 * np.abs(peaks.spread) ** 2 / (square * snr), 0))


def _curvature_bias(peaks: Peaks, width: Floats, scatter: Floats, reasons: Integers) -> Floats:
    """A filter averages the group time over its band, which shifts it where the curve bends."""
    sound = reasons == 0
    if sound.sum() < 3:
        return np.zeros(len(width))
    omega, time = peaks.omega[sound], peaks.time[sound]
    reach = np.minimum(1 / width, (omega[-1] - omega[0]) / 2)
    middle = np.clip(peaks.omega, omega[0] + reach, omega[-1] - reach)
    below, level, above = np.interp(middle + reach * np.array([[-1], [0], [1]]), omega, time)
    bias = (above + below - 2 * level) / 2
    # Noise bends the curve too, and is counted already.
    return np.sign(bias) * np.sqrt(np.maximum(bias**2 - 0.2 * scatter**2, 0))
