import numpy as np
import pytest
from inversion_cases import aae_nai, crust, curves_of, soft_site, with_noise

from seistools import InversionSettings, SeistoolsWarning, invert, load_model
from seistools.inversion.driver import pose
from seistools.inversion.methods.chain_checks import effective_size, r_hat
from seistools.io.curves import read_curves

pytestmark = pytest.mark.filterwarnings("ignore::seistools.SeistoolsWarning")

PERIODS = [8, 15, 25, 40]


@pytest.mark.parametrize("method", ["least-squares", "alternating", "steepest-descent", "powell"])
def test_local_methods_recover_the_thesis_model(method):
    true, start = aae_nai()
    result = invert(curves_of(true), start, method=method)
    assert result.model.vs == pytest.approx(true.vs, abs=1e-3)
    assert result.fit["converged"]
    assert not result.warnings


def test_exact_curves_are_not_smoothed_away_when_every_vs_is_free():
    true, start = aae_nai()
    result = invert(curves_of(true), start.replace(free=()), vp="fixed", density="fixed")
    assert result.model.vs == pytest.approx(true.vs, abs=1e-3)


@pytest.mark.parametrize("method", ["alternating", "steepest-descent", "powell", "evolution"])
def test_all_methods_find_one_minimum_of_a_smoothed_and_constrained_problem(method):
    curves = with_noise(curves_of(crust((3.5, 3.2, 4.5)), PERIODS), 0.02, seed=1)
    options = {"rising": True, "trials": 1500}
    wanted = invert(curves, crust(), **options)
    found = invert(curves, crust(), method=method, **options)
    assert wanted.model.vs[0] == wanted.model.vs[1]
    assert found.fit["misfit"] == pytest.approx(wanted.fit["misfit"], rel=1e-3)


def test_evolution_finds_a_soft_buried_layer_from_two_modes():
    true, start = soft_site()
    curves = curves_of(true, 1 / np.geomspace(6, 60, 10), "rayleigh", [0, 1], ["phase_km_s"])
    free = ["vs=0.1:0.7", "thickness=0.002:0.01"]
    result = invert(curves, start, method="evolution", free=free, density="fixed", trials=10_000)
    assert result.model.vs == pytest.approx(true.vs, rel=1e-3)
    assert result.model.thickness == pytest.approx(true.thickness, rel=1e-3)
    assert len(result.ensemble["misfit"]) == result.fit["trials"] <= 10_000


def test_monte_carlo_accepts_just_the_models_that_fit_each_type_of_data():
    curves = curves_of(crust(), PERIODS, "rayleigh")
    free = ["vs1=2.8:3.2", "vs2=3.4:3.8"]
    result = invert(curves, crust(), method="monte-carlo", free=free, error=0.03, accept=1, trials=600)
    table = result.ensemble
    for row in range(40):
        trial = curves_of(crust((table["vs1_km_s"][row], table["vs2_km_s"][row], 4.5)), PERIODS, "rayleigh")
        fits = [np.sqrt(np.mean((trial[name] - curves[name]) ** 2)) for name in ("phase_km_s", "group_km_s")]
        assert table["accepted"][row] == (max(fits) <= 0.03)
    assert 0 < result.fit["accepted"] == table["accepted"].sum() < 300
    hopeless = invert(curves, crust(), method="monte-carlo", free=free, error=1e-5, trials=100)
    assert any("none of 100 models" in message for message in hopeless.warnings)


def test_mcmc_matches_a_posterior_found_by_quadrature():
    # One short curve, a bound and the rising constraint all cut this posterior far from a Gaussian.
    curves = with_noise(curves_of(crust((3.4, 3.5, 4.5)), [20, 30], "rayleigh", 0, ["phase_km_s"]), 0.05, 3)
    options = {"free": ["vs1=3:4", "vs2=3:3.6"], "rising": True}
    result = invert(curves, crust(), method="mcmc", trials=24_000, chains=48, **options)
    problem = pose(curves, crust(), InversionSettings(**options), 1)
    grid = np.reshape(np.meshgrid(*[np.linspace(3.0025, 3.5975, 120)] * 2), (2, -1)).T
    density = np.exp(-problem.misfits(grid) / (2 * result.fit["error_scale"] ** 2)) * (
        1 + np.sign(grid[:, 1] - grid[:, 0])
    )
    mean = np.average(grid, axis=0, weights=density)
    spread = np.sqrt(np.average((grid - mean) ** 2, axis=0, weights=density))
    samples = np.transpose([result.ensemble["vs1_km_s"], result.ensemble["vs2_km_s"]])
    assert np.abs(samples.mean(axis=0) - mean) / spread == pytest.approx([0, 0], abs=0.08)
    assert result.parameters["error"] == pytest.approx(spread, rel=0.06)
    assert result.fit["r_hat"] < 1.05


