"""Refusing work that is too large, and announcing work that is long."""

from seistools.errors import note
from seistools.limits import check_count

_LONG = 300.0  # s


def check_work(count: float, limit: float, per_second: float, what: str, cure: str) -> None:
    """`per_second` is about how many of `what` one core does."""
    check_count(count, limit, what, cure)
    if (seconds := count / per_second) > _LONG:
        time = f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.0f} hours"
        note(f"this may take some {time} on one core; to shorten it, {cure}")
