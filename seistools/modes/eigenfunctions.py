"""Displacement and stress of modes against depth, and their energy integrals (Panza, 1988, section 4).

With depth and vertical motion counted downwards, a Rayleigh mode moves as vertical(z) cos(w t - k x) and
radial(z) sin(w t - k x), so it is retrograde where the two have the same sign.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from seistools.arrays import ArrayLike, Floats, Integers, frozen_floats
from seistools.curves import Curves, Table
from seistools.earth.model import Model
from seistools.errors import InputError, warn
from seistools.limits import check_count
from seistools.modes.depth_grid import depth_grid
from seistools.modes.dispersion import one_model
from seistools.modes.shapes import ModeShapes
from seistools.modes.stack import Stack
from seistools.modes.table import Roots, chosen_modes, chosen_waves
from seistools.modes.validity import check_modes_exist
from seistools.modes.waveguide import as_periods
from seistools.parallel import thread_map

Result = TypeVar("Result")

NORMALISATIONS = ("surface", "energy")
PROFILES = {
    "rayleigh": ("radial", "vertical", "shear_stress_gpa_per_km", "normal_stress_gpa_per_km"),
    "love": ("transverse", "shear_stress_gpa_per_km"),
}
MAX_PROFILE_POINTS = 20_000_000

# Surface motion below this, for unit energy, would scale the integrals past the range of a float.
_LOST = 1e-100


@dataclass(frozen=True, eq=False)
class Eigenfunctions:
    """`profiles[name][i, j]` is the mode in row i of `integrals`, at `depths[j]` km.

    The names are radial, vertical and transverse (displacement), shear_stress_gpa_per_km and
    normal_stress_gpa_per_km (on a horizontal plane, for displacement in km). NaN fills what a wave lacks.
    """

    integrals: Curves
    depths: Floats
    profiles: Mapping[str, Floats]

    def table(self) -> Table:
        """One row for each mode and depth."""
        repeated = {name: np.repeat(values, len(self.depths)) for name, values in self.integrals.items()}
        return {
            **{name: repeated[name] for name in ("wave", "mode", "period_s")},
            "depth_km": np.tile(self.depths, self.integrals.size),
            **{name: values.ravel() for name, values in self.profiles.items()},
            "normalisation": repeated["normalisation"],
        }


def energy_integrals(
    model: Model,
    periods: ArrayLike,
    wave: str = "rayleigh",
    modes: int | Sequence[int] | str = 0,
    *,
    normalisation: str = "surface",
    jobs: int | None = None,
) -> Curves:
    """A row for each mode and period (s), with its velocities and integrals; docs/modesum.md defines them.

    `normalisation` makes the vertical (or transverse) displacement 1 at the top of the solid, or with
    "energy" makes I1 equal to 1. A mode too faint at the surface gets the latter, and its row says so.
    """
    found = _FoundModes(model, periods, wave, modes, normalisation, jobs)
    return found.integrals()[0]


def eigenfunctions(
    model: Model,
    periods: ArrayLike,
    wave: str = "rayleigh",
    modes: int | Sequence[int] | str = 0,
    *,
    depths: ArrayLike | None = None,
    normalisation: str = "surface",
    jobs: int | None = None,
) -> Eigenfunctions:
    """The modes of `energy_integrals` at `depths` in km; by default, at enough depths to show them all."""
    found = _FoundModes(model, periods, wave, modes, normalisation, jobs)
    integrals, order = found.integrals()
    grid = (
        depth_grid(found.each(lambda shapes: shapes)) if depths is None else frozen_floats(depths, "depths")
    )
    if grid.ndim != 1 or not grid.size:
        raise InputError("depths must be a list of numbers in km")
    cure = "ask for fewer modes, periods or depths, or for the integrals alone"
    check_count(integrals.size * grid.size, MAX_PROFILE_POINTS, "values of each eigenfunction", cure)
    present = {name for wave in found.roots for name in PROFILES[wave]}
    names = [
        name for name in ("radial", "vertical", "transverse", *PROFILES["rayleigh"][2:]) if name in present
    ]
    parts = list(found.each(lambda shapes: _profiles(shapes, grid, normalisation, names)))
    return Eigenfunctions(
        integrals, grid, dict(zip(names, np.concatenate(parts, axis=1)[:, order], strict=True))
    )


class _FoundModes:
    """The roots asked for, which are worked on in pieces: by wave, then period, then mode."""

    def __init__(
        self,
        model: Model,
        periods: ArrayLike,
        wave: str,
        modes: int | Sequence[int] | str,
        normalisation: str,
        jobs: int | None,
    ) -> None:
        if normalisation not in NORMALISATIONS:
            raise InputError(f"the normalisation must be surface or energy, not {normalisation!r}")
        self.model, self.normalisation, self.jobs = one_model(model), normalisation, jobs
        self.periods = np.array(list(dict.fromkeys(as_periods(periods).tolist())))
        if not self.periods.size:
            raise InputError("give at least one period")
        chosen = chosen_modes(modes)
        self.roots = {
            w: Roots.find(Stack(model, w), 1 / self.periods, chosen, jobs) for w in chosen_waves(wave)
        }
        check_modes_exist(self.roots, chosen, f"at periods of {self.periods.min():g} s or more")

    def each(self, function: Callable[[ModeShapes], Result]) -> Iterator[Result]:
        for wave, roots in self.roots.items():
            yield from self._each_of(Stack(self.model, wave), roots, function)

    def _each_of(
        self, stack: Stack, roots: Roots, function: Callable[[ModeShapes], Result]
    ) -> Iterator[Result]:
        omega = 2 * math.pi / self.periods
        pieces = roots.pieces(len(self.model))
        yield from thread_map(
            lambda piece: function(roots.shapes(stack, omega, piece)), pieces, self.jobs, "modes"
        )

    def integrals(self) -> tuple[Curves, Integers]:
        """The rows by wave, then mode, then period; and where each stands in the order of work."""
        parts = list(self.each(lambda shapes: _integrals(shapes, self.normalisation)))
        counts = [roots.modes.size for roots in self.roots.values()]
        modes = np.concatenate([roots.modes for roots in self.roots.values()])
        periods = np.concatenate([np.repeat(self.periods, roots.counts) for roots in self.roots.values()])
        columns = {"wave": np.repeat(list(self.roots), counts), "mode": modes, "period_s": periods}
        columns |= {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        if "rayleigh" not in self.roots:
            del columns["ellipticity"]
        if faint := np.count_nonzero(columns["normalisation"] != self.normalisation):
            warn(
                f"{faint} of the modes move the surface too little to be scaled by it, so they are scaled to "
                "I1 = 1, as their rows say; --normalisation energy does that to all"
            )
        order = np.lexsort((modes, np.repeat(range(len(counts)), counts)))
        return Curves(columns).rows(order), order


def _scale(shapes: ModeShapes, normalisation: str) -> tuple[Floats, Floats, np.ndarray]:
    """The true displacement at the top of the solid, the factor on each mode, and if the former gave it."""
    stack = shapes.stack
    floor = stack.model.water_layers
    faces = shapes.face_displacements[floor - stack.first_layer :]
    surface = faces[0] * stack.unflattening(np.array(stack.model.tops[floor]))[0]
    size = np.sqrt(shapes.kinetic)
    by_surface = (np.abs(surface[-1]) > _LOST * size) & (normalisation == "surface")
    shallowest = np.take_along_axis(faces[:, -1], np.argmax(faces[:, -1] != 0, axis=0)[None], axis=0)[0]
    return surface, 1 / np.where(by_surface, surface[-1], np.copysign(size, shallowest)), by_surface


def _integrals(shapes: ModeShapes, normalisation: str) -> dict[str, np.ndarray]:
    surface, factor, by_surface = _scale(shapes, normalisation)
    group, gamma = shapes.group_velocity, shapes.gamma
    columns = {"phase_km_s": shapes.phase_velocity, "group_km_s": group}
    columns["ellipticity"] = np.full(group.shape, np.nan)
    if shapes.stack.wave == "rayleigh":
        np.divide(surface[0], surface[1], out=columns["ellipticity"], where=np.abs(surface[1]) > _LOST)
    if shapes.stack.model.has_q:
        with np.errstate(divide="ignore"):
            columns |= {"gamma_1_km": gamma, "q": shapes.omega / np.abs(2 * gamma * group)}
    return columns | {
        "frequency_hz": shapes.omega / (2 * math.pi),
        "wavenumber_1_km": shapes.wavenumber,
        "i1_g_cm3_km": shapes.kinetic * factor**2,
        "i3_gpa_km": shapes.flux * factor**2,
        "kinetic_gpa_per_km": shapes.omega**2 * shapes.kinetic * factor**2,
        "strain_gpa_per_km": shapes.strain * factor**2,
        "amplitude_1_gpa_km": surface[-1] ** 2 / (2 * shapes.flux),
        "normalisation": np.where(by_surface, *NORMALISATIONS),
    }


def _profiles(shapes: ModeShapes, depths: Floats, normalisation: str, names: list[str]) -> Floats:
    """Shape (names, modes, depths)."""
    values = shapes.at(depths) * _scale(shapes, normalisation)[1]
    displacement, _, stress = shapes.stack.unflattening(depths)
    profiles = np.full((len(names), len(shapes.omega), len(depths)), np.nan)
    for row, name in enumerate(PROFILES[shapes.stack.wave]):
        profiles[names.index(name)] = values[:, row].T * (stress if "stress" in name else displacement)
    return profiles
