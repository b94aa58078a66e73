"""Prints the accuracy figures of docs/modesum.md."""

import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

import mode_checks as checks
from mode_identities import identity_errors
from references import DISPERSION_CASES, case_model

from seistools import ModeSum, PointSource, Propagator, Receiver, SeistoolsWarning, load_model


def show(label: str, errors: list[float]) -> None:
    print(f"{label:<70}", *(f"{float(f'{100 * error:.2g}'):g} %" for error in errors), flush=True)


def eigenfunctions() -> None:
    for wave in ("rayleigh", "love"):
        errors = identity_errors(load_model("irpi").elastic(), 0.1, wave)
        print(f"IRPI at 10 Hz, {wave}:", ", ".join(f"{name} {value:.3g}" for name, value in errors.items()))
    folder = Path(__file__).resolve().parents[3] / "shared" / "data" / "published" / "flat_eigenfunctions"
    if not folder.is_dir():
        print(f"CPS's eigenfunctions are not in {folder}")
        return
    errors = checks.published_errors(folder)
    print("CPS, in last printed digits:", ", ".join(f"{name} {v.max():.2f}" for name, v in errors.items()))


def regional() -> None:
    show(
        "regional after 182 s: all, Z, R, T", checks.regional_misfits(checks.regional(ModeSum(checks.AFRIC)))
    )
    locked = checks.regional(ModeSum(checks.AFRIC, locked=True))
    show("regional, locked, whole trace: all, Z, R, T", checks.regional_misfits(locked, first=0))
    ours, theirs = (checks.regional(engine(checks.LOSSY_AFRIC)) for engine in (ModeSum, Propagator))
    show("regional with Q against propmat, after 182 s: all, Z, R, T", checks.regional_misfits(ours, theirs))
    show(
        "line of 60 sources: the factor, a point", checks.finiteness_misfits(checks.AFRIC, [20, 75, 140, 200])
    )


def against_propmat() -> None:
    ocean, irpi, quake = case_model(DISPERSION_CASES["ocean"]), load_model("irpi"), checks.quake
    sphere, blast = checks.AFRIC.replace(earth="spherical"), PointSource.explosion(2, 1e15, stf="gaussian:8")
    cases = {
        "sea floor at 100 km": (ocean, quake(8, "gaussian:8"), Receiver(100, 75, 4), 0.5, 400, 45, "ZRT"),
        "explosion in water": (ocean, blast, Receiver(100, 75, 3), 0.5, 400, 45, "ZRP"),
        "sphere at 4000 km": (sphere, quake(200, "gaussian:60"), Receiver(4000, 75), 4.0, 400, 200, "ZRT"),
        "crust at 30 km": (checks.CRUST, quake(8, "gaussian:1.6"), Receiver(30, 75), 0.1, 300, 68, "ZRT"),
        "IRPI, elastic": (irpi.elastic(), quake(6, "gaussian:1.6"), Receiver(50, 75), 0.1, 600, 114, "ZRT"),
        "IRPI with Q": (irpi, quake(6, "gaussian:1.6"), Receiver(50, 75), 0.1, 600, 114, "ZRT"),
    }
    for label, (*case, first, components) in cases.items():
        show(f"{label}, after S: {components}", checks.against_propmat(*case, first, components))
        show("  locked, whole trace", checks.against_propmat(*case, 0, components, locked=True))


if __name__ == "__main__":
    warnings.simplefilter("ignore", SeistoolsWarning)
    eigenfunctions()
    regional()
    against_propmat()
