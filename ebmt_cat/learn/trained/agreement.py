"""Which form of a word agrees with its sentence: a small network, learned from the memory's own targets.

It gives the probability of each member of a paradigm, from the forms before the word, the paradigms after it and the
source around it. Every feature is hashed to a vector. Words that are used alike get like vectors, and those stand in
for gender, number and case. Where declension tables give those, it also sees whether a form agrees with others.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import step
from ebmt_cat.learn.index.contents import VECTOR_SIZE
from ebmt_cat.learn.paradigms import MOST_FORMS
from ebmt_cat.learn.trained.agreement_features import FORM_FEATURES, MOST_FEATURES, list_form
from ebmt_cat.learn.trained.concord import PEER, PEERS

# A form's score starts from this many times the logarithm of its count, to which half an occurrence is added.
BY_COUNT, PRIOR_COUNT = 0.7, 0.5
_ONCE = np.float32(1)  # a plain 1.0 would make the sums double


class Network(NamedTuple):
    """The number of rows of each table is a power of two."""

    contexts: Array
    forms: Array


class Judgement(NamedTuple):
    """Working space for the choice of one word's form."""

    features: Array  # of its context
    context: Array  # their vector
    rows: Array  # by option: the rows of its own features
    vectors: Array  # by option
    chances: Array
    peers: Array  # see `concord`


def new_judgement() -> Judgement:
    return Judgement(
        features=np.zeros(MOST_FEATURES, np.int64),
        context=np.zeros(VECTOR_SIZE, np.float32),
        rows=np.zeros((MOST_FORMS, FORM_FEATURES), np.int64),
        vectors=np.zeros((MOST_FORMS, VECTOR_SIZE), np.float32),
        chances=np.zeros(MOST_FORMS),
        peers=np.zeros(PEERS, PEER),
    )


@step
def row_of(table: Array, feature: int) -> int:
    return feature >> 20 & (len(table) - 1)


@step
def list_paradigm(forms: Array, word: Any, options: Array) -> int:
    """Put the members of a word's paradigm into `options`, and return their number: 0 if it has no other form."""
    member, size = word.head, 0
    while member:
        options[size], member = member, forms[member].sibling
        size += 1
    return size


@step
def add_to(total: Array, vector: Array, times: np.float32) -> None:
    """A loop up to VECTOR_SIZE would be unrolled rather than vectorised, and training would take twice as long."""
    for unit in range(len(total)):
        total[unit] += times * vector[unit]


@step
def judge(
    network: Network, forms: Array, source_forms: Array, options: Array, count: int, own: int, judgement: Judgement
) -> None:
    """Fill in the chances of some forms, after `count` features. One occurrence of the word `own` is not counted."""
    context, chances = judgement.context, judgement.chances
    for unit in range(VECTOR_SIZE):
        context[unit] = 0
    for feature in judgement.features[:count]:
        add_to(context, network.contexts[row_of(network.contexts, feature)], _ONCE)
    for unit in range(VECTOR_SIZE):
        context[unit] /= 1 + abs(context[unit])
    context[0] = 1  # so that a form has a bias

    total = 0.0
    for number in range(len(options)):
        word, rows, vector = forms[forms[options[number]].word], judgement.rows[number], judgement.vectors[number]
        list_form(forms, source_forms, word, judgement.peers, rows)
        for unit in range(VECTOR_SIZE):
            vector[unit] = 0
        for feature in range(FORM_FEATURES):
            rows[feature] = row_of(network.forms, rows[feature])
            add_to(vector, network.forms[rows[feature]], _ONCE)
        score = BY_COUNT * math.log(max(word.count - (word.word == own), 0) + PRIOR_COUNT)
        for unit in range(VECTOR_SIZE):
            score += vector[unit] * context[unit]
        chances[number] = math.exp(score)
        total += chances[number]
    for number in range(len(options)):
        chances[number] /= total
