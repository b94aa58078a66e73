"""The folder of a batch's results. A node's YAML file is written last, so it marks the node as finished."""

import dataclasses
import hashlib
import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any
from urllib.parse import quote

import numpy as np

from seistools.curves import Curves
from seistools.earth.model import Model
from seistools.errors import InputError, note
from seistools.inversion.observations import QUANTITIES
from seistools.inversion.settings import InversionSettings
from seistools.io.output import PathLike, write_bytes
from seistools.io.yaml_reader import read_yaml

MODEL_SUFFIX = "yaml"

_DATA_COLUMNS = ["mode", "period_s", "weight"]
_DATA_COLUMNS += [name for each in QUANTITIES.values() for name in (each.column, each.error_column) if name]


class NodeStore:
    """Node NAME has the model NAME.yaml, and a file NAME.SUFFIX for each of `suffixes`."""

    def __init__(self, folder: PathLike, names: Iterable[str], suffixes: Collection[str]) -> None:
        self.folder, self._suffixes = folder, suffixes
        seen: dict[str, str] = {}
        for name in names:
            if (other := seen.setdefault(name.casefold(), name)) != name:
                raise InputError(
                    f"the nodes {other} and {name} would share a file on some systems; rename one"
                )
        if os.path.exists(folder) and not os.path.isdir(folder):
            raise InputError(f"{folder} is a file; the results of many nodes need a folder")

    def path(self, name: str, suffix: str = MODEL_SUFFIX) -> str:
        stem = quote(name, safe=" +,=@", errors="surrogateescape")
        return os.path.join(self.folder, f"{'%2E' + stem[1:] if stem[0] == '.' else stem}.{suffix}")

    def finished_fit(self, name: str, digest: str) -> dict[str, Any] | None:
        """The node's `fit:` block, if all its files are there and came from the same input."""
        if len(os.path.basename(self.path(name, max([MODEL_SUFFIX, *self._suffixes], key=len)))) > 250:
            raise InputError("its name is too long for a file; shorten it")
        try:
            stored = read_yaml(self.path(name))
        except InputError:
            return None
        fit = stored.get("fit") if isinstance(stored, dict) else None
        if not isinstance(fit, dict) or "input_digest" not in fit:
            raise InputError(f"{self.path(name)} is not the result of a node; move it away")
        if fit["input_digest"] != digest:
            note(f"results in {self.folder} that came from other data or options are replaced")
            return None
        return fit if all(os.path.isfile(self.path(name, suffix)) for suffix in self._suffixes) else None

    def save(self, name: str, files: Mapping[str, bytes]) -> None:
        os.makedirs(self.folder, exist_ok=True)
        if self._suffixes and os.path.exists(self.path(name)):
            os.unlink(self.path(name))  # an old model must never vouch for new tables
        for suffix in (*self._suffixes, MODEL_SUFFIX):
            write_bytes(files[suffix], self.path(name, suffix))


def settings_digest(start: Model | None, settings: InversionSettings, outputs: Mapping[str, Any]) -> bytes:
    """Options at their defaults are left out, so that a release which adds one can resume an earlier run."""
    defaults = InversionSettings()
    values = {field.name: getattr(settings, field.name) for field in dataclasses.fields(settings)}
    given = [
        (name, value.fingerprint if isinstance(value, Model) else value)
        for name, value in sorted(values.items())
        if value != getattr(defaults, name)
    ]
    marks = None if start is None else (start.fingerprint, [dataclasses.astuple(each) for each in start.free])
    return repr((marks, given, sorted((key, value) for key, value in outputs.items() if value))).encode()


def input_digest(curves: Curves, settings: bytes) -> str:
    """Of all that decides a node's result."""
    digest = hashlib.sha256(settings + (curves.wave == "love").tobytes())
    for name in _DATA_COLUMNS:
        if name in curves and curves[name].dtype.kind != "U":
            digest.update(name.encode() + np.nan_to_num(curves[name], nan=-1e300).astype("<f8").tobytes())
    return "sha256:" + digest.hexdigest()[:32]
