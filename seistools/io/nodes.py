"""The input of `invert`: one set of curves, or many nodes from a folder or a table with a node column.

Each node is parsed only when it is wanted, so that memory stays small and a fault spoils that node alone.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from seistools.curves import Curves
from seistools.errors import InputError, note
from seistools.io.curves import curves_of_table, parse_curves, read_curves
from seistools.io.output import PathLike
from seistools.io.surf96 import looks_like_surf96
from seistools.io.table_reader import looks_like_json, parse_table, scan_table, table_of_rows
from seistools.io.text import label_of, located, read_text
from seistools.io.text_table import column_name
from seistools.limits import check_count

MAX_NODES = 1_000_000
MAX_NODE_TABLE_BYTES = 256 * 2**20

_NOT_CURVES = (".yaml", ".yml", ".mod", ".md", ".png", ".pdf", ".svg", "~")
_SEPARATOR = "\x1f"  # text that holds one is refused as binary

Nodes = dict[str, Callable[[], Curves]]


def read_input(paths: Sequence[PathLike], wave: str | None, node_column: str | None) -> Curves | Nodes:
    """The curves of all `paths` together. If those hold nodes, a reader for each node, joined by name."""
    parts = [_folder(path, wave) if os.path.isdir(path) else _file(path, wave, node_column) for path in paths]
    single = [part for part in parts if isinstance(part, Curves)]
    if len(single) == len(parts):
        return Curves.concatenate(single)
    if single:
        raise InputError("some inputs hold many nodes and some a single curve; give one kind only")
    readers: dict[str, list[Callable[[], Curves]]] = defaultdict(list)
    for part in parts:
        assert isinstance(part, dict)
        for name, reader in part.items():
            readers[name].append(reader)
    check_count(len(readers), MAX_NODES, "nodes", "split the batch")
    return {name: partial(_joined, each) if each[1:] else each[0] for name, each in readers.items()}


def _joined(readers: list[Callable[[], Curves]]) -> Curves:
    return Curves.concatenate([read() for read in readers])


def _folder(folder: PathLike, wave: str | None) -> Nodes:
    files = sorted(entry.name for entry in os.scandir(folder) if not entry.is_dir() and entry.name[0] != ".")
    if skipped := [name for name in files if name.lower().endswith(_NOT_CURVES)]:
        note(f"{folder}: files such as {skipped[0]} are not taken for curves")
    stems = {name: os.path.splitext(name)[0] for name in files if not name.lower().endswith(_NOT_CURVES)}
    if not stems:
        raise InputError(f"the folder {folder} holds no files of curves")
    if max(Counter(stems.values()).values()) > 1:  # as in 36.5_127.0 and 36.5_127.5
        stems = {name: name for name in stems}
    return {stem: partial(read_curves, os.path.join(folder, name), wave) for name, stem in stems.items()}


def _file(path: PathLike, wave: str | None, node_column: str | None) -> Curves | Nodes:
    text, label = read_text(path, MAX_NODE_TABLE_BYTES), label_of(path)
    column = column_name(node_column or "node")
    with located(label):
        if (node_column or re.search("node", text[:100_000], re.IGNORECASE)) and not looks_like_surf96(
            text[:100_000]
        ):
            split = _json_nodes if looks_like_json(text) else _table_nodes
            if nodes := split(text, column, wave, label):
                return nodes
        if node_column:
            raise InputError(f"there is no column {node_column} to name the nodes")
        curves = parse_curves(text, wave, label)
    if "station" in curves and len(np.unique(curves["station"])) > 1:
        note(f"{label}: the curves of all stations are fitted together; --node-column station parts them")
    return curves


def _table_nodes(text: str, column: str, wave: str | None, label: str) -> Nodes:
    headings, delimiter, rows = scan_table(text)
    names = [column_name(heading) for heading in headings]
    if column not in names:
        return {}
    at = names.index(column)
    packed: dict[str, bytearray] = defaultdict(bytearray)
    for number, cells in rows:
        if at >= len(cells) or not cells[at]:
            raise InputError(f"line {number} has no {column}; name its node or remove the line")
        packed[cells[at]] += (_SEPARATOR.join([str(number), *cells]) + "\n").encode()

    def read(name: str) -> Curves:
        lines = (line.split(_SEPARATOR) for line in packed[name].decode().split("\n")[:-1])
        with located(label):
            table = table_of_rows(headings, delimiter, [(int(line[0]), line[1:]) for line in lines])
            return curves_of_table(table, wave, label)

    return {name: partial(read, name) for name in packed}


def _json_nodes(text: str, column: str, wave: str | None, label: str) -> Nodes:
    table = parse_table(text)
    if column not in table:
        return {}
    names, curves = table.texts(column), curves_of_table(table, wave, label)
    table.require(names != "", column, "the name of a node")

    def read(name: str) -> Curves:
        return curves.rows(np.flatnonzero(names == name))

    return {name: partial(read, name) for name in dict.fromkeys(names.tolist())}
