"""The legs that a ray may have, and which may follow which: an automaton with the filters built in."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.limits import check_count
from seistools.rays._naming import Leg, Namer
from seistools.rays._strata import Placement
from seistools.rays.selection import RaySelection

MAX_LEG_STATES = 20_000


class _History(NamedTuple):
    """As much of a path's past as the filters need."""

    last: Leg | None = None
    bounces: int = 0
    spelling: str = ""
    code: tuple[int, ...] = ()


class _Filter:
    def __init__(self, selection: RaySelection, namer: Namer) -> None:
        self.selection, self.namer = selection, namer
        self.spellings = {spelling for name in selection.names for spelling, _ in namer.meanings(name)}
        self.beginnings = {text[:size] for text in self.spellings for size in range(1, len(text) + 1)}
        self.codes = [namer.parse_code(code) for code in selection.codes]

    def start(self) -> _History:
        return _History(code=tuple(self.namer.code([], None)) if self.codes else ())

    def extended(self, history: _History | None, leg: Leg) -> _History | None:
        """The history after one more leg, or None once the path is ruled out."""
        selection = self.selection
        if history is None or not leg.length:
            return history
        if selection.p_only and leg.shear:
            return None
        if selection.max_bounces is None and not (selection.names or self.codes):
            return history
        last, bounces, spelling, code = history
        if selection.max_bounces is not None:
            bounces += last is not None and last.up != leg.up
            if bounces > selection.max_bounces:
                return None
        if selection.names and (spelling := spelling + self.namer.added(last, leg)) not in self.beginnings:
            return None
        if self.codes:
            code = tuple(a + b for a, b in zip(code, self.namer.leg_code(leg), strict=True))
            if not any(all(a <= b for a, b in zip(code, wanted, strict=True)) for wanted in self.codes):
                return None
        return _History(leg, bounces, spelling, code)

    def accepts(self, history: _History | None) -> bool:
        if history is None or (self.selection.names and history.spelling not in self.spellings):
            return False
        # A head wave's code has one leg more than that of the ray it runs ahead of.
        return not self.codes or any(
            sum(abs(a - b) for a, b in zip(history.code, wanted, strict=True)) <= 1 for wanted in self.codes
        )


@dataclass(frozen=True, eq=False)
class Legs:
    """Entry 0 is the source; the others are legs. The exits of entry i are `exit_leg[first_exit[i]:...]`.

    Paths whose keys add up alike cover the same depths as P and as S. A final leg ends at the receiver; any
    other ends at the top of layer `end_level`.
    """

    legs: tuple[Leg, ...]
    first_exit: Integers
    exit_leg: Integers
    final: Integers
    key: Integers
    layer: Integers
    channel: Integers
    end_level: Integers
    length: Floats
    lowest_layer: int


def build_legs(
    placement: Placement, count: int, selection: RaySelection, shear_source: bool, *, rejected: bool = False
) -> Legs:
    """For the top `count` layers. With `rejected`, the paths that the selection leaves out instead.

    A source or receiver on an interface is just below it, so legs of no length carry its reflections.
    """
    rules = _Filter(selection, Namer(placement, selection.moho))
    source = Leg(placement.source_layer, False, False, placement.source_depth, placement.source_depth)
    entries: list[tuple[Leg, bool, bool, _History | None]] = [(source, True, False, rules.start())]
    index_of: dict[tuple[Leg, bool, bool, _History | None], int] = {}
    first_exit, exit_leg = [0], []
    for index, (leg, _, final, history) in enumerate(entries):
        for following, ends in () if final else _following(placement, count, leg if index else None):
            after = rules.extended(history, following)
            wanted = rules.accepts(after) != rejected if ends else after is not None or rejected
            if wanted and (index or shear_source or not following.shear):
                entry = (following, not index, ends, after)
                if index_of.setdefault(entry, len(entries)) == len(entries):
                    entries.append(entry)
                exit_leg.append(index_of[entry])
        first_exit.append(len(exit_leg))
        check_count(
            len(entries), MAX_LEG_STATES, "steps in the ray filters", "lower --max-bounces or --codes"
        )
    legs = tuple(entry[0] for entry in entries)
    layer, up, shear, start, stop = np.transpose(legs)
    return Legs(
        legs,
        np.array(first_exit, np.intc),
        np.array(exit_leg, np.intc),
        np.array([entry[2] for entry in entries], np.uint8),
        _keys([(leg, history.spelling if final and history else "") for leg, _, final, history in entries]),
        layer.astype(np.intc),
        (4 * layer + 2 * up + shear).astype(np.intc),
        np.minimum(layer + 1 - up, count - 1).astype(np.intc),
        np.abs(stop - start),
        placement.lowest_layer,
    )


def _following(placement: Placement, count: int, before: Leg | None) -> Iterator[tuple[Leg, bool]]:
    """The legs that may come next, or first, and whether each ends at the receiver."""
    strata, goal = placement.strata, placement.receiver_depth
    if before is None:
        depth, ways = placement.source_depth, [(placement.source_layer, up) for up in (False, True)]
    else:
        depth = before.stop
        ways = [(before.layer, not before.up), (before.layer + (-1 if before.up else 1), before.up)]
    for layer, up in ways:
        if not 0 <= layer < count:
            continue
        # A receiver level with the source counts as just above it.
        arrives = layer == placement.receiver_layer and (before is not None or up == (goal <= depth))
        for shear in (False, True) if strata.layers[layer, 1] else (False,):
            if arrives:
                yield Leg(layer, up, shear, depth, goal), True
            if up or layer < count - 1:
                yield Leg(layer, up, shear, depth, float(strata.tops[layer + (not up)])), False


def _keys(legs: list[tuple[Leg, str]]) -> Integers:
    """Differences of random 64-bit numbers at the two ends. A named path is kept apart by its spelling."""
    generator = random.Random(0)
    numbers: dict[object, int] = {"": 0}

    def number(label: object) -> int:
        return numbers.setdefault(label, generator.getrandbits(64))

    keys = [
        number((leg.shear, max(leg.start, leg.stop)))
        - number((leg.shear, min(leg.start, leg.stop)))
        + number(text)
        for leg, text in legs
    ]
    return np.array([key % 2**64 for key in keys], np.uint64)
