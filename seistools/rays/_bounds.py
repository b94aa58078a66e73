"""Tables, over cells of slowness, that bound the time and the amplitude of a partial ray."""

import math
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.rays._legs import Legs
from seistools.rays._plane_waves import scattered
from seistools.rays._strata import Placement

_MOST_CELLS, _STEEP_CELLS = 96, 12
_NEVER = 1e20

# Spreading tames the 1 / sqrt(cosine) of a grazing first or last leg at about this cosine.
_LEAST_COSINE = 0.2


@dataclass(frozen=True, eq=False)
class Bounds:
    """Cell k runs from `slowness[k]` to `upper[k]`. Rows of `own` and `rest` are those of `ray_search`.

    `own[leg]` is what a leg adds, and `rest[leg]` the best that can follow it. `gain[exit]` bounds a
    coefficient, normalised by energy flux so that it is at most 1. `detour[level]` is the delay of P from the
    receiver's depth.
    """

    probes: Integers
    slowness: Floats
    upper: Floats
    own: Floats
    rest: Floats
    gain: Floats
    detour: Floats

    def least_reach(self, distance: float) -> Floats:
        """A ray in each cell spreads by at least this much."""
        return _single(distance / self.upper)

    def largest(self, distance: float) -> float:
        """A bound on the size of any arrival."""
        return float(np.max(self.rest[0, 2] / np.maximum(self.rest[0, 1], self.least_reach(distance))))


def build_bounds(placement: Placement, count: int, legs: Legs, strengths: tuple[float, float]) -> Bounds:
    """For the top `count` layers. `strengths` bound the radiation of P and of S."""
    strata = placement.strata
    slowness = strata.slowness[: 2 * count]
    critical = np.unique(slowness[np.isfinite(slowness)])
    edges = _edges(critical)
    lower = edges[:-1]
    medium = 2 * legs.layer + legs.channel % 2
    squares = slowness[medium, None] ** 2 - lower**2
    length, eta = legs.length[:, None], np.sqrt(np.maximum(squares, 0))
    own = np.stack(
        [np.where(squares < 0, _NEVER, length * eta), length / np.maximum(eta, 1 / _NEVER)], axis=1
    )
    own[legs.length == 0] = 0

    origin = np.repeat(np.arange(len(legs.legs)), np.diff(legs.first_exit))
    before, after = legs.channel[origin], legs.channel[legs.exit_leg]
    gain = _coefficients(placement, count, critical, edges)[
        before, 2 * ((before ^ after) & 2 == 0) + after % 2
    ]
    # The reflections at a source or receiver on an interface stand or fall with the ray itself.
    gain[(legs.length[origin] == 0) | (legs.length[legs.exit_leg] == 0)] = 1
    sent = _impedance_factor(placement, placement.source_layer, edges) * np.array(strengths)[:, None]
    if placement.source_depth > strata.tops[placement.source_layer]:
        gain[origin == 0] = (sent / sent.max(axis=0))[after[origin == 0] % 2]
    received = _impedance_factor(placement, placement.receiver_layer, edges).max(axis=0)
    rest = _best_continuations(legs, own, gain, sent.max(axis=0) * received / (2 * math.pi))

    vertical = np.sqrt(np.maximum(slowness[::2, None] ** 2 - lower**2, 0))
    crossed = np.clip(strata.tops[:count, None], strata.tops[:count], np.r_[strata.tops[1:count], np.inf])
    at_receiver = np.clip(placement.receiver_depth, strata.tops[:count], np.r_[strata.tops[1:count], np.inf])
    least = np.minimum.accumulate(slowness[::2])[np.minimum(np.arange(count) + 1, count - 1)]
    probes = np.searchsorted(lower, least, side="right").astype(np.intc)
    tables = (lower, edges[1:], own, rest, gain, (crossed - at_receiver) @ vertical)
    return Bounds(probes, *(_single(table) for table in tables))


