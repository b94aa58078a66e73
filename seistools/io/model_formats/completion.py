"""Filling in the values that a file leaves to named rules."""

from dataclasses import dataclass

import numpy as np

from seistools.earth import rules
from seistools.earth.checks import MAX_VELOCITY
from seistools.errors import InputError, warn
from seistools.io.text import located

Layer = dict[str, float]

_VELOCITY_CURE = "`rules: {vp_vs: 1.74}` in YAML, or `seistools model --vp-vs 1.74`"
_DENSITY_CURE = "`rules: {density: brocher}` in YAML, or `seistools model --density brocher`"


@dataclass(frozen=True)
class Rules:
    """`vp_vs` is a ratio or `brocher`, `density` the name of a rule, and `qp_qs` a ratio."""

    vp_vs: float | str | None = None
    density: str | None = None
    qp_qs: float | None = None

    def __post_init__(self) -> None:
        # A wrong rule is refused even where no layer needs it.
        if self.vp_vs is not None:
            rules.vs_from_vp(6.0, self.vp_vs)
        if self.density is not None:
            rules.density_from_vp(6.0, self.density)
        if self.qp_qs is not None and not self.qp_qs > 0:
            raise InputError(f"the ratio qp/qs must be positive, not {self.qp_qs:g}")


def complete(layers: list[Layer], given: Rules) -> None:
    """Give every layer vp, vs and density."""
    doubts: dict[str, list[int]] = {}
    for position, layer in enumerate(layers, 1):
        with located(f"layer {position}"):
            found = [_velocities(layer, given), _density(layer, given), _quality(layer, given)]
        for doubt in filter(None, found):
            doubts.setdefault(doubt, []).append(position)
    for doubt, positions in doubts.items():
        others = f" and {len(positions) - 1} more" if len(positions) > 1 else ""
        warn(f"layer {positions[0]}{others}: {doubt}")


def _velocities(layer: Layer, given: Rules) -> str | None:
    if "vp" in layer and "vs" in layer:
        return None
    known, wanted = ("vp", "vs") if "vp" in layer else ("vs", "vp")
    if known not in layer:
        raise InputError("vp and vs are missing")
    if abs(layer[known]) > MAX_VELOCITY:
        raise InputError(f"{known} {layer[known]:g} km/s is faster than any rock; for m/s put `units: m`")
    if layer.get("vs") == 0:
        raise InputError("vp is missing, and no rule gives it for water")
    if given.vp_vs is None:
        raise InputError(f"{wanted} is missing; give it, or name a rule: {_VELOCITY_CURE}")
    layer[wanted] = float(
        (rules.vs_from_vp if known == "vp" else rules.vp_from_vs)(layer[known], given.vp_vs)
    )
    if given.vp_vs != "brocher":
        return None
    return _outside(layer, known, rules.BROCHER_RANGES[known], f"the brocher rule for {wanted}")


def _density(layer: Layer, given: Rules) -> str | None:
    if "density" in layer:
        return None
    if layer["vs"] == 0:
        raise InputError("density is missing, and no rule gives it for water")
    if given.density is None:
        raise InputError(f"density is missing; give it, or name a rule: {_DENSITY_CURE}")
    with np.errstate(all="ignore"):  # an absurd vp is refused with the whole model
        layer["density"] = float(rules.density_from_vp(layer["vp"], given.density))
    return _outside(layer, "vp", rules.DENSITY_RANGES[given.density], f"the {given.density} rule for density")


def _quality(layer: Layer, given: Rules) -> str | None:
    if layer["vs"] == 0 or ("qp" in layer) == ("qs" in layer):
        return None
    known, wanted = ("qp", "qs") if "qp" in layer else ("qs", "qp")
    if given.qp_qs is None:
        return f"{known} is given without {wanted}, which is taken as infinite"
    layer[wanted] = layer[known] * given.qp_qs if known == "qs" else layer[known] / given.qp_qs
    return None


def _outside(layer: Layer, name: str, valid: tuple[float, float], rule: str) -> str | None:
    low, high = valid
    return (
        None if low <= layer[name] <= high else f"{name} is outside {low:g}-{high:g} km/s, where {rule} holds"
    )
