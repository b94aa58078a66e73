"""Reading an argument that may be dispersion curves or a model."""

import os

from seistools.curves import Curves
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.io.curves import read_curves
from seistools.io.models import load_model


def read_reference(name: str) -> Model | Curves:
    """Curves from a table or from stdin (`-`), or else a model from a file or by name."""
    if name == "-" or (os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name)):
        return read_curves(name)  # a pipe can be read only once
    if not os.path.isfile(name):
        return load_model(name)
    try:
        return read_curves(name)
    except InputError as not_curves:
        try:
            return load_model(name)
        except InputError as not_model:
            raise InputError(f"neither curves ({not_curves}) nor a model ({not_model})") from None
