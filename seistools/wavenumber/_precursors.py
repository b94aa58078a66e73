"""An estimate of the error: the motion found before any wave can have arrived."""

import numpy as np

from seistools.arrays import Floats
from seistools.greens import Greens, GreensRequest
from seistools.wavenumber._rows import is_force

_PROBED_DISTANCES = 6
_FILTER_SIGMAS = 6.0  # both where the Gaussian filter is cut in frequency, and its half-length in time


def precursor_level(greens: Greens, request: GreensRequest, first_arrivals: Floats) -> float:
    """The largest ratio of that motion to the peak in the window, over a few distances.

    Wrap-around and errors of the quadrature do not respect causality, so they show there at about the size that
    they have inside the window.
    """
    omega, period = greens.omega, greens.nfft * greens.dt
    sigma = _FILTER_SIGMAS / omega[-1].real
    count = 2 * (len(omega) - 1)
    lag = period * (np.arange(count) / count - 0.2)
    ranks = np.linspace(0, len(greens.distances) - 1, _PROBED_DISTANCES).round().astype(int)
    alike: dict[tuple[bool, bool], list[str]] = {}
    for name in greens.spectra:
        alike.setdefault((is_force(name), name[0] == "P"), []).append(name)

    worst = 0.0
    for index in np.argsort(greens.distances)[np.unique(ranks)]:
        times = first_arrivals[index] + lag
        end = request.starts[index] + request.npts * request.dt
        before, within = lag < -_FILTER_SIGMAS * sigma, (times >= request.starts[index]) & (times <= end)
        if end <= first_arrivals[index] or not before.any() or not within.any():
            continue
        shaping = np.exp(1j * omega * times[0] - 0.5 * (omega * sigma) ** 2)
        for names in alike.values():
            spectra = np.array([greens.spectra[name][index] for name in names])
            motion = np.abs(np.fft.irfft(spectra * shaping, count)).max(axis=0) * np.exp(greens.damping * lag)
            if motion[within].max() > 0:
                worst = max(worst, motion[before].max() / motion[within].max())
    return worst
