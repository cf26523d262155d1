"""Where a word may be left out.

A memory that always has "ligne" for "straight line" leaves "straight" unlinked, yet a "straight connector" needs it.
"""

import numpy as np

from ebmt_cat.align.words.links import LINKED
from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.translate.match.evidence import ELIDABLE, SHORTEST_WORD, is_content
from ebmt_cat.translate.match.query import Query, places_of

# This many occurrences of a pair of words are read.
SAMPLE = 12
# A word has a translation if it is linked to one content word in this share of its occurrences.
TRANSLATED = 0.1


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


def _is_left_out_beside(view: IndexView, query: Query, i: int, neighbour: int) -> bool:
    start, unlinked = min(i, neighbour), []
    for places in places_of(view, query, start, 2):
        for place in places[:: len(places) // SAMPLE + 1].tolist():
            number = int(view.arrays.source["owner"][place])
            links, position = view.tokens(number).links, place + i - start - view.examples["source"][number]
            unlinked.append(position not in links["source"][links["strength"] >= LINKED])
    return bool(unlinked) and bool(np.mean(unlinked) >= ELIDABLE)
