"""The engine against closed forms and another program."""

import numpy as np
import propagator_checks as checks
import pytest
from references import WAVEFORM_CASES, misfit

from seistools import GreensRequest, Model, PointSource, Propagator, Receiver

pytestmark = pytest.mark.filterwarnings("ignore:the window ends", "error:the accuracy")


@pytest.mark.parametrize("name", WAVEFORM_CASES)
def test_reference_waveforms_match_with_nothing_before_the_first_arrival(name):
    error, precursor = checks.reference_errors(name)
    assert error < 1e-3
    assert precursor < 1e-4


@pytest.mark.parametrize("strength", [checks.TENSOR, checks.FORCE], ids=["moment", "force"])
@pytest.mark.parametrize("below", [-2, 0, 0.01, 3])
def test_whole_space_with_near_field_above_level_and_below(strength, below):
    assert checks.whole_space_error(strength, below) < 1e-3


@pytest.mark.parametrize("accuracy", [0.1, 1e-2, 1e-4, 1e-6])
def test_the_accuracy_dial_bounds_the_error(accuracy):
    assert checks.whole_space_error(checks.TENSOR, 1, accuracy) < accuracy


def test_lambs_problem_with_both_ends_on_the_surface():
    assert max(checks.lamb_errors()) < 1e-3


@pytest.mark.parametrize("plane", [None, (90, 0), (45, 90), (30, -130)])
def test_static_offsets_of_mogi_and_okada(plane):
    assert checks.static_error(plane) < 1e-3


def test_pressure_in_water_and_its_ghost():
    assert checks.ghost_error() < 1e-3


def test_motion_in_and_under_water_matches_pygrt():
    assert checks.ocean_error() < 1e-2


def test_flattening_keeps_amplitudes_deep_in_a_sphere():
    assert checks.sphere_error(60) < 1e-2


def test_a_ten_metre_soft_layer_shows_its_own_moveout():
    assert checks.soft_layer_velocity() == pytest.approx(0.2, rel=0.05)


def test_no_drift_200_m_from_a_source_on_the_surface():
    assert checks.surface_drift() < 1e-3


def test_q_attenuates_and_disperses_as_the_causal_law_says():
    model = Model([0], [6], [3.5], [2.7], [40], [20], reference_frequency=2)
    request = GreensRequest([100], [8], 0.05, 100, receiver_depth=100, names=("REX",))
    (greens,) = Propagator(model).greens(request)
    vp = 6 * (1 + np.log(1j * greens.omega / (4 * np.pi)) / (40 * np.pi))
    phase = 8j * greens.omega / vp
    exact = 1e-15 * (1 + phase) * np.exp(-phase) / (4 * np.pi * 2.7 * vp**2 * 64)
    pulse = np.exp(-((0.1 * greens.omega) ** 2) / 2)
    assert misfit(*np.fft.irfft([greens.spectra["REX"][0], exact] * pulse)[:, :100]) < 1e-4


@pytest.mark.parametrize("distance", [0.001, 0.2, 30])
def test_the_static_limit_keeps_its_digits(distance):
    """Boussinesq's load, with wavelengths up to 1e9 times the distance."""
    model = Model([1e-4, 0], [6, 6], [3, 3], [2.5, 2.5])
    source = PointSource(0, force=[0, 0, 1], stf="gaussian:3e5")
    final = checks.motion(model, source, [Receiver(distance)], 1e4, 80)[0, :2, -1]
    assert final == pytest.approx(-np.array([4 / 3, 1 / 3]) / (4e12 * np.pi * 22.5 * distance), rel=1e-3)
