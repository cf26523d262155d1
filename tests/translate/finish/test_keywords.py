"""Keywords, functions and operators are not translated as words, nor taken for one another."""

import pytest

from ebmt_cat.model import Term
from ebmt_cat.translate.match.pairing import Pairing
from tests.support.engines import engine_of, example, passage_in, propose, translate, with_settings, written

TYPES = [example(f"type {n}", f"Typ {n}", "0-0 1-1") for n in range(40)]
DROP_TABLE = example("use DROP TABLE to remove it", "mit DROP TABLE entfernen", "0-0 1-1 2-2 4-3")


def test_a_keyword_in_place_of_a_copied_one_is_not_translated_as_the_ordinary_word():
    assert translate(engine_of(*TYPES, DROP_TABLE), "use DROP TYPE to remove it") == "mit DROP TYPE entfernen"


def test_a_keyword_that_the_memory_copies_is_copied_without_a_match():
    copies = [example(f"{word} TYPE", f"{word} TYPE", "0-0 1-1") for word in ("CREATE", "ALTER")]
    engine = engine_of(*copies, *TYPES * 10, example("unknown", "unbekannt", "0-0"))
    assert translate(engine, "unknown TYPE 7").split()[1:] == ["TYPE", "7"]


def test_a_word_in_capitals_is_no_keyword_after_a_word_with_which_the_memory_translates_it():
    copies = [example(f"{n} NOT NULL", f"{n} NOT NULL", "0-0 1-1 2-2") for n in range(30)]
    stressed = [example(f"{n} do NOT save", f"{n} nicht speichern", "0-0 2-1 3-2") for n in range(3)]
    engine = with_settings(engine_of(*copies, *stressed), templates=False)
    drafts = [engine.search((f"7 {word} NOT save",)).passages[0] for word in ("do", "to")]
    assert ["NOT" in checked.pairing.texts for checked in drafts] == [False, True]


def test_a_function_that_the_memory_translates_is_translated_in_place_of_a_copied_one():
    sums = [example(f"SUM {n}", f"SUMME {n}", "0-0 1-1") for n in range(3)]
    engine = engine_of(*sums, example("use ABS for this", "dafür ABS verwenden", "0-2 1-1 3-0"))
    assert translate(engine, "use SUM for this") == "dafür SUMME verwenden"


@pytest.mark.parametrize(("old", "new"), [("+", "*"), ("COLUMN", "ROW")])
def test_the_copy_of_an_operator_or_a_function_is_no_candidate_for_another(old, new):
    engine = engine_of(example(f"the size is a {old} b", f"die Größe ist a {old} b", "0-0 1-1 2-2 3-3 4-4 5-5"))
    candidates = engine._decoder.candidates(passage_in(engine, f"the size is a {new} b"))
    repairs = [candidate for candidate in candidates if candidate.template and not candidate.template.is_untouched]
    assert repairs
    assert engine.view.target_words.ids[old] not in {word.form for repair in repairs for word in repair.words}


def test_a_name_in_capitals_is_not_rendered_by_one_with_another_last_letter():
    view = engine_of(DROP_TABLE).view
    source = ["BESSELY", "protocol"]
    pairing = Pairing(view, source, view.source_words.look_up(source), ["BESSELJ", "protocole"])
    assert [pairing.cognates_of(0), pairing.cognates_of(1)] == [[], [1]]


def test_a_function_that_is_translated_as_the_ordinary_word_keeps_its_capitals():
    ceilings = [example(f"ceiling {n}", f"Obergrenze {n}", "0-0 1-1") for n in range(5)]
    engine = engine_of(*ceilings, example("=SUM(2) returns 2", "=SUMME(2) ergibt 2", "0-0 1-1 2-2 3-3 4-4 5-5 6-6"))
    assert translate(engine, "=CEILING(3) returns 3") == "=OBERGRENZE(3) ergibt 3"


@pytest.mark.parametrize(("is_copied", "expected"), [(True, "local"), (False, "lokal")])
def test_a_quoted_value_stays_if_the_memory_leaves_such_values(is_copied, expected):
    pairs = [("fast", "schnell"), ("slow", "langsam"), ("full", "voll"), ("empty", "leer")]
    units = [example(f'use "{a}"', f'nimm "{a if is_copied else b}"', "0-0 1-1 2-2 3-3") for a, b in pairs]
    units += [example(f"local {n}", f"lokal {n}", "0-0 1-1") for n in range(9)]
    proposal = propose(engine_of(*units), 'use "local"')
    assert (written(proposal), proposal.warnings) == (f'nimm "{expected}"', ())


def test_a_glossary_term_is_no_such_value():
    units = [
        example(f'use "{word}"', f'nimm "{word}"', "0-0 1-1 2-2 3-3") for word in ("fast", "slow", "full", "empty")
    ]
    proposal = propose(engine_of(*units), 'use "local"', glossary=(Term("local", "örtlich"),))
    assert (written(proposal), proposal.warnings) == ('nimm "örtlich"', ())


def test_a_quoted_mark_is_not_rendered_by_another():
    links = " ".join(f"{i}-{i}" for i in range(6))
    units = [example(f"{n} closing }}", f"{n} schließende ]", "0-0 1-1 2-2") for n in range(3)]
    engine = engine_of(example('Expected "]" right here', 'Erwartet "]" genau hier', links), *units)
    assert translate(engine, 'Expected "}" right here') == 'Erwartet "}" genau hier'


@pytest.mark.parametrize(
    ("language", "stored", "ordinary", "expected"),
    [
        ("ru", "Задайте уровень replica сейчас", "логический", "Задайте уровень logical сейчас"),
        ("fr", "Réglez niveau replica maintenant", "logique", "Réglez niveau logique maintenant"),
    ],
)
def test_a_word_is_copied_in_place_of_one_that_stayed_in_latin_letters(language, stored, ordinary, expected):
    units = [example(f"logical {n}", f"{ordinary} {n}", "0-0 1-1") for n in range(6)]
    engine = engine_of(example("Set level replica now", stored, "0-0 1-1 2-2 3-3"), *units, languages=("en", language))
    assert translate(engine, "Set level logical now") == expected


def test_the_letter_a_in_place_of_another_is_not_given_the_translation_of_a_misaligned_example():
    units = [example(f"{n} group A cells", f"{n} Gruppe B Zellen", "0-0 1-1 2-2 3-3") for n in range(4)]
    stored = example("Take the group B cells now", "Nimm nun die Gruppe B Zellen", "0-0 1-2 2-3 3-4 4-5 5-1")
    engine, source = engine_of(*units, stored), "Take the group A cells now"
    assert "Gruppe B" in translate(with_settings(engine, constraints=False), source)
    assert translate(engine, source) == "Nimm nun die Gruppe A Zellen"


def test_an_elided_word_that_is_passed_through_is_no_name():
    engine = engine_of(example("le fichier rouge", "the red file", "0-0 1-2 2-1"), languages=("fr", "en"))
    proposal = propose(engine, "le fichier lorsqu'rouge")
    assert "lorsqu'" in proposal.untranslated
    assert "name" not in [note.kind for note in proposal.notes]
