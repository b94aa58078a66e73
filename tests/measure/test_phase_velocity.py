"""Phase velocity against closed forms."""

import numpy as np
import pytest
from scipy.special import jv
from wavetrains import CRUST, Guide, noisy

from seistools import InputError, Picking, Record, SeistoolsWarning, measure_phase_velocity
from seistools.measure.pairs import deviation
from seistools.measure.phase_methods import PAIR_METHODS
from seistools.signal.geometry import geodesic
from seistools.signal.response import wwssn

pytestmark = pytest.mark.filterwarnings(
    "error::seistools.SeistoolsWarning", "ignore::seistools.errors.SeistoolsNote"
)

PERIODS = np.array([12.0, 15, 20, 30, 40, 60])
PAIR = [CRUST.record(2000), CRUST.record(2800)]


def phase(records, periods=PERIODS, picking=None, **settings):
    return measure_phase_velocity(records, periods, picking, **settings).curves


def worst(curves, guide=CRUST, size=PERIODS.size):
    assert curves.size == size
    return np.abs(curves.phase_km_s / guide.phase(curves.period_s) - 1).max()


@pytest.mark.parametrize("method", PAIR_METHODS)
def test_each_method_finds_the_phase_velocity(method):
    assert worst(phase(PAIR, method=method)) < (2e-4 if method in ("fourier", "sum-difference") else 2e-3)


def test_the_count_and_the_phase_make_up_the_wavelengths_in_the_path():
    curves = phase(PAIR[::-1])
    wavelengths = 800 / (CRUST.phase(PERIODS) * PERIODS)
    np.testing.assert_allclose(curves.cycle_count + curves.phase_cycles, wavelengths, atol=2e-3)
    assert curves.cycle_count.tolist() == np.floor(wavelengths).tolist()


def test_the_branch_comes_from_periods_longer_than_those_asked_for():
    assert worst(phase(PAIR, [10, 12]), size=2) < 2e-4


def test_a_long_path_warns_of_its_branch_and_a_reference_settles_it():
    records = [CRUST.record(distance, count=3000) for distance in (2000, 5500)]
    with pytest.warns(SeistoolsWarning, match="count of cycles is in doubt"):
        phase(records)
    assert worst(phase(records, picking=Picking(reference=Guide(3.25, 4.35).curves()))) < 2e-4


def test_a_site_of_metres():
    soil = Guide(0.18, 0.45, 0.08)
    records = [soil.record(distance, 0.002, 1000) for distance in (0.08, 0.11)]
    assert worst(phase(records, [0.03, 0.05, 0.08]), soil, 3) < 1e-3


def test_sampling_start_motion_and_instrument_are_reconciled():
    near = CRUST.record(2000, 0.37, 4000, -13.3, shape=lambda f: 2j * np.pi * f, motion="velocity")
    far = CRUST.record(2800, 1.1, 1500, 100.77, shape=wwssn(), response=wwssn(), motion="")
    # The far record was timed from an origin two seconds later.
    assert worst(phase([near, far.counted_from(2.0)])) < 3e-4


def test_errors_cover_the_truth_as_often_as_they_claim():
    scores = []
    for seed in range(20):
        curves = phase([noisy(record, 0.02, (seed, at)) for at, record in enumerate(PAIR)])
        scores += list(np.abs(curves.phase_km_s - CRUST.phase(curves.period_s)) / curves.phase_error_km_s)
    assert len(scores) > 110
    assert 0.55 < np.mean(np.array(scores) < 1) < 0.85
    assert np.mean(np.array(scores) < 2) > 0.88


def test_a_wave_that_beats_with_the_mode_shows_in_the_errors():
    far = CRUST.record(2800, shape=lambda f: 1 + 0.2 * np.exp(-2j * np.pi * f * 45))
    curves = phase([PAIR[0], far], np.arange(35.0, 61, 5), method="sum-difference")
    scores = (curves.phase_km_s - CRUST.phase(curves.period_s)) / curves.phase_error_km_s
    assert worst(curves) > 3e-3
    assert 0.5 < np.sqrt(np.mean(scores**2)) < 2


def test_cycles_are_not_carried_through_beats_that_slip_them():
    def overtone(f):  # larger than the mode only about 25 s, and too close in time to be gated out
        return 1 + 1.5 * np.exp(
            -0.5 * (np.log(25 * f) / 0.3) ** 2 - 2j * np.pi * (f - 0.04) * 20 + 1j * np.pi
        )

    records = [PAIR[0], CRUST.record(2800, shape=overtone)]
    curves = phase(records, [10, 25, 80], Picking(reference=CRUST.curves()))
    assert curves.period_s.tolist() == [80]
    assert worst(curves, size=1) < 0.01
    # On a shorter path the count can be taken up again, but not without a word.
    with pytest.warns(SeistoolsWarning, match="past strong beats"):
        curves = phase([CRUST.record(2600), records[1]], [10, 80], Picking(reference=CRUST.curves()))
    assert worst(curves, size=2) < 0.01


