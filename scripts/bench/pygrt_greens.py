"""Running pygrt-kit's `greenfn`, and reading its Green's functions in our units and signs."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import obspy
import pygrt

from seistools import GreensRequest, Model
from seistools.arrays import Complexes, Floats
from seistools.greens import FORCE_NAMES

# pygrt-kit gives 1e-20 cm per dyne cm and 1e-15 cm per dyne.
_MOMENT_TO_SI, _FORCE_TO_SI = 1e-15, 1e-12
_OPPOSITE_SIGN = ("ZDS", "RDS", "TSS", "THF")


def run_pygrt(model: Model, request: GreensRequest, folder: str, **options: object) -> None:
    """Its velocities hold at the highest frequency that it computes, whatever the model says."""
    columns = [model.thickness, model.vp, model.vs, model.density]
    if model.has_q:
        columns += [np.minimum(model.qp, 1e9), np.minimum(model.qs, 1e9)]
    np.savetxt(Path(folder, "model"), np.transpose(columns), fmt="%.10g")
    pygrt.PyModel1D(grn=Path(folder, "greens"), modelpath=Path(folder, "model")).greenfn(
        depsrc=float(request.depths[0]),
        deprcv=request.receiver_depth,
        dists=request.distances.tolist(),
        nt=request.npts,
        dt=request.dt,
        nthreads=1,
        print_log=False,
        **options,
    )


def read_pygrt(folder: str, names: tuple[str, ...]) -> Floats:
    """Impulse responses in m per N m or per N, shaped (names, distances, samples)."""
    places = sorted(Path(folder, "greens").glob("model_*"), key=lambda path: float(path.name.split("_")[-1]))
    traces = []
    for name in names:
        scale = (_FORCE_TO_SI if name in FORCE_NAMES else _MOMENT_TO_SI) * (
            -1 if name in _OPPOSITE_SIGN else 1
        )
        files = [place / f"{name[1:]}{name[0]}.sac" for place in places]
        traces.append([scale * obspy.read(file)[0].data.astype(float) for file in files])
    return np.array(traces)


def shaped_pygrt(
    traces: Floats, request: GreensRequest, shaping: Callable[[Complexes], Complexes], zeta: float = 0.8
) -> Floats:
    """Its traces passed through `shaping` at its own complex frequencies, which its option `zeta` sets."""
    damping = zeta * np.pi / (request.npts * request.dt)
    growth = np.exp(damping * request.dt * np.arange(request.npts))
    spectra = np.fft.rfft(traces / growth) * shaping(request.omega(request.npts, damping))
    return np.fft.irfft(spectra, request.npts) * growth
