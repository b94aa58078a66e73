import numpy as np
import pytest
from inversion_cases import THESIS_PERIODS, aae_nai, crust, curves_of, with_noise

from seistools import Curves, invert, sensitivity

pytestmark = pytest.mark.filterwarnings("ignore::seistools.SeistoolsWarning")

PERIODS = np.geomspace(4, 50, 10)


def test_berry_knopoff_limits_follow_their_formula_and_match_the_thesis():
    true, start = aae_nai()
    curves = curves_of(true, wave="rayleigh")
    result = invert(curves, start, error=0.03)
    kernels = sensitivity(true, THESIS_PERIODS).derivatives["phase"]["vs"][:, 1:6]
    limits = result.parameters["berry_knopoff"]
    assert limits == pytest.approx(0.03 * kernels.sum(axis=0) / (kernels**2).sum(axis=0), rel=1e-3)
    assert limits[1:] == pytest.approx([0.15, 0.10, 0.07, 0.20], rel=0.7)


def test_linear_errors_and_correlation_match_the_scatter_of_many_noisy_fits():
    exact = curves_of(crust(), PERIODS, "rayleigh", columns=["phase_km_s"])
    fits = [invert(with_noise(exact, 0.01, seed), crust(), free="vs") for seed in range(80)]
    models = np.array([each.model.vs for each in fits])
    assert fits[0].parameters["error"] == pytest.approx(models.std(axis=0), rel=0.2)
    assert fits[0].correlation == pytest.approx(np.corrcoef(models.T), abs=0.2)


def test_resolution_predicts_how_a_change_in_the_truth_is_smeared():
    start = crust(np.linspace(3, 4.5, 8), [6] * 8)
    change = 0.01 * (np.arange(8) == 4)
    options = {"error": 0.02, "density": "fixed"}
    result = invert(curves_of(crust(start.vs + change, start.thickness), PERIODS), start, **options)
    assert result.model.vs - start.vs == pytest.approx(result.resolution @ change, abs=3e-4)
    assert 0.1 < result.resolution[4, 4] < 0.9


@pytest.mark.parametrize("options", [{"free": "vs"}, {}, {"error_floor": 0}])
def test_understated_errors_are_called_a_poor_fit_and_do_not_narrow_the_band(options):
    exact = curves_of(crust(), PERIODS)
    honest, boastful = (
        invert(with_noise(exact, 0.03, 2, stated), crust(), **options) for stated in (0.03, 0.001)
    )
    assert (honest.fit["quality"], boastful.fit["quality"]) == ("good", "poor")
    assert "times their errors" in boastful.warnings[0]
    start = invert(with_noise(exact, 0.03, 2, 0.001), crust(), method="none", **options)
    as_weighed = (start.residuals["predicted"] - start.residuals["observed"]) / 0.001
    assert boastful.ensemble["misfit"][0] == pytest.approx(as_weighed**2 @ boastful.residuals["weight"])
    assert boastful.parameters["error"] == pytest.approx(honest.parameters["error"], rel=0.4)


def test_one_bad_curve_among_good_ones_is_named():
    overtone = curves_of(crust(), [4, 5], "love", 1, ["phase_km_s"])
    biased = Curves({**overtone, "phase_km_s": overtone.phase_km_s + 0.08})
    result = invert(
        Curves.concatenate([curves_of(crust(), PERIODS), biased]), crust(), method="none", error=0.02
    )
    assert result.warnings == [
        "poor fit: the love mode 1 phase data are missed by 0.08 km/s RMS, which is 4 times their errors"
    ]


def test_one_datum_cannot_vouch_for_a_profile():
    result = invert(Curves({"wave": "rayleigh", "mode": 0, "period_s": 20, "phase_km_s": 3.5}))
    assert 0.9 < result.fit["resolved"] <= 1
    assert "the start decides the rest" in result.warnings[0]


def test_a_parameter_on_a_bound_is_named():
    result = invert(curves_of(crust(), PERIODS), crust(), free=["vs1", "vs2=3:3.55"])
    assert result.model.vs[1] == 3.55
    assert result.fit["on_bound"] == ["vs2"]
    assert any("vs2 = 3.55" in message for message in result.warnings)


def test_the_map_is_the_misfit_of_each_model():
    curves = curves_of(crust(), PERIODS, columns=["phase_km_s"])
    result = invert(curves, crust(), free=["vs2", "thickness1"], error=0.02, density="fixed")
    table = result.misfit_map("vs2", "thickness1", [3.5, 3.6], [6, 8, 9])
    other = curves_of(crust((3.0, 3.5, 4.5), (9, 24, 0)), PERIODS, columns=["phase_km_s"])
    differences = other.phase_km_s - curves.phase_km_s
    assert (table["vs2_km_s"][2], table["thickness1_km"][2]) == (3.5, 9)
    assert table["rms_km_s"][2] == pytest.approx(np.sqrt(np.mean(differences**2)))
    assert table["misfit"][2] == pytest.approx(np.sum((differences / 0.02) ** 2))
    assert np.argmin(table["misfit"]) == 4


def test_the_band_is_wide_where_an_interface_is_uncertain():
    result = invert(curves_of(crust(), PERIODS), crust(), free="thickness2", error=0.05)
    band = result.band([2, 20, 32, 80])
    assert list(band["vs_p05_km_s"]) == [3.0, 3.6, 3.6, 4.5]
    assert list(band["vs_p95_km_s"]) == [3.0, 3.6, 4.5, 4.5]
