"""Examples, turned into arrays of numbers."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.aligner import Sentences, Spellings
from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.example_text import serialised, source_hash
from ebmt_cat.learn.index.vocabulary import Vocabulary
from ebmt_cat.model import MAX_SEGMENT_CHARACTERS, Code, CodeKind, Example, Segment, codes_of, joined, plain, spliced
from ebmt_cat.text.facts.placeholders import NEXT_ARGUMENT
from ebmt_cat.text.parted import paired_spans
from ebmt_cat.text.surface import key_in, key_of_label
from ebmt_cat.text.tokens import MARKUP, mark_closing_quotes, may_have_markup, pieces_of, split_segment, token_of

# A token's zone is one byte, and 0 is outside every pair of codes.
_ZONES = 255
# The fields of an EXAMPLE record that are known as soon as the example is read.
_READ_FIELDS = ("id", "text", "text_size", "text_hash", "feedback", "reviewed")


class Text(NamedTuple):
    """One language of a batch. All but `starts` are by token."""

    starts: Array
    forms: Array
    gaps: Array
    shapes: Array
    zones: Array  # the pair of codes around the token, if both languages have it


class Batch(NamedTuple):
    examples: Array  # of EXAMPLE records, with what the text alone tells
    texts: bytearray
    source: Text
    target: Text
    first_new_forms: tuple[int, int]  # the sizes of the vocabularies before it was read
    corrections: dict[int, list[tuple[int, int]]]  # by position in the batch: the user's links, between tokens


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


class _Reader(dict[str, int]):
    """Collects one language's tokens. As a mapping, it gives a piece its form and its gap in one number."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.numbers = array("I")  # unsigned, which is filled much quicker
        self.lengths: list[int] = []
        self.shapes = bytearray()
        self.zones = bytearray()

    def __missing__(self, piece: str) -> int:
        gap, text = token_of(piece)
        gap_number = layouts.GAPS.index(gap) if gap in layouts.GAPS else layouts.SPACE
        self[piece] = self.vocabulary.number(text) * len(layouts.GAPS) + gap_number
        return self[piece]

    def add(self, pairs: list[tuple[_Split, _Split]]) -> None:
        """Add some sentences, each given with its translation."""
        self.numbers.fromlist([self[piece] for (pieces, _), _ in pairs for piece in pieces])
        for (pieces, spans), (_, other) in pairs:
            self.lengths.append(len(pieces))
            zones = bytearray(len(pieces))
            self.shapes += code_shapes(spans.values(), len(pieces)) if spans else zones
            if spans and other:
                shared = sorted([name for name in spans if name in other and other[name][0] < other[name][1]])
                for name, (start, end) in spans.items():
                    if name in shared:
                        zones[start:end] = bytes([shared.index(name) % _ZONES + 1]) * (end - start)
            self.zones += zones

    def text(self) -> Text:
        self.vocabulary.settle()
        forms, gaps = np.divmod(np.frombuffer(self.numbers, np.int32), len(layouts.GAPS))
        shapes = np.frombuffer(self.shapes, np.uint8) | self.vocabulary.forms["case"][forms]
        zones = np.frombuffer(self.zones, np.uint8)
        return Text(offsets_of(self.lengths), forms, gaps.astype(np.uint8), shapes, zones)

    def sentences(self, first: int, last: int) -> Sentences:
        """A copy of some, which stays as it is while more are added."""
        self.vocabulary.settle()
        starts = offsets_of(self.lengths[first:last])
        start = sum(self.lengths[:first])
        tokens = slice(start, start + int(starts[-1]))
        forms = np.frombuffer(self.numbers[tokens], np.int32) // len(layouts.GAPS)
        zones = np.frombuffer(self.zones[tokens], np.uint8)
        _give_arguments_zones(starts, self.vocabulary.forms["argument"][forms], zones)
        return Sentences(starts, self.vocabulary.forms["word"][forms], zones)


def _give_arguments_zones(starts: Array, arguments: Array, zones: Array) -> None:
    """Two placeholders that look the same are told apart by their arguments, which count down from the last zone."""
    in_turn = np.flatnonzero(arguments == NEXT_ARGUMENT)
    sentences = starts.searchsorted(in_turn, "right")
    arguments[in_turn] = 1 + np.arange(len(in_turn)) - sentences.searchsorted(sentences)
    zones[arguments > 0] = _ZONES + 1 - arguments[arguments > 0].astype(int)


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


def token_ends(segment: Segment) -> Array:
    """The offset in the plain text at which each token ends."""
    pieces, codes, _ = split_segment(segment)
    lengths = [*map(len, pieces), 0]
    for code, position, _ in codes:
        lengths[position] += len(code.data) if code.type == MARKUP else 0
    return np.cumsum(lengths[:-1])


