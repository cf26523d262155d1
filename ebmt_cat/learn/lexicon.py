"""The lexicon: how strongly each source word is linked to each target word, and each stem to each stem."""

from typing import Any

import numpy as np

from ebmt_cat.align.words.links import CERTAIN, LINKED
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, mix, quick_kernel, step, wide
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.table import claim, slot_of
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import NEGATION

# What an entry counts the links of. Each link adds to one entry of each kind.
WORD_PAIR, STEM_PAIR, SOURCE_STEM, TARGET_STEM = _KINDS = range(1, 5)
# Gaijin refines its lexicon from the linked chunks. Here a link that leaves its chunk pair counts for less.
OUTSIDE_CHUNKS = 0.5

# The links between two words, between their stems, and of each stem in all.
PAIR_COUNTS = record(words="f4", stems="f4", source_stem="f4", target_stem="f4")
# Of a target word given a source word (forward), and the reverse.
PROBABILITIES = record(word_forward="f4", word_backward="f4", stem_forward="f4", stem_backward="f4")
# Below this probability, one word does not account for another.
UNACCOUNTED = 0.06
# Added to the links of a stem and of a word, so that one seen once gives no certainty.
STEM_DOUBT, WORD_DOUBT = 0.5, 0.7
# A word's probability backs off to its stem's, which is how a paradigm's members support each other. The stem's is
# worth this many links.
FORWARD_BACK_OFF, BACKWARD_BACK_OFF = 0.2, 0.5


@step
def _key(kind: int, one: int, other: int) -> int:
    return mix(mix(kind, wide(one)), wide(other))


@step
def links_between(lexicon: Array, kind: int, one: int, other: int) -> float:
    """`other` is 0 for the total of a stem."""
    return lexicon[slot_of(lexicon, _key(kind, wide(one), wide(other)))].links  # type: ignore[no-any-return]


@step
def _add(lexicon: Array, used: Array, kind: int, one: int, other: int, amount: float) -> float:
    entry = lexicon[claim(lexicon, used, _key(kind, wide(one), wide(other)))]
    entry.links += amount
    return entry.links  # type: ignore[no-any-return]


@step
def _has_negation(tokens: Array, forms: Array) -> bool:
    negated = False
    for token in tokens:
        negated |= forms[token.key].marker == NEGATION
    return negated


@step
def _credit(word: Any, partner: int, amount: float, together: float) -> None:
    word.links += amount
    if together > word.partner_links:
        word.partner, word.partner_links = partner, together


@kernel
def _count(
    lexicon: Array,
    used: Array,
    examples: Array,
    all_source: Array,
    all_target: Array,
    all_links: Array,
    source_forms: Array,
    target_forms: Array,
) -> None:
    for example in examples:
        source = all_source[example.source : example.source + example.source_length]
        target = all_target[example.target : example.target + example.target_length]
        source_negated, target_negated = _has_negation(source, source_forms), _has_negation(target, target_forms)
        for i in range(len(source)):
            word = source_forms[source[i].key]
            word.count += 1
            word.negated += target_negated and (word.marker == NEGATION or not source_negated)
            word.alone += 1  # until its link is found below
        for j in range(len(target)):
            word = target_forms[target_forms[target[j].key].word]
            word.count += 1
            word.negated += source_negated and (word.marker == NEGATION or not target_negated)
            word.alone += target[j].link == 0

        last_linked = -1  # the links are in the order of their source positions
        for link in all_links[example.links : example.links + example.link_count]:
            one, other = source[link.source], target[link.target]
            source_id, target_id = one.key, target_forms[other.key].word
            source_word, target_word = source_forms[source_id], target_forms[target_id]
            if link.strength >= LINKED and link.source != last_linked:
                last_linked = link.source
                source_word.alone -= 1
            amount = link.strength / CERTAIN * example.weight * (1 if one.group == other.group else OUTSIDE_CHUNKS)
            together = _add(lexicon, used, WORD_PAIR, source_id, target_id, amount)
            _credit(source_word, target_id, amount, together)
            _credit(target_word, source_id, amount, together)
            _add(lexicon, used, SOURCE_STEM, source_word.stem, 0, amount)
            _add(lexicon, used, TARGET_STEM, target_word.stem, 0, amount)
            _add(lexicon, used, STEM_PAIR, source_word.stem, target_word.stem, amount)


def count_words(index: Index, numbers: Array) -> None:
    """Add some examples' links to the lexicon, and their words' occurrences to the vocabularies."""
    examples, table = index.examples.filled.take(numbers), index.lexicon
    table.reserve(len(_KINDS) * int(examples["link_count"].sum()))
    tokens = index.source.filled, index.target.filled, index.links.filled
    _count(table.entries, table.used, examples, *tokens, index.source_words.forms, index.target_words.forms)


@quick_kernel
def _pair_counts(lexicon: Array, source: Array, target: Array, out: Array) -> None:
    for i in range(len(source)):
        for j in range(len(target)):
            out[i, j].words = links_between(lexicon, WORD_PAIR, source[i].key, target[j].word)
            out[i, j].stems = links_between(lexicon, STEM_PAIR, source[i].stem, target[j].stem)
            out[i, j].source_stem = links_between(lexicon, SOURCE_STEM, source[i].stem, 0)
            out[i, j].target_stem = links_between(lexicon, TARGET_STEM, target[j].stem, 0)


def pair_counts(view: IndexView, source: Array, target: Array) -> Array:
    """PAIR_COUNTS records, by source word and target word. The words are FORM records."""
    out = np.zeros((len(source), len(target)), PAIR_COUNTS)
    _pair_counts(view.arrays.lexicon, source, target, out)
    return out


@step
def fill_probabilities(lexicon: Array, source: Array, word: Any, cells: Array) -> None:
    """A target word's PROBABILITIES with each of some source words and, in the cell after those, their maxima."""
    best, stem_links = cells[len(source)], links_between(lexicon, TARGET_STEM, word.stem, 0)
    best.word_forward = best.word_backward = best.stem_forward = best.stem_backward = 0
    for i in range(len(source)):
        cell, by_stem = cells[i], links_between(lexicon, STEM_PAIR, source[i].stem, word.stem)
        by_word = source_stem_links = 0.0
        if by_stem > 0:
            by_word = links_between(lexicon, WORD_PAIR, source[i].key, word.word)
            source_stem_links = links_between(lexicon, SOURCE_STEM, source[i].stem, 0)
        cell.stem_forward = by_stem / (source_stem_links + STEM_DOUBT)
        cell.stem_backward = by_stem / (stem_links + STEM_DOUBT)
        cell.word_forward = (by_word + FORWARD_BACK_OFF * cell.stem_forward) / (source[i].links + WORD_DOUBT)
        cell.word_backward = (by_word + BACKWARD_BACK_OFF * cell.stem_backward) / (word.links + WORD_DOUBT)
        best.word_forward = max(best.word_forward, cell.word_forward)
        best.word_backward = max(best.word_backward, cell.word_backward)
        best.stem_forward = max(best.stem_forward, cell.stem_forward)
        best.stem_backward = max(best.stem_backward, cell.stem_backward)


@quick_kernel
def _probabilities(lexicon: Array, source: Array, target: Array, out: Array) -> None:
    for j in range(len(target)):
        fill_probabilities(lexicon, source, target[j], out[j])


def probabilities(view: IndexView, source: Array, target: Array) -> Array:
    """PROBABILITIES records, by target word and source word. The words are FORM records."""
    out = np.zeros((len(target), len(source) + 1), PROBABILITIES)
    _probabilities(view.arrays.lexicon, source, target, out)
    return out[:, :-1]
