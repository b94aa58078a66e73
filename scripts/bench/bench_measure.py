"""groupvel on many records, against obspy's reading and the bare transforms, and its memory."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import obspy
from harness import SEISTOOLS, best_time, peak_megabytes, report, seconds
from obspy.io.sac import SACTrace

import seistools

PERIODS = np.geomspace(8, 80, 40)
GROUPVEL = [*SEISTOOLS, "groupvel", "--periods", "log:8:80:40", "--jobs", "1", "--quiet"]
MODEL = seistools.load_model("afric")


def write_records(folder, distances, dt, count):
    """AFRIC's Rayleigh wave with noise, as SAC files."""
    folder.mkdir()
    rng, frequencies = np.random.default_rng(0), np.fft.rfftfreq(count, dt)[1 : int(0.4 * count * dt)]
    nodes = np.geomspace(frequencies[0], frequencies[-1], 2000)
    slowness = np.interp(frequencies, nodes, 1 / seistools.phase_velocity(MODEL, 1 / nodes))
    amplitude = np.exp(-0.5 * (np.log(frequencies * 25) / 0.9) ** 2)
    for index, distance in enumerate(distances):
        wave = np.fft.irfft(
            np.append(0, amplitude * np.exp(-2j * np.pi * frequencies * distance * slowness)), count
        )
        data = wave / np.abs(wave).max() + 0.005 * rng.standard_normal(count)
        trace = SACTrace(
            data=data.astype("f4"), delta=dt, b=0, o=0, dist=distance, kstnm=f"S{index}", kcmpnm="LHZ"
        )
        trace.write(str(folder / f"{index:04d}.sac"))
    return sorted(map(str, folder.iterdir()))


def read_and_transform(files, inverses):
    for file in files:
        spectrum = np.fft.fft(obspy.read(file)[0].data.astype(np.float64))
        for _ in range(inverses):
            np.fft.ifft(spectrum)


def check_accuracy(table, records):
    picks = np.genfromtxt(io.BytesIO(table), delimiter=",", names=True, usecols=(2, 3))
    miss = picks["group_km_s"] / seistools.group_velocity(MODEL, picks["period_s"]) - 1
    if len(picks) < 0.99 * records * len(PERIODS) or np.sqrt(np.mean(miss**2)) > 0.01:
        sys.exit(f"groupvel kept {len(picks)} picks and missed by {np.sqrt(np.mean(miss**2)):.2%} RMS")


def main(scratch):
    files = write_records(scratch / "hours", np.random.default_rng(1).uniform(1000, 5000, 1000), 1.0, 3600)
    tables = []
    ours = best_time(lambda: tables.append(subprocess.check_output([*GROUPVEL, scratch / "hours"])), 6)
    check_accuracy(tables[0], len(files))
    for inverses, what in ((len(PERIODS), "1 + 40 FFTs"), (0, "1 FFT")):
        bare = best_time(lambda inverses=inverses: read_and_transform(files, inverses), 3)
        detail = f"{seconds(ours)} for the whole process, against {seconds(bare)}"
        report(
            f"groupvel, 1,000 hours at 1 Hz, over obspy.read and {what} each",
            ours / bare,
            detail,
            at_most=3,
        )
    few, many = (peak_megabytes([*GROUPVEL, *files[:count]]) for count in (200, 1000))
    report(
        "groupvel memory, 1,000 records over 200", many / few, f"{many:.0f} against {few:.0f} MB", at_most=1.1
    )
    day = write_records(scratch / "day", [3000], 0.01, 8_640_000)
    check_accuracy(subprocess.check_output([*GROUPVEL, *day]), 1)
    report(
        "groupvel memory, a day at 100 Hz",
        peak_megabytes([*GROUPVEL, *day]),
        "peak",
        unit=" MB",
        at_most=1000,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
