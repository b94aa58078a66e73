"""Where seismograms are wanted."""

import math
from dataclasses import dataclass
from typing import Any

from seistools.errors import InputError


@dataclass(frozen=True)
class Receiver:
    """A place `distance` km from the epicentre at `azimuth` degrees from north, `depth` km down.

    `back_azimuth` defaults to the flat earth's. The coordinates (degrees) only label the output.
    """

    distance: float
    azimuth: float = 0.0
    depth: float = 0.0
    name: str = ""
    network: str = ""
    back_azimuth: float | None = None
    coordinates: tuple[float, float] | None = None
    epicentre: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not (0 <= self.distance < math.inf and 0 <= self.depth < math.inf):
            raise InputError(
                f"a receiver's distance and depth must be finite and not negative, "
                f"not {self.distance:g} and {self.depth:g} km"
            )
        if not math.isfinite(self.azimuth + (self.back_azimuth or 0)):
            raise InputError("a receiver's azimuth must be a finite number of degrees")

    @classmethod
    def at_offset(cls, north: float, east: float, **more: Any) -> "Receiver":
        """A receiver `north` and `east` km from the epicentre."""
        return cls(math.hypot(north, east), math.degrees(math.atan2(east, north)) % 360, **more)

    @classmethod
    def at_coordinates(
        cls, latitude: float, longitude: float, epicentre: tuple[float, float], **more: Any
    ) -> "Receiver":
        """A receiver on the WGS84 ellipsoid. `epicentre` is latitude and longitude, in degrees."""
        from obspy.geodetics import gps2dist_azimuth

        for north, east in (epicentre, (latitude, longitude)):
            if not (abs(north) <= 90 and abs(east) <= 360):
                raise InputError(f"{north:g}, {east:g} is not a latitude and a longitude in degrees")
        metres, azimuth, back_azimuth = gps2dist_azimuth(*epicentre, latitude, longitude)
        return cls(
            metres / 1000,
            azimuth,
            back_azimuth=back_azimuth if metres else None,
            coordinates=(latitude, longitude),
            epicentre=epicentre,
            **more,
        )

    @property
    def radial_azimuth(self) -> float:
        """Where R points at the receiver, in degrees from north."""
        return (self.azimuth if self.back_azimuth is None else self.back_azimuth + 180) % 360
