"""A Dask cluster on 127.0.0.1 for tests, and small jobs that its workers can import."""

import os
import signal
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from seistools.errors import InputError, note


@contextmanager
def local_cluster(workers=2):
    """Worker processes with one thread each, and no dashboard. Its address is `.scheduler_address`."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    ) as cluster:
        yield cluster


def square_slowly_at_first(number):
    time.sleep(0.05 if number == 0 else 0)
    return number**2


def note_or_refuse(number):
    if number < 0:
        raise InputError(f"{number} is negative")
    note(f"took {number}")
    return number


def die_once(marker):
    """Kills its own process the first time it is given a path."""
    if marker and not Path(marker).exists():
        Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return "done"


def die_on_three(number):
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return number
