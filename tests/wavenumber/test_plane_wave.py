import numpy as np
import pytest
from propagator_checks import CRUST, OCEAN
from references import misfit

from seistools import InputError, Model, PlaneWave, SeistoolsWarning

HALF_SPACE = Model([0], [6], [3.5], [2.7])
MOHO = Model([35, 0], [6.3, 8.1], [3.6, 4.5], [2.8, 3.3])
FREQUENCIES = np.geomspace(0.02, 8, 30)


def vertical_slowness(velocity, slowness):
    return np.sqrt(velocity**-2.0 - slowness**2)


def test_a_half_space_tilts_p_by_wiecherts_angle():
    ratio = PlaneWave(HALF_SPACE, 0.1).spectral_ratio(FREQUENCIES)
    assert ratio == pytest.approx(1 / np.tan(2 * np.arcsin(0.35)), rel=1e-9)


@pytest.mark.parametrize(("wave", "component"), [("p", 0), ("sv", 1), ("sh", 2)])
def test_vertical_incidence_resonates_as_one_layer_does(wave, component):
    speeds = MOHO.vp if wave == "p" else MOHO.vs
    phase, impedances = 2 * np.pi * FREQUENCIES * 35 / speeds[0], speeds * MOHO.density
    exact = np.zeros((3, FREQUENCIES.size), complex)
    exact[component] = 2 / (np.cos(phase) + 1j * impedances[0] / impedances[1] * np.sin(phase))
    assert misfit(PlaneWave(MOHO, 0, wave).response(FREQUENCIES), exact) < 1e-8


def test_vertical_p_rings_in_water_and_has_no_spectral_ratio():
    wave = PlaneWave(Model([2, 0], [1.5, 6], [0, 3.5], [1, 2.7]), 0, receiver_depth=2)
    phase = 2 * np.pi * FREQUENCIES * 2 / 1.5
    exact = 2 * np.cos(phase) / (np.cos(phase) + 1j * 1.5 / 16.2 * np.sin(phase))
    assert misfit(wave.response(FREQUENCIES)[0], exact) < 1e-8
    assert np.isnan(wave.spectral_ratio(FREQUENCIES)).all()


def test_a_buried_receiver_sees_the_wave_and_its_echo():
    wave = PlaneWave(HALF_SPACE, 0.1, "sh", receiver_depth=7)
    samples = wave.seismograms(0.05, 150, start=-1, stf="gaussian:1.6")[2]
    lags = 0.05 * np.arange(150) - 1.8 - np.array([[0], [14 * vertical_slowness(3.5, 0.1)]])
    assert misfit(samples, np.exp(-12.5 * lags**2).sum(axis=0) / (0.2 * np.sqrt(2 * np.pi))) < 1e-5


def test_the_receiver_function_has_the_moho_conversion_and_its_multiples():
    samples = PlaneWave(MOHO, 0.06).receiver_function(0.02, 1500, start=-5)
    times = 0.02 * np.arange(1500) - 5
    p, s = 35 * vertical_slowness(6.3, 0.06), 35 * vertical_slowness(3.6, 0.06)
    assert samples[250] == pytest.approx(np.tan(2 * np.arcsin(3.6 * 0.06)) * 2.5 / np.sqrt(np.pi), rel=1e-4)
    for time, sign in (s - p, 1), (s + p, 1), (2 * s, -1):
        near = np.abs(times - time) < 1.5
        assert times[near][np.argmax(sign * samples[near])] == pytest.approx(time, abs=0.02)
    assert np.abs(samples[:150]).max() < 1e-4 * samples.max()


def test_the_s_receiver_function_has_its_conversion_first():
    samples = PlaneWave(MOHO, 0.1, "sv").receiver_function(0.05, 180, start=-10)
    lead = 35 * (vertical_slowness(3.6, 0.1) - vertical_slowness(6.3, 0.1))
    assert 0.05 * np.argmax(np.abs(samples)) - 10 == pytest.approx(-lead, abs=0.05)


def test_a_wave_that_grazes_a_layer_is_continuous():
    exact, near = (PlaneWave(CRUST.elastic(), p, "sv").response(FREQUENCIES) for p in (0.2, 0.2 + 1e-9))
    assert misfit(exact, near) < 1e-4


def test_endless_ringing_is_reported(monkeypatch):
    monkeypatch.setattr("seistools.wavenumber.plane_wave._LONGEST_TRANSFORM", 512)
    jelly = Model([0.01, 0], [0.3, 8], [0.01, 4.5], [1.2, 3.3])
    with pytest.warns(SeistoolsWarning, match="accuracy of 0.001 was not met"):
        PlaneWave(jelly, 0.0, "sh").seismograms(0.1, 100, stf="gaussian:2")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: PlaneWave(MOHO, 0.13), "under 0.1235 s/km"),
        (lambda: PlaneWave(MOHO, 0.1, "love"), "one of p, sv, sh"),
        (lambda: PlaneWave(OCEAN, 0.1, "sh"), "--receiver-depth 1.5"),
        (lambda: PlaneWave(OCEAN, 0.1).receiver_function(0.1, 50), "--receiver-depth 1.5"),
        (lambda: PlaneWave(MOHO, 0.1, "sh").receiver_function(0.1, 50), "no receiver function"),
        (lambda: PlaneWave(MOHO, 0.1).response([0, 1]), "positive"),
        (lambda: PlaneWave(MOHO, 0.1).seismograms(1e-7, 50), "raise --dt"),
    ],
)
def test_bad_arguments_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
