import math
from collections import Counter, defaultdict

import pytest

from ebmt_cat.learn import language_model
from ebmt_cat.translate.lattice.features import Feature
from tests.support.engines import grown_engine, mixtures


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
        seen, discount = following.get(context), language_model.discount
        if not seen:
            return lower
        return (seen.get(word, 0) - discount(seen.get(word, 0)) + sum(map(discount, seen.values())) * lower) / sum(
            seen.values()
        )

    return probability


def test_the_language_model_is_kneser_ney_however_it_was_filled():
    engine = grown_engine()
    probability = kneser_ney([[0, *engine.view.tokens(n).target["key"].tolist(), 0] for n in range(len(engine))])
    for text in mixtures(20):
        candidate = engine.search((text,)).passages[0].draft.decoding.candidate
        keys = [0, *(word.key for word in candidate.words), 0]
        expected = sum(math.log(probability(tuple(keys[max(at - 3, 0) : at]), keys[at])) for at in range(1, len(keys)))
        assert candidate.features[Feature.LANGUAGE_MODEL] == pytest.approx(expected, abs=1e-2)
