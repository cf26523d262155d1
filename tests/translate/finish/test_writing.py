"""Contractions, spaces and capitals, where the search has put two words together."""

from dataclasses import replace

import pytest

from ebmt_cat.learn.index.layouts import SPACE
from ebmt_cat.learn.index.vocabulary import UNKNOWN
from ebmt_cat.model import Origin
from ebmt_cat.text.parted import take_apart
from ebmt_cat.translate.finish import gaps
from ebmt_cat.translate.finish.brackets import with_paired_marks
from ebmt_cat.translate.finish.contractions import with_contractions
from ebmt_cat.translate.finish.drafts import DraftWord, draft_of
from ebmt_cat.translate.finish.gaps import gaps_of
from ebmt_cat.translate.finish.stutters import without_stutters
from ebmt_cat.translate.lattice.arcs import NONE
from tests.support.engines import (
    SAMPLE,
    decoded,
    engine_of,
    example,
    passage_in,
    propose,
    translate,
    with_settings,
    written,
)


def contracted(language, source, target, memory="x", gap=NONE, origin=Origin.FRAGMENT):
    """What becomes of a target whose words each translate the source word in their place."""
    engine = engine_of(example("x", memory), languages=("en" if language != "en" else "de", language))
    ids, draft = engine.view.target_words.ids, draft_of(engine.view, decoded(engine, passage_in(engine, source)))
    words = [
        DraftWord(text, ids.get(text, UNKNOWN), gap, 0, i, False, origin, NONE, (i, i + 1))
        for i, text in enumerate(target.split())
    ]
    return " ".join(word.text for word in with_contractions(engine.view, replace(draft, words=words)).words)


@pytest.mark.parametrize(
    ("language", "source", "target", "expected"),
    [
        ("fr", "of the module", "de le module", "du module"),
        ("fr", "To the files", "À les fichiers", "Aux fichiers"),
        ("fr", "of the integer", "de le entier", "de l' entier"),
        ("fr", "of observer", "du observateur", "de l' observateur"),
        ("fr", "To screen", "Au écran", "À l' écran"),
        ("fr", "of eleventh", "du onzième", "du onzième"),
        ("fr", "to screens", "aux écrans", "aux écrans"),
        ("it", "of tree", "del albero", "dell' albero"),
        ("fr", "of units", "de unités", "d' unités"),
        ("fr", "of sheets", "d' feuilles", "de feuilles"),
        ("fr", "to the top", "à l' sommet", "au sommet"),
        ("fr", "of hours", "d' heures", "d' heures"),
        ("en", "ein Bild", "an picture", "a picture"),
        ("en", "ein Haus", "an house", "a house"),
        ("it", "of tools", "degli strumenti", "degli strumenti"),
        ("fr", "to them show", "de les afficher", "de les afficher"),
        ("fr", "the or the", "le ou les", "le ou les"),
        ("es", "of the file", "de el archivo", "del archivo"),
        ("es", "of El Salvador", "de El Salvador", "de El Salvador"),
        ("it", "of the image", "di la immagine", "dell' immagine"),
        ("pt", "in the layer", "em a camada", "na camada"),
        ("en", "ein Bild", "a image", "an image"),
        ("en", "eine Einheit", "a unit", "a unit"),
        ("de", "in the file", "in dem Bild", "in dem Bild"),
    ],
)
def test_two_words_take_the_form_that_their_language_demands(language, source, target, expected):
    assert contracted(language, source, target) == expected


def test_the_memory_shows_how_a_word_sounds_and_which_apostrophe_is_used():
    assert contracted("fr", "of wrapping", "de habillage", memory="style d’habillage") == "d’ habillage"
    assert contracted("fr", "of height", "de hauteur", memory="style d’habillage") == "de hauteur"


def test_a_join_that_an_example_has_is_left():
    assert contracted("fr", "of the module", "de le module", gap=SPACE) == "de le module"


def test_an_article_that_agreement_has_changed_is_contracted_too():
    assert contracted("fr", "of the lines", "de les lignes", gap=SPACE, origin=Origin.INFLECTED) == "des lignes"


