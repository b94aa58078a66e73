"""Attenuation against a closed form."""

import numpy as np
import pytest
from wavetrains import Guide, noisy

from seistools import InputError, SeistoolsWarning, measure_q
from seistools.signal.response import wwssn

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsNote")

LOSSY = Guide(q=150.0)
PERIODS = np.array([15.0, 20, 30, 40, 60])
GAMMA = np.pi / (150 * LOSSY.group(PERIODS) * PERIODS)
NEAR, FAR = LOSSY.record(2000), LOSSY.record(3000)


def scaled(record, factor, **changes):
    return record.replace(data=factor * record.data, **changes)


def test_two_stations_on_a_flat_earth():
    curves = measure_q([FAR, NEAR], PERIODS)
    np.testing.assert_allclose(curves.q, 150, rtol=0.02)
    np.testing.assert_allclose(curves.gamma_1_km, GAMMA, rtol=0.02)
    np.testing.assert_allclose(curves.group_km_s, LOSSY.group(PERIODS), rtol=2e-3)
    assert curves.flag.tolist() == [""] * 5


def test_records_with_coordinates_spread_on_a_sphere():
    records = [
        scaled(r, np.sqrt(r.distance / np.sin(r.distance / 6371)), earth="", epicentre=(0, 0))
        for r in (NEAR, FAR)
    ]
    np.testing.assert_allclose(measure_q(records, PERIODS, amplitude_error=0).q, 150, rtol=0.02)
    assert measure_q(records, PERIODS, spreading="flat", amplitude_error=0).q[-1] > 160


def test_motions_and_instruments_are_reconciled():
    near = LOSSY.record(2000, 0.5, 4096, shape=lambda f: 2j * np.pi * f, motion="velocity")
    far = LOSSY.record(3000, shape=wwssn(), response=wwssn(), motion="")
    np.testing.assert_allclose(measure_q([near, far], PERIODS).q, 150, rtol=0.02)


def test_focusing_gives_a_negative_q_that_is_flagged_and_kept():
    with pytest.warns(SeistoolsWarning, match="Q is negative at 3 of 5"):
        curves = measure_q([NEAR, scaled(FAR, 1.25)], PERIODS)
    assert curves.flag.tolist() == ["", "", "negative", "negative", "negative"]
    np.testing.assert_allclose(curves.gamma_1_km, GAMMA - np.log(1.25) / 1000, atol=3e-6)


def test_records_in_different_units_are_warned_of():
    with pytest.warns(SeistoolsWarning, match="same units"):
        measure_q([scaled(NEAR, 100), FAR], PERIODS)


def test_real_stations_a_short_way_apart_cannot_constrain_q():
    records = [LOSSY.record(distance, earth="") for distance in (2000, 2200)]
    with pytest.warns(SeistoolsWarning, match="poorly constrained: at 5 of 5"):
        curves = measure_q(records, PERIODS)
    np.testing.assert_allclose(curves.gamma_error_1_km, 0.1 * np.sqrt(2) / 200, rtol=0.01)


def test_many_stations_give_the_regression_and_its_scatter():
    distances, logs = np.array([1500, 2000, 2600, 3100, 3900]), np.array([0.05, -0.08, 0.02, 0.07, -0.04])
    records = [scaled(LOSSY.record(d), np.exp(log)) for d, log in zip(distances, logs, strict=True)]
    curves = measure_q(records, PERIODS, amplitude_error=0.02)
    (slope, _), covariance = np.polyfit(distances, logs, 1, cov=True)
    np.testing.assert_allclose(curves.gamma_1_km, GAMMA - slope, atol=2e-6)
    np.testing.assert_allclose(curves.gamma_error_1_km, np.sqrt(covariance[0, 0]), rtol=0.02)
    assert curves.records.tolist() == [5] * 5


def test_events_from_both_sides_cancel_a_site_and_one_side_does_not():
    def event(time, size, far_is_loud):
        codes = ["XX.A..Z", "XX.LOUD..Z"][:: 1 if far_is_loud else -1]
        pairs = zip((NEAR, FAR), codes, strict=True)
        return [
            scaled(r, size * (1.05 if "LOUD" in code else 1), code=code, origin_time=time)
            for r, code in pairs
        ]

    both = measure_q(event(0, 1, True) + event(1e6, 40, False), PERIODS[:3], amplitude_error=0.05)
    same = measure_q(event(0, 1, True) + event(1e6, 40, True), PERIODS[:3], amplitude_error=0.05)
    assert both.events.tolist() == [2] * 3
    np.testing.assert_allclose(both.gamma_1_km, GAMMA[:3], rtol=0.02)
    np.testing.assert_allclose(same.gamma_1_km, GAMMA[:3] - np.log(1.05) / 1000, atol=3e-6)
    np.testing.assert_allclose(same.gamma_error_1_km, 0.05 * np.sqrt(1.5) / 1000, rtol=0.02)


@pytest.mark.filterwarnings("ignore::seistools.SeistoolsWarning")
def test_errors_cover_the_truth_as_often_as_they_claim():
    scores = []
    for seed in range(25):
        curves = measure_q([noisy(NEAR, 0.01, (seed, 0)), noisy(FAR, 0.01, (seed, 1))], PERIODS)
        scores += list(np.abs(curves.gamma_1_km - GAMMA) / curves.gamma_error_1_km)
    assert 0.55 < np.mean(np.array(scores) < 1) < 0.85
    assert np.mean(np.array(scores) < 2) > 0.88


def test_one_station_or_one_out_of_line_is_refused():
    with pytest.raises(InputError, match="second station"):
        measure_q([NEAR], PERIODS)
    with pytest.raises(InputError, match="off the great circle"):
        measure_q([NEAR, LOSSY.record(2500, azimuth=50.0), FAR], PERIODS)
