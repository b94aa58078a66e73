"""Which rays to include."""

import math
import re
from dataclasses import dataclass

from seistools.errors import InputError, LimitError

DEFAULT_CUTOFF = 1e-3
MAX_BOUNCES = 100
KINDS = ("reflections", "head-waves")

_MARK = r"(?:m|[vut][1-9]\d*)"
_NAME = re.compile(rf"(?:[PS]g|[psPS](?:n|{_MARK}?[PS])*)(?::[PS][1-9]\d*)?")
_CODE = re.compile(r"\d+(?:_\d+)*")

CURES = "--max-bounces, --p-only, --rays or a shorter window (--npts, --after-first)"


class TooManyRays(LimitError):
    """The rays in a window are past the limits of the generator."""

    def __init__(self, distance: float, end: float, cures: str = f"a higher --cutoff, {CURES}") -> None:
        super().__init__(f"too many rays arrive at {distance:g} km by {end:.4g} s; tame them with {cures}")


@dataclass(frozen=True, kw_only=True)
class RaySelection:
    """Filters on rays; a ray must pass all of them. docs/rays.md describes names and codes.

    `only` is `reflections` (which includes direct rays) or `head-waves`. A bounce is a reflection at an
    interface or the surface. `moho` is the depth in km of the interface that names call `m`; by default it is
    the top of the first layer with vp of 7.6 km/s or more, or else of a half-space with 7 km/s or more.
    """

    p_only: bool = False
    only: str | None = None
    max_bounces: int | None = None
    names: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    moho: float | None = None

    def __post_init__(self) -> None:
        for field in ("names", "codes"):
            given = getattr(self, field)
            items = given.split(",") if isinstance(given, str) else given
            vars(self)[field] = tuple(dict.fromkeys(str(item).strip() for item in items))
        if self.only not in (None, *KINDS):
            raise InputError(f"only must be {' or '.join(KINDS)}, not {self.only!r}")
        if self.max_bounces is not None and self.max_bounces not in range(MAX_BOUNCES + 1):
            raise InputError(
                f"the bounce limit must be a whole number up to {MAX_BOUNCES}, not {self.max_bounces}"
            )
        if self.moho is not None and not 0 < self.moho < math.inf:
            raise InputError(f"the depth of the Moho must be positive, not {self.moho:g} km")
        for name in self.names:
            if not _NAME.fullmatch(name) or name.count("n") + name.count(":") > 1 or re.match("[ps]n", name):
                raise InputError(
                    f"{name!r} is not a ray name; use names as --arrivals prints them, such as Pg, PmP, pPn, "
                    "Pv1S or Sv1S:P2 (ray codes go in --codes)"
                )
        for code in self.codes:
            if not _CODE.fullmatch(code):
                raise InputError(
                    f"{code!r} is not a ray code; give the legs in each layer, as 3320 or 11_2_0"
                )

    @property
    def drops_paths(self) -> bool:
        return self.p_only or self.max_bounces is not None or bool(self.names or self.codes)
