"""Loading and saving earth models, in whichever format."""

import importlib
import os
from collections.abc import Mapping, Sequence
from typing import Any

from seistools.earth.layering import DEFAULT_TOLERANCE
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.io.model_formats import native
from seistools.io.model_formats.completion import Rules
from seistools.io.model_formats.recognition import model_format
from seistools.io.named_models import GLOBAL_MODELS, named_model_file, unknown_model
from seistools.io.output import PathLike, write_text
from seistools.io.text import label_of, located, read_text

READ_FORMATS = ("yaml", "model96", "fk", "fk-vpvs", "geopsy", "nd", "tvel", "table")
WRITE_FORMATS = ("yaml", "model96", "fk", "geopsy", "csv", "json", "table")
MAX_MODEL_BYTES = 8 * 2**20


def load_model(
    path: PathLike,
    format: str | None = None,
    *,
    columns: Sequence[str] | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    vp_vs: float | str | None = None,
    density: str | None = None,
) -> Model:
    """The model in a file, in stdin (`-`), or shipped under a name such as `afric`.

    The format is told from the content, unless `format` or a prefix such as `fk:FILE` names it. `columns`
    names those of a bare table. Gradients become layers that follow them to the relative `tolerance`.
    `vp_vs` (a ratio or `brocher`) and `density` (`nafe-drake`, `brocher`, `gardner`) fill missing values.
    """
    name = os.fspath(path)
    prefix, colon, rest = name.partition(":")
    if colon and prefix.lower() in READ_FORMATS and not os.path.exists(name):
        format, name = prefix.lower(), rest
    file = name
    if name != "-" and (not os.path.exists(name) or os.path.isdir(name)):
        file = named_model_file(name) or name
        if not os.path.exists(file):
            raise unknown_model(name)
    text = read_text(file, MAX_MODEL_BYTES)
    with located(label_of(name)):
        format = format or ("table" if columns else model_format(text, file))
        model = parse_model(text, format, columns, tolerance, Rules(vp_vs, density))
    if file != name and name.lower() in GLOBAL_MODELS:
        label, _, source = GLOBAL_MODELS[name.lower()]
        return model.replace(name=label, source=source)
    return model


def parse_model(
    text: str,
    format: str,
    columns: Sequence[str] | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    rules: Rules | None = None,
) -> Model:
    rules = rules or Rules()
    if format == "yaml":
        return native.parse(text, rules)
    if format in ("model96", "geopsy"):
        return _module(format).parse(text)
    if format in ("fk", "fk-vpvs"):
        return _module("fk").parse(text, ratio=format == "fk-vpvs")
    if format in ("nd", "tvel"):
        return _module("taup").parse(text, tolerance, rules)
    if format == "table":
        return _module("columns").parse(text, columns, tolerance, rules)
    raise InputError(f"the model format must be one of {', '.join(READ_FORMATS)}, not {format!r}")


def format_model(model: Model, format: str = "yaml", extra: Mapping[str, Any] | None = None) -> str:
    """The text of a model file. `extra` adds the top-level blocks `fit`, `uncertainty` or `notes` to YAML."""
    if format not in WRITE_FORMATS:
        raise InputError(f"the model format must be one of {', '.join(WRITE_FORMATS)}, not {format!r}")
    if format == "yaml":
        return native.render(model, extra)
    if format in ("csv", "json", "table"):
        return _module("columns").render(model, format)
    return _module(format).render(model)


def save_model(model: Model, path: PathLike, format: str = "yaml") -> None:
    """Write `yaml`, `model96`, `fk`, `geopsy`, `csv`, `json` or `table`, whole or not at all."""
    write_text(format_model(model, format), path)


def _module(name: str) -> Any:
    """Other programs' formats load on demand, to keep the start of every command short."""
    return importlib.import_module(f"seistools.io.model_formats.{name}")
