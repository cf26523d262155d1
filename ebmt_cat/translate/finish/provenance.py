"""Where a proposal came from: its matches, and the origin of each run of its words."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ebmt_cat.arrays import Array
from ebmt_cat.learn.index.view import IndexView
from ebmt_cat.model import Match, Origin, Part, plain
from ebmt_cat.text.parted import Parted
from ebmt_cat.translate.finish.drafts import DraftWord
from ebmt_cat.translate.lattice.arcs import NONE

# A similarity is rounded down, after this is added to make up for its single precision.
_ROUNDING = 1e-3


def matches_of(view: IndexView, retrieved: Array, text: str) -> list[Match]:
    """Retrieved examples as matches. Only the same text is 100% similar."""
    matches = []
    for number, similarity in zip(retrieved["example"].tolist(), retrieved["similarity"].tolist(), strict=True):
        example = view.example(number)
        same = plain(example.source).split() == text.split()
        matches.append(Match(example, 100 if same else min(int(100 * similarity + _ROUNDING), 99)))
    return matches


def word_ends(texts: list[str], text: str) -> list[int]:
    """Where each word ends in the finished text."""
    ends = [0]
    for word in texts:
        ends.append(text.index(word, ends[-1]) + len(word))
    return ends[1:]


def spans_of(flags: Sequence[bool], texts: list[str], ends: list[int]) -> tuple[tuple[int, int], ...]:
    """The offsets of the runs of flagged words in the finished text."""
    spans = []
    for flagged, run in groupby(range(len(texts)), flags.__getitem__):
        if flagged:
            places = list(run)
            spans.append((ends[places[0]] - len(texts[places[0]]), ends[places[-1]]))
    return tuple(spans)


def parts_of(view: IndexView, source: Parted, words: list[DraftWord], ends: list[int], text: str) -> list[Part]:
    """Runs of words with one origin. Each takes the white space before it in the finished text."""
    parts, start = [], 0
    runs = groupby(range(len(words)), lambda j: (words[j].origin, words[j].example, words[j].span))
    for (origin, example, span), run in runs:
        places = list(run)
        covered = list(range(*span))
        if not covered or origin is Origin.PLACEABLE:
            covered = sorted({words[j].link for j in places} - {NONE})
        translated = "".join(source.gaps[i] + source.texts[i] for i in covered).strip()
        end = ends[places[-1]]
        parts.append(Part(text[start:end], origin, translated, None if example == NONE else view.id_of(example)))
        start = end
    return [*parts[:-1], replace(parts[-1], text=parts[-1].text + text[start:])]
