"""Every word of the source is accounted for, and none is left of what it no longer says."""

import re
from dataclasses import replace

import pytest

from ebmt_cat.learn.index.layouts import BOUND
from ebmt_cat.model import FAULT_CONFIDENCE, Origin, Term, unsure_words
from ebmt_cat.translate.finish.checking.copies import copy_findings
from ebmt_cat.translate.finish.checking.facts import FactCheck
from ebmt_cat.translate.finish.checking.fragments import fragment_findings
from ebmt_cat.translate.finish.checking.leftovers import LeftoverCheck
from ebmt_cat.translate.finish.checking.marks import MarkCheck
from ebmt_cat.translate.finish.checking.words import WordCheck
from ebmt_cat.translate.finish.faithful import ANY_PRICE
from ebmt_cat.translate.lattice.arcs import NONE
from ebmt_cat.translate.lattice.features import Feature
from ebmt_cat.translate.match.evidence import needs_rendering
from ebmt_cat.translate.match.pairing import Pairing
from tests.support.engines import (
    SAMPLE,
    engine_of,
    example,
    passage_in,
    propose,
    stale_findings,
    warnings_of,
    with_settings,
    word_findings,
    written,
)

PREPOSITIONS = [("with", "mit"), ("without", "ohne")]
SENTENCE = "Drag the slider to change the size of the brush."


@pytest.mark.parametrize(("word", "rendering"), [("new", "neu"), ("active", "aktiv"), ("wobbly", "wobbly")])
def test_an_added_word_is_translated_or_stays_visible(engine, word, rendering):
    assert rendering in written(propose(engine, SENTENCE.replace("the brush", f"the {word} brush")))


def test_what_translated_a_word_that_is_gone_goes():
    engine = engine_of(example("Close the big window now", "Das große Fenster jetzt schließen", "0-4 1-0 2-1 3-2 4-3"))
    assert written(propose(engine, "Close the window now")) == "Das Fenster jetzt schließen"


def test_a_clause_that_the_example_leaves_out_is_not_left_out_again():
    source = (
        "Drag the slider to change the size of the brush, select a color for the line, and click to save the "
        "palette in the dialog, with image, layer and mask."
    )
    target = (
        "Ziehen Sie den Regler, um die Größe des Pinsels zu ändern, wählen Sie eine Farbe für die Linie, und "
        "klicken Sie, um die Palette im Dialog zu speichern."
    )
    proposal = propose(engine_of(*SAMPLE, example(source, target)), source.replace("size", "opacity"))
    assert "Maske" in written(proposal) or "omission" in warnings_of(proposal)


def test_a_word_is_not_rendered_by_the_translation_of_a_look_alike():
    engine = engine_of(*[example(f"the interval {n}", f"das Intervall {n}", "0-0 1-1 2-2") for n in range(5)])
    words = ["intervals", "interface"]
    pairing = Pairing(engine.view, words, engine.view.source_words.look_up(words), ["Intervall"])
    assert pairing.renders.tolist() == [[True, False]]


def test_a_compound_does_not_bring_a_word_that_the_source_lacks():
    engine = engine_of(*SAMPLE, example("Add zinc chloride", "Zinkchlorid hinzufügen", "0-1 1-0"))
    assert "Zinkchlorid" in written(propose(with_settings(engine, constraints=False), "Select the zinc."))
    assert "chlorid" not in written(propose(engine, "Select the zinc."))


def test_half_of_a_compound_s_translation_is_a_fault():
    pairs = [example("Schatten Herzstillstand", "shadow cardiac arrest", "0-0 1-1 1-2")]
    proposal = propose(engine_of(*pairs, languages=("de", "en")), "Herzstillstand")
    assert "cardiac arrest" in written(proposal).lower() or "omission" in warnings_of(proposal)


def test_a_compound_that_was_linked_to_one_of_its_parts_gets_the_other_too():
    units = [
        example(f"{n} {a}", f"{n} {b}", "0-0 1-1")
        for n in range(3)
        for a, b in [("Herz", "heart"), ("Fehler", "defect")]
    ]
    engine = engine_of(*units, example("Herzfehler 9", "heart 9", "0-0 1-1"), languages=("de", "en"))
    assert "defect" not in written(propose(with_settings(engine, constraints=False), "Herzfehler 7"))
    assert "omission" in warnings_of(propose(engine, "Herzfehler 7"))
    mended = written(propose(with_settings(engine, fair_price=ANY_PRICE), "Herzfehler 7"))
    assert sorted(mended.lower().split()) == ["7", "defect", "heart"]


