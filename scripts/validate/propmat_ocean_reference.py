"""Writes tests/wavenumber/ocean_reference.csv with pygrt-kit: Green's functions in and under water."""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "bench"))

import numpy as np
from propagator_checks import OCEAN, OCEAN_CASES, OCEAN_REFERENCE, OCEAN_SAMPLES, ocean_request, ocean_shaping
from pygrt_greens import read_pygrt, run_pygrt, shaped_pygrt

from seistools.io.table_writer import write_table


def main() -> None:
    table = {}
    for case in OCEAN_CASES:
        request = ocean_request(*case, npts=8 * OCEAN_SAMPLES)  # its damping is weak, so its window is long
        with tempfile.TemporaryDirectory() as folder:
            run_pygrt(OCEAN, request, folder, keepAllFreq=True, zeta=2.0)
            traces = shaped_pygrt(read_pygrt(folder, request.names), request, ocean_shaping, zeta=2.0)
        for name, trace in zip(request.names, traces[:, 0, :OCEAN_SAMPLES], strict=True):
            table[f"{name}_{case[0]}_{case[1]}"] = np.array([float(f"{value:.4e}") for value in trace])
    write_table(table, OCEAN_REFERENCE)


if __name__ == "__main__":
    main()
