"""One map over local processes or a Dask cluster, that outlives the loss of a worker.

The function, the items and the results must be picklable. Only a few items are in flight at a time, so
memory does not grow with their number. Notes and warnings raised on a worker are raised again here.
"""

import os
import signal
import threading
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import closing
from functools import cache
from itertools import islice
from typing import Any, TypeVar

from seistools import __version__
from seistools.errors import InputError, SeistoolsWarning, note
from seistools.parallel import progress, worker_count

Item = TypeVar("Item")
Result = TypeVar("Result")

CONNECT_TIMEOUT_S = 10
_ITEMS_PER_WORKER = 3
_ATTEMPTS = 3
_LOST = "its worker died each time it was tried; is there enough memory?"


def completed_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    label: str | None = None,
    total: int | None = None,
    if_lost: Callable[[Item, str], Result] | None = None,
) -> Iterator[tuple[int, Result]]:
    """(index, `function` of the item), as each finishes, on `jobs` processes or on the Dask `scheduler`.

    An item that kills every worker that takes it gives `if_lost(item, reason)`, or else an error.
    """
    total = len(items) if isinstance(items, Sized) else total
    workers = min(worker_count(jobs), total or 4096)
    if scheduler is None and workers == 1:
        yield from progress(enumerate(map(function, items)), label, total)
        return
    with closing(_Processes(workers) if scheduler is None else _Dask(scheduler)) as pool:
        yield from progress(_completed(pool, function, enumerate(items), if_lost), label, total)


def ordered_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    label: str | None = None,
) -> Iterator[Result]:
    """Like `completed_map`, but the results alone, in the order of the items."""
    early: dict[int, Result] = {}
    wanted = 0
    for index, result in completed_map(function, items, jobs=jobs, scheduler=scheduler, label=label):
        early[index] = result
        while wanted in early:
            yield early.pop(wanted)
            wanted += 1


def _completed(
    pool: "_Processes | _Dask",
    function: Callable[[Item], Result],
    waiting: Iterator[tuple[int, Item]],
    if_lost: Callable[[Item, str], Result] | None,
) -> Iterator[tuple[int, Result]]:
    running: dict[Any, tuple[int, Item]] = {}
    suspects: deque[tuple[int, Item]] = deque()
    losses: Counter[int] = Counter()
    while True:
        if suspects:  # each runs alone, so that only the guilty item is blamed for a death
            following = [] if running else [suspects.popleft()]
        else:
            following = list(islice(waiting, max(0, _ITEMS_PER_WORKER * pool.size() - len(running))))
        running.update((pool.submit(function, item), (index, item)) for index, item in following)
        if not running:
            return
        for future in sorted(pool.finished(list(running)), key=lambda future: running[future][0]):
            index, item = running.pop(future)
            try:
                result, messages = pool.result(future)
            except pool.death:
                losses[index] += 1
                if losses[index] < _ATTEMPTS:
                    suspects.append((index, item))
                    continue
                if if_lost is None:
                    raise InputError(f"piece {index + 1} of the work failed: {_LOST}") from None
                result, messages = if_lost(item, _LOST), []
            for message in messages:
                warnings.warn(message, stacklevel=2)
            yield index, result


class _Processes:
    def __init__(self, workers: int) -> None:
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

        self.death = BrokenExecutor
        self._workers = workers
        self._new_pool = lambda: ProcessPoolExecutor(workers, initializer=_follow_parent)
        self._pool = self._new_pool()

    def size(self) -> int:
        return self._workers

    def submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        try:
            return self._pool.submit(_work, function, item, __version__)
        except self.death:
            self._pool.shutdown()
            self._pool = self._new_pool()
            return self.submit(function, item)

    def finished(self, futures: list[Any]) -> Iterable[Any]:
        from concurrent.futures import wait

        return wait(futures, return_when="FIRST_COMPLETED").done

    def result(self, future: Any) -> Any:
        return future.result()

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


class _Dask:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask; pip install 'seistools[cluster]'") from None
        self.death = distributed.KilledWorker
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address} ({error}); start one with `dask scheduler`"
            ) from None
        if not self._client.nthreads():
            note(f"the scheduler at {address} has no workers yet; waiting for `dask worker {address}`")

    def size(self) -> int:
        return max(1, sum(self._ask(self._client.nthreads).values()))

    def submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        import pickle

        # As bytes, the work is opaque to Dask, which would otherwise search lists and tuples for tasks.
        parcel = pickle.dumps((function, item))
        return self._ask(self._client.submit, _unpack_and_work, parcel, __version__, pure=False)

    def finished(self, futures: list[Any]) -> Iterable[Any]:
        from distributed import wait

        with self._client.as_current():
            return self._ask(wait, futures, return_when="FIRST_COMPLETED").done

    def result(self, future: Any) -> Any:
        return self._ask(future.result)

    def close(self) -> None:
        self._client.close()

    def _ask(self, call: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        from concurrent.futures import CancelledError

        try:
            return call(*arguments, **options)
        except ModuleNotFoundError as error:
            raise InputError(f"the Dask workers lack {error.name}; install seistools on each") from None
        except Exception as error:
            if isinstance(error, CancelledError | ConnectionError) or self._client.status != "running":
                raise InputError(f"lost the Dask scheduler at {self._address}; start it and rerun") from None
            raise


def _follow_parent() -> None:
    """Make a local worker end with its parent, even one that is killed outright."""
    import multiprocessing

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()


_task = threading.local()


@cache
def _divert_warnings() -> None:
    """Collect warnings by thread: `catch_warnings` would mix those of a worker's threads."""
    show = warnings.showwarning

    def collect(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, SeistoolsWarning) and hasattr(_task, "messages"):
            _task.messages.append(message)
        else:
            show(message, category, *where, **more)

    warnings.simplefilter("always", SeistoolsWarning)
    warnings.showwarning = collect


def _work(function: Callable[[Item], Result], item: Item, version: str) -> tuple[Result, list[Warning]]:
    if version != __version__:
        raise InputError(f"a worker has seistools {__version__}, not {version}; install one version on all")
    _divert_warnings()
    _task.messages = []
    try:
        return function(item), _task.messages
    finally:
        del _task.messages


def _unpack_and_work(parcel: bytes, version: str) -> tuple[Any, list[Warning]]:
    import pickle

    function, item = pickle.loads(parcel)
    return _work(function, item, version)
