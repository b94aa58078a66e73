"""The choices that, with the data and a start, define an inversion."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from seistools.curves import WAVES
from seistools.earth.model import Model
from seistools.earth.rules import DENSITY_RULES
from seistools.errors import InputError
from seistools.limits import check_count

# Each method with its default number of trial models.
DEFAULT_TRIALS = {
    "least-squares": 1_000,
    "alternating": 20_000,
    "steepest-descent": 20_000,
    "powell": 20_000,
    "monte-carlo": 100_000,
    "evolution": 50_000,
    "mcmc": 50_000,
    "none": 1,
}
METHODS = tuple(DEFAULT_TRIALS)
VP_TIES = ("fixed", "ratio", "brocher")
DENSITY_TIES = ("fixed", "scaled", *DENSITY_RULES)
CURVE_QUANTITIES = ("phase", "group", "ellipticity")

_SELECTORS = (*WAVES, *CURVE_QUANTITIES, "p_delay", "s_delay")

_LARGEST_ERROR_KM_S = 2.0

MAX_TRIALS = 20_000_000
MAX_PARAMETERS = 1_000
MAX_DATA = 100_000
MAX_MODE = 10_000
MAX_POPULATION = 100_000


@dataclass(frozen=True, kw_only=True)
class InversionSettings:
    """The options of `invert`, named as on the command line; docs/inversion.md describes each.

    Layers count from 1 at the top. `error` and `error_floor` are km/s, or text such as `"0.5%"`.
    A delay is (seconds, error in seconds). None leaves a choice to the data and the start.
    """

    method: str = "least-squares"
    seed: int = 0
    trials: int | None = None
    population: int | None = None
    chains: int = 16
    accept: float = 1.5

    use: Sequence[str] = ()
    error: float | str | None = None
    error_floor: float | str | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    p_delay: tuple[float, float] | None = None
    s_delay: tuple[float, float] | None = None
    delay_reference: Model | None = None
    delay_depth: float | None = None
    q: bool = False

    layers: int | None = None
    free: Sequence[str] = ()
    vp: float | str | None = None
    density: str | None = None
    qp_qs: float | None = None
    rising: bool = False
    fixed_totals: Sequence[tuple[int, int]] = ()
    damping: float | None = None
    smoothing: float | None = None

    def __post_init__(self) -> None:
        for name in ("use", "free"):
            if isinstance(getattr(self, name), str):
                object.__setattr__(self, name, tuple(getattr(self, name).split(",")))
        self._check_search()
        self._check_data()
        self._check_model()

    @property
    def budget(self) -> int:
        """How many trial models the method may evaluate."""
        return self.trials or DEFAULT_TRIALS[self.method]

    @property
    def delays(self) -> dict[str, tuple[float, float]]:
        given = {"p_delay": self.p_delay, "s_delay": self.s_delay}
        return {name: delay for name, delay in given.items() if delay is not None}

    def _check_search(self) -> None:
        _check_choice("method", self.method, METHODS)
        self._check_least(seed=0, trials=1, population=5, chains=2)
        check_count(self.budget, MAX_TRIALS, "trial models", "ask for fewer")
        check_count(self.population or 0, MAX_POPULATION, "members of a population", "ask for fewer")
        if self.method == "mcmc" and self.budget < 30 * self.chains:
            raise InputError(f"{self.chains} chains need at least {30 * self.chains} trials; raise --trials")
        if not 0 < self.accept < math.inf:
            raise InputError(f"accept must be positive, not {self.accept:g}")

    def _check_data(self) -> None:
        for quantity in self.use:
            _check_choice("use", quantity, CURVE_QUANTITIES)
        if self.error is not None and not parse_error(self.error)[0]:
            raise InputError("the error of the data must be above 0")
        for size in (self.error, self.error_floor):
            if size is not None and self.q and parse_error(size)[0] and not parse_error(size)[1]:
                raise InputError(f"with --q, give errors as a percentage such as 10%, not {size}")
        if self.error_floor is not None:
            parse_error(self.error_floor)
        for selector, weight in self.weights.items():
            for word in selector_words(selector):
                if not word.isdecimal():
                    _check_choice("a word that selects weighted data, if not a mode,", word, _SELECTORS)
            if not 0 <= weight < math.inf:
                raise InputError(f"the weight of {selector} must be 0 or more, not {weight:g}")
        for name, (seconds, error) in self.delays.items():
            if not (math.isfinite(seconds) and 0 < error < math.inf):
                raise InputError(f"{name} needs a finite time and a positive error, in s")
        if bool(self.delays) != (self.delay_reference is not None):
            raise InputError("a delay is relative to a model; give --delay-reference and a P or S delay")
        if self.q and (
            self.delays or self.use or self.rising or self.fixed_totals or self.vp or self.density
        ):
            raise InputError("--q holds the velocities and layering fixed; leave out their options")

    def _check_model(self) -> None:
        self._check_least(layers=1, damping=0, smoothing=0, delay_depth=0, qp_qs=0.1)
        check_count(self.layers or 0, MAX_PARAMETERS, "layers", "ask for fewer")
        if isinstance(self.vp, str):
            _check_choice("vp, if not a vp/vs ratio,", self.vp, VP_TIES)
        elif self.vp is not None and not math.sqrt(4 / 3) < self.vp < 100:
            raise InputError(f"a vp/vs ratio must be between 1.155 and 100, not {self.vp:g}")
        if self.density is not None:
            _check_choice("density", self.density, DENSITY_TIES)
        if self.qp_qs is not None and not self.q:
            raise InputError("--qp-qs applies to an inversion for Q; add --q")

    def _check_least(self, **least: float) -> None:
        for name, smallest in least.items():
            value = getattr(self, name)
            if value is not None and not smallest <= value < math.inf:
                raise InputError(f"{name} must be {smallest:g} or more, not {value:g}")


def _check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def parse_error(size: float | str) -> tuple[float, bool]:
    """The number in `0.02` or `2%`, as km/s or as a fraction, and whether it is a fraction."""
    text = str(size).strip()
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"{text!r} is not an error; give km/s such as 0.02, or a percentage such as 0.5%")
    if number > _LARGEST_ERROR_KM_S and not text.endswith("%"):
        raise InputError(f"the error {text} looks like m/s or a percentage; give km/s, or write {text}%")
    return (number / 100, True) if text.endswith("%") else (number, False)


def selector_words(selector: str) -> list[str]:
    """`rayleigh,1,group` selects the data that match all of its words."""
    return [word.strip() for word in str(selector).lower().replace("-", "_").split(",")]
