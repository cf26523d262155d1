"""Choosing among the candidates: the one with the fewest expected edits, rather than the likeliest."""

import math
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ebmt_cat.kernels import Array
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.search.decoder import Decoding
from ebmt_cat.translate.search.settings import Settings

COMPARED = 24
# Symbols are folded into the code points below the surrogates.
_CODE_POINTS = 55_000


class Choice(NamedTuple):
    candidate: int
    expected_edits: float
    assembly_edits: float  # its distance from the best assembly
    belief: float  # the probability of the candidates that are the same text


def strings_of(decoding: Decoding, numbers: Array) -> list[str]:
    """Some candidates, backwards, with a character for each word."""
    found = decoding.space.candidates
    lengths = found.rows["words"][numbers]
    width = int(lengths.max())
    text = (found.symbols[numbers, :width] % _CODE_POINTS).astype("<u4").tobytes().decode("utf-32-le")
    return [text[row * width + 1 : row * width + length] for row, length in enumerate(lengths.tolist())]


def _effort(template: Template | None) -> tuple[float, ...]:
    if template is None:
        return (math.inf,)
    edited, spanned = (
        sum(end - start + last - first for start, end, first, last in spans)
        for spans in (template.edits, template.differences)
    )
    return edited, -template.adaptability, spanned


def choose(decoding: Decoding, settings: Settings) -> Choice:
    found = decoding.space.candidates
    rows = found.rows[: found.size[0]]
    numbers = np.argsort(-rows["score"], kind="stable")[:COMPARED]
    scores, plans = rows["score"][numbers], rows["plan"][numbers]
    strings = strings_of(decoding, numbers)
    distances = cdist(strings, strings, scorer=Levenshtein.distance, dtype=np.float32)
    chances = np.exp((scores - scores[0]) * settings.sharpness)
    chances /= chances.sum()
    expected = (distances * chances).sum(axis=1)
    # A source with words is never translated as nothing.
    best = int(np.argmin(expected - settings.preference * scores + [1000 * (not text) for text in strings]))
    # Of the ways to the same text, the smallest and safest repair tells the translator most.
    ways = np.flatnonzero(rows["key"] == rows["key"][numbers[best]]).tolist()
    chosen = min(ways, key=lambda way: _effort(decoding.plans[rows["plan"][way]]))
    return Choice(
        chosen,
        float(expected[best]),
        float(distances[best, plans.argmin()]),
        float(chances[distances[best] == 0].sum()),
    )
