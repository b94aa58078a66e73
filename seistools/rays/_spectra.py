"""What both ray engines do with a request: choose the transform, check the source, and return `Greens`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.errors import InputError, warn
from seistools.greens import Greens, GreensRequest
from seistools.limits import check_memory
from seistools.rays._strata import Placement, derivatives
from seistools.signal.series import fast_length


@dataclass(frozen=True, eq=False)
class Band:
    """Complex frequencies `omega` for a request. Rays count until `ends` s, one for each distance."""

    request: GreensRequest
    nfft: int
    damping: float
    omega: Complexes
    ends: Floats
    span: float

    @classmethod
    def of(cls, request: GreensRequest, *, periods: float, decay: float, multiple: int = 1) -> "Band":
        """The period is `periods` windows and a `multiple` of dt. What wraps is down by exp(-decay)."""
        # An arrival just after the window still reaches into it through the band limit.
        overrun = 12 / request.max_frequency
        span = request.span + overrun
        rows = len(request.names) * len(request.distances) * len(request.depths)
        size = 16.0 * periods * span * request.max_frequency * (2 * rows + 8)
        check_memory(size, f"spectra of {span:.4g} s", "lower --npts, --start or --max-frequency")
        nfft = multiple * fast_length(math.ceil(periods * span / request.dt / multiple))
        damping = decay / (nfft * request.dt)
        ends = request.starts + request.npts * request.dt + overrun
        return cls(request, nfft, damping, request.omega(nfft, damping), ends, span)

    def greens(self, placement: Placement, depth: float, spectra: Sequence[Complexes]) -> Greens:
        """From integrals of the plane-wave factors, by distance and function."""
        request, s = self.request, 1j * self.omega
        by_name = {}
        for index, name in enumerate(request.names):
            scales = np.array([placement.to_si(name, distance) for distance in request.distances])
            by_name[name] = (
                np.array([rows[index] for rows in spectra]) * scales[:, None] * s ** derivatives(name)
            )
        common = (request.receiver_depth, request.distances, request.dt, self.nfft, self.damping)
        return Greens(depth, *common, by_name)


def check_source(placement: Placement, names: Sequence[str]) -> None:
    in_water = not placement.strata.layers[placement.source_layer, 1]
    if in_water and any(name[1:] in ("DD", "DS", "SS", "SV") for name in names):
        raise InputError("water cannot hold a shear source; use --explosion or --force, or a greater --depth")


def warn_if_empty(distances: Floats, counts: Sequence[int]) -> None:
    empty = distances[np.equal(counts, 0)]
    if empty.size:
        more = f" and {empty.size - 1} more distances" * (empty.size > 1)
        warn(
            f"none of the chosen rays arrives in the window at {empty[0]:g} km{more}; "
            "each is too late, impossible or short of its critical distance"
        )
