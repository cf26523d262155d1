"""What an example's links say about its tokens: twins, strongest links, chunks and adaptability."""

from typing import Any

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.align.words.links import FIRM, LINKED
from ebmt_cat.arrays import Array
from ebmt_cat.kernels import kernel, step, wide
from ebmt_cat.learn.chunks import ChunkedPair, link_chunks, new_chunked_pair
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.layouts import (
    BOUND,
    COMPOUND,
    FORM,
    LONE_NEGATION,
    MEMBER,
    NO_GAP,
    NUMERAL,
    PUNCTUATION,
    STRAY,
    UNSPACED_SCRIPT,
    WORD,
)
from ebmt_cat.learn.index.vocabulary import AS_HOUR, CLASS_KEYS, NEGATION, PREPOSITION, RESTYLED
from ebmt_cat.text.facts.kinds import Kind
from ebmt_cat.text.facts.placeholders import NEXT_ARGUMENT
from ebmt_cat.text.languages import language_of
from ebmt_cat.text.markers import markers_follow
from ebmt_cat.text.stems import LETTER_BITS, text_hash

_ADDRESS, _TIME, _INTEGER = (CLASS_KEYS[kind] for kind in (Kind.ADDRESS, Kind.TIME, Kind.INTEGER))
_UNIT, _CURRENCY = CLASS_KEYS[Kind.UNIT], CLASS_KEYS[Kind.CURRENCY]
_HYPHEN = text_hash("-")
_KATAKANA, _HAN = ord("ァ"), ord("㐀")
# Twins are paired in rounds: placeholders for the same argument, and the same number as both sides' label, whatever the
# links say; the same value and linked; the same value; in another form, as "2" and "zwei" are, or two addresses.
_SAME_ARGUMENT, _LABEL, _LINKED, _EQUAL, _EQUIVALENT = _ROUNDS = tuple(range(5))


@step
def _number_arguments(words: Array) -> None:
    count = 0
    for word in words:
        if word.argument == NEXT_ARGUMENT:
            count += 1
            word.argument = count


@step
def _are_twins(old: Any, new: Any, turn: int) -> bool:
    if turn == _SAME_ARGUMENT:
        return old.argument == new.argument != 0 and old.identity == new.identity  # type: ignore[no-any-return]
    if turn != _EQUIVALENT:
        same_spelling = old.kind == NUMERAL and old.stem == new.stem
        return old.identity == new.identity or same_spelling  # type: ignore[no-any-return]
    in_other_form = old.identity == new.also or old.also == new.identity
    return (old.kind == NUMERAL and in_other_form) or old.key == new.key == _ADDRESS  # type: ignore[no-any-return]


@step
def _twin_key(old: Any, new: Any) -> int:
    """The class of a fact, or the way in which the target has rewritten it."""
    if old.kind != NUMERAL or new.kind == WORD or old.stem == new.stem or old.key == new.key == _INTEGER:
        return wide(old.key)
    return AS_HOUR if (old.key == _TIME) != (new.key == _TIME) else RESTYLED


@step
def _is_label(words: Array, place: int) -> bool:
    """Whether a token is the number of an item, as in "2." or "(2)"."""
    is_first = place == 0 or (place == 1 and words[0].kind == PUNCTUATION)
    return is_first and words[place].kind == NUMERAL and place + 1 < len(words) and words[place + 1].kind == PUNCTUATION


@step
def _find_twins(source: Array, target: Array, tokens: Array, taken: Array) -> None:
    """Give each fact of the source the first free token of the target that has its value."""
    for i in range(len(source)):
        taken[i] = source[i].kind < MEMBER
    for turn in _ROUNDS:
        for j in range(len(target)):
            for i in range(len(source)):
                if taken[i] or tokens[j].twin or (turn == _LINKED and tokens[j].link != i + 1):
                    continue
                if turn == _LABEL and not (_is_label(source, i) and _is_label(target, j)):
                    continue
                if _are_twins(source[i], target[j], turn):
                    taken[i] = True
                    tokens[j].twin = tokens[j].link = i + 1
                    tokens[j].key = _twin_key(source[i], target[j])


@step
def _mark_lone_negations(source: Array, target: Array, links: Array, source_tokens: Array, tokens: Array) -> None:
    """On the side that has more negations, mark those that are linked to none."""
    surplus = 0
    for word in source:
        surplus += word.marker == NEGATION
    for word in target:
        surplus -= word.marker == NEGATION
    for i in range(len(source)):
        if surplus > 0 and source[i].marker == NEGATION:
            source_tokens[i].shape |= LONE_NEGATION
    for j in range(len(target)):
        if surplus < 0 and target[j].marker == NEGATION:
            tokens[j].shape |= LONE_NEGATION
    for link in links:
        if link.strength >= LINKED and source[link.source].marker == target[link.target].marker == NEGATION:
            source_tokens[link.source].shape &= ~LONE_NEGATION
            tokens[link.target].shape &= ~LONE_NEGATION
    # In "не хватает" for "is missing", the negation belongs to the verb, though the links pair it with "is".
    for token in tokens[: len(target)]:
        if token.shape & LONE_NEGATION and token.link and source[token.link - 1].marker:
            token.link = 0


