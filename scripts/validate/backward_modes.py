"""The mildest models that carry a backward mode, on which the bounds in cython_ext/mode_pairs.pxi rest.

Random models are mutated towards the least value of each measure, keeping only those in which the count of
modes falls somewhere on a fine grid of period and phase velocity. The root finder takes no part.
"""

import numpy as np

from seistools import Model, mode_count

STARTS, MUTATIONS = 12, 500


def build(genes: np.ndarray, water: bool, fundamental: bool) -> Model:
    """Genes in [0, 1] span vs 0.1-2.5 km/s, vp/vs 1.2-30, density 0.9-8 g/cm3 and thicknesses of 1 to 100.

    For the fundamental mode, Poisson's ratio is not negative.
    """
    vs = 0.1 * 25 ** genes[0]
    vs[-1] = vs.max()
    vp, density = np.minimum(vs * (1.41 if fundamental else 1.2) * 25 ** genes[1], 29), 0.9 * 9 ** genes[2]
    if water:
        vp[0], vs[0], density[0] = vs[0], 0, 1
    return Model(1e-4 * 100 ** genes[3], vp, vs, density)


def rigidities(model: Model) -> np.ndarray:
    return (model.density * model.vs**2)[model.water_layers :]


def runs_backward(model: Model, fundamental: bool) -> bool:
    soft = np.sqrt(rigidities(model).min() / model.density.max())
    delay = np.sum(model.thickness / np.where(model.vs > 0, model.vs, model.vp))
    periods, velocities = np.meshgrid(
        delay * np.geomspace(0.3, 10, 160), np.geomspace(soft, model.vs[-1], 30)
    )
    counts = mode_count(model, periods.ravel(), below=velocities.ravel()).reshape(periods.shape)
    return bool(np.any((np.diff(counts, axis=0) < 0) & ((counts[1:] == 0) | (not fundamental))))


def contrast(model: Model) -> float:
    rigidity = rigidities(model)
    return rigidity.max() / rigidity.min()


def inversion(model: Model) -> float:
    profiles = rigidities(model), model.vs[model.water_layers :] ** 2
    return max(np.max(np.maximum.accumulate(profile) / profile) for profile in profiles)


def least(fundamental: bool, water: bool, rng: np.random.Generator) -> float:
    measure = inversion if fundamental else contrast
    genes = rng.random((4, 3))
    while not runs_backward(build(genes, water, fundamental), fundamental):
        genes = rng.random((4, rng.integers(2, 6) + water))
    best = measure(build(genes, water, fundamental))
    for _ in range(MUTATIONS):
        trial = np.clip(genes + rng.normal(0, 0.12, genes.shape) * (rng.random(genes.shape) < 0.3), 0, 1)
        model = build(trial, water, fundamental)
        if measure(model) <= best and runs_backward(model, fundamental):
            genes, best = trial, measure(model)
    return best


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    for name, case in {
        "fundamental mode, on land: rigidity or vs^2 over that of a deeper layer": (True, False),
        "any mode, on land: greatest over least rigidity": (False, False),
        "any mode, under water: greatest over least rigidity": (False, True),
    }.items():
        print(f"{name}: {min(least(*case, generator) for _ in range(STARTS)):.3g}", flush=True)
