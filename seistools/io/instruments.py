"""Choosing the response for each synthetic trace from a file of channels."""

from collections.abc import Sequence
from fnmatch import fnmatch

from seistools.errors import InputError, note
from seistools.io.responses import Channel, read_channels
from seistools.signal.response import Response
from seistools.synthesis.receivers import Receiver


def load_instruments(
    source: str,
    receivers: Sequence[Receiver],
    components: Sequence[str],
    *,
    pattern: str | None = None,
    time: float | None = None,
) -> dict[tuple[str, str], Response]:
    """The response for each receiver's name and component.

    `pattern`, such as `BH?` or `00.BH?`, and `time` (s since 1970) choose among a station's channels.
    A file of one station serves receivers of any name.
    """
    channels = [
        channel
        for channel in read_channels(source)
        if channel.response is not None
        and (time is None or channel.start <= time < channel.end)
        and (
            not pattern
            or any(fnmatch(code, pattern.upper()) for code in (_code(channel), channel.code[3] or ""))
        )
    ]
    if not channels:
        raise InputError(
            f"{source} has no response to ground motion"
            + " for that channel and time" * bool(pattern or time)
        )
    one_station = len({channel.code[:2] for channel in channels}) == 1
    responses = {}
    for receiver in receivers:
        own = [channel for channel in channels if _belongs(channel, receiver)]
        if not own and not one_station:
            raise InputError(
                f"{source} has no response for the station {receiver.name}; name it in --stations"
            )
        if not own and any(_belongs(channels[0], other) for other in receivers):
            note(f"{source} describes only {channels[0].code[1]}, whose response is used for every station")
        for component in components:
            responses[receiver.name, component] = _choose(own or channels, component, source)
    return responses


def _code(channel: Channel) -> str:
    return f"{channel.code[2] or ''}.{channel.code[3] or ''}"


def _belongs(channel: Channel, receiver: Receiver) -> bool:
    network, station = ((part or "").upper() for part in channel.code[:2])
    same_network = not (network and receiver.network) or network == receiver.network.upper()
    return same_network and station in ("", receiver.name.upper())


def _choose(channels: list[Channel], component: str, source: str) -> Response:
    if len(channels) > 1:
        stand_ins = ["Z"] if component == "Z" else [component, "N", "1", "E", "2", "R", "T"]
        by_letter = ([c for c in channels if _code(c)[-1].upper() == letter] for letter in stand_ins)
        channels = next(filter(None, by_letter), [])
    if not channels:
        raise InputError(f"{source} has no channel that can record component {component}")
    codes = sorted({_code(channel).lstrip(".") for channel in channels})
    if len(codes) > 1:
        raise InputError(
            f"{source} has the channels {', '.join(codes[:6])}; choose with --instrument-channel"
        )
    response = channels[0].response
    if response is None or any(channel.response != response for channel in channels):
        raise InputError(f"{source} has several responses for {codes[0]}; choose the epoch with --origin")
    if codes[0] and not codes[0].upper().endswith(component):
        note(f"component {component} is recorded with the response of {codes[0]}")
    return response
