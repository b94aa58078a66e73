"""Velocity and direction of a wave that crosses three or more stations (Press, 1956)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.measure.lags import Lags
from seistools.measure.pairs import front_length, is_flat
from seistools.signal.geometry import geodesic, turn_between
from seistools.signal.record import Record

# An array narrower than this part of its length cannot tell direction from velocity.
_THINNEST = 0.02


class Layout(NamedTuple):
    """Stations in km: along the great circle from the source, which `heading` it has, and to its right."""

    offsets: Floats
    heading: float
    follows_source: bool


def layout_of(records: Sequence[Record]) -> Layout:
    """With a known source the axes curve with its wavefront; otherwise they point north and east."""
    first, names = records[0], ", ".join(record.name for record in records[:3])
    if all(math.isfinite(record.azimuth) for record in records) and (first.epicentre or not first.position):
        turns = np.radians([turn_between(first.azimuth, record.azimuth) for record in records])
        distances = np.array([record.distance for record in records])
        across = (turns - turns.mean()) * front_length(distances.mean(), is_flat(records))
        headings = [r.azimuth if math.isnan(r.back_azimuth) else r.back_azimuth + 180 for r in records]
        heading = math.degrees(np.angle(np.exp(1j * np.radians(headings)).sum()))
        layout = Layout(np.column_stack([distances, across]), heading, True)
    elif first.position and all(record.position for record in records):
        paths = np.array(
            [geodesic(first.position, record.position or first.position)[:2] for record in records]
        )
        places = paths[:, 0] * np.exp(1j * np.radians(paths[:, 1]))
        layout = Layout(np.column_stack([places.real, places.imag]), 0.0, False)
    else:
        raise InputError(f"{names}: the tripartite method needs each station's azimuth or coordinates")
    offsets = layout.offsets - layout.offsets.mean(axis=0)
    longest, shortest = np.linalg.svd(offsets, compute_uv=False)
    if shortest <= _THINNEST * longest:
        raise InputError(
            f"{names}: the stations lie in a line, which gives no direction; use another --method"
        )
    return layout._replace(offsets=offsets)


def plane_wave(layout: Layout, lags: Sequence[Lags]) -> dict[str, Floats]:
    """The columns of the wave that best fits the lags of all other stations behind the first."""
    omega = lags[0].omega
    solver = np.linalg.pinv(layout.offsets)
    delays = np.array([np.zeros(len(omega)), *(each.lag / omega for each in lags)])
    misses = np.array([np.zeros_like(lags[0].misses), *(each.misses / omega for each in lags)])
    slowness = np.array([1, 1j]) @ solver @ delays
    # A trial's relative change of the complex slowness holds that of the velocity, and the turn.
    changes = np.tensordot(np.array([1, 1j]) @ solver, misses, 1) / slowness
    scale = _excess_scatter(layout.offsets, solver, delays, misses)
    turn = np.degrees(np.angle(slowness))
    return {
        "phase_km_s": 1 / np.abs(slowness),
        "phase_error_km_s": scale * np.sqrt(np.mean(changes.real**2, axis=0)) / np.abs(slowness),
        "back_azimuth_deg": (layout.heading + turn + 180) % 360,
        "back_azimuth_error_deg": scale * np.degrees(np.sqrt(np.mean(changes.imag**2, axis=0))),
        "deviation_deg": turn if layout.follows_source else np.full(len(omega), np.nan),
    }


def _excess_scatter(offsets: Floats, solver: np.ndarray, delays: Floats, misses: Floats) -> Floats:
    """With over three stations, by how much the delays miss a plane more than noise explains."""
    if len(offsets) == 3:
        return np.ones(delays.shape[1])
    leftover = np.eye(len(offsets)) - 1 / len(offsets) - offsets @ solver
    expected = (np.tensordot(leftover, misses, 1) ** 2).sum(axis=0).mean(axis=0)
    return np.sqrt(np.maximum(((leftover @ delays) ** 2).sum(axis=0) / (expected + 1e-300), 1))
