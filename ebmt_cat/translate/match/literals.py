"""A word that is alone in quotation marks may be a value, such as "local", which the memory leaves as it is."""

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.layouts import CASE_BITS, LOWER, WORD
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.text.tokens import CLOSING_QUOTE
from ebmt_cat.translate.match.elision import SAMPLE
from ebmt_cat.translate.match.query import Passage, Query, places_of

# A word stays as it is if it does in this share of a sample of its occurrences.
COPIED = 0.75
# One that the memory never quotes stays if at least so many others do.
FEWEST_OTHERS = 4
_OPENING, _CLOSING = frozenset('"“„«'), frozenset([CLOSING_QUOTE, *"”“»"])


def literals_in(view: IndexView, passage: Passage) -> list[int]:
    texts, kinds = passage.texts, passage.query.words["kind"]
    places = [i for i in range(1, len(texts) - 1) if texts[i - 1] in _OPENING and texts[i + 1] in _CLOSING]
    places = [i for i in places if not any(hit.start <= i < hit.end for hit in passage.hits)]  # a glossary wins
    return [i for i in places if kinds[i] == WORD and texts[i].islower() and _stays(view, passage.query, i)]


def _stays(view: IndexView, query: Query, i: int) -> bool:
    """Going by the examples that have the very word in the same marks, or else by those that have another."""
    tokens = view.arrays.source
    if len(own := np.concatenate(places_of(view, query, i - 1, 3))):
        return bool(np.mean(are_copied(view, own + 1)) >= COPIED)
    places = np.concatenate(places_of(view, query, i - 1, 1)) + 1
    places = places[places + 1 < len(tokens)]
    places = places[tokens["key"][places + 1] == query.words["key"][i + 1]]
    is_word = view.source_words.forms["kind"][tokens["word"][places]] == WORD
    copies = are_copied(view, places[is_word & (tokens["shape"][places] & CASE_BITS == LOWER)])
    return len(copies) >= FEWEST_OTHERS and sum(copies) >= COPIED * len(copies)


def are_copied(view: IndexView, places: Array) -> list[bool]:
    """For a sample of the memory's source tokens: whether the example's target has the same word."""
    tokens = view.arrays.source[places[:: len(places) // SAMPLE + 1]]
    identities, own = view.target_words.forms["identity"], view.source_words.forms["identity"][tokens["word"]]
    pairs = zip(own.tolist(), tokens["owner"].tolist(), strict=True)
    return [word in identities[view.tokens(number).target["form"]] for word, number in pairs]
