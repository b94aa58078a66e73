"""The sum of generalized rays at one receiver, along their Cagniard contours.

A Green's function of order n is (2 s / pi) Im of the integral of p f(p) K_n(s p r) exp(-s delay(p)) dp
(Barker, 1970, equations 1 and 2). Along the contour this is sqrt(2 / (pi r)) s**1.5 times the transform of

    V(t) = Im of the integral up to t of sqrt(p) f(p) P(1 + (t - t(p)) / (p r)) dp,

where P is the Legendre function of degree n - 1/2. Near the epicentre P varies too fast. There the same
function is an average of line-source problems over the directions a: -(2 s / pi) times the integral, for a
from 0 to pi / 2, of cos(n a) Re of the integral of p f(p) exp(-s (p r cos(a) + delay(p))) dp (de Hoop, 1960).
"""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from seistools import _kernels
from seistools.arrays import Complexes, Floats, Integers
from seistools.rays._families import Families, Tracks
from seistools.rays._panels import NODES, POINTS, RUNNING, TO_SERIES, WEIGHTS, Panels, refine

CELL_NODES = (legendre.leggauss(6)[0] + 1) / 2
_ORDERS = {"DS": 1, "HF": 1, "SS": 2}

# A level ray gets this thickness over the distance, to lift it off the Rayleigh pole.
_THINNEST = 1e-7


def _cell_tables() -> Floats:
    """Points and weights of a run of 16 cells, and the scale of each point's Lagrange polynomial."""
    gaps = CELL_NODES[:, None] - CELL_NODES + np.eye(6)
    points = (np.arange(16)[:, None] + CELL_NODES).ravel()
    return np.array([points, np.tile(legendre.leggauss(6)[1] / 2, 16), np.tile(1 / gaps.prod(axis=1), 16)])


_GAUSS, _CELL_GAUSS = np.array([NODES, WEIGHTS]), _cell_tables()


def bessel_orders(names: tuple[str, ...]) -> tuple[Floats, Integers]:
    """A matrix that takes the functions to combinations with one Bessel function each, and their orders.

    Half the sum of R and T has the order m + 1, and half their difference m - 1. Twice the matrix, on those
    rows, takes them back.
    """
    mixing, orders = np.eye(len(names)), []
    for index, name in enumerate(names):
        order = _ORDERS.get(name[1:], 0)
        if order and name[0] in "RT":
            mixing[index, names.index("R" + name[1:])] = 0.5
            mixing[index, names.index("T" + name[1:])] = 0.5 if name[0] == "R" else -0.5
        orders.append(order + {"R": 1, "T": -1}.get(name[0], 0))
    return mixing, np.array(orders, np.intc)


def lifted(tracks: Tracks) -> Tracks:
    """The tracks, with a thin leg in the fastest medium added to any that has next to no length."""
    distance = tracks.distance.max(initial=0.0)
    thin = np.flatnonzero(tracks.thickness.sum(axis=1) < _THINNEST * distance)
    if not thin.size:
        return tracks
    thickness = tracks.thickness.copy()
    thickness[thin, np.where(tracks.touched[thin], tracks.slowness, np.inf).argmin(axis=1)] += (
        _THINNEST * distance
    )
    return Tracks.of(tracks.family, tracks.slowness, thickness, tracks.touched, distance)


def directions(tracks: Tracks, max_frequency: float) -> Floats:
    """How many line sources each family needs, for the spread of their times and for the near field."""
    if not tracks.distance.any():
        return np.ones(len(tracks.time))
    vertical = tracks.thickness @ tracks.vertical(np.zeros(1))[:, 0]
    phase = 2 * math.pi * max_frequency * np.maximum(tracks.time - vertical, 0)
    near_field = 30 / np.arcsinh(tracks.thickness.sum(axis=1) / tracks.distance)
    return np.ceil((1.5 * phase + 4 * np.cbrt(phase) + near_field + 8) / 4)


@dataclass(frozen=True, eq=False)
class Share:
    """What some families add to the weights at each cell's points, and to the squared error in each cell."""

    weights: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class ContourSum:
    """Sums families into `cells` cells of `cell` s. `terms` is None for the exact kernel."""

    families: Families
    names: tuple[str, ...]
    cell: float
    cells: int
    terms: int | None

    def point_source(self, tracks: Tracks) -> Share:
        """The share of V(t)."""
        panels = self._panels(tracks, 0.5)
        times, orders = panels.lags, bessel_orders(self.names)[1]
        running = np.empty(panels.values.shape)
        inverse_scale = 1 / (panels.slowness * self.families.distance)
        _kernels.load("ray_transients").convolve(
            panels.row, times, inverse_scale, panels.values, orders, RUNNING, self.terms or 0, running
        )
        return self._deposit(tracks, panels, running * panels.time_rates)

    def line_sources(self, tracks: Tracks, counts: Integers) -> Share:
        """The share of the average over `counts` directions for each family."""
        row = np.repeat(np.arange(len(counts)), counts)
        angles = (np.arange(len(row)) - (np.cumsum(counts) - counts)[row] + 0.5) * math.pi / (2 * counts[row])
        offsets = self.families.distance * np.cos(angles)
        tracks = Tracks.of(
            tracks.family[row], tracks.slowness, tracks.thickness[row], tracks.touched[row], offsets
        )
        panels = self._panels(tracks, 1.0)
        weights = -np.cos(bessel_orders(self.names)[1][:, None] * angles) / counts[row]
        panels = dataclasses.replace(panels, error=panels.error / counts[row[panels.row]])
        return self._deposit(tracks, panels, panels.values.real * weights[:, panels.row, None])

    def scales(self, power: float) -> Floats:
        """The size of the integral of p**power f(p) dp for the direct wave, by function."""
        placement = self.families.placement
        density = placement.strata.layers[placement.source_layer, 2]
        return (
            placement.units(self.names) * placement.source_slowness ** (3 + power) / (4 * math.pi * density)
        )

    def _panels(self, tracks: Tracks, power: float) -> Panels:
        evaluate = self.families.evaluator()
        mixing = bessel_orders(self.names)[0] / self.scales(power)[:, None]

        def integrand(row: Integers, offsets: Complexes) -> Complexes:
            reference = np.repeat(tracks.reference[row], POINTS)
            factors = evaluate(self.names, np.repeat(tracks.family[row], POINTS), reference, offsets.ravel())
            p = reference + offsets.ravel()
            mixed = (mixing @ factors.view(float)).view(complex)
            mixed *= p if power == 1 else np.sqrt(p)
            return mixed.reshape(len(self.names), -1, POINTS)

        line = power == 1
        return refine(
            tracks, self.cell * self.cells, integrand, from_zero=line, short=not (line or self.terms)
        )

    def _deposit(self, tracks: Tracks, panels: Panels, density: Floats) -> Share:
        weights, root = np.zeros((len(self.names), 6 * self.cells)), math.sqrt(self.cell)
        anchor, low, high = (
            (tracks.time[panels.row] + panels.anchor) / self.cell,
            panels.low / root,
            panels.high / root,
        )
        _kernels.load("ray_transients").deposit(
            anchor, low, high, density @ TO_SERIES.T, _GAUSS, _CELL_GAUSS, weights
        )
        middle = (low + high) / 2
        cell = np.clip(anchor + middle * np.abs(middle), 0, self.cells - 1).astype(int)
        return Share(weights, np.bincount(cell, panels.error**2, self.cells).astype(float))
