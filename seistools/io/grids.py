"""Grid motion as a NumPy .npz file, or as separate traces."""

import dataclasses
import zipfile
import zlib
from datetime import datetime

import numpy as np

from seistools.errors import InputError
from seistools.io.output import PathLike, atomic_file
from seistools.limits import check_memory
from seistools.synthesis.receivers import Receiver
from seistools.synthesis.seismogram import DEFAULT_ORIGIN, Seismogram
from seistools.wavenumber.grid import GridMotion

_FORMAT, _VERSION = "seistools grid", 1
_FIELDS = [field.name for field in dataclasses.fields(GridMotion)]


def save_grid(grid: GridMotion, path: PathLike) -> None:
    """One array for each field of the grid, with `format` and `version`."""
    arrays = {"format": _FORMAT, "version": _VERSION, **{name: getattr(grid, name) for name in _FIELDS}}
    with atomic_file(path) as file:
        np.savez(file, **arrays)


def load_grid(path: PathLike) -> GridMotion:
    """What `save_grid` or `propmat --grid` wrote."""
    try:
        with open(path, "rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as stored:
            check_memory(sum(i.file_size for i in stored.zip.infolist()), str(path), "use a coarser grid")
            if stored["format"] != _FORMAT:
                raise KeyError
            if stored["version"] > _VERSION:
                raise InputError(f"{path} has grid format {stored['version']}; upgrade seistools to read it")
            arrays = {name: stored[name] for name in _FIELDS}
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except (KeyError, ValueError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} is damaged, or is not a grid from `propmat --grid`") from None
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
            grid.north[i], grid.east[j], depth=grid.receiver_depth, name=f"{number:05}"
        )
        traces += [
            Seismogram(
                motion[i, j], grid.dt, grid.start, c, grid.unit, receiver, grid.source_depth, "", origin_time
            )
            for c, motion in motions.items()
        ]
    return traces
