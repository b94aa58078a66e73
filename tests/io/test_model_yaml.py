"""The toolkit's own model format, and the models that it ships."""

import subprocess
import sys

import numpy as np
import pytest
import yaml
from references import DISPERSION_CASES, WAVEFORM_CASES, case_model

from seistools import FreeParameter, InputError, LimitError, Model, SeistoolsWarning, load_model, save_model
from seistools.earth import rules
from seistools.io.models import format_model, parse_model
from seistools.io.named_models import GLOBAL_MODELS, model_names
from seistools.io.yaml_reader import parse_yaml
from seistools.io.yaml_writer import format_yaml

TOP = "{thickness: 7, vp: 5.9, vs: 3.35, density: 2.7}"
BASE = "{vp: 8.1, vs: 4.6, density: 3.3}"
CLEAN = Model([7, 0], [5.9, 8.1], [3.35, 4.6], [2.7, 3.3])


def text_of(top=TOP, base=BASE, head=""):
    return f"{head}\nlayers:\n  - {top}\n  - {base}\n"


def parsed(*args, **kwargs):
    return parse_model(text_of(*args, **kwargs), "yaml")


def test_shipped_models_match_the_reference_cases():
    assert load_model("AFRIC") == case_model(DISPERSION_CASES["afric"])
    assert load_model("irpi").elastic() == case_model(DISPERSION_CASES["irpi"])
    assert load_model("brown2") == case_model(WAVEFORM_CASES["oil_sand"])
    assert load_model("barker1") == case_model(WAVEFORM_CASES["layer_explosion"])
    assert load_model("irpi").qs.tolist() == [20, 20, 30, 30, 50, 100, 400, 400, 400, 400, 400]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", sorted(set(model_names()) - set(GLOBAL_MODELS)))
def test_shipped_model_names_its_source(name):
    model = load_model(name)
    assert model.name
    assert "(19" in model.source
    assert np.array_equal(model.qp, 2.5 * model.qs)


def test_a_file_takes_precedence_over_a_name_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_model(CLEAN, "afric")
    (tmp_path / "irpi").mkdir()
    assert load_model("afric") == CLEAN
    assert load_model("irpi").name == "IRPI"


@pytest.mark.parametrize("seed", range(10))
def test_every_digit_label_and_bound_survives_a_round_trip(seed):
    random = np.random.default_rng(seed)
    vs = np.append(0, random.uniform(0.1, 4, 5))
    q = np.where(random.random((2, 6)) < 0.3, np.inf, 10 ** random.uniform(1, 20, (2, 6)))
    model = Model(
        *(10 ** random.uniform(-7, 2, 6), vs * 2 + 1.5, vs, random.uniform(1, 4, 6), *q),
        name=["1e3", "null", "é: #x", "010", "a\nb"][seed % 5],
        earth="spherical",
        reference_frequency=random.random(),
        q_exponent=1e-5,
        free=(FreeParameter(1, "vs", 1e-5, 5.0),),
    )
    text = format_model(model, extra={"fit": {"rms": np.float64(0.1), "modes": np.arange(2)}})
    again = parse_model(text, "yaml")
    assert (again, again.name, again.free) == (model, model.name, model.free)
    assert [layer["thickness"] for layer in yaml.safe_load(text)["layers"][:-1]] == list(model.thickness[:-1])


def test_large_floats_are_written_with_an_exponent():
    assert format_yaml({"moment": 3.5874e15, "round": 1e7}) == "moment: 3.5874e+15\nround: 1.0e+07\n"


def test_metres_give_exactly_the_model_typed_in_km():
    top = "{thickness: {start: 2.3, min: 1, max: 9}, vp: 1.1e3, vs: 150.7, density: 1820, qp: 40, qs: 20}"
    model = parsed(top, "{vp: 2800, vs: 740, density: 2090}", "units: m")
    assert model == Model([0.0023, 0], [1.1, 2.8], [0.1507, 0.74], [1.82, 2.09], [40, np.inf], [20, np.inf])
    assert model.free == (FreeParameter(0, "thickness", 0.001, 0.009),)


