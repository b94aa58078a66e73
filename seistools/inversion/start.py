"""A starting model from the curves alone, by the rule that a wave averages vs over part of its length."""

import numpy as np

from seistools.arrays import Floats
from seistools.earth.model import Model
from seistools.earth.rules import density_from_vp
from seistools.errors import InputError
from seistools.inversion.observations import Branch, Observations

# A mode's phase velocity is about 0.9 of vs at a third of its wavelength.
_DEPTH_IN_WAVELENGTHS = 0.33
_VS_OVER_PHASE = 1.1
_PHASE_OVER_GROUP = 1.1
_AS_RAYLEIGH = {"rayleigh": [[1.0], [1.0]], "love": [[0.9], [0.91]]}  # factors on period and velocity
_DEEPEST_KM = 2500.0
_MANTLE_VS = 4.5


def start_from_data(data: Observations, layers: int | None) -> Model:
    """A flat, elastic model whose layers thicken with depth, down to 0.8 of the longest wavelength."""
    wavelengths, _ = _guide(data)
    base = min(0.8 * wavelengths[-1], _DEEPEST_KM)
    first = min(wavelengths[0] / 8, base / 8)
    count = layers or int(np.clip(6 * np.log(base / first), 12, 30))
    if count < 8:  # a few layers should each fill a part of the range that the data resolve
        tops = np.geomspace(2 * first, base, 2 * count - 1)[1::2]
    else:
        tops = np.geomspace(3 * first, base + 3 * first, count)[1:] - 3 * first
    thickness = np.append(significant(np.diff(tops, prepend=0), 3), 0)
    vs = significant(vs_from_data(data, thickness), 4)
    vp = significant(vs * np.interp(vs, [1.5, 3.0], [2.0, 1.75]), 5)
    density = significant(np.maximum(density_from_vp(np.minimum(vp, 12)), 1.8), 4)
    return Model(thickness, vp, vs, density)


def vs_from_data(data: Observations, thickness: Floats) -> Floats:
    """A vs for each layer that rises with depth, over a half-space fast enough to trap every mode."""
    wavelengths, phase = _guide(data)
    depths = np.log(_DEPTH_IN_WAVELENGTHS * wavelengths)
    middles = np.log(np.maximum(np.cumsum(thickness) - thickness / 2, 1e-12))
    nearness = -0.5 * ((middles[:, None] - depths) / 0.3) ** 2
    weights = np.exp(nearness - nearness.max(axis=1, keepdims=True))
    vs = np.maximum.accumulate(_VS_OVER_PHASE * (weights @ phase) / weights.sum(axis=1))
    vs *= np.interp(np.exp(middles - depths[0]), [0, 1.5], [0.92, 1])  # the shortest wave averages these
    # Ground goes on stiffening below the reach of the longest wave, until it is mantle.
    vs = np.maximum(vs, np.minimum(vs * np.exp(0.15 * np.maximum(middles - depths[-1], 0)), _MANTLE_VS))
    fastest = max(_phase(data, branch)[1].max() for branch in _velocity_branches(data))
    vs[-1] = max(1.01 * vs[-1], 1.05 * fastest)
    return vs


def significant(values: Floats, digits: int) -> Floats:
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()])


def _velocity_branches(data: Observations) -> list[Branch]:
    branches = [branch for branch in data.branches if "phase" in branch.picks or "group" in branch.picks]
    if not branches:
        raise InputError("a start is built from phase or group velocities, and there are none; give --start")
    return branches


def _guide(data: Observations) -> tuple[Floats, Floats]:
    """Rising wavelengths in km, and their phase velocities, of the lowest mode that was observed."""
    branches = _velocity_branches(data)
    lowest = min(branch.mode for branch in branches)
    periods, phase = np.hstack(
        [_phase(data, branch) * _AS_RAYLEIGH[branch.wave] for branch in branches if branch.mode == lowest]
    )
    order = np.argsort(periods * phase, kind="stable")
    return (periods * phase)[order], phase[order] / (1 + 0.15 * min(lowest, 3))


def _phase(data: Observations, branch: Branch) -> Floats:
    """Periods and phase velocities. Those of group data follow from dk/dw = 1/U."""
    parts = []
    for name in ("phase", "group"):
        if name in branch.picks:
            rows = branch.picks[name][0]
            rows = rows[data.error[rows] <= 3 * np.median(data.error[rows])]
            periods, velocity = data.period[rows], data.value[rows]
            if name == "group":
                frequency, slowness = 1 / periods[::-1], 1 / velocity[::-1]
                steps = np.diff(frequency) * (slowness[1:] + slowness[:-1]) / 2
                wavenumber = np.cumsum([frequency[0] * slowness[0] / _PHASE_OVER_GROUP, *steps])
                velocity = (frequency / wavenumber)[::-1]
            parts.append([periods, velocity])
    return np.hstack(parts)
