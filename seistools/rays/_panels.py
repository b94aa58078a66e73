"""Cagniard contours cut into panels, each short enough for a polynomial to hold the integrand."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev, legendre

from seistools import _kernels
from seistools.arrays import Complexes, Floats, Integers
from seistools.errors import InputError
from seistools.rays._families import Tracks

POINTS = 16
NODES, WEIGHTS = legendre.leggauss(POINTS)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, POINTS - 1))

# Row i integrates over a panel up to its point i, and the last row over all of it.
RUNNING = chebyshev.chebvander(np.r_[NODES, 1.0], POINTS) @ chebyshev.chebint(TO_SERIES, lbnd=-1)

# The error allowed in the integral over one panel, against that of the direct wave.
_TOLERANCE = 1e-7
_MOST_HALVINGS = 45

Integrand = Callable[[Integers, Complexes], Complexes]


@dataclass(frozen=True, eq=False)
class Panels:
    """On a panel, the time after the arrival of track `row` is anchor + x |x|, for x from low to high.

    `values[function, panel]` is the integrand times dp/dx at the Gauss points `slowness`, for x scaled to the
    range -1 to 1. `error` estimates what rounding leaves in its integral.
    """

    row: Integers
    anchor: Floats
    low: Floats
    high: Floats
    slowness: Complexes
    values: Complexes
    error: Floats

    @property
    def lags(self) -> Floats:
        x = abscissae(self.low, self.high)
        return self.anchor[:, None] + x * np.abs(x)

    @property
    def time_rates(self) -> Floats:
        """dt/dx, for x scaled to the range -1 to 1."""
        return np.abs(abscissae(self.low, self.high)) * (self.high - self.low)[:, None]


def abscissae(low: Floats, high: Floats) -> Floats:
    return (low + high)[:, None] / 2 + (high - low)[:, None] / 2 * NODES


def first_panels(tracks: Tracks, end: float, from_zero: bool) -> tuple[Integers, Floats, Floats, Floats]:
    """Rows, anchors, lows and highs: two panels between successive singular times, and one after the last.

    A contour starts at its first head wave, or with `from_zero` at p = 0.
    """
    values = np.r_[0.0, tracks.branches[0]]
    used = np.c_[np.full(len(tracks.time), from_zero), tracks.has_head_wave]
    row, branch = np.nonzero(used)
    lags = _real_lags(tracks, row, values[branch])
    # A head wave that is one with its reflection to rounding adds nothing.
    apart = lags < -1e-22 * tracks.time[row]
    row, lags = row[apart], lags[apart]
    following = np.where(np.r_[row[1:] == row[:-1], False][: len(row)], np.roll(lags, -1), 0.0)
    half, zero = np.sqrt(np.maximum(following - lags, 0) / 2), np.zeros(len(row))
    every = np.arange(len(tracks.time))
    rows = np.r_[row, row, every]
    anchor = np.r_[lags, following, np.zeros(len(every))]
    low = np.r_[zero, -half, np.zeros(len(every))]
    high = np.r_[half, zero, np.full(len(every), np.inf)]
    room = end - tracks.time[rows] - anchor
    high = np.where(low < 0, high, np.minimum(high, np.sqrt(np.maximum(room, 0))))
    keep = np.flatnonzero((high > low) & (-(low**2) < room))
    keep = keep[np.argsort(rows[keep], kind="stable")]
    return rows[keep].astype(np.intc), anchor[keep], low[keep], high[keep]


def _real_lags(tracks: Tracks, row: Integers, p: Floats) -> Floats:
    """t(p) less the geometrical time, without cancellation."""
    thickness, reference, offset = (
        tracks.thickness[row],
        tracks.reference[row, None],
        tracks.offset[row, None],
    )
    q, p0, p = np.where(thickness > 0, tracks.slowness, reference), reference + offset, p[:, None]
    eta0, eta = np.sqrt((q - reference - offset) * (q + p0)), np.sqrt((q - p) * (q + p))
    below = eta0 * (eta + eta0) * (p * eta0 + p0 * eta)
    terms = np.divide(thickness * q**2 * (p + p0), below, out=np.zeros_like(below), where=below > 0)
    return -((p - reference - offset)[:, 0] ** 2) * terms.sum(axis=1)


def refine(tracks: Tracks, end: float, integrand: Integrand, *, from_zero: bool, short: bool) -> Panels:
    """Panels in order of time, halved until they hold `integrand(rows, offsets)`, which is of order 1.

    With `short`, no panel lasts longer than |p| times the distance, the time scale of the Bessel kernels.
    """
    row, anchor, low, high = first_panels(tracks, end, from_zero)
    before = np.full(len(row), np.inf)
    done: list[tuple[np.ndarray, ...]] = []
    for halving in range(_MOST_HALVINGS + 1):
        x = abscissae(low, high)
        offsets, rates = np.empty(x.shape, complex), np.empty(x.shape, complex)
        lags = anchor[:, None] + x * np.abs(x)
        _kernels.load("ray_contours").contours(
            tracks.thickness, tracks.slowness, tracks.offset, row, lags, offsets, rates
        )
        if np.isnan(offsets).any():
            raise InputError(
                "a Cagniard contour could not be followed; change the depth or distance slightly"
            )
        p = tracks.reference[row, None] + offsets
        tried = np.ones(len(row), bool)
        if short:
            tried = np.abs(high**2 - low**2) <= 1.5 * np.abs(p).min(axis=1) * tracks.distance[row]
        values = integrand(row[tried], offsets[tried])
        values *= (rates * np.abs(x) * (high - low)[:, None])[tried]
        tail = np.abs(values @ TO_SERIES[-2:].T).max(axis=(0, 2))
        size = np.abs(values[:, :, ::5]).max(axis=(0, 2))
        # Late rays are huge and cancel each other. Once halving no longer helps, what is left is rounding.
        rounding = (tail < 1e-14 * size) | ((tail < 1e-8 * size) & (tail > 0.2 * before[tried]))
        good = (tail < _TOLERANCE) | rounding | (halving == _MOST_HALVINGS)
        passed = np.flatnonzero(tried)[good]
        error = np.where(tail < _TOLERANCE, 1e-15 * size, np.maximum(tail, 1e-15 * size))[good]
        done.append(
            (row[passed], anchor[passed], low[passed], high[passed], p[passed], error, values[:, good])
        )
        before[tried] = tail
        rest = np.repeat(np.delete(np.arange(len(row)), passed), 2)
        if not rest.size:
            break
        row, anchor, low, high, before = row[rest], anchor[rest], low[rest], high[rest], before[rest]
        high[::2] = low[1::2] = (low[::2] + high[::2]) / 2
    *fields, slowness, errors = (np.concatenate([part[k] for part in done]) for k in range(6))
    order = np.lexsort(fields[2::-1])
    row, anchor, low, high = (np.take(field, order) for field in fields)
    values = np.concatenate([part[6] for part in done], axis=1).take(order, axis=1)
    return Panels(row, anchor, low, high, slowness[order], values, errors[order])
