"""Turning a continuous profile into homogeneous layers, and ending a model at a depth."""

import math

import numpy as np

from seistools.arrays import Floats
from seistools.earth.checks import EARTH_RADIUS
from seistools.earth.model import COLUMNS, Model
from seistools.errors import InputError
from seistools.limits import MAX_LAYERS, check_count

DEFAULT_TOLERANCE = 0.005


def cut_gradients(depths: Floats, nodes: Floats, tolerance: float, spherical: bool) -> Floats:
    """Rows of thickness, vp, vs, density, qp and qs for a profile that is linear between nodes.

    `nodes` has one row of vp, vs, density, qp and qs for each of `depths` (km), which start at 0 and repeat
    at an interface. Each layer takes the values at its middle (for Q, that of 1/Q) and is thin enough that
    vp, vs and density, and on a sphere the flattened velocities too, stay within `tolerance` (relative).
    The last node gives the half-space.
    """
    if not 0 < tolerance < 1:
        raise InputError(f"the tolerance must be between 0 and 1, not {tolerance:g}")
    linear = np.column_stack([nodes[:, :3], 1 / nodes[:, 3:]])
    counts = _slice_counts(depths, nodes[:, :3], tolerance, spherical)
    check_count(counts.sum() + 1, MAX_LAYERS, "layers", "use a larger tolerance or fewer depths")
    rows = []
    for at in np.flatnonzero(counts):
        height, count = depths[at + 1] - depths[at], int(counts[at])
        # Round cuts keep the thicknesses short in print, and their sums on the file's interfaces.
        cuts = np.linspace(0, height, count + 1)
        cuts[1:-1] = [round(cut, 4 - math.floor(math.log10(cuts[1]))) for cut in cuts[1:-1].tolist()]
        values = linear[at] + np.outer((cuts[:-1] + cuts[1:]) / (2 * height), linear[at + 1] - linear[at])
        with np.errstate(divide="ignore"):
            values[:, 3:] = 1 / values[:, 3:]
        for thickness, row in zip(np.diff(cuts), values, strict=True):
            rows.append([float(f"{thickness:.12g}"), *(float(f"{value:.10g}") for value in row)])
    return np.array([*rows, [0.0, *nodes[-1]]])


def _slice_counts(depths: Floats, values: Floats, tolerance: float, spherical: bool) -> Floats:
    least = np.minimum(values[:-1], values[1:])
    change = np.abs(np.diff(values, axis=0)) / np.maximum(least, 1e-30)  # vs is 0 all through water
    if spherical:
        change[:, :2] += (np.diff(depths) / (EARTH_RADIUS - depths[1:]))[:, None]
    return np.where(
        np.diff(depths) > 1e-12, np.maximum(1, np.ceil(change.max(axis=1) / (1.999 * tolerance))), 0
    )


def truncate(model: Model, depth: float) -> Model:
    """The model in which the layer that holds `depth` (km) is the half-space."""
    count = model.layer_at(depth) + 1
    kept = tuple(p for p in model.free if p.layer < count - (p.name == "thickness"))
    return model.replace(**{name: getattr(model, name)[:count] for name in COLUMNS}, free=kept)
