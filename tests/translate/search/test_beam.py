"""The search with a wide beam, held to a search of every path. All the shipped weights are in use."""

import math
from dataclasses import replace

import numba
import numpy as np
import pytest

from ebmt_cat.translate.lattice.arcs import arcs_in
from ebmt_cat.translate.lattice.features import FIRST_MOVING, MOVING, Feature
from ebmt_cat.translate.search.beam import ORIGIN, Limits, search
from ebmt_cat.translate.search.decoder import Decoder, Workspace
from ebmt_cat.translate.search.fluency import add_words
from ebmt_cat.translate.search.settings import Width, shipped
from tests.support.engines import grown_engine, mixtures, passage_in

WIDE = 400
PHRASES = ["cannot be deleted", "to change the size", "Drag the slider to", "is locked again", 'the "layer" name']


@numba.njit
def score_words(scene, first, length, history, states, moving):
    words = scene.lattice.words[first : first + length]
    return add_words(scene.arrays, scene.query.words, words, history, scene.fluency, states, moving)


@numba.njit
def best_path(prepared, limits, searcher):
    """For a search with one plan."""
    return search(prepared.scene, prepared.ranking, prepared.plans.steps, limits, searcher)


class Exhaustive:
    """Tries every order of every set of arcs. It reuses a result only where all that it is given is the same."""

    def __init__(self, prepared):
        self.scene = prepared.scene
        self.arcs, self.n = arcs_in(self.scene.lattice), len(self.scene.query.words)
        self.known, self.overlaps = {}, 0

    def best(self, covered, end, last, keys, states, history):
        state = covered, end, last, keys[-3:], states.tobytes()
        if state not in self.known:
            arcs = self.arcs[-1:] if len(covered) == self.n else self.arcs[:-1]
            scores = (self.through(arc, covered, end, last, keys, states, history) for arc in arcs)
            self.known[state] = max(scores)
        return self.known[state]

    def through(self, arc, covered, end, last, keys, states, history):
        scene, weights, (regret, next_word) = self.scene, self.scene.weights, self.scene.reordering
        span = frozenset(range(arc["start"], arc["end"]))
        words = tuple(scene.lattice.words["key"][arc["first"] - arc["head"] : arc["first"] + arc["length"]].tolist())
        head = words[: arc["head"]][-3:]
        if span & covered or (head and (arc["start"] != end or keys[-len(head) :] != head)):
            return -math.inf
        self.overlaps += bool(head)
        moving, states = np.zeros(MOVING, np.float32), states.copy()
        history = score_words(scene, arc["first"], arc["length"], history, states, moving)
        score = arc["score"] + weights[FIRST_MOVING:] @ moving
        if not span:  # the closing edge
            score += weights[Feature.NEXT_WORD] * next_word[last + 1, self.n + 1]
            return score + weights[Feature.JUMP] * (self.n - end)
        left = set(range(self.n)) - covered - span
        pair = set(range(*scene.query.enclosed[end - 1])) if covered else set()
        score += weights[Feature.JUMP] * abs(arc["start"] - end)
        score += weights[Feature.NEXT_WORD] * next_word[last + 1, arc["entry"] + 1]
        score += weights[Feature.SWAPS] * sum(regret[i + 1, j + 1] for i in span for j in left)
        score += weights[Feature.BROKEN_PAIRS] * (bool(pair - covered) and arc["start"] not in pair)
        return score + self.best(covered | span, arc["end"], arc["exit"], keys + words[arc["head"] :], states, history)


def test_a_wide_beam_finds_what_exhaustive_search_does():
    effort = shipped().effort._replace(assembly=Width(WIDE, 1))
    engine, settings, overlaps = grown_engine(), replace(shipped(), effort=effort, templates=False), 0
    decoder, space = Decoder(engine.view, settings), Workspace(settings)
    for text in [*PHRASES, *(" ".join(text.split()[:4]) for text in mixtures(8))]:
        prepared = decoder.prepare(decoder.free_task(passage_in(engine, text)), space)
        best = best_path(prepared, Limits(WIDE, math.inf), space.searcher)
        exhaustive = Exhaustive(prepared)
        expected = exhaustive.best(frozenset(), 0, -1, (), space.searcher.states[ORIGIN], 0)
        assert space.searcher.paths["score"][best] == pytest.approx(expected, abs=1e-2), text
        overlaps += exhaustive.overlaps
    assert overlaps


def test_merged_paths_have_the_same_future():
    """So a drawn path, which joins one path's beginning to a rival's end, has the features that it would alone."""
    engine, settings, merged = grown_engine(), replace(shipped(), templates=False), 0
    decoder, space = Decoder(engine.view, settings), Workspace(settings)
    paths, states = space.searcher.paths, space.searcher.states
    for text in mixtures(40):
        prepared = decoder.prepare(decoder.free_task(passage_in(engine, text)), space)
        best_path(prepared, Limits(settings.effort.assembly.beam, settings.effort.margin), space.searcher)
        made = np.arange(1, space.searcher.made[0])
        with_rivals = made[(paths["rival"][made] >= 0) & (paths["key"][made] != 1)]
        merged += len(with_rivals)
        assert (states[with_rivals] == states[paths["rival"][with_rivals]]).all(), text
    assert merged > 1000
