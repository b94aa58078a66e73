"""The compiled kernels, one build for each instruction set. `SEISTOOLS_ISA` overrides the choice."""

import importlib
import importlib.util
import os
from functools import cache
from typing import Any

from seistools.errors import InputError


@cache
def instruction_sets() -> tuple[str, ...]:
    """The builds that are installed and that this processor can run, fastest first."""
    supported = importlib.import_module(f"{__name__}._cpu").supported()
    return tuple(name for name in supported if importlib.util.find_spec(f"{__name__}.{name}"))


@cache
def instruction_set() -> str:
    """The build in use."""
    wanted = os.environ.get("SEISTOOLS_ISA", "").strip().lower() or instruction_sets()[0]
    if wanted not in instruction_sets():
        choices = ", ".join(instruction_sets())
        raise InputError(f"SEISTOOLS_ISA={wanted} cannot run here; unset it or use one of {choices}")
    return wanted


@cache
def load(kernel: str, isa: str | None = None) -> Any:
    """The module built from `cython_ext/<kernel>.pyx`, for `isa` or for the build in use."""
    return importlib.import_module(f"{__name__}.{isa or instruction_set()}.{kernel}")
