"""Instrument responses. Time dependence is exp(+i w t), as in numpy's FFT."""

import math
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seistools.arrays import ArrayLike, Complexes, Floats
from seistools.errors import InputError

# Frequencies in Hz to output units (counts, or metres on paper) per metre of ground displacement.
Response = Callable[[Floats], Complexes]

MOTIONS = ("displacement", "velocity", "acceleration")
UNITS = dict(zip(MOTIONS, ("m", "m/s", "m/s2"), strict=True))

# The units that obspy converts. It would take any other for displacement in metres.
_GROUND_UNIT = re.compile(r"[CMN]?M(/S|/SEC|/S\*\*2)?|M/(S/S|SEC\*\*2|\(S(EC)?\*\*2\))")


@dataclass(frozen=True)
class PoleZero:
    """gain * prod(s - zeros) / prod(s - poles) per metre of displacement, with s = i w in rad/s."""

    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]
    gain: float = 1.0

    def __post_init__(self) -> None:
        if not np.all(np.isfinite([*self.zeros, *self.poles, self.gain])) or self.gain == 0:
            raise InputError("a response needs finite poles and zeros, and a constant that is not 0")

    def __call__(self, frequencies: ArrayLike) -> Complexes:
        """The response at `frequencies` (Hz). They may be complex, for a damped transform."""
        s = 2j * math.pi * np.asarray(frequencies)
        values = np.full(s.shape, self.gain, dtype=np.complex128)
        for zero in self.zeros:
            values *= s - zero
        for pole in self.poles:
            values = np.divide(values, s - pole, out=np.zeros_like(values), where=s != pole)
        return values


@dataclass(frozen=True)
class StagedResponse:
    """Every stage of an obspy `Response`, digital filters included, per metre of displacement."""

    stages: Any

    def __call__(self, frequencies: ArrayLike) -> Complexes:
        """The response at real `frequencies` (Hz)."""
        real = np.asarray(frequencies, dtype=np.float64)
        unit = next((stage.input_units for stage in self.stages.response_stages), None)
        if not _GROUND_UNIT.fullmatch(str(unit).upper()):
            raise InputError(f"the response is to {unit}, not to ground motion such as M/S")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about the units of later stages, which do not matter
                values = self.stages.get_evalresp_response_for_frequencies(
                    real.ravel(), output="DISP", hide_sensitivity_mismatch_warning=True
                )
        except Exception as error:  # obspy raises many kinds, bare Exception among them
            raise InputError(f"the response cannot be evaluated ({error}); check its stages") from None
        return np.nan_to_num(values).reshape(real.shape)


def wwssn(
    seismometer_period: float = 15.0,
    galvanometer_period: float = 100.0,
    seismometer_damping: float = 1.0,
    galvanometer_damping: float = 1.0,
    coupling: float = 0.0,
    magnification: float = 1500.0,
) -> PoleZero:
    """A seismometer driving a galvanometer (Hagiwara, 1958), by default the long-period WWSSN's.

    Periods are in s, and dampings are fractions of critical. `coupling` is the factor sigma squared.
    `magnification` holds at the seismometer's period, which was 30 s until 1965.
    """
    constants = (seismometer_period, galvanometer_period, seismometer_damping, galvanometer_damping)
    if not all(0 < value < math.inf for value in (*constants, magnification)) or not 0 <= coupling < 1:
        raise InputError("WWSSN periods, dampings and magnification must be positive, and 0 <= coupling < 1")
    w_s, w_g = 2 * math.pi / seismometer_period, 2 * math.pi / galvanometer_period
    drag_s, drag_g = 2 * seismometer_damping * w_s, 2 * galvanometer_damping * w_g
    denominator = np.convolve([1, drag_s, w_s**2], [1, drag_g, w_g**2])
    denominator[2] -= coupling * drag_s * drag_g
    shape = PoleZero((0, 0, 0), tuple(np.roots(denominator).tolist()))
    return PoleZero(shape.zeros, shape.poles, magnification / float(abs(shape(1 / seismometer_period))))
