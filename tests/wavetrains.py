"""Dispersed waves whose phase velocity, group velocity and Q are known in closed form."""

import csv
import io
from dataclasses import dataclass

import numpy as np
from obspy.io.sac import SACTrace

from seistools import Curves, Record


@dataclass(frozen=True)
class Guide:
    """The slowness rises from 1 / fast to 1 / slow about the period `corner`, with an Airy phase below it."""

    slow: float = 3.2
    fast: float = 4.3
    corner: float = 28.0
    q: float = np.inf

    def phase(self, periods):
        x = (self.corner / np.asarray(periods)) ** 2
        return 1 / (1 / self.fast + (1 / self.slow - 1 / self.fast) * x / (1 + x))

    def group(self, periods):
        x = (self.corner / np.asarray(periods)) ** 2
        return 1 / (1 / self.fast + (1 / self.slow - 1 / self.fast) * x * (3 + x) / (1 + x) ** 2)

    def curves(self, mode=0, wave="rayleigh"):
        periods = self.corner * np.geomspace(0.05, 20, 120)
        values = {"phase_km_s": self.phase(periods), "group_km_s": self.group(periods)}
        return Curves({"wave": wave, "mode": mode, "period_s": periods, **values})

    def record(self, distance, dt=1.0, count=2048, start=0.0, shape=None, **fields):
        """A displacement record. `shape` multiplies its spectrum by a function of frequency."""
        frequencies = np.fft.rfftfreq(2 * count, dt)[1:]
        periods = 1 / frequencies
        size = np.exp(-0.5 * (np.log(periods / self.corner) / 0.8) ** 2) / np.sqrt(distance)
        size *= np.exp(-np.pi * distance / (self.q * self.group(periods) * periods))
        spectrum = size * np.exp(-2j * np.pi * frequencies * (distance / self.phase(periods) - start))
        spectrum *= 1 if shape is None else shape(frequencies)
        data = np.fft.irfft(np.append(0, spectrum))[:count] / dt
        known = {"azimuth": 30.0, "back_azimuth": 210.0, "component": "Z", "motion": "displacement"}
        known |= {"earth": "flat", "code": f"XX.S{distance:.0f}..LHZ", "name": f"{distance:g} km"}
        return Record(data, dt, start, distance=distance, **(known | fields))


CRUST = Guide()


def noisy(record, level, seed):
    """With white noise of `level` times the peak."""
    noise = np.random.default_rng(seed).standard_normal(len(record.data))
    return record.replace(data=record.data + level * np.abs(record.data).max() * noise)


def write_sac(path, record, byteorder="little", **header):
    """Through obspy, so that the reader is not tested against itself. A header value of None is unset."""
    network, station, _, channel = record.code.split(".")
    values = {"delta": record.dt, "b": record.start, "o": 0.0, "dist": record.distance, "az": record.azimuth}
    values |= {"baz": record.back_azimuth, "knetwk": network, "kstnm": station, "kcmpnm": channel}
    values = {key: value for key, value in (values | {"idep": "idisp"} | header).items() if value is not None}
    SACTrace(data=record.data.astype("f4"), **values).write(str(path), byteorder=byteorder)
    return str(path)


def columns(text):
    """A command's CSV as arrays."""
    rows = list(csv.DictReader(io.StringIO(text)))

    def array(cells):
        try:
            return np.array([float(cell or "nan") for cell in cells]) if any(cells) else np.array(cells)
        except ValueError:
            return np.array(cells)

    return {name: array([row[name] for row in rows]) for name in rows[0]}
