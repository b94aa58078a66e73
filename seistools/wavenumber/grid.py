"""Ground motion on a Cartesian grid, by Fourier transform over p and q as in Brown (1988, chapter 3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from seistools.arrays import ArrayLike, Floats, frozen_floats
from seistools.earth.flattening import spherical_spreading
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.greens import Greens, GreensRequest
from seistools.limits import check_memory
from seistools.signal.response import UNITS
from seistools.sources.fault import Source
from seistools.sources.point import PointSource
from seistools.synthesis.plan import Plan, make_plan
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.transform import TimeTransform, low_pass
from seistools.synthesis.window import slowest_velocity
from seistools.wavenumber import DEFAULT_ACCURACY
from seistools.wavenumber._accuracy import check_accuracy, estimated_error, within_accuracy
from seistools.wavenumber._cartesian import CartesianSum
from seistools.wavenumber._sampling import Sampling
from seistools.wavenumber._stack import Stack
from seistools.wavenumber.widths import SourceWidth, source_width

COMPONENTS = "ZNE"


@dataclass(frozen=True, eq=False)
class GridMotion:
    """`samples[component, north, east, time]` in `unit`, for Z (up), N and E.

    The axes are km from the epicentre. Samples are `dt` s apart, from `start` s after the origin.
    """

    north: Floats
    east: Floats
    dt: float
    start: float
    samples: Floats
    unit: str
    source_depth: float
    receiver_depth: float

    @property
    def times(self) -> Floats:
        """In s after the origin."""
        return self.start + self.dt * np.arange(self.samples.shape[-1])

    def component(self, letter: str) -> Floats:
        """Z, N, E, R or T, shaped (north, east, time). At the epicentre, R points north."""
        if letter not in tuple("ZNERT"):
            raise InputError(f"a grid has the components Z, N, E, R and T, not {letter}")
        if letter in COMPONENTS:
            return self.samples[COMPONENTS.index(letter)]
        bearing = np.arctan2(self.east, self.north[:, None])[..., None] + (letter == "T") * math.pi / 2
        return self.samples[1] * np.cos(bearing) + self.samples[2] * np.sin(bearing)


def grid_motion(
    model: Model,
    source: Source | Sequence[Source],
    north: ArrayLike,
    east: ArrayLike,
    *,
    dt: float | None = None,
    npts: int | None = None,
    start: float = 0.0,
    max_frequency: float | None = None,
    motion: str = "displacement",
    receiver_depth: float = 0.0,
    width: str | SourceWidth | None = None,
    accuracy: float = DEFAULT_ACCURACY,
    jobs: int | None = None,
) -> GridMotion:
    """The motion at every pair of `north` and `east` (km from the epicentre), which come out sorted.

    `width`, such as `gaussian:0.01`, spreads each point source. The other arguments are those of `synthesize`
    and `Propagator`.
    """
    check_accuracy(accuracy)
    axes = np.unique(frozen_floats(north, "north")), np.unique(frozen_floats(east, "east"))
    if not all(axis.size and np.isfinite(axis).all() for axis in axes):
        raise InputError("the grid needs finite coordinates in km, at least one on each axis")
    corners = [
        Receiver.at_offset(x, y, depth=receiver_depth) for x in axes[0][[0, -1]] for y in axes[1][[0, -1]]
    ]
    sources = source if isinstance(source, Sequence) else [source]
    if dt is None and max_frequency is None:
        max_frequency = _default_band(model, sources, axes)
    plan = make_plan(
        model, [sources], corners, dt=dt, npts=npts, start=start, max_frequency=max_frequency, motion=motion
    )
    spread = None if width is None else source_width(width)
    for point in plan.sources:
        if point.sv_moment:
            raise InputError("this method cannot compute the SV source; use raysynth")
        if abs(point.depth - receiver_depth) < 1e-9 and not (spread and spread.shape == "gaussian"):
            raise InputError(
                "a point source level with the grid has no transform over p and q; "
                "change --depth, or give it a --source-width gaussian:A"
            )
    farthest = max(
        math.hypot(np.abs(axes[0] - s.north).max(), np.abs(axes[1] - s.east).max()) for s in plan.sources
    )
    quiet_until = min(start, 0.0) - plan.reach
    request = GreensRequest(
        depths=np.array([point.depth for point in plan.sources]),
        distances=np.array([0.0, farthest]),
        dt=plan.dt,
        npts=plan.npts + math.ceil((start - quiet_until) / plan.dt),
        receiver_depth=receiver_depth,
        starts=np.array(quiet_until),
        max_frequency=plan.max_frequency,
    )
    field = within_accuracy(
        partial(_attempt, model, plan, request, axes, spread, accuracy, jobs), model, request, accuracy
    )

    samples = np.empty((3, axes[0].size * axes[1].size, plan.npts))
    starts, quiet = np.full(samples.shape[1], start), np.full(samples.shape[1], quiet_until)
    for index, letter in enumerate(COMPONENTS):
        samples[index] = TimeTransform(field, starts, plan.npts, quiet)(field.spectra[letter], motion)
    cube = samples.reshape(3, axes[0].size, axes[1].size, plan.npts)
    return GridMotion(*axes, plan.dt, start, cube, UNITS[motion], plan.depths[0], receiver_depth)


def resolved_frequency(model: Model, north: Floats, east: Floats) -> float:
    """The frequency in Hz of the shortest waves that a grid's spacing resolves; infinite for one point."""
    spacings = [np.ptp(axis) / (np.unique(axis).size - 1) for axis in (north, east) if np.ptp(axis) > 0]
    if not spacings:
        return math.inf
    frequency = model.vs.max() / (2 * min(spacings))
    for _ in range(8):
        frequency = math.sqrt(frequency * slowest_velocity(model, frequency) / (2 * min(spacings)))
    return frequency


