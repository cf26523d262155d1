"""The second look at the best draws. The memories are model-written."""

from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from ebmt_cat.align.words.hmm import MAX_WORDS
from ebmt_cat.model import FAULT_CONFIDENCE, Term
from ebmt_cat.translate.finish import faithful
from ebmt_cat.translate.search.rescoring.names import OF_SOURCE, OF_TARGET
from ebmt_cat.translate.search.rescoring.networks import RESCORED
from ebmt_cat.translate.search.settings import WordNetwork, saved_weights, shipped
from tests.support.engines import (
    SAMPLE,
    decoded,
    engine_of,
    example,
    mixtures,
    passage_in,
    propose,
    teach,
    translate,
    warnings_of,
    with_settings,
    written,
)


@pytest.fixture(scope="module")
def engine():
    return with_settings(engine_of(*SAMPLE), fewest_rescored=0)


def described(engine, text):
    return engine._decoder.described(engine._decoder.free_task(passage_in(engine, text)))


def text_of(candidate):
    return tuple(word.key if word.twin < 0 else -word.twin - 1 for word in candidate.words)


def worth(names, name, value):
    """A network that gives each word a value for one signal."""
    return WordNetwork.from_json({"inputs": {name: [1]}, "biases": [0], "output": [value]}, names)


def test_a_correction_is_the_sum_of_the_networks_values(engine):
    networks = shipped().of_target, shipped().of_source
    for text in mixtures(25):
        for candidate, *inputs in described(engine, text):
            pairs = zip(inputs, networks, strict=True)
            total = sum((np.maximum(rows @ own.hidden + own.biases, 0) @ own.output).sum() for rows, own in pairs)
            assert candidate.correction == pytest.approx(total, abs=0.01)


def test_the_best_draw_of_each_of_the_best_translations_is_rescored(engine):
    sizes = []
    for text in mixtures(25):
        best = {}
        for candidate in sorted(engine._decoder.candidates(passage_in(engine, text)), key=lambda own: -own.score):
            best.setdefault(text_of(candidate), candidate.score)
        found = [own.candidate for own in described(engine, text)]
        assert [candidate.score for candidate in found] == list(best.values())[:RESCORED]
        assert all(best[text_of(candidate)] == candidate.score for candidate in found)
        sizes.append(len(best))
    assert min(sizes) < RESCORED < max(sizes)


def test_the_signals_do_not_depend_on_earlier_searches(engine):
    first, *others = mixtures(6)
    before = described(engine, first)
    for text in others:
        described(engine, text)
    for one, other in zip(before, described(engine, first), strict=True):
        assert np.array_equal(one.target, other.target)
        assert np.array_equal(one.source, other.source)


def test_the_signals_show_what_a_repair_has_kept_and_replaced():
    stored = example("Open the red file", "Öffne die rote Datei", "0-0 1-1 2-2 3-3"), example("blue", "blaue", "0-0")
    engine = engine_of(*stored)
    texts = engine.view.target_words.texts
    by_text = {
        " ".join(texts[w.key] for w in own.candidate.words).lower(): own
        for own in described(engine, "Open the blue file")
    }
    repair, untouched = by_text["öffne die blaue datei"], by_text["öffne die rote datei"]

    def of_target(own, name):
        return own.target[:, OF_TARGET.index(name)].tolist()

    assert of_target(repair, "in_nearest") == [1, 1, 0, 1]
    assert of_target(repair, "replaces") == [0, 0, 1, 0]
    assert of_target(repair, "same_before") == [1, 1, 0, 0]
    assert of_target(repair, "same_after") == [1, 0, 0, 1]
    assert of_target(untouched, "source_is_gone") == [0, 0, 1, 0]
    assert of_target(untouched, "near_gone") == [0.5, 1, 0, 1]
    assert repair.source[:, OF_SOURCE.index("is_new")].tolist() == [0, 0, 1, 0]
    assert repair.source[2, OF_SOURCE.index("forward")] > 0.5
    assert untouched.source[2, OF_SOURCE.index("forward")] == 0


def test_the_correction_decides_the_choice_but_not_in_a_small_memory(engine):
    text = "Drag the slider to change the opacity of the brush."
    changes = {"of_target": worth(OF_TARGET, "in_nearest", 100), "of_source": worth(OF_SOURCE, "links", 0)}
    small, large = (with_settings(engine, fewest_rescored=len(engine) + more, **changes) for more in (1, 0))
    assert decoded(small, passage_in(small, text)).candidate.correction == 0
    shared = [own.target[:, OF_TARGET.index("in_nearest")].sum() for own in described(large, text)]
    assert max(shared) > shared[0]
    assert decoded(large, passage_in(large, text)).candidate.correction == 100 * max(shared)


