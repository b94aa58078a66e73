"""Delays of body waves, refractors and mixed paths."""

from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.taup import TauPyModel
from wavetrains import CRUST, Guide, columns

from seistools import (
    Curves,
    InputError,
    Model,
    Picks,
    SeistoolsWarning,
    mixed_path_ratio,
    model_delay,
    read_picks,
    relative_delays,
)
from seistools.io.table_writer import format_table

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsNote")

TABLE_12 = Path(__file__).with_name("refraction_picks.csv")
HEADER = "event,station,phase,distance_deg,travel_time_s\n"


def test_the_pn_and_sg_velocities_of_table_12(run):
    table = columns(run("delay", "refractor", TABLE_12).stdout)
    np.testing.assert_allclose(table["velocity_km_s"], [8.36, 3.28], atol=0.008)
    assert table["confidence_km_s"][0] == pytest.approx(0.21, abs=0.005)
    assert table["events"].tolist() == [10, 4]
    events = columns(run("delay", "refractor", TABLE_12, "--per-event", "--min-separation", 600).stdout)
    assert events["velocity_km_s"][0] == pytest.approx(5.7 * 111.19493 / 74)
    assert events["separation_km"].min() > 600


def test_the_p_delays_of_table_10(run):
    names = ["aae-nai", "aae-nai-1967", "bul-nai", "aae-lwi"]
    table = columns(run("delay", "models", *names, "--reference", "afric", "--depth", 316.2).stdout)
    np.testing.assert_allclose(table["p_delay_s"], [1.47, 2.50, 1.39, 0.98], atol=0.005)
    by_default = columns(run("delay", "models", *names, "--reference", "afric").stdout)
    np.testing.assert_allclose(by_default["p_delay_s"], table["p_delay_s"], atol=0.05)


def test_the_delay_of_a_slow_layer():
    slow, fast = Model([30, 0], [6, 8], [3.5, 4.6], [2.7, 3.3]), Model([0], [8], [4.6], [3.3])
    assert model_delay(slow, fast, "S") == pytest.approx(30 / 3.5 - 30 / 4.6)
    assert model_delay(fast, slow, depth=100, slowness=0.1) == pytest.approx(30 * (0.6 / 8 - 0.8 / 6))
    sea = slow.replace(vs=[0, 4.6], vp=[1.5, 8], density=[1, 3.3])
    assert [model_delay(sea, fast, phase) for phase in "PS"] == pytest.approx([-30 / 8, -30 / 4.6])
    with pytest.raises(InputError, match="turns above"):
        model_delay(slow, fast, slowness=0.2)


@pytest.fixture(scope="module")
def teleseisms():
    """B stands 2.4 km up on rock that delays vertical P by 2 s and S by 3.5 s. Origins are mistimed."""
    taup, rows = TauPyModel("iasp91"), []
    for event, (distance, scatter) in enumerate([(35, 0.1), (55, -0.1), (80, 0.0)]):
        for phase, velocity, delay in (("P", 6.0, 2.0), ("S", 3.5, 3.5)):
            for station, at, height in (("A", distance, 0.0), ("B", distance + 4, 2.4)):
                ray = taup.get_travel_times(33, at, [phase])[0]
                slowness = ray.ray_param_sec_degree / 111.195
                angle = np.arcsin(slowness * velocity)
                extra = height * (1 / (velocity * np.cos(angle)) - np.tan(angle) * slowness)
                late = (delay + scatter) / np.cos(angle) if height else 0
                rows.append(
                    (f"e{event}", station, phase, ray.time + extra + late + 3 * event, at, 33, height)
                )
    return rows


def test_relative_delays_undo_elevation_and_emergence(teleseisms):
    table = relative_delays(Picks(*zip(*teleseisms, strict=True)), "A", jobs=1)
    np.testing.assert_allclose(table["delay_s"], [2.0, 3.5], atol=0.03)
    np.testing.assert_allclose(table["confidence_s"], 4.303 * table["delay_error_s"], rtol=1e-3)
    np.testing.assert_allclose(table["delay_error_s"], 0.1 / np.sqrt(3), rtol=0.1)
    assert np.all(table["uncorrected_s"] > table["delay_s"] + 0.4)


def test_a_misread_minute_is_left_out_with_a_warning(teleseisms):
    rows = [
        (*row[:3], row[3] + 60 * (at == 1), *row[4:]) for at, row in enumerate(teleseisms) if row[2] == "P"
    ]
    with pytest.warns(SeistoolsWarning, match="P of event e0 at B"):
        assert relative_delays(Picks(*zip(*rows, strict=True)), "A", jobs=1)["events"].tolist() == [2]


