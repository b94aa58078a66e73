"""Complete Green's functions by propagator matrices and wavenumber integration."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import partial

import numpy as np

from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.flattening import spherical_spreading
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.greens import PRESSURE_NAMES, Greens, GreensRequest
from seistools.limits import check_memory
from seistools.wavenumber import DEFAULT_ACCURACY
from seistools.wavenumber._accuracy import check_accuracy, estimated_error, within_accuracy
from seistools.wavenumber._integration import Integration
from seistools.wavenumber._rows import is_force, to_si
from seistools.wavenumber._sampling import Sampling
from seistools.wavenumber._stack import Stack

_DEPTH_BATCH = 32  # depths that share one pass through the layers
_FARTHEST_ON_SPHERE = 0.9 * math.pi * EARTH_RADIUS


@dataclass(frozen=True)
class Propagator:
    """The engine of `propmat`: every wave, the near field and the static offset.

    `accuracy` is the error allowed, as a fraction of the peak motion at each distance. `jobs` is the number
    of threads (default: all cores), and does not change the result.
    """

    model: Model
    _: KW_ONLY
    accuracy: float = DEFAULT_ACCURACY
    jobs: int | None = None

    def __post_init__(self) -> None:
        check_accuracy(self.accuracy)

    def greens(self, request: GreensRequest) -> list[Greens]:
        """One `Greens` for each depth. Depths in one request share the work on the layers."""
        self._check(request)
        return within_accuracy(partial(self._attempt, request), self.model, request, self.accuracy)

    def _check(self, request: GreensRequest) -> None:
        model, receiver = self.model, request.receiver_depth
        for depth in (request.depths.max(), receiver):
            model.layer_at(depth)
        level = np.abs(request.depths - receiver).min() <= 1e-9
        if level and request.distances.min() <= 1e-9:
            raise InputError(
                f"a receiver lies on the source (depth {receiver:g} km, distance 0), where the motion is "
                "infinite; change --depth, --receiver-depth or --distances"
            )
        sea_floor = model.tops[model.water_layers]
        if set(request.names) & set(PRESSURE_NAMES) and not (
            sea_floor > 0 and receiver <= sea_floor * (1 + 1e-12)
        ):
            raise InputError(
                f"pressure needs a receiver in water or on the sea floor, but {receiver:g} km is in rock; "
                "change --receiver-depth or --components"
            )
        if model.earth == "spherical" and request.distances.max() > _FARTHEST_ON_SPHERE:
            raise InputError(
                f"earth flattening fails near the antipode; keep distances below {_FARTHEST_ON_SPHERE:.0f} km"
            )

    def _attempt(self, request: GreensRequest, sampling: Sampling) -> tuple[list[Greens], float]:
        """The Green's functions with this sampling, and an estimate of their error."""
        depths, order = np.unique(request.depths, return_inverse=True)
        names = tuple(dict.fromkeys(request.names))
        frequencies = min(sampling.nfft / 2, request.max_frequency * sampling.nfft * request.dt) + 2
        shape = (len(depths), len(names), len(request.distances))
        check_memory(
            16.0 * math.prod(shape) * frequencies + 16.0 * len(self.model) * frequencies,
            f"spectra at {len(depths):,} depths, {shape[2]:,} distances and {frequencies:,.0f} frequencies",
            "lower --npts, or ask for fewer --distances or depths",
        )
        omega = request.omega(sampling.nfft, sampling.damping)
        batches = [slice(start, start + _DEPTH_BATCH) for start in range(0, len(depths), _DEPTH_BATCH)]
        stacks = [Stack(self.model, depths[b], request.receiver_depth, sampling.layer_count) for b in batches]
        plans = [Integration(stack, sampling, omega, request.distances, names) for stack in stacks]

        spectra = np.zeros((*shape, len(omega)), dtype=complex)
        for number, (batch, stack, plan) in enumerate(zip(batches, stacks, plans, strict=True), start=1):
            label = "wavenumber integrals" + (f" {number}/{len(batches)}" if len(batches) > 1 else "")
            plan.run(spectra[batch], self.jobs, label)
            scales = [to_si(n) * (stack.force_scale if is_force(n) else stack.moment_scale) for n in names]
            spectra[batch] *= np.transpose(scales)[:, :, None, None]
        if self.model.earth == "spherical":
            spectra *= spherical_spreading(request.distances)[:, None]
        if not np.isfinite(spectra.sum()):
            raise InputError("the response overflows; check the units of --dt, the depths and the distances")

        common = (request.receiver_depth, request.distances, request.dt, sampling.nfft, sampling.damping)
        results = [
            Greens(float(depth), *common, dict(zip(names, values, strict=True)))
            for depth, values in zip(depths, spectra, strict=True)
        ]
        ends = request.starts + request.npts * request.dt
        error = max(
            estimated_error(self.model, greens, request.starts, ends, sampling.first_arrivals)
            for greens in results
        )
        return [results[index] for index in order], error
