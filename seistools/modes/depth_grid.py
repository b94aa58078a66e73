"""Depths that show every wiggle of a set of modes, down to where they have died away."""

from collections.abc import Iterable

import numpy as np

from seistools.arrays import Floats
from seistools.modes.shapes import ModeShapes

_FAINT = 1e-3  # of a mode's largest displacement
_LEAST_POINTS, _MOST_POINTS = 100, 5000
_STEP = 0.3  # radians of the fastest wiggle, or e-folds of the fastest decay
_LONGEST_TAIL = 60.0  # over the wavenumber; a mode at its cut-off never dies away


def depth_grid(all_shapes: Iterable[ModeShapes]) -> Floats:
    """True depths in km. They include every interface above the deepest."""
    foot, rates = 0.0, np.zeros(1)
    for shapes in all_shapes:
        stack = shapes.stack
        reach, rate = _reach_and_rate(shapes)
        foot = max(foot, reach)
        rates = np.maximum(rates, np.pad(rate, (stack.first_layer, 0)))
    foot = float(stack.true_depths(np.array(foot)))
    tops = stack.model.tops[stack.model.tops < foot]
    spans = np.diff(tops, append=foot)
    counts = spans * np.maximum(_LEAST_POINTS / foot, rates[: len(tops)] / _STEP)
    counts = np.ceil(counts * min(1.0, _MOST_POINTS / counts.sum())).astype(int)
    layers = [top + span * np.arange(n) / max(n, 1) for top, span, n in zip(tops, spans, counts, strict=True)]
    return np.concatenate([*layers, [foot]])


def _reach_and_rate(shapes: ModeShapes) -> tuple[float, Floats]:
    """The flattened depth that any mode reaches, and each layer's largest vertical wavenumber (1/km)."""
    stack = shapes.stack
    thickness, vp, vs = stack.layers[:3, :, None]
    square = shapes.wavenumber**2 - (shapes.omega / np.where(vs > 0, vs, vp)) ** 2
    rate = np.sqrt(np.abs(square)) + 1e-300
    size = np.abs(shapes.face_displacements).max(axis=1)
    excess = np.log(np.maximum(size / (_FAINT * size.max(axis=0)), 1.0))
    extent = np.where(square > 0, np.minimum(excess / rate, thickness), thickness)
    extent[-1] = np.minimum(excess[-1] / rate[-1], _LONGEST_TAIL / shapes.wavenumber)
    reach = np.max(stack.flat.tops[stack.first_layer :, None] + extent, where=excess > 0, initial=0.0)
    seen = excess > 0
    seen[:-1] |= excess[1:] > 0
    return float(reach), np.max(rate, axis=1, where=seen, initial=0.0)
