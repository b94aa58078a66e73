"""Delays of body waves between stations and between models (Sundaralingam, 1971, section 6.1)."""

import math
import re
from collections import Counter, defaultdict
from functools import cache, partial
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.curves import Table
from seistools.earth.model import Model
from seistools.errors import InputError, note, warn
from seistools.measure.picks import Picks
from seistools.measure.statistics import mean_with_limits, table_of
from seistools.parallel import process_map
from seistools.signal.geometry import KM_PER_DEGREE

TRAVEL_TIME_TABLES = ("iasp91", "ak135", "prem", "herrin", "jb")

# A pick called P or S is the first of these to arrive.
_FIRST_ARRIVALS = {"P": ["p", "P", "Pn", "Pdiff"], "S": ["s", "S", "Sn", "Sdiff"]}


def relative_delays(
    picks: Picks,
    reference_station: str | None = None,
    *,
    tables: str = "iasp91",
    distances: tuple[float, float] = (28.0, 90.0),
    crust: tuple[float, float] = (6.0, 3.5),
    anomaly: tuple[float, float] | None = None,
    max_delay: float = 30.0,
    confidence: float = 0.95,
    per_event: bool = False,
    jobs: int | None = None,
) -> Table:
    """How much later (s) each phase reaches each station than `reference_station`, for a vertical ray.

    Residuals from the travel-time `tables` are differenced event by event, for `distances` in degrees. They
    are corrected for elevation through rock with the (vp, vs) of `crust` in km/s, and for the angle of
    emergence in rock with those of `anomaly` (default: `crust`). Differences beyond `max_delay` s are left
    out. The default reference is the station with most picks.
    """
    if tables not in TRAVEL_TIME_TABLES:
        raise InputError(f"the tables must be one of {', '.join(TRAVEL_TIME_TABLES)}, not {tables!r}")
    if not all(0 < vs < vp < 15 for vp, vs in (crust, anomaly or crust)):
        raise InputError("velocities must be in km/s, with 0 < vs < vp")
    reference = _reference_station(picks, reference_station)
    arrivals = _shared_arrivals(picks, reference, distances)
    requests = [(str(picks.phase[at[0]]), picks.depth[at], picks.distance[at]) for at in arrivals]
    rows: list[dict[str, Any]] = []
    wild: list[dict[str, Any]] = []
    for at, (times, slowness) in zip(
        arrivals, process_map(partial(_predict, tables), requests, jobs, "rays"), strict=True
    ):
        kind = int(re.findall("[PS]", picks.phase[at[0]].upper())[-1] == "S")
        residual = picks.travel_time[at] - times
        # The extra path above sea level, less what the ray gains sideways (Sundaralingam's equation 6.3).
        lowered = residual - picks.elevation[at] * _cosine(slowness, crust[kind]) / crust[kind]
        cosine = _cosine(slowness, (anomaly or crust)[kind])
        for other in range(1, len(at)):
            row = {
                "station": picks.station[at[other]],
                "phase": picks.phase[at[0]],
                "event": picks.event[at[0]],
            }
            row |= {"delay_s": (lowered[other] - lowered[0]) * (cosine[other] + cosine[0]) / 2}
            row |= {"uncorrected_s": residual[other] - residual[0], "distance_deg": picks.distance[at[other]]}
            (rows if abs(row["uncorrected_s"]) <= max_delay else wild).append(
                row | {"reference_station": reference}
            )
    if wild:
        warn(
            f"{len(wild)} picks differ from {reference} by over {max_delay:g} s and are left out, such as "
            f"{wild[0]['phase']} of event {wild[0]['event']} at {wild[0]['station']}; see --max-delay"
        )
    if not rows:
        raise InputError(
            f"no event at {distances[0]:g} to {distances[1]:g} degrees has a usable pick at both "
            f"{reference} and another station; see --reference-station and --min-distance"
        )
    return table_of(rows if per_event else _station_means(rows, confidence))


def _reference_station(picks: Picks, name: str | None) -> str:
    counts = Counter(picks.station.tolist())
    if name is None:
        name = counts.most_common(1)[0][0]
        note(f"delays are relative to {name}, which has most picks; see --reference-station")
    if name not in counts:
        raise InputError(f"there is no pick at {name}; the stations are {', '.join(list(counts)[:20])}")
    return str(name)


