"""How much of each Green's function a source puts on each component."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.sources.point import PointSource
from seistools.synthesis.receivers import Receiver

COMPONENTS = "ZRTNEP"


def tensor_weights(tensor: ArrayLike, azimuth: ArrayLike) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The weights of a moment tensor on Z, R and P, then on T, by the last two letters of each name.

    The azimuth is in radians. The first axis of `tensor` holds its six elements; the rest broadcasts.
    """
    nn, ee, dd, ne, nd, ed = np.asarray(tensor)
    cos, sin = np.cos(azimuth), np.sin(azimuth)
    cos2, sin2, one = cos * cos - sin * sin, 2 * sin * cos, np.ones_like(cos)
    in_plane = {
        "SS": (nn - ee) / 2 * cos2 + ne * sin2,
        "DS": nd * cos + ed * sin,
        "DD": (2 * dd - nn - ee) / 6 * one,
        "EX": (nn + ee + dd) / 3 * one,
    }
    return in_plane, {"SS": (nn - ee) / 2 * sin2 - ne * cos2, "DS": nd * sin - ed * cos}


@dataclass(frozen=True)
class Spread:
    """Receivers as arrays, with angles in radians."""

    distances: Floats
    azimuths: Floats
    radial_azimuths: Floats

    @classmethod
    def of(cls, receivers: Sequence[Receiver]) -> "Spread":
        distances, *angles = np.array([(r.distance, r.azimuth, r.radial_azimuth) for r in receivers], float).T
        return cls(distances, *np.radians(angles))

    def seen_from(self, source: PointSource) -> tuple[Floats, Floats]:
        """Distances in km and azimuths from a source that may lie off the epicentre."""
        if not (source.north or source.east):
            return self.distances, self.azimuths
        offsets = self.distances * np.exp(1j * self.azimuths) - complex(source.north, source.east)
        # Rounded, so that equal distances are computed once and a receiver above the source is at 0.
        return np.round(np.abs(offsets), 11), np.angle(offsets)

    def weights(self, source: PointSource, components: Sequence[str]) -> list[dict[str, Floats]]:
        """For each component, the weight at each receiver of the Green's functions that reach it.

        R and T refer to the epicentre. A component that is the name of a Green's function is that function.
        """
        if len(components[0]) > 1:
            return [{name: np.ones_like(self.distances)} for name in components]
        azimuths = self.seen_from(source)[1]
        in_plane, across = _source_weights(source, azimuths)
        turn = self.azimuths - azimuths
        bearings = {"R": turn, "T": turn + np.pi / 2, "N": turn - self.radial_azimuths}
        bearings["E"] = bearings["N"] + np.pi / 2
        result = []
        for component in components:
            if component in bearings:
                cos, sin = _tidy(np.cos(bearings[component]), 1), _tidy(np.sin(bearings[component]), 1)
                terms = {f"R{kind}": weight * cos for kind, weight in in_plane.items()}
                terms |= {f"T{kind}": weight * sin for kind, weight in across.items()}
            else:
                terms = {component + kind: weight for kind, weight in in_plane.items()}
            result.append({name: weight for name, weight in terms.items() if weight.any()})
        return result


def _source_weights(source: PointSource, azimuths: Floats) -> tuple[dict[str, Floats], dict[str, Floats]]:
    size = np.abs(source.moment_tensor).max()
    in_plane, across = (
        {kind: _tidy(weight, size) for kind, weight in part.items()}
        for part in tensor_weights(source.moment_tensor, azimuths)
    )
    if source.force.any():
        (north, east, down), size = source.force, np.abs(source.force).max()
        in_plane["HF"] = _tidy(north * np.cos(azimuths) + east * np.sin(azimuths), size)
        in_plane["VF"] = np.full_like(azimuths, down)
        across["HF"] = _tidy(north * np.sin(azimuths) - east * np.cos(azimuths), size)
    if source.sv_moment:
        in_plane["SV"] = np.full_like(azimuths, source.sv_moment)
    return in_plane, across


def _tidy(values: Floats, size: float) -> Floats:
    """Zero for mere rounding, so that the engine is not asked for a function that does not count."""
    return np.where(np.abs(values) < 1e-14 * size, 0.0, values)
