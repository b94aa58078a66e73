"""A look at the modes at a few frequencies, from which a sum is planned."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.modes.shapes import ModeShapes
from seistools.modes.stack import Stack
from seistools.modes.table import ModeChoice, Roots

_SHARES = np.geomspace(1e-3, 1, 40)  # of the highest frequency
_SPENT = math.log(1e4)  # a mode that has decayed by this much no longer counts


@dataclass(frozen=True, eq=False)
class Survey:
    """The arrays run over modes: by wave, then frequency, then number."""

    share: Floats  # of the highest frequency
    wavenumber: Floats
    gamma: Floats
    slowness: Floats  # of the group, in s/km
    amplitude: Floats  # at the top of the solid
    roots_per_second: float  # in a table, for each second of its period
    slowness_bound: float  # that no Love mode passes, and few Rayleigh modes

    @classmethod
    def of(
        cls, stacks: Sequence[Stack], max_frequency: float, modes: ModeChoice, jobs: int | None
    ) -> "Survey":
        frequencies, omega = max_frequency * _SHARES, 2 * math.pi * max_frequency * _SHARES
        parts, density = [np.empty((5, 0))], 0.0
        for stack in stacks:
            roots = Roots.find(stack, frequencies, modes, jobs)
            density += float(np.trapezoid(roots.counts, frequencies))
            for piece in roots.pieces(len(stack.flat)):
                parts.append(_describe(roots.shapes(stack, omega, piece), omega[-1]))
        flat = stacks[0].flat
        bound = flat.vs[-1] / np.where(flat.vs > 0, flat.vs, flat.vp).min() ** 2
        share, wavenumber, gamma, slowness, amplitude = np.concatenate(parts, axis=1)
        return cls(share, wavenumber, gamma, slowness, amplitude, density, bound)

    def last_arrival(self, distances: Floats) -> float:
        """The latest time in s at which a mode reaches any of the distances (km) with strength left."""
        reach = _SPENT / np.maximum(self.gamma, _SPENT / distances.max())
        return float(np.max(reach * self.slowness, where=reach >= distances.min() * (1 - 1e-9), initial=0.0))

    def coupling(self, distance: float) -> float:
        """How much neighbouring modes differ in decay for their spacing, in the middle of the band.

        First-order attenuation needs this small. It is a mean, weighted by amplitude at `distance` km.
        """
        means = []
        for run in np.split(np.arange(self.share.size), np.flatnonzero(np.diff(self.share)) + 1):
            weights = self.amplitude[run] * np.exp(-self.gamma[run] * distance)
            if weights.sum() > 0 and 0.15 < self.share[run[0]] < 0.4:
                unlike, apart = np.abs(np.diff(self.gamma[run])), np.abs(np.diff(self.wavenumber[run]))
                ratios = unlike / np.maximum(np.maximum(unlike, apart), 1e-300)
                means.append(np.sqrt(weights[1:] * weights[:-1]) @ ratios / weights.sum())
        return float(np.mean(means)) if means else 0.0


def _describe(shapes: ModeShapes, highest: float) -> Floats:
    stack = shapes.stack
    surface = shapes.face_displacements[stack.model.water_layers - stack.first_layer, -1]
    slowness, amplitude = 1 / np.abs(shapes.group_velocity), surface**2 / np.abs(shapes.flux)
    return np.array([shapes.omega / highest, shapes.wavenumber, shapes.gamma, slowness, amplitude])
