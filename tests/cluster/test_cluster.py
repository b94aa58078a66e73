import socket

import pytest
from dask_cluster import die_on_three, die_once, local_cluster, note_or_refuse, square_slowly_at_first

from seistools import cluster
from seistools.cluster import completed_map, ordered_map
from seistools.errors import InputError, SeistoolsNote


@pytest.fixture(scope="module", params=["processes", "dask"])
def place(request):
    if request.param == "processes":
        yield {"jobs": 2}
    else:
        with local_cluster() as dask:
            yield {"scheduler": dask.scheduler_address}


def test_results_keep_the_order_of_the_items(place):
    assert list(ordered_map(square_slowly_at_first, range(20), **place)) == [n**2 for n in range(20)]


def test_items_are_drawn_only_as_workers_need_them(place):
    items = iter(range(1000))
    results = completed_map(square_slowly_at_first, items, **place)
    index, square = next(results)
    results.close()
    assert square == index**2
    assert next(items) < 10


def test_notes_and_errors_of_workers_reach_the_caller(place):
    with pytest.warns(SeistoolsNote) as caught:
        assert list(ordered_map(note_or_refuse, [1, 2], **place)) == [1, 2]
    assert {"took 1", "took 2"} <= {str(warning.message) for warning in caught}
    with pytest.raises(InputError, match="-1 is negative"):
        list(ordered_map(note_or_refuse, [-1, -1], **place))


def test_the_work_of_a_killed_worker_is_done_again(place, tmp_path):
    items = ["", "", str(tmp_path / "died"), "", "", ""]
    assert list(ordered_map(die_once, items, **place)) == ["done"] * 6
    assert (tmp_path / "died").exists()


def test_only_the_item_that_always_kills_its_worker_is_lost():
    results = dict(completed_map(die_on_three, range(9), jobs=2, if_lost=lambda item, reason: None))
    assert results == {n: None if n == 3 else n for n in range(9)}
    with pytest.raises(InputError, match=r"piece 4 .* worker died"):
        list(ordered_map(die_on_three, range(9), jobs=2))


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            list(ordered_map(abs, [1], scheduler=address))
