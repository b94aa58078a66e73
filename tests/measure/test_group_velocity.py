"""Group velocity against a closed form."""

import warnings

import numpy as np
import pytest
from wavetrains import CRUST, Guide, noisy

from seistools import InputError, Picking, Record, SourceEffects, _kernels, measure_group_velocity
from seistools.errors import SeistoolsNote, SeistoolsWarning
from seistools.measure.group import GROUP_METHODS
from seistools.signal.response import wwssn

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsNote")

PERIODS = np.array([10.0, 15, 20, 30, 40, 60])
OVERTONE = Guide(4.2, 5.2, 14.0)


def misses(curves, guide=CRUST):
    return curves.group_km_s / guide.group(curves.period_s) - 1


def group(record, periods=PERIODS, picking=None, **settings):
    settings.setdefault("source", SourceEffects(mechanism_error=0))  # these sources have no phase
    return measure_group_velocity(record, periods, picking, **settings).curves


@pytest.mark.parametrize(
    ("method", "tolerance"), list(zip(GROUP_METHODS, (3e-3, 6e-3, 4e-2, 5e-4), strict=True))
)
def test_each_method_finds_the_group_velocity_and_knows_its_bias(method, tolerance):
    curves = group(CRUST.record(2000), PERIODS[2:], method=method)
    assert curves.size == 4
    assert np.abs(misses(curves)).max() < tolerance
    assert np.all(np.abs(misses(curves)) < 3 * curves.group_error_km_s / curves.group_km_s + 5e-4)


@pytest.mark.parametrize("seed", range(8))
def test_any_scale_of_distance_and_period(seed):
    rng = np.random.default_rng(seed)
    corner = 10 ** rng.uniform(-1.5, 1.6)
    fast = 4.3 if corner > 3 else rng.uniform(0.3, 2)
    guide = Guide(fast / rng.uniform(1.2, 1.8), fast, corner)
    record = guide.record(rng.uniform(15, 30) * fast * corner, corner / rng.uniform(15, 30), 4096)
    curves = group(record, corner * np.geomspace(0.5, 2, 9))
    assert curves.size == 9
    assert np.abs(misses(curves, guide)).max() < 0.01


def test_picks_go_to_the_instantaneous_period():
    steep = CRUST.record(3000, shape=lambda f: (30 * f) ** -6 * np.exp(-((0.008 / f) ** 2)))
    assert np.abs(misses(group(steep, [25, 30, 40], Picking(alpha=25)))).max() < 0.006


def test_order_and_spacing_of_periods_do_not_matter():
    record = noisy(CRUST.record(2000), 0.01, 0)
    dense, sparse = group(record, np.arange(10, 61)), group(record, [60, 10, 33])
    assert sparse.period_s.tolist() == [60, 10, 33]
    np.testing.assert_allclose(sparse.group_km_s, dense.group_km_s[[50, 0, 23]], rtol=1e-12)


def test_errors_cover_the_truth_as_often_as_they_claim():
    record = CRUST.record(2000)
    scores = []
    for seed in range(60):
        curves = group(noisy(record, 0.04, seed))
        scores += list(np.abs(misses(curves)) * curves.group_km_s / curves.group_error_km_s)
    assert len(scores) > 330
    assert 0.60 < np.mean(np.array(scores) < 1) < 0.80
    assert 0.90 < np.mean(np.array(scores) < 2) < 0.99


def test_the_signal_to_noise_ratio_halves_when_the_noise_doubles():
    quiet, loud = (group(noisy(CRUST.record(2000), level, 1)).snr for level in (0.01, 0.02))
    np.testing.assert_allclose(quiet / loud, 2, rtol=0.12)


def test_noise_alone_gives_no_picks():
    for seed in range(20):
        record = Record(np.random.default_rng(seed).standard_normal(2048), 1.0, distance=2000)
        with pytest.raises(InputError, match="no period can be measured"):
            group(record)


def two_modes(strength):
    main = CRUST.record(3000, dt=0.5, count=4096)
    return main.replace(data=main.data + strength * OVERTONE.record(3000, 0.5, 4096).data)


def test_the_ridge_does_not_hop_to_an_overtone_that_is_stronger_at_short_periods():
    curves = group(two_modes(0.6), np.geomspace(7, 70, 30))
    assert curves.size == 30
    assert np.abs(misses(curves)).max() < 0.01


