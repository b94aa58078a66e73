"""The spectral amplitude of a mode at one station."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seistools.arrays import Floats
from seistools.measure.group_methods import GroupTimes, ridge_times
from seistools.measure.interference import ripple
from seistools.measure.pairs import (
    split_events,
)
from seistools.measure.picking import Picking
from seistools.measure.wavetrain import trial_error, wavetrains_of
from seistools.signal.record import Record
from seistools.signal.response import MOTIONS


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
    _, log, error = table[:, : len(periods)]
    return Amplitudes(brief, log, error, times, table[:, len(periods) :])


def by_event(amplitudes: Sequence[Amplitudes]) -> list[list[Amplitudes]]:
    owner = {id(each.record): each for each in amplitudes}
    return [[owner[id(record)] for record in event] for event in split_events([a.record for a in amplitudes])]


def with_beats(each: Amplitudes, event: Sequence[Amplitudes], periods: Floats) -> Amplitudes:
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
