import numpy as np
import pytest
from inversion_cases import VELOCITIES, aae_nai, crust, curves_of, with_noise

from seistools import Curves, FreeParameter, InputError, InversionSettings, Model, invert, load_model
from seistools.earth.rules import density_from_vp
from seistools.inversion.driver import pose

pytestmark = pytest.mark.filterwarnings("ignore::seistools.SeistoolsWarning")

PERIODS = np.geomspace(4, 50, 8)
OCEAN = Model([3, 1, 6, 0], [1.5, 2.5, 6.5, 8.1], [0, 1.2, 3.7, 4.6], [1.03, 2, 2.9, 3.3])


def posed(curves, start, **options):
    return pose(curves, start, InversionSettings(**options), 1)


def assert_jacobian_matches_differences(problem, tolerance=1e-5):
    point = problem.start
    steps = np.diag(1e-5 * point)
    differences = (problem.residuals(point + steps) - problem.residuals(point - steps)).T / 2e-5
    assert problem.jacobian(point) * point == pytest.approx(
        differences, abs=tolerance * abs(differences).max()
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"free": ["thickness", "vs", "vp", "density"]},
        {"free": ["thickness", "vs"], "vp": "brocher", "density": "gardner", "fixed_totals": [(1, 2)]},
        {
            "p_delay": (0.3, 0.1),
            "s_delay": (1, 0.2),
            "delay_reference": load_model("afric"),
            "free": "thickness,vs",
        },
    ],
)
@pytest.mark.parametrize("start", [crust(), crust(earth="spherical", qp=[200] * 3, qs=[90] * 3)])
def test_derivatives_follow_the_ties(start, options):
    curves = curves_of(crust((2.9, 3.7, 4.6)), PERIODS, modes=[0, 1], columns=[*VELOCITIES, "ellipticity"])
    assert_jacobian_matches_differences(posed(curves, start, **options))


@pytest.mark.parametrize("seed", range(5))
def test_every_way_into_the_space_meets_every_constraint(seed):
    random = np.random.default_rng(seed)
    start = crust(np.sort(random.uniform(3, 4.5, 6)), random.uniform(5, 15, 6))
    free = [
        f"vs{n + 1}={v - random.uniform(0.1, 1):.3f}:{v + random.uniform(0.1, 1):.3f}"
        for n, v in enumerate(start.vs)
    ]
    del free[seed]
    options = {"free": [*free, "thickness=4:16"], "rising": True, "fixed_totals": [(2, 5)]}
    problem = posed(curves_of(start, [20]), start, **options)
    space = problem.space
    unit = random.random((200, space.size))
    wild = space.low + space.span * random.uniform(-1, 2, unit.shape)
    for points in (space.from_unit(unit), space.draw(random, 200), space.nearby(wild)):
        thickness, _, vs, *_ = problem.layering.columns(points)
        assert (np.diff(vs) >= -1e-12).all()
        assert thickness[:, 1:5].sum(axis=1) == pytest.approx(start.thickness[1:5].sum())
        assert np.abs(thickness[:, :5] - 10).max() <= 6 + 1e-12
        assert space.from_unit(space.to_unit(points)) == pytest.approx(points)
    assert np.array_equal(space.contains(wild), (space.nearby(wild) == wild).all(axis=1))


def test_an_interface_moves_within_a_fixed_total():
    true = crust((2.5, 3.2, 3.8, 4.5), (3, 9, 21, 0))
    start = true.replace(thickness=[3, 15, 15, 0])
    result = invert(curves_of(true, PERIODS), start, free="thickness2-3", fixed_totals=[(2, 3)])
    assert result.model.thickness == pytest.approx(true.thickness, abs=1e-4)
    assert result.ensemble["thickness2_km"] + result.ensemble["thickness3_km"] == pytest.approx(30)


def test_ties_hold_in_the_result_and_marked_starts_have_none():
    curves = curves_of(crust((2.8, 3.8, 4.4)), PERIODS)
    tied = invert(curves, crust(), vp=1.8, density="gardner").model
    assert tied.vp == pytest.approx(1.8 * tied.vs, rel=1e-6)
    assert tied.density == pytest.approx(density_from_vp(tied.vp, "gardner"), rel=1e-6)
    assert invert(curves, crust()).model.vp == pytest.approx(1.75 * np.array([2.8, 3.8, 4.4]), rel=0.02)
    marked = invert(curves, crust(free=(FreeParameter(1, "vs", 3, 4.2),))).model
    assert marked.replace(vs=crust().vs) == crust() != marked


@pytest.mark.parametrize("column", ["vp", "density"])
def test_vp_and_density_can_be_free(column):
    true = crust()
    start = true.replace(**{column: getattr(true, column) * [1.1, 0.95, 1]})
    result = invert(curves_of(true, PERIODS), start, free=f"{column}1-2", density="fixed")
    assert getattr(result.model, column) == pytest.approx(getattr(true, column), rel=1e-4)


