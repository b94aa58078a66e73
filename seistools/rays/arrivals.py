"""Maguire's table of arrivals, and the paths of the rays in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.curves import Table
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.limits import check_count
from seistools.parallel import thread_map
from seistools.rays._families import Generator
from seistools.rays._multiplicity import multiplicity
from seistools.rays._naming import Namer, format_code
from seistools.rays._routes import Route, routes
from seistools.rays._spectra import check_source
from seistools.rays._strata import Placement, Strata, derivatives
from seistools.rays._tracer import Tracer, check_options, with_all_components
from seistools.rays.selection import DEFAULT_CUTOFF, RaySelection
from seistools.sources.point import PointSource
from seistools.synthesis.radiation import Spread
from seistools.synthesis.receivers import Receiver

MAX_ARRIVALS = 200_000

_COLUMNS = {
    "distance_km": float,
    "azimuth_deg": float,
    "source_depth_km": float,
    "receiver_depth_km": float,
    "ray": str,
    "code": str,
    "legs": str,
    "directions": str,
    "kind": str,
    "multiplicity": object,  # it can pass 64 bits
    "time_s": float,
    "apparent_velocity_km_s": float,
    "amplitude_m_hz": float,
    "relative_amplitude": float,
    "z_m_hz": float,
    "z_phase_deg": float,
    "r_m_hz": float,
    "r_phase_deg": float,
    "t_m_hz": float,
    "t_phase_deg": float,
    "t_star_s": float,
    "refractor_distance_km": float,
    "critical_distance_km": float,
    "frequency_hz": float,
    "reliable": bool,
}


@dataclass(frozen=True, eq=False)
class RayPath:
    """The corners of a ray, in km from the source and in depth. `waves` has P or S for each piece."""

    distance: Floats
    depth: Floats
    waves: str


@dataclass(frozen=True, eq=False)
class RayArrivals:
    """`table` has the columns of `raysynth --arrivals`, and `paths` the strongest path of each row."""

    table: Table
    paths: tuple[RayPath, ...]

    def __len__(self) -> int:
        return len(self.paths)

    def __getitem__(self, column: str) -> np.ndarray:
        return np.asarray(self.table[column])


def first_arrivals(model: Model, sources: Sequence[PointSource], receivers: Sequence[Receiver]) -> Floats:
    """The time in s after the origin of the first P wave, direct or head wave, by source and receiver."""
    strata, spread = Strata.of(model), Spread.of(receivers)
    return np.array(
        [
            [
                source.delay + _first_arrival(Placement.of(strata, source.depth, receiver.depth), distance)
                for receiver, distance in zip(receivers, spread.seen_from(source)[0].tolist(), strict=True)
            ]
            for source in sources
        ]
    )


def _first_arrival(placement: Placement, distance: float) -> float:
    straight = math.hypot(distance, placement.source_depth - placement.receiver_depth)
    latest = straight * float(placement.strata.slowness[: 2 * placement.lowest_layer + 1 : 2].max())
    families = Generator(
        placement, distance, latest, ("ZEX",), RaySelection(p_only=True, max_bounces=1)
    ).families()
    return float(min(families.tracks(batch).onset.min() for batch in families.batches(4096)))


def ray_arrivals(
    model: Model,
    source: PointSource | Sequence[PointSource],
    receivers: Receiver | Sequence[Receiver],
    selection: RaySelection | None = None,
    *,
    after_first: float | None = None,
    end: ArrayLike | None = None,
    cutoff: float = DEFAULT_CUTOFF,
    frequency: float = 1.0,
    effort: float = 1.0,
    jobs: int | None = None,
) -> RayArrivals:
    """Each source's arrivals at each receiver, in order of time.

    Give either `after_first` (s after the first arrival) or `end` (s after the origin, for all receivers or
    for each). Amplitudes are those of the displacement spectrum at `frequency` Hz for a step in the source,
    in m/Hz. Arrivals weaker than `cutoff` times the largest at their receiver, before attenuation, are left
    out. `effort` is as in `AsymptoticRays`.
    """
    check_options(cutoff, frequency, effort)
    sources = [source] if isinstance(source, PointSource) else list(source)
    places = [receivers] if isinstance(receivers, Receiver) else list(receivers)
    limits = np.asarray(end if after_first is None else after_first, dtype=float)
    if (after_first is None) == (end is None) or not np.isfinite(limits).all() or (after_first or 0) < 0:
        raise InputError("give either after_first (s after the first arrival) or end (s after the origin)")
    if limits.size not in (1, len(places)):
        raise InputError(f"give one end time, or one for each of the {len(places)} receivers")
    strata, rules = Strata.of(model), selection or RaySelection()

    def tabulate(job: tuple[PointSource, Receiver, float]) -> tuple[list[tuple[Any, ...]], list[RayPath]]:
        point, receiver, limit = job
        placement = Placement.of(strata, point.depth, receiver.depth)
        distance = float(Spread.of([receiver]).seen_from(point)[0][0])
        until = (
            limit - point.delay
            if after_first is None
            else (_first_arrival(placement, distance) + limit) * (1 + 1e-12)
        )
        return _rows(placement, point, receiver, distance, rules, until, cutoff, frequency, effort)

    pairs = list(zip(places, np.broadcast_to(limits.ravel(), len(places)).tolist(), strict=True))
    rows, paths = [], []
    for more, lines in thread_map(
        tabulate, [(s, *pair) for s in sources for pair in pairs], jobs, "receivers"
    ):
        rows += more
        paths += lines
        _check_size(len(rows))
    table: dict[str, np.ndarray] = {
        name: np.array([row[k] for row in rows], kind) for k, (name, kind) in enumerate(_COLUMNS.items())
    }
    if max(table["multiplicity"], default=0) < 2**63:
        table["multiplicity"] = table["multiplicity"].astype(np.int64)
    return RayArrivals(table, tuple(paths))


def _check_size(rows: int) -> None:
    check_count(
        rows, MAX_ARRIVALS, "arrivals", "raise --cutoff, shorten --after-first or ask for fewer distances"
    )


def _rows(
    placement: Placement,
    source: PointSource,
    receiver: Receiver,
    distance: float,
    selection: RaySelection,
    end: float,
    cutoff: float,
    frequency: float,
    effort: float,
) -> tuple[list[tuple[Any, ...]], list[RayPath]]:
    weights = Spread.of([receiver]).weights(source, "ZRT")
    names = with_all_components(tuple(name for terms in weights for name in terms) or ("ZEX",))
    check_source(placement, names)
    s = 2j * math.pi * frequency
    motions = np.array([[terms[name][0] if name in terms else 0.0 for name in names] for terms in weights])
    motions = motions * [placement.to_si(name, distance) * s ** (derivatives(name) - 1) for name in names]
    families, pulses = Tracer(placement, distance, names, selection, frequency, motions[None]).trace(
        end, cutoff, effort
    )
    _check_size(len(pulses))
    motion = pulses.at(frequency) @ motions.T * np.exp(-math.pi * frequency * pulses.t_star)[:, None]
    motion[np.abs(motion) < 1e-12 * np.abs(motion).max(axis=1, keepdims=True)] = 0
    size, phase = np.linalg.norm(motion, axis=1), np.degrees(np.angle(motion + 0j))
    phase = np.where(motion == 0, np.nan, np.round(np.where(phase < -179.9999999, 180.0, phase), 7))
    # Ray theory also fails where a ray is short, or grazes, on the scale of a wavelength.
    reliable = ~pulses.near_critical(frequency) & (frequency * pulses.time * pulses.cosine >= 1)
    namer, largest = Namer(placement, selection.moho), size.max(initial=1e-300)
    rows, paths = [], []
    for row, route in enumerate(routes(families, pulses)):
        p, head = float(pulses.slowness[row]), route.is_head_wave(placement)
        critical = pulses.critical_distance[row] if head else math.nan
        count = 1 if selection.names else multiplicity(placement, route.legs, selection.max_bounces)
        paths.append(_path(placement, route, p, distance))
        rows.append(
            (
                *(receiver.distance, receiver.azimuth, source.depth, receiver.depth),
                namer.name(namer.spelling(route.legs), route.glide),
                format_code(namer.code(route.legs, route.glide)),
                paths[-1].waves,
                "".join(route.with_glide(["du"[leg.up] for leg in route.legs], "h")),
                "head" if head else "reflection" if route.bounces else "direct",
                count * route.places,
                *(source.delay + pulses.time[row], 1 / p if p else math.inf, size[row], size[row] / largest),
                *np.transpose([np.abs(motion[row]), phase[row]]).ravel(),
                *(pulses.t_star[row], distance - critical, critical, frequency, reliable[row]),
            )
        )
    return rows, paths


def _path(placement: Placement, route: Route, p: float, distance: float) -> RayPath:
    slowness = placement.strata.slowness
    steps = [
        leg.length * p / math.sqrt(max(slowness[2 * leg.layer + leg.shear] ** 2 - p * p, 1e-16 * p * p))
        for leg in route.legs
    ]
    depths = [placement.source_depth, *(leg.stop for leg in route.legs)]
    along = np.cumsum([0.0, *route.with_glide(steps, distance - sum(steps))])
    waves = route.with_glide(["PS"[leg.shear] for leg in route.legs], "PS"[(route.glide or 0) % 2])
    corners = placement.strata.true_depth(np.array(route.with_glide(depths, depths[route.turn])))
    return RayPath(along * (distance / along[-1] if along[-1] else 0.0), corners, "".join(waves))
