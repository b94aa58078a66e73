"""The figures in docs/inversion.md. Name some of the checks in `CHECKS`, or none to run all."""

import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import seistools
from seistools.io.curves import read_curves
from seistools.io.table_writer import write_table

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests"))

from dask_cluster import local_cluster  # noqa: E402
from inversion_cases import aae_nai, crust, curves_of, soft_site, with_noise  # noqa: E402

PHASE = ["phase_km_s"]


def recovery():
    true, marked = aae_nai()
    curves = curves_of(true, np.arange(15, 63))
    # Table 7's vp as well as its vs, with the thesis's tie, which Table 10 follows only to 0.03 km/s.
    tied = marked.replace(vp=[3.5, 5.9, 6.15, 6.6, 7.4, 7.4, 8.3, 8.7])
    for method in ("least-squares", "alternating", "steepest-descent", "powell"):
        for label, start, options in [("true vp", marked, {}), ("vp = 1.74 vs", tied, {"vp": 1.74})]:
            result = seistools.invert(curves, start, method=method, **options)
            error = np.abs(result.model.vs - true.vs).max()
            print(f"{method}, {label}: vs within {error:.1g} km/s after {result.fit['trials']} trials")


def held(result, truth):
    return (result.parameters["p05"] < truth) & (truth < result.parameters["p95"])


def coverage():
    true, start = aae_nai()
    exact = curves_of(true, np.linspace(15, 62, 8))
    for method, options in [("least-squares", {}), ("mcmc", {"trials": 6000, "chains": 32})]:
        inside = [
            held(
                seistools.invert(with_noise(exact, 0.02, n), start, method=method, seed=n, **options),
                true.vs[1:6],
            )
            for n in range(60)
        ]
        print(f"{method}, AAE-NAI: bands hold {np.mean(inside):.1%}; by layer {np.mean(inside, axis=0)}")


def nonlinear():
    """Truths drawn from the bounds, thicknesses included: exact bands then hold exactly 90 % of them."""
    low, high = np.array([2, 10, 2.2, 3.2, 4.2]), np.array([12, 35, 3.4, 4.0, 4.8])
    names = ["thickness1", "thickness2", "vs1", "vs2", "vs3"]
    options = {"free": [f"{n}={a}:{b}" for n, a, b in zip(names, low, high, strict=True)], "density": "fixed"}
    inside = {"least-squares": [], "mcmc": []}
    for n in range(40):
        truth = np.random.default_rng([n, 1]).uniform(low, high)
        curves = with_noise(
            curves_of(crust(truth[2:], [*truth[:2], 0]), np.geomspace(8, 50, 8), "rayleigh", 0, PHASE),
            0.03,
            n,
        )
        for method, more in [("least-squares", {}), ("mcmc", {"trials": 12_000, "chains": 32})]:
            inside[method].append(
                held(seistools.invert(curves, crust(), method=method, seed=n, **options, **more), truth)
            )
    for method, verdicts in inside.items():
        print(f"{method}, random crusts: bands hold {np.mean(verdicts):.1%}")


def site():
    true, start = soft_site()
    curves = curves_of(true, 1 / np.geomspace(6, 60, 16), "rayleigh", [0, 1], PHASE)
    options = {"free": ["vs=0.08:1", "thickness=0.001:0.012"], "density": "fixed", "method": "evolution"}
    for seed in range(3):
        result = seistools.invert(curves, start, seed=seed, **options)
        error = max(
            np.abs(result.model.vs / true.vs - 1).max(),
            np.abs(result.model.tops[1:] / true.tops[1:] - 1).max(),
        )
        agreeing = f"{result.fit['searches_at_best']} of {result.fit['searches']} searches"
        print(f"site, seed {seed}: vs and depths within {error:.1g} (relative), reached by {agreeing}")


def korea():
    folder = ROOT.parent / "shared" / "data" / "curves" / "korea"
    if not folder.is_dir():
        print("korea: skipped, since the public data set is not in ../shared/data")
        return
    result = seistools.invert(read_curves(folder / "nnall.dsp"), seistools.load_model(folder / "start.mod"))
    print(
        "korea:",
        result,
        [round(float(result.model.vs[result.model.layer_at(z)]), 2) for z in (2, 20, 45, 70)],
    )


def cluster():
    """200 nodes, one of them bad, on Dask: the command is killed, and in the rerun a worker."""
    with tempfile.TemporaryDirectory() as folder, local_cluster() as dask:
        nodes, local, remote = (Path(folder, name) for name in ("nodes", "local", "remote"))
        nodes.mkdir()
        for n in range(200):
            write_table(with_noise(curves_of(crust((3, 3.4 + n / 500, 4.5))), 0.02, n), nodes / f"{n:03}.csv")
        (nodes / "100.csv").write_text("not a curve")
        command = [sys.executable, "-m", "seistools", "invert", nodes, "-q", "-o"]
        summary = subprocess.run([*command, local], capture_output=True).stdout

        def run_until(count):
            process = subprocess.Popen(
                [*command, remote, "--scheduler", dask.scheduler_address], stdout=subprocess.PIPE
            )
            while process.poll() is None and len(list(remote.glob("*.yaml"))) < count:
                time.sleep(0.01)
            return process

        killed = run_until(40)
        killed.kill()
        killed.communicate()
        saved = {path: path.stat().st_mtime_ns for path in remote.glob("*.yaml")}
        rerun = run_until(100)
        os.kill(next(iter(dask.workers.values())).pid, signal.SIGKILL)
        same = rerun.communicate()[0] == summary
        same &= all(path.read_bytes() == (remote / path.name).read_bytes() for path in local.iterdir())
        kept = all(path.stat().st_mtime_ns == written for path, written in saved.items())
        print(f"cluster: {len(list(remote.glob('*.yaml')))} models, exit {rerun.returncode}")
        print(
            f"cluster: same bytes as a local run: {same}; the {len(saved)} saved before the kill kept: {kept}"
        )


CHECKS = {check.__name__: check for check in (recovery, coverage, nonlinear, site, korea, cluster)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", seistools.SeistoolsWarning)
    for name in sys.argv[1:] or CHECKS:
        CHECKS[name]()
