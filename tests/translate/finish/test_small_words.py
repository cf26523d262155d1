"""A sign, a prefix or a short label is as much a part of the meaning as a long word."""

import pytest

from ebmt_cat.translate.lattice.comparison import Comparison
from tests.support.engines import engine_of, example, propose, translate, warnings_of, with_settings, written


def numbered(count, source, target, links):
    return [example(source.format(n), target.format(n), links) for n in range(count)]


def test_a_hyphenated_negation_is_not_rendered_by_another_word_s_negative_form():
    units = numbered(6, "non-system {}", "несистемный {}", "0-0 3-1")
    units += numbered(6, "unique {}", "уникальный {}", "0-0 1-1") + numbered(6, "not {}", "не {}", "0-0 1-1")
    units += [
        example("cannot use partial index here", "здесь нельзя использовать частичный индекс", "0-1 1-2 2-3 3-4 4-0")
    ]
    engine, source = engine_of(*units, languages=("en", "ru")), "cannot use non-unique index here"
    assert "несистемный" in translate(with_settings(engine, constraints=False), source)
    assert translate(engine, source) == "здесь нельзя использовать не-уникальный индекс"


def test_a_translation_that_is_itself_negative_needs_no_prefix():
    units = numbered(6, "non-unique {}", "неуникальный {}", "0-0 2-0 3-1") + numbered(6, "not {}", "не {}", "0-0 1-1")
    units += [example("the partial index here", "здесь частичный индекс", "1-1 2-2 3-0")]
    proposal = propose(engine_of(*units, languages=("en", "ru")), "the non-unique index here")
    assert (written(proposal), warnings_of(proposal)) == ("здесь неуникальный индекс", set())


def test_a_rare_word_is_not_translated_by_a_part_of_its_neighbour_s_translation():
    units = numbered(12, "checksums {}", "контрольные суммы {}", "0-0 0-1 1-2")
    units += [example("checksums verified 5", "контрольные суммы проверены 5", "0-0 1-1 2-3")]
    units += [example("checksums enabled in the file", "контрольные суммы в файле включены", "0-0 0-1 1-4 2-2 4-3")]
    proposal = written(propose(engine_of(*units, languages=("en", "ru")), "checksums verified in the file"))
    assert "verified" in proposal or "проверены" in proposal


@pytest.mark.parametrize("source", ["Reference value (on)", 'Reference value "on"', "Reference value <b0>on</b0>"])
def test_a_marker_that_is_alone_within_marks_or_tags_is_a_label(source):
    units = numbered(9, "on page {}", "Seite {}", "1-0 2-1") + numbered(
        3, "Reference value {}", "Bezugswert {}", "0-0 1-0 2-1"
    )
    assert "on" in translate(engine_of(*units), source)


@pytest.mark.parametrize("sign", ["*", "/", "&"])
def test_an_operator_between_two_placeholders_stays(sign):
    units = numbered(9, f"size {sign} color {{}}", "Größe Farbe {}", "0-0 2-1 3-2")
    units += [example("invalid request size %zu", "ungültige Größe der Anfrage: %zu", "0-0 1-3 2-1 3-5")]
    assert translate(engine_of(*units), f"invalid request size %zu {sign} %zu").endswith(f"%zu {sign} %zu")


@pytest.mark.parametrize(("source", "start"), [("- %s requires a value", "- %s"), ("--%s requires a value", "--%s")])
def test_a_leading_dash_stays(source, start):
    units = numbered(9, "- value - {}", "Wert {}", "1-0 3-1")
    units += [example("so %s requires a value", "%s braucht einen Wert", "1-0 2-1 3-2 4-3")]
    assert translate(engine_of(*units), source) == f"{start} braucht einen Wert"


def test_a_new_word_touches_an_operator_as_in_the_source():
    units = numbered(9, "{} * width", "{} * Breite", "0-0 1-1 2-2")
    units += [example("area=(height*pi)/180", "Fläche=(Höhe*pi)/180", " ".join(f"{i}-{i}" for i in range(9)))]
    assert translate(engine_of(*units), "area=(width*pi)/180") == "Fläche=(Breite*pi)/180"


def test_a_range_keeps_the_space_before_its_dots():
    units = numbered(9, "limit {}.", "Grenze {}.", "0-0 1-1 2-2")
    assert translate(engine_of(*units), "limit %d .. %d").endswith(" %d .. %d")


def test_a_heading_of_two_words_needs_both():
    units = numbered(9, "constrain the width {}", "Breite {}", "2-0 3-1") + numbered(
        3, "objects {}", "Objekte {}", "0-0 1-1"
    )
    assert "untranslated" in warnings_of(propose(engine_of(*units), "constrain objects"))


@pytest.mark.parametrize(("month", "name"), [("May", "Mai"), ("October", "Oktober")])
def test_a_date_keeps_its_month_though_the_memory_lacks_it(month, name):
    units = numbered(9, "you may print {}", "drucken Sie {}", "0-1 2-0 3-2")
    units += [example("approved in December 2006", "genehmigt im Dezember 2006", "0-0 1-1 2-2 3-3")]
    proposal = propose(engine_of(*units), f"approved in {month} 2007")
    assert (written(proposal), warnings_of(proposal)) == (f"genehmigt im {name} 2007", set())


def test_a_particle_does_not_start_a_sentence_once_its_noun_is_gone():
    units = numbered(3, "numbering {}", "番号 {}", "0-0 1-1")
    units += [example("import and export numbering", "番号のインポートとエクスポート", "0-2 1-3 2-4 3-0")]
    assert translate(engine_of(*units, languages=("en", "ja")), "import and export") == "インポートとエクスポート"


def test_an_unlinked_negation_beside_a_slot_cannot_be_dropped():
    stored = example("value too long here", "значение не умещается здесь", "0-0 2-2 3-3")
    view = engine_of(stored, *numbered(9, "value {}", "значение {}", "0-0 1-1"), languages=("en", "ru")).view
    forms = view.source_words.look_up(["string", "too", "long", "here"])
    assert not Comparison(view, 0, forms["key"].tolist(), forms, frozenset()).may_go(1)


def test_the_or_between_two_new_words_is_not_left_out_as_the_example_left_it():
    units = numbered(9, "{} or less", "{} oder weniger", "0-0 1-1 2-2")
    units += numbered(3, "tea {}", "Tee {}", "0-0 1-1") + numbered(3, "milk {}", "Milch {}", "0-0 1-1")
    units += [
        example("it has no effect on driving or reading", "es wirkt nicht auf Fahren Lesen", "0-0 2-2 3-1 4-3 5-4 7-5")
    ]
    assert "tee oder milch" in translate(engine_of(*units), "it has no effect on tea or milk").lower()
