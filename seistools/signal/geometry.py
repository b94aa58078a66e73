"""Distances and directions on the earth. Positions are (latitude, longitude) in degrees."""

import math
import warnings

from seistools.earth.checks import EARTH_RADIUS
from seistools.errors import InputError

KM_PER_DEGREE = math.radians(EARTH_RADIUS)
_FLATTENING = 1 / 298.257223563

Position = tuple[float, float]


def check_position(latitude: float, longitude: float) -> Position:
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise InputError(f"{latitude:g}, {longitude:g} is not a latitude and a longitude in degrees")
    return (latitude, longitude)


def geodesic(source: Position, receiver: Position) -> tuple[float, float, float]:
    """Distance in km, azimuth and back azimuth in degrees, on the WGS84 ellipsoid."""
    from obspy.geodetics import gps2dist_azimuth

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # near the antipode obspy advertises another package
        metres, azimuth, back_azimuth = gps2dist_azimuth(*source, *receiver)
    return metres / 1000, azimuth % 360, back_azimuth % 360


def rough_distance(first: Position, second: Position) -> float:
    """Distance in km on a sphere, good to 0.6 %. It needs no obspy."""
    north_1, east_1, north_2, east_2 = map(math.radians, (*first, *second))
    across = math.cos(north_1) * math.cos(north_2) * math.sin((east_2 - east_1) / 2) ** 2
    return 2 * EARTH_RADIUS * math.asin(min(1.0, math.sqrt(math.sin((north_2 - north_1) / 2) ** 2 + across)))


def turn_between(first: float, second: float) -> float:
    """The signed angle from one azimuth to another, from -180 to 180 degrees."""
    return (second - first + 180) % 360 - 180


def geocentric_distance(first: Position, second: Position) -> float:
    """The angle in degrees at the earth's centre, by which travel times are tabulated."""
    one, other = (
        (math.degrees(math.atan((1 - _FLATTENING) ** 2 * math.tan(math.radians(latitude)))), longitude)
        for latitude, longitude in (first, second)
    )
    return rough_distance(one, other) / KM_PER_DEGREE
