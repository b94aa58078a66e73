"""The search, on records from the whole-space closed form."""

import math
import warnings

import numpy as np
import pytest
from whole_space import WholeSpace, displacement

from seistools import InputError, PointSource, SeistoolsWarning, fit_source
from seistools._kernels import instruction_sets, load
from seistools.io.greens import StoredEngine
from seistools.signal.record import Record
from seistools.signal.response import wwssn
from seistools.sources.mechanism import double_couple, kagan_angle, magnitude

PLACES = [(40, 10), (55, 80), (30, 150), (70, 215), (45, 290), (60, 335)]
SLIP = double_couple(125, 55, -40, 1e16)
DEPTHS, BAND = [6, 9, 12, 15, 18], (0.05, 0.25)
SENSORS = {"Z": (0.0, 0.0), "N": (0.0, 90.0), "E": (90.0, 90.0)}


def records(tensor=SLIP, places=PLACES, delays=(0,) * 6, depth=12):
    """Displacement on Z, N and E, each station with its own sampling."""
    result = []
    for index, (distance, azimuth) in enumerate(places):
        dt, start = (0.2, 0.25, 0.125)[index % 3], -10.3 + index
        offset = [
            distance * math.cos(math.radians(azimuth)),
            distance * math.sin(math.radians(azimuth)),
            -depth,
        ]
        times = start + dt * np.arange(int(90 / dt)) - delays[index]
        for (letter, orientation), data in zip(
            SENSORS.items(), displacement(tensor, offset, times, 4), strict=True
        ):
            geometry = {"distance": distance, "azimuth": azimuth, "back_azimuth": azimuth + 180}
            labels = {"component": letter, "code": f".S{index}..BH{letter}", "motion": "displacement"}
            result.append(Record(data, dt, start, orientation=orientation, **geometry, **labels))
    return result


CLEAN = records()


def fit(given=CLEAN, depths=DEPTHS, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", SeistoolsWarning)
        result = fit_source(WholeSpace(), given, depths, BAND, **{"stf": "gaussian:4"} | options)
    return result, "\n".join(str(item.message) for item in caught)


def assert_recovers(result, tensor=SLIP, angle=0.3):
    assert result.depth == 12
    assert kagan_angle(result.moment_tensor, tensor) < angle
    assert result.mw == pytest.approx(magnitude(1e16), abs=angle / 100)


def flaws(result):
    return {trace.name: trace for station in result.stations for trace in station.traces if trace.flaw}


@pytest.mark.parametrize("seed", range(8))
def test_random_double_couples_and_shifts_are_recovered(seed):
    rng = np.random.default_rng(seed)
    tensor, delays = (
        double_couple(*rng.uniform([0, 0, -180], [360, 90, 180]), 1e16),
        rng.uniform(-1.2, 1.2, 6),
    )
    result, messages = fit(records(tensor, delays=delays))
    assert_recovers(result, tensor)
    assert {s.name: s.shift for s in result.stations} == pytest.approx(
        {f"S{i}": d for i, d in enumerate(delays)}, abs=0.02
    )
    assert min(station.variance_reduction for station in result.stations) > 99.9
    assert result.spread["kagan_angle_deg"] < 0.5
    assert not messages


@pytest.mark.parametrize(
    ("kind", "tensor"),
    [("deviatoric", [3, -1, -2, 1, 2, -1]), ("full", [3, 4, 1, -1, 2, 0.5]), ("full", [1, 1, 1, 0, 0, 0])],
)
def test_tensors_are_recovered_element_by_element(kind, tensor):
    result, messages = fit(records(np.multiply(tensor, 1e15), delays=[0.5, -0.5, 0, 1, 0.2, -1]), tensor=kind)
    assert result.depth == 12
    assert result.moment_tensor / 1e15 == pytest.approx(tensor, abs=0.01)
    assert not messages


def test_a_deviatoric_fit_has_no_trace_and_a_double_couple_no_determinant():
    given = records(SLIP + np.array([1, 1, 1, 0, 0, 0]) * 3e15)
    assert abs(fit(given, tensor="deviatoric")[0].moment_tensor[:3].sum()) < 1e3
    result = fit(given)[0]
    assert double_couple(*result.nodal_planes[0], result.best.moment) == pytest.approx(
        result.moment_tensor, abs=1e7
    )


def test_receiver_depths_come_from_the_records():
    assert_recovers(fit([record.replace(receiver_depth=3.0) for record in records(depth=9)])[0])


def test_every_instruction_set_finds_the_same_source(monkeypatch):
    tensors = []
    for isa in instruction_sets():
        monkeypatch.setattr("seistools.inversion.source.search.load", lambda name, isa=isa: load(name, isa))
        tensors.append(fit()[0].moment_tensor)
    assert np.ptp(tensors, axis=0).max() < 1e-8 * np.abs(SLIP).max()


def test_a_store_serves_fewer_depths_and_stations_and_other_settings(tmp_path):
    engine = WholeSpace()
    stored = StoredEngine(engine, tmp_path, "exact")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SeistoolsWarning)
        fit_source(stored, CLEAN, DEPTHS, BAND, stf="gaussian:4")
        for given, depths in ((CLEAN, DEPTHS[2:]), (CLEAN, DEPTHS[:3]), (CLEAN[:9], DEPTHS)):
            assert_recovers(
                fit_source(stored, given, depths, BAND, stf="gaussian:4", max_shift=2, components="ZT")
            )
    assert len(engine.requests) == 1


