"""Mode tables as NumPy .npz archives of plain arrays. docs/modesum.md lists them."""

import math
from collections.abc import Mapping

import numpy as np

from seistools.curves import WAVES
from seistools.io.archives import ArchiveFormat
from seistools.io.output import PathLike
from seistools.modes.locking import Cap
from seistools.modes.table import ModeTable, Roots

_FORMAT = ArchiveFormat("mode table", 1, "--save-table")


def save_mode_table(table: ModeTable, path: PathLike) -> None:
    """Write the `table` of a `ModeSum`, whole or not at all."""
    arrays = {
        "fingerprint": np.array(table.fingerprint, "<U"),
        "frequency_step_hz": np.array(table.frequency_step, "<f8"),
        "modes": np.array([] if table.modes == "all" else table.modes, "<i8"),
        "cap": np.array([table.cap.below, table.cap.vs] if table.cap else [], "<f8"),
    }
    for wave, roots in table.roots.items():
        arrays[f"{wave}_counts"] = roots.counts.astype("<i8")
        arrays[f"{wave}_mode"] = roots.modes.astype("<i4")
        arrays[f"{wave}_phase_km_s"] = roots.phase_velocity.astype("<f8")
    _FORMAT.save(arrays, path)


def load_mode_table(path: PathLike) -> ModeTable:
    """Read what `save_mode_table` or `modesum --save-table` wrote."""
    with _FORMAT.opened(path) as arrays:
        return _table(arrays)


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
