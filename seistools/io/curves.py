"""Reading dispersion curves from tables and SURF96 files."""

from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.curves import Curves, check_wave
from seistools.earth.checks import MAX_VELOCITY
from seistools.errors import InputError, note
from seistools.io import units
from seistools.io.output import PathLike
from seistools.io.surf96 import looks_like_surf96, parse_surf96
from seistools.io.table_reader import MAX_TABLE_ROWS, parse_table
from seistools.io.text import label_of, located, read_text
from seistools.io.text_table import TextTable
from seistools.limits import check_count


@dataclass(frozen=True)
class _Quantity:
    name: str
    error_name: str
    aliases: tuple[str, ...]
    units: dict[str, float]


def _velocity_aliases(word: str, *others: str) -> tuple[str, ...]:
    return (
        word,
        f"{word}_velocity",
        f"{word}velocity",
        f"{word}_vel",
        f"{word}_speed",
        f"v_{word}",
        f"v{word}",
        *others,
    )


_QUANTITIES = (
    _Quantity("phase_km_s", "phase_error_km_s", _velocity_aliases("phase", "c", "vph"), units.VELOCITY),
    _Quantity("group_km_s", "group_error_km_s", _velocity_aliases("group", "u", "vg"), units.VELOCITY),
    _Quantity("ellipticity", "ellipticity_error", ("ellipticity",), {}),
    _Quantity("gamma_1_km", "gamma_error_1_km", ("gamma",), units.INVERSE_LENGTH),
    _Quantity("q", "q_error", ("q",), {}),
)
_ERROR_WORDS = ("error", "err", "sigma", "std", "stddev", "sd", "uncertainty")
_WAVE_OF = {"rayleigh": "rayleigh", "r": "rayleigh", "love": "love", "l": "love"}
_LEAST_M_S = 10.0
_PERIOD = ("period", "periods", "per", "t")
_FREQUENCY = ("frequency", "frequencies", "freq", "f")
_WAVELENGTH = ("wavelength", "wave_length", "lambda")


def read_curves(path: PathLike, wave: str | None = None) -> Curves:
    """Curves from a table (CSV-like or JSON) or a SURF96 file, or from stdin for `-`, in s and km/s.

    `wave` is the wave of a table that has no such column. Columns that are not known are kept as they are.
    """
    text = read_text(path)
    with located(label_of(path)):
        return parse_curves(text, wave, label_of(path))


def parse_curves(text: str, wave: str | None = None, label: str = "the table") -> Curves:
    if looks_like_surf96(text):
        check_count(text.count("\n"), MAX_TABLE_ROWS, "lines in a table", "split the file")
        return _in_km_s(parse_surf96(text))
    if text.lstrip().upper().startswith("MODEL") or "\nlayers:" in f"\n{text}":
        raise InputError("this file holds an earth model, not dispersion curves")
    return curves_of_table(parse_table(text), wave, label)


def _in_km_s(curves: Curves) -> Curves:
    for name in ("phase_km_s", "group_km_s"):
        if name in curves and np.any(too_fast := np.abs(curves[name]) > MAX_VELOCITY):
            raise InputError(
                f"the {name[:5]} velocity {curves[name][too_fast][0]:g} km/s looks like m/s; "
                f"name the unit in a table's header, as in {name[:5]}_m_s"
            )
    return curves


def curves_of_table(table: TextTable, wave: str | None = None, label: str = "the table") -> Curves:
    used: set[str] = set()
    columns = _values(table, used)
    columns["period_s"] = _periods(table, columns, used)
    columns["wave"] = _waves(table, wave, label, used)
    columns["mode"] = _modes(table, used)
    others = {name: table[name] for name in table if name not in used}
    return _in_km_s(Curves({**others, **columns}))


def holds_curves(table: TextTable) -> bool:
    axes = ((_PERIOD, units.TIME), (_FREQUENCY, units.FREQUENCY), (_WAVELENGTH, units.LENGTH))
    values = [(quantity.aliases, quantity.units) for quantity in _QUANTITIES]
    return any(table.find(*axis) for axis in axes) and any(table.find(*value) for value in values)


