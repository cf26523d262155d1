import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.terms.glossary import read_glossaries
from tests.support.memory_files import EN_DE, saved
from tests.support.native_files import xlsx


def terms(path):
    return [(term.source, term.target) for term in read_glossaries([path], EN_DE)]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (("lid|cover", "Deckel", ""), [("lid", "Deckel"), ("cover", "Deckel")]),
        (("lid", "Kappe | Deckel|Haube", "Not\u00a0approved|Approved"), [("lid", "Deckel"), ("lid", "Haube")]),
        (("lid", "Kappe|Haube", "no"), []),
        (("Inkwell|Inky", "Inkwell|Inky", ""), [("Inkwell", "Inkwell"), ("Inky", "Inky")]),
        (("File | Open", "Datei | Öffnen", ""), [("File | Open", "Datei | Öffnen")]),
        (("or", "||", ""), [("or", "||")]),
    ],
)
def test_synonyms_and_their_statuses(tmp_path, row, expected):
    assert terms(saved(tmp_path / "g.xlsx", xlsx({"A": [("English", "German", "Approved"), row]}))) == expected


def test_a_sheet_of_names_to_keep(tmp_path):
    path = saved(tmp_path / "g.xlsx", xlsx({"A": [("en", "de"), ("lid", "Deckel")], "Do not translate": [("Inky",)]}))
    assert terms(path) == [("lid", "Deckel"), ("Inky", "Inky")]


def language(attributes, *entries):
    group = '<termGrp><term>{}</term><descripGrp><descrip type="Status">{}</descrip></descripGrp></termGrp>'
    return f"<languageGrp><language {attributes}/>{''.join(group.format(*entry) for entry in entries)}</languageGrp>"


@pytest.mark.parametrize("german", ['type="Deutsch" lang="DE-DE"', 'type="German"'])
def test_multiterm(tmp_path, german):
    english = language('type="English" lang="EN-GB"', ("layer", ""))
    translations = language(german, ("Lage", "admitted"), ("Schicht", "Verboten"), ("Ebene", "Preferred"))
    french = language('type="French" lang="FR"', ("calque", ""))
    text = f"<mtf><conceptGrp>{french}{translations}{english}</conceptGrp><conceptGrp>{english}</conceptGrp></mtf>"
    assert terms(saved(tmp_path / "g.xml", text.encode("utf-16"))) == [("layer", "Ebene"), ("layer", "Lage")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\0\1\0\0Standard Jet DB\0", "Export a termbase from MultiTerm as XML"),
        (b"%20260101~120000\t%AB\t%TU=0\t%EN\t%Wordfast TM\t%DE\n", "A memory goes with --tm"),
        (b"<html><table><tr><td>lid</td></tr></table></html>", "not a glossary in a known format"),
        (b"<mtf>\n<conceptGrp>", "line 2: the XML is not well-formed"),
    ],
)
def test_what_is_no_glossary_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        terms(saved(tmp_path / "terms", content))