def test_a_copied_name_is_a_note_and_a_copied_word_a_warning(engine):
    name, word = (propose(engine, SENTENCE.replace("brush", new)) for new in ("Krita", "nozzle"))
    assert (warnings_of(name), [note.kind for note in name.notes]) == (set(), ["name"])
    assert (warnings_of(word), word.notes) == ({"untranslated"}, ())
    assert any("nozzle" in words for words in unsure_words(word))


def test_a_capital_does_not_make_a_german_noun_a_name():
    engine = engine_of(example("Den Pinsel wählen", "Select the brush", "0-1 1-2 2-0"), languages=("de", "en"))
    assert "untranslated" in warnings_of(propose(engine, "Den Schwamm wählen"))


def test_a_glossary_term_accounts_for_its_words(engine):
    proposal = propose(engine, SENTENCE.replace("brush", "nozzle"), glossary=(Term("nozzle", "Düse"),))
    assert re.search(r"\bDüse", written(proposal)) and not proposal.warnings


def test_what_the_example_put_in_other_words_is_left_as_it_is():
    engine = engine_of(*SAMPLE, example("How does Krita select a color?", "Wie nimmt Krita eine Farbe auf?"))
    proposal = propose(engine, "How does Gimp select a color?")
    assert (written(proposal), proposal.warnings) == ("Wie nimmt Gimp eine Farbe auf?", ())


def test_a_name_is_not_rendered_by_a_longer_one_of_the_example():
    engine = engine_of(*SAMPLE, example("The ISERROR tool shows the color.", "Das Werkzeug ISERROR zeigt die Farbe."))
    assert written(propose(engine, "The ISERR tool shows the color.")) == "Das Werkzeug ISERR zeigt die Farbe."


def test_a_marker_that_changes_the_meaning_is_not_left_out():
    units = [
        example(f"{noun} without color", f"{word} {rendering} Farbe", "0-0 1-1 2-2")
        for noun, word in [("brush", "Pinsel"), ("layer", "Ebene")]
        for rendering in ["ohne", "fehlender", "mangels", "abzüglich", "sonder"]
    ]
    engine = engine_of(*SAMPLE, *units)
    words = engine.view.source_words.look_up(["without", "with"])
    assert needs_rendering(engine.view, words).tolist() == [True, False]


def test_a_guess_has_all_the_words_of_a_translation():
    units = [example(f"{n} namespaces", f"{n} espaces nommés", "0-0 1-1 1-2") for n in range(3)]
    assert "espaces nommés" in written(propose(engine_of(*units, languages=("en", "fr")), "7 namespace"))


def test_a_word_from_a_unit_that_was_left_untranslated_is_warned_of():
    engine = engine_of(*SAMPLE, example("Select Abschnitt 4 now", "Select Abschnitt 4 jetzt", "0-0 1-1 2-2 3-3"))
    proposal = propose(engine, "Select Abschnitt 7 now")
    assert (written(proposal), proposal.untranslated) == ("Select Abschnitt 7 jetzt", ("Select",))
    assert warnings_of(proposal) == {"untranslated"}


def test_a_proposal_that_is_mostly_untranslated_stays_open(engine):
    proposal = propose(engine, SENTENCE.replace("brush", "wobbly plaid nozzle gasket"))
    assert "omission" in warnings_of(proposal) and proposal.confidence <= FAULT_CONFIDENCE


def test_the_items_of_a_list_do_not_run_together(engine):
    proposal = propose(engine, "Brightness, contrast and opacity of the active layer")
    assert written(proposal) == "Helligkeit, Kontrast und Deckkraft der aktiven Ebene"


def test_each_item_keeps_its_article(engine):
    proposal = propose(engine, "This tool changes the brightness and the contrast of the selection.")
    assert written(proposal) == "Dieses Werkzeug ändert die Helligkeit und den Kontrast der Auswahl."


