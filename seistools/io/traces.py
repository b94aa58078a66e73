"""Records from miniSEED and from obspy's traces."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from seistools.errors import InputError, warn
from seistools.io.sac_reader import component_letter, number, record_fields, reference_time
from seistools.limits import MAX_RECORD_SAMPLES, check_count
from seistools.signal.record import Record
from seistools.signal.response import StagedResponse

if TYPE_CHECKING:
    from obspy import Trace

# A piece may start this part of a sample off the grid of the first without being called a time tear.
_JITTER = 0.25


def parse_miniseed(content: bytes, **options: Any) -> list["Trace"]:
    """The traces that hold waveforms. Whatever the decoder would skip or repair is refused instead."""
    from obspy import read

    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", UserWarning)
        try:
            stream = read(io.BytesIO(content), format="MSEED", check_compression=False, **options)
        except Exception as error:  # obspy raises many kinds, bare Exception among them
            raise InputError(f"the miniSEED is damaged ({str(error)[:200]})") from None
    for complaint in complaints:
        if complaint.category.__name__ == "InternalMSEEDWarning":
            raise InputError(f"the miniSEED is damaged ({str(complaint.message)[:200]})")
    traces = [t for t in stream if t.stats.npts and t.stats.sampling_rate > 0 and t.data.dtype.kind in "if"]
    if not traces:
        raise InputError("the miniSEED holds no waveform")
    if not options.get("sourcename") and len(content) % min(t.stats.mseed.record_length for t in stream):
        raise InputError("the miniSEED is damaged (its last block is cut short)")
    return traces


def trace_code(trace: "Trace") -> str:
    return ".".join(
        trace.stats[key].replace(".", "_") for key in ("network", "station", "location", "channel")
    )


def record_of_trace(trace: "Trace", name: str | None = None) -> Record:
    """A record with the geometry of `stats.sac` if there is one, and any response attached to the trace."""
    stats, name = trace.stats, name or trace.id
    first = stats.starttime.timestamp
    fields: dict[str, Any] = {"origin_time": first, "origin_known": False, "name": name}
    if "sac" in stats:
        # Trimming and resampling change the trace's own times but not its SAC header.
        dated = "nzyear" in stats.sac or math.isnan(number(stats.sac, "b"))
        start = first - reference_time(stats.sac) if dated else number(stats.sac, "b")
        header = {**stats.sac, "b": start, "delta": stats.delta}
        fields = record_fields(
            header | ({"kcmpnm": stats.channel} if stats.channel else {}), stats.npts, name
        )
    elif "distance" in stats:
        fields |= {"distance": stats.distance / 1000, "back_azimuth": stats.get("back_azimuth", math.nan)}
    if stats.get("response") and stats.response.response_stages:
        fields["response"] = StagedResponse(stats.response)
    fields |= {
        "dt": stats.delta,
        "code": trace_code(trace),
        "component": component_letter(stats.channel, name),
    }
    return Record(trace.data, **fields)


def join_pieces(pieces: Sequence["Trace"], name: str) -> Record:
    """One record from the pieces of a channel. Each gap is bridged by a line, reported and remembered."""
    pieces = sorted(pieces, key=lambda piece: piece.stats.starttime)
    if len(pieces) == 1:
        return record_of_trace(pieces[0], name)
    start, dt = pieces[0].stats.starttime, pieces[0].stats.delta
    if any(abs(piece.stats.delta / dt - 1) > 1e-6 for piece in pieces):
        raise InputError(f"{name}: the sampling rate changes within the record; split it there")
    offsets = [(piece.stats.starttime - start) / dt for piece in pieces]
    count = max(round(offset) + piece.stats.npts for offset, piece in zip(offsets, pieces, strict=True))
    check_count(count, MAX_RECORD_SAMPLES, f"samples in {name}", "cut it to the time of the event")
    data, filled, gaps = np.empty(count), 0, []
    for offset, piece in zip(offsets, pieces, strict=True):
        at, values = round(offset), piece.data
        shared = min(max(filled - at, 0), len(values))
        if not np.array_equal(data[at : at + shared], values[:shared]):
            raise InputError(f"{name}: two pieces overlap at {piece.stats.starttime} and disagree; keep one")
        if abs(offset - at) > _JITTER:
            warn(f"{name}: the clock jumps by {(offset - at) * dt:.2g} s at {piece.stats.starttime}")
        if at > filled:
            data[filled - 1 : at + 1] = np.linspace(data[filled - 1], values[0], at - filled + 2)
            gaps.append(((filled - 1) * dt, at * dt))
        data[at : at + len(values)] = values
        filled = max(filled, at + len(values))
    if gaps:
        missing = sum(last - first - dt for first, last in gaps)
        what = "a gap" if len(gaps) == 1 else f"{len(gaps)} gaps, in all"
        warn(f"{name}: {what} of {missing:.4g} s from {start + gaps[0][0]}, bridged by a straight line")
    return record_of_trace(pieces[0].slice(), name).replace(data=data, gaps=tuple(gaps))
