"""Prints the accuracy figures of docs/propmat.md."""

import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

import propagator_checks as checks
from references import WAVEFORM_CASES

from seistools import PointSource
from seistools.errors import SeistoolsWarning


def show(label: str, *errors: float) -> None:
    print(f"{label:<62}", *(f"{100 * error:.2g} %" for error in errors), flush=True)


def main() -> None:
    warnings.filterwarnings("ignore", "the window ends", SeistoolsWarning)
    for name in WAVEFORM_CASES:
        show(f"reference {name}: misfit, motion before the first arrival", *checks.reference_errors(name))
    for accuracy in (1e-2, 1e-3, 1e-5):
        errors = [
            checks.whole_space_error(strength, below, accuracy)
            for strength in (checks.TENSOR, checks.FORCE)
            for below in (-2, 0, 0.01, 3)
        ]
        show(f"whole space at accuracy {accuracy:g}", max(errors))
    show("Lamb's problem: Z, R", *checks.lamb_errors())
    show("Mogi", checks.static_error())
    show("Okada", max(checks.static_error(plane) for plane in [(90, 0), (45, 90), (30, -130)]))
    show("pressure and its ghost", checks.ghost_error())
    show("in and under water, against pygrt-kit", checks.ocean_error())
    for distance in (60, 600):
        show(f"uniform sphere at {distance} km", checks.sphere_error(distance))
    source = PointSource(2, checks.TENSOR, force=checks.FORCE, stf="gaussian:2")
    show("grid against the cylindrical sum", checks.grid_error(checks.CRUST, source))
    show("drift 200 m from a surface source", checks.surface_drift())
    print(f"moveout in a 10 m layer with vs = 0.2 km/s: {checks.soft_layer_velocity():.3f} km/s")


if __name__ == "__main__":
    main()
