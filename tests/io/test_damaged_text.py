"""Damaged text gives a sound result or a one-line error, never a crash or a stray warning."""

import numpy as np
import pytest
from damage import damaged

from seistools import Curves, InputError, load_model
from seistools.io.curves import read_curves
from seistools.io.models import format_model
from seistools.io.table_reader import read_table
from seistools.io.table_writer import format_table

pytestmark = pytest.mark.filterwarnings("error", "ignore::seistools.SeistoolsWarning")

CASES = 250
YAML = """name: a
units: km
rules: {vp_vs: 1.8, density: brocher, qp_qs: 2}
layers:
  - &a {thickness: {start: 2, min: 1, max: 3}, vp: 4, qs: 50}
  - {<<: *a, vs: 2}
  - {vs: 4.5}
"""
ND = "0 5 3 2.6 900 400\n20 6 3.5 2.8 900 400\nmantle\n20 8 4.5 3.3 0 0\n90 8.2 4.6 3.4 200 80\n"
TVEL = "P\nS\n0 6 3.5 3\n2890 7 4 4\n2890 8 0 10\n6371 11 0 13\n"
NODES = "depth (m);Vp (m/s);Vs (m/s)  ;rho\n0;400;200;1,8\n5;500;250;1,9\n5;900;500;2\n"
CURVES = Curves(
    {
        "wave": ["love", "rayleigh"],
        "mode": [0, 1],
        "period_s": [1, 2],
        "phase_km_s": 3,
        "phase_error_km_s": 0.1,
    }
)


def survivors(reader, text, path):
    results = []
    for seed in range(CASES):
        path.write_bytes(content := damaged(text.encode(), seed))
        try:
            results.append(reader(path))
        except InputError as error:
            assert str(error).startswith(str(path)), content
            assert len(str(error)) < 600, content
    assert 0 < len(results) < CASES
    return results


@pytest.mark.parametrize(
    "format", ["model96", "fk", "geopsy", "csv", "json", "table", YAML, ND, TVEL, NODES], ids=lambda v: v[:7]
)
def test_models(tmp_path, format):
    text = format if "\n" in format else format_model(load_model("born"), format)
    for model in survivors(
        lambda path: load_model(path, "fk" if format == "fk" else None), text, tmp_path / "m"
    ):
        assert np.all(np.isfinite(model.tops) & (model.vs < model.vp) & (model.density > 0))


@pytest.mark.parametrize(
    "format",
    ["csv", "json", "table", "surf96", "wavelength_m;c [m/s]\n5;200,5\n9;250\n"],
    ids=lambda v: v[:7],
)
def test_curves(tmp_path, format):
    text = format if "\n" in format else format_table(CURVES, format)
    for curves in survivors(read_curves, text, tmp_path / "c"):
        assert curves.size > 0
        assert np.all(curves.period_s > 0)


def test_tables(tmp_path):
    text = 'Stations\n# from the field book\nname,distance (km),note\nA,10,"x, y"\nB,20.5,\n'
    for table in survivors(read_table, text, tmp_path / "t"):
        assert all(len(table.texts(name)) == table.size for name in table)
