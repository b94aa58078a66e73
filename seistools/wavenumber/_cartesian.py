"""The Fourier transform over the horizontal wavenumbers p (north) and q (east), for one source.

The transform of each component is a sum of series: a function of k alone, times the cosine or sine of a
multiple of the azimuth. So the layers are solved along one line, and interpolated over the plane. Each series
is even or odd in p and in q, so one quadrant serves, with cosine and sine sums. These are matrix products,
which leaves the grid's spacing free of the wavenumber range: nothing aliases in space.
"""

import math
from functools import partial

import numpy as np

from seistools import _kernels
from seistools.arrays import Complexes, Floats
from seistools.limits import check_memory
from seistools.parallel import progress, thread_map
from seistools.sources.point import PointSource
from seistools.synthesis.radiation import tensor_weights
from seistools.wavenumber._rows import Rows, is_force, terms, to_si
from seistools.wavenumber._sampling import Sampling, decay_limits
from seistools.wavenumber._stack import Stack
from seistools.wavenumber._work import check_work
from seistools.wavenumber.widths import SourceWidth

MAX_GRID_TERMS = 2e11
_TERMS_PER_SECOND = 1e7

_BAND = 16  # frequencies that the kernel spreads together
_TILE_P, _TILE_Q = 4, 64
_HALF_STENCIL = 4
_STENCIL_ERROR = 2e-5  # of 8-point interpolation, for the strong waves, when P turns by a radian in a step
_SHRINK = "lower --npts or --max-frequency, or spread a shallow source with --source-width gaussian:A"


