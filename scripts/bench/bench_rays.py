"""raysynth against propmat, on one thread, from the model to the samples."""

import subprocess
import tempfile
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from harness import SEISTOOLS, best_time, peak_megabytes, report, seconds

from seistools import (
    AsymptoticRays,
    CagniardRays,
    Model,
    PointSource,
    Propagator,
    Receiver,
    SeistoolsWarning,
    load_model,
    save_model,
)
from seistools.arrays import Floats
from seistools.greens import Engine
from seistools.rays.arrivals import first_arrivals
from seistools.synthesis.plan import make_plan
from seistools.synthesis.stage import seismograms

FAULT = PointSource.double_couple(7, 10, 60, 70, 1e15, stf="triangle:0.1")
OPTIONS = (
    "--depth 7 --double-couple 10/60/70 --stf triangle:0.1 --distances 50 --azimuth 40 --dt 0.01 -q -j 1"
)


def crust(thickness: list[float] | Floats, vp: list[float] | Floats) -> Model:
    return Model(thickness, vp, np.divide(vp, 1.74), 0.77 + 0.32 * np.array(vp))


def trace(
    engine: Callable[..., Engine], model: Model, source: PointSource, distance: float, **window: float
) -> Floats:
    plan = make_plan(model, [[source]], [Receiver(distance, 40)], dt=0.01, motion="velocity", **window)
    return np.array([seismogram.data for seismogram in seismograms(engine(model, jobs=1), plan)])


def asymptotic(label: str, model: Model, **target: float) -> None:
    """Ten seconds from the first arrival."""
    start = float(first_arrivals(model, [FAULT], [Receiver(50)])[0, 0])
    ours, theirs = (
        best_time(partial(trace, engine, model, FAULT, 50, start=start, npts=1000), 2)
        for engine in (AsymptoticRays, Propagator)
    )
    report(
        f"raysynth over propmat, {label}",
        ours / theirs,
        f"{seconds(ours)} against {seconds(theirs)}",
        **target,
    )


def twenty_layers(folder: str) -> None:
    generator = np.random.default_rng(1)
    thickness, gradient = generator.uniform(1, 3, 20), np.linspace(4.5, 7.0, 19)
    for label, scatter in (("a gradient", 0.0), ("a rough gradient", 0.2)):
        save_model(
            crust(thickness, np.r_[gradient + generator.normal(0, scatter, 19), 8.05]), f"{folder}/m.yaml"
        )
        command = [*SEISTOOLS, "raysynth", f"{folder}/m.yaml", *OPTIONS.split(), "--after-first", "10"]
        memory: list[float] = []
        time = best_time(lambda command=command, memory=memory: memory.append(peak_megabytes(command)), 0.01)
        detail = f"the whole command, in {seconds(time)}"
        report(f"raysynth memory, 20 layers of {label}", memory[0], detail, unit=" MB", at_most=1000)
    runs: list[subprocess.CompletedProcess[bytes]] = []
    time = best_time(
        lambda: runs.append(subprocess.run([*command, "--cutoff", "0"], capture_output=True)), 0.01
    )
    assert b"too many rays" in runs[0].stderr
    report("raysynth refuses all rays of 20 layers", time, "the whole command", unit=" s")


def cagniard(distance: float) -> None:
    source = PointSource.explosion(0.5, 1e12, stf="triangle:0.2")
    runs = [
        partial(trace, e, load_model("barker1"), source, distance, npts=round(140 * distance))
        for e in (CagniardRays, Propagator)
    ]
    ours, theirs = (best_time(run) for run in runs)
    misfit = np.linalg.norm(runs[0]() - runs[1]()) / np.linalg.norm(runs[1]())
    detail = f"{seconds(ours)} against {seconds(theirs)}, misfit {100 * misfit:.1g} %"
    report(f"Cagniard over propmat, Barker I at {distance:g} km", ours / theirs, detail)


def main() -> None:
    warnings.simplefilter("ignore", SeistoolsWarning)
    asymptotic("four layers", crust([2, 10, 22, 0], [4.2, 5.9, 6.6, 8.05]), at_most=0.1)
    asymptotic(
        "four layers over a half-space", crust([2, 8, 10, 15, 0], [4.2, 5.8, 6.3, 6.8, 8.05]), at_most=0.1
    )
    with tempfile.TemporaryDirectory() as folder:
        twenty_layers(folder)
    for distance in (5, 10):
        cagniard(distance)


if __name__ == "__main__":
    main()
