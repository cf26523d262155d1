"""A negation is neither lost, added nor doubled. The sentences are model-written."""

from dataclasses import replace
from functools import partial

import pytest

from ebmt_cat.translate.finish.checking.negation import negation_findings
from ebmt_cat.translate.match.pairing import Pairing, example_pairing
from tests.support.engines import (
    SAMPLE,
    engine_of,
    example,
    propose,
    warnings_of,
    with_settings,
    word_findings,
    written,
)


def negation_faults(view, source, target):
    """Of a target that is taken as a repair of the first example."""
    pairing = Pairing(view, source, view.source_words.look_up(source), target.split())
    return [finding.concern.kind for finding in negation_findings(pairing, example_pairing(view, 0))]


def test_a_negation_that_the_example_has_for_another_word_is_kept():
    units = [
        example(f"{name} check failed for {who}", f"{whom} не прошёл проверку ({name})", "0-5 1-3 2-1 2-2 4-0")
        for name in ("SSPI", "LDAP")
        for who, whom in [("user", "пользователь"), ("server", "сервер")]
    ]
    view = engine_of(*units, languages=("en", "ru")).view
    source = ["Peer", "check", "failed", "for", "user"]
    findings = partial(negation_faults, view, source)
    assert findings("пользователь прошёл проверку ( Peer )") == ["negation"]
    assert findings("пользователь не прошёл проверку ( Peer )") == []


def test_a_negation_in_other_words_is_missed_when_its_verb_is_translated_afresh():
    units = [example(f"mark {n}", f"einschalten {n}", "0-0 1-1") for n in range(6)]
    view = engine_of(example("do not mark the box", "Feld ausschalten", "2-1 4-0"), *units).view
    source = ["do", "not", "mark", "the", "new", "box"]
    assert negation_faults(view, source, "neues Feld einschalten") == ["negation"]
    assert negation_faults(view, source, "neues Feld ausschalten") == []


def test_a_new_negation_is_not_hidden_by_a_negative_word_that_the_example_had():
    units = [example(f"{n} not right", f"{n} неверно", "0-0 1-1 2-1") for n in range(6)]
    units += [example(f"use NOT {n}", f"укажите NOT {n}", "0-0 1-1 2-2") for n in range(2)]
    units += [example("misplaced NULL clause here", "здесь предложение NULL неверно", "0-3 1-2 2-1 3-0")]
    engine = engine_of(*units, languages=("en", "ru"))
    source = ["misplaced", "NOT", "NULL", "clause", "here"]
    pairing = Pairing(engine.view, source, engine.view.source_words.look_up(source), units[-1].target[0].split())
    (finding,) = negation_findings(pairing, example_pairing(engine.view, len(units) - 1))
    assert (finding.concern.kind, finding.remedy.copied) == ("negation", {1})


@pytest.mark.parametrize(
    ("target", "faults"), [("do not save not the file", ["negation"]), ("do not save the file", [])]
)
def test_the_two_halves_of_a_negation_do_not_give_two(target, faults):
    units = [example(f"ne pas fermer {n}", f"do not close {n}", "0-1 1-1 2-2 3-3") for n in range(6)]
    view = engine_of(*units, languages=("fr", "en")).view
    assert negation_faults(view, ["ne", "pas", "enregistrer", "le", "fichier"], target) == faults


def test_a_word_that_needs_a_negation_is_not_lent_its_translation_without_it():
    units = [example(f"типы несовместимы {n}", f"types not quite compatible {n}", "0-0 1-3 2-4") for n in range(4)]
    engine = with_settings(engine_of(*units, languages=("ru", "en")), templates=False)
    assert written(propose(with_settings(engine, templates=False, constraints=False), "несовместимы")) == "compatible"
    assert written(propose(engine, "несовместимы")) in ("not quite compatible", "несовместимы")


def test_a_rare_name_is_not_taken_for_the_cause_of_a_negation():
    units = [example("missing zone for tz", "для tz нет указания пояса", "0-3 1-4 2-0 3-1")]
    units += [example(f"missing key {n}", f"ключ {n} отсутствует", "0-2 1-0 2-1") for n in range(3)]
    units += [example(f"zone for {n}", f"пояс для {n}", "0-0 1-1 2-2") for n in range(4)]
    view = engine_of(*units, languages=("en", "ru")).view
    source = ["missing", "zone", "for", "date"]
    assert negation_faults(view, source, "для date указания пояса") == ["negation"]


def test_a_negation_that_is_all_the_example_has_for_a_word_is_kept():
    units = [example("ключ отсутствует в списке", "key not in list", "0-0 2-2 3-3")]
    units += [example(f"отсутствует {n}", f"missing {n}", "0-0 1-1") for n in range(6)]
    units += [example(f"ключ в списке {n}", f"key in list {n}", "0-0 1-1 2-2 3-3") for n in range(20)]
    view = engine_of(*units, languages=("ru", "en")).view
    source = ["id", "отсутствует", "в", "списке"]
    findings = partial(negation_faults, view, source)
    assert (findings("id in list"), findings("id missing in list")) == (["negation"], [])


