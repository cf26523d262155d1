"""Taking several segments through each stage of their work together.

One segment's path is more code than a processor's caches hold, so a stage that has just run is nearly twice as quick
as one that has not. Work is therefore written as a generator, in which a bare `yield` ends a stage. Its result does not
depend on what runs beside it, so it must hold no shared working space when it yields.
"""

from collections.abc import Generator, Iterable
from typing import TypeVar

Result = TypeVar("Result")
Staged = Generator[None, None, Result]

# More than this many gain nothing.
AT_ONCE = 32


def side_by_side(works: Iterable[Staged[Result]]) -> list[Result]:
    """The results, in order. Each work does one stage in turn."""
    running, results = list(enumerate(works)), dict[int, Result]()
    while running:
        for place, work in running:
            try:
                next(work)
            except StopIteration as end:
                results[place] = end.value
        running = [item for item in running if item[0] not in results]
    return [results[place] for place in range(len(results))]


def alone(work: Staged[Result]) -> Result:
    return side_by_side([work])[0]
