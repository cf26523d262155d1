"""Some examples, cut into tokens. That needs no vocabulary, so another process can do it while more are read."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.example_text import source_hash
from ebmt_cat.learn.reading.sides import Wording, learned_sides, token_ends
from ebmt_cat.model import MAX_SEGMENT_CHARACTERS, CodeKind, Segment, plain
from ebmt_cat.text.parted import paired_spans
from ebmt_cat.text.tokens import mark_closing_quotes, may_have_markup, pieces_of, split_segment

# A token's zone is one byte, and 0 is outside every pair of codes.
ZONES = 255


class Tokens(NamedTuple):
    """Those of one language."""

    pieces: list[str]  # each token with the white space before it, once, in order of appearance
    lengths: list[int]  # by sentence
    numbers: Array  # by token: its piece
    shapes: bytearray
    zones: bytearray  # the pair of codes around the token, if both languages have it


class Tokenised(NamedTuple):
    source: Tokens
    target: Tokens
    hashes: list[int]  # of the sources
    corrections: dict[int, list[tuple[int, int]]]  # by position: the user's links, between tokens


class _Split(NamedTuple):
    pieces: list[str]
    spans: dict[str, tuple[int, int]]  # see `paired_spans`


_NO_TOKENS = _Split([], {})


def code_shapes(spans: Iterable[tuple[int, int]], length: int) -> bytearray:
    """Each token's shape bits. A pair around the whole segment says nothing of its words."""
    shapes = bytearray(length)
    for start, end in spans:
        if 0 < end - start < length:
            for position in range(start, end):
                shapes[position] |= layouts.INSIDE
            shapes[start] |= layouts.OPENS
            shapes[end - 1] |= layouts.CLOSES
        elif 0 < start == end < length:
            shapes[start] |= layouts.AFTER_CODE
    return shapes


def _split(segment: Segment) -> _Split:
    text = plain(segment)
    if len(text) > MAX_SEGMENT_CHARACTERS:
        return _NO_TOKENS
    has_markup = may_have_markup(text) is not None
    if len(segment) == 1 and not has_markup:
        pieces, spans = pieces_of(text.rstrip()), {}
    else:
        pieces, codes, _ = split_segment(segment, has_markup)
        spans = paired_spans(codes)
        for code, position, offset in codes:
            # The space before a lone code is its own, not that of the comma after it.
            if code.kind is CodeKind.ALONE and position < len(pieces) and pieces[position][offset:] in (",", "."):
                pieces[position] = pieces[position][offset:]
    if '"' in text:
        mark_closing_quotes(pieces)
    return _Split(pieces, spans)


def _token_links(example: Wording) -> list[tuple[int, int]]:
    source, target = token_ends(example.source), token_ends(example.target)
    found = {(source.searchsorted(i, "right"), target.searchsorted(j, "right")) for i, j in example.links}
    return sorted((int(i), int(j)) for i, j in found if i < len(source) and j < len(target))


def _tokens_of(sentences: list[_Split], translations: list[_Split]) -> Tokens:
    numbering: defaultdict[str, int] = defaultdict(count().__next__)
    lengths = [len(pieces) for pieces, _ in sentences]
    numbers = np.fromiter(map(numbering.__getitem__, chain.from_iterable(own.pieces for own in sentences)), np.int32)
    shapes, zones, first = bytearray(len(numbers)), bytearray(len(numbers)), 0
    for length, (_, spans), (_, other) in zip(lengths, sentences, translations, strict=True):
        if spans:
            shapes[first : first + length] = code_shapes(spans.values(), length)
            shared = sorted([name for name in spans if name in other and other[name][0] < other[name][1]])
            for name, (start, end) in spans.items():
                if name in shared:
                    zones[first + start : first + end] = bytes([shared.index(name) % ZONES + 1]) * (end - start)
        first += length
    return Tokens(list(numbering), lengths, numbers, shapes, zones)


def tokenised(examples: list[Wording]) -> Tokenised:
    """One that is too long to align gets no tokens: it is an exact match only.

    Each stage is done for them all before the next, which keeps its code and tables in the processor's cache.
    """
    sides, corrections = [learned_sides(example) for example in examples], {}
    sources, targets = [_split(source) for source, _ in sides], [_split(target) for _, target in sides]
    for place, (example, source, target) in enumerate(zip(examples, sources, targets, strict=True)):
        if not (0 < len(source.pieces) <= MAX_WORDS and 0 < len(target.pieces) <= MAX_WORDS):
            sources[place] = targets[place] = _NO_TOKENS
        elif example.links:
            corrections[place] = _token_links(example)
    hashes = [source_hash(plain(example.source)) for example in examples]
    return Tokenised(_tokens_of(sources, targets), _tokens_of(targets, sources), hashes, corrections)


def tokeniser() -> Callable[[list[Wording]], Tokenised]:
    """The work of another process."""
    return tokenised
