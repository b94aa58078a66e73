"""Vertical, radial and transverse motion from sensors of any orientation."""

import math
from collections.abc import Sequence

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.signal.record import Record
from seistools.signal.series import fast_length

COMPONENTS = "ZRT"

# A sensor within half a degree of a direction is taken as it is; more leakage than this is rotated away.
_LEAKAGE = math.sin(math.radians(0.5))
_NODES = 1000
_NOMINAL = {"Z": (0.0, 0.0), "N": (0.0, 90.0), "E": (90.0, 90.0)}


def direction(record: Record) -> Floats | None:
    """The sensor's unit vector in (Z, R, T), or None if unknown. The orientation outranks the letter."""
    orientation = record.orientation or _NOMINAL.get(record.component)
    if orientation is not None and not record.correlation:
        tilt = math.radians(orientation[1])
        if abs(math.sin(tilt)) < _LEAKAGE:
            return np.array([math.copysign(1.0, math.cos(tilt)), 0.0, 0.0])
        turn = math.radians(orientation[0] - record.back_azimuth - 180)
        if not math.isnan(turn):
            return np.array(
                [math.cos(tilt), math.sin(tilt) * math.cos(turn), math.sin(tilt) * math.sin(turn)]
            )
    return np.eye(3)[COMPONENTS.index(record.component)] if record.component in tuple(COMPONENTS) else None


def recorded_component(record: Record) -> str:
    """Z, R or T if the sensor points along it (or against it), or else an empty string."""
    vector = direction(record)
    if vector is None or sorted(map(abs, vector.tolist()))[1] >= _LEAKAGE:
        return ""
    return COMPONENTS[int(np.argmax(np.abs(vector)))]


def rotate(records: Sequence[Record], component: str) -> Record:
    """Z (up), R (away from the source) or T (90 degrees clockwise from R) from one station's records.

    The sensors need not be orthogonal. Their start times, sampling and responses may differ.
    """
    if component not in tuple(COMPONENTS):
        raise InputError(f"the component must be Z, R or T, not {component!r}")
    target = np.eye(3)[COMPONENTS.index(component)]
    known = [(record, vector) for record in records if (vector := direction(record)) is not None]
    for record, vector in known:
        if recorded_component(record) == component:
            if vector @ target > 0 and record.component == component:
                return record
            return _pointed(record, record.data * np.sign(vector @ target), component)
    matrix = np.array([vector for _, vector in known]).reshape(-1, 3).T
    weights = np.linalg.pinv(matrix, rcond=0.05) @ target
    if np.linalg.norm(matrix @ weights - target) > _LEAKAGE:
        raise InputError(f"{records[0].name}: there is no {component} component; {_cure(records, component)}")
    used = np.flatnonzero(np.abs(weights) > 1e-9)
    parts = _aligned([known[index][0] for index in used])
    data = sum(weights[i] * _as_recorded_by(part, parts[0]) for i, part in zip(used, parts, strict=True))
    gaps = tuple(sorted({gap for part in parts for gap in part.gaps}))
    code = parts[0].code[:-1] + component if parts[0].code[-1] != "." else parts[0].code
    rotated = parts[0].replace(
        unit="counts" if records[0].in_counts else parts[0].unit,
        gaps=gaps,
        code=code,
        name=f"{parts[0].name} (rotated to {component})",
    )
    return _pointed(rotated, np.asarray(data), component)


def _cure(records: Sequence[Record], component: str) -> str:
    if component == "Z":
        return "give the vertical record"
    if sum(recorded_component(record) != "Z" for record in records) < 2:
        return "give it, or two horizontal records to rotate"
    if math.isnan(records[0].back_azimuth):
        return "rotation needs --back-azimuth, or the coordinates of station and event"
    return "rotation needs two horizontal sensors of known, different azimuths (cmpaz, or --inventory)"


def _pointed(record: Record, data: Floats, component: str) -> Record:
    azimuth = (record.back_azimuth + (180 if component == "R" else 270)) % 360
    orientation = (0.0, 0.0) if component == "Z" else None if math.isnan(azimuth) else (azimuth, 90.0)
    return record.replace(data=data, component=component, orientation=orientation)


def _aligned(records: list[Record]) -> list[Record]:
    """The records on the samples of the coarsest, over the time that all of them cover."""
    records = [record.counted_from(records[0].origin_time) for record in records]
    first, last = max(record.start for record in records), min(record.end for record in records)
    dt = max(record.dt for record in records)
    if last - first < 2 * dt:
        raise InputError(f"{records[0].name} and {records[-1].name} do not overlap in time")
    return [record.resampled(dt, first, last) for record in records]


def _as_recorded_by(record: Record, other: Record) -> Floats:
    """The data that the other record's instrument would have given, so that the two can be added."""
    if (record.response is None) != (other.response is None):
        raise InputError(f"only one of {record.name} and {other.name} has a response; rotation needs both")
    if record.response is None or other.response is None:
        if record.motion and other.motion and record.motion != other.motion:
            raise InputError(f"{record.name} is {record.motion}, but {other.name} is {other.motion}")
        return record.data
    if record.response == other.response:
        return record.data
    length = fast_length(2 * len(record.data))
    frequencies = np.fft.rfftfreq(length, record.dt)
    # Digital filters are slow to evaluate, and the ratio of two responses is smooth.
    low, high = float(frequencies[1]), float(frequencies[-1])
    nodes = np.union1d(np.geomspace(low, high, _NODES), np.linspace(low, high, _NODES))
    ratio = np.interp(frequencies, nodes, other.response(nodes) * record.to_motion("displacement", nodes))
    spectrum = np.fft.rfft(record.data - record.data.mean(), length)
    return np.fft.irfft(spectrum * ratio, length)[: len(record.data)]
