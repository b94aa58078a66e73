"""Analytic derivatives against central differences and scaling identities."""

import functools

import numpy as np
import pytest
from references import DISPERSION_CASES, case_model

import seistools
from seistools import InputError, Model, dispersion, sensitivity
from seistools.modes.sensitivity import kernel_correlation

COLUMN = {"phase": "phase_km_s", "group": "group_km_s", "ellipticity": "ellipticity", "gamma": "gamma_1_km"}


def with_q(model, **settings):
    qs = np.linspace(40, 300, len(model))
    return model.replace(qp=2.5 * qs, qs=qs, **settings)


AFRIC, OCEAN, SOFT, IRPI = (
    case_model(DISPERSION_CASES[name]) for name in ("afric", "ocean", "stiff_crust_over_soft", "irpi")
)
PAVEMENT = Model([0.0002, 0.004, 0], [4.2, 0.3, 0.9], [2.5, 0.05, 0.3], [2.4, 1.5, 1.9])
CASES = {
    "crust": (AFRIC, [3, 12, 40, 110], 0),
    "overtone": (with_q(AFRIC), [3, 12, 25], 1),
    "sphere": (with_q(AFRIC, earth="spherical", q_exponent=0.3), [8, 50, 150], 0),
    "ocean": (with_q(OCEAN), [1.3, 7, 22], 0),
    "ocean overtone": (OCEAN, [0.9, 1.3], 2),
    "buried channel": (SOFT, [0.014, 0.05, 0.11], 1),
    "high frequency": (IRPI, [0.23, 0.45], 7),
    "pavement": (with_q(PAVEMENT), [0.03, 0.08, 0.25], 0),
}


def nudged(model, parameter, layer, step):
    """The model with one parameter changed slightly, and the change."""
    name = parameter.removeprefix("inverse_")
    values = getattr(model, name).copy()
    value = values[layer] if name == parameter else 1 / values[layer]
    change = step * value * (1 if name == parameter else 100)
    values[layer] = value + change if name == parameter else 1 / (value + change)
    return model.replace(**{name: values}), change


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
@pytest.mark.parametrize("case", CASES)
def test_derivatives_match_central_differences(case, wave):
    model, periods, mode = CASES[case]
    of = ["phase", "group"] + ["ellipticity"] * (wave == "rayleigh") + ["gamma"] * model.has_q
    found = sensitivity(model, periods, wave, mode, of=of)
    table = dispersion(model, periods, wave, mode)

    @functools.cache
    def difference(parameter, layer):
        """The fourth-order central difference of every column."""
        models, changes = zip(
            *(nudged(model, parameter, layer, n * 1e-4) for n in (1, -1, 2, -2)), strict=True
        )
        a, b, c, d = (dispersion(changed, periods, wave, mode) for changed in models)
        names = [COLUMN[quantity] for quantity in of]
        return {n: (8 * (a[n] - b[n]) - (c[n] - d[n])) / (12 * changes[0]) for n in names}

    for quantity in of:
        assert found.values[quantity] == pytest.approx(table[COLUMN[quantity]], rel=1e-9)
        for parameter, analytic in found.derivatives[quantity].items():
            if wave == "love" and parameter in ("vp", "inverse_qp"):
                assert not analytic.any()
                continue
            numeric = np.zeros_like(analytic)
            for layer in range(len(model)):
                if 0 < getattr(model, parameter.removeprefix("inverse_"))[layer] < np.inf:
                    numeric[:, layer] = difference(parameter, layer)[COLUMN[quantity]]
            error = np.abs(analytic - numeric).max()
            assert error <= 1e-5 * np.abs(numeric).max(), (quantity, parameter)


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
def test_scaling_identities_hold_for_every_tenth_mode_at_10_hz(wave):
    for mode in range(0, 150, 10):
        found = sensitivity(IRPI, [0.1], wave, mode)
        phase, group = (found.values[name][0] for name in ("phase", "group"))
        by = {name: values[0] @ getattr(IRPI, name) for name, values in found.derivatives["phase"].items()}
        assert by["density"] == pytest.approx(0, abs=1e-8)
        assert by["vp"] + by["vs"] == pytest.approx(phase**2 / group, rel=1e-8)


def test_rows_are_nan_beyond_the_cut_off():
    found = sensitivity(with_q(AFRIC), [5, 500], mode=2, of=list(COLUMN))
    for quantity, by_parameter in found.derivatives.items():
        assert np.isnan(found.values[quantity]).tolist() == [False, True]
        for values in by_parameter.values():
            assert np.isfinite(values[0]).all() and np.isnan(values[1]).all()
    assert found.exists.tolist() == [True, False]


def test_gamma_kernel_of_an_elastic_model_predicts_weak_attenuation():
    by = sensitivity(AFRIC, [10, 40], of="gamma").derivatives["gamma"]
    weak = AFRIC.replace(qp=np.full(8, 2e6), qs=np.full(8, 1e6))
    expected = by["inverse_qp"] @ (1 / weak.qp) + by["inverse_qs"] @ (1 / weak.qs)
    assert dispersion(weak, [10, 40]).gamma_1_km == pytest.approx(expected, rel=1e-5)


def test_correlation_is_the_cosine_between_kernels():
    correlation = kernel_correlation(np.array([[1.0, 2, 0, 0], [1, 2, 1, 0]]))
    assert correlation[0, :3] == pytest.approx([1, 1, 0.5**0.5])
    assert np.isnan(correlation[3]).all()


@pytest.mark.parametrize(
    "options", [{"of": ["speed"]}, {"of": ["ellipticity"], "wave": "love"}, {"mode": -1}]
)
def test_bad_requests_are_refused(options):
    with pytest.raises(InputError):
        seistools.sensitivity(AFRIC, [10], **options)
