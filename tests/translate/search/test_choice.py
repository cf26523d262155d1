"""The choice among draws, held to the same done with rapidfuzz."""

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from ebmt_cat.translate.search.choice import COMPARED, choose, new_chooser
from ebmt_cat.translate.search.draws import new_draws
from ebmt_cat.translate.search.settings import shipped


def draws_of(texts, scores):
    """The first is the assembly's."""
    draws = new_draws(len(texts))
    draws.made[0], draws.rows["score"], draws.rows["plan"][1:] = len(texts), scores, 1
    for number, text in enumerate(texts):
        draws.rows["key"][number], draws.rows["words"][number] = texts.index(text), len(text)
        draws.symbols[number, : len(text)] = text
    return draws


@pytest.mark.parametrize("count", [1, 2, COMPARED, 60])
def test_the_draw_with_fewest_expected_edits_is_chosen(count):
    chance, settings, chooser = np.random.default_rng(count), shipped(), new_chooser()
    for _ in range(40):
        texts = [chance.integers(4, size=chance.integers(1, 9)).tolist() for _ in range(count)]
        scores = np.append(9, chance.normal(7, 1, count - 1)).astype(np.float32)
        number, _, agreement = choose(draws_of(texts, scores), [None, None], settings, chooser)

        best = np.argsort(-scores)[:COMPARED]
        chances = np.exp(settings.sharpness * scores[best]) / np.exp(settings.sharpness * scores[best]).sum()
        expected = [chances @ [Levenshtein.distance(texts[one], texts[other]) for other in best] for one in best]
        place = np.argmin(expected - settings.preference * scores[best])
        chosen, by_word = texts[best[place]], np.ones(len(texts[best[place]]))
        for other, share in zip(best, chances, strict=True):
            by_word[[at for tag, at, _ in Levenshtein.editops(chosen, texts[other]) if tag != "insert"]] -= share
        assert texts[number] == chosen
        assert agreement.expected_edits == pytest.approx(expected[place], abs=1e-4)
        assert agreement.assembly_edits == Levenshtein.distance(chosen, texts[0])
        assert agreement.belief == pytest.approx(chances @ [texts[other] == chosen for other in best], abs=1e-4)
        assert agreement.by_word == pytest.approx(by_word, abs=1e-4)


def test_an_empty_draw_is_the_last_resort():
    assert choose(draws_of([[], [1, 2]], [9, 0]), [None, None], shipped(), new_chooser())[0] == 1
