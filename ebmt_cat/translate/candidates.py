"""Distinct translations, drawn from the paths that a search kept."""

from typing import NamedTuple

import numpy as np

from ebmt_cat.kernels import Array, kernel, mix
from ebmt_cat.learn.records import no_records, record
from ebmt_cat.translate.features import FEATURES, FIRST_MOVING, MOVING
from ebmt_cat.translate.lattice import NONE, Lattice
from ebmt_cat.translate.search import Searcher, pick_rival

MOST = 256
LONGEST = 512

CANDIDATE = record(key="i8", plan="i4", arcs="i4", words="i4", draws="i4", score="f4")


class Candidates(NamedTuple):
    count: Array
    rows: Array
    features: Array
    arcs: Array  # each candidate's arcs, last first
    symbols: Array  # each candidate's words, last first, as numbers that are equal for equal words


def new_candidates() -> Candidates:
    shape = (MOST + 1, LONGEST)
    features = np.zeros((MOST + 1, FEATURES), np.float32)
    rows = no_records(CANDIDATE, MOST + 1)
    return Candidates(np.zeros(1, np.int64), rows, features, np.zeros(shape, np.int32), np.zeros(shape, np.int32))


@kernel
def draw(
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
    paths, first, seed = searcher.paths, out.count[0], np.int64(plan + 1)
    for turn in range(draws):
        new = out.count[0]
        row, features = out.rows[new], out.features[new]
        row.key = row.arcs = row.words = row.score = 0
        row.plan, row.draws = plan, 1
        for feature in range(FEATURES):
            features[feature] = plan_features[feature]
        number = best
        while number != 0 and row.arcs < LONGEST:
            if turn and paths[number].rival != NONE:
                seed = mix(seed, turn)  # type: ignore[assignment,arg-type]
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
                out.symbols[new, row.words] = symbol
                row.key, row.words = mix(row.key, np.int64(symbol)), row.words + 1
            number = np.int64(paths[number].before)
        for feature in range(FEATURES):
            row.score += weights[feature] * features[feature]
        same = first
        while out.rows[same].key != row.key:
            same += 1
        if same == new:
            out.count[0] = min(new + 1, MOST)
            continue
        row.draws = out.rows[same].draws = out.rows[same].draws + 1
        if row.score > out.rows[same].score:
            out.rows[same] = row
            for feature in range(FEATURES):
                out.features[same, feature] = features[feature]
            for place in range(row.arcs):
                out.arcs[same, place] = out.arcs[new, place]
