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
        [0.225, 0.150, 0.300, 0.500],
        (0.001, 0.015),
        (0.1, 0.7),
        1 / np.geomspace(4, 40, 30),
        [0, 1],
    ),
}

# evodcinv's step in phase velocity (km/s). Its default carries the target; disba's longer one is shown too.
STEPS = {"crust": (0.001, 0.005), "site with two modes": (0.001,)}


def tied(thickness, vs):
    vp = VP_VS * np.array(vs)
    return seistools.Model(thickness, vp, vs, density_from_vp(vp, "gardner"))


def noisy_curves(model, periods, modes, seed=0):
    exact = seistools.dispersion(model, periods[np.argsort(periods)], modes=modes, columns=["phase_km_s"])
    error = 0.01 * exact.phase_km_s
    noise = error * np.random.default_rng(seed).standard_normal(exact.size)
    return seistools.Curves({**exact, "phase_km_s": exact.phase_km_s + noise, "phase_error_km_s": error})


def evodcinv_best(curves, layers, thickness, vs, step, trials=TRIALS):
    if not hasattr(np, "Inf"):
        np.Inf = np.inf  # noqa: NPY201 (evodcinv 2.2 predates numpy 2)
    from evodcinv import Curve, EarthModel, Layer
    from evodcinv._progress import ProgressBar

    ProgressBar.file = io.StringIO()
    earth = EarthModel()
    for _ in range(layers):
        earth.add(Layer(thickness, vs, [POISSON, POISSON]))
    search = {"popsize": POPULATION, "maxiter": trials // POPULATION, "seed": 0, "xtol": 0, "ftol": 0}
    earth.configure("cpso", "norm2", lambda vp: 1.74 * vp**0.25, dc=step, optimizer_args=search)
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
        options = {"free": free, "density": "gardner", "trials": TRIALS, "population": POPULATION}
        found["ours"] = seistools.invert(curves, start, method="evolution", jobs=1, **options).fit

    def theirs(step):
        found["theirs"] = evodcinv_best(curves, layers, thickness, vs, step)

    evodcinv_best(curves, layers, thickness, vs, 0.005, 2 * POPULATION)  # compiles it
    our_time = best_time(ours, budget=4)
    trials, chi_square = found["ours"]["trials"], found["ours"]["chi_square"]["phase"]
    for step in STEPS[name]:
        peer_time = best_time(lambda step=step: theirs(step))
        default = step == STEPS[name][0]
        report(
            f"evolution against evodcinv, {name}, for each trial"
            + ("" if default else f" (its dc = {step})"),
            (peer_time / TRIALS) / (our_time / trials),
            f"{trials} trials in {seconds(our_time)} against {TRIALS} in {seconds(peer_time)}",
            at_least=15 if default else None,
        )
        if default:
            detail = f"{chi_square:.1f} against {found['theirs']:.1f}, for {curves.size} data with 1 % noise"
            report(
                f"its chi-square over evodcinv's, {name}",
                round(chi_square / found["theirs"], 3),
                detail,
                at_most=1,
            )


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
