"""The lattice of one segment: arcs from spans of the input to runs of target words."""

from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.kernels import Array
from ebmt_cat.learn.index.layouts import no_records, record
from ebmt_cat.learn.language_model import new_memo
from ebmt_cat.translate.lattice.features import FEATURES, F

MAX_ARCS = 24_000
MAX_ARC_WORDS = 120_000
NEAR_SLOTS = 4096
NONE = -1

ARC = record(
    start="i4",  # the span of the input
    end="i4",
    first="i4",  # the target words
    length="i4",
    kind="i4",  # a feature: see `features.F`
    example="i4",
    guess="f4",
    rank="i4",  # among the fragments of its span
    head="i4",  # of an overlap: how many words before `first` the path must end with
    entry="i4",  # the input positions that it translates first and last
    exit="i4",
    score="f4",
    estimate="f4",  # the score, with a guess at what depends on the path
    needs="i8",  # of an overlap: those words, packed like a path's history
)
ARC_WORD = record(
    key="i4",
    form="i4",
    gap="i4",  # as in its example, or NONE
    shape="i4",
    twin="i4",  # the input position whose text it carries, or NONE; past the input's end, a glossary word
    link="i4",  # the input position that it translates, or NONE
)


class Word(NamedTuple):
    """An ARC_WORD."""

    key: int
    form: int
    gap: int = NONE
    shape: int = 0
    twin: int = NONE
    link: int = NONE


class Arc(NamedTuple):
    """An arc that is made outside the kernels."""

    start: int
    end: int
    words: list[Word] | tuple[Word, ...]
    kind: F
    example: int = NONE
    guess: float = 0.0


class Lattice(NamedTuple):
    sizes: Array  # the arcs and the words in use
    arcs: Array
    words: Array
    features: Array  # by arc
    near: Array  # the n-grams of the nearest examples' targets, as a `table`
    memo: Array  # for the language models
    order: Array  # by model and two positions, counted from 1: see `scoring.tabulate_order`


def new_lattice() -> Lattice:
    return Lattice(
        np.zeros(2, np.int64),
        no_records(ARC, MAX_ARCS),
        no_records(ARC_WORD, MAX_ARC_WORDS),
        np.zeros((MAX_ARCS, FEATURES), np.float32),
        no_records(record(key="i8", a="f4"), NEAR_SLOTS),
        new_memo(),
        np.zeros((2, MAX_WORDS + 2, MAX_WORDS + 2), np.float32),
    )


def add_arcs(lattice: Lattice, arcs: list[Arc]) -> None:
    first_arc, first_word = lattice.sizes.tolist()
    rows = []
    numbers: list[int] = []
    position = first_word
    for start, end, words, kind, example, guess in arcs:
        rows.append((start, end, position, len(words), kind, example, guess, 0, 0, 0, 0, 0, 0, 0))
        position += len(words)
        for word in words:
            numbers += word
    lattice.arcs[first_arc : first_arc + len(rows)] = rows
    lattice.words[first_word:position].view(np.int32)[:] = numbers
    lattice.features[first_arc : first_arc + len(rows)] = 0
    lattice.sizes[:] = first_arc + len(rows), position
