"""An independent count of modes: Wittrick and Williams (1971) on dynamic stiffness matrices from `expm`."""

import numpy as np
from scipy.linalg import expm


def _system(wave, omega, k, vp, vs, density):
    """A in d/dz (displacement, stress) = A (displacement, stress), with z down and stress over k mu."""
    inertia = (omega / (k * vs)) ** 2
    if wave == "love":
        return k * np.array([[0, 1], [1 - inertia, 0]])
    ratio = (vs / vp) ** 2
    lame = 1 - 2 * ratio
    rows = [[0, 1, 1, 0], [-lame, 0, 0, ratio], [4 * (1 - ratio) - inertia, 0, 0, lame], [0, -inertia, -1, 0]]
    return k * np.array(rows)


def _negatives(matrix):
    return int(np.sum(np.linalg.eigvalsh(matrix + matrix.T) < 0))


def stiffness_count(model, period, velocity, wave):
    """Forward less backward modes slower than `velocity`, for an elastic, flat model with at most one sea."""
    omega = 2 * np.pi / period
    k = omega / velocity
    n = 1 if wave == "love" else 2
    *layers, (_, *half_space) = model.rows[:4, model.water_layers :].T
    rates, vectors = np.linalg.eig(_system(wave, omega, k, *half_space))
    decaying = vectors[:, rates.real < 0].real
    below = -decaying[n:] @ np.linalg.inv(decaying[:n]) * k * half_space[2] * half_space[1] ** 2
    count = 0
    for thickness, vp, vs, density in reversed(layers):
        slices = int(thickness * max(k, omega / vs) / 2.5) + 1  # too thin to have a clamped mode
        p = expm(_system(wave, omega, k, vp, vs, density) * thickness / slices)
        coupling = np.linalg.inv(p[:n, n:]) * k * density * vs**2
        top, base = coupling @ p[:n, :n], p[n:, n:] @ coupling
        for _ in range(slices):
            count += _negatives(base + below)
            below = top - coupling @ np.linalg.solve(base + below, coupling.T)
    if model.water_layers and wave == "rayleigh":
        q = np.sqrt(complex((omega / model.vp[0]) ** 2 - k**2))
        below[1, 1] -= (model.density[0] * omega**2 * np.tan(q * model.thickness[0]) / q).real
        count += int(q.real * model.thickness[0] / np.pi + 0.5)
    return count + _negatives(below)
