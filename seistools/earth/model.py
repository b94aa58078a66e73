"""A stack of homogeneous, isotropic layers over a half-space."""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Floats, frozen_floats
from seistools.earth.checks import EARTH_RADIUS, check_layers, check_settings
from seistools.errors import InputError

COLUMNS = ("thickness", "vp", "vs", "density", "qp", "qs")

# Summed thicknesses carry rounding: a depth this close (relative) to an interface is on it.
_ON_INTERFACE = 1e-12


@dataclass(frozen=True)
class FreeParameter:
    """One value that an inversion may vary: `name` is a column, `layer` counts from 0 at the top."""

    layer: int
    name: str
    minimum: float
    maximum: float


@dataclass(frozen=True, eq=False, init=False)
class Model:
    """Thickness in km, vp and vs in km/s, density in g/cm3, top layer first.

    All arrays have one length. The last row is the half-space, whose thickness is ignored and stored as 0.
    vs = 0 is water, allowed at the top only. Q is `inf` where there is no loss. Velocities and Q hold at
    `reference_frequency` (Hz), and Q grows as frequency to the power `q_exponent`.
    """

    thickness: Floats
    vp: Floats
    vs: Floats
    density: Floats
    qp: Floats
    qs: Floats
    _: KW_ONLY
    name: str
    source: str
    earth: str
    reference_frequency: float
    q_exponent: float
    free: tuple[FreeParameter, ...]
    rows: Floats = field(init=False, repr=False)  # the six columns as one array

    def __init__(
        self,
        thickness: ArrayLike,
        vp: ArrayLike,
        vs: ArrayLike,
        density: ArrayLike,
        qp: ArrayLike | None = None,
        qs: ArrayLike | None = None,
        *,
        name: str = "",
        source: str = "",
        earth: str = "flat",
        reference_frequency: float = 1.0,
        q_exponent: float = 0.0,
        free: tuple[FreeParameter, ...] = (),
    ) -> None:
        rows = _rows(thickness, vp, vs, density, qp, qs)
        check_settings(earth, reference_frequency, q_exponent)
        check_layers(rows, earth)
        vars(self).update(
            zip(COLUMNS, rows, strict=True),
            rows=rows,
            name=name,
            source=source,
            earth=earth,
            reference_frequency=float(reference_frequency),
            q_exponent=float(q_exponent),
            free=tuple(free),
        )
        for parameter in self.free:
            self._check_free(parameter)

    def _check_free(self, parameter: FreeParameter) -> None:
        place = f"layer {parameter.layer + 1}: free {parameter.name}"
        if parameter.name not in COLUMNS or not 0 <= parameter.layer < len(self):
            raise InputError(f"{place} is not a value of this model")
        if parameter.name == "thickness" and parameter.layer == len(self) - 1:
            raise InputError(f"{place}: the half-space has no thickness")
        start = getattr(self, parameter.name)[parameter.layer]
        if not 0 <= parameter.minimum <= start <= parameter.maximum < math.inf:
            raise InputError(
                f"{place} needs 0 <= min <= start <= max, "
                f"not {parameter.minimum:g}, {start:g}, {parameter.maximum:g}"
            )

    def __len__(self) -> int:
        """The number of layers, the half-space included."""
        return len(self.vp)

    def __eq__(self, other: object) -> bool:
        """Whether the physics is the same; labels and free parameters do not count."""
        return isinstance(other, Model) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that affects a computed wave. Stored tables carry it, so it must never change."""
        import hashlib

        settings = [self.earth == "spherical", self.reference_frequency, self.q_exponent]
        values = np.concatenate([*(getattr(self, column) for column in COLUMNS), settings])
        return hashlib.sha256((values + 0.0).astype("<f8").tobytes()).hexdigest()

    @cached_property
    def tops(self) -> Floats:
        """Depth in km of the top of each layer."""
        return frozen_floats(np.concatenate([[0.0], np.cumsum(self.thickness[:-1])]), "depths")

    @cached_property
    def has_q(self) -> bool:
        return bool(min(self.qp.min(), self.qs.min()) < math.inf)

    @cached_property
    def water_layers(self) -> int:
        """How many layers at the top are fluid."""
        return int(np.count_nonzero(self.vs == 0))

    def layer_at(self, depth: float) -> int:
        """Index of the layer that holds `depth` (km). A depth on an interface is in the layer below."""
        if not 0 <= depth < (EARTH_RADIUS if self.earth == "spherical" else math.inf):
            raise InputError(f"depth {depth:g} km is outside the model; depths are positive downwards")
        return int(np.searchsorted(self.tops, depth * (1 + _ON_INTERFACE), side="right")) - 1

    def replace(self, **changes: Any) -> "Model":
        """A copy with the named constructor arguments changed."""
        return dataclasses.replace(self, **changes)

    def elastic(self) -> "Model":
        """The same model with no attenuation."""
        free = tuple(parameter for parameter in self.free if parameter.name not in ("qp", "qs"))
        return self.replace(qp=None, qs=None, free=free) if self.has_q else self


def _rows(*columns: ArrayLike | None) -> Floats:
    """The six columns as the rows of one read-only array."""
    given = {
        name: frozen_floats(() if values is None else values, name)
        for name, values in zip(COLUMNS, columns, strict=True)
        if values is not None or name not in ("qp", "qs")
    }
    count = given["vp"].size
    if count == 0 or any(values.shape != (count,) for values in given.values()):
        sizes = ", ".join(f"{name} {'x'.join(map(str, values.shape))}" for name, values in given.items())
        raise InputError(f"a model needs lists of one length, the half-space included; got {sizes}")
    rows = np.empty((len(COLUMNS), count))
    for row, name in zip(rows, COLUMNS, strict=True):
        row[:] = given.get(name, math.inf)
    rows[0, -1] = 0.0
    rows[5, rows[2] == 0] = math.inf
    rows.flags.writeable = False
    return rows
