"""Green's functions by asymptotic ray theory with head waves (Maguire, 1974)."""

import numpy as np

from seistools import _kernels
from seistools.arrays import Complexes, Floats
from seistools.earth.attenuation import dispersion_law
from seistools.earth.model import Model
from seistools.errors import note
from seistools.greens import ALL_NAMES, Greens, GreensRequest
from seistools.parallel import thread_map
from seistools.rays._pulses import Pulses
from seistools.rays._spectra import Band, check_source, warn_if_empty
from seistools.rays._strata import Placement, Strata
from seistools.rays._tracer import Tracer, check_options, with_all_components
from seistools.rays.selection import DEFAULT_CUTOFF, RaySelection

# Arrivals this strong against the largest are worth a note when they are near a critical distance.
_PROMINENT = 0.2


class AsymptoticRays:
    """An engine that sums direct rays, reflections and head waves. It has no surface waves and no near field.

    Arrivals weaker than `cutoff` times the largest are left out, as judged at `frequency` Hz; by default that
    is a quarter of the highest frequency asked for. An `effort` below 1 is the share of the size limits past
    which to refuse.
    """

    names = ALL_NAMES

    def __init__(
        self,
        model: Model,
        selection: RaySelection | None = None,
        *,
        cutoff: float = DEFAULT_CUTOFF,
        frequency: float | None = None,
        effort: float = 1.0,
        jobs: int | None = None,
    ) -> None:
        check_options(cutoff, frequency, effort)
        self.effort = effort
        self.model, self.selection = model, selection or RaySelection()
        self.cutoff, self.frequency, self.jobs = cutoff, frequency, jobs
        self._strata = Strata.of(model)

    def greens(self, request: GreensRequest) -> list[Greens]:
        band = Band.of(request, periods=1.25, decay=6.0)
        return [self._at_depth(request, band, depth) for depth in request.depths.tolist()]

    def _at_depth(self, request: GreensRequest, band: Band, depth: float) -> Greens:
        placement = Placement.of(self._strata, depth, request.receiver_depth)
        check_source(placement, request.names)
        names, frequency = with_all_components(request.names), self.frequency or request.max_frequency / 4

        def respond(row: int) -> tuple[Complexes, int, bool]:
            tracer = Tracer(placement, float(request.distances[row]), names, self.selection, frequency)
            pulses = tracer.trace(band.ends[row], self.cutoff, self.effort)[1]
            sizes = tracer.sizes(pulses)
            doubtful = pulses.near_critical(frequency) & (sizes > _PROMINENT * sizes.max(initial=0.0))
            return self._spectra(pulses, band, len(request.names)), len(pulses), bool(doubtful.any())

        rows = range(len(request.distances))
        spectra, counts, doubtful = zip(*thread_map(respond, rows, self.jobs, "distances"), strict=True)
        warn_if_empty(request.distances, counts)
        if any(doubtful):
            places = _list(request.distances[list(doubtful)])
            note(
                f"strong arrivals are near a critical distance at {places}, "
                f"where ray amplitudes at {frequency:.3g} Hz are unreliable; --arrivals marks them, and "
                "--method cagniard is exact"
            )
        return band.greens(placement, depth, spectra)

    def _spectra(self, pulses: Pulses, band: Band, count: int) -> Complexes:
        """The sum of the first `count` functions of the pulses."""
        model, s = self.model, 1j * band.omega
        law = dispersion_law(band.omega, model.reference_frequency, model.q_exponent)
        grids = [np.ascontiguousarray(part) for part in (s.real, s.imag, law.real, law.imag)]
        # Single precision is ample for ray amplitudes once the phases are worked out, and twice as fast.
        values = pulses.values[:, :count].T
        scale = np.abs(values).max(axis=1, initial=1e-300)[:, None]
        weights = np.concatenate([values.real / scale, values.imag / scale]).astype(np.float32)
        weights[np.abs(weights) < 1e-12] = 0
        parts, step = np.zeros((2 * count, 2 * len(s))), max(8, 2**17 // len(s))
        delays = np.empty((step, 2 * len(s)), np.float32)
        for first in range(0, len(pulses), step):
            rows = slice(first, first + step)
            time, inverse_q = pulses.time[rows], pulses.t_star[rows] / pulses.time[rows]
            _kernels.load("ray_delays").delays(time, inverse_q, pulses.decay[rows], *grids, delays)
            parts += weights[:, rows] @ delays[: len(time)]
        in_phase, quadrature = np.split(parts.view(complex), 2)
        # A phase shift is sign(w), whose tails have no beginning. The error function holds at complex
        # frequency, and ends them at about the first arrival's travel time, where ray theory has long failed.
        sign = _erf(band.omega * pulses.time.min(initial=band.span) / 6)
        return scale * (in_phase + 1j * sign * quadrature)


def _erf(z: Complexes) -> Complexes:
    """For Re z >= 0 near the real axis. Importing scipy for it would take longer than tracing the rays."""
    values, low = np.ones(len(z), complex), np.flatnonzero(z.real < 6)
    nodes = np.linspace(0, 1, 201)
    simpson = np.concatenate([[1], np.tile([4, 2], 100)[:-1], [1]]) / 600
    values[low] = 2 / np.sqrt(np.pi) * z[low] * (np.exp(-np.square(z[low, None] * nodes)) @ simpson)
    return values


def _list(distances: Floats) -> str:
    shown = ", ".join(f"{distance:g}" for distance in distances[:3])
    return f"{shown} km" + f" (and {len(distances) - 3} more)" * (len(distances) > 3)
