"""A word is not forced into a proposal that already has it, as the memory's examples do."""

from dataclasses import replace

from ebmt_cat.stages import alone
from ebmt_cat.translate.finish.drafts import draft_of
from ebmt_cat.translate.lattice.adaptation import templates_for
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.elision import is_within_a_phrase
from tests.support.engines import decoded, engine_of, example, passage_in, word_findings

FRENCH = ("en", "fr")
BOXES = [example(f"box {n}", f"zone {n}", "0-0 1-1") for n in range(60)]
DIALOGS = [example(f"dialog {n}", f"boîte de dialogue {n}", "0-0 0-2 1-3") for n in range(30)]
DIALOG_BOXES = [example(f"{verb} dialog box", "boîte de dialogue", "1-0 1-2") for verb in ("a", "the", "this")]


def test_a_phrase_in_the_words_of_the_memory_lacks_nothing():
    def omissions(*more):
        engine = engine_of(*BOXES, *DIALOGS, *more, languages=FRENCH)
        draft = engine.search(("dialog box 70",)).passages[0].draft
        draft = replace(draft, words=[word for word in draft.words if word.text != "zone"], template=None)
        return [finding.concern.message for finding in word_findings(engine, draft)]

    assert omissions() == ["Nothing here translates “box”."]
    assert omissions(*DIALOG_BOXES) == []


def test_a_phrase_is_not_whole_without_a_word_that_its_examples_have_unlinked():
    units = [example(f"{n} the foreground .", f"{n} le plan .", "0-0 1-1 3-3") for n in range(3)]
    engine = engine_of(*units, languages=FRENCH)
    query = passage_in(engine, "to the foreground .").query

    def is_whole(*words):
        return is_within_a_phrase(engine.view, query, 2, engine.view.target_words.look_up(list(words)))

    assert is_whole("le", "plan", ".")
    assert not is_whole("le", ".")


def test_a_compound_is_not_present_because_its_first_part_is():
    engine = engine_of(*[example(f"{n} layers dialog", f"{n} Ebenendialog", "0-0 1-1 2-1") for n in range(3)])
    query, look_up = passage_in(engine, "layers dialog").query, engine.view.target_words.look_up
    assert is_within_a_phrase(engine.view, query, 1, look_up(["Ebenendialogs"]))
    assert not is_within_a_phrase(engine.view, query, 1, look_up(["Ebenen"]))


def test_a_second_search_still_swaps_a_repeated_word_only_once():
    stored = example("by Norway on the role of Norway in it", "zur Rolle Norwegens darin", "2-0 4-1 1-2 6-2 8-3")
    engine = engine_of(stored, example("Poland", "Polen", "0-0"))
    passage = passage_in(engine, "by Poland on the role of Poland in it")
    retrieved, must_render_it = engine._decoder.retrieve(passage.query), Constraints(frozenset([8]))
    templates = alone(templates_for(engine.view, passage, retrieved, lambda form: [], must_render_it, 3, 0, True))
    assert any(template.features.get(Feature.TRIVIAL) for template in templates)


def test_a_placeholder_does_not_keep_the_space_of_a_word_that_was_dropped():
    engine = engine_of(example("cannot remove %s now", "kann nicht entfernen von %s jetzt", "0-0 0-1 1-2 2-4 3-5"))
    passage = passage_in(engine, 'cannot remove "%s" now')
    decoding = decoded(engine, passage)
    dropping = [c for c in engine._decoder.candidates(passage) if Feature.DROPPED in [run.kind for run in c.runs]]
    drafts = [draft_of(engine.view, replace(decoding, candidate=candidate)) for candidate in dropping]
    assert {word.gap for draft in drafts for word in draft.words if word.text == "%s"} == {NONE}
