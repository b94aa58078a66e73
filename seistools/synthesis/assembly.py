"""Asking an engine for the Green's functions of a plan, and summing them into traces."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.arrays import Complexes, Floats, Integers
from seistools.errors import InputError
from seistools.greens import Engine, Greens, GreensRequest, provided_names
from seistools.parallel import progress
from seistools.sources.point import PointSource
from seistools.sources.time_functions import TimeFunction
from seistools.synthesis.plan import Plan
from seistools.synthesis.radiation import Spread
from seistools.synthesis.transform import TimeTransform, low_pass


@dataclass(frozen=True)
class _Level:
    """The sub-sources at one depth, each with its event, and the row of each path in the request."""

    depth: float
    sources: list[tuple[int, PointSource]]
    rows: Integers


@dataclass(frozen=True)
class Traces:
    """`samples[event, receiver, component]`, and the largest step between samples seen after each window."""

    samples: Floats
    later_steps: Floats


def assemble(engine: Engine, plan: Plan) -> Traces:
    shape = (len(plan.events), len(plan.receivers), len(plan.components))
    traces = Traces(np.zeros((*shape, plan.npts)), np.zeros(shape))
    depths = np.array([receiver.depth for receiver in plan.receivers])
    for depth in dict.fromkeys(depths.tolist()):
        _ReceiverGroup(engine, plan, np.flatnonzero(depths == depth)).add_to(traces)
    if not np.isfinite(traces.samples).all():
        raise InputError("the seismograms are not finite; is a receiver at the source itself?")
    return traces


class _ReceiverGroup:
    """The receivers of a plan that lie at one depth."""

    def __init__(self, engine: Engine, plan: Plan, members: Integers) -> None:
        self.engine, self.plan, self.members = engine, plan, members
        self.spread = Spread.of([plan.receivers[index] for index in members])
        self.starts = plan.starts[members]
        self._pulses: dict[tuple[TimeFunction, int, float, int], Complexes] = {}
        # A sample depends on the response over the whole rupture before it, and on the filter's reach.
        first = self.starts - max(source.delay + source.stf.duration for source in plan.sources)
        onset = plan.arrivals.earliest[members] - plan.reach
        self.quiet_until = np.minimum(first, onset)
        self.lead = math.ceil(
            np.max(self.starts - np.maximum(self.quiet_until, first - plan.reach)) / plan.dt
        )

    def add_to(self, traces: Traces) -> None:
        batches = list(self._batches())
        for paths, levels in progress(batches, "source depths" if len(batches) > 1 else None):
            answers = self.engine.greens(self._request(paths, levels))
            to_time = self._transform(answers[0])
            for level, greens in zip(levels, answers, strict=True):
                for event, spectra in self._spectra(level, greens).items():
                    self._add_event(traces, event, spectra, to_time)

    def _batches(self) -> Iterator[tuple[Floats, list[_Level]]]:
        """Distinct rows of distance, start and azimuth, with the levels that share them."""
        by_depth = defaultdict(list)
        for event, sources in enumerate(self.plan.events):
            for source in sources:
                by_depth[source.depth].append((event, source))
        by_layout = defaultdict(list)
        for depth, members in by_depth.items():
            by_layout[tuple((source.north, source.east) for _, source in members)].append((depth, members))
        directional = getattr(self.engine, "uses_azimuths", False)
        for alike in by_layout.values():
            views = [self.spread.seen_from(source) for _, source in alike[0][1]]
            distances, azimuths = np.swapaxes(views, 0, 1)
            columns = np.broadcast_arrays(distances, self.starts, np.degrees(azimuths) % 360 * directional)
            paths, rows = np.unique(np.reshape(columns, (3, -1)).T, axis=0, return_inverse=True)
            yield paths, [_Level(depth, members, rows.reshape(distances.shape)) for depth, members in alike]

    def _request(self, paths: Floats, levels: list[_Level]) -> GreensRequest:
        plan, provided = self.plan, provided_names(self.engine)
        needed = {
            name
            for level in levels
            for _, source in level.sources
            for terms in self.spread.weights(source, plan.components)
            for name in terms
        }
        if missing := needed.difference(provided):
            raise InputError(f"this method cannot compute {_describe(min(missing))}; use another")
        return GreensRequest(
            depths=np.array([level.depth for level in levels]),
            distances=paths[:, 0],
            dt=plan.dt,
            npts=plan.npts + self.lead,
            receiver_depth=plan.receivers[self.members[0]].depth,
            starts=paths[:, 1] - self.lead * plan.dt,
            max_frequency=plan.max_frequency,
            # With every weight zero, the engine still gets to check the geometry.
            names=tuple(name for name in provided if name in needed) or provided[:1],
            azimuths=paths[:, 2] if getattr(self.engine, "uses_azimuths", False) else None,
        )

    def _spectra(self, level: _Level, greens: Greens) -> dict[int, Complexes]:
        """For each event, the velocity spectra from this level, by component and receiver."""
        plan, omega = self.plan, greens.omega
        shape = (len(plan.components), len(self.members), omega.size)
        totals: dict[int, Complexes] = defaultdict(lambda: np.zeros(shape, complex))
        for (event, source), rows in zip(level.sources, level.rows, strict=True):
            pulse = self._pulse(source.stf, greens)
            if source.delay:
                pulse = pulse * np.exp(-1j * omega * source.delay)
            for total, terms in zip(totals[event], self.spread.weights(source, plan.components), strict=True):
                for name, weight in terms.items():
                    total += greens.spectra[name][rows] * (weight[:, None] * pulse)
        return totals

    def _pulse(self, stf: TimeFunction, greens: Greens) -> Complexes:
        """The spectrum of a time function, low-passed if need be. The last is kept, as it mostly recurs."""
        omega = greens.omega
        key = (stf, greens.nfft, greens.damping, omega.size)
        if key not in self._pulses:
            band = low_pass(omega, self.plan.max_frequency) if self.plan.filtered else 1.0
            self._pulses = {key: stf.spectrum(omega) * band}
        return self._pulses[key]

    def _transform(self, greens: Greens) -> TimeTransform:
        npts = self.plan.npts
        # Without damping the rest of the period is sound too, but for its end, where precursors wrap to.
        count = npts if greens.damping else max(npts, int(0.85 * greens.nfft) - self.lead)
        return TimeTransform(greens, self.starts, count, self.quiet_until)

    def _add_event(self, traces: Traces, event: int, spectra: Complexes, to_time: TimeTransform) -> None:
        plan = self.plan
        motions = np.array(["displacement" if name[0] == "P" else plan.motion for name in plan.components])
        for motion in dict.fromkeys(motions.tolist()):
            columns = np.flatnonzero(motions == motion)
            samples = to_time(spectra[columns], motion)
            whole = samples.shape[1::-1] == traces.samples.shape[1:3]
            place: Any = (event, ...) if whole else (event, self.members[:, None], columns)
            samples = samples.swapaxes(0, 1)
            traces.samples[place] += samples[..., : plan.npts]
            if samples.shape[-1] > plan.npts:
                traces.later_steps[place] += np.abs(np.diff(samples[..., plan.npts - 1 :])).max(axis=-1)


def _describe(name: str) -> str:
    if name[0] == "P":
        return "the pressure"
    return {"SV": "the SV source", "VF": "a force", "HF": "a force"}.get(name[1:], f"the function {name}")
