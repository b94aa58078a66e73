"""Group velocity, attenuation and ellipticity of known roots."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seistools import _kernels
from seistools.arrays import Floats
from seistools.earth.attenuation import dispersion_rate
from seistools.modes.roots import PIECE
from seistools.modes.waveguide import Waveguide
from seistools.parallel import thread_map


class Slopes(NamedTuple):
    """How phase velocity changes along a mode. Arrays are (models, frequencies)."""

    by_frequency: Floats  # d log c / d log w, with the dispersion of Q
    by_shift: Floats  # d log c / d Re L
    group: Floats  # km/s
    gamma: Floats  # 1/km


def slopes(guide: Waveguide, velocity: Floats, jobs: int | None) -> Slopes:
    kernel = _kernels.load("mode_slopes").slopes
    out = np.zeros((2, *velocity.shape))

    def fill(part: Waveguide, models: slice, band: slice) -> None:
        kernel(part.rows, part.omega, part.shift, part.love, velocity[models, band], out[:, models, band])

    in_pieces(fill, guide, jobs)
    by_frequency, by_shift = out
    gamma = 0 * velocity
    if guide.law is not None:
        by_frequency += by_shift * dispersion_rate(guide.law, guide.q_exponent)
        # Rayleigh's principle: to first order, the imaginary part of L shifts c as its real part does.
        gamma = by_shift * (guide.omega * guide.law.imag) / velocity
    return Slopes(by_frequency, by_shift, velocity / (1 - by_frequency), gamma)


def surface_ratio(guide: Waveguide, velocity: Floats, jobs: int | None) -> Floats:
    """The ellipticity of Rayleigh roots."""
    kernel = _kernels.load("mode_slopes").ellipticity
    out = np.empty(velocity.shape)

    def fill(part: Waveguide, models: slice, band: slice) -> None:
        kernel(part.rows, part.omega, part.shift, velocity[models, band], out[models, band])

    in_pieces(fill, guide, jobs)
    return out


def in_pieces(fill: Callable[[Waveguide, slice, slice], None], guide: Waveguide, jobs: int | None) -> None:
    """Call `fill` with each piece of the work, its models and its frequencies."""
    models, size = guide.rows.shape[1], len(guide.omega)
    roots = 8 * (PIECE // guide.layers)  # whole packs of lanes
    if models * size <= roots:
        fill(guide, slice(None), slice(None))
        return
    step = max(roots // size, 1)
    pieces = [
        (slice(model, model + step), slice(first, first + roots))
        for model in range(0, models, step)
        for first in range(0, size, roots)
    ]
    for _ in thread_map(lambda piece: fill(guide.of(piece[0]).at(piece[1]), *piece), pieces, jobs, "slopes"):
        pass
