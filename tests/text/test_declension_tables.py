"""The tables of declensions, and their format."""

import pytest

from ebmt_cat.text.declension_tables import Declensions, declensions_of

TABLES = Declensions(
    """
# A comment.
noun [^k]: m - a?; m+ i,y ov
adjective! ^nov: m y; f a; mf+ e
fixed: .*ly
"""
)


def stems(tables, word, **options):
    return {(tables.all[number].part.name.lower(), stem) for stem, number in tables.readings(word, **options)}


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("stoli", {("noun", "stol"), ("noun", "stoli")}),
        ("znak", set()),
        ("nova", {("adjective", "nov")}),
        ("ti", {("noun", "ti")}),
        ("only", set()),
        ("İt", set()),
    ],
)
def test_the_readings_of_a_word(word, expected):
    assert stems(TABLES, word) == expected


def test_only_a_certain_line_takes_a_marker():
    assert [stems(TABLES, word, is_marker=True) for word in ("stol", "nove")] == [set(), {("adjective", "nov")}]


def test_an_ending_with_a_question_mark_is_read_but_not_written():
    reading = next(own for own in TABLES.readings("stola") if own.stem == "stol")
    assert TABLES.written(reading) == {"stol", "stoli", "stoly", "stolov"}
    assert "stola" in TABLES.cells(reading)


def cells_of(language, word):
    tables = declensions_of(language)
    found = 0
    for reading in tables.readings(word):
        found |= tables.cells(reading)[word.lower()]
    return found


@pytest.mark.parametrize(
    ("language", "word", "agreeing", "clashing"),
    [
        ("ru-RU", "значение", "внутреннее", "внутреннюю"),
        ("ru", "функцией", "внутренней", "внутренним"),
        ("fr-CA", "sélection", "nouvelle", "nouveau"),
        ("fr", "tableaux", "tous", "toutes"),
        ("deu", "Einstellung", "eine", "einem"),
    ],
)
def test_words_that_agree_share_a_cell(language, word, agreeing, clashing):
    own = cells_of(language, word)
    assert own & cells_of(language, agreeing)
    assert cells_of(language, clashing) and not own & cells_of(language, clashing)


@pytest.mark.parametrize(("language", "word"), [("ru", "уже"), ("ru", "создать"), ("fr", "uniquement"), ("xx", "word")])
def test_a_word_that_does_not_decline_has_no_reading(language, word):
    assert not declensions_of(language).readings(word)


def test_a_german_noun_is_told_from_an_adjective_by_its_capital():
    german = declensions_of("de")
    assert [{part for part, _ in stems(german, word)} for word in ("Kanal", "lokal")] == [{"noun"}, {"adjective"}]
