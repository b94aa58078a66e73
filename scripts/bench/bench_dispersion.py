"""disper and kernels against disba, pysurf96 and pygrt-kit's eigenv, and the start-up of the command."""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pygrt
from disba import PhaseDispersion
from harness import best_time, best_times, report, seconds
from pysurf96 import surf96
from scipy.io import netcdf_file

import seistools
from seistools import Model, ModelBatch, dispersion, load_model, mode_values, phase_velocity, sensitivity
from seistools.parallel import thread_map

PERIODS = np.geomspace(5, 100, 60)
BATCH = 1000
AFRIC, IRPI = load_model("afric"), load_model("irpi").elastic()
IRPI_PERIODS = 20 / np.arange(1, 201)


def gradient(layers: int) -> Model:
    """vs from 2.8 to 4.7 km/s over 200 km."""
    vs = np.linspace(2.8, 4.7, layers)
    return Model(np.full(layers, 200 / layers), 1.75 * vs, vs, 0.77 + 0.56 * vs)


def peers(wave: str) -> dict[str, Callable[[Model], np.ndarray]]:
    return {
        "disba": lambda m: PhaseDispersion(*m.rows[:4].copy())(PERIODS, 0, wave).velocity,
        "pysurf96": lambda m: surf96(*m.rows[:4].copy(), PERIODS, wave, 1, "phase", flat_earth=True),
    }


def fundamental(name: str, model: Model, wave: str) -> None:
    ours = phase_velocity(model, PERIODS, wave)
    for solve in peers(wave).values():
        np.testing.assert_allclose(solve(model), ours, rtol=1e-5)
    works = [partial(solve, model) for solve in peers(wave).values()]
    single, *others = best_times(lambda: phase_velocity(model, PERIODS, wave, jobs=1), *works, budget=3)
    times = dict(zip(peers(wave), others, strict=True))
    peer = min(times, key=times.__getitem__)
    case, targets = f"disper, {wave.capitalize()}, {name}", (10, 20) if wave == "rayleigh" else (5, 5)
    detail = f"{seconds(single)}; {peer} {seconds(times[peer])}"
    report(f"{case}, one model a call", times[peer] / single, detail, at_least=targets[0])

    vs = model.vs * np.random.default_rng(0).uniform(0.98, 1.02, (BATCH, len(model)))
    columns = (model.thickness, model.vp, vs, model.density)
    models = [model.replace(vs=row) for row in vs]
    solve = peers(wave)[peer]
    theirs, batch = best_times(
        lambda: [solve(one) for one in models],
        lambda: phase_velocity(ModelBatch(*columns), PERIODS, wave, jobs=1),
        budget=4,
    )
    detail = f"{seconds(batch)}; {peer} {seconds(theirs)}"
    report(f"{case}, {BATCH:,} models", theirs / batch, detail, at_least=targets[1])


def irpi_roots(periods: np.ndarray, jobs: int) -> np.ndarray:
    return dispersion(IRPI, periods, modes="all", columns=["phase_km_s"], jobs=jobs).phase_km_s


def all_roots() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "model", IRPI.rows[:4].T)
        peer = pygrt.PyModel1D(modelpath=folder / "model", grn=folder / "greens")
        options = {"phase_path": folder / "roots.nc", "all_modes": True, "nthreads": 1, "print_log": False}
        theirs = best_time(lambda: peer.eigenv(wtype="R", freqs=(0, 10.025, 0.05), **options))
        with netcdf_file(folder / "roots.nc", mmap=False) as file:
            expected = np.sort(file.variables["c"].data)
    roots = irpi_roots(IRPI_PERIODS, 1)
    np.testing.assert_allclose(np.sort(roots), expected, rtol=1e-5)
    solve = partial(irpi_roots, IRPI_PERIODS)
    one, two, twins = best_times(
        lambda: solve(1), lambda: solve(2), lambda: list(thread_map(solve, [1, 1], 2)), budget=25
    )
    detail = f"{seconds(one)}; pygrt-kit {seconds(theirs)}"
    report(f"disper, all {len(roots):,} Rayleigh roots of IRPI", theirs / one, detail, at_least=100)
    detail = f"{seconds(two)}; two separate runs at once gain {2 * one / twins:.2f}x on this machine"
    report("disper, the same on two threads", one / two, detail, at_least=1.7)

    count = len(irpi_roots(IRPI_PERIODS / 8, 1))
    more = best_time(lambda: irpi_roots(IRPI_PERIODS / 8, 1))
    detail = f"{seconds(more / count)}; {seconds(one / len(roots))}"
    report("disper, time a root with 8 times the roots", more / count / (one / len(roots)), detail)


def layer_scaling() -> None:
    models = gradient(50), gradient(400)
    few, many = (
        best_time(lambda m=model: phase_velocity(m, PERIODS, jobs=1)) / len(model) for model in models
    )
    report("disper, time a layer with 400 layers against 50", many / few, f"{seconds(many)}; {seconds(few)}")


def kernel_cost(model: Model) -> None:
    curve, kernels = best_times(
        lambda: mode_values(model, PERIODS, jobs=1), lambda: sensitivity(model, PERIODS, jobs=1), budget=2
    )
    case = f"kernels, all of phase and group velocity over those curves, {len(model)} layers"
    report(case, kernels / curve, f"{seconds(kernels)}; {seconds(curve)}", at_most=4)


def start_up() -> None:
    compileall.compile_dir(Path(seistools.__file__).parent, quiet=1)  # as pip does for an installed wheel
    executable = str(Path(sys.executable).with_name("seistools"))
    commands = (
        [executable, "disper", "afric", "--periods", "log:5:100:60"],
        [sys.executable, "-c", "import numpy, yaml, click"],
    )
    runs = (partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL) for command in commands)
    ours, bare = best_times(*runs, budget=8)
    case = "disper, whole process over importing numpy, yaml and click"
    report(case, ours / bare, f"{seconds(ours)}; {seconds(bare)}", at_most=1.5)


if __name__ == "__main__":
    for wave in ("rayleigh", "love"):
        fundamental("AFRIC", AFRIC, wave)
        fundamental("50 layers", gradient(50), wave)
    layer_scaling()
    kernel_cost(AFRIC)
    kernel_cost(gradient(50))
    start_up()
    all_roots()
