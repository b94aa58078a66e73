"""Meeting the accuracy asked for, judged by the motion found outside the window."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from seistools.arrays import ArrayLike
from seistools.earth.model import Model
from seistools.errors import InputError, LimitError, warn
from seistools.greens import Greens, GreensRequest
from seistools.wavenumber import COARSEST_ACCURACY, FINEST_ACCURACY
from seistools.wavenumber._rows import is_force
from seistools.wavenumber._sampling import Sampling, choose_sampling

Result = TypeVar("Result")

# Motion that wraps around in time is damped to this share of the tolerance, since it may be the stronger.
_WRAP_SHARE = 0.03
_LEAST_WRAP = 1e-10
# P-SV and SH flatten differently, so their near fields do not quite cancel. No sampling cures that.
_FLATTENING_PRECURSOR = 0.02
_PROBED_DISTANCES = 6
_FILTER_SIGMAS = 6.0  # both where the Gaussian filter is cut in frequency, and its half-length in time


def check_accuracy(accuracy: float) -> None:
    if not FINEST_ACCURACY <= accuracy <= COARSEST_ACCURACY:
        raise InputError(
            f"accuracy must lie between {FINEST_ACCURACY:g} and {COARSEST_ACCURACY:g}, not {accuracy:g}"
        )


def within_accuracy(
    attempt: Callable[[Sampling], tuple[Result, float]], model: Model, request: GreensRequest, accuracy: float
) -> Result:
    """The result of `attempt`, which also estimates its error. A miss gets one more try, then a warning."""
    wrap = _WRAP_SHARE * accuracy
    result, error = attempt(choose_sampling(model, request, wrap))
    if error > accuracy:  # strong motion follows the window, or the window is nearly empty
        tighter = max(0.1 * wrap * accuracy / error, _LEAST_WRAP)
        with suppress(LimitError):
            result, error = attempt(choose_sampling(model, request, tighter))
    if error > accuracy:
        warn(
            f"the accuracy of {accuracy:g} was not met: the error may reach {error:.1g} "
            "of the peak; make the window hold the main arrivals, or raise --accuracy"
        )
    return result


def estimated_error(
    model: Model, greens: Greens, starts: ArrayLike, ends: ArrayLike, first_arrivals: ArrayLike
) -> float:
    """The error over the peak in the window: the largest at a few distances.

    Wrap-around and errors of the quadrature do not respect causality, so they show before the first arrival
    at about their size inside the window. The motion after the window tells what else may wrap into it.
    """
    omega, period = greens.omega, greens.nfft * greens.dt
    sigma = _FILTER_SIGMAS / omega[-1].real
    count = 2 * (len(omega) - 1)
    lag = period * (np.arange(count) / count - 0.2)
    ranks = np.linspace(0, len(greens.distances) - 1, _PROBED_DISTANCES).round().astype(int)
    alike: dict[tuple[bool, bool], list[str]] = {}
    for name in greens.spectra:
        # These vanish for a source on the surface, and rounding is no measure of the error.
        if greens.depth > 0 or not (name.endswith("DS") or (model.water_layers and not is_force(name))):
            alike.setdefault((is_force(name), name[0] == "P"), []).append(name)

    windows = np.transpose(np.broadcast_arrays(starts, ends, first_arrivals, greens.distances)[:3])
    worst, tolerated = 0.0, _FLATTENING_PRECURSOR * (model.earth == "spherical")
    for index in np.argsort(greens.distances)[np.unique(ranks)]:
        start, end, first = windows[index]
        times = first + lag
        before = lag < -_FILTER_SIGMAS * sigma
        # A time function delays an arrival, so one at the very end may not show in the window.
        within = (times >= start) & (times <= end - min(_FILTER_SIGMAS * sigma, (end - first) / 2))
        if end <= first or not before.any() or not within.any():
            continue
        shaping = np.exp(1j * omega * times[0] - 0.5 * (omega * sigma) ** 2)
        for names in alike.values():
            spectra = np.array([greens.spectra[name][index] for name in names])
            motion = np.abs(np.fft.irfft(spectra * shaping, count)).max(axis=0) * np.exp(greens.damping * lag)
            if motion[within].max() > 0:
                later = math.exp(-greens.damping * period) * motion[times > end].max(initial=0.0)
                early = motion[before].max() / motion[within].max()
                worst = max(worst, later / motion[within].max(), early * (early > tolerated))
    return worst
