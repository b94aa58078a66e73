"""The record reader, against files that obspy wrote."""

import gzip
import io
import struct
import tarfile
import warnings

import numpy as np
import obspy
import pytest
from obspy.core import event as quakeml
from obspy.core import inventory as stationxml
from wavetrains import CRUST, write_sac

from seistools import (
    InputError,
    LimitError,
    Metadata,
    Record,
    SeistoolsWarning,
    measure_group_velocity,
    read_records,
)
from seistools.io import record_files
from seistools.io.records import read_stations
from seistools.io.responses import read_channels, read_response
from seistools.signal.geometry import geodesic
from seistools.signal.quality import clipped_samples, glitch
from seistools.signal.response import wwssn
from seistools.signal.rotation import rotate

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsNote")

WAVE = CRUST.record(1000, count=600, start=-20.0)
ORIGIN = obspy.UTCDateTime("2020-03-01T10:00:00.25")
POLES = [-0.037 + 0.037j, -0.037 - 0.037j]
POLE_ZERO = "ZEROS 3\nPOLES 2\n-0.037 0.037\n-0.037 -0.037\nCONSTANT 6e8\n"
FREQUENCIES = np.array([0.005, 0.02, 0.1])


def broadband(frequencies):
    s = 2j * np.pi * frequencies
    return 6e8 * s**3 / ((s - POLES[0]) * (s - POLES[1]))


def counts(record):
    return np.round(record.data / np.abs(record.data).max() * 1e6).astype("i4")


def trace(data, offset=0.0, channel="LHZ", dt=1.0):
    header = {"network": "XX", "station": "A", "channel": channel, "delta": dt, "starttime": ORIGIN + offset}
    return obspy.Trace(np.ascontiguousarray(data), header)


def write_miniseed(path, *traces):
    obspy.Stream(list(traces)).write(str(path), format="MSEED", reclen=512)
    return path


