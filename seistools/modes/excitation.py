"""How much each mode adds to each Green's function (Panza, 1988, section 7, for any point source).

A mode's term is its strain at the source, times its motion at the receiver, over four times its flux, times
-i and a function of k r. With azimuthal order m, that function is H_m for Z and P; for a Rayleigh mode it is
H_m' for R and -m H_m / (k r) for T, and for a Love mode m H_m / (k r) for R and -H_m' for T.
"""

from collections.abc import Sequence

import numpy as np

from seistools.arrays import Floats
from seistools.greens import FORCE_TO_SI, MOMENT_TO_SI
from seistools.modes.shapes import ModeShapes

_ORDER = {"DD": 0, "EX": 0, "VF": 0, "DS": 1, "HF": 1, "SS": 2}
_PASCALS = 1e6  # stress in GPa for each km of displacement, as Pa for each m


def radial_function(wave: str, name: str) -> str | None:
    """The function of k r in a term of the Green's function `name`, or None if the wave adds nothing."""
    component, order = name[0], _ORDER[name[1:]]
    if wave == "love" and (order == 0 or component in "ZP"):
        return None
    if component in "ZP":
        return f"H{order}"
    return f"H{order}'" if (component == "R") == (wave == "rayleigh") else ("H1/x", "2H2/x")[order - 1]


def term_weights(shapes: ModeShapes, depths: Floats, receiver_depth: float, names: Sequence[str]) -> Floats:
    """All of each term but its function of k r, in SI units: (depths, names, modes)."""
    values = shapes.at(np.append(depths, receiver_depth))
    received = _reception(shapes, values[-1], receiver_depth)
    weights = np.empty((len(depths), len(names), len(shapes.omega)))
    for rows, depth, motion in zip(weights, depths.tolist(), values, strict=False):
        excited = _excitation(shapes, motion, depth)
        for row, name in zip(rows, names, strict=True):
            np.multiply(excited[name[1:]], received[name[0]], out=row)
    return weights


def _reception(shapes: ModeShapes, motion: Floats, depth: float) -> dict[str, Floats]:
    displacement, _, stress = shapes.stack.unflattening(np.array(depth))
    share = 0.25 / shapes.flux
    horizontal = displacement * share * motion[0]
    received = {"R": horizontal, "T": -horizontal}
    if shapes.stack.wave == "rayleigh":
        received |= {"Z": -displacement * share * motion[1], "P": -_PASCALS * stress * share * motion[3]}
    return received


def _excitation(shapes: ModeShapes, motion: Floats, depth: float) -> dict[str, Floats]:
    displacement, strain, _ = shapes.stack.unflattening(np.array(depth))
    force, moment = FORCE_TO_SI * displacement, MOMENT_TO_SI * strain
    modulus, rigidity = shapes.moduli(depth)
    shear = motion[len(motion) // 2]
    stretch = shapes.wavenumber * motion[0]
    excited = {
        "HF": force * motion[0],
        "SS": moment * stretch,
        "DS": moment * np.divide(shear, rigidity, out=np.zeros_like(shear), where=rigidity > 0),
    }
    if shapes.stack.wave == "rayleigh":
        dilatation = (motion[3] - 2 * rigidity * stretch) / modulus
        excited |= {
            "VF": force * motion[1],
            "EX": moment * dilatation,
            "DD": moment * (2 * dilatation + 3 * stretch),
        }
    return excited