def test_a_step_for_a_large_earthquake_gets_a_note():
    assert "consider --stf" in fit(scale=100, stf="step", max_shift=3)[1]


def test_the_stated_variance_reduction_is_that_of_the_waveforms():
    rng = np.random.default_rng(0)
    result = fit(
        [r.replace(data=r.data + 3e-6 * rng.normal(size=r.data.size)) for r in CLEAN], distance_power=1
    )[0]
    pairs = [
        (s.weight * t.observed, s.weight * t.synthetic) for s in result.stations for t in s.traces if t.weight
    ]
    observed, synthetic = (np.concatenate(side) for side in zip(*pairs, strict=True))
    assert 50 < result.variance_reduction < 99.9
    assert result.variance_reduction == pytest.approx(
        100 - 100 * np.sum((observed - synthetic) ** 2) / np.sum(observed**2), abs=0.1
    )
    nearest, *_, furthest = result.stations
    assert furthest.weight / nearest.weight == pytest.approx(math.hypot(70, 12) / math.hypot(30, 12))


def test_shifts_keep_their_bound_and_say_so():
    result, messages = fit(records(delays=[1] * 6), depths=[12], max_shift=0.37)
    assert [station.shift for station in result.stations] == pytest.approx([0.37] * 6)
    assert "largest shift" in messages
    assert not any(station.shift for station in fit(records(delays=[1] * 6), max_shift=0)[0].stations)


def test_units_offsets_motions_and_responses_are_undone():
    assert_recovers(
        fit(
            [r.replace(data=100 * r.data + 0.3, motion="") for r in CLEAN], scale=0.01, motion="displacement"
        )[0]
    )
    result, messages = fit(motion="velocity")
    assert_recovers(result)
    assert "converted to velocity" in messages

    def through(record):
        spectrum = np.fft.rfft(record.data, 2**14) * wwssn()(np.fft.rfftfreq(2**14, record.dt))
        return record.replace(data=np.fft.irfft(spectrum)[: record.data.size], response=wwssn(), motion="")

    assert_recovers(fit([through(record) for record in CLEAN], scale=7)[0])


def test_components_and_window_choose_what_is_compared():
    result = fit(components="ZT", window=(-3, 15), reduction_velocity=6)[0]
    assert_recovers(result)
    vertical, transverse = result.stations[0].traces
    assert (vertical.name, transverse.name) == ("S2.Z", "S2.T")
    assert vertical.times[[0, -1]] == pytest.approx([2, 20], abs=0.3)


NOISE = np.random.default_rng(2).normal(size=1000)
DAMAGE = {
    "dead": lambda r: r.replace(data=np.full_like(r.data, 3e-4)),
    "dead, or its gain": lambda r: r.replace(data=1e-9 * NOISE[: r.data.size]),
    "reversed": lambda r: r.replace(data=-r.data),
    "times too large": lambda r: r.replace(data=1e3 * r.data),
    "truncated: it ends": lambda r: r.between(-99, r.distance / 3.5 + 3),
    "truncated: it ends at": lambda r: r.replace(data=np.where(r.times < r.distance / 3.5 + 3, r.data, 0)),
    "truncated: it end": lambda r: r.replace(gaps=((r.distance / 3.5 + 3, 40),)),
    "truncated: it starts": lambda r: r.between(r.distance / 3.5 + 2, 99),
    "truncated: it spans": lambda r: r.between(-99, -3),
}