def test_the_ridge_stops_where_an_unresolved_body_wave_takes_over():
    slow = Guide(2.2, 3.4, 18).record(120, 0.25, 1600, shape=lambda f: np.exp(-((9 * f) ** 6)))
    body = Guide(3.45, 3.46, 6).record(120, 0.25, 1600, shape=lambda f: np.exp(-((7 * f) ** -6.0)) / 2)
    curves = group(slow.replace(data=slow.data + body.data), np.arange(4.0, 23))
    assert curves.group_km_s.max() < 3 or curves.group_km_s.min() > 3


def test_a_reference_leads_to_a_weak_overtone():
    rough = Guide(4.25, 5.1, 15.0).curves(mode=1)
    curves = group(two_modes(0.1), [8, 12, 16, 20], Picking(mode=1, reference=rough))
    assert curves.mode.tolist() == [1] * 4
    assert np.abs(misses(curves, OVERTONE)).max() < 0.005


def test_a_higher_mode_needs_a_reference_that_has_it():
    with pytest.raises(InputError, match="--reference"):
        Picking(mode=1)
    with pytest.raises(InputError, match="no rayleigh mode 2"):
        group(two_modes(0.1), picking=Picking(mode=2, reference=CRUST.curves()))


def test_the_phase_matched_filter_returns_one_mode_alone():
    (isolated,) = measure_group_velocity(two_modes(0.6), np.geomspace(7, 100, 9)).isolated()
    got, true = (r.ground_motion("displacement", (1 / 50, 1 / 12)).data for r in (isolated, two_modes(0)))
    assert np.linalg.norm(got - true[: len(got)]) < 0.02 * np.linalg.norm(true)
    assert np.abs(misses(group(two_modes(0.6), phase_match=True))).max() < 0.004


def test_both_sides_of_a_node_of_the_source_are_measured():
    curves = group(CRUST.record(2000, shape=lambda f: 22 * f - 1), [10, 14, 35, 50])
    assert curves.size == 4
    assert np.abs(misses(curves)).max() < 0.005


def test_a_trough_in_the_source_spectrum_widens_the_error_by_its_delay():
    curves = group(CRUST.record(2000, shape=lambda f: 30 * f - 1 + 0.25j), [30])
    assert abs(misses(curves)[0]) > 0.02
    assert 0.5 < abs(misses(curves)[0]) * curves.group_km_s[0] / curves.group_error_km_s[0] < 2


def test_between_stations_the_source_cancels():
    near, far = (
        CRUST.record(d, shape=lambda f: (30 * f - 1 + 0.5j) * np.exp(-100j * f)) for d in (2000, 3000)
    )
    curves = group(far, far=near)
    assert curves.distance_km[0] == 1000
    assert np.abs(misses(curves)).max() < 0.003


@pytest.mark.parametrize("angle", [0, 70, 180])
def test_the_finiteness_correction_undoes_a_line_of_sources(angle):
    along = np.linspace(0, 30, 31)[:, None]

    def rupture(f):
        return np.exp(
            -2j * np.pi * f * along * (1 / 2.8 - np.cos(np.radians(angle)) / CRUST.phase(1 / f))
        ).mean(0)

    source = SourceEffects(rupture_length=30, rupture_velocity=2.8, rupture_azimuth=30 + angle)
    record, periods = CRUST.record(1000, shape=rupture), [40, 50, 60]
    assert np.abs(misses(group(record, periods, method="fourier", source=source))).max() < 1e-3
    assert np.abs(misses(group(record, periods, method="fourier"))).min() > 3e-3


def test_errors_of_the_origin_add_in_quadrature():
    curves = group(
        CRUST.record(2000), [40], method="fourier", source=SourceEffects(distance_error=15, time_error=1)
    )
    velocity = curves.group_km_s[0]
    assert curves.group_error_km_s[0] == pytest.approx(
        velocity * np.linalg.norm([15, velocity, velocity * 0.03 * 40]) / 2000, rel=0.01
    )


def test_the_delay_of_an_instrument_is_removed():
    recorded = CRUST.record(1000, shape=wwssn(), motion="")
    assert np.abs(misses(group(recorded))).max() > 0.03
    assert np.abs(misses(group(recorded.replace(response=wwssn())))).max() < 0.005


