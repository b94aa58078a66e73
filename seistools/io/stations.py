"""Station lists: a table of coordinates, offsets or distances, or StationXML."""

import io
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError, note
from seistools.io.output import PathLike
from seistools.io.table_reader import parse_table
from seistools.io.text import decode, excerpt, label_of, located, read_bytes
from seistools.io.text_table import TextTable
from seistools.io.units import LENGTH, scaled
from seistools.limits import check_count
from seistools.synthesis.plan import MAX_TRACES
from seistools.synthesis.receivers import Receiver

_DEGREES = dict.fromkeys(("deg", "degree", "degrees"), 1.0)
_COLUMNS = {
    "latitude": (("latitude", "lat", "stla"), _DEGREES),
    "longitude": (("longitude", "lon", "long", "lng", "stlo"), _DEGREES),
    "north": (("north",), LENGTH),
    "east": (("east",), LENGTH),
    "distance": (("distance", "dist"), LENGTH),
    "azimuth": (("azimuth", "az"), _DEGREES),
    "depth": (("depth",), LENGTH),
}
_LABELS = {
    "name": ("station", "name", "sta", "code", "station_name", "station_code"),
    "network": ("network", "net"),
}
_FORMS = "latitude and longitude, north_km and east_km, or distance_km and azimuth_deg"


def load_stations(path: PathLike, epicentre: tuple[float, float] | None = None) -> list[Receiver]:
    """The receivers in a file. Coordinates need the `epicentre`: latitude and longitude in degrees."""
    content = read_bytes(path)
    with located(label_of(path)):
        if b"FDSNStationXML" in content[:2000]:
            return _from_inventory(content, _needed(epicentre))
        table = parse_table(decode(content))
        check_count(table.size, MAX_TRACES, "stations", "split the file")
        return _from_table(table, epicentre)


def _needed(epicentre: tuple[float, float] | None) -> tuple[float, float]:
    if epicentre is None:
        raise InputError("stations given by coordinates need --epicentre LAT,LON")
    return epicentre


def _from_table(table: TextTable, epicentre: tuple[float, float] | None) -> list[Receiver]:
    columns: dict[str, Floats] = {}
    labels: dict[str, np.ndarray] = {}
    unused = list(table)
    for key, (aliases, units) in _COLUMNS.items():
        if found := table.find(aliases, units):
            columns[key] = scaled(table.numbers(found[0]), units.get(found[1], 1.0))
            unused.remove(found[0])
    for key, aliases in _LABELS.items():
        if found := table.find(aliases):
            labels[key] = table.texts(found[0])
            unused.remove(found[0])
    if found := table.find(_LABELS["name"]):
        summary = np.isin(np.char.lower(labels["name"]), ("total", "totals", "average"))
        table.require(~summary, found[0], "a station, with no row of totals")
    pairs = [("latitude", "longitude"), ("north", "east"), ("distance", "azimuth")]
    forms = [pair for pair in pairs if set(pair) <= set(columns)]
    if len(forms) != 1:
        raise InputError(f"a station table needs one pair of columns: {_FORMS}")
    if unused:
        note(
            f"the stations' column {excerpt(unused[0])}"
            + f" and {len(unused) - 1} more" * (len(unused) > 1)
            + " went unused"
        )
    first, second = forms[0]
    if first == "latitude":
        epicentre = _needed(epicentre)
    receivers = []
    for row in range(table.size):
        more: dict[str, Any] = {key: str(texts[row]) for key, texts in labels.items()}
        more |= {"depth": float(columns["depth"][row]) if "depth" in columns else 0.0, "epicentre": epicentre}
        make: Any = {"latitude": Receiver.at_coordinates, "north": Receiver.at_offset, "distance": Receiver}[
            first
        ]
        with located(table.place(row)):
            receivers.append(make(float(columns[first][row]), float(columns[second][row]), **more))
    return receivers


def _from_inventory(content: bytes, epicentre: tuple[float, float]) -> list[Receiver]:
    from obspy import read_inventory

    try:
        inventory = read_inventory(io.BytesIO(content), format="STATIONXML", level="station")
    except Exception as error:  # obspy's parser raises whatever the damage leads to
        raise InputError(f"not valid StationXML ({excerpt(error)})") from None
    # A station is listed once for each epoch; the last stands.
    places = {(net.code, site.code): (site.latitude, site.longitude) for net in inventory for site in net}
    if not places:
        raise InputError("the StationXML lists no station")
    return [
        Receiver.at_coordinates(float(latitude), float(longitude), epicentre, name=name, network=network)
        for (network, name), (latitude, longitude) in places.items()
    ]
