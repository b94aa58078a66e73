import csv
import io
import json
import sys

import numpy as np
import obspy
import pytest
from dask_cluster import local_cluster
from references import WAVEFORM_CASES, case_model, misfit, reference_waveform

from seistools import (
    GreensRequest,
    Model,
    PlaneWave,
    Propagator,
    layer_matrices,
    load_grid,
    load_model,
    parallel,
    save_model,
)
from seistools.cli import propmat_depths

SMALL = "--double-couple 10/60/70 --mw 4 --stf gaussian:4 --dt 0.25 --npts 60"
DEPTHS = f"propmat irpi --depth 2:10 --distances 5,8 {SMALL}".split()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.sac")}


def test_the_crust_reference_through_the_command(run):
    case = WAVEFORM_CASES["crust"]
    save_model(case_model(case), "crust.yaml")
    run(
        *[
            "propmat",
            "crust.yaml",
            "--depth",
            "8",
            "--distances",
            "30",
            "--azimuth",
            "40",
            "--stf",
            "gaussian:1.6",
            "--dt",
            "0.1",
        ],
        *("--npts", 300, "--moment-tensor", ",".join(map(str, case["moment_tensor_ned"]))),
        *("--motion", "velocity", "-o", "out/"),
    )
    traces = [obspy.read(f"out/*.{letter}.sac")[0].data for letter in "ZRT"]
    assert misfit(traces, reference_waveform("crust")) < 1e-3


def test_an_interrupted_run_keeps_its_depths_and_resumes_to_the_same_bytes(run, tmp_path, monkeypatch):
    run(*DEPTHS, "-o", "whole/")
    compute, firsts = propmat_depths._compute, []

    def interrupted(*arguments):
        firsts.append(arguments[-1][0])
        if len(firsts) == 3:
            raise KeyboardInterrupt
        return compute(*arguments)

    monkeypatch.setattr(propmat_depths, "_compute", interrupted)
    run(*DEPTHS, "-o", "out/", status=130)
    assert len(contents(tmp_path / "out")) == 4 * 6
    next((tmp_path / "out").glob("*.2km.Z.sac")).write_bytes(b"damaged")
    assert "3 of 9 depths are already" in run(*DEPTHS, "-o", "out/", "--plot", "depths.png").stderr
    assert firsts[3:] == [0, 4, 6, 8]
    assert contents(tmp_path / "out") == contents(tmp_path / "whole")
    assert (tmp_path / "depths.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    "change", ["--elastic", "--accuracy=0.01", "--mw=5", "--stf=gaussian:5", "--azimuth=9"]
)
def test_a_changed_request_is_not_resumed(run, change):
    command = [*DEPTHS, "--depth", "5,6", "-o", "out/"]
    run(*command)
    assert "2 of 2 depths" in run(*command).stderr
    assert "already" not in run(*command, change).stderr


def test_a_cluster_writes_the_same_bytes(run, tmp_path):
    run(*DEPTHS, "-o", "here/")
    with local_cluster() as cluster:
        run(*DEPTHS, "-o", "there/", "--scheduler", cluster.scheduler_address)
    assert len(contents(tmp_path / "there")) == 54
    assert contents(tmp_path / "there") == contents(tmp_path / "here")


def test_the_grid_is_drawn_and_written_as_arrays_or_traces(run, tmp_path):
    command = f"propmat irpi --depth 6 {SMALL}".split()
    run(*command, "--grid", "-4:4:4/0,3", "-o", "grid.npz", "--plot", "grid.png", "--snapshots", "4,6")
    run(*command, "--grid", "-4:4:4/0,3", "-o", "grid/", "--components", "ZRT")
    run(*command, "--distances", 5, "--azimuth", np.degrees(np.arctan2(3, 4)), "-o", "one/")
    grid = load_grid("grid.npz")
    assert grid.samples.shape == (3, 3, 2, 60)
    assert (tmp_path / "grid.png").stat().st_size > 10_000
    for letter in "ZRT":
        (trace,), (exact,) = obspy.read(f"grid/00006.{letter}.sac"), obspy.read(f"one/*.{letter}.sac")
        assert trace.stats.sac.dist == 5
        assert misfit(trace.data, grid.component(letter)[2, 1]) < 1e-6
        assert misfit(trace.data, exact.data) < 1e-3


def test_the_default_pulse_of_a_grid_follows_its_spacing_and_is_causal(run):
    result = run("propmat", "irpi", "--depth=6", "--explosion", "--grid=-8:8:8", "-o", "grid.npz")
    assert "the time function is gaussian:" in result.stderr
    samples = np.abs(load_grid("grid.npz").samples)
    assert samples[..., 0].max() < 1e-3 * samples.max()