def test_a_word_that_is_left_out_of_one_phrase_is_kept_in_another():
    units = [example(f"Draw {n} straight lines", f"Tracez {n} lignes", "0-0 1-1 3-2") for n in range(2, 12)]
    units += [example(f"{n} straight edges", f"{n} bords droits", "0-0 1-2 2-1") for n in (2, 3)]
    units += [example(f"Draw {n} connectors", f"Tracez {n} connecteurs", "0-0 1-1 2-2") for n in range(2, 12)]
    engine = engine_of(*units, languages=("en", "fr"))
    assert sorted(written(propose(engine, "Draw 40 straight connectors")).split()[2:]) == ["connecteurs", "droits"]
    usual = propose(engine, "40 straight lines")
    assert (written(usual), usual.warnings) == ("40 lignes", ())


def test_a_marker_of_the_example_goes_with_the_one_that_it_translated():
    units = [example(f"Draw it without {n} layers", f"Zeichnen ohne {n} Ebenen", "0-0 2-1 3-2 4-3") for n in range(9)]
    engine = engine_of(*SAMPLE, *units)
    draft = engine.search(("Draw it without 12 layers",)).passages[0].draft
    for_another_source = replace(draft.decoding, passage=passage_in(engine, "Draw it in 12 layers"))
    findings = LeftoverCheck(WordCheck(engine.view, replace(draft, decoding=for_another_source))).findings()
    assert "Nothing in the source stands for “ohne”." in [finding.concern.message for finding in findings]


def test_a_marker_is_not_rendered_by_the_translation_of_one_that_it_starts_with():
    units = [example(f"{old} {n}", f"{new} {n}", "0-0 1-1") for n in range(9) for old, new in PREPOSITIONS]
    view = engine_of(*units).view
    pairing = Pairing(view, ["without"], view.source_words.look_up(["without"]), ["mit", "ohne"])
    assert pairing.renders[:, 0].tolist() == [False, True]


def test_a_compound_is_not_cut_at_a_hyphen_of_its_source():
    engine = engine_of(*SAMPLE, example("Add anti-virus", "Antivirus hinzufügen", "0-1 1-0"))
    assert "Antivirus" in written(propose(with_settings(engine, constraints=False), "Select the anti-brush."))
    assert "virus" not in written(propose(engine, "Select the anti-brush."))


def test_a_hyphenated_word_is_not_cut_where_only_one_half_is_linked():
    units = [example(f"{n} subform", f"{n} sous-formulaire", "0-0 1-1") for n in range(4)]
    engine = with_settings(engine_of(*units, languages=("en", "fr")), templates=False)
    assert written(propose(engine, "77 subform")) == "77 sous-formulaire"


def test_what_the_example_put_in_other_words_is_missed_once_those_are_gone():
    free = example("Click the new brush here.", "Berühre den neuen Pinsel hier.", "1-1 2-2 3-3 4-4")
    engine = engine_of(*SAMPLE, *[example(f"Click {n}", f"Klicke {n}", "0-0 1-1") for n in range(30)], free)
    draft = with_settings(engine, constraints=False).search(("Click the new layer here.",)).passages[0].draft
    assert draft.words[0].text.lower() == "berühre"

    def messages(words):
        return [finding.concern.message for finding in word_findings(engine, replace(draft, words=words))]

    assert (messages(draft.words), messages(draft.words[1:])) == ([], ["Nothing here translates “Click”."])


@pytest.mark.parametrize(("source", "lost"), [("from ↑ 3 to ↑ 7", "↑"), ("sizes of 3 and – 7", "–")])
def test_a_sign_is_there_as_often_as_in_the_source(engine, source, lost):
    draft = engine.search((source,)).passages[0].draft
    last = max(j for j, word in enumerate(draft.words) if word.text == lost)
    without = replace(draft, words=draft.words[:last] + draft.words[last + 1 :])
    findings = MarkCheck(WordCheck(engine.view, without)).findings()
    assert f"The proposal lacks “{lost}”." in [finding.concern.message for finding in findings]


def test_a_word_is_guessed_only_through_an_ending_that_the_language_has(monkeypatch):
    monkeypatch.setattr("ebmt_cat.learn.paradigms.FEWEST_WORDS", 0)
    pairs = [("layer", "Ebene"), ("layers", "Ebenen"), ("color", "Farbe"), ("colors", "Farben"), ("window", "Fenster")]
    engine = engine_of(*[example(f"{n} {old}", f"{n} {new}", "0-0 1-1") for n in range(3) for old, new in pairs])
    assert [written(propose(engine, text)) for text in ("7 windows", "7 wind")] == ["7 Fenster", "7 wind"]


