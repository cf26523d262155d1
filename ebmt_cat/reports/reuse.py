"""How reusable a memory is: Gaijin's measures of redundancy (section 5.1), and coverage against size.

A structure index is the marker classes of a source's chunks, in order. Redundancy is the mean number of examples for
each distinct index or phrase, as a percentage: 300% means three.
"""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.model import Chunk
from ebmt_cat.reports.layout import Chart, Column, Display, Figure, Table, Value
from ebmt_cat.text.measures import percent
from ebmt_cat.text.tokens import pieces_of

LISTED = 15
# The curve's sizes, as shares of the examples that are not held back.
SIZES = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)
# Examples enter the curve in runs of this many, as the pages of a real memory do.
_RUN = 25
_PHRASE_LENGTHS = (1, 2, 4)


class _Measure(NamedTuple):
    key: str
    label: str
    value: float | None
    in_gaijin: float  # what the paper reports
    meaning: str


class Reuse:
    """Counts over the chunks of every example."""

    def __init__(self, chunked: Iterable[Sequence[Chunk]]) -> None:
        self.indexes: Counter[str] = Counter()
        self.phrases: Counter[str] = Counter()
        self.adaptability = [0, 0, 0, 0]
        self.weakest = [0, 0, 0, 0]
        self._shown: dict[str, Sequence[Chunk]] = {}
        self._translations: Counter[tuple[str, str]] = Counter()
        for chunks in filter(None, chunked):
            index = "-".join([chunk.marker for chunk in chunks])
            self.indexes[index] += 1
            weakest = min(chunk.adaptability for chunk in chunks)
            self.weakest[weakest] += 1
            if index not in self._shown or weakest > min(chunk.adaptability for chunk in self._shown[index]):
                self._shown[index] = chunks
            phrases = {_phrase(chunk.source).lower(): _phrase(chunk.target) for chunk in chunks}
            phrases.pop("", None)
            self.phrases.update(phrases.keys())
            self._translations.update(phrases.items())
            for chunk in chunks:
                self.adaptability[chunk.adaptability] += 1

    def _measures(self) -> list[_Measure]:
        alone = sum(count == 1 for count in self.indexes.values())
        return [
            _Measure(
                "structure_redundancy",
                "Units for each sentence pattern",
                percent(self.indexes.total(), len(self.indexes)),
                313,
                "Structure-index redundancy. At 300%, three units share each pattern on average. Higher is better.",
            ),
            _Measure(
                "phrasal_redundancy",
                "Units for each phrase",
                percent(self.phrases.total(), len(self.phrases)),
                149,
                "Phrasal redundancy. At 100%, no phrase is ever used again. Higher is better.",
            ),
            _Measure(
                "single_example_indexes",
                "Patterns that only one unit has",
                percent(alone, len(self.indexes)),
                44.8,
                "Long or varied sentences raise it. Lower is better.",
            ),
        ]

    def figures(self) -> list[Figure]:
        return [Figure(own.key, own.label, own.value, "%", headline=False) for own in self._measures()]

    def tables(self) -> list[Table]:
        templates = [(index, count) for index, count in self.indexes.most_common() if count > 1 and "-" in index]
        longer = ((phrase, count) for phrase, count in self.phrases.most_common() if count > 1 and _is_long(phrase))
        phrases = [found for found, _ in zip(longer, range(LISTED), strict=False)]
        usual = dict.fromkeys(dict(phrases), "")
        for (phrase, target), _ in self._translations.most_common():
            if usual.get(phrase) == "":
                usual[phrase] = target
        examples = Column("examples", "Units")
        return [
            Table(
                "measures",
                "How much the memory repeats itself",
                "The more its sentences are built alike, the more often a match can be repaired. A sentence is cut "
                "into phrases at small words such as articles and prepositions, and the kinds of those words are its "
                "pattern. The measures come from Gaijin, a research system whose memory had 1,836 units.",
                (
                    Column("measure", "Measure"),
                    Column("value", "This memory", "%"),
                    Column("gaijin", "Gaijin's memory", "%"),
                    Column("meaning", "Meaning"),
                ),
                [[own.label, own.value, own.in_gaijin, own.meaning] for own in self._measures()],
            ),
            Table(
                "phrases",
                "The commonest phrases",
                "The phrases of several words that the most units share.",
                (Column("phrase", "Phrase"), examples, Column("translation", "Usual translation")),
                [[phrase, count, usual[phrase]] for phrase, count in phrases],
                display=Display.FOLDED,
            ),
            Table(
                "templates",
                "The commonest sentence patterns",
                "Each phrase is named after the small word that starts it: a determiner such as “the”, a preposition, "
                "quantifier, pronoun, conjunction, auxiliary verb or negation, or _ for none.",
                (Column("index", "Pattern"), examples, Column("example", "For instance")),
                [
                    [index, count, " ".join(f"[{chunk.source.strip()}]" for chunk in self._shown[index])]
                    for index, count in templates[:LISTED]
                ],
                display=Display.FOLDED,
            ),
            Table(
                "adaptability",
                "How safely its phrases can be swapped",
                "Adaptability runs from 0 (the phrase has no clear counterpart in the target) to 3 (it has one, alike "
                "in content and function). A unit is counted under its weakest phrase.",
                (Column("score", "Adaptability"), Column("chunks", "Phrases", "%"), Column("examples", "Units", "%")),
                [
                    [score, percent(chunks, sum(self.adaptability)), percent(weakest, sum(self.weakest))]
                    for score, (chunks, weakest) in enumerate(zip(self.adaptability, self.weakest, strict=True))
                ],
                Chart(("chunks", "examples")),
                display=Display.FOLDED,
            ),
        ]


