"""Waves in a layered earth. Lengths are in km, velocities in km/s, densities in g/cm3 and times in s."""

import importlib
from functools import cache
from typing import Any

__version__ = "0.1.0"


@cache
def _homes() -> dict[str, str]:
    """The module of each public name. A name loads on first use, which keeps start-up short."""
    import ast

    with open(__file__ + "i", encoding="utf-8") as stub:
        imports = [node for node in ast.parse(stub.read()).body if isinstance(node, ast.ImportFrom)]
    return {alias.name: str(node.module) for node in imports for alias in node.names}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return sorted(_homes())
    if name.startswith("_") or name not in _homes():
        raise AttributeError(f"module 'seistools' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(_homes()[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*_homes(), "__version__"]