def test_a_remedy_is_declined_if_rescoring_makes_it_dear():
    stored = example("Open the red file here", "Öffne die rote Datei hier", "0-0 1-1 2-2 3-3 4-4")
    networks = {"of_target": worth(OF_TARGET, "source_is_new", -100), "of_source": worth(OF_SOURCE, "links", 0)}
    engine, text = engine_of(stored, *[example("blue", "blaue", "0-0")] * 9), "Open the blue red file here"
    thrifty, spending = (with_settings(engine, fewest_rescored=0, fair_price=price, **networks) for price in (8, 100))
    assert "blaue" in translate(spending, text)
    declined = propose(thrifty, text)
    assert written(declined) == "Öffne die rote Datei hier"
    assert declined.confidence <= FAULT_CONFIDENCE


@pytest.mark.parametrize(
    ("ending", "doubt", "is_mended"), [("there", 0.1, True), ("there", 0.9, False), ("here", 0.9, True)]
)
def test_a_doubtful_remedy_is_declined_where_a_close_match_needs_several_edits(monkeypatch, ending, doubt, is_mended):
    links = " ".join(f"{i}-{i}" for i in range(7))
    stored = example("Then open the big red file here", "Dann öffne die große rote Datei hier", links)
    engine = engine_of(stored, *[example("blue", "blaue", "0-0"), example("there", "dort", "0-0")] * 9)
    networks = {"of_target": worth(OF_TARGET, "letters", 0), "of_source": worth(OF_SOURCE, "links", 0)}
    tidied = faithful.tidied_draft
    searches = count()

    def first_without_it(view, decoding):
        draft = tidied(view, decoding)
        return draft if next(searches) else replace(draft, words=[w for w in draft.words if w.text != "blaue"])

    monkeypatch.setattr(faithful, "tidied_draft", first_without_it)
    monkeypatch.setattr(faithful, "doubts_of", lambda signals: np.full(len(signals), doubt))
    proposal = propose(
        with_settings(engine, fewest_rescored=0, **networks), f"Then open the big blue red file {ending}"
    )
    assert ("blaue" in written(proposal), "omission" in warnings_of(proposal)) == (is_mended, not is_mended)


def test_the_chosen_text_has_the_score_of_its_best_way(engine):
    for text in mixtures(40):
        chosen = decoded(engine, passage_in(engine, text)).candidate
        ways = [own for own in engine._decoder.candidates(passage_in(engine, text)) if text_of(own) == text_of(chosen)]
        assert chosen.score == pytest.approx(max(way.score for way in ways), abs=0.001)


def test_a_search_near_a_reviewed_example_is_not_rescored():
    engine, text = (
        with_settings(engine_of(*SAMPLE), fewest_rescored=0),
        "Drag the slider to change the color of the brush.",
    )
    assert decoded(engine, passage_in(engine, text)).candidate.correction != 0
    corrected = "Ziehen Sie den Schieber, um die Größe des Pinsels zu ändern."
    teach(engine, text.replace("color", "size"), corrected, reviewed=True)
    assert decoded(engine, passage_in(engine, text)).candidate.correction == 0
    assert "Schieber" in translate(engine, text)


def test_a_glossary_term_survives(engine):
    glossary = (Term("brush", "Malwerkzeug"),)
    assert "Malwerkzeug" in translate(engine, "Drag the slider to change the opacity of the brush.", glossary=glossary)


def test_a_translation_of_more_words_than_are_compared_is_rescored():
    words = [f"w{a}{b}" for a in "abcdefghijklmnopqrst" for b in "abcdefghij"]
    assert len(words) == MAX_WORDS
    engine = engine_of(*(example(word, f"x{word} y{word} z{word}", "0-0 0-1 0-2") for word in words))
    assert all(np.isfinite(own.candidate.correction) for own in described(engine, " ".join(words)))


@pytest.mark.parametrize(("section", "names"), [("target words", OF_TARGET), ("source words", OF_SOURCE)])
def test_every_signal_has_its_weights(section, names):
    assert list(saved_weights()[section]["inputs"]) == list(names)
