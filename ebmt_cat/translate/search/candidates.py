"""Distinct translations, drawn from the paths that a search kept."""

from typing import NamedTuple

import numpy as np

from ebmt_cat.kernels import Array, kernel, mix, step, wide
from ebmt_cat.learn.index.layouts import WORD, no_records, record
from ebmt_cat.learn.index.vocabulary import NEGATION, UNKNOWN
from ebmt_cat.translate.lattice.arcs import NONE, Lattice
from ebmt_cat.translate.lattice.features import FEATURES, FIRST_MOVING, MOVING, F
from ebmt_cat.translate.search.beam import Searcher, pick_rival

MOST = 256
LONGEST = 512
MOSTLY = 0.45

CANDIDATE = record(key="i8", plan="i4", arcs="i4", words="i4", draws="i4", score="f4")


class Candidates(NamedTuple):
    size: Array
    rows: Array
    features: Array
    arcs: Array  # each candidate's arcs, last first
    symbols: Array  # each candidate's words, last first, as numbers that are equal for equal words
    scratch: Array


def new_candidates() -> Candidates:
    shape = (MOST + 1, LONGEST)
    features = np.zeros((MOST + 1, FEATURES), np.float32)
    rows = no_records(CANDIDATE, MOST + 1)
    return Candidates(
        np.zeros(1, np.int64),
        rows,
        features,
        np.zeros(shape, np.int32),
        np.zeros(shape, np.int32),
        np.zeros((3, LONGEST), np.int64),
    )


@step
def _repeats(items: Array, count: int, pairs: bool) -> int:
    """How many items, or pairs of neighbours, have come before. An item of 0 is never counted alone."""
    repeats = 0
    for later in range(1, count - pairs):
        for earlier in range(later):
            if items[earlier] == items[later] and (
                items[earlier + 1] == items[later + 1] if pairs else items[later] != 0
            ):
                repeats += 1
                break
    return repeats


@step
def _score_whole(
    forms: Array, source: Array, ratio: float, keys: Array, m: int, scratch: Array, features: Array
) -> None:
    """Add the features of a whole translation. Its `keys` are last first, after the edge."""
    n, balance, words, pairs = len(source), 0, 0, 0
    # A bit for each side: it has a negation; one that the other language mostly mirrors; a word that stands for one.
    marked = mirrored = implied = 0
    for side in range(2):
        count, sign = (m - 1, 1) if side else (n, -1)
        for place in range(count):
            form = forms[forms[keys[place + 1]].word] if side else source[place]
            negative = form.negated > MOSTLY * (form.count + 1)
            marked |= (form.marker == NEGATION) << side
            mirrored |= (form.marker == NEGATION and negative) << side
            implied |= negative << side
            balance += sign * form.bracket
            scratch[0, place] = form.stem if form.kind == WORD and not form.marker and form.word != UNKNOWN else 0
            scratch[1, place] = form.key
        words += sign * _repeats(scratch[0], count, count < 0)
        pairs += sign * _repeats(scratch[1], count, count >= 0)
    features[F.LOST_NEGATION.value] = mirrored & 1 and not (marked | implied) & 2
    features[F.ADDED_NEGATION.value] = mirrored >> 1 and not (marked | implied) & 1
    features[F.UNBALANCED.value] = abs(balance)
    features[F.REPEATED_WORDS.value], features[F.REPEATED_PAIRS.value] = max(words, 0), max(pairs, 0)
    features[F.ODD_LENGTH.value] = (m - 1 - ratio * n) ** 2 / (n + 2)
    features[F.OTHER_END.value] = m < 2 or forms[keys[1]].pause != source[n - 1].pause


@kernel
def draw(
    forms: Array,
    source: Array,
    ratio: float,
    lattice: Lattice,
    searcher: Searcher,
    best: int,
    plan: int,
    plan_features: Array,
    weights: Array,
    draws: int,
    temperature: float,
    out: Candidates,
) -> None:
    """Add the best path and some random ones. A translation that this plan gave before keeps its better path."""
    paths, first, seed = searcher.paths, out.size[0], wide(plan + 1)
    for turn in range(draws):
        new = out.size[0]
        row, features = out.rows[new], out.features[new]
        row.key = row.arcs = row.words = row.score = 0
        row.plan, row.draws = plan, 1
        for feature in range(FEATURES):
            features[feature] = plan_features[feature]
        number = best
        while number != 0 and row.arcs < LONGEST:
            if turn and paths[number].rival != NONE:
                seed = mix(seed, turn)
                number = pick_rival(paths, number, temperature, (seed >> 20 & 0xFFFFFF) / 0x1000000)
            arc = lattice.arcs[paths[number].arc]
            out.arcs[new, row.arcs] = paths[number].arc
            row.arcs += 1
            for feature in range(FIRST_MOVING):
                features[feature] += lattice.features[paths[number].arc, feature]
            for feature in range(MOVING):
                features[FIRST_MOVING + feature] += searcher.moving[number, feature]
            for offset in range(arc.length - 1, max(arc.length - LONGEST + row.words, 0) - 1, -1):
                word = lattice.words[arc.first + offset]
                symbol = word.key if word.twin == NONE else -1 - word.twin
                out.symbols[new, row.words], out.scratch[2, row.words] = symbol, word.key
                row.key, row.words = mix(row.key, symbol), row.words + 1
            number = wide(paths[number].before)
        _score_whole(forms, source, ratio, out.scratch[2], row.words, out.scratch, features)
        for feature in range(FEATURES):
            row.score += weights[feature] * features[feature]
        same = first
        while out.rows[same].key != row.key:
            same += 1
        if same == new:
            out.size[0] = min(new + 1, MOST)
            continue
        row.draws = out.rows[same].draws = out.rows[same].draws + 1
        if row.score > out.rows[same].score:
            out.rows[same] = row
            for feature in range(FEATURES):
                out.features[same, feature] = features[feature]
            for place in range(row.arcs):
                out.arcs[same, place] = out.arcs[new, place]
