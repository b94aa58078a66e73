"""Integrals of eigenfunctions by Gauss's quadrature, which share nothing with the kernel's closed forms."""

import numpy as np

from seistools import dispersion, eigenfunctions


def quadrature(model, period, wave):
    """Depths and weights that integrate the product of any two modes."""
    slowest, fastest = dispersion(model, [period], wave, "all").phase_km_s[[0, -1]]
    omega = 2 * np.pi / period
    step, decay = 2 * slowest / omega, omega * np.sqrt(fastest**-2 - model.vs[-1] ** -2)
    edges = [
        np.linspace(top, top + h, int(h / step) + 2)
        for top, h in zip(model.tops, model.thickness, strict=True)
    ]
    edges = np.unique(
        np.concatenate([*edges, model.tops[-1] + np.geomspace(step / 4, step + 20 / decay, 40)])
    )
    nodes, weights = np.polynomial.legendre.leggauss(12)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def identity_errors(model, period, wave):
    """The largest errors over all modes of an elastic, flat model, and how many modes there are."""
    depths, weights = quadrature(model, period, wave)
    found = eigenfunctions(model, [period], wave, "all", depths=depths, normalisation="energy", jobs=1)
    rows, layer = found.integrals, np.searchsorted(model.tops, depths, side="right") - 1
    density, k = model.density[layer], rows.wavenumber_1_km[:, None]
    mu, modulus = density * model.vs[layer] ** 2, density * model.vp[layer] ** 2
    tau = found.profiles["shear_stress_gpa_per_km"]
    shear = tau**2 / np.where(mu > 0, mu, np.inf)
    if wave == "love":
        v = found.profiles["transverse"]
        kinetic, strain = density * v**2, mu * (k * v) ** 2 + shear
        flux = (k * mu * v * weights) @ v.T
    else:
        u, w, sigma = (found.profiles[name] for name in ("radial", "vertical", "normal_stress_gpa_per_km"))
        stretch = (sigma + (modulus - 2 * mu) * k * u) / modulus
        along = (modulus - 2 * mu) * stretch - modulus * k * u
        kinetic, strain = density * (u**2 + w**2), sigma * stretch - along * k * u + shear
        flux = -(along * weights) @ u.T + (w * weights) @ tau.T
    own = np.diag(flux)
    return {
        "modes": rows.size,
        "orthogonality": np.abs((flux - np.diag(own)) / np.sqrt(np.abs(np.outer(own, own)))).max(),
        "balance": np.abs(strain @ weights / (kinetic @ weights) * (period / (2 * np.pi)) ** 2 - 1).max(),
        "i1": np.abs(kinetic @ weights / rows.i1_g_cm3_km - 1).max(),
        "i3": np.abs(own / k[:, 0] / rows.i3_gpa_km - 1).max(),
    }
