"""Adding up the terms of a mode sum, a run of frequencies at a time."""

import math
from dataclasses import dataclass
from functools import reduce
from itertools import chain

import numpy as np

from seistools._kernels import load
from seistools.arrays import Complexes, Floats, Integers
from seistools.greens import GreensRequest
from seistools.modes.excitation import radial_function, term_weights
from seistools.modes.rupture import LineRupture
from seistools.modes.shapes import ModeShapes, in_blocks
from seistools.modes.stack import Stack
from seistools.modes.table import Roots
from seistools.modes.wrapping import late_fade
from seistools.parallel import thread_map


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms that one wave adds to the spectra of a request, `frequency_step` Hz apart."""

    stack: Stack
    request: GreensRequest
    frequency_step: float
    far_field: bool
    rupture: LineRupture | None

    def add_to(self, spectra: Complexes, roots: Roots, jobs: int | None) -> list[float]:
        """Add to `spectra`, of shape (depths, names, distances, frequencies above zero).

        Returns the frequency in Hz of each backward mode met.
        """
        request = self.request
        rows = [row for row, name in enumerate(request.names) if radial_function(self.stack.wave, name)]
        names = [request.names[row] for row in rows]
        breadth = max(len(self.stack.flat), len(request.distances), len(request.depths) * len(names))
        omega = 2 * math.pi * self.frequency_step * np.arange(1, len(roots.counts) + 1, dtype=float)

        def add_up(piece: slice) -> list[float]:
            shapes = roots.shapes(self.stack, omega, piece)
            spectra[:, rows, :, piece] += self._sum(shapes, roots.part(piece).bounds, names)
            return (shapes.omega[shapes.flux < 0] / (2 * math.pi)).tolist()

        return list(chain.from_iterable(thread_map(add_up, roots.pieces(breadth), jobs, "mode sum")))

    def _sum(self, shapes: ModeShapes, bounds: Integers, names: list[str]) -> Complexes:
        request, kernel = self.request, load("mode_sum")
        weights = term_weights(shapes, request.depths, request.receiver_depth, names)
        if self.stack.cap:
            weights *= self.stack.cap.taper(shapes.phase_velocity)
        functions = [kernel.RADIAL_FUNCTIONS.index(radial_function(self.stack.wave, name)) for name in names]
        factors = self._factors(shapes)
        sums = np.empty((len(request.depths), len(names), len(request.distances), len(bounds) - 1), complex)
        kernel.add_up(
            in_blocks(wave_rows(shapes.wavenumber, shapes.gamma, np.sign(shapes.flux)), kernel.BLOCK),
            bounds,
            request.distances,
            weights.reshape(-1, weights.shape[-1]),
            np.tile(np.array(functions, np.intp), len(request.depths)),
            None if factors is None else in_blocks(factors.astype(complex), kernel.BLOCK).view(float),
            self.far_field,
            sums.reshape(-1, *sums.shape[2:]).view(float),
        )
        return sums

    def _factors(self, shapes: ModeShapes) -> Floats | Complexes | None:
        """What multiplies each term at each distance, if anything does."""
        duration = self.rupture.duration if self.rupture else 0.0
        factors = [late_fade(self.request, 1 / self.frequency_step, shapes.group_velocity, duration)]
        if self.request.distances.min() * shapes.wavenumber.min() < 1:
            # Below k r = 1 the Hankel functions diverge, and only waves that are not modes would cancel that.
            factors.append(-np.expm1(-((2 * np.outer(self.request.distances, shapes.wavenumber)) ** 4)))
        present: list[Floats | Complexes] = [factor for factor in factors if factor is not None]
        if self.rupture and self.request.azimuths is not None:
            outgoing = np.sign(shapes.flux) * shapes.wavenumber - 1j * shapes.gamma
            present.append(self.rupture.factor(shapes.omega, outgoing, self.request.azimuths))
        return reduce(np.multiply, present) if present else None


def wave_rows(wavenumber: Floats, gamma: Floats, sense: Floats) -> Floats:
    """The rows that the kernel takes for k = wavenumber - i gamma: k, 1 / sqrt(k), ln(k) and the sense."""
    size = np.sqrt(wavenumber**2 + gamma**2)
    half_cosine = np.sqrt(0.5 * (size + wavenumber))  # the real part of sqrt(k)
    root = half_cosine / size, 0.5 * gamma / (half_cosine * size)
    return np.array([wavenumber, -gamma, *root, np.log(size), np.arctan2(-gamma, wavenumber), sense])
