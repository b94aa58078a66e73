"""A source at one point."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Floats, frozen_floats
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.sources import mechanism
from seistools.sources.time_functions import TimeFunction, time_function


@dataclass(frozen=True, eq=False, init=False)
class PointSource:
    """A moment tensor (NN, EE, DD, NE, ND, ED in N m), a force (N, E, D in N), or both, at `depth` km.

    `north` and `east` (km) place it from the epicentre, and it starts `delay` s after the origin time.
    `sv_moment` (N m) adds Barker's axisymmetric source of SV waves, which only ray engines provide.
    """

    depth: float
    moment_tensor: Floats
    force: Floats
    stf: TimeFunction
    north: float
    east: float
    delay: float
    sv_moment: float

    def __init__(
        self,
        depth: float,
        moment_tensor: ArrayLike = (0, 0, 0, 0, 0, 0),
        *,
        force: ArrayLike = (0, 0, 0),
        stf: str | TimeFunction = "step",
        north: float = 0.0,
        east: float = 0.0,
        delay: float = 0.0,
        sv_moment: float = 0.0,
    ) -> None:
        tensor, vector = frozen_floats(moment_tensor, "a moment tensor"), frozen_floats(force, "a force")
        if tensor.shape != (6,) or vector.shape != (3,):
            raise InputError("a moment tensor is six numbers (NN,EE,DD,NE,ND,ED) and a force three (N,E,D)")
        if not np.abs([depth, north, east, delay, sv_moment, *tensor, *vector]).max() < 1e40:
            raise InputError("a source's place, delay and strength must be finite numbers below 1e40")
        if depth < 0:
            raise InputError(
                f"the source depth {depth:g} km is above the surface; depth is positive downwards"
            )
        if delay < 0:
            raise InputError(
                f"the delay {delay:g} s is before the origin time; count from the first sub-event"
            )
        if not (tensor.any() or vector.any() or sv_moment):
            raise InputError("the source has no strength: its moment and force are all zero")
        vars(self).update(
            depth=float(depth),
            moment_tensor=tensor,
            force=vector,
            stf=time_function(stf),
            north=float(north),
            east=float(east),
            delay=float(delay),
            sv_moment=float(sv_moment),
        )

    @classmethod
    def double_couple(
        cls, depth: float, strike: float, dip: float, rake: float, moment: float, **more: Any
    ) -> "PointSource":
        """Slip on a plane (degrees), with a scalar moment in N m."""
        mechanism.check_plane(strike, dip, rake)
        return cls(depth, mechanism.double_couple(strike, dip, rake, moment), **more)

    @classmethod
    def explosion(cls, depth: float, moment: float, **more: Any) -> "PointSource":
        """`moment` N m on each diagonal element of the tensor."""
        return cls(depth, [moment, moment, moment, 0, 0, 0], **more)

    @property
    def moment(self) -> float:
        """The scalar moment of the tensor, in N m."""
        return mechanism.scalar_moment(self.moment_tensor)

    def corners(self, model: Model) -> list["PointSource"]:
        """Points that bound the source in space and time."""
        return [self]

    def replace(self, **changes: Any) -> "PointSource":
        """A copy with the named constructor arguments changed."""
        return dataclasses.replace(self, **changes)

    def scaled(self, factor: float) -> "PointSource":
        return self.replace(
            moment_tensor=self.moment_tensor * factor,
            force=self.force * factor,
            sv_moment=self.sv_moment * factor,
        )
