"""Mode tables as NumPy .npz archives of plain arrays. docs/modesum.md lists them."""

import io
import math
import zipfile
from collections.abc import Mapping

import numpy as np

from seistools.curves import WAVES
from seistools.errors import InputError
from seistools.io.output import PathLike, write_bytes
from seistools.limits import check_memory
from seistools.modes.locking import Cap
from seistools.modes.table import ModeTable, Roots

FORMAT = "seistools mode table"
VERSION = 1


def save_mode_table(table: ModeTable, path: PathLike) -> None:
    """Write the `table` of a `ModeSum`, whole or not at all."""
    arrays = {
        "format": np.array(FORMAT, "<U"),
        "version": np.array(VERSION, "<i8"),
        "fingerprint": np.array(table.fingerprint, "<U"),
        "frequency_step_hz": np.array(table.frequency_step, "<f8"),
        "modes": np.array([] if table.modes == "all" else table.modes, "<i8"),
        "cap": np.array([table.cap.below, table.cap.vs] if table.cap else [], "<f8"),
    }
    for wave, roots in table.roots.items():
        arrays[f"{wave}_counts"] = roots.counts.astype("<i8")
        arrays[f"{wave}_mode"] = roots.modes.astype("<i4")
        arrays[f"{wave}_phase_km_s"] = roots.phase_velocity.astype("<f8")
    content = io.BytesIO()
    np.savez(content, **arrays)  # type: ignore[arg-type]
    write_bytes(content.getvalue(), path)


def load_mode_table(path: PathLike) -> ModeTable:
    """Read what `save_mode_table` or `modesum --save-table` wrote."""
    try:
        arrays = _read_arrays(path)
        if arrays["format"] != FORMAT:
            raise ValueError
        if arrays["version"] > VERSION:
            raise InputError(
                f"{path} is a mode table of version {arrays['version']}; upgrade seistools to read it"
            )
        return _table(arrays)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read the mode table {path}: {error.strerror or error}") from None
    except (ValueError, TypeError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile):
        raise InputError(f"{path} is not a mode table, or is damaged; make one with --save-table") from None


def _read_arrays(path: PathLike) -> dict[str, np.ndarray]:
    with zipfile.ZipFile(path) as archive:
        check_memory(sum(entry.file_size for entry in archive.infolist()), str(path), "is it a mode table?")
        if any(entry.compress_type != zipfile.ZIP_STORED for entry in archive.infolist()):
            raise ValueError
        return {
            name.removesuffix(".npy"): np.lib.format.read_array(
                io.BytesIO(archive.read(name)), allow_pickle=False
            )
            for name in archive.namelist()
        }


def _table(arrays: Mapping[str, np.ndarray]) -> ModeTable:
    step, cap = float(arrays["frequency_step_hz"]), [float(value) for value in arrays["cap"]]
    roots = {wave: _roots(arrays, wave) for wave in WAVES if f"{wave}_counts" in arrays}
    if not (roots and all(0 < value < math.inf for value in [step, *cap])):
        raise ValueError
    modes = tuple(int(mode) for mode in arrays["modes"])
    return ModeTable(str(arrays["fingerprint"]), step, modes or "all", Cap(*cap) if cap else None, roots)


def _roots(arrays: Mapping[str, np.ndarray], wave: str) -> Roots:
    counts, modes = (arrays[f"{wave}_{name}"].astype(np.int64, casting="safe") for name in ("counts", "mode"))
    phase = arrays[f"{wave}_phase_km_s"].astype(np.float64, casting="safe")
    fits = counts.ndim == 1 and counts.min() >= 0 and modes.shape == phase.shape == (counts.sum(),)
    if not (fits and np.all((phase > 0) & (phase < math.inf))):
        raise ValueError
    return Roots(counts, modes, phase)
