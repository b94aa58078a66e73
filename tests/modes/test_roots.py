"""Phase velocities: outside values, closed forms, an independent count and invariances."""

import csv

import numpy as np
import pytest
from references import DISPERSION_CASES, FOLDER, case_model
from scipy.optimize import brentq
from stiffness_count import stiffness_count

from seistools import (
    InputError,
    LimitError,
    Model,
    ModelBatch,
    _kernels,
    dispersion,
    ellipticity,
    group_velocity,
    mode_count,
    mode_values,
    phase_velocity,
)

AFRIC, IRPI, BACKWARD = (case_model(DISPERSION_CASES[name]) for name in ("afric", "irpi", "backward_mode"))
WAVES = ["rayleigh", "love"]


def random_model(seed):
    """Crustal or metre-scale, with low-velocity layers and sometimes a sea; and periods that suit it."""
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 9)
    if seed % 2:
        thickness, vs, ratio = rng.uniform(1, 20, size), rng.uniform(2, 4.7, size), rng.uniform(1.5, 2, size)
    else:
        thickness, vs = rng.uniform(3e-4, 0.01, size), 0.06 * 30 ** rng.random(size)
        ratio = 1.5 * 4 ** rng.random(size)
    vs[-1] = vs.max() * rng.uniform(0.9, 1.3)
    vp, density = vs * ratio, rng.uniform(1.5, 3.3, size)
    if seed % 5 == 0:
        vp[0], vs[0], density[0] = 1.5, 0, 1.03
    delay = np.sum((thickness / np.where(vs > 0, vs, vp))[:-1])
    return Model(thickness, vp, vs, density), delay * np.geomspace(0.3, 10, 24)


@pytest.mark.parametrize("name", DISPERSION_CASES)
def test_every_reference_root_and_no_other(name):
    case = DISPERSION_CASES[name]
    with open(FOLDER / "dispersion" / f"{name}.csv") as file:
        rows = list(csv.DictReader(file))
    expected = {(r["wave"], int(r["mode"]), float(r["period_s"])): float(r["phase_km_s"]) for r in rows}
    modes = "all" if case["modes"] == "all" else range(case["modes"])
    found = dispersion(case_model(case), case["periods"], "both", modes)
    assert found.size == len(expected)
    keys = zip(found.wave.tolist(), found.mode.tolist(), found.period_s.tolist(), strict=True)
    assert dict(zip(keys, found.phase_km_s, strict=True)) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("wave", "total", "at_10_hz"), [("rayleigh", 16969, 168), ("love", 15628, 155)])
def test_irpi_has_all_its_roots(wave, total, at_10_hz):
    found = dispersion(IRPI, 20 / np.arange(1, 201), wave, "all", columns=[])
    assert (found.size, np.sum(found.period_s == 0.1)) == (total, at_10_hz)


@pytest.mark.parametrize("seed", range(40))
def test_roots_agree_with_an_independent_count(seed):
    model, periods = random_model(seed)
    for wave in WAVES:
        found = dispersion(model, periods, wave, "all")
        for period in periods[seed % 8 :: 8]:
            roots = found.rows(found.period_s == period)
            steps = np.sign(roots.group_km_s)
            for velocity, step, count in zip(roots.phase_km_s, steps, np.cumsum(steps), strict=True):
                around = [stiffness_count(model, period, velocity * f, wave) for f in (1 - 1e-7, 1 + 1e-7)]
                assert around == [count - step, count]
            assert stiffness_count(model, period, model.vs[-1] * (1 - 1e-12), wave) == steps.sum()


@pytest.mark.parametrize("seed", range(0, 120, 2))
def test_no_backward_mode_that_a_dense_count_shows_is_lost(seed):
    model, periods = random_model(seed)
    velocities = np.geomspace(0.03, model.vs[-1], 1500)
    found = dispersion(model, periods, modes="all")
    for period in periods[6:]:
        roots = found.rows(found.period_s == period)
        ours = (roots.phase_km_s < velocities[:, None]) @ np.sign(roots.group_km_s)
        assert np.array_equal(ours, mode_count(model, np.full(1500, period), below=velocities))
    for mode in range(3):
        alone = phase_velocity(model, periods, mode=mode)
        assert alone[np.isfinite(alone)] == pytest.approx(
            found.branch("rayleigh", mode).phase_km_s, rel=1e-10
        )


def test_a_backward_pair_is_followed_to_where_its_two_roots_meet():
    with_pair, without = 0.138, 0.15
    for _ in range(34):
        middle = (with_pair + without) / 2
        found = dispersion(BACKWARD, [middle], modes="all")
        with_pair, without = (middle, without) if found.group_km_s.min() < 0 else (with_pair, middle)
    pair = dispersion(BACKWARD, [with_pair], modes=[1, 2])
    assert pair.phase_km_s[1] == pytest.approx(pair.phase_km_s[0], rel=2e-4)
    assert -1e-5 < pair.group_km_s[1] < 0 < pair.group_km_s[0] < 1e-5


