"""Choosing among the draws: the one with the fewest expected edits, rather than the likeliest."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import quick_kernel, step, wide
from ebmt_cat.translate.lattice.templates import Template
from ebmt_cat.translate.search.distances import charge_edited, distance, new_distance_table
from ebmt_cat.translate.search.draws import COMPARED_WORDS, Draws
from ebmt_cat.translate.search.settings import SearchSettings

COMPARED = 24
# The edits that an empty translation is charged: a source with words is never translated as nothing.
_NEVER = 1000

_RIVAL = record(draw="i8", plan="i8", words="i8", score="f8", chance="f8", expected_edits="f8")


class Chooser(NamedTuple):
    """Working space for one thread."""

    rivals: Array  # the best draws, in order
    table: Array
    by_word: Array


class Agreement(NamedTuple):
    """How far the other candidates agree with the one chosen."""

    expected_edits: float
    assembly_edits: float  # its distance from the best assembly
    belief: float  # the probability of the candidates that are the same text
    by_word: Array  # for each of its words: the probability of the candidates that have it there too


class Chosen(NamedTuple):
    draw: int
    score: float  # of the best way to its text, which may be another draw
    agreement: Agreement


def new_chooser() -> Chooser:
    return Chooser(np.zeros(COMPARED, _RIVAL), new_distance_table(), np.zeros(COMPARED_WORDS))


@step
def _list_best(rows: Array, rivals: Array) -> int:
    count = wide(0)
    for number in range(len(rows)):
        row = rows[number]
        score = row.score + row.correction
        if score > -math.inf and (count < COMPARED or score > rivals[count - 1].score):
            count = min(count + 1, COMPARED)
            place = count - 1
            while place and rivals[place - 1].score < score:
                rivals[place] = rivals[place - 1]
                place -= 1
            own = rivals[place]
            own.draw, own.plan, own.words, own.score = number, row.plan, row.words, score
    return count


@step
def _expect_edits(symbols: Array, rivals: Array, sharpness: float, table: Array) -> None:
    total = 0.0
    for rival in rivals:
        rival.chance, rival.expected_edits = math.exp((rival.score - rivals[0].score) * sharpness), 0
        total += rival.chance
    for place in range(len(rivals)):
        one = rivals[place]
        one.chance /= total
        for other in rivals[:place]:
            edits = distance(symbols[one.draw, : one.words], symbols[other.draw, : other.words], table)
            one.expected_edits += edits * other.chance
            other.expected_edits += edits * one.chance


@quick_kernel
def _choose(
    rows: Array, symbols: Array, sharpness: float, preference: float, chooser: Chooser
) -> tuple[int, float, int, float]:
    """The best draw, and the figures of its Agreement."""
    rivals = chooser.rivals[: _list_best(rows, chooser.rivals)]
    _expect_edits(symbols, rivals, sharpness, chooser.table)
    best, least, assembly = rivals[0], math.inf, rivals[0]
    for rival in rivals:
        cost = rival.expected_edits - preference * rival.score + (0 if rival.words else _NEVER)
        if cost < least:
            best, least = rival, cost
        if rival.plan < assembly.plan:
            assembly = rival
    words, belief = symbols[best.draw, : best.words], 0.0
    for j in range(len(words)):
        chooser.by_word[j] = 1
    for rival in rivals:
        charge_edited(words, symbols[rival.draw, : rival.words], chooser.table, rival.chance, chooser.by_word)
        belief += rival.chance * (rows[rival.draw].key == rows[best.draw].key)
    assembly_edits = distance(words, symbols[assembly.draw, : assembly.words], chooser.table)
    return best.draw, best.expected_edits, assembly_edits, belief


def _effort(template: Template | None) -> tuple[float, ...]:
    if template is None:
        return (math.inf,)
    edited, spanned = (sum(span.size for span in spans) for spans in (template.edits, template.differences))
    return edited, -template.adaptability, spanned


def choose(draws: Draws, templates: list[Template | None], settings: SearchSettings, chooser: Chooser) -> Chosen:
    """`templates` has each plan's; assembly, if there is one, is the first."""
    rows = draws.rows[: draws.made[0]]
    best, *figures = _choose(rows, draws.symbols, settings.sharpness, settings.preference, chooser)
    keys, plans = rows["key"].tolist(), rows["plan"].tolist()
    # Of the ways to the same text, the smallest and safest repair tells the translator most.
    ways = [way for way, key in enumerate(keys) if key == keys[best]]
    way = min(ways, key=lambda way: _effort(templates[plans[way]])) if len(ways) > 1 else best
    expected_edits, assembly_edits, belief = figures
    agreement = Agreement(expected_edits, assembly_edits, belief, chooser.by_word[: rows["words"][best]].copy())
    return Chosen(way, float(rows["score"][best]), agreement)
