"""The toolkit's own YAML model."""

import math
from collections.abc import Mapping
from typing import Any

from seistools.earth.model import COLUMNS, FreeParameter, Model
from seistools.errors import InputError, note
from seistools.io.model_formats.completion import Layer, Rules, complete
from seistools.io.model_formats.layers import check_layer_count, check_metric, stack
from seistools.io.text import excerpt, located, times_ten_to
from seistools.io.yaml_reader import check_keys, number, parse_yaml
from seistools.io.yaml_writer import format_yaml

# Blocks that describe a model without changing it. Readers skip them.
REPORT_KEYS = ("fit", "uncertainty", "notes")

_KEYS = ("layers", "name", "source", "units", "earth", "reference_frequency", "q_exponent", "rules")
_BOUNDS = ("start", "min", "max")


def parse(text: str, overrides: Rules) -> Model:
    written = parse_yaml(text)
    if isinstance(written, dict) and "sources" in written and "layers" not in written:
        raise InputError("this file describes a source, not an earth model")
    document = check_keys(written, (*_KEYS, *REPORT_KEYS), ["layers"], "a model")
    units = _word(document, "units", "km").lower()
    if units not in ("km", "m"):
        raise InputError(f"units must be km (km, km/s, g/cm3) or m (m, m/s, kg/m3), not {excerpt(units)}")
    layers, free = _layers(document["layers"], -3 if units == "m" else 0)
    if units == "m":
        check_metric(layers, "`units: m` means m, m/s and kg/m3")
    with located("rules"):
        rules = _rules(document.get("rules", {}), overrides)
    complete(layers, rules)
    model = stack(
        layers,
        name=_word(document, "name"),
        source=_word(document, "source"),
        earth=_word(document, "earth", "flat").lower(),
        reference_frequency=number(document.get("reference_frequency", 1), "reference_frequency"),
        q_exponent=number(document.get("q_exponent", 0), "q_exponent"),
        free=tuple(free),
    )
    if layers[-1].get("thickness"):
        note(f"layer {len(layers)} is the last, so it is the half-space and its thickness is ignored")
    return model


def _word(document: dict[str, Any], key: str, default: str = "") -> str:
    value = document.get(key, default)
    if isinstance(value, dict | list):
        raise InputError(f"{key} must be text, not {excerpt(value)}")
    return str(value)


def _rules(written: Any, overrides: Rules) -> Rules:
    given = check_keys(written, ("vp_vs", "density", "qp_qs"), what="the block")
    vp_vs = given.get("vp_vs")
    if vp_vs is not None:
        vp_vs = vp_vs.lower() if isinstance(vp_vs, str) else number(vp_vs, "vp_vs")
    qp_qs = number(given["qp_qs"], "qp_qs") if "qp_qs" in given else None
    return Rules(
        overrides.vp_vs or vp_vs, overrides.density or _word(given, "density").lower() or None, qp_qs
    )


def _layers(entries: Any, power: int) -> tuple[list[Layer], list[FreeParameter]]:
    if not isinstance(entries, list) or not entries:
        raise InputError("layers must be a list with a line such as `- {thickness: 7, vp: 6, ...}` for each")
    check_layer_count(len(entries))
    layers, free = [], []
    for index, entry in enumerate(entries):
        layer = {}
        with located(f"layer {index + 1}"):
            for name, value in check_keys(entry, COLUMNS, what="a layer").items():
                layer[name], *bounds = _values(name, value, power)
                if bounds:
                    free.append(FreeParameter(index, name, *bounds))
        layers.append(layer)
    return layers, sorted(free, key=lambda parameter: (parameter.layer, COLUMNS.index(parameter.name)))


def _values(name: str, value: Any, power: int) -> list[float]:
    """The value, followed by its bounds if it is free."""
    quality = name in ("qp", "qs")
    if isinstance(value, dict):
        with located(name):
            bounds = check_keys(value, _BOUNDS, _BOUNDS)
            values = [number(bounds[key], key) for key in _BOUNDS]
    else:
        values = [number(value, name, infinite=quality)]
    return values if quality else [times_ten_to(each, power) for each in values]


def render(model: Model, extra: Mapping[str, Any] | None = None) -> str:
    """Every float is written with the digits that give it back exactly."""
    unknown = [key for key in extra or () if key not in REPORT_KEYS]
    if unknown:
        raise InputError(f"a model's extra blocks must be {', '.join(REPORT_KEYS)}, not {unknown[0]!r}")
    settings = {
        "name": (model.name, ""),
        "source": (model.source, ""),
        "earth": (model.earth, "flat"),
        "reference_frequency": (model.reference_frequency, 1),
        "q_exponent": (model.q_exponent, 0),
    }
    head = {key: value for key, (value, default) in settings.items() if value != default}
    free = {(parameter.layer, parameter.name): parameter for parameter in model.free}
    lines = "".join(f"  - {{{_layer_text(model, index, free)}}}\n" for index in range(len(model)))
    return f"{format_yaml(head)}layers:\n{lines}{format_yaml(extra or {})}"


def _layer_text(model: Model, index: int, free: dict[tuple[int, str], FreeParameter]) -> str:
    names = list(COLUMNS[index == len(model) - 1 : 4])
    if min(model.qp[index], model.qs[index]) < math.inf:
        names += ["qp", "qs"] if model.vs[index] else ["qp"]
    cells = []
    for name in names:
        text = _float_text(getattr(model, name)[index])
        if parameter := free.get((index, name)):
            low, high = _float_text(parameter.minimum), _float_text(parameter.maximum)
            text = f"{{start: {text}, min: {low}, max: {high}}}"
        cells.append(f"{name}: {text}")
    return ", ".join(cells)


def _float_text(value: float) -> str:
    text = repr(float(value)).replace("inf", ".inf")
    return text if "." in text else text.replace("e", ".0e")  # YAML 1.1 needs the point
