import io
from pathlib import Path

import numpy as np
import obspy
import pytest
from mode_checks import AFRIC, REGIONAL, quake, regional_misfits, traces

from seistools import InputError, ModeSum, Receiver, load_mode_table, save_mode_table
from seistools.modes.table import Roots

SUM = ("modesum", "afric", "--distances", 300, "--dt", 2, "--npts", 100, "--stf", "gaussian:16", "-j", 1)
QUAKE = ("--depth", 10, "--double-couple", "20/50/-60", "--mw", 5)


def table_of(result):
    return np.genfromtxt(io.StringIO(result.stdout), delimiter=",", names=True, dtype=None, encoding="utf-8")


def test_modesum_pipes_the_regional_reference(run):
    tensor = ",".join(map(str, REGIONAL["moment_tensor_ned"]))
    result = run(
        *("modesum", "afric", "--depth", 10, "--distances", 800, "--azimuth", 75, "--moment-tensor", tensor),
        *("--stf", "gaussian:16", "--dt", 1, "--npts", 400, "--motion", "velocity"),
    )
    Path("piped.tar").write_bytes(result.stdout_bytes)
    stream = obspy.read("piped.tar")
    assert max(regional_misfits(np.array([stream.select(component=c)[0].data for c in "ZRT"]))) < 0.08
    assert "warning" not in result.stderr


def test_a_saved_table_serves_a_new_source(run):
    run(*SUM, *QUAKE, "--save-table", "modes.npz")
    other = ("--depth", 25, "--force", "1e9,0,2e9", "--receiver-depth", 2)
    reused = run(*SUM, *other, "--table", "modes.npz")
    assert reused.stdout_bytes == run(*SUM, *other).stdout_bytes
    assert "table" not in reused.stderr


@pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsWarning")
def test_a_table_spares_the_search_and_grows_with_the_band(tmp_path, monkeypatch):
    first = ModeSum(AFRIC)
    traces(first, quake(10, "gaussian:32"), Receiver(300), 1, 200)
    save_mode_table(first.table, tmp_path / "modes.npz")
    table, searched, find = load_mode_table(tmp_path / "modes.npz"), [], Roots.find
    monkeypatch.setattr(Roots, "find", lambda stack, f, *more: searched.append(f) or find(stack, f, *more))
    ours = traces(ModeSum(AFRIC, modes=[0, 1], table=table), quake(5, "gaussian:16"), Receiver(280), 1, 180)
    on_grid = [f for f in searched if np.allclose(np.diff(f), table.frequency_step)]
    assert [round(f[0] / table.frequency_step) for f in on_grid] == [table.reach("love") + 1] * 2
    fresh = ModeSum(AFRIC, modes=[0, 1], frequency_step=table.frequency_step)
    expected = traces(fresh, quake(5, "gaussian:16"), Receiver(280), 1, 180)
    np.testing.assert_allclose(ours, expected, atol=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize(
    ("made", "used", "reason"),
    [
        ((), ("--npts", 400), "repeats every"),
        (("--modes", 0), (), "lacks some"),
        ((), ("--locked",), "not locked"),
        (("--locked", "--npts", 60), ("--locked",), "too shallow"),
    ],
)
def test_a_table_that_falls_short_is_replaced(run, made, used, reason):
    run(*SUM, *QUAKE, *made, "--save-table", "modes.npz")
    reused = run(*SUM, *QUAKE, *used, "--table", "modes.npz")
    assert reason in reused.stderr
    assert reused.stdout_bytes == run(*SUM, *QUAKE, *used).stdout_bytes


def test_a_table_of_another_model_is_refused(run, refused):
    run("modesum", "irpi", *SUM[2:], *QUAKE, "--elastic", "--save-table", "modes.npz")
    assert "another model" in refused(*SUM, *QUAKE, "--table", "modes.npz", "-o", "out.mseed")
    assert "--elastic" in refused("modesum", "irpi", *SUM[2:], *QUAKE, "--table", "modes.npz")
    assert not Path("out.mseed").exists()


def test_damaged_tables_are_refused(run, refused):
    run(*SUM, *QUAKE, "--save-table", "modes.npz")
    content, arrays = Path("modes.npz").read_bytes(), dict(np.load("modes.npz"))
    flipped = bytearray(content)
    flipped[len(content) // 2] ^= 1
    for damaged in (b"", b"wave,mode\n", content[:2000], flipped):
        Path("bad.npz").write_bytes(damaged)
        assert "not a mode table" in refused(*SUM, *QUAKE, "--table", "bad.npz")
    for change, message in [
        ({"version": 2}, "upgrade"),
        ({"love_counts": arrays["love_counts"] + 1}, "damaged"),
        ({"cap": np.array([None], dtype=object)}, "damaged"),
        ({"love_phase_km_s": arrays["love_phase_km_s"] * 0.999}, "not a mode of this model"),
    ]:
        np.savez("bad.npz", **arrays | change)
        assert message in refused(*SUM, *QUAKE, "--table", "bad.npz")
    with pytest.raises(InputError, match="No such file"):
        load_mode_table("missing.npz")


def test_a_table_of_version_1_opens():
    table = load_mode_table(Path(__file__).parent / "afric_version_1.npz")
    assert (table.fingerprint, table.modes, table.frequency_step) == (AFRIC.fingerprint, (0, 1), 1 / 400)
    assert table.roots["rayleigh"].phase_velocity[table.roots["rayleigh"].bounds[3]] == pytest.approx(
        4.2, abs=0.1
    )


def test_finiteness_shortens_the_pulse_ahead_of_the_rupture(run):
    run(
        *SUM, *QUAKE, "--azimuth", "20,200", "--components", "T", "--finiteness", "25/3/20", "-o", "out.mseed"
    )
    ahead, behind = (np.abs(trace.data).max() for trace in obspy.read("out.mseed"))
    assert ahead > 1.5 * behind


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--finiteness", "20/0/10"), "positive length"),
        (("--finiteness", "5/3/10", "--fault", "5/5"), "one of them"),
        (("--modes", 500), "no trapped"),
        (("--save-table", "modes.txt"), ".npz"),
    ],
)
def test_modesum_refusals_write_nothing(refused, arguments, message):
    assert message in refused(*SUM, *QUAKE, *arguments, "-o", "out/")
    assert not list(Path().iterdir())


