import os
import threading
from itertools import count, takewhile

import pytest

from ebmt_cat import workers
from tests.support.omegat_window import DEADLINE_SECONDS


def cannot_start():
    raise MemoryError("a client's text")


def fails_on_a_task():
    return lambda task: 1 / 0


def dies_on_a_task():
    return lambda task: os._exit(3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [(cannot_start, "MemoryError"), (fails_on_a_task, "ZeroDivisionError"), (dies_on_a_task, "without an answer")],
)
def test_a_workers_failure_is_reported_and_its_task_is_done_here(make, cause, caplog, monkeypatch):
    reported, report = threading.Event(), workers._report
    monkeypatch.setattr(workers, "_report", lambda cause: (report(cause), reported.set()))

    def work(task):
        reported.wait(DEADLINE_SECONDS)
        return task * 2

    assert sorted(workers.in_processes(work, (make, ()), [1, 2, 3], 1)) == [(0, 2), (1, 4), (2, 6)]
    (message,) = caplog.messages
    assert cause in message and "client" not in message


def test_a_worker_that_was_not_needed_is_no_failure(caplog):
    assert list(workers.in_processes(str, (fails_on_a_task, ()), [], 1)) == []
    assert caplog.messages == []


def says_where():
    return lambda task: (task, "there")


def test_results_come_in_order_whichever_process_made_them():
    places = set()

    def tasks():
        """They go on until the worker has joined in, however long it takes to start."""
        return takewhile(lambda number: number < 3 * workers.MOST_AHEAD or "there" not in places, count())

    def work(task):
        threading.Event().wait(0.01)
        return task, "here"

    for number, (task, place) in enumerate(workers.in_order(work, (says_where, ()), tasks())):
        assert task == number < DEADLINE_SECONDS * 100
        places.add(place)
    assert "there" in places


@pytest.mark.parametrize("make", [cannot_start, fails_on_a_task, dies_on_a_task])
def test_tasks_in_order_outlive_their_worker(make, monkeypatch):
    reported = threading.Event()
    monkeypatch.setattr(workers, "_report", lambda cause: reported.set())

    def tasks():
        yield 0
        assert reported.wait(DEADLINE_SECONDS)
        yield from range(1, 20)

    assert list(workers.in_order(str, (make, ()), tasks())) == [str(number) for number in range(20)]


def test_a_worker_is_stopped_when_making_the_tasks_fails(monkeypatch):
    started, start = [], workers.start_python
    monkeypatch.setattr(workers, "start_python", lambda code: started.append(start(code)) or started[-1])
    assert list(workers.in_order(str, (says_where, ()), iter([]))) == started == []
    with pytest.raises(ZeroDivisionError):
        list(workers.in_order(str, (says_where, ()), (1 / number for number in (1, 0))))
    assert [process.poll() is None for process in started] == [False]
