"""The arrivals at one receiver that are in time, strong enough and wanted."""

import math

import numpy as np

from seistools.arrays import Complexes, Floats
from seistools.errors import InputError, note
from seistools.parallel import checkpoint
from seistools.rays._asymptotics import Asymptotics
from seistools.rays._families import Families, Generator
from seistools.rays._naming import Namer
from seistools.rays._pulses import Mask, Pulses
from seistools.rays._routes import routes
from seistools.rays._strata import Placement
from seistools.rays.selection import RaySelection, TooManyRays

# Paths this much weaker than the cut-off count too if there is room, since several may add up to one arrival.
_MARGIN = 0.25


def check_options(cutoff: float, frequency: float | None = None, effort: float = 1.0) -> None:
    if not 0 < effort <= 1:
        raise InputError(f"the effort is a share of the size limits, above 0 and at most 1, not {effort:g}")
    if not 0 <= cutoff < 1:
        raise InputError(
            f"the cut-off is a fraction of the largest arrival, from 0 to below 1, not {cutoff:g}"
        )
    if frequency is not None and not 0 < frequency < math.inf:
        raise InputError(f"the frequency must be positive, not {frequency:g} Hz")


def with_all_components(names: tuple[str, ...]) -> tuple[str, ...]:
    """`names`, then the other motions from the same sources: the cut-off is on the whole motion."""
    more = [c + name[1:] for name in names for c in ("ZRT" if name[1:] in ("DS", "SS", "HF") else "ZR")]
    return tuple(dict.fromkeys([*names, *more]))


class Tracer:
    """The arrivals at one receiver that pass a selection, and a cut-off at `frequency` Hz.

    Each matrix in `motions` takes the Green's functions `names` to Z, R and T for one source. An arrival's
    size is its largest motion. By default there is one source for each kind in `names`.
    """

    def __init__(
        self,
        placement: Placement,
        distance: float,
        names: tuple[str, ...],
        selection: RaySelection,
        frequency: float,
        motions: Complexes | None = None,
    ) -> None:
        self.placement, self.distance, self.names = placement, distance, names
        self.selection, self.frequency = selection, frequency
        units = placement.units(names)
        if motions is None:
            kinds = dict.fromkeys(name[1:] for name in names)
            motions = (
                np.array([[[n == c + kind for n in names] for c in "ZRT"] for kind in kinds]) / units + 0j
            )
        self.motions = motions / (np.abs(motions * units).sum(axis=-1).max() or 1.0)

    def sizes(self, pulses: Pulses) -> Floats:
        """Before attenuation, since an arrival that Q has weakened may still rule at lower frequencies."""
        return np.linalg.norm(self.motions @ pulses.at(self.frequency).T, axis=1).max(axis=0)

    def trace(self, end: float, cutoff: float, effort: float = 1.0) -> tuple[Families, Pulses]:
        """The arrivals by `end` s, in order of time. `effort` is the share of the size limits to use."""
        generator = Generator(self.placement, self.distance, end, self.names, self.selection)
        cutoff = 0.0 if self.selection.names else cutoff
        bound = generator.bounds.largest(self.distance)
        # A coarse search finds the largest arrival, which sets the threshold of the true one.
        threshold, largest, margin = max(0.05, cutoff) * bound if cutoff else 0.0, 0.0, _MARGIN
        while True:
            share = 1.0 if not cutoff or margin == 1 else 0.15 if largest else 0.02
            try:
                families = generator.families(threshold, share=min(share, effort))
            except TooManyRays:
                if margin == 1 or not largest:
                    raise
                threshold, margin = threshold / margin, 1.0
                continue
            pulses, largest = self._strong_pulses(families, end, cutoff, largest)
            needed = margin * cutoff * largest
            if threshold <= max(1.2 * needed, 1e-9 * bound * cutoff):
                break
            threshold = needed if needed > 1e-6 * threshold else 0.03 * threshold
        if margin == 1:
            note(f"the rays are very many, so amplitudes hold only to about {2 * cutoff:g} of the largest")
        pulses = pulses.take(self._selected(families, pulses))
        return families, pulses.take(np.lexsort((pulses.slowness, pulses.time)))

    def _strong_pulses(
        self, families: Families, end: float, cutoff: float, known: float
    ) -> tuple[Pulses, float]:
        """Those above the cut-off, and the size of the largest, which is about `known` or more."""
        asymptotics, parts = Asymptotics(families, self.names, end, self.frequency), []
        for batch in list(families.batches(4096)) or [np.zeros(0, np.intc)]:
            checkpoint()
            pulses = asymptotics.pulses(batch)
            parts.append(asymptotics.saturated(pulses.take(self.sizes(pulses) > cutoff * known / 2)))
        pulses = Pulses.join(parts)
        sizes = self.sizes(pulses)
        largest = float(sizes.max(initial=0.0))
        return pulses.take((sizes >= cutoff * largest) & (sizes > 0)), largest

    def _selected(self, families: Families, pulses: Pulses) -> Mask:
        """The filters that tell a head wave from the ray it runs ahead of."""
        selection, slowness = self.selection, self.placement.strata.slowness
        keep = np.ones(len(pulses), bool)
        if selection.only:
            level = pulses.glides & (pulses.critical_distance == 0)
            level &= np.isin(pulses.slowness, slowness[2 * self.placement.source_layer :][:2])
            level &= self.placement.source_depth == self.placement.receiver_depth
            keep &= (pulses.glides & ~level) == (selection.only == "head-waves")
        if selection.p_only:
            keep &= ~pulses.glides | np.isin(pulses.slowness, slowness[::2])
        if selection.names or selection.codes:
            namer = Namer(self.placement, selection.moho)
            names = {namer.name(*meaning) for name in selection.names for meaning in namer.meanings(name)}
            codes = {namer.parse_code(code) for code in selection.codes}
            for row, route in enumerate(routes(families, pulses)):
                keep[row] &= (
                    not selection.names or namer.name(namer.spelling(route.legs), route.glide) in names
                )
                keep[row] &= not codes or tuple(namer.code(route.legs, route.glide)) in codes
        return keep
