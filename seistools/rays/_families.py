"""The one ray generator. A family is all paths that cover the same depths as P and as S.

They share their time, spreading and Cagniard contour, so each family is traced once.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from seistools import _kernels
from seistools.arrays import ArrayLike, Complexes, Floats, Integers
from seistools.limits import check_count
from seistools.rays._bounds import Bounds, build_bounds
from seistools.rays._legs import Legs, build_legs
from seistools.rays._naming import Leg
from seistools.rays._pulses import Mask
from seistools.rays._strata import Placement
from seistools.rays.selection import RaySelection, TooManyRays

MAX_RAY_LAYERS = 200
MAX_PARTIAL_RAYS = 4_000_000
MAX_LEGS = 2_000
_MAX_ROW_BYTES = 300_000_000
_MAX_WORK = 4e8

SOURCES = ("DD", "DS", "SS", "EX", "VF", "HF", "SV")
_COMPONENTS = "ZRTP"


@dataclass(frozen=True, eq=False)
class Tracks:
    """The geometry of some families, by row. Columns are media: 2 layer + shear.

    `thickness` (km) is the depth covered in each medium, and `touched` marks the media that a family's
    coefficients depend on. The ray that reaches `distance` has slowness `reference + offset` (s/km) and
    arrives at `time` (s). `reach` is distance over slowness and `rate` its derivative, d distance / d
    slowness. A family of no length has only NaN there.
    """

    family: Integers
    slowness: Floats
    thickness: Floats
    touched: Mask
    distance: Floats
    reference: Floats
    offset: Floats
    time: Floats
    reach: Floats
    rate: Floats

    @classmethod
    def of(
        cls, family: Integers, slowness: Floats, thickness: Floats, touched: Mask, distance: ArrayLike
    ) -> "Tracks":
        distances, saddles = np.full(len(family), distance, float), np.empty((5, len(family)))
        _kernels.load("ray_contours").saddles(thickness, slowness, distances, saddles)
        saddles[:, ~thickness.any(axis=1)] = np.nan
        return cls(family, slowness, thickness, touched, distances, *saddles)

    @cached_property
    def branches(self) -> tuple[Floats, Mask]:
        """The distinct slownesses, rising, and whether each is a branch point within each family's reach."""
        values = np.unique(self.slowness[np.isfinite(self.slowness)])
        felt = self.touched @ (self.slowness[:, None] == values).astype(np.float32) > 0
        return values, felt & ~(values >= self.reference[:, None])

    def vertical(self, p: Floats) -> Floats:
        """Vertical slowness of each medium (rows) at each `p`; 0 where the wave does not propagate."""
        finite = np.where(np.isfinite(self.slowness), self.slowness, 0.0)[:, None]
        return np.sqrt(np.maximum((finite - p) * (finite + p), 0))

    @cached_property
    def head_waves(self) -> tuple[Floats, Floats]:
        """By family and branch point, the time in s of the head wave and its critical distance in km."""
        values = self.branches[0]
        eta = self.vertical(values)
        tangents = np.divide(values, eta, out=np.zeros_like(eta), where=eta > 0)
        return self.distance[:, None] * values + self.thickness @ eta, self.thickness @ tangents

    @property
    def has_head_wave(self) -> Mask:
        return self.branches[1] & (self.head_waves[1] < self.distance[:, None])

    @property
    def onset(self) -> Floats:
        """When each family's first wave arrives, in s."""
        return np.fmin(self.time, np.where(self.has_head_wave, self.head_waves[0], np.inf).min(axis=1))


@dataclass(frozen=True, eq=False)
class Families:
    """A graph of partial rays, and its last legs grouped by family. See the kernel `ray_sums`.

    Rays were left out for their weakness only from `complete_until` s on, if the search was asked to tell.
    """

    placement: Placement
    count: int
    distance: float
    legs: Legs
    leg_of: Integers
    graph: tuple[Integers, ...]
    complete_until: float

    def __len__(self) -> int:
        return len(self.graph[-1]) - 1

    def batches(self, size: int) -> Iterator[Integers]:
        return (np.arange(i, min(i + size, len(self)), dtype=np.intc) for i in range(0, len(self), size))

    def tracks(self, family: Integers) -> Tracks:
        place, (channel, head, parent, _, finals, first) = self.placement, self.graph
        thickness = np.zeros((len(family), 2 * self.count))
        ends = [(place.source_layer, place.source_depth), (place.receiver_layer, place.receiver_depth)]
        top = min(max(layer - (depth == place.strata.tops[layer]), 0) for layer, depth in ends)
        span = np.tile(np.array([top, place.lowest_layer], np.intc), (len(family), 1))
        _kernels.load("ray_search").measure(
            finals[first[family]], self.leg_of, head, parent, channel, self.legs.length, thickness, span
        )
        layers = np.arange(2 * self.count) // 2
        touched = (span[:, :1] <= layers) & (layers <= span[:, 1:])
        return Tracks.of(family, place.strata.slowness[: 2 * self.count], thickness, touched, self.distance)

    def work(self) -> float:
        """About how many steps it takes to evaluate every family once."""
        evaluator, stride = self.evaluator(), len(self) // 64 + 1
        return stride * sum(evaluator.size(family) for family in range(0, len(self), stride))

    def evaluator(self) -> "Evaluator":
        return Evaluator(self)


