"""TauP's spherical models, `.nd` and `.tvel`: rows of `depth vp vs [density [qp qs]]` in km."""

from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import COLUMNS, Model
from seistools.errors import warn
from seistools.io.model_formats.completion import Rules, complete
from seistools.io.model_formats.core import is_core
from seistools.io.model_formats.layers import check_layer_count
from seistools.io.model_formats.profile import profile_model
from seistools.io.model_formats.rows import Row, is_numeric, quality, row_numbers, split_rows
from seistools.io.text import to_float

_BOUNDARIES = ("mantle", "moho", "outer-core", "cmb", "inner-core", "icb", "iocb", "icocb")
_TITLE_LINES = 2
_RADIUS_SPREAD = 50.0  # km; the radii of published models differ by less


def recognises(rows: list[Row]) -> bool:
    """Whether a boundary is named, or depths with no header run from the surface to the centre."""
    if any(len(words) == 1 and words[0].lower() in _BOUNDARIES for _, words in rows[1:]):
        return is_numeric(rows[0][1]) or is_numeric(rows[1][1])
    titles = rows[: len(rows) - len(_data(rows))]
    if any("depth" in word.lower() for _, words in titles for word in words):
        return False
    depths = [to_float(words[0]) for _, words in _data(rows)]
    return len(depths) > 2 and depths[0] == 0 and abs((depths[-1] or 0) - EARTH_RADIUS) < _RADIUS_SPREAD


def _data(rows: list[Row]) -> list[Row]:
    """The rows below the title."""
    start = 0
    while start < min(_TITLE_LINES, len(rows)) and not (
        len(rows[start][1]) > 2 and is_numeric(rows[start][1])
    ):
        start += 1
    return rows[start:]


def parse(text: str, tolerance: float, rules: Rules) -> Model:
    rows = [row for row in _data(split_rows(text)) if len(row[1]) > 1 or not row[1][0][0].isalpha()]
    check_layer_count(len(rows) // 2)
    table = row_numbers(rows, (3, 4, 6), "depth vp vs [density [qp qs]]")
    names = ("depth", *COLUMNS[1:])
    nodes = [dict(zip(names, [*row[:4], *map(quality, row[4:])], strict=False)) for row in table]
    places = [f"line {number}" for number, _ in rows]
    core = next((at for at, node in enumerate(nodes) if is_core(node["depth"], node["vs"])), len(nodes))
    complete(nodes[:core], rules)
    if core < len(nodes) and abs(nodes[-1]["depth"] - EARTH_RADIUS) > _RADIUS_SPREAD:
        warn(f"the file ends at {nodes[-1]['depth']:g} km, but the sphere has the earth's radius, 6371 km")
    return profile_model(nodes, places, tolerance, earth="spherical")
