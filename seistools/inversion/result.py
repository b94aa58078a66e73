"""The result of an inversion."""

from functools import cached_property
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Floats, frozen_floats
from seistools.curves import Curves
from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError
from seistools.inversion.appraisal import PERCENTILES, Appraisal
from seistools.inversion.methods.outcome import Ensemble
from seistools.inversion.misfit_map import misfit_map
from seistools.inversion.parameters import UNITS
from seistools.inversion.report import fit_block
from seistools.modes.dispersion import dispersion

_BAND_SAMPLES = 4_000
_BAND_DEPTHS = 400


class Inversion:
    """`model` is the best model, `start` the one that the search began with, and `fit` the `fit:` block.

    Tables are dicts of columns. Parameters are named like `vs3`, with layers counted from 1.
    """

    def __init__(self, appraisal: Appraisal) -> None:
        self._appraisal, self._problem = appraisal, appraisal.problem
        self.model: Model = appraisal.model
        self.start: Model = self._problem.layering.model(self._problem.start)
        self.fit: dict[str, Any] = fit_block(appraisal)

    def __repr__(self) -> str:
        rms = ", ".join(f"{name} {value:.3g}" for name, value in self.fit["rms"].items())
        return f"<Inversion by {self.fit['method']}: {self.fit['quality']} fit, RMS {rms}>"

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the result, such as a poor fit or a parameter on a bound."""
        return self.fit.get("warnings", [])

    @cached_property
    def parameters(self) -> dict[str, np.ndarray]:
        """For each free parameter: value, bounds, standard error, percentiles and Berry-Knopoff limit."""
        return self._appraisal.parameter_table()

    @cached_property
    def predicted(self) -> Curves:
        """The model's curves at the periods of the data, as `dispersion` gives them."""
        branches = self._problem.data.branches
        return Curves.concatenate(
            [dispersion(self.model, b.periods, b.wave, b.mode, jobs=1) for b in branches]
        )

    @cached_property
    def residuals(self) -> dict[str, np.ndarray]:
        """A row for each datum, with the error and weight that were used. Units follow `type`."""
        data = self._problem.data
        return {
            "type": data.quantity,
            "wave": data.wave,
            "mode": np.where(data.on_curves, data.mode, np.nan),
            "period_s": np.where(data.on_curves, data.period, np.nan),
            "observed": data.value,
            "predicted": self._appraisal.predicted,
            "error": data.error,
            "weight": self._problem.weight,
        }

    @property
    def resolution(self) -> Floats:
        """Row i holds the weights with which estimate i averages the true parameters."""
        return self._appraisal.linearised.resolution

    @cached_property
    def correlation(self) -> Floats:
        """Of the parameters' errors: from the samples of a method that has them, or else linearised."""
        if (samples := self._appraisal.outcome.samples) is None:
            return self._appraisal.linearised.correlation
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.atleast_2d(np.corrcoef(samples.T))

    @cached_property
    def ensemble(self) -> dict[str, np.ndarray]:
        """Every trial model's parameters and misfit; for `mcmc`, the samples after burn-in."""
        space = self._problem.space
        found = self._appraisal.outcome.ensemble or Ensemble(*self._problem.trial_table())
        values = {
            each: each.convert(column) for each, column in zip(space.parameters, found.points.T, strict=True)
        }
        for remainder in space.remainders:
            values[remainder.parameter] = remainder.total - found.points[:, remainder.others].sum(axis=1)
        ordered = sorted(values, key=lambda each: (COLUMNS.index(each.column), each.layer))
        columns = {each.heading: values[each] for each in ordered}
        return {**found.labels, "misfit": found.misfit, "chi_square": found.chi_square, **columns}

    def band(self, depths: ArrayLike | None = None, column: str | None = None) -> dict[str, np.ndarray]:
        """The 5th, 50th and 95th percentiles of `column` (vs, or qs with `q`) at depths in km.

        By default a row is a layer (`top_km`), or a point of a grid (`depth_km`) if thicknesses vary.
        `fit["uncertainty"]` says whether they are of the posterior, of the accepted models, or linearised.
        """
        column = column or ("qs" if self._problem.settings.q else "vs")
        if column not in COLUMNS[1:]:
            raise InputError(f"a band is of {', '.join(COLUMNS[1:])}, not {column!r}")
        samples = self._appraisal.samples
        columns = self._problem.layering.columns(samples[:: -(-len(samples) // _BAND_SAMPLES)])
        bases = np.cumsum(columns[0, :, :-1], axis=1)
        by_layer = depths is None and bool((bases == bases[0]).all())
        if depths is None:
            depths = np.unique(np.append(0, bases[0])) if by_layer else self._depth_grid(bases)
        depths = frozen_floats(depths, "depths")
        if not (depths >= 0).all():
            raise InputError("the depths of a band must be 0 km or more")
        profiles = [
            values[np.searchsorted(base, depths * (1 + 1e-12), side="right")]
            for base, values in zip(bases, columns[COLUMNS.index(column)], strict=True)
        ]
        quantiles = np.percentile(profiles, PERCENTILES, axis=0, method="nearest")
        unit = UNITS[column].replace("/", "_")
        names = (f"{column}_p{percent:02}_{unit}".rstrip("_") for percent in PERCENTILES)
        return {"top_km" if by_layer else "depth_km": depths, **dict(zip(names, quantiles, strict=True))}

    def _depth_grid(self, bases: Floats) -> Floats:
        """Finer near the surface."""
        return (
            1.2
            * max(np.percentile(bases[:, -1], 95), self.model.tops[-1])
            * np.linspace(0, 1, _BAND_DEPTHS) ** 1.5
        )

    def misfit_map(
        self,
        first: str,
        second: str,
        first_values: ArrayLike | None = None,
        second_values: ArrayLike | None = None,
    ) -> dict[str, np.ndarray]:
        """The misfit on a grid of two free parameters, the others staying at their best values."""
        return misfit_map(
            self._problem, self._appraisal.point, (first, second), (first_values, second_values)
        )
