import itertools
import math

import numpy as np
import pytest

from ebmt_cat.align.words import hmm


@pytest.mark.parametrize("seed", range(5))
def test_posteriors_are_those_of_all_paths(seed):
    chance, words, places = np.random.RandomState(seed), 4, 3
    ratios, alone = chance.rand(words, places).astype("f") * 5, chance.rand(words).astype("f")
    jumps, classes = chance.rand(2, 2, hmm.JUMPS).astype("f") + 0.1, chance.randint(0, 2, words).astype("i")
    expected, total = np.zeros((words, places)), 0.0
    for path in itertools.product(itertools.product(range(places), (True, False)), repeat=words):
        probability, at = 1.0, -1
        for word, (place, linked) in enumerate(path):
            move = jumps[0, classes[word]] * jumps[1, classes[word - 1] if word else 0]
            step = move[place - at + hmm.FAR] / sum(move[other - at + hmm.FAR] for other in range(places))
            probability *= (
                step * (1 - hmm.UNLINKED) * ratios[word, place]
                if linked
                else (step if at < 0 else place == at) * hmm.UNLINKED * alone[word]
            )
            at = place
        total += probability
        for word, (place, linked) in enumerate(path):
            expected[word, place] += probability * linked
    out = np.zeros_like(ratios)
    likelihood = hmm.posteriors(ratios, alone, classes, jumps, words, places, hmm.new_trellis(), out)
    assert out == pytest.approx(expected / total, abs=1e-4)
    assert likelihood == pytest.approx(math.log(total), abs=1e-3)


@pytest.mark.parametrize("places", [1, 8, 9, 17, 30, hmm.MAX_WORDS])
def test_long_jumps_count_as_in_a_whole_matrix_of_moves(places):
    chance, trellis = np.random.RandomState(places), hmm.new_trellis()
    ratios, alone = chance.rand(2, hmm.MAX_WORDS).astype("f") * 5, np.zeros(2, "f")
    jumps, classes, out = chance.rand(2, 1, hmm.JUMPS).astype("f") + 0.1, np.zeros(2, "i"), np.zeros_like(ratios)
    for size in (hmm.MAX_WORDS, places):  # a longer sentence must leave nothing behind
        hmm.posteriors(ratios, alone, classes, jumps, 2, size, trellis, out)
    distances = np.arange(places) - np.arange(-1, places)[:, None]
    moves = (jumps[0, 0] * jumps[1, 0])[distances.clip(-hmm.FAR, hmm.FAR) + hmm.FAR]
    moves /= moves.sum(axis=1, keepdims=True)
    paths = (moves[0] * ratios[0, :places])[:, None] * moves[1:] * ratios[1, :places]
    assert out[:, :places] == pytest.approx(np.stack([paths.sum(axis=1), paths.sum(axis=0)]) / paths.sum(), rel=1e-3)


def test_a_very_rare_jump_gives_no_nan():
    jumps = np.ones((2, 1, hmm.JUMPS), np.float32)
    jumps[0, 0, hmm.FAR] = 1e-9
    ratios, out = np.ones((2, 25, 1), np.float32)
    alone, classes = np.ones(25, np.float32), np.zeros(25, np.int32)
    assert hmm.posteriors(ratios, alone, classes, jumps, 25, 1, hmm.new_trellis(), out) == pytest.approx(0, abs=1e-3)
    assert out == pytest.approx(1 - hmm.UNLINKED, abs=1e-3)