def tar_of(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def write_inventory(path, sensors=(("LHZ", 0, -90, 1.0),)):
    channels = []
    for code, azimuth, dip, gain in sensors:
        response = stationxml.Response.from_paz([0, 0], POLES, 6e8 * gain, output_units="COUNTS")
        channels.append(stationxml.Channel(code, "", 9, 1, 0, 0, azimuth=azimuth, dip=dip, response=response))
    network = stationxml.Network("XX", [stationxml.Station("A", 9, 1, 0, channels=channels)])
    stationxml.Inventory([network]).write(str(path), format="STATIONXML")
    return path


def write_events(path, *offsets):
    origins = [quakeml.Origin(time=ORIGIN + at, latitude=0, longitude=0, depth=12000) for at in offsets]
    quakeml.Catalog([quakeml.Event(origins=[origin]) for origin in origins]).write(str(path), "QUAKEML")
    return path


@pytest.mark.parametrize("byteorder", ["little", "big"])
def test_sac_of_either_byte_order(tmp_path, byteorder):
    path = write_sac(tmp_path / "a.sac", WAVE, byteorder, o=-3.5, evdp=12380.0, delta=0.025)
    (record,) = read_records(path)
    np.testing.assert_array_equal(record.data, WAVE.data.astype("f4"))
    assert (record.dt, record.start, record.distance, record.depth) == (0.025, -16.5, 1000, 12.38)
    assert (record.station, record.component, record.motion) == ("XX.S1000", "Z", "displacement")


def test_version_7_keeps_its_double_precision(tmp_path):
    path = tmp_path / "a.sac"
    write_sac(path, WAVE, delta=1 / 3)
    content = bytearray(path.read_bytes())
    struct.pack_into("<i", content, 304, 7)
    (record,) = read_records(bytes(content) + struct.pack("<22d", 1 / 3, -20, 0, 0, *[-12345] * 18))
    assert (record.dt, record.start) == (1 / 3, -20)


def test_geometry_follows_from_coordinates_and_a_contradiction_is_reported(tmp_path):
    places = {"evla": 0.0, "evlo": 0.0, "stla": 0.0, "stlo": 9.0}
    (record,) = read_records(write_sac(tmp_path / "a.sac", WAVE, dist=None, az=None, baz=None, **places))
    assert (record.distance, record.azimuth, record.back_azimuth) == pytest.approx(
        (np.radians(9) * 6378.137, 90, 270)
    )
    with pytest.warns(SeistoolsWarning, match="dist is 9 km and is used"):
        read_records(write_sac(tmp_path / "b.sac", WAVE, dist=9.0, **places))


def test_folders_archives_and_streams_give_the_same_records(tmp_path):
    (tmp_path / "in" / "deeper").mkdir(parents=True)
    (tmp_path / "in" / "notes.txt").write_text("not a record")
    paths = [
        write_sac(tmp_path / "in" / name, CRUST.record(d))
        for name, d in (("a[1].sac", 500), ("deeper/b", 700))
    ]
    archive = tar_of({f"../{at}.sac": (tmp_path / path).read_bytes() for at, path in enumerate(paths)})
    (tmp_path / "all.tgz").write_bytes(gzip.compress(archive))
    stream = obspy.Stream([obspy.read(io.BytesIO((tmp_path / path).read_bytes()))[0] for path in paths])
    for source in (tmp_path / "in", [*paths, paths[0]], archive, tmp_path / "all.tgz", stream):
        records = read_records(source)
        assert [(record.distance, record.start) for record in records] == [(500, 0), (700, 0)]
        np.testing.assert_array_equal(records[1].data, CRUST.record(700).data.astype("f4"))
    assert not list(tmp_path.parent.glob("0.sac"))


def test_a_trimmed_trace_keeps_its_time_after_the_origin(tmp_path):
    stream = obspy.read(write_sac(tmp_path / "a.sac", WAVE))
    assert read_records(stream.trim(stream[0].stats.starttime + 50))[0].start == 30


def test_miniseed_with_stationxml_and_quakeml_gives_rotated_ground_motion(tmp_path):
    distance, _, back_azimuth = geodesic((0, 0), (9, 1))
    sensors = (("LHZ", 0, 90, 1.0), ("LH1", 20, 0, 2.0), ("LH2", 125, 0, 0.5))
    shapes = {"Z": lambda f: 1, "R": lambda f: 0.7j, "T": lambda f: np.exp(-90j * f)}
    inventory = write_inventory(tmp_path / "s.xml", sensors)
    traces = []
    for (code, azimuth, dip, _), offset in zip(sensors, (-20.0, -19.0, -20.4), strict=True):
        turn, response = np.radians(azimuth - back_azimuth - 180), read_response(inventory, f"XX.A..{code}")
        parts = {"Z": -1} if dip else {"R": np.cos(turn), "T": np.sin(turn)}
        data = sum(
            part * CRUST.record(1000, start=offset, shape=lambda f, c=c, h=response: shapes[c](f) * h(f)).data
            for c, part in parts.items()
        )
        traces.append(trace(data, offset, code))
    metadata = Metadata.read([inventory], write_events(tmp_path / "q.xml", -90000, 0))
    for record in read_records(write_miniseed(tmp_path / "a.mseed", *traces), metadata, components="ZRT"):
        true = CRUST.record(1000, count=len(record.data), start=record.start, shape=shapes[record.component])
        got, true = (each.ground_motion("displacement", (0.01, 0.2)).data for each in (record, true))
        assert np.linalg.norm(got - true) < 2e-3 * np.linalg.norm(true)
        assert (record.distance, record.depth) == pytest.approx((distance, 12))


def test_a_record_that_no_metadata_fits_is_refused(tmp_path):
    path = write_miniseed(tmp_path / "a.mseed", trace(counts(WAVE), channel="BHZ"))
    with pytest.raises(InputError, match=r"no inventory or response describes XX\.A\.\.BHZ on 2020-03-01"):
        read_records(path, Metadata.read([write_inventory(tmp_path / "s.xml")]))
    with pytest.raises(InputError, match="has 2 events in this record"):
        read_records(path, Metadata.read(event=write_events(tmp_path / "q.xml", 0, 60)))


def test_the_sensor_azimuth_outranks_the_letter(tmp_path):
    write_sac(tmp_path / "a", WAVE, kcmpnm="LHN", cmpaz=120.0, cmpinc=90.0)
    write_sac(tmp_path / "b", WAVE.replace(data=2 * WAVE.data), kcmpnm="LHE", cmpaz=210.0, cmpinc=90.0)
    radial, transverse = read_records(tmp_path, components="RT")
    np.testing.assert_allclose(radial.data, -2 * WAVE.data, rtol=1e-6)
    np.testing.assert_allclose(transverse.data, WAVE.data, rtol=1e-6)
    with pytest.raises(InputError, match="no Z component"):
        read_records(tmp_path, components="Z")


def test_rotation_reconciles_sample_rates_and_needs_the_back_azimuth():
    north = CRUST.record(1000, 0.4, 3000, -7.3, component="N", shape=lambda f: np.cos(np.radians(120)))
    east = CRUST.record(1000, 1.0, 1000, 0.0, component="E", shape=lambda f: np.sin(np.radians(120)))
    transverse = rotate([north, east], "T")
    true = CRUST.record(1000, count=1000).data
    assert np.linalg.norm(transverse.data - true) < 2e-3 * np.linalg.norm(true)
    with pytest.raises(InputError, match="--back-azimuth"):
        rotate([record.replace(back_azimuth=np.nan) for record in (north, east)], "T")


def test_stations_events_and_instruments_are_kept_apart(tmp_path):
    for at, (channel, day) in enumerate([("BHZ", 1), ("BHN", 1), ("LHZ", 1), ("BHZ", 9), ("BHZ", 1)]):
        write_sac(tmp_path / f"{at}.sac", WAVE, kcmpnm=channel, nzyear=2020, nzjday=day)
    assert [[r.name[-5] for r in station] for station in read_stations(tmp_path)] == [
        ["0", "1"],
        ["2"],
        ["3"],
        ["4"],
    ]


def test_pieces_join_and_gaps_and_conflicts_are_reported(tmp_path):
    data = counts(WAVE)
    files = [write_miniseed(tmp_path / f"{at}.mseed", trace(data[at : at + 320], at)) for at in (0, 300)]
    (whole,) = read_records(files, Metadata(origin_time=ORIGIN.timestamp - 5))
    assert (whole.data.tolist(), whole.start, whole.gaps) == (data.tolist(), 5, ())
    holed = write_miniseed(tmp_path / "gap.mseed", trace(data[:200]), trace(data[230:], 230))
    with pytest.warns(SeistoolsWarning, match="a gap of 30 s"):
        assert read_records(holed)[0].gaps == ((199, 230),)
    with pytest.raises(InputError, match=r"overlap .* and disagree"):
        read_records(write_miniseed(tmp_path / "two.mseed", trace(data[:300]), trace(data[250:] + 1, 250)))


def test_clipping_is_reported_and_a_rounded_crest_is_not(tmp_path):
    fine = CRUST.record(1000, 0.1, 6000)
    peak = np.abs(fine.data).max()
    with pytest.warns(SeistoolsWarning, match="clipped"):
        read_records(write_sac(tmp_path / "a.sac", fine.replace(data=fine.data.clip(-peak / 2, peak / 2))))
    assert clipped_samples(np.round(30 * fine.data / peak)) == 0


def test_short_waves_are_clipped_without_flat_tops():
    data = np.random.default_rng(0).standard_normal(2000)
    assert clipped_samples(data.clip(-2.5, 2.5)) == np.count_nonzero(np.abs(data) >= 2.5)
    assert clipped_samples(data) == clipped_samples(np.tile(data[:200], 10)) == 0


def test_a_glitch_is_not_picked_in_silence():
    data = WAVE.data.copy()
    data[270] = 50 * np.abs(data).max()
    with pytest.warns(SeistoolsWarning, match="glitch 250 s after the origin .* 4 km/s"):
        measure_group_velocity(WAVE.replace(data=data), [20, 30])
    noise = np.random.default_rng(0).standard_normal((200, 600))
    assert all(glitch(each) is None for each in [WAVE.data, CRUST.record(100, dt=4.0).data, *noise])


def test_a_trace_with_no_codes_is_named_by_its_file(tmp_path):
    obspy.Trace(WAVE.data.astype("f4")).write(tmp_path / "bare.mseed", format="MSEED")
    assert read_records(tmp_path / "bare.mseed")[0].name.endswith("bare.mseed")


def test_a_pole_zero_file_beside_a_record_corrects_counts_only(tmp_path):
    for name, record in (("raw", WAVE.replace(data=counts(WAVE))), ("done", WAVE)):
        write_sac(tmp_path / f"{name}.sac", record, idep=None)
        (tmp_path / f"{name}.sac.pz").write_text(POLE_ZERO)
    np.testing.assert_allclose(
        read_records(tmp_path / "raw.sac")[0].response(FREQUENCIES), broadband(FREQUENCIES)
    )
    assert read_records(tmp_path / "done.sac")[0].response is None
    assert read_records(tmp_path / "raw.sac", Metadata(correct=False))[0].response is None


@pytest.mark.parametrize(
    "text",
    [
        POLE_ZERO,
        POLE_ZERO.lower().replace("\n", "\r\n"),
        "* INPUT UNIT   NM\nCONSTANT 0.6\nZEROS 3\n0 0\n0 0\n0 0\nPOLES 2\n-0.037 0.037\n-3.7D-2 "
        "-0.037\n* <EOE>\n",
        "* INPUT UNIT : M/S\n" + POLE_ZERO.replace("ZEROS 3", "ZEROS 2"),
    ],
)
def test_pole_zero_dialects_and_units(tmp_path, text):
    (tmp_path / "pz").write_text(text)
    np.testing.assert_allclose(read_response(tmp_path / "pz")(FREQUENCIES), broadband(FREQUENCIES))


def test_epochs_and_stations_choose_among_responses(tmp_path):
    def block(station, start, end, constant):
        head = (
            f"* STATION (KSTNM): {station}\n* START : {start}-01-01T00:00:00\n* END : {end}-01-01T00:00:00\n"
        )
        return head + POLE_ZERO.replace("6e8", constant)

    (tmp_path / "pz").write_text(
        block("A", 2000, 2010, "1") + block("A", 2010, 2030, "2") + block("B", 2000, 2030, "3")
    )
    assert read_response(tmp_path / "pz", "XX.A..LHZ", ORIGIN.timestamp).gain == 2
    assert read_response(tmp_path / "pz", "XX.B..LHZ", ORIGIN.timestamp).gain == 3
    with pytest.raises(InputError, match="two different responses"):
        read_response(tmp_path / "pz", "XX.A..LHZ")
    (channel,) = read_channels("LWI=wwssn:15/75")
    assert channel.matches(".LWI..LHZ")
    assert not channel.matches(".AAE..LHZ")


RESP = """B050F03     Station:     A
B050F16     Network:     XX
B052F03     Location:    ??
B052F04     Channel:     LHZ
B052F22     Start date:  2000,001,00:00:00
B052F23     End date:    No Ending Time
B053F03     Transfer function type:                A [Laplace Transform (Rad/sec)]
B053F04     Stage sequence number:                 1
B053F05     Response in units lookup:              M/S - Velocity in Meters Per Second
B053F06     Response out units lookup:             COUNTS - Digital Counts
B053F07     A0 normalization factor:               1
B053F08     Normalization frequency:               1
B053F09     Number of zeroes:                      2
B053F14     Number of poles:                       2
B053F10-13     0  0.000000E+00  0.000000E+00  0.000000E+00  0.000000E+00
B053F10-13     1  0.000000E+00  0.000000E+00  0.000000E+00  0.000000E+00
B053F15-18     0 -3.700000E-02  3.700000E-02  0.000000E+00  0.000000E+00
B053F15-18     1 -3.700000E-02 -3.700000E-02  0.000000E+00  0.000000E+00
#
B058F03     Stage sequence number:                 1
B058F04     Gain:                                  6.000000E+08
B058F05     Frequency of gain:                     1.000000E+00 HZ
B058F06     Number of calibrations:                0
#
B058F03     Stage sequence number:                 0
B058F04     Sensitivity:                           6.000000E+08
B058F05     Frequency of sensitivity:              1.000000E+00 HZ
B058F06     Number of calibrations:                0
"""


def test_resp_and_stationxml_agree_with_the_poles_and_zeros(tmp_path):
    (tmp_path / "RESP").write_text(RESP)
    for path in (tmp_path / "RESP", write_inventory(tmp_path / "s.xml")):
        assert read_channels(path)[0].matches("XX.A..LHZ", ORIGIN.timestamp)
        np.testing.assert_allclose(read_response(path)(FREQUENCIES), broadband(FREQUENCIES), rtol=1e-5)


def test_the_wwssn_is_two_critically_damped_pendulums():
    response = read_response("wwssn:30/100")
    omega = 2 * np.pi * FREQUENCIES
    angle = 1.5 * np.pi - 2 * np.arctan(omega * 30 / (2 * np.pi)) - 2 * np.arctan(omega * 100 / (2 * np.pi))
    np.testing.assert_allclose(
        response(FREQUENCIES) / np.abs(response(FREQUENCIES)), np.exp(1j * angle), atol=1e-6
    )
    assert abs(response(1 / 30)) == pytest.approx(1500)
    assert abs(wwssn(coupling=0.2)(1 / 40)) > 1.05 * abs(wwssn()(1 / 40))
    with pytest.raises(InputError, match="is not wwssn"):
        read_response("wwssn:15")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"layers:\n  - {vp: 6}\n", "is text"),
        (b"\x80\x04\x95 obspy.core.stream pickle", "another format"),
        (tar_of({"notes.txt": b"hello"}), "holds no SAC"),
        (b"\x1f\x8b\x08 broken", "compressed file is damaged"),
    ],
)
def test_what_is_not_a_record_is_refused_by_name(content, cause):
    with pytest.raises(InputError, match=cause):
        read_records(content)


