"""A remedy that would break the sentence is declined, and the fault reported. The memories are model-written."""

from dataclasses import replace

import pytest

from ebmt_cat.model import FAULT_CONFIDENCE
from ebmt_cat.translate.finish import faithful
from ebmt_cat.translate.finish.faithful import ANY_PRICE
from tests.support.engines import (
    engine_of,
    example,
    explained,
    mixtures,
    propose,
    translate,
    warnings_of,
    with_settings,
    written,
)

SENTENCE = "Drag the slider to change the size of the brush."


def test_a_number_that_the_example_did_without_is_reported_rather_than_put_anywhere():
    links = "0-0 1-2 2-1 3-3 6-5 7-6 8-4"
    stored = example("What Alpha is and what it is used for 2.", "Was ist Alpha und wofür wird angewendet?", links)
    engine, source = engine_of(stored), "What Omega is and what it is used for 2."
    assert "2" in translate(with_settings(engine, fair_price=ANY_PRICE), source)
    proposal = propose(engine, source)
    assert written(proposal) == "Was ist Omega und wofür wird angewendet?"
    assert "number" in warnings_of(proposal)
    assert proposal.confidence <= FAULT_CONFIDENCE


@pytest.mark.parametrize("label", ["43", "•"])
def test_a_label_that_the_example_did_without_is_put_back(label):
    stored = example(f"{label} Alpha is a red pill.", "Alpha ist eine rote Pille.", "1-0 2-1 3-2 4-3 5-4 6-5")
    engine = with_settings(engine_of(stored), fair_price=0.0)
    assert translate(engine, f"{label} Omega is a red pill.") == f"{label} Omega ist eine rote Pille."


@pytest.mark.parametrize("added", ["wobbly", "X11", "250"])
def test_a_new_fact_or_an_unknown_word_is_put_in_at_any_price(engine, added):
    source = SENTENCE.replace("the brush", f"the {added} brush")
    assert added in translate(with_settings(engine, fair_price=0.0), source)


def test_a_lost_word_is_worth_twice_the_price_if_it_is_in_place_of_nothing(monkeypatch):
    stored = example("Open the red file here", "Öffne die rote Datei hier", "0-0 1-1 2-2 3-3 4-4")
    engine = with_settings(engine_of(stored, *[example("blue", "blaue", "0-0")] * 9), constraints=False, fair_price=5.0)
    choose_words = faithful.tidied_draft

    def without_it(view, decoding):
        draft = choose_words(view, decoding)
        return replace(draft, words=[word for word in draft.words if word.text != "blaue"])

    monkeypatch.setattr(faithful, "tidied_draft", without_it)
    sources = "Open the blue file here", "Open the blue red file here"
    assert [engine.search((source,)).passages[0].penalty for source in sources] == [5, 10]


def test_a_draft_whose_remedy_was_declined_is_never_filled(engine):
    thrifty, spending = (with_settings(engine, fair_price=price) for price in (0.0, ANY_PRICE))
    declined = [source for source in mixtures(60) if translate(thrifty, source) != translate(spending, source)]
    assert declined
    assert all(propose(thrifty, source).confidence <= FAULT_CONFIDENCE for source in declined)


def test_the_explanation_says_that_a_remedy_was_declined(engine):
    thrifty, spending = (with_settings(engine, fair_price=price) for price in (0.0, ANY_PRICE))
    source = next(source for source in mixtures(60) if translate(thrifty, source) != translate(spending, source))
    assert "found no sound way" in explained(thrifty, source)
    assert "found no sound way" not in explained(engine, SENTENCE.replace("brush", "layer"))


def test_a_marker_that_the_memory_translates_is_not_mended_by_its_copy():
    stored = example("Save the big file", "Speichere die große Datei", "0-0 1-1 2-2 3-3")
    scattered = [example(f"without {n}", f"{letter * 4} {n}", "0-0 1-1") for n, letter in enumerate("bcdfghjklmnp")]
    scattered += [example(f"{n} without", f"{n}", "0-0") for n in range(8)]
    proposal = propose(with_settings(engine_of(stored, *scattered), fair_price=ANY_PRICE), "Save the file without")
    assert "without" not in written(proposal)
    assert "omission" in warnings_of(proposal)
