"""Threads for work that is mostly in kernels, which release the interpreter lock."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Each thread has working space of its own, so their number is bounded unless the user asks for more.
MOST_THREADS = 16


def thread_count(jobs: int | None) -> int:
    """As many as asked for, else one for each core."""
    return jobs or min(os.cpu_count() or 1, MOST_THREADS)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], jobs: int | None) -> Iterator[Result]:
    """The results of `work`, in the order of the items."""
    if thread_count(jobs) == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(thread_count(jobs))
    try:
        yield from pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


def together(first: Callable[[], Item], second: Callable[[], Result], jobs: int | None) -> tuple[Item, Result]:
    """The results of two tasks, the second done on another thread if there may be one."""
    if thread_count(jobs) == 1:
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(second)
        return first(), later.result()
