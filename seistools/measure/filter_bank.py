"""The output of many narrow-band filters at once (Dziewonski, Bloch and Landisman, 1969).

A filter's analytic signal is sampled only as finely as its own bandwidth needs, so the whole bank costs
about as much as a few transforms of the record.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seistools.arrays import Complexes, Floats, Integers
from seistools.limits import check_memory
from seistools.measure.lattice import node_omega
from seistools.measure.picking import FASTEST, default_latest
from seistools.measure.spectrum import Spectrum

# A Gaussian is cut where it has fallen to exp(-_CUT).
_CUT = 12.0
_OVERSAMPLING = 1.2
_ALPHA_RANGE = (12.0, 200.0)


@dataclass(frozen=True, eq=False)
class FilterBank:
    """Filter i passes `centre[i]` rad/s and rings for `width[i]` s (a standard deviation).

    Its samples lie `dt[i]` s apart, from `offset[i]` to `offset[i + 1]` in one flat array, and their carrier
    is `lowest[i]` rad/s. `noise_band[i]` is the integral of its squared gain.
    """

    centre: Floats
    width: Floats
    dt: Floats
    lowest: Floats
    noise_band: Floats
    offset: Integers
    row: Integers
    bins: Integers
    gains: Floats
    blocks: tuple[tuple[int, int, int], ...]

    def apply(self, values: Complexes) -> Complexes:
        """The analytic signals, without their carriers, of the record whose spectrum is `values`."""
        signals = values.take(self.bins)
        signals *= self.gains
        for first, end, length in self.blocks:
            block = signals[first:end].reshape(-1, length)
            np.fft.ifft(block, norm="forward", out=block)
        return signals

    def index_at(self, times: Floats) -> Integers:
        """The nearest samples to `times` (s after the first), which have one row for each filter."""
        steps = (times / self.dt[:, None] + 0.5).astype(np.int64)
        return self.offset[:-1, None] + np.clip(steps, 0, np.diff(self.offset)[:, None] - 1)


def gaussian_bank(spectrum: Spectrum, alpha: float | None) -> FilterBank:
    """The filters exp(-alpha (w - w0)^2 / w0^2)."""
    distance = spectrum.record.distance
    typical_time = math.sqrt(distance / FASTEST * default_latest(distance))
    # Rounded, so that records at like distances share a bank.
    rounded = 0.0 if alpha else 2 ** (round(2 * math.log2(typical_time)) / 2)
    return _bank(spectrum.duration, len(spectrum.values), spectrum.nodes, alpha or 0.0, rounded, 0.0)


def window_bank(spectrum: Spectrum, cycles: float) -> FilterBank:
    """The Fourier coefficient under a moving cos^2 window that is `cycles` periods long, as a filter."""
    return _bank(spectrum.duration, len(spectrum.values), spectrum.nodes, 0.0, 0.0, cycles)


@lru_cache(maxsize=16)
def _bank(
    duration: float, count: int, nodes: range, alpha: float, travel: float, cycles: float
) -> FilterBank:
    centre, step = node_omega(nodes), 2 * math.pi / duration
    # Dispersion spreads a band in proportion to the time travelled, so a longer path affords sharper filters.
    alphas = (
        np.full(len(centre), alpha)
        if alpha
        else np.clip(7 * np.sqrt(travel * centre / (2 * math.pi)), *_ALPHA_RANGE)
    )
    # The window's transform is kept to its fifth zero, where the side lobes are below -55 dB.
    reach = np.full(len(centre), 6 / cycles) if cycles else np.sqrt(_CUT / alphas)
    first = np.maximum(1, np.ceil(centre * (1 - reach) / step)).astype(np.int64)
    needed = np.maximum(16, _OVERSAMPLING * 2 * reach * centre / step)
    lengths = np.minimum(2 ** np.ceil(np.log2(needed)), 3 * 2 ** np.ceil(np.log2(needed / 3))).astype(
        np.int64
    )
    offset = np.concatenate([[0], np.cumsum(lengths)])
    check_memory(100.0 * offset[-1], "the filters", "raise the shortest period or --min-velocity")
    row = np.repeat(np.arange(len(centre)), lengths)
    bins = np.arange(offset[-1]) + (first - offset[:-1])[row]
    detuning = bins * step / centre[row] - 1
    if cycles:
        x = cycles * detuning
        gains = np.sinc(x) + (np.sinc(x - 1) + np.sinc(x + 1)) / 2
        width, noise_band = math.sqrt(1.5) * cycles / centre, 1.5 * centre / cycles
    else:
        gains = np.exp(-alphas[row] * detuning**2) - math.exp(-_CUT)
        width, noise_band = np.sqrt(2 * alphas) / centre, centre * np.sqrt(math.pi / (2 * alphas))
    gains[np.abs(detuning) > reach[row]] = 0.0
    gains[bins >= count] = 0.0
    starts = np.flatnonzero(np.diff(lengths, prepend=0))
    blocks = tuple(zip(offset[starts], offset[[*starts[1:], -1]], lengths[starts], strict=True))
    return FilterBank(
        *(centre, width, duration / lengths, first * step, noise_band, offset, row),
        *(np.minimum(bins, count - 1), gains * (2 / duration), blocks),
    )