def learned_sides(example: Example) -> tuple[Segment, Segment]:
    """A label is learned without its accelerator keys, unless somebody has linked its tokens as they are."""
    if example.links:
        return example.source, example.target
    target = _without_marked_letters(example.target, example.source) if len(example.target) > 1 else example.target
    key = key_of_label(plain(example.source))
    if key is None:
        return example.source, target
    other = key_in(plain(target), key.marker)
    return spliced(example.source, key.start, key.end, ""), spliced(
        target, other.start, other.end, ""
    ) if other else target


def _without_marked_letters(target: Segment, source: Segment) -> Segment:
    """A manual may underline a key with codes of the target's own, which would cut "<u>M</u>odus" in two."""
    marks = set()
    for place in range(len(target) - 2):
        opening, letter, closing = target[place : place + 3]
        if isinstance(letter, str) and len(letter) == 1 and isinstance(opening, Code) and isinstance(closing, Code):
            before, after = plain(target[max(place - 1, 0) : place])[-1:], plain(target[place + 3 : place + 4])[:1]
            if opening.id == closing.id and letter.isalpha() and (before.isalpha() or after.islower()):
                marks.add(opening.id)
    if marks:
        marks -= {code.id for code in codes_of(source)}
    return joined(item for item in target if isinstance(item, str) or item.id not in marks) if marks else target


def written_positions(written: Segment, learned: Segment) -> list[int]:
    """For each token of a side as it was learned, the token of the side as it is written that it ends in."""
    whole, bare = plain(written), plain(learned)
    ends, cut = token_ends(learned), next((i for i, letter in enumerate(bare) if letter != whole[i]), len(bare))
    positions: list[int] = token_ends(written).searchsorted(ends + (ends > cut) * (len(whole) - len(bare))).tolist()
    return positions


def _token_links(example: Example) -> list[tuple[int, int]]:
    source, target = token_ends(example.source), token_ends(example.target)
    found = {(source.searchsorted(i, "right"), target.searchsorted(j, "right")) for i, j in example.links}
    return sorted((int(i), int(j)) for i, j in found if i < len(source) and j < len(target))


class Encoder:
    """Collects a batch, some examples at a time."""

    def __init__(self, source: Vocabulary, target: Vocabulary) -> None:
        self.count = 0
        self._known = len(source.texts), len(target.texts)
        self._sources, self._targets = _Reader(source), _Reader(target)
        self._texts = bytearray()
        self._fields = array("q")  # the _READ_FIELDS of each example in turn
        self._corrections: dict[int, list[tuple[int, int]]] = {}

    def add(self, examples: list[Example]) -> list[int]:
        """Return each one's number of cells. One that is too long to align gets no tokens: it is an exact match only.

        Each stage is done for them all before the next, which keeps its code and tables in the processor's cache.
        """
        sides = [learned_sides(example) for example in examples]
        pairs = [(_split(source), _split(target)) for source, target in sides]
        for number, (example, (source, target)) in enumerate(zip(examples, pairs, strict=True)):
            if not (0 < len(source.pieces) <= MAX_WORDS and 0 < len(target.pieces) <= MAX_WORDS):
                pairs[number] = _NO_TOKENS, _NO_TOKENS
            elif example.links:
                self._corrections[self.count + number] = _token_links(example)
        self._sources.add(pairs)
        self._targets.add([(target, source) for source, target in pairs])
        hashes = [source_hash(plain(example.source)) for example in examples]
        for example, text_hash in zip(examples, hashes, strict=True):
            data = serialised(example)
            self._fields.extend(
                (example.id, len(self._texts), len(data), text_hash, example.feedback, example.reviewed)
            )
            self._texts += data
        self.count += len(examples)
        return [len(source.pieces) * len(target.pieces) for source, target in pairs]

    def for_aligner(self, first: int, last: int) -> tuple[Sentences, Sentences, Spellings, Spellings]:
        source, target = self._sources.sentences(first, last), self._targets.sentences(first, last)
        return source, target, self._sources.vocabulary.spellings(), self._targets.vocabulary.spellings()

    def batch(self) -> Batch:
        """All the examples. None can be added after this."""
        columns = np.frombuffer(self._fields, np.int64).reshape(-1, len(_READ_FIELDS))
        table = np.zeros(len(columns), layouts.EXAMPLE)
        for column, field in enumerate(_READ_FIELDS):
            table[field] = columns[:, column]
        table["source_length"], table["target_length"] = self._sources.lengths, self._targets.lengths
        return Batch(table, self._texts, self._sources.text(), self._targets.text(), self._known, self._corrections)


def encode(examples: Iterable[Example], source: Vocabulary, target: Vocabulary) -> Batch:
    encoder = Encoder(source, target)
    encoder.add(list(examples))
    return encoder.batch()
