import os
import threading

import pytest

from ebmt_cat.translate import workers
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
