"""What a search hands back."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seistools.arrays import Floats


@dataclass(frozen=True)
class Ensemble:
    """Points with their fits. `labels` are further columns, such as the chain of each."""

    points: Floats
    chi_square: Floats
    misfit: Floats
    labels: dict[str, np.ndarray] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """The best point. `samples` show the uncertainty, and `ensemble` replaces the list of all trials."""

    point: Floats
    converged: bool = True
    samples: Floats | None = None
    ensemble: Ensemble | None = None
    facts: dict[str, Any] = field(default_factory=dict)
    parameter_facts: dict[str, Floats] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
