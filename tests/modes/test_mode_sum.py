import warnings

import numpy as np
import pytest
from mode_checks import (
    AFRIC,
    CRUST,
    LOSSY_AFRIC,
    against_propmat,
    finiteness_misfits,
    quake,
    regional,
    regional_misfits,
    traces,
)
from references import DISPERSION_CASES, case_model, misfit
from scipy.special import h2vp, hankel2

from seistools import (
    GreensRequest,
    InputError,
    LineRupture,
    Model,
    ModeSum,
    PointSource,
    Propagator,
    Receiver,
    SeistoolsWarning,
    load_model,
)
from seistools._kernels import instruction_sets, load
from seistools.modes.terms import wave_rows

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsWarning")

LOSSY_SITE = Model(
    [0.004, 0.012, 0], [0.4, 1.6, 2.5], [0.15, 0.3, 0.9], [1.7, 1.9, 2.2], qp=[30, 50, 100], qs=[10, 20, 50]
)
OCEAN = case_model(DISPERSION_CASES["ocean"])
SOIL = case_model(DISPERSION_CASES["backward_mode"])


def spectra(engine, depth=5.0, distance=200.0, dt=0.5, npts=200, **more):
    return engine.greens(GreensRequest([depth], [distance], dt, npts, **more))[0].spectra


@pytest.mark.parametrize("isa", instruction_sets())
def test_hankel_functions_agree_with_scipy(isa):
    rng = np.random.default_rng(0)
    k = np.geomspace(1e-3, 1e5, 1600)
    gamma = np.minimum(k * rng.uniform(0, 0.5, k.size) ** 3, 30)
    sums, rows = np.empty((8, 1, k.size), complex), wave_rows(k, gamma, np.ones(k.size))
    bounds, functions = np.arange(k.size + 1), np.arange(8)
    load("mode_sum", isa).add_up(
        rows, bounds, np.array([2.0]), np.ones((8, k.size)), functions, None, False, sums.view(float)
    )
    x = 2 * (k - 1j * gamma)
    exact = [*(hankel2(m, x) for m in range(3)), *(h2vp(m, x) for m in range(3))]
    exact += [hankel2(1, x) / x, 2 * hankel2(2, x) / x]
    np.testing.assert_allclose(1j * sums[:, 0], exact, rtol=1e-9, atol=1e-11)


def test_regional_reference():
    assert max(regional_misfits(regional(ModeSum(AFRIC, jobs=1)))) < 0.08


def test_locked_modes_give_the_whole_regional_reference():
    assert max(regional_misfits(regional(ModeSum(AFRIC, locked=True, jobs=1)), first=0)) < 0.005


def test_attenuation_agrees_with_propmat():
    ours, theirs = (regional(engine(LOSSY_AFRIC, jobs=1)) for engine in (ModeSum, Propagator))
    assert max(regional_misfits(ours, theirs)) < 0.08
    assert misfit(regional(ModeSum(AFRIC, jobs=1)), theirs) > 0.5


@pytest.mark.parametrize(
    ("source", "receiver", "components"),
    [
        (quake(8, "gaussian:12"), Receiver(100, 75, 4), "ZRTP"),
        (PointSource.explosion(2, 1e15, stf="gaussian:12"), Receiver(100, 75, 3), "ZRP"),
    ],
)
def test_ocean_agrees_with_propmat(source, receiver, components):
    assert max(against_propmat(OCEAN, source, receiver, 1.0, 150, 0, components, locked=True)) < 0.03


def test_a_force_and_a_buried_receiver_agree_with_propmat():
    source = PointSource(12, force=(1e9, 5e8, 1e9), stf="ricker:8")
    assert max(against_propmat(CRUST, source, Receiver(200, 75, 20), 0.8, 120, locked=True)) < 0.02


def test_a_sphere_agrees_with_propmat():
    model = AFRIC.replace(earth="spherical")
    assert (
        max(against_propmat(model, quake(200, "gaussian:80"), Receiver(4000, 75), 8.0, 200, locked=True))
        < 0.02
    )


