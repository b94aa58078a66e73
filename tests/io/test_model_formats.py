"""Models in the formats of other programs, and as tables."""

from pathlib import Path

import numpy as np
import pytest

from seistools import InputError, LimitError, Model, SeistoolsWarning, load_model, save_model
from seistools.earth.model import COLUMNS
from seistools.io.models import format_model
from seistools.io.named_models import named_model_file

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsNote")

CRUST = Model([2.5, 30, 0], [4, 6.2, 8], [2.3, 3.6, 4.5], [2.3, 2.8, 3.3])
MODEL96 = format_model(CRUST, "model96")
MODEL96_HEADER = "".join(MODEL96.splitlines(keepends=True)[:12])


@pytest.fixture
def loaded(tmp_path):
    def load(text, prefix="", suffix="", **options):
        path = tmp_path / f"model{suffix}"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_model(f"{prefix}{path}", **options)

    return load


def rows_of(model):
    return np.column_stack([getattr(model, name) for name in COLUMNS])


@pytest.mark.parametrize("format", ["yaml", "model96", "fk", "geopsy", "csv", "json", "table"])
def test_conversions_round_trip(loaded, format):
    ocean = Model([4, 1, 0], [1.5, 2, 8.1], [0, 0.8, 4.6], [1.03, 2, 3.3], [1e4, 50, np.inf], [1, 20, np.inf])
    for model in (ocean, *map(load_model, ("afric", "irpi", "brown1", "lamb"))):
        assert loaded(format_model(model, format), "fk:" * (format == "fk")) == model


@pytest.mark.parametrize("format", ["yaml", "model96", "csv", "json", "table"])
def test_settings_round_trip(loaded, format):
    model = load_model("irpi").replace(earth="spherical", reference_frequency=5, q_exponent=0.3)
    assert loaded(format_model(model, format)) == model


@pytest.mark.parametrize("format", ["fk", "geopsy"])
def test_a_format_that_loses_settings_warns(format):
    with pytest.warns(SeistoolsWarning, match="spherical"):
        format_model(CRUST.replace(earth="spherical"), format)
    with pytest.warns(SeistoolsWarning, match="reference_frequency"):
        format_model(load_model("irpi").replace(reference_frequency=2), format)


def test_column_orders_of_the_written_files():
    model = load_model("irpi")
    text = {format: " ".join(format_model(model, format).split()) for format in ("fk", "geopsy", "model96")}
    assert text["fk"].startswith("0.05 0.9 1.55 2.3 20.0 50.0 ")
    assert text["geopsy"].startswith("# IRPI 11 50.0 1550.0 900.0 2300.0 50.0 20.0 ")
    assert "FREFS 0.05 1.55 0.9 2.3 50.0 20.0 0.0 0.0 1.0 1.0 " in text["model96"]


def test_model96_q_may_be_inverse_and_thickness_above_the_datum(loaded):
    rows = "-2 4 2.3 2.3 0.01 0.2D-01 0 0 1 1\n30 6.2 3.6 2.8 600. 0 0 0 1 1\n9 8 4.5 3.3 0 0 0 0 0 0\n"
    with pytest.warns(SeistoolsWarning, match="2 km above its datum"):
        model = loaded(MODEL96_HEADER + rows)
    assert model == CRUST.replace(thickness=[2, 30, 0], qp=[100, 600, np.inf], qs=[50, np.inf, np.inf])


def test_fk_defaults_and_ratio(loaded):
    model = loaded("5 3 1.8 600\n0 4.5 1.75 3.3\n", "fk-vpvs:")
    expected = [[5, 5.4, 3, 0.77 + 0.32 * 5.4, 1200, 600], [0, 7.875, 4.5, 3.3, 1000, 500]]
    assert rows_of(model) == pytest.approx(np.array(expected))


