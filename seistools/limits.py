"""Size limits that several layers share. All lie well above real use; docs/limits.md lists them."""

import os
from contextlib import suppress
from functools import cache

from seistools.errors import LimitError

MAX_LAYERS = 5_000
MAX_RANGE_VALUES = 1_000_000
MAX_SAMPLES = 4_194_304
MAX_RECORD_SAMPLES = 2**26
MAX_RECORD_FILES = 1_000_000
MAX_ARCHIVE_BYTES = 4 * 2**30
MAX_MEMORY_BYTES = 8 * 2**30


def check_count(count: float, limit: float, what: str, cure: str) -> None:
    """Refuse `count` of `what` (a plural noun) if it passes `limit`."""
    if count > limit:
        raise LimitError(f"{count:,.0f} {what} is past the limit of {limit:,.0f}; {cure}")


@cache
def memory_limit() -> int:
    """Bytes that one request may use: the stated limit, or less if the machine or its container has less."""
    sizes = [MAX_MEMORY_BYTES]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ValueError, OSError), open("/sys/fs/cgroup/memory.max") as file:
        sizes.append(int(file.read()))
    return min(size for size in sizes if size > 0)


def check_memory(size_bytes: float, what: str, cure: str) -> None:
    """Refuse work whose arrays would pass the memory limit."""
    if size_bytes > memory_limit():
        raise LimitError(
            f"{what} would need {size_bytes / 2**30:,.1f} GiB of memory, "
            f"past the limit of {memory_limit() / 2**30:.2g} GiB; {cure}"
        )
