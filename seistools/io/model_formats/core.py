"""Whole-earth files, which go on below the mantle."""

from seistools.errors import note
from seistools.io.model_formats.completion import Layer

# A fluid this deep is a core. Some files give it a token vs, to keep a program from dividing by zero.
_LEAST_CORE_DEPTH = 1000.0
_TOKEN_VS = 0.01


def is_core(depth: float, vs: float) -> bool:
    return depth > _LEAST_CORE_DEPTH and 0 <= vs <= _TOKEN_VS


def note_cut_core(depth: float) -> None:
    note(f"the fluid core below {depth:.5g} km is cut off; the lowest mantle is the half-space")


def without_core(layers: list[Layer]) -> list[Layer]:
    depth = 0.0
    for index, layer in enumerate(layers):
        if is_core(depth, layer.get("vs", 1)):
            note_cut_core(depth)
            return layers[:index]
        depth += layer.get("thickness", 0)
    return layers