def test_a_verb_is_not_cut_from_a_negation_that_is_linked_to_a_marker():
    units = [
        example("the list is missing rows", "в списке не хватает строк", "1-1 2-2 3-3 4-4"),
        example("a missing page", "отсутствует страница", "1-0 2-1"),
        example("table", "таблица"),
    ]
    words = written(propose(engine_of(*units, languages=("en", "ru")), "table missing")).split()
    assert "хватает" not in words or "не" in words
    assert not engine_of(*units, languages=("en", "ru")).view.tokens(0).target["link"][2]


def test_a_negation_with_a_space_in_it_is_still_one():
    engine = engine_of(*SAMPLE, example("Don't move it.", "Bewegen Sie es nicht."))
    assert "nicht" in written(propose(engine, "Don’ t move it now."))


def test_what_an_example_has_for_a_negation_is_not_lent_to_a_source_without_one():
    links = "0-0 1-1 2-2 4-3 5-4 6-5"
    units = [example(f"file {n} is not in the list", f"Datei {n} fehlt in der Liste", links) for n in range(4)]
    engine = with_settings(engine_of(*units), templates=False)
    assert "fehlt" in written(propose(with_settings(engine, templates=False, constraints=False), "file 9 is"))
    assert "fehlt" not in written(propose(engine, "file 9 is"))
    assert written(propose(engine, "file 9 is not in the list")) == "Datei 9 fehlt in der Liste"


def test_a_negation_does_not_translate_the_word_that_it_stood_beside():
    units = [example(f"permission denied {n}", f"kein Zugriff {n}", "0-0 1-1 2-2") for n in range(6)]
    engine = with_settings(engine_of(*units, example("not", "nicht", "0-0")), templates=False)
    assert "kein" in written(propose(with_settings(engine, templates=False, constraints=False), "not 3 permission"))
    assert "kein" not in written(propose(engine, "not 3 permission"))


def test_a_contracted_negation_is_the_full_one_to_a_memory_that_lacks_it():
    engine = engine_of(example("Do not move the brush.", "Bewegen Sie den Pinsel nicht.", "1-4 2-0 3-2 4-3 5-5"))
    proposal = propose(engine, "Don’t move the brush.")
    assert (written(proposal), proposal.warnings) == ("Bewegen Sie den Pinsel nicht.", ())


def faults_of(engine, source, target):
    pairing = Pairing(engine.view, source.split(), engine.view.source_words.look_up(source.split()), target.split())
    return [finding.concern.kind for finding in negation_findings(pairing, None)]


@pytest.mark.parametrize(("target", "faults"), [("es ist unmöglich", []), ("es ist möglich", ["negation"])])
def test_a_negative_prefix_on_the_translation_of_a_negated_word_is_its_negation(target, faults):
    units = [example(f"possible {n}", f"möglich {n}", "0-0 1-1") for n in range(4)]
    units += [example(f"impossible {n}", f"unmöglich {n}", "0-0 1-1") for n in range(6)]
    engine = engine_of(*units, example("not possible", "unmöglich", "1-0"))
    assert faults_of(engine, "it is not possible", target) == faults


def test_a_word_that_only_begins_like_a_negative_one_is_no_negation():
    units = [example(f"move {n}", f"{verb} {n}", "0-0 1-1") for n in range(4) for verb in ("déplacer", "placer")]
    assert faults_of(engine_of(*units, languages=("en", "fr")), "do not move", "déplacer") == ["negation"]


@pytest.mark.parametrize(("second", "faults"), [("not", []), ("now", ["negation"])])
def test_two_whole_negations_of_one_clause_may_each_have_their_own(engine, second, faults):
    assert faults_of(engine, f"layers with no mask are {second} shown", "Ebenen , keine Maske , nicht da") == faults


def test_a_word_that_is_mostly_put_as_a_negation_is_not_left_out():
    units = [example(f"prevents moving {n}", f"{n} nicht bewegen", "1-2 2-0") for n in range(6)]
    engine = engine_of(*units, example("shows the changes here", "die Änderungen hier", "1-0 2-1 3-2"))
    assert "negation" in warnings_of(propose(with_settings(engine, constraints=False), "prevents the changes here"))


def test_a_word_for_which_the_example_had_a_negation_is_missed_without_that():
    stored = example("error removing the old file", "kann die alte Datei nicht entfernen", "1-0 1-5 2-1 3-2 4-3")
    units = [example(f"{n} error", f"{n} Fehler", "0-0 1-1") for n in range(9)]
    engine = engine_of(stored, *units, example("deleting", "löschen", "0-0"))
    draft = engine.search(("error deleting the old file",)).passages[0].draft
    draft = replace(draft, words=[word for word in draft.words if word.text not in ("nicht", "Fehler")])
    assert "Nothing here translates “error”." in [finding.concern.message for finding in word_findings(engine, draft)]


def test_the_abbreviation_for_number_is_no_negation_that_has_to_be_put_back():
    units = [example(f"asetus n:o {n}", f"Regulation No {n}", "0-0 3-1 4-2") for n in range(2, 9)]
    engine = engine_of(*units, languages=("fi", "en"))
    draft = engine.search(("asetus n:o 12",)).passages[0].draft
    shorter = replace(draft, words=[word for word in draft.words if word.text != "No"])
    messages = [finding.concern.message for finding in word_findings(engine, shorter)]
    assert len(shorter.words) < len(draft.words)
    assert not any("negation for “o”" in message for message in messages)
