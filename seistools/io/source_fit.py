"""A fitted source as source YAML, and as QuakeML."""

import hashlib
import io
import math
from typing import Any

from seistools.errors import InputError
from seistools.inversion.source.result import SourceFit, StationFit, Variant
from seistools.io.sources import significant, source_entry
from seistools.io.yaml_writer import format_yaml
from seistools.sources import mechanism

_ANGLES = ("strike", "dip", "rake")


def format_source_fit(fit: SourceFit) -> str:
    """YAML that `--source` reads, with a `fit` block that describes the result."""
    settings = fit.settings
    block: dict[str, Any] = {"tensor": fit.kind, "reliable": not fit.doubts}
    if fit.doubts:
        block["warnings"] = list(fit.doubts)
    block |= {
        "depth_km": fit.depth,
        "mw": _rounded(fit.mw, 3),
        "moment_n_m": significant([fit.best.moment])[0],
    }
    if fit.kind == "fixed":
        block["factor"] = significant([fit.factor])[0]
    block["nodal_planes"] = [_plane(plane) for plane in fit.nodal_planes]
    if fit.moment_tensor.any():
        block["moment_tensor"] = significant(fit.moment_tensor)
        shares = zip(
            ("isotropic", "double_couple", "clvd"), mechanism.decomposition(fit.moment_tensor), strict=True
        )
        block["percent"] = {name: _rounded(100 * share, 1) for name, share in shares}
    block |= {
        "variance_reduction_percent": _rounded(fit.variance_reduction, 2),
        "spread": {key: _rounded(value, 3 if key == "mw" else 1) for key, value in fit.spread.items()},
        "resolution": _rounded(fit.resolution, 3),
        "azimuthal_gap_deg": _rounded(fit.azimuthal_gap, 1),
        "band_hz": list(settings.band),
        "motion": fit.motion,
        "max_shift_s": significant([settings.max_shift])[0],
        "stations": [_station(station, fit.rounded_shift(station)) for station in fit.stations],
        "down_weighted": [
            {"trace": trace.name, "weight": _rounded(trace.weight, 2), "reason": trace.flaw}
            for station in fit.stations
            for trace in station.traces
            if trace.flaw
        ],
        "depths": [_variant(variant) for variant in fit.by_depth],
        "jackknife": [
            {"without": " ".join(variant.left_out)} | _variant(variant) for variant in fit.jackknife
        ],
    }
    return format_yaml({"sources": [source_entry(source) for source in fit.sources], "fit": block})


def _rounded(value: float, digits: int) -> float | None:
    return round(float(value), digits) + 0.0 if math.isfinite(value) else None


def _plane(plane: mechanism.Plane) -> dict[str, Any]:
    return {key: _rounded(angle, 1) for key, angle in zip(_ANGLES, plane, strict=True)}


def _station(station: StationFit, shift: float) -> dict[str, Any]:
    return {
        "station": station.name,
        "distance_km": significant([station.distance])[0],
        "azimuth_deg": _rounded(station.azimuth, 1),
        "shift_s": shift,
        "variance_reduction_percent": _rounded(station.variance_reduction, 1),
    }


def _variant(variant: Variant) -> dict[str, Any]:
    entry = {"depth_km": variant.depth, "mw": _rounded(variant.mw, 3)}
    if planes := variant.nodal_planes:
        entry |= _plane(planes[0])
    return entry | {"variance_reduction_percent": _rounded(variant.variance_reduction, 2)}


def quakeml_bytes(fit: SourceFit, epicentre: tuple[float, float] | None = None) -> bytes:
    """One event with its centroid, Mw and mechanism. `epicentre` (degrees) replaces that of the records."""
    from obspy import UTCDateTime
    from obspy.core import event as quakeml

    place = epicentre or fit.epicentre
    if place is None or not fit.moment_tensor.any():
        raise InputError(
            "QuakeML needs a moment tensor and an epicentre; give --epicentre LAT,LON or --event"
        )
    # Identifiers follow from the result, so that the same input gives the same bytes.
    stem = "smi:local/seistools/" + hashlib.sha256(format_source_fit(fit).encode()).hexdigest()[:16]
    spread, used = fit.spread, [station for station in fit.stations if station.used]
    origin = quakeml.Origin(
        resource_id=f"{stem}/origin",
        time=UTCDateTime(fit.origin_time),
        latitude=place[0],
        longitude=(place[1] + 180) % 360 - 180 if abs(place[1]) > 180 else place[1],
        depth=1000 * fit.depth,
        depth_errors={"uncertainty": 1000 * spread["depth_km"] if spread else None},
        depth_type="from moment tensor inversion" if len(fit.by_depth) > 1 else "operator assigned",
        time_fixed=True,
        epicenter_fixed=True,
        origin_type="centroid",
    )
    magnitude = quakeml.Magnitude(
        resource_id=f"{stem}/magnitude",
        mag=round(fit.mw, 3),
        mag_errors={"uncertainty": spread.get("mw")},
        magnitude_type="Mw",
        origin_id=origin.resource_id,
        station_count=len(used),
    )
    nn, ee, dd, ne, nd, ed = fit.moment_tensor.tolist()
    isotropic, double_couple, clvd = mechanism.decomposition(fit.moment_tensor)
    tensor = quakeml.MomentTensor(
        resource_id=f"{stem}/tensor",
        derived_origin_id=origin.resource_id,
        moment_magnitude_id=magnitude.resource_id,
        scalar_moment=fit.best.moment,
        tensor=quakeml.Tensor(m_rr=dd, m_tt=nn, m_pp=ee, m_rt=nd, m_rp=-ed, m_tp=-ne),
        variance_reduction=fit.variance_reduction,
        double_couple=double_couple,
        clvd=clvd,
        iso=abs(isotropic),
        inversion_type={"double-couple": "double couple", "deviatoric": "zero trace", "full": "general"}.get(
            fit.kind
        ),
        data_used=[
            quakeml.DataUsed(
                wave_type="combined",
                station_count=len(used),
                component_count=sum(trace.weight > 0 for station in used for trace in station.traces),
                shortest_period=1 / fit.settings.band[1],
                longest_period=1 / fit.settings.band[0],
            )
        ],
    )
    planes = [quakeml.NodalPlane(*plane) for plane in fit.nodal_planes]
    focal_mechanism = quakeml.FocalMechanism(
        resource_id=f"{stem}/mechanism",
        nodal_planes=quakeml.NodalPlanes(*planes) if planes else None,
        moment_tensor=tensor,
        azimuthal_gap=fit.azimuthal_gap,
        comments=[quakeml.Comment(text=doubt, force_resource_id=False) for doubt in fit.doubts],
    )
    event = quakeml.Event(
        resource_id=f"{stem}/event",
        origins=[origin],
        magnitudes=[magnitude],
        focal_mechanisms=[focal_mechanism],
        preferred_origin_id=origin.resource_id,
        preferred_magnitude_id=magnitude.resource_id,
        preferred_focal_mechanism_id=focal_mechanism.resource_id,
    )
    buffer = io.BytesIO()
    quakeml.Catalog([event], resource_id=stem).write(buffer, format="QUAKEML")
    return buffer.getvalue()
