"""The response to a plane wave from below (Haskell, 1962), its spectral ratio and the receiver function.

The incident wave has unit displacement where it leaves the half-space, and passes there at time 0, straight
below the receiver. P moves along its path. SV moves towards R, and SH towards T, at vertical incidence.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seistools.arrays import ArrayLike, Complexes, Floats, frozen_floats
from seistools.earth.flattening import flat_depth, flatten
from seistools.earth.model import Model
from seistools.errors import InputError, warn
from seistools.limits import MAX_SAMPLES, check_count
from seistools.signal.response import MOTIONS
from seistools.sources.time_functions import TimeFunction, time_function
from seistools.synthesis.transform import low_pass, low_pass_reach
from seistools.wavenumber import DEFAULT_ACCURACY
from seistools.wavenumber._accuracy import check_accuracy
from seistools.wavenumber._rows import Rows, terms
from seistools.wavenumber._stack import Stack

INCIDENT_WAVES = ("p", "sv", "sh")

_NAMES = ("ZHF", "ZVF", "RHF", "RVF")
_TRACE_OF_DAMPING = 1e-12  # keeps a wave that grazes a layer off the branch point
_LONGEST_TRANSFORM = 2**20
_FREQUENCIES_PER_CALL = 256


@dataclass(frozen=True, eq=False)
class PlaneWave:
    """A `wave` (p, sv or sh) with horizontal `slowness` in s/km, seen `receiver_depth` km down."""

    model: Model
    slowness: float
    wave: str = "p"
    receiver_depth: float = 0.0

    def __post_init__(self) -> None:
        if self.wave not in INCIDENT_WAVES:
            raise InputError(
                f"the incident wave must be one of {', '.join(INCIDENT_WAVES)}, not {self.wave!r}"
            )
        in_water = self.model.layer_at(self.receiver_depth) < self.model.water_layers
        if in_water and self.wave == "sh":
            raise InputError(f"SH does not enter water; {self._onto_sea_floor}")
        limit = 1 / (self._flat.vp if self.wave == "p" else self._flat.vs)[-1]
        if not 0 <= self.slowness < limit:
            raise InputError(
                f"{self.wave.upper()} in the half-space needs a slowness from 0 to under {limit:.4g} s/km, "
                f"not {self.slowness:g}; to convert s/degree, divide by 111.19"
            )

    @property
    def _flat(self) -> Model:
        return flatten(self.model, "love" if self.wave == "sh" else "rayleigh")

    @property
    def _onto_sea_floor(self) -> str:
        return f"use --receiver-depth {self.model.tops[self.model.water_layers]:.10g}, the sea floor"

    @property
    def entry_depth(self) -> float:
        """Where the incident wave is defined, in km: the top of the half-space, or a receiver below that."""
        return max(float(self.model.tops[-1]), self.receiver_depth)

    @property
    def crossing_time(self) -> float:
        """The time in s that the slower body wave takes from the entry depth straight up to the surface."""
        model = self.model
        thickness = np.diff(model.tops, append=self.entry_depth)
        return float(thickness @ (1 / np.where(model.vs > 0, model.vs, model.vp)))

    def response(self, frequencies: ArrayLike) -> Complexes:
        """Z, R and T over the incident displacement, shaped (3, frequencies in Hz), for exp(+i w t)."""
        omega = 2 * math.pi * frozen_floats(frequencies, "frequencies").ravel()
        if not (omega.size and np.all((omega > 1e-30) & (omega < 1e30))):
            raise InputError("frequencies must be positive and finite (Hz)")
        entry, receiver = (flat_depth(self.model, depth) for depth in (self.entry_depth, self.receiver_depth))
        stack = Stack(self._flat, np.array([entry]), receiver)
        starts = range(0, omega.size, _FREQUENCIES_PER_CALL)
        return np.hstack([self._response(stack, omega[i : i + _FREQUENCIES_PER_CALL]) for i in starts])

    def _response(self, stack: Stack, real_omega: Floats) -> Complexes:
        """The incident wave acts as a force at the entry depth: its traction less a downgoing wave's."""
        velocities = stack.velocities(np.asarray(real_omega * (1 - 1j * _TRACE_OF_DAMPING), complex))
        k, rows = self.slowness * real_omega, Rows(_NAMES)
        parts = stack.respond(k[:, None], velocities, rows)[:, 0, :, :, 0]
        (down_u,), (down_w,), (plus, minus), (along_w,) = (
            [parts[rows.slot[term.row]] @ np.array([1, 1j]) for term in terms(name)] for name in _NAMES
        )
        ka, kb = (velocities.omega / speeds[:, -1] for speeds in (velocities.vp, velocities.vs))
        a, b = np.sqrt(k * k - ka * ka), np.sqrt(k * k - kb * kb)
        stiffness = 2 * stack.flat.density[-1] * velocities.vs[:, -1] ** 2
        silent = np.zeros_like(a)
        if self.wave == "sh":
            return np.array([silent, silent, (plus - minus) / 2 * stiffness * b])
        u, w = (1j * k / ka, 1j * a / ka) if self.wave == "p" else (b / kb, k / kb)
        force_u, force_w = stiffness * kb * kb / (k * k - a * b) * np.array([a * u, b * w])
        radial = -1j * ((plus + minus) / 2 * force_u + along_w * force_w)
        return np.array([-(down_u * force_u + down_w * force_w), radial, silent])

    def spectral_ratio(self, frequencies: ArrayLike) -> Floats:
        """The amplitude of Z over that of R, at frequencies in Hz. NaN where there is no radial motion."""
        vertical, radial, _ = np.abs(self.response(frequencies))
        return np.divide(vertical, radial, out=np.full_like(radial, np.nan), where=radial > 1e-14 * vertical)

    def seismograms(
        self,
        dt: float,
        npts: int,
        *,
        start: float = 0.0,
        stf: str | TimeFunction = "step",
        motion: str = "displacement",
        accuracy: float = DEFAULT_ACCURACY,
    ) -> Floats:
        """Z, R and T, shaped (3, npts), for an incident displacement in m equal to the rate of `stf`."""
        if motion not in MOTIONS:
            raise InputError(f"the motion must be one of {', '.join(MOTIONS)}, not {motion!r}")
        pulse = time_function(stf)

        def spectra(omega: Complexes) -> Complexes:
            shape = pulse.spectrum(omega) * (1j * omega) ** MOTIONS.index(motion)
            return self.response(omega.real / (2 * math.pi)) * shape

        return self._to_time(spectra, pulse.max_frequency, pulse.duration, dt, npts, start, accuracy)

    def receiver_function(
        self,
        dt: float,
        npts: int,
        *,
        start: float = 0.0,
        gauss: float = 2.5,
        water_level: float = 0.0,
        accuracy: float = DEFAULT_ACCURACY,
    ) -> Floats:
        """R deconvolved by Z for P, or Z by R for SV, in 1/s. The direct wave is at time 0.

        The filter is exp(-w^2 / 4 gauss^2), a pulse of unit area. The divisor's power is kept above
        `water_level` times its largest value.
        """
        if self.wave == "sh":
            raise InputError("SH converts to no other wave, so it has no receiver function; use p or sv")
        if self.model.layer_at(self.receiver_depth) < self.model.water_layers:
            raise InputError(f"a receiver function needs a receiver on the solid; {self._onto_sea_floor}")
        if not (0 < gauss < math.inf and 0 <= water_level < 1):
            raise InputError("the Gaussian width must be positive, and the water level from 0 to under 1")

        def spectra(omega: Complexes) -> Complexes:
            vertical, radial, _ = self.response(omega.real / (2 * math.pi))
            converted, direct = (radial, vertical) if self.wave == "p" else (vertical, radial)
            power = np.abs(direct) ** 2
            ratio = converted * direct.conj() / np.maximum(power, max(water_level * power.max(), 1e-300))
            return (ratio * np.exp(-((omega / (2 * gauss)) ** 2)))[None]

        return self._to_time(spectra, 1.3 * gauss, 8 / gauss, dt, npts, start, accuracy)[0]

    def _to_time(
        self,
        spectra: Callable[[Complexes], Complexes],
        band: float,
        duration: float,
        dt: float,
        npts: int,
        start: float,
        accuracy: float,
    ) -> Floats:
        """Ratios and post-critical waves are not causal, so the period grows instead of being damped."""
        check_accuracy(accuracy)
        if not (1e-9 <= dt <= 1e9 and npts >= 2 and math.isfinite(start)):
            raise InputError(f"dt must be positive and npts at least 2, not {dt:g} s and {npts}")
        nyquist = 0.5 / dt
        span = npts * dt + abs(start) + duration + 4 * self.crossing_time + 2 * low_pass_reach(nyquist)
        check_count(span / dt, MAX_SAMPLES, "samples in the window and its echoes", "raise --dt")
        nfft, previous = 2 ** math.ceil(math.log2(span / dt)), None
        while True:
            # Frequencies halfway between the usual ones avoid 0, where the law of Q has no value.
            count = math.ceil(min(nfft // 2, band * nfft * dt))
            omega = 2 * math.pi / (nfft * dt) * (np.arange(count) + 0.5) + 0j
            values = spectra(omega) * (low_pass(omega, nyquist) if band > nyquist else 1.0)
            samples = np.fft.ifft(values * np.exp(1j * omega * start), nfft)
            samples = 2 / dt * (samples * np.exp(1j * math.pi * np.arange(nfft) / nfft)).real
            change = math.inf if previous is None else np.abs(samples[:, :npts] - previous).max()
            if change <= accuracy * np.abs(samples).max() / 3:
                return samples[:, :npts]
            if previous is not None and nfft >= _LONGEST_TRANSFORM:
                warn(
                    f"the accuracy of {accuracy:g} was not met: echoes last past {nfft * dt:g} s; "
                    "give the model Q, or a receiver function a --water-level"
                )
                return samples[:, :npts]
            nfft, previous = 2 * nfft, samples[:, :npts]
