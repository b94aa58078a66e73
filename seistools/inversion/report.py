"""The `fit:` block that is written beside an inverted model."""

from typing import Any

from seistools.inversion.appraisal import Appraisal

_FIT_DIGITS = 10
_DIGITS = 5
_EXACT = ("value", "min", "max")


def fit_block(appraisal: Appraisal) -> dict[str, Any]:
    """Plain numbers, text, lists and dicts; docs/inversion.md lists the keys."""
    problem, outcome = appraisal.problem, appraisal.outcome
    data, settings = problem.data, problem.settings
    by_type = {name: _rounded(appraisal.fit_of(rows), _FIT_DIGITS) for name, rows in data.rows.items()}
    curves = [
        {"wave": branch.wave, "mode": branch.mode, "type": name, **appraisal.fit_of(rows)}
        for branch in data.branches
        for name, (rows, _) in branch.picks.items()
    ]
    delays = {
        name: {
            "observed": given[0],
            "predicted": appraisal.predicted[data.rows[name][0]],
            "depth": problem.forward.delay_depth,
        }
        for name, given in settings.delays.items()
    }
    table = {name: values for name, values in appraisal.parameter_table().items() if name != "unit"}
    parameters = [
        dict(zip(table, row, strict=True))
        for row in zip(*(each.tolist() for each in table.values()), strict=True)
    ]
    warnings = appraisal.warnings()
    return {
        "method": settings.method,
        "seed": settings.seed,
        "trials": problem.trials.count,
        "converged": outcome.converged,
        "quality": "poor" if appraisal.poorly_fitted or not appraisal.present.all() else "good",
        **({"warnings": warnings} if warnings else {}),
        **{key: {name: fit[key] for name, fit in by_type.items()} for key in ("rms", "chi_square", "count")},
        "missing": int((~appraisal.present).sum()),
        "misfit": _rounded(appraisal.misfit, _FIT_DIGITS),
        **_rounded(outcome.facts, _DIGITS),
        "errors": "stated" if data.errors_known else "assumed",
        "errors_floored": data.floored,
        "scatter_floor": _rounded(float(problem.floor.max()), _DIGITS),
        "error_scale": _rounded(problem.error_scale, _DIGITS),
        "damping": problem.prior.damping,
        "smoothing": problem.prior.smoothing,
        **({} if settings.q else {"vp": problem.layering.vp_tie, "density": problem.layering.density_tie}),
        "curves": _rounded(curves, _FIT_DIGITS),
        **_rounded(delays, _FIT_DIGITS),
        "uncertainty": uncertainty_kind(appraisal),
        "resolved": _rounded(appraisal.resolved, _DIGITS),
        "on_bound": [each.name for each in appraisal.on_bound],
        "parameters": _rounded(parameters, _DIGITS),
    }


def uncertainty_kind(appraisal: Appraisal) -> str:
    if appraisal.outcome.samples is None:
        return "linearised"
    return "posterior" if appraisal.problem.settings.method == "mcmc" else "accepted models"


def _rounded(value: Any, digits: int) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(each, 12 if key in _EXACT else digits) for key, each in value.items()}
    if isinstance(value, list):
        return [_rounded(each, digits) for each in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value
