"""Finding the traces that disagree with a solution in the way that a faulty channel does."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.source.comparison import Comparison, normal_equations
from seistools.inversion.source.families import FAMILIES
from seistools.inversion.source.settings import SAMPLES_PER_PERIOD

# Amplitude ratios past which a trace is not just badly modelled.
_TOO_SMALL, _TOO_LARGE = 0.12, 6.0
# Below some part of its usual amplitude a trace is near a node, where neither sign nor size is reliable.
# The better the rest fit, the smaller that part, between these bounds.
_NODAL = (0.03, 0.25)
# The other traces must correlate this well before one can be blamed for its shape.
_GOOD_FIT = 0.7
_REVERSED, _UNLIKE = -0.65, 0.35
# In units of correlation: the price of calling a trace reversed, and of a shift a period from the rest.
_REVERSAL_COST, _SHIFT_COST = 0.3, 2.0


def usual_power(comparison: Comparison, depth: int, unknowns: Floats) -> float:
    """The synthetic's sum of squares, averaged over all mechanisms of the same moment."""
    matrix = normal_equations(comparison.sums[depth, comparison.sums.shape[1] // 2])[0]
    if len(unknowns) == 1:
        return float(matrix[0, 0] * unknowns[0] ** 2)
    size = unknowns @ unknowns + unknowns[3:] @ unknowns[3:]
    rows = FAMILIES["deviatoric"].rows
    return float(np.trace(rows @ matrix @ rows.T) * size / 5)


def cautious_weights(comparisons: Sequence[Comparison], weights: Floats) -> Floats:
    """Weights under which no trace counts for more than the median one, so that none can hide its fault."""
    energies = weights * [comparison.energy for comparison in comparisons]
    typical = np.median(energies[energies > 0])
    return weights * typical / np.maximum(energies, typical)


def find_faults(
    comparisons: Sequence[Comparison], depth: int, unknowns: Floats, shifts: Floats
) -> dict[int, str]:
    """What is wrong with each faulty trace, by its index. `shifts` are the stations', in samples."""
    stations = defaultdict(list)
    for index, comparison in enumerate(comparisons):
        if comparison.trust:
            stations[comparison.station].append(_Measures(index, comparison, depth, unknowns))
    measures = [own for station in stations.values() for own in station]
    if len(unknowns) == 1:  # one mechanism says nothing of the others, so a station's traces set its scale
        for station in stations.values():
            for own in station:
                own.usual = math.sqrt(np.mean([fellow.predicted**2 for fellow in station]))
    strong = [own for own in measures if own.predicted > _NODAL[1] * own.usual]
    if len(strong) < 3:
        return {}
    gain = float(np.median([own.observed / own.predicted for own in strong]))
    typical = float(np.median([own.correlations.max() for own in strong]))
    nodal = float(np.clip(math.sqrt(max(0.0, 1 - typical**2)), *_NODAL))
    faults = {own.index: fault for own in measures if (fault := own.size_fault(gain, nodal))}
    if typical > _GOOD_FIT:
        usual_shift = float(np.median(shifts[list(stations)]))
        for station in stations.values():
            clear = [own for own in station if own.predicted > nodal * own.usual and own.index not in faults]
            faults |= _shape_faults(clear, usual_shift)
    # If many disagree, the model or the source is at fault, not they.
    return faults if len(faults) <= len(measures) / 3 else {}


class _Measures:
    """The amplitudes of a trace, and its correlation at each shift."""

    def __init__(self, index: int, comparison: Comparison, depth: int, unknowns: Floats) -> None:
        matrices, sides = normal_equations(comparison.sums[depth])
        amplitudes = np.sqrt(np.maximum(matrices @ unknowns @ unknowns, 0))
        self.index, self.observed = index, math.sqrt(comparison.energy)
        self.predicted = float(amplitudes[len(sides) // 2])
        self.usual = math.sqrt(usual_power(comparison, depth, unknowns))
        self.correlations = sides @ unknowns / np.maximum(amplitudes * self.observed, 1e-300)

    def size_fault(self, gain: float, nodal: float) -> str:
        excess = self.observed / max(gain * max(self.predicted, self.usual), 1e-300)
        if excess > _TOO_LARGE:
            return f"{excess:.3g} times too large: noise, or a wrong gain or unit"
        if self.predicted > nodal * self.usual and self.observed < _TOO_SMALL * gain * self.predicted:
            ratio = self.observed / (gain * self.predicted)
            return f"dead, or its gain is wrong: it has {ratio:.1g} of the expected amplitude"
        return ""


def _shape_faults(station: Sequence[_Measures], usual_shift: float) -> dict[int, str]:
    """Half a period of shift can hide a reversal, so the shift and the signs are chosen together."""
    if not station:
        return {}
    correlations = np.array([own.correlations for own in station])
    shifts = np.arange(correlations.shape[1]) - correlations.shape[1] // 2
    scores = np.where(correlations < _REVERSED, -correlations - _REVERSAL_COST, correlations).sum(axis=0)
    at = np.argmax(scores - _SHIFT_COST * ((shifts - usual_shift) / SAMPLES_PER_PERIOD) ** 2)
    faults = {}
    for own in station:
        if own.correlations[at] < _REVERSED:
            faults[own.index] = f"reversed: its correlation is {own.correlations[at]:.2f}"
        elif own.correlations.max() < _UNLIKE:
            faults[own.index] = f"dead or noisy: its correlation is at best {own.correlations.max():.2f}"
    return faults
