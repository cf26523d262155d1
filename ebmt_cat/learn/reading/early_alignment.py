"""Aligning a large memory while it is still being read.

Reading is Python and can use only one core, so each full shard is aligned on another meanwhile. Where the shards are
cut depends on the examples alone, and never on the number of cores or on which thread is ahead.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Self

from ebmt_cat.align.words.aligner import FEWER_ROUNDS, QUICK_ROUNDS, ROUNDS, SHARD_CELLS, Alignment, align, concatenated
from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.learn.reading.encoding import Encoder
from ebmt_cat.model import Progress
from ebmt_cat.threads import thread_count

# A smaller memory is aligned once it has been read, in shards of equal size and with more rounds.
LARGE_MEMORY = 100_000
# One smaller than this gets all the rounds.
MIDDLING_MEMORY = 15_000
# A shard of this many cells is full, since one more example might not fit.
FULL_CELLS = SHARD_CELLS - MAX_WORDS**2
# This many shards at a time keep up with reading.
SHARDS_AT_ONCE = 2


class EarlyAligner:
    def __init__(self, encoder: Encoder, jobs: int | None) -> None:
        self._encoder = encoder
        self._jobs = jobs
        self._pool = ThreadPoolExecutor(SHARDS_AT_ONCE)
        self._cuts = [0]  # the first example of each shard
        self._cells = 0  # of the shard that is being filled
        self._begun: list[Callable[[], Alignment]] = []  # each gives a shard's alignment

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def follow(self, sizes: list[int]) -> None:
        """Take note that the encoder has some more examples, each of so many cells."""
        for count, cells in enumerate(sizes, self._encoder.count - len(sizes) + 1):
            self._cells += cells
            if self._cells >= FULL_CELLS:
                self._cuts.append(count)
                self._cells = 0
        # The last full shard waits, so that what remains after it is never aligned on its own.
        while (shard := len(self._begun)) < len(self._cuts) - 2 and self._encoder.count > LARGE_MEMORY:
            work = partial(align, *self._encoder.for_aligner(*self._cuts[shard : shard + 2]), 1, rounds=QUICK_ROUNDS)
            self._begun.append(work if thread_count(self._jobs) == 1 else self._pool.submit(work).result)

    def finish(self, progress: Progress) -> Alignment:
        """Align the examples that are left, and return the alignment of them all."""
        parts: list[Alignment] = []
        for result in self._begun:
            progress("Aligning words", len(parts), len(self._begun) + 1)
            parts.append(result())
        rest = self._encoder.for_aligner(self._cuts[len(parts)], self._encoder.count)
        rounds = QUICK_ROUNDS if parts else FEWER_ROUNDS if self._encoder.count >= MIDDLING_MEMORY else ROUNDS
        return concatenated([*parts, align(*rest, self._jobs, progress, rounds)])
