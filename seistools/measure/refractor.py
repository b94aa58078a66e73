"""The velocity of a refractor from pairs of stations (Sundaralingam, 1971, Table 12)."""

from collections import defaultdict
from itertools import combinations

from seistools.curves import Table
from seistools.errors import InputError, note, warn
from seistools.limits import check_count
from seistools.measure.picks import MAX_PICKS, Picks
from seistools.measure.statistics import mean_with_limits, table_of
from seistools.signal.geometry import KM_PER_DEGREE


def refractor_velocity(
    picks: Picks, *, min_separation: float = 0.0, confidence: float = 0.95, per_event: bool = False
) -> Table:
    """For each phase and pair of stations, the mean over events of distance over time between them, in km/s.

    Origin times cancel. An event whose distances differ by `min_separation` km or less is left out.
    """
    arrivals = picks.by_arrival()
    pairs = sum(len(stations) * (len(stations) - 1) // 2 for stations in arrivals.values())
    check_count(pairs, 5 * MAX_PICKS, "pairs of picks", "split the table")
    groups, close = defaultdict(list), 0
    for (event, phase), stations in arrivals.items():
        for first, second in combinations(sorted(stations), 2):
            apart = (picks.distance[stations[second]] - picks.distance[stations[first]]) * KM_PER_DEGREE
            later = picks.travel_time[stations[second]] - picks.travel_time[stations[first]]
            if abs(apart) <= min_separation:
                close += 1
            elif apart * later <= 0:
                warn(
                    f"{phase} of event {event} is no later at the farther of {first} and {second}, "
                    "and is left out"
                )
            else:
                groups[phase, f"{first}-{second}"].append((event, apart / later, abs(apart)))
    lone = [(phase, event) for (event, phase), stations in arrivals.items() if len(stations) == 1]
    if lone and groups:
        note(f"left out {len(lone)} picks with no partner, such as {lone[0][0]} of event {lone[0][1]}")
    if close:
        note(f"left out {close} pairs whose distances differ by {min_separation:g} km or less")
    if not groups:
        raise InputError("no event has the same phase at two stations that lie at different distances")
    rows = []
    for (phase, stations_named), events in sorted(groups.items()):
        labels = {"phase": phase, "stations": stations_named}
        if per_event:
            rows += [
                labels | dict(zip(("event", "velocity_km_s", "separation_km"), each, strict=True))
                for each in events
            ]
        else:
            mean = mean_with_limits([velocity for _, velocity, _ in events], confidence)
            values = zip(
                ("velocity_km_s", "velocity_error_km_s", "confidence_km_s", "events"),
                (*mean, len(events)),
                strict=True,
            )
            rows.append(labels | dict(values))
    return table_of(rows)
