"""Reading binary SAC of either byte order, at a small part of what obspy costs to import and call."""

import math
import os
import re
import struct
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

import numpy as np

from seistools.errors import InputError, warn
from seistools.io.record_files import HEAD_BYTES, sac_byte_order
from seistools.io.sac_layout import FLOAT_WORDS, INTEGER_WORDS, TEXT_BYTES, UNSET
from seistools.limits import MAX_RECORD_SAMPLES, check_count
from seistools.signal.geometry import KM_PER_DEGREE, check_position, geodesic, rough_distance

_USED = ("delta", "b", "o", "stla", "stlo", "evla", "evlo", "evdp", "dist", "az", "baz", "gcarc")
_FLOATS = {key: FLOAT_WORDS[key] for key in (*_USED, "stdp", "cmpaz", "cmpinc")}
# Version 7 repeats some values in double precision after the samples.
_FOOTER = {"delta": 0, "b": 1, "o": 3, "evlo": 16, "evla": 17, "stlo": 18, "stla": 19}
_FOOTER_BYTES = 22 * 8
_MOTION_OF = {6: "displacement", 7: "velocity", 8: "acceleration"}
_TIME_SERIES, _ZERO_IS_ORIGIN = 1, 11
_DEEPEST_KM = 800
# Other programs keep other things in kuser0.
_UNIT = re.compile(r"counts|(m|Pa|1)(/\w+)*")


def parse_header(head: bytes, size: int) -> dict[str, Any]:
    """The values that are set, by SAC's names, of a file of `size` bytes."""
    order = sac_byte_order(head)
    if order is None or len(head) < HEAD_BYTES:
        raise InputError("the SAC header is cut short")
    floats, integers = np.frombuffer(head, order + "f4", 70), struct.unpack_from(order + "40i", head, 280)
    header: dict[str, Any] = {key: integers[at] for key, at in INTEGER_WORDS.items() if integers[at] != UNSET}
    header |= {key: floats[at] for key, at in _FLOATS.items() if floats[at] != UNSET}
    for key, at in TEXT_BYTES.items():
        text = head[440 + at : 448 + at].partition(b"\0")[0].decode("latin-1").strip()
        if text != str(UNSET) and text.isprintable():
            header[key] = text
    if header.get("iftype", _TIME_SERIES) != _TIME_SERIES or header.get("leven") == 0:
        raise InputError("the SAC file is not an evenly sampled time series")
    count = header.get("npts", 0)
    check_count(count, MAX_RECORD_SAMPLES, "samples in a record", "cut or decimate it")
    if count < 0 or size != HEAD_BYTES + 4 * count + _FOOTER_BYTES * (header["nvhdr"] == 7):
        held = (size - HEAD_BYTES) // 4
        raise InputError(
            f"the SAC header announces {count} samples, but the file holds {held}; it is damaged"
        )
    return header


def parse_sac(content: bytes) -> tuple[dict[str, Any], np.ndarray]:
    header, order = parse_header(content, len(content)), sac_byte_order(content)
    if header["nvhdr"] == 7:
        doubles = struct.unpack(f"{order}22d", content[-_FOOTER_BYTES:])
        header |= {key: doubles[at] for key, at in _FOOTER.items() if key in header}
    return header, np.frombuffer(content, f"{order}f4", header["npts"], HEAD_BYTES)


def number(header: Mapping[str, Any], key: str) -> float:
    """NaN if unset. Single precision gives the shortest decimal that rounds to it, so 0.025 is 0.025."""
    value = float(str(header[key])) if key in header else math.nan
    return value if math.isfinite(value) and value != UNSET else math.nan


def reference_time(header: Mapping[str, Any]) -> float:
    """The time of the header's zero in s since 1970, or 0 if it has no date."""
    year = int(header.get("nzyear", 0))
    if not 1 <= year <= 9999:
        return 0.0
    seconds_in = {"nzjday": 86400, "nzhour": 3600, "nzmin": 60, "nzsec": 1, "nzmsec": 1e-3}
    start = datetime(year + 1900 * (year < 100), 1, 1, tzinfo=UTC).timestamp() - 86400
    return start + sum(int(header.get(key, key == "nzjday")) * unit for key, unit in seconds_in.items())


