"""How well an arc's words and the input's account for each other, going by the lexicon."""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import mix, step, wide
from ebmt_cat.learn.index.layouts import MEMBER, PUNCTUATION, UNSPACED_SCRIPT
from ebmt_cat.learn.index.table import slot_of
from ebmt_cat.learn.index.view import IndexArrays
from ebmt_cat.learn.index.vocabulary import NEGATION
from ebmt_cat.learn.lexicon import PROBABILITIES, UNACCOUNTED, fill_probabilities
from ebmt_cat.learn.trained import context
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature

# Each target word's probabilities are worked out once for an input. A lattice seldom has a thousand words; any past
# the last row but one share the last, and are worked out each time.
ROWS = 2048
# Added to a probability before its logarithm is taken.
FLOOR, SUPPORT_FLOOR = 0.002, 0.02
# A word that is always left unlinked has this probability of standing for nothing.
ALWAYS_ALONE = 0.1
# A lost or added negation counts as this many content words.
NEGATION_WORTH = 3
# The words of an overlap may translate input words this far before it.
OVERLAP_REACH = 2
# What a character adds to the length in letters, in a script without spaces and in one with them.
UNSPACED_LETTER, SPACED_LETTER = 0.5, 0.2
GLOSSARY_LETTERS = 6
_SUITABILITIES = 1024

# By input position: how well one arc's words account for it. `asked` is false for a word that is not the arc's.
_RENDERING = record(by_word="f4", by_stem="f4", asked="?")


class WordScorer(NamedTuple):
    """Working space for one thread."""

    row_of: Array  # a hash table from target words to rows
    rows_used: Array
    rows: Array  # by row and input position; after the last position, the maxima
    renderings: Array
    context_slots: Array
    suitabilities: Array  # recent results of `_suitability`
    inputs: Array  # how many there have been, which tells one's results from another's


def new_word_scorer() -> WordScorer:
    return WordScorer(
        row_of=np.zeros(2 * ROWS, record(key="i8", row="i8")),
        rows_used=np.zeros(1, np.int64),
        rows=np.zeros((ROWS, MAX_WORDS + 1), PROBABILITIES),
        renderings=np.zeros(MAX_WORDS, _RENDERING),
        context_slots=np.zeros(context.MOST_FEATURES, np.int64),
        suitabilities=np.zeros(_SUITABILITIES, record(key="i8", score="f4")),
        inputs=np.zeros(1, np.int64),
    )


@step
def forget_rows(scorer: WordScorer) -> None:
    for entry in scorer.row_of:
        entry.key = 0
    scorer.rows_used[0] = 0
    scorer.inputs[0] += 1


@step
def row_of(lexicon: Array, source: Array, word: Any, scorer: WordScorer) -> int:
    """The row that holds a target word's probabilities with every word of the input."""
    key = mix(wide(word.word), 1)
    entry = scorer.row_of[slot_of(scorer.row_of, key)]
    if entry.key:
        return entry.row  # type: ignore[no-any-return]
    row = scorer.rows_used[0]
    if row < ROWS - 1:
        entry.key, entry.row = key, row
        scorer.rows_used[0] += 1
    fill_probabilities(lexicon, source, word, scorer.rows[row])
    return row  # type: ignore[no-any-return]


@step
def _score_target_word(form: Any, letters: int, forward: float, support: float, features: Array) -> None:
    features[Feature.WORD_FORWARD.value] += math.log(forward + FLOOR)
    features[Feature.SUPPORT.value] += math.log(support + SUPPORT_FLOOR)
    features[Feature.LETTERS.value] += letters * (UNSPACED_LETTER if form.script == UNSPACED_SCRIPT else SPACED_LETTER)
    features[Feature.MARKERS.value] += form.marker != 0
    features[Feature.PUNCTUATION.value] += form.kind == PUNCTUATION
    if support >= UNACCOUNTED:
        return
    if form.marker == NEGATION:
        features[Feature.ADDED_CONTENT.value] += NEGATION_WORTH
    elif form.kind == PUNCTUATION:
        features[Feature.ADDED_PUNCTUATION.value] += 1
    elif not form.marker:
        features[Feature.ADDED_CONTENT.value] += 1


