"""Source files, station tables and time functions in files."""

import contextlib
import warnings

import numpy as np
import pytest

from seistools import InputError, PointSource, RectangularFault, load_sources, load_stations
from seistools.io.sources import load_time_function, source_entry
from seistools.io.yaml_writer import format_yaml
from seistools.sources.mechanism import double_couple
from seistools.sources.time_functions import time_function

SOURCES = """\
sources:
  - {depth: 4.5, strike: 318, dip: 80, rake: 180, mw: 6.6, stf: "triangle:3"}
  - {depth: 8.0, north: 1.5, east: 0, delay: 6, moment_tensor: [0, 0, 0, 1.1e+19, 0, 0], stf: "triangle:1"}
  - {depth: 1, explosion: true, moment: 1e12, weight: -0.5, duration: 2, sv_source: 0.2}
  - {depth: 0, force: [0, 0, 1e9], stf: "file:pulse.txt"}
  - {depth: 9, strike: 10, dip: 40, rake: -60, mw: 6, length: 12, width: 8, hypocentre: [0, 1]}
  - {depth: 2, moment_tensor: [1e15, 2e15, 0, 0, 0, 3e15]}
"""
STATIONS = "network,station,north_km,east_km,depth_m\nXX,A,3,4,0\nXX,B,0,-2,250\n"


@pytest.fixture
def write(tmp_path):
    (tmp_path / "pulse.txt").write_text("0 0\n1 5\n2 0\n")

    def to_file(content):
        (tmp_path / "input").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "input"

    return to_file


def test_every_kind_of_entry_is_read(write):
    slip, later, blast, force, fault, _ = load_sources(write(SOURCES))
    assert slip.moment_tensor == pytest.approx(double_couple(318, 80, 180, 1e19), abs=1e7)
    assert (later.north, later.delay, later.moment) == (1.5, 6, pytest.approx(1.1e19))
    assert (*blast.moment_tensor[2:4], blast.sv_moment, str(blast.stf)) == (-5e11, 0, -1e11, "triangle:2")
    assert force.stf.spectrum(np.array([2.0])) == pytest.approx(time_function("triangle:2").spectrum(2.0))
    assert (fault.length, fault.width, fault.hypocentre) == (12, 8, (0, 1))


def test_written_entries_read_back(write):
    sources = [*load_sources(write(SOURCES)), PointSource(3, sv_moment=-2e10)]
    again = load_sources(write(format_yaml({"sources": [source_entry(source) for source in sources]})))
    for old, new in zip(sources, again, strict=True):
        if isinstance(old, RectangularFault):
            assert (new.strike, new.dip, new.width, new.hypocentre) == (10, 40, 8, (0, 1))
            old, new = old.source, new.source
        assert np.hstack([new.moment_tensor, new.sv_moment]) == pytest.approx(
            np.hstack([old.moment_tensor, old.sv_moment]), abs=2e-4 * old.moment + 1e-3
        )
        assert (new.depth, new.north, new.delay, new.stf, *new.force) == (
            old.depth,
            old.north,
            old.delay,
            old.stf,
            *old.force,
        )


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("depth: 1, strike: 0, dip: 90", "strike, dip and rake"),
        ("depth: 1, strike: 0, dip: 120, rake: 0, mw: 4", "dip of 0 to 90"),
        ("depht: 1, explosion: true", "did you mean depth"),
        ("depth: -1, explosion: true, mw: 4", "above the surface"),
        ("depth: 1, explosion: true, force: [0, 0, 1]", "one kind"),
        ("depth: 1, explosion: true, mw: 4, moment: 1", "not both"),
        ("depth: 1, explosion: true, mw: 1e15", "Mw must lie"),
        ("depth: 1, moment_tensor: [0, 0, 0, 0, 0, 0]", "no strength"),
        ("depth: 1, moment_tensor: [1, 2, 3]", "6 numbers"),
        ("depth: 1, force: [0, 0, 1], delay: -1", "before the origin"),
        ("depth: 1, force: [0, 0, 1], stf: 2", "stf must be a text"),
        ("depth: 5, explosion: true, mw: 4, length: 2", "needs a double couple"),
    ],
)
def test_a_bad_entry_is_named(write, entry, cause):
    with pytest.raises(InputError, match=f"input: source 1: .*{cause}"):
        load_sources(write(f"sources:\n  - {{{entry}}}\n"))


@pytest.mark.parametrize(
    "text",
    [
        "# pulse\n0 0\n1 5\n2 0\n",
        "n,t,moment rate\n1,0,0\n2,1,3\n3,2,0\n",
        "time_ms,rate\n0,0\n1000,1\n2000,0\n",
        "rate;Time (s)\n0;0\n0,5;1\n0;2\n",
    ],
)
def test_time_function_files_with_and_without_headers(write, text):
    pulse = load_time_function(f"file:{write(text)}")
    assert (pulse.times.tolist(), pulse.rates.tolist()) == ([0, 1, 2], [0, 1, 0])


def test_stations_by_offset(write):
    first, second = load_stations(write(STATIONS))
    assert (first.network, first.name, first.distance, first.azimuth) == (
        "XX",
        "A",
        5,
        pytest.approx(53.130102),
    )
    assert (second.azimuth, second.depth) == (270, 0.25)


def test_stations_by_coordinates_match_a_published_geodesic(write):
    # Flinders Peak to Buninyong, the worked example of the Geocentric Datum of Australia.
    path = write("name lat lon\nBUN -37.652821139 143.926495528\n")
    (station,) = load_stations(path, (-37.951033417, 144.424867889))
    assert (station.distance, station.azimuth, station.back_azimuth) == pytest.approx(
        (54.972271, 306.868158, 127.173631)
    )
    with pytest.raises(InputError, match="--epicentre"):
        load_stations(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,x,y\nA,1,2\n", "one pair of columns"),
        ("lat,lon\n1,2\n120,3\n", "line 3"),
        ("dist,az\n-1,0\n", "negative"),
        ("name,dist,az\nA,1,0\nTotal,1,0\n", "totals"),
    ],
)
def test_bad_stations_are_named(write, text, cause):
    with pytest.raises(InputError, match=cause):
        load_stations(write(text), (0, 0))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (load_sources, SOURCES),
        (load_stations, STATIONS),
        (lambda p: load_time_function(f"file:{p}"), "0 0\n1 5\n2 0\n"),
    ],
)
def test_damaged_files_give_a_result_or_a_clean_error(write, read, text):
    rng, refused = np.random.default_rng(1), 120
    for _ in range(120):
        content = bytearray(text.encode())
        for at in rng.integers(len(content), size=2):
            content[at] = rng.choice(list(b"0-9e,:{}[] \n\0x."))
        with contextlib.suppress(InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            assert read(write(bytes(content)))
            refused -= 1
    assert 0 < refused < 120
