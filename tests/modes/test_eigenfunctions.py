import numpy as np
import pytest
from mode_checks import AFRIC, CRUST, LOSSY_AFRIC, published_errors
from mode_identities import identity_errors
from references import DISPERSION_CASES, case_model

from seistools import (
    InputError,
    LimitError,
    Model,
    SeistoolsWarning,
    dispersion,
    eigenfunctions,
    energy_integrals,
    load_model,
)
from seistools._kernels import instruction_sets
from seistools.modes.shapes import ModeShapes
from seistools.modes.stack import Stack

IRPI = load_model("irpi").elastic()
OCEAN = case_model(DISPERSION_CASES["ocean"])
SOUND_CHANNEL = Model([1, 1, 3, 1, 0], [1.54, 1.48, 1.55, 2, 6], [0, 0, 0, 0.6, 3.5], [1, 1.02, 1.04, 2, 2.7])


def assert_identities(model, period, wave, tolerance=1e-7):
    errors = identity_errors(model, period, wave)
    count = errors.pop("modes")
    assert max(errors.values()) < tolerance, errors
    return count


@pytest.mark.parametrize(("wave", "count"), [("rayleigh", 168), ("love", 155)])
def test_irpi_at_10_hz_is_orthogonal_and_balances_its_energy(wave, count):
    assert assert_identities(IRPI, 0.1, wave) == count


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
@pytest.mark.parametrize("name", sorted(set(DISPERSION_CASES) - {"irpi", "slow_halfspace"}))
def test_identities_hold_in_the_reference_models(name, wave):
    assert_identities(case_model(DISPERSION_CASES[name]), min(DISPERSION_CASES[name]["periods"]), wave)


def test_identities_hold_in_a_sound_channel_and_across_empty_layers():
    assert_identities(SOUND_CHANNEL, 0.2, "rayleigh")
    assert_identities(Model([0, 1, 0, 3, 0], [3, 4, 2, 5, 6], [1, 2, 1, 3, 3.5], [2] * 5), 0.5, "rayleigh")


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
@pytest.mark.parametrize("apart", [8, 14, 16, 18, 19, 20, 40])
def test_like_channels_far_apart_each_get_a_mode(apart, wave):
    model = Model([60, 4, apart, 4, apart, 4, 0], [7, 5] * 3 + [7], [4, 2.8] * 3 + [4], [3] * 7)
    assert assert_identities(model, 1.0, wave, tolerance=1e-3) >= 7


