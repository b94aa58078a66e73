"""The files that an inversion writes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.curves import Table
from seistools.inversion.result import Inversion
from seistools.io.models import format_model


def format_inversion(result: Inversion, **more: Any) -> str:
    """The model as YAML, with its `fit:` block and any `more` keys in that."""
    return format_model(result.model, extra={"fit": result.fit | more})


def _matrix(result: Inversion, values: Floats) -> Table:
    names = result.parameters["name"]
    return {"parameter": names, **dict(zip(names.tolist(), np.transpose(values), strict=True))}


# By the option that asks for each.
TABLES: dict[str, Callable[[Inversion], Table]] = {
    "predicted": lambda result: result.predicted,
    "residuals": lambda result: result.residuals,
    "estimates": lambda result: result.parameters,
    "resolution": lambda result: _matrix(result, result.resolution),
    "correlation": lambda result: _matrix(result, result.correlation),
    "ensemble": lambda result: result.ensemble,
    "profile": lambda result: result.band(),
}
