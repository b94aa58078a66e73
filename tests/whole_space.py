"""An engine from the closed form for a whole space (Aki and Richards, 2002, equations 4.23 and 4.29)."""

import math

import numpy as np

from seistools import Model
from seistools.greens import FORCE_TO_SI, MOMENT_TO_SI, Greens
from seistools.sources.mechanism import as_matrix

VP, VS, DENSITY = 6.0, 3.5, 2.7

# At azimuth 0, the source that gives each function alone, or minus it on T.
_TENSORS = {
    "DD": [-1, -1, 2, 0, 0, 0],
    "DS": [0, 0, 0, 0, 1, 0],
    "SS": [1, -1, 0, 0, 0, 0],
    "EX": [1, 1, 1, 0, 0, 0],
}
_SOURCES = {
    **{letter + kind: tensor for kind, tensor in _TENSORS.items() for letter in "ZR"},
    "TDS": [0, 0, 0, 0, 0, -1],
    "TSS": [0, 0, 0, -1, 0, 0],
    "THF": [0, -1, 0],
    "ZVF": [0, 0, 1],
    "RVF": [0, 0, 1],
    "ZHF": [1, 0, 0],
    "RHF": [1, 0, 0],
}


def terms(source, offset):
    """The north, east, down vectors that multiply the near field, P, S, and the rates of P and S."""
    r = np.linalg.norm(offset)
    g = np.asarray(offset) / r
    if len(source) == 3:
        along = g * (g @ source)
        parts = [(3 * along - source) / r**3, along / VP**2 / r, (source - along) / VS**2 / r, 0 * g, 0 * g]
        return np.array(parts) * FORCE_TO_SI / (4 * math.pi * DENSITY)
    matrix = as_matrix(source)
    radial, trace, pull = g * (g @ matrix @ g), g * np.trace(matrix), matrix @ g
    parts = [
        (15 * radial - 3 * trace - 6 * pull) / r**4,
        (6 * radial - trace - 2 * pull) / (VP * r) ** 2,
        -(6 * radial - trace - 3 * pull) / (VS * r) ** 2,
        radial / VP**3 / r,
        (pull - radial) / VS**3 / r,
    ]
    return np.array(parts) * MOMENT_TO_SI / (4 * math.pi * DENSITY)


def displacement(source, offset, times, duration):
    """Z, N and E in m for a Gaussian moment rate, worked out in time and with no Green's functions."""
    from scipy.special import ndtr

    def scaled(t):
        return (t - duration / 2) / (duration / 8)

    def rate(t):
        return np.exp(-0.5 * scaled(t) ** 2) / (duration / 8 * math.sqrt(2 * math.pi))

    p, s = np.linalg.norm(offset) / VP, np.linalg.norm(offset) / VS
    nodes, weights = np.polynomial.legendre.leggauss(150)
    lags = p + (s - p) * (nodes + 1) / 2
    near = ndtr(scaled(times[:, None] - lags)) @ (lags * weights * (s - p) / 2)
    shapes = [near, ndtr(scaled(times - p)), ndtr(scaled(times - s)), rate(times - p), rate(times - s)]
    north, east, down = terms(np.asarray(source, float), offset).T @ shapes
    return np.array([-down, north, east])


class WholeSpace:
    """`wrap` is how much the damping leaves after one period; 1 is no damping."""

    def __init__(self, wrap=1e-3):
        self.model, self.wrap, self.requests = Model([0], [VP], [VS], [DENSITY]), wrap, []

    def greens(self, request):
        self.requests.append(request)
        slowest = math.hypot(request.distances.max(), request.depths.max() + request.receiver_depth) / VS
        period = request.span if self.wrap < 1 else 1.5 * (request.span + slowest)
        nfft = max(request.npts, math.ceil(period / request.dt))
        damping = -math.log(self.wrap) / (nfft * request.dt)
        s = 1j * request.omega(nfft, damping)
        results = []
        for depth in request.depths:
            spectra = {name: [] for name in request.names}
            for distance in request.distances:
                offset = [distance, 0, request.receiver_depth - depth]
                shapes = _shapes(s, np.linalg.norm(offset))
                for name, rows in spectra.items():
                    north, east, down = terms(np.array(_SOURCES[name], float), offset).T
                    rows.append({"Z": -down, "R": north, "T": east}[name[0]] @ shapes)
            spectra = {name: np.array(rows) for name, rows in spectra.items()}
            results.append(
                Greens(depth, request.receiver_depth, request.distances, request.dt, nfft, damping, spectra)
            )
        return results


def _shapes(s, r):
    p_time, s_time = r / VP, r / VS
    p_wave, s_wave, safe = np.exp(-s * p_time), np.exp(-s * s_time), np.where(s == 0, 1, s)
    near = (p_wave * (1 + s * p_time) - s_wave * (1 + s * s_time)) / safe**2
    return np.array(
        [np.where(s == 0, (s_time**2 - p_time**2) / 2, near), p_wave, s_wave, s * p_wave, s * s_wave]
    )
