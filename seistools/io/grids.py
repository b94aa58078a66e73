"""Grid motion as a NumPy .npz file, or as separate traces."""

import dataclasses
from datetime import datetime
from typing import Any

import numpy as np

from seistools.errors import InputError
from seistools.io.archives import ArchiveFormat
from seistools.io.output import PathLike
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.seismogram import DEFAULT_ORIGIN, Seismogram
from seistools.wavenumber.grid import GridMotion

_FORMAT = ArchiveFormat("grid", 1, "propmat --grid")
_FIELDS = [field.name for field in dataclasses.fields(GridMotion)]


def save_grid(grid: GridMotion, path: PathLike) -> None:
    """One array for each field of the grid, with `format` and `version`."""
    _FORMAT.save({name: getattr(grid, name) for name in _FIELDS}, path)


def load_grid(path: PathLike) -> GridMotion:
    """What `save_grid` or `propmat --grid` wrote."""
    with _FORMAT.opened(path) as stored:
        arrays: dict[str, Any] = {name: stored[name] for name in _FIELDS}
    if arrays["samples"].shape[:-1] != (3, arrays["north"].size, arrays["east"].size):
        raise InputError(f"{path}: the samples do not fit the axes of the grid")
    return GridMotion(**{name: array if array.ndim else array.item() for name, array in arrays.items()})


def grid_seismograms(
    grid: GridMotion, components: str = "ZNE", origin_time: datetime = DEFAULT_ORIGIN
) -> list[Seismogram]:
    """A trace for each point and component. Points are numbered eastwards along each row, from the south."""
    motions = {letter: grid.component(letter) for letter in components}
    traces = []
    for number, (i, j) in enumerate(np.ndindex(grid.north.size, grid.east.size), start=1):
        receiver = Receiver.at_offset(
            float(grid.north[i]), float(grid.east[j]), depth=grid.receiver_depth, name=f"{number:05}"
        )
        traces += [
            Seismogram(
                motion[i, j], grid.dt, grid.start, c, grid.unit, receiver, grid.source_depth, "", origin_time
            )
            for c, motion in motions.items()
        ]
    return traces
