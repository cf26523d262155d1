"""The lattice of one passage: arcs from spans of the input to runs of target words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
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


class Arc(NamedTuple):
    """An arc that is made outside the kernels."""

    start: int
    end: int
    words: Sequence[ArcWord]
    kind: Feature
    example: int = NONE
    guess: float = 0.0


class Lattice(NamedTuple):
    used: Array  # one record: how many arcs and words there are
    arcs: Array
    words: Array
    features: Array  # by arc


def new_lattice(arcs: int = KERNEL_ARCS, words: int = KERNEL_WORDS) -> Lattice:
    return Lattice(
        np.zeros(1, record(arcs="i8", words="i8")),
        np.zeros(arcs, ARC),
        np.zeros(words, ARC_WORD),
        np.zeros((arcs, FEATURES), np.float32),
    )


def arcs_in(lattice: Lattice) -> Array:
    return lattice.arcs[: lattice.used["arcs"][0]]


def with_arcs(lattice: Lattice, arcs: list[Arc]) -> Lattice:
    """The lattice with more arcs: itself or, if they do not fit, a larger copy."""
    first_arc, first_word = lattice.used.item()
    starts, ends, runs, kinds, examples, guesses = zip(*arcs, strict=True)
    lengths = np.array([len(run) for run in runs])
    last_arc, last_word = first_arc + len(arcs), first_word + int(lengths.sum())
    if last_arc > len(lattice.arcs) or last_word > len(lattice.words):
        smaller, lattice = lattice, new_lattice(last_arc, last_word)
        lattice.arcs[:first_arc], lattice.features[:first_arc] = smaller.arcs[:first_arc], smaller.features[:first_arc]
        lattice.words[:first_word] = smaller.words[:first_word]
    rows = lattice.arcs[first_arc:last_arc]
    rows.view(np.uint8).fill(0)
    rows["start"], rows["end"], rows["kind"], rows["example"], rows["guess"] = starts, ends, kinds, examples, guesses
    rows["first"], rows["length"] = first_word + lengths.cumsum() - lengths, lengths
    # As one list of numbers, which numpy reads much faster than a list of records.
    lattice.words[first_word:last_word].view(np.int32)[:] = [field for run in runs for word in run for field in word]
    lattice.features[first_arc:last_arc] = 0
    lattice.used[0] = last_arc, last_word
    return lattice
