"""The path that stands for an arrival in a table or a figure."""

import itertools
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from seistools.rays._families import Families
from seistools.rays._naming import Leg
from seistools.rays._pulses import Pulses
from seistools.rays._strata import Placement

Item = TypeVar("Item")


@dataclass(frozen=True)
class Route:
    """An arrival's strongest path. A head wave runs in the medium `glide`, after the first `turn` legs.

    It could do so at any of `places` points along the path.
    """

    legs: list[Leg]
    glide: int | None = None
    turn: int = 0
    places: int = 1

    @property
    def bounces(self) -> int:
        return sum(before.up != after.up for before, after in itertools.pairwise(self.legs))

    def is_head_wave(self, placement: Placement) -> bool:
        """A wave that runs level through the source's own layer is the direct wave."""
        return self.glide is not None and (bool(self.legs) or self.glide // 2 != placement.source_layer)

    def with_glide(self, items: list[Item], gliding: Item) -> list[Item]:
        """A list with an item for each leg, and the one for the glide put in its place."""
        return items if self.glide is None else [*items[: self.turn], gliding, *items[self.turn :]]


def routes(families: Families, pulses: Pulses) -> list[Route]:
    evaluate, result = families.evaluator(), []
    for family, p, glides in zip(
        pulses.family.tolist(), pulses.slowness.tolist(), pulses.glides, strict=True
    ):
        legs = evaluate.strongest_path(family, p)
        result.append(_gliding(families.placement, legs, p) if glides else Route(legs))
    return result


def _gliding(placement: Placement, legs: list[Leg], slowness: float) -> Route:
    strata = placement.strata
    media = np.flatnonzero(strata.slowness == slowness).tolist()
    if not legs:
        return Route(legs, min(media, key=lambda medium: abs(medium // 2 - placement.source_layer + 0.25)))
    depths = [placement.source_depth, *(leg.stop for leg in legs)]
    faces = {medium: strata.tops[medium // 2 :][:2].tolist() for medium in media}
    places = [
        (turn, medium) for turn, depth in enumerate(depths) for medium in media if depth in faces[medium]
    ]
    bounces = [(k, medium) for k, medium in places if 0 < k < len(legs) and legs[k - 1].up != legs[k].up]
    turn, medium = (bounces or places or [(0, media[0])])[0]
    return Route(legs, medium, turn, max(len({turn for turn, _ in places}), 1))
