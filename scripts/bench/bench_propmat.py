"""propmat against pygrt-kit's greenfn: IRPI with Q, all 15 Green's functions over the full band."""

import dataclasses
import tempfile

import numpy as np
from harness import SEISTOOLS, best_time, best_times, peak_megabytes, report, seconds
from pygrt_greens import read_pygrt, run_pygrt, shaped_pygrt

from seistools import GreensRequest, Propagator, load_model
from seistools.arrays import Complexes, Floats
from seistools.synthesis.transform import low_pass

REQUEST = GreensRequest(np.array([6.0]), np.arange(10.0, 101.0, 10.0), dt=0.1, npts=1024)
MODEL = load_model("irpi").replace(reference_frequency=5.0)  # where pygrt-kit puts it


def shaping(omega: Complexes) -> Complexes:
    """Both sides are differentiated, because pygrt-kit leaves out its two lowest frequencies."""
    return 1j * omega * low_pass(omega, REQUEST.max_frequency)


def our_traces(request: GreensRequest = REQUEST, jobs: int = 1) -> list[Floats]:
    traces = []
    for greens in Propagator(MODEL, jobs=jobs).greens(request):
        spectra = np.array([greens.spectra[name] for name in request.names]) * shaping(greens.omega)
        growth = np.exp(greens.damping * request.dt * np.arange(request.npts)) / request.dt
        traces.append(np.fft.irfft(spectra, greens.nfft)[..., : request.npts] * growth)
    return traces


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        peer = best_time(lambda: run_pygrt(MODEL, REQUEST, folder))
        theirs = shaped_pygrt(read_pygrt(folder, REQUEST.names), REQUEST, shaping)
        arguments = (
            "propmat irpi --depth 6 --distances 10:100:10 --dt 0.1 --npts 1024 --greens -q --jobs 1 -o"
        )
        command = [*SEISTOOLS, *arguments.split(), f"{folder}/ours/"]
        memory = peak_megabytes(command)
        whole = best_time(lambda: peak_megabytes(command), 3)
    misfits = np.linalg.norm(our_traces()[0] - theirs, axis=-1) / np.linalg.norm(theirs, axis=-1)
    hundred = dataclasses.replace(REQUEST, distances=np.linspace(10, 100, 100), starts=np.zeros(1))
    one, two, many = best_times(
        our_traces, lambda: our_traces(jobs=2), lambda: our_traces(hundred), budget=20
    )
    depths = best_time(lambda: our_traces(dataclasses.replace(REQUEST, depths=np.linspace(6, 25, 20))))

    versus = f"against {seconds(peer)}"
    report("propmat against pygrt-kit, one thread", peer / one, f"{seconds(one)} {versus}", at_least=10)
    report("propmat, the whole command", peer / whole, f"{seconds(whole)} {versus}", at_least=10)
    report("propmat misfit to pygrt-kit", 100 * misfits.max(), "worst of 150 traces", unit=" %", at_most=1)
    report("propmat on two threads", one / two, f"{seconds(two)} against {seconds(one)}", at_least=1.7)
    report("propmat memory", memory, "the whole command", unit=" MB", at_most=500)
    report("propmat, 100 distances over 10", many / one, f"{seconds(many)} against {seconds(one)}", at_most=2)
    report("propmat, 20 depths over 1", depths / one, f"{seconds(depths)} against {seconds(one)}")


if __name__ == "__main__":
    main()
