"""The transform to time."""

import numpy as np
import pytest

from seistools.greens import Greens
from seistools.synthesis.transform import TimeTransform


@pytest.mark.parametrize("frequencies", [9, 128, 129])
def test_narrow_and_full_bands_equal_the_inverse_fft(frequencies):
    spectra = np.random.default_rng(1).normal(size=(2, 3, frequencies, 2)) @ [1, 1j]
    greens = Greens(1.0, 0.0, np.ones(3), 0.5, 256, 0.02, {"ZEX": spectra[0]})
    starts = np.array([0.0, -3.0, 4.2])
    expected = np.fft.irfft(spectra * np.exp(1j * np.outer(starts, greens.omega)), 256)[..., :100]
    expected *= np.exp(0.01 * np.arange(100)) / 0.5
    assert np.allclose(TimeTransform(greens, starts, 100, starts)(spectra, "velocity"), expected, 0, 1e-13)
