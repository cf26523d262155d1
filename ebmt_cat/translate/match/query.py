"""The tokens that one search translates, as Python and as the kernels see them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import step
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.suffixes import DEPTH, RANGE, find_spans
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.learn.reading.tokenising import code_shapes
from ebmt_cat.text.parted import Parted, paired_spans
from ebmt_cat.text.tokens import CLOSING_QUOTE, mark_closing_quotes
from ebmt_cat.translate.match.glossary import Glossary, Hit

_CLOSERS = {"(": ")", "[": "]", '"': CLOSING_QUOTE, "“": "”", "„": "“", "«": "»", "（": "）", "「": "」"}
SPAN = record(start="i8", end="i8")

# A source word's key, and the stem that its translation should have.
Terms = Mapping[int, int]


class Query(NamedTuple):
    words: Array  # FORM records
    tokens: Array  # SOURCE_TOKEN records, of which only the shape is set
    rarity: Array  # by token: its inverse document frequency; then their sum
    enclosed: Array  # by token: the SPAN of the innermost codes, brackets or quotes around it
    terms: Array  # by token: the stem that its translation should have, or 0
    recent: Array  # by start and length: where a span is among the suffixes added since learning
    learned: Array  # and among the others


@dataclass(frozen=True)
class Passage:
    """A segment, or as much of a long one as fits a search."""

    texts: list[str]
    query: Query
    hits: list[Hit]  # its glossary terms


def passage_of(
    view: IndexView,
    source: Parted,
    start: int = 0,
    end: int = MAX_WORDS,
    glossary: Glossary | None = None,
    terms: Terms | None = None,
) -> Passage:
    texts = source.texts[start:end]
    hits = glossary.find(texts) if glossary else []
    mark_closing_quotes(texts)
    spans = [(a - start, b - start) for a, b in paired_spans(source.codes).values() if start <= a <= b <= end]
    query = query_of(view, texts, spans)
    if terms:
        query.terms[:] = [terms.get(key, 0) for key in query.words["key"].tolist()]
    return Passage(texts, query, hits)


def query_of(view: IndexView, texts: list[str], code_spans: list[tuple[int, int]]) -> Query:
    n = len(texts)
    words = view.source_words.look_up(texts)
    words["count"] = counts = view.source_words.forms["count"][words["key"]]
    tokens = np.zeros(n, layouts.SOURCE_TOKEN)
    tokens["shape"] = words["case"] | np.frombuffer(code_shapes(code_spans, n), np.uint8)
    rarity = np.zeros(n + 1, np.float32)
    rarity[:n] = np.log1p((len(view) + 1) / (counts + 2))
    rarity[n] = rarity.sum()

    enclosed = np.zeros(n, SPAN)
    for span in sorted([*code_spans, *_bracketed(texts)], key=lambda span: span[1] - span[0], reverse=True):
        enclosed[span[0] : span[1]] = span

    recent, learned = np.zeros((2, n, DEPTH), RANGE)
    if len(view.arrays.recent_suffixes):
        find_spans(view.arrays.source, view.arrays.recent_suffixes, words, recent)
    find_spans(view.arrays.source, view.arrays.suffixes, words, learned)
    return Query(words, tokens, rarity, enclosed, np.zeros(n, np.int32), recent, learned)


def _bracketed(texts: list[str]) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    waiting: list[int] = []
    for position, text in enumerate(texts):
        if waiting and text == _CLOSERS[texts[waiting[-1]]]:
            spans.append((waiting.pop(), position + 1))
        elif text in _CLOSERS:
            waiting.append(position)
    return spans


@step
def occurrences_of(query: Query, start: int, length: int) -> int:
    """How often the memory has a span of the input."""
    recent, learned = query.recent[start, length - 1], query.learned[start, length - 1]
    return recent.high - recent.low + learned.high - learned.low  # type: ignore[no-any-return]


def places_of(view: IndexView, query: Query, start: int, length: int) -> tuple[Array, Array]:
    """Where the memory's sources have a span of the input: in the examples added since learning, and in the others."""
    recent, learned = (slice(*ranges[start, length - 1].tolist()) for ranges in (query.recent, query.learned))
    return view.arrays.recent_suffixes[recent], view.arrays.suffixes[learned]


def begins_known_pair(query: Query) -> Array:
    """By token: whether the memory has it together with the one after."""
    recent, learned = query.recent[:, 1], query.learned[:, 1]
    return np.asarray((recent["high"] > recent["low"]) | (learned["high"] > learned["low"]))


def in_known_pairs(query: Query) -> Array:
    """By token: whether the memory has it together with the one before or after."""
    known = begins_known_pair(query)
    known[1:] |= known[:-1].copy()
    return known
