import random
from itertools import chain, pairwise
from math import exp

import numpy as np
import pytest

from ebmt_cat.align.documents.anchors import heaviest_chain
from ebmt_cat.align.documents.bead_form import SIMPLE_SHAPES
from ebmt_cat.align.documents.beads import band_around, best_path
from ebmt_cat.align.documents.sentences import align_sentences
from ebmt_cat.model import LexiconEntry


def invented_pairs(count, seed=0):
    """Sentences and word-for-word translations in two languages that share no letter."""
    rng = random.Random(seed)
    words = [
        ["".join(rng.choices(letters, k=rng.randint(3, 8))) for letters in ("abcdefghilmnop", "αβγδεζηθικλμ")]
        for _ in range(400)
    ]
    weights = [1 / rank for rank in range(1, 401)]
    sentences = [rng.choices(words, weights, k=rng.randint(4, 25)) for _ in range(count)]
    return [[" ".join(word[side] for word in sentence) + "." for sentence in sentences] for side in (0, 1)]


def shapes_of(beads):
    return [(list(bead.sources), list(bead.targets)) for bead in beads]


def test_merged_split_and_missing_sentences_are_found_from_an_empty_lexicon():
    sources, targets = invented_pairs(150)
    targets[100:103] = [" ".join(targets[100:103])]
    del targets[70]
    sources[20:22] = [" ".join(sources[20:22])]
    odd = [bead for bead in shapes_of(align_sentences(sources, targets)) if len(bead[0]) * len(bead[1]) != 1]
    assert odd == [([20], [20, 21]), ([69], []), ([99, 100, 101], [99])]


@pytest.mark.parametrize("missing", [range(300), range(200, 600), range(600, 900)])
def test_a_missing_chapter_is_one_gap(missing):
    sources, targets = invented_pairs(900)
    kept = [place for place in range(900) if place not in missing]
    found = shapes_of(align_sentences(sources, [targets[place] for place in kept]))
    assert sum(([one], [other]) in found for other, one in enumerate(kept)) >= len(kept) - 2


@pytest.mark.parametrize("missing", range(5))
def test_known_words_decide_what_lengths_cannot(missing):
    sources, targets = (
        [[a + b + c for b, c in pairwise(letters)] for a in letters[:5]] for letters in ("abcdefg", "αβγδεζη")
    )
    known = [LexiconEntry(*pair, 1, 1) for pair in zip(chain(*sources), chain(*targets), strict=True)]
    del targets[missing]
    beads = align_sentences(list(map(" ".join, sources)), list(map(" ".join, targets)), known=known)
    assert [bead for bead in shapes_of(beads) if len(bead[0]) != len(bead[1])] == [([missing], [])]


@pytest.mark.parametrize(("m", "n"), [(0, 0), (0, 2), (3, 0), (1, 1), (1, 90), (90, 1), (7, 60)])
def test_every_sentence_is_in_one_bead_in_order(m, n):
    beads = align_sentences(invented_pairs(m)[0], invented_pairs(n, seed=1)[1])
    assert [place for bead in beads for place in bead.sources] == list(range(m))
    assert [place for bead in beads for place in bead.targets] == list(range(n))
    assert all(0 <= bead.probability <= 1 for bead in beads)


def test_the_chain_leaves_out_anchors_that_cross_it():
    anchors = [(1, 1, 1), (2, 8, 1.5), (3, 3, 1), (3, 4, 0.5), (5, 5, 1), (8, 0, 2)]
    assert heaviest_chain(anchors, 9, 9).tolist() == [[0, 0], [1, 1], [3, 3], [5, 5], [9, 9]]


def test_probabilities_are_those_of_listing_every_path():
    band, opening = band_around(np.array([[0, 0], [3, 4]]), 5), -1.5
    scores = np.random.default_rng(0).normal(size=(4 * 5, len(SIMPLE_SHAPES))).astype(np.float32)

    def paths(row, column):
        if (row, column) == (0, 0):
            yield [], 0.0
        for shape, (m, n) in enumerate(SIMPLE_SHAPES):
            for beads, score in paths(row - m, column - n) if m <= row and n <= column else ():
                opens = shape < 2 and not (beads and beads[-1][1] < 2)
                yield [*beads, (5 * row + column, shape)], score + scores[5 * row + column, shape] + opens * opening

    expected = np.zeros(scores.shape)
    for beads, score in paths(3, 4):
        expected[tuple(zip(*beads, strict=True))] += exp(score)
    best_path(band, SIMPLE_SHAPES, scores, opening)
    assert scores == pytest.approx(expected / expected[-1].sum(), abs=1e-5)
