"""The flat stack of layers in which one kind of mode is worked out, and where true depths lie in it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.flattening import DENSITY_EXPONENT, flat_depth, flatten
from seistools.earth.model import Model
from seistools.modes.locking import Cap


@dataclass(frozen=True, eq=False)
class Stack:
    """`model` as `wave` sees it: flattened if it is spherical, and closed by `cap` if there is one."""

    model: Model
    wave: str
    cap: Cap | None = None

    @cached_property
    def flat(self) -> Model:
        flat = flatten(self.model, self.wave)
        return self.cap.put_under(flat) if self.cap else flat

    @property
    def first_layer(self) -> int:
        """Love waves do not enter the water."""
        return self.model.water_layers if self.wave == "love" else 0

    @cached_property
    def layers(self) -> Floats:
        """The rows that the kernels take, from `first_layer` down."""
        flat = self.flat
        rows = np.array([flat.thickness, flat.vp, flat.vs, flat.density, 1 / flat.qp, 1 / flat.qs])
        return np.ascontiguousarray(rows[:, self.first_layer :])

    def locate(self, depths: Floats) -> tuple[Integers, Floats]:
        """The layer of each true depth (km), and the flattened distance below that layer's top."""
        layers = np.array([self.model.layer_at(depth) for depth in depths.tolist()], dtype=np.intp)
        below = (
            np.array([flat_depth(self.model, depth) for depth in depths.tolist()]) - self.flat.tops[layers]
        )
        return layers, np.where(depths > self.model.tops[layers], np.maximum(below, 0.0), 0.0)

    def true_depths(self, flat_depths: Floats) -> Floats:
        if self.model.earth == "flat":
            return flat_depths
        return -EARTH_RADIUS * np.expm1(-flat_depths / EARTH_RADIUS)

    def unflattening(self, depths: Floats) -> tuple[Floats, Floats, Floats]:
        """The factors from flat to true displacement, strain and stress, which keep the energy of a mode."""
        radius = 1 - depths / (EARTH_RADIUS if self.model.earth == "spherical" else math.inf)
        power = DENSITY_EXPONENT[self.wave]
        return radius ** ((power - 3) / 2), radius ** ((power - 5) / 2), radius ** (-(power + 1) / 2)