def test_an_elided_article_touches_its_noun():
    units = [
        example(f"{n} {old}", f"{n} {new}", "0-0 1-1")
        for n in range(4)
        for old, new in [("the", "le"), ("tab", "onglet")]
    ]
    assert translate(with_settings(engine_of(*units, languages=("en", "fr")), templates=False), "the tab") == "l'onglet"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("page - row", "Seite - Zeile"),
        ("page-row", "Seite-Zeile"),
        ("page (row", "Seite (Zeile"),
        ("PAGE(row", "Seite(Zeile"),
    ],
)
def test_a_mark_between_new_words_is_spaced_as_in_the_source(source, expected):
    mark = take_apart((source,)).texts[1]
    usual = f"Seite{mark}Zeile" if source.islower() else f"Seite {mark}Zeile"
    view = engine_of(*[example(f"page {mark} row", usual)] * 5, example("a - b", "Seite- x")).view
    words = [
        DraftWord(text, view.target_words.ids[text], NONE, 0, i, False, Origin.FRAGMENT, NONE, (i, i + 1))
        for i, text in enumerate(["Seite", mark, "Zeile"])
    ]
    gaps = gaps_of(view, take_apart((source,)), words)
    assert "".join(gap + word.text for gap, word in zip(gaps, words, strict=True)) == expected


def test_a_preposition_is_not_glued_to_a_word_as_its_example_had_it_after_a_tag():
    engine = engine_of(
        example("Use <b0>Invert</b0> in the window", "Nutze <b0>Umkehren</b0>im Fenster", "0-0 1-1 2-2 4-3")
    )
    assert "Umkehren im" in translate(engine, "Use Invert in the window now")


def test_an_acronym_does_not_put_the_translation_of_japanese_in_capitals():
    engine = engine_of(example("=EVEN(0) は 0 を返します。", "=EVEN(0) returns 0."), languages=("ja", "en"))
    assert translate(engine, "=ATANH(0) は 0 を返します。") == "=ATANH(0) returns 0."


def test_a_word_in_capitals_keeps_them_if_the_memory_has_its_translation_so():
    units = [example(f"{n} search", f"{n} recherche", "0-0 1-1") for n in range(5)]
    engine = with_settings(engine_of(*units, example("Find", "RECHERCHE"), languages=("en", "fr")), templates=False)
    assert "RECHERCHE" in translate(engine, "the SEARCH function")


def test_a_word_does_not_keep_the_capital_that_it_had_as_the_first_of_an_item():
    units = [example("(a) each party pays", "(a) Chaque partie paie", "0-0 1-1 2-2 3-3 4-4 5-5")]
    units += [example(f"{n} per day", f"{n} chaque jour", "0-0 1-1 2-2") for n in range(2)]
    engine = engine_of(*units, example("then", "alors", "0-0"), languages=("en", "fr"))
    assert translate(with_settings(engine, templates=False), "then each party pays") == "alors chaque partie paie"


def test_a_name_has_the_capitals_of_the_source_and_not_of_the_example_that_lent_it():
    units = [example(f"{n} ZORVIA", f"{n} ZORVIA", "0-0 1-1") for n in range(3)]
    engine = engine_of(*units, example("What is Kelmar for?", "Wofür ist Kelmar?", "0-0 1-1 2-2 3-0 4-3"))
    assert translate(engine, "What is Zorvia for?") == "Wofür ist Zorvia?"


def test_a_label_has_a_capital_where_the_one_that_it_replaces_had():
    stored = example(
        "On the Tools bar, click it", "Dans la barre Outils, cliquez dessus", "0-0 1-1 2-3 3-2 4-4 5-5 6-6"
    )
    engine = engine_of(stored, example("a small table", "un petit tableau", "0-0 1-1 2-2"), languages=("en", "fr"))
    assert translate(engine, "On the Table bar, click it") == "Dans la barre Tableau, cliquez dessus"
    assert translate(engine, "On the table bar, click it") == "Dans la barre tableau, cliquez dessus"


