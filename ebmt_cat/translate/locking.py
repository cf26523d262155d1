"""A lock that many threads may hold to translate, or one to learn."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition, Lock


class SharedLock:
    """A waiting writer holds up new readers, so a stream of requests cannot starve it."""

    def __init__(self) -> None:
        self._door = Lock()
        self._change = Condition()
        self._readers = 0

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._door, self._change:
            self._readers += 1
        try:
            yield
        finally:
            with self._change:
                self._readers -= 1
                self._change.notify_all()

    @contextmanager
    def writing(self) -> Iterator[None]:
        with self._door:
            with self._change:
                self._change.wait_for(lambda: self._readers == 0)
            yield