@step
def _mark_compounds(source: Array, target: Array, links: Array, tokens: Array) -> None:
    """Mark the content words that are firmly linked to two content words in a row."""
    for link in links:
        old, new, token = source[link.source], target[link.target], tokens[link.target]
        beside = abs(link.source + 1 - token.link) == 1 and not source[token.link - 1].marker
        if old.content and new.content and beside and link.strength >= FIRM:
            token.shape |= COMPOUND


@step
def _noun_script(word: Any) -> int:
    """1 for a word of several katakana, 2 for one of several Han characters, else 0."""
    last = word.tail & ((1 << LETTER_BITS) - 1)
    if word.script != UNSPACED_SCRIPT or word.size < 2 or word.marker:
        return 0
    return 1 if _KATAKANA <= last < _HAN else 2 if last >= _HAN else 0


@step
def _joints_before(target: Array, tokens: Array, j: int, is_japanese: bool) -> int:
    """How many tokens up to this one continue an earlier word: two with a hyphen, one in a run of Japanese nouns."""
    if j == 0 or tokens[j].gap != NO_GAP or target[j].kind != WORD:
        return 0
    if j > 1 and target[j - 1].identity == _HYPHEN and tokens[j - 1].gap == NO_GAP and target[j - 2].kind == WORD:
        return 2
    return int(is_japanese and _noun_script(target[j]) == _noun_script(target[j - 1]) != 0)


@step
def _mark_bound_parts(target: Array, tokens: Array, is_japanese: bool) -> None:
    """Mark where "sous-formulaire" and "サブフォーム" may not be cut, since their parts have no sources of their own.

    In Chinese, words in a row are seldom one.
    """
    link = 0  # of the word so far
    for j in range(len(target)):
        # The "en" of "en-tête" is linked to any preposition nearby.
        own = 0 if target[j].marker == PREPOSITION else wide(tokens[j].link)
        joints = _joints_before(target, tokens, j, is_japanese)
        if joints and (own == link or own == 0 or link == 0):
            link = max(link, own)
            for token in tokens[j + 1 - joints : j + 1]:
                token.shape |= BOUND
        elif target[j].identity != _HYPHEN:
            link = own


@step
def _mark_strays(source: Array, target: Array, tokens: Array) -> None:
    """Mark the facts of the target that have no source."""
    for j in range(len(target)):
        if target[j].kind < NUMERAL or tokens[j].twin:
            continue
        stray = True
        for word in source:
            stray &= not (word.kind == WORD and word.identity == target[j].identity)
        if target[j].key == _UNIT or target[j].key == _CURRENCY:  # the source may have it in words
            stray &= j > 0 and tokens[j - 1].shape & STRAY != 0
        if stray:
            tokens[j].shape |= STRAY


@kernel
def _annotate(
    examples: Array,
    all_source: Array,
    all_target: Array,
    all_links: Array,
    source_forms: Array,
    target_forms: Array,
    words: Array,
    taken: Array,
    pair: ChunkedPair,
    is_japanese: bool,
) -> None:
    """`words` is scratch space for two sentences, and `taken` for one."""
    for example in examples:
        n, m = wide(example.source_length), wide(example.target_length)
        if n == 0:
            continue
        source, target = all_source[example.source :], all_target[example.target :]
        links = all_links[example.links : example.links + example.link_count]
        source_words, target_words = words[0, :n], words[1, :m]
        for i in range(n):
            source_words[i] = source_forms[source[i].word]
        for j in range(m):
            target_words[j] = target_forms[target[j].form]

        example.structure = link_chunks(source_words, target_words, links, pair)
        for link in links:
            if link.strength >= LINKED and link.strength == pair.target.strength[link.target]:
                target[link.target].link = link.source + 1
        for i in range(n):
            source[i].chunk = pair.source.chunk_of[i]
            chunk = pair.source.chunks[source[i].chunk]
            source[i].adaptability, source[i].group = chunk.adaptability, chunk.group + 1
        for j in range(m):
            target[j].group = pair.target.chunks[pair.target.chunk_of[j]].group + 1
        _number_arguments(source_words)
        _number_arguments(target_words)
        _find_twins(source_words, target_words, target, taken)
        _mark_strays(source_words, target_words, target)
        _mark_lone_negations(source_words, target_words, links, source, target)
        _mark_compounds(source_words, target_words, links, target)
        _mark_bound_parts(target_words, target, is_japanese)


def annotate(index: Index, examples: Array) -> None:
    """Complete the records of new examples and of their tokens."""
    _annotate(
        examples,
        index.source.filled,
        index.target.filled,
        index.links.filled,
        index.source_words.forms,
        index.target_words.forms,
        np.zeros((2, MAX_WORDS), FORM),
        np.zeros(MAX_WORDS, bool),
        new_chunked_pair(markers_follow(index.languages.source), markers_follow(index.languages.target)),
        language_of(index.languages.target) == "ja",
    )
