"""The whole phase lag of a wave between two stations, or between the source and one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.errors import warn
from seistools.measure.cycles import count_cycles, forecast_delay
from seistools.measure.interference import ripple
from seistools.measure.lattice import Reason, cubic, node_omega, reasons_at
from seistools.measure.phase_methods import PAIR_METHODS, phase_difference, smooth_lag
from seistools.measure.picking import Picking
from seistools.measure.smoothing import local_fit, local_mean
from seistools.measure.spectrum import lookout
from seistools.measure.wavetrain import Wavetrain, wavetrains_of
from seistools.signal.record import Record

# The width in log frequency over which the Fourier method may smooth the lag, and the nodes that this takes.
_BROAD, _FEWEST_TO_SMOOTH = 0.27, 12
# Past this ripple (radians) the other wave may be the larger, and then the phase slips a cycle at each beat.
_STRONGEST_BEATS = 0.2


@dataclass(frozen=True, eq=False)
class Lags:
    """The `lag` in radians at rising `omega` (rad/s), and by how much each trial `misses` it."""

    omega: Floats
    lag: Floats
    misses: Floats
    snr: Floats
    reasons: Integers

    def at(self, omega: Floats, trains: Sequence[Wavetrain]) -> "Lags":
        reasons = reasons_at(omega, self.omega, self.reasons)
        for train in trains:
            reasons = np.where((reasons != 0) & ((own := train.ridge.reasons_at(omega)) != 0), own, reasons)
        sound = self.reasons == 0
        if reasons.all():
            return Lags(omega, omega, np.ones((len(self.misses), len(omega))), omega, reasons)
        nodes = self.omega[sound]
        misses = np.array([np.interp(omega, nodes, miss[sound]) for miss in self.misses])
        return Lags(
            omega,
            cubic(omega, nodes, self.lag[sound]),
            misses,
            np.interp(omega, nodes, self.snr[sound]),
            reasons,
        )

    @property
    def error(self) -> Floats:
        return np.sqrt(np.mean(self.misses**2, axis=0))


def trains_for_phase(records: Sequence[Record], periods: Floats, picking: Picking) -> list[Wavetrain]:
    """Wavetrains that go on to the long periods at which few cycles fit in the path."""
    nearest = min(record.distance for record in records)
    return wavetrains_of(records, periods, picking, lookout(nearest, periods.max()))


def pair_lags(
    near: Wavetrain, far: Wavetrain, method: str, picking: Picking, name: str, along_path: bool = True
) -> Lags:
    """`along_path` says that the wave goes straight from `near` to `far`, as a reference assumes."""
    omega, reasons = _nodes([near, far])
    sound = omega[reasons == 0]
    rest, misses = np.zeros(len(omega)), np.zeros((len(near.trials) - 1, len(omega)))
    if len(sound):
        estimates = PAIR_METHODS[method](near, far, sound)
        # The trials are copies of the isolated modes, whose true lag is the difference of their phases.
        rest[reasons == 0] = estimates[0]
        misses[:, reasons == 0] = _wrapped(estimates[1:] - phase_difference(near, far, sound)[0])
    noise, beats = np.sqrt(np.mean(misses**2, axis=0)) + 1e-9, np.zeros(len(omega))
    beats[reasons == 0] = ripple(
        sound, near.log_amplitude(sound) - far.log_amplitude(sound), noise[reasons == 0]
    )
    # Noise ripples a spectrum too, and some of that is left over by chance.
    reasons[beats > np.maximum(_STRONGEST_BEATS, 2 * noise)] = Reason.BEATS
    delay = far.time_at(omega) - near.time_at(omega)
    error = np.hypot(*(train.ridge.at(omega, train.ridge.error) for train in (near, far)))
    phase, group = (_reference(picking, name, omega, far) for name in ("phase_km_s", "group_km_s"))
    expected = (far.record.distance - near.record.distance) / phase if along_path else delay * group / phase
    forecast = forecast_delay(omega, delay, error, far.record.distance / far.time_at(omega), expected)
    if not along_path:
        forecast = forecast._replace(error=np.hypot(forecast.error, error))
    smooth = smooth_lag(near, far, omega)
    rest = count_cycles(omega, smooth, rest, error, forecast, reasons, _wanted(near), name)
    snr = np.minimum(*(train.ridge.at(omega, train.ridge.snr) for train in (near, far)))
    lag, sound = smooth + rest, reasons == 0
    past_beats = omega[sound & (np.cumsum(reasons == Reason.BEATS) > 0)]
    if len(past_beats) and past_beats[0] < _wanted(near)[1]:
        warn(
            f"{name}: below {2 * math.pi / past_beats[0]:.3g} s, past strong beats, the picks may mix "
            "two waves"
        )
    if along_path:
        _check_order(omega[sound], lag[sound], delay[sound], error[sound], _wanted(near), name)
    if sound.sum() > _FEWEST_TO_SMOOTH:
        noise, beats = noise[sound], beats[sound]
        if method == "fourier":
            blend, lost = _smoother(omega[sound], lag[sound], np.hypot(noise, beats))
            lag[sound], misses[:, sound], beats = (
                blend @ lag[sound],
                misses[:, sound] @ blend.T,
                np.hypot(beats, lost),
            )
        misses[:, sound] += beats * _unit_draws(misses[:, sound], far.record.distance)
    return Lags(omega, lag, misses, snr, reasons)


def _check_order(
    omega: Floats, lag: Floats, delay: Floats, error: Floats, wanted: tuple[float, float], name: str
) -> None:
    """Crests outrun their group, unless the ground softens with depth."""
    behind = (
        (lag / omega > 1.04 * delay + 2 * error) & (omega > wanted[0] / 1.03) & (omega < wanted[1] * 1.03)
    )
    if behind.any():
        longest, shortest = 2 * math.pi / omega[behind][[0, -1]]
        warn(
            f"{name}: phase velocity is below group velocity at {shortest:.3g}-{longest:.3g} s, "
            "which suggests mixed modes or a wrong count of cycles"
        )


def _smoother(omega: Floats, lag: Floats, error: Floats) -> tuple[Floats, Floats]:
    """The matrix that moves the lag towards a broad cubic as far as its errors explain the difference.

    Some of what goes is real, and the second array is the error that this makes.
    """
    weights = 1 / (error**2 + np.median(error) ** 2)
    broad = local_fit(omega, weights, _BROAD, 3)
    average = local_mean(omega, weights, _BROAD)
    detail = average @ (lag - broad @ lag) ** 2
    kept = np.maximum(1 - average @ error**2 / (detail + 1e-300), 0)[:, None]
    blend = kept * np.eye(len(omega)) + (1 - kept) * broad
    return blend, 0.6 * np.sqrt(average @ (lag - blend @ lag) ** 2)


def _unit_draws(like: Floats, distance: float) -> Floats:
    """A sign for each trial, drawn anew for each station, by which another error joins theirs."""
    return np.random.default_rng(int(distance * 1e6)).choice([-1.0, 1.0], (len(like), 1))


def source_lags(train: Wavetrain, source_phase: float, picking: Picking) -> Lags:
    """For a wave cos(w t - lag + `source_phase`), the phase in radians."""
    omega, reasons = _nodes([train])
    pulses = train.pulse_at(omega, train.trials)
    distance, delay, error = (
        train.record.distance,
        train.time_at(omega),
        train.ridge.at(omega, train.ridge.error),
    )
    forecast = forecast_delay(
        omega, delay, error, distance / delay, distance / _reference(picking, "phase_km_s", omega, train)
    )
    smooth, rest = train.lag_at(omega), source_phase - np.angle(pulses[0])
    rest = count_cycles(omega, smooth, rest, error, forecast, reasons, _wanted(train), train.record.name)
    snr = train.ridge.at(omega, train.ridge.snr)
    return Lags(omega, smooth + rest, -np.angle(pulses[1:] * pulses[0].conj()), snr, reasons)


def _nodes(trains: Sequence[Wavetrain]) -> tuple[Floats, Integers]:
    """The lattice at half steps, and why any of it is unsound."""
    spectrum = trains[0].ridge.spectrum
    whole = node_omega(spectrum.nodes)
    omega = np.sort(np.concatenate([whole, np.sqrt(whole[1:] * whole[:-1])]))
    reasons = np.full(len(omega), Reason.NONE, dtype=np.int64)
    for train in trains:
        reasons = np.where(reasons, reasons, train.ridge.reasons_at(omega))
    return omega, reasons


def _wanted(train: Wavetrain) -> tuple[float, float]:
    shortest, longest = train.ridge.spectrum.band
    return 2 * math.pi / longest, 2 * math.pi / shortest


def _reference(picking: Picking, column: str, omega: Floats, train: Wavetrain) -> Floats:
    return picking.reference_velocity(column, 2 * math.pi / omega, picking.wave_of(train.record))


def _wrapped(angles: Floats) -> Floats:
    return (angles + math.pi) % (2 * math.pi) - math.pi
