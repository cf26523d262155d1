"""What the order models say of an input, worked out once for all its searches."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel
from ebmt_cat.learn.index.layouts import PLACEHOLDER
from ebmt_cat.learn.trained import order
from ebmt_cat.translate.match.query import Query

# The log odds of a swap, and of being next, for words that are beyond the models' reach.
FAR_SWAP, FAR_NEXT = -1.0, -7.0
# The log odds against two placeholders changing places: most take their arguments in order.
PLACEHOLDER_ORDER = 4.0


class Reordering(NamedTuple):
    """By two input positions i and j, counted from 1."""

    regret: Array  # of translating i before j: the log odds for the other order, or 0
    next_word: Array  # the log probability that j is translated straight after i


def new_reordering() -> Reordering:
    return Reordering(*np.zeros((2, MAX_WORDS + 2, MAX_WORDS + 2), np.float32))


@kernel
def tabulate_order(query: Query, weights: Array, space: order.OrderSpace, out: Reordering) -> None:
    words, n = query.words, len(query.words)
    order.describe(words, query.tokens, space.traits)
    for i in range(n + 1):
        for j in range(1, n + 2):
            odds = order.log_odds(weights, order.NEXT, i, j, space) if abs(i - j) <= order.REACH else FAR_NEXT
            out.next_word[i, j] = -math.log1p(math.exp(-odds))
    for i in range(1, n + 1):
        for j in range(i + 1, n + 1):
            odds = order.log_odds(weights, order.SWAP, i, j, space) if j - i <= order.REACH else FAR_SWAP
            if words[i - 1].kind == PLACEHOLDER and words[j - 1].kind == PLACEHOLDER:
                odds -= PLACEHOLDER_ORDER
            out.regret[i, j], out.regret[j, i] = max(odds, 0), max(-odds, 0)
