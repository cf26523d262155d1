"""Examples, turned into arrays of numbers."""

import operator
from array import array
from collections.abc import Generator, Iterable
from contextlib import closing
from itertools import islice
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.aligner import Sentences, Spellings
from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.example_text import serialised
from ebmt_cat.learn.index.vocabulary import Vocabulary
from ebmt_cat.learn.reading.sides import Wording
from ebmt_cat.learn.reading.tokenising import ZONES, Tokenised, Tokens, tokenised, tokeniser
from ebmt_cat.model import Example
from ebmt_cat.text.facts.placeholders import NEXT_ARGUMENT
from ebmt_cat.text.tokens import token_of
from ebmt_cat.threads import thread_count
from ebmt_cat.workers import in_order

# Examples are read in lots of this size. After so many lots, another process is worth starting to tokenise them.
AT_ONCE, WITHOUT_HELP = 1000, 60
# The fields of an EXAMPLE record that are known as soon as the example is read.
_READ_FIELDS = ("id", "text", "text_size", "feedback", "reviewed")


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


class _Reader(dict[str, int]):
    """Collects one language's tokens. As a mapping, it gives a piece its form and its gap in one number."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.numbers = bytearray()  # of 32 bits each
        self.lengths: list[int] = []
        self.shapes = bytearray()
        self.zones = bytearray()

    def __missing__(self, piece: str) -> int:
        gap, text = token_of(piece)
        gap_number = layouts.GAPS.index(gap) if gap in layouts.GAPS else layouts.SPACE
        self[piece] = self.vocabulary.number(text) * len(layouts.GAPS) + gap_number
        return self[piece]

    def add(self, tokens: Tokens) -> None:
        self.numbers += np.fromiter(map(self.__getitem__, tokens.pieces), np.int32)[tokens.numbers].tobytes()
        self.lengths += tokens.lengths
        self.shapes += tokens.shapes
        self.zones += tokens.zones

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
        forms = np.frombuffer(self.numbers, np.int32)[tokens] // len(layouts.GAPS)
        zones = np.frombuffer(self.zones[tokens], np.uint8)
        _give_arguments_zones(starts, self.vocabulary.forms["argument"][forms], zones)
        return Sentences(starts, self.vocabulary.forms["word"][forms], zones)


def _give_arguments_zones(starts: Array, arguments: Array, zones: Array) -> None:
    """Two placeholders that look the same are told apart by their arguments, which count down from the last zone."""
    in_turn = np.flatnonzero(arguments == NEXT_ARGUMENT)
    sentences = starts.searchsorted(in_turn, "right")
    arguments[in_turn] = 1 + np.arange(len(in_turn)) - sentences.searchsorted(sentences)
    zones[arguments > 0] = ZONES + 1 - arguments[arguments > 0].astype(int)


class Encoder:
    """Collects a batch, some examples at a time."""

    def __init__(self, source: Vocabulary, target: Vocabulary) -> None:
        self._known = len(source.texts), len(target.texts)
        self._sources, self._targets = _Reader(source), _Reader(target)
        self._texts = bytearray()
        self._fields = array("q")  # the _READ_FIELDS of each example in turn
        self._hashes = array("q")
        self._corrections: dict[int, list[tuple[int, int]]] = {}

    def read(self, examples: Iterable[Example], jobs: int | None = 1) -> Generator[list[int], None, None]:
        """Take the examples in, some at a time. After each lot, give the number of cells of each of its examples."""
        waiting = iter(examples)
        lots = map(self._keep, iter(lambda: list(islice(waiting, AT_ONCE)), []))
        yield from map(self._add, map(tokenised, islice(lots, WITHOUT_HELP if thread_count(jobs) > 1 else None)))
        with closing(in_order(tokenised, (tokeniser, ()), lots)) as rest:
            yield from map(self._add, rest)

    def _keep(self, examples: list[Example]) -> list[Wording]:
        """Keep all of some examples that needs no tokens."""
        for example in examples:
            data = serialised(example)
            self._fields.extend((example.id, len(self._texts), len(data), example.feedback, example.reviewed))
            self._texts += data
        return [Wording(example.source, example.target, example.links) for example in examples]

    def _add(self, lot: Tokenised) -> list[int]:
        self._sources.add(lot.source)
        self._targets.add(lot.target)
        self._corrections |= {self.count + place: links for place, links in lot.corrections.items()}
        self._hashes.extend(lot.hashes)
        return list(map(operator.mul, lot.source.lengths, lot.target.lengths))

    @property
    def count(self) -> int:
        """The examples that have their tokens."""
        return len(self._hashes)

    def for_aligner(self, first: int, last: int) -> tuple[Sentences, Sentences, Spellings, Spellings]:
        source, target = self._sources.sentences(first, last), self._targets.sentences(first, last)
        return source, target, self._sources.vocabulary.spellings(), self._targets.vocabulary.spellings()

    def batch(self) -> Batch:
        """All the examples. None can be added after this."""
        columns = np.frombuffer(self._fields, np.int64).reshape(-1, len(_READ_FIELDS))
        table = np.zeros(len(columns), layouts.EXAMPLE)
        for column, field in enumerate(_READ_FIELDS):
            table[field] = columns[:, column]
        table["text_hash"] = self._hashes
        table["source_length"], table["target_length"] = self._sources.lengths, self._targets.lengths
        return Batch(table, self._texts, self._sources.text(), self._targets.text(), self._known, self._corrections)


def encode(examples: Iterable[Example], source: Vocabulary, target: Vocabulary) -> Batch:
    encoder = Encoder(source, target)
    list(encoder.read(examples))
    return encoder.batch()
