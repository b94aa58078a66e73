"""When waves can arrive, and the sampling that follows when none is given."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from seistools.arrays import Floats
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.sources.point import PointSource
from seistools.synthesis.radiation import Spread
from seistools.synthesis.receivers import Receiver

_USUAL_SAMPLES, _MOST_USUAL_SAMPLES = 1024, 4096
_ROUND = (1, 1.25, 2, 2.5, 4, 5, 8)
# The slowest group velocity that carries much energy, over the slowest phase velocity.
_GROUP_FRACTION = 0.72


def slowest_velocity(model: Model, frequency: float) -> float:
    """About the lowest phase velocity in km/s up to `frequency` Hz.

    A layer much thinner than a wavelength guides nothing, so this averages over a third of a period.
    """
    speeds = np.where(model.vs > 0, model.vs, model.vp)
    span = 1 / (3 * frequency)
    times = np.concatenate([[0.0], np.cumsum(model.thickness[:-1] / speeds[:-1])])
    reached = np.interp(
        times + span, [*times, times[-1] + span], [*model.tops, model.tops[-1] + span * speeds[-1]]
    )
    return float(np.min(reached - model.tops) / span)


class ArrivalTimes:
    """Bounds in s after the origin, at each receiver, on the waves from a set of sources."""

    def __init__(self, model: Model, sources: Sequence[PointSource], receivers: Sequence[Receiver]) -> None:
        spread, depths = Spread.of(receivers), np.array([receiver.depth for receiver in receivers])
        self._model = model
        self._paths = np.array([np.hypot(spread.seen_from(s)[0], s.depth - depths) for s in sources])
        self._echo_paths = np.array([np.hypot(spread.seen_from(s)[0], s.depth + depths) for s in sources])
        self._delays = np.array([[source.delay] for source in sources])
        self._ends = self._delays + [[source.stf.duration] for source in sources]

    @property
    def earliest(self) -> Floats:
        """Nothing arrives before this. The margin covers dispersion, and chords through a sphere."""
        margin = 1.7 if self._model.earth == "spherical" else 1.1
        return np.min(self._delays + self._paths / (margin * self._model.vp.max()), axis=0)

    @property
    def earliest_shear(self) -> Floats:
        """The S waves of the last source do not arrive before this."""
        return np.max(self._delays + self._paths / self._model.vs.max(), axis=0)

    def latest(self, frequency: float) -> Floats:
        """About when the slowest waves up to `frequency` Hz have passed."""
        group_velocity = _GROUP_FRACTION * slowest_velocity(self._model, frequency)
        return np.max(self._ends + self._echo_paths / group_velocity, axis=0)


def choose_sampling(
    arrivals: ArrivalTimes, starts: Floats, dt: float | None, npts: int | None, band: float, pulse: float
) -> tuple[float, int]:
    """`dt` (s) and `npts`, with whichever is missing chosen so that the window holds the slowest waves.

    `band` is the highest frequency wanted (Hz, or infinite) and `pulse` the shortest time function (s, or 0).
    """

    def length(interval: float) -> float:
        needed = float(np.max(arrivals.latest(min(band, 0.4 / interval)) - starts))
        return 1.15 * max(needed, 0.0) + 24 * max(interval, 0.25 / band)

    if dt is None:
        dt = _interval_for(length, npts or _USUAL_SAMPLES)
        if npts is None:
            # The band asked for is always resolved; a short time function, as far as the cost stays modest.
            resolving = max(pulse / 16, _interval_for(length, _MOST_USUAL_SAMPLES)) if pulse else math.inf
            dt = _round_down(min(dt, 0.5 / band if band < math.inf else resolving))
    return dt, npts or max(64, math.ceil(length(dt) / dt))


def _interval_for(length: Callable[[float], float], npts: int) -> float:
    """The shortest round interval with which `npts` samples fill `length(interval)`, or 64 would."""
    for exponent in range(-6, 6):
        for digits in _ROUND:
            interval = float(f"{digits}e{exponent}")
            if length(interval) <= max(npts, 64) * interval:
                return interval
    raise InputError("the waves take too long for any sampling; check that distances are in km")


def _round_down(interval: float) -> float:
    exponent = math.floor(math.log10(interval) + 1e-9)
    choices = (float(f"{digits}e{exponent}") for digits in reversed(_ROUND))
    return next(choice for choice in choices if choice <= interval * (1 + 1e-8))
