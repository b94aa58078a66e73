"""Green's functions by generalized rays and the Cagniard-de Hoop method (Barker, 1970)."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.earth.model import Model
from seistools.errors import InputError, warn
from seistools.greens import ALL_NAMES, Greens, GreensRequest
from seistools.limits import check_memory
from seistools.parallel import thread_map
from seistools.rays._completeness import chosen_families, first_omission
from seistools.rays._contour_sum import ContourSum
from seistools.rays._generalized import FADE, generalized_spectra
from seistools.rays._spectra import Band, check_source, warn_if_empty
from seistools.rays._strata import Placement, Strata
from seistools.rays._tracer import check_options, with_all_components
from seistools.rays.selection import RaySelection

# From this many on, threads share out the distances instead of the rays.
_MANY_DISTANCES = 8


@dataclass(frozen=True)
class _Response:
    spectra: Complexes
    families: int
    complete_until: float
    precise_until: float


class CagniardRays:
    """An engine that sums all generalized rays that begin within the window. The model must be elastic.

    It is exact unless `terms` (1, 2 or 3) asks for that many terms of the high-frequency series, or
    `selection` or `cutoff` (a fraction of the largest arrival) leaves rays out. It then warns from what time
    they are missed.
    """

    names = ALL_NAMES

    def __init__(
        self,
        model: Model,
        selection: RaySelection | None = None,
        *,
        terms: int | None = None,
        cutoff: float = 0.0,
        jobs: int | None = None,
    ) -> None:
        check_options(cutoff)
        self.model, self.selection = model, selection or RaySelection()
        self.terms, self.cutoff, self.jobs = terms, cutoff, jobs
        if terms not in (None, 1, 2, 3):
            raise InputError(f"the series has 1, 2 or 3 terms, not {terms}")
        if model.has_q:
            raise InputError(
                "the Cagniard method holds only without attenuation, and the model has Q; "
                "add --elastic, or use --method asymptotic or propmat"
            )
        if self.selection.only:
            raise InputError(
                "a generalized ray holds its reflection and its head waves as one; "
                "drop --only, or use --method asymptotic"
            )
        self._strata = Strata.of(model)

    def greens(self, request: GreensRequest) -> list[Greens]:
        # A cell is at most half the shortest period.
        samples = max(1, int(0.5 / (request.max_frequency * request.dt) * (1 + 1e-9)))
        band = Band.of(request, periods=3.0, decay=8.0, multiple=samples)
        return [
            self._at_depth(request, band, depth, samples * request.dt) for depth in request.depths.tolist()
        ]

    def _at_depth(self, request: GreensRequest, band: Band, depth: float, cell: float) -> Greens:
        placement = Placement.of(self._strata, depth, request.receiver_depth)
        check_source(placement, request.names)
        paths = list(zip(request.distances.tolist(), band.ends.tolist(), strict=True))
        many = len(paths) >= _MANY_DISTANCES
        respond = partial(self._respond, placement, band, cell, 1 if many else self.jobs)
        responses = list(thread_map(respond, paths, self.jobs if many else 1, "distances" if many else None))
        warn_if_empty(request.distances, [response.families for response in responses])
        ends = request.starts + request.npts * request.dt
        if missed := _earliest(request.distances, ends, [r.complete_until for r in responses]):
            warn(f"the sum of rays is incomplete from {missed}: the filters or the cut-off leave rays out")
        if lost := _earliest(request.distances, ends, [r.precise_until for r in responses]):
            warn(
                f"the seismogram is valid only until {lost}, and the ground is left at rest after that: "
                "later rays cancel each other beyond double precision; use propmat for so long a window"
            )
        return band.greens(placement, depth, [response.spectra for response in responses])

    def _respond(
        self, placement: Placement, band: Band, cell: float, jobs: int | None, path: tuple[float, float]
    ) -> _Response:
        distance, end = path
        names, wanted = with_all_components(band.request.names), len(band.request.names)
        cells = max(math.ceil(end / cell), 0) + FADE
        check_memory(48.0 * len(names) * cells * 16, "the sum of rays", "lower --npts or --max-frequency")
        search = (placement, distance, cells * cell, names, self.selection)
        families, tracks = chosen_families(*search, self.cutoff, band.request.max_frequency / 4)
        total = ContourSum(families, names, cell, cells, self.terms)
        label = "rays" if len(band.ends) < _MANY_DISTANCES else None
        spectra, precise = generalized_spectra(total, tracks, band, jobs, label)
        complete = min(families.complete_until, first_omission(*search))
        return _Response(spectra[:wanted], int(np.sum(tracks.onset < end)), complete, precise)


def _earliest(distances: Floats, ends: Floats, times: list[float]) -> str:
    """The times that fall within their windows, in words; empty if none does."""
    rows = np.flatnonzero(np.array(times) < ends)
    listed = ", ".join(f"{max(times[row], 0):.4g} s at {distances[row]:g} km" for row in rows[:4])
    return listed + f" (and {len(rows) - 4} more distances)" * (len(rows) > 4)