def test_a_backward_mode_carries_its_energy_outwards():
    # With its crests moving outwards instead, R is 20 % wrong.
    model, source = (
        SOIL.replace(qp=[400, 400], qs=[400, 400]),
        PointSource(0.003, force=(0, 0, 1), stf="gaussian:0.4"),
    )
    with pytest.warns(SeistoolsWarning, match="turns backward"):
        assert max(against_propmat(model, source, Receiver(0.06), 0.04, 200, components="ZR")) < 0.08


def test_like_channels_each_carry_their_own_waves():
    one = Model([60, 4, 0], [7, 5, 7], [4, 2.8, 4], [3] * 3)
    two = Model([60, 4, 60, 4, 0], [7, 5, 7, 5, 7], [4, 2.8, 4, 2.8, 4], [3] * 5)
    alone, *together = (
        spectra(ModeSum(model, frequency_step=0.01), depth, 100, 0.25, receiver_depth=depth)["THF"][0, 80:]
        for model, depth in [(one, 61), (two, 61), (two, 125)]
    )
    assert max(misfit(values, alone) for values in together) < 0.01


def test_reciprocity():
    down, up = (
        spectra(ModeSum(LOSSY_AFRIC), depth, receiver_depth=other) for depth, other in [(3, 25), (25, 3)]
    )
    for name, twin in [("ZVF", "ZVF"), ("THF", "THF"), ("RHF", "RHF"), ("RVF", "ZHF")]:
        np.testing.assert_allclose(down[name], up[twin], rtol=1e-9)


def test_waves_and_modes_add_up_to_the_whole():
    def part(**choice):
        return np.array(list(spectra(ModeSum(CRUST, frequency_step=1 / 200, **choice)).values()))

    whole = part()
    assert misfit(part(wave="love") + part(wave="rayleigh"), whole) < 1e-10
    assert misfit(part(modes=[0, 2]) + part(modes=[1, *range(3, 60)]), whole) < 1e-8


def test_far_field_form_converges_and_warns_when_near():
    def error(distance):
        engines = [ModeSum(CRUST, modes=0, far_field=far) for far in (True, False)]
        return misfit(*(traces(e, quake(5, "gaussian:16"), Receiver(distance, 40), 1, 900) for e in engines))

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        far = error(2000)
    assert SeistoolsWarning not in [warning.category for warning in caught]
    with pytest.warns(SeistoolsWarning, match="kr is below 10.*far-field"):
        near = error(100)
    assert far < 0.01 < 10 * far < near < 0.3


def test_finiteness_factor_agrees_with_a_line_of_sources():
    factor, point = finiteness_misfits(CRUST.replace(qp=[200] * 3, qs=[100] * 3), [20, 75, 200], pieces=20)
    assert factor < 0.03 < 0.5 < point


@pytest.mark.parametrize("npts", [40, 110])
def test_a_short_window_is_the_start_of_a_long_one(npts):
    model, source = load_model("irpi").elastic(), quake(1, "gaussian:4")
    long = traces(ModeSum(model), source, Receiver(60, 75), 0.25, 1000)
    with pytest.warns(SeistoolsWarning, match="window ends"):
        short = traces(ModeSum(model), source, Receiver(60, 75), 0.25, npts)
    assert np.abs(short - long[:, :npts]).max() < 0.01 * np.abs(long).max()


def test_a_coarse_step_fades_slow_modes_and_says_so():
    model, source = load_model("irpi").elastic(), quake(1, "gaussian:4")
    long = traces(ModeSum(model), source, Receiver(60, 75), 0.25, 1000, components="T")
    with pytest.warns(SeistoolsWarning, match="faded"):
        short = traces(
            ModeSum(model, frequency_step=0.025), source, Receiver(60, 75), 0.25, 100, components="T"
        )
    assert np.abs(long[:, 160:]).max() > 0.5 * np.abs(long).max()
    assert np.abs(short[:, :50]).max() < 0.1 * np.abs(long).max()


