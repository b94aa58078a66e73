"""Dispersion curves, computed or measured, as a table of named columns."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from seistools.arrays import ArrayLike
from seistools.errors import InputError

WAVES = ("rayleigh", "love")
KEY_COLUMNS = ("wave", "mode", "period_s")
VALUE_COLUMNS = (
    *("phase_km_s", "group_km_s", "ellipticity", "gamma_1_km", "q"),
    *("phase_error_km_s", "group_error_km_s", "gamma_error_1_km", "q_error"),
)

Table = Mapping[str, np.ndarray]


def check_wave(wave: str) -> None:
    if wave not in WAVES:
        raise InputError(f"wave must be rayleigh or love, not {wave!r}")


class Curves(Mapping[str, np.ndarray]):
    """Read-only columns of one length: `wave`, `mode`, `period_s`, then values with units in their names.

    `curves["phase_km_s"]` and `curves.phase_km_s` are the same array. A scalar fills its column, and NaN (or
    an empty string) is a missing value. Like any mapping it iterates over names; `size` counts the rows.
    """

    def __init__(self, columns: Mapping[str, ArrayLike]) -> None:
        missing = [name for name in KEY_COLUMNS if name not in columns]
        if missing:
            raise InputError(f"dispersion curves need the column {missing[0]}")
        known = [name for name in (*KEY_COLUMNS, *VALUE_COLUMNS) if name in columns]
        names = known + [name for name in columns if name not in known]
        arrays = [_column(name, np.atleast_1d(columns[name])) for name in names]
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
        except ValueError:
            raise InputError("the columns of dispersion curves must have one length") from None
        self._columns = {}
        for name, array in zip(names, arrays, strict=True):
            self._columns[name] = array if array.shape == shape else np.broadcast_to(array, shape)
            if name != "wave":  # kernels take numbers, and want them contiguous
                self._columns[name] = np.ascontiguousarray(self._columns[name])
            self._columns[name].flags.writeable = False

    def __getitem__(self, name: str) -> np.ndarray:
        return self._columns[name]

    def __getattr__(self, name: str) -> np.ndarray:
        try:
            return vars(self)["_columns"][name]
        except KeyError:
            raise AttributeError(f"these curves have no column {name!r}") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Curves)
            and set(self) == set(other)
            and all(np.array_equal(self[n], other[n], equal_nan=self[n].dtype.kind == "f") for n in self)
        )

    def __repr__(self) -> str:
        return f"<Curves: {self.size} rows of {', '.join(self)}>"

    @property
    def size(self) -> int:
        return len(self["period_s"])

    def rows(self, which: np.ndarray | slice) -> "Curves":
        """The rows picked by a mask, indices or a slice."""
        return Curves({name: values[which] for name, values in self.items()})

    def branch(self, wave: str, mode: int = 0) -> "Curves":
        """One mode of one wave, by rising period."""
        index = np.flatnonzero((self["wave"] == wave) & (self["mode"] == mode))
        return self.rows(index[np.argsort(self["period_s"][index], kind="stable")])

    def branches(self) -> list[tuple[str, int]]:
        """Each (wave, mode) present, Rayleigh first."""
        return [(w, mode) for w in WAVES for mode in sorted(set(self["mode"][self["wave"] == w].tolist()))]

    @staticmethod
    def concatenate(parts: Sequence["Curves"]) -> "Curves":
        """The rows of all parts. A column that a part lacks is missing in its rows."""
        blanks = {name: "" if part[name].dtype.kind == "U" else np.nan for part in parts for name in part}
        return Curves(
            {
                name: np.concatenate([p[name] if name in p else np.full(p.size, blank) for p in parts])
                for name, blank in blanks.items()
            }
        )


def _column(name: str, values: np.ndarray) -> np.ndarray:
    if name == "wave":
        column = values.astype(str)
        for wave in column[(column != WAVES[0]) & (column != WAVES[1])][:1]:
            check_wave(str(wave))
    elif name == "mode":
        if not np.all(values >= 0) or (values.dtype.kind != "i" and np.any(values % 1 != 0)):
            raise InputError("mode numbers must be whole and not negative; 0 is the fundamental")
        column = values.astype(np.int64)
    else:
        column = values.astype(np.float64) if name == "period_s" or name in VALUE_COLUMNS else values.copy()
    if name == "period_s" and not np.all((column > 0) & (column < np.inf)):
        raise InputError("periods must be positive and finite (s)")
    return column
