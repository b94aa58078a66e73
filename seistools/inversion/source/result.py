"""What a source fit finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.source.settings import Settings
from seistools.sources import mechanism
from seistools.sources.fault import RectangularFault, Source


@dataclass(frozen=True, eq=False)
class TraceFit:
    """Filtered motion in SI units at `times` (s after the origin); the synthetic has its station's shift.

    `weight` is 1, or less for the reason in `flaw`.
    """

    name: str
    times: Floats
    observed: Floats
    synthetic: Floats
    weight: float
    flaw: str

    @property
    def variance_reduction(self) -> float:
        """In percent; NaN for a trace with no motion."""
        return variance_reduction([self], [1.0])

    @property
    def correlation(self) -> float:
        size = np.linalg.norm(self.observed) * np.linalg.norm(self.synthetic)
        return float(self.observed @ self.synthetic / size) if size else np.nan


def variance_reduction(traces: Sequence[TraceFit], weights: list[float]) -> float:
    misfit = np.dot(weights, [np.sum((trace.observed - trace.synthetic) ** 2) for trace in traces])
    energy = np.dot(weights, [np.sum(trace.observed**2) for trace in traces])
    return float(100 * (1 - misfit / energy)) if energy else np.nan


@dataclass(frozen=True, eq=False)
class StationFit:
    """`shift` (s) is positive if the record is later than the model's. `weight` is for the distance."""

    name: str
    distance: float
    azimuth: float
    shift: float
    weight: float
    traces: tuple[TraceFit, ...]

    @property
    def used(self) -> bool:
        return any(trace.weight > 0 for trace in self.traces)

    @property
    def variance_reduction(self) -> float:
        """In percent; NaN if no trace was used."""
        return variance_reduction(self.traces, [trace.weight for trace in self.traces])


@dataclass(frozen=True, eq=False)
class Variant:
    """The best source at another depth (km), or without the stations in `left_out`. Its tensor is in N m."""

    depth: float
    moment_tensor: Floats
    moment: float
    variance_reduction: float
    left_out: tuple[str, ...] = ()

    @property
    def mw(self) -> float:
        """NaN for a force."""
        return mechanism.magnitude(self.moment) if self.moment else np.nan

    @property
    def nodal_planes(self) -> tuple[mechanism.Plane, ...]:
        """Strike, dip and rake in degrees; none if the source has next to no double couple."""
        has_planes = self.moment_tensor.any() and mechanism.decomposition(self.moment_tensor)[1] > 0.02
        return mechanism.nodal_planes(self.moment_tensor) if has_planes else ()


@dataclass(frozen=True, eq=False)
class SourceFit:
    """`sources` is the answer, ready for `synthesize`. `kind` is the tensor that was sought, or `fixed`.

    `best` is among `by_depth`. `factor` multiplied a fixed source. `resolution` is how strongly the least
    visible change of the source shows in the waves, against the most visible. `doubts` are reasons not to
    trust the fit.
    """

    kind: str
    sources: tuple[Source, ...]
    best: Variant
    by_depth: tuple[Variant, ...]
    jackknife: tuple[Variant, ...]
    stations: tuple[StationFit, ...]
    settings: Settings
    motion: str
    resolution: float
    factor: float = 1.0
    doubts: tuple[str, ...] = ()
    origin_time: float = 0.0
    epicentre: tuple[float, float] | None = None

    @property
    def depth(self) -> float:
        """In km."""
        return self.best.depth

    @property
    def moment_tensor(self) -> Floats:
        """NN, EE, DD, NE, ND, ED in N m, summed over any sub-events."""
        return self.best.moment_tensor

    @property
    def mw(self) -> float:
        return self.best.mw

    @property
    def variance_reduction(self) -> float:
        """In percent, with the weights of the fit."""
        return self.best.variance_reduction

    @property
    def nodal_planes(self) -> tuple[mechanism.Plane, ...]:
        return self.best.nodal_planes

    def rounded_shift(self, station: StationFit) -> float:
        """In s, to about a thousandth of the shortest period."""
        return round(station.shift, 3 + int(np.ceil(np.log10(self.settings.band[1])))) + 0.0

    @property
    def azimuthal_gap(self) -> float:
        """The widest angle in degrees with no station in use."""
        azimuths = np.sort([station.azimuth for station in self.stations if station.used])
        return float(np.diff(azimuths, append=azimuths[0] + 360).max())

    @cached_property
    def spread(self) -> dict[str, float]:
        """Jackknife standard errors of `depth_km`, `mw` and `kagan_angle_deg`; empty with one station."""
        if not self.jackknife:
            return {}
        factor = np.sqrt(len(self.jackknife) - 1)
        spread = {"depth_km": factor * np.std([variant.depth for variant in self.jackknife])}
        if self.best.moment:
            spread["mw"] = factor * np.std([variant.mw for variant in self.jackknife])
        if self.nodal_planes and self.kind != "fixed":
            angles = [mechanism.kagan_angle(v.moment_tensor, self.moment_tensor) for v in self.jackknife]
            spread["kagan_angle_deg"] = min(120.0, factor * np.sqrt(np.mean(np.square(angles))))
        return {key: float(value) for key, value in spread.items()}


def total_tensor(sources: Sequence[Source]) -> Floats:
    return np.sum(
        [(s.source if isinstance(s, RectangularFault) else s).moment_tensor for s in sources], axis=0
    )
