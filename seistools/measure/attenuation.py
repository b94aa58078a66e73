"""Attenuation between stations, from how a mode's spectrum decays (Sundaralingam, 1971, section 6.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.curves import Curves
from seistools.errors import InputError, note, warn
from seistools.limits import check_count
from seistools.measure.group_methods import GroupTimes, ridge_times
from seistools.measure.interference import ripple
from seistools.measure.lattice import Reason, checked_periods, report_left_out
from seistools.measure.pairs import (
    MAX_DEVIATION,
    checked_pair,
    front_length,
    is_flat,
    of_one_event,
    pair_label,
    split_events,
)
from seistools.measure.picking import Picking
from seistools.measure.spectrum import need_conversion
from seistools.measure.wavetrain import trial_error, wavetrains_of
from seistools.signal.record import Record
from seistools.signal.response import MOTIONS

SPREADINGS = ("spherical", "flat")
MAX_Q_RECORDS = 2_000

# What site, gain and focusing do to the amplitude at a real station, as a standard deviation.
REAL_AMPLITUDE_ERROR = 0.1


@dataclass(frozen=True, eq=False)
class Amplitudes:
    """The logarithm of a mode's displacement spectrum at each period, its error, and the group times.

    `profile` holds the same logarithm and error along the lattice: rows of node, logarithm and error.
    `record` keeps the geometry and a sample of the data.
    """

    record: Record
    log: Floats
    error: Floats
    times: GroupTimes
    profile: Floats


def measure_q(
    records: Sequence[Record],
    periods: ArrayLike,
    picking: Picking | None = None,
    *,
    spreading: str | None = None,
    amplitude_error: float | None = None,
    max_deviation: float = MAX_DEVIATION,
) -> Curves:
    """gamma (1/km), Q and group velocity (km/s) at `periods` (s), from two or more stations an event.

    All stations and events join in one regression. `spreading` is spherical or flat; by default flat for
    synthetics of a flat earth and for records with no coordinates. `amplitude_error` is the relative doubt in
    each station's amplitude beyond its noise: by default 0.1, or 0 for synthetics. The `flag` column says
    where Q is `negative`, as focusing makes it, or `unconstrained`, with gamma under twice its error.
    """
    periods, picking = checked_periods(periods), picking or Picking()
    amplitudes = [measure_amplitudes(record, picking, periods) for record in records]
    return fit_q(by_event(amplitudes), periods, picking, spreading, amplitude_error, max_deviation)


def measure_amplitudes(record: Record, picking: Picking, periods: Floats) -> Amplitudes:
    (train,) = wavetrains_of([record], periods, picking)
    times = ridge_times(train.ridge, 2 * math.pi / periods)
    nodes = train.ridge.bank.centre[train.ridge.reasons_at(train.ridge.bank.centre) == 0]
    omega = np.concatenate([np.minimum(2 * math.pi / periods, train.omega[-1]), nodes])
    logs = train.log_amplitude(omega, train.trials)
    logs -= MOTIONS.index(train.record.motion or "displacement") * np.log(omega)
    table = np.array([omega, logs[0], trial_error(logs, logs[0])])
    sample = record.data[:: 1 + len(record.data) // 256].copy()
    brief = record.replace(data=sample, dt=(record.end - record.start) / (len(sample) - 1))
    return Amplitudes(brief, *table[1:, : len(periods)], times, table[:, len(periods) :])


def by_event(amplitudes: Sequence[Amplitudes]) -> list[list[Amplitudes]]:
    owner = {id(each.record): each for each in amplitudes}
    return [[owner[id(record)] for record in event] for event in split_events([a.record for a in amplitudes])]


def check_event(event: Sequence[Amplitudes], max_deviation: float) -> None:
    """Refuse stations that are too few, out of line, or not in the same units."""
    records = of_one_event([each.record for each in event])
    if len(records) < 2:
        raise InputError(f"{records[0].name}: Q needs this event at a second station")
    need_conversion(records)
    nearest, farthest = records[0], records[-1]
    checked_pair(nearest, farthest, max_deviation)
    for record in records[1:-1]:
        beyond_middle = record.distance > (nearest.distance + farthest.distance) / 2
        checked_pair(record, nearest if beyond_middle else farthest, max_deviation)


def _with_beats(each: Amplitudes, event: Sequence[Amplitudes], periods: Floats) -> Amplitudes:
    """With its share of the ripple in the ratio of its spectrum to that of the station farthest from it."""
    other = max(event, key=lambda other: abs(other.record.distance - each.record.distance))
    nodes, own, theirs = np.intersect1d(each.profile[0], other.profile[0], return_indices=True)
    if not len(nodes):
        return each
    (_, log, error), (_, other_log, other_error) = each.profile[:, own], other.profile[:, theirs]
    beats = np.interp(
        2 * math.pi / periods, nodes, ripple(nodes, log - other_log, np.hypot(error, other_error))
    )
    return replace(each, error=np.hypot(each.error, beats / math.sqrt(2)))


def fit_q(
    events: Sequence[Sequence[Amplitudes]],
    periods: Floats,
    picking: Picking,
    spreading: str | None = None,
    amplitude_error: float | None = None,
    max_deviation: float = MAX_DEVIATION,
) -> Curves:
    """One gamma and one group velocity for each period; each event has its own amplitude and delay."""
    check_count(
        sum(map(len, events)), MAX_Q_RECORDS, "records in one regression", "split them, or give --per-event"
    )
    if not events or spreading not in (None, *SPREADINGS) or not 0 <= (amplitude_error or 0) <= 1:
        raise InputError("Q needs records, flat or spherical spreading, and an amplitude error from 0 to 1")
    for event in events:
        check_event(event, max_deviation)
    every = [_with_beats(each, event, periods) for event in events for each in event]
    records = [each.record for each in every]
    flat, doubt = _defaults(records, spreading, amplitude_error)
    distances = np.array([record.distance for record in records])
    which = np.repeat(np.arange(len(events)), [len(event) for event in events])
    logs = np.array([each.log + math.log(front_length(each.record.distance, flat)) / 2 for each in every])
    times = np.array(
        [
            a.times.time + (a.record.origin_time - event[0].record.origin_time)
            for event in events
            for a in event
        ]
    )
    sites = np.array([record.station for record in records])
    # Half the doubt's variance belongs to the site, and so does not average out over events.
    shared = doubt**2 / 2 * ((sites[:, None] == sites) & (which[:, None] != which)) + doubt**2 * np.eye(
        len(every)
    )
    rows, reasons = np.full((len(periods), 7), np.nan), np.zeros(len(periods), dtype=np.int64)
    for at in range(len(periods)):
        sound = np.array([each.times.reasons[at] == 0 for each in every])
        used = np.flatnonzero(sound & (np.bincount(which[sound], minlength=len(events)) > 1)[which])
        if not len(used) or not any(np.ptp(distances[used[which[used] == e]]) for e in set(which[used])):
            reasons[at] = max(each.times.reasons[at] for each in every)
            continue
        noise, late, snr = np.array(
            [(every[i].error[at], every[i].times.error[at], every[i].times.snr[at]) for i in used]
        ).T
        decay = _slope(
            distances[used], -logs[used, at], which[used], np.diag(noise**2) + shared[np.ix_(used, used)]
        )
        slowness = _slope(distances[used], times[used, at], which[used], np.diag(late**2))
        biases = np.array([every[i].times.bias[at] for i in used])
        slowness = (
            slowness[0],
            math.hypot(slowness[1], _slope(distances[used], biases, which[used], np.diag(late**2))[0]),
        )
        rows[at] = (*decay, *slowness, snr.min(), len(used), len(set(which[used])))
        reasons[at] = Reason.NONE if slowness[0] > 2 * slowness[1] else Reason.VAGUE
    nearest_first = sorted({record.station: record for record in records}.values(), key=lambda r: r.distance)
    label = pair_label(nearest_first if len(events) > 1 else sorted(records, key=lambda r: r.distance))
    report_left_out(label, periods, reasons)
    return _curves(
        rows[reasons == 0], periods[reasons == 0], picking.wave_of(records[0]), picking.mode, label
    )


def _defaults(
    records: Sequence[Record], spreading: str | None, amplitude_error: float | None
) -> tuple[bool, float]:
    flat = is_flat(records) if spreading is None else spreading == "flat"
    if spreading is None and flat and not all(record.earth for record in records):
        note("the records have no coordinates, so waves are taken to spread on a flat earth; see --spreading")
    if amplitude_error is not None:
        return flat, amplitude_error
    if all(record.earth for record in records):
        return flat, 0.0
    note(
        f"errors allow {REAL_AMPLITUDE_ERROR:.0%} for each station's site, gain and focusing; see "
        "--amplitude-error"
    )
    return flat, REAL_AMPLITUDE_ERROR


def _slope(distances: Floats, values: Floats, events: np.ndarray, covariance: Floats) -> tuple[float, float]:
    """Least squares with an intercept for each event. Scatter beyond `covariance` widens the error."""
    design = np.column_stack([distances - distances.mean(), events[:, None] == np.unique(events)])
    whitened = np.linalg.solve(
        np.linalg.cholesky(covariance + 1e-18 * np.eye(len(values))), np.column_stack([design, values])
    )
    solver = np.linalg.pinv(whitened[:, :-1], rcond=1e-14)
    solution = solver @ whitened[:, -1]
    freedom = len(values) - design.shape[1]
    excess = np.sum((whitened[:, :-1] @ solution - whitened[:, -1]) ** 2) / freedom if freedom else 0.0
    return solution[0], math.sqrt(solver[0] @ solver[0] * max(excess, 1.0))


def _curves(rows: Floats, periods: Floats, wave: str, mode: int, label: str) -> Curves:
    gamma, gamma_error, slowness, slowness_error, snr, records, events = rows.T
    with np.errstate(divide="ignore", invalid="ignore"):
        q = math.pi * slowness / (periods * gamma)
        q_error = np.abs(q) * np.hypot(gamma_error / gamma, slowness_error / slowness)
    loose = np.abs(gamma) < 2 * gamma_error
    flag = np.where(gamma < 0, "negative", np.where(loose, "unconstrained", ""))
    if loose.any():
        warn(
            f"{label}: Q is poorly constrained: at {loose.sum()} of {len(q)} periods gamma is within "
            "two errors "
            f"of zero (median error of Q {np.median(q_error / np.abs(q)):.0%}); it needs a longer "
            "path or more events"
        )
    if (gamma < 0).any():
        warn(
            f"{label}: Q is negative at {(gamma < 0).sum()} of {len(q)} periods: the far waves are "
            "too large, as by focusing"
        )
    return Curves(
        {"wave": wave, "mode": mode, "period_s": periods, "gamma_1_km": gamma, "q": q, "q_error": q_error}
        | {"group_km_s": 1 / slowness, "group_error_km_s": slowness_error / slowness**2}
        | {"gamma_error_1_km": gamma_error, "snr": snr, "records": records.astype(np.int64)}
        | {"events": events.astype(np.int64), "flag": flag, "station": label}
    )