def test_crests_slower_than_their_group_are_warned_of():
    with pytest.warns(SeistoolsWarning, match="below group velocity"):
        phase([Guide(3.6, 3.0).record(distance) for distance in (2000, 2300)], [20, 30])


@pytest.mark.parametrize("component", ["Z", "T"])
def test_a_correlation_of_diffuse_noise_is_a_bessel_function(component):
    frequencies = np.fft.rfftfreq(4096)[1:]
    x = 2 * np.pi * frequencies * 200 / CRUST.phase(1 / frequencies)
    spectrum = (jv(0, x) - (component == "T") * jv(2, x)) * np.exp(
        -0.5 * (np.log(14 * frequencies) / 0.6) ** 2
    )
    data = np.roll(np.fft.irfft(np.append(0, spectrum)), 1000)[:2001]
    curves = phase(
        Record(data, 1.0, -1000, distance=200, correlation=True, component=component), [8, 12, 18, 25]
    )
    assert curves.wave[0] == ("love" if component == "T" else "rayleigh")
    assert worst(curves, size=4) < 5e-4


def test_a_correlation_of_unlike_components_has_another_phase():
    with pytest.raises(InputError, match="not ZR"):
        phase(CRUST.record(500, code="XX.A..ZR", correlation=True))


def test_one_record_with_a_known_source_phase():
    record = CRUST.record(500, shape=lambda f: np.exp(-0.25j * np.pi))
    assert worst(phase(record, source_phase=-45)) < 3e-4
    with pytest.raises(InputError, match="two records or one noise correlation"):
        phase(record)


def test_a_pair_off_the_great_circle_is_warned_of_and_then_refused():
    near, far = PAIR[0].replace(azimuth=359.5), PAIR[1]
    assert worst(phase([near, far.replace(azimuth=0.5)])) < 2e-4
    with pytest.warns(SeistoolsWarning, match="degrees off the great circle"):
        phase([near, far.replace(azimuth=3)])
    with pytest.raises(InputError, match="past the limit of 25"):
        phase([near, far.replace(azimuth=15)])


def placed(position, epicentre=(10.0, 20.0)):
    distance, azimuth, back_azimuth = geodesic(epicentre, position)
    fields = {"azimuth": azimuth, "back_azimuth": back_azimuth, "position": position, "epicentre": epicentre}
    return CRUST.record(distance, earth="", **fields)


def test_the_deviation_is_that_between_two_geodesics():
    near, far = placed((40.0, 30.0)), placed((45.0, 36.0))
    expected = geodesic(near.position, far.position)[1] - (near.back_azimuth - 180)
    assert deviation(near, far) == pytest.approx(abs(expected), abs=0.2)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"origin_time": 86400.0}, "not of one event"),
        ({"component": "T"}, "is Z, but"),
        ({"distance": 2000}, "must differ"),
    ],
)
def test_records_that_cannot_be_compared_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        phase([PAIR[0], PAIR[1].replace(**changes)])


ARRAY = [(30.0, 19.6), (30.9, 20.1), (30.2, 20.8), (30.5, 19.9)]


@pytest.mark.parametrize("count", [3, 4])
def test_an_array_finds_a_wave_that_comes_from_beside_the_source(count):
    true_source = (10.3, 23.5)
    records = [placed(at).replace(data=placed(at, true_source).data) for at in ARRAY[:count]]
    curves = phase(records, method="tripartite")
    centre = tuple(np.mean(ARRAY[:count], axis=0))
    assert worst(curves) < 2e-3
    np.testing.assert_allclose(curves.back_azimuth_deg, geodesic(true_source, centre)[2], atol=0.2)
    np.testing.assert_allclose(
        curves.deviation_deg, curves.back_azimuth_deg - geodesic((10, 20), centre)[2], atol=0.05
    )


def test_an_array_needs_no_epicentre_but_cannot_be_a_line():
    records = [placed(at).replace(epicentre=None, distance=2250.0) for at in ARRAY[:3]]
    curves = phase(records, method="tripartite")
    assert worst(curves) < 0.01  # a plane misses the true front by 0.8 km in 100
    np.testing.assert_allclose(curves.back_azimuth_deg, 180.4, atol=0.6)
    with pytest.raises(InputError, match="lie in a line"):
        phase([CRUST.record(distance) for distance in (2000, 2100, 2200)], method="tripartite")
