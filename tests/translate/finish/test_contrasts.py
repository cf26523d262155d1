"""A small word in place of one that contrasts with it changes the translation. The sentences are model-written."""

from dataclasses import replace

import pytest

from ebmt_cat.model import FAULT_CONFIDENCE, Concern
from ebmt_cat.translate.finish.checking.numbers.bounds import bound_findings
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.finish.drafts import draft_of
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.search.settings import shipped
from tests.support.engines import (
    decoded,
    engine_of,
    example,
    passage_in,
    propose,
    translate,
    warnings_of,
    with_settings,
    written,
)

PERMISSION = example(
    "The committee may settle the dispute by a decision.",
    "Der Ausschuss kann den Streit durch einen Beschluss beilegen.",
    "0-0 1-1 2-2 3-8 4-3 5-4 6-5 7-6 8-7 9-9",
)
DUTY = "The committee must settle the dispute by a decision."


def uses(count, source, target):
    return [example(f"it {source} {n}", f"es {target} {n}", "0-0 1-1 2-2") for n in range(count)]


def test_an_obligation_is_not_left_a_permission():
    engine = engine_of(PERMISSION, *uses(40, "may", "kann"), *uses(30, "must", "muss"), *uses(4, "must", "kann"))
    assert " kann " in translate(with_settings(engine, constraints=False), DUTY)
    proposal = propose(engine, DUTY)
    assert written(proposal) == "Der Ausschuss muss den Streit durch einen Beschluss beilegen."
    assert warnings_of(proposal) == {"sense"}


def test_a_contrast_that_the_memory_never_shows_is_left_open():
    proposal = propose(engine_of(PERMISSION, *uses(40, "may", "kann"), *uses(40, "must", "kann")), DUTY)
    assert "leftover" in warnings_of(proposal)
    assert proposal.confidence <= FAULT_CONFIDENCE


def preferring_the_match(engine):
    weights = shipped().weights.copy()
    weights[Feature.UNTOUCHED] = 100
    return with_settings(engine, weights=weights)


@pytest.mark.parametrize("usual", ["may", "can"])
def test_the_translation_of_a_modal_verb_that_is_gone_keeps_the_segment_open(usual):
    engine = preferring_the_match(engine_of(PERMISSION, *uses(20, usual, "kann")))
    proposal = propose(engine, DUTY.replace("must ", ""))
    assert Concern("leftover", "“kann” stands for “may”, which is gone.") in proposal.warnings
    assert proposal.confidence <= FAULT_CONFIDENCE


def test_a_translation_that_is_for_another_modal_verb_may_stay():
    stored = example("it may fail so we can stop", "es scheitert also kann man halten", "0-0 2-1 3-2 4-4 5-3 6-5")
    engine = preferring_the_match(engine_of(stored, *uses(20, "can", "kann")))
    assert propose(engine, "it fail so we can stop").warnings == ()


PRESENT = example("The big layer is hidden here.", "Die große Ebene ist hier versteckt.", "0-0 1-1 2-2 3-3 4-5 5-4 6-6")
PAST = "The big layer was hidden here."


def test_a_match_in_another_tense_is_left_open_rather_than_given_any_auxiliary():
    proposal = propose(preferring_the_match(engine_of(PRESENT, *uses(20, "is", "ist"), *uses(20, "was", "war"))), PAST)
    assert written(proposal) == "Die große Ebene ist hier versteckt."
    assert proposal.warnings == (Concern("leftover", "“is” has become “was” in the source. Check the tense."),)
    assert proposal.confidence <= FAULT_CONFIDENCE


def test_a_tense_that_the_search_has_changed_needs_no_warning():
    proposal = propose(engine_of(PRESENT, *uses(20, "is", "ist"), *uses(20, "was", "war")), PAST)
    assert (written(proposal), proposal.warnings) == ("Die große Ebene war hier versteckt.", ())


@pytest.mark.parametrize("word", ["can", "might"])
def test_a_word_of_the_same_sense_needs_no_edit(word):
    proposal = propose(engine_of(PERMISSION, *uses(9, word, "kann")), DUTY.replace("must", word))
    assert (" kann " in written(proposal), proposal.warnings) == (True, ())


def test_two_such_words_may_change_places():
    stored = example("built with A1 but run without A1", "gebaut mit A1 aber gestartet ohne A1", "0-0 1-1 3-3 4-4 5-5")
    engine = engine_of(stored, *uses(9, "with", "mit"), *uses(9, "without", "ohne"))
    assert translate(engine, "built without A1 but run with A1") == "gebaut ohne A1 aber gestartet mit A1"


@pytest.mark.parametrize(("bound", "rendering"), [("at most", "most"), ("over", "over"), ("up to", "up")])
def test_a_limit_on_a_number_is_not_left_out_as_the_word_is_elsewhere(bound, rendering):
    units = [example(f"drag {bound} it {n}", f"ziehen {n}", f"0-0 {len(bound.split()) + 2}-1") for n in range(20)]
    units += [example("the default value is 7 pixels", "der Vorgabewert ist 7 Pixel", "0-0 1-1 2-1 3-2 4-3 5-4")]
    proposal = propose(engine_of(*units), f"the default value is {bound} 5 pixels")
    assert rendering in written(proposal)
    assert "sense" in warnings_of(proposal)


@pytest.mark.parametrize(("number", "rendering"), [("5", "5"), ("five", "fünf")])
@pytest.mark.parametrize(("examples", "is_believed"), [(1, False), (4, True)])
def test_a_phrase_may_lack_its_limit_only_if_several_examples_do(number, rendering, examples, is_believed):
    units = [example(f"drag up to it {n}", f"ziehen {n}", "0-0 4-1") for n in range(20)]
    units += [
        example(f"{verb} for up to {number} layers", f"{verb} für {rendering} Ebenen", "0-0 1-1 4-2 5-3")
        for verb in ("scale", "move", "copy", "merge")[:examples]
    ]
    units += [example("the program then shows the old settings", "das Programm zeigt dann die alten Einstellungen")]
    engine, source = engine_of(*units), f"the program then shows the old settings for up to {number} layers"
    draft = draft_of(engine.view, decoded(engine, passage_in(engine, source)))
    assert [word.text for word in draft.words[-3:]] == ["für", rendering, "Ebenen"]
    in_one_phrase = [*draft.words[:-3], *(word._replace(span=(7, 12)) for word in draft.words[-3:])]
    findings = bound_findings(WordCheck(engine.view, replace(draft, words=in_one_phrase)), ())
    assert [finding.concern.kind for finding in findings] == ([] if is_believed else ["omission"])


def test_a_limit_that_is_gone_is_not_left_in_other_words():
    stored = example("a reduction of up to 80 pixels", "eine Senkung von 80 Pixeln maximal", "0-0 1-1 2-2 5-3 6-4")
    proposal = propose(engine_of(stored), "a reduction of 80 pixels")
    assert "maximal" not in written(proposal) or "leftover" in warnings_of(proposal)


def test_one_question_word_is_not_left_for_another():
    stored = example(
        "it shows the user what to log", "es zeigt dem Nutzer was zu protokollieren", "0-0 1-1 2-2 3-3 4-4 6-6"
    )
    engine = engine_of(stored, *uses(30, "what", "was"), *uses(20, "when", "wann"), *uses(8, "when", "was"))
    assert " wann " in translate(engine, "it shows the user when to log")
