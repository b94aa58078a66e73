"""Means with confidence limits, and tables of them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seistools.curves import Table
from seistools.errors import InputError


def mean_with_limits(values: Sequence[float], confidence: float) -> tuple[float, float, float]:
    """The mean, its standard error, and half of Student's interval. One value has no error: NaN."""
    from scipy.special import stdtrit

    if not 0 < confidence < 1:
        raise InputError(f"the confidence must lie between 0 and 1, such as 0.95, not {confidence:g}")
    if len(values) < 2:
        return values[0], math.nan, math.nan
    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return float(np.mean(values)), error, error * stdtrit(len(values) - 1, (1 + confidence) / 2)


def table_of(rows: Sequence[Mapping[str, Any]]) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}
