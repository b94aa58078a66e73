import threading
import time

import pytest

from seistools.parallel import checkpoint, thread_map


def test_results_keep_their_order():
    assert list(thread_map(abs, range(-50, 0), 3)) == list(range(50, 0, -1))


def test_a_failure_stops_the_other_pieces_at_their_checkpoints():
    started, finished = threading.Event(), []

    def piece(index):
        if index == 0:
            started.wait(10)
            raise ValueError
        started.set()
        for _ in range(1000):
            checkpoint()
            time.sleep(0.01)
        finished.append(index)

    with pytest.raises(ValueError):
        list(thread_map(piece, [0, 1], 2))
    assert not finished
