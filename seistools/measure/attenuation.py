"""Attenuation between stations, from how a mode's spectrum decays (Sundaralingam, 1971, section 6.2)."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.curves import Curves
from seistools.errors import InputError, note, warn
from seistools.limits import check_count
from seistools.measure.amplitudes import Amplitudes, by_event, measure_amplitudes, with_beats
from seistools.measure.lattice import Reason, checked_periods, report_left_out
from seistools.measure.pairs import (
    MAX_DEVIATION,
    checked_pair,
    front_length,
    is_flat,
    of_one_event,
    pair_label,
)
from seistools.measure.picking import Picking
from seistools.measure.spectrum import need_conversion
from seistools.signal.record import Record

SPREADINGS = ("spherical", "flat")
MAX_Q_RECORDS = 2_000

# What site, gain and focusing do to the amplitude at a real station, as a standard deviation.
REAL_AMPLITUDE_ERROR = 0.1
_UNITS_APART = 50.0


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
    records = [each.record for event in events for each in event]
    regression = _Regression(events, periods, *_defaults(records, spreading, amplitude_error))
    rows = np.array([regression.solve(at) for at in range(len(periods))])
    reasons = np.where(rows[:, 2] > 2 * rows[:, 3], Reason.NONE, Reason.VAGUE)
    reasons = np.where(np.isnan(rows[:, 0]), regression.reasons.max(axis=0), reasons)
    stations = records if len(events) == 1 else {record.station: record for record in records}.values()
    label = pair_label(sorted(stations, key=lambda record: record.distance))
    report_left_out(label, periods, reasons)
    rows = rows[reasons == 0]
    if np.median(np.abs(rows[:, 0])) * np.ptp(regression.distances) > math.log(_UNITS_APART):
        warn(
            f"{label}: the amplitudes differ over {_UNITS_APART:g} times; are all records in the same units?"
        )
    return _curves(rows, periods[reasons == 0], picking.wave_of(records[0]), picking.mode, label)


class _Regression:
    """Log amplitude and group time against distance. Arrays have a row a record and a column a period."""

    def __init__(
        self, events: Sequence[Sequence[Amplitudes]], periods: Floats, flat: bool, doubt: float
    ) -> None:
        every = [with_beats(each, event, periods) for event in events for each in event]
        self.event = np.repeat(np.arange(len(events)), [len(event) for event in events])
        self.distances = np.array([each.record.distance for each in every])
        spreading = np.log([front_length(distance, flat) for distance in self.distances]) / 2
        self.losses = -np.array([each.log for each in every]) - spreading[:, None]
        self.errors = np.array([each.error for each in every])
        self.times, self.time_errors, self.biases, self.snr, self.reasons = (
            np.array(column) for column in zip(*(each.times for each in every), strict=True)
        )
        origins = [
            each.record.origin_time - event[0].record.origin_time for event in events for each in event
        ]
        self.times += np.array(origins)[:, None]
        sites = np.array([each.record.station for each in every])
        # Half the doubt's variance belongs to the site, and so does not average out over events.
        same_site = (sites[:, None] == sites) & (self.event[:, None] != self.event)
        self.shared = doubt**2 * (np.eye(len(every)) + same_site / 2)

    def solve(self, at: int) -> tuple[float, ...]:
        """gamma and group slowness, each with its error; the lowest SNR; the records and events used."""
        sound = self.reasons[:, at] == 0
        events = [
            e for e in np.unique(self.event[sound]) if np.ptp(self.distances[sound & (self.event == e)])
        ]
        used = np.flatnonzero(sound & np.isin(self.event, events))
        if not events:
            return (math.nan,) * 7
        slope = partial(_slope, self.distances[used], self.event[used])
        gamma = slope(
            self.losses[used, at], np.diag(self.errors[used, at] ** 2) + self.shared[np.ix_(used, used)]
        )
        timing = np.diag(self.time_errors[used, at] ** 2)
        (slowness, error), (bias, _) = (
            slope(self.times[used, at], timing),
            slope(self.biases[used, at], timing),
        )
        return (*gamma, slowness, math.hypot(error, bias), self.snr[used, at].min(), len(used), len(events))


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


def _slope(distances: Floats, events: np.ndarray, values: Floats, covariance: Floats) -> tuple[float, float]:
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
    name = f"{label}, {wave.capitalize()}"
    loose = np.abs(gamma) < 2 * gamma_error
    flag = np.where(gamma < 0, "negative", np.where(loose, "unconstrained", ""))
    if loose.any():
        warn(
            f"{name}: Q is poorly constrained: at {loose.sum()} of {len(q)} periods gamma is within "
            "two errors "
            f"of zero (median error of Q {np.median(q_error / np.abs(q)):.0%}); it needs a longer "
            "path or more events"
        )
    if (gamma < 0).any():
        warn(
            f"{name}: Q is negative at {(gamma < 0).sum()} of {len(q)} periods: the far waves are "
            "too large, as by focusing"
        )
    return Curves(
        {"wave": wave, "mode": mode, "period_s": periods, "gamma_1_km": gamma, "q": q, "q_error": q_error}
        | {"group_km_s": 1 / slowness, "group_error_km_s": slowness_error / slowness**2}
        | {"gamma_error_1_km": gamma_error, "snr": snr, "records": records.astype(np.int64)}
        | {"events": events.astype(np.int64), "flag": flag, "station": label}
    )
