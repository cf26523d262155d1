import numpy as np
import pytest

from ebmt_cat.translate.match import blend as blending
from ebmt_cat.translate.match.blend import blend, new_blender
from ebmt_cat.translate.match.retrieval import Retriever
from tests.support.engines import engine_of, example, grown_engine, mixtures, passage_in


def terms_for(engine, text, blender):
    query = passage_in(engine, text).query
    return query, blend(engine.view, query, Retriever().retrieve(engine.view, query), blender)


def test_the_example_with_the_words_that_the_input_lacks_is_subtracted():
    engine = engine_of(*(example(text, text) for text in ("open a file now", "save a file now", "open a folder now")))
    _, terms = terms_for(engine, "save a folder now", new_blender())
    shares = dict(terms.tolist())
    assert shares[0] < 0 < min(shares[1], shares[2])


def features_of(keys):
    pairs = zip([0, *keys], [*keys, 0], strict=True)
    return dict.fromkeys(keys, 1.0) | dict.fromkeys(pairs, blending.PAIR_WORTH)


def test_the_shares_are_those_of_an_exact_ridge_regression():
    engine, blender = grown_engine(), new_blender()
    view = engine.view
    for text in mixtures(25):
        blender.terms["example"] = -1
        query, terms = terms_for(engine, text, blender)
        numbers = [number for number in blender.terms["example"].tolist() if number >= 0]
        sources = [*(view.tokens(number).source["key"].tolist() for number in numbers), query.words["key"].tolist()]
        features = [features_of(keys) for keys in sources]
        products = np.array([[sum(a[item] for item in a.keys() & b.keys()) for b in features] for a in features])
        ridge = (blending.RIDGE + blending.RIDGE_SHARE * products.diagonal()[:-1]) / view.examples["weight"][numbers]
        exact = np.linalg.solve(products[:-1, :-1] + np.diag(ridge), products[:-1, -1])
        assert len(terms)
        assert terms["share"] == pytest.approx(exact[[numbers.index(n) for n in terms["example"]]], abs=0.02)
