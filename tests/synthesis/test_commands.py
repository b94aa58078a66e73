"""The shared options, through the commands that have them."""

import glob
import io
import os
import subprocess
import sys

import numpy as np
import obspy
import pytest
from references import misfit

from seistools.greens import FORCE_NAMES, MOMENT_NAMES

SAMPLING = ["--dt", 0.5, "--npts", 64, "--stf", "gaussian:8"]
SLIP = ["--depth", 6, "--double-couple", "20/50/-60", "--mw", 4]
RUN = ["propmat", "lamb", *SAMPLING, "-j", 1]
NEAR = ["--distances", 5, "--azimuth", 40]


def read(result):
    return obspy.read(io.BytesIO(result.stdout_bytes))


def samples(result):
    return np.array([trace.data for trace in read(result)], float)


@pytest.fixture
def inventory(tmp_path):
    obspy.read_inventory().write(str(tmp_path / "stations.xml"), format="STATIONXML")
    return "stations.xml"


def test_pipe_folder_and_miniseed_hold_the_same_labelled_traces(run):
    arguments = [
        *RUN,
        *SLIP,
        *NEAR,
        "--motion",
        "velocity",
        "--origin",
        "2020-02-03T04:05:06.0078",
        "--start",
        -1,
    ]
    piped = read(run(*arguments))
    run(*arguments, "-o", "new/folder/")
    run(*arguments, "-o", "out.mseed")
    assert sorted(os.listdir("new/folder")) == ["R001.R.sac", "R001.T.sac", "R001.Z.sac"]
    for trace, packed, angles in zip(
        piped, obspy.read("out.mseed"), [(0, 0), (40, 90), (130, 90)], strict=True
    ):
        stored = obspy.read(f"new/folder/R001.{trace.stats.component}.sac")[0]
        assert trace.data.tolist() == stored.data.tolist() == packed.data.tolist()
        assert abs(stored.stats.starttime - obspy.UTCDateTime("2020-02-03T04:05:05.0078")) < 1e-5
        sac = stored.stats.sac
        assert (sac.dist, sac.az, sac.baz, sac.evdp, sac.kuser0, sac.idep) == (5, 40, 220, 6, "m/s", 7)
        assert (sac.cmpaz, sac.cmpinc, sac.b - sac.o) == (*angles, pytest.approx(-1))


def test_several_depths_equal_separate_runs(run):
    blast = [*RUN, *NEAR, "--explosion", "--components", "Z"]
    run(*blast, "--depth", "4,6.5", "-o", "out")
    assert sorted(glob.glob("*", root_dir="out")) == ["R001.4km.Z.sac", "R001.6.5km.Z.sac"]
    assert misfit(obspy.read("out/R001.6.5km.Z.sac")[0].data, samples(run(*blast, "--depth", 6.5))[0]) < 2e-3


def test_options_override_a_source_file(run):
    text = "sources: [{depth: 2, strike: 20, dip: 50, rake: -60, mw: 6, stf: 'triangle:1'}]"
    from_file = run(*RUN, *NEAR, "--source", "-", "--depth", 6, "--mw", 4, input=text)
    assert misfit(samples(from_file), samples(run(*RUN, *NEAR, *SLIP))) < 1e-6


def test_greens_functions_carry_the_cps_names(run):
    run(*RUN, *NEAR, "--depth", 6, "--greens", "-o", "g/")
    assert set(os.listdir("g")) == {f"R001.{name}.sac" for name in MOMENT_NAMES + FORCE_NAMES}
    pushed = samples(run(*RUN, *NEAR, "--depth", 6, "--force", "0,0,1e9", "--components", "Z"))[0]
    unit = obspy.read("g/R001.ZVF.sac")[0]
    assert misfit(unit.data * 1e9, pushed) < 2e-3
    assert unit.stats.sac.kuser0 == "m/N"


def test_a_small_fault_is_nearly_a_point_and_a_large_one_is_not(run):
    point = samples(run(*RUN, *SLIP, *NEAR))
    assert misfit(samples(run(*RUN, *SLIP, *NEAR, "--fault", "0.02/0.02")), point) < 0.01
    assert misfit(samples(run(*RUN, *SLIP, *NEAR, "--fault", "3/0.1", "--hypocentre", "0/0")), point) > 0.1


def test_station_names_cannot_leave_the_folder(run, tmp_path):
    (tmp_path / "s.csv").write_text("station,distance_km,azimuth_deg\n../../up,5,0\n/root,6,90\n$a$,6,0\n")
    run(*RUN, *SLIP, "--stations", "s.csv", "--components", "N", "-o", "a/out/", "--plot", "s.png")
    assert sorted(path.name for path in tmp_path.rglob("*.sac")) == sorted(os.listdir("a/out"))
    assert len(os.listdir("a/out")) == 3


