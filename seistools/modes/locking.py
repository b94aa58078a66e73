"""Locked modes (Harvey, 1981): a deep, stiff cap traps P waves and steep S waves too."""

from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.earth.checks import EARTH_RADIUS, MAX_VELOCITY
from seistools.earth.flattening import flat_depth, flatten
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.greens import GreensRequest

_STIFFNESS = 4.0  # the cap's vs over the fastest vp above it
_VS_OVER_VP = 0.8
_TAPER_FROM = 2.0  # times the cap's slowness
_MARGIN = 1.1


@dataclass(frozen=True)
class Cap:
    """A half-space of shear velocity `vs` (km/s), `below` km under the top of the flattened model's own."""

    below: float
    vs: float

    @classmethod
    def for_request(cls, model: Model, request: GreensRequest) -> "Cap":
        """A cap so deep that its echo comes after every window."""
        flat = flatten(model, "rayleigh")
        vs = min(_STIFFNESS * flat.vp.max(), _VS_OVER_VP * MAX_VELOCITY)
        if vs < 1.25 * flat.vp.max():
            raise InputError(
                f"no cap is stiff enough to lock a model with vp {flat.vp.max():g} km/s; use propmat"
            )
        depths = [flat_depth(model, depth) for depth in (request.depths.max(), request.receiver_depth)]
        # The echo, or the cap's head wave, arrives at p r + tau(p) for the slowness p that makes this latest.
        slowness = np.linspace(0, _VS_OVER_VP / vs, 16)[:, None]
        vertical = np.sqrt(flat.vp**-2 - slowness**2)
        above = np.clip(flat.tops[1:] - np.maximum(flat.tops[:-1], np.reshape(depths, (2, 1))), 0, None)
        inside = np.maximum(np.array(depths) - flat.tops[-1], 0)
        delay = vertical[:, :-1] @ above.sum(axis=0) - vertical[:, -1] * inside.sum()
        ends = _MARGIN * (request.starts + request.npts * request.dt)
        needed = (ends - slowness * request.distances - delay[:, None]) / (2 * vertical[:, -1:])
        below = max(needed.min(axis=0).max(), inside.max() + 0.05 * flat.vp[-1] * request.span)
        return cls(float(below), float(vs))

    @property
    def untapered(self) -> float:
        """The phase velocity in km/s up to which modes count in full."""
        return self.vs / _TAPER_FROM

    def serves(self, other: "Cap") -> bool:
        return self.vs == other.vs and self.below >= other.below

    def put_under(self, flat: Model) -> Model:
        pieces = 1 + int(self.below // EARTH_RADIUS)  # a model has no layer thicker than the earth's radius

        def column(values: Floats, cap: float) -> Floats:
            return np.concatenate([values[:-1], np.full(pieces, values[-1]), [cap]])

        return flat.replace(
            thickness=column(np.append(flat.thickness[:-1], self.below / pieces), 0.0),
            vp=column(flat.vp, self.vs / _VS_OVER_VP),
            vs=column(flat.vs, self.vs),
            density=column(flat.density, flat.density[-1]),
            qp=column(flat.qp, np.inf),
            qs=column(flat.qs, np.inf),
            free=(),
        )

    def taper(self, phase_velocity: Floats) -> Floats:
        """Weights that fall to zero at the cap's velocity. A sharp end would arrive as a false wave."""
        share = np.clip((self.vs / phase_velocity - 1) / (_TAPER_FROM - 1), 0, 1)
        return np.sin(0.5 * np.pi * share) ** 2