def _phrase(text: str) -> str:
    return " ".join(text.split()).strip(".,:;!?。、，：； ")


def _is_long(phrase: str) -> bool:
    return sum(piece.strip()[:1].isalpha() for piece in pieces_of(phrase)) > 1


def coverage_curve(sources: Sequence[Sequence[int]], held: Sequence[int]) -> Table:
    """How much of the held-back sources is found in ever more of the others. A source is a list of word numbers.

    Nothing is learned for this: it is enough to know, of each phrase, the first example that holds it.
    """
    rest = sorted(set(range(len(sources))) - set(held))
    runs = [rest[start : start + _RUN] for start in range(0, len(rest), _RUN)]
    random.Random(0).shuffle(runs)
    ordered = [sources[place] for place in chain(*runs, held)]
    lengths = [len(source) for source in ordered]
    words = np.fromiter(chain.from_iterable(ordered), np.int64)
    owners = np.repeat(np.arange(len(ordered)), lengths)
    known = int(offsets_of(lengths)[len(rest)])
    needed = [_examples_needed(words, owners, known, length) for length in _PHRASE_LENGTHS]
    first: dict[tuple[int, ...], int] = {}
    needed.append(np.array([first.setdefault(tuple(source), n) for n, source in enumerate(ordered)][len(rest) :]))
    sizes = sorted({round(share * len(rest)) for share in SIZES} - {0}) if held else []
    rows: list[list[Value]] = [
        [size, *(percent(int((firsts < size).sum()), len(firsts)) for firsts in needed)] for size in sizes
    ]
    return Table(
        "coverage",
        "How far it covers new text",
        f"{len(held):,} units were set aside as new text, and looked up in ever more of the others. While the lines "
        "still climb, more text of this kind is worth adding.",
        (
            Column("examples", "Units in the memory"),
            Column("words", "Known words", "%"),
            Column("phrases_of_2", "Words in a known phrase of 2", "%"),
            Column("phrases_of_4", "Words in a known phrase of 4", "%"),
            Column("segments", "Known segments", "%"),
        ),
        rows,
        Chart(("words", "phrases_of_2", "phrases_of_4", "segments"), lines=True),
    )


def _examples_needed(words: Array, owners: Array, known: int, length: int) -> Array:
    """For each word after the first `known`, the first example that has a phrase of this length around it."""
    count = max(len(words) - length + 1, 0)
    keys = np.zeros(count, np.int64)
    for shift in range(length):
        keys = keys * 0x2545F4914F6CDD1D + words[shift : shift + count]  # wraps around, as a hash should
    starts = np.flatnonzero(owners[:count] == owners[length - 1 : length - 1 + count])
    _, first, which = np.unique(keys[starts], return_index=True, return_inverse=True)
    needed = np.full(len(words), np.iinfo(np.int64).max)
    for shift in range(length):
        needed[starts + shift] = np.minimum(needed[starts + shift], owners[starts[first[which]]])
    return needed[known:]
