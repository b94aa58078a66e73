"""Channels and their responses from StationXML, RESP, SAC pole-zero files and WWSSN constants."""

import io
import math
import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.io.text import decode, excerpt, label_of, located, read_bytes, to_float
from seistools.signal.geometry import Position
from seistools.signal.response import PoleZero, Response, StagedResponse, wwssn

MAX_METADATA_BYTES = 256 * 2**20
MAX_POLES = 200

_METRES_IN = {"M": 1.0, "CM": 1e-2, "MM": 1e-3, "UM": 1e-6, "NM": 1e-9}
_DERIVATIVE_OF = {"": 0, "S": 1, "S**2": 2, "S^2": 2, "S2": 2, "S/S": 2, "(S**2)": 2}
_CODE_KEYS = {"NETWORK": 0, "STATION": 1, "LOCATION": 2, "CHANNEL": 3, "COMPONENT": 3}
_COMMENT = re.compile(r"[*#]\s*(INPUT UNITS?|[A-Z-]+)\b\s*(?:\(K\w+\))?\s*:?\s*(.*)", re.IGNORECASE)
_WWSSN_FORM = "wwssn[:TS/TG[/HS/HG[/COUPLING[/MAGNIFICATION]]]]"


@dataclass(frozen=True)
class Channel:
    """What is known of one channel between two times (s since 1970).

    `code` is (network, station, location, channel), where None matches anything. `orientation` is the
    sensor's azimuth and angle from up in degrees.
    """

    code: tuple[str | None, ...] = (None, None, None, None)
    response: Response | None = None
    position: Position | None = None
    orientation: tuple[float, float] | None = None
    start: float = -math.inf
    end: float = math.inf

    def matches(self, code: str, time: float | None = None) -> bool:
        """Whether this describes NETWORK.STATION.LOCATION.CHANNEL at `time`. No network matches any."""
        parts = code.upper().split(".")
        pairs = list(zip(self.code, parts, strict=False))[0 if parts[0] else 1 :]
        in_time = time is None or self.start <= time < self.end
        return in_time and all(own is None or own.upper() == part for own, part in pairs)


def read_channels(source: PathLike) -> list[Channel]:
    """The channels in a file or folder, or a WWSSN instrument such as `wwssn:15/100`.

    `STATION=SOURCE` ties them to that station, whatever the source itself says.
    """
    text = os.fspath(source)
    if not os.path.exists(text):
        station, bound, rest = text.partition("=")
        if bound:
            return [replace(c, code=(None, station, None, c.code[3])) for c in read_channels(rest)]
        if re.fullmatch("wwssn(:.*)?", text, re.IGNORECASE):
            return [Channel(response=_wwssn(text))]
    if os.path.isdir(text):
        paths = sorted(entry.path for entry in os.scandir(text) if entry.is_file())
        found = [path for path in paths if describes_channels(path)]
        if not found:
            raise InputError(f"{text}: the folder holds no StationXML, RESP or pole-zero file")
        return [channel for path in found for channel in read_channels(path)]
    content = read_bytes(source, MAX_METADATA_BYTES)
    with located(label_of(source)):
        if b"FDSNStationXML" in content[:4096]:
            return _inventory(content, "StationXML")
        decoded = decode(content)
        if re.search(r"^B05[02]F", decoded, re.MULTILINE):
            return _inventory(decoded.encode(), "RESP")
        return _pole_zeros(decoded, os.path.basename(text))


def read_response(source: PathLike, code: str | None = None, time: float | None = None) -> Response:
    """One response from `source` (see `read_channels`).

    If it holds several, `code` (NETWORK.STATION.LOCATION.CHANNEL) and `time` (s since 1970) choose.
    """
    channels = [channel for channel in read_channels(source) if channel.response is not None]
    if len(channels) > 1 and code is None:
        raise InputError(f"{source} holds {len(channels)} responses; give a file with one")
    found = channels[0] if len(channels) == 1 else find_channel(channels, code or "...", time)
    if found is None or found.response is None:
        raise InputError(f"{source} holds no response to ground motion" + (f" for {code}" if code else ""))
    return found.response


def find_channel(channels: Sequence[Channel], code: str, time: float | None) -> Channel | None:
    """The most specific of `channels` that describes `code` at `time`. Two that disagree are refused."""
    found = sorted((c for c in channels if c.matches(code, time)), key=lambda c: c.code.count(None))
    for rival in found[1:]:
        if rival.code.count(None) == found[0].code.count(None) and rival.response != found[0].response:
            raise InputError(f"two different responses fit {code}; give one, or tie each as STATION=FILE")
    return found[0] if found else None


def describes_channels(path: PathLike) -> bool:
    """Whether the file begins like StationXML, RESP or poles and zeros."""
    with open(path, "rb") as file:
        head = file.read(8192)
    return bool(re.search(rb"FDSNStationXML|^B05[02]F|^[ \t]*(ZEROS|POLES)\s+\d", head, re.MULTILINE | re.I))


def _wwssn(text: str) -> PoleZero:
    constants = text.partition(":")[2]
    numbers = [to_float(word) for word in constants.split("/")] if constants else []
    if None in numbers or len(numbers) not in (0, 2, 4, 5, 6):
        raise InputError(f"{excerpt(text)} is not {_WWSSN_FORM}")
    return wwssn(*(number for number in numbers if number is not None))


def _unit(name: str) -> tuple[float, int] | None:
    """Metres in the unit, and which time derivative of displacement it is. None if it is not motion."""
    length, _, time = name.upper().replace("SEC", "S").partition("/")
    return (
        (_METRES_IN[length], _DERIVATIVE_OF[time])
        if length in _METRES_IN and time in _DERIVATIVE_OF
        else None
    )


