"""Ordered maps over threads or processes, with progress bars.

Split work into pieces that do not depend on `jobs`, so that results do not, and keep a piece to a
fraction of a second, because Ctrl-C takes effect between pieces, or at a `checkpoint`.
"""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from seistools.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Result = TypeVar("Result")

_progress_wanted = False
_worker = threading.local()


def show_progress(wanted: bool) -> None:
    """Turn progress bars on or off. They start off, and appear on a terminal only."""
    global _progress_wanted
    _progress_wanted = wanted


def progress(items: Iterable[Item], label: str | None, total: int | None = None) -> Iterable[Item]:
    """`items`, with a bar once they have taken a second. No label, no bar."""
    if not (label and _progress_wanted and sys.stderr.isatty()):
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, delay=1.0, leave=False)


def worker_count(jobs: int | None) -> int:
    """`jobs`, or the number of cores available to this process if it is None."""
    if jobs is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}")
    return jobs


def thread_map(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int | None, label: str | None = None
) -> Iterable[Result]:
    """`function` of each item, lazily and in order, on threads: for work that releases the GIL."""
    workers = min(worker_count(jobs), len(items))
    if workers <= 1:
        return progress(map(function, items), label, len(items))
    from concurrent.futures import ThreadPoolExecutor

    abandoned = threading.Event()
    pool = ThreadPoolExecutor(workers, initializer=setattr, initargs=(_worker, "abandoned", abandoned))
    return progress(_in_order(pool, workers, function, items, abandoned), label, len(items))


def checkpoint() -> None:
    """Within a long piece of a `thread_map`: stop here if its result is no longer wanted."""
    if hasattr(_worker, "abandoned") and _worker.abandoned.is_set():
        raise KeyboardInterrupt


def process_map(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int | None, label: str | None = None
) -> Iterable[Result]:
    """Like `thread_map`, on processes: for work that holds the GIL. Everything must be picklable."""
    workers = min(worker_count(jobs), len(items))
    if workers <= 1:
        return progress(map(function, items), label, len(items))
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_DFL))
    return progress(_in_order(pool, workers, function, items), label, len(items))


def _in_order(
    pool: "Executor",
    workers: int,
    function: Callable[[Item], Result],
    items: Iterable[Item],
    abandoned: threading.Event | None = None,
) -> Iterator[Result]:
    # Few pieces are in flight, so memory does not grow with the number of items.
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) >= 4 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        if abandoned:
            abandoned.set()
        pool.shutdown(cancel_futures=True)
