"""Fitting a source to records."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Floats, frozen_floats
from seistools.errors import InputError, note, warn
from seistools.greens import Engine
from seistools.inversion.source.comparison import Comparison, compare, synthetic
from seistools.inversion.source.doubts import find_doubts
from seistools.inversion.source.families import FAMILIES
from seistools.inversion.source.filtering import BandFilter
from seistools.inversion.source.responses import compute_responses
from seistools.inversion.source.result import SourceFit, StationFit, TraceFit, Variant, total_tensor
from seistools.inversion.source.screening import cautious_weights, find_faults
from seistools.inversion.source.search import ROUGH, Search, Solutions
from seistools.inversion.source.settings import Settings, check_band
from seistools.inversion.source.stations import fitted_motion, gather_stations
from seistools.limits import check_count, check_memory
from seistools.signal.record import Record
from seistools.sources.fault import Source, moved_to
from seistools.sources.mechanism import scalar_moment
from seistools.sources.point import PointSource
from seistools.sources.time_functions import TimeFunction, time_function

MAX_DEPTHS = 500
_MOST_JACKKNIFE_GROUPS = 20
_MOST_SCREENINGS = 4


def fit_source(
    engine: Engine,
    records: Iterable[Record],
    depths: ArrayLike | None,
    band: tuple[float, float],
    *,
    tensor: str = "double-couple",
    source: Source | Sequence[Source] | None = None,
    motion: str | None = None,
    scale: float = 1.0,
    stf: str | TimeFunction = "step",
    max_shift: float | None = None,
    distance_power: float = 0.5,
    poles: int = 4,
    window: tuple[float, float] | None = None,
    reduction_velocity: float | None = None,
    components: str = "ZRT",
    receiver_depth: float | None = None,
    screen: bool = True,
) -> SourceFit:
    """The source at one of `depths` (km) whose synthetics best match `records` within `band` (Hz).

    `tensor` is double-couple, deviatoric or full, with the time function `stf`. A fixed `source` is only
    scaled, and moved to `depths` unless they are None. `motion` is what is fitted, and what records hold
    that do not say; `scale` brings those with no response to SI units. Each station may be shifted by
    `max_shift` s (a third of the shortest period by default), and its amplitudes count as distance to the
    `distance_power`. `poles` is the order of the filter. `window` (s after the origin, plus distance over
    `reduction_velocity`) replaces the time that holds the waves. `receiver_depth` (km) replaces that of the
    records, which is taken as no higher than the sea floor. Without `screen`, traces that look reversed or
    mis-scaled stay in.
    """
    check_band(band)
    settings = Settings(
        (float(band[0]), float(band[1])),
        max_shift=1 / (3 * band[1]) if max_shift is None else max_shift,
        tensor=tensor,
        motion=motion,
        scale=scale,
        stf=time_function(stf),
        poles=poles,
        distance_power=distance_power,
        window=window,
        reduction_velocity=reduction_velocity,
        components=components.upper().replace(",", ""),
        receiver_depth=receiver_depth,
        screen=screen,
    )
    fixed = None if source is None else list(source) if isinstance(source, Sequence) else [source]
    if fixed and depths is None:
        depths = fixed[0].depth
    if fixed == []:
        raise InputError("the fixed source has no sub-event")
    if depths is None:
        raise InputError("give the depths to try, in km, such as --depths 2:30:2")
    trial_depths = np.unique(frozen_floats(depths, "depths"))
    if not trial_depths.size:
        raise InputError("give at least one depth")
    check_count(len(trial_depths), MAX_DEPTHS, "trial depths", "use a larger step")
    fit = _Fitter(engine, list(records), trial_depths, fixed, settings).run()
    for trace in (trace for station in fit.stations for trace in station.traces if trace.flaw):
        warn(
            f"{trace.name} is {trace.flaw}; "
            + (f"its weight is {trace.weight:.2f}" if trace.weight else "it is left out")
        )
    for doubt in fit.doubts:
        warn(doubt)
    # Durations grow as the cube root of the moment, from about 5 s at Mw 6.
    duration = 4.5e-6 * fit.best.moment ** (1 / 3)
    if not (fixed or settings.stf.duration) and duration > 0.5 / band[1]:
        note(
            f"an earthquake of this size lasts about {duration:.2g} s; consider --stf triangle:{duration:.2g}"
        )
    return fit


class _Fitter:
    def __init__(
        self,
        engine: Engine,
        records: list[Record],
        depths: Floats,
        fixed: list[Source] | None,
        settings: Settings,
    ) -> None:
        self.depths, self.settings, self.kind = depths, settings, "fixed" if fixed else settings.tensor
        self.fixed = [moved_to(fixed, depth) for depth in depths.tolist()] if fixed else None
        self.motion = fitted_motion(records, settings.motion)
        self.stations = gather_stations(records, settings, self.motion)
        sensors = [(index, s, sensor) for index, s in enumerate(self.stations) for sensor in s.sensors]
        size = (
            8.0 * 42 * len(depths) * (2 * settings.shift_steps + 1) * (len(sensors) + 3 * len(self.stations))
        )
        check_memory(size, "the search", "use fewer --depths or stations, or a smaller --max-shift")
        nyquist = min(0.5 / sensor.record.dt for *_, sensor in sensors)
        band = BandFilter(*settings.band, settings.poles, min(2 * settings.band[1], nyquist), self.motion)
        self.responses = compute_responses(engine, self.stations, depths, self.fixed, settings, band)
        self.comparisons = [compare(*sensor, self.responses, settings, band) for sensor in sensors]
        ranges = np.hypot([station.distance for station in self.stations], np.median(depths))
        self.station_weights = (ranges / np.median(ranges)) ** settings.distance_power

    @property
    def weights(self) -> Floats:
        """On each trace's squared misfit."""
        return np.array([c.trust * self.station_weights[c.station] ** 2 for c in self.comparisons])

    def run(self) -> SourceFit:
        if not any(comparison.trust and comparison.energy for comparison in self.comparisons):
            worst = self.comparisons[0]
            raise InputError(
                f"no trace can be fitted: {worst.sensor.name} is {worst.flaw or 'without motion'}"
            )
        if not any(comparison.trust and comparison.sums.any() for comparison in self.comparisons):
            raise InputError("the source causes no motion on these components within the window")
        if self.settings.screen:
            self._screen()
        search = self._search(self.weights)
        return self._result(search, search.solve(self.kind))

    def _search(self, weights: Floats) -> Search:
        return Search(
            self.comparisons, weights, len(self.stations), self.settings.max_shift / self.settings.dt
        )

    def _screen(self) -> None:
        """Take the trust from faulty traces. Each round fits without the suspects, then judges all anew."""
        faults: dict[int, str] = {}
        for _ in range(_MOST_SCREENINGS):
            suspects, weights = set(faults), self.weights
            weights[list(suspects)] = 0.0
            found = self._search(cautious_weights(self.comparisons, weights)).solve(self.kind, ROUGH)
            depth = int(np.argmin(found.misfits))
            faults = find_faults(self.comparisons, depth, found.unknowns[depth, 0], found.shifts[depth, 0])
            if set(faults) == suspects:
                break
        for index, fault in faults.items():
            self.comparisons[index] = dataclasses.replace(self.comparisons[index], trust=0.0, flaw=fault)

    def _sources(self, depth: int, unknowns: Floats) -> list[Source]:
        if self.fixed:
            return [source.scaled(float(unknowns[0])) for source in self.fixed[depth]]
        return [PointSource(self.depths[depth], unknowns, stf=self.settings.stf)]

    def _variant(self, found: Solutions, depth: int, trial: int = 0, **more: Any) -> Variant:
        unknowns = found.unknowns[depth, trial]
        if self.fixed:
            tensor = unknowns[0] * total_tensor(self.fixed[depth])
            moment = abs(float(unknowns[0])) * sum(source.moment for source in self.fixed[depth])
        else:
            tensor, moment = unknowns, scalar_moment(unknowns)
        reduction = min(100.0, 100 * (1 - float(found.misfits[depth, trial])))
        return Variant(float(self.depths[depth]), tensor, moment, reduction, **more)

    def _jackknife(self, search: Search, found: Solutions) -> tuple[Variant, ...]:
        """The solution without each station in turn, or each group of them if there are many."""
        used = np.flatnonzero(search.energies)
        count = min(len(used), _MOST_JACKKNIFE_GROUPS)
        if count < 2:
            return ()
        groups = [used[first::count] for first in range(count)]
        included = np.array([~np.isin(np.arange(len(self.stations)), group) for group in groups], float)
        without = search.refine(FAMILIES[self.kind], np.repeat(found.unknowns, count, axis=1), included)
        return tuple(
            self._variant(
                without, int(depth), trial, left_out=tuple(self.stations[i].name for i in groups[trial])
            )
            for trial, depth in enumerate(np.argmin(without.misfits, axis=0))
        )

    def _trace(self, comparison: Comparison, depth: int, unknowns: Floats, shift: float) -> TraceFit:
        sensor, index = comparison.sensor, comparison.station
        motion = unknowns @ self.responses.basis(index, self.stations[index], sensor.direction, depth)
        predicted = synthetic(comparison, motion, shift)
        return TraceFit(
            sensor.name, comparison.times, comparison.observed, predicted, comparison.trust, comparison.flaw
        )

    def _result(self, search: Search, found: Solutions) -> SourceFit:
        depth = int(np.argmin(found.misfits))
        unknowns, shifts = found.unknowns[depth, 0], found.shifts[depth, 0] * (search.energies > 0)
        stations = tuple(
            StationFit(
                station.name,
                station.distance,
                station.azimuth,
                float(shifts[index] * self.settings.dt),
                float(self.station_weights[index]),
                tuple(
                    self._trace(c, depth, unknowns, shifts[index])
                    for c in self.comparisons
                    if c.station == index
                ),
            )
            for index, station in enumerate(self.stations)
        )
        by_depth = tuple(self._variant(found, index) for index in range(len(self.depths)))
        record = self.stations[0].sensors[0].record
        fit = SourceFit(
            self.kind,
            tuple(self._sources(depth, unknowns)),
            by_depth[depth],
            by_depth,
            self._jackknife(search, found),
            stations,
            self.settings,
            self.motion,
            found.resolution(FAMILIES[self.kind], depth),
            factor=float(unknowns[0]) if self.fixed else 1.0,
            origin_time=record.origin_time,
            epicentre=record.epicentre,
        )
        return dataclasses.replace(fit, doubts=tuple(find_doubts(fit)))
