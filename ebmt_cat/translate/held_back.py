"""Which units to hold back from a memory, to try it on."""

import numpy as np

# A job is whole pages that the memory lacks, so neighbours are held back together.
RUN = 20
# Runs are shortened until there are this many.
FEWEST_RUNS = 8


def held_back(count: int, wanted: int, seed: int = 0) -> list[int]:
    """The positions of about `wanted` of `count` units, in runs spread over the whole memory."""
    run = max(1, min(RUN, wanted // FEWEST_RUNS))
    runs = min(wanted, count) // run
    if not runs:
        return []
    stride = count // runs
    starts = np.arange(runs) * stride + np.random.RandomState(seed).randint(0, stride - run + 1, runs)
    return [position for start in starts.tolist() for position in range(start, start + run)]