@pytest.fixture(scope="module")
def leaflets():
    units = [example(f"Keep Zorvia {n} cool", f"Zorvia {n} kühl lagern", "0-3 1-0 2-1 3-2") for n in range(4)]
    units += [example(f"The medicine {n}", f"Das Mittel {n}", "0-0 1-1 2-2") for n in range(6)]
    units += [
        example("Do not shake the medicine after 3 days", "Zorvia nach 3 Tagen nicht schütteln", "1-4 2-5 5-1 6-2 7-3")
    ]
    return engine_of(*units)


def test_a_name_that_the_example_s_translator_added_is_not_copied(leaflets):
    proposal = propose(leaflets, "Do not shake the medicine after 9 days")
    assert "Zorvia" not in written(proposal) or "identifier" in warnings_of(proposal)
    assert written(propose(leaflets, "Keep Zorvia 9 cool")) == "Zorvia 9 kühl lagern"


def test_an_exact_match_with_such_a_name_is_not_trusted(leaflets):
    proposal = propose(leaflets, "Do not shake the medicine after 3 days")
    assert [warning.message for warning in proposal.warnings] == ["Nothing in the source stands for “Zorvia”."]


def test_an_address_with_spaces_in_the_source_is_kept_or_missed():
    source = "Select the brush at http: / /www. example. org"
    engine = engine_of(*SAMPLE, example(source, "Wählen Sie den Pinsel unter http://www.example.org"))
    assert not propose(engine, source).warnings
    proposal = propose(engine, source.replace("brush", "layer"))
    assert "www.example.org" in written(proposal).replace(" ", "") or "identifier" in warnings_of(proposal)


def test_quotation_marks_around_nothing_are_a_fault(engine):
    draft = engine.search(('Select the "brush".',)).passages[0].draft
    closing = max(j for j, word in enumerate(draft.words) if not word.text.isalpha() and word.text != ".")
    words = list(draft.words)
    words[closing - 1 : closing + 1] = words[closing], words[closing - 1]
    assert not list(MarkCheck(WordCheck(engine.view, draft)).findings())
    (finding,) = MarkCheck(WordCheck(engine.view, replace(draft, words=words))).findings()
    assert finding.concern.message == "The quotation marks enclose nothing."


def test_a_repair_of_an_untranslated_unit_is_no_translation():
    units = [example(f"top layer using blend mode {n}", f"top layer using blend mode {n}") for n in range(2)]
    units += [example(f"layer {n}", f"Ebene {n}", "0-0 1-1") for n in range(20)]
    for word, rendering in [("top", "oben"), ("using", "mit"), ("blend", "mischen"), ("mode", "Modus")]:
        units += [example(f"{word} {n}", f"{rendering} {n}", "0-0 1-1") for n in range(2)]
    proposal = propose(engine_of(*units), "top layer using blend mode 7")
    assert "layer" not in written(proposal) or "omission" in warnings_of(proposal)


def test_a_range_of_lettered_numbers_keeps_its_letters():
    engine = engine_of(
        *SAMPLE, example("Select Sheets 2A to 2E in the dialog.", "Wählen Sie die Blätter 2A-2E im Dialog.")
    )
    proposal = propose(engine, "Select Sheets 2A to 2H in the dialog.")
    assert written(proposal) == "Wählen Sie die Blätter 2A-2H im Dialog."


def test_a_pronoun_does_not_bring_the_noun_that_it_stood_for_elsewhere():
    units = [example(f"they fall {n}", f"sie fallen {n}", "0-0 1-1 2-2") for n in range(30)]
    units += [example(f"area {n}", f"Gebiet {n}", "0-0 1-1") for n in range(12)]
    engine = engine_of(*units, example("they 99", "Gebiet 99", "0-0 1-1"))
    draft = engine.search(("they fall 70",)).passages[0].draft
    noun = draft.words[0]._replace(text="Gebiet", span=(0, 1), origin=Origin.KEYHOLE)
    check = WordCheck(engine.view, replace(draft, words=[noun, *draft.words[1:]]))
    assert [finding.words for finding in LeftoverCheck(check).findings()] == [(0,)]


