"""The stored reference cases (see reference/README.md)."""

from pathlib import Path

import numpy as np
import yaml

from seistools import Model

FOLDER = Path(__file__).parent / "reference"
DISPERSION_CASES = yaml.safe_load((FOLDER / "dispersion" / "cases.yaml").read_text())
WAVEFORM_CASES = yaml.safe_load((FOLDER / "waveforms" / "cases.yaml").read_text())


def case_model(case):
    return Model(*np.transpose(case["layers"]))


def reference_waveform(name):
    """Ground velocity in m/s, with rows Z, R and T."""
    return np.loadtxt(FOLDER / "waveforms" / f"{name}.csv", delimiter=",", skiprows=1).T[1:]


def misfit(ours, reference):
    return np.linalg.norm(np.asarray(ours) - reference) / np.linalg.norm(reference)