@pytest.mark.parametrize("seed", range(12))
def test_integrals_give_the_slopes_of_the_secular_function(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(3, 10)
    vs = np.append(rng.uniform(0.8, 4, count - 1), 4.5)
    vp, q = vs * rng.uniform(1.5, 2.5, count), rng.uniform(20, 500, count)
    if seed % 3 == 0:
        vs[0], vp[0] = 0, 1.5
    model = Model(
        *(10 ** rng.uniform(-2, 1, count), vp, vs, rng.uniform(1.5, 3.4, count), 2 * q, q),
        q_exponent=0.3 * (seed % 2),
        earth="spherical" if seed % 4 == 0 else "flat",
    )
    periods = np.geomspace(0.5, 60, 9)
    ours = energy_integrals(model, periods, "both", "all", normalisation="energy")
    theirs = dispersion(model, periods, "both", "all")
    for name in theirs.keys() - {"wave"}:
        np.testing.assert_allclose(ours[name], theirs[name], rtol=1e-5, err_msg=name)


@pytest.mark.parametrize("thickness", [1e-5, 1e-4, 1e-3])
def test_a_stiff_plate_on_mud_loses_no_digits(thickness):
    model = Model([thickness, 0.02, 0], [4.5, 0.08, 4.6], [2.5, 0.02, 2.6], [2.4, 1.6, 2.6])
    ours, theirs = (f(model, np.geomspace(0.1, 10, 12), modes="all") for f in (energy_integrals, dispersion))
    np.testing.assert_allclose(ours.group_km_s, theirs.group_km_s, rtol=1e-6)


def test_crowded_modes_of_a_very_thick_layer_are_not_taken_for_twins():
    model = Model([5000, 0], [9, 12], [5, 7], [3, 3.5])
    ours, theirs = (f(model, [0.1], "both", range(6)) for f in (energy_integrals, dispersion))
    assert np.diff(ours.phase_km_s[-6:]).min() < 1e-8 * 5
    np.testing.assert_allclose(ours.group_km_s, theirs.group_km_s, rtol=1e-8)  # a root's 1e-13 times k h
    np.testing.assert_allclose(ours.i1_g_cm3_km[-6:], 3 * 5000 / 2, rtol=1e-3)


def test_rayleigh_wave_of_a_half_space():
    vp, vs, density = np.sqrt(3) * 3, 3, 2.5
    depths = np.linspace(0, 300, 31)
    found = eigenfunctions(Model([0], [vp], [vs], [density]), [5], depths=depths)
    c = vs * np.sqrt(2 - 2 / np.sqrt(3))
    k, a, b = 2 * np.pi / (5 * c), np.sqrt(1 - (c / vp) ** 2), np.sqrt(1 - (c / vs) ** 2)
    p, s, mix = np.exp(-k * a * depths), np.exp(-k * b * depths), 2 * a / (1 + b * b)
    np.testing.assert_allclose(found.profiles["vertical"][0], (mix * s - a * p) / (mix - a), rtol=1e-9)
    np.testing.assert_allclose(found.profiles["radial"][0], (p - mix * b * s) / (mix - a), rtol=1e-9)
    assert found.integrals.group_km_s == pytest.approx(c)


def test_a_channel_mode_keeps_its_digits_at_the_surface():
    model = Model([20, 3, 0], [7, 5, 7], [4, 3, 4.2], [3, 2.6, 3.1])
    depths = np.linspace(0, 20, 21)
    found = eigenfunctions(model, [0.2], "love", depths=depths)
    decay = np.sqrt(found.integrals.wavenumber_1_km[0] ** 2 - (10 * np.pi / 4) ** 2)
    assert np.cosh(20 * decay) > 1e50
    np.testing.assert_allclose(found.profiles["transverse"][0], np.cosh(decay * depths), rtol=1e-9)


def test_splitting_layers_changes_no_channel_mode():
    split = Model(np.repeat(IRPI.thickness / 3, 3), *np.repeat([IRPI.vp, IRPI.vs, IRPI.density], 3, axis=1))
    whole, parts = (energy_integrals(model, [0.1], modes="all") for model in (IRPI, split))
    assert whole.i1_g_cm3_km.max() > 1e50
    np.testing.assert_allclose(parts.i1_g_cm3_km, whole.i1_g_cm3_km, rtol=1e-6)
    np.testing.assert_allclose(parts.ellipticity, whole.ellipticity, rtol=1e-6)


@pytest.mark.parametrize("model", [OCEAN, LOSSY_AFRIC.replace(earth="spherical")])
def test_boundary_conditions(model):
    faces = model.tops[1:]
    depths = np.concatenate([[0], faces * (1 - 1e-10), faces])
    found = eigenfunctions(model, [3], modes="all", depths=depths, normalisation="energy")
    for name, values in found.profiles.items():
        above, below = np.split(values[:, 1:], 2, axis=1)
        welded = slice(model.water_layers * (name == "radial"), None)
        np.testing.assert_allclose(above[:, welded], below[:, welded], atol=1e-6 * np.abs(values).max())
        assert "stress" not in name or np.abs(values[:, 0]).max() < 1e-30


def test_love_waves_stay_out_of_the_water_and_are_scaled_at_its_floor():
    found = eigenfunctions(OCEAN, [5], "love", depths=[0, 3.9, 4])
    np.testing.assert_allclose(found.profiles["transverse"], [[0, 0, 1]])


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
def test_spherical_modes_have_the_energy_of_a_sphere(wave):
    model = Model(np.full(101, 10.0), *np.outer([9, 5, 3.5], np.linspace(0.8, 1.2, 101)), earth="spherical")
    depths = np.arange(0.5, 1000)
    found = eigenfunctions(model, [60], wave, [0, 1], depths=depths)
    squares = sum(values**2 for name, values in found.profiles.items() if "stress" not in name)
    weights = model.density[(depths // 10).astype(int)] * (1 - depths / 6371) ** 2
    np.testing.assert_allclose(squares @ weights, found.integrals.i1_g_cm3_km, rtol=1e-4)


def test_a_mode_lost_at_the_surface_is_scaled_by_its_energy_and_says_so():
    with pytest.warns(SeistoolsWarning, match="too little"):
        rows = energy_integrals(AFRIC, [0.1], modes="all")
    lost = rows.normalisation == "energy"
    assert 0 < lost.sum() < rows.size
    np.testing.assert_allclose(rows.i1_g_cm3_km[lost], 1)
    assert np.isfinite([rows.i1_g_cm3_km, rows.strain_gpa_per_km, rows.amplitude_1_gpa_km]).all()


def test_default_depths_resolve_the_modes_and_hold_the_interfaces():
    found = eigenfunctions(IRPI, [0.5], "love", "all", normalisation="energy")
    assert np.isin(IRPI.tops, found.depths).all()
    values = found.profiles["transverse"]
    peaks = np.abs(values).max(axis=1)
    assert np.all(np.abs(np.diff(values)).max(axis=1) < 0.4 * peaks)
    assert np.all(np.abs(values[:, -1]) < 0.01 * peaks)
    # Sturm's theorem: mode n has n nodes.
    nodes = [np.count_nonzero(np.diff(np.sign(row[row != 0]))) for row in values]
    assert nodes == found.integrals.mode.tolist()


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
def test_instruction_sets_agree(wave):
    rows = dispersion(OCEAN, [0.5], wave, "all")
    results = []
    for isa in instruction_sets():
        shapes = ModeShapes(Stack(OCEAN, wave), 2 * np.pi / rows.period_s, rows.phase_km_s, isa)
        results.append(
            [*(shapes.at(np.array([1.0, 4.5, 12])) ** 2).reshape(-1, rows.size), shapes.flux] / shapes.kinetic
        )
    for result in results[1:]:
        np.testing.assert_allclose(result, results[0], rtol=1e-8, atol=1e-10)


def test_a_velocity_that_is_no_root_or_is_listed_twice_is_refused():
    c = dispersion(CRUST, [10]).phase_km_s[0]
    stack, omega = Stack(CRUST, "rayleigh"), np.full(2, 0.2 * np.pi)
    with pytest.raises(InputError, match="not a mode"):
        ModeShapes(stack, omega[:1], np.array([1.001 * c]))
    with pytest.raises(InputError, match="more often"):
        ModeShapes(stack, omega, np.array([c, c]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"modes": 40}, "no trapped Rayleigh mode 40"),
        ({"modes": -1}, "whole numbers"),
        ({"modes": "some"}, "whole numbers"),
        ({"wave": "p"}, "rayleigh or love"),
        ({"depths": [-1]}, "outside the model"),
        ({"depths": [np.nan]}, "outside the model"),
        ({"depths": []}, "list of numbers"),
        ({"normalisation": "peak"}, "surface or energy"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        eigenfunctions(CRUST, [10], **arguments)


def test_too_many_values_are_refused():
    with pytest.raises(LimitError, match="fewer"):
        eigenfunctions(IRPI, [0.1], modes="all", depths=np.linspace(0, 50, 200_000))


def test_published_eigenfunctions_agree_to_their_printed_digits(shared_data):
    errors = published_errors(shared_data / "published" / "flat_eigenfunctions")
    assert len(errors.pop("gamma in %")) == 288
    assert max(values.max() for values in errors.values()) < 0.55
