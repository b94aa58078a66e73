"""The wavenumber integrals for a batch of depths: kernel values times one table of weights."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.limits import check_memory
from seistools.parallel import thread_map
from seistools.wavenumber._quadrature import Quadrature
from seistools.wavenumber._rows import Rows
from seistools.wavenumber._sampling import Sampling, decay_limits, pole_limits
from seistools.wavenumber._stack import Stack
from seistools.wavenumber._work import check_work

MAX_LAYER_STEPS = 5e12
_STEPS_PER_SECOND = 2.5e7

_BAND = 16  # neighbouring frequencies that share their wavenumbers
_TILE = 256  # wavenumbers in one call of the kernel
_TILE_RESPONSES = 16  # frequencies times depths in one call, so that its output stays in the cache
_PIECE_STEPS = 4e6  # layer steps in one piece of work: about 0.1 s
_TABLE_BYTES = 2**28  # distances are taken in groups whose weights fit in this
_GROUP_PATHS = 32_768  # and whose distances times depths stay below this
_SHRINK = "lower --npts or raise --dt"


class _Piece(NamedTuple):
    band: int
    tiles: list[range]


def _limits(stack: Stack, sampling: Sampling, omega: Complexes, distance: float) -> tuple[Floats, Floats]:
    """The wavenumber past all poles at each frequency, and past all signal at each frequency and depth."""
    velocities = stack.velocities(omega)
    decays = [
        decay_limits(stack.path(source), velocities, sampling.noise_exponent, distance)
        for source in range(len(stack.force_scale))
    ]
    return pole_limits(stack, velocities), np.transpose(decays)


class Integration:
    """Plans the work, and refuses it if it is too large. `run` does it."""

    def __init__(
        self, stack: Stack, sampling: Sampling, omega: Complexes, distances: Floats, names: Sequence[str]
    ) -> None:
        self._stack, self._omega, self._distances = stack, omega, distances
        self._rows = Rows(names)
        poles, decays = _limits(stack, sampling, omega[[len(omega) // 2]], distances.max())
        typical = min(poles[0], decays.max()) * sampling.period / (2 * np.pi)
        steps = typical * len(omega) * stack.slab_count
        check_work(steps, MAX_LAYER_STEPS, _STEPS_PER_SECOND, "layer steps", _SHRINK)

        self._bands = [slice(start, start + _BAND) for start in range(0, len(omega), _BAND)]
        highest = omega[[min(band.stop, len(omega)) - 1 for band in self._bands]]
        self._poles, self._decays = _limits(stack, sampling, highest, distances.max())
        # A sharp pole magnifies what a missing echo does to it.
        self._negligible = sampling.noise_exponent + np.log1p(abs(omega[-1]) / sampling.damping)
        self._quadrature = Quadrature(sampling.period, self._poles.max(), self._decays.max(), distances.min())
        self._ranges = [
            self._quadrature.ranges(pole, decays.max())
            for pole, decays in zip(self._poles, self._decays, strict=True)
        ]
        column_bytes = 8.0 * self._quadrature.size * len(self._rows.of_order)
        check_memory(8 * column_bytes, f"{self._quadrature.size:,} wavenumbers", _SHRINK)
        self._group = max(1, int(min(_TABLE_BYTES / column_bytes, _GROUP_PATHS / decays.size)))

    def run(self, spectra: Complexes, jobs: int | None, label: str) -> None:
        """Add the integrals to `spectra`, shaped (depths, names, distances, frequencies), in kernel units."""
        k = self._quadrature.nodes()
        pieces = list(self._pieces())
        for start in range(0, len(self._distances), self._group):
            group = slice(start, start + self._group)
            weights = self._quadrature.weights(self._distances[group], list(self._rows.of_order))

            def integrate(piece: _Piece, weights: dict[int, Floats] = weights) -> Complexes:
                return self._integrate(piece, k, weights)

            for piece, part in zip(pieces, thread_map(integrate, pieces, jobs, label), strict=True):
                spectra[:, :, group, self._bands[piece.band]] += part

    def _pieces(self) -> Iterator[_Piece]:
        steps = self._stack.slab_count + self._decays.shape[1] * min(len(self._distances), self._group) / 20
        size = max(1, int(_PIECE_STEPS / (_BAND * _TILE * steps)))
        for band, ranges in enumerate(self._ranges):
            tiles = [
                nodes[start : start + _TILE] for nodes in ranges for start in range(0, len(nodes), _TILE)
            ]
            for start in range(0, len(tiles), size):
                yield _Piece(band, tiles[start : start + size])

    def _integrate(self, piece: _Piece, k: Floats, weights: dict[int, Floats]) -> Complexes:
        velocities = self._stack.velocities(self._omega[self._bands[piece.band]])
        decays, count = self._decays[piece.band], len(velocities.omega)
        distances = next(iter(weights.values())).shape[1]
        sums = np.zeros((self._rows.count, len(decays), count, 2, distances))
        for tile in piece.tiles:
            nodes = slice(tile.start, tile.stop)
            active = np.flatnonzero(decays >= min(k[tile.start], decays.max()))
            stride = max(1, _TILE_RESPONSES // len(active))
            for start in range(0, count, stride):
                part = slice(start, start + stride)
                values = self._stack.respond(
                    k[nodes], velocities.part(part), self._rows, self._negligible, active
                )
                totals = np.empty((*values.shape[:-1], distances))
                for order, slots in self._rows.of_order.items():
                    target = totals[slots].reshape(-1, distances)
                    np.matmul(values[slots].reshape(-1, len(tile)), weights[order][nodes], out=target)
                sums[:, slice(None) if len(active) == len(decays) else active, part] += totals
        named = np.tensordot(self._rows.mixing, sums, 1).transpose(1, 0, 4, 2, 3)
        return np.ascontiguousarray(named).view(complex)[..., 0]