def test_the_second_half_of_a_hyphenated_label_does_not_show_how_labels_begin():
    stored = example("Choose Page - Background", "Choisissez Page - Arrière-plan", "0-0 1-1 2-2 3-3 2-4 3-5")
    engine = engine_of(stored, example("a small border", "une petite bordure", "0-0 1-1 2-2"), languages=("en", "fr"))
    assert translate(engine, "Choose Page - Border") == "Choisissez Page - Bordure"


def test_a_capital_after_a_list_label_does_not_make_a_name(engine):
    assert propose(engine, "c) Wobble the brush.").untranslated == ("Wobble",)


def test_a_word_is_not_glued_to_a_number_that_stands_apart_in_the_source():
    units = [example(f"Absatz {n}a", f"paragraph {n}a") for n in range(9)]
    engine = engine_of(*units, example("eine Zeit", "a time", "0-0 1-1"), languages=("de", "en"))
    assert translate(with_settings(engine, templates=False), "90 eine Zeit") == "90 a time"


@pytest.mark.parametrize(
    ("source", "copies"),
    [("Select the brush.", 1), ("Select the brush, the brush.", 2), ("Select the brush to paint with the brush.", 1)],
)
def test_words_that_two_pieces_both_bring_are_written_as_often_as_the_source_says_them(engine, source, copies):
    draft = engine.search((source,)).passages[0].draft
    article, noun = draft.words[2:4]
    doubled = replace(draft, words=[*draft.words[:4], article._replace(gap=NONE), noun, draft.words[-1]])
    texts = [word.text for word in without_stutters(engine.view, doubled).words]
    assert texts[2:-1] == ["den", "Pinsel"] * copies


@pytest.mark.parametrize(("word", "copies"), [("vous", 2), ("dialogue", 1)])
def test_only_a_marker_may_be_doubled_because_the_memory_doubles_it(word, copies):
    units = [example(f"{n} one", f"{n} {word} {word}", "0-0 1-1") for n in range(3)]
    engine = engine_of(*units, languages=("en", "fr"))
    draft = engine.search(("7 one",)).passages[0].draft
    doubled = replace(draft, words=[*draft.words[:2], draft.words[1]._replace(gap=NONE)])
    assert [kept.text for kept in without_stutters(engine.view, doubled).words] == ["7", *[word] * copies]


def test_two_words_with_one_translation_get_it_once():
    units = [example(f"{word} {n}", f"actualiser {n}", "0-0 1-1") for word in ("update", "refresh") for n in range(4)]
    engine = engine_of(*units, languages=("en", "fr"))
    draft = draft_of(engine.view, decoded(engine, passage_in(engine, "update refresh")))
    key = engine.view.target_words.ids["actualiser"]
    words = [DraftWord("actualiser", key, NONE, 0, i, False, Origin.FRAGMENT, NONE, (i, i + 1)) for i in (0, 1)]
    assert [word.text for word in without_stutters(engine.view, replace(draft, words=words)).words] == ["actualiser"]


def test_a_kept_letter_follows_the_case_of_the_source():
    engine = engine_of(*SAMPLE, example("Enter the letters b-z here.", "Geben Sie hier die Buchstaben b-z ein."))
    assert written(propose(engine, "Enter the letters B-Z there.")).count("B-Z") == 1


def test_a_name_at_the_start_of_the_source_gives_the_kept_first_word_no_capital():
    stored = example("SSPI login failed for the user", "пользователь не прошёл вход SSPI", "0-4 1-3 2-1 2-2 5-0")
    engine = engine_of(stored, example("Stop the server", "Остановите сервер"), languages=("en", "ru"))
    assert translate(engine, "Peer login failed for the user") == "пользователь не прошёл вход Peer"


