"""Versioned NumPy .npz archives, uncompressed and with no pickle: the frame of every binary format here."""

import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.errors import InputError
from seistools.io.output import PathLike, atomic_file
from seistools.limits import check_memory


class UnreadableArchiveError(InputError):
    """The file is missing, damaged, or of another kind."""


@dataclass(frozen=True)
class ArchiveFormat:
    """`name` and `version` are stored with the arrays. `maker` is the command that writes such files."""

    name: str
    version: int
    maker: str

    def save(self, arrays: Mapping[str, Any], path: PathLike) -> None:
        """Whole or not at all."""
        labelled: dict[str, Any] = {"format": f"seistools {self.name}", "version": self.version, **arrays}
        with atomic_file(path) as file:
            np.savez(file, **labelled)

    @contextmanager
    def opened(self, path: PathLike) -> Iterator[Mapping[str, np.ndarray]]:
        """The arrays, read on demand. Any error in the block but an `InputError` counts as damage."""
        try:
            with zipfile.ZipFile(path) as archive:
                size = sum(entry.file_size for entry in archive.infolist())
                check_memory(size, str(path), f"is it a {self.name}?")
                arrays = _Arrays(archive)
                if "format" in arrays and arrays["format"] != f"seistools {self.name}":
                    raise ValueError("it is of another kind")
                if (version := int(arrays["version"])) > self.version:
                    raise InputError(
                        f"{path} is a {self.name} of version {version}; upgrade seistools to read it"
                    )
                yield arrays
        except InputError:
            raise
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            raise UnreadableArchiveError(f"cannot read the {self.name} {path}: {error.strerror}") from None
        except Exception:  # zipfile and numpy raise whatever the damage leads to
            raise UnreadableArchiveError(
                f"{path} is not a {self.name}, or is damaged; make one with {self.maker}"
            ) from None


class _Arrays(Mapping[str, np.ndarray]):
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = [name.removesuffix(".npy") for name in archive.namelist()]

    def __getitem__(self, name: str) -> np.ndarray:
        with self._archive.open(f"{name}.npy") as file:
            array = np.lib.format.read_array(file, allow_pickle=False)
            if file.read(1):  # the checksum is tested only at the end
                raise ValueError("the array is shorter than its entry")
        return array

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
