"""Known earths and their curves, for the tests and the validation of `invert`."""

import numpy as np

from seistools import Curves, FreeParameter, Model, dispersion, load_model

THESIS_PERIODS = np.linspace(15, 62, 12)
VELOCITIES = ("phase_km_s", "group_km_s")


def aae_nai():
    """Table 10's first model, and a start with Table 7's vs in the five layers that the thesis varies."""
    true = load_model("aae-nai")
    vs = true.vs.copy()
    vs[1:6] = 3.35, 3.55, 3.72, 4.3, 4.3
    free = tuple(FreeParameter(layer, "vs", 3.0, 4.2 if layer < 3 else 5.0) for layer in range(1, 6))
    return true, true.replace(vs=vs, free=free)


def crust(vs=(3.0, 3.6, 4.5), thickness=(8, 24, 0), **more):
    vs = np.array(vs)
    return Model(thickness, 1.75 * vs, vs, np.linspace(2.6, 3.3, len(vs)), **more)


def soft_site():
    """A soft layer buried under a stiffer one, and a uniform start."""
    vs = np.array([0.25, 0.15, 0.35, 0.6])
    true = Model([0.003, 0.004, 0.008, 0], 2 * vs, vs, [1.9] * 4)
    return true, Model([0.005] * 4, [0.8] * 4, [0.4] * 4, [1.9] * 4)


def curves_of(model, periods=THESIS_PERIODS, wave="both", modes=0, columns=VELOCITIES):
    return dispersion(model, periods, wave, modes, columns=columns, jobs=1)


def with_noise(curves, error, seed, stated=None):
    """Gaussian noise of `error` km/s on each velocity, and error columns that say `stated` or the truth."""
    random = np.random.default_rng(seed)
    columns = dict(curves)
    for name in set(VELOCITIES) & set(curves):
        columns[name.replace("_km", "_error_km")] = error if stated is None else stated
    for name in VELOCITIES:
        if name in curves:
            columns[name] = curves[name] + error * random.standard_normal(curves.size)
    return Curves(columns)
