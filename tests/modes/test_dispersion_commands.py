"""`disper` and `kernels` as a user runs them."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

from seistools import dispersion, load_model, read_curves, save_model, sensitivity


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_disper_writes_the_table_in_the_order_asked(run):
    result = run("disper", "afric", "--periods", "100,5,20", "--wave", "both", "--modes", "0:1")
    assert result.stdout.splitlines()[0] == "wave,mode,period_s,phase_km_s,group_km_s,ellipticity"
    found = rows(result)
    assert [r["period_s"] for r in found] == ["100", "5", "20", "5", "20"] * 2
    assert found[1]["phase_km_s"] == "3.161936529" and found[-1]["ellipticity"] == ""


def test_q_adds_columns_and_elastic_removes_them(run):
    lossy, elastic = (
        rows(run("disper", "irpi", "--frequencies", 5, *flag))[0] for flag in ([], ["--elastic"])
    )
    assert list(lossy)[-2:] == ["gamma_1_km", "q"] and "q" not in elastic
    assert elastic["phase_km_s"] == "0.9343035253"[: len(elastic["phase_km_s"])] != lossy["phase_km_s"]


@pytest.mark.parametrize("format", ["csv", "json", "surf96"])
def test_each_format_reads_back(run, format):
    run("disper", "afric", "--periods", "10,30", "--columns", "phase", "--format", format, "-o", "out")
    expected = dispersion(load_model("afric"), [10, 30]).phase_km_s
    assert read_curves("out").phase_km_s == pytest.approx(expected, rel=1e-6)


def test_bolt_dorman(run, refused):
    found = json.loads(
        run(
            *["disper", "afric", "--periods", "63", "--bolt-dorman", "--columns", "phase", "--format", "json"]
        ).stdout
    )
    assert found == [
        {"wave": "rayleigh", "mode": 0, "period_s": 63, "phase_km_s": pytest.approx(4.199, abs=1e-3)}
    ]
    assert "fundamental Rayleigh" in refused(
        "disper", "afric", "--periods", 63, "--bolt-dorman", "--wave", "love"
    )
    save_model(load_model("afric").replace(earth="spherical"), "sphere.yaml")
    assert "already spherical" in refused("disper", "sphere.yaml", "--periods", 63, "--bolt-dorman")


def test_a_missing_mode_is_explained(run):
    result = run("disper", "afric", "--periods", 500, "--modes", 3)
    assert not rows(result) and "no Rayleigh mode" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "--periods"),
        ("--periods 10 --frequencies 1", "either"),
        ("--periods 0:10", "not positive"),
        ("--periods 1:1e9", "limit"),
        ("--periods ten", "not a number"),
        ("--periods 10 --modes 0.5", "whole"),
        ("--periods 10 --columns speed", "speed"),
        ("--periods 10 --plot out.gif", ".png"),
        ("--periods 10 --plot nowhere/out.png", "does not exist"),
    ],
)
def test_bad_options_leave_no_file(refused, arguments, cause):
    assert cause in refused("disper", "afric", *arguments.split(), "-o", "out.csv")
    assert not list(Path().iterdir())


def test_kernels_match_the_library(run):
    found = rows(run("kernels", "irpi", "--periods", "2,5", "--wave", "love"))
    by = sensitivity(load_model("irpi"), [2, 5], "love", of=["group", "gamma"]).derivatives
    for column, expected in {
        "dgroup_dthickness_1_s": by["group"]["thickness"],
        "dgamma_dinverse_qs_1_km": by["gamma"]["inverse_qs"],
    }.items():
        assert [float(r[column]) for r in found] == pytest.approx(expected.ravel(), rel=1e-8)


def test_rms_summary_is_sundaralingams_table_8(run):
    found = rows(
        run(
            *[
                "kernels",
                "tectonic",
                "--periods",
                "15:62",
                "--summary",
                "rms",
                "--of",
                "phase",
                "--parameters",
                "vs",
            ]
        )
    )
    printed = [0.217, 0.227, 0.241, 0.137]
    assert [float(r["rms_dphase_dvs"]) for r in found[2:6]] == pytest.approx(printed, abs=0.015)


def test_love_rows_have_no_ellipticity_kernel(run):
    found = rows(
        run(
            *[
                "kernels",
                "afric",
                "--periods",
                "9",
                "--wave",
                "both",
                "--of",
                "ellipticity",
                "--parameters",
                "vs",
            ]
        )
    )
    assert np.array_equal(
        [r["dellipticity_dvs_s_km"] == "" for r in found], [r["wave"] == "love" for r in found]
    )


@pytest.mark.parametrize(
    "command",
    [
        "disper irpi --frequencies 0.1:1:0.1 --modes all --columns phase",
        "kernels afric --periods 10,20 --of phase --parameters vs",
        "kernels afric --periods 10:60:5 --of group --parameters thickness --against period",
        "kernels afric --periods 10:60:5 --parameters vs --summary correlation",
    ],
)
def test_figures_are_drawn(run, command):
    run(*command.split(), "--plot", "figure.svg")
    assert Path("figure.svg").read_text().count("<path") > 20


@pytest.mark.parametrize("command", ["disper", "kernels", "eigen"])
def test_a_sphere_that_is_cut_too_coarsely_is_named(run, command):
    Path("ball.yaml").write_text("earth: spherical\nlayers:\n  - {vp: 6, vs: 3.464, density: 2.7}\n")
    assert "1.3 % off at 100 s" in run(command, "ball.yaml", "--periods", "1,100").stderr
    assert not run(command, "ball.yaml", "--periods", 1).stderr


def test_kernel_figures_state_the_share_of_the_half_space(run):
    run("kernels", "lamb", "--periods", 10, "--of", "phase", "--parameters", "vs", "--plot", "k.svg")
    assert (
        f"half-space in all: {sensitivity(load_model('lamb'), [10]).derivatives['phase']['vs'][0, -1]:.3g}"
        in (Path("k.svg").read_text())
    )
