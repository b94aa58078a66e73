import math

import numpy as np
import pytest

from seistools import InputError
from seistools.sources.time_functions import Sampled, time_function

TIMES = np.linspace(-1, 3, 40_001)
OMEGA = np.array([0, 1e-9, 0.3, math.pi / 2, math.pi, 7.0, 20 - 0.4j, -0.2j])


def mueller(order):
    delta, m = order * math.pi / 2, (order + 2) / order
    return (np.sin(delta * TIMES) - np.sin(m * delta * TIMES) / m) * (abs(TIMES - 1) < 1)


def ricker():
    squared = (math.pi * (TIMES - 1)) ** 2  # a peak frequency of 1 Hz
    return (1 - 2 * squared) * np.exp(-squared)


RATES = {
    "boxcar:2": np.interp(TIMES, [-1e-9, 1e-9, 2 - 1e-9, 2 + 1e-9], [0, 1, 1, 0]),
    "triangle:2": np.interp(TIMES, [0, 1, 2], [0, 1, 0]),
    "trapezoid:2": np.interp(TIMES, [0, 0.5, 1.5, 2], [0, 1, 1, 0]),
    "trapezoid:2:0.2": np.interp(TIMES, [0, 0.2, 1.8, 2], [0, 1, 1, 0]),
    "gaussian:2": np.exp(-0.5 * ((TIMES - 1) / 0.25) ** 2),
    "ricker:2": ricker(),
    "mueller:2": mueller(1),
    **{f"mueller:2:{order}": mueller(order) for order in (2, 3, 4)},
}


@pytest.mark.parametrize("name", RATES)
def test_spectrum_is_the_transform_of_the_stated_rate(name):
    moment = np.cumsum(RATES[name]) * 1e-4
    scale = moment[-1] if abs(moment[-1]) > 1e-6 else np.abs(moment).max()
    expected = np.exp(-1j * np.outer(OMEGA, TIMES)) @ RATES[name] * 1e-4 / scale
    assert time_function(name).spectrum(OMEGA) == pytest.approx(expected, abs=2e-5)
    assert time_function(str(time_function(name))) == time_function(name)


@pytest.mark.parametrize("name", ["gaussian:2", "ricker:2"])
def test_acceleration_is_negligible_past_the_stated_band(name):
    pulse = time_function(name)
    omega = 2 * math.pi * np.linspace(0, pulse.max_frequency, 500)
    acceleration = np.abs(pulse.spectrum(omega) * omega**2)
    assert acceleration[-1] < 1e-5 * acceleration.max()


def test_sampled_function_is_exact_for_straight_lines():
    sampled = Sampled([0, 0.1, 0.5, 1.5, 2], [0, 14, 70, 70, 0])
    assert sampled.spectrum(OMEGA) == pytest.approx(time_function("trapezoid:2").spectrum(OMEGA), abs=1e-9)
    assert Sampled([0, 2], [3, 3]).spectrum(OMEGA) == pytest.approx(time_function("boxcar:2").spectrum(OMEGA))


def test_sampled_wavelet_of_zero_area_has_a_peak_moment_of_one():
    sampled = Sampled(TIMES[10_000:30_001:20], 5 * mueller(2)[10_000:30_001:20])
    assert sampled.spectrum(OMEGA) == pytest.approx(time_function("mueller:2:2").spectrum(OMEGA), abs=1e-4)


@pytest.mark.parametrize(
    "text",
    ["", "triangle", "triangle:0", "triangle:nan", "step:1", "sine:2", "mueller:1:1.5", "trapezoid:2:1.1"],
)
def test_bad_descriptions_are_refused(text):
    with pytest.raises(InputError):
        time_function(text)


@pytest.mark.parametrize(
    ("times", "rates"), [([0], [1]), ([1, 0], [1, 1]), ([-1, 1], [1, 1]), ([0, 1], [0, 0])]
)
def test_bad_samples_are_refused(times, rates):
    with pytest.raises(InputError):
        Sampled(times, rates)
