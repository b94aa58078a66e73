"""groupvel, phasevel and qmeasure as users call them, on synthetics and on public records."""

from pathlib import Path

import numpy as np
import pytest
from wavetrains import CRUST, Guide, columns, noisy, write_sac

import seistools
from seistools.io.curves import parse_curves

LOVE = Guide(3.5, 4.7)


def relative(table, column, true):
    return np.abs(table[column] / true - 1).max()


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
def test_the_fundamental_mode_of_afric_with_q(run, wave):
    afric = seistools.load_model("afric")
    qs = np.where(afric.tops < 36, 300.0, 150.0)
    model = afric.replace(qp=2 * qs, qs=qs)
    seistools.save_model(model, "model.yaml")
    source = [
        "--depth",
        3,
        "--double-couple",
        "0/90/0",
        "--azimuth",
        25,
        "--distances",
        "2000,3000",
        "--dt",
        2,
    ]
    stream = run("modesum", "model.yaml", *source, "--wave", wave, "--modes", 0, "-j", 1).stdout_bytes
    true = seistools.dispersion(model, np.arange(15, 61, 5), wave)
    group, phase, q = (
        columns(run(command, "-", "--periods", "15:60:5", "--wave", wave, "-j", 1, input=stream).stdout)
        for command in ("groupvel", "phasevel", "qmeasure")
    )
    assert relative(group, "group_km_s", np.tile(true.group_km_s, 2)) < 0.01
    assert relative(phase, "phase_km_s", true.phase_km_s) < 0.002
    assert relative(q, "q", true.q) < 0.05


def test_each_component_is_measured_as_the_wave_it_carries(run):
    write_sac("a.Z.sac", CRUST.record(2000))
    write_sac("a.R.sac", CRUST.record(2000), kcmpnm="LHR")
    write_sac("a.T.sac", LOVE.record(2000), kcmpnm="LHT")
    table = columns(run("groupvel", ".", "--frequencies", 0.05).stdout)
    assert table["wave"].tolist() == ["rayleigh", "love"]
    assert relative(table, "group_km_s", [CRUST.group(20), LOVE.group(20)]) < 0.003
    radial = run("groupvel", ".", "--periods", 20, "--wave", "rayleigh", "--component", "R").stdout
    assert columns(radial)["record"][0].endswith("a.R.sac")


def test_a_transverse_record_at_a_node_of_love_waves_is_not_taken_on_trust(run):
    write_sac("a.Z.sac", CRUST.record(2000))
    write_sac("a.T.sac", CRUST.record(2000, shape=lambda f: 0.02), kcmpnm="LHT")
    assert columns(run("groupvel", ".", "--periods", 20).stdout)["wave"].tolist() == ["rayleigh"]
    assert "Rayleigh waves may rule it" in run("groupvel", ".", "--periods", 20, "--wave", "love").stderr


def test_a_bad_record_is_named_and_the_rest_finish_whatever_the_jobs(run):
    for at in range(70):
        write_sac(f"{at:02d}.sac", noisy(CRUST.record(1000 + 10 * at, count=800), 0.002, at))
    write_sac("33.sac", CRUST.record(1000), dist=None)
    Path("44.sac").write_bytes(b"nonsense")
    one, two = (run("groupvel", ".", "--periods", "10:45", "-j", jobs, status=1) for jobs in (1, 2))
    assert (one.stdout, one.stderr) == (two.stdout, two.stderr)
    errors = [line for line in one.stderr.splitlines() if line.startswith("error:")]
    assert len(errors) == 2 and "44.sac" in errors[0] and "33.sac: the record has no distance" in errors[1]
    table = columns(one.stdout)
    assert len(table["period_s"]) == 68 * 36
    assert relative(table, "group_km_s", CRUST.group(table["period_s"])) < 0.006


