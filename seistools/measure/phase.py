"""Phase velocity between stations, across an array, or from one noise correlation."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Floats, Integers
from seistools.curves import Curves
from seistools.errors import InputError
from seistools.limits import check_count
from seistools.measure.lags import Lags, pair_lags, source_lags, trains_for_phase
from seistools.measure.lattice import MAX_RELATIVE_ERROR, Reason, checked_periods, report_left_out
from seistools.measure.pairs import MAX_DEVIATION, checked_pair, of_one_event, pair_label
from seistools.measure.phase_methods import PAIR_METHODS
from seistools.measure.picking import Picking
from seistools.measure.spectrum import require_distance
from seistools.measure.tripartite import layout_of, plane_wave
from seistools.signal.record import Record

PHASE_METHODS = (*PAIR_METHODS, "tripartite")
MAX_ARRAY_STATIONS = 500


@dataclass(frozen=True, eq=False)
class PhaseMeasurement:
    """The picks as `curves`. Along one path, also the whole `lags`, from which the other branches follow."""

    curves: Curves
    lags: Lags | None = None


def measure_phase_velocity(
    records: Record | Sequence[Record],
    periods: ArrayLike,
    picking: Picking | None = None,
    *,
    method: str = "fourier",
    source_phase: float | None = None,
    max_deviation: float = MAX_DEVIATION,
) -> PhaseMeasurement:
    """Phase velocity in km/s at `periods` (s), from two records of an event or from one noise correlation.

    `method` is fourier, cross-correlation, sum-difference, cross-multiplication or peak-trough, or tripartite
    for three or more records. One record may also be any wave cos(w t - k r + `source_phase`), the phase in
    degrees. Errors are one standard deviation. Periods that cannot be measured are named in a note.
    """
    records = list(records) if isinstance(records, Sequence) else [records]
    for record in records:
        require_distance(record)
    periods, picking = checked_periods(periods), picking or Picking()
    if method not in PHASE_METHODS:
        raise InputError(f"the method must be one of {', '.join(PHASE_METHODS)}, not {method!r}")
    if method == "tripartite":
        return _across_array(records, periods, picking)
    omega, name = 2 * math.pi / periods, " and ".join(record.name for record in records)
    if len(records) == 2 and source_phase is None:
        records = checked_pair(records[0], records[1], max_deviation)
        trains = trains_for_phase(records, periods, picking)
        lags = pair_lags(trains[0], trains[1], method, picking, name)
        distance = records[1].distance - records[0].distance
    elif len(records) == 1 and (records[0].correlation or picking.lags or source_phase is not None):
        if method != "fourier":
            raise InputError(f"{name}: --method {method} compares two stations; one record needs fourier")
        channel = records[0].code.rpartition(".")[2].upper()
        if source_phase is None and re.fullmatch("[ZRTNE]{2}", channel) and channel not in ("ZZ", "RR", "TT"):
            raise InputError(
                f"{name}: the pi/4 term holds for ZZ, RR and TT, not {channel}; see --source-phase"
            )
        trains = trains_for_phase(records, periods, picking)
        lags = source_lags(trains[0], math.radians(45.0 if source_phase is None else source_phase), picking)
        if source_phase is None:
            lags = _near_field(
                lags, vertical=picking.wave_of(records[0]) == "rayleigh" and records[0].component != "R"
            )
        distance = records[0].distance
    else:
        raise InputError(
            f"phase velocity needs two records or one noise correlation, not {len(records)} records"
        )
    picks = lags.at(omega, trains)
    cycles, velocity = picks.lag / (2 * math.pi), omega * distance / picks.lag
    values = {
        "phase_km_s": velocity,
        "phase_error_km_s": velocity * picks.error / picks.lag,
        "snr": picks.snr,
    }
    values |= {"cycle_count": np.floor(np.nan_to_num(cycles)).astype(np.int64), "phase_cycles": cycles % 1}
    return PhaseMeasurement(
        _curves(records, periods, picking, values, picks.reasons, distance_km=distance), lags
    )


def _near_field(lags: Lags, vertical: bool) -> Lags:
    """A correlation of diffuse noise is J0(kr) if vertical and J0 - J2 if not (Aki, 1957).

    Their phase is kr - pi/4 and then a term in 1/kr (Abramowitz and Stegun, 1964, 9.2.29 and 9.2.31).
    """
    term = (1 if vertical else -7) / (8 * np.maximum(lags.lag, math.pi))
    return Lags(lags.omega, lags.lag + term, lags.misses, lags.snr, lags.reasons)


def _across_array(records: list[Record], periods: Floats, picking: Picking) -> PhaseMeasurement:
    if len(records) < 3:
        raise InputError(f"the tripartite method needs three or more stations, not {len(records)}")
    check_count(len(records), MAX_ARRAY_STATIONS, "stations in an array", "split it")
    records = of_one_event(records)
    offsets = layout_of(records).offsets
    records.insert(0, records.pop(int(np.argmin(np.hypot(*offsets.T)))))  # lags are shortest from the middle
    first, *others = trains_for_phase(records, periods, picking)
    lags = []
    while others:  # each station's trials are let go once they are used
        other = others.pop(0)
        name = f"{first.record.name} and {other.record.name}"
        lags.append(
            pair_lags(first, other, "fourier", picking, name, along_path=False).at(
                2 * math.pi / periods, [first, other]
            )
        )
    values = plane_wave(layout_of(records), lags) | {"snr": np.min([each.snr for each in lags], axis=0)}
    return PhaseMeasurement(
        _curves(records, periods, picking, values, np.max([each.reasons for each in lags], axis=0))
    )


def _curves(
    records: list[Record],
    periods: Floats,
    picking: Picking,
    values: dict[str, Any],
    reasons: Integers,
    **more: float,
) -> Curves:
    precise = (values["phase_km_s"] > 0) & (
        values["phase_error_km_s"] < MAX_RELATIVE_ERROR * values["phase_km_s"]
    )
    reasons[(reasons == 0) & ~precise] = Reason.VAGUE
    report_left_out(" and ".join(record.name for record in records[:3]), periods, reasons)
    columns = {
        "wave": picking.wave_of(records[0]),
        "mode": picking.mode,
        "period_s": periods,
        **values,
        **more,
    }
    return Curves(columns | {"station": pair_label(records), "record": records[0].name}).rows(reasons == 0)