def _single(values: Floats) -> Floats:
    return np.ascontiguousarray(np.minimum(values, _NEVER), np.float32)


def _edges(critical: Floats) -> Floats:
    """From 0 to the greatest slowness, with an edge at each critical slowness if there is room."""
    room = _MOST_CELLS - _STEEP_CELLS
    if len(critical) > room:
        critical = critical[np.linspace(0, len(critical) - 1, room).round().astype(int)]
    fractions = np.array([0.0, 0.15, 0.85, 0.5])[: min(room // len(critical), 4)]
    between = critical[:-1, None] + np.diff(critical)[:, None] * fractions
    steep = critical[0] * np.sin(np.linspace(0, math.pi / 2, _STEEP_CELLS, endpoint=False))
    return np.unique(np.r_[steep, between.ravel(), critical[-1], critical[-1] * (1 + 1e-6)])


def _impedance_factor(placement: Placement, layer: int, edges: Floats) -> Floats:
    """The most of 1 / sqrt(density v cosine) in each cell, for P and S; 0 for S in a fluid."""
    vp, vs, density = placement.strata.layers[layer]
    velocity = np.array([[vp], [vs or vp]])
    cosine = np.sqrt(np.maximum(1 - (velocity * edges[1:]) ** 2, _LEAST_COSINE**2))
    return np.array([[1.0], [vs > 0]]) / np.sqrt(density * velocity * cosine)


def _coefficients(placement: Placement, count: int, critical: Floats, edges: Floats) -> Floats:
    """The largest in each cell, by incident channel and 2 transmitted + shear."""
    layers = placement.strata.layers
    marks = np.unique(np.r_[edges, critical])
    p = (marks[:-1, None] + np.diff(marks)[:, None] * np.array([1e-9, 0.5, 1 - 1e-6])).ravel()
    velocity = layers[:count, :2, None]
    flux = np.sqrt(layers[:count, 2, None, None] * velocity * np.sqrt(np.maximum(1 - (velocity * p) ** 2, 0)))
    starts = 3 * np.searchsorted(marks, edges[:-1])
    table = np.zeros((2 * count, 2, 4, len(starts)))
    for side in range(2 * count):
        near, far = side // 2, side // 2 + 1 - 2 * (side % 2)
        if far < count:
            size = np.abs(scattered(layers[near], layers[far] if far >= 0 else None, p)).transpose(1, 2, 0)
            size[1] = np.maximum(size[1], size[2])
            ratio = np.r_[flux[near], flux[max(far, 0)]] / np.where(flux[near], flux[near], np.inf)[:, None]
            table[side] = np.maximum.reduceat(np.nan_to_num(size[:2] * ratio), starts, axis=-1)
    return np.minimum(table.reshape(4 * count, 4, -1), 1.0)


def _best_continuations(legs: Legs, own: Floats, gain: Floats, received: Floats) -> np.ndarray:
    """Least delay, least reach and greatest amplitude from the end of each leg, by Bellman's iteration."""
    rest = np.zeros((len(legs.legs), 3, own.shape[-1]), np.float32)
    rest[legs.final == 0, :2] = _NEVER
    rest[legs.final == 1, 2] = received
    cost, gain = _single(own)[legs.exit_leg], _single(gain)
    sizes = np.diff(legs.first_exit)
    open_ended = np.flatnonzero(sizes)
    # Each row lists a leg's exits, repeating its last, so that one reduction serves all legs.
    exits = legs.first_exit[open_ended] + np.minimum(np.arange(sizes.max())[:, None], sizes[open_ended] - 1)
    while open_ended.size:
        options = rest[legs.exit_leg]
        options[:, :2] += cost
        options[:, 2] *= -gain
        best = np.minimum(options[exits].min(axis=0), _NEVER)
        best[:, 2] *= -1
        if np.array_equal(best, rest[open_ended]):
            break
        rest[open_ended] = best
    return rest
