"""The region that a search may visit: bounds, rising vs, and fixed total thicknesses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from seistools.arrays import Floats
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.inversion.parameters import Parameter


@dataclass(frozen=True)
class Remainder:
    """A thickness that is not searched, but makes up `total` km with the parameters `others`."""

    parameter: Parameter
    others: list[int]
    total: float


@dataclass(frozen=True)
class _Link:
    """low <= x[index] + sign * sum(x[earlier]) <= high."""

    index: int
    earlier: list[int]
    sign: float
    low: float
    high: float


class Space:
    """Points have the parameters on their last axis.

    Each constraint narrows the range of one parameter, given earlier ones. So a fraction of each range in
    turn maps the unit cube onto the region, and methods that know only bounds can search the cube.
    """

    def __init__(
        self, start: Model, parameters: list[Parameter], rising: bool, totals: Sequence[tuple[int, int]]
    ) -> None:
        groups = _groups(start, parameters, totals)
        self.parameters = [each for each in parameters if not any(each is group[-1] for group in groups)]
        self.size = len(self.parameters)
        ends = [each.convert(np.array([each.minimum, each.maximum])) for each in self.parameters]
        self.low, self.high = np.sort(ends, axis=1).T.copy()
        self._links: list[_Link] = []
        self._rising = [index for index, each in enumerate(self.parameters) if rising and each.column == "vs"]
        if rising:
            self._make_rising(start)
        self.remainders = [self._fix_total(start, group) for group in groups]
        self.span: Floats = self.high - self.low

    def _make_rising(self, start: Model) -> None:
        if not self._rising:
            raise InputError("--rising needs a free vs")
        layers = [self.parameters[index].layer for index in self._rising]
        low, high = start.vs.copy(), start.vs.copy()
        low[layers], high[layers] = self.low[self._rising], self.high[self._rising]
        self.low[self._rising] = np.maximum.accumulate(low)[layers]
        self.high[self._rising] = np.minimum.accumulate(high[::-1])[::-1][layers]
        for index in np.flatnonzero(self.low >= self.high)[:1]:
            raise InputError(
                f"--rising leaves no room for {self.parameters[index].name} between the layers above and "
                "below it; widen their bounds or free them"
            )
        self._links += [_Link(lower, [upper], -1, 0, math.inf) for upper, lower in pairwise(self._rising)]

    def _fix_total(self, start: Model, group: list[Parameter]) -> Remainder:
        total = float(sum(start.thickness[each.layer] for each in group))
        if not sum(each.minimum for each in group) < total < sum(each.maximum for each in group):
            names = " and ".join(each.name for each in group)
            raise InputError(f"the bounds of {names} leave no room at their total of {total:g} km")
        indices = [self.parameters.index(each) for each in group[:-1]]
        for rank, index in enumerate(indices):
            least = sum(each.minimum for each in group[rank + 1 :])
            most = sum(each.maximum for each in group[rank + 1 :])
            self._links.append(_Link(index, indices[:rank], 1, total - most, total - least))
        return Remainder(group[-1], indices, total)

    def _range(self, link: _Link, points: Floats) -> tuple[Floats, Floats]:
        shift = link.sign * points[..., link.earlier].sum(axis=-1)
        low = np.maximum(self.low[link.index], link.low - shift)
        return low, np.maximum(low, np.minimum(self.high[link.index], link.high - shift))

    def from_unit(self, unit: Floats) -> Floats:
        points = self.low + unit * self.span
        for link in self._links:
            low, high = self._range(link, points)
            points[..., link.index] = low + unit[..., link.index] * (high - low)
        return points

    def to_unit(self, points: Floats) -> Floats:
        unit = (points - self.low) / self.span
        for link in self._links:
            low, high = self._range(link, points)
            unit[..., link.index] = (points[..., link.index] - low) / np.maximum(high - low, 1e-300)
        return np.clip(unit, 0, 1)

    def nearby(self, points: Floats) -> Floats:
        """The points themselves if they are in the region, or else near ones that are."""
        points = np.clip(points, self.low, self.high)
        points[..., self._rising] = np.sort(points[..., self._rising], axis=-1)
        for link in self._links:
            points[..., link.index] = np.clip(points[..., link.index], *self._range(link, points))
        return points

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        """Random points. Sorting spreads rising profiles evenly, which fractions of ranges would not."""
        unit = random.random((count, self.size))
        points = self.from_unit(unit)
        points[:, self._rising] = np.sort((self.low + unit * self.span)[:, self._rising], axis=-1)
        return points

    def contains(self, points: Floats) -> np.ndarray:
        matrix, least = self.inequalities
        return np.asarray((points @ matrix.T >= least).all(axis=-1))

    @cached_property
    def inequalities(self) -> tuple[Floats, Floats]:
        """The region as matrix @ x >= least."""
        rows = np.eye(self.size)[[*range(self.size), *(link.index for link in self._links)]]
        for row, link in zip(rows[self.size :], self._links, strict=True):
            row[link.earlier] = link.sign
        low = np.append(self.low, [link.low for link in self._links])
        high = np.append(self.high, [link.high for link in self._links])
        return np.vstack([rows, -rows[high < math.inf]]), np.append(low, -high[high < math.inf])


def _groups(
    start: Model, parameters: list[Parameter], totals: Sequence[tuple[int, int]]
) -> list[list[Parameter]]:
    """The free thicknesses within each run of layers whose total is fixed."""
    groups: list[list[Parameter]] = []
    for first, last in totals:
        place = f"--fixed-total {first}-{last}"
        if not 1 <= first < last < len(start):
            raise InputError(f"{place}: give two or more of the {len(start) - 1} layers above the half-space")
        group = [
            each for each in parameters if each.column == "thickness" and first <= each.layer + 1 <= last
        ]
        if len(group) < 2:
            raise InputError(
                f"{place}: two of these thicknesses must be free; add --free thickness{first}-{last}"
            )
        if any(each in other for other in groups for each in group):
            raise InputError(f"{place} overlaps another fixed total; a layer may be in one only")
        groups.append(group)
    return groups
