import math

from rapidfuzz.distance import Levenshtein

from ebmt_cat.translate.lattice.features import Feature
from tests.support.engines import mixtures, passage_in


def test_the_edits_to_a_close_match_are_the_word_edit_distance(engine):
    view, compared = engine.view, 0
    words = view.target_words.forms["word"]
    for text in mixtures(25):
        passage = passage_in(engine, text)
        nearest = engine._decoder.retrieve(passage.query)[0]
        match = words[view.tokens(nearest["example"]).target["key"]].tolist()
        for candidate in engine._decoder.candidates(passage):
            is_close = nearest["by_class"] >= 0.7
            edits = Levenshtein.distance(match, words[[word.key for word in candidate.words]].tolist()) * is_close
            assert round(math.expm1(candidate.features[Feature.FROM_MATCH])) == edits
            compared += is_close
    assert compared > 50
