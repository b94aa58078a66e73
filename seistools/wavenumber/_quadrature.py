"""Nodes and weights for the integrals of F(k) J_m(k r) k dk, shared by all frequencies.

Up to the last surface-wave pole the nodes are the zeros of J_0(k period / 2), with Fourier-Bessel weights.
That rule is exact until waves return from a wall at half the period. Unlike the trapezoidal rule, it has no
end error at k = 0, which would arrive before the first true wave.

Past the poles F is smooth, so it is sampled on Chebyshev panels of growing width, and each weight is the
integral of an interpolating polynomial. Where F does not decay, as when source and receiver are level, a
smooth taper far past 1 / r ends the integral. Its error falls as exp(-(width r)^2 / 2).
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import special

from seistools.arrays import Floats
from seistools.wavenumber._stack import BLOCK

_PANEL_NODES = 16
_PANEL_POINTS = -np.cos(math.pi * (np.arange(_PANEL_NODES) + 0.5) / _PANEL_NODES)
_VALUES_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_PANEL_POINTS, _PANEL_NODES - 1))
_GAUSS_POINTS, _GAUSS_WEIGHTS = legendre.leggauss(32)

_POLE_MARGIN = 1.15  # keeps the poles far enough from a panel for an error of 1e-7
_TAPER_SIGMAS = 7.0  # half the length of a taper, and also its standard deviation times the distance
_HANDOVER_NODES = 2 * BLOCK  # the length of the taper that ends the Fourier-Bessel sum


class Quadrature:
    """For poles up to `pole_limit` and kernels that vanish past `decay_limit` (1/km, may be infinite).

    `k` holds the Fourier-Bessel nodes, then the nodes of each panel.
    """

    def __init__(self, period: float, pole_limit: float, decay_limit: float, nearest: float) -> None:
        self._radius = period / 2
        self._step = 2 * math.pi / period
        self._decay_limit = decay_limit
        self._edge_nodes = _edge_nodes(_POLE_MARGIN * pole_limit / self._step)
        # Zero number n is close to n + 3/4 steps, so these edges fall between nodes.
        edges = [(count + 0.25) * self._step for count in self._edge_nodes]
        self._handover = edges[-1]
        end = min(decay_limit, self._handover + self._taper_length(_octave_floor(nearest)))
        while edges[-1] < end:
            edges.append(edges[-1] * (1.5 if edges[-1] == self._handover else 2.0))
        self._edges = np.array(edges[: np.searchsorted(edges, end) + 1])
        self._zero_count = min(self._edge_nodes[-1] + _HANDOVER_NODES, self._nodes_below(decay_limit))
        self.size = self._zero_count + _PANEL_NODES * len(self._edges)

    def _nodes_below(self, k: float) -> int:
        return BLOCK * math.ceil(min(k / self._step, 1e15) / BLOCK)

    def _taper_length(self, distance: float) -> float:
        length = 2 * _TAPER_SIGMAS**2 / distance if distance > 0 else math.inf
        return max(length, _HANDOVER_NODES * self._step)

    def ranges(self, pole_limit: float, decay_limit: float) -> list[range]:
        """The nodes that a frequency with these limits needs, in whole blocks."""
        first = int(np.searchsorted(self._edge_nodes, _POLE_MARGIN * pole_limit / self._step))
        if self._nodes_below(decay_limit) <= self._edge_nodes[first]:
            return [range(self._nodes_below(decay_limit))]
        last = min(int(np.searchsorted(self._edges, decay_limit)), len(self._edges) - 1)
        start = self._zero_count + _PANEL_NODES * first
        count = BLOCK * math.ceil(_PANEL_NODES * (last - first) / BLOCK)
        return [range(self._edge_nodes[first]), range(start, start + count)]

    def nodes(self) -> Floats:
        """Every wavenumber in 1/km. A last panel of weight zero completes a block."""
        edges = np.append(self._edges, 2 * self._edges[-1])
        panels = (edges[:-1, None] * (1 - _PANEL_POINTS) + edges[1:, None] * (1 + _PANEL_POINTS)) / 2
        return np.concatenate([_bessel_zeros(self._zero_count) / self._radius, panels.ravel()])

    def weights(self, distances: Floats, orders: Sequence[int]) -> dict[int, Floats]:
        """For each order, the weights with J_order(k r) k / (2 pi) in them, shaped (nodes, distances)."""
        k = _bessel_zeros(self._zero_count) / self._radius
        weight = 1 / (math.pi * (self._radius * special.j1(k * self._radius)) ** 2)
        weight *= self._taper(k, _HANDOVER_NODES * self._step)
        table = np.zeros((len(orders), self.size, len(distances)))
        for start in range(0, len(k), 1024):
            part = slice(start, min(start + 1024, len(k)))
            table[:, part] = _bessel(orders, np.outer(k[part], distances)) * weight[part, None]
        panels = table[:, self._zero_count :]
        self._add_to_panels(panels, k, table[:, : self._zero_count])
        if self._decay_limit > self._handover:
            floors = np.array([_octave_floor(distance) for distance in distances])
            for floor in np.unique(floors):
                panels[:, :, floors == floor] += self._tail(distances[floors == floor], floor, orders)
        return dict(zip(orders, table, strict=True))

    def _taper(self, k: Floats, length: float) -> Floats:
        """Falls smoothly from 1 at the handover to 0 at `length` past it."""
        return special.ndtr(_TAPER_SIGMAS * (1 - 2 * (k - self._handover) / length))

    def _tail(self, distances: Floats, floor: float, orders: Sequence[int]) -> Floats:
        """Panel weights for what the short taper removed, for distances from `floor` to twice that."""
        short, long = _HANDOVER_NODES * self._step, self._taper_length(floor)
        panels = np.zeros((len(orders), _PANEL_NODES * len(self._edges), len(distances)))
        if long > short:
            end = min(self._handover + long, self._edges[-1])
            cuts = [
                self._edges,
                np.linspace(self._handover, end, 9),
                self._handover + np.linspace(0, short, 5),
            ]
            breaks = np.unique(np.clip(np.concatenate(cuts), self._handover, end))
            half = np.diff(breaks)[:, None] / 2
            k = (breaks[:-1, None] + half * (1 + _GAUSS_POINTS)).ravel()
            weight = (half * _GAUSS_WEIGHTS).ravel() * k / (2 * math.pi)
            weight *= self._taper(k, long) - self._taper(k, short)
            self._add_to_panels(panels, k, _bessel(orders, np.outer(k, distances)) * weight[:, None])
        return panels

    def _add_to_panels(self, panels: Floats, k: Floats, weights: Floats) -> None:
        """Move weights at rising wavenumbers `k` to the panel nodes, by interpolation."""
        bounds = np.searchsorted(k, self._edges)
        for panel in np.flatnonzero(np.diff(bounds)):
            low, high = self._edges[panel : panel + 2]
            inside = slice(*bounds[panel : panel + 2])
            series = chebyshev.chebvander((2 * k[inside] - low - high) / (high - low), _PANEL_NODES - 1)
            nodes = slice(panel * _PANEL_NODES, (panel + 1) * _PANEL_NODES)
            panels[:, nodes] += _VALUES_TO_SERIES.T @ (series.T @ weights[:, inside])


def _edge_nodes(last: float) -> list[int]:
    """The node counts 64, 96, 128, 192, 256, ... at which panels may take over, up to `last`."""
    counts = [2 * BLOCK]
    while counts[-1] < last:
        counts.append(counts[-1] * 3 // 2 if len(counts) % 2 else counts[-1] * 4 // 3)
    return counts


def _octave_floor(distance: float) -> float:
    return 2.0 ** math.floor(math.log2(distance)) if distance > 0 else 0.0


def _bessel_zeros(count: int) -> Floats:
    """The first zeros of J_0: McMahon's expansion, polished by Newton's method."""
    zeros = math.pi * (np.arange(count) + 0.75)
    zeros += 1 / (8 * zeros) - 31 / (384 * zeros**3)
    for _ in range(3):
        zeros[:100] += special.j0(zeros[:100]) / special.j1(zeros[:100])
    return zeros


def _bessel(orders: Sequence[int], x: Floats) -> Floats:
    """J of each order at x. The recurrence is far faster than `jv`, and accurate unless x is small."""
    values = [special.j0(x), special.j1(x)]
    small = x < 0.05
    over_x = 2 / np.where(small, 1.0, x)
    for order in range(2, max(orders) + 1):
        values.append((order - 1) * over_x * values[-1] - values[-2])
        values[-1][small] = special.jv(order, x[small])
    return np.stack([values[order] for order in orders])
