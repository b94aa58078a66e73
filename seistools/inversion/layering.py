"""From points of the parameter space to earth models, with vp, density and Qp tied to what is free."""

import numpy as np

from seistools.arrays import Floats
from seistools.earth import rules
from seistools.earth.attenuation import dispersion_law
from seistools.earth.batch import ModelBatch
from seistools.earth.checks import EARTH_RADIUS, MAX_DENSITY, MAX_VELOCITY, MAX_VS_OVER_VP
from seistools.earth.model import COLUMNS, Model
from seistools.inversion.observations import Observations
from seistools.inversion.parameters import Q_COLUMNS, chosen_parameters, marked_in_start
from seistools.inversion.settings import InversionSettings
from seistools.inversion.space import Space
from seistools.inversion.start import significant

# Qp / Qs of a Poisson solid that loses nothing in compression.
_QP_OVER_QS = 2.25
_DIGITS = 7


class Layering:
    """`columns` has the shape (6, models, layers), in the order of `COLUMNS`.

    A start that marks its own free parameters says exactly what varies, so nothing is tied by default.
    """

    def __init__(self, start: Model, data: Observations, settings: InversionSettings) -> None:
        marked = bool(marked_in_start(start, settings))
        self.start = start
        self.vp_tie = settings.vp or ("fixed" if marked else "ratio")
        self.density_tie = settings.density or ("fixed" if marked else "scaled")
        parameters = chosen_parameters(start, data, settings, self.vp_tie != "fixed")
        self.space = Space(start, parameters, settings.rising, settings.fixed_totals)
        self._start_columns = np.array([getattr(start, column) for column in COLUMNS])
        self._rows = np.array([COLUMNS.index(each.column) for each in self.space.parameters])
        self._layers = np.array([each.layer for each in self.space.parameters])
        self._reciprocal = settings.q
        self._settings: dict = {
            name: getattr(start, name) for name in ("earth", "reference_frequency", "q_exponent")
        }

        omega = 2 * np.pi / data.period[data.on_curves]
        shifts = dispersion_law(omega, start.reference_frequency, start.q_exponent).real
        self._shifts = (shifts.min(), shifts.max()) if start.has_q or settings.q else ()

        free = {column: {each.layer for each in parameters if each.column == column} for column in COLUMNS}
        self.vp_tied = sorted(free["vs"] - free["vp"]) if self.vp_tie != "fixed" else []
        moving = (
            (free["vp"] | set(self.vp_tied) | free["vs"]) - free["density"] - set(range(start.water_layers))
        )
        self.density_tied = sorted(moving) if self.density_tie != "fixed" else []
        self._qp_tied = sorted(free["qs"] - free["qp"]) if settings.qp_qs or not marked else []
        qp, qs = start.qp[self._qp_tied], start.qs[self._qp_tied]
        own = np.isfinite(qp + qs)
        self._qp_ratio = settings.qp_qs or np.divide(qp, qs, out=np.full(len(qp), _QP_OVER_QS), where=own)

    def point_of(self, model: Model) -> Floats:
        """The parameters as a model has them, which may be outside the space."""
        values = np.array([getattr(model, column) for column in COLUMNS])[self._rows, self._layers]
        return 1 / values if self._reciprocal else values

    def columns(self, points: Floats) -> Floats:
        columns = np.repeat(self._start_columns[:, None], len(points), axis=1)
        columns[self._rows, :, self._layers] = 1 / points.T if self._reciprocal else points.T
        thickness, vp, vs, density, qp, qs = columns
        for remainder in self.space.remainders:
            rest = remainder.total - points[:, remainder.others].sum(axis=1)
            thickness[:, remainder.parameter.layer] = np.where(np.abs(rest) < 1e-7 * remainder.total, 0, rest)
        if tied := self.vp_tied:
            if self.vp_tie == "ratio":
                vp[:, tied] = vs[:, tied] * (self.start.vp[tied] / self.start.vs[tied])
            else:
                vp[:, tied] = rules.vp_from_vs(vs[:, tied], self.vp_tie)
        if tied := self.density_tied:
            if self.density_tie == "scaled":
                density[:, tied] *= _density_trend(vp[:, tied]) / _density_trend(self.start.vp[tied])
            else:
                density[:, tied] = rules.density_from_vp(vp[:, tied], self.density_tie)
        if tied := self._qp_tied:
            qp[:, tied] = qs[:, tied] * self._qp_ratio
        return columns

    def sound(self, columns: Floats) -> np.ndarray:
        """Which models are physical. Bounds on single values cannot ensure it."""
        thickness, vp, vs, density, qp, qs = columns
        sound = (vs < MAX_VS_OVER_VP * vp) & (vp <= MAX_VELOCITY) & (thickness >= 0)
        sound &= (density > 0) & (density <= MAX_DENSITY) & (np.minimum(qp, qs) >= 1)
        sound[:, self.start.water_layers :] &= vs[:, self.start.water_layers :] > 0
        for shift in self._shifts:  # dispersion must leave the layers physical at every period
            p_factor, s_factor = 1 + shift / qp, 1 + shift / qs
            sound &= (np.minimum(p_factor, s_factor) > 0.5) & (np.maximum(p_factor, s_factor) < 2)
            sound &= vs * s_factor < MAX_VS_OVER_VP * (vp * p_factor)
        depth = thickness.sum(axis=1) if self.start.earth == "spherical" else thickness.max(axis=1)
        return sound.all(axis=1) & (depth < EARTH_RADIUS)

    def batch(self, columns: Floats) -> ModelBatch:
        return ModelBatch(*columns, **self._settings)

    def model(self, point: Floats) -> Model:
        return Model(*self.columns(point[None])[:, 0], **self._settings)

    def rounded_model(self, point: Floats) -> Model:
        """The model with its varied values cut to the digits that a reader can use."""
        shown = significant(1 / point if self._reciprocal else point, _DIGITS)
        columns = self.columns(self.space.nearby(1 / shown if self._reciprocal else shown)[None])[:, 0]
        for name, values, given in zip(COLUMNS, columns, self._start_columns, strict=True):
            # Thicknesses keep more, so that a remainder adds up to its total.
            values[values != given] = significant(
                values[values != given], 12 if name == "thickness" else _DIGITS
            )
        return Model(*columns, **self._settings)

    def neighbours(self, point: Floats) -> tuple[Floats, Floats]:
        """Columns a small step up, then down, in each parameter, and the steps: for slopes of the ties."""
        steps = 1e-5 * np.maximum(np.abs(point), 0 if self._reciprocal else 0.1 * self.space.span)
        return self.columns(point + np.vstack([np.diag(steps), -np.diag(steps)])), steps


def column_slopes(neighbours: Floats, steps: Floats) -> dict[str, Floats]:
    """d(column)/d(parameter), of shape (layers, parameters), by the names that `sensitivity` uses."""
    slopes = {}
    for name, values in zip(COLUMNS, neighbours, strict=True):
        above, below = np.split(1 / values if name in Q_COLUMNS else values, 2)
        if (above != below).any():
            slopes[f"inverse_{name}" if name in Q_COLUMNS else name] = (above - below).T / (2 * steps)
    return slopes


def _density_trend(vp: Floats) -> Floats:
    """Brocher's curve, level beyond its range: the density of a soil says little about its stiffness."""
    return rules.density_from_vp(np.clip(vp, *rules.DENSITY_RANGES["brocher"]))
