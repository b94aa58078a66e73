"""The ways to time a wave group (Sundaralingam, 1971, section 3.1)."""

import math
from typing import NamedTuple

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.measure.crests import read_crests
from seistools.measure.lattice import Reason, cubic, reasons_at
from seistools.measure.ridge import Ridge
from seistools.measure.smoothing import fit_polynomials
from seistools.measure.wavetrain import Wavetrain, trial_error

# Peaks and troughs are read in a band an octave wide: its filter rings for this many radians.
_OCTAVE_WIDTH = 3.5


class GroupTimes(NamedTuple):
    """At each period asked for: the time, its error and bias in s. Valid where there is no reason."""

    time: Floats
    error: Floats
    bias: Floats
    snr: Floats
    reasons: Integers


def ridge_times(ridge: Ridge, omega: Floats) -> GroupTimes:
    """The peaks of the envelopes, assigned to their instantaneous periods."""
    reasons = ridge.reasons_at(omega)
    if reasons.all():
        return GroupTimes(omega, omega, omega, omega, reasons)
    error, bias, snr = (ridge.at(omega, values) for values in (ridge.scatter, ridge.bias, ridge.snr))
    return GroupTimes(ridge.cubic_at(omega, ridge.time), error, bias, snr, reasons)


def fourier_times(train: Wavetrain, omega: Floats) -> GroupTimes:
    """The slope of the phase spectrum."""
    nodes = _sound_nodes(train, omega)
    return _between_nodes(train, omega, nodes, _phase_slope(train, nodes))


def peak_trough_times(train: Wavetrain, omega: Floats) -> GroupTimes:
    """The time at which a smooth curve of crest number against time has the slope of the period."""
    nodes = _sound_nodes(train, omega)
    estimates = np.empty((len(train.trials), len(nodes)))
    for index, node in enumerate(nodes):
        times, heights, numbers = read_crests(train, node, _OCTAVE_WIDTH / node)
        # In half periods, a wave of just this period has slope 1.
        x, weights = times * node / math.pi, np.where(heights > 0.25, heights**2, 0.0)
        _, slope, bend = fit_polynomials(x, numbers.astype(np.float64), weights, 2)
        found = (1 - slope) / np.where(bend == 0, np.nan, 2 * bend)
        read = np.where(weights > 0, x, 0.0)
        within = (found > read.min(axis=1)) & (found < read.max(axis=1)) & ((weights > 0).sum(axis=1) > 3)
        estimates[:, index] = np.where(within, found * math.pi / node, np.nan)
    return _between_nodes(train, omega, nodes, estimates + train.time_at(nodes))


def _sound_nodes(train: Wavetrain, omega: Floats) -> Floats:
    """The ridge's own frequencies, as far as they bear on those asked for."""
    ridge = train.ridge
    return ridge.omega[
        (ridge.reasons == 0) & (ridge.omega > omega.min() / 1.7) & (ridge.omega < omega.max() * 1.7)
    ]


def _phase_slope(train: Wavetrain, nodes: Floats) -> Floats:
    step = 0.1 / train.width_at(nodes)
    below, above = (train.pulse_at(nodes + sign * step, train.trials) for sign in (-1, 1))
    return train.time_at(nodes) - np.angle(above * below.conj()) / (2 * step)


def _between_nodes(train: Wavetrain, omega: Floats, nodes: Floats, estimates: Floats) -> GroupTimes:
    # The trials are copies of the isolated mode, whose true group time is the slope of its phase.
    error = trial_error(estimates, _phase_slope(train, nodes)[0])
    sound = np.isfinite(estimates[0] + error)
    reasons = train.ridge.reasons_at(omega)
    reasons[(reasons == 0) & (reasons_at(omega, nodes, np.where(sound, 0, Reason.VAGUE)) != 0)] = Reason.VAGUE
    if reasons.all():
        return GroupTimes(omega, omega, omega, omega, reasons)
    time = cubic(omega, nodes[sound], estimates[0, sound])
    error = np.interp(omega, nodes[sound], error[sound])
    return GroupTimes(time, error, np.zeros(len(omega)), train.ridge.at(omega, train.ridge.snr), reasons)