def test_files_that_are_cut_short_are_refused(tmp_path):
    write_sac(tmp_path / "a.sac", WAVE)
    sac = (tmp_path / "a.sac").read_bytes()
    miniseed = write_miniseed(tmp_path / "a.mseed", trace(WAVE.data)).read_bytes()
    for content in (
        sac[:-40],
        miniseed[:-100],
        tar_of({"a": sac, "b": sac})[:3584],
        tar_of({"a": sac})[:2000],
    ):
        with pytest.raises(InputError, match="damaged"):
            read_records(content)
    with pytest.raises(InputError, match="sample 3 is NaN"):
        Record(np.array([0, 1, np.nan]), 1.0)


def test_limits_are_refused_before_the_work(tmp_path, monkeypatch):
    write_sac(tmp_path / "a.sac", WAVE)
    content = bytearray((tmp_path / "a.sac").read_bytes())
    monkeypatch.setattr(record_files, "MAX_ARCHIVE_BYTES", 2**20)
    with pytest.raises(LimitError, match="compressed input is past the limit"):
        read_records(gzip.compress(bytes(content) + bytes(2**22)))
    struct.pack_into("<i", content, 316, 2**30)
    with pytest.raises(LimitError, match="samples in a record"):
        read_records(bytes(content))


def damaged(content, rng, head):
    content = bytearray(content)
    kind, at = (
        rng.integers(4),
        int(rng.integers(min(head, len(content)) if rng.random() < 0.8 else len(content))),
    )
    if kind == 0:
        for place in [at, *rng.integers(min(head, len(content)), size=rng.integers(8))]:
            content[place] = rng.integers(256)
    elif kind == 1:
        content[at - at % 4 : at - at % 4 + 4] = struct.pack(
            "<f", rng.choice([np.nan, np.inf, 0, -1, 3e38, 1e-40])
        )
    elif kind == 2:
        del content[at:]
    else:
        content[at:at] = content[: rng.integers(40)]
    return bytes(content)


