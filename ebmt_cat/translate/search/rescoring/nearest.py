"""What the nearest example says of a draw's words: whether it has them too, and for which words of its source.

The search's features judge the words that a repair keeps. These also show what it has taken out, and how like those
its new words are.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.align.words.links import CERTAIN
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import quick_kernel, step
from ebmt_cat.learn.index.layouts import FORM
from ebmt_cat.learn.index.view import IndexArrays, IndexView
from ebmt_cat.learn.lexicon import PROBABILITIES, fill_probabilities
from ebmt_cat.translate.match.likeness import InputKeys, input_has
from ebmt_cat.translate.match.query import Query

# An example that is less similar than this says nothing.
LEAST_SIMILARITY = 0.4

_OLD_WORD = record(
    word="i4",
    stem="i4",
    ending="i4",
    cluster="u1",
    case="u1",
    kind="u1",
    is_marker="?",
    is_unlinked="?",
    is_gone="?",  # its source is
    strength="f4",  # of its strongest link
    suits_gone="f4",  # the root of its highest probability with a word of the source that the input lacks
    suits_kept="f4",  # and with one that it has
    near_gone="f4",  # one over the distance to the next word whose source is gone
)
# By input position. `unlinked` is how weakly the example links the word or, if it is new, those that are gone.
_INPUT_WORD = record(is_new="?", is_inserted="?", unlinked="f4")


class NearestExample(NamedTuple):
    """Working space for one thread."""

    summary: Array  # one record: its similarity, and the length of its target
    target: Array  # between two edges
    input: Array
    source: Array  # scratch space for its FORM records
    strengths: Array  # for their strongest links
    cells: Array  # and for their probabilities


def new_nearest_example() -> NearestExample:
    return NearestExample(
        summary=np.zeros(1, record(similarity="f4", length="i8")),
        target=np.zeros(MAX_WORDS + 2, _OLD_WORD),
        input=np.zeros(MAX_WORDS, _INPUT_WORD),
        source=np.zeros(MAX_WORDS, FORM),
        strengths=np.zeros(MAX_WORDS, np.float32),
        cells=np.zeros(MAX_WORDS + 1, PROBABILITIES),
    )


@step
def _note_target(index: IndexArrays, example: Any, keys: InputKeys, out: NearestExample) -> None:
    forms, source = index.target_forms, out.source[: example.source_length]
    target = out.target[: example.target_length + 2]
    for j in range(len(target)):
        token, old = index.target[example.target + j - 1], target[j]
        word = forms[forms[token.key].word]
        old.word, old.stem, old.ending, old.cluster = word.word, word.stem, word.ending, word.cluster
        old.case, old.kind, old.is_marker = forms[token.key].case, word.kind, word.marker != 0
        old.is_unlinked = token.link == 0
        old.is_gone = token.link > 0 and not input_has(keys, source[token.link - 1].key)
        old.strength = old.suits_gone = old.suits_kept = old.near_gone = 0
        fill_probabilities(index.lexicon, source, word, out.cells)
        for k in range(len(source)):
            cell = out.cells[k]
            suits = math.sqrt(max(cell.word_forward, cell.word_backward, cell.stem_backward))
            if input_has(keys, source[k].key):
                old.suits_kept = max(old.suits_kept, suits)
            else:
                old.suits_gone = max(old.suits_gone, suits)
    for gone in range(len(target)):
        if target[gone].is_gone:
            for j in range(len(target)):
                if j != gone:
                    target[j].near_gone = max(target[j].near_gone, 1 / abs(j - gone))


@step
def _note_input(words: Array, source: Array, strengths: Array, keys: InputKeys, out: Array) -> None:
    any_gone, best_of_gone = False, 0.0
    for k in range(len(source)):
        if not input_has(keys, source[k].key):
            any_gone, best_of_gone = True, max(best_of_gone, strengths[k])
    for i in range(len(words)):
        is_new, best = True, 0.0
        for k in range(len(source)):
            if source[k].key == words[i].key:
                is_new, best = False, max(best, strengths[k])
        out[i].is_new, out[i].is_inserted = is_new, is_new and not any_gone
        out[i].unlinked = 1 - best if not is_new else 1 - best_of_gone if any_gone else 0


@quick_kernel
def _note(
    index: IndexArrays, source_forms: Array, words: Array, retrieved: Array, keys: InputKeys, out: NearestExample
) -> None:
    summary, n = out.summary[0], 0
    summary.similarity, summary.length = retrieved[0].by_class if len(retrieved) else 0, 0
    if summary.similarity >= LEAST_SIMILARITY:
        example = index.examples[retrieved[0].example]
        n, summary.length = example.source_length, example.target_length
        for k in range(n):
            out.source[k], out.strengths[k] = source_forms[index.source[example.source + k].key], 0
        _note_target(index, example, keys, out)
        for link in index.links[example.links : example.links + example.link_count]:
            old = out.target[link.target + 1]
            old.strength = max(old.strength, link.strength / CERTAIN)
            out.strengths[link.source] = max(out.strengths[link.source], link.strength / CERTAIN)
    _note_input(words, out.source[:n], out.strengths, keys, out.input)


def note_nearest(view: IndexView, query: Query, retrieved: Array, keys: InputKeys, out: NearestExample) -> None:
    """Read the first of some RETRIEVED records. `keys` must hold the input."""
    _note(view.arrays, view.source_words.forms, query.words, retrieved, keys, out)


@step
def _describe_likeness(old: Any, word: Any, case: int, own: Any) -> None:
    own.replaces = 1
    own.replaces_class = max(own.replaces_class, old.cluster == word.cluster)
    own.replaces_ending = max(own.replaces_ending, old.ending == word.ending)
    own.replaces_case = max(own.replaces_case, old.case == case)
    own.replaces_stem = max(own.replaces_stem, old.stem == word.stem)


@step
def describe_beside(nearest: NearestExample, three: Array, case: int, earlier: int, is_new: bool, own: Any) -> None:
    """Fill in a word's signals, which start as 0.

    `three` has its FORM record between its neighbours', and `earlier` is how often the draw has had it before.
    """
    before, word, after, target = three[0], three[1], three[2], nearest.target
    count, best, most_alike = 0, 0, -1
    for j in range(1, nearest.summary[0].length + 1):
        old, same_before, same_after = target[j], target[j - 1].word == before.word, target[j + 1].word == after.word
        if old.stem == word.stem:
            own.stem_in_nearest = 1
        if old.word == word.word:
            count += 1
            own.same_before, own.same_after = max(own.same_before, same_before), max(own.same_after, same_after)
            if int(same_before) + int(same_after) > most_alike:
                best, most_alike = j, int(same_before) + int(same_after)
        if old.cluster == word.cluster:
            own.class_before, own.class_after = max(own.class_before, same_before), max(own.class_after, same_after)
        if old.ending == word.ending:
            own.ending_before = max(own.ending_before, target[j - 1].ending == before.ending)
            own.ending_after = max(own.ending_after, target[j + 1].ending == after.ending)
        if is_new and old.is_gone and old.kind == word.kind and old.is_marker == (word.marker != 0):
            _describe_likeness(old, word, case, own)
    if count > earlier:
        old = target[best]
        own.in_nearest, own.was_unlinked, own.source_is_gone = 1, old.is_unlinked, old.is_gone
        own.link_strength, own.near_gone = old.strength, old.near_gone
        own.suits_gone, own.suits_kept = old.suits_gone, old.suits_kept
