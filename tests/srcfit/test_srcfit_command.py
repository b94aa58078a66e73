import io
import os

import numpy as np
import obspy
import pytest
import yaml
from references import misfit

from seistools.sources.mechanism import double_couple, kagan_angle

STATIONS = ["--distances", "150,260", "--azimuth", "20,130,255", "--dt", 2, "--npts", 100, "-j", 1]
SLIP = ["--depth", 12, "--double-couple", "30/70/-20", "--mw", 5]
FIT = ["srcfit", "central-us", "-", "--band", "0.02:0.06", "-j", 1]
DEPTHS = ["--depths", "8:16:2"]


def solution(result):
    return yaml.safe_load(result.stdout)["fit"]


def samples(result):
    return np.array([trace.data for trace in obspy.read(io.BytesIO(result.stdout_bytes))], float)


@pytest.fixture
def records(run):
    return run("propmat", "central-us", *STATIONS, *SLIP, "--epicentre", "38,-88")


@pytest.mark.parametrize(
    ("maker", "method"), [(["modesum", "--locked"], "propmat"), (["propmat"], "modesum")]
)
def test_records_of_another_engine_give_the_source_back(run, maker, method):
    given = run(*maker, "central-us", *STATIONS, *SLIP, "--motion", "velocity").stdout_bytes
    fit = solution(run(*FIT, *DEPTHS, "--method", method, input=given))
    assert kagan_angle(fit["moment_tensor"], double_couple(30, 70, -20)) < 3
    assert (fit["mw"], fit["depth_km"], fit["reliable"]) == (pytest.approx(5, abs=0.02), 12, True)


def test_the_result_reads_back_as_yaml_and_quakeml_and_the_store_changes_nothing(run, records):
    arguments = [*FIT, *DEPTHS, "--store", "store"]
    first = run(*arguments, "--quakeml", "event.xml", "--plot", "fit.svg", input=records.stdout_bytes)
    second = run(*arguments, input=records.stdout_bytes)
    assert first.stdout == second.stdout
    assert "stored" in second.stderr
    assert "stored" not in first.stderr
    again = run("propmat", "central-us", *STATIONS, "--source", "-", input=first.stdout)
    assert misfit(samples(again), samples(records)) < 0.01

    from obspy.imaging.beachball import MomentTensor, mt2plane
    from obspy.io.quakeml.core import _validate

    assert _validate("event.xml")
    event = obspy.read_events("event.xml")[0]
    origin, tensor = event.preferred_origin(), event.preferred_focal_mechanism().moment_tensor.tensor
    assert (origin.latitude, origin.longitude, origin.depth) == (38, -88, 12000)
    plane = mt2plane(MomentTensor([tensor[f"m_{key}"] for key in ("rr", "tt", "pp", "rt", "rp", "tp")], 0))
    assert kagan_angle(double_couple(plane.strike, plane.dip, plane.rake), double_couple(30, 70, -20)) < 1


def test_a_given_mechanism_is_scaled(run, records):
    fit = solution(run(*FIT, "--depths", 12, "--double-couple", "30/70/-20", input=records.stdout_bytes))
    assert (fit["tensor"], fit["mw"]) == ("fixed", pytest.approx(5, abs=0.003))
    assert fit["variance_reduction_percent"] > 99.9


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "--depths"),
        ([*DEPTHS, "--band", "50:20"], "FMIN < FMAX"),
        ([*DEPTHS, "--band", "20:50"], "in Hz"),
        ([*DEPTHS, "--explosion", "--tensor", "full"], "drop either"),
        (["--depths", "1:1000"], "limit"),
        ([*DEPTHS, "--reduce", 3], "--window"),
        ([*DEPTHS, "--window", "500:600"], "no trace can be fitted"),
    ],
)
def test_bad_options_are_refused(refused, records, arguments, cause):
    assert cause in refused(*FIT, *arguments, "-o", "out.yaml", input=records.stdout_bytes)
    assert not os.listdir()


@pytest.mark.parametrize(
    ("folder", "model", "pattern", "options", "published"),
    [
        (
            "mtcarmel_2008",
            "CUS.mod",
            "*.[zrt]",
            ["0.02:0.1", "--motion", "velocity", "--scale", 0.01],
            (296, 83, 5, 5.21, 15),
        ),
        ("byron_2019", "gil7.d", "sac", ["0.02:0.05", "--motion", "displacement"], (233, 66, -6, 4.36, 10)),
    ],
)
def test_real_earthquakes_match_their_published_solutions(
    run, shared_data, folder, model, pattern, options, published
):
    folder = shared_data / "records" / folder
    fit = solution(
        run(
            "srcfit",
            folder / model,
            *sorted(folder.glob(pattern)),
            "--depths",
            "2:24:2",
            "-j",
            1,
            "--band",
            *options,
        )
    )
    assert kagan_angle(fit["moment_tensor"], double_couple(*published[:3])) < 20
    assert fit["mw"] == pytest.approx(published[3], abs=0.15)
    assert fit["depth_km"] == pytest.approx(published[4], abs=5)


def test_stations_are_not_moved_to_the_sea_floor_in_silence(run):
    sea = "layers:\n  - {thickness: 4, vp: 1.5, vs: 0, density: 1}\n  - {vp: 6, vs: 3.5, density: 2.7}\n"
    source = ["--double-couple", "10/50/70", "--components", "Z"]
    run("propmat", "-", "--depth", 9, *source, "--mw", 5, "--distances", 40, "--dt", 2, "-o", "a/", input=sea)
    fit = ["srcfit", "-", "a/", "--depths", 9, "--band", "0.02:0.06", *source]
    assert "they are fitted on it, at 4 km" in run(*fit, input=sea).stderr
    afloat = run(*fit, "--receiver-depth", 0, input=sea)
    assert "sea floor" not in afloat.stderr
    assert yaml.safe_load(afloat.stdout)["fit"]["mw"] == pytest.approx(5, abs=0.01)
