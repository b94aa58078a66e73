"""The generalized rays that a window needs, and the time from which a selection of them falls short."""

import math

import numpy as np

from seistools.rays._contour_sum import lifted
from seistools.rays._families import Families, Generator, Tracks
from seistools.rays._strata import Placement
from seistools.rays._tracer import Tracer
from seistools.rays.selection import CURES, RaySelection, TooManyRays

MAX_GENERALIZED_RAYS = 40_000

# A contour costs far more than a saddle point, so only this share of the generator's limits applies.
_SHARE = 0.08


def chosen_families(
    placement: Placement,
    distance: float,
    end: float,
    names: tuple[str, ...],
    selection: RaySelection,
    cutoff: float,
    frequency: float,
) -> tuple[Families, Tracks]:
    """Those that begin by `end` s. If they are too many, the error says how long a window can be."""
    threshold = 0.0
    if cutoff and not selection.names:
        tracer = Tracer(placement, distance, names, selection, frequency)
        threshold = cutoff * tracer.sizes(tracer.trace(end, 0.5)[1]).max(initial=0.0)

    def search(until: float, share: float) -> tuple[Families, Tracks] | None:
        try:
            generator = Generator(placement, distance, until, names, selection)
            families = generator.families(threshold, track_dropped=bool(cutoff), share=share)
        except TooManyRays:
            return None
        wanted = [batch[families.tracks(batch).onset < until] for batch in families.batches(8192)]
        family = np.concatenate([np.zeros(0, np.intc), *wanted])
        return (families, lifted(families.tracks(family))) if len(family) <= MAX_GENERALIZED_RAYS else None

    if found := search(end, _SHARE):
        return found
    fits, fails = 0.0, end
    for _ in range(6):
        middle = (fits + fails) / 2
        fits, fails = (middle, fails) if search(middle, _SHARE / 4) else (fits, middle)
    hint = f"; they are few until about {fits:.3g} s, and propmat has no such limit"
    raise TooManyRays(distance, end, f"{'a higher ' * bool(cutoff)}--cutoff, {CURES}{hint}")


def first_omission(
    placement: Placement, distance: float, end: float, names: tuple[str, ...], selection: RaySelection
) -> float:
    """The time in s before which no ray that the selection leaves out arrives."""
    if not selection.drops_paths:
        return math.inf
    straight = math.hypot(distance, placement.source_depth - placement.receiver_depth)
    safe = straight * float(placement.strata.slowness.min())
    # The window grows slowly, since the rays in it grow fast.
    step = max(end - safe, 0) / 256
    while safe < end:
        until = min(safe + step, end)
        try:
            generator = Generator(placement, distance, until, names, selection, rejected=True)
            families = generator.families(share=_SHARE)
        except TooManyRays:
            return safe
        first = min(
            (families.tracks(batch).onset.min() for batch in families.batches(8192)), default=math.inf
        )
        if first <= until:
            return float(first)
        safe, step = until, 1.3 * step
    return math.inf
