"""Finding the traces that disagree with a solution in the way that a faulty channel does."""

import math
from collections.abc import Sequence

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.source.comparison import Comparison, normal_equations
from seistools.inversion.source.families import DEVIATORIC

# Amplitude ratios past which a trace is not just badly modelled.
_TOO_SMALL, _TOO_LARGE = 0.12, 6.0
# Below this part of its usual amplitude a trace is near a node, where neither sign nor size is reliable.
_NODAL = 0.25
# The other traces must correlate this well before one can be blamed for its shape.
_GOOD_FIT = 0.7


def usual_power(comparison: Comparison, depth: int, unknowns: Floats) -> float:
    """The synthetic's sum of squares, averaged over all mechanisms of the same moment."""
    matrix = normal_equations(comparison.sums[depth, comparison.sums.shape[1] // 2])[0]
    if len(unknowns) == 1:
        return float(matrix[0, 0] * unknowns[0] ** 2)
    size = unknowns @ unknowns + unknowns[3:] @ unknowns[3:]
    return float(np.trace(DEVIATORIC.basis @ matrix @ DEVIATORIC.basis.T) * size / 5)


def cautious_weights(comparisons: Sequence[Comparison], weights: Floats) -> Floats:
    """Weights under which no trace counts for more than the median one, so that none can hide its fault."""
    energies = weights * [comparison.energy for comparison in comparisons]
    typical = np.median(energies[energies > 0])
    return weights * typical / np.maximum(energies, typical)


def find_faults(
    comparisons: Sequence[Comparison], weights: Floats, depth: int, unknowns: Floats, shifts: Floats
) -> dict[int, str]:
    """What is wrong with each faulty trace, by its index. `shifts` are the stations', in samples."""
    measures = {
        index: _Measures(comparison, depth, unknowns, shifts[comparison.station])
        for index, comparison in enumerate(comparisons)
        if weights[index] > 0
    }
    if len(unknowns) == 1:  # one mechanism says nothing of the others, so a station's traces set its scale
        for index, own in measures.items():
            fellows = [m for i, m in measures.items() if comparisons[i].station == comparisons[index].station]
            own.usual = math.sqrt(np.mean([m.predicted**2 for m in fellows]))
    strong = [own for own in measures.values() if own.predicted > _NODAL * own.usual]
    if len(strong) < 3:
        return {}
    gain = float(np.median([own.observed / own.predicted for own in strong]))
    well_fitted = np.median([own.correlation for own in strong]) > _GOOD_FIT
    faults = {index: fault for index, own in measures.items() if (fault := own.fault(gain, well_fitted))}
    # If many disagree, the model or the source is at fault, not they.
    return faults if len(faults) <= len(measures) / 3 else {}


class _Measures:
    """Amplitudes, and the correlation at the station's shift and at the best and worst of any."""

    def __init__(self, comparison: Comparison, depth: int, unknowns: Floats, shift: float) -> None:
        matrices, sides = normal_equations(comparison.sums[depth])
        amplitudes = np.sqrt(np.maximum(matrices @ unknowns @ unknowns, 0))
        at = len(sides) // 2 + round(shift)
        self.observed, self.predicted = math.sqrt(comparison.energy), float(amplitudes[at])
        self.usual = math.sqrt(usual_power(comparison, depth, unknowns))
        correlations = sides @ unknowns / np.maximum(amplitudes * self.observed, 1e-300)
        self.correlation, self.best, self.worst = correlations[at], correlations.max(), correlations.min()

    def fault(self, gain: float, well_fitted: bool) -> str:
        excess = self.observed / max(gain * max(self.predicted, self.usual), 1e-300)
        if excess > _TOO_LARGE:
            return f"{excess:.3g} times too large: noise, or a wrong gain or unit"
        if self.predicted <= _NODAL * self.usual:
            return ""
        ratio = self.observed / (gain * self.predicted)
        if ratio < _TOO_SMALL:
            return f"dead, or its gain is wrong: it has {ratio:.1g} of the expected amplitude"
        if well_fitted and self.correlation < 0.3 and -self.worst > max(0.7, self.best + 0.1):
            return f"reversed: its correlation is {self.worst:.2f}"
        if well_fitted and self.best < 0.35:
            return f"dead or noisy: its correlation is at best {self.best:.2f}"
        return ""
