"""A source from the words that the command line and source files share."""

import math

from seistools.errors import InputError, note
from seistools.sources.fault import RectangularFault, Source
from seistools.sources.mechanism import moment_from_magnitude
from seistools.sources.point import PointSource
from seistools.sources.time_functions import TimeFunction

DEFAULT_MOMENT = 1e15


def chosen_moment(moment: float | None, mw: float | None) -> float | None:
    """The scalar moment in N m, if either measure of it was given."""
    if moment is not None and mw is not None:
        raise InputError("give the moment or mw, not both")
    if moment is not None and not 0 < moment < math.inf:
        raise InputError(f"the moment must be positive, not {moment:g} N m")
    return moment if mw is None else moment_from_magnitude(mw)


def describe_source(
    *,
    depth: float,
    plane: tuple[float, ...] | None = None,
    moment_tensor: tuple[float, ...] | None = None,
    explosion: bool = False,
    force: tuple[float, ...] | None = None,
    sv_source: float | None = None,
    moment: float | None = None,
    mw: float | None = None,
    weight: float = 1.0,
    stf: str | TimeFunction = "step",
    north: float = 0.0,
    east: float = 0.0,
    delay: float = 0.0,
    length: float | None = None,
    width: float | None = None,
    rupture_velocity: float | None = None,
    hypocentre: tuple[float, float] | None = None,
    spacing: float | None = None,
) -> Source:
    """One kind of source, scaled to the moment if there is one. `sv_source` is a weight on that moment."""
    kinds = sum(kind is not None for kind in (plane, moment_tensor, force)) + explosion
    if kinds > 1 or not (kinds or sv_source):
        raise InputError("give one kind of source: a double couple, a moment tensor, an explosion or a force")
    size = chosen_moment(moment, mw)
    if force is not None and (size or sv_source):
        raise InputError("a force has no moment; its three components, in N, give its size")
    if size is None and force is None and moment_tensor is None:
        note(f"no moment or mw was given, so the moment is {DEFAULT_MOMENT:g} N m")
        size = DEFAULT_MOMENT

    if plane is not None:
        source = PointSource.double_couple(depth, plane[0], plane[1], plane[2], 1.0)
    elif explosion:
        source = PointSource.explosion(depth, 1.0)
    elif moment_tensor is not None:
        source = PointSource(depth, moment_tensor)
    else:
        source = PointSource(depth, force=force or (0, 0, 0), sv_moment=sv_source or 0.0)
    unit = source.moment or 1.0
    source = source.replace(stf=stf, north=north, east=east, delay=delay, sv_moment=(sv_source or 0.0) * unit)
    source = source.scaled(weight * (size / unit if size else 1.0))

    if length is None and width is None:
        if not (rupture_velocity is None and hypocentre is None and spacing is None):
            raise InputError("a rupture velocity, hypocentre or spacing needs a fault's length and width")
        return source
    if plane is None:
        raise InputError("a fault needs a double couple, whose strike and dip give its plane")
    return RectangularFault(
        source,
        plane[0],
        plane[1],
        length or 0.0,
        width or 0.0,
        rupture_velocity,
        hypocentre or (0.5, 0.5),
        spacing,
    )
