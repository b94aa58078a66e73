"""Many models with the same number of layers, for one call into a kernel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import ArrayLike, Floats, frozen_floats
from seistools.earth.checks import check_layers, check_settings
from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError


@dataclass(frozen=True, eq=False, init=False)
class ModelBatch:
    """Like `Model`, with arrays of shape (models, layers). A column that all share may be one row."""

    thickness: Floats
    vp: Floats
    vs: Floats
    density: Floats
    qp: Floats
    qs: Floats
    earth: str
    reference_frequency: float
    q_exponent: float
    rows: Floats  # the six columns as one array

    def __init__(
        self,
        thickness: ArrayLike,
        vp: ArrayLike,
        vs: ArrayLike,
        density: ArrayLike,
        qp: ArrayLike | None = None,
        qs: ArrayLike | None = None,
        *,
        earth: str = "flat",
        reference_frequency: float = 1.0,
        q_exponent: float = 0.0,
    ) -> None:
        columns = [thickness, vp, vs, density, math.inf if qp is None else qp, math.inf if qs is None else qs]
        arrays = [frozen_floats(values, name) for name, values in zip(COLUMNS, columns, strict=True)]
        try:
            rows = np.array(np.broadcast_arrays(*(np.atleast_2d(array) for array in arrays)))
        except ValueError:
            rows = np.empty(0)
        if rows.ndim != 3 or rows.size == 0:
            shapes = ", ".join(str(array.shape) for array in arrays[:4])
            raise InputError(f"a batch needs arrays of one shape (models, layers); got {shapes}")
        rows[0, :, -1] = 0.0
        rows[5, rows[2] == 0] = math.inf
        rows.flags.writeable = False
        check_settings(earth, reference_frequency, q_exponent)
        check_layers(rows, earth)
        vars(self).update(
            zip(COLUMNS, rows, strict=True),
            rows=rows,
            earth=earth,
            reference_frequency=float(reference_frequency),
            q_exponent=float(q_exponent),
        )

    @classmethod
    def of(cls, models: Sequence[Model]) -> "ModelBatch":
        """Stack models that share their layer count, geometry and law of Q."""
        kinds = {(len(model), model.earth, model.reference_frequency, model.q_exponent) for model in models}
        if len(kinds) != 1:
            raise InputError("the models of a batch must share layer count, earth and the settings of Q")
        _, earth, reference_frequency, q_exponent = kinds.pop()
        columns = ([getattr(model, column) for model in models] for column in COLUMNS)
        return cls(*columns, earth=earth, reference_frequency=reference_frequency, q_exponent=q_exponent)

    def __len__(self) -> int:
        """The number of models."""
        return len(self.vp)

    def __getitem__(self, index: int) -> Model:
        return Model(
            *(getattr(self, column)[index] for column in COLUMNS),
            earth=self.earth,
            reference_frequency=self.reference_frequency,
            q_exponent=self.q_exponent,
        )

    @property
    def has_q(self) -> bool:
        return bool(min(self.qp.min(), self.qs.min()) < math.inf)