def channel_code(header: Mapping[str, Any]) -> str:
    return ".".join(header.get(key, "").replace(".", "_") for key in ("knetwk", "kstnm", "khole", "kcmpnm"))


def component_letter(channel: str, file_name: str) -> str:
    """The last letter of the channel, or else of a name such as `CCM.r` or `A.Z.sac`."""
    if channel:
        return channel[-1].upper()
    endings = os.path.basename(file_name).upper().removesuffix(".SAC").split(".")[1:]
    return endings[-1] if endings and endings[-1] in tuple("ZRTNE") else ""


def record_fields(header: Mapping[str, Any], count: int, name: str) -> dict[str, Any]:
    """The arguments of `Record`, data aside, that a SAC header gives."""
    dt, first, origin, depth = (number(header, key) for key in ("delta", "b", "o", "evdp"))
    first = 0.0 if math.isnan(first) else first
    # Only a correlation is centred on its zero and has no source depth.
    two_sided = first < 0 and abs(2 * first + (count - 1) * dt) < 1.5 * dt
    correlation = two_sided and not abs(origin) > 0 and not depth > 0
    known = not math.isnan(origin) or correlation or header.get("iztype") == _ZERO_IS_ORIGIN
    origin = 0.0 if math.isnan(origin) else origin
    component = component_letter(header.get("kcmpnm", ""), name)
    return _geometry(header, name) | {
        "dt": dt,
        "start": first - origin,
        "origin_time": reference_time(header) + origin,
        "origin_known": known,
        "correlation": correlation,
        "depth": depth / 1000 if depth > _DEEPEST_KM else depth,  # older files give metres
        "component": component,
        "orientation": None if correlation else _orientation(header, component, name),
        "motion": _MOTION_OF.get(header.get("idep", 0), ""),
        "unit": unit if _UNIT.fullmatch(unit := header.get("kuser0", "")) else "",
        "receiver_depth": number(header, "stdp") / 1000 if abs(number(header, "stdp")) > 0 else 0.0,
        "earth": {"flat": "flat", "sphere": "spherical"}.get(header.get("kuser1", ""), ""),
        "code": channel_code(header),
        "name": name,
    }


def _geometry(header: Mapping[str, Any], name: str) -> dict[str, Any]:
    position, epicentre = (_position(header, prefix) for prefix in ("st", "ev"))
    path = [number(header, key) for key in ("dist", "az", "baz")]
    if position and epicentre:
        rough = rough_distance(epicentre, position)
        if abs(path[0] - rough) > 0.02 * rough + 0.01:
            warn(f"{name}: dist is {path[0]:g} km and is used, but the coordinates lie {rough:.5g} km apart")
        if math.isnan(sum(path)):
            computed = geodesic(epicentre, position)
            path = [other if math.isnan(own) else own for own, other in zip(path, computed, strict=True)]
    distance = number(header, "gcarc") * KM_PER_DEGREE if math.isnan(path[0]) else path[0]
    return {
        "distance": distance,
        "azimuth": path[1],
        "back_azimuth": path[2],
        "position": position,
        "epicentre": epicentre,
    }


def _position(header: Mapping[str, Any], prefix: str) -> tuple[float, float] | None:
    latitude, longitude = number(header, prefix + "la"), number(header, prefix + "lo")
    return None if math.isnan(latitude + longitude) else check_position(latitude, longitude)


def _orientation(header: Mapping[str, Any], component: str, name: str) -> tuple[float, float] | None:
    azimuth, tilt = number(header, "cmpaz"), number(header, "cmpinc")
    if component == "Z" and tilt == -90:  # a SEED dip, written where the angle from up belongs
        return (0.0, 0.0)
    if component in tuple("NERT12") and (tilt == 0 or math.isnan(tilt)):
        if tilt == 0:
            warn(f"{name}: cmpinc says vertical, but the channel is horizontal and is taken as such")
        tilt = 90.0
    if tilt in (0, 180):
        return (0.0, tilt)
    if component in ("R", "T"):
        turn = math.radians(azimuth - number(header, "baz") - (90 if component == "T" else 0))
        if abs(math.sin(turn)) > 0.05:
            warn(f"{name}: cmpaz is {azimuth:g} degrees and is used, but the channel is named {component}")
    return None if math.isnan(azimuth + tilt) else (azimuth, tilt)
