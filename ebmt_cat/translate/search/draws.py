"""Distinct translations, drawn from the paths that a search kept."""

import math
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, mix, step, wide
from ebmt_cat.learn.index.layouts import FORM
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import FEATURES, FIRST_MOVING, MOVING
from ebmt_cat.translate.search.beam import MOST_ARCS, ORIGIN, Limits, Searcher, search
from ebmt_cat.translate.search.plans import Plans
from ebmt_cat.translate.search.ranking import Ranking
from ebmt_cat.translate.search.scoring import Scene
from ebmt_cat.translate.search.whole import score_edits, score_whole

# Translations are compared and scored by this many words at most: two and a half for each of the longest input's.
# A longer one is still written whole.
COMPARED_WORDS = 512
_CHANCES = 1 << 24

DRAW = record(
    key="i8",  # equal for equal words
    plan="i4",
    arcs="i4",  # how many it has
    words="i4",
    score="f4",
    correction="f4",  # what `rescoring/` adds to that
)


class Draws(NamedTuple):
    """Working space for one thread. No draw holds the closing edge."""

    made: Array  # their number
    rows: Array
    features: Array
    arcs: Array
    symbols: Array  # each draw's words, as numbers that are equal for equal words
    forms: Array  # scratch space for one draw's words
    paths: Array  # for its paths
    distances: Array  # and for a row of an edit distance's table
    walks: Array  # by turn of one plan: a key for its paths


def new_draws(most: int) -> Draws:
    return Draws(
        made=np.zeros(1, np.int64),
        rows=np.zeros(most, DRAW),
        features=np.zeros((most, FEATURES), np.float32),
        arcs=np.zeros((most, MOST_ARCS), np.int32),
        symbols=np.zeros((most, COMPARED_WORDS), np.int32),
        forms=np.zeros(COMPARED_WORDS, FORM),
        paths=np.zeros(MOST_ARCS, np.int64),
        distances=np.zeros(MAX_WORDS + 1, np.int64),
        walks=np.zeros(most, np.int64),
    )


@step
def _pick_rival(paths: Array, best: int, temperature: float, chance: float) -> int:
    """One of a path and its rivals, by their scores. `chance` is uniform between 0 and 1."""
    total, number = 0.0, best
    while number != NONE:
        total += math.exp((paths[number].score - paths[best].score) / temperature)
        number = wide(paths[number].rival)
    left, number = total * chance, best
    while number != NONE:
        left -= math.exp((paths[number].score - paths[best].score) / temperature)
        if left <= 0:
            return number
        number = wide(paths[number].rival)
    return best


@step
def _walk_back(paths: Array, number: int, turn: int, seed: int, temperature: float, out: Array) -> tuple[int, int]:
    """List a path and those before it; return their number and the next seed. After turn 0, rivals may step in."""
    count = 0
    while number != ORIGIN:
        if turn and paths[number].rival != NONE:
            seed = mix(seed, turn)
            number = _pick_rival(paths, number, temperature, (seed >> 20 & (_CHANCES - 1)) / _CHANCES)
        out[count] = number
        count += 1
        number = wide(paths[number].before)
    return count, seed


@step
def _was_walked(backwards: Array, turn: int, walks: Array) -> bool:
    """Note a turn's paths, and say whether an earlier turn had the same."""
    walks[turn] = 0
    for number in backwards:
        walks[turn] = mix(walks[turn], number)
    earlier = 0
    while walks[earlier] != walks[turn]:
        earlier += 1
    return earlier < turn


@step
def _write(scene: Scene, searcher: Searcher, backwards: Array, new: int, draws: Draws) -> None:
    """Fill in a draw's arcs, words, features and score from its paths. Its features hold those of its plan."""
    lattice, forms = scene.lattice, scene.arrays.target_forms
    row, features = draws.rows[new], draws.features[new]
    for number in backwards:
        for feature in range(FIRST_MOVING):
            features[feature] += lattice.features[searcher.paths[number].arc, feature]
        for feature in range(MOVING):
            features[FIRST_MOVING + feature] += searcher.moving[number, feature]
    row.key, row.arcs, row.words, row.score, row.correction = 0, len(backwards) - 1, 0, 0, 0
    for place in range(row.arcs):
        draws.arcs[new, place] = searcher.paths[backwards[row.arcs - place]].arc
        arc = lattice.arcs[draws.arcs[new, place]]
        for word in lattice.words[arc.first : arc.first + arc.length]:
            symbol = wide(word.key) if word.twin == NONE else -1 - wide(word.twin)
            row.key = mix(row.key, symbol)
            if row.words < COMPARED_WORDS:
                draws.symbols[new, row.words], draws.forms[row.words] = symbol, forms[forms[word.key].word]
                row.words += 1
    score_whole(scene.query.words, draws.forms[: row.words], scene.length_ratio, features)
    score_edits(scene.match, draws.forms[: row.words], draws.distances, features)
    for feature in range(FEATURES):
        row.score += scene.weights[feature] * features[feature]


@step
def _replace(draws: Draws, old: int, new: int) -> None:
    draws.rows[old] = draws.rows[new]
    for feature in range(FEATURES):
        draws.features[old, feature] = draws.features[new, feature]
    for place in range(draws.rows[new].arcs):
        draws.arcs[old, place] = draws.arcs[new, place]


@step
def _draw(
    scene: Scene,
    searcher: Searcher,
    best: int,
    plan: int,
    plan_features: Array,
    turns: int,
    temperature: float,
    draws: Draws,
) -> None:
    """Add the best path and some random ones. A translation that this plan gave before keeps its better path."""
    first, seed = draws.made[0], plan + 1
    for turn in range(turns):
        new = draws.made[0]
        length, seed = _walk_back(searcher.paths, best, turn, seed, temperature, draws.paths)
        if _was_walked(draws.paths[:length], turn, draws.walks):
            continue
        draws.rows[new].plan = plan
        for feature in range(FEATURES):
            draws.features[new, feature] = plan_features[feature]
        _write(scene, searcher, draws.paths[:length], new, draws)
        same = first
        while draws.rows[same].key != draws.rows[new].key:
            same += 1
        if same == new:
            draws.made[0] += 1
        elif draws.rows[new].score > draws.rows[same].score:
            _replace(draws, same, new)


@kernel
def search_and_draw(
    scene: Scene, ranking: Ranking, plans: Plans, margin: float, temperature: float, searcher: Searcher, draws: Draws
) -> None:
    """Leave every plan's translations in the draws."""
    draws.made[0] = 0
    for number in range(len(plans.rows)):
        plan = plans.rows[number]
        steps = plans.steps[plan.first_step : plan.last_step]
        best = search(scene, ranking, steps, Limits(wide(plan.width), margin), searcher)
        if best != NONE:
            _draw(scene, searcher, best, number, plans.features[number], wide(plan.turns), temperature, draws)
