"""Geometrical arrivals and head waves of ray families, to first order in 1 / frequency.

A Green's function is the integral over slowness of a family's plane-wave factor f. Its saddle point gives f
sqrt(p / (r dr/dp)). A branch point, where f = f0 + f1 eta, gives -f1 p / (s sqrt(r) L**1.5), with L the
distance in the refractor (Maguire, 1974, A18 and A22).
"""

import dataclasses
import math

import numpy as np

from seistools.arrays import Complexes, Floats, Integers
from seistools.errors import InputError
from seistools.rays._families import Evaluator, Families, Generator, Tracks
from seistools.rays._naming import Namer
from seistools.rays._plane_waves import JUMP, beside_branch_point
from seistools.rays._pulses import Pulses
from seistools.rays._routes import routes
from seistools.rays._strata import Placement
from seistools.rays.selection import RaySelection

# Paths this much weaker than the cut-off still count, since several may add up to one arrival.
_MARGIN = 0.25


def check_options(cutoff: float, frequency: float | None = None) -> None:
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
        return np.linalg.norm(self.motions @ pulses.at(self.frequency).T, axis=1).max(axis=0)

    def trace(self, end: float, cutoff: float) -> tuple[Families, Pulses]:
        """The arrivals by `end` s, in order of time."""
        generator = Generator(self.placement, self.distance, end, self.names, self.selection)
        cutoff = 0.0 if self.selection.names else cutoff
        bound = generator.bounds.largest(self.distance)
        # A coarse search finds the largest arrival, which sets the threshold of the true one.
        threshold, largest = 0.02 * bound * bool(cutoff), 0.0
        while True:
            families = generator.families(threshold)
            pulses, largest = self._strong_pulses(families, end, cutoff, largest)
            needed = _MARGIN * cutoff * largest
            if threshold <= max(needed, 1e-9 * bound * cutoff):
                break
            threshold = needed if needed > 1e-5 * threshold else 0.03 * threshold
        pulses = pulses.take(self._selected(families, pulses))
        return families, pulses.take(np.lexsort((pulses.slowness, pulses.time)))

    def _strong_pulses(
        self, families: Families, end: float, cutoff: float, largest: float
    ) -> tuple[Pulses, float]:
        evaluate, parts, floor, largest = families.evaluator(), [], cutoff * largest / 2, 0.0
        for batch in list(families.batches(4096)) or [np.zeros(0, np.intc)]:
            pulses = self._pulses(families.tracks(batch), evaluate, end)
            sizes = self.sizes(pulses)
            largest = max(largest, sizes.max(initial=0.0))
            parts.append(pulses.take(sizes > min(floor, cutoff * largest)))
        pulses = Pulses.join(parts)
        return pulses.take(self.sizes(pulses) >= cutoff * largest), largest

    def _pulses(self, tracks: Tracks, evaluate: Evaluator, end: float) -> Pulses:
        values, reachable = tracks.branches
        head_time = tracks.head_waves[0]
        lag = tracks.time[:, None] - head_time
        is_head = tracks.has_head_wave & (head_time <= end)
        direct = np.flatnonzero(tracks.time <= end)
        near = reachable & (tracks.time <= end)[:, None] & (lag * self.frequency < 0.5)
        row, branch = np.nonzero(is_head | near)
        q = values[branch]

        # One call, grouped by family, takes the saddles and both sides of each branch cut.
        rows = np.r_[direct, row, row]
        order = np.argsort(rows, kind="stable")
        step = beside_branch_point(q)
        points = (
            tracks.family[rows],
            np.r_[tracks.reference[direct], q, q],
            np.r_[tracks.offset[direct], step, step],
            np.repeat([1.0, -1.0], [len(direct) + len(q), len(q)]),
        )
        factors = np.empty((len(rows), len(self.names)), complex)
        factors[order] = evaluate(self.names, *(column[order] for column in points)).T
        at_saddle, above, below = np.split(factors, [len(direct), len(direct) + len(q)])
        jump = np.where(np.abs(above - below) > 1e-13 * np.abs(above), (above - below) / 2, 0)
        real = jump.any(axis=1)
        nearest = np.full(len(tracks.time), np.inf)
        np.fmin.at(nearest, row[real], lag[row, branch][real])

        keep = real & is_head[row, branch]
        row, branch, jump = row[keep], branch[keep], jump[keep]
        heads = self._head_waves(tracks, row, branch, -jump / JUMP)
        level = np.isnan(tracks.time[row])
        parts = [self._reflections(tracks, direct, at_saddle, nearest[direct]), heads.take(~level)]
        if level.any():
            parts += self._level_waves(heads.take(level), jump[level], evaluate)
        return Pulses.join(parts)

    def _loss_rates(self, tracks: Tracks) -> Floats:
        """Slowness squared over Q: over the vertical slowness, it is t* per km of depth."""
        inverse_q = self.placement.strata.inverse_q[: len(tracks.slowness)]
        return np.where(np.isfinite(tracks.slowness), tracks.slowness, 0.0) ** 2 * inverse_q

    def _reflections(self, tracks: Tracks, rows: Integers, factors: Complexes, lag: Floats) -> Pulses:
        reference, offset, thickness = tracks.reference[rows], tracks.offset[rows], tracks.thickness[rows]
        p, nothing, t_star = reference + offset, np.zeros(len(rows)), np.zeros(len(rows))
        if self.placement.strata.model.has_q:
            squares = (tracks.slowness - reference[:, None] - offset[:, None]) * (
                tracks.slowness + p[:, None]
            )
            t_star = thickness / np.sqrt(np.where(thickness > 0, squares, 1.0)) @ self._loss_rates(tracks)
        spreading = np.sqrt(tracks.reach[rows] * tracks.rate[rows])
        cosine = np.sqrt(-offset * (reference + p)) / reference
        return Pulses(
            tracks.family[rows], tracks.time[rows], p, t_star, nothing > 0, nothing, nothing + np.nan,
            lag, cosine, factors / spreading[:, None],
        )  # fmt: skip

    def _head_waves(self, tracks: Tracks, row: Integers, branch: Integers, coefficient: Complexes) -> Pulses:
        """`coefficient` is -f1 p."""
        values, (times, criticals) = tracks.branches[0], tracks.head_waves
        q, time, critical = values[branch], times[row, branch], criticals[row, branch]
        run, t_star = self.distance - critical, np.zeros(len(row))
        if self.placement.strata.model.has_q:
            eta, loss = tracks.vertical(values), self._loss_rates(tracks)
            slanted = tracks.thickness @ np.divide(loss[:, None], eta, out=np.zeros_like(eta), where=eta > 0)
            refractor = np.argmax(tracks.touched[row] & (tracks.slowness == q[:, None]), axis=1)
            t_star = slanted[row, branch] + run * loss[refractor] / q
        # At the critical distance the difference of the times is lost in rounding; its limit is not.
        lag = tracks.time[row] - time
        lag = np.where(lag < 1e-9 * time, run**2 / (2 * tracks.rate[row]), lag)
        ones = np.ones(len(row))
        return Pulses(
            tracks.family[row], time, q, t_star, ones > 0, 1 / np.fmin(lag, time), critical,
            np.nan_to_num(lag, nan=np.inf), ones, coefficient / np.sqrt(self.distance * run**3)[:, None],
        )  # fmt: skip

    def _level_waves(self, heads: Pulses, jump: Complexes, evaluate: Evaluator) -> list[Pulses]:
        """With source and receiver level, f may also hold g / eta, a direct wave of amplitude g / r."""
        q = np.repeat(heads.slowness, 2)
        step = beside_branch_point(q, 2 * JUMP)
        sides = evaluate(self.names, np.repeat(heads.family, 2), q, step, np.tile([1.0, -1.0], len(heads))).T
        pole = (2 * jump - (sides[::2] - sides[1::2]) / 2) * 2 / 3
        pole[np.abs(pole) < 1e-3 * np.abs(jump).max(axis=1, keepdims=True)] = 0
        direct = pole * (JUMP * heads.slowness / self.distance)[:, None]
        return [
            dataclasses.replace(heads, values=np.where(pole == 0, heads.values, 0)),
            dataclasses.replace(heads, values=direct, decay=np.zeros(len(heads))),
        ]

    def _selected(self, families: Families, pulses: Pulses) -> Integers:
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
