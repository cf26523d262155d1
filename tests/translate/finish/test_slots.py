"""What a repair makes of the place that a changed word had in its example. The memories are model-written."""

from dataclasses import replace

import pytest

from ebmt_cat.learn.index.layouts import BOUND
from ebmt_cat.model import Origin
from ebmt_cat.translate.finish.checking.marks import MarkCheck
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.finish.drafts import draft_of
from ebmt_cat.translate.finish.faithful import ANY_PRICE
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.repair import Repairer
from tests.support.engines import (
    SAMPLE,
    decoded,
    engine_of,
    example,
    passage_in,
    propose,
    stale_findings,
    translate,
    warnings_of,
    with_settings,
    written,
)


def candidates_for(engine, text):
    return engine._decoder.candidates(passage_in(engine, text))


def texts_of(engine, candidate):
    return [engine.view.target_words.text_of(word.form) for word in candidate.words]


def test_a_new_closing_mark_goes_to_the_end_and_not_with_the_word_before_it():
    links = "0-0 1-1 2-5 3-3 4-4 5-6"
    engine = engine_of(example("This was seen with Zorvia.", "Das wurde erst mit Zorvia beobachtet.", links))
    assert translate(engine, "This was seen with Quenta:") == "Das wurde erst mit Quenta beobachtet:"


def test_a_word_that_the_source_has_twice_and_the_example_renders_once_is_swapped_once():
    links = "2-1 3-2 4-3 5-4 6-5"
    stored = example("The Ruler command shows the ruler.", "Dieser Befehl zeigt das Lineal.", links)
    engine = engine_of(stored, example("grid", "Raster", "0-0"))
    repairs = [texts_of(engine, own) for own in candidates_for(engine, "The Grid command shows the grid.")]
    assert ["Befehl", "zeigt", "das", "Raster", "."] in [words[1:] for words in repairs]
    assert translate(engine, "The Grid command shows the grid.") == "Dieser Befehl zeigt das Raster."


def test_a_replaced_name_goes_though_it_was_linked_to_its_neighbour():
    links = "0-0 1-1 2-2 3-3 3-4"
    engine = engine_of(example("unknown code for sets WIN", "unbekannter Code für WIN Sätze", links))
    repairs = [own for own in candidates_for(engine, "unknown code for sets ISO") if own.template]
    kept = [word.form for own in repairs for run in own.runs if run.kind == Feature.KEPT for word in run.words]
    assert engine.view.target_words.ids["Code"] in kept
    untouched = sum(own.template.is_untouched for own in repairs)
    assert kept.count(engine.view.target_words.ids["WIN"]) == untouched


def test_the_settled_translation_of_a_replaced_word_is_a_leftover_though_it_begins_like_another():
    units = [example(f"image {n}", f"Bild {n}", "0-0 1-1") for n in range(6)]
    units += [example("Show the image scrollbars", "Zeige im Bild Bildlaufleisten", "0-0 1-1 2-2 3-3")]
    engine = engine_of(*units, example("rulers", "Lineale", "0-0"))
    draft = engine.search(("Show the image rulers",)).passages[0].draft
    stale = draft.words[-1]._replace(text="Bildlaufleisten", origin=Origin.KEPT)
    for words, faults in ((draft.words, 0), ([*draft.words[:-1], stale], 1)):
        findings = stale_findings(engine, replace(draft, words=words))
        assert sum("stands for “scrollbars”" in finding.concern.message for finding in findings) == faults


def test_an_unknown_word_in_the_place_of_a_copied_name_is_a_name():
    engine = engine_of(example("Was ist Zorvia?", "What is Zorvia?", "0-0 1-1 2-2 3-3"), languages=("de", "en"))
    proposal = propose(engine, "Was ist Quenta?")
    assert (written(proposal), proposal.warnings) == ("What is Quenta?", ())
    assert warnings_of(propose(engine, "Was Quenta ist?")) == {"untranslated"}


def test_a_name_in_the_place_of_a_translated_one_is_warned_of():
    units = [example(f"=IS.EVEN({n}) gives it", f"=EST.PAIR({n}) le donne") for n in range(6)]
    assert propose(engine_of(*units, languages=("en", "fr")), "=IS.ODD(3) gives it").untranslated == ("IS.ODD",)


def test_a_decimal_that_the_example_has_in_words_lends_no_slot():
    links = "0-0 1-1 2-2 3-3 4-7 5-5"
    stored = example("Sets the spacing to 1.5 lines", "Setzt den Abstand auf eine Zeile und halb", links)
    assert "number" in warnings_of(propose(engine_of(stored), "Sets the spacing to 2.25 lines"))


