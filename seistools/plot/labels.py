"""Axis labels from the names of columns, which end in their units."""

import re

_UNITS = {
    "km_s_per_g_cm3": "km/s per g/cm³",
    "gpa_per_km": "GPa/km",
    "g_cm3_km": "g/cm³ km",
    "1_gpa_km": "1/(GPa km)",
    "gpa_km": "GPa km",
    "g_cm3": "g/cm³",
    "kg_m3": "kg/m³",
    "km_s": "km/s",
    "s_km": "s/km",
    "1_km": "1/km",
    "m_s2": "m/s²",
    "m_s": "m/s",
    "n_m": "N m",
    "1_s": "1/s",
    "deg": "degrees",
    "rad": "rad",
    "hz": "Hz",
    "km": "km",
    "m": "m",
    "s": "s",
}
_VELOCITIES = ("phase", "group")


def name_and_unit(column: str) -> tuple[str, str]:
    """`phase_km_s` is `phase velocity` in `km/s`. The unit is empty if the name shows none."""
    suffix = next((suffix for suffix in _UNITS if column.endswith(f"_{suffix}")), "")
    name, unit = column.removesuffix(f"_{suffix}"), _UNITS.get(suffix, "")
    if derivative := re.fullmatch(r"(rms_|)d([a-z]+)_d(\w+)", name):
        name = f"{derivative[1].upper()}∂ {derivative[2]} / ∂ {derivative[3]}"
    elif name in _VELOCITIES and unit.endswith("/s"):
        name += " velocity"
    return name.replace("_", " "), unit


def axis_label(column: str) -> str:
    name, unit = name_and_unit(column)
    is_symbol = re.match(r"v[ps]\d*\b", name)
    return (name if is_symbol else name[:1].upper() + name[1:]) + f" ({unit})" * bool(unit)


def plain(text: object) -> str:
    """A name from a file, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")
