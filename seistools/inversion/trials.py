"""The record of the models that a search has evaluated."""

import numpy as np

from seistools.arrays import Floats


class Trials:
    """Rows hold a point, its chi-square, its weighted chi-square and its penalty; NaN is not yet known."""

    def __init__(self) -> None:
        self.count = 0
        self._blocks: list[Floats] = []

    def add(self, points: Floats, fits: Floats | float = np.nan) -> None:
        block = np.empty((len(points), points.shape[1] + 3))
        block[:, :-3], block[:, -3:] = points, fits
        self._blocks.append(block)
        self.count += len(points)

    def extend(self, other: "Trials") -> None:
        self._blocks += other._blocks
        self.count += other.count

    def forget_fits(self) -> None:
        for block in self._blocks:
            block[:, -3:] = np.nan

    def rows(self) -> Floats:
        """All of them, as one array that may be filled in."""
        self._blocks = [np.vstack(self._blocks)]
        return self._blocks[0]
