"""What every engine is asked for and what it returns: the fundamental Green's functions.

The names and signs are those of Computer Programs in Seismology. With x north, y east, z down and azimuth a,

    Z = ZSS ((Mxx - Myy)/2 cos 2a + Mxy sin 2a) + ZDS (Mxz cos a + Myz sin a) + ZDD (2 Mzz - Mxx - Myy)/6
        + ZEX (Mxx + Myy + Mzz)/3 + ZHF (fx cos a + fy sin a) + ZVF fz
    T = TSS ((Mxx - Myy)/2 sin 2a - Mxy cos 2a) + TDS (Mxz sin a - Myz cos a) + THF (fx sin a - fy cos a)

R, and the pressure P in water, combine as Z does. Z is up, R away from the source, T clockwise from R.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from seistools.arrays import Complexes, Floats, frozen_floats
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.limits import MAX_SAMPLES, check_count

MOMENT_NAMES = ("ZDD", "RDD", "ZDS", "RDS", "TDS", "ZSS", "RSS", "TSS", "ZEX", "REX")
FORCE_NAMES = ("ZVF", "RVF", "ZHF", "RHF", "THF")
PRESSURE_NAMES = ("PDD", "PDS", "PSS", "PEX", "PVF", "PHF")
SV_NAMES = ("ZSV", "RSV")  # Barker's axisymmetric source of SV waves, per N m
ALL_NAMES = MOMENT_NAMES + FORCE_NAMES + PRESSURE_NAMES + SV_NAMES

# A displacement worked out in km, km/s and g/cm3 for a unit source, times these, is in m per N m or per N.
MOMENT_TO_SI = 1e-15
FORCE_TO_SI = 1e-12


@dataclass(frozen=True, eq=False)
class GreensRequest:
    """Source depths and receiver distances in km, and the window that must come out right.

    At each distance the window is `npts` samples, `dt` s apart, from `starts` (s after the origin, perhaps
    negative; one value serves all). Spectra are wanted up to `max_frequency` (Hz, at most Nyquist), and only
    those in `names`.
    `azimuths` (degrees, one for each distance) matters only to an engine that models directivity itself.
    """

    depths: Floats
    distances: Floats
    dt: float
    npts: int
    receiver_depth: float = 0.0
    starts: Floats = 0.0  # type: ignore[assignment]
    max_frequency: float = math.inf
    names: tuple[str, ...] = MOMENT_NAMES + FORCE_NAMES
    azimuths: Floats | None = None

    def __post_init__(self) -> None:
        depths, distances = frozen_floats(self.depths, "depths"), frozen_floats(self.distances, "distances")
        lengths = {"depth": depths, "distance": distances, "receiver depth": np.array([self.receiver_depth])}
        for name, values in lengths.items():
            if values.size == 0 or not np.all((values >= 0) & (values < math.inf)):
                raise InputError(f"each {name} must be finite and not negative (km)")
        if not 0 < self.dt < math.inf or self.npts < 2 or not self.max_frequency > 0:
            raise InputError(f"dt must be positive and npts at least 2, not {self.dt:g} s and {self.npts}")
        check_count(self.npts, MAX_SAMPLES, "samples", "lower --npts")
        unknown = set(self.names) - set(ALL_NAMES)
        if unknown:
            raise InputError(f"there is no Green's function named {min(unknown)}")
        vars(self).update(
            depths=depths,
            distances=distances,
            starts=frozen_floats(np.broadcast_to(self.starts, distances.shape), "starts"),
            max_frequency=min(self.max_frequency, 0.5 / self.dt),
        )

    @property
    def end_time(self) -> float:
        """The end of the latest window, in s after the origin."""
        return float(self.starts.max()) + self.npts * self.dt

    @property
    def span(self) -> float:
        """The time in s from the origin, or the earliest start before it, to `end_time`."""
        return self.end_time - min(0.0, float(self.starts.min()))

    def omega(self, nfft: int, damping: float = 0.0) -> Complexes:
        """The angular frequencies w - i damping (rad/s) of an `nfft`-point transform, from 0 to the limit."""
        count = min(nfft // 2, math.ceil(self.max_frequency * nfft * self.dt)) + 1
        return _omega(count, nfft, self.dt, damping)


@dataclass(frozen=True, eq=False)
class Greens:
    """Responses at one source depth (km) and a set of distances (km), as spectra.

    `spectra[name][i, j]` is the integral of g(t) exp(-i omega[j] t) dt at `distances[i]`, with t counted from
    the origin time. g is the displacement in m (pressure in Pa) for a moment of delta(t) N m or a force of
    delta(t) N, which is also the velocity for a unit step. Frequencies past the last column are zero.

    The engine picks `nfft` (at least the request's `npts`) and `damping` (1/s) so that nothing wraps around
    into the requested windows.
    """

    depth: float
    receiver_depth: float
    distances: Floats
    dt: float
    nfft: int
    damping: float
    spectra: Mapping[str, Complexes]

    @property
    def omega(self) -> Complexes:
        """The angular frequency w - i damping (rad/s) of each column."""
        return _omega(next(iter(self.spectra.values())).shape[1], self.nfft, self.dt, self.damping)


class Engine(Protocol):
    """A method of computing Green's functions in one model, with its options already chosen.

    Two attributes are optional: `names`, the functions it can compute (by default all but `SV_NAMES`), and
    `uses_azimuths`, true if it wants the request's azimuths.
    """

    @property
    def model(self) -> Model: ...

    def greens(self, request: GreensRequest) -> list[Greens]:
        """One `Greens` for each depth of the request, all with the same `nfft` and `damping`."""
        ...


def provided_names(engine: Engine) -> tuple[str, ...]:
    return tuple(getattr(engine, "names", MOMENT_NAMES + FORCE_NAMES + PRESSURE_NAMES))


def _omega(count: int, nfft: int, dt: float, damping: float) -> Complexes:
    return 2 * math.pi / (nfft * dt) * np.arange(count) - 1j * damping