def test_stationxml_gives_places_and_responses(run, refused, inventory):
    arguments = [*RUN, *SLIP, "--stations", inventory, "--epicentre", "48.2,11.3", "--components", "Z"]
    assert {trace.stats.station for trace in read(run(*arguments))} == {"FUR", "WET", "RJOB"}
    assert "--instrument-channel" in refused(*arguments, "--instrument", inventory)
    assert "--origin" in refused(*arguments, "--instrument", inventory, "--instrument-channel", "[BE]H?")


def test_obspy_removes_the_response_that_was_applied(run, inventory, tmp_path):
    (tmp_path / "s.csv").write_text("network,station,dist,az\nGR,FUR,5,40\n")
    arguments = [*RUN, *SLIP, "--stations", "s.csv", "--components", "Z", "--npts", 700, "--start", -100]
    counts = read(
        run(*arguments, "--instrument", inventory, "--instrument-channel", "BH?", "--origin", "2010-01-01")
    )[0]
    counts.stats.channel = "BHZ"
    counts.remove_response(obspy.read_inventory(), output="VEL", water_level=None, zero_mean=False)
    ground = samples(run(*arguments, "--motion", "velocity"))[0]
    assert misfit(np.diff(counts.data), np.diff(ground)) < 0.01


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([*NEAR, "--depth", 6], "give a source"),
        ([*NEAR, "--explosion"], "--depth"),
        (SLIP, "--distances"),
        ([*SLIP, *NEAR, "--explosion"], "one kind"),
        ([*SLIP, *NEAR, "--moment-tensor", "1,2,3"], "6 numbers"),
        ([*SLIP, *NEAR, "--components", "ZX"], "ZRTNEP"),
        ([*SLIP, *NEAR, "--greens"], "unit sources"),
        ([*SLIP, *NEAR, "--npts", 10**9], "limit"),
        ([*SLIP, *NEAR, "--rupture-velocity", 3], "length and width"),
        ([*SLIP, *NEAR, "--instrument", "wwssn", "--motion", "velocity"], "--motion"),
        ([*SLIP, *NEAR, "-o", "out.sac"], "one trace"),
        ([*SLIP, *NEAR, "-o", "out.csv"], "DIR/"),
        ([*SLIP, *NEAR, "-o", "missing/out.mseed"], "not a folder"),
        ([*SLIP, "--distances=-5"], "negative"),
        ([*SLIP, "--distances", "1:1000", "--azimuth", "0:359"], "limit"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(refused, arguments, cause):
    assert cause in refused(*RUN, *arguments)
    assert not os.listdir()


@pytest.mark.parametrize("command", ["modesum", "propmat"])
def test_a_short_window_is_the_start_of_a_long_one_and_says_so(run, command):
    arguments = [
        command,
        "afric",
        *SLIP,
        "--distances",
        600,
        "--azimuth",
        70,
        "--dt",
        2,
        "--stf",
        "gaussian:30",
    ]
    arguments += ["--motion", "velocity", "-j", 1, "-q"]
    short, long = run(*arguments, "--npts", 70), run(*arguments, "--npts", 200)
    assert "before the waves have passed" in short.stderr
    assert "window" not in long.stderr
    assert np.abs(samples(short) - samples(long)[:, :70]).max() < 0.01 * np.abs(samples(long)).max()


def test_displacement_from_undamped_locked_modes_matches_the_propagator(run):
    # A mode sum has no static offset, and neither has a wavelet of zero area.
    arguments = [
        "afric",
        *SLIP,
        "--distances",
        600,
        "--azimuth",
        70,
        "--dt",
        2,
        "--stf",
        "ricker:40",
        "-j",
        1,
    ]
    assert misfit(samples(run("modesum", *arguments, "--locked")), samples(run("propmat", *arguments))) < 0.03


def test_the_pressure_gradient_accelerates_the_water(run):
    model = "layers: [{thickness: 2, vp: 1.5, vs: 0, density: 1}, {vp: 5, vs: 2.9, density: 2.6}]"
    arguments = ["--receiver-depth", "0.95,1,1.05", "--components", "PZ", "--motion", "acceleration", "-j", 1]
    above, _, _, upward, below, _ = read(
        run("propmat", "-", *SAMPLING, *SLIP, *NEAR, *arguments, input=model)
    )
    assert above.stats.sac.kuser0 == "Pa"
    assert misfit((below.data - above.data) / 100, 1000 * upward.data) < 0.01


def test_writing_sac_imports_neither_obspy_nor_matplotlib():
    code = (
        "import sys, seistools.cli.synthetics; assert not {'obspy', 'matplotlib', 'scipy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
