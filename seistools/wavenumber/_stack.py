"""The model as the propagator kernel sees it: flat, and cut into slabs at the receiver and the sources."""

import math
from typing import NamedTuple

import numpy as np

from seistools import _kernels
from seistools.arrays import Complexes, Floats, Integers
from seistools.earth.attenuation import complex_velocities
from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.flattening import DENSITY_EXPONENT, flat_depth, flatten
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.wavenumber._rows import Rows

BLOCK = 32  # the kernel takes wavenumbers in whole blocks


class Velocities(NamedTuple):
    """Angular frequencies, and the complex velocities of each layer at them."""

    omega: Complexes
    vp: Complexes
    vs: Complexes

    def part(self, frequencies: slice) -> "Velocities":
        return Velocities(*(values[frequencies] for values in self))


class _Side(NamedTuple):
    layer: Integers
    thickness: Floats
    source: Integers


class Stack:
    """Distinct source depths and one receiver depth, in km. Layers from `layer_count` on are left out."""

    def __init__(self, model: Model, depths: Floats, receiver_depth: float, layer_count: int | None = None):
        self.flat = flatten(model, "rayleigh")
        self.count = layer_count or len(model)
        self._sh_density = flatten(model, "love").density[: self.count].copy()
        self._tops = self.flat.tops[: self.count]
        self._bases = np.append(self._tops[1:], math.inf)
        self._receiver = self._place(model, receiver_depth)
        self._sources = [self._place(model, depth) for depth in depths]
        self.below = self._side(downwards=True)
        self.above = self._side(downwards=False)
        self.slab_count = len(self.below.layer) + len(self.above.layer)

        # Flattening changes density and length. These factors restore the true amplitudes.
        radius = 1 - np.append(depths, receiver_depth) / EARTH_RADIUS * (model.earth == "spherical")
        both = radius[:-1] * radius[-1]
        self.force_scale = both ** ((DENSITY_EXPONENT["rayleigh"] - 3) / 2)
        self.moment_scale = self.force_scale / radius[:-1]
        self._sh_weight = both ** ((DENSITY_EXPONENT["love"] - 3) / 2) / self.force_scale

    def _place(self, model: Model, depth: float) -> tuple[int, float]:
        layer = model.layer_at(depth)
        return layer, min(max(flat_depth(model, depth), self._tops[layer]), self._bases[layer])

    def _side(self, downwards: bool) -> _Side:
        first, position = self._receiver
        sources: dict[int, list[tuple[float, int]]] = {}
        for index, (layer, depth) in enumerate(self._sources):
            if ((layer, depth) >= self._receiver) == downwards:
                sources.setdefault(layer, []).append((depth, index))
        slabs = []
        for layer in range(first, self.count) if downwards else range(first, -1, -1):
            far_face = self._bases[layer] if downwards else self._tops[layer]
            for depth, index in [*sorted(sources.get(layer, []), reverse=not downwards), (far_face, -1)]:
                if index >= 0 or depth != position:
                    slabs.append((layer, abs(depth - position), index))
                position = depth
        layers, thickness, source = np.reshape(slabs, (-1, 3)).T
        return _Side(layers.astype(np.intc), thickness.copy(), source.astype(np.intc))

    def path(self, source: int) -> Floats:
        """How many km of each layer lie between a source and the receiver."""
        top, base = sorted((self._sources[source][1], self._receiver[1]))
        return np.maximum(np.minimum(self._bases, base) - np.maximum(self._tops, top), 0.0)

    def velocities(self, omega: Complexes) -> Velocities:
        vp, vs = (np.ascontiguousarray(v[:, : self.count]) for v in complex_velocities(self.flat, omega))
        spoilt = (vp.real <= 0) | ((vs.real <= 0) & (self.flat.vs[: self.count] > 0))
        if spoilt.any():
            frequency, layer = np.argwhere(spoilt)[0]
            raise InputError(
                f"layer {layer + 1}: Q is so low that causal dispersion makes a velocity negative at "
                f"{abs(omega[frequency]) / (2 * math.pi):.3g} Hz; "
                "raise Q or lower the model's reference_frequency"
            )
        return Velocities(np.ascontiguousarray(omega, dtype=complex), vp, vs)

    def respond(
        self,
        k: Floats,
        velocities: Velocities,
        rows: Rows,
        negligible: float = math.inf,
        active: Integers | None = None,
    ) -> Floats:
        """The kernel rows at rising wavenumbers (1/km), shaped (slots, sources, frequencies, re and im, k).

        `k` may have a row for each frequency. Only the `active` sources count. Echoes weaker than
        exp(-negligible) are left out.
        """
        sources = np.arange(len(self._sources)) if active is None else active
        renumbered = np.full(len(self._sources) + 1, -1, dtype=np.intc)
        renumbered[sources] = range(len(sources))
        padded, count = np.atleast_2d(k), k.shape[-1]
        if count % BLOCK:
            padded = np.concatenate([padded, padded[:, -1:].repeat(-count % BLOCK, axis=1)], axis=1)
        out = np.empty((rows.count, len(sources), len(velocities.omega), 2, padded.shape[1]))
        _kernels.load("propagator").respond(
            padded,
            velocities.omega.view(float).reshape(-1, 2),
            velocities.vp.view(float),
            velocities.vs.view(float),
            self.flat.density[: self.count],
            self._sh_density,
            *((side.layer, side.thickness, renumbered[side.source]) for side in (self.below, self.above)),
            self._sh_weight[sources],
            rows.slot,
            negligible,
            out,
        )
        return out[..., :count]
