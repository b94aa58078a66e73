"""Signs that samples are not what the ground did."""

import numpy as np

from seistools.arrays import Floats

_PLATEAU = 3
# A glitch is this many times rougher than anything within so many samples, and this part of the peak.
_GLITCH_CONTRAST, _GLITCH_REACH, _GLITCH_SIZE = 10.0, 30, 0.5


def is_counts(data: Floats) -> bool:
    """Whether the samples are a digitiser's: whole numbers, perhaps less their mean."""
    steps = np.diff(data[:: max(1, len(data) // 256)])
    sizes = np.abs(steps)
    # Single precision holds nothing but whole numbers above 2**23.
    return bool(sizes.max() > 0.5 and np.median(sizes) < 2**20 and np.abs(steps - steps.round()).max() < 0.02)


def clipped_samples(data: Floats) -> int:
    """How many samples sit on a flat top or bottom that the signal runs into and out of."""
    count = 0
    for extreme in (data.max(), data.min()):
        at = np.flatnonzero(data == extreme)
        if len(at) < _PLATEAU or extreme == 0 or at[0] == 0 or at[-1] == len(data) - 1:
            continue
        starts = at[: 1 - _PLATEAU][at[_PLATEAU - 1 :] - at[: 1 - _PLATEAU] == _PLATEAU - 1]
        # A smooth crest is flat too once it is rounded, but it is left by the smallest possible steps.
        resolution = max(1.0 if is_counts(data) else 0.0, 2e-7 * abs(extreme))
        if len(starts) and (np.abs(extreme - data[np.maximum(starts - 2, 0)]) > 8 * resolution).any():
            count += len(at)
    return count or _shared_crests(data)


def _shared_crests(data: Floats) -> int:
    """Short waves are clipped for a sample or two, but unlike true crests all at the very same height."""
    top, bottom = data.max(), data.min()
    counts = [np.count_nonzero(data == top), np.count_nonzero(data == bottom)]
    if min(counts) < _PLATEAU or top * bottom >= 0:
        return 0
    # Whole counts and a repeating signal share their crests too, but they share the next heights as well.
    heights, repeats = np.unique(data, return_counts=True)
    alone = len(heights) > 100 and max(repeats[1:6].max(), repeats[-6:-1].max()) < _PLATEAU
    return int(sum(counts)) if alone else 0


def glitch(data: Floats) -> int | None:
    """The index of a large sample that has nothing to do with its neighbours, if there is one."""
    if len(data) < 2 * _GLITCH_REACH:
        return None
    rough = np.abs(np.diff(data, 2))
    at = int(rough.argmax())
    # A glitch of one or two samples roughens the two on each side.
    around = np.r_[rough[max(at - _GLITCH_REACH, 0) : max(at - 2, 0)], rough[at + 3 : at + _GLITCH_REACH]]
    if rough[at] <= _GLITCH_CONTRAST * around.max() or rough[at] < _GLITCH_SIZE * np.ptp(data):
        return None
    return at + 1


def longest_dropout(data: Floats) -> tuple[int, int]:
    """Start and length of the longest run of zeros that interrupts the signal, as a filled gap would."""
    zero = data == 0
    if not zero.any():
        return 0, 0
    edges = np.flatnonzero(np.diff(zero)) + 1
    edges = edges[1:] if zero[0] else edges
    starts, ends = edges[0 : len(edges) - 1 : 2], edges[1::2]
    abrupt = np.maximum(np.abs(data[starts - 1]), np.abs(data[ends])) > 1e-3 * np.abs(data).max()
    lengths = (ends - starts) * abrupt
    return (int(starts[lengths.argmax()]), int(lengths.max())) if len(lengths) else (0, 0)
