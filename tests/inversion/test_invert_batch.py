import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from dask_cluster import local_cluster
from inversion_cases import crust, curves_of

from seistools import Curves, load_model, save_model
from seistools.io.table_reader import read_table
from seistools.io.table_writer import format_table, write_table

START = ["--start", "start.yaml", "--free", "vs2", "--density", "fixed"]


def node_curves(number):
    curves = curves_of(crust((3.0, 3.4 + number / 500, 4.5)), [10, 20, 30], "rayleigh", 0, ["phase_km_s"])
    return Curves({**curves, "node": f"{number:03}"})


def write_nodes(count, format="csv"):
    save_model(crust(), "start.yaml")
    write_table(Curves.concatenate([node_curves(number) for number in range(count)]), "nodes.csv", format)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("[!.]*")}


def wait_for_models(folder, count):
    deadline = time.monotonic() + 120
    while len(list(Path(folder).glob("*.yaml"))) < count and time.monotonic() < deadline:
        time.sleep(0.002)


def test_a_table_json_and_a_folder_give_each_node_its_own_model(run):
    write_nodes(4)
    summary = run("invert", "nodes.csv", *START, "-o", "table", "-j", 2, "--profile", "band.csv").stdout
    assert summary == Path("table/summary.csv").read_text()
    assert list(read_table("table/summary.csv")["status"]) == ["ok"] * 4
    assert load_model("table/003.yaml").vs[1] == pytest.approx(3.406, abs=1e-5)
    assert read_table("table/003.band.csv")["vs_p50_km_s"][1] == pytest.approx(3.406, abs=1e-3)
    write_nodes(4, "json")
    run("invert", "nodes.csv", *START, "-o", "json", "-j", 1, "--profile", "band.csv")
    Path("curves").mkdir()
    for number in range(4):
        write_table(node_curves(number), f"curves/{number:03}.dsp", "surf96")
    run("invert", "curves", *START, "-o", "folder", "-j", 1, "--profile", "band.csv")
    assert contents("table") == contents("json") == contents("folder")


def test_bad_curves_do_not_stop_the_rest(run):
    write_nodes(3)
    with open("nodes.csv", "a") as file:
        file.write("rayleigh,0,10,fast,word\nrayleigh,0,10,3.0,ragged,7\nlove,9,500,4.4,no mode\n")
        file.write("rayleigh,0,10,3100,metres\nrayleigh,0,10,3.1,../up\n")
    result = run("invert", "nodes.csv", *START, "-o", "out", "-j", 1, status=1)
    summary = read_table("out/summary.csv")
    assert list(summary["status"]) == ["ok"] * 3 + ["failed"] * 4 + ["ok"]
    for message, cause in zip(
        summary["message"][3:], ["line 11", "line 12", "none of the", "m/s"], strict=False
    ):
        assert cause in message
    assert "4 of 8 nodes need a look" in result.stderr
    assert sorted(os.listdir("out")) == ["%2E.%2Fup.yaml", "000.yaml", "001.yaml", "002.yaml", "summary.csv"]


def test_a_rerun_does_only_what_is_missing_or_has_changed(run):
    write_nodes(4)
    arguments = ["invert", "nodes.csv", *START, "-o", "out", "-j", 1]
    first = run(*arguments)
    before = contents("out")
    Path("out/001.yaml").unlink()
    Path("out/002.yaml").write_text("layers: [")
    again = run(*arguments)
    assert "2 of 4 nodes were already finished" in again.stderr
    assert (again.stdout, contents("out")) == (first.stdout, before)
    with open("nodes.csv", "a") as file:
        file.write("rayleigh,0,40,3.9,000\n")
    assert "3 of 4 nodes were already finished" in run(*arguments).stderr
    assert "already finished" not in run(*arguments, "--error", "0.02").stderr
    assert "already finished" not in run(*arguments, "--error", "0.02", "--profile", "band.csv").stderr


def test_a_file_that_is_not_a_result_is_never_replaced(run):
    write_nodes(2)
    save_model(crust(), "001.yaml")
    assert "move it away" in run("invert", "nodes.csv", *START, "-o", ".", "-j", 1, status=1).stdout
    assert load_model("001.yaml") == crust() != load_model("000.yaml")


def test_a_figure_for_each_node(run):
    write_nodes(1)
    run("invert", "nodes.csv", *START, "-o", "out", "--plot", "fit.png")
    assert Path("out/000.fit.png").read_bytes().startswith(b"\x89PNG")


def test_killing_the_command_or_a_dask_worker_loses_nothing(run):
    write_nodes(60)
    arguments = ["invert", "nodes.csv", *START]
    run(*arguments, "-o", "local", "-j", 1)
    with subprocess.Popen(
        [sys.executable, "-m", "seistools", *arguments, "-o", "dask", "-j", "2", "-q"]
    ) as command:
        wait_for_models("dask", 5)
        command.kill()
    saved = {path: path.stat().st_mtime_ns for path in Path("dask").glob("*.yaml")}
    assert len(saved) >= 5
    with local_cluster() as cluster:
        victim = next(iter(cluster.workers.values())).pid

        def kill_a_worker():
            wait_for_models("dask", min(len(saved) + 5, 60))
            os.kill(victim, signal.SIGKILL)

        killer = threading.Thread(target=kill_a_worker)
        killer.start()
        run(*arguments, "-o", "dask", "--scheduler", cluster.scheduler_address)
        killer.join()
    assert contents("dask") == contents("local")
    assert all(path.stat().st_mtime_ns == written for path, written in saved.items())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nodes.csv"], "give a folder"),
        (["nodes.csv", "-o", "start.yaml"], "is a file"),
        (["nodes.csv", "-o", "out", "--map", "vs1", "vs2"], "one set of curves"),
        (["nodes.csv", "-o", "out", "--profile", "a/band.csv"], "give an ending"),
        (["nodes.csv", "-o", "out", "--free", "vs99", "-j", 1], "all 2 nodes failed; 000: cannot free vs99"),
        ([".", "-o", "."], "another folder"),
        (["nodes.csv", "-", "-o", "out"], "one kind only"),
    ],
)
def test_bad_batches_write_nothing(refused, arguments, cause):
    write_nodes(2)
    assert cause in refused("invert", *arguments, input=format_table(curves_of(crust())))
    assert sorted(os.listdir()) == ["nodes.csv", "start.yaml"]