@step
def _score_source_word(word: Any, rendering: Any, features: Array) -> None:
    elidable = 0.0 if word.kind >= MEMBER else max(word.alone, 0) / (word.count + 2)
    features[Feature.WORD_BACKWARD.value] += math.log(max(rendering.by_word, ALWAYS_ALONE * elidable**2) + FLOOR)
    features[Feature.STEM_BACKWARD.value] += math.log(max(rendering.by_stem, ALWAYS_ALONE * elidable**2) + FLOOR)
    if rendering.by_stem >= UNACCOUNTED or word.kind == PUNCTUATION:
        return
    if word.marker == NEGATION:
        features[Feature.LOST_CONTENT.value] += NEGATION_WORTH
    elif word.marker:
        features[Feature.LOST_MARKERS.value] += 1 - elidable
    else:
        features[Feature.LOST_CONTENT.value] += 1 - elidable


@step
def _suitability(index: IndexArrays, source: Array, word: Any, scorer: WordScorer) -> float:
    """How well a target word suits the input around its link. Many arcs share the two, so it is remembered."""
    key = mix(mix(scorer.inputs[0], wide(word.link)), wide(word.key))
    known = scorer.suitabilities[key >> 20 & (_SUITABILITIES - 1)]
    if known.key != key:
        form, slots = index.target_forms[word.key], scorer.context_slots
        known.key, known.score = key, context.score(index.context_weights, source, wide(word.link), form, slots)
    return known.score  # type: ignore[no-any-return]


@step
def score_words(index: IndexArrays, source: Array, arc: Any, words: Array, scorer: WordScorer, features: Array) -> None:
    """Add the features of an arc's words. `words` starts with those that an overlap shares with the path.

    An arc with a span answers for that. Words kept from an example have none: they answer for those that they are
    linked to, and any word of the input may account for them.
    """
    n, renderings = len(source), scorer.renderings
    kept = arc.start == arc.end and arc.kind != Feature.PLACEABLE.value
    low, high = (wide(0), n) if kept else (wide(arc.start), wide(arc.end))
    for rendering in renderings[low:high]:
        rendering.by_word, rendering.by_stem, rendering.asked = 0, 0, not kept
    for place in range(len(words)):
        word = words[place]
        form = index.target_forms[index.target_forms[word.key].word]
        if word.twin != NONE:
            forward = support = 1.0
            letters = wide(source[word.twin].size) if word.twin < n else GLOSSARY_LETTERS
            for i in range(low, high):
                if i == word.twin or word.twin >= n:
                    renderings[i].by_word, renderings[i].by_stem, renderings[i].asked = 1, 1, True
        else:
            cells, letters = scorer.rows[row_of(index.lexicon, source, form, scorer)], wide(form.size)
            forward = ALWAYS_ALONE * (form.alone / (form.count + 2)) ** 2
            support = max(cells[n].word_backward, cells[n].stem_backward, cells[n].word_forward)
            for i in range(max(low - OVERLAP_REACH, 0) if arc.head else low, high):
                cell, rendering = cells[i], renderings[i]
                forward = max(forward, cell.word_forward)
                if i >= low and (not kept or i == word.link):
                    rendering.by_word = max(rendering.by_word, cell.word_backward)
                    rendering.by_stem = max(rendering.by_stem, cell.stem_backward, cell.word_forward / 2)
                    rendering.asked = True
        if place < arc.head:
            continue
        _score_target_word(form, letters, forward, support, features)
        if word.link != NONE and word.twin == NONE:
            feature = Feature.MARKER_CONTEXT.value if form.marker else Feature.CONTEXT.value
            features[feature] += _suitability(index, source, word, scorer)
        if kept:
            features[Feature.KEPT_WORDS.value] += 1
            features[Feature.KEPT_UNSUPPORTED.value] += 1 - math.sqrt(min(support, 1))
    features[Feature.WORDS.value] = arc.length
    for i in range(low, high):
        if renderings[i].asked:
            _score_source_word(source[i], renderings[i], features)
