"""Reasons not to trust a fit."""

from collections.abc import Iterator

from seistools.inversion.source.result import SourceFit

_LEAST_STATIONS = {"double-couple": 3, "deviatoric": 4, "full": 5, "fixed": 1}
_LEAST_RESOLUTION = 0.03
_WIDEST_GAP = 270.0
_LEAST_VARIANCE_REDUCTION = 40.0
_WIDEST_SPREAD = 30.0
_LARGEST_MW = 9.6


def find_doubts(fit: SourceFit) -> Iterator[str]:
    used = [station for station in fit.stations if station.used]
    # Sensors at one place see the source from one side only.
    places = len({(float(f"{station.distance:.2g}"), round(station.azimuth / 2)) for station in used})
    simpler = "" if fit.kind == "double-couple" else ", or use --tensor double-couple"
    if places < (least := _LEAST_STATIONS[fit.kind]):
        yield (
            f"too few stations: a {fit.kind} tensor needs {least} and has {places}, so other sources may fit "
            f"as well; add stations{simpler}"
        )
    elif fit.kind != "fixed" and fit.azimuthal_gap > _WIDEST_GAP:
        yield f"the azimuthal gap is {fit.azimuthal_gap:.0f} degrees; add stations on the other side"
    if fit.resolution < _LEAST_RESOLUTION:
        yield (
            f"part of the tensor is not resolved: its waves are {fit.resolution:.1g} times those of "
            f"the rest; add components or stations, or raise --band{simpler}"
        )
    if fit.variance_reduction < _LEAST_VARIANCE_REDUCTION:
        yield (
            f"the fit is poor, with a variance reduction of {fit.variance_reduction:.0f} %; "
            "check the model, --motion and the origin time, or lower --band"
        )
    if (angle := fit.spread.get("kagan_angle_deg", 0.0)) > _WIDEST_SPREAD:
        yield f"the mechanism is unstable: leaving stations out gives it an error of {angle:.0f} degrees"
    depths = [variant.depth for variant in fit.by_depth]
    if len(depths) > 1 and fit.depth in (depths[0], depths[-1]) and fit.depth > 0:
        yield f"the best depth, {fit.depth:g} km, is at the end of those tried; widen --depths"
    bound = fit.settings.max_shift
    if bound and (held := sum(abs(station.shift) > 0.999 * bound for station in used)) > len(used) / 3:
        yield (
            f"{held} of {len(used)} stations are at the largest shift, {bound:.3g} s; "
            "check the origin time and --stf, or raise --max-shift"
        )
    if fit.mw > _LARGEST_MW:
        yield f"Mw {fit.mw:.1f} is beyond any earthquake; if the records are not in SI units, give --scale"
