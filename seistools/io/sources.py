"""Source YAML, and time functions in files."""

import math
import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from seistools.errors import InputError
from seistools.io.output import PathLike
from seistools.io.text import excerpt, label_of, located
from seistools.io.yaml_reader import check_keys, number, read_yaml
from seistools.limits import check_count
from seistools.sources import mechanism
from seistools.sources.description import describe_source
from seistools.sources.fault import MAX_SUB_SOURCES, RectangularFault, Source
from seistools.sources.time_functions import Sampled, TimeFunction, time_function

_NUMBERS = (
    *("depth", "north", "east", "delay", "weight", "strike", "dip", "rake", "mw", "moment", "sv_source"),
    *("length", "width", "rupture_velocity", "spacing"),
)
_LISTS = {"moment_tensor": 6, "force": 3, "hypocentre": 2}
_KEYS = (*_NUMBERS, *_LISTS, "explosion", "stf", "duration")


def load_sources(path: PathLike) -> list[Source]:
    """The sub-events in a source file, or in stdin for `-`. A `fit` block is ignored."""
    document = read_yaml(path)
    with located(label_of(path)):
        entries = check_keys(document, ("sources", "fit", "name"), ["sources"], "a source file")["sources"]
        if not isinstance(entries, list) or not entries:
            raise InputError("sources must be a list, with one line `- {depth: ..., ...}` for each sub-event")
        check_count(len(entries), MAX_SUB_SOURCES, "sub-events", "use fewer")
        sources = []
        for count, entry in enumerate(entries, 1):
            with located(f"source {count}"):
                sources.append(_source(check_keys(entry, _KEYS, ["depth"], "it"), os.path.dirname(path)))
        return sources


def _source(entry: dict[str, Any], folder: str) -> Source:
    values: dict[str, Any] = {key: number(entry[key], key) for key in _NUMBERS if key in entry}
    for key, size in _LISTS.items():
        if key in entry:
            if not isinstance(entry[key], list) or len(entry[key]) != size:
                raise InputError(f"{key} must be a list of {size} numbers")
            values[key] = tuple(number(item, key) for item in entry[key])
    angles = [values.pop(key) for key in ("strike", "dip", "rake") if key in values]
    if len(angles) not in (0, 3):
        raise InputError("a double couple needs all of strike, dip and rake")
    if not isinstance(explosion := entry.get("explosion", False), bool):
        raise InputError(f"explosion must be true or false, not {excerpt(explosion)}")
    if "duration" in entry:
        if "stf" in entry:
            raise InputError("give stf or duration, not both; duration: D is short for stf: triangle:D")
        entry["stf"] = f"triangle:{number(entry['duration'], 'duration')}"
    if not isinstance(stf := entry.get("stf", "step"), str):
        raise InputError(f'stf must be a text such as "triangle:2", not {excerpt(stf)}')
    return describe_source(
        plane=tuple(angles) or None, explosion=explosion, stf=load_time_function(stf, folder), **values
    )


def source_entry(source: Source) -> dict[str, Any]:
    """The entry of a source file that reads back as `source`. A double couple is given by its angles."""
    point = source.source if isinstance(source, RectangularFault) else source
    entry: dict[str, Any] = {"depth": point.depth}
    entry |= {key: value for key in ("north", "east", "delay") if (value := getattr(point, key))}
    tensor = point.moment_tensor
    if tensor.any() and point.force.any():
        raise InputError("a source file cannot hold a tensor and a force in one entry; make them two sources")
    if isinstance(source, RectangularFault):
        parts = mechanism.as_matrix(mechanism.double_couple(source.strike, source.dip, [90, 0]))
        rake = math.degrees(math.atan2(*np.sum(parts * mechanism.as_matrix(tensor), axis=(1, 2))))
        entry |= _slip((source.strike, source.dip, rake), point.moment)
        keys = ("length", "width", "rupture_velocity", "hypocentre", "spacing")
        entry |= {key: value for key in keys if (value := getattr(source, key)) is not None}
    elif tensor.any() and mechanism.decomposition(tensor)[1] > 1 - 1e-9:
        entry |= _slip(mechanism.nodal_planes(tensor)[0], point.moment)
    elif tensor.any() or point.force.any():
        entry["moment_tensor" if tensor.any() else "force"] = significant(
            tensor if tensor.any() else point.force
        )
    if point.sv_moment:
        size = point.moment or abs(point.sv_moment)
        entry |= {"sv_source": point.sv_moment / size} | ({} if point.moment else {"moment": size})
    return entry | {"stf": str(point.stf)}


def _slip(plane: mechanism.Plane, moment: float) -> dict[str, float]:
    angles = {key: round(angle, 2) + 0.0 for key, angle in zip(("strike", "dip", "rake"), plane, strict=True)}
    return angles | {"mw": round(mechanism.magnitude(moment), 4)}


def significant(values: Iterable[float]) -> list[float]:
    """To five significant digits."""
    return [float(f"{value + 0.0:.5g}") for value in values]


def load_time_function(description: str, folder: str = "") -> TimeFunction:
    """A named shape, or `file:PATH`: two columns, time in s and moment rate. PATH is relative to `folder`."""
    if not description.lower().startswith("file:"):
        return time_function(description)
    from seistools.io.table_reader import parse_table
    from seistools.io.text import read_text
    from seistools.io.units import TIME

    path = os.path.join(folder, description[5:])
    text = read_text(path)
    with located(label_of(path)):
        try:
            table = parse_table(text)
        except InputError:
            table = parse_table(text, ["time_s", "rate"])
        times, unit = table.find(("time", "t"), TIME) or (next(iter(table)), "")
        others = [name for name in table if name != times]
        named = others if len(others) == 1 else [name for name in others if "rate" in name.split("_")]
        if len(named) != 1:
            raise InputError("a time function needs two columns: time in s, and rate")
        rates = named[0]
        return Sampled(
            table.numbers(times) * TIME.get(unit, 1.0), table.numbers(rates), os.path.abspath(path)
        )
