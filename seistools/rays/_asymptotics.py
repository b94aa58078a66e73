"""Geometrical arrivals and head waves of ray families, to first order in 1 / frequency.

A Green's function is the integral over slowness of a family's plane-wave factor f. Its saddle point gives
f sqrt(p / (r dr/dp)). A branch point, where f = f0 + f1 eta, gives -f1 p / (s sqrt(r) L**1.5), with L the
distance in the refractor (Maguire, 1974, A18 and A22).
"""

import dataclasses

import numpy as np

from seistools.arrays import Complexes, Floats, Integers
from seistools.rays._families import Families, Tracks
from seistools.rays._plane_waves import JUMP, beside_branch_point
from seistools.rays._pulses import Pulses

# A second, wider jump shows how far from a branch point f stays linear in eta.
_WIDE_JUMP = 1e-3


class Asymptotics:
    """The pulses of the functions `names` that arrive by `end` s.

    A reflection learns of the critical distances that are within half a period of it at `frequency` Hz.
    """

    def __init__(self, families: Families, names: tuple[str, ...], end: float, frequency: float) -> None:
        self.families, self.names, self.end, self.frequency = families, names, end, frequency
        self.distance, self.strata = families.distance, families.placement.strata
        self._evaluate = families.evaluator()

    def pulses(self, family: Integers) -> Pulses:
        """Head waves come out no weaker than they are: `saturated` completes them."""
        tracks = self.families.tracks(family)
        (values, reachable), head_time = tracks.branches, tracks.head_waves[0]
        lag, in_time = tracks.time[:, None] - head_time, tracks.time <= self.end
        is_head, direct = tracks.has_head_wave & (head_time <= self.end), np.flatnonzero(in_time)
        row, branch = np.nonzero(is_head | (reachable & in_time[:, None] & (lag * self.frequency < 0.5)))
        q = values[branch]

        # One call, grouped by family, takes the saddles and both sides of each branch cut.
        rows, step = np.concatenate([direct, row, row]), beside_branch_point(q)
        order = np.argsort(rows, kind="stable")
        points: tuple[np.ndarray, ...] = (
            tracks.family[rows],
            np.concatenate([tracks.reference[direct], q, q]),
            np.concatenate([tracks.offset[direct], step, step]),
            np.repeat([1.0, -1.0], [len(direct) + len(q), len(q)]),
        )
        factors = np.empty((len(rows), len(self.names)), complex)
        factors[order] = self._evaluate(self.names, *(column[order] for column in points)).T
        at_saddle, above, below = np.split(factors, [len(direct), len(direct) + len(q)])
        jump = (above - below) / 2
        jump[np.abs(jump) < 1e-13 * np.abs(above)] = 0
        real = jump.any(axis=1)
        nearest = np.full(len(tracks.time), np.inf)
        np.fmin.at(nearest, row[real], lag[row, branch][real])
        keep = real & is_head[row, branch]
        heads = self._head_waves(tracks, row[keep], branch[keep], jump[keep])
        return Pulses.join([self._reflections(tracks, direct, at_saddle, nearest[direct]), heads])

    def saturated(self, pulses: Pulses) -> Pulses:
        """The pulses, with each head wave dying away once its coefficient is no longer linear in eta.

        A pole close to the branch point, as that of the free surface is to P's, would otherwise make the head
        wave far too strong at all but the highest frequencies. Rows of one family must be adjacent.
        """
        heads, placement = pulses.take(pulses.glides), self.families.placement
        q, run = np.repeat(heads.slowness, 2), self.distance - heads.critical_distance
        points = (
            np.repeat(heads.family, 2),
            q,
            beside_branch_point(q, _WIDE_JUMP),
            np.resize([1, -1], len(q)),
        )
        sides = self._evaluate(self.names, *points).T
        spreading = np.sqrt(self.distance * run**3)[:, None]
        wide, narrow = (sides[1::2] - sides[::2]) / (2 * _WIDE_JUMP * spreading), heads.values
        parts = [pulses.take(~pulses.glides)]

        # With source and receiver level, f may hold g / eta instead: a direct wave of amplitude g / r.
        level = (heads.critical_distance == 0)[:, None]
        pole = level & (np.abs(wide) * _WIDE_JUMP < np.abs(narrow) * JUMP)
        if pole.any():
            direct = np.where(pole, -narrow * JUMP**2 * heads.slowness[:, None] * self.distance, 0)
            parts.append(dataclasses.replace(heads, values=direct, decay=0 * run).take(pole.any(axis=1)))
        unbounded = level & (placement.source_depth > self.strata.tops[placement.source_layer])
        wide, narrow = (np.where(pole | unbounded, 0, values) for values in (wide, narrow))

        units = placement.units(self.names)
        change, size = (np.linalg.norm(values / units, axis=1) for values in (narrow - wide, wide))
        duration = 0.5 * run * heads.slowness * _WIDE_JUMP**2 * size / np.maximum(change, 1e-300)
        duration = np.maximum(duration, 1e-30)
        decay, lag = np.maximum(heads.decay, 1 / duration), np.minimum(heads.critical_lag, duration)
        heads = dataclasses.replace(heads, values=narrow, decay=decay, critical_lag=lag)
        return Pulses.join([*parts, heads.take(size > 0)])

    def _loss_rates(self, tracks: Tracks) -> Floats:
        """Slowness squared over Q: over the vertical slowness, it is t* per km of depth."""
        inverse_q = self.strata.inverse_q[: len(tracks.slowness)]
        return np.where(np.isfinite(tracks.slowness), tracks.slowness, 0.0) ** 2 * inverse_q

    def _reflections(self, tracks: Tracks, rows: Integers, factors: Complexes, lag: Floats) -> Pulses:
        reference, offset = tracks.reference[rows], tracks.offset[rows]
        p, t_star = reference + offset, np.zeros(len(rows))
        if self.strata.model.has_q:
            thickness = tracks.thickness[rows]
            squares = (tracks.slowness - reference[:, None] - offset[:, None]) * (
                tracks.slowness + p[:, None]
            )
            t_star = thickness / np.sqrt(np.where(thickness > 0, squares, 1.0)) @ self._loss_rates(tracks)
        return Pulses(
            family=tracks.family[rows],
            time=tracks.time[rows],
            slowness=p,
            t_star=t_star,
            glides=np.zeros(len(rows), bool),
            decay=np.zeros(len(rows)),
            critical_distance=np.full(len(rows), np.nan),
            critical_lag=lag,
            cosine=np.sqrt(-offset * (reference + p)) / reference,
            values=factors / np.sqrt(tracks.reach[rows] * tracks.rate[rows])[:, None],
        )

    def _head_waves(self, tracks: Tracks, row: Integers, branch: Integers, jump: Complexes) -> Pulses:
        values, (times, criticals) = tracks.branches[0], tracks.head_waves
        q, time, critical = values[branch], times[row, branch], criticals[row, branch]
        run, t_star = self.distance - critical, np.zeros(len(row))
        if self.strata.model.has_q:
            eta, loss = tracks.vertical(values), self._loss_rates(tracks)
            slanted = tracks.thickness @ np.divide(loss[:, None], eta, out=np.zeros_like(eta), where=eta > 0)
            refractor = np.argmax(tracks.touched[row] & (tracks.slowness == q[:, None]), axis=1)
            t_star = slanted[row, branch] + run * loss[refractor] / q
        # At the critical distance the difference of the times is lost in rounding; its limit is not.
        lag = tracks.time[row] - time
        lag = np.where(lag < 1e-9 * time, run**2 / (2 * tracks.rate[row]), lag)
        return Pulses(
            family=tracks.family[row],
            time=time,
            slowness=q,
            t_star=t_star,
            glides=np.ones(len(row), bool),
            decay=1 / np.fmin(lag, time),
            critical_distance=critical,
            critical_lag=np.fmin(lag, np.inf),
            cosine=np.ones(len(row)),
            values=jump / (-JUMP * np.sqrt(self.distance * run**3))[:, None],
        )
