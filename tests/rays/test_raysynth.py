"""The raysynth command."""

import csv
import io
import math

import numpy as np
import obspy
import pytest
from references import misfit

CRUST = "layers:\n- {thickness: 30, vp: 6, vs: 3.5, density: 2.7}\n- {vp: 8, vs: 4.6, density: 3.3}\n"
BLAST = ("raysynth", "-", "--depth", 10, "--explosion", "-j", 1)
BARKER = (
    "raysynth",
    "barker1",
    "--depth",
    0.5,
    "--distances",
    5,
    "--method",
    "cagniard",
    "--components",
    "ZR",
)


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_arrivals_are_named_and_in_order(run):
    found = rows(
        run(*BLAST, "--distances", "30,150", "--arrivals", "--after-first", 4, "--p-only", input=CRUST)
    )
    assert [(row["distance_km"], row["ray"]) for row in found] == [
        ("30", "Pg"),
        *(("150", name) for name in ("Pn", "Pg", "PmP", "pPn", "pPmP")),
    ]
    assert float(found[1]["time_s"]) == pytest.approx(150 / 8 + 50 * math.sqrt(1 / 36 - 1 / 64), abs=1e-8)


def test_no_arrival_is_an_empty_table(run):
    result = run(*BLAST, "--distances", 20, "--arrivals", "--rays", "Pn", input=CRUST)
    assert result.stdout.startswith("distance_km,") and not rows(result)


def test_sub_events_arrive_after_their_delays(run, tmp_path):
    (tmp_path / "m.yaml").write_text(CRUST)
    events = "sources:\n- {depth: 6, explosion: true, mw: 4}\n"
    events += "- {depth: 6, north: 8, delay: 2, explosion: true, mw: 4}\n"
    found = rows(
        run(
            "raysynth",
            "m.yaml",
            "--source",
            "-",
            "--distances",
            8,
            "--arrivals",
            "--rays",
            "Pg",
            input=events,
        )
    )
    assert [float(row["time_s"]) for row in found] == pytest.approx([10 / 6, 3])


def test_only_depth_receivers_and_source_are_needed(run):
    run(
        "raysynth", "afric", "--depth", 10, "--distances", 60, "--double-couple", "20/50/-60", "-o", "a.mseed"
    )
    stream = obspy.read("a.mseed")
    assert len(stream) == 3 and all(trace.data.any() for trace in stream)


def test_a_default_window_is_shortened_until_the_rays_are_few(run):
    result = run("raysynth", "irpi", "--depth", 6, "--distances", 30, "--explosion", "-o", "a.mseed", "-j", 1)
    assert "after the first arrival" in result.stderr
    assert obspy.read("a.mseed")[0].data.any()


def test_the_window_follows_the_first_arrival(run):
    result = run(
        *BLAST, "--distances", 150, "--after-first", 5, "--components", "Z", "-o", "z.sac", input=CRUST
    )
    assert "warning" not in result.stderr
    assert obspy.read("z.sac")[0].stats.sac.e == pytest.approx(24.262 + 5, abs=0.03)


@pytest.mark.parametrize(
    "more", [("--distances", "60:180:40", "-o", "out/"), ("--distances", 150, "--arrivals")]
)
def test_the_figure_names_the_arrivals(run, tmp_path, more):
    run(
        *BLAST,
        *more,
        "--after-first",
        6,
        "--reduce",
        8,
        "--stf",
        "mueller:0.5",
        "--plot",
        "s.svg",
        input=CRUST,
    )
    assert all(f"<!-- {name} -->" in (tmp_path / "s.svg").read_text() for name in ("Pg", "PmP", "Pn"))


def test_barkers_sources_mix_linearly(run):
    def compute(*source):
        run(
            *BARKER,
            *source,
            "--terms",
            2,
            "--stf",
            "triangle:0.2",
            "--dt",
            0.02,
            "--npts",
            330,
            "-o",
            "b.mseed",
        )
        return np.array([trace.data for trace in obspy.read("b.mseed")])

    blast, shear = compute("--explosion"), compute("--sv-source", 1)
    assert misfit(compute("--explosion", "--sv-source", 0.2), blast + 0.2 * shear) < 1e-5
    assert misfit(shear, blast) > 0.5


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (("--terms", 2), "--method cagniard"),
        (("--format", "json"), "--arrivals"),
        (("--after-first", 5, "--npts", 100), "not both"),
        (("--rays", "PcP"), "not a ray name"),
        (("--rays", ""), "not a ray name"),
        (("--codes", "3x"), "not a ray code"),
        (("--codes", "3320"), "2 layers"),
        (("--after-first", 1, "--start", 100), "ends before"),
        (("--arrivals", "-o", "nowhere/a.csv"), "does not exist"),
    ],
)
def test_refusals(refused, more, cause):
    assert cause in refused(*BLAST, "--distances", 50, *more, input=CRUST)
