"""Among several stored translations, context chooses; where nothing does, the proposal says so."""

import pytest

from ebmt_cat.model import Request, plain
from tests.support.engines import SAMPLE, engine_of, example, propose, warnings_of, written


def answer(engine, text, **context):
    proposal = engine.translate(Request((text,), **context))
    return plain(proposal.target), proposal.confidence == 100


def test_a_key_chooses_before_the_neighbours():
    engine = engine_of(
        example("Close", "Schließen", key="button"), example("Close", "Nah", key="distance", previous="Far")
    )
    assert answer(engine, "Close", key="button", previous="Far") == ("Schließen", True)
    assert answer(engine, "Close", previous="Far") == ("Nah", True)
    assert not answer(engine, "Close", key="another")[1]


def test_a_review_under_another_key_does_not_replace_this_key_s_translation():
    engine = engine_of(example("Close", "Schließen", key="button"), example("Close", "Nah", key="range", reviewed=True))
    assert answer(engine, "Close", key="button") == ("Schließen", True)


def test_a_segment_without_a_key_takes_the_translation_without_one():
    engine = engine_of(example("Close", "Schließen"), example("Close", "Nah", key="distance"))
    assert answer(engine, "Close") == ("Schließen", True)


def test_a_plural_form_for_another_category_is_not_certain():
    engine = engine_of(example("%d days", "%d дней", plural="many"), languages=("en", "ru"))
    assert [answer(engine, "%d days", plural=name)[1] for name in ("many", "few")] == [True, False]


def test_an_unsettled_rival_is_named():
    proposal = propose(engine_of(example("Light", "Licht"), example("Light", "Hell")), "Light")
    assert (written(proposal), warnings_of(proposal)) == ("Hell", {"ambiguous"})
    assert "“Licht”" in proposal.warnings[0].message and proposal.confidence < 100


def test_a_later_review_corrects_but_two_translations_of_one_review_are_rivals():
    def reviewed(target, previous, date):
        return example("Light", target, reviewed=True, previous=previous, date=date)

    first = reviewed("Licht", "Lamp", "20260101T000000Z")
    assert answer(engine_of(first, reviewed("Hell", "Dark", "20260202T000000Z")), "Light") == ("Hell", True)
    assert answer(engine_of(first, reviewed("Hell", "Dark", first.date)), "Light") == ("Hell", False)


@pytest.mark.parametrize("previous", ["", "Invoices"])
def test_a_newer_copy_of_the_source_gives_way_even_in_its_context(previous):
    engine = engine_of(
        example("Send the bill", "Rechnung senden"), example("Send the bill", "Send the bill", previous=previous)
    )
    assert answer(engine, "Send the bill", previous=previous) == ("Rechnung senden", False)


@pytest.mark.parametrize("stray", [" Bitte noch prüfen!", " [TODO Korrektur]", " (laut Kunde geändert)"])
@pytest.mark.parametrize("others", [SAMPLE, []], ids=["with the sample", "one unit"])
def test_stray_text_is_named(stray, others):
    source, target = "Select the mask in the dialog.", "Wählen Sie die Maske im Dialog."
    proposal = propose(engine_of(*others, example(source, target + stray)), source)
    assert warnings_of(proposal) == {"stray"} and stray.strip() in proposal.warnings[0].message


def test_a_sentence_that_the_translator_split_is_no_stray():
    source = "Select the brush in the toolbar and drag the slider to change the size."
    target = "Wählen Sie den Pinsel in der Werkzeugleiste. Ziehen Sie den Regler, um die Größe zu ändern."
    assert propose(engine_of(*SAMPLE, example(source, target)), source).confidence == 100


@pytest.mark.parametrize(
    ("stored", "source", "expected", "is_sure"),
    [
        (("Width Height", "Breite Höhe"), "Width\tHeight", "Breite\tHöhe", True),
        (
            ("It failed. Try it, now.", "Das ging schief. Noch einmal."),
            "It failed.\nTry it, now.",
            "Das ging schief.\nNoch einmal.",
            True,
        ),
        (("Print\nall pages", "Alle Seiten\ndrucken"), "Print all pages", "Alle Seiten drucken", True),
        (("Print\nall pages", "Alle Seiten\ndrucken"), "Print\r\nall pages", "Alle Seiten\r\ndrucken", True),
        (("Print all pages", "Alle Seiten jetzt drucken"), "Print all\npages", "Alle Seiten jetzt\ndrucken", False),
    ],
)
def test_tabs_and_line_breaks_follow_the_job(stored, source, expected, is_sure):
    assert answer(engine_of(example(*stored)), source) == (expected, is_sure)


@pytest.mark.parametrize(
    ("other", "kinds"),
    [("Wir fragen sie.", {"ambiguous"}), ("Wir fragen Sie!", {"ambiguous"}), ("Wir fragen  Sie.", set())],
)
def test_translations_that_differ_in_case_or_end_mark_are_rivals(other, kinds):
    engine = engine_of(example("We ask you.", other), example("We ask you.", "Wir fragen Sie."))
    assert warnings_of(propose(engine, "We ask you.")) == kinds


def test_a_translation_with_a_page_number_gives_way_to_a_sound_one():
    pairs = example("Keep it dry.", "Trocken lagern."), example("Keep it dry.", "18 Trocken aufbewahren.")
    proposal = propose(engine_of(*pairs), "Keep it dry.")
    assert (written(proposal), warnings_of(proposal)) == ("Trocken lagern.", {"ambiguous"})


def frequencies():
    effects = {"Headache": "Kopfweh", "Nausea": "Übelkeit", "Rash": "Ausschlag", "Fever": "Fieber", "Cough": "Husten"}
    return [
        example(f"{effect} is {old}{mark}", f"{translation} ist {new}{mark}")
        for effect, translation in effects.items()
        for old, new in (("common", "häufig"), ("rare", "selten"))
        for mark in (".", "!", ";")
    ]


@pytest.mark.parametrize(("newest", "warnings"), [("Selten", {"ambiguous", "doubtful"}), ("Verbreitet", {"ambiguous"})])
def test_the_newest_is_left_open_if_it_is_another_word_s_translation(newest, warnings):
    engine = engine_of(*frequencies(), example("Common", "Häufig"), example("Common", newest))
    engine.index.examples.filled["quality"][-1] = 1  # as a short pair has in a larger memory
    proposal = propose(engine, "Common")
    assert (written(proposal), warnings_of(proposal)) == (newest, warnings)


def test_a_reviewed_change_of_term_is_not_doubted():
    engine = engine_of(*frequencies(), example("Common", "Häufig"), example("Common", "Selten", reviewed=True))
    assert answer(engine, "Common") == ("Selten", True)
