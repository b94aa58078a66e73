"""Reading an input whose kind is not known: records, a model, dispersion curves or another table."""

import os

from seistools.curves import Curves, Table
from seistools.earth.model import Model
from seistools.errors import InputError
from seistools.io.curves import curves_of_table, holds_curves, parse_curves
from seistools.io.model_formats.columns import holds_model
from seistools.io.model_formats.recognition import model_format
from seistools.io.models import MAX_MODEL_BYTES, load_model, parse_model
from seistools.io.record_files import HEAD_BYTES, looks_like_records
from seistools.io.records import read_records
from seistools.io.surf96 import looks_like_surf96
from seistools.io.table_reader import parse_table
from seistools.io.text import MAX_TEXT_BYTES, decode, label_of, located, read_bytes
from seistools.signal.record import Record

MAX_PIPED_BYTES = 2**30

Contents = list[Record] | Model | Curves | Table


def read_contents(name: str) -> Contents:
    """What a file, a folder, stdin (`-`) or a named model holds."""
    if name != "-" and not os.path.exists(name):
        return load_model(name)
    if os.path.isdir(name) or (os.path.isfile(name) and looks_like_records(_head(name))):
        return read_records(name)
    content = read_bytes(name, MAX_TEXT_BYTES if os.path.isfile(name) else MAX_PIPED_BYTES)
    if looks_like_records(content[:HEAD_BYTES]):
        return read_records(content)
    with located(label_of(name)):
        if content.startswith(b"PK") and name.lower().endswith(".npz"):
            raise InputError("an .npz file is drawn by the --plot of the command that wrote it")
        return _of_text(decode(content), name)


def _head(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(HEAD_BYTES)


def _of_text(text: str, name: str) -> Contents:
    if looks_like_surf96(text):
        return parse_curves(text)
    if len(text) <= MAX_MODEL_BYTES and (format := model_format(text, name)) != "table":
        return parse_model(text, format)
    table = parse_table(text)
    if holds_model(table):
        return parse_model(text, "table")
    if holds_curves(table):
        return curves_of_table(table, label=label_of(name))
    return table.checked()
