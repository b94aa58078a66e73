"""`invert --method evolution` against evodcinv, and the memory of a batch."""

import io
import os
import tempfile
import warnings

import numpy as np
from harness import SEISTOOLS, best_time, peak_megabytes, report, seconds

import seistools
from seistools.earth.rules import density_from_vp
from seistools.io.table_writer import format_table

TRIALS = 10_000
POPULATION = 50
POISSON = 0.3
VP_VS = np.sqrt((1 - POISSON) / (0.5 - POISSON))

# Thickness and vs of the truth, their bounds in every layer, periods, and modes.
CASES = {
    "crust": ([3, 12, 20, 0], [2.4, 3.4, 3.8, 4.5], (1, 30), (2.0, 5.0), np.geomspace(4, 80, 40), [0]),
    "site with two modes": (
        [0.004, 0.005, 0.010, 0],
        [0.90, 0.60, 1.20, 2.00],
        (0.001, 0.015),
        (0.4, 2.5),
        1 / np.geomspace(15, 150, 30),
        [0, 1],
    ),
}


def tied(thickness, vs):
    vp = VP_VS * np.array(vs)
    return seistools.Model(thickness, vp, vs, density_from_vp(vp, "brocher"))


def noisy_curves(model, periods, modes, seed=0):
    exact = seistools.dispersion(model, periods[np.argsort(periods)], modes=modes, columns=["phase_km_s"])
    error = 0.01 * exact.phase_km_s
    noise = error * np.random.default_rng(seed).standard_normal(exact.size)
    return seistools.Curves({**exact, "phase_km_s": exact.phase_km_s + noise, "phase_error_km_s": error})


def evodcinv_best(curves, layers, thickness, vs, optimizer, trials=TRIALS):
    if not hasattr(np, "Inf"):
        np.Inf = np.inf  # noqa: NPY201 (evodcinv 2.2 predates numpy 2)
    from evodcinv import Curve, EarthModel, Layer
    from evodcinv._progress import ProgressBar

    ProgressBar.file = io.StringIO()
    earth = EarthModel()
    for _ in range(layers):
        earth.add(Layer(thickness, vs, [POISSON, POISSON]))
    search = {"popsize": POPULATION, "maxiter": trials // POPULATION, "seed": 0, "xtol": 0, "ftol": 0}
    # Its default step of 1 m/s is for sites; disba's own, five times longer, is safe for a crust.
    earth.configure(optimizer, "norm2", dc=0.005 if vs[0] > 1 else 0.001, optimizer_args=search)
    branches = [(mode, curves.branch(wave, mode)) for wave, mode in curves.branches()]
    data = [Curve(b.period_s, b.phase_km_s, mode, uncertainties=b.phase_error_km_s) for mode, b in branches]
    found = earth.invert(data)
    assert len(found.misfits) == trials
    return found.misfit * len(data)


def evolution(name, true_thickness, true_vs, thickness, vs, periods, modes):
    curves = noisy_curves(tied(true_thickness, true_vs), periods, modes)
    layers = len(true_vs)
    start = tied([np.mean(thickness)] * layers, [np.mean(vs)] * layers)
    free = ["thickness={}:{}".format(*thickness), "vs={}:{}".format(*vs)]
    found = {}

    def ours():
        options = {"free": free, "density": "brocher", "trials": TRIALS, "population": POPULATION}
        found["ours"] = seistools.invert(curves, start, method="evolution", jobs=1, **options).fit

    def theirs(optimizer):
        found[optimizer] = evodcinv_best(curves, layers, thickness, vs, optimizer)

    evodcinv_best(curves, layers, thickness, vs, "de", 2 * POPULATION)  # compiles it
    peer_times = {each: best_time(lambda each=each: theirs(each)) for each in ("cpso", "de")}
    our_time = best_time(ours, budget=3)
    fit, peer_misfit = found["ours"], min(found[each] for each in peer_times)
    peer_time = min(peer_times.values())
    report(
        f"evolution against evodcinv, {name}",
        (peer_time / TRIALS) / (our_time / min(fit["trials"], TRIALS)),
        f"{fit['trials']} trials in {seconds(our_time)} to chi-square {fit['chi_square']['phase']:.1f}; "
        f"the better of CPSO and DE, {TRIALS} in {seconds(peer_time)} to {peer_misfit:.1f}",
        at_least=15,
    )
    ratio = round(fit["chi_square"]["phase"] / peer_misfit, 3)
    report(f"its chi-square over evodcinv's, {name}", ratio, f"{curves.size} data with 1 % noise", at_most=1)


def batch_memory():
    true_thickness, true_vs, _, _, periods, _ = CASES["crust"]
    model = tied(true_thickness, true_vs)
    peaks = {}
    with tempfile.TemporaryDirectory() as folder:
        start, table = os.path.join(folder, "start.yaml"), os.path.join(folder, "nodes.csv")
        seistools.save_model(model, start)
        for count in (200, 2000):
            parts = [{**noisy_curves(model, periods[::2], 0, node), "node": node} for node in range(count)]
            with open(table, "w") as file:
                file.write(format_table(seistools.Curves.concatenate(list(map(seistools.Curves, parts)))))
            output = os.path.join(folder, str(count))
            peaks[count] = peak_megabytes([*SEISTOOLS, "invert", table, "--start", start, "-o", output, "-q"])
    detail = f"{peaks[2000]:.1f} MB against {peaks[200]:.1f} MB"
    report(
        "invert, peak memory of 2,000 nodes over that of 200", peaks[2000] / peaks[200], detail, at_most=1.2
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name, case in CASES.items():
        evolution(name, *case)
    batch_memory()
