"""Which form of a word agrees with its sentence: a small network, learned from the memory's own targets.

It gives the probability of each member of a paradigm, from the forms before the word, the paradigms after it and the
source around it. Every feature is hashed to a vector. Words that are used alike get like vectors, and those stand in
for gender, number and case.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import mix, step, wide
from ebmt_cat.learn.index.contents import VECTOR_SIZE
from ebmt_cat.learn.index.vocabulary import DETERMINER, UNKNOWN
from ebmt_cat.learn.paradigms import MOST_FORMS
from ebmt_cat.text.stems import LETTER_BITS

# How far back a governing marker or an earlier content word is looked for, and how far ahead the next content word.
BEHIND, AHEAD = 8, 4
# A marker this near before a word is another feature than one further back.
NEAR = 3
MOST_FEATURES, FORM_FEATURES = 64, 6
# A form's score starts from this many times the logarithm of its count, to which half an occurrence is added.
BY_COUNT, PRIOR_COUNT = 0.7, 0.5


class Network(NamedTuple):
    """The number of rows of each table is a power of two."""

    contexts: Array
    forms: Array


class Sentence(NamedTuple):
    """A target and its source, as FORM records of words."""

    words: Array
    links: Array  # by target word: its source position, or a negative number
    source: Array


class Judgement(NamedTuple):
    """Working space for the choice of one word's form."""

    features: Array  # of its context
    context: Array  # their vector
    rows: Array  # by option: the rows of its own features
    vectors: Array  # by option
    chances: Array


def new_judgement() -> Judgement:
    return Judgement(
        features=np.zeros(MOST_FEATURES, np.int64),
        context=np.zeros(VECTOR_SIZE, np.float32),
        rows=np.zeros((MOST_FORMS, FORM_FEATURES), np.int64),
        vectors=np.zeros((MOST_FORMS, VECTOR_SIZE), np.float32),
        chances=np.zeros(MOST_FORMS),
    )


@step
def _last(word: Any, letters: int) -> int:
    return wide(word.tail) & ((1 << (LETTER_BITS * letters)) - 1)


@step
def _name(word: Any) -> int:
    """A word seen once is known by its ending alone, or the network would learn its one sentence by heart."""
    return wide(word.key) if word.count > 1 else UNKNOWN


@step
def _head(forms: Array, word: Any) -> Any:
    return forms[word.head] if word.head else word


@step
def _alternation(forms: Array, word: Any) -> int:
    """How a form's ending differs from that of its paradigm's head."""
    head = _head(forms, word)
    return mix(mix(_last(word, 2), _last(head, 2)), wide(word.size) - wide(head.size))


@step
def _governs(word: Any) -> bool:
    return word.marker > DETERMINER or word.pause != 0  # type: ignore[no-any-return]


@step
def _put(features: Array, count: int, place: int, values: Any) -> int:
    """Add a tuple of features, which `place` tells from those of other words; return the new count."""
    for number in range(len(values)):
        features[count + number] = mix(mix(place, number), values[number])
    return count + len(values)


# The places of features. Those of a run of words are numbered on from one of these.
_BEFORE, _AFTER, _EARLIER, _GOVERNOR, _FOLLOWING, _FIRST, _SOURCE, _SOURCE_GOVERNOR = range(10, 90, 10)


@step
def _list_behind(forms: Array, words: Array, j: int, features: Array) -> int:
    count = wide(0)
    for back in range(1, 3):
        word = words[j - back] if j >= back else forms[0]
        own = _name(word), _last(word, 1), _last(word, 2), wide(word.cluster), _alternation(forms, word)
        count = _put(features, count, _BEFORE + back, own)
    if j >= NEAR:
        count = _put(features, count, _BEFORE + NEAR, (_name(words[j - NEAR]), _last(words[j - NEAR], 2)))
    is_governed, earlier = False, 0
    for k in range(j - 1, max(j - BEHIND, 0) - 1, -1):
        if _governs(words[k]) and not is_governed:
            is_governed, count = True, _put(features, count, _GOVERNOR + (j - k > NEAR), (wide(words[k].key),))
        elif words[k].content and earlier < 2:
            count = _put(features, count, _EARLIER + earlier, (wide(_head(forms, words[k]).key), _last(words[k], 2)))
            earlier += 1
    return _put(features, count, wide(_FIRST), (_name(words[0] if j else forms[0]),))


