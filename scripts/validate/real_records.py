"""groupvel, phasevel and qmeasure on public records: the figures in docs/measurement.md.

Usage: real_records.py FOLDER, which holds noise_M14A_M17A, elsalvador_2012 and byron_2019.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import seistools


def noise(folder):
    path = folder / "COR_TA.M14A_TA.M17A.SAC"
    (record,), published = seistools.read_records(path), np.loadtxt(f"{path}_1_DISP.1")
    for kind, column, longest in (("group", 3, 20), ("phase", 4, 25)):
        periods = np.arange(7.0, longest + 1)
        curves = getattr(seistools, f"measure_{kind}_velocity")(record, periods).curves
        miss = curves[f"{kind}_km_s"] - np.interp(periods, published[:, 2], published[:, column])
        print(f"noise, {kind} velocity at 7-{longest} s: {np.sqrt(np.mean(miss**2)):.3f} km/s RMS")


def el_salvador(folder):
    pair = seistools.read_records([folder / f"TA{name}_BHZ__.SAC" for name in ("153A", "W53A")])
    curves = seistools.measure_phase_velocity(pair, [25, 30, 40, 60]).curves
    print(
        "El Salvador at 25, 30, 40, 60 s:", curves.phase_km_s.round(2), "+-", curves.phase_error_km_s.round(2)
    )
    q = seistools.measure_q(pair, np.arange(25, 61, 5))
    print(f"  median error of Q {np.median(q.q_error / np.abs(q.q)):.0%}; flags", *q.flag)


def byron(folder):
    differences = []
    metadata = seistools.Metadata.read(event=folder / "quakes.xml")
    for raw in seistools.read_records(folder / "raw", metadata, components="ZT"):
        (corrected,) = seistools.read_records(folder / "sac" / raw.code)
        ours, theirs = (
            seistools.measure_group_velocity(r, np.arange(5, 16)).curves for r in (raw, corrected)
        )
        differences += list(ours.group_km_s - theirs.group_km_s)
    print(
        f"Byron, raw against corrected: {len(differences)} picks within {np.abs(differences).max():.4f} km/s"
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", seistools.SeistoolsWarning)
    for check, name in ((noise, "noise_M14A_M17A"), (el_salvador, "elsalvador_2012"), (byron, "byron_2019")):
        check(Path(sys.argv[1]) / name)
