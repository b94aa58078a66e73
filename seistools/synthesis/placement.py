"""Telling the user when a source or a receiver is in a place that they are unlikely to mean."""

import math

import numpy as np

from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import Model
from seistools.errors import note, warn
from seistools.synthesis.plan import Plan

# A model thinner than this (km) may be written in metres, and a source so many times deeper, too.
_SITE_DEPTH, _FAR_BELOW = 0.5, 100.0
_TELESEISMIC = 1000.0  # km; from here on, a chord is shorter than its arc by over 0.1 %


def check_placement(model: Model, plan: Plan) -> None:
    _check_water(model, plan)
    _check_surface_sources(model, plan)
    base, deepest = float(model.tops[-1]), max(source.depth for source in plan.sources)
    if 0 < base < _SITE_DEPTH and deepest > _FAR_BELOW * base:
        note(
            f"the source is {deepest:g} km deep, under {1000 * base:g} m of layers; "
            "depths and distances are in km, whatever the model's units"
        )
    farthest = max(receiver.distance for receiver in plan.receivers)
    chord_depth = EARTH_RADIUS * (1 - math.cos(farthest / (2 * EARTH_RADIUS)))
    if model.earth == "spherical" and farthest > _TELESEISMIC and chord_depth > base:
        note(
            f"body waves to {farthest:g} km dive {chord_depth:.0f} km or more, but no wave turns in the "
            f"half-space, from {base:g} km down; for them, add deeper layers"
        )


def _check_water(model: Model, plan: Plan) -> None:
    if not model.water_layers:
        return
    sea_floor = f"the sea floor is at {model.tops[model.water_layers]:g} km"
    if any(r.depth == 0 for r in plan.receivers) and any(name[0] != "Z" for name in plan.components):
        note(
            "a receiver at depth 0 is on the sea surface, where all but Z is zero; "
            f"{sea_floor} (--receiver-depth)"
        )
    for source in plan.sources:
        tensor = source.moment_tensor
        shear = max(np.ptp(tensor[:3]), np.abs(tensor[3:]).max()) > 1e-9 * np.abs(tensor).max()
        if shear and model.layer_at(source.depth) < model.water_layers:
            warn(f"the source at {source.depth:g} km is in water, which cannot slip; {sea_floor}")
            return


def _check_surface_sources(model: Model, plan: Plan) -> None:
    """The strains that these elements multiply vanish on a free surface."""
    silent = slice(0 if model.water_layers else 4, 6)
    for tensor in (source.moment_tensor for source in plan.sources if source.depth == 0):
        if np.linalg.norm(tensor[silent]) > 0.9 * np.linalg.norm(tensor):
            what = "a moment on the sea surface" if model.water_layers else "at depth 0, vertical dip slip"
            note(f"{what} radiates nothing; give the source some depth")
            return
