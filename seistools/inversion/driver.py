"""From curves to a model."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from seistools.curves import Curves
from seistools.earth.model import Model
from seistools.errors import InputError, note, warn
from seistools.inversion.appraisal import Appraisal
from seistools.inversion.methods.calibration import calibrate
from seistools.inversion.methods.coordinate import alternating, steepest_descent
from seistools.inversion.methods.evolution import evolution
from seistools.inversion.methods.least_squares import fit_from_start, least_squares
from seistools.inversion.methods.mcmc import mcmc
from seistools.inversion.methods.monte_carlo import monte_carlo
from seistools.inversion.methods.outcome import Outcome
from seistools.inversion.methods.powell import powell
from seistools.inversion.observations import Observations
from seistools.inversion.problem import Problem
from seistools.inversion.result import Inversion
from seistools.inversion.settings import DEFAULT_TRIALS, InversionSettings
from seistools.inversion.start import start_from_data
from seistools.inversion.trials import Trials

Method = Callable[[Problem], Outcome]

# Beyond this period the earth's curvature changes phase velocity by about a percent.
_FLAT_PERIODS_S = 65.0


def invert(
    curves: Curves, start: Model | None = None, *, jobs: int | None = None, **options: Any
) -> Inversion:
    """The model that best explains `curves`, with its fit and uncertainty.

    `options` are the fields of `InversionSettings`. The parameters marked free in `start` vary, or else
    every vs. With no start, one is built from the data. Each of the result's `warnings` is also raised.
    """
    result = solve(pose(curves, start, InversionSettings(**options), jobs))
    for message in result.warnings:
        warn(message)
    return result


def pose(curves: Curves, start: Model | None, settings: InversionSettings, jobs: int | None) -> Problem:
    """The problem, checked but not yet searched."""
    check_start(start, settings)
    if not isinstance(curves, Mapping):
        raise InputError(f"expected Curves, not a {type(curves).__name__}; read_curves reads a file")
    data = Observations(curves if isinstance(curves, Curves) else Curves(curves), settings)
    if start is None:
        start = start_from_data(data, settings.layers)
        note("the start is built from the data: flat and elastic, with vp/vs from 2 (slow) to 1.75 (fast)")
        if data.period.max() > _FLAT_PERIODS_S:
            note(f"beyond {_FLAT_PERIODS_S:g} s curvature matters; give a start with `earth: spherical`")
    elif settings.q and not start.has_q:
        note(
            f"the velocities are taken to hold at {start.reference_frequency:g} Hz, and Q lowers them at "
            "longer periods; if they were fitted without Q, invert the velocities again from this result"
        )
    problem = Problem(data, start, settings, jobs)
    if not problem.is_physical(problem.start):
        raise InputError(
            "with these bounds and ties the start is not physical: vs must be below 0.866 vp, and Q high "
            "enough to carry the velocities from the reference frequency to the periods of the data"
        )
    return problem


def check_start(start: Model | None, settings: InversionSettings) -> None:
    if not isinstance(start, Model | None):
        raise InputError(f"the start must be a Model, not a {type(start).__name__}; load_model reads one")
    if start is None and settings.q:
        raise InputError("--q needs the velocities; give them with --start")
    if start is not None and settings.layers:
        raise InputError("--layers shapes a start built from the data; leave out it or --start")


def solve(problem: Problem) -> Inversion:
    appraisal = Appraisal(problem, _METHODS[problem.settings.method](problem))
    if not appraisal.present[problem.data.on_curves].any():
        raise InputError(
            "the best model found has none of the observed modes; check the mode numbers and units, and "
            "start from slow layers over a half-space that is faster than every phase velocity"
        )
    return Inversion(appraisal)


def _on_calibrated_misfit(method: Method) -> Method:
    """The weight of a prior depends on the data's scatter, which least squares finds at little cost."""

    def search(problem: Problem) -> Outcome:
        if problem.prior.active:
            fit_from_start(problem, DEFAULT_TRIALS["least-squares"])
            problem.trials = Trials()
        outcome = method(problem)
        return outcome if problem.prior.active else calibrate(problem, outcome, 0)

    return search


def _no_search(problem: Problem) -> Outcome:
    problem.misfits(problem.start[np.newaxis])
    return Outcome(problem.start)


_METHODS: dict[str, Method] = {
    "least-squares": least_squares,
    "alternating": _on_calibrated_misfit(alternating),
    "steepest-descent": _on_calibrated_misfit(steepest_descent),
    "powell": _on_calibrated_misfit(powell),
    "monte-carlo": monte_carlo,
    "evolution": evolution,
    "mcmc": mcmc,
    "none": _no_search,
}
