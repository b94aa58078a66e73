from pathlib import Path

import numpy as np
import pytest
import yaml
from inversion_cases import crust, curves_of, with_noise

from seistools import load_model, save_model
from seistools.io.curves import read_curves
from seistools.io.table_reader import read_table
from seistools.io.table_writer import format_table, write_table

PERIODS = np.arange(5, 50, 5)


@pytest.fixture
def curves(run):
    write_table(with_noise(curves_of(crust(), PERIODS), 0.02, seed=0), "curves.csv")
    save_model(crust((3.2, 3.5, 4.4)), "start.yaml")
    return read_curves("curves.csv")


@pytest.mark.parametrize("method", ["least-squares", "evolution", "mcmc", "monte-carlo", "none"])
def test_disper_on_the_written_model_gives_the_reported_fit(run, curves, method):
    save_model(crust((3.2, 3.5, 4.4), earth="spherical", qp=[300] * 3, qs=[120] * 3), "start.yaml")
    options = ["--start", "start.yaml", "--free", "vs,thickness", "--method", method, "--trials", 500]
    run("invert", "curves.csv", *options, "-o", "best.yaml", "--predicted", "predicted.csv")
    run("disper", "best.yaml", "--periods", "5:45:5", "--wave", "both", "-o", "again.csv")
    fit, again = yaml.safe_load(Path("best.yaml").read_text())["fit"], read_curves("again.csv")
    assert (fit["method"], fit["seed"]) == (method, 0)
    assert Path("predicted.csv").read_text() == Path("again.csv").read_text()
    for name in ("phase", "group"):
        differences = again[f"{name}_km_s"] - curves[f"{name}_km_s"]
        assert fit["rms"][name] == pytest.approx(np.sqrt(np.mean(differences**2)), abs=1e-9)
        assert fit["chi_square"][name] == pytest.approx(np.sum((differences / 0.02) ** 2), rel=1e-7)


def test_a_pipe_surf96_and_separate_files_give_one_model(run, curves):
    for wave in ("rayleigh", "love"):
        write_table(curves.branch(wave), f"{wave}.csv")
    wanted = run("invert", "curves.csv").stdout
    assert run("invert", "-", input=format_table(curves, "surf96")).stdout == wanted
    assert run("invert", "love.csv", "rayleigh.csv").stdout == wanted


def test_tables_and_figure(run, curves):
    names = ["residuals", "estimates", "resolution", "correlation", "ensemble", "profile"]
    files = [word for name in names for word in (f"--{name}", f"{name}.csv")]
    figure = ["--plot", "fit.svg", "--compare", "afric"]
    fit = yaml.safe_load(run("invert", "curves.csv", "--start", "start.yaml", *files, *figure).stdout)["fit"]
    residuals, parameters, resolution, correlation, ensemble, band = (read_table(f"{n}.csv") for n in names)
    deviations = (residuals["predicted"] - residuals["observed"]) / residuals["error"]
    assert np.sum(deviations**2) == pytest.approx(sum(fit["chi_square"].values()))
    assert list(parameters["name"]) == list(correlation["parameter"]) == ["vs1", "vs2", "vs3"]
    assert (correlation["vs2"][1], resolution["vs2"][1]) == (1, parameters["resolution"][1])
    assert ensemble["misfit"].min() == pytest.approx(fit["misfit"], rel=1e-4)
    assert list(band["top_km"]) == [0, 8, 32]
    assert band["vs_p95_km_s"] == pytest.approx(parameters["p95"], abs=1e-3)
    assert all(text in Path("fit.svg").read_text() for text in ("AFRIC", "best fit", "Love 0"))


def test_map(run, curves):
    run(
        "invert",
        "curves.csv",
        "--start",
        "start.yaml",
        "--map",
        "vs2=3.4:3.8:0.1",
        "vs3",
        "-o",
        "map.csv",
        "--plot",
        "map.png",
    )
    table = read_table("map.csv")
    best = np.nanargmin(table["misfit"])
    assert table.size == 5 * 41
    assert (table["vs2_km_s"][best], table["vs3_km_s"][best]) == pytest.approx((3.6, 4.5), abs=0.04)
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_q_from_a_pipe(run, curves):
    lossy = crust(qp=[200, 600, 160], qs=[100, 300, 80])
    save_model(lossy, "lossy.yaml")
    save_model(crust(), "start.yaml")
    table = run("disper", "lossy.yaml", "--periods", "5:60:5", "--wave", "both").stdout
    run(
        "invert",
        "-",
        "--q",
        "--qp-qs",
        2,
        "--start",
        "start.yaml",
        "-o",
        "q.yaml",
        "--plot",
        "q.pdf",
        input=table,
    )
    assert load_model("q.yaml").qs == pytest.approx(lossy.qs, rel=1e-3)


def test_doubts_are_shown_even_when_quiet(run, curves):
    lines = run(
        "invert", "curves.csv", "--start", "start.yaml", "--free", "vs2=3:3.2", "-q"
    ).stderr.splitlines()
    assert lines[0].startswith("warning: poor fit")
    assert lines[-1].startswith("warning: on a bound")


def test_a_real_noise_correlation_gives_a_plausible_crust(run, shared_data):
    record = shared_data / "records" / "noise_M14A_M17A" / "COR_TA.M14A_TA.M17A.SAC"
    run("invert", "-", "-o", "best.yaml", input=run("groupvel", record, "--periods", "7:20:1").stdout)
    model = load_model("best.yaml")
    assert yaml.safe_load(Path("best.yaml").read_text())["fit"]["rms"]["group"] < 0.03
    assert 2.3 < model.vs[0] < 3.2 < model.vs[model.layer_at(20)] < 3.9 < model.vs[-1] < 4.8


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["start.yaml"], "holds an earth model"),
        (["nowhere.csv"], "cannot read nowhere.csv"),
        (["-", "--start", "-"], "only one input"),
        (["curves.csv", "--plot", "fit.jpg"], "must end in"),
        (["curves.csv", "--profile", "nowhere/band.csv"], "does not exist"),
        (["curves.csv", "--profile", "best.yaml"], "are both best.yaml"),
        (["curves.csv", "--predicted", "curves.csv"], "are both curves.csv"),
        (["curves.csv", "--compare", "afric"], "add --plot"),
        (["curves.csv", "--map", "vs1", "vp2"], "cannot map vp2"),
        (["curves.csv", "--map", "vs1=0:3", "vs2"], "values that vs1 can take"),
        (["curves.csv", "--map", "vs1=3:4:1e-4", "vs2=3:4:1e-3"], "past the limit"),
        (["curves.csv", "--weight", "group"], "group=2"),
        (["curves.csv", "--p-delay", "1.5"], "and its error"),
        (["curves.csv", "--vp", "1"], "vp/vs ratio"),
        (["curves.csv", "--error", "20"], "looks like m/s"),
        (["curves.csv", "--method", "mcmc", "--trials", "20"], "raise --trials"),
        (["curves.csv", "--node-column", "site"], "no column site"),
    ],
)
def test_bad_requests_write_nothing(refused, curves, arguments, cause):
    assert cause in refused("invert", *arguments, "-o", "best.yaml")
    assert sorted(path.name for path in Path().iterdir()) == ["curves.csv", "start.yaml"]
