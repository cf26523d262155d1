"""The lattice of one passage: arcs from spans of the input to runs of target words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record, records_of
from ebmt_cat.kernels import quick_kernel
from ebmt_cat.translate.lattice.features import FEATURES, Feature

# The room for the arcs that kernels make. The longest input has at most 7,200 fragments, so the rest is for overlaps.
# A kernel that runs out of room makes no more, which loses choices but never a word: back-off covers every token.
KERNEL_ARCS = 18_000
KERNEL_WORDS = 60_000
NONE = -1

ARC = record(
    start="i4",  # the span of the input
    end="i4",
    first="i4",  # the target words
    length="i4",
    kind="i4",  # the feature that says where it comes from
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


class ArcWord(NamedTuple):
    key: int
    form: int
    gap: int = NONE  # as in its example
    shape: int = 0
    twin: int = NONE  # the input position whose text it carries; past the input's end, a word of the glossary
    link: int = NONE  # the input position that it translates


ARC_WORD = record(**dict.fromkeys(ArcWord._fields, "i4"))
_PACKED_ARC = record(start="i4", end="i4", length="i4", kind="i4", example="i4")


class Arc(NamedTuple):
    """An arc that is made outside the kernels."""

    start: int
    end: int
    words: Sequence[ArcWord]
    kind: Feature
    example: int = NONE
    guess: float = 0.0


class PackedArcs(NamedTuple):
    """Some of those, as a kernel reads them."""

    rows: Array
    guesses: Array
    words: Array  # laid end to end


class Lattice(NamedTuple):
    used: Array  # one record: how many arcs and words there are, and the first of the arcs that were added last
    arcs: Array
    words: Array
    features: Array  # by arc


def new_lattice(arcs: int = KERNEL_ARCS, words: int = KERNEL_WORDS) -> Lattice:
    return Lattice(
        np.zeros(1, record(arcs="i8", words="i8", first_added="i8")),
        np.zeros(arcs, ARC),
        np.zeros(words, ARC_WORD),
        np.zeros((arcs, FEATURES), np.float32),
    )


def arcs_in(lattice: Lattice) -> Array:
    return lattice.arcs[: lattice.used["arcs"][0]]


def packed(arcs: list[Arc]) -> PackedArcs:
    rows = records_of(
        [(start, end, len(words), kind, example) for start, end, words, kind, example, _ in arcs], _PACKED_ARC
    )
    words = records_of([word for arc in arcs for word in arc.words], ARC_WORD)
    return PackedArcs(rows, np.array([arc.guess for arc in arcs], np.float32), words)


@quick_kernel
def _add(lattice: Lattice, new: PackedArcs) -> None:
    used = lattice.used[0]
    used.first_added = used.arcs
    for place in range(len(new.words)):
        lattice.words[used.words + place] = new.words[place]
    for number in range(len(new.rows)):
        row, arc = new.rows[number], lattice.arcs[used.arcs]
        arc.start, arc.end, arc.first, arc.length = row.start, row.end, used.words, row.length
        arc.kind, arc.example, arc.guess = row.kind, row.example, new.guesses[number]
        arc.rank = arc.head = arc.needs = 0
        for feature in range(FEATURES):
            lattice.features[used.arcs, feature] = 0
        used.arcs += 1
        used.words += row.length


def with_arcs(lattice: Lattice, new: PackedArcs) -> Lattice:
    """The lattice with more arcs: itself or, if they do not fit, a larger copy."""
    arcs, words, _ = lattice.used.item()
    if arcs + len(new.rows) > len(lattice.arcs) or words + len(new.words) > len(lattice.words):
        smaller, lattice = lattice, new_lattice(arcs + len(new.rows), words + len(new.words))
        lattice.arcs[:arcs], lattice.features[:arcs] = smaller.arcs[:arcs], smaller.features[:arcs]
        lattice.words[:words], lattice.used[0] = smaller.words[:words], smaller.used[0]
    _add(lattice, new)
    return lattice
