"""Writing records with their geometry, in the forms that synthetics are written in."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from seistools.io.output import PathLike
from seistools.io.seismograms import write_seismograms
from seistools.signal.record import Record
from seistools.signal.response import UNITS
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.seismogram import DEFAULT_ORIGIN, Seismogram


@dataclass(frozen=True, eq=False, kw_only=True)
class _Observed(Seismogram):
    """Keeps the record's channel, and leaves unset what the record does not know."""

    record: Record

    @property
    def channel(self) -> str:
        return self.record.code.rpartition(".")[2] or self.component

    def sac_header(self) -> dict[str, float | int | str]:
        known = {"az": self.record.azimuth, "baz": self.record.back_azimuth, "evdp": self.record.depth}
        unset = {key for key, value in known.items() if math.isnan(value)}
        unset |= {"cmpaz"} if "baz" in unset and self.component in ("R", "T") else set()
        unset |= set() if self.record.earth else {"kuser1"}
        unset |= set() if self.record.unit else {"kuser0"}
        return {key: value for key, value in super().sac_header().items() if key not in unset}


def write_records(records: Sequence[Record], path: PathLike) -> None:
    """To a folder, or to a file ending in .sac, .tar or .mseed. Records of one station are numbered."""
    seen: Counter[tuple[str, ...]] = Counter()
    seismograms = []
    for record in records:
        network, station = record.code.split(".")[:2]
        seen[key := (network.lower(), station.lower(), record.component)] += 1
        name = (station or "RECORD") + (f"_{seen[key]}" if seen[key] > 1 else "")
        seismograms.append(_seismogram(record, network, name))
    write_seismograms(seismograms, path)


def _seismogram(record: Record, network: str, station: str) -> Seismogram:
    receiver = Receiver(
        record.distance,
        0.0 if math.isnan(record.azimuth) else record.azimuth,
        depth=max(record.receiver_depth, 0.0),
        name=station,
        network=network,
        back_azimuth=None if math.isnan(record.back_azimuth) else record.back_azimuth,
        coordinates=record.position,
        epicentre=record.epicentre,
    )
    return _Observed(
        record.data,
        record.dt,
        record.start,
        record.component or "Z",
        record.unit or UNITS.get(record.motion, ""),
        receiver,
        record.depth,
        origin_time=DEFAULT_ORIGIN + timedelta(seconds=record.origin_time),
        earth=record.earth,
        record=record,
    )