@pytest.mark.parametrize("command", ["groupvel", "phasevel", "qmeasure"])
@pytest.mark.parametrize(
    ("header", "arguments", "cause"),
    [
        ({"dist": None}, [], "has no distance"),
        ({"dist": 2e5}, [], "check the origin time and the distance"),
        ({}, ["--periods", "0.1,0.2"], "no period can be measured"),
        ({}, ["--wave", "love"], "no T component"),
        ({}, ["--min-velocity", 6], "minimum < maximum"),
        ({}, ["--origin", "noon"], "is not a time"),
        ({}, ["--response", "a.sac"], "binary"),
        ({}, ["--reference", "a.sac"], "neither curves"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(refused, command, header, arguments, cause):
    write_sac("a.sac", CRUST.record(2000), **header)
    arguments = [*arguments, "--source-phase", 0] if command == "phasevel" else arguments
    assert cause in refused(
        command, "a.sac", "--periods", 20, *arguments, "-o", "out.csv", "--plot", "out.png"
    )
    assert [path.name for path in Path().iterdir()] == ["a.sac"]


def test_one_earthquake_record_is_not_a_pair(refused):
    write_sac("a.sac", CRUST.record(2000))
    for arguments in (["phasevel"], ["qmeasure"], ["groupvel", "--interstation"]):
        assert "second station" in refused(*arguments, "a.sac", "--periods", 20)


def test_flags_stand_in_for_headers(run):
    write_sac("a.sac", CRUST.record(2000), dist=None, o=None, b=0.0, nzyear=2020, nzjday=2)
    flags = ["--distance", 2000, "--origin", "2020-01-01T23:59:50", "--source-delay", 10]
    result = run("groupvel", "a.sac", "--periods", 40, *flags)
    assert relative(columns(result.stdout), "group_km_s", CRUST.group(40)) < 0.003
    assert not result.stderr


def test_the_isolated_mode_is_written_with_its_geometry(run):
    write_sac("a.sac", noisy(CRUST.record(2000), 0.02, 0), kstnm="../../x")
    run("groupvel", "a.sac", "--periods", "8:100:4", "--phase-match", "--write-mode", "out/")
    (isolated,) = seistools.read_records("out")
    true = CRUST.record(2000).data
    assert (isolated.distance, isolated.azimuth, isolated.start) == (2000, 30, 0)
    assert (isolated.earth, isolated.code[-3:], isolated.motion) == ("", "LHZ", "displacement")
    assert np.linalg.norm(isolated.data - true) < 0.35 * np.linalg.norm(
        noisy(CRUST.record(2000), 0.02, 0).data - true
    )


def test_pairs_are_formed_within_events_and_along_great_circles(run):
    for day in (1, 5):
        for distance, azimuth in ((2000, 30), (2500, 30), (2600, 90)):
            write_sac(
                f"{day}_{distance}.sac", Guide(q=150).record(distance), az=azimuth, nzyear=2020, nzjday=day
            )
    for command in (["phasevel"], ["groupvel", "--interstation"]):
        result = run(*command, ".", "--periods", 30, "-j", 1)
        assert columns(result.stdout)["station"].tolist() == ["XX.S2000-XX.S2500"] * 2
        assert "skipped 2 of 3 pairs" in result.stderr
    in_line = [*sorted(Path().glob("*2[05]00.sac")), "--periods", 20, "--amplitude-error", 0]
    assert columns(run("qmeasure", *in_line).stdout)["events"].tolist() == [2]
    each = columns(run("qmeasure", *in_line, "--per-event").stdout)
    assert each["origin"].tolist() == ["2020-01-01T00:00:00", "2020-01-05T00:00:00"]
    assert relative(each, "q", 150) < 0.02


@pytest.mark.parametrize(
    "command",
    [["groupvel", "--interstation"], ["phasevel"], ["phasevel", "--method", "tripartite"], ["qmeasure"]],
)
def test_figures_are_drawn_and_tables_read_back(run, command):
    places = ((2000, 30), (2400, 30), (2200, 33))[: 3 if "tripartite" in command else 2]
    files = [write_sac(f"{d}.sac", Guide(q=60).record(d), az=azimuth) for d, azimuth in places]
    arguments = [*command, *files, "--periods", "20:40:10", "--reference", "afric", "-j", 1]
    curves = parse_curves(run(*arguments, "--plot", "a.svg").stdout)
    stored = parse_curves(run(*arguments, "--format", "surf96").stdout)
    assert curves.size == 3 and "Period (s)" in Path("a.svg").read_text()
    for column in stored:
        np.testing.assert_array_equal(stored[column], curves[column])


def test_the_noise_correlation_agrees_with_the_published_picks(run, shared_data):
    path = shared_data / "records/noise_M14A_M17A/COR_TA.M14A_TA.M17A.SAC"
    published = np.loadtxt(f"{path}_1_DISP.1")
    for kind, column, longest, tolerance in (("group", 3, 20, 0.04), ("phase", 4, 25, 0.02)):
        table = columns(run(f"{kind}vel", path, "--periods", f"7:{longest}").stdout)
        miss = table[f"{kind}_km_s"] - np.interp(
            np.arange(7, longest + 1), published[:, 2], published[:, column]
        )
        assert np.sqrt(np.mean(miss**2)) < tolerance
    # Below 6 s a faster arrival takes over, and the ridge must not cross to it.
    wide = columns(run("groupvel", path, "--periods", "3:30").stdout)
    assert set(range(7, 31)) <= set(wide["period_s"])
    assert wide["group_km_s"][wide["period_s"] < 9].max() < 2.6


def test_el_salvador_from_counts(run, shared_data):
    pair = [shared_data / f"records/elsalvador_2012/TA{name}_BHZ__.SAC" for name in ("153A", "W53A")]
    phase = columns(run("phasevel", *pair, "--periods", "25:40:5", "-j", 1).stdout)["phase_km_s"]
    np.testing.assert_allclose(phase[[0, 1, 3]], [3.65, 3.80, 3.87], atol=0.15)
    assert np.all(np.diff(phase) > 0)
    result = run("qmeasure", *pair, "--periods", "25:40:5", "-j", 1)
    assert "poorly constrained" in result.stderr
    assert set(columns(result.stdout)["flag"]) <= {"negative", "unconstrained"}


def test_byron_from_counts_equals_its_corrected_files(run, shared_data):
    folder = shared_data / "records/byron_2019"
    shared = ["--periods", "5:15", "--wave", "both", "-j", 1]
    corrected = [path for name in ("CMB", "CVS", "SAO") for path in sorted(folder.glob(f"sac/BK.{name}.*"))]
    raw = columns(run("groupvel", folder / "raw", "--event", folder / "quakes.xml", *shared).stdout)
    sac = columns(run("groupvel", *corrected, *shared).stdout)
    assert len(raw["period_s"]) > 40
    assert raw["period_s"].tolist() == sac["period_s"].tolist()
    np.testing.assert_allclose(raw["group_km_s"], sac["group_km_s"], atol=0.02)
