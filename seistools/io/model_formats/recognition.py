"""Telling the format of a model from its text."""

import re

from seistools.errors import InputError

_YAML = re.compile(
    r"""^[ \t]*(\{.*)?["']?(layers?|sources)["']?[ \t]*:(?![ \t]*\d)|^[ \t]*-[ \t]+(\{|\w+:)""",
    re.IGNORECASE | re.MULTILINE,
)
_OPENING = 20_000


def model_format(text: str, file_name: str = "") -> str:
    """`yaml`, `model96`, `geopsy`, `nd` or `table`. The file's name counts only where the text is silent."""
    opening = text[:_OPENING]
    if _YAML.search(opening):
        return "yaml"
    if re.search(
        r"^[ \t]*(MODEL\.\d+|(TRANSVERSE\w* +|AN)?ISOTROPIC)[ \t]*$", opening, re.IGNORECASE | re.MULTILINE
    ):
        return "model96"

    from seistools.io.model_formats import geopsy, rows, taup
    from seistools.io.surf96 import looks_like_surf96

    if looks_like_surf96(opening):
        raise InputError("this file holds SURF96 dispersion curves, not an earth model")
    words = rows.split_rows(text)
    if geopsy.recognises(words):
        return "geopsy"
    if taup.recognises(words) or file_name.lower().endswith((".nd", ".tvel")):
        return "nd"
    return "yaml" if file_name.lower().endswith((".yaml", ".yml")) or not words else "table"
