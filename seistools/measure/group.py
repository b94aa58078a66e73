"""Group velocity from one record, or between two."""

import math
from dataclasses import dataclass

import numpy as np

from seistools.arrays import ArrayLike, Floats
from seistools.curves import Curves
from seistools.errors import InputError
from seistools.measure import group_methods
from seistools.measure.filter_bank import gaussian_bank, window_bank
from seistools.measure.group_methods import GroupTimes
from seistools.measure.interference import delay_ripple
from seistools.measure.lattice import MAX_RELATIVE_ERROR, Reason, checked_periods, report_left_out
from seistools.measure.pairs import MAX_DEVIATION, checked_pair, pair_label
from seistools.measure.picking import Picking
from seistools.measure.ridge import Ridge, follow_ridge
from seistools.measure.spectrum import need_conversion, spectra_of
from seistools.measure.wavetrain import Wavetrain, wavetrains_of
from seistools.signal.record import Record

GROUP_METHODS = ("mft", "moving-window", "peak-trough", "fourier")


@dataclass(frozen=True, kw_only=True)
class SourceEffects:
    """What the source adds to a single station's group time, and how well it is known.

    `delay` (s) is the centre of the source's time function. A rupture runs `rupture_length` km from the
    epicentre towards `rupture_azimuth` degrees at `rupture_velocity` km/s. `distance_error` (km) and
    `time_error` (s) are the standard errors of the epicentre and the origin time. `mechanism_error` is, in
    periods, the least group delay to expect from an unknown mechanism and depth.
    """

    delay: float = 0.0
    rupture_length: float = 0.0
    rupture_velocity: float = math.inf
    rupture_azimuth: float = 0.0
    distance_error: float = 0.0
    time_error: float = 0.0
    mechanism_error: float = 0.03

    def __post_init__(self) -> None:
        sizes = (self.rupture_length, self.distance_error, self.time_error, self.mechanism_error)
        if not (
            min(sizes) >= 0
            and self.rupture_velocity > 0
            and math.isfinite(sum(sizes) + self.delay + self.rupture_azimuth)
        ):
            raise InputError(
                "a rupture needs a positive length and velocity, and errors must not be negative"
            )

    def centroid(self, record: Record) -> tuple[float, float]:
        """The distance (km) from the middle of the rupture, and the time (s) at which that slips.

        The finiteness correction of Sundaralingam (1971, section 5.1) is the first-order form of this.
        """
        if not self.rupture_length:
            return record.distance, self.delay
        if math.isnan(record.azimuth):
            raise InputError(f"{record.name}: the rupture correction needs the azimuth; give --azimuth")
        half = self.rupture_length / 2
        if half > record.distance / 2:
            raise InputError(f"{record.name}: the rupture is longer than the path of {record.distance:g} km")
        towards = math.cos(math.radians(record.azimuth - self.rupture_azimuth))
        return record.distance - half * towards, self.delay + half / self.rupture_velocity


@dataclass(frozen=True, eq=False)
class GroupMeasurement:
    """The picks as `curves`, and for each record the ridge that they came from."""

    curves: Curves
    ridges: tuple[Ridge, ...]

    def isolated(self) -> list[Record]:
        """Each record with all but the measured mode removed by a phase-matched filter."""
        return [Wavetrain(ridge).isolated_record() for ridge in self.ridges]


def measure_group_velocity(
    record: Record,
    periods: ArrayLike,
    picking: Picking | None = None,
    *,
    method: str = "mft",
    far: Record | None = None,
    phase_match: bool = False,
    cycles: float = 4.5,
    source: SourceEffects | None = None,
    max_deviation: float = MAX_DEVIATION,
) -> GroupMeasurement:
    """Group velocity in km/s at `periods` (s), from the source to `record`, or between `record` and `far`.

    `method` is mft, moving-window (whose window is `cycles` periods long), peak-trough or fourier. The last
    two work on the isolated mode, and `phase_match` makes the first two do so. Errors are one standard
    deviation. Periods that the records cannot support have no row, and are named in a note.
    """
    periods, picking, source = checked_periods(periods), picking or Picking(), source or SourceEffects()
    if method not in GROUP_METHODS:
        raise InputError(f"the method must be one of {', '.join(GROUP_METHODS)}, not {method!r}")
    if not 2 <= cycles <= 50:
        raise InputError(f"the moving window must be from 2 to 50 periods long, not {cycles:g}")
    records = [record] if far is None else checked_pair(record, far, max_deviation)
    if far is not None:
        need_conversion(records)
    ridges, picks = zip(
        *(_time_groups(each, periods, picking, method, phase_match, cycles) for each in records), strict=True
    )
    if far is None:
        distance, delay = source.centroid(record)
        time, error, bias, snr, reasons = picks[0]
        time = time - delay
        if not (reasons.all() or ridges[0].spectrum.record.correlation):
            troughs = ridges[0].at(2 * math.pi / periods, ridges[0].trough_delay)
            error = np.hypot(error, np.maximum(troughs, source.mechanism_error * periods))
        error = np.hypot(np.hypot(error, source.time_error), time * source.distance_error / distance)
    else:
        distance = records[1].distance - records[0].distance
        time, error, bias, snr, reasons = _between_stations(*picks)
        if not reasons.all():
            error = np.hypot(error, delay_ripple(2 * math.pi / periods, *ridges))
    error = np.hypot(error, bias)
    reasons[(reasons == 0) & ~(error < MAX_RELATIVE_ERROR * time)] = Reason.VAGUE
    report_left_out(" and ".join(each.name for each in records), periods, reasons)
    kept = reasons == 0
    velocity = distance / time[kept]
    columns = {"wave": picking.wave_of(record), "mode": picking.mode, "period_s": periods[kept]}
    columns |= {
        "group_km_s": velocity,
        "group_error_km_s": velocity * error[kept] / time[kept],
        "snr": snr[kept],
    }
    labels = {"distance_km": record.distance if far is None else distance}
    return GroupMeasurement(
        Curves(columns | labels | {"station": pair_label(records), "record": records[0].name}), ridges
    )


def _between_stations(near: GroupTimes, far: GroupTimes) -> GroupTimes:
    reasons = np.where(near.reasons != 0, near.reasons, far.reasons)
    return GroupTimes(
        far.time - near.time,
        np.hypot(near.error, far.error),
        far.bias - near.bias,
        np.minimum(near.snr, far.snr),
        reasons,
    )


def _time_groups(
    record: Record, periods: Floats, picking: Picking, method: str, phase_match: bool, cycles: float
) -> tuple[Ridge, GroupTimes]:
    omega, noise = 2 * math.pi / periods, None
    if phase_match or method in ("peak-trough", "fourier"):
        (train,) = wavetrains_of([record], periods, picking)
        if method == "fourier":
            return train.ridge, group_methods.fourier_times(train, omega)
        if method == "peak-trough":
            return train.ridge, group_methods.peak_trough_times(train, omega)
        # The gate hides the noise around the mode, but not the noise that lies on it.
        spectrum, noise = train.isolated_spectrum(), train.ridge.noise
    else:
        (spectrum,) = spectra_of([record], periods, picking)
    bank = gaussian_bank(spectrum, picking.alpha) if method == "mft" else window_bank(spectrum, cycles)
    ridge = follow_ridge(spectrum, bank, picking, noise)
    picks = group_methods.ridge_times(ridge, omega)
    if phase_match:
        picks.reasons[:] = np.where(first := train.ridge.reasons_at(omega), first, picks.reasons)
    return ridge, picks