class Evaluator:
    """Sums over the paths of families. Each thread needs its own."""

    def __init__(self, families: Families) -> None:
        self._families = families
        layers = families.placement.strata.layers[: families.count]
        self._sums = _kernels.load("ray_sums").Sums(layers, *families.graph)

    def __call__(
        self, names: tuple[str, ...], family: Integers, reference: Floats, offset: Any, sheet: ArrayLike = 1.0
    ) -> Complexes:
        """Each function's plane-wave factor (rows) at `reference + offset`. Group the points by family."""
        wanted = np.array([(SOURCES.index(name[1:]), _COMPONENTS.index(name[0])) for name in names], np.intc)
        values = np.empty((len(names), len(family)), complex)
        sheets = np.full(len(family), sheet, float)
        self._sums.evaluate(family, reference, np.asarray(offset, complex), sheets, wanted, values)
        return values

    def size(self, family: int) -> int:
        return self._sums.size(family)

    def strongest_path(self, family: int, slowness: float) -> list[Leg]:
        """Without the legs of no length."""
        families = self._families
        states = self._sums.strongest_path(family, slowness, -1e-9 * slowness)
        return [
            leg for index in families.leg_of[states].tolist() if (leg := families.legs.legs[index]).length
        ]


class Generator:
    """Finds the families from one source to one receiver that may arrive by `end` s.

    `names` are the Green's functions wanted. With `rejected`, it finds what the selection leaves out.
    """

    def __init__(
        self,
        placement: Placement,
        distance: float,
        end: float,
        names: tuple[str, ...],
        selection: RaySelection,
        *,
        rejected: bool = False,
    ) -> None:
        placement.check_distance(distance)
        self.placement, self.distance, self.end = placement, distance, end
        self.count = placement.layers_within(distance, end)
        check_count(
            self.count, MAX_RAY_LAYERS, "layers within reach of rays", "use fewer or shorten the window"
        )
        sources = frozenset(name[1:] for name in names)
        self.legs, self.bounds = _tables(placement, self.count, selection, sources, rejected)

    def families(
        self, threshold: float = 0.0, *, track_dropped: bool = False, share: float = 1.0
    ) -> Families:
        """Paths that cannot reach the size `threshold` are left out. Only a `share` of the limits applies."""
        states, edges, ends, until = self._search(threshold, track_dropped, share)
        leg_of, head = np.frombuffer(states, np.intc).reshape(-1, 2).T.copy()
        parent, link = np.frombuffer(edges, np.intc).reshape(-1, 2).T.copy()
        last = np.frombuffer(ends, [("key", np.uint64), ("state", np.intc), ("padding", np.intc)])
        last = last[np.argsort(last["key"], kind="stable")]
        first = np.r_[np.unique(last["key"], return_index=True)[1], len(last)].astype(np.intc)
        graph = (self.legs.channel[leg_of], head, parent, link, last["state"].copy(), first)
        families = Families(self.placement, self.count, self.distance, self.legs, leg_of, graph, until)
        if len(families) * len(leg_of) > share * _MAX_WORK and families.work() > share * _MAX_WORK:
            raise TooManyRays(self.distance, self.end)
        return families

    def _search(
        self, threshold: float, track_dropped: bool, share: float
    ) -> tuple[bytes, bytes, bytes, float]:
        reach = self.bounds.least_reach(self.distance)
        search = _kernels.load("ray_search").Search(
            self.legs, self.bounds, reach, self.distance, self.end, threshold, track_dropped
        )
        for _ in range(MAX_LEGS):
            added = (
                search.advance(int(share * MAX_PARTIAL_RAYS), _MAX_ROW_BYTES)
                if self.legs.exit_leg.size
                else 0
            )
            if added <= 0:
                break
        if added:
            raise TooManyRays(self.distance, self.end)
        dropped = track_dropped and search.earliest_dropped < self.end
        states, edges, ends = search.export()
        return states, edges, ends, search.earliest_dropped if dropped else math.inf


@lru_cache(maxsize=8)
def _tables(
    placement: Placement, count: int, selection: RaySelection, sources: frozenset[str], rejected: bool
) -> tuple[Legs, Bounds]:
    legs = build_legs(placement, count, selection, sources != {"EX"}, rejected=rejected)
    fast, slow = placement.strata.slowness[2 * placement.source_layer], placement.source_slowness
    # The most that a unit source radiates, with forces on the scale of `Placement.units`.
    by_source = {"EX": (fast, 0.0), "DD": (2 * fast, 1.5 * slow), "VF": (slow, slow), "HF": (slow, slow)}
    p_wave, s_wave = np.max([by_source.get(source, (fast, slow)) for source in sources], axis=0)
    return legs, build_bounds(placement, count, legs, (p_wave, s_wave))
