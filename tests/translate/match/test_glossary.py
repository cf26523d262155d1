import pytest

from ebmt_cat.formats.terms.glossary import read_glossaries
from ebmt_cat.model import Term
from ebmt_cat.translate.match.glossary import Glossary, is_used
from tests.support.engines import ENGLISH_GERMAN, translate


def hits(term, word):
    return Glossary([term], ENGLISH_GERMAN).find([word])


@pytest.mark.parametrize(
    ("term", "word", "is_hit"),
    [
        ("mode", "modes", True),
        ("mode", "modern", False),
        ("list", "Listen", False),
        ("box", "boxes", True),
        ("entry", "entries", True),
        ("car", "cares", False),
        ("IT", "it", False),
        ("IT", "IT", True),
        ("PDF", "PDFs", True),
    ],
)
def test_a_term_matches_its_own_forms_alone(term, word, is_hit):
    assert bool(hits(Term(term, "x"), word)) == is_hit


@pytest.mark.parametrize(
    ("target", "word", "counts"),
    [
        ("sicher", "sicheren", True),
        ("sicher", "unsicher", False),
        ("Fehler", "fehlerfrei", False),
        ("Ebene", "hintergrundebene", True),
        ("Ebene", "unterebene", True),
    ],
)
def test_an_opposite_does_not_satisfy_a_term(target, word, counts):
    assert is_used(hits(Term("thing", target), "thing")[0], [word]) == counts


def test_the_first_synonym_is_used(engine):
    terms = Term("nozzle", "Düse"), Term("nozzle", "Spritzdüse")
    assert " Düse " in translate(engine, "Select the nozzle in the toolbar.", glossary=terms)


def tbx(flags):
    sides = "".join(
        f'<langSet xml:lang="{tag}"><tig><term>{term}</term></tig></langSet>'
        for tag, term in [("en", "tap"), ("de", "Hahn")]
    )
    return f'<martif><text><body><termEntry weblate-flags="{flags}">{sides}</termEntry></body></text></martif>'


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.csv", "en,de\ntap,Hahn; Ventil\n", [("tap", "Hahn"), ("tap", "Ventil")]),
        ("a.txt", "tap\t\nhose\t\n", []),
        ("a.txt", "Krita\nInkscape\t\nGIMP\n", [(name, name) for name in ("Krita", "Inkscape", "GIMP")]),
        ("a.tbx", tbx("terminology, forbidden"), []),
        ("a.tbx", tbx("read-only"), [("tap", "tap")]),
        ("a.tbx", tbx("terminology"), [("tap", "Hahn")]),
    ],
)
def test_cells_and_flags(tmp_path, name, text, expected):
    (tmp_path / name).write_text(text, "utf-8")
    assert read_glossaries([tmp_path / name], ENGLISH_GERMAN) == tuple(Term(*pair) for pair in expected)
