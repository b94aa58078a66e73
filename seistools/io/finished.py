"""Which parts of a long run are already in its folder.

For each part, `.finished/KEY` lists the SHA-256 and the name of every file that it wrote. KEY is a digest of
all that the part depends on, so a part counts only for the same request, and only while its files are intact.
"""

import dataclasses
import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from seistools.io.output import PathLike, write_text


def request_key(*values: object) -> str:
    """A digest of numbers, texts, arrays, and tuples, mappings and dataclasses of them."""
    return hashlib.sha256(repr(_plain(values)).encode()).hexdigest()[:32]


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return _plain(sorted(value.items()))
    if dataclasses.is_dataclass(value):
        return type(value).__name__, _plain(vars(value))
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value


def mark_finished(folder: PathLike, key: str, names: Iterable[str]) -> None:
    record = _record(folder, key)
    record.parent.mkdir(exist_ok=True)
    write_text("".join(f"{_digest(Path(folder, name))}  {name}\n" for name in names), record)


def finished_files(folder: PathLike, key: str) -> list[Path]:
    """The files of a finished part, or none if it has to be computed."""
    try:
        entries = [line.split("  ") for line in _record(folder, key).read_text("utf-8").splitlines()]
        files = {Path(folder, Path(name).name): digest for digest, name in entries}
        return list(files) if all(_digest(path) == digest for path, digest in files.items()) else []
    except (OSError, ValueError):
        return []


def _record(folder: PathLike, key: str) -> Path:
    return Path(folder, ".finished", key)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