TABLES = {
    "plain": "thickness vp vs density\n2.5 4 2.3 2.3\n30 6.2 3.6 2.8\n0 8 4.5 3.3\n",
    "comment": "# made in 2020\n# H(km) Vs(km/s) Vp(km/s) rho(g/cc)\n"
    "2.5 2.3 4 2.3\n30 3.6 6.2 2.8\ninf 4.5 8 3.3",
    "metres": "Site 4\n\nH [m];Vp [m/s];Vs [m/s];Density [kg/m³]\n"
    "2500,0;4000;2300;2300\n30000;6200;3600;2800\n"
    "half-space;8000;4500;3300\n;;;\n",
    "units row": "h\tvp\tvs\trho\nm\tkm/s\tkm/s\tg/cm3\n"
    "2500\t4\t2.3\t2.3\n30000\t6.2\t3.6\t2.8\n\t8\t4.5\t3.3\n",
    "tops": "name,top_km,vp,vs,rho\nsand,0,4,2.3,2.3\ncrust,2.5,6.2,3.6,2.8\nmantle,32.5,8,4.5,3.3\n",
    "bottoms": "Bottom (km)  Vp (km/s)  Vs (km/s)  Rho\n2.5 4 2.3 2.3\n32.5 6.2 3.6 2.8\n- 8 4.5 3.3\n",
    "staircase": "depth,vp,vs,rho\n0,4,2.3,2.3\n"
    "2.5,4,2.3,2.3\n2.5,6.2,3.6,2.8\n32.5,6.2,3.6,2.8\n32.5,8,4.5,3.3\n",
    "geopsy": "# best model\n3\n2500 4000 2300 2300\n30000 6200 3600 2800\n0 8000 4500 3300\n",
    "model96": MODEL96.lower().replace("layered model", "").replace("line09", ""),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("kind", TABLES)
def test_models_as_people_save_them(loaded, kind, encoding):
    assert loaded(TABLES[kind].replace("\n", "\r\n").encode(encoding)) == CRUST


def test_bare_columns_and_rules_are_taken_from_the_caller(loaded):
    model = loaded("3.5 20\n4.5 0\n", columns=["vs", "thickness_m"], vp_vs=1.8, density="nafe-drake")
    assert rows_of(model)[0, :4] == pytest.approx([0.02, 6.3, 3.5, 0.71 + 0.335 * 6.3])


@pytest.mark.parametrize(
    ("text", "prefix", "cause"),
    [
        ("2 4 2.3 2.3\n0 8 4.5 3.3\n", "", "order and units are ambiguous"),
        ("h,vp,vs,rho\n20,400,200,1800\n0,800,450,2000\n", "", "line 2: vp must be in km/s"),
        ("h,vp_m_s,vs_m_s,rho\n20,400,200,1.8\n0,800,450,2\n", "", "h has no unit"),
        ("h_m,vp_m_s,vs_m_s,rho\n20,4,2,1.8\n0,8,4.5,2\n", "", "looks like km/s"),
        ("h (miles),vp,vs,rho\n20,4,2,1.8\n0,8,4.5,2\n", "", "unknown unit 'miles'"),
        ("depth,vp,vs,rho\n0,4,2,2\n20,8,4.5,3\n", "", "top_km, bottom_km or node_depth_km"),
        ("top,vp,vs,rho\n5,4,2,2\n20,8,4.5,3\n", "", "0 in the first row"),
        ("h,vp,vsv,vsh,rho\n5,4,2,2.1,2\n0,8,4.5,4.6,3\n", "", "anisotropy"),
        ("h,vp,vs,rho\n,4,2,2\n0,8,4.5,3\n", "", "line 2: h must be a finite number"),
        ("period_s,phase_km_s\n10,3\n", "", "a model table needs"),
        ("SURF96 R C X 0 10 3 0.1\n", "", "dispersion curves"),
        (MODEL96.replace("ISOTROPIC", "TRANSVERSE ISOTROPIC"), "", "anisotropy"),
        (MODEL96.replace("KGS", "MKS"), "", "line 4: only KGS"),
        (MODEL96.replace("CONSTANT", "VARIABLE"), "", "only CONSTANT VELOCITY"),
        (MODEL96[:-30], "", "line 15 has"),
        (MODEL96_HEADER + "2 4 2 2 90 40 0 0 1 1\n0 8 4 3 90 40 0.5 0.5 1 1\n", "", "ETAP"),
        (MODEL96_HEADER + "2 4 2 2\n1 1.5 0 1\n0 8 4 3\n", "", "fluid layer"),
        ("3\n20 400 200 1800\n0 800 450 2000\n", "", "announces 3 layers but holds 2"),
        ("1\n0 800 450 2000\n" * 2, "", "2 Geopsy models"),
        ("2\n5 4 2 2\n0 8 4.5 3\n", "", "looks like km/s"),
        ("5 3.2 1.73 600\n0 4.5 1.73 900\n", "fk:", "fk-vpvs:FILE"),
        ("0 0 1.5 1\n5 3.2 6 2.7\n0 4.5 8 3.3\n", "fk:", "half-space on top"),
        ("0 5 3 2\n9 6 3 2\n8 7 4 3\n", "nd:", "line 3: depth 8 km is less"),
        ("0 1.5 0 1\n9 6 3 2\n", "nd:", "repeat the depth"),
        ("0 5 3 2\n9 5 4.9 2\n20 8 4 3\n", "nd:", "line 2: vs 4.9 km/s is too high"),
        ("0 5 3\n9 6 3.4\n", "nd:", "density is missing"),
    ],
)
def test_what_is_ambiguous_or_unsupported_is_refused_by_name(loaded, text, prefix, cause):
    with pytest.raises(InputError, match=cause):
        loaded(text, prefix)


def test_layers_deeper_than_the_earth_warn(loaded):
    with pytest.warns(SeistoolsWarning, match="in metres"):
        loaded("h,vp,vs,rho\n2000,4,2,2\n5000,6,3.5,2.7\n0,8,4.5,3\n")


def test_an_unused_column_of_numbers_warns(loaded):
    with pytest.warns(SeistoolsWarning, match="ignored: damping"):
        loaded("h,vp,vs,rho,damping\n5,4,2,2,0.02\n0,8,4.5,3,0.01\n")


@pytest.mark.parametrize("tolerance", [0.05, 0.005, 0.0005])
def test_layers_follow_a_gradient_to_the_tolerance(loaded, tolerance):
    model = loaded("node_depth,vp,vs,rho\n0,2,1,2\n10,6,3.5,2.7\n", tolerance=tolerance)
    for edges in (model.tops[:-1], model.tops[1:]):
        assert model.vs[:-1] == pytest.approx(1 + 0.25 * edges, rel=tolerance)
    assert np.sum(model.thickness / model.vp) == pytest.approx(np.log(3) / 0.4, rel=tolerance**2)
    assert model.vs[-1] == 3.5


def test_too_fine_a_cut_is_refused():
    with pytest.raises(LimitError, match="larger tolerance"):
        load_model("prem", tolerance=1e-12)


@pytest.mark.parametrize(("name", "core"), [("ak135", 2891.5), ("prem", 2891), ("iasp91", 2889)])
def test_global_models_give_the_core_reflection_times_of_taup(name, core):
    from obspy.taup import TauPyModel

    with pytest.warns(SeistoolsWarning, match="fluid core"):
        model = load_model(name)
    assert (model.earth, model.has_q) == ("spherical", name == "prem")
    assert model.layer_at(core) == len(model) - 1
    arrivals = TauPyModel(name).get_travel_times(0, 0, ["PcP", "ScS"])
    times = [2 * np.sum(model.thickness / velocity) for velocity in (model.vp, model.vs)]
    assert times == pytest.approx([arrival.time for arrival in arrivals], abs=0.02)


@pytest.mark.parametrize("name", ["prem", "ak135"])
def test_taup_files_are_told_by_content(loaded, name):
    assert loaded(Path(named_model_file(name)).read_text()) == load_model(name)


def test_another_planet_warns(loaded):
    with pytest.warns(SeistoolsWarning, match="ends at 3390 km"):
        loaded("0 7 4 3\n1500 9 5 4\nouter-core\n1500 5 0 6\n3390 6 0 7\n")


# Layers, then the second layer as the file has it.
PUBLIC_MODELS = {
    "model96/CUS.mod": (5, [9, 6.1, 3.52, 2.73, 1 / 0.0016, 1 / 0.00363]),
    "model96/CUS_negative_thickness.mod": (5, [9, 6.1, 3.52, 2.73, 1 / 0.0016, 1 / 0.00363]),
    "model96/OCEAN_4.0.mod": (13, [0.3, 1.65, 1, 2, 108.161, 80]),
    "model96/WUS.mod": (5, [6.1, 5.5445, 3.2953, 2.6089, 1 / 0.00349, 1 / 0.00784]),
    "model96/tak135sph.mod": (60, [15, 6.5, 3.85, 2.92, 814, 400]),
    "fk:fk/cus": (5, [9, 6.1, 3.52, 0.77 + 0.32 * 6.1, 2000, 1000]),
    "fk-vpvs:fk/hk": (4, [10.5, 3.64 * 1.731, 3.64, 0.77 + 0.32 * 3.64 * 1.731, 1200, 600]),
}


@pytest.mark.filterwarnings("ignore::seistools.SeistoolsWarning")
@pytest.mark.parametrize("name", PUBLIC_MODELS)
def test_public_models_load_and_convert(shared_data, tmp_path, name):
    prefix, colon, file = name.rpartition(":")
    model = load_model(f"{prefix}{colon}{shared_data / 'models' / file}")
    assert len(model) == PUBLIC_MODELS[name][0]
    assert rows_of(model)[1] == pytest.approx(PUBLIC_MODELS[name][1], rel=1e-14)
    for format in ("yaml", "model96", "fk", "geopsy"):
        save_model(model, tmp_path / "copy", format)
        copy = load_model(tmp_path / "copy", "fk" if format == "fk" else None)
        assert rows_of(copy) == pytest.approx(rows_of(model), rel=1e-15)


@pytest.mark.parametrize(("file", "cause"), [("model96/ti.3.mod", "anisotropy"), ("fk/hk", "fk-vpvs:FILE")])
def test_public_models_that_are_refused(shared_data, file, cause):
    with pytest.raises(InputError, match=cause):
        load_model(shared_data / "models" / file)