def _values(table: TextTable, used: set[str]) -> dict[str, np.ndarray]:
    present = [(each, found) for each in _QUANTITIES if (found := table.find(each.aliases, each.units))]
    if not present:
        if table.find(("velocity", "vel", "v", "speed"), units.VELOCITY):
            raise InputError("the velocity may be phase or group; call its column phase_km_s or group_km_s")
        raise InputError(
            f"there is no column phase_km_s, group_km_s, ellipticity, gamma_1_km or q; {_listing(table)}"
        )
    columns = {}
    for quantity, (name, unit) in present:
        values = table.numbers(name, missing=True, infinite=quantity.name in ("q", "ellipticity"))
        if quantity.units is units.VELOCITY:
            _check_velocities(
                table, name, values, quantity.name == "phase_km_s", quantity.units.get(unit, 1) < 1
            )
        columns[quantity.name] = units.scaled(values, quantity.units.get(unit, 1.0))
        used.add(name)
        aliases = [f"{alias}_{word}" for alias in quantity.aliases for word in _ERROR_WORDS]
        aliases += [f"{word}_{alias}" for alias in quantity.aliases for word in _ERROR_WORDS]
        if found := table.find(aliases + list(_ERROR_WORDS) * (len(present) == 1), quantity.units):
            errors = table.numbers(found[0], missing=True, infinite=True)
            table.require(~(errors < 0), found[0], "positive")
            columns[quantity.error_name] = units.scaled(errors, quantity.units.get(found[1] or unit, 1.0))
            used.add(found[0])
    if len(present) > 1 and (found := table.find(_ERROR_WORDS, units.VELOCITY)):
        raise InputError(
            f"the column {found[0]} does not say whose error it is; call it phase_error_km_s, say"
        )
    return columns


def _check_velocities(table: TextTable, name: str, values: Floats, is_phase: bool, small_unit: bool) -> None:
    """A group velocity passes through zero where a mode turns backward, so less is asked of it."""
    table.require(
        ~(values <= 0) if is_phase else values != 0, name, "positive, or blank where there is no value"
    )
    slow = np.abs(values) < _LEAST_M_S
    if small_unit and (is_phase or np.all(slow | np.isnan(values))):
        table.require(~slow, name, "in the unit that it names, with no thousands separator")


def _periods(table: TextTable, columns: dict[str, np.ndarray], used: set[str]) -> Floats:
    def positive(found: tuple[str, str], factors: dict[str, float]) -> Floats:
        values = units.scaled(table.numbers(found[0]), factors.get(found[1], 1.0))
        table.require((values > 1e-30) & (values < 1e30), found[0], "positive")
        used.add(found[0])
        return values

    if found := table.find(_PERIOD, units.TIME):
        return positive(found, units.TIME)
    if found := table.find(_FREQUENCY, units.FREQUENCY):
        return 1 / positive(found, units.FREQUENCY)
    if found := table.find(_WAVELENGTH, units.LENGTH):
        if not found[1]:
            raise InputError("the wavelength has no unit; call its column wavelength_m or wavelength_km")
        if "phase_km_s" not in columns or np.isnan(columns["phase_km_s"]).any():
            raise InputError("a wavelength gives the period only with a phase velocity in every row")
        return positive(found, units.LENGTH) / np.maximum(columns["phase_km_s"], 1e-30)
    raise InputError(f"there is no column period_s, frequency_hz or wavelength_km; {_listing(table)}")


def _waves(table: TextTable, wave: str | None, label: str, used: set[str]) -> np.ndarray:
    found = table.find(("wave", "wave_type", "wavetype", "waves"))
    if found is None:
        if wave is None:
            note(f"{label} has no wave column, so its curves are taken as Rayleigh waves")
        check_wave(wave or "rayleigh")
        return np.array(wave or "rayleigh")
    used.add(found[0])
    waves = np.array([_WAVE_OF.get(word.lower(), "") for word in table.texts(found[0]).tolist()])
    table.require(waves != "", found[0], "rayleigh or love")
    return waves


def _modes(table: TextTable, used: set[str]) -> np.ndarray:
    found = table.find(("mode", "mode_number", "mode_no", "modes", "overtone"))
    if found is None:
        return np.array(0)
    used.add(found[0])
    modes = table.numbers(found[0])
    table.require((modes >= 0) & (modes < 2**31) & (modes % 1 == 0), found[0], "a whole number from 0")
    return modes


def _listing(table: TextTable) -> str:
    return f"the columns are {', '.join(list(table)[:20])[:300]}"