def test_mcmc_bands_hold_the_truth_nine_times_in_ten():
    true, start = aae_nai()
    exact = curves_of(true, [15, 22, 32, 45, 62], columns=["phase_km_s"])
    held = []
    for seed in range(16):
        found = invert(with_noise(exact, 0.01, seed), start, method="mcmc", trials=1600, chains=32, seed=seed)
        held.append((found.parameters["p05"] < true.vs[1:6]) & (true.vs[1:6] < found.parameters["p95"]))
    assert 0.8 <= np.mean(held) <= 0.97


def test_chain_checks_on_series_with_known_answers():
    noise = np.random.default_rng(0).standard_normal((4000, 8, 1))
    slow = noise.copy()
    for step in range(1, len(slow)):
        slow[step] += 0.8 * slow[step - 1]
    assert r_hat(noise) == pytest.approx(1, abs=0.002)
    assert effective_size(slow) == pytest.approx(noise.size * 0.2 / 1.8, rel=0.15)
    apart, wide = noise + (np.arange(8) == 0)[:, None] * 2, noise * (1 + 4 * (np.arange(8) < 4)[:, None])
    assert min(r_hat(apart), r_hat(wide)) > 1.1


@pytest.mark.parametrize("method", ["monte-carlo", "evolution", "mcmc"])
def test_a_seed_decides_the_result_and_jobs_do_not(method):
    curves = with_noise(curves_of(crust(), PERIODS), 0.03, seed=0)
    runs = [
        invert(curves, crust(), method=method, free="vs", trials=600, seed=seed, jobs=jobs).ensemble["misfit"]
        for seed, jobs in [(1, 1), (1, 2), (2, 1)]
    ]
    assert np.array_equal(runs[0], runs[1], equal_nan=True)
    assert not np.array_equal(runs[0], runs[2], equal_nan=True)


@pytest.mark.parametrize("method", ["least-squares", "alternating", "powell"])
def test_running_out_of_trials_is_reported(method):
    true, start = aae_nai()
    with pytest.warns(SeistoolsWarning, match="had not converged after 3 trials"):
        assert not invert(curves_of(true), start, method=method, trials=3).fit["converged"]


@pytest.mark.parametrize("seed", range(8))
def test_a_start_built_from_the_data_leads_to_a_good_fit_at_any_scale(seed):
    random = np.random.default_rng(seed)
    speed, length = [(1, 1), (0.1, 0.0005)][seed % 2]
    vs = np.sort(random.uniform(2.0, 4.6, 5)) * speed
    true = crust(vs, random.uniform(3, 12, 5) * length)
    wave, column = ["rayleigh", "love"][seed // 4], ["phase_km_s", "group_km_s"][seed // 2 % 2]
    result = invert(curves_of(true, np.geomspace(3, 50, 20) * length / speed, wave, 0, [column]))
    assert result.fit["rms"][column[:5]] < 0.01 * vs[0]
    assert not result.warnings

    def mean_slowness(model):
        return np.mean([1 / model.vs[model.layer_at(z)] for z in np.linspace(0, 20 * length, 100)])

    assert mean_slowness(result.model) == pytest.approx(mean_slowness(true), rel=0.06)


def test_korea_from_its_crustless_start(shared_data):
    folder = shared_data / "curves" / "korea"
    result = invert(read_curves(folder / "nnall.dsp"), load_model(folder / "start.mod"))
    assert result.fit["rms"]["phase"] <= 0.12
    assert result.fit["rms"]["group"] <= 0.09
    vs = [result.model.vs[result.model.layer_at(depth)] for depth in (2, 20, 45)]
    assert vs == pytest.approx([3.4, 3.6, 4.5], abs=0.25)