def test_eigen_lists_each_mode_against_depth(run):
    rows = table_of(run("eigen", "afric", "--periods", "20,10,20", "--modes", "0:1", "--depths", "0,15"))
    assert rows[["mode", "period_s", "depth_km"]].tolist() == [
        (mode, period, depth) for mode in (0, 1) for period in (20, 10) for depth in (0, 15)
    ]
    surface = rows[::2]
    curves = table_of(run("disper", "afric", "--periods", "20,10", "--modes", "0:1"))
    np.testing.assert_allclose(surface["radial"], curves["ellipticity"], rtol=1e-8)
    assert surface[["vertical", "normal_stress_gpa_per_km"]].tolist() == [(1, 0)] * 4


def test_eigen_lists_integrals_of_all_modes_at_10_hz(run):
    rows = table_of(run("eigen", "irpi", "--elastic", "--frequencies", 10, "--modes", "all", "--integrals"))
    assert len(rows) == 168
    expected = 1 / (2 * rows["phase_km_s"] * rows["group_km_s"] * rows["i1_g_cm3_km"])
    np.testing.assert_allclose(rows["amplitude_1_gpa_km"], expected, rtol=1e-8)


@pytest.mark.parametrize(
    "arguments",
    [
        ("--periods", 10, "--modes", "0:1", "--wave", "both"),
        ("--periods", 3, "--modes", "all"),
        ("--frequencies", "0.1:0.5:0.1", "--modes", "all", "--integrals"),
    ],
)
def test_eigen_draws(run, arguments):
    run("eigen", "afric", *arguments, "--plot", "modes.png", "-o", "modes.csv")
    assert Path("modes.png").read_bytes().startswith(b"\x89PNG")
    assert Path("modes.csv").read_text().startswith("wave,mode,period_s,")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--modes", 9), "no trapped Rayleigh mode 9"),
        (("--depths", -1), "outside the model"),
        (("--depths", 1, "--integrals"), "drop --depths"),
        (("--frequencies", 1), "either"),
    ],
)
def test_eigen_refusals_write_nothing(refused, arguments, message):
    assert message in refused(
        "eigen", "afric", "--periods", 50, *arguments, "-o", "out.csv", "--plot", "a.png"
    )
    assert not list(Path().iterdir())
