"""What makes a layered model physical."""

import math

import numpy as np

from seistools.arrays import Floats
from seistools.errors import InputError
from seistools.limits import MAX_LAYERS, check_count

EARTH_RADIUS = 6371.0
MAX_VS_OVER_VP = math.sqrt(0.75)  # the bulk modulus is zero here

# No rock comes near these, so a larger value is a wrong unit.
MAX_VELOCITY = 30.0
MAX_DENSITY = 30.0

_METRES = "; for m, m/s and kg/m3 put `units: m` in the model file"


def check_settings(earth: str, reference_frequency: float, q_exponent: float) -> None:
    if earth not in ("flat", "spherical"):
        raise InputError(f"earth must be flat or spherical, not {earth!r}")
    if not 0 < reference_frequency < math.inf:
        raise InputError(f"reference_frequency must be positive (Hz), not {reference_frequency:g}")
    if not -1 < q_exponent < 1:
        raise InputError(f"q_exponent must lie between -1 and 1, not {q_exponent:g}")


def check_layers(rows: Floats | tuple[Floats, ...], earth: str) -> None:
    """Refuse the first fault. `rows` is thickness, vp, vs, density, qp and qs; layers run along each."""
    thickness, vp, vs, density, qp, qs = rows
    check_count(vp.shape[-1], MAX_LAYERS, "layers", "merge thin layers")
    if _surely_sound(thickness, vp, vs, density, qp, qs):
        faults = []
    else:
        faults = _faults(thickness, vp, vs, density, qp, qs)
    if earth == "spherical":
        too_deep = np.cumsum(thickness, axis=-1) >= EARTH_RADIUS
        faults.append((too_deep, "its base is at or past the centre of the earth; end the model higher"))
    for where, message in faults:
        if where.any():
            index = tuple(np.argwhere(where)[0])
            values = (np.broadcast_to(row, where.shape)[index] for row in rows)
            place = (
                f"layer {index[-1] + 1}" if where.ndim == 1 else f"model {index[0]}, layer {index[-1] + 1}"
            )
            named = dict(zip(("h", "vp", "vs", "density", "qp", "qs"), values, strict=True))
            raise InputError(f"{place}: {message.format(**named)}")


def _surely_sound(thickness: Floats, vp: Floats, vs: Floats, density: Floats, qp: Floats, qs: Floats) -> bool:
    """A quick test that passes most models; inversions build thousands."""
    sound = (thickness >= 0) & (thickness <= EARTH_RADIUS) & (vs > 0) & (vs < MAX_VS_OVER_VP * vp)
    sound &= (vp <= MAX_VELOCITY) & (density > 0) & (density <= MAX_DENSITY) & (np.minimum(qp, qs) >= 1)
    return bool(sound.all())


def _faults(
    thickness: Floats, vp: Floats, vs: Floats, density: Floats, qp: Floats, qs: Floats
) -> list[tuple[np.ndarray, str]]:
    fluid = vs == 0
    half_space = np.arange(vp.shape[-1]) == vp.shape[-1] - 1
    return [
        (~np.isfinite(thickness), "thickness is {h}; give a finite number"),
        (~np.isfinite(vp), "vp is {vp}; give a finite number"),
        (~np.isfinite(vs), "vs is {vs}; give a finite number"),
        (~np.isfinite(density), "density is {density}; give a finite number"),
        (thickness < 0, "thickness {h:g} km is negative; give the layer's thickness, not its elevation"),
        (vp <= 0, "vp must be positive, not {vp:g} km/s"),
        (vs < 0, "vs {vs:g} km/s is negative; use 0 for water"),
        (density <= 0, "density must be positive, not {density:g} g/cm3"),
        (vp > MAX_VELOCITY, "vp {vp:g} km/s is faster than any rock and looks like m/s" + _METRES),
        (vs > MAX_VELOCITY, "vs {vs:g} km/s is faster than any rock and looks like m/s" + _METRES),
        (density > MAX_DENSITY, "density {density:g} g/cm3 is too high and looks like kg/m3" + _METRES),
        (
            thickness > EARTH_RADIUS,
            "thickness {h:g} km exceeds the earth's radius and looks like metres" + _METRES,
        ),
        (
            vs >= MAX_VS_OVER_VP * vp,
            "vs {vs:g} km/s is too high for vp {vp:g} km/s; vs must be below 0.866 vp (are they swapped?)",
        ),
        (
            np.broadcast_to(~(qp >= 1), vp.shape),
            "qp must be 1 or more, not {qp:g}; give Q, not 1/Q, or omit it",
        ),
        (
            np.broadcast_to(~(qs >= 1), vp.shape),
            "qs must be 1 or more, not {qs:g}; give Q, not 1/Q, or omit it",
        ),
        (fluid & half_space, "the half-space has vs 0; it must be solid, so end the model above the fluid"),
        (
            fluid & (np.cumsum(~fluid, axis=-1) > 0),
            "a fluid layer (vs 0) lies below a solid one; water is supported on top only",
        ),
    ]