def test_a_phrase_that_a_short_example_plainly_lacks_is_not_left_out_again():
    units = [example(f"group {n}", f"Gruppe {n}", "0-0 1-1") for n in range(6)]
    units += [example("Therapeutic group: red pills, code:", "Rote Pillen, Kennung:", "3-0 4-1 5-2 6-3 7-4")]
    engine = engine_of(*units, example("blue", "blaue", "0-0"))
    source = "Therapeutic group: blue pills, code:"
    assert "omission" in warnings_of(propose(engine, source))
    assert "gruppe" in translate(with_settings(engine, fair_price=ANY_PRICE), source).lower()


def test_the_word_after_a_dropped_one_does_not_keep_its_gap():
    stored = example("Calc is the default", "Calc c'est le défaut", "0-0 1-2 2-3 3-4")
    engine = engine_of(stored, languages=("en", "fr"))
    decoding = decoded(engine, passage_in(engine, "Excel is the default"))
    dropping = [own for own in candidates_for(engine, "Excel is the default") if own.features[Feature.DROPPED]]
    words = draft_of(engine.view, replace(decoding, candidate=dropping[0])).words
    assert (words[1].text, words[1].gap) == ("est", NONE)


def test_a_preposition_that_is_half_of_a_word_is_bound_to_the_other_half():
    engine = engine_of(example("on the header", "sur l'en-tête", "0-0 0-2 1-1 2-4"), languages=("en", "fr"))
    assert (engine.view.tokens(0).target["shape"] & BOUND != 0).tolist() == [False, False, False, True, True]


@pytest.mark.parametrize("source", ["Select the brush 1-x.", "Select the brush x-1."])
def test_the_minus_between_a_number_and_a_variable_is_missed(source):
    engine = engine_of(*SAMPLE)
    draft = engine.search((source,)).passages[0].draft
    without = replace(draft, words=[word for word in draft.words if word.text != "-"])
    assert "symbol" in [finding.concern.kind for finding in MarkCheck(WordCheck(engine.view, without)).findings()]


def test_a_mark_that_names_a_key_is_missed():
    engine = engine_of(*SAMPLE)
    draft = engine.search(("Press Ctrl+, to select the brush.",)).passages[0].draft
    without = replace(draft, words=[word for word in draft.words if word.text != ","])
    concerns = [finding.concern for finding in MarkCheck(WordCheck(engine.view, without)).findings()]
    assert "The proposal lacks “,”." in [concern.message for concern in concerns]


def test_a_word_that_is_linked_to_a_page_number_by_chance_stays():
    units = [example(f"Pinsel {n}", f"brush {n}", "0-0 1-1") for n in range(5)]
    stray = example("44 Reinigen Sie ihn mit Wasser.", "Clean the brush with water.", "0-2 1-0 3-1 4-3 5-4 6-5")
    engine = engine_of(*units, stray, languages=("de", "en"))
    assert translate(engine, "45 Reinigen Sie ihn mit Wasser.") == "45 Clean the brush with water."


@pytest.mark.parametrize("old", ["", "141 "])
def test_a_new_page_number_starts_the_target_wherever_the_next_word_goes(old):
    shift, closing = bool(old), [example("close", "schließen", "0-0")] * 3
    links = f"{shift:d}-3 {shift + 1}-0 {shift + 2}-1 {shift + 3}-2" + " 0-1" * shift
    engine = engine_of(example(f"{old}Open the big file", "Die große Datei öffnen", links), *closing)
    assert translate(engine, "479 Close the big file") == "479 Die große Datei schließen"


@pytest.mark.parametrize(("opening", "closing"), ["()", "»«", "„“"])
def test_the_marks_that_a_translator_put_around_a_word_cannot_be_dropped(opening, closing):
    stored = example("Use the blur tool", f"Nutze das Werkzeug {opening}Unschärfe{closing}", "0-0 1-1 2-4 3-2")
    engine = engine_of(stored, example("sharpen", "Schärfen", "0-0"))
    query = passage_in(engine, "Use the sharpen tool").query
    repairer = Repairer(engine.view, 0, query.words["key"].tolist(), query.words, lambda _: [], frozenset())
    arcs = [arc for step in next(repairer.templates(frozenset())).steps if isinstance(step, list) for arc in step]
    assert {opening, closing} <= {engine.view.target_words.texts[word.form] for arc in arcs for word in arc.words}
    assert Feature.DROPPED not in [arc.kind for arc in arcs]


@pytest.mark.parametrize(("usual", "rest"), [("pied de page", ""), ("pied", " de page")])
def test_the_unlinked_rest_of_a_term_goes_with_it_if_the_memory_shows_that_it_belongs_to_it(usual, rest):
    stored = example("Now close the big footer", "Fermez le grand pied de page", "1-0 2-1 3-2 4-3")
    terms = [example(f"{n} footer", f"{n} {usual}", "0-0 1-1") for n in range(6)]
    engine = engine_of(stored, *terms, example("frame", "cadre", "0-0"), languages=("en", "fr"))
    assert translate(engine, "Now close the big frame") == f"Fermez le grand cadre{rest}"