def test_a_function_s_translated_name_does_not_serve_another_that_begins_alike():
    units = [example(f"See ROUND {n} today", f"Voir ARRONDI {n} ici", "0-0 1-1 2-2 3-3") for n in range(8)]
    units += [example(f"ROUNDUP {n}", f"ARRONDI.SUP {n}", "0-0 1-1") for n in range(3)]
    engine = engine_of(*units, languages=("en", "fr"))
    draft = engine.search(("See ROUNDUP 30 today",)).passages[0].draft
    stale = [word._replace(text="ARRONDI", origin=Origin.KEYHOLE) if word.link == 1 else word for word in draft.words]
    findings = stale_findings(engine, replace(draft, words=stale))
    assert [finding.concern.message for finding in findings] == ["The name “ARRONDI” is not in the source."]


@pytest.mark.parametrize("word", ["all", "or"])
def test_all_and_or_must_be_rendered(engine, word):
    assert needs_rendering(engine.view, engine.view.source_words.look_up([word])).all()


def test_the_lexicon_does_not_bring_such_a_compound_either():
    engine = engine_of(*SAMPLE, example("Add zinc chloride", "Zinkchlorid hinzufügen", "0-1 1-0"))
    draft = with_settings(engine, constraints=False).search(("Select the zinc.",)).passages[0].draft
    guessed = [w._replace(origin=Origin.LEXICON, example=NONE) if w.text == "Zinkchlorid" else w for w in draft.words]
    draft = replace(draft, words=guessed)
    findings = fragment_findings(engine.view, draft, WordCheck(engine.view, draft).pairing)
    assert [finding.concern.kind for finding in findings] == ["leftover"]


@pytest.mark.parametrize(
    ("source", "word"), [("Layer - To", "To"), ("Open the IS NULL dialog", "IS"), ("Then User A can save", "A")]
)
def test_a_marker_that_names_something_is_rendered(engine, source, word):
    draft = engine.search((source,)).passages[0].draft
    bare = replace(draft, words=[own for own in draft.words if own.link != 2], template=None)
    findings = [*word_findings(engine, bare), *MarkCheck(WordCheck(engine.view, bare)).findings()]
    assert any(f"“{word}”" in finding.concern.message for finding in findings)


def test_a_rare_word_is_not_given_the_translation_of_its_neighbour():
    units = [example("Erase layer", "Ebene radieren", "0-0 1-1"), example("Mask", "Maske", "0-0")]
    units += [example(f"layer {n}", f"Ebene {n}", "0-0 1-1") for n in range(3)]
    engine = engine_of(*units)
    assert "Ebene" in written(propose(with_settings(engine, constraints=False), "Erase mask"))
    assert "Ebene" not in written(propose(engine, "Erase mask"))


def test_another_form_of_a_word_that_went_into_a_compound_needs_no_word_of_its_own():
    stored = "The instrument of accession shall be kept here.", "Liittymiskirjat säilytetään täällä."
    units = [example(*stored, "3-0 6-1 7-2 8-3"), example("Stop.", "Seis.")]
    proposal = propose(engine_of(*units, languages=("en", "fi")), stored[0].replace("instrument", "instruments"))
    assert "omission" not in warnings_of(proposal)
    assert written(proposal) == stored[1]


def test_a_name_that_the_example_repeats_is_replaced_in_both_places():
    stored = "It is as good and as safe as Sifrol here.", "Es ist hier so gut wie Sifrol und so sicher wie Sifrol."
    engine = engine_of(*SAMPLE, example(*stored, "0-0 1-1 2-3 3-4 4-7 5-8 6-9 7-10 8-11 9-2 10-12"))
    assert written(propose(engine, stored[0].replace("Sifrol", "Rebetol"))) == stored[1].replace("Sifrol", "Rebetol")


def test_an_unlinked_content_word_beside_a_swap_cannot_be_dropped():
    stored = example("or press Alt", "oder Alt verwenden", "0-0 2-1")
    engine = engine_of(stored, example("Tab", "Tabulator"))
    candidates = engine._decoder.candidates(passage_in(engine, "or press Tab"))
    keyholes = [c for c in candidates if c.template and c.template.differences == c.template.edits]
    assert keyholes
    assert not any(candidate.features[Feature.DROPPED] for candidate in keyholes)


