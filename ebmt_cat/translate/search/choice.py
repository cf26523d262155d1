"""Choosing among the draws: the one with the fewest expected edits, rather than the likeliest."""

import math
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ebmt_cat.arrays import Array
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.search.draws import Draws
from ebmt_cat.translate.search.settings import SearchSettings

COMPARED = 24
# Symbols are folded into the code points below the surrogates.
_CODE_POINTS = 55_000
# The edits that an empty translation is charged: a source with words is never translated as nothing.
_NEVER = 1000


class Agreement(NamedTuple):
    """How far the other candidates agree with the one chosen."""

    expected_edits: float
    assembly_edits: float  # its distance from the best assembly
    belief: float  # the probability of the candidates that are the same text
    by_word: Array  # for each of its words: the probability of the candidates that have it there too


def _strings(draws: Draws, numbers: Array) -> list[str]:
    """Some draws, with a character for each word."""
    lengths = draws.rows["words"][numbers]
    width = int(lengths.max())
    text = (draws.symbols[numbers, :width] % _CODE_POINTS).astype("<u4").tobytes().decode("utf-32-le")
    return [text[row * width : row * width + length] for row, length in enumerate(lengths.tolist())]


def _agreement_by_word(chosen: str, strings: list[str], chances: Array) -> Array:
    agreement = [1.0] * len(chosen)
    for other, chance in zip(strings, chances.tolist(), strict=True):
        for tag, place, *_ in Levenshtein.editops(chosen, other).as_list():
            if tag != "insert":
                agreement[place] -= chance
    return np.array(agreement)


def _effort(template: Template | None) -> tuple[float, ...]:
    if template is None:
        return (math.inf,)
    edited, spanned = (sum(span.size for span in spans) for spans in (template.edits, template.differences))
    return edited, -template.adaptability, spanned


def choose(draws: Draws, templates: list[Template | None], settings: SearchSettings) -> tuple[int, Agreement]:
    """The number of the best draw. `templates` has each plan's; assembly, if there is one, is the first."""
    rows = draws.rows[: draws.made[0]]
    numbers = np.argsort(-rows["score"], kind="stable")[:COMPARED]
    scores, strings = rows["score"][numbers], _strings(draws, numbers)
    distances = cdist(strings, strings, scorer=Levenshtein.distance, dtype=np.float32)
    chances = np.exp((scores - scores[0]) * settings.sharpness)
    chances /= chances.sum()
    expected = (distances * chances).sum(axis=1)
    best = int(np.argmin(expected - settings.preference * scores + [0 if text else _NEVER for text in strings]))
    agreement = Agreement(
        expected_edits=float(expected[best]),
        assembly_edits=float(distances[best, rows["plan"][numbers].argmin()]),
        belief=float(chances[distances[best] == 0].sum()),
        by_word=_agreement_by_word(strings[best], strings, chances),
    )
    # Of the ways to the same text, the smallest and safest repair tells the translator most.
    ways = np.flatnonzero(rows["key"] == rows["key"][numbers[best]]).tolist()
    return min(ways, key=lambda way: _effort(templates[rows["plan"][way]])), agreement
