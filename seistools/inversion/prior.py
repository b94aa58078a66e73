"""Damping and smoothing, as a Gaussian prior on the change from the start.

Depth is measured by its logarithm, like the resolving power of surface waves, and the relative change is a
random walk in it. The penalty is then an integral over depth, whatever the number of layers.
"""

import numpy as np

from seistools.arrays import Floats
from seistools.earth.model import Model
from seistools.inversion.layering import Layering
from seistools.inversion.observations import Observations
from seistools.inversion.parameters import Q_COLUMNS, marked_in_start
from seistools.inversion.settings import InversionSettings

# So few chosen layers are taken as a deliberate structure, which smoothing would spoil.
DELIBERATE_LAYERS = 10
_DAMPING_OVER_SMOOTHING = 0.5
_CRUST_CHANGE = (0.18, 0.5)
_MANTLE_CHANGE = 0.07
_CRUST_TO_MANTLE_KM = (40.0, 90.0)


class Prior:
    """The penalty is the squared length of `matrix @ (point - centre)`.

    A change of 1/Q is relative to `inverse_q`, the data's typical value, since a start may be elastic.
    """

    def __init__(
        self,
        layering: Layering,
        data: Observations,
        settings: InversionSettings,
        centre: Floats,
        inverse_q: float | None,
    ) -> None:
        parameters = layering.space.parameters
        profiles = [
            indices
            for column in ("vp", "vs", "density", *Q_COLUMNS)
            if (indices := [index for index, each in enumerate(parameters) if each.column == column])
        ]
        chosen = bool(settings.free or marked_in_start(layering.start, settings))
        default = float(not chosen or any(len(indices) > DELIBERATE_LAYERS for indices in profiles))
        self.damping = default if settings.damping is None else settings.damping
        self.smoothing = default if settings.smoothing is None else settings.smoothing
        self.centre = centre

        widths = _log_widths(layering, data)
        sizes = np.full(len(centre), inverse_q) if inverse_q else centre
        expected = np.ones(len(widths)) if settings.q else _expected_change(layering.start, data)
        freedom = expected * np.sqrt(widths)
        identity = np.eye(len(centre))
        thicknesses = [index for index, each in enumerate(parameters) if each.column == "thickness"]
        rows = [self.damping * (identity / layering.space.span)[thicknesses]]
        for indices in profiles:
            layers = np.array([parameters[index].layer for index in indices])
            change = identity[indices] / sizes[indices, None]
            rows.append(
                self.damping * _DAMPING_OVER_SMOOTHING * (np.sqrt(widths) / expected)[layers, None] * change
            )
            gaps = (freedom[layers[1:]] ** 2 + freedom[layers[:-1]] ** 2) / 2
            slopes = np.diff(change, axis=0) / np.sqrt(gaps[:, None])
            rows.append(self.smoothing * slopes[np.diff(layers) == 1])
        matrix = np.vstack(rows)
        self.matrix: Floats = matrix[matrix.any(axis=1)]

    @property
    def active(self) -> bool:
        return len(self.matrix) > 0

    def residuals(self, points: Floats) -> Floats:
        return (points - self.centre) @ self.matrix.T


def _expected_change(start: Model, data: Observations) -> Floats:
    """Each layer's likely relative change over one e-fold of depth.

    It is larger where the curves vary more, as in soil, and small in the mantle, which is alike everywhere.
    """
    slow, fast = np.percentile(
        data.value[data.is_velocity] if data.is_velocity.any() else start.vs[start.water_layers :], [2, 98]
    )
    crust = np.clip(0.4 * np.log(fast / slow), *_CRUST_CHANGE)
    return np.interp(start.tops, _CRUST_TO_MANTLE_KM, [crust, _MANTLE_CHANGE])


def _log_widths(layering: Layering, data: Observations) -> Floats:
    """Each layer's extent in ln(depth + a depth that the shortest wave cannot resolve)."""
    start = layering.start
    speed = np.where(data.is_velocity, data.value, start.vs[start.water_layers])
    unresolved = (speed * data.period)[data.on_curves].min() / 4
    depths = np.maximum(start.tops - start.tops[start.water_layers], 0)
    return np.append(np.maximum(np.diff(np.log(depths + unresolved)), 1e-3), 0.5)
