"""A word of the example goes with its own source, and with no other. The sentences are model-written."""

from dataclasses import replace

import pytest

from ebmt_cat.model import FAULT_CONFIDENCE, unsure_words
from ebmt_cat.translate.finish.checking.facts import FactCheck
from ebmt_cat.translate.finish.drafts import draft_of
from ebmt_cat.translate.match.company import company_of
from ebmt_cat.translate.match.pairing import Pairing
from tests.support.engines import (
    decoded,
    engine_of,
    example,
    passage_in,
    propose,
    stale_findings,
    translate,
    warnings_of,
    written,
)


def numbered(count, source, target, links):
    return [example(f"{n} {source}", f"{n} {target}", f"0-0 {links}") for n in range(count)]


def drafted(engine, source, target):
    """A candidate of the first search that has these words; a repair, if there is one."""
    passage = passage_in(engine, source)
    decoding, candidates = decoded(engine, passage), engine._decoder.candidates(passage)
    drafts = (draft_of(engine.view, replace(decoding, candidate=candidate)) for candidate in reversed(candidates))
    return next(draft for draft in drafts if [word.text.lower() for word in draft.words] == target.lower().split())


def test_the_company_of_a_word_is_counted_by_example_with_or_without_a_link():
    view = engine_of(*numbered(3, "light light", "Licht Inhalt", "1-1"), *numbered(2, "light", "Licht", "1-1")).view
    stem = view.target_words.look_up(["Inhalt"])["stem"][0]
    assert company_of(view, "light", "stem", stem) == (3, 5)
    assert company_of(view, "light", "stem", stem, but=0) == (2, 4)
    assert company_of(view, "unheard", "stem", stem) == (0, 0)


@pytest.mark.parametrize(("target", "is_a_fault"), [("{} つ", False), ("ふたつ {}0", True)])
def test_digits_serve_a_number_in_words_if_its_examples_have_them_beside_its_partner(target, is_a_fault):
    partner = 0 if is_a_fault else 1
    units = [example(f"two {word}", f"{target.format(2)} 色", f"0-{partner}") for word in ("red", "blue", "pale")]
    view = engine_of(*units, languages=("en", "ja")).view
    assert bool(list(FactCheck(view, ["two", "pages"], ["2", "つ"]).findings())) == is_a_fault


def test_an_unlinked_word_stays_if_other_examples_have_it_with_a_word_of_the_input():
    stored = example("Keep the pen from light", "Stift vor Licht Inhalt schützen", "0-4 3-1 4-2")
    others = [*numbered(9, "inside", "Inhalt", "1-1"), example("tube", "Tube", "0-0")]
    alone = engine_of(stored, *others, *numbered(3, "light", "Licht", "1-1"))
    together = engine_of(stored, *others, *numbered(3, "light", "Licht Inhalt", "1-1"))
    assert "Inhalt" not in translate(alone, "Keep the tube from light")
    assert "Inhalt" in translate(together, "Keep the tube from light")


def test_a_word_that_may_be_for_a_source_word_that_stays_is_marked_and_not_taken_out():
    stored = example(
        "New chart options control those steps", "Neue Diagramm Optionen steuern diese Kurven", "0-0 1-1 2-2 4-4"
    )
    units = [*numbered(9, "steer", "steuern", "1-1"), *numbered(9, "curves", "Kurven", "1-1")]
    proposal = propose(engine_of(stored, *units), "New chart options control those curves")
    assert written(proposal) == "Neue Diagramm Optionen steuern diese Kurven"
    assert ("leftover" in warnings_of(proposal), proposal.confidence <= FAULT_CONFIDENCE) == (True, True)
    assert any("steuern" in words for words in unsure_words(proposal))


def test_the_translation_of_a_replaced_word_goes_though_it_is_counted_for_a_neighbour_too():
    stored = example("Allows the use of rolling sorts", "Erlaubt fortlaufende Sortierung", "0-0 4-1 5-1 5-2")
    others = [example(f"rolling {n}", f"rollende {n}", "0-0 1-1") for n in range(2)]
    engine = engine_of(stored, *others, *numbered(3, "sorts", "Sortierung", "1-1"), example("plain", "einfache", "0-0"))
    findings = stale_findings(
        engine, drafted(engine, "Allows the use of plain sorts", "Erlaubt fortlaufende Sortierung")
    )
    assert [finding.concern.message for finding in findings] == ["“fortlaufende” stands for “rolling”, which is gone."]


def test_a_word_is_not_rendered_by_a_look_alike_s_translation_that_begins_as_its_own():
    units = [*numbered(5, "transform", "Transformation", "1-1"), *numbered(5, "transparency", "Transparenz", "1-1")]
    view, words = engine_of(*units).view, ["transparency"]
    pairing = Pairing(view, words, view.source_words.look_up(words), ["Transformation", "Transparenz"])
    assert pairing.renders.tolist() == [[False], [True]]


@pytest.mark.parametrize(("place", "is_taken_out"), [(0, True), (6, False)])
def test_a_word_without_a_source_goes_with_an_unlinked_one_only_if_it_stands_in_its_place(place, is_taken_out):
    words = ["eine", "Vorschau", "der", "roten", "Kurve", "hier"]
    links = " ".join(f"{j + 1}-{j + (j >= place)}" for j in range(len(words)))
    words.insert(place, "darauf")
    stored = example("plays a preview the red curve here", " ".join(words), links)
    units = [*numbered(9, "thereon", "darauf", "1-1"), *numbered(9, "plays", "spielt", "1-1")]
    proposal = propose(
        engine_of(stored, *units, *numbered(9, "shows", "zeigt", "1-1")), "shows a preview the red curve here"
    )
    assert ("darauf" not in written(proposal)) == is_taken_out
    assert ("leftover" not in warnings_of(proposal)) == is_taken_out
