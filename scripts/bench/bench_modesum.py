"""modesum against pygrt-kit's eigenv and modsum: IRPI, all modes to 10 Hz in 0.05 Hz steps, ten distances."""

import itertools
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import obspy
import pygrt
from harness import SEISTOOLS, best_time, peak_megabytes, report, seconds

from seistools import GreensRequest, ModeSum, PointSource, Receiver, SeistoolsWarning, load_model, synthesize

MODEL = load_model("irpi").elastic()
# A step of 0.05 Hz repeats every 20 s, so the slowest modes wrap around beyond about 12 km.
DEPTH, DISTANCES, STEP, DT, NPTS = 1.2, np.arange(2.0, 12.0), 0.05, 0.05, 320
COMMAND = [
    *(*SEISTOOLS, "modesum", "irpi", "--elastic", "--depth", f"{DEPTH}", "--double-couple", "20/50/-60"),
    *("--azimuth", "40", "--dt", f"{DT}", "--jobs", "1", "--quiet"),
]
NEAR = ["--distances", "2:11", "--npts", f"{NPTS}", "--frequency-step", f"{STEP}"]
FAR = ["--distances", "10:100:10"]
# From our m per N m to pygrt-kit's units and signs.
TO_PEER = {"ZDD": 1e15, "RDD": 1e15, "ZDS": -1e15, "RDS": -1e15, "ZSS": 1e15, "RSS": 1e15, "ZEX": 1e15}


def run_peer(folder: Path) -> None:
    np.savetxt(folder / "model", np.transpose([MODEL.thickness, MODEL.vp, MODEL.vs, MODEL.density]))
    peer = pygrt.PyModel1D(modelpath=folder / "model", grn=folder / "greens")
    shared = {"phase_path": folder / "roots.nc", "all_modes": True, "nthreads": 1, "print_log": False}
    peer.eigenv(wtype="R", freqs=(0, 10, STEP), **shared)
    peer.modsum(depsrc=DEPTH, deprcv=0, dists=DISTANCES.tolist(), **shared)


def disagreement(folder: Path) -> float:
    """The misfit of the spectra above 1 Hz. The peer uses the far-field form, so here we do too."""
    engine = ModeSum(MODEL, wave="rayleigh", far_field=True, frequency_step=STEP, jobs=1)
    spectra = engine.greens(GreensRequest(np.array([DEPTH]), DISTANCES, DT, NPTS))[0].spectra
    ours, theirs = [], []
    for row, distance in enumerate(DISTANCES):
        for name, factor in TO_PEER.items():
            trace = obspy.read(folder / f"greens/model_{DEPTH:g}_0_{distance:g}/{name[1:]}{name[0]}.sac")[0]
            theirs.append(np.fft.rfft(trace.data)[20:199] * trace.stats.delta)
            ours.append(factor * spectra[name][row, 20:199])
    return float(np.linalg.norm(np.subtract(ours, theirs)) / np.linalg.norm(theirs))


def seismograms(engine: ModeSum, depth: float = DEPTH, strike: float = 20) -> None:
    receivers = [Receiver(distance, 40) for distance in DISTANCES]
    synthesize(engine, PointSource.double_couple(depth, strike, 50, -60, 1e15), receivers, dt=DT, npts=NPTS)


def process_time(*options: str) -> float:
    return best_time(lambda: subprocess.run([*COMMAND, *options], check=True, capture_output=True), 3.0)


def main() -> None:
    warnings.simplefilter("ignore", SeistoolsWarning)
    warnings.filterwarnings("ignore", "Sample spacing")  # obspy, on the peer's files
    with tempfile.TemporaryDirectory() as name:
        peer = best_time(lambda: run_peer(Path(name)))
        misfit = disagreement(Path(name))
    if misfit > 0.01:
        raise SystemExit(f"modesum and pygrt-kit differ by {misfit:.2%}")
    against = f"pygrt-kit {seconds(peer)} (Rayleigh), misfit {misfit:.1e}"

    def rayleigh() -> ModeSum:
        return ModeSum(MODEL, wave="rayleigh", frequency_step=STEP, jobs=1)

    cold = best_time(lambda: seismograms(rayleigh()))
    report(
        "modesum, IRPI to 10 Hz, Rayleigh, library", peer / cold, f"{seconds(cold)}; {against}", at_least=30
    )
    for wave in ("rayleigh", "both"):
        ours = process_time(*NEAR, "--wave", wave)
        report(f"the same, whole process, --wave {wave}", peer / ours, seconds(ours), at_least=30)
    report("the same, peak memory", peak_megabytes([*COMMAND, *NEAR]), "both waves", unit=" MB", at_most=500)

    engine = rayleigh()
    seismograms(engine)
    depths = itertools.count(2.0, 0.01)
    for case, work in {
        "depth": lambda: seismograms(engine, depth=next(depths)),
        "mechanism": lambda: seismograms(engine, strike=next(depths)),
    }.items():
        warm = best_time(work)
        report(
            f"modesum, a new {case} on the same engine", cold / warm, f"{seconds(warm)}, from {seconds(cold)}"
        )
    detail = f"{seconds(process_time(*FAR))}, whole process, both waves"
    memory = peak_megabytes([*COMMAND, *FAR])
    report("modesum, IRPI to 10 Hz at 10-100 km, no wrap-around", memory, detail, unit=" MB", at_most=500)


if __name__ == "__main__":
    main()
