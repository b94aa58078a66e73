"""Our dispersion and kernels beside those published with Computer Programs in Seismology (Herrmann, 2013).

Run this file with the folder of public data to print the figures in docs/dispersion.md.
"""

import re
import sys
from pathlib import Path

import numpy as np

from seistools import load_model, mode_values, sensitivity

COLUMN = {"C": "phase_km_s", "U": "group_km_s", "G": "gamma_1_km"}
WAVE = {"R": "rayleigh", "L": "love"}
DERIVATIVE = {"c": "phase", "u": "group", "g": "gamma"}
PARAMETER = {"a": "vp", "b": "vs", "h": "thickness", "qai": "inverse_qp", "qbi": "inverse_qs"}


def _compare(model, rows):
    """{(wave, kind, mode): (periods, ours, theirs)} from rows of wave, kind, mode, period and value."""
    groups = {}
    for wave, kind, mode, period, value in rows:
        groups.setdefault((WAVE[wave], kind, int(mode)), []).append((float(period), float(value)))
    for (wave, kind, mode), pairs in groups.items():
        periods, theirs = np.transpose(pairs)
        ours = mode_values(model, periods, wave, mode, columns=[COLUMN[kind]])[COLUMN[kind]]
        groups[wave, kind, mode] = periods, ours, theirs
    return groups


def flat_cus(data):
    folder = data / "published" / "flat_CUS"
    lines = [line.split() for file in folder.glob("*.dsp") for line in file.read_text().splitlines()]
    return _compare(load_model(folder / "CUS.mod"), [(*f[1:3], *f[4:7]) for f in lines if f])


def spherical_ak135(data):
    """Against MINEOS, at 11-200 s."""
    folder = data / "published" / "spherical_ak135"
    lines = [line.split() for file in folder.glob("*.txt") for line in file.read_text().splitlines()]
    rows = [f[:5] for f in lines if f and f[0] in WAVE and 11 <= float(f[3]) <= 201]
    return _compare(load_model(folder / "nntak135sph.mod"), rows)


def flat_kernels(data, first_order=False):
    """{(anelastic, quantity, parameter): the largest difference over the largest published value}.

    With `first_order`, ours are all taken in the elastic model, as the published ones of gamma are.
    """
    folder = data / "published" / "flat_kernels"
    lossy = load_model(folder / "SCMQ.mod")
    pairs = {}
    for block in re.split(r"_{20,}", (folder / "srfker96q.txt").read_text().strip("_\n ")):
        title, header, *lines = block.strip().splitlines()
        kind, wave, period, mode = re.match(
            r"(\w+) +(\w+) wave: +Period= *(\S+) Mode = *(\d+)", title
        ).groups()
        model = lossy if kind == "Anelastic" and not first_order else lossy.elastic()
        found = sensitivity(model, float(period), wave.lower(), int(mode), of=list(DERIVATIVE.values()))
        for name, theirs in zip(header.lower().split()[2:], np.loadtxt(lines).T[2:], strict=True):
            key = DERIVATIVE[name[1]], PARAMETER[name[4:]]
            if key[1] in found.derivatives[key[0]]:
                pairs.setdefault((kind == "Anelastic", *key), []).append(
                    (found.derivatives[key[0]][key[1]][0], theirs)
                )
    return {
        key: np.abs(ours - theirs).max() / np.abs(theirs).max()
        for key, values in pairs.items()
        for ours, theirs in [np.swapaxes(values, 0, 1)]
    }


if __name__ == "__main__":
    for source in (flat_cus, spherical_ak135):
        for key, (periods, ours, theirs) in sorted(source(Path(sys.argv[1])).items()):
            worst = np.nanargmax(np.abs(ours / theirs - 1))
            print(
                source.__name__,
                *key,
                f"{np.nanmax(np.abs(ours - theirs)):.2g}",
                f"{100 * abs(ours / theirs - 1)[worst]:.3f} % at {periods[worst]:.0f} s;",
                f"{np.isnan(ours).sum()} of {len(ours)} missing",
            )
    first_order = flat_kernels(Path(sys.argv[1]), first_order=True)
    for key, error in sorted(flat_kernels(Path(sys.argv[1])).items()):
        print("flat_kernels", *key, f"{error:.2g}; in the elastic model {first_order[key]:.2g}")
