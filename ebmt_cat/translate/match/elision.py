"""Where a word may be left out.

A memory that always has "ligne" for "straight line" leaves "straight" unlinked, yet a "straight connector" needs it.
"""

from collections.abc import Iterator

import numpy as np

from ebmt_cat.align.words.links import LINKED
from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.view import ExampleTokens, IndexView
from ebmt_cat.translate.match.evidence import ELIDABLE, SHORTEST_WORD, is_content
from ebmt_cat.translate.match.query import Query, places_of

# This many occurrences of a pair of words are read.
SAMPLE = 12
# A word has a translation if it is linked to one content word in this share of its occurrences.
TRANSLATED = 0.1
# A phrase is settled if it has this many occurrences, and this share of them agree.
FEWEST, AGREEING = 2, 0.75
# One form of a word has at most this many letters more than another.
LONGEST_ENDING = 3


def has_translation(view: IndexView, word: Array) -> bool:
    """Of a FORM record. A word such as "please" may have none, and could only be copied."""
    partner = view.target_words.forms[word["partner"]]
    is_usual = word["partner"] and word["partner_links"] >= TRANSLATED * word["count"]
    return bool(is_usual and word["size"] >= SHORTEST_WORD and is_content(partner))


def is_left_out_here(view: IndexView, query: Query, i: int) -> bool:
    """Whether the memory leaves a word of the input out beside the same content word, or between the same words."""
    neighbours = [other for other in (i - 1, i + 1) if 0 <= other < len(query.words)]
    shown = [other for other in neighbours if _is_left_out_beside(view, query, i, other)]
    return bool(is_content(query.words)[shown].any()) or len(shown) == len(neighbours) > 0


def is_within_a_phrase(view: IndexView, query: Query, i: int, target: Array) -> bool:
    """Whether a word is in a phrase whose settled translation has no other words than some FORM records.

    "Box" is seldom "boîte", yet "boîte de dialogue" lacks nothing.
    """
    content = is_content(query.words).tolist()
    phrases = [(i - 1, 3)] if 0 < i < len(content) - 1 else []
    phrases += [(min(i, other), 2) for other in (i - 1, i + 1) if 0 <= other < len(content) and content[other]]
    longest = dict(sorted(zip(target["stem"].tolist(), target["size"].tolist(), strict=True)))

    def is_present(word: Array) -> bool:  # a compound has the stem of its first part
        return bool(word["stem"] in longest and word["size"] <= longest[word["stem"]] + LONGEST_ENDING)

    for start, length in phrases:
        translations = (_words_for(view, *found, length) for found in occurrences(view, query, start, length))
        agrees = [all(map(is_present, words)) for words in translations]
        if len(agrees) >= FEWEST and sum(agrees) >= AGREEING * len(agrees):
            return True
    return False


def occurrences(view: IndexView, query: Query, start: int, length: int) -> Iterator[tuple[ExampleTokens, int]]:
    """A sample of the examples that have a span of the input, each with the position at which it starts there."""
    for places in places_of(view, query, start, length):
        for place in places[:: len(places) // SAMPLE + 1].tolist():
            number = int(view.arrays.source["owner"][place])
            yield view.tokens(number), place - int(view.examples["source"][number])


def _words_for(view: IndexView, example: ExampleTokens, first: int, length: int) -> Array:
    """The content words that translate a span of an example, or stand beside those without a source of their own."""
    links = [(k, j) for k, j, strength in example.links.tolist() if strength >= LINKED]
    own = {j for k, j in links if first <= k < first + length}
    beside = {j + side for j in own for side in (-1, 1)} if own else set(range(len(example.target)))
    own |= beside - {j for _, j in links} - {-1, len(example.target)}
    words = view.target_words.forms.take(example.target["form"].take(list(own)))
    return np.asarray(words[is_content(words)])


def _is_left_out_beside(view: IndexView, query: Query, i: int, neighbour: int) -> bool:
    start = min(i, neighbour)
    unlinked = [
        first + i - start not in example.links["source"][example.links["strength"] >= LINKED]
        for example, first in occurrences(view, query, start, 2)
    ]
    return bool(unlinked) and sum(unlinked) >= ELIDABLE * len(unlinked)
