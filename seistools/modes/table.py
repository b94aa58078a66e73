"""The phase velocities of modes on a grid of frequencies: the costly part of a sum, whatever the source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from seistools.arrays import Floats, Integers
from seistools.curves import WAVES, check_wave
from seistools.errors import InputError
from seistools.modes.locking import Cap
from seistools.modes.roots import EVERY_MODE, all_modes
from seistools.modes.shapes import ModeShapes
from seistools.modes.stack import Stack
from seistools.modes.waveguide import as_periods, waveguide

ModeChoice = tuple[int, ...] | Literal["all"]

# A piece of work has about this many roots at most, and this many of roots times its breadth.
_PIECE_ROOTS = 4096
_PIECE_ITEMS = 500_000


def chosen_waves(wave: str) -> tuple[str, ...]:
    if wave != "both":
        check_wave(wave)
    return WAVES if wave == "both" else (wave,)


def chosen_modes(modes: int | Sequence[int] | str) -> ModeChoice:
    if isinstance(modes, str) and modes == "all":
        return "all"
    numbers = np.ravel(modes)
    if not (numbers.size and numbers.dtype.kind in "iuf" and np.all((numbers >= 0) & (numbers % 1 == 0))):
        raise InputError(f"modes must be whole numbers from 0, the fundamental, or 'all', not {modes!r}")
    return tuple(sorted({int(number) for number in numbers}))


@dataclass(frozen=True, eq=False)
class Roots:
    """The modes of one wave: `counts` of them at each frequency, then their numbers and velocities (km/s)."""

    counts: Integers
    modes: Integers
    phase_velocity: Floats

    @classmethod
    def find(cls, stack: Stack, frequencies: Floats, modes: ModeChoice, jobs: int | None) -> "Roots":
        """At frequencies in Hz."""
        guide = waveguide(stack.flat, as_periods(1 / frequencies), stack.wave)
        index, mode, velocity = all_modes(guide, EVERY_MODE if modes == "all" else modes[-1], jobs)
        order = np.argsort(index, kind="stable")
        counts = np.bincount(index, minlength=len(frequencies))
        return cls(counts, mode[order], velocity[order]).only(modes)

    @classmethod
    def join(cls, parts: Sequence["Roots"]) -> "Roots":
        return cls(
            *map(np.concatenate, zip(*((p.counts, p.modes, p.phase_velocity) for p in parts), strict=True))
        )

    @cached_property
    def bounds(self) -> Integers:
        """The roots of frequency i are those from bounds[i] to bounds[i + 1]."""
        return np.concatenate([[0], np.cumsum(self.counts)]).astype(np.intp)

    def part(self, frequencies: slice) -> "Roots":
        roots = slice(self.bounds[frequencies.start or 0], self.bounds[frequencies.stop])
        return Roots(self.counts[frequencies], self.modes[roots], self.phase_velocity[roots])

    def only(self, modes: ModeChoice) -> "Roots":
        if modes == "all":
            return self
        kept = np.isin(self.modes, modes)
        counts = np.diff(np.concatenate([[0], np.cumsum(kept)])[self.bounds])
        return Roots(counts, self.modes[kept], self.phase_velocity[kept])

    def pieces(self, breadth: int) -> list[slice]:
        """Runs of whole frequencies, none empty, for work of `breadth` layers or distances for each root."""
        size = max(16, min(_PIECE_ROOTS, _PIECE_ITEMS // breadth))
        firsts = np.searchsorted(self.bounds, np.arange(0, self.bounds[-1], size), side="right") - 1
        edges = [*sorted(set(firsts.tolist())), len(self.counts)]
        return [slice(*ends) for ends in pairwise(edges)]

    def shapes(self, stack: Stack, omega: Floats, piece: slice) -> ModeShapes:
        """The modes of one piece. `omega` (rad/s) has every frequency."""
        part = self.part(piece)
        return ModeShapes(stack, np.repeat(omega[piece], part.counts), part.phase_velocity)


@dataclass(frozen=True, eq=False)
class ModeTable:
    """The roots of each wave at 1, 2, 3, ... times `frequency_step` Hz, in the model with this `fingerprint`.

    `modes` says which were looked for, and `cap` is the cap of a table of locked modes.
    """

    fingerprint: str
    frequency_step: float
    modes: ModeChoice
    cap: Cap | None
    roots: Mapping[str, Roots]

    def holds(self, modes: ModeChoice) -> bool:
        return self.modes == "all" or (modes != "all" and set(modes) <= set(self.modes))

    def reach(self, wave: str) -> int:
        """How many frequencies the table has of this wave."""
        return len(self.roots[wave].counts) if wave in self.roots else 0

    def extended(self, stack: Stack, count: int, jobs: int | None) -> "ModeTable":
        """This table, with at least `count` frequencies of the stack's wave."""
        known = self.reach(stack.wave)
        if known >= count:
            return self
        added = Roots.find(
            stack, self.frequency_step * np.arange(known + 1, count + 1, dtype=float), self.modes, jobs
        )
        roots = {**self.roots, stack.wave: Roots.join([self.roots[stack.wave], added]) if known else added}
        return ModeTable(self.fingerprint, self.frequency_step, self.modes, self.cap, roots)
