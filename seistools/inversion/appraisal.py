"""How well a model fits, and how far its parameters can be trusted."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.earth.rules import BROCHER_RANGES, DENSITY_RANGES
from seistools.inversion.linear import berry_knopoff_limits, linearise
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.observations import QUANTITIES
from seistools.inversion.parameters import UNITS, Parameter
from seistools.inversion.problem import Problem

PERCENTILES = (5, 50, 95)

_LINEAR_SAMPLES = 2_000
_ON_BOUND = 1e-3  # of the range, or of the bound itself if that is less
_FEW_RESOLVED = 2.0
_NAMES_SHOWN = 6


class Appraisal:
    """All figures are those of `model`, the rounded model that is written out."""

    def __init__(self, problem: Problem, outcome: Outcome) -> None:
        self.problem, self.outcome = problem, outcome
        self.model = problem.layering.rounded_model(outcome.point)
        self.predicted = problem.forward.predict(self.model)
        if np.isnan(self.predicted).any():  # at the very edge of a mode, rounding could have lost it
            self.model = problem.layering.model(outcome.point)
            self.predicted = problem.forward.predict(self.model)
        self.point = problem.layering.point_of(self.model)
        self.present = np.isfinite(self.predicted)
        self.deviations = problem.deviations(self.predicted, self.model.vs[-1])
        # Small residuals do not show that the data are better than their errors: they may share a bias.
        self.error_scale = max(1.0, problem.error_scale)
        self._jacobian = problem.data_jacobian(self.point)[0]
        self.linearised = linearise(problem, self._jacobian, self.error_scale)

    @property
    def resolved(self) -> float:
        """How many independent combinations of the parameters the data determine."""
        return float(np.trace(self.linearised.resolution))

    @property
    def misfit(self) -> float:
        problem = self.problem
        penalty = np.square(problem.prior.residuals(self.point)).sum()
        return float(problem.weight @ self.deviations**2 + problem.error_scale**2 * penalty)

    @cached_property
    def samples(self) -> Floats:
        """The method's own points, or else draws from the linearised covariance."""
        if self.outcome.samples is not None:
            return self.outcome.samples
        noise = np.random.default_rng(self.problem.settings.seed).standard_normal(
            (_LINEAR_SAMPLES // 2, len(self.point))
        )
        return self.problem.space.nearby(self.point + np.vstack([noise, -noise]) @ self.linearised.root.T)

    def fit_of(self, rows: np.ndarray) -> dict[str, Any]:
        """RMS is over the data that the model predicts; chi-square includes the penalty for the others."""
        differences = (self.predicted - self.problem.data.value)[rows][self.present[rows]]
        return {
            "count": len(rows),
            "missing": len(rows) - len(differences),
            "rms": math.sqrt(np.mean(differences**2)) if len(differences) else math.nan,
            "chi_square": float(np.square(self.deviations[rows]).sum()),
        }

    def parameter_table(self) -> dict[str, np.ndarray]:
        parameters = self.problem.space.parameters
        values = np.array([getattr(self.model, each.column)[each.layer] for each in parameters])
        stretch = values**2 if self.problem.settings.q else 1.0  # from 1/Q to Q
        shown = 1 / self.samples if self.problem.settings.q else self.samples
        sampled = self.outcome.samples is not None
        quantiles = np.percentile(shown, PERCENTILES, axis=0)
        return {
            "name": np.array([each.name for each in parameters]),
            "unit": np.array([UNITS[each.column] for each in parameters]),
            "value": values,
            "min": np.array([each.minimum for each in parameters]),
            "max": np.array([each.maximum for each in parameters]),
            "error": shown.std(axis=0) if sampled else self.linearised.errors * stretch,
            **{f"p{percent:02}": row for percent, row in zip(PERCENTILES, quantiles, strict=True)},
            "berry_knopoff": berry_knopoff_limits(self.problem, self._jacobian, self.error_scale) * stretch,
            "resolution": np.diag(self.linearised.resolution),
            **self.outcome.parameter_facts,
        }

    @cached_property
    def poorly_fitted(self) -> list[tuple[str, str, np.ndarray]]:
        """Each type of data, or else single curve, that is missed: its description, type and rows."""
        data = self.problem.data
        found: list[tuple[str, str, np.ndarray]] = []
        for name, rows in data.rows.items():
            if self._is_missed(rows):
                found.append((name.replace("_", " "), name, rows))
                continue
            curves = [(branch, branch.picks[name][0]) for branch in data.branches if name in branch.picks]
            found += [
                (f"{b.wave} mode {b.mode} {name}", name, part) for b, part in curves if self._is_missed(part)
            ]
        return found

    def _is_missed(self, rows: np.ndarray) -> bool:
        """Whether chi-square is over twice the count, and also beyond chance."""
        count = len(rows)
        return bool(np.square(self.deviations[rows]).sum() > max(2 * count, count + 5 * math.sqrt(2 * count)))

    @cached_property
    def on_bound(self) -> list[Parameter]:
        space = self.problem.space
        found = []
        for each in [*space.parameters, *(remainder.parameter for remainder in space.remainders)]:
            value, span = getattr(self.model, each.column)[each.layer], each.maximum - each.minimum
            if any(
                abs(value - bound) <= _ON_BOUND * min(span, bound or span)
                for bound in (each.minimum, each.maximum)
            ):
                found.append(each)
        return found

    def warnings(self) -> list[str]:
        found = [*self._fit_warnings(), *self.outcome.warnings, *self._model_warnings()]
        settings = self.problem.settings
        if not self.outcome.converged and settings.method != "mcmc":
            found.append(
                f"{settings.method} had not converged after {settings.budget} trials; raise --trials"
            )
        return found

    def _fit_warnings(self) -> list[str]:
        data = self.problem.data
        found = []
        for branch in data.branches:
            rows = np.concatenate([rows for rows, _ in branch.picks.values()])
            if len(periods := data.period[rows][~self.present[rows]]):
                found.append(
                    f"poor fit: the model has no {branch.wave} mode {branch.mode} for {len(periods)} of its "
                    f"{len(rows)} data, at {periods.min():g} to {periods.max():g} s; check the mode numbers, "
                    "and that the half-space may be faster than every phase velocity"
                )
        errors = "errors" if data.errors_known else "assumed errors"
        for description, name, rows in self.poorly_fitted:
            fit = self.fit_of(rows)
            if not fit["missing"]:
                size = f"{fit['rms']:.3g} {QUANTITIES[name].unit}".strip()
                found.append(
                    f"poor fit: the {description} data are missed by {size} RMS, which is "
                    f"{math.sqrt(fit['chi_square'] / fit['count']):.3g} times their {errors}"
                )
        return found

    def _model_warnings(self) -> list[str]:
        problem, model = self.problem, self.model
        layering = problem.layering
        found = []
        if self.on_bound:
            values = [
                f"{each.name} = {getattr(model, each.column)[each.layer]:.4g}" for each in self.on_bound
            ]
            found.append(f"on a bound, which the data may want to pass: {_listed(values)}")
        if not problem.prior.active and problem.space.size > problem.data.size:
            found.append(
                f"{problem.data.size} data cannot determine {problem.space.size} parameters; "
                "free fewer, or add --smoothing 1 --damping 1"
            )
        elif self.resolved < min(_FEW_RESOLVED, problem.space.size / 2):
            found.append(
                f"the data resolve only {self.resolved:.1f} of the {problem.space.size} parameters, so the "
                "start decides the rest; add periods, or free fewer"
            )
        varied = (model.vs != layering.start.vs) | (model.vp != layering.start.vp)
        if len(odd := np.flatnonzero(varied & (model.vp < math.sqrt(2) * model.vs))):
            found.append(f"Poisson's ratio is negative in layer {_listed(odd + 1)}; tie vp to vs with --vp")
        ties = [
            ("--vp", layering.vp_tie, {"brocher": BROCHER_RANGES["vs"]}, model.vs, layering.vp_tied),
            ("--density", layering.density_tie, DENSITY_RANGES, model.vp, layering.density_tied),
        ]
        for option, rule, ranges, speeds, layers in ties:
            low, high = ranges.get(str(rule), (0, math.inf))
            if outside := [layer + 1 for layer in layers if not low <= speeds[layer] <= high]:
                found.append(
                    f"{option} {rule} holds from {low:g} to {high:g} km/s, "
                    f"which leaves out layer {_listed(outside)}"
                )
        return found


def _listed(items: Any) -> str:
    more = f" and {len(items) - _NAMES_SHOWN} more" if len(items) > _NAMES_SHOWN else ""
    return ", ".join(map(str, items[:_NAMES_SHOWN])) + more
