"""The best source and station shifts at each depth: a grid search, then Gauss-Newton steps.

All depths, starting points and subsets of stations advance together, as axes of one array.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import Floats
from seistools.inversion.source.comparison import Comparison, monomials, normal_equations
from seistools.inversion.source.families import FAMILIES, Family, double_couple_grid

_STARTS = 3
# A further start must be less like the earlier ones than this: about 30 degrees away.
_ALIKE = 0.6
_GRID_SHIFT_STRIDE = 2
_MOST_STEPS = 60
_TOLERANCE, ROUGH = 1e-7, 1e-3
_FROBENIUS = np.array([0.5, 0.5, 0.5, 1, 1, 1])


@dataclass(frozen=True, eq=False)
class Solutions:
    """By depth and trial: the unknowns, the relative misfit, and each station's shift in samples."""

    unknowns: Floats
    misfits: Floats
    shifts: Floats

    def best_trials(self) -> "Solutions":
        at = np.arange(len(self.misfits)), np.argmin(self.misfits, axis=1)
        return Solutions(self.unknowns[at][:, None], self.misfits[at][:, None], self.shifts[at][:, None])


class Search:
    """The weighted misfit of a set of comparisons. `bound` is the largest shift, in samples."""

    def __init__(
        self, comparisons: Sequence[Comparison], weights: Floats, stations: int, bound: float
    ) -> None:
        depths, shifts, terms = comparisons[0].sums.shape
        self.sums, self.energies = np.zeros((depths, stations, shifts, terms)), np.zeros(stations)
        for comparison, weight in zip(comparisons, weights, strict=True):
            self.sums[:, comparison.station] += weight * comparison.sums
            self.energies[comparison.station] += weight * comparison.energy
        self.bound = bound

    def solve(self, kind: str, tolerance: float = _TOLERANCE) -> Solutions:
        """One solution for each depth, whose misfit has settled to `tolerance`."""
        if kind == "fixed":
            return self._scale()
        # Every shift of a linear fit can stall in a side lobe, so those fits start from the grid too.
        starts = self._grid_starts()
        unshifted = self._least_squares(
            FAMILIES["full" if kind == "full" else "deviatoric"], starts[:, :1], self._unshifted()
        )
        starts = np.concatenate([starts, FAMILIES[kind].nearest(unshifted)], axis=1)
        rough = self.refine(FAMILIES[kind], starts, tolerance=ROUGH).best_trials()
        return (
            rough if tolerance >= ROUGH else self.refine(FAMILIES[kind], rough.unknowns, tolerance=tolerance)
        )

    def refine(
        self, family: Family, unknowns: Floats, included: Floats | None = None, tolerance: float = _TOLERANCE
    ) -> Solutions:
        """Descend from `unknowns[depth, trial]`. `included[trial, station]` is 0 for a station left out."""
        included = np.ones((1, len(self.energies))) if included is None else included
        misfits, shifts, sums = self._evaluate(unknowns, included)
        reach = np.ones_like(misfits)
        for _ in range(_MOST_STEPS):
            step = self._least_squares(family, unknowns, sums) - unknowns
            tried = family.nearest(unknowns + reach[..., None] * step)
            new_misfits, new_shifts, new_sums = self._evaluate(tried, included)
            change, better = np.abs(new_misfits - misfits), (new_misfits < misfits)[..., None]
            unknowns, shifts = np.where(better, tried, unknowns), np.where(better, new_shifts, shifts)
            misfits, sums = np.minimum(new_misfits, misfits), np.where(better, new_sums, sums)
            reach = np.where(better[..., 0], np.minimum(1.0, 2 * reach), reach / 4)
            # The further a trial is from the best misfit, the less its last digits matter.
            if np.all(change < tolerance + 1e-2 * (misfits - misfits.min(axis=0))):
                break
        return Solutions(unknowns, misfits, shifts)

    def resolution(self, family: Family, solution: Solutions, depth: int) -> float:
        """The waves of the least visible change of the source, over those of the most visible."""
        sums = self._evaluate(solution.unknowns, np.ones((1, len(self.energies))))[2][depth, 0]
        rows = family.directions(solution.unknowns[depth, 0])
        if len(rows) > 1:
            rows = np.linalg.inv(np.linalg.cholesky((rows * _FROBENIUS) @ rows.T)) @ rows
        values = np.linalg.eigvalsh(rows @ normal_equations(sums)[0] @ rows.T)
        return float(np.sqrt(max(values[0], 0.0) / values[-1]))

    def _unshifted(self) -> Floats:
        return self.sums[:, :, self.sums.shape[2] // 2].sum(axis=1, keepdims=True)

    def _evaluate(self, unknowns: Floats, included: Floats) -> tuple[Floats, Floats, Floats]:
        """The misfit with each station at its best shift, those shifts, and the sums over stations there."""
        depths, stations, count, terms = self.sums.shape
        flat, powers = self.sums.reshape(depths, -1, terms), monomials(unknowns)
        curves = (powers @ flat.swapaxes(1, 2)).reshape(depths, -1, stations, count)
        nodes = np.argmin(curves[..., 1:-1], axis=-1)[..., None] + np.arange(3)
        before, at, after = np.moveaxis(np.take_along_axis(curves, nodes, axis=-1), -1, 0)
        # The vertex of the parabola through the three; where that opens downwards, its lower end.
        bend = np.maximum(before - 2 * at + after, np.abs(before - after) / 2)
        centres = nodes[..., 1] - count // 2
        offsets = np.divide(before - after, 2 * bend, out=np.zeros_like(bend), where=bend > 0)
        shifts = np.clip(centres + offsets, -self.bound, self.bound)
        x = shifts - centres
        lagrange = np.stack([x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2], axis=-1) * included[..., None]
        mixing = np.zeros_like(curves)
        np.put_along_axis(mixing, nodes, lagrange, axis=-1)
        sums = mixing.reshape(depths, -1, stations * count) @ flat
        return 1 + np.sum(sums * powers, axis=-1) / (included @ self.energies), shifts, sums

    @staticmethod
    def _least_squares(family: Family, near: Floats, sums: Floats) -> Floats:
        rows = family.directions(near)
        matrices, sides = normal_equations(sums)
        matrices = rows @ matrices @ rows.swapaxes(-1, -2)
        # What the records cannot see at all is left at zero.
        ridge = 1e-10 * np.trace(matrices, axis1=-1, axis2=-2)[..., None, None] + 1e-300
        amounts = np.linalg.solve(matrices + ridge * np.eye(rows.shape[-2]), rows @ sides[..., None])
        return (amounts.swapaxes(-1, -2) @ rows)[..., 0, :]

    def _grid_starts(self) -> Floats:
        """At each depth, the best few double couples of the grid that are unlike each other."""
        grid, count = double_couple_grid(), self.sums.shape[2]
        tried = [at for at in range(1, count - 1) if (at - count // 2) % _GRID_SHIFT_STRIDE == 0]
        sides = normal_equations(self.sums[:, :, tried])[1]
        matches = np.array([(at_depth @ grid.T).max(axis=1).sum(axis=0) for at_depth in sides])
        powers = self._unshifted()[:, 0, :36] @ monomials(grid)[:, :36].T
        moments = np.maximum(matches, 0) / np.maximum(powers, 1e-12 * powers.max() + 1e-300)
        scores, starts, depths = moments * matches, [], np.arange(len(matches))
        for _ in range(_STARTS):
            best = np.argmax(scores, axis=1)
            starts.append(grid[best] * moments[depths, best, None])
            scores[(grid[best] * _FROBENIUS) @ grid.T > _ALIKE] = -1.0
        return np.stack(starts, axis=1)

    def _scale(self) -> Solutions:
        """The least-squares factor on a fixed source; if it fits badly, the ratio of amplitudes."""
        ratios = np.sqrt(self.energies.sum() / np.maximum(self._unshifted()[..., :1], 1e-300))
        fitted = self.refine(FAMILIES["fixed"], ratios).unknowns
        unknowns = np.where(fitted > 0.3 * ratios, fitted, ratios)
        return Solutions(unknowns, *self._evaluate(unknowns, np.ones((1, len(self.energies))))[:2])
