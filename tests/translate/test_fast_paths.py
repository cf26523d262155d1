"""The compiled fast paths, each held to a brute-force version."""

import itertools
import math
import random
from collections import Counter, defaultdict
from dataclasses import replace

import numba
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from ebmt_cat.align.words import hmm
from ebmt_cat.learn import language_model, order
from ebmt_cat.learn.index.suffixes import DEPTH
from ebmt_cat.text.tokens import folded
from ebmt_cat.translate.finish.codes import take_apart
from ebmt_cat.translate.lattice.features import FIRST_MOVING, MOVING, F
from ebmt_cat.translate.proposals import query_for
from ebmt_cat.translate.search.decoder import Decoder, Workspace
from ebmt_cat.translate.search.scoring import add_words
from ebmt_cat.translate.search.settings import shipped
from tests.support.engines import SAMPLE, engine_of


@pytest.fixture(scope="module")
def engine():
    """Part of it learned and part added, so that both tiers of the index are in use."""
    engine = engine_of(*SAMPLE[:-40])
    engine.add(replace(item, id=1000 + number) for number, item in enumerate(SAMPLE[-40:]))
    return engine


def mixtures(count):
    """Sentences of the sample with a word or two replaced."""
    chance = random.Random(0)
    sentences = [take_apart(item.source).texts for item in SAMPLE]
    for _ in range(count):
        words = list(chance.choice(sentences))
        for _ in range(chance.randint(1, 2)):
            words[chance.randrange(len(words))] = chance.choice(chance.choice(sentences))
        yield " ".join(words)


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


def test_the_suffix_index_has_every_occurrence_of_every_span(engine):
    index = engine.index
    keys = index.source.filled["key"].tolist()
    occurrences = defaultdict(list)
    for place, length in itertools.product(range(len(keys)), range(1, DEPTH + 1)):
        occurrences[tuple(keys[place : place + length])].append(place)
    for text in mixtures(60):
        query = query_for(index, take_apart((text,)))[1]
        wanted = query.words["key"].tolist()
        for start in range(len(wanted)):
            for length in range(1, min(DEPTH, len(wanted) - start) + 1):
                tiers = zip((index.recent, index.suffixes), query.ranges[:, start, length - 1], strict=True)
                found = [place for suffixes, (low, high) in tiers for place in suffixes[low:high]]
                assert sorted(found) == occurrences[tuple(wanted[start : start + length])]


def test_retrieval_finds_the_best_match(engine):
    sources = [[folded(word) for word in take_apart(item.source).texts] for item in SAMPLE]
    checked = 0
    for text in mixtures(200):
        words = [folded(word) for word in take_apart((text,)).texts]
        best = max(Levenshtein.normalized_similarity(words, source) for source in sources)
        if 0.7 <= best < 1:
            checked += 1
            assert engine.matches((text,))[0].similarity == int(100 * best + 1e-3)
    assert checked > 100


def kneser_ney(sentences):
    """The textbook definition, with the model's discounts."""
    grams = Counter(
        tuple(s[max(end - n, 0) : end])
        for s in sentences
        for end in range(2, len(s) + 1)
        for n in range(1, min(end, 4) + 1)
    )
    counts = Counter(gram[1:] for gram in grams if len(gram) > 1)
    counts.update({gram: count for gram, count in grams.items() if len(gram) == 4 or (len(gram) > 1 and gram[0] == 0)})
    following = defaultdict(dict)
    for gram, count in counts.items():
        following[gram[:-1]][gram[-1]] = count

    def probability(context, word):
        lower = probability(context[1:], word) if context else language_model.UNSEEN
        seen, discount = following.get(context), language_model.discount.py_func
        if not seen:
            return lower
        return (seen.get(word, 0) - discount(seen.get(word, 0)) + sum(map(discount, seen.values())) * lower) / sum(
            seen.values()
        )

    return probability


