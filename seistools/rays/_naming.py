"""Names and codes of rays.

A ray's spelling has a letter for each stretch as P or S and a mark for what ends it: nothing at the surface,
m on top of the Moho, vK on top of the base of layer K, uK under it, tK through it. A head wave adds its
glide.
"""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seistools.errors import InputError
from seistools.rays._strata import Placement

_MANTLE_VP, _SLOW_MANTLE_VP = 7.6, 7.0


class Leg(NamedTuple):
    """A straight piece of a ray within one layer, between flattened depths in km."""

    layer: int
    up: bool
    shear: bool
    start: float
    stop: float

    @property
    def length(self) -> float:
        return abs(self.stop - self.start)


class Namer:
    def __init__(self, placement: Placement, moho: float | None) -> None:
        self.placement, self.strata = placement, placement.strata
        self.mantle = self._mantle(moho)
        self._tops = [self.strata.place(top)[1] for top in self.strata.model.tops]
        self.leg_code = lru_cache(maxsize=None)(self._leg_code)

    def _mantle(self, moho: float | None) -> int | None:
        """The layer under the Moho."""
        model, first = self.strata.model, self.strata.first
        if moho is not None:
            layer = int(np.argmin(np.abs(model.tops[first] - moho)))
            if not layer or abs(model.tops[first[layer]] - moho) > 1e-3 * moho:
                raise InputError(f"the model has no interface at {moho:g} km; give --moho the depth of one")
            return layer
        fast = model.vp[first] >= _MANTLE_VP
        fast[-1] |= model.vp[-1] >= _SLOW_MANTLE_VP
        return int(np.argmax(fast)) if fast.any() else None

    def added(self, before: Leg | None, leg: Leg) -> str:
        """What a leg adds to the spelling."""
        letter = "PS"[leg.shear]
        if before is None:
            return letter.lower() if leg.up else letter
        below = before.layer + (not before.up)
        number = self.strata.first[below]
        if before.up == leg.up:
            return "" if before.shear == leg.shear else f"t{number}{letter}"
        if before.up:
            return f"u{number}{letter}" if below else letter
        return f"m{letter}" if below == self.mantle else f"v{number}{letter}"

    def spelling(self, legs: Sequence[Leg]) -> str:
        return "".join(self.added(before, leg) for before, leg in zip([None, *legs], legs, strict=False))

    def name(self, spelling: str, glide: int | None) -> str:
        """The readable name. `glide` is the medium in which a head wave runs."""
        if glide is None:
            in_crust = self.mantle is None or self.placement.lowest_layer < self.mantle
            return spelling.upper() + "g" * in_crust if len(spelling) == 1 else spelling
        letter, layer = "PS"[glide % 2], glide // 2
        if not spelling and layer == self.placement.source_layer:
            return self.name(letter, None)
        if layer == self.mantle and spelling.upper() in ("", letter):
            return letter + "n"
        if layer == self.mantle and f"{letter}m{letter}" in spelling:
            return spelling.replace(f"{letter}m{letter}", letter + "n", 1)
        return f"{self.name(spelling or letter, None)}:{letter}{self.strata.first[layer] + 1}"

    def meanings(self, name: str) -> list[tuple[str, int | None]]:
        """Each spelling and glide that a user's name may stand for."""
        found = self._readings(name)
        return [reading for reading in found if self.name(*reading) == self.name(*found[0])]

    def _readings(self, name: str) -> list[tuple[str, int | None]]:
        spelling, _, runner = name.partition(":")
        glide, found = None, re.search("([PS])n", spelling)
        if runner:
            glide = 2 * (int(np.searchsorted(self.strata.first, int(runner[1:]))) - 1) + (runner[0] == "S")
        if found:
            if self.mantle is None:
                return []
            letter, glide = found[1], 2 * self.mantle + (found[1] == "S")
            direct = [letter, letter.lower(), ""] if len(spelling) == 2 else []
            return [(text, glide) for text in (spelling.replace("n", "m" + letter), *direct)]
        if len(spelling.removesuffix("g")) == 1:
            along = 2 * self.placement.source_layer + (spelling[0] in "sS")
            return [
                (spelling[0].upper(), glide),
                (spelling[0].lower(), glide),
                ("", glide if runner else along),
            ]
        if self.mantle:
            spelling = re.sub(rf"v{self.strata.first[self.mantle]}(?=[PS])", "m", spelling)
        return [(spelling, glide)]

    def _leg_code(self, leg: Leg) -> tuple[int, ...]:
        top, base = sorted((leg.start, leg.stop))
        bases = [*self._tops[1:], np.inf]
        return tuple(int(max(top, a) < min(base, b) - 1e-12) for a, b in zip(self._tops, bases, strict=True))

    def code(self, legs: Iterable[Leg], glide: int | None) -> list[int]:
        """Maguire's count of legs in each of the model's layers. A head wave counts one in its refractor."""
        counts = [sum(column) for column in zip(*map(self.leg_code, legs), strict=True)] or [0] * len(
            self._tops
        )
        if glide is not None:
            counts[self.strata.first[glide // 2]] += 1
        return counts

    def parse_code(self, text: str) -> tuple[int, ...]:
        counts = [int(part) for part in (text.split("_") if "_" in text else text)]
        if any(counts[len(self._tops) :]):
            raise InputError(f"ray code {text} has more places than the model's {len(self._tops)} layers")
        return tuple((counts + [0] * len(self._tops))[: len(self._tops)])


def format_code(counts: Sequence[int]) -> str:
    return ("_" if max(counts) > 9 else "").join(map(str, counts))
