"""Paragraphs from a memory of sentences, and sentences from a memory of paragraphs."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.formats.memories.omegat_tags import parse_pair
from ebmt_cat.model import DEFAULT_MIN_CONFIDENCE, codes_of, joined, plain, unsure_words
from ebmt_cat.text.pieces import Pieces
from tests.support.engines import SAMPLE, engine_of, example, propose, translate, written

ONE, TWO, THREE = PAIRS = [
    ("The gate is locked.", "Das Tor ist verschlossen."),
    ("Ring the bell twice.", "Läuten Sie zweimal."),
    ("Parcels go to the back door.", "Pakete gehören an die Hintertür."),
]


@pytest.fixture(scope="module")
def sentences():
    return engine_of(*SAMPLE, *(example(*pair) for pair in PAIRS))


@pytest.mark.parametrize(
    "shape",
    ["{} {} {}", " {}  {}\n\n{}\n", "<p>{}</p><p>{}</p>\n<p>{}</p>", "{}<br>{} <b0>{}</b0>", "<b0>{} {}</b0><x1/>{}"],
)
def test_stored_sentences_come_back_with_the_source_s_gaps_and_markup(sentences, shape):
    source, target = (shape.format(*side) for side in zip(*PAIRS, strict=True))
    proposal = propose(sentences, source)
    assert (written(proposal), proposal.confidence) == (target, 98)
    assert "".join(part.text for part in proposal.parts) == plain(proposal.target)


def test_a_new_sentence_is_translated_as_it_would_be_alone(sentences):
    new = "Enter a name for the nozzle."
    proposal = propose(sentences, f"{ONE[0]} {new}")
    assert written(proposal) == f"{ONE[1]} {translate(sentences, new)}"
    assert unsure_words(proposal) == unsure_words(propose(sentences, new)) != []


def test_a_hopeless_sentence_keeps_its_paragraph_open(sentences):
    assert propose(sentences, f"{ONE[0]} {THREE[0]} {TWO[0]} Wombats burrow.").confidence < DEFAULT_MIN_CONFIDENCE


def test_headings_in_a_row_are_cut_but_a_compound_is_not():
    pairs = [("Layer", "Ebene"), ("Mask", "Maske"), ("How to print a page", "Eine Seite drucken")]
    engine = engine_of(*(example(*pair) for pair in pairs))
    assert translate(engine, "Layer How to print a page Mask") == "Ebene Eine Seite drucken Maske"
    assert propose(engine, "Layer Mask").confidence < 70


def test_some_sentences_of_a_segment_are_repaired_together_from_a_stored_paragraph():
    stored = "Wait 5 minutes. The oven is then hot.", "Nach 5 Minuten ist der Ofen heiß."
    engine = engine_of(*SAMPLE, example(*ONE), example(*stored))
    assert (
        translate(engine, f"{ONE[0]} Wait 8 minutes. The oven is then hot.")
        == f"{ONE[1]} Nach 8 Minuten ist der Ofen heiß."
    )


@pytest.mark.parametrize(("is_reviewed", "beginning"), [(False, "Das Tor ist zu."), (True, ONE[1])])
def test_a_close_paragraph_is_repaired_whole_unless_one_of_its_sentences_was_reviewed(is_reviewed, beginning):
    slider = "Ziehen Sie den Regler, um die {} zu ändern."
    paragraph = example(f"{ONE[0]} Drag the slider to change the size.", f"Das Tor ist zu. {slider.format('Größe')}")
    engine = engine_of(*SAMPLE, paragraph, example(*ONE, reviewed=is_reviewed))
    result = translate(engine, f"{ONE[0]} Drag the slider to change the opacity.")
    assert result == f"{beginning} {slider.format('Deckkraft')}"


def test_a_sentence_cannot_number_its_placeholders_alone():
    engine = engine_of(example("Copy %s to %d.", "Nach %2$d %1$s kopieren."), example("Skip %u.", "%u auslassen."))
    result = translate(engine, "Skip %u. Copy %s to %d.")
    assert "$" not in result or ("%1$u" in result and "%3$d" in result)


@pytest.mark.parametrize("others", [SAMPLE, []], ids=["with the sample", "one unit"])
@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_a_sentence_is_cut_from_its_stored_paragraph(others, source, target):
    proposal = propose(engine_of(*others, example(*map(" ".join, zip(*PAIRS, strict=True)))), source)
    assert (written(proposal), proposal.confidence) == (target, 96)


def test_a_sentence_is_not_cut_from_a_paragraph_whose_translator_merged_it():
    paragraph = example(f"{ONE[0]} {TWO[0]}", "Das Tor ist verschlossen, läuten Sie also zweimal.")
    assert propose(engine_of(paragraph), ONE[0]).confidence < 90


BITS = ["One thing.", "Two", " ", "\n\n", "<b0>", "</b0>", "<x1/>", "<p>", "</p>", "<br>", "e.g. so", "3.", "次です。"]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(BITS), max_size=10).map("".join))
def test_the_pieces_and_what_lies_between_them_are_the_segment(text):
    segment = parse_pair(text, "")[0]
    pieces = Pieces(segment)
    if pieces.texts:
        own, between = pieces.cut([pieces.trimmed(*span) for span in pairwise(pieces.sentence_cuts("en"))])
        assert joined(item for pair in zip(between, [*own, ()], strict=True) for run in pair for item in run) == segment
        for piece in own:
            ids = [code.id for code in codes_of(piece) if code.kind != "alone"]
            assert all(ids.count(id_) == 2 for id_ in ids)


def test_a_full_stop_inside_a_japanese_name_ends_no_sentence():
    assert Pieces(("データベース.テーブル.名前",)).sentence_cuts("ja") == [0, 5]
