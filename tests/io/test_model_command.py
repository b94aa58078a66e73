"""`seistools model`."""

import numpy as np
from matplotlib.figure import Figure

from seistools import load_model
from seistools.io.models import parse_model
from seistools.plot.models import draw_model


def test_a_pipe_gets_yaml_and_a_file_the_format_of_its_suffix(run, tmp_path):
    run("model", "-", "-o", "copy.mod", input=run("model", "irpi").stdout)
    assert (tmp_path / "copy.mod").read_text().startswith("MODEL.01\nIRPI\n")
    assert load_model("copy.mod") == load_model("irpi")


def test_a_model_can_be_cut_and_changed(run):
    result = run("model", "prem", "--max-depth", 400, "--earth", "flat", "--elastic", "--quiet")
    model = parse_model(result.stdout, "yaml")
    assert (round(model.tops[-1], 9), model.earth, model.has_q, result.stderr) == (400, "flat", False, "")
    assert model.vs[-1] > 4.93  # below the interface


def test_bare_columns_with_rules(run):
    options = ["--input-columns", "thickness,vp", "--vp-vs", 2, "--density", "gardner", "--format", "fk"]
    assert run("model", "-", *options, input="3 4\n0 6\n").stdout.split()[:3] == ["3.0", "2.0", "4.0"]


def test_check_reports_each_model_and_fails_if_any_does(run, refused):
    result = run("model", "afric", "africa", "--check", status=1)
    assert result.stdout.startswith("afric: 7 layers over a half-space at 396.2 km")
    assert "did you mean the name afric?" in result.stderr
    assert "no such file" in refused("model", "missing.yaml", "--check")
    assert "--check or --plot" in refused("model", "afric", "irpi")


def test_the_list_gives_sources(run):
    sources = dict(line.split(maxsplit=1) for line in run("model", "--list").stdout.splitlines())
    assert sources["irpi"] == "Panza (1988), Table V"
    assert {"prem", "ak135", "barker3"} < set(sources)


def test_models_overlay_in_a_figure(run, tmp_path):
    run("model", "afric", "irpi", "--plot", "both.svg")
    assert all(word in (tmp_path / "both.svg").read_text() for word in ("afric", "irpi", "Depth (km)", "Qs"))


def test_the_staircase_and_its_depth_axis():
    axes = Figure().subplots()
    line = draw_model(axes, load_model("barker1"), "vp", max_depth=3)
    assert np.array_equal(line.get_xydata(), [[1.73, 0], [1.73, 1], [1.9, 1], [1.9, 3]])
    draw_model(axes, load_model("afric"))
    draw_model(axes, load_model("brown1"))
    assert axes.get_ylim() == (1.2 * 396.2, 0)


def test_the_input_format_and_the_gradient_tolerance(run):
    fk = run("model", "brown1", "--format", "fk").stdout
    read = parse_model(run("model", "-", "--input-format", "fk", input=fk).stdout, "yaml")
    assert np.array_equal(read.vs, load_model("brown1").vs)
    coarse = parse_model(run("model", "prem", "--gradient-tolerance", 0.05).stdout, "yaml")
    assert len(coarse) < len(parse_model(run("model", "prem").stdout, "yaml")) / 2