def _inventory(content: bytes, format: str) -> list[Channel]:
    from obspy import read_inventory

    if b"<!ENTITY" in content:
        raise InputError("XML entities are not accepted in StationXML")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            inventory = read_inventory(io.BytesIO(content), format=format.upper())
        channels = [
            _channel(network.code, station.code, channel, has_geometry=format != "RESP")
            for network in inventory
            for station in network
            for channel in station.channels or [station]
        ]
    except Exception as error:  # obspy raises many kinds, bare Exception among them
        raise InputError(f"the {format} is damaged ({error})") from None
    if not channels:
        raise InputError(f"the {format} describes no station")
    return channels


def _channel(network: str, station: str, node: Any, has_geometry: bool) -> Channel:
    """From obspy's Channel, or from its Station if the file lists no channels."""
    is_channel = hasattr(node, "location_code")
    stages = getattr(node, "response", None)
    usable = stages and stages.response_stages
    oriented = is_channel and has_geometry and node.azimuth is not None and node.dip is not None
    return Channel(
        (network, station, *((node.location_code, node.code) if is_channel else (None, None))),
        StagedResponse(stages) if usable else None,
        (float(node.latitude), float(node.longitude)) if has_geometry else None,
        (float(node.azimuth), float(node.dip) + 90) if oriented else None,
        node.start_date.timestamp if node.start_date else -math.inf,
        node.end_date.timestamp if node.end_date else math.inf,
    )


class _Block:
    """One response of a pole-zero file, as its lines arrive."""

    def __init__(self) -> None:
        self.comments: dict[str, str] = {}
        self.counts: dict[str, float] = {}
        self.roots: dict[str, list[complex]] = {"ZEROS": [], "POLES": []}

    def channel(self, file_name: str) -> Channel:
        if "CONSTANT" not in self.counts or "POLES" not in self.counts:
            raise InputError("a pole-zero response needs POLES and CONSTANT lines; is the file cut short?")
        zeros, poles = self.roots["ZEROS"], self.roots["POLES"]
        if len(poles) < self.counts["POLES"]:
            raise InputError(f"POLES announces {self.counts['POLES']:g} values, but {len(poles)} follow")
        name = (self.comments.get("INPUT UNIT", "").split() or ["M"])[0]
        unit = _unit(name)
        if unit is None:
            raise InputError(f"the input unit {excerpt(name)} is not ground motion, such as M, NM or M/S")
        # Zeros that are announced but not listed lie at the origin.
        zeros = zeros + [0j] * (int(self.counts.get("ZEROS", 0)) - len(zeros) + unit[1])
        response = PoleZero(tuple(zeros), tuple(poles), self.counts["CONSTANT"] / unit[0])
        start, end = self._time("START", "EFFECTIVE") or -math.inf, self._time("END", "ENDDATE") or math.inf
        return Channel(self._code(file_name), response, start=start, end=end)

    def _code(self, file_name: str) -> tuple[str | None, ...]:
        named = re.match(r"SAC_PZs_(\w*?)_(\w+?)_(\w{3})(_|$)", file_name)
        code: list[str | None] = [named[1], named[2], None, named[3]] if named else [None] * 4
        for key, place in _CODE_KEYS.items():
            value = self.comments.get(key)
            if value is not None and re.fullmatch(r"[\w-]*", value) and (value or key == "LOCATION"):
                code[place] = value.strip("-")
        return tuple(code)

    def _time(self, *keys: str) -> float | None:
        for key in keys:
            try:
                return datetime.fromisoformat(self.comments.get(key, "")).replace(tzinfo=UTC).timestamp()
            except ValueError:
                continue
        return None


def _pole_zeros(text: str, file_name: str) -> list[Channel]:
    blocks, section = [_Block()], ""
    for number, line in enumerate(text.split("\n"), 1):
        words = line.replace(",", " ").split()
        if not words:
            continue
        key = words[0].upper()
        if key[0] in "*#":
            if len(blocks[-1].counts) == 3:
                blocks.append(_Block())
            if comment := _COMMENT.match(line.strip()):
                name = " ".join(comment[1].upper().replace("UNITS", "UNIT").split())
                blocks[-1].comments[name] = comment[2].strip()
            continue
        with located(f"line {number}"):
            if key in ("ZEROS", "POLES", "CONSTANT"):
                if key in blocks[-1].counts:
                    blocks.append(_Block())
                section, blocks[-1].counts[key] = key, _announced(key, words)
            else:
                _add_root(blocks[-1], section, words, line)
    filled = [block for block in blocks if block.counts]
    if not filled:
        raise InputError("the file is not StationXML, RESP or poles and zeros")
    return [block.channel(file_name) for block in filled]


def _announced(key: str, words: list[str]) -> float:
    value = to_float(words[1]) if len(words) == 2 else None
    if value is None or (key != "CONSTANT" and value not in range(MAX_POLES + 1)):
        wanted = "one number" if key == "CONSTANT" else f"a count of at most {MAX_POLES}"
        raise InputError(f"{key} must be followed by {wanted}")
    return value


def _add_root(block: _Block, section: str, words: list[str], line: str) -> None:
    if section not in block.roots or section not in block.counts:
        raise InputError(f"{excerpt(line.strip())} is not part of StationXML, RESP or poles and zeros")
    real, imaginary = map(to_float, words) if len(words) == 2 else (None, None)
    if real is None or imaginary is None:
        raise InputError(f"expected a real and an imaginary part, not {excerpt(line.strip())}")
    if len(block.roots[section]) >= block.counts[section]:
        raise InputError(f"more values follow {section} than it announces")
    block.roots[section].append(complex(real, imaginary))
