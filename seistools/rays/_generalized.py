"""From generalized rays to spectra at one receiver: which form to sum them in, and how long the sum holds."""

import dataclasses
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from seistools.arrays import Complexes, Floats, Integers
from seistools.errors import InputError
from seistools.parallel import thread_map
from seistools.rays._contour_sum import CELL_NODES, ContourSum, Share, bessel_orders, directions, lifted
from seistools.rays._families import Tracks
from seistools.rays._spectra import Band
from seistools.rays._strata import derivatives

# The sum fades out over this many cells, so that its end has no high frequencies.
FADE = 24

# The rounding error, against the integral of the direct wave, at which the sum is cut off.
_MOST_ERROR = 3e-4

_MOST_PANELS, _MOST_DIRECTIONS = 1_000, 2_000
_PILOT_STRIDE = 37
_POINT, _LINES = 0, 1


def generalized_spectra(
    total: ContourSum, tracks: Tracks, band: Band, jobs: int | None, label: str | None
) -> tuple[Complexes, float]:
    """The integral of each function's plane-wave factor, and the time in s up to which it holds."""
    counts = directions(tracks, band.request.max_frequency)
    panels, lines = _forms(total, tracks, counts)

    def add_up(total: ContourSum, rows: Integers) -> tuple[Floats, int]:
        tasks: list[tuple[int, Callable[[], Share]]] = []
        for batch in _batches(rows[~lines[rows]], np.minimum(panels, 100) ** 2, 10_000):
            tasks.append((_POINT, partial(_point_source, total, tracks.family[batch])))
        for batch in _batches(rows[lines[rows]], counts, 200):
            tasks.append((_LINES, partial(_line_sources, total, tracks.family[batch], counts[batch])))
        weights, variance = np.zeros((2, len(total.names), 6 * total.cells)), np.zeros(total.cells)
        for (form, _), share in zip(
            tasks, thread_map(lambda task: task[1](), tasks, jobs, label), strict=True
        ):
            weights[form] += share.weights
            variance += share.variance
        return weights, int(np.searchsorted(np.cumsum(variance), _MOST_ERROR**2))

    wanted, onset = total.cells, tracks.onset
    rows = np.argsort(onset, kind="stable")
    if len(rows) > 30 * _PILOT_STRIDE:
        # A sample shows where precision runs out, which spares the many rays that begin later.
        total = dataclasses.replace(total, cells=max(add_up(total, rows[::_PILOT_STRIDE])[1], 1))
    weights, cells = add_up(total, rows[onset[rows] < total.cells * total.cell])

    s = 1j * band.omega
    spectra = np.zeros((len(total.names), len(s)), complex)
    if weights[_POINT].any():
        factor = math.sqrt(2 / (math.pi * total.families.distance)) * s**1.5
        spectra += np.outer(total.scales(0.5), factor) * _transform(weights[_POINT], cells, total.cell, band)
    if weights[_LINES].any():
        spectra += np.outer(total.scales(1.0), s) * _transform(weights[_LINES], cells, total.cell, band)
    spectra = np.linalg.solve(bessel_orders(total.names)[0], spectra).astype(complex)
    if cells == wanted:
        return spectra, math.inf
    until = (cells - 1.5 * FADE) * total.cell
    powers = np.array([s ** derivatives(name) for name in total.names])
    return _silenced(spectra * powers, until, total.cell, band) / powers, until


def _forms(total: ContourSum, tracks: Tracks, counts: Floats) -> tuple[Floats, Integers]:
    """About how many panels each family needs as a point source, and whether to sum it as line sources."""
    distance, lateness = total.families.distance, np.maximum(total.cell * total.cells / tracks.time, 1)
    panels = 6 + np.arccosh(lateness) * tracks.thickness.sum(axis=1) / max(distance, 1e-100)
    point_only = bool(total.terms) or any(name[1:] == "SV" for name in total.names)
    # Late rays cancel only within one form, so the choice is for all but a level ray, which stands alone.
    steep = counts <= _MOST_DIRECTIONS
    lines = (
        steep & (not point_only) & (distance == 0 or 25 * counts[steep].sum() < np.sum(panels[steep] ** 2))
    )
    if np.any(panels[~lines] > (1e6 if total.terms else _MOST_PANELS)) or (point_only and not distance):
        what = "--terms and --sv-source fail" if point_only else "the contours are too long"
        raise InputError(f"{what} as near the epicentre as {distance:g} km; use a greater distance")
    return np.full_like(panels, 6) if total.terms else panels, lines


def _point_source(total: ContourSum, family: Integers) -> Share:
    return total.point_source(lifted(total.families.tracks(family)))


def _line_sources(total: ContourSum, family: Integers, counts: Floats) -> Share:
    return total.line_sources(total.families.tracks(family), counts.astype(int))


def _batches(rows: Integers, cost: Floats, most: float) -> list[Integers]:
    batch = np.cumsum(cost[rows]) // most
    return np.split(rows, np.flatnonzero(np.diff(batch)) + 1) if rows.size else []


def _step_down(positions: Floats, width: float) -> Floats:
    """Falls from 1 to 0, to within 1e-10, between positions 0 and `width`."""
    arguments = 9 * (positions / width - 0.5)
    values, slope = (arguments < 0).astype(float), np.flatnonzero(np.abs(arguments) < 6)
    values[slope] = [math.erfc(argument) / 2 for argument in arguments[slope]]
    return values


def _transform(weights: Floats, cells: int, cell: float, band: Band) -> Complexes:
    """The spectra of weights at the points of each cell, faded out by the end of the first `cells`."""
    s, length = 1j * band.omega, round(band.nfft * band.request.dt / cell)
    spectra = np.zeros((len(weights), len(s)), complex)
    index = np.arange(cells)
    # The last frequency may lie just past the cells' own Nyquist frequency.
    transform = np.fft.rfft if len(s) <= length // 2 + 1 else np.fft.fft
    for point, node in enumerate(CELL_NODES):
        window = _step_down(index + node - cells + FADE, FADE) * np.exp(-band.damping * cell * index)
        series = weights[:, point : 6 * cells : 6] * window
        spectra += transform(series, length)[:, : len(s)] * np.exp(-s * node * cell)
    return spectra


def _silenced(spectra: Complexes, until: float, cell: float, band: Band) -> Complexes:
    """The same responses, at rest soon after `until` s. The fade of the sum would be a false pulse."""
    times = band.request.dt * np.arange(band.nfft)
    # The end of the period holds the ringing from before the origin.
    window = _step_down(times - until, 0.6 * FADE * cell) + _step_down(
        times[-1] * 0.9 - times, times[-1] * 0.1
    )
    return np.fft.rfft(np.fft.irfft(spectra, band.nfft) * window)[:, : spectra.shape[1]]
