"""How many paths a ray family has: the orders of its legs, times the ways to share them between P and S."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

from seistools.rays._naming import Leg
from seistools.rays._strata import Placement


def multiplicity(placement: Placement, legs: Sequence[Leg], max_bounces: int | None) -> int:
    """The number of paths that cover the same depths as `legs` do, as P and as S."""
    if len(legs) <= 1:
        return 1
    tops = [*placement.strata.tops.tolist(), math.inf]
    deepest = max(leg.layer for leg in legs)
    total = 0
    for first, last in itertools.product(
        _part_legs(tops, placement.source_layer, placement.source_depth, leaving=True),
        _part_legs(tops, placement.receiver_layer, placement.receiver_depth, leaving=False),
    ):
        counts = _whole_crossings(tops, deepest, legs, [leg for leg in (first, last) if leg])
        if counts is None:
            continue
        crossings = tuple(p + s for p, s in counts)
        start = first.layer + (not first.up) if first else placement.source_layer
        stop = last.layer + last.up if last else placement.receiver_layer
        if max_bounces is None:
            orders = _walks(crossings, start, stop)
        else:
            headings = (first.up if first else None, last.up if last else None)
            orders = _limited_walks(crossings, start, stop, *headings, max_bounces)
        total += orders * math.prod(math.comb(p + s, s) for p, s in counts)
    return total


def _part_legs(tops: list[float], layer: int, depth: float, leaving: bool) -> list[Leg | None]:
    """The legs that may join a depth to the top or base of its layer; none is needed on an interface."""
    if depth == tops[layer]:
        return [None]
    return [
        Leg(layer, (edge < depth) == leaving, shear, depth, edge)
        for edge in tops[layer : layer + 2]
        for shear in (False, True)
        if edge < math.inf
    ]


def _whole_crossings(
    tops: list[float], deepest: int, legs: Sequence[Leg], parts: list[Leg]
) -> list[list[int]] | None:
    """Crossings of each layer as P and as S once `parts` are taken away; None if they are not whole."""
    # Each leg raises the count of its wave at its upper end and lowers it at its lower end.
    steps: dict[tuple[float, bool], int] = {}
    for sign, group in ((1, legs), (-1, parts)):
        for leg in group:
            for depth, step in zip(sorted((leg.start, leg.stop)), (sign, -sign), strict=True):
                steps[depth, leg.shear] = steps.get((depth, leg.shear), 0) + step
    counts, running = [], [0, 0]
    for top in tops[: deepest + 2]:
        running = [count + steps.pop((top, bool(shear)), 0) for shear, count in enumerate(running)]
        counts.append(running)
    return None if any(steps.values()) or min(map(min, counts)) < 0 else counts


@lru_cache(maxsize=4096)
def _walks(crossings: tuple[int, ...], start: int, stop: int) -> int:
    """Orders of the crossings from one interface to another. The last exit from each is towards the end."""
    net = [(start <= layer < stop) - (stop <= layer < start) for layer in range(len(crossings))]
    if any((count + shift) % 2 or count < abs(shift) for count, shift in zip(crossings, net, strict=True)):
        return 0
    orders = 1
    for level, count in enumerate(crossings):
        down, up = (count + net[level]) // 2, (crossings[level - 1] - net[level - 1]) // 2 if level else 0
        away = up if level < stop else down
        orders *= math.comb(up + down - (level != stop), away) if up + down else 1
    return orders


@lru_cache(maxsize=65536)
def _limited_walks(
    crossings: tuple[int, ...], level: int, stop: int, up: bool | None, last_up: bool | None, bounces: int
) -> int:
    """The same with at most `bounces` turns, going `up` into `level` and `last_up` out of `stop`."""
    if bounces < 0 or not _walks(crossings, level, stop):
        return 0
    if not any(crossings):
        return int(bounces > 0 or None in (up, last_up) or up == last_up)
    total = 0
    for going_up, layer in ((True, level - 1), (False, level)):
        if 0 <= layer < len(crossings) and crossings[layer]:
            rest = (*crossings[:layer], crossings[layer] - 1, *crossings[layer + 1 :])
            left = bounces - (up is not None and up != going_up)
            total += _limited_walks(rest, layer + (not going_up), stop, going_up, last_up, left)
    return total
