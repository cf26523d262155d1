"""Where headings or messages follow each other with no stop between them.

The memory shows how its units end and how they begin. A logistic model, shipped with the weights, weighs that at each
space against the evidence that the words run on.
"""

from functools import cache

import numpy as np

from ebmt_cat.arrays import Array
from ebmt_cat.kernels import quick_kernel
from ebmt_cat.learn.index.layouts import CASE_BITS, TITLE
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.index.vocabulary import CONJUNCTION
from ebmt_cat.text.pieces import Pieces
from ebmt_cat.translate.match.query import Query
from ebmt_cat.translate.search.settings import saved_weights

# Runs of up to this many tokens are looked up, and this many occurrences of each.
LONGEST_RUN, SAMPLE = 3, 48
# The model is fitted on units that were joined, and most segments are not. So a cut needs these log odds, a segment of
# so many tokens, and so many in each piece.
LEAST_ODDS, SHORTEST_SEGMENT, SHORTEST_PIECE = 0.0, 8, 2
# A smaller memory has too few beginnings and ends to go by.
FEWEST_EXAMPLES = 1000
_LEAST_SHARE = 0.002
# This many tokens show how often a word with a capital begins a unit.
FOR_CASES = 5000

INPUTS = (
    "begins",
    "does not begin",
    "ends",
    "does not end",
    "seen together",
    "expected together",
    "capital",
    "after stop",
    "after colon",
    "after unknown",
    "after marker",
    "constant",
)


@quick_kernel
def _shares_at_edges(tokens: Array, suffixes: Array, query: Query, begins: Array, ends: Array) -> None:
    """By token: how often the run that starts with it begins a unit, and how often the run up to it ends one.

    Both hold the share of any such token at first. Each run's starts from one occurrence like those of a shorter run.
    """
    for length in range(1, LONGEST_RUN + 1):
        for start in range(len(begins) - length + 1):
            run = query.learned[start, length - 1]
            read, same_case, at_start, at_end = min(run.high - run.low, SAMPLE), 0, 0, 0
            for turn in range(read):
                place = suffixes[run.low + turn * (run.high - run.low) // read]
                at_end += tokens[place + length].key == 0
                if tokens[place].shape & CASE_BITS == query.words[start].case:
                    same_case += 1
                    at_start += tokens[place - 1].key == 0
            begins[start] = (at_start + begins[start]) / (same_case + 1)
            ends[start + length - 1] = (at_end + ends[start + length - 1]) / (read + 1)


def _beginnings_by_case(tokens: Array) -> Array:
    """For each case, the share of a memory's tokens that begin a unit."""
    first = tokens[:FOR_CASES]
    cases, begins = first["shape"][1:] & CASE_BITS, first["key"][:-1] == 0
    return np.asarray((np.bincount(cases, begins, CASE_BITS + 1) + 1) / (np.bincount(cases, None, CASE_BITS + 1) + 10))


def signals_of(view: IndexView, query: Query, texts: list[str]) -> Array:
    """A row of the model's inputs for each token after the first."""
    shares = np.full((2, len(query.words)), len(view) / len(view.arrays.source))
    shares[0] = _beginnings_by_case(view.arrays.source)[query.words["case"]]
    _shares_at_edges(view.arrays.source, view.arrays.suffixes, query, *shares)
    begins, ends = shares.clip(_LEAST_SHARE, 1 - _LEAST_SHARE)
    singles, pairs = (runs["high"] - runs["low"] for runs in query.learned.T[:2])
    columns = {
        "begins": np.log(begins[1:]),
        "does not begin": np.log1p(-begins[1:]),
        "ends": np.log(ends[:-1]),
        "does not end": np.log1p(-ends[:-1]),
        "seen together": pairs[:-1] > 0,
        "expected together": np.log1p(singles[:-1] * singles[1:] / len(view.arrays.source)),
        "capital": query.words["case"][1:] == TITLE,
        "after stop": [text in ".!?" for text in texts[:-1]],
        "after colon": [text == ":" for text in texts[:-1]],
        "after unknown": singles[:-1] == 0,
        "after marker": query.words["marker"][:-1] != 0,
        "constant": np.ones(len(singles) - 1),
    }
    return np.stack([columns[name] for name in INPUTS], axis=1)


@cache
def _weights() -> Array:
    return np.array([saved_weights()["boundaries"][name] for name in INPUTS])


def with_boundaries(view: IndexView, pieces: Pieces, query: Query, cuts: list[int], whole: set[int]) -> list[int]:
    """Some cuts, and the likely ones between them. The pieces that start at one of `whole` are left so."""
    if len(pieces.texts) < SHORTEST_SEGMENT or view.statistics.learned < FEWEST_EXAMPLES:
        return cuts
    odds, found = signals_of(view, query, pieces.texts) @ _weights(), list(cuts)
    for place in (np.argsort(-odds, kind="stable")[: np.count_nonzero(odds >= LEAST_ODDS)] + 1).tolist():
        start, end = max(cut for cut in found if cut <= place), min(cut for cut in found if cut > place)
        has_room = min(place - start, end - place) >= SHORTEST_PIECE
        goes_on = query.words["marker"][place] == CONJUNCTION and pieces.texts[place].islower()
        if start not in whole and has_room and not goes_on and pieces.may_be_cut(start, place, end):
            found.append(place)
    return sorted(found)
