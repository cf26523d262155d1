"""What the whole memory says of a single word: whether it has a meaning to lose, or stands for a negation."""

import unicodedata
from typing import Any

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import quick_kernel, step
from ebmt_cat.learn.index.layouts import LOWER, SPACED_SCRIPT
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import DETERMINER, NEGATION, PRONOUN
from ebmt_cat.text.stems import LETTER_BITS

# A word that the memory leaves unlinked in this share of its examples, such as "please", needs no rendering.
ELIDABLE = 0.45
# Nor does a stray letter or two.
SHORTEST_WORD = 3
_FIRST_HIRAGANA, _LAST_HIRAGANA = ord("ぁ"), ord("ゖ")
# The links of a word that has been seen this often show how it is translated.
WELL_KNOWN = 5
# Of a word that has been seen more often than this, one example shows little, and the search's counts show enough.
RARE = 10
# One that has been seen only this often may be linked to any word that stood beside it.
BY_CHANCE = 3
# A marker word has a meaning to lose, as "without" and "only" have, unless it makes up more than this share of the
# memory's tokens, as "for" does, or is often unlinked, or has no usual translation.
GRAMMATICAL, MARKER_ELIDABLE, MARKER_FAITHFUL = 0.003, 0.3, 0.25
_SLIGHT_MARKERS = NEGATION, DETERMINER, PRONOUN
# A word stands for a negation, as "failed" and "unknown" may, if the other language alone has one in this share of
# its examples; or in the smaller share, if it is also linked to that negation with this probability.
NEGATIVE, PERHAPS_NEGATIVE, LINKED_TO_NEGATION = 0.3, 0.08, 0.08
# Marks that say something, as commas and quotation marks do not; so do all that Unicode calls symbols.
_MEANINGFUL_MARKS = frozenset("%‰§¶#@•‣◦†‡?¿")
_SPACING_SYMBOLS = frozenset("`´^¨")


def is_symbol(text: str) -> bool:
    category = unicodedata.category(text[0])
    return text in _MEANINGFUL_MARKS or (category[0] == "S" and text not in _SPACING_SYMBOLS)


def is_operator(text: str) -> bool:
    """A star is no symbol that must be rendered, since it may be a bullet, but no other sign can stand for it."""
    return text == "*" or is_symbol(text)


def elidability(words: Array) -> Array:
    """Of FORM records: the share of their occurrences that have no link, with a doubt for the rare."""
    return np.asarray(words["alone"] / (words["count"] + 2))


def negativity(words: Array) -> Array:
    return np.asarray(words["negated"] / (words["count"] + 0.5))


def is_content(words: Array) -> Array:
    return words["content"]


def is_often_left_out(words: Array) -> Array:
    return np.asarray((elidability(words) >= ELIDABLE) & (words["count"] >= WELL_KNOWN))


def is_scrap(text: str) -> bool:
    """Whether a word is a stray letter or two, or an ending in hiragana."""
    is_hiragana = all(_FIRST_HIRAGANA <= ord(letter) <= _LAST_HIRAGANA for letter in text)
    return len(text) < SHORTEST_WORD and (text.islower() or is_hiragana)


@step
def _is_in_small_letters(word: Any) -> bool:
    """Of a word of one or two characters. Hiragana count as small letters, since endings are written in them."""
    if word.script == SPACED_SCRIPT:
        return word.case == LOWER  # type: ignore[no-any-return]
    first, last = word.tail >> LETTER_BITS, word.tail & ((1 << LETTER_BITS) - 1)
    return _FIRST_HIRAGANA <= last <= _LAST_HIRAGANA and first <= _LAST_HIRAGANA  # type: ignore[no-any-return]


@quick_kernel
def _mark_needed(words: Array, most_for_a_marker: float, needed: Array) -> None:
    for i in range(len(words)):
        word = words[i]
        alone = word.alone / (word.count + 2)
        is_short = word.size < SHORTEST_WORD and _is_in_small_letters(word)
        needed[i] = ((word.content and not is_short) or word.telling) and (alone < ELIDABLE or word.count < WELL_KNOWN)
        if word.marker and word.marker not in _SLIGHT_MARKERS and word.count <= most_for_a_marker:
            needed[i] |= alone < MARKER_ELIDABLE and word.partner_links >= MARKER_FAITHFUL * word.count


def needs_rendering(view: IndexView, words: Array) -> Array:
    """By source word: whether a reader would miss it. Facts, symbols and negations have checks of their own."""
    needed = np.zeros(len(words), bool)
    _mark_needed(words, max(GRAMMATICAL * len(view.arrays.source), 1.0), needed)
    return needed
