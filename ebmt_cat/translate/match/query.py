"""A source segment, as the kernels see it."""

from typing import NamedTuple

import numpy as np

from ebmt_cat.kernels import Array
from ebmt_cat.learn.encoding import code_shapes
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.suffixes import DEPTH, find_spans

_CLOSERS = {"(": ")", "[": "]", '"': '" closing', "“": "”", "„": "“", "«": "»", "（": "）", "「": "」"}


class Memory(NamedTuple):
    """The arrays of an index."""

    examples: Array
    source: Array
    target: Array
    links: Array
    forms: Array  # of the target language
    suffixes: Array
    recent: Array
    counts: Array
    ngrams: Array
    context: Array


def arrays_of(index: Index) -> Memory:
    return Memory(
        index.examples.filled,
        index.source.filled,
        index.target.filled,
        index.links.filled,
        index.target_words.forms.filled,
        index.suffixes,
        index.recent,
        index.counts.entries,
        index.ngrams.entries,
        index.context,
    )


class Query(NamedTuple):
    words: Array  # FORM records
    tokens: Array  # SOURCE_TOKEN records, of which only the shape is set
    rarity: Array  # by token: its inverse document frequency; then their sum
    pairs: Array  # by token: the span of the innermost codes, brackets or quotes around it
    terms: Array  # by token: the stem that its translation should have, or 0
    ranges: Array  # for the recent suffixes and then the rest: see `find_spans`


def query_of(index: Index, texts: list[str], code_spans: list[tuple[int, int]]) -> Query:
    n = len(texts)
    words = index.source_words.look_up(texts)
    tokens = layouts.no_records(layouts.SOURCE_TOKEN, n)
    tokens["shape"] = words["case"] | np.frombuffer(code_shapes(code_spans, n), np.uint8)
    counts = index.source_words.forms.room["count"][words["key"]]
    words["count"] = counts
    rarity = np.zeros(n + 1, np.float32)
    rarity[:n] = np.log1p((len(index) + 1) / (counts + 2))
    rarity[n] = rarity.sum()

    spans = list(code_spans)
    waiting: list[int] = []
    for position, text in enumerate(texts):
        if waiting and text == _CLOSERS[texts[waiting[-1]]]:
            spans.append((waiting.pop(), position + 1))
        elif text in _CLOSERS:
            waiting.append(position)
    pairs = np.zeros((n, 2), np.int64)
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        pairs[start:end] = start, end

    ranges = np.zeros((2, n, DEPTH, 2), np.int64)
    if len(index.recent):
        find_spans(index.source.room, index.recent, words, ranges[0])
    find_spans(index.source.room, index.suffixes, words, ranges[1])
    return Query(words, tokens, rarity, pairs, np.zeros(n, np.int32), ranges)