def test_the_language_model_is_kneser_ney_however_it_was_filled(engine):
    index, space = engine.index, Workspace()
    probability = kneser_ney([[0, *index.tokens(number)[1]["key"].tolist(), 0] for number in range(len(index))])
    decoder = Decoder(index, shipped())
    for text in mixtures(20):
        decoder.decode(*query_for(index, take_apart((text,))), [], 0, space)
        arcs = space.lattice.arcs[space.candidates.arcs[0, : space.candidates.rows["arcs"][0]][::-1]]
        keys = [
            0,
            *(key for arc in arcs for key in space.lattice.words["key"][arc["first"] :][: arc["length"]].tolist()),
        ]
        expected = sum(math.log(probability(tuple(keys[max(at - 3, 0) : at]), keys[at])) for at in range(1, len(keys)))
        assert space.candidates.features[0, F.LANGUAGE_MODEL] == pytest.approx(expected, abs=1e-2)


@numba.njit
def score_words(memory, words, lattice, first, length, history, states, out):
    return add_words(memory, words, lattice, first, length, history, states, 0, out)


def best_of_all_paths(decoder, query, space, weights):
    """Try every order of every set of arcs that covers the input; return the best score and the overlaps tried."""
    lattice, n, count = space.lattice, len(query.words), space.lattice.sizes[0]
    arcs, edge, overlaps = lattice.arcs[: count - 1], lattice.arcs[count - 1], 0
    swap, following = lattice.order[order.SWAP], lattice.order[order.NEXT]

    def extend(covered, end, last, keys, states, history):
        nonlocal overlaps
        best, done = -math.inf, len(covered) == n
        for arc in [edge] if done else arcs:
            span, words = (
                set(range(arc["start"], arc["end"])),
                lattice.words["key"][arc["first"] - arc["head"] : arc["first"] + arc["length"]].tolist(),
            )
            head = words[: arc["head"]][-3:]
            if span & covered or (head and (arc["start"] != end or keys[-len(head) :] != head)):
                continue
            overlaps += bool(head)
            moving, after = np.zeros(MOVING, np.float32), states.copy()
            remembered = score_words(
                decoder.memory, query.words, lattice, arc["first"], arc["length"], history, after, moving
            )
            score = arc["score"] + weights[FIRST_MOVING:] @ moving
            if done:
                return score + weights[F.JUMP] * (n - end) + weights[F.NEXT_WORD] * following[last + 1, n + 1]
            score += (
                weights[F.JUMP] * abs(arc["start"] - end) + weights[F.NEXT_WORD] * following[last + 1, arc["entry"] + 1]
            )
            score += weights[F.SWAPS] * sum(swap[i + 1, j + 1] for i in span for j in set(range(n)) - covered - span)
            best = max(
                best,
                score + extend(covered | span, arc["end"], arc["exit"], keys + words[arc["head"] :], after, remembered),
            )
        return best

    return extend(set(), 0, -1, [], space.searcher.states[:1].copy(), 0), overlaps


def test_a_wide_beam_finds_what_exhaustive_search_does(engine):
    # The bilingual model sees links, which merged paths may not share.
    weights = shipped().weights.copy()
    weights[F.BILINGUAL_MODEL] = 0
    decoder, space, overlaps = (
        Decoder(engine.index, replace(shipped(), weights=weights, beam=1000, templates=False)),
        Workspace(),
        0,
    )
    for text in ("cannot be deleted", "to change the", "Drag the slider", "is locked again", "Enter a name"):
        texts, query = query_for(engine.index, take_apart((text,)))
        decoder.decode(texts, query, [], 0, space)
        expected, tried = best_of_all_paths(decoder, query, space, weights)
        overlaps += tried
        assert space.searcher.paths["score"][space.searcher.beam[0]] == pytest.approx(expected, abs=1e-2)
    assert overlaps


def test_a_very_rare_jump_gives_no_nan():
    jumps = np.ones((2, 1, hmm.JUMPS), np.float32)
    jumps[0, 0, hmm.FAR] = 1e-9
    ratios, out = np.ones((2, 25, 1), np.float32)
    alone, classes = np.ones(25, np.float32), np.zeros(25, np.int32)
    assert hmm.posteriors(ratios, alone, classes, jumps, 25, 1, hmm.new_trellis(), out) == pytest.approx(0, abs=1e-3)
    assert out == pytest.approx(1 - hmm.UNLINKED, abs=1e-3)
