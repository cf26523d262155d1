"""Where a repair puts its new words, and what it takes out, when the links mislead. The memories are model-written."""

from itertools import takewhile

import pytest

from ebmt_cat.model import FAULT_CONFIDENCE
from ebmt_cat.stages import alone
from ebmt_cat.translate.lattice.constraints import Constraints
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.lattice.templates import Slot
from ebmt_cat.translate.search.settings import shipped
from tests.support.engines import engine_of, example, passage_in, propose, translate, written


def templates_of(engine, text, forced):
    decoder = engine._decoder
    groundwork = alone(decoder.groundwork(passage_in(engine, text)))
    return alone(decoder.task(groundwork, 0, Constraints(rendered=frozenset(forced)))).templates[1:]


def words_before_slot(template):
    steps = takewhile(lambda step: not isinstance(step, Slot), template.steps)
    return sum(len(arcs[0].words) for arcs in steps)


def test_a_word_that_was_left_out_is_tried_on_either_side_of_its_neighbours_translations():
    stored = example(
        "Now we can open files here", "Maintenant nous pouvons ici ouvrir fichiers", "0-0 1-1 2-2 3-4 4-5 5-3"
    )
    engine, text = engine_of(stored, languages=("en", "fr")), "Now we can quickly open files here"
    moved = [own for own in templates_of(engine, text, [3]) if Feature.MOVED in own.features]
    assert {2, 4, 5} <= {words_before_slot(template) for template in moved}
    assert not any(Feature.MOVED in own.features for own in templates_of(engine, text, []))


@pytest.mark.parametrize(("ending", "effort"), [("", "close_effort"), (" and wait", "effort")])
def test_more_examples_are_repaired_for_a_close_match(ending, effort):
    colors = "red", "blue", "green", "black", "white", "pink", "gray"
    engine = engine_of(*(example(f"Open the {color} file now", f"Öffne die {color} Datei jetzt") for color in colors))
    repaired = {template.example for template in templates_of(engine, f"Open the new file now{ending}", [])}
    assert len(repaired) == getattr(shipped(), effort).examples


def test_an_auxiliary_in_place_of_a_full_verb_is_not_left_out():
    stored = example(
        "The dialog contains the following tabs", "Der Dialog enthält die folgenden Reiter", "0-0 1-1 2-2 3-3 4-4 5-5"
    )
    engine = engine_of(stored, *(example(f"It has {verb}", verb, "2-0") for verb in ("begun", "ended", "gone")))
    proposal = propose(engine, "The dialog has the following tabs")
    assert written(proposal) != "Der Dialog die folgenden Reiter" or proposal.confidence <= FAULT_CONFIDENCE


def test_a_repair_that_may_say_both_the_old_word_and_the_new_is_not_filled():
    links = "1-2 2-3 3-4 4-0 6-1 6-5"
    stored = example("Increase the whole selection in the box", "Im Feld die ganze Auswahl vergrößern", links)
    proposal = propose(
        engine_of(stored, example("reduce", "verkleinern", "0-0")), "Reduce the whole selection in the box"
    )
    assert "vergrößern" in written(proposal)
    assert proposal.confidence <= FAULT_CONFIDENCE


def test_the_number_of_an_item_is_not_taken_for_an_equal_one():
    stored = example(
        "2. Article 21(2) is replaced.", "2) Korvataan 21 artiklan 2 kohta.", "0-5 1-1 2-4 3-3 5-0 8-2 9-7"
    )
    engine = engine_of(stored, languages=("en", "fi"))
    assert translate(engine, "2. Article 9(1) is replaced.") == "2) Korvataan 9 artiklan 1 kohta."


def test_an_address_that_the_source_has_with_spaces_is_kept():
    source = "Details of this {} are on the site www. example. org"
    stored = example(source.format("product"), "Details zu diesem Produkt stehen auf der Seite www.example.org")
    engine = engine_of(stored, example("medicine", "Arzneimittel", "0-0"))
    assert translate(engine, source.format("medicine")).endswith("Seite www.example.org")
    other = propose(engine, source.format("medicine").replace("example", "sample"))
    assert "www.example.org" not in written(other) or other.confidence <= FAULT_CONFIDENCE


def test_a_stray_number_takes_its_suffix_with_it():
    stored = example("Se tulee voimaan heti tänään .", "It enters into force today 90th .", "0-0 1-1 2-3 4-4 5-7")
    engine = engine_of(stored, example("huomenna", "tomorrow", "0-0"), languages=("fi", "en"))
    assert "th" not in translate(engine, "Se tulee voimaan heti huomenna .").split()