def test_water_stays_as_it_is():
    start = OCEAN.replace(vs=OCEAN.vs * 0.9, vp=OCEAN.vp * [1, 0.9, 0.9, 0.9])
    result = invert(curves_of(OCEAN, PERIODS), start, density="fixed", rising=True)
    assert result.model.vs == pytest.approx(OCEAN.vs, abs=1e-3)
    assert (result.model.vp[0], result.model.thickness[0]) == (1.5, 3)


def test_losing_a_mode_never_lowers_the_misfit_of_a_datum():
    datum = Curves({"wave": "love", "mode": 1, "period_s": 11.0, "phase_km_s": 3.7})
    problem = posed(datum, crust(), free="thickness2=1:40")
    points = np.linspace(1, 40, 200)[:, None]
    missing = np.isnan(problem.predict(points)[0][:, 0])
    misfits = problem.misfits(points)
    assert 0 < missing.sum() < 200
    assert misfits[missing].min() > misfits[~missing].max()


def test_a_missing_mode_is_counted_and_reported():
    impossible = Curves({"wave": "love", "mode": 3, "period_s": 200.0, "phase_km_s": 4.4})
    result = invert(Curves.concatenate([curves_of(crust(), PERIODS), impossible]), crust(), free="vs2")
    assert (result.fit["missing"], result.fit["quality"]) == (1, "poor")
    assert result.fit["chi_square"]["phase"] > 100
    assert "no love mode 3" in result.warnings[0]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"mode": 2**31 - 1}, "past the limit"),
        ({"group_km_s": -999}, "must be positive"),
        ({"weight": -1}, "weight must be"),
        ({"weight": "high"}, "must hold numbers"),
        ({"weight": 0}, "no dispersion datum"),
        ({"wave": "love", "ellipticity": 0.7}, "no ellipticity"),
    ],
)
def test_impossible_data_are_refused(fault, cause):
    with pytest.raises(InputError, match=cause):
        invert(Curves({"wave": "rayleigh", "mode": 0, "period_s": 10, "phase_km_s": 3.0} | fault))


def test_modes_solved_together_match_those_solved_alone():
    parts = [([3, 5, 8, 20], 0), ([2, 3, 5], 1), ([2, 3], 2), ([1, 1.5], 3), ([1], 5)]
    columns = [*VELOCITIES, "ellipticity"]
    curves = Curves.concatenate(
        [curves_of(crust(), periods, "both", mode, columns) for periods, mode in parts]
    )
    table = invert(curves, crust(), method="none").residuals
    assert table["predicted"] == pytest.approx(table["observed"], rel=1e-8)


def test_a_uniform_start_has_no_love_waves_but_still_leads_to_the_model():
    result = invert(curves_of(crust(), PERIODS, "love"), crust((4, 4, 4)), density="fixed")
    assert result.model.vs == pytest.approx(crust().vs, abs=1e-3)


def test_weights_and_errors_give_the_weighted_mean():
    # The Rayleigh velocity of a Poisson half-space is 0.919402 vs.
    start = Model([0], [3 * np.sqrt(3)], [3], [2.7])
    picks = {"wave": "rayleigh", "mode": 0, "period_s": [5, 10, 20], "phase_km_s": [2.7, 2.8, 3.1]}
    curves = Curves({**picks, "phase_error_km_s": [0.01, 0.1, 0.2], "weight": [1, 3, 1], "group_km_s": 2.0})

    def mean(**options):
        return invert(curves, start, free="vs", **options).model.vs[0] * 0.9194017

    speeds = picks["phase_km_s"]
    assert mean(use="phase", error_floor=0) == pytest.approx(np.average(speeds, weights=[1e4, 300, 25]), 1e-4)
    floored = np.average(speeds, weights=[100, 300, 25])
    assert mean(weights={"rayleigh,group": 0}, error_floor=0.1) == pytest.approx(floored, 1e-4)
    assert mean(weights={"phase": 0}) == pytest.approx(2.0, 1e-4)


def test_the_order_of_the_rows_does_not_matter():
    curves = with_noise(curves_of(crust(), PERIODS), 0.02, seed=0)
    assert invert(curves).fit == invert(curves.rows(np.random.default_rng(0).permutation(curves.size))).fit


def test_delays_are_vertical_times_and_fix_what_the_curves_cannot():
    true, _ = aae_nai()
    options = {"delay_reference": load_model("afric"), "p_delay": (1.53, 0.1)}
    curves = curves_of(true, [10, 12])
    # Sundaralingam prints 1.53 s; his layers add up to 1.47 s.
    assert invert(curves, true, method="none", **options).fit["p_delay"]["predicted"] == pytest.approx(
        1.47, abs=0.01
    )
    delay = 99 / 4.2 - 99 / 4.53
    result = invert(curves, true, free="vs6", delay_reference=true, s_delay=(delay, 0.01))
    assert result.model.vs[5] == pytest.approx(4.2, abs=1e-4)


