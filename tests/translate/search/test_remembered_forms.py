"""A judgement that rescoring remembers is the one that the agreement network would make afresh."""

import numba
import numpy as np

from ebmt_cat.learn.trained.agreement import judge, list_paradigm, new_judgement
from ebmt_cat.learn.trained.agreement_features import Sentence, list_context
from ebmt_cat.translate.search.rescoring.forms import _judged, form_models, new_mender


@numba.njit
def largest_difference(models, sentence, mender, fresh):
    difference, judged = 0.0, 0
    for j in range(len(sentence.words)):
        options = mender.options[: list_paradigm(models.forms, sentence.words[j], mender.options)]
        if len(options):
            remembered = mender.chances[_judged(models, sentence, j, options, mender)]
            count = list_context(models.forms, sentence, j, fresh.features, fresh.peers)
            judge(models.network, models.forms, models.source_forms, options, count, 0, fresh)
            for number in range(len(options)):
                difference = max(difference, abs(remembered[number] - fresh.chances[number]))
            judged += 1
    return difference, judged


def test_sentences_that_differ_in_one_word_get_their_own_judgements(engine):
    view, chance, mender, judged = engine.view, np.random.RandomState(0), new_mender(), 0
    forms = view.target_words.forms
    for number in chance.choice(len(view), 30).tolist():
        source, target, _ = view.tokens(number)
        links, source_forms = target["link"].astype(np.int64) - 1, view.source_words.forms[source["key"]]
        for _ in range(6):
            keys = target["key"].copy()
            keys[chance.randint(len(keys))] = chance.choice(view.arrays.target["key"])
            sentence = Sentence(forms[forms["word"][keys]], links, source_forms)
            difference, count = largest_difference(form_models(view), sentence, mender, new_judgement())
            assert difference < 1e-6
            judged += count
    assert judged > 200