def _shared_arrivals(picks: Picks, reference: str, distances: tuple[float, float]) -> list[list[int]]:
    """For each event and phase, the rows of the reference station and then of the others."""
    inside = (picks.distance >= distances[0]) & (picks.distance <= distances[1])
    if not inside.all():
        note(f"left out {(~inside).sum()} picks that are not at {distances[0]:g} to {distances[1]:g} degrees")
    arrivals, unmatched = [], 0
    for (event, _), stations in picks.by_arrival().items():
        others = [at for station, at in stations.items() if station != reference and inside[at]]
        if others and reference in stations and inside[stations[reference]]:
            arrivals.append([stations[reference], *others])
            if np.isnan(picks.depth[arrivals[-1]]).any():
                raise InputError(f"event {event} has no depth; add the column depth_km")
        else:
            unmatched += len(others)
    if unmatched:
        note(f"left out {unmatched} picks that {reference} does not share")
    return arrivals


def _cosine(slowness: Floats, velocity: float) -> Floats:
    """Of the ray's angle from the vertical."""
    return np.sqrt(np.maximum(1 - (slowness * velocity) ** 2, 0))


@cache
def _taup(tables: str) -> Any:
    from obspy.taup import TauPyModel

    return TauPyModel(tables)


def _predict(tables: str, request: tuple[str, Floats, Floats]) -> tuple[Floats, Floats]:
    """Travel times (s) and slownesses (s/km) of one phase."""
    phase, depths, distances = request
    if not re.fullmatch(r"[ps]?[PS](?:[PSKIci]{0,6}[PS])?(?:n|g|diff)?", phase):
        raise InputError(f"the phase {phase!r} is not P, S or a name such as PKIKP or ScS")
    times, slowness = np.full((2, len(depths)), np.nan)
    for at, (depth, distance) in enumerate(zip(depths, distances, strict=True)):
        try:
            found = _taup(tables).get_travel_times(
                max(depth, 0.0), distance, _FIRST_ARRIVALS.get(phase, [phase])
            )
        except Exception as error:  # obspy raises many kinds
            raise InputError(f"{tables} cannot time {phase} from a depth of {depth:g} km ({error})") from None
        if not found:
            raise InputError(f"{tables} has no {phase} at {distance:.1f} degrees; see --min-distance")
        times[at], slowness[at] = found[0].time, found[0].ray_param_sec_degree / KM_PER_DEGREE
    return times, slowness


def _station_means(rows: list[dict[str, Any]], confidence: float) -> list[dict[str, Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row["phase"], row["station"]].append(row)
    means = []
    for (phase, station), group in sorted(groups.items()):
        mean, error, limit = mean_with_limits([row["delay_s"] for row in group], confidence)
        means.append(
            {
                "station": station,
                "phase": phase,
                "delay_s": mean,
                "delay_error_s": error,
                "confidence_s": limit,
            }
            | {"events": len(group), "uncorrected_s": np.mean([row["uncorrected_s"] for row in group])}
            | {"reference_station": group[0]["reference_station"]}
        )
    return means


def model_delay(
    model: Model, reference: Model, phase: str = "P", *, depth: float | None = None, slowness: float = 0.0
) -> float:
    """How much later (s) P or S from `depth` km reaches the top of `model`'s solid than of `reference`'s.

    `slowness` is horizontal, in s/km. See `common_depth` for the default depth.
    """
    depth = common_depth(model, reference) if depth is None else depth
    if phase not in ("P", "S") or not (0 <= depth < math.inf and 0 <= slowness < math.inf):
        raise InputError("a delay needs the phase P or S, and a depth and a slowness that are not negative")
    return _rise_time(model, phase, depth, slowness) - _rise_time(reference, phase, depth, slowness)


def common_depth(model: Model, reference: Model) -> float:
    """The top of the shallower half-space in km, below which one model says no more; 0 is passed over."""
    return float(min((each.tops[-1] for each in (model, reference) if len(each) > 1), default=0.0))


def _rise_time(model: Model, phase: str, depth: float, slowness: float) -> float:
    thickness = np.diff(np.minimum(np.append(model.tops, math.inf), depth)) * (model.vs > 0)
    velocity = (model.vp if phase == "P" else model.vs)[thickness > 0]
    if np.any(slowness * velocity >= 1):
        raise InputError(
            f"a {phase} ray of slowness {slowness:g} s/km turns above {depth:g} km; lower either"
        )
    return float(thickness[thickness > 0] @ np.sqrt(1 / velocity**2 - slowness**2))