def test_long_windows_near_the_source_do_not_drift():
    displacement = traces(ModeSum(CRUST), quake(2, "gaussian:4"), Receiver(20, 75), 1, 4000, "displacement")
    assert np.abs(displacement[:, 300:]).max() < 0.03 * np.abs(displacement).max()


def test_depths_and_distances_in_one_request_are_those_taken_singly():
    engine = ModeSum(LOSSY_AFRIC, frequency_step=1 / 200)
    together = engine.greens(GreensRequest([3, 7, 40], [100, 250], 0.5, 200))
    for name, values in spectra(engine, 7, 250).items():
        np.testing.assert_allclose(together[1].spectra[name][1], values[0], rtol=1e-10)


def test_the_last_result_is_reused_only_for_the_same_geometry():
    engine = ModeSum(CRUST, frequency_step=1 / 200)
    first = spectra(engine)
    again = spectra(engine, names=("TSS",))
    assert list(again) == ["TSS"]
    assert again["TSS"] is first["TSS"]
    for change in ({"depth": 6}, {"distance": 210}, {"receiver_depth": 1}, {"names": ("ZEX",)}, {}):
        fresh = spectra(ModeSum(CRUST, frequency_step=1 / 200), **change)
        assert all(np.array_equal(values, fresh[name]) for name, values in spectra(engine, **change).items())


def test_threads_change_no_bit():
    one, three = (spectra(ModeSum(AFRIC, jobs=jobs), npts=400) for jobs in (1, 3))
    assert all(np.array_equal(one[name], three[name]) for name in one)


@pytest.mark.parametrize(
    ("model", "options", "place", "message"),
    [
        (CRUST, {}, {"depth": 20, "distance": 15}, "too steep"),
        (CRUST, {}, {"depth": 0, "distance": 3}, "much of the band"),
        (CRUST, {}, {"depth": 35, "distance": 400}, "in the half-space"),
        (OCEAN, {}, {}, "P waves ring on"),
        (CRUST, {"modes": [0, 90]}, {}, "no trapped Rayleigh mode 90"),
        (CRUST, {"rupture": LineRupture(30, 3, 0)}, {"azimuths": np.zeros(1)}, "ten rupture lengths"),
        (load_model("irpi"), {}, {"distance": 30, "dt": 0.05}, "couples the modes"),
        (LOSSY_SITE, {}, {"depth": 0, "distance": 0.3, "dt": 0.004}, "couples the modes"),
    ],
)
def test_rough_results_come_with_a_warning(model, options, place, message):
    with pytest.warns(SeistoolsWarning, match=message):
        spectra(ModeSum(model, **options), **place)


@pytest.mark.parametrize(
    ("model", "options", "place", "message"),
    [
        (CRUST, {}, {"distance": 0}, "distance 0"),
        (CRUST, {"modes": 90}, {}, "no trapped Rayleigh mode 90"),
        (CRUST, {"modes": 0, "locked": True}, {}, "sum them all"),
        (CRUST, {"wave": "love"}, {"names": ("ZEX",)}, "Love waves add nothing"),
        (CRUST, {"frequency_step": 0.05}, {}, "repeats every 20 s"),
        (CRUST, {"frequency_step": 0.003}, {}, "multiple of dt"),
        (CRUST, {"frequency_step": 0}, {}, "must be positive"),
        (CRUST, {"rupture": LineRupture(3, 3, 0)}, {}, "azimuth"),
        (AFRIC, {}, {"dt": 0.005, "npts": 100_000}, "past the limit"),
        (OCEAN, {}, {"depth": 2}, "in water"),
        (case_model(DISPERSION_CASES["slow_halfspace"]), {"wave": "love"}, {}, "no trapped Love wave"),
        (AFRIC.replace(earth="spherical"), {}, {"distance": 20_000}, "antipode"),
    ],
)
def test_refusals(model, options, place, message):
    with pytest.raises(InputError, match=message):
        spectra(ModeSum(model, **options), **place)