def test_ellipticity_is_fitted_with_or_without_its_sign():
    site = Model([0.02, 0], [0.6, 2.4], [0.2, 1.2], [1.8, 2.2])
    signed = curves_of(site, [0.1, 0.15, 0.28, 0.6, 1.0], "rayleigh", 0, ["ellipticity"])
    assert signed.ellipticity.min() < 0
    for curves in (signed, Curves({**signed, "ellipticity": np.abs(signed.ellipticity)})):
        result = invert(curves, site.replace(thickness=[0.0215, 0]), free="thickness")
        assert result.model.thickness[0] == pytest.approx(0.02, rel=1e-4)


def test_smoothing_does_not_depend_on_the_number_of_layers():
    curves = with_noise(curves_of(crust(), PERIODS), 0.02, seed=0)
    coarse, fine = (invert(curves, crust([3.5] * n + [4.5], [60 / n] * n + [0])).model for n in (20, 60))
    assert fine.vs[:-1].reshape(20, 3).mean(axis=1) == pytest.approx(coarse.vs[:-1], abs=0.04)


def test_smoothing_and_damping_pull_as_they_say():
    curves, start = with_noise(curves_of(crust(), PERIODS), 0.02, seed=0), crust((3.3, 3.5, 4.4))
    options = {"error_floor": 1, "free": "vs"}
    assert invert(curves, start, damping=1e3, **options).model.vs == pytest.approx(start.vs, rel=1e-4)
    change = invert(curves, start, smoothing=1e3, **options).model.vs / start.vs
    assert change == pytest.approx(change[0], rel=1e-4)
    assert change[0] < 0.998


LOSSY = crust(qp=[225, 675, 180], qs=[100, 300, 80])


@pytest.mark.parametrize("column", ["gamma_1_km", "q"])
def test_q_against_depth(column):
    curves = curves_of(LOSSY, PERIODS, columns=[column])
    result = invert(curves, crust(), q=True)
    assert result.model.qs == pytest.approx(LOSSY.qs, rel=1e-3)
    assert result.model.qp == pytest.approx(LOSSY.qp, rel=1e-3)
    assert result.model.elastic() == crust()
    assert_jacobian_matches_differences(
        posed(curves, crust(), q=True), tolerance=0.02 if column == "q" else 1e-5
    )


def test_q_bands_from_noisy_gamma_that_is_sometimes_negative():
    exact = curves_of(LOSSY, np.geomspace(4, 300, 14), columns=["gamma_1_km"])
    gamma = exact.gamma_1_km + 2e-4 * np.random.default_rng(1).standard_normal(exact.size)
    assert gamma.min() < 0
    curves = Curves({**exact, "gamma_1_km": gamma, "gamma_error_1_km": 2e-4})
    band = invert(curves, crust(), q=True, free="qs", method="mcmc", trials=3200, chains=32).band()
    assert (band["qs_p05"] < LOSSY.qs).all() and (LOSSY.qs < band["qs_p95"]).all()
    assert band["qs_p95"][0] < 130


@pytest.mark.parametrize(
    ("start", "options", "cause"),
    [
        (crust(), {"free": "vs4"}, "has 3 layers with a vs"),
        (crust(), {"free": "thickness3"}, "has 2 layers with a thickness"),
        (crust(), {"free": "vs1=4:3"}, "cannot free"),
        (crust(), {"free": "vs1=0:4"}, "must be above 0"),
        (crust(), {"free": "vs1=2000:4000"}, "too high; give km/s"),
        (crust(), {"free": "qs"}, "vary with --q"),
        (crust(), {"fixed_totals": [(1, 2)]}, "must be free"),
        (crust(), {"free": "thickness=20:30", "fixed_totals": [(1, 2)]}, "leave no room"),
        (crust(), {"free": "vs2=1:2", "rising": True}, "no room for vs2"),
        (crust(), {"free": "vs1=5:6", "vp": "fixed"}, "below 0.866"),
        (crust(), {"weights": {"lvoe": 2}}, "lvoe"),
        (crust(), {"use": "ellipticity"}, "no ellipticity data"),
        (crust(), {"p_delay": (1, 0.1)}, "--delay-reference"),
        (crust(), {"q": True}, "needs attenuation"),
        (crust(), {"trials": 10**9}, "past the limit"),
        (crust(), {"layers": 4}, "--layers"),
        (crust(), {"error": "two"}, "not an error"),
        (OCEAN, {"free": "vs1=1:2"}, "is water"),
        (None, {"q": True}, "--start"),
    ],
)
def test_impossible_problems_are_refused(start, options, cause):
    with pytest.raises(InputError, match=cause):
        invert(curves_of(crust(), PERIODS), start, **options)
