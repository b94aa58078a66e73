"""Saying where a mode sum is only rough."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from seistools.earth.model import Model
from seistools.errors import note, warn
from seistools.greens import GreensRequest
from seistools.modes.rupture import LineRupture
from seistools.modes.survey import Survey
from seistools.modes.table import Roots

FAR_FIELD = 10.0  # the least k r at which the far-field form holds (Panza, 1988, figure 6)
_STRONG_COUPLING = 0.02  # the misfit to propmat that coupling adds is 2.5 to 8 times its measure


@dataclass(frozen=True)
class Advice:
    """For one request. `given` is shared between requests, of which a fault makes one for each depth."""

    model: Model
    request: GreensRequest
    given: set[tuple[str, int]]

    @property
    def _nearest(self) -> float:
        return float(self.request.distances.min())

    def _give(self, topic: str, tell: Callable[[str], None], message: str) -> None:
        """Once for each topic and octave of distance."""
        key = (topic, math.floor(math.log2(self._nearest)))
        if key not in self.given:
            self.given.add(key)
            tell(message)

    def on_near_field(self, all_roots: Iterable[Roots], frequency_step: float, far_field: bool) -> None:
        """Modes describe the motion from about two wavelengths away."""
        near = 0.0
        for roots in all_roots:
            present = np.flatnonzero(roots.counts)
            frequency = frequency_step * (present + 1)
            kr = 2 * math.pi * frequency * self._nearest / roots.phase_velocity[roots.bounds[present]]
            near = max(near, frequency[kr < FAR_FIELD].max(initial=0.0))
        if not near:
            return
        where = (
            f"at {self._nearest:.4g} km, kr is below {FAR_FIELD:g} for periods of {1 / near:.3g} s and more"
        )
        share = near / self.request.max_frequency
        # The static field of a force falls only as 1 / r, so it matters at any distance.
        forced = any(name.endswith("F") for name in self.request.names)
        if far_field:
            self._give(
                "far", warn if share > 0.01 else note, f"{where}; the far-field form is inaccurate there"
            )
        if share > 0.25:
            self._give("near", warn, f"{where}, much of the band; modes lack the near field, so use propmat")
        elif share > 0.025 or forced:
            self._give(
                "static", note, f"{where}; there modes lack the near field and static offset of propmat"
            )

    def on_coupling(self, survey: Survey) -> None:
        # What coupling does on the way stays in the waves, even once one mode has outlived the rest.
        on_the_way = np.geomspace(self._nearest / 4, self.request.distances.max(), 6)
        if max(map(survey.coupling, on_the_way)) > _STRONG_COUPLING:
            message = (
                f"near {self.request.max_frequency / 4:.2g} Hz and above, the layers' unlike Q couples the "
                "modes, and their first-order attenuation can be 10 % wrong or more; propmat is exact"
            )
            self._give("coupling", warn, message)

    def on_steep_waves(self, trapped_below: float, locked: bool) -> None:
        """The direct wave is in the sum only if it sweeps past more slowly than `trapped_below` km/s."""
        model, request = self.model, self.request
        speeds = np.where(model.vs > 0, model.vp if locked else model.vs, model.vp)
        sines = np.minimum(speeds / trapped_below, 0.98)
        bases = np.append(model.tops[1:], np.inf)
        for depth in sorted(request.depths.tolist(), reverse=True):
            upper, lower = sorted([depth, request.receiver_depth])
            crossed = np.clip(np.minimum(bases, lower) - np.maximum(model.tops, upper), 0, None)
            least = float(crossed @ (sines / np.sqrt(1 - sines**2)))
            if self._nearest < least:
                message = (
                    f"within {least:.3g} km of a source {depth:.4g} km deep the direct waves are too steep "
                    f"to be trapped, so the sum lacks them; use propmat{'' if locked else ' or --locked'}"
                )
                return self._give("steep", warn, message)
        deepest = max(request.depths.max(), request.receiver_depth)
        if not locked and deepest > model.tops[-1]:
            message = f"{deepest:.4g} km is in the half-space, whose direct waves escape; see --locked"
            self._give("half-space", note, message)

    def on_leaky_waves(self) -> None:
        """P waves in layers slower than the half-space's S leak out so slowly that they overlap the modes."""
        delay = np.sum(self.model.thickness / self.model.vp, where=self.model.vp < self.model.vs[-1])
        if delay * self.request.max_frequency > 0.5:
            message = "P waves ring on in this model's slow layers, and trapped modes lack them; see --locked"
            self._give("leaky", note, message)

    def on_backward_modes(self, frequency: float) -> None:
        message = (
            f"near {frequency:.3g} Hz a mode turns backward and the layers ring; modes that do not travel "
            "matter there too, and the sum lacks them, so check it against propmat"
        )
        self._give("backward", warn, message)

    def on_rupture(self, rupture: LineRupture) -> None:
        if self._nearest < 10 * rupture.length:
            message = (
                f"the finiteness factor holds from ten rupture lengths away, {10 * rupture.length:g} km, "
                f"but a receiver is at {self._nearest:.4g} km; use --fault there"
            )
            self._give("rupture", warn, message)

    def on_fading(self, last_arrival: float, frequency_step: float) -> None:
        message = (
            f"modes arrive until {last_arrival:.3g} s, but a step of {frequency_step:g} Hz repeats every "
            f"{1 / frequency_step:g} s; the late ones are faded out, which blurs the rest; use a smaller step"
        )
        self._give("fading", warn, message)