class CartesianSum:
    """Plans the sum for the only source of `stack`, at the points of two axes (km north and east)."""

    def __init__(
        self,
        stack: Stack,
        sampling: Sampling,
        omega: Complexes,
        source: PointSource,
        width: SourceWidth | None,
        axes: tuple[Floats, Floats],
        accuracy: float,
    ) -> None:
        self._stack, self._width = stack, width
        self._velocities = stack.velocities(omega)
        self._axes = axes[0] - source.north, axes[1] - source.east
        self._negligible = sampling.noise_exponent + math.log1p(abs(omega[-1]) / sampling.damping)
        farthest = math.hypot(*(np.abs(axis).max() for axis in self._axes))
        self._limits = decay_limits(stack.path(0), self._velocities, sampling.noise_exponent, farthest)
        period = sampling.period
        if width:
            self._limits = np.minimum(self._limits, width.wavenumber_limit(sampling.noise_exponent + 8))
            period += width.extent(sampling.noise_exponent)
        self._step = 2 * math.pi / period
        self._line_step = (accuracy / _STENCIL_ERROR) ** (1 / 8) / period
        self._rows, mixtures = _mixtures(stack, source)
        self._component, harmonic = np.nonzero(np.abs(mixtures).max(axis=-1) > 0)
        self._mixtures, self._harmonic = mixtures[self._component, harmonic], harmonic.astype(np.intc)

    def check_size(self, sources: int) -> None:
        """Refuse the work if that many sums like this one would be too much."""
        count = sources * math.pi / 4 * np.sum((self._limits / self._step) ** 2)
        check_work(
            count, MAX_GRID_TERMS, _TERMS_PER_SECOND, "terms in the sum over frequency, p and q", _SHRINK
        )
        lines = self._limits.max() / self._step
        numbers = lines * (self._step / self._line_step * 40 + 12 * len(self._axes[1])) * 2 * _BAND
        check_memory(8 * numbers, f"a sum over {lines:,.0f} values of p and of q", _SHRINK)

    def spectra(self, jobs: int | None, label: str) -> Complexes:
        """Z, N and E in m for a source that is an impulse in time, shaped (3, north, east, frequencies)."""
        nodes = self._step * (np.arange(_TILE_Q * math.ceil(self._limits.max() / self._step / _TILE_Q)) + 0.5)
        # Points on either side of the source share their sums over q.
        offsets, east = np.unique(np.abs(self._axes[1]).round(12), return_inverse=True)
        along_p, along_q = (_cos_and_sin(np.outer(nodes, axis)) for axis in (self._axes[0], offsets))
        result = np.empty((3, *map(len, self._axes), len(self._limits)), complex)
        for start in progress(range(0, len(self._limits), _BAND), label):
            band = slice(start, start + _BAND)
            limit = self._limits[band].max()
            strip = partial(self._strip, self._series(band), limit, nodes, along_q)
            firsts = range(0, math.ceil(limit / self._step), _TILE_P)
            lines = np.concatenate(list(thread_map(strip, firsts, jobs)), axis=1)
            sums = np.tensordot(along_p[:, : lines.shape[1]], lines, ([0, 1], [0, 1]))[:, :, :, east]
            field = (sums[:, 0] + sums[:, 1] * np.sign(self._axes[1])[:, None]).view(complex)
            result[..., band] = field.swapaxes(0, 1)[..., : len(self._limits[band])]
        result *= (self._step / math.pi) ** 2
        return result

    def _series(self, band: slice) -> Floats:
        """Each series along k, shaped (series, nodes, frequencies as pairs), from a few nodes below zero."""
        count = math.ceil(self._limits[band].max() / self._line_step) + 2 * _HALF_STENCIL
        k, velocities = self._line_step * (np.arange(count) + 0.5), self._velocities.part(band)
        table = np.zeros((len(self._harmonic), _HALF_STENCIL + count, 2 * _BAND))
        for start in range(0, count, 1024):
            rows = self._stack.respond(k[start : start + 1024], velocities, self._rows, self._negligible)
            values = np.tensordot(self._mixtures, rows[:, 0], 1).reshape(len(table), -1, rows.shape[-1])
            table[:, _HALF_STENCIL + start :][:, : rows.shape[-1], : values.shape[1]] = values.swapaxes(1, 2)
        parity = (-1.0) ** (self._harmonic // 2)
        table[:, :_HALF_STENCIL] = (
            table[:, 2 * _HALF_STENCIL - 1 : _HALF_STENCIL - 1 : -1] * parity[:, None, None]
        )
        return table

    def _strip(self, table: Floats, limit: float, nodes: Floats, along_q: Floats, first: int) -> Floats:
        """The sums over q, shaped (parity in p, p, parity in q, component, offset, frequencies)."""
        order, odd_in_q = np.divmod(self._harmonic, 2)
        target = (6 * odd_in_q + 3 * ((order + odd_in_q) % 2) + self._component).astype(np.intc)
        p = nodes[first : first + _TILE_P]
        count = math.ceil(math.sqrt(max(limit**2 - p[0] ** 2, 0.0)) / self._step)
        fields = np.empty((12, _TILE_Q, _TILE_P, 2 * _BAND))
        sums = np.zeros((2, 6, along_q.shape[-1], _TILE_P * 2 * _BAND))
        for start in range(0, count, _TILE_Q):
            q = nodes[start : start + _TILE_Q]
            weight = self._width.spectrum(p, q[:, None]) if self._width else np.ones((_TILE_Q, _TILE_P))
            _kernels.load("propagator_plane").spread(
                table, self._line_step, self._harmonic, p, q, weight, target, fields
            )
            sums += along_q[:, None, start : start + _TILE_Q].mT @ fields.reshape(2, 6, _TILE_Q, -1)
        return sums.reshape(2, 2, 3, -1, _TILE_P, 2 * _BAND).transpose(1, 4, 0, 2, 3, 5)


def _cos_and_sin(phase: Floats) -> Floats:
    return np.array([np.cos(phase), np.sin(phase)])


def _mixtures(stack: Stack, source: PointSource) -> tuple[Rows, Floats]:
    """The rows that the source needs, and their weights in each series: (component, harmonic, slot)."""
    azimuths = np.arange(8) * math.pi / 4
    (north, east, down), (cos, sin) = source.force, _cos_and_sin(azimuths)
    in_plane, across = tensor_weights(source.moment_tensor, azimuths)
    in_plane |= {"VF": np.full_like(azimuths, down), "HF": north * cos + east * sin}
    across |= {"HF": north * sin - east * cos}
    patterns = {c + kind: weight for kind, weight in in_plane.items() for c in "ZR"}
    patterns |= {"T" + kind: weight for kind, weight in across.items()}
    patterns = {name: weight for name, weight in patterns.items() if weight.any()}
    direction = {"Z": [1 + 0 * cos, 0 * cos, 0 * cos], "R": [0 * cos, cos, sin], "T": [0 * cos, -sin, cos]}

    rows = Rows(list(patterns))
    mixtures = np.zeros((3, 4, 2, rows.count))
    for name, pattern in patterns.items():
        scale = to_si(name) * (stack.force_scale if is_force(name) else stack.moment_scale)[0]
        for order, row, weight in terms(name):
            harmonics = _cos_and_sin(order * azimuths) / (4 if order else 8)
            # J_m is the mean of plane waves times (-i)^m, and each sine sum brings a factor i.
            signs = [(-1) ** (order // 2), (-1) ** ((order - 1) // 2)]
            parts = np.array(direction[name[0]]) * pattern @ harmonics.T
            mixtures[:, order, :, rows.slot[row]] += scale * weight * parts * signs
    mixtures[np.abs(mixtures) < 1e-13 * np.abs(mixtures).max(axis=(0, 1, 2))] = 0.0
    return rows, mixtures.reshape(3, 8, -1)
