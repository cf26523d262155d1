"""What the trained models share: their sample of the memory, and their weights while they are trained."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import step

# Examples that weigh less are too doubtful to train on.
BELIEVED = 0.5


class Learner(NamedTuple):
    weights: Array
    squares: Array  # by weight: the sum of its squared gradients
    rate: float
    damping: float  # added to that sum, so that the first steps are not the largest


def new_learner(size: int, rate: float, damping: float) -> Learner:
    # A weight and its sum lie side by side, so that an update touches one line of the processor's cache.
    weights, squares = np.zeros((size, 2), np.float32).T
    return Learner(weights, squares, rate, damping)


@step
def update(learner: Learner, slot: int, gradient: float) -> None:
    learner.squares[slot] += gradient * gradient
    learner.weights[slot] += learner.rate * gradient / math.sqrt(learner.squares[slot] + learner.damping)


def believed_sample(examples: Array, length: str, most_tokens: int, chance: np.random.RandomState) -> Array:
    """Believed examples in a random order, as many as have that many tokens by their field `length`."""
    shuffled = chance.permutation(np.flatnonzero(examples["weight"] > BELIEVED))
    return examples.take(shuffled[np.cumsum(examples[length][shuffled], dtype=np.int64) <= most_tokens])


def places_in(examples: Array, side: str) -> Array:
    """The positions of some examples' tokens in the index's `source` or `target`, in the order of the examples."""
    lengths = examples[f"{side}_length"].astype(np.int64)
    return np.asarray(np.repeat(examples[side] - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum()))