@pytest.mark.parametrize("half_sample", [0, 0.5])
def test_a_correlation_is_folded_or_read_on_one_side(half_sample):
    causal, acausal = (g.record(600, count=1000, start=half_sample).data for g in (CRUST, Guide(2.6, 3.3)))
    data = np.concatenate([acausal[::-1] if half_sample else acausal[:0:-1], causal])
    record = Record(data, 1.0, -999 - half_sample, distance=600, correlation=True)
    assert np.abs(misses(group(record, picking=Picking(lags="positive")))).max() < 0.005
    assert np.abs(misses(group(record, picking=Picking(lags="negative")), Guide(2.6, 3.3))).max() < 0.005
    # What is odd in time cancels in the fold.
    odd = 5 * np.random.default_rng(0).standard_normal(len(data)) * np.abs(causal).max()
    data = np.concatenate([causal[::-1] if half_sample else causal[:0:-1], causal]) + odd - odd[::-1]
    assert np.abs(misses(group(record.replace(data=data)))).max() < 0.005


@pytest.mark.parametrize(
    ("record", "periods", "kept", "cause"),
    [
        (CRUST.record(200), [10, 80], [10], "nearer than --min-wavelengths"),
        (CRUST.record(2000).between(0, 680), [15, 60], [60], "too short"),
        (CRUST.record(2000, dt=4), [7, 20], [20], "sampling is too coarse"),
        (noisy(CRUST.record(2000), 0.03, 0), [3, 30], [30], "3 s"),
    ],
)
def test_periods_that_the_record_cannot_support_are_left_out_with_a_note(record, periods, kept, cause):
    with pytest.warns(SeistoolsNote, match=cause):
        assert group(record, periods).period_s.tolist() == kept


def test_a_gap_among_the_waves_is_refused_and_one_elsewhere_is_avoided():
    record = CRUST.record(1000)
    with pytest.raises(InputError, match="gap from 280 to 300"):
        group(record.replace(gaps=((280, 300),)))
    assert np.abs(misses(group(record.replace(gaps=((1200, 1500),))))).max() < 0.005


def test_doubtful_records_are_warned_of():
    record = CRUST.record(1000)
    holed = np.where(np.abs(record.times - 300) < 10, 0, record.data)
    counts = np.round(record.data * 1e4 / np.abs(record.data).max())
    for changes, text in (
        ({"data": holed}, "like a filled gap"),
        ({"data": counts, "motion": ""}, "counts with no response"),
        ({"origin_known": False}, "no origin time"),
    ):
        with pytest.warns(SeistoolsWarning, match=text):
            group(record.replace(**changes))


@pytest.mark.parametrize("seed", range(30))
def test_odd_records_and_settings_give_finite_picks_or_a_clean_error(seed):
    rng = np.random.default_rng(seed)
    count = int(10 ** rng.uniform(0.5, 3.5))
    data = [
        rng.standard_normal(count),
        np.eye(1, count, count // 3)[0],
        np.sin(np.arange(count) / 3),
        np.arange(count),
    ]
    record = Record(data[seed % 4] * 10.0 ** rng.integers(-30, 30), 1.0, rng.uniform(-50, 50), distance=count)
    picking = Picking(min_snr=rng.choice([0, 4]), min_wavelengths=0, alpha=rng.choice([None, 3, 1000]))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", SeistoolsWarning)
        try:
            curves = group(record, 10 ** rng.uniform(0, 3, 5), picking, method=rng.choice(GROUP_METHODS))
        except InputError:
            return
    assert np.all(curves.group_km_s > 0)
    assert np.all(np.isfinite(curves.group_error_km_s + curves.snr))


@pytest.mark.parametrize("isa", _kernels.instruction_sets())
def test_the_chain_keeps_to_the_ridge_with_the_most_reward(isa):
    row, time = np.repeat(np.arange(5), 2), np.tile([100.0, 200.0], 5)
    reward = np.array([1, 0.8, 1, 0.8, 0.1, 0.8, 0.1, 0.8, 1, 0.8])
    chain, zeros = np.empty(10, np.int64), np.zeros(10)
    length = _kernels.load("ridge", isa).best_chain(
        row, time, row + 1.0, zeros, zeros + 5, reward, 2, 0, 0.5, zeros + 0, chain
    )
    assert chain[:length].tolist() == [9, 7, 5, 3, 1]