def test_picks_by_clock_time_and_coordinates(run, teleseisms):
    origin = obspy.UTCDateTime("1966-03-19T14:51:49.4")
    text = "Origin time;Event lat;Event lon;Depth (km);"
    text += "Station;Station lat;Station lon;Elevation (m);Phase;Arrival time\n"
    for event, station, phase, time, distance, depth, height in teleseisms:
        start = origin + 86400 * int(event[1])
        text += f"{start};0;0;{depth};{station};0;{distance};{1000 * height:g};{phase};{start + time}\n"
    result = run("delay", "stations", "-", "--reference-station", "A", "--plot", "d.png", "-j", 1, input=text)
    np.testing.assert_allclose(columns(result.stdout)["delay_s"], [2.0, 3.5], atol=0.03)
    assert Path("d.png").stat().st_size > 5000


def test_distances_are_geocentric(tmp_path):
    (tmp_path / "p").write_text("event,station,phase,travel_time_s,evla,evlo,stla,stlo\n1,A,P,500,0,0,45,0\n")
    assert read_picks(tmp_path / "p").distance[0] == pytest.approx(44.8076, abs=1e-4)


@pytest.mark.parametrize(
    ("command", "text", "cause"),
    [
        ("refractor", HEADER + "1,A,Pn,5,80\n1,A,Pn,6,90\n", "picked twice"),
        ("refractor", HEADER + "1,A,Pn,5,80\n2,B,Pn,6,90\n", "no event has the same phase at two stations"),
        ("refractor", HEADER + "1,A,Pn,500,80\n", "from 0 to 180"),
        ("refractor", HEADER.replace("_deg", "") + "1,A,Pn,5,80\n", "has no unit"),
        ("refractor", HEADER + "1,A,Pn,5,80\n1,B,Pn,6,soon\n", "line 3"),
        ("stations", HEADER + "1,A,P,50,530\n1,B,P,52,545\n", "no depth"),
        ("stations", "depth_km," + HEADER + "9,1,A,X,50,530\n9,1,B,X,52,545\n", "the phase 'X'"),
        ("stations", "depth_km," + HEADER + "9,1,A,P,5,80\n9,1,B,P,6,90\n", "no event at 28 to 90 degrees"),
    ],
)
def test_bad_picks_are_refused(refused, command, text, cause):
    assert cause in refused("delay", command, "-", input=text)


RIFT = Guide(3.1, 3.9)


def mixed(fraction, **more):
    first, second = RIFT.curves(), CRUST.curves()
    values = {c: 1 / (fraction / first[c] + (1 - fraction) / second[c]) for c in ("phase_km_s", "group_km_s")}
    return Curves({**first, **values, **more})


def test_the_mixed_path_ratio_is_that_of_the_slownesses(run):
    for name, curves in (("mixed", mixed(0.45)), ("rift", RIFT.curves()), ("shield", CRUST.curves())):
        Path(name).write_text(format_table(curves))
    table = columns(run("delay", "mixed", "mixed", "rift", "shield", "--periods", "20:60:4").stdout)
    assert table["quantity"].tolist() == ["phase", "group"]
    np.testing.assert_allclose(table["fraction"], 0.45, atol=1e-4)
    itself = run("delay", "mixed", "aae-nai", "aae-nai", "afric", "--periods", "20:60:10", "--per-period")
    np.testing.assert_allclose(columns(itself.stdout)["fraction"], 1, atol=1e-6)


def test_the_error_of_the_ratio_follows_from_the_observed_errors():
    observed = mixed(0.3, phase_error_km_s=0.03)
    each = mixed_path_ratio(observed, RIFT.curves(), CRUST.curves(), per_period=True)
    phase = each["quantity"] == "phase"
    shifted = Curves({**observed, "phase_km_s": observed.phase_km_s + 1e-6})
    change = mixed_path_ratio(shifted, RIFT.curves(), CRUST.curves(), per_period=True)["fraction"] - 0.3
    np.testing.assert_allclose(each["fraction_error"][phase], np.abs(change[phase]) * 3e4, rtol=1e-3)
    overall = mixed_path_ratio(observed, RIFT.curves(), CRUST.curves())["fraction_error"][0]
    assert overall == pytest.approx(np.sum(each["fraction_error"][phase] ** -2) ** -0.5)
    with pytest.warns(SeistoolsWarning, match="outside 0 to 1"):
        mixed_path_ratio(mixed(1.4), RIFT.curves(), CRUST.curves())
