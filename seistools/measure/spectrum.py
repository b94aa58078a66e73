"""From a record to the spectrum of the part of it that matters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.errors import InputError, note, warn
from seistools.measure.lattice import node_omega, node_range
from seistools.measure.picking import FASTEST, Picking
from seistools.signal.quality import glitch, longest_dropout
from seistools.signal.record import Record
from seistools.signal.series import band_weights, detrended, fast_length, fourier_sums, taper_ends

# Filters reach past the periods asked for, since a sloping spectrum shifts what each one passes.
_SHORTER, _LONGER = 1.6, 2.0
_LOOK_BEYOND = 12.0
SAMPLES_A_PERIOD = 2.5
_TAPERED_PART = 0.04


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The transform of `record` at multiples of 1 / `duration`, with time counted from its first sample.

    `nodes` are the lattice's frequencies to analyse, `band` the shortest and longest period asked for,
    `window` the times to search, and `whole` the times between which no wave can have been cut off.
    """

    record: Record
    values: Complexes
    duration: float
    nodes: range
    band: tuple[float, float]
    window: tuple[float, float]
    whole: tuple[float, float]

    @property
    def omega(self) -> Floats:
        return np.arange(len(self.values), dtype=np.float64) * (2 * math.pi / self.duration)


def spectra_of(
    records: Sequence[Record], periods: Floats, picking: Picking, longest: float = 0.0, finer: int = 1
) -> list[Spectrum]:
    """Spectra on one grid of frequencies and of one kind of motion, whatever the sampling of each record.

    The analysis goes on to the period `longest` if the records allow. `finer` refines the grid.
    """
    band = (float(periods.min()), float(periods.max()))
    records = [_one_sided(_checked(record), picking.lags) for record in records]
    records = [
        _cut(record, picking.window(record.distance), band[0], max(band[1], longest)) for record in records
    ]
    coarsest = max(records, key=lambda record: record.dt)
    length = min(record.end - record.start for record in records)
    nodes = node_range(
        max(band[0] / _SHORTER, SAMPLES_A_PERIOD * coarsest.dt),
        min(max(band[1] * _LONGER, longest), length / 2),
    )
    if len(nodes) < 3:
        raise InputError(
            f"{coarsest.name}: no period can be measured: the record holds only "
            f"{SAMPLES_A_PERIOD * coarsest.dt:.3g} to {length / 2:.3g} s"
        )
    low, high = node_omega(nodes)[[0, -1]] / (2 * math.pi)
    # The padding keeps the slowest filter from carrying one end of a record round to the other.
    needed = finer * max(record.end - record.start + min(4 / low, length) for record in records)
    duration = fast_length(math.ceil(needed / coarsest.dt) + 1) * coarsest.dt
    count = int(min(2 * high, 0.5 / coarsest.dt) * duration)
    convert = need_conversion(records)
    spectra = []
    for record in records:
        window = picking.window(record.distance)
        data, whole = _tapered(record, window[0])
        values = fourier_sums(data, record.dt / duration, count) * record.dt
        if convert:
            frequencies = np.arange(count) / duration
            weights = band_weights(frequencies, low, np.inf)
            values[weights > 0] *= record.to_motion("displacement", frequencies[weights > 0])
            values *= weights
            record = record.replace(motion="displacement", response=None, unit="m")
        spectra.append(Spectrum(record, values, duration, nodes, band, window, whole))
    return spectra


def require_distance(record: Record) -> None:
    if not isinstance(record, Record):
        raise InputError(
            f"expected a Record, not a {type(record).__name__}; seistools.read_records gives them"
        )
    if math.isnan(record.distance):
        raise InputError(
            f"{record.name}: the record has no distance; set dist or the coordinates in its header, "
            "or give --distance, or --event and --inventory"
        )
    if record.distance == 0:
        raise InputError(f"{record.name}: the distance is 0 km; give the true one with --distance")


def useful_part(record: Record, picking: Picking, longest: float) -> Record:
    """The record without what no measurement up to the period `longest` (s) can use."""
    if record.correlation or picking.lags or not record.distance > 0:
        return record
    first, last = _span(picking.window(record.distance), lookout(record.distance, longest))
    return (
        record.between(first, last)
        if first < record.end - record.dt and last > record.start + record.dt
        else record
    )