def test_scalars_anchors_and_letter_case():
    assert parse_yaml("[1e3, 010, 1:30, no, '5', 1_0]") == [1000.0, 10, "1:30", "no", "5", "1_0"]
    assert parsed("&a {Thickness: 7e0, VP: '5.9', Vs: 3.35, density: 2.7}") == CLEAN
    merged = parse_yaml("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")
    assert merged["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (text_of(TOP.replace("7,", "-7,")), "layer 1: thickness -7 km is negative"),
        (text_of(TOP.replace("3.35", "5.5")), "layer 1: vs 5.5 km/s is too high"),
        (text_of(TOP.replace("3.35", ".nan")), "layer 1: vs is NaN"),
        (text_of(TOP.replace("3.35", "NaN")), "layer 1: vs is NaN"),
        (text_of(TOP.replace("3.35", "true")), "vs must be a number"),
        (text_of(TOP.replace("thickness", "thicknes")), "unknown key 'thicknes'; did you mean thickness"),
        (text_of().replace("layers", "layer"), "did you mean layers"),
        (text_of(head="unit: m"), "did you mean units"),
        (text_of("{thickness: 7000, vp: 5900, vs: 3350, density: 2700}"), "units: m"),
        (text_of(head="units: m"), "looks like km/s"),
        (text_of("{thickness: 7, vp: 1e308}", head="rules: {vp_vs: brocher}"), "faster than any rock"),
        (text_of(head="units: ft"), "units must be km"),
        (text_of(TOP.replace("5.9", "5,9")), "decimals with a point"),
        (text_of(TOP.replace("vs: ", "vs:")), "space after the colon"),
        (text_of(TOP.replace("vs", "vp")), "line 3: the key 'vp' is given twice"),
        (text_of(BASE), "layer 1: thickness is missing"),
        (text_of("[7, 5.9, 3.35, 2.7]"), "a layer must be a mapping"),
        (text_of("{thickness: 7, vp: 5.9}"), "vs is missing; give it, or name a rule"),
        (text_of(TOP.replace("3.35", "{start: 3, min: 3.2, max: 4}")), "min <= start <= max"),
        (text_of(TOP.replace("3.35", "{start: 3, min: 2}")), "layer 1: vs: max is missing"),
        (text_of(head="rules: {density: birch}"), "nafe-drake, brocher, gardner"),
        (text_of(head="rules: {vp_vs: 0.58}"), "ratio above 1.155"),
        (text_of().replace("  - ", "\t- "), "spaces, not tabs"),
        (text_of() + "---\n" + text_of(), "several YAML documents"),
        (text_of(head="name: !!python/object/apply:os.getcwd []"), "tag"),
        ("sources:\n  - {depth: 4}\n", "describes a source"),
        ("layers: []", "layers must be a list"),
        ("", "empty"),
        ("# nothing\n", "empty"),
        (np.arange(400, dtype="<f4").tobytes(), "seismic record"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) and "\n" not in value else "",
)
def test_a_bad_model_gets_one_line_and_no_output(refused, tmp_path, text, cause):
    (tmp_path / "bad.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
    line = refused("model", "bad.yaml", "-o", "out.yaml", "--plot", "out.png")
    assert line.startswith("error: bad.yaml: ")
    assert cause in line
    assert [path.name for path in tmp_path.iterdir()] == ["bad.yaml"]


def test_what_is_ignored_or_assumed_is_said():
    with pytest.warns(SeistoolsWarning, match="half-space and its thickness is ignored"):
        assert parsed(base=BASE.replace("{", "{thickness: 30, ")) == CLEAN
    with pytest.warns(SeistoolsWarning, match="layer 1: qs is given without qp"):
        assert parsed(TOP.replace("}", ", qs: 50}")).qp[0] == np.inf


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    "text",
    ["layers: " + "[" * 100, ALIASES, "layers:\n" + "- {}\n" * 5001, "#" * (8 * 2**20 + 1)],
    ids=["nesting", "aliases", "layers", "size"],
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse_model(text, "yaml")


def test_an_alias_cannot_hold_itself():
    with pytest.raises(InputError, match="no complete anchor"):
        parse_yaml("a: &a [*a]")


def test_rules_fill_only_what_is_missing():
    head = "rules: {vp_vs: 1.74, density: nafe-drake, qp_qs: 2.5}"
    model = parsed("{thickness: 7, vp: 5.8, qs: 100}", "{vs: 4.5, density: 3.1}", head)
    assert model.vp.tolist() == [5.8, 4.5 * 1.74]
    assert model.vs.tolist() == [5.8 / 1.74, 4.5]
    assert model.density == pytest.approx([1.84 + 0.155 * 5.8, 3.1])
    assert model.qp.tolist() == [250, np.inf]


def test_a_rule_outside_its_range_warns():
    with pytest.warns(SeistoolsWarning, match="layer 2: vp is outside 1.5-6.1 km/s"):
        parsed(base="{vp: 8, vs: 4.5}", head="rules: {density: gardner}")


def test_rules_against_published_values():
    # Maguire's lines give vp from density; Gardner's law is 0.23 vp^0.25 in ft/s.
    assert rules.density_from_vp([1.58 / 0.775, 0.66 / 0.155, 2.59 / 0.335], "nafe-drake") == pytest.approx(
        [2.0, 2.5, 3.3]
    )
    assert rules.density_from_vp(3.048, "gardner") == pytest.approx(0.23 * 10_000**0.25, rel=1e-3)
    assert rules.density_from_vp([1.5, 6, 8], "brocher") == pytest.approx([1.635, 2.717, 3.291], abs=1e-3)
    # Brocher fitted his two velocity polynomials separately, to the same rocks.
    vs = np.linspace(1, 4.3, 12)
    assert rules.vs_from_vp(rules.vp_from_vs(vs)) == pytest.approx(vs, abs=0.1)
    assert np.abs(np.diff(rules.density_from_vp(np.arange(1.5, 9, 0.001), "nafe-drake"))).max() < 0.001


def test_loading_yaml_imports_nothing_heavy():
    code = "import sys, seistools; seistools.load_model('afric'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"scipy", "obspy", "matplotlib", "seistools.io.table_reader"} & set(loaded.split())
