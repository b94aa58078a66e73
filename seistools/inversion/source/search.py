"""The best source and station shifts at each depth: a grid search, then Gauss-Newton steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools._kernels import load
from seistools.arrays import Floats
from seistools.inversion.source.comparison import Comparison, normal_equations
from seistools.inversion.source.families import FAMILIES, Family, double_couple_grid

_STARTS = 3
# A further start must be less like the earlier ones than this: about 30 degrees away.
_ALIKE = 0.6
_GRID_SHIFT_STRIDE = 2
_TOLERANCE, ROUGH = 1e-9, 1e-4
_FROBENIUS = np.array([0.5, 0.5, 0.5, 1, 1, 1])


@dataclass(frozen=True, eq=False)
class Solutions:
    """By depth and trial: the unknowns, the relative misfit, the shifts in samples, and the sums there."""

    unknowns: Floats
    misfits: Floats
    shifts: Floats
    sums: Floats

    def resolution(self, family: Family, depth: int) -> float:
        """The waves of the least visible change of the source, over those of the most visible."""
        rows = family.directions(self.unknowns[depth, 0])
        if len(rows) > 1:
            rows = np.linalg.inv(np.linalg.cholesky((rows * _FROBENIUS) @ rows.T)) @ rows
        values = np.linalg.eigvalsh(rows @ normal_equations(self.sums[depth, 0])[0] @ rows.T)
        return float(np.sqrt(max(values[0], 0.0) / values[-1]))


class Search:
    """The weighted misfit of a set of comparisons. `bound` is the largest shift, in samples."""

    def __init__(
        self, comparisons: Sequence[Comparison], weights: Floats, stations: int, bound: float
    ) -> None:
        depths, shifts, terms = comparisons[0].sums.shape
        sums, self.energies = np.zeros((stations, depths, shifts, terms)), np.zeros(stations)
        for comparison, weight in zip(comparisons, weights, strict=True):
            sums[comparison.station] += weight * comparison.sums
            self.energies[comparison.station] += weight * comparison.energy
        self._sums, self._bound = np.ascontiguousarray(sums.transpose(1, 3, 0, 2)), bound
        self._unshifted = sums[:, :, shifts // 2].sum(axis=0)

    def solve(self, kind: str, tolerance: float = _TOLERANCE) -> Solutions:
        """One solution for each depth, whose misfit has settled to `tolerance`."""
        if kind == "fixed":
            return self._scale()
        # Shifts can stall in a side lobe, so every fit starts from the grid, and from no shifts at all.
        starts, linear = self._grid_starts(), FAMILIES["full" if kind == "full" else "deviatoric"]
        unshifted = self.refine(linear, 0 * starts[:, :1], tolerance=ROUGH, bound=0.0).unknowns
        rough = self.refine(FAMILIES[kind], np.concatenate([starts, unshifted], axis=1), tolerance=ROUGH)
        best = np.take_along_axis(rough.unknowns, np.argmin(rough.misfits, axis=1)[:, None, None], axis=1)
        return self.refine(FAMILIES[kind], best, tolerance=tolerance)

    def refine(
        self,
        family: Family,
        starts: Floats,
        included: Floats | None = None,
        *,
        tolerance: float = _TOLERANCE,
        bound: float | None = None,
    ) -> Solutions:
        """Descend from `starts[depth, trial]`. `included[trial, station]` is 0 for a station left out."""
        (depths, trials, _), (_, terms, stations, shifts) = starts.shape, self._sums.shape
        included = np.ones((trials, stations)) if included is None else included
        outputs = [np.zeros((depths, trials, *more)) for more in ((), (stations,), (terms,))]
        arrays = [np.array(starts, order="C"), *outputs]
        shared = (self.energies, included, family.rows, family.changes, family.double_couple)
        descend, scratch = load("source_search").descend, np.empty((stations, shifts))
        for sums, *own in zip(self._sums, *arrays, strict=True):
            descend(sums, *shared, self._bound if bound is None else bound, tolerance, *own, scratch)
        return Solutions(*arrays)

    def _grid_starts(self) -> Floats:
        """At each depth, the best few double couples of the grid that are unlike each other."""
        grid, (_, _, stations, count) = double_couple_grid(), self._sums.shape
        tried = [at for at in range(1, count - 1) if (at - count // 2) % _GRID_SHIFT_STRIDE == 0]
        sides = self._sums[:, -6:, :, tried].transpose(0, 3, 2, 1).reshape(len(self._sums), -1, 6)
        # Single precision is enough to choose the starts.
        size, rough_grid = np.abs(sides).max() or 1.0, np.ascontiguousarray(grid.T, np.float32)
        matches = size * np.array(
            [
                (at_depth @ rough_grid).reshape(len(tried), stations, -1).max(axis=0).sum(axis=0)
                for at_depth in (sides / size).astype(np.float32)
            ],
            float,
        )
        powers = self._unshifted[:, :36] @ (grid[:, :, None] * grid[:, None, :]).reshape(-1, 36).T
        moments = np.maximum(matches, 0) / np.maximum(powers, 1e-12 * powers.max() + 1e-300)
        scores, starts, depths = moments * matches, [], np.arange(len(matches))
        for _ in range(_STARTS):
            best = np.argmax(scores, axis=1)
            starts.append(grid[best] * moments[depths, best, None])
            scores[(grid[best] * _FROBENIUS) @ grid.T > _ALIKE] = -1.0
        return np.stack(starts, axis=1)

    def _scale(self) -> Solutions:
        """The least-squares factor on a fixed source; if it fits badly, the ratio of amplitudes."""
        ratios = np.sqrt(self.energies.sum() / np.maximum(self._unshifted[:, None, :1], 1e-300))
        fitted = self.refine(FAMILIES["fixed"], ratios).unknowns
        return self.refine(
            FAMILIES["fixed"], np.where(fitted > 0.3 * ratios, fitted, ratios), tolerance=math.inf
        )