def test_plane_wave_table_seismograms_and_receiver_function(run, tmp_path):
    wave, command = (
        PlaneWave(load_model("irpi"), 0.06),
        ["propmat", "irpi", "--plane-wave", "P", "--slowness", "0.06"],
    )
    rows = json.loads(run(*command, "--periods", "2,10", "--format", "json", "--plot", "ratio.svg").stdout)
    assert [row["spectral_ratio"] for row in rows] == pytest.approx(wave.spectral_ratio([0.5, 0.1]))
    run(*command, "--stf", "triangle:1", "--dt", 0.1, "--npts", 200, "-o", "out/")
    assert misfit(obspy.read("out/P.R.sac")[0].data, wave.seismograms(0.1, 200, stf="triangle:1")[1]) < 1e-6
    run(*command, "--receiver-function", "--gauss", 1, "-o", "rf.sac", "--plot", "rf.svg")
    (trace,) = obspy.read("rf.sac")
    exact = wave.receiver_function(trace.stats.delta, trace.stats.npts, start=trace.stats.sac.b, gauss=1)
    assert misfit(trace.data, exact) < 1e-5
    assert min((tmp_path / name).stat().st_size for name in ("ratio.svg", "rf.svg")) > 5000


def test_the_table_of_matrices_holds_those_of_the_api(run):
    rows = list(csv.DictReader(io.StringIO(run("propmat", "afric", "--matrices", "0.05,0.06,-0.02").stdout)))
    matrices = layer_matrices(load_model("afric"), 0.05, 0.06, -0.02)
    expected = {
        ("A", "2"): matrices.system[1],
        ("E", "8"): matrices.eigenvectors[7],
        ("P", "1"): matrices.propagators[0],
        ("P", "0"): matrices.stack_propagator,
    }
    for key, matrix in expected.items():
        entries = [
            float(r["real"]) + 1j * float(r["imaginary"]) for r in rows if (r["matrix"], r["layer"]) == key
        ]
        assert misfit(entries, matrix.ravel()) < 1e-9


def test_an_accuracy_that_is_not_met_is_reported(run):
    """The window closes before the first wave arrives, but after the earliest time that one could."""
    save_model(Model([3, 0], [0.5, 8], [0.25, 4.5], [1.8, 3.3]), "soft.yaml")
    result = run(
        *[
            "propmat",
            "soft.yaml",
            "--depth",
            "2.9",
            "--distances",
            "1",
            "--explosion",
            "--dt",
            "0.1",
            "--npts",
            "40",
            "-o",
            "out/",
        ]
    )
    assert "warning: the accuracy of 0.001 was not met" in result.stderr


def test_long_runs_show_progress_on_a_terminal(monkeypatch):
    labels = []
    monkeypatch.setattr("tqdm.tqdm", lambda items, desc, **options: labels.append(desc) or items)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(parallel, "_progress_wanted", True)
    Propagator(load_model("irpi")).greens(GreensRequest([5], [10], 0.5, 64))
    assert labels == ["wavenumber integrals"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--depth 0 --distances 0 --explosion", "receiver"),
        ("--depth 5 --distances 1:20000 --greens --npts 80000 --dt 0.1", "GiB; lower --npts"),
        ("--depth 5 --distances 1:1000 --greens --npts 16000 --dt 0.1 --start 90000", "lower --npts"),
        ("--depth 5 --distances 10 --explosion --npts 4000000 --dt 0.001", "layer steps is past"),
        ("--depth 5 --distances 10 --explosion --accuracy 0", "--accuracy"),
        ("--depth 5 --distances 10 --explosion --source-width gaussian:1", "needs --grid"),
        ("--depth 5 --distances 10 --explosion --scheduler tcp://127.0.0.1:1", "give a folder"),
        ("--depth 5 --grid -1:1 --explosion --distances 3", "--distances does not apply to --grid"),
        ("--depth 5,6 --grid -1:1 --explosion", "one --depth"),
        ("--depth 0 --grid -1:1 --explosion", "--source-width gaussian"),
        ("--depth 0.001 --grid -9:9 --explosion", "terms in the sum"),
        ("--depth 5 --grid -1:1 --explosion --source-width box:1", "gaussian or exponential"),
        ("--depth 5 --grid -100:100:0.1 --explosion -o grid.npz", "coarser --grid"),
        ("--plane-wave p", "--slowness"),
        ("--plane-wave p --slowness 6.5", "divide by 111.19"),
        ("--plane-wave p --slowness 0.06 --gauss 1", "needs --receiver-function"),
        ("--plane-wave p --slowness 0.06 --depth 3", "does not apply"),
        ("--matrices 1,2", "F,P,Q"),
        ("--matrices 1,0,0 --plot a.png", "does not apply"),
    ],
)
def test_bad_and_oversized_requests_are_refused(refused, tmp_path, arguments, cause):
    assert cause in refused("propmat", "irpi", *arguments.split()).replace("limit of 8 ", "")
    assert not list(tmp_path.iterdir())