@pytest.mark.parametrize(
    "kind", ["sac", "miniseed", "tar", "gzip", "pole-zero", "resp", "stationxml", "quakeml"]
)
def test_damaged_files_give_a_result_or_a_clean_error(tmp_path, kind):
    write_sac(tmp_path / "a.sac", WAVE, evla=0.0, evlo=0.0, stla=0.0, stlo=9.0, cmpaz=0.0, cmpinc=0.0)
    sac, path = (tmp_path / "a.sac").read_bytes(), tmp_path / "damaged"
    content, head, draws, read = {
        "sac": lambda: (sac, 632, 300, lambda: read_records(path, components="Z")),
        "miniseed": lambda: (
            write_miniseed(path, trace(counts(WAVE))).read_bytes(),
            64,
            60,
            lambda: read_records(path),
        ),
        "tar": lambda: (tar_of({"a.sac": sac, "b.sac": sac}), 512, 100, lambda: read_records(path)),
        "gzip": lambda: (gzip.compress(tar_of({"a.sac": sac})), 99, 40, lambda: read_records(path)),
        "pole-zero": lambda: (POLE_ZERO.encode(), 99, 200, lambda: read_response(path)(FREQUENCIES)),
        "resp": lambda: (RESP.encode(), 9999, 25, lambda: read_response(path)(FREQUENCIES)),
        "stationxml": lambda: (
            write_inventory(path).read_bytes(),
            9999,
            25,
            lambda: read_response(path)(FREQUENCIES),
        ),
        "quakeml": lambda: (write_events(path, 0).read_bytes(), 9999, 25, lambda: Metadata.read(event=path)),
    }[kind]()
    rng, refusals = np.random.default_rng(7), 0
    for _ in range(draws):
        path.write_bytes(damaged(content, rng, head))
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("ignore", SeistoolsWarning)
            try:
                read()
            except InputError as error:
                refusals += 1
                assert "damaged" in str(error) or "response" in str(error)
    assert refusals > draws / 10
