"""The choices of a source fit, checked."""

import math
from dataclasses import KW_ONLY, dataclass

from seistools.errors import InputError
from seistools.signal.response import MOTIONS
from seistools.sources.time_functions import TimeFunction

TENSORS = ("double-couple", "deviatoric", "full")

# Time shifts are tried at every sample, and waveforms are compared at every STRIDE-th.
SAMPLES_PER_PERIOD = 16
STRIDE = 4


@dataclass(frozen=True)
class Settings:
    """`fit_source` describes the fields."""

    band: tuple[float, float]
    _: KW_ONLY
    max_shift: float
    tensor: str
    motion: str | None
    scale: float
    stf: TimeFunction
    poles: int
    distance_power: float
    window: tuple[float, float] | None
    reduction_velocity: float | None
    components: str
    receiver_depth: float | None
    screen: bool

    def __post_init__(self) -> None:
        check_band(self.band)
        if self.tensor not in TENSORS or self.motion not in (None, *MOTIONS):
            raise InputError(
                f"the tensor is one of {', '.join(TENSORS)}, and the motion one of {', '.join(MOTIONS)}"
            )
        if not 0 <= self.max_shift <= 20 / self.band[1]:
            raise InputError(
                f"the largest shift must be 0 to 20 of the shortest periods, not {self.max_shift:g} s"
            )
        if not (0 < self.scale < math.inf and abs(self.distance_power) <= 4 and self.poles in range(2, 9)):
            raise InputError("the scale must be positive, the distance power within 4, and the poles 2 to 8")
        if self.window and not -math.inf < self.window[0] < self.window[1] < math.inf:
            raise InputError("the window must end after it starts")
        if self.reduction_velocity is not None and not (self.window and self.reduction_velocity > 0):
            raise InputError("--reduce is a positive velocity that moves --window; give both")
        if not self.components or not set(self.components) <= set("ZRT"):
            raise InputError(f"the components to fit are letters from ZRT, not {self.components!r}")

    @property
    def dt(self) -> float:
        return 1 / (SAMPLES_PER_PERIOD * self.band[1])

    @property
    def shift_steps(self) -> int:
        """Samples of shift on each side: those within the bound, and one more to interpolate with."""
        return int(self.max_shift / self.dt) + 1


def check_band(band: tuple[float, float]) -> None:
    low, high = band
    if not 1e-6 <= low < high <= 1e6:
        raise InputError(f"the band is FMIN:FMAX in Hz with 0 < FMIN < FMAX, not {low:g}:{high:g}")
