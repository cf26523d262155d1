"""Whether the words of a draw agree, or can be made to.

The agreement pass mends only the chosen draw, and only with the forms that its words have. So rescoring looks ahead:
from left to right, a word takes the form that the agreement network prefers, if it does so clearly.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import mix, step, wide
from ebmt_cat.learn.index.layouts import FORM, MEMBER
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.learn.lexicon import WORD_PAIR, links_between
from ebmt_cat.learn.paradigms import MOST_FORMS
from ebmt_cat.learn.trained import context
from ebmt_cat.learn.trained.agreement import Judgement, Network, judge, list_paradigm, new_judgement
from ebmt_cat.learn.trained.agreement_features import Sentence, list_context
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.search.draws import COMPARED_WORDS

# Another form is taken if it is this many times as likely.
CLEARLY = 3.0
# Added to the network's chances, so that it cannot be too sure.
LEAST_CHANCE = 0.002
# Added to a form's links with a source word, and to all its links.
PAIR_DOUBT, FORM_DOUBT = 0.1, 1.0
# The draws of one input share most of their words' contexts, so this many judgements are remembered: a power of two.
REMEMBERED = 256


class FormModels(NamedTuple):
    network: Network
    forms: Array
    source_forms: Array


class Mender(NamedTuple):
    """Working space for one thread."""

    whole: Sentence  # room for the longest
    options: Array
    judgement: Judgement
    slots: Array  # of the context model
    contexts: Array  # the hash of each that has been judged
    chances: Array  # by context and form


def form_models(view: IndexView) -> FormModels:
    network = Network(view.context_vectors, view.form_vectors)
    return FormModels(network, view.arrays.target_forms, view.source_words.forms)


def new_mender() -> Mender:
    whole = Sentence(np.zeros(COMPARED_WORDS, FORM), np.zeros(COMPARED_WORDS, np.int64), np.zeros(MAX_WORDS, FORM))
    options, slots = np.zeros(MOST_FORMS, np.int64), np.zeros(context.MOST_FEATURES, np.int64)
    return Mender(
        whole, options, new_judgement(), slots, np.zeros(REMEMBERED, np.int64), np.zeros((REMEMBERED, MOST_FORMS))
    )


@step
def backward_of(index: IndexArrays, source: Any, word: Any) -> float:
    """The log probability of a source word, given a target form."""
    links = links_between(index.lexicon, WORD_PAIR, source.key, word.word)
    return math.log((links + PAIR_DOUBT) / (word.links + FORM_DOUBT))


@step
def read_input(models: FormModels, source: Array, mender: Mender) -> None:
    """The network knows a fact only as its class."""
    for place in range(REMEMBERED):
        mender.contexts[place] = 0
    for i in range(len(source)):
        mender.whole.source[i] = models.source_forms[source[i].key] if source[i].kind >= MEMBER else source[i]


@step
def _describe_change(index: IndexArrays, sentence: Sentence, j: int, new: Any, slots: Array, own: Any) -> None:
    """How much better another form translates the source of word j."""
    source, i, old, weights = sentence.source, wide(sentence.links[j]), sentence.words[j], index.context_weights
    own.mended_backward = backward_of(index, source[i], new) - backward_of(index, source[i], old)
    own.mended_context = context.score(weights, source, i, new, slots) - context.score(weights, source, i, old, slots)


@step
def _judged(models: FormModels, sentence: Sentence, j: int, options: Array, mender: Mender) -> int:
    """The row that has the chances of word j's forms."""
    judgement = mender.judgement
    count, key = list_context(models.forms, sentence, j, judgement.features, judgement.peers), options[0]
    for feature in judgement.features[:count]:
        key = mix(key, feature)
    place = wide(key >> 20 & (REMEMBERED - 1))
    if mender.contexts[place] != key:
        judge(models.network, models.forms, models.source_forms, options, count, wide(0), judgement)
        mender.contexts[place] = key
        for number in range(len(options)):
            mender.chances[place, number] = judgement.chances[number]
    return place


@step
def _mend(index: IndexArrays, models: FormModels, sentence: Sentence, j: int, mender: Mender, own: Any) -> None:
    forms = models.forms
    options = mender.options[: list_paradigm(forms, sentence.words[j], mender.options)]
    chances, best, chance = mender.chances[_judged(models, sentence, j, options, mender)], 0, 0.0
    for number in range(len(options)):
        if options[number] == sentence.words[j].word:
            chance = chances[number]
        if chances[number] > chances[best]:
            best = number
    own.inflects, own.form_doubt, own.form_chance = 1, 1 - chance, math.log(chance + LEAST_CHANCE)
    if chances[best] > CLEARLY * chance:
        own.mended, chance = 1, chances[best]
        if sentence.links[j] != NONE:
            _describe_change(index, sentence, j, forms[options[best]], mender.slots, own)
        sentence.words[j] = forms[options[best]]
    own.mended_doubt = 1 - chance


@step
def describe_forms(
    index: IndexArrays, models: FormModels, n: int, words: Array, forms: Array, mender: Mender, signals: Array
) -> None:
    """Fill in the signals of a draw's words, which have these FORM records, once the input's n have been read."""
    if not len(models.network.contexts):
        return
    whole = mender.whole
    sentence = Sentence(whole.words[: len(words)], whole.links[: len(words)], whole.source[:n])
    for j in range(len(words)):
        sentence.words[j], sentence.links[j] = forms[j], words[j].link
    for j in range(len(words)):
        if forms[j].head and words[j].twin == NONE:
            _mend(index, models, sentence, j, mender, signals[j])
