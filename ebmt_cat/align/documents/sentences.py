"""Sentence alignment by length and a lexicon that is bootstrapped from the documents (Gaijin, sections 2.1 and 2.7).

Each round finds beads, then learns the lexicon and the form of beads from them. The first rounds search a wide band
around a chain of anchors for simple beads; the last ones search a narrow band for beads of up to five sentences a
side. Time and memory grow with the length of the documents. Sentences are never reordered.

Gaijin pairs sentences off naively where their numbers agree. Here they are always searched, since one merge and one
split in a section would otherwise shift all the pairs between them.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ebmt_cat.align.documents.anchors import Anchor, heaviest_chain, length_anchors, word_anchors
from ebmt_cat.align.documents.bead_form import ALL_SHAPES, OPENING, SIMPLE_SHAPES, Break, Form, Side
from ebmt_cat.align.documents.bead_words import Lexicon, Words
from ebmt_cat.align.documents.beads import band_around, best_path
from ebmt_cat.arrays import Array
from ebmt_cat.model import LexiconEntry, Progress, no_progress

WIDE_ROUNDS, NARROW_ROUNDS = 2, 2
WIDE, NARROW = 20, 4
# A wide band is doubled while the path presses against its edge, up to this many nodes.
MOST_NODES = 4_000_000
# The lexicon is learned from beads at least this probable.
TRUSTED = 0.5
RARE = 5

_ENDING = re.compile(r"[^\w]{0,8}\Z")


@dataclass(frozen=True, slots=True)
class Bead:
    """Sentences that translate each other, by their 0-based places. One side is empty for an untranslated sentence."""

    sources: range
    targets: range
    probability: float  # that these are its bounds, if the documents translate each other


def break_after(sentence: str) -> Break:
    """The break that a sentence's own punctuation makes."""
    ending = _ENDING.search(sentence[-8:])
    for mark in reversed(ending[0] if ending else ""):
        for marks, found in (("?!？！؟", Break.QUESTION), (":;,：；，、؛", Break.PAUSE), (".。…।۔．", Break.STOP)):
            if mark in marks:
                return found
    return Break.BARE


def align_sentences(
    sources: Sequence[str],
    targets: Sequence[str],
    *,
    known: Iterable[LexiconEntry] = (),
    breaks: tuple[Sequence[Break], Sequence[Break]] | None = None,
    anchors: Sequence[Anchor] = (),
    progress: Progress = no_progress,
) -> list[Bead]:
    """Beads that hold every sentence once, in order. `breaks` and `anchors` tell what is known of the structure."""
    if not sources or not targets:
        return [
            *(Bead(range(place, place + 1), range(0), 1) for place in range(len(sources))),
            *(Bead(range(0), range(place, place + 1), 1) for place in range(len(targets))),
        ]
    breaks = breaks or ([break_after(text) for text in sources], [break_after(text) for text in targets])
    form = Form(Side(sources, breaks[0]), Side(targets, breaks[1]))
    lexicon = Lexicon(Words(sources), Words(targets), known)
    anchors = [*anchors, *length_anchors(form.sides[0].lengths, form.sides[1].lengths)]
    path, probabilities = np.zeros((1, 2), int), np.zeros(0)
    for done in range(WIDE_ROUNDS + NARROW_ROUNDS):
        progress("Aligning sentences", done, WIDE_ROUNDS + NARROW_ROUNDS)
        if done:
            form.learn(path, probabilities)
            trusted = (probabilities >= TRUSTED) & (np.diff(path, axis=0).min(axis=1) > 0)
            lexicon.learn(path[:-1][trusted], path[1:][trusted])
        if done < WIDE_ROUNDS:
            guide = heaviest_chain([*anchors, *word_anchors(lexicon.rare_pairs(RARE))], len(sources), len(targets))
            path, probabilities = _search(form, lexicon, guide, WIDE, SIMPLE_SHAPES)
        else:
            path, probabilities = _search(form, lexicon, path, NARROW, ALL_SHAPES)
    return [
        Bead(range(first[0], last[0]), range(first[1], last[1]), probability)
        for (first, last), probability in zip(pairwise(path.tolist()), probabilities.tolist(), strict=True)
    ]


def _search(form: Form, lexicon: Lexicon, guide: Array, width: int, shapes: Array) -> tuple[Array, Array]:
    while True:
        band = band_around(guide, width)
        nodes = band.nodes()
        scores = form.scores(nodes, shapes)
        lexicon.add_scores(nodes, shapes, scores)
        path, probabilities = best_path(band, shapes, scores, OPENING)
        low, high, columns = band.low[path[:, 0]], band.high[path[:, 0]], path[:, 1]
        pressed = ((columns <= low + 1) & (low > 0)) | ((columns >= high - 1) & (high < band.high[-1]))
        if width < WIDE or not pressed.any() or 2 * len(scores) > MOST_NODES:
            return path, probabilities
        width *= 2
