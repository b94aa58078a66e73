"""One synthetic trace and its labels. It needs no obspy, which is slow to import."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import numpy as np

from seistools.arrays import Floats
from seistools.earth.checks import EARTH_RADIUS
from seistools.synthesis.receivers import Receiver

if TYPE_CHECKING:
    from obspy import Stream

DEFAULT_ORIGIN = datetime(1970, 1, 1, tzinfo=UTC)

_SAC_QUANTITY = {"m": 6, "m/s": 7, "m/s2": 8}
_SAC_UNKNOWN, _SAC_ORIGIN = 5, 11
_BAND_CODES = ((1000, "F"), (250, "C"), (80, "H"), (10, "B"), (1.01, "M"), (0.5, "L"), (0.05, "V"), (0, "U"))


@dataclass(frozen=True, eq=False)
class Seismogram:
    """Samples in `unit`, `dt` s apart, from `start` s after the origin, for a source `source_depth` km down.

    `component` is one letter or the name of a Green's function. `location` tells several depths apart.
    """

    data: Floats
    dt: float
    start: float
    component: str
    unit: str
    receiver: Receiver
    source_depth: float
    location: str = ""
    origin_time: datetime = DEFAULT_ORIGIN
    earth: str = "flat"

    @property
    def times(self) -> Floats:
        """In s after the origin."""
        return self.start + self.dt * np.arange(self.data.size)

    @property
    def channel(self) -> str:
        """A SEED code, in which X marks a synthetic; or the name of the Green's function."""
        if len(self.component) > 1:
            return self.component
        return next(code for rate, code in _BAND_CODES if 1 / self.dt >= rate) + "X" + self.component

    def sac_header(self) -> dict[str, float | int | str]:
        receiver, origin = self.receiver, self.origin_time.astimezone(UTC)
        # SAC's reference time stops at milliseconds.
        offset = origin.microsecond % 1000 * 1e-6
        header: dict[str, float | int | str] = {
            "delta": self.dt,
            "npts": self.data.size,
            "o": offset,
            "b": offset + self.start,
            "e": offset + self.start + (self.data.size - 1) * self.dt,
            "dist": receiver.distance,
            "gcarc": math.degrees(receiver.distance / EARTH_RADIUS),
            "az": receiver.azimuth % 360,
            "baz": (receiver.radial_azimuth + 180) % 360,
            "evdp": self.source_depth,
            "stdp": 1000 * receiver.depth,
            "nzyear": origin.year,
            "nzjday": origin.timetuple().tm_yday,
            "nzhour": origin.hour,
            "nzmin": origin.minute,
            "nzsec": origin.second,
            "nzmsec": origin.microsecond // 1000,
            "iztype": _SAC_ORIGIN,
            "idep": _SAC_QUANTITY.get(self.unit, _SAC_UNKNOWN),
            "lcalda": 0,
            "kuser0": self.unit,
            "kuser1": "sphere" if self.earth == "spherical" else "flat",
            "kstnm": receiver.name,
            "knetwk": receiver.network,
            "khole": self.location,
            "kcmpnm": self.channel,
        }
        for keys, place in ((("stla", "stlo"), receiver.coordinates), (("evla", "evlo"), receiver.epicentre)):
            header.update(zip(keys, place or (), strict=False))
        radial = receiver.radial_azimuth
        bearings = {"Z": 0.0, "N": 0.0, "E": 90.0, "R": radial, "T": (radial + 90) % 360}
        if (letter := self.component[0]) in bearings:
            header.update(cmpaz=bearings[letter], cmpinc=0.0 if letter == "Z" else 90.0)
        return {key: value for key, value in header.items() if value != ""}


def to_stream(seismograms: Sequence[Seismogram]) -> "Stream":
    """An obspy Stream. `stats.sac` holds the geometry, and `stats.distance` is in m, as obspy expects."""
    from obspy import Stream, Trace, UTCDateTime

    traces = []
    for seismogram in seismograms:
        header = {
            "network": seismogram.receiver.network,
            "station": seismogram.receiver.name,
            "location": seismogram.location,
            "channel": seismogram.channel,
            "delta": seismogram.dt,
            "starttime": UTCDateTime(seismogram.origin_time) + seismogram.start,
            "distance": 1000 * seismogram.receiver.distance,
            "back_azimuth": (seismogram.receiver.radial_azimuth + 180) % 360,
            "sac": seismogram.sac_header(),
        }
        traces.append(Trace(np.ascontiguousarray(seismogram.data), header))
    return Stream(traces)
