"""How much the default cut of the global models changes their dispersion, against one 20 times finer."""

import warnings

import numpy as np

import seistools

warnings.simplefilter("ignore", seistools.SeistoolsWarning)
periods = np.geomspace(5, 300, 25)
for name in ("ak135", "prem"):
    coarse, fine = (seistools.load_model(name, tolerance=tolerance) for tolerance in (0.005, 0.00025))
    for velocity in (seistools.phase_velocity, seistools.group_velocity):
        change = max(
            np.abs(velocity(coarse, periods, wave) / velocity(fine, periods, wave) - 1).max()
            for wave in ("rayleigh", "love")
        )
        print(f"{name}, {len(coarse)} against {len(fine)} layers: {velocity.__name__} within {change:.1e}")
