"""Fitting the agreement network: each word of a target is to be told from the other members of its paradigm."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, mix, step, wide
from ebmt_cat.learn.index.contents import VECTOR_SIZE, Index
from ebmt_cat.learn.index.layouts import FORM
from ebmt_cat.learn.paradigms import MOST_FORMS
from ebmt_cat.learn.trained.adagrad import believed_sample
from ebmt_cat.learn.trained.agreement import Judgement, Network, add_to, judge, list_paradigm, new_judgement, row_of
from ebmt_cat.learn.trained.agreement_features import Sentence, list_context

# From fewer tokens the network would learn nothing that holds elsewhere.
FEWEST_TOKENS, MOST_TOKENS = 500, 400_000
# A small sample is read more often, up to this many tokens in all.
FEWEST_PASSES, MOST_PASSES, ENOUGH_TOKENS = 4, 12, 700_000
# The table of contexts has a row for each token of the sample, and that of forms an eighth as many.
FEWEST_ROWS, MOST_ROWS, FORM_SHARE = 1 << 13, 1 << 17, 8
RATE, FIRST_SPREAD = 0.05, 0.05
# What the sums of squared gradients start from, so that the first steps are not the largest.
CONTEXT_DAMPING, FORM_DAMPING = 0.2, 2.0
# One feature in this many is hidden from each step, so that none is relied on alone.
HIDDEN_ONE_IN = 4
# The contexts' vectors are shrunk to this afterwards: no feature is hidden then, and a new sentence is less sure.
SHRUNK = 0.6
# A smaller error teaches too little to be worth its time.
LEAST_ERROR = 0.005


class _Trainer(NamedTuple):
    network: Network
    squares: Network  # by row: the sum of its squared gradients
    judgement: Judgement
    gradient: Array  # of the context's vector
    options: Array
    whole: Sentence  # room for the longest


@step
def _move(table: Array, squares: Array, row: int, direction: Array, amount: float, square: float) -> None:
    squares[row] += square
    add_to(table[row], direction, np.float32(RATE * amount / math.sqrt(squares[row])))


@step
def _mean_square(vector: Array) -> float:
    total = 0.0
    for value in vector:
        total += value * value
    return total / len(vector)


@step
def _correct(trainer: _Trainer, options: Array, right: int, count: int) -> None:
    """Move the vectors of the last judgement towards the right form."""
    network, squares, judgement, gradient = trainer.network, trainer.squares, trainer.judgement, trainer.gradient
    context_square, has_erred = _mean_square(judgement.context), False
    for unit in range(VECTOR_SIZE):
        gradient[unit] = 0
    for number in range(len(options)):
        error = (options[number] == right) - judgement.chances[number]
        if abs(error) < LEAST_ERROR:
            continue
        has_erred = True
        for unit in range(VECTOR_SIZE):
            gradient[unit] += error * judgement.vectors[number, unit] * (1 - abs(judgement.context[unit])) ** 2
        for row in judgement.rows[number]:
            _move(network.forms, squares.forms, row, judgement.context, error, error * error * context_square)
    if has_erred:
        square = _mean_square(gradient)
        for feature in judgement.features[:count]:
            _move(network.contexts, squares.contexts, row_of(network.contexts, feature), gradient, 1.0, square)


@step
def _hide_some(features: Array, count: int, seed: int) -> int:
    kept = 0
    for number in range(count):
        if (mix(seed, number) >> 20) % HIDDEN_ONE_IN:
            features[kept] = features[number]
            kept += 1
    return kept


@kernel
def _train(
    trainer: _Trainer, examples: Array, source: Array, target: Array, source_forms: Array, forms: Array, seed: int
) -> None:
    """One pass over the examples."""
    whole, features = trainer.whole, trainer.judgement.features
    for example in examples:
        m = wide(example.target_length)
        sentence = Sentence(whole.words[:m], whole.links[:m], whole.source[: example.source_length])
        for i in range(len(sentence.source)):
            sentence.source[i] = source_forms[source[example.source + i].key]
        for j in range(m):
            token = target[example.target + j]
            sentence.words[j], sentence.links[j] = forms[forms[token.key].word], wide(token.link) - 1
        for j in range(m):
            word = sentence.words[j]
            size = list_paradigm(forms, word, trainer.options)
            if size:
                count = list_context(forms, sentence, j, features, trainer.judgement.peers)
                count = _hide_some(features, count, mix(seed, example.target + j))
                options = trainer.options[:size]
                judge(trainer.network, forms, source_forms, options, count, wide(word.word), trainer.judgement)
                _correct(trainer, options, wide(word.word), count)


def train_agreement(index: Index) -> None:
    """The target words must have their paradigms."""
    chance = np.random.RandomState(0)
    sample = believed_sample(index.examples.filled, "target_length", MOST_TOKENS, chance)
    tokens = int(sample["target_length"].sum())
    if tokens < FEWEST_TOKENS:
        return
    rows = min(max(1 << tokens.bit_length(), FEWEST_ROWS), MOST_ROWS)
    index.context_vectors = np.zeros((rows, VECTOR_SIZE), np.float32)
    index.form_vectors = chance.normal(0, FIRST_SPREAD, (rows // FORM_SHARE, VECTOR_SIZE)).astype(np.float32)
    trainer = _Trainer(
        Network(index.context_vectors, index.form_vectors),
        Network(np.full(rows, CONTEXT_DAMPING, np.float32), np.full(rows // FORM_SHARE, FORM_DAMPING, np.float32)),
        new_judgement(),
        gradient=np.zeros(VECTOR_SIZE, np.float32),
        options=np.zeros(MOST_FORMS, np.int64),
        whole=Sentence(np.zeros(MAX_WORDS, FORM), np.zeros(MAX_WORDS, np.int64), np.zeros(MAX_WORDS, FORM)),
    )
    arrays = index.source.filled, index.target.filled, index.source_words.forms, index.target_words.forms
    for turn in range(min(max(ENOUGH_TOKENS // tokens, FEWEST_PASSES), MOST_PASSES)):
        _train(trainer, sample.take(chance.permutation(len(sample))), *arrays, turn + 1)
    index.context_vectors *= SHRUNK