@pytest.mark.parametrize(("index", "name"), [(6, "S2.Z"), (13, "S4.N")])
@pytest.mark.parametrize("flaw", DAMAGE)
def test_a_faulty_trace_is_named_and_down_weighted(flaw, index, name):
    result, messages = fit([DAMAGE[flaw](r) if i == index else r for i, r in enumerate(CLEAN)])
    assert list(flaws(result)) == [name]
    assert flaw in flaws(result)[name].flaw
    assert flaws(result)[name].weight < 0.8
    assert name in messages
    assert_recovers(result)


def test_a_wholly_reversed_station_is_found_unless_screening_is_off():
    given = [r.replace(data=-r.data) if r.station == "S1" else r for r in CLEAN]
    result = fit(given)[0]
    assert {name[:2] for name in flaws(result)} == {"S1"}
    assert_recovers(result)
    assert not flaws(fit(given, screen=False)[0])


@pytest.mark.parametrize(("kind", "count"), [("double-couple", 1), ("deviatoric", 2), ("full", 4)])
def test_too_few_stations_are_not_trusted(kind, count):
    result, messages = fit(CLEAN[: 3 * count], tensor=kind)
    assert "too few stations" in messages
    assert result.doubts


def test_other_reasons_for_doubt():
    assert "not resolved" in fit(components="T", tensor="full")[1]
    assert "end of those tried" in fit(depths=[4, 6, 8])[1]
    assert "azimuthal gap" in fit(records(places=[(30, 10), (45, 30), (60, 50)]))[1]
    rng = np.random.default_rng(0)
    assert "fit is poor" in fit([r.replace(data=1e-5 * rng.normal(size=r.data.size)) for r in CLEAN])[1]


def test_a_fixed_source_is_only_scaled_and_moved():
    halves = [PointSource(6, SLIP / 8, stf="gaussian:4")] * 2
    result, messages = fit(source=halves)
    assert (result.depth, result.factor, messages) == (12, pytest.approx(4, rel=2e-3), "")
    assert [source.moment for source in result.sources] == pytest.approx([5e15] * 2, rel=2e-3)
    assert fit(source=halves, depths=None)[0].depth == 6


def test_a_wrong_fixed_source_keeps_its_sign_and_fits_poorly():
    result, messages = fit(source=PointSource(12, -SLIP, stf="gaussian:4"), depths=None, max_shift=0)
    assert (result.factor, result.variance_reduction) == pytest.approx((1, -300), rel=1e-2)
    assert "fit is poor" in messages
    assert not flaws(result)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"motion": ""}, "--motion"),
        ({"distance": math.nan}, "distance or azimuth"),
        ({"origin_known": False}, "origin time"),
        ({"dt": 2.0}, "cannot hold"),
        ({"data": np.zeros(400)}, "no trace can be fitted"),
        ({"data": np.round(1e3 * NOISE)}, "counts"),
    ],
)
def test_unusable_records_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        fit([record.replace(**change) for record in CLEAN])


@pytest.mark.parametrize("isa", instruction_sets())
@pytest.mark.parametrize(("size", "shifts"), [(6, 13), (6, 35), (1, 3)])
def test_sums_at_each_shift_are_the_normal_equations(isa, size, shifts):
    kernel, random = load("source_sums", isa), np.random.default_rng(2)
    basis, data = random.normal(size=(2, size, 40 + shifts + kernel.padding())), random.normal(size=10)
    sums = np.empty((2, shifts, size * size + size))
    kernel.shifted_sums(basis, data, 4, sums)
    for shift in range(shifts):
        rows = basis[..., shifts - 1 - shift :: 4][..., :10]
        assert np.allclose(sums[:, shift], np.hstack([(rows @ rows.mT).reshape(2, -1), rows @ data]))


def test_a_corner_far_below_the_records_is_refused():
    with pytest.raises(InputError, match="hold nothing near 1e-05 Hz"):
        fit_source(WholeSpace(), CLEAN, DEPTHS, (1e-5, 0.25))