def test_a_backward_pair_below_the_only_counted_root_renumbers_the_fundamental():
    lid = Model([0.006, 0.005, 0], [3, 0.8, 3], [1.5, 0.14, 1.5], [2.5, 1.5, 2.5])
    periods = np.geomspace(0.02, 0.08, 300)
    found = dispersion(lid, periods, modes="all")
    assert found.branch("rayleigh", 1).group_km_s.min() < 0
    assert phase_velocity(lid, periods) == pytest.approx(found.branch("rayleigh").phase_km_s, rel=1e-10)


def test_poisson_half_space():
    model = Model([0], [3**0.5], [1], [2.5])
    found = dispersion(model, [1e-3, 1, 1e4], "both", "all")
    assert found.wave.tolist() == ["rayleigh"] * 3
    assert found.phase_km_s == pytest.approx((2 - 2 / 3**0.5) ** 0.5, rel=1e-13)
    assert found.group_km_s == pytest.approx(found.phase_km_s, rel=1e-13)
    assert found.ellipticity == pytest.approx((2 / 3**0.5 - 1) ** 0.5 * 3**0.5, rel=1e-12)


@pytest.mark.parametrize("mode", [0, 1, 30])
def test_love_waves_in_one_layer(mode):
    def condition(c):
        q, decay = (1 / 9 - c**-2) ** 0.5, (c**-2 - 1 / 16) ** 0.5
        return 20 * np.pi * 10 * q - np.arctan2(3.3 * 16 * decay, 2.7 * 9 * q) - mode * np.pi

    model = Model([10, 0], [6, 8], [3, 4], [2.7, 3.3])
    assert phase_velocity(model, 0.1, "love", mode) == pytest.approx(
        brentq(condition, 3, 4, xtol=1e-14), 1e-12
    )


def test_a_thin_stiff_plate_on_very_soft_ground_keeps_its_digits():
    """Splitting a layer changes every rounding error and nothing else."""
    whole = Model([2e-4, 0.005, 0], [4.2, 0.1, 0.3], [2.5, 0.02, 0.1], [2.4, 1.2, 1.8])
    rows = np.repeat(whole.rows, [3, 1, 1], axis=1)
    rows[0, :3] = [3e-5, 1e-4, 7e-5]
    periods = np.geomspace(0.03, 3, 30)
    for function in (phase_velocity, group_velocity):
        assert function(Model(*rows), periods) == pytest.approx(
            function(whole, periods), rel=1e-9, nan_ok=True
        )


def test_no_root_is_taken_from_the_jump_where_deep_layers_are_dropped():
    """Just below a slow channel's vs it is dropped, and the secular function changes scale by 1e8."""
    thickness, vs, density = np.transpose(
        [
            [0.03381521, 0.615548, 2.677401],
            [4.750466e-05, 0.3411989, 1.599723],
            [0.008131069, 0.3194798, 2.119255],
            [0.001394836, 2.231824, 3.286337],
            [7.912783e-05, 2.843868, 2.201636],
            [3.881855e-05, 0.08966537, 2.892221],
            [0.0001410866, 0.2484204, 2.640208],
            [0.003684267, 0.5046355, 2.879468],
            [0.09093579, 0.06661696, 3.365231],
            [0.0002091193, 3.074446, 1.715413],
            [0.0009146882, 0.1119307, 2.123543],
            [0.007259036, 0.165218, 2.658998],
            [0.0, 3.909033, 2.102058],
        ]
    )
    model = Model(thickness, 2 * vs, vs, density)
    for period in 0.0572202858 * np.linspace(0.98, 1.02, 201):
        c = phase_velocity(model, period, "love")
        assert mode_count(model, [period] * 2, "love", c * [1 - 1e-11, 1 + 1e-11]).tolist() == [0, 1]


def test_like_channels_give_one_root_each():
    model = Model([100, 4] * 3 + [0], [7, 5] * 3 + [7], [4, 2.8] * 3 + [4], [3] * 7)
    found = dispersion(model, 1 + np.arange(40) * 1e-15, modes="all")
    assert np.sum(np.abs(found.phase_km_s - 3.8512296) < 1e-6) == 3 * 40


def test_ellipticity_of_a_mode_in_a_buried_channel_is_that_of_the_lid():
    """Under a thick lid only the S wave reaches the surface, whatever the lid's thickness."""
    models = [Model([lid, 4, 0], [7, 5, 7], [4, 2.8, 4], [3] * 3) for lid in (60, 600)]
    found = mode_values(models, [1.0], columns=["phase_km_s", "ellipticity"])
    ratio = (found["phase_km_s"] / 4) ** 2
    # Reciprocity with a P wave that decays downwards from the surface.
    assert found["ellipticity"] == pytest.approx((1 - ratio / 2) / np.sqrt(1 - ratio * 16 / 49), rel=1e-9)


