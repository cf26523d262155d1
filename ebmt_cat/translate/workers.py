"""More processes for a large job.

Half of a search is Python, so threads alone cannot keep more than two cores busy. A worker maps the same saved
index, replays what was added since, and so gives the same proposals. It is only ever a help: if it starts late or
fails, the calling process does its share.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any, Generic, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_START = "from ebmt_cat.translate.workers import serve; serve()"


def serve() -> None:
    """A worker: build the function that the parent describes, then answer its tasks until the pipe closes."""
    gc.set_threshold(100_000)
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    make, arguments = pickle.load(requests)
    work, reply = make(*arguments), None
    while True:
        pickle.dump(reply, replies)
        replies.flush()
        reply = work(pickle.load(requests))


class _Shared(Generic[Task, Result]):
    """Tasks that are waiting, and what workers have made of those that they took: None for a failure."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self.waiting = list(enumerate(tasks))[::-1]
        self.finished: SimpleQueue[tuple[int, Result | None]] = SimpleQueue()

    def take(self) -> tuple[int, Task] | None:
        try:
            return self.waiting.pop()
        except IndexError:
            return None


def _feed(process: "subprocess.Popen[bytes]", recipe: object, shared: _Shared[Any, Any]) -> None:
    def ask(question: object) -> Any:
        assert process.stdin and process.stdout
        pickle.dump(question, process.stdin)
        process.stdin.flush()
        return pickle.load(process.stdout)

    with suppress(OSError, EOFError, ValueError, pickle.PickleError):
        ask(recipe)
        while taken := shared.take():
            result = None
            try:
                result = ask(taken[1])
            finally:
                shared.finished.put((taken[0], result))


def in_processes(
    work: Callable[[Task], Result],
    recipe: tuple[Callable[..., Callable[[Task], Result]], tuple[object, ...]],
    tasks: Sequence[Task],
    workers: int,
) -> Iterator[tuple[int, Result]]:
    """Each task's position and result, in any order. `recipe` is a function and arguments that give `work`'s twin."""
    shared: _Shared[Task, Result] = _Shared(tasks)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    started = []
    try:
        with suppress(OSError):
            for _ in range(workers):
                pipe = subprocess.PIPE
                process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START],
                    stdin=pipe,
                    stdout=pipe,
                    stderr=subprocess.DEVNULL,
                    env=environment,
                )
                started.append((process, Thread(target=_feed, args=(process, recipe, shared), daemon=True)))
                started[-1][1].start()
        for _ in tasks:
            taken = shared.take() if shared.finished.empty() else None
            position, result = (taken[0], None) if taken else shared.finished.get()
            yield position, work(tasks[position]) if result is None else result
    finally:
        for process, thread in started:
            process.kill()
            thread.join()
            with suppress(OSError), process:
                pass
