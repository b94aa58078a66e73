"""Models as tables whose header names the columns."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seistools.arrays import Floats
from seistools.curves import Table
from seistools.earth.checks import MAX_DENSITY, MAX_VELOCITY
from seistools.earth.model import Model
from seistools.errors import InputError, warn
from seistools.io import units
from seistools.io.model_formats.completion import Layer, Rules, complete
from seistools.io.model_formats.core import without_core
from seistools.io.model_formats.layers import check_layer_count, check_metric, stack
from seistools.io.model_formats.profile import profile_model
from seistools.io.model_formats.rows import report_losses
from seistools.io.table_layout import NoHeaderError, NoRowsError
from seistools.io.table_reader import parse_table
from seistools.io.table_writer import format_table
from seistools.io.text_table import TextTable

_LENGTHS = {
    "thickness": ("thickness", "thick", "thk", "h", "dz", "layer_thickness"),
    "top": ("top", "depth_top", "top_depth", "depth_to_top", "ztop", "z_top"),
    "bottom": ("bottom", "base", "depth_bottom", "bottom_depth", "depth_to_bottom", "zbot", "z_bottom"),
    "node": ("node_depth",),
    "depth": ("depth", "z"),
}
_PROPERTIES: dict[str, tuple[tuple[str, ...], dict[str, float]]] = {
    "vp": (("vp", "v_p", "alpha", "p_velocity", "velocity_p", "p_wave_velocity", "pvel"), units.VELOCITY),
    "vs": (("vs", "v_s", "beta", "s_velocity", "velocity_s", "s_wave_velocity", "svel"), units.VELOCITY),
    "density": (("density", "rho", "dens", "den"), units.DENSITY),
    "qp": (("qp", "q_p", "qa", "q_alpha"), {}),
    "qs": (("qs", "q_s", "qb", "q_beta", "qmu", "q_mu"), {}),
}
_SETTINGS = {"reference_frequency_hz": "reference_frequency", "q_exponent": "q_exponent"}
_ANISOTROPIC = ("vsh", "vsv", "vph", "vpv", "eta", "xi", "epsilon", "delta")
_DESCRIPTIVE = ("layer", "no", "n", "index", "name", "earth", "vp_vs", "poisson", *_SETTINGS)


def holds_model(table: TextTable) -> bool:
    velocities = [table.find(*_PROPERTIES[name]) for name in ("vp", "vs")]
    return any(velocities) and any(table.find(aliases, units.LENGTH) for aliases in _LENGTHS.values())


def parse(text: str, columns: Sequence[str] | None, tolerance: float, rules: Rules) -> Model:
    try:
        table = parse_table(text, columns)
    except NoHeaderError:
        raise InputError(
            "no header names the columns, so their order and units are ambiguous; add a line such as "
            "`thickness_km vp_km_s vs_km_s density_g_cm3`, "
            "or give the format as fk:FILE, fk-vpvs:FILE or nd:FILE"
        ) from None
    except NoRowsError:
        raise InputError("this is not a model in YAML, model96, Geopsy, nd, tvel or a table") from None
    return _model_of(table, tolerance, rules)


def _model_of(table: TextTable, tolerance: float, rules: Rules) -> Model:
    check_layer_count(table.size // 2)
    for name in table:
        if name.split("_")[0] in _ANISOTROPIC:
            raise InputError(f"the column {name} describes anisotropy, which is not supported")
    lengths = {key: found for key, names in _LENGTHS.items() if (found := table.find(names, units.LENGTH))}
    properties = {key: found for key, quantity in _PROPERTIES.items() if (found := table.find(*quantity))}
    if not holds_model(table):
        raise InputError(
            "a model table needs the columns thickness_km, vp_km_s, vs_km_s and density_g_cm3, or the like; "
            f"this one has {', '.join(list(table)[:20])[:300]}"
        )
    layers = _properties(table, properties)
    kind, (name, unit) = next(iter(lengths.items()))
    if not unit and any(units.VELOCITY.get(found[1], 1) != 1 for found in properties.values()):
        raise InputError(
            f"the column {name} has no unit and the velocities are not in km/s; call it {name}_m"
        )
    values = _lengths(table, name, unit, open_ended=kind in ("thickness", "bottom"))
    _warn_of_unused(table, [found[0] for found in (*lengths.values(), *properties.values())])
    complete(layers, rules)
    if kind in ("node", "depth"):
        if kind == "depth" and table.size > 1 and np.all(np.diff(values) != 0):
            raise InputError(
                f"{name} may be the top or the bottom of each layer, or a point on a gradient; "
                "call the column top_km, bottom_km or node_depth_km"
            )
        nodes = [{**layer, "depth": depth} for layer, depth in zip(layers, values.tolist(), strict=True)]
        return profile_model(
            nodes, [table.place(row) for row in range(table.size)], tolerance, **_settings(table)
        )
    for layer, thickness in zip(layers, _thicknesses(table, name, kind, values), strict=False):
        layer["thickness"] = thickness
    return stack(without_core(layers), **_settings(table))


def _properties(table: TextTable, columns: dict[str, tuple[str, str]]) -> list[Layer]:
    layers: list[Layer] = [{} for _ in range(table.size)]
    for key, (name, unit) in columns.items():
        factor = _PROPERTIES[key][1].get(unit, 1.0)
        values = units.scaled(table.numbers(name, missing=True, infinite=key in ("qp", "qs")), factor)
        if key in ("qp", "qs"):
            values[values == 0] = math.inf
        elif factor == 1:
            most, usual, metric = (
                (MAX_DENSITY, "g/cm3", "kg_m3") if key == "density" else (MAX_VELOCITY, "km/s", "m_s")
            )
            table.require(~(values > most), name, f"in {usual} (or call the column {key}_{metric})")
        else:
            check_metric([{key: value} for value in values.tolist()], f"its column is called {name}")
        for layer, value in zip(layers, values.tolist(), strict=True):
            if not math.isnan(value):
                layer[key] = value
    return layers


def _lengths(table: TextTable, name: str, unit: str, open_ended: bool) -> Floats:
    """With `open_ended`, the half-space may have a blank, `inf` or a word in place of a number."""
    values = table.numbers(name, first=table.size - open_ended)
    return units.scaled(values, units.LENGTH.get(unit, 1.0))


def _thicknesses(table: TextTable, name: str, kind: str, values: Floats) -> list[float]:
    if kind == "thickness":
        return values.tolist()
    if kind == "top":
        table.require(values[:1] == 0, name, "0 in the first row")
    steps = np.diff(values, prepend=0)
    table.require(steps >= 0, name, "no less than in the row before")
    return [float(f"{step:.12g}") for step in steps[kind == "top" :]]


def _warn_of_unused(table: TextTable, used: list[str]) -> None:
    unused = [name for name in table if name not in (*used, *_DESCRIPTIVE) and table[name].dtype.kind == "f"]
    if unused:
        warn(f"these columns are not part of a model and are ignored: {', '.join(unused[:20])[:300]}")


def _settings(table: TextTable) -> dict[str, Any]:
    columns = {key: (name, table.numbers(name)) for name, key in _SETTINGS.items() if name in table}
    if "earth" in table:
        columns["earth"] = ("earth", np.char.lower(table.texts("earth")))
    for name, values in columns.values():
        table.require(values == values[0], name, "the same in every row")
    return {key: values[0].item() for key, (_, values) in columns.items()}


def render(model: Model, format: str) -> str:
    report_losses(model, "a table", holds_settings=True)
    return format_table(_table_of(model), format)


def _table_of(model: Model) -> Table:
    """One row a layer, with a column for each setting that is not the default."""
    table = {
        "layer": np.arange(1, len(model) + 1),
        "top_km": model.tops,
        "thickness_km": np.append(model.thickness[:-1], np.nan),
        "vp_km_s": model.vp,
        "vs_km_s": model.vs,
        "density_g_cm3": model.density,
    }
    if model.has_q:
        table.update(qp=model.qp, qs=model.qs)
    table["poisson"] = np.round(0.5 - model.vs**2 / (2 * (model.vp**2 - model.vs**2)), 4)
    settings = {
        "earth": (model.earth, "flat"),
        "reference_frequency_hz": (model.reference_frequency, 1),
        "q_exponent": (model.q_exponent, 0),
    }
    return table | {
        name: np.full(len(model), value) for name, (value, usual) in settings.items() if value != usual
    }
