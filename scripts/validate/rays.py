"""Prints the figures in the Validation section of docs/rays.md."""

import math
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

import ray_checks as checks

from seistools import PointSource, RaySelection, Receiver, load_model, ray_arrivals

ARRIVALS = (("Pg", 40), ("PmP", 25), ("PmP", 150), ("PmS", 100), ("SmS", 150), ("Pn", 200), ("Sn", 200))


def time_error() -> float:
    worst, names = 0.0, RaySelection(names=("Pg", "PmP", "Pn"))
    for depth in (0, 10, 29.9):
        for distance in (90, 250, 1000):
            source = PointSource.explosion(depth, 1e15)
            found = ray_arrivals(checks.CRUST, source, Receiver(distance), names, end=200)
            exact = {"Pg": math.hypot(distance, depth) / 6, "PmP": math.hypot(distance, 60 - depth) / 6}
            exact["Pn"] = distance / 8 + (60 - depth) * math.sqrt(1 / 36 - 1 / 64)
            times = dict(zip(found["ray"], found["time_s"], strict=True))
            worst = max(worst, *(abs(times[name] - time) for name, time in exact.items()))
    return worst


def percent(*values: float) -> str:
    return " | ".join(f"{100 * value:.2g} %" for value in values)


def main() -> None:
    print(f"energy flux, 2,000 interfaces: {checks.energy_error(0, 2000):.1e}")
    print(f"times of Pg, PmP and Pn: {time_error():.1e} s")
    for name in ("layer_explosion", "oil_sand"):
        print(f"Cagniard against {name}: {percent(checks.reference_misfit(name))}")
    case = (checks.TWO_LAYERS, checks.fault(8, 0.8), Receiver(30, 40))
    print(f"Cagniard against propmat: {percent(checks.propagator_misfit(*case, dt=0.05, npts=400))}")
    print(f"Lamb's problem: {percent(checks.lamb_misfit())}")
    blast = PointSource.explosion(0.5, 1e12, stf="triangle:0.2")
    for model in ("lamb", "barker1"):
        for label, source in (("P", blast), ("SV", PointSource(0.5, sv_moment=1e12, stf="triangle:0.2"))):
            for distance in (5, 10):
                misfits = checks.series_misfits(load_model(model), distance, source)
                print(f"| {model}, {label}, {distance} km | {percent(*misfits)} |")
    for name, distance in ARRIVALS:
        components = "ZRT" if name[0] == "S" else "ZR"
        misfits = [checks.asymptotic_misfit(name, distance, pulse, components) for pulse in (1, 0.2, 0.04)]
        print(f"| {name} at {distance} km | {percent(*misfits)} |")


if __name__ == "__main__":
    main()