@step
def _list_ahead(forms: Array, sentence: Sentence, j: int, features: Array, count: int) -> int:
    """The words from this one on have no form yet, so each is seen as the head of its paradigm."""
    words = sentence.words
    for ahead in range(3):
        head = _head(forms, words[j + ahead]) if j + ahead < len(words) else forms[0]
        count = _put(features, count, _AFTER + ahead, (wide(head.key), _last(head, 1), _last(head, 2), _last(head, 3)))
    for k in range(j + 1, min(j + AHEAD + 1, len(words))):
        if words[k].content:
            head, link = _head(forms, words[k]), sentence.links[k]
            number = _last(sentence.source[link], 1) if link >= 0 else 0
            return _put(features, count, wide(_FOLLOWING), (wide(head.key), _last(head, 3), number))
    return count


@step
def _list_source(source: Array, i: int, features: Array, count: int) -> int:
    for offset in range(-2, 3):
        if 0 <= i + offset < len(source):
            word = source[i + offset]
            ending = _last(word, 1) if offset >= 0 else 0
            count = _put(features, count, _SOURCE + offset, (_name(word), wide(word.cluster), ending))
        else:
            count = _put(features, count, _SOURCE + offset, (wide(0),))
    for k in range(i - 1, max(i - BEHIND, 0) - 1, -1):
        if _governs(source[k]):
            return _put(features, count, wide(_SOURCE_GOVERNOR), (wide(source[k].key),))
    return count


@step
def list_context(forms: Array, sentence: Sentence, j: int, features: Array) -> int:
    """Put the hashed features of a word's context into `features`, and return their number."""
    count = _list_ahead(forms, sentence, j, features, _list_behind(forms, sentence.words, j, features))
    link = wide(sentence.links[j])
    return _list_source(sentence.source, link, features, count) if link >= 0 else count


@step
def row_of(table: Array, feature: int) -> int:
    return feature >> 20 & (len(table) - 1)


@step
def judge(network: Network, forms: Array, options: Array, count: int, own: int, judgement: Judgement) -> None:
    """Fill in the chances of some forms, after `count` features. One occurrence of the word `own` is not counted."""
    context, chances = judgement.context, judgement.chances
    for unit in range(VECTOR_SIZE):
        context[unit] = 0
    for feature in judgement.features[:count]:
        vector = network.contexts[row_of(network.contexts, feature)]
        for unit in range(VECTOR_SIZE):
            context[unit] += vector[unit]
    for unit in range(VECTOR_SIZE):
        context[unit] /= 1 + abs(context[unit])
    context[0] = 1  # so that a form has a bias

    total = 0.0
    for number in range(len(options)):
        word, rows, vector = forms[forms[options[number]].word], judgement.rows[number], judgement.vectors[number]
        endings = _last(word, 1), _last(word, 2), _last(word, 3), _alternation(forms, word)
        _put(rows, wide(0), wide(0), (_name(word), wide(word.cluster), *endings))
        for unit in range(VECTOR_SIZE):
            vector[unit] = 0
        for feature in range(FORM_FEATURES):
            rows[feature] = row_of(network.forms, rows[feature])
            for unit in range(VECTOR_SIZE):
                vector[unit] += network.forms[rows[feature], unit]
        score = BY_COUNT * math.log(max(word.count - (word.word == own), 0) + PRIOR_COUNT)
        for unit in range(VECTOR_SIZE):
            score += vector[unit] * context[unit]
        chances[number] = math.exp(score)
        total += chances[number]
    for number in range(len(options)):
        chances[number] /= total
