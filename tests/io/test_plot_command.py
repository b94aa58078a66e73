"""`seistools plot`."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from seistools.plot.labels import axis_label

SYNTHETIC = [
    "modesum",
    "lamb",
    "--depth",
    1,
    "--distances",
    "20,30",
    "--explosion",
    "--stf",
    "gaussian:4",
    "-q",
]


@pytest.fixture
def drawn(run, monkeypatch):
    """Run `plot` and return its figure, without the cost of rendering it."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *args, **options: figures.append(figure))

    def invoke(*arguments, input=None):
        run("plot", *arguments, "-o", "figure.png", input=input)
        return figures[-1]

    return invoke


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_curves_from_a_pipe_and_a_file_overlay(run):
    Path("picks.dsp").write_text("SURF96 R C X 0 10 3.2 0.1\nSURF96 R C X 0 20 3.5 0.1\n")
    computed = run("disper", "afric", "--periods", "5:30:5", "--columns", "phase").stdout
    run("plot", "-", "picks.dsp", "--labels", "model,data", "-o", "both.svg", input=computed)
    words = re.findall(r"<!-- (.*) -->", Path("both.svg").read_text())
    assert {"Period (s)", "Phase velocity (km/s)", "model", "data"} <= set(words)


def test_a_table_gets_a_line_for_each_key_with_depth_downwards(drawn):
    table = "mode,depth_km,stress_gpa_per_km\n0,5,2\n0,0,1\n1,0,3\n1,5,4\n"
    figure = drawn("-", input=table)
    (axes,) = figure.axes
    assert [line.get_xydata().tolist() for line in axes.lines] == [[[1, 0], [2, 5]], [[3, 0], [4, 5]]]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Stress (GPa/km)", "Depth (km)")
    assert axes.yaxis_inverted()
    assert legend_of(figure) == ["mode 0", "mode 1"]


def test_layers_are_drawn_as_a_staircase(drawn):
    (axes,) = drawn("-", input="top_km,dphase_dvs\n0,0.5\n10,0.2\n").axes
    assert axes.lines[0].get_xydata().tolist() == [[0.5, 0], [0.5, 10], [0.2, 10], [0.2, 12]]


def test_columns_can_be_chosen(drawn):
    (axes,) = drawn(
        "-", "--x", "frequency_hz", "--y", "q", "--log-y", input="wave,t,c,q\nl,2,3,50\nl,4,4,90"
    ).axes
    assert axes.lines[0].get_xydata().tolist() == [[0.25, 90], [0.5, 50]]
    assert axes.get_yscale() == "log"


def test_matrices_and_maps_are_images(drawn):
    matrix = drawn("-", input="parameter,vs1,vs2\nvs1,1,-0.5\nvs2,0.2,1\n").axes[0]
    assert matrix.images[0].get_array().tolist() == [[1, -0.5], [0.2, 1]]
    surface = drawn("-", input="vs1_km_s,vs2_km_s,misfit\n3,4,1\n3,5,2\n3.5,4,3\n3.5,5,4\n").axes[0]
    assert surface.collections[0].get_array().tolist() == [[1, 3], [2, 4]]


def test_models_by_name_file_and_pipe(run, drawn):
    run("model", "germany", "-o", "germany.csv")
    figure = drawn("afric", "germany.csv", "-", "--max-depth", 50, input=run("model", "sasd2").stdout)
    assert legend_of(figure) == ["afric", "germany.csv", "stdin"]
    assert [line.get_xdata()[0] for line in figure.axes[0].lines] == [3.35, 2.0, 3.5]


def test_loose_records_are_one_section_and_folders_overlay(run, drawn):
    run(*SYNTHETIC, "--components", "Z", "-o", "a/")
    section = drawn(*sorted(Path("a").iterdir()))
    assert (len(section.axes[0].lines), section.legends) == (2, [])
    both = drawn("a", "-", "--components", "Z", "--reduce", 1, input=run(*SYNTHETIC).stdout_bytes)
    assert legend_of(both) == ["a", "stdin"]
    first, _, piped, _ = both.axes[0].lines
    assert first.get_xdata()[0] == -20
    assert np.allclose(first.get_ydata(), piped.get_ydata(), atol=0.05)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["afric", "t.csv"], "are models and tables"),
        (["t.csv", "--y", "c"], "t.csv has no column c"),
        (["t.csv", "--y", "kind"], "holds text"),
        (["t.csv", "--reduce", 8], "--reduce is for records"),
        (["t.csv", "--labels", "a,b"], "2 names for 1 inputs"),
        (["nothing.csv"], "no such file"),
    ],
)
def test_refusals_leave_no_figure(refused, arguments, cause):
    Path("t.csv").write_text("a,b,kind\n1,2,x\n2,3,y\n")
    assert cause in refused("plot", *arguments, "-o", "figure.png")
    assert not Path("figure.png").exists()


@pytest.mark.parametrize(
    ("table", "cause"),
    [("x,y\n1,2\n2,3O\n3,4\n", "line 3: y must be a finite number"), ("top_km,y\n0,1\nx,2\n", "holds text")],
)
def test_a_word_among_numbers_is_refused(refused, table, cause):
    assert cause in refused("plot", "-", "-o", "figure.png", input=table)


def test_axis_labels_carry_units():
    columns = ["group_km_s", "gamma_1_km", "vs3_km_s", "z_phase_deg", "dphase_dthickness_1_s"]
    labels = [
        "Group velocity (km/s)",
        "Gamma (1/km)",
        "vs3 (km/s)",
        "Z phase (degrees)",
        "∂ phase / ∂ thickness (1/s)",
    ]
    assert list(map(axis_label, columns)) == labels


@pytest.mark.parametrize("kind", ["interface", "free-surface", "surface-motion", "head-waves"])
def test_coefficients_are_drawn_as_coeff_draws_them(run, drawn, kind):
    table = run("coeff", "maguire", "--kind", kind).stdout
    figure = drawn("-", input=table)
    assert any(axes.lines for axes in figure.axes)
    assert kind == "head-waves" or figure.axes[0].get_title() == "Incident P"
    # A table that only looks like one gets the general figure.
    assert len(drawn("-", input="angle_deg,amplitude,phase_deg\n0,1,0\n10,2,5\n").axes) == 2