def test_ellipticity_of_a_mode_held_in_the_upper_sea_is_that_of_a_moving_load():
    model = Model([0.3, 0.2, 0], [1.40, 1.45, 8], [0, 0, 4.3], [1, 1, 2.7])
    c = phase_velocity(model, 0.003, mode=5)
    ra, rb = np.sqrt(1 - (c / 8) ** 2), np.sqrt(1 - (c / 4.3) ** 2)
    assert ellipticity(model, 0.003, mode=5) == pytest.approx((1 + rb**2 - 2 * ra * rb) / (ra * (1 - rb**2)))


@pytest.mark.parametrize("wave", WAVES)
def test_group_velocity_is_the_slope_of_the_curve_with_causal_q(wave):
    for exponent in (0, 0.4):
        model = AFRIC.replace(qp=np.full(8, 120), qs=np.full(8, 50), q_exponent=exponent)
        omega = 2 * np.pi / np.array([4.0, 15, 60])
        k = [omega * f / phase_velocity(model, 2 * np.pi / (omega * f), wave) for f in (1 - 1e-5, 1 + 1e-5)]
        assert group_velocity(model, 2 * np.pi / omega, wave) == pytest.approx(
            2e-5 * omega / (k[1] - k[0]), 1e-7
        )


def test_uniform_q_is_the_q_of_every_mode_at_the_reference_frequency():
    lossy = IRPI.replace(qp=np.full(11, 1e4), qs=np.full(11, 1e4))
    found, elastic = (dispersion(model, [1.0], "both", "all") for model in (lossy, IRPI))
    assert found.phase_km_s == pytest.approx(elastic.phase_km_s, rel=1e-12)
    assert found.q == pytest.approx(1e4, rel=1e-4)


def test_the_answer_depends_on_neither_order_nor_spacing_nor_threads():
    periods = np.geomspace(0.2, 30, 500)
    shuffled = np.random.default_rng(0).permutation(500)
    found = phase_velocity(IRPI, periods, mode=6, jobs=1)
    assert np.array_equal(phase_velocity(IRPI, periods[shuffled], mode=6, jobs=3), found[shuffled], True)
    few = [3, 3, 190, 77]
    assert phase_velocity(IRPI, periods[few], mode=6) == pytest.approx(found[few], rel=1e-12)
    assert dispersion(IRPI, periods, "both", "all", jobs=1) == dispersion(
        IRPI, periods, "both", "all", jobs=3
    )


def test_scale_does_not_matter():
    periods = np.geomspace(3, 300, 20)
    tiny = AFRIC.replace(thickness=AFRIC.thickness * 1e-6, vp=AFRIC.vp / 100, vs=AFRIC.vs / 100)
    assert phase_velocity(tiny, periods * 1e-4) * 100 == pytest.approx(
        phase_velocity(AFRIC, periods), rel=1e-12
    )


def test_thousands_of_layers_neither_overflow_nor_change_the_answer():
    rows = np.repeat(AFRIC.rows, [600] * 7 + [1], axis=1)
    rows[0] /= 600
    found, expected = (dispersion(model, [0.7, 9, 200], "both", [0, 1]) for model in (Model(*rows), AFRIC))
    assert found.group_km_s == pytest.approx(expected.group_km_s, rel=1e-9)


def test_a_batch_gives_each_models_own_result():
    rng = np.random.default_rng(1)
    batch = ModelBatch(AFRIC.thickness, AFRIC.vp, AFRIC.vs * rng.uniform(0.7, 1.1, (700, 8)), AFRIC.density)
    periods = np.geomspace(5, 100, 37)
    for function in (phase_velocity, group_velocity, ellipticity):
        together = function(batch, periods, mode=1)
        for index in (0, 333, 699):
            assert np.array_equal(together[index], function(batch[index], periods, mode=1), equal_nan=True)


def test_instruction_sets_agree(monkeypatch):
    problems = [(case_model(case), case["periods"]) for case in DISPERSION_CASES.values()]
    problems += [random_model(seed) for seed in range(30)]
    load, results = _kernels.load, []
    for isa in _kernels.instruction_sets():
        monkeypatch.setattr(_kernels, "load", lambda kernel, isa=isa: load(kernel, isa))
        results.append(np.concatenate([dispersion(*p, "both", "all").phase_km_s for p in problems]))
    for other in results[1:]:
        np.testing.assert_allclose(other, results[0], rtol=1e-10)


def test_no_periods_give_no_values():
    assert phase_velocity(AFRIC, []).shape == group_velocity(AFRIC, []).shape == (0,)
    assert dispersion(AFRIC, [], modes="all").size == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((AFRIC, [10, -1]), "positive"),
        ((AFRIC, [np.nan]), "positive"),
        ((AFRIC, [10], "scholte"), "wave"),
        ((AFRIC, [10], "love", 0.5), "mode"),
        (("afric", [10]), "load_model"),
        ((AFRIC.replace(qs=np.full(8, 2)), [1000]), "Q is too low"),
    ],
)
def test_bad_requests_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        phase_velocity(*arguments)


def test_too_many_modes_are_refused():
    for period in (1e-6, 1e-9):
        with pytest.raises(LimitError, match="fewer modes"):
            dispersion(AFRIC, [period], modes="all")
