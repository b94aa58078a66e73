"""What the grid and plane-wave runs of `propmat` share."""

import sys
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from seistools.errors import InputError
from seistools.io.output import is_stdout
from seistools.io.seismograms import check_target
from seistools.synthesis.seismogram import DEFAULT_ORIGIN


def single_receiver_depth(values: Mapping[str, Any]) -> float:
    depths = values["receiver_depths"]
    if depths is not None and len(depths) > 1:
        raise InputError("--grid and --plane-wave take one --receiver-depth")
    return 0.0 if depths is None else float(depths[0])


def origin_time(values: Mapping[str, Any]) -> datetime:
    origin: datetime = values["origin_time"] or DEFAULT_ORIGIN
    return origin if origin.tzinfo else origin.replace(tzinfo=UTC)


def wants_traces(values: Mapping[str, Any], count: int) -> bool:
    """Whether `count` traces are to be written, after checking that they can be."""
    check_target(values["output"], count)
    on_terminal = is_stdout(values["output"]) and sys.stdout.isatty()
    if on_terminal and not values["plot"]:
        raise InputError(
            "seismograms are binary: give -o DIR/, -o FILE.mseed or --plot FILE, or pipe them on"
        )
    return not on_terminal
