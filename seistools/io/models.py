"""Loading and saving earth models."""

import os
from collections.abc import Mapping
from typing import Any

from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.io.model_formats import native
from seistools.io.output import PathLike, write_text
from seistools.io.text import label_of, located, read_text


def _shipped_folder() -> str:
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    installed = os.path.join(package, "_models")
    return installed if os.path.isdir(installed) else os.path.join(os.path.dirname(package), "models")


def load_model(path: PathLike) -> Model:
    """The model in a file, in stdin (`-`), or shipped under a name such as `afric`."""
    file = path
    if path != "-" and (not os.path.exists(path) or os.path.isdir(path)):
        shipped = os.path.join(_shipped_folder(), f"{os.fspath(path).lower()}.yaml")
        file = shipped if os.path.isfile(shipped) else path
    text = read_text(file)
    with located(label_of(path)):
        return native.parse(text)


def format_model(model: Model, format: str = "yaml", extra: Mapping[str, Any] | None = None) -> str:
    if format != "yaml":
        raise InputError(f"unknown model format {format!r}")
    return native.render(model, extra)


def save_model(model: Model, path: PathLike, format: str = "yaml") -> None:
    write_text(format_model(model, format), path)