def _default_band(model: Model, sources: Sequence[Source], axes: tuple[Floats, Floats]) -> float | None:
    """A limit in Hz for a source with no band of its own, since the work grows as the cube of the band."""
    pulses = [(s if isinstance(s, PointSource) else s.corners(model)[0]).stf for s in sources]
    resolved = resolved_frequency(model, *axes)
    if resolved == math.inf or all(pulse.max_frequency < math.inf for pulse in pulses):
        return None
    band = float(f"{max(resolved, *(2.5 / (pulse.duration or math.inf) for pulse in pulses)):.2g}")
    note(f"the grid is low-passed below {band:g} Hz; for more, give --max-frequency or --dt")
    return band


def _attempt(
    model: Model,
    plan: Plan,
    request: GreensRequest,
    axes: tuple[Floats, Floats],
    width: SourceWidth | None,
    accuracy: float,
    jobs: int | None,
    sampling: Sampling,
) -> tuple[Greens, float]:
    """The velocity spectra of Z, N and E at each point, and an estimate of their error."""
    distances = np.hypot(axes[0][:, None], axes[1]).ravel()
    check_memory(
        3 * distances.size * sampling.nfft * (16.0 + 64 * plan.max_frequency * plan.dt),
        f"a grid of {distances.size:,} points and {plan.npts:,} samples",
        "use a coarser --grid or lower --npts",
    )
    omega = request.omega(sampling.nfft, sampling.damping)

    def planned(index: int) -> CartesianSum:
        stack = Stack(model, request.depths[index : index + 1], request.receiver_depth, sampling.layer_count)
        return CartesianSum(stack, sampling, omega, sources[index], width, axes, accuracy)

    sources = plan.sources
    planned(int(np.argmin(np.abs(request.depths - request.receiver_depth)))).check_size(len(sources))
    band = low_pass(omega, plan.max_frequency) if plan.filtered else 1.0
    total = np.zeros((3, distances.size, omega.size), complex)
    for index, source in enumerate(sources):
        label = "sum over p and q" + (f" {index + 1}/{len(sources)}" if len(sources) > 1 else "")
        pulse = source.stf.spectrum(omega) * band * np.exp(-1j * omega * source.delay)
        total += planned(index).spectra(jobs, label).reshape(total.shape) * pulse
    if model.earth == "spherical":
        total *= spherical_spreading(distances)[:, None]
    spectra = dict(zip(COMPONENTS, total, strict=True))
    field = Greens(
        plan.depths[0], request.receiver_depth, distances, plan.dt, sampling.nfft, sampling.damping, spectra
    )
    return field, estimated_error(model, field, request.starts[0], request.end_time, -plan.reach)
