from rapidfuzz.distance import Levenshtein

from ebmt_cat.text.parted import take_apart
from ebmt_cat.text.tokens import folded
from tests.support.engines import SAMPLE, grown_engine, mixtures


def test_retrieval_finds_the_best_match():
    engine = grown_engine()
    sources = [[folded(word) for word in take_apart(item.source).texts] for item in SAMPLE]
    checked = 0
    for text in mixtures(200):
        words = [folded(word) for word in take_apart((text,)).texts]
        best = max(Levenshtein.normalized_similarity(words, source) for source in sources)
        if 0.7 <= best < 1:
            checked += 1
            assert engine.matches((text,))[0].similarity == int(100 * best + 1e-3)
    assert checked > 100