def test_a_word_of_a_script_without_spaces_is_not_cut_where_only_one_half_is_linked():
    units = [example(f"{n} namespace", f"{n} 名前空間", "0-0 1-1") for n in range(4)]
    engine = with_settings(engine_of(*units, languages=("en", "ja")), templates=False)
    for word in ("namespace", "namespaces"):
        proposal = propose(engine, f"77 {word}")
        assert (written(proposal), warnings_of(proposal)) == ("77 名前空間", set())


@pytest.mark.parametrize(
    ("language", "target", "links", "bound"),
    [("fr", "un-deux-trois", "0-0 1-4", [1, 2]), ("ja", "名前空間", "0-0", [1]), ("zh", "进行设置", "0-1", [])],
)
def test_only_parts_that_have_one_source_are_bound_together(language, target, links, bound):
    tokens = engine_of(example("one two", target, links), languages=("en", language)).view.tokens(0).target
    assert len(tokens) > 1
    assert (tokens["shape"] & BOUND).nonzero()[0].tolist() == bound


def test_a_repair_that_leaves_no_word_is_an_omission_whatever_its_example_left_out():
    engine = engine_of(example("Source image 2", "Quelle 2", "0-0 2-1"), example("image", "Bild"))
    assert written(propose(engine, "Image 2")) == "Bild 2"


def test_a_capital_that_names_something_is_there_as_often_as_in_the_source():
    text = 'Type "A?" in A1 for "A".'
    engine = engine_of(example(text, 'Tippe "A?" in A1 für "A".'))
    draft = engine.search((text,)).passages[0].draft
    first = [word.text for word in draft.words].index("A")
    without = replace(draft, words=draft.words[:first] + draft.words[first + 1 :])
    assert [finding.concern.message for finding in MarkCheck(WordCheck(engine.view, without)).findings()] == [
        "The proposal lacks “A”."
    ]


def test_the_translation_of_a_deleted_word_cannot_stay_though_the_source_has_that_word_again():
    stored = example("very common and very rare", "sehr häufig und sehr selten", "0-0 1-1 2-2 3-3 4-4")
    engine = engine_of(stored, example("very", "sehr"))
    candidates = engine._decoder.candidates(passage_in(engine, "common and very rare"))
    repairs = [c for c in candidates if c.template and not c.template.is_untouched]
    very = engine.view.target_words.ids["sehr"]
    assert repairs
    assert all([word.form for word in repair.words].count(very) < 2 for repair in repairs)


def test_a_short_word_in_hiragana_needs_no_rendering():
    view = engine_of(example("表", "table"), languages=("ja", "en")).view
    words = view.source_words.look_up(["する", "り", "表", "付け", "ふりがな"])
    assert needs_rendering(view, words).tolist() == [False, False, True, True, True]


def test_a_marker_with_a_capital_at_the_end_of_a_phrase_is_rendered(engine):
    draft = engine.search(("Select the brush Under.",)).passages[0].draft
    without = replace(draft, words=[word for word in draft.words if word.link != 3])
    assert "omission" in [finding.concern.kind for finding in word_findings(engine, without)]


def test_a_keyword_in_capitals_does_not_excuse_a_copy_of_the_ordinary_word():
    units = [example(f"the DELETE {n}", f"das DELETE {n}", "0-0 1-1 2-2") for n in range(6)]
    engine = engine_of(*units)
    draft = engine.search(("the delete",)).passages[0].draft
    words = [draft.words[0], draft.words[1]._replace(text="delete")]
    pairing = WordCheck(engine.view, replace(draft, words=words)).pairing
    findings = copy_findings(engine.view, replace(draft, words=words), pairing, None)
    assert "untranslated" in [finding.concern.kind for finding in findings]


def test_a_unit_is_no_rendering_of_a_word_that_it_once_stood_beside():
    units = [example(f"{n} corresponds", f"{n} entspricht", "0-0 1-1") for n in range(30)]
    units += [example(f"width {n} corresponds", f"Breite {n} cm", "0-0 1-1 2-2") for n in range(2)]
    view = engine_of(*units).view
    assert [finding.concern.kind for finding in FactCheck(view, ["5", "corresponds"], ["5", "cm"]).findings()] == [
        "number"
    ]