def linked_words(target):
    """From "Seite/0 (/-": each word with the source position that it translates."""
    pairs = [word.rsplit("/", 1) for word in target.split()]
    links = [NONE if link == "-" else int(link) for _, link in pairs]
    return [
        DraftWord(text, UNKNOWN, NONE, 0, link, False, Origin.FRAGMENT, NONE, (0, 1))
        for (text, _), link in zip(pairs, links, strict=True)
    ]


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("copy (or cut) it", "kopieren/0 oder/2 schneiden/3 )/4 es/5", "kopieren ( oder schneiden ) es"),
        ("copy (or cut) it", "kopieren/0 (/1 oder/2 schneiden/3 es/5", "kopieren ( oder schneiden ) es"),
        ('the "Type" box', "「/1 種類/2 欄/4", "「 種類 」 欄"),
        ('the "Type" box', "Feld/4 »/1 Typ/2 “/3", "Feld » Typ «"),
        ("failed: no space.", "Fehler/0 (/- kein/2 Platz/3 ./4", "Fehler ( kein Platz ) ."),
        ("approved in May", "genehmigt/0 im/1 {/- Mai/2", "genehmigt im Mai"),
        ("in Bosnia", "in/0 Bosnien/1 (/- )/-", "in Bosnien"),
        ("(a) the fund", "a/1 )/2 rahasto/4", "a ) rahasto"),
        ("call run ( )", "run/1 (/2 )/3 aufrufen/0", "run ( ) aufrufen"),
        ("see (the list", "siehe/0 (/1 Liste/3", "siehe ( Liste"),
    ],
)
def test_brackets_and_quotation_marks_come_in_pairs(engine, source, target, expected):
    draft = draft_of(engine.view, decoded(engine, passage_in(engine, source)))
    mended = with_paired_marks(engine.view, replace(draft, words=linked_words(target)))
    assert " ".join(word.text for word in mended.words) == expected


def test_a_copied_word_after_a_colon_needs_a_space_unless_the_source_joins_them(engine):
    parted, (first, colon, copy) = take_apart(("wombat, code",)), linked_words("Art/- :/- wombat/0")
    words = [first, colon, copy._replace(carried=True)]
    assert gaps._needs_space(engine.view, parted, *words[1:])
    assert not gaps._needs_space(engine.view, take_apart(("code:wombat",)), colon, words[2]._replace(link=2))


def test_an_unknown_word_is_not_glued_to_a_closing_bracket(engine):
    bracket, copy = linked_words(")/3 wombat/0")
    assert gaps._needs_space(engine.view, take_apart(("wombat (code)",)), bracket, copy._replace(origin=Origin.UNKNOWN))


@pytest.mark.parametrize(("source", "gap"), [("press V.", ""), ("press V .", " ")])
def test_a_full_stop_at_a_new_join_is_spaced_as_in_the_source(source, gap):
    view = engine_of(*[example(f"{n} key.", f"{n} Taste .") for n in range(5)]).view
    words = [word._replace(key=view.target_words.ids[word.text]) for word in linked_words("Taste/0 ./2")]
    assert gaps_of(view, take_apart((source,)), words)[1] == gap


def test_a_copy_in_a_script_without_spaces_does_not_run_into_a_translated_word():
    engine = engine_of(*[example(f"{n}分布", f"{n}-distribution") for n in range(5)], languages=("ja", "en"))
    copy, word = linked_words("ポアソン/0 distribution/1")
    copy = copy._replace(carried=True, origin=Origin.UNKNOWN)
    assert gaps._needs_space(engine.view, take_apart(("ポアソン分布",)), copy, word)


def test_a_copy_does_not_run_into_a_placeholder(engine):
    words = [word._replace(carried=True) for word in linked_words("%s/0 вомбат/2")]
    assert gaps._needs_space(engine.view, take_apart(("%s, вомбат",)), *words)


def test_an_opening_quotation_mark_of_another_style_is_spaced_as_in_the_source():
    words = linked_words("Filter/0 „/1 Raster/2 “/3")
    assert list(gaps._spaced_as_in_source(take_apart(("Filter “Grid”",)), words, [""] * 4)) == [1]
