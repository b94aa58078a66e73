"""A model from values at depths, between which they vary linearly."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.layering import cut_gradients
from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError, note
from seistools.io.model_formats.completion import Layer
from seistools.io.model_formats.core import is_core, note_cut_core


def profile_model(nodes: list[Layer], places: list[str], tolerance: float, **settings: Any) -> Model:
    """`nodes` have a depth in place of a thickness, and `places` name their lines."""
    spherical = settings.get("earth") == "spherical"
    if nodes[0]["depth"] != 0:
        raise InputError(f"{places[0]}: the first depth must be 0, not {nodes[0]['depth']:g} km")
    core = next((at for at, node in enumerate(nodes) if is_core(node["depth"], node["vs"])), len(nodes))
    for (above, node), place in zip(pairwise(nodes), places[1:], strict=True):
        if node["depth"] < above["depth"]:
            raise InputError(f"{place}: depth {node['depth']:g} km is less than the one before it")
    for above, node, place in zip(nodes[:1] + nodes, nodes[:core], places, strict=False):
        _check_node(above, node, place, spherical)
    depths = np.array([node["depth"] for node in nodes[:core]])
    values = np.array([[node.get(name, math.inf) for name in COLUMNS[1:]] for node in nodes[:core]])
    model = Model(*cut_gradients(depths, values, tolerance, spherical).T, **settings)
    if np.any(np.diff(depths)[np.any(values[1:] != values[:-1], axis=1)] > 0):
        note(f"gradients are cut into {len(model)} layers that follow them to {100 * tolerance:g} %")
    if core < len(nodes):
        note_cut_core(depths[-1])
    return model


def _check_node(above: Layer, node: Layer, place: str, spherical: bool) -> None:
    """A mean of bad values can look good, so each node is checked as a layer would be."""
    if node["depth"] > EARTH_RADIUS or (spherical and node["depth"] == EARTH_RADIUS):
        raise InputError(f"{place}: depth {node['depth']:g} km reaches the centre of the earth; is it in m?")
    if node["depth"] > above["depth"] and (node["vs"] == 0) != (above["vs"] == 0):
        raise InputError(f"{place}: vs changes gradually from or to 0; repeat the depth where the fluid ends")
    values = {name: node.get(name, math.inf) for name in COLUMNS[1:]}
    values["vs"] = node["vs"] or node["vp"] / 2  # where water may lie is checked on the whole model
    try:
        Model(0, *values.values())
    except InputError as error:
        raise InputError(str(error).replace("layer 1", place, 1)) from None
