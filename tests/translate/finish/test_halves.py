"""A word that the memory translates by two is not given one of them."""

from dataclasses import replace

import pytest

from ebmt_cat.translate.finish.checking.halves import half_findings
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.lattice.backoff import Backoff
from ebmt_cat.translate.lattice.features import Feature
from tests.support.engines import engine_of, example, translate, with_settings


def assembler(units, languages):
    return with_settings(engine_of(*units, languages=languages), templates=False)


def faults_with(engine, source, kept):
    """Of a draft of which only some words are left."""
    draft = engine.search((source,)).passages[0].draft
    halved = replace(draft, words=[word for word in draft.words if word.text.lower() in kept.split()])
    assert len(halved.words) == len(kept.split())
    findings = half_findings(engine.view, halved, WordCheck(engine.view, halved).pairing)
    return [finding.concern.message for finding in findings]


def test_the_second_word_is_found_in_any_of_its_forms():
    units = [example(f"{n} table", f"{n} таблица", "0-0 1-1") for n in range(60)]
    for ending, other in [("ое", "о"), ("ого", "а"), ("ому", "у"), ("ым", "ом"), ("ом", "е"), ("ых", "ах")]:
        units += [
            example(f"{n} tablespace", f"{n} табличн{ending} пространств{other}", "0-0 1-1 1-2") for n in range(3)
        ]
    engine = assembler(units, ("en", "ru"))
    first = translate(engine, "77 tablespace").rpartition(" ")[0]
    (message,) = faults_with(engine, "77 tablespace", first)
    assert "is only a part of “tablespace”" in message


def test_a_phrase_of_three_words_is_written_whole_though_only_one_is_linked():
    units = [example(f"{n} spacebar", f"{n} barre d'espace", "0-0 1-3") for n in range(6)]
    units += [example(f"{n} space", f"{n} espace", "0-0 1-1") for n in range(30)]
    assert translate(assembler(units, ("en", "fr")), "77 spacebar") == "77 barre d'espace"


def test_one_example_is_enough_for_a_compound():
    units = [example(f"{n} Pinsel", f"{n} brush", "0-0 1-1") for n in range(9)]
    engine = assembler([*units, example("5 Pinseldynamik", "5 brush dynamics", "0-0 1-2")], ("de", "en"))
    assert translate(engine, "77 Pinseldynamik").lower() == "77 brush dynamics"
    assert faults_with(engine, "77 Pinseldynamik", "77 dynamics") == [
        "“dynamics” is only a part of “Pinseldynamik”, without “brush”."
    ]


def test_an_unknown_compound_is_no_form_of_its_first_part():
    pairs = [("Fehlerbehandlungsroutine", "handler"), ("Namen", "names")]
    units = [example(f"{n} {old}", f"{n} {new}", "0-0 1-1") for n in range(4) for old, new in pairs]
    backoff = Backoff(engine_of(*units, languages=("de", "en")).view)
    assert {guess.kind for guess in backoff.guesses("fehlerbehandlungsroutinenamen")} == {Feature.COMPOUND}


def test_one_example_is_not_enough_for_another_word():
    units = [example(f"{n} Stärke", f"{n} starch", "0-0 1-1") for n in range(9)]
    engine = assembler([*units, example("5 Talkum", "5 starch talc", "0-0 1-1 1-2")], ("de", "en"))
    assert faults_with(engine, "77 Talkum", "77 talc") == []


@pytest.mark.parametrize(("between", "is_fault"), [("der", True), ("und", False)])
def test_a_word_beyond_a_conjunction_is_no_part(between, is_fault):
    units = [example(f"{n} way", f"{n} Art {between} Weise", "0-0 1-1 1-2 1-3") for n in range(6)]
    assert bool(faults_with(assembler(units, ("en", "de")), "77 way", "77 weise")) == is_fault


def test_a_word_that_mostly_stands_alone_needs_no_second():
    units = [example(f"{n} database", f"{n} база данных", "0-0 1-1 1-2") for n in range(3)]
    units += [example(f"{n} database", f"{n} база", "0-0 1-1") for n in range(3, 12)]
    assert faults_with(assembler(units, ("en", "ru")), "77 database", "77 база") == []
