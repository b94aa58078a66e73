"""Dispersion and kernels against numbers that others have published."""

import numpy as np
import pytest
from published_dispersion import flat_cus, flat_kernels, spherical_ak135

from seistools import dispersion, group_velocity, load_model, phase_velocity, sensitivity
from seistools.modes.dispersion import bolt_dorman
from seistools.modes.sensitivity import kernel_correlation

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsWarning")


def test_cus_with_causal_q(shared_data):
    found = flat_cus(shared_data)
    elastic = load_model(shared_data / "published" / "flat_CUS" / "CUS.mod").elastic()
    for wave in ("rayleigh", "love"):
        np.testing.assert_allclose(*found[wave, "C", 0][1:], rtol=0, atol=2e-4)
        np.testing.assert_allclose(*found[wave, "G", 0][1:], rtol=0.02)
        periods, _, theirs = found[wave, "U", 0]  # published without the dispersion of Q
        np.testing.assert_allclose(group_velocity(elastic, periods, wave), theirs, rtol=0, atol=2e-4)


def test_ak135_against_mineos(shared_data):
    found = spherical_ak135(shared_data)
    for wave in ("rayleigh", "love"):
        for mode in (0, 1):
            np.testing.assert_allclose(*found[wave, "C", mode][1:], rtol=0.002)


def test_kernels_to_their_printed_digits(shared_data):
    errors = flat_kernels(shared_data, first_order=True)
    checked = [
        error for (anelastic, quantity, _), error in errors.items() if anelastic == (quantity == "gamma")
    ]
    assert len(checked) == 8 and max(checked) < 5e-4


def test_sundaralingams_table_2b():
    curves = bolt_dorman(dispersion(load_model("afric"), [30, 63]))
    assert curves.phase_km_s == pytest.approx([3.90, 4.20], abs=0.005)


def test_the_bolt_dorman_group_velocity_is_the_slope_of_its_phase_velocity():
    periods = 60 * np.array([1 - 1e-5, 1, 1 + 1e-5])
    curves = bolt_dorman(dispersion(load_model("afric"), periods))
    slope = np.ptp(1 / periods) / np.ptp(1 / periods / curves.phase_km_s)
    assert curves.group_km_s[1] == pytest.approx(slope, rel=1e-7)


def test_sundaralingams_wavelengths_and_correlations():
    model = load_model("tectonic")
    assert 15 * phase_velocity(model, 15, "love") == pytest.approx(56.2, rel=0.01)
    assert 62 * phase_velocity(model, 62) == pytest.approx(240.0, rel=0.01)
    by = sensitivity(model, np.arange(15, 63)).derivatives
    assert kernel_correlation(by["phase"]["vs"])[4, 5] == pytest.approx(0.908, abs=0.01)
    both = np.concatenate([by["phase"]["vs"], by["group"]["vs"]])
    assert kernel_correlation(both)[2, 3] == pytest.approx(0.579, abs=0.01)
