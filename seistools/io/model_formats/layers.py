"""From the layers of a file to a Model: the steps that all formats share."""

import math
from typing import Any

from seistools.earth.checks import EARTH_RADIUS, MAX_DENSITY, MAX_VELOCITY
from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError, warn
from seistools.io.model_formats.completion import Layer
from seistools.limits import MAX_LAYERS, check_count


def check_layer_count(count: int) -> None:
    check_count(count, MAX_LAYERS, "layers", "merge thin layers")


def check_metric(layers: list[Layer], reason: str) -> None:
    """Refuse values that were read as m/s or kg/m3 but were typed in km/s or g/cm3."""
    limits = {"vp": (MAX_VELOCITY, "km/s"), "vs": (10.0, "km/s"), "density": (MAX_DENSITY, "g/cm3")}
    for position, layer in enumerate(layers, 1):
        for name, (limit, unit) in limits.items():
            written = layer.get(name, 0) * 1000
            if 0 < written < limit:
                raise InputError(f"layer {position}: {name} {written:g} looks like {unit}, but {reason}")


def stack(layers: list[Layer], **settings: Any) -> Model:
    """The model of complete layers. A missing Q is infinite, and the last thickness may be missing."""
    for position, layer in enumerate(layers[:-1], 1):
        if "thickness" not in layer:
            raise InputError(f"layer {position}: thickness is missing; only the last layer goes without")
    if (last := layers[-1].get("thickness", 0)) < 0:
        raise InputError(f"layer {len(layers)}: thickness {last:g} km is negative; the half-space needs none")
    model = Model(*([layer.get(name, math.inf) for layer in layers] for name in COLUMNS), **settings)
    if model.tops[-1] > EARTH_RADIUS:
        warn(f"the layers reach {model.tops[-1]:g} km, past the centre of the earth; are they in metres?")
    return model
