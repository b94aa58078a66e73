"""Choosing the time window, the damping and the wavenumber range from the model and the geometry."""

import math
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.earth.attenuation import complex_velocities
from seistools.earth.flattening import flat_depth, flatten
from seistools.earth.model import Model
from seistools.greens import GreensRequest
from seistools.wavenumber._stack import Stack, Velocities

# A band-limited pulse begins a few of its shortest periods before its ray time.
_PULSE_PERIODS = 5.0
# Undoing the damping may magnify the end of a window by this much, and with it any ringing of a filter.
_MOST_GAIN = 200.0


@dataclass(frozen=True)
class Sampling:
    nfft: int
    damping: float  # 1/s
    period: float  # km: copies of the source this far away stay silent throughout the windows
    layer_count: int  # no echo from the layers below returns in time
    first_arrivals: Floats  # s, a lower bound at each distance
    noise_exponent: float  # a kernel value of exp(-this), relative, reaches the tolerance once undamped


def choose_sampling(model: Model, request: GreensRequest, wrap: float) -> Sampling:
    """Late motion wraps into the windows scaled by `wrap`."""
    from scipy.fft import next_fast_len  # slow to import, and plane waves do without it

    flat = flatten(model, "rayleigh")
    fastest = _fastest_velocities(flat, request.max_frequency)
    pulse = _PULSE_PERIODS / request.max_frequency
    ends = np.maximum(request.starts + request.npts * request.dt, 0.0)
    horizon = 1.02 * ends + pulse

    deepest = max(request.depths.max(), request.receiver_depth)
    count = _audible_layers(flat, fastest, flat_depth(model, deepest), horizon.max())
    count = max(count, model.layer_at(deepest) + 1)
    speed = fastest[:count].max()
    first_arrivals = request.distances / speed

    # The transform must hold all from the first arrival on, since earlier motion would wrap in amplified.
    span = np.max(np.maximum(ends, request.starts) - np.minimum(request.starts, first_arrivals))
    span = max(span, request.npts * request.dt, ends.max() / 2, 4 * pulse)
    duration = span * max(1.5, math.log(wrap) / -math.log(_MOST_GAIN))
    samples = math.ceil(duration / request.dt - 1e-6)
    nfft = 2 * next_fast_len(-(-samples // 2), real=True) if samples < 2**40 else samples
    damping = -math.log(wrap) / (nfft * request.dt)
    period = max(np.max(request.distances + speed * horizon), 2 * request.distances.max())
    return Sampling(nfft, damping, period, count, first_arrivals, damping * ends.max() - math.log(wrap))


def _fastest_velocities(flat: Model, frequency: float) -> Floats:
    """The highest group velocity of P in each layer, which dispersion puts above its phase velocity."""
    vp = complex_velocities(flat, 2 * math.pi * frequency)[0][0]
    return np.maximum(np.abs(vp) + np.abs(vp.imag), flat.vp)


def _audible_layers(flat: Model, fastest: Floats, depth: float, time: float) -> int:
    """How many layers a wave can enter from `depth`, and return to that depth from, within `time`."""
    legs = np.maximum(flat.tops[1:] - np.maximum(flat.tops[:-1], depth), 0.0)
    return 1 + int(np.count_nonzero(2 * np.cumsum(legs / fastest[:-1]) <= time))


def _body_wavenumbers(velocities: Velocities) -> Floats:
    """|w / v| of the slower body wave in each layer, shaped (frequencies, layers)."""
    slower = np.where(velocities.vs == 0, velocities.vp, velocities.vs)
    return np.abs(velocities.omega[:, None] / slower)


def pole_limits(stack: Stack, velocities: Velocities) -> Floats:
    """A wavenumber (1/km) for each frequency that lies past every surface wave."""
    flat, layers = stack.flat, slice(stack.count)
    vp, vs, density = flat.vp[layers], flat.vs[layers], flat.density[layers]
    # Rayleigh's velocity is at least 0.87 vs, or 0.68 vs if Poisson's ratio is negative. Water, or a
    # heavy layer above, loads a layer and slows its waves further.
    fraction = np.where(vp >= math.sqrt(2) * vs, 0.87, 0.68) * np.sqrt(
        density / np.maximum.accumulate(density)
    )
    if flat.water_layers:
        fraction *= 0.8
    return np.max(_body_wavenumbers(velocities) / fraction, axis=1)


def decay_limits(path: Floats, velocities: Velocities, exponent: float, distance: float = 0.0) -> Floats:
    """The wavenumber (1/km), for each frequency, past which waves die out along `path` (km in each layer).

    They must fall to exp(-exponent), and further for the oscillations that a sum at `distance` cancels.
    """
    crossed = path > 0
    if not crossed.any():
        return np.full(len(velocities.omega), math.inf)
    body, path = _body_wavenumbers(velocities)[:, crossed], path[crossed]
    scale = body.max(axis=1) + exponent / path.sum()
    needed = exponent + 2 * math.log(exponent) + 1.5 * np.log1p(scale * distance) - math.log(10)
    low, high = np.zeros(len(body)), np.hypot(body.max(axis=1), needed / path.sum())
    for _ in range(10):
        middle = (low + high) / 2
        enough = np.sqrt(np.maximum(middle[:, None] ** 2 - body**2, 0.0)) @ path >= needed
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
