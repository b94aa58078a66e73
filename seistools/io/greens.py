"""A folder of stored Green's functions.

Each file is an uncompressed NumPy archive with no pickle, and answers one request. Format version 1 holds
`format`, `version`, `model` (its fingerprint), `method`, `names`, the fields of the request, `nfft`,
`damping`, the engine's `warnings`, and `spectra` by depth, name, distance and frequency. Files are only
ever added.
"""

import hashlib
import os
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from seistools.earth.model import Model
from seistools.errors import InputError, SeistoolsWarning, note, warn
from seistools.greens import Engine, Greens, GreensRequest, provided_names
from seistools.io.archives import ArchiveFormat, UnreadableArchiveError
from seistools.io.output import PathLike

_FORMAT = ArchiveFormat("set of Green's functions", 1, "srcfit --store")
_SUFFIX = ".greens.npz"


class StoredEngine:
    """`engine`, but answering from `folder` whatever an earlier request there covers.

    `method` names the engine and every option of it that changes the result.
    """

    def __init__(self, engine: Engine, folder: PathLike, method: str) -> None:
        if getattr(engine, "uses_azimuths", False):
            raise InputError("Green's functions that depend on the azimuth cannot be stored")
        if os.path.lexists(folder) and not os.path.isdir(folder):
            raise InputError(f"{folder} is a file, but Green's functions are stored in a folder")
        self._engine, self._folder, self._method = engine, os.fspath(folder), method
        self.names = provided_names(engine)
        self._prefix = _digest([engine.model.fingerprint, method])

    @property
    def model(self) -> Model:
        return self._engine.model

    def greens(self, request: GreensRequest) -> list[Greens]:
        names = sorted(os.listdir(self._folder)) if os.path.isdir(self._folder) else []
        fields = {key: getattr(request, key) for key in _REQUEST_FIELDS}
        own = f"{self._prefix}-{_digest([np.asarray(value).tolist() for value in fields.values()])}{_SUFFIX}"
        # The file of this very request comes first, so that a repeated run gives the same digits.
        for name in sorted(names, key=lambda name: name != own):
            ours = name.startswith(self._prefix) and name.endswith(_SUFFIX)
            if ours and (found := self._read(os.path.join(self._folder, name), request)):
                note(f"using the Green's functions stored in {self._folder}")
                return found
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            results = self._engine.greens(request)
        for item in caught:
            warnings.warn(item.message, stacklevel=2)
        os.makedirs(self._folder, exist_ok=True)
        arrays = {
            "model": self.model.fingerprint,
            "method": self._method,
            "nfft": results[0].nfft,
            "damping": results[0].damping,
            "spectra": [[greens.spectra[name] for name in request.names] for greens in results],
            "warnings": np.array([str(w.message) for w in caught if w.category is SeistoolsWarning], str),
        }
        _FORMAT.save(arrays | fields, os.path.join(self._folder, own))
        return results

    def _read(self, path: str, request: GreensRequest) -> list[Greens] | None:
        try:
            with _FORMAT.opened(path) as stored:
                same = (
                    str(stored["model"]) == self.model.fingerprint and str(stored["method"]) == self._method
                )
                found = _answer(stored, request) if same else None
                messages = stored["warnings"].tolist() if found else []
        except UnreadableArchiveError:
            warn(f"{path} is damaged, and is not used")
            return None
        for message in messages:
            warn(message)
        return found


_REQUEST_FIELDS = ("depths", "distances", "dt", "npts", "receiver_depth", "starts", "max_frequency", "names")


def _digest(values: list[Any]) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


def _answer(stored: Mapping[str, np.ndarray], request: GreensRequest) -> list[Greens] | None:
    """The part of a file that answers the request, if it holds all that is asked for."""
    dt, names, starts = float(stored["dt"]), stored["names"].tolist(), stored["starts"]
    if (dt, stored["receiver_depth"], stored["max_frequency"]) != (
        request.dt,
        request.receiver_depth,
        request.max_frequency,
    ):
        return None
    spare = (request.starts[:, None] - starts) / dt
    rows = (request.distances[:, None] == stored["distances"]) & (spare > -0.5)
    rows &= spare + request.npts < stored["npts"] + 0.5
    levels = request.depths[:, None] == stored["depths"]
    if not (rows.any(axis=1).all() and levels.any(axis=1).all() and set(request.names) <= set(names)):
        return None
    spectra, nfft, damping = stored["spectra"], int(stored["nfft"]), float(stored["damping"])
    if spectra.shape[:-1] != (levels.shape[1], len(names), rows.shape[1]) or not np.isfinite(spectra.sum()):
        raise ValueError("the spectra do not match their labels")
    if not np.array_equal(request.distances, stored["distances"]) or not rows.diagonal().all():
        spectra = spectra[:, :, rows.argmax(axis=1)]
    return [
        Greens(
            depth,
            request.receiver_depth,
            request.distances,
            dt,
            nfft,
            damping,
            {name: spectra[level, names.index(name)] for name in request.names},
        )
        for depth, level in zip(request.depths.tolist(), levels.argmax(axis=1), strict=True)
    ]
