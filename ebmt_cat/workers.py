"""More processes, for work that is too much Python for threads to share: a large job, or reading a large memory.

A worker builds its own twin of the work, and so gives the same results. It is only ever a help: if it starts late or
fails, the calling process does its share, and logs the failure.
"""

import gc
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, Generic, NamedTuple, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")
# A function, and the arguments from which it makes a worker's twin of the work.
Recipe = tuple[Callable[..., Callable[[Task], Result]], tuple[object, ...]]

# So many tasks may be made before the first of them is done.
MOST_AHEAD = 6
_START = "from ebmt_cat.workers import serve; serve()"


class _Failure(NamedTuple):
    """A worker's last reply. It names the error's type alone, since its message may hold a client's text."""

    cause: str


def serve() -> None:
    """A worker: build the function that the parent describes, then answer its tasks until the pipe closes."""
    gc.set_threshold(1_000_000)  # its work makes hardly a cycle, and it ends with that work
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr

    def reply(value: object) -> None:
        replies.write(pickle.dumps(value))
        replies.flush()

    try:
        make, arguments = pickle.load(requests)
        work = make(*arguments)
        reply(None)
        while True:
            reply(work(pickle.load(requests)))
    except Exception as error:
        reply(_Failure(type(error).__name__))


class _Tasks(Generic[Task, Result]):
    """Tasks that are waiting, and what workers have made of those that they took: None for a failure."""

    def __init__(self) -> None:
        self.waiting: SimpleQueue[tuple[int, Task] | None] = SimpleQueue()  # None tells a worker to stop
        self.finished: SimpleQueue[tuple[int, Result | None]] = SimpleQueue()

    def next_done(self) -> tuple[int, Result | None]:
        """A task's position, and its result if a worker has made one. Rather than wait, it gives a task to be done."""
        with suppress(Empty):
            if self.finished.empty() and (taken := self.waiting.get_nowait()):
                return taken[0], None
        return self.finished.get()


def start_python(code: str) -> "subprocess.Popen[bytes]":
    """Another process that imports as this one does, with pipes for its input and output."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
    )


class _Worker:
    """A process, and the thread that feeds it."""

    def __init__(self, recipe: Recipe[Any, Any], tasks: _Tasks[Any, Any]) -> None:
        self._process = start_python(_START)
        self._stopping = False
        self._thread = Thread(target=self._feed, args=(recipe, tasks), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self._process.kill()
        self._thread.join()
        with suppress(OSError), self._process:  # which closes its pipes
            pass

    def _feed(self, recipe: Recipe[Any, Any], tasks: _Tasks[Any, Any]) -> None:
        reply = self._ask(recipe)
        while not isinstance(reply, _Failure) and (taken := tasks.waiting.get()):
            position, task = taken
            reply = self._ask(task)
            tasks.finished.put((position, None if isinstance(reply, _Failure) else reply))
        if isinstance(reply, _Failure) and reply is not _STOPPED:
            _report(reply.cause)

    def _ask(self, question: object) -> object:
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(question, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.PickleError):
            return _STOPPED if self._stopping else _Failure("it ended without an answer")


_STOPPED = _Failure("it was no longer needed")


def _report(cause: str) -> None:
    message = "A worker process failed (%s). The work goes on without it, with the same result."
    logging.getLogger("ebmt_cat").warning(message, cause)


@contextmanager
def _helped(recipe: Recipe[Task, Result], count: int) -> Iterator[_Tasks[Task, Result]]:
    shared: _Tasks[Task, Result] = _Tasks()
    workers = []
    try:
        try:
            for _ in range(count):
                workers.append(_Worker(recipe, shared))
        except OSError as error:
            _report(f"it could not start: {error.strerror}")
        yield shared
    finally:
        for _ in workers:
            shared.waiting.put(None)
        for worker in workers:
            worker.stop()


def in_processes(
    work: Callable[[Task], Result], recipe: Recipe[Task, Result], tasks: Sequence[Task], count: int
) -> Iterator[tuple[int, Result]]:
    """Each task's position and result, in any order, from this process and `count` workers."""
    with _helped(recipe, count) as shared:
        for task in enumerate(tasks):
            shared.waiting.put(task)
        for _ in tasks:
            position, result = shared.next_done()
            yield position, work(tasks[position]) if result is None else result


def in_order(
    work: Callable[[Task], Result], recipe: Recipe[Task, Result], tasks: Iterator[Task]
) -> Generator[Result, None, None]:
    """The results of tasks that take time to make. One worker does them meanwhile, as far as it can keep up."""
    if (first := next(tasks, None)) is None:
        return
    open_tasks, results = dict[int, Task](), dict[int, Result]()

    def earliest() -> Result:
        wanted = next(iter(open_tasks))
        while wanted not in results:
            position, result = shared.next_done()
            results[position] = work(open_tasks[position]) if result is None else result
        del open_tasks[wanted]
        return results.pop(wanted)

    with _helped(recipe, 1) as shared:
        for position, task in enumerate(chain([first], tasks)):
            open_tasks[position] = task
            shared.waiting.put((position, task))
            if len(open_tasks) > MOST_AHEAD:
                yield earliest()
        while open_tasks:
            yield earliest()
