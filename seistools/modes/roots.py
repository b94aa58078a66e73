"""Phase velocities: the work is cut into pieces for the threads, and each piece goes to the kernel whole."""

import math

import numpy as np

from seistools import _kernels
from seistools.arrays import Floats, Integers
from seistools.limits import check_count
from seistools.modes.waveguide import Waveguide
from seistools.parallel import thread_map

MAX_ROOTS = 20_000_000
MAX_ROOT_LAYERS_AT_ONE_PERIOD = 20_000_000
EVERY_MODE = 10**8

# Roots times layers in one piece: a few milliseconds, so threads share the load and Ctrl-C is prompt.
PIECE = 24_000


def count_modes(guide: Waveguide, velocity: Floats | float = math.inf) -> Integers:
    """Forward less backward modes of the first model slower than `velocity` (km/s), at each frequency."""
    counts = np.empty(guide.omega.shape, np.int64)
    limits = np.broadcast_to(np.asarray(velocity, np.float64), counts.shape)
    _kernels.load("mode_roots").count_modes(guide.rows, guide.omega, guide.shift, guide.love, limits, counts)
    return counts


def one_mode(guide: Waveguide, mode: int, jobs: int | None) -> Floats:
    """Phase velocity in km/s, of shape (models, frequencies); NaN where the mode does not exist."""
    return some_modes(guide, mode, mode, jobs)[0]


def some_modes(
    guide: Waveguide, first_mode: int, last_mode: int, jobs: int | None, pairs: bool = True
) -> Floats:
    """`one_mode` for each of a run of modes, for the cost of the last.

    Without `pairs`, backward modes and their partners may be overlooked: good enough only to steer a search.
    """
    excess = max(first_mode - EVERY_MODE, 0)  # keeps mode numbers within the kernel's integers
    first_mode, last_mode = first_mode - excess, last_mode - excess
    models, size = guide.rows.shape[1], len(guide.omega)
    velocity = np.empty((last_mode - first_mode + 1, models, size))
    kernel = _kernels.load("mode_roots").some_modes
    work = size * guide.layers * (last_mode + 1)
    if work * models <= PIECE:
        kernel(guide.rows, guide.omega, guide.shift, guide.love, first_mode, velocity, pairs)
        return velocity

    pieces: list[tuple[slice, Integers]]
    if work <= PIECE:
        step = PIECE // work
        pieces = [(slice(first, first + step), np.arange(size)) for first in range(0, models, step)]
    else:
        singles = [slice(model, model + 1) for model in range(models)]
        pieces = [(one, band) for one in singles for band in _bands(guide.of(one), last_mode)]

    def solve(piece: tuple[slice, Integers]) -> None:
        part = guide.of(piece[0]).at(piece[1])
        out = np.empty((len(velocity), part.rows.shape[1], len(part.omega)))
        kernel(part.rows, part.omega, part.shift, part.love, first_mode, out, pairs)
        velocity[:, piece[0], piece[1]] = out

    for _ in thread_map(solve, pieces, jobs, "modes"):
        pass
    return velocity


def all_modes(guide: Waveguide, last_mode: int, jobs: int | None) -> tuple[Integers, Integers, Floats]:
    """The first model's roots up to `last_mode`: frequency index, mode number and phase velocity in km/s."""
    last_mode = min(last_mode, EVERY_MODE)
    kernel = _kernels.load("mode_roots").all_modes

    def solve(band: Integers) -> tuple[Integers, Floats]:
        part = guide.at(band)
        counts = np.empty(len(band), np.int64)
        roots = kernel(part.rows, part.omega, part.shift, part.love, last_mode, counts)
        return counts, np.frombuffer(roots)

    bands = _bands(guide, last_mode)
    counts, velocity = map(np.concatenate, zip(*thread_map(solve, bands, jobs, "modes"), strict=True))
    mode = np.arange(len(velocity)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(np.concatenate(bands), counts), mode, velocity


def _bands(guide: Waveguide, last_mode: int) -> list[Integers]:
    """Indices of neighbouring frequencies, in groups of about equal work, the highest first."""
    order = np.argsort(-guide.omega, kind="stable")
    if len(order) * guide.layers * (last_mode + 1) <= PIECE or not len(order):
        return [order]
    roots = np.clip(count_modes(guide)[order], 1, last_mode + 1)
    cure = "ask for fewer modes or for longer periods"
    check_count(roots.sum(), MAX_ROOTS, "roots", cure)
    check_count(roots.max() * guide.layers, MAX_ROOT_LAYERS_AT_ONE_PERIOD, "modes times layers", cure)
    piece = np.cumsum(roots * guide.layers) // (PIECE // 2)
    return np.split(order, np.flatnonzero(np.diff(piece)) + 1)