def lookout(distance: float, longest: float) -> float:
    """The period (s) out to which the count of cycles is sought: until few fit in the path."""
    return max(
        longest, min(_LOOK_BEYOND * longest, distance / (0.5 * FASTEST) if distance > 100 else math.inf)
    )


def _span(window: tuple[float, float], longest: float) -> tuple[float, float]:
    return window[0] - window[1] / 2 - 20 * longest, 1.5 * window[1] + 20 * longest


def _checked(record: Record) -> Record:
    require_distance(record)
    if record.data.min() == record.data.max():
        raise InputError(f"{record.name}: all samples are equal; the channel is dead or the wave not excited")
    if record.response is None and not record.motion and not record.correlation and record.in_counts:
        warn(
            f"{record.name}: the record is in counts with no response, so the instrument's delay stays in it"
        )
    return record


def _one_sided(record: Record, lags: str | None) -> Record:
    """An earthquake's record as it is, or the chosen side of a correlation."""
    if lags is None and not record.correlation:
        if not record.origin_known:
            warn(
                f"{record.name}: no origin time is given, so it is taken to be "
                f"{-record.start + 0.0:.6g} s after "
                "the first sample; set o in the header, or give --origin or --event"
            )
        return record
    record = record.replace(correlation=True)
    mirrored = record.replace(data=record.data[::-1], start=-record.end)
    if lags == "negative":
        return mirrored.between(0.0, math.inf)
    positive = record.between(0.0, math.inf)
    if lags == "positive" or mirrored.end < 2 * record.dt:
        return positive
    if lags is None:
        note("a record centred on its zero is taken for a noise correlation and folded; see --lags")
    mirrored = mirrored.resampled(record.dt, positive.start, positive.end)
    return mirrored.replace(data=(mirrored.data + positive.data[: len(mirrored.data)]) / 2)


def _cut(record: Record, window: tuple[float, float], shortest: float, longest: float) -> Record:
    """The window, with enough on each side to show the noise but none of the gaps there."""
    if record.start >= window[1] or record.end <= window[0]:
        raise InputError(
            f"{record.name}: the record spans {record.start:.6g} to {record.end:.6g} s after the origin, but "
            f"surface waves arrive at {window[0]:.4g} to {window[1]:.4g} s; check the origin time and "
            "the distance"
        )
    first, last = _span(window, longest)
    for opens, closes in record.gaps:
        if closes - opens - record.dt < shortest / 8:  # a line across so little does no harm
            continue
        if closes > window[0] and opens < window[1]:
            raise InputError(
                f"{record.name}: a gap from {opens:.6g} to {closes:.6g} s after the origin lies among "
                "the surface "
                "waves; if they pass it by, narrow the search with --min-velocity or --max-velocity"
            )
        first, last = (max(first, closes), last) if closes <= window[0] else (first, min(last, opens))
    record = record.between(first, last)
    at, count = longest_dropout(record.data)
    if count > 10 and count * record.dt > shortest / 4:
        warn(
            f"{record.name}: the record is zero for {count * record.dt:.4g} s from "
            f"{record.start + at * record.dt:.6g} s after the origin, like a filled gap"
        )
    spike = glitch(record.data)
    if spike is not None and window[0] < (time := record.start + spike * record.dt) < window[1]:
        warn(
            f"{record.name}: a glitch {time:.6g} s after the origin may be picked as a wave of "
            f"{record.distance / time:.3g} km/s at every period; remove it"
        )
    return record


def _tapered(record: Record, earliest: float) -> tuple[Floats, tuple[float, float]]:
    data = detrended(record.data)
    last = int(_TAPERED_PART * len(data))
    early = earliest - record.start
    first = min(last, int(0.8 * early / record.dt)) if early > 0 else last
    taper_ends(data, first, last)
    opens = -math.inf if early > 0 else record.start + first * record.dt / 2
    return data, (opens, record.end - last * record.dt / 2)


def need_conversion(records: Sequence[Record]) -> bool:
    """Whether the records must become displacement to be rid of their instruments, or to be compared."""
    kinds = {"response" if record.response else record.motion for record in records}
    if "" in kinds and len(kinds) > 1:
        unknown = next(record for record in records if not (record.response or record.motion))
        if unknown.in_counts:
            raise InputError(
                f"{unknown.name}: the record is in counts, and unlike the others has no response"
            )
        warn(
            f"{unknown.name}: the header does not say what motion this is (idep); it is taken as displacement"
        )
    return len(kinds) > 1 or "response" in kinds
