"""Closed forms for the surface of a Poisson half-space, in SI units."""

import math

import numpy as np
from scipy.special import ndtr

from seistools import Model

VS, DENSITY = 2.0, 2.5
HALF_SPACE = Model([0], [VS * math.sqrt(3)], [VS], [DENSITY])
RIGIDITY = 1e9 * DENSITY * VS**2

_P, _RAYLEIGH = 1 / math.sqrt(3), math.sqrt(3 + math.sqrt(3)) / 2


def _gauss(low, high, count=400):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return low + (high - low) * (nodes + 1) / 2, weights * (high - low) / 2


def lamb(distance, times, duration):
    """Z and R in m for a downward force of 1 N with a Gaussian rate (Pekeris, 1955). Distance is in km."""
    sigma, lags = duration / 8 * VS / distance, (times - duration / 2) * VS / distance

    def smoothed(tau, weights):
        return (
            np.exp(-0.5 * ((lags[:, None] - tau) / sigma) ** 2) @ weights / (sigma * math.sqrt(2 * math.pi))
        )

    root3 = math.sqrt(3)
    tau, weights = _gauss(_P, 1)
    early = 6 - root3 / np.sqrt(tau**2 - 0.25) + np.sqrt((3 * root3 - 5) / (tau**2 - (3 - root3) / 4))
    early -= np.sqrt((3 * root3 + 5) / (_RAYLEIGH**2 - tau**2))
    down = smoothed(tau, weights * early / 32) + 3 / 8 * ndtr((lags - 1) / sigma)
    angle, weights = _gauss(math.asin(1 / _RAYLEIGH), math.pi / 2)
    down -= smoothed(_RAYLEIGH * np.sin(angle), weights * math.sqrt(3 * root3 + 5) / 16)

    # R sums tau / sqrt(tau^2 - v^2) over the branch cut and the pole, and ends on Boussinesq's value.
    def coupling(v):
        ab = np.sqrt(1 / 3 - v * v) * np.sqrt(1 - v * v)
        return v * (1 - 2 * v * v - 2 * ab) / ((1 - 2 * v * v) ** 2 + 4 * v * v * ab)

    angle, weights = _gauss(0, math.pi, 60)
    cut = _P + (1 - _P) * (1 - np.cos(angle)) / 2
    shares = [*(coupling(cut + 1e-14j).imag * weights * np.sin(angle) * (1 - _P) / 2)]
    shares.append(-math.pi * (1e-7j * coupling(_RAYLEIGH + 1e-7j)).real)
    across, weights = _gauss(0, lags.max() + 8 * sigma, 600)
    outward = sum(
        share * smoothed(np.hypot(v, across), weights)
        for v, share in zip([*cut, _RAYLEIGH], shares, strict=True)
    )
    return -np.array([down, outward / sum(shares) / 8]) / (math.pi * RIGIDITY * 1e3 * distance)


def mogi(depth, north, east):
    """The static Z, N and E in m for an explosion of 1 N m (Mogi, 1958). Lengths are in km."""
    offset = 1e3 * np.array([depth, north, east])
    return 0.75 / (3 * RIGIDITY * math.pi) * offset / np.linalg.norm(offset) ** 3


def okada(depth, north, east, dip, rake):
    """The static Z, N and E in m for 1 N m on a fault that strikes north (Okada, 1985, equations 8 to 12)."""
    x, y, d = 1e3 * north, -1e3 * east, 1e3 * depth
    sin, cos, r = math.sin(math.radians(dip)), math.cos(math.radians(dip)), math.hypot(x, y, d)
    p, q = y * cos + d * sin, y * sin - d * cos
    cubic, square = (3 * r + d) / (r * (r + d)) ** 3, (2 * r + d) / (r**3 * (r + d) ** 2)
    i1 = y / 2 * (1 / (r * (r + d) ** 2) - x * x * cubic)
    i2 = x / 2 * (1 / (r * (r + d) ** 2) - y * y * cubic)
    i3, i4, i5 = x / (2 * r**3) - i2, -x * y * square / 2, (1 / (r * (r + d)) - x * x * square) / 2
    radial = 3 * q * np.array([d, x, y]) / r**5
    along = x * radial + sin * np.array([i4, i1, i2])
    up_dip = p * radial - sin * cos * np.array([i5, i3, i1])
    slip = math.cos(math.radians(rake)) * along + math.sin(math.radians(rake)) * up_dip
    return slip * [1, 1, -1] / (-2 * math.pi * RIGIDITY)
