import gzip

import pytest
from translate.storage import pypo, tbx
from translate.tools.pocompile import POCompile

from ebmt_cat.errors import InputError
from ebmt_cat.formats.terms.classes import read_classes
from ebmt_cat.formats.terms.glossary import read_glossaries
from ebmt_cat.formats.terms.lexicon import write_lexicon
from ebmt_cat.model import ClassMember, LexiconEntry, Term
from tests.support.memory_files import EN_DE, PAIRS, read, saved, texts, tmx, tmx_of, tu
from tests.support.native_files import zipped


def table(separator, rows, top=""):
    def cell(text):
        return '"' + text.replace('"', '""') + '"' if separator in text or '"' in text else text

    return top + "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def po(pairs, language="de", charset="UTF-8", more=""):
    header = (
        f'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n"Content-Type: text/plain; charset={charset}\\n"\n{more}\n'
    )
    quoted = [[text.replace('"', '\\"') for text in pair] for pair in pairs]
    return header + "".join(f'msgid "{source}"\nmsgstr "{target}"\n\n' for source, target in quoted)


def mo(text):
    return POCompile().convertstore(pypo.pofile(text.encode()))


SAVED_WAYS = {
    "utf16.tmx": tmx_of(PAIRS, encoding="UTF-16").encode("utf-16"),
    "no-bom.tmx": tmx_of(PAIRS, encoding="UTF-16").encode("utf-16-le"),
    "legacy.tmx": tmx_of(PAIRS, encoding="windows-1252").encode("cp1252"),
    "blank-line.tmx": "\n" + tmx_of(PAIRS).replace("<tmx", '<!DOCTYPE tmx SYSTEM "missing.dtd"><tmx'),
    "old.tmx": tmx_of(PAIRS, ("EN", "DE")).replace("xml:lang", "lang"),
    "namespace.tmx": tmx_of(PAIRS).replace("<tmx", '<tmx xmlns="http://www.lisa.org/tmx14"'),
    "misnamed.xml": tmx_of(PAIRS),
    "m.tmx.gz": gzip.compress(tmx_of(PAIRS).encode()),
    "m.zip": zipped({"../a.tmx": tmx_of(PAIRS[:1]), "b/b.PO": po(PAIRS[1:]), "__MACOSX/._a.tmx": "x", "read.me": "x"}),
    "m.po": po(PAIRS),
    "legacy.po": po(PAIRS, charset="CP1252").replace("\n", "\r\n").encode("cp1252"),
    "m.mo": mo(po(PAIRS)),
    "bare.csv": table(",", PAIRS),
    "bare.tsv": "".join(f"{source}\t{target}\n" for source, target in PAIRS),
    "excel.csv": table(";", [("EN", "DE"), ("", ""), *PAIRS], "Our memory, 2026;\n;\n").encode("cp1252"),
    "hint.csv": table("|", PAIRS, "sep=|\n").encode("utf-8-sig"),
    "unicode.txt": table("\t", [("Source", "Target"), *PAIRS]).replace("\n", "\r\n").encode("utf-16"),
    "reversed.csv": table(",", [("ID", "Deutsch", "English"), *(("7", b, a) for a, b in PAIRS)]),
}


@pytest.mark.parametrize("name", SAVED_WAYS)
def test_a_memory_reads_the_same_however_it_was_saved(tmp_path, name):
    path = saved(tmp_path / "in" / name, SAVED_WAYS[name])
    assert sorted(texts(read(path))) == sorted(PAIRS)
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [path]


def test_a_folder_leaves_out_machine_output_and_names_files_without_the_languages(tmp_path):
    saved(tmp_path / "tm/auto/a.tmx", tmx_of(PAIRS))
    saved(tmp_path / "tm/mt/b.tmx", tmx_of([("Machine", "Maschine")]))
    saved(tmp_path / "tm/french.tmx", tmx_of([("Open", "Ouvrir")], ("en", "fr")))
    warnings = []
    assert texts(read(tmp_path / "tm", warnings=warnings)) == PAIRS
    assert "french.tmx: nothing in it was of use from en to de" in warnings[0]


def test_po_plurals_and_unfinished_entries(tmp_path):
    rule = "nplurals=3; plural=n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2;"
    entries = (
        'msgid "%d file"\nmsgid_plural "%d files"\nmsgstr[0] "%d файл"\nmsgstr[1] "%d файла"\nmsgstr[2] "%d файлов"\n\n'
        '#, fuzzy\nmsgid "Guess"\nmsgstr "Догадка"\n\n#~ msgid "Old"\n#~ msgstr "Старый"\n'
    )
    path = saved(tmp_path / "m.po", po([("Empty", "")], "ru", more=f'"Plural-Forms: {rule}\\n"\n') + entries)
    warnings = []
    examples = read(path, ("en", "ru"), warnings)
    assert texts(examples) == [("%d file", "%d файл"), ("%d files", "%d файла"), ("%d files", "%d файлов")]
    assert [example.plural for example in examples] == ["one", "few", "many"]
    assert [warning.split("1 unit ")[1] for warning in warnings] == [
        "with an empty source or target.",
        "marked fuzzy.",
        "marked obsolete.",
    ]


BOMB = tmx(" " * 50_000 + tu(("en", "a"), ("de", "b"))).encode().split(b"</body>")[0]
REFUSED = {
    "empty.tmx": ("", "the memory is empty"),
    "no-units.tmx": (tmx(), "the memory is empty"),
    "cut.tmx": (tmx_of(PAIRS[:1])[:-40], "line 5: the XML is not well-formed"),
    "job.xlf": ('<xliff version="1.2"/>', "is an XLIFF job"),
    "page.tmx": ("<html><body>Sign in</body></html>", "root element is <html>"),
    "cut.tmx.gz": (gzip.compress(tmx_of(PAIRS).encode())[:-20], "damaged or cut short"),
    "cut.zip": (zipped({"a.tmx": tmx_of(PAIRS)})[:-20], "damaged or cut short"),
    "sheet.xlsx": (zipped({"[Content_Types].xml": ""}), "Save its table as CSV"),
    "cut.mo": (mo(po(PAIRS))[:-8], "cut short"),
    "broken.po": (po(PAIRS) + "nonsense\n", "line 15: this is not valid PO"),
    "french.po": (po(PAIRS, "fr"), "its languages are en, fr"),
    "french.csv": ("en,fr\nOpen,Ouvrir\n", "its languages are en, fr"),
    "wide.csv": ("1,Open,Öffnen\n2,Close,Schließen\n", "3 columns and no header"),
    "quote.csv": ('a,b\n"Open,Öffnen\nc,d\n', "the table cannot be read"),
    "letter.txt": ("Dear reader\nThis is prose\nYours, truly\n", "not a translation memory"),
    "bomb.tmx.gz": (gzip.compress(BOMB + BOMB.split(b"<body>")[1] * 800), "limit of 200 times its size"),
    "bomb.zip": (zipped({"a.tmx": b" " * 40_000_000}), "limit of 200 times its size"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_memory_is_refused_with_its_cause(tmp_path, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        read(saved(tmp_path / name, content))


def entry(english, german, note=""):
    sections = [
        f'<langSet xml:lang="{tag}">{terms}</langSet>' for tag, terms in [("en", english), ("DE-de", german)] if terms
    ]
    return f"<termEntry>{note}{''.join(sections)}</termEntry>"


def term(text, status=""):
    return f'<tig><term>{text}</term><termNote type="administrativeStatus">{status}</termNote></tig>'


TBX = (
    "<martif><text><body>"
    + entry(term("layer"), term("Schicht", "deprecatedTerm-admn-sts") + term("Ebene"))
    + entry(term("Inkwell"), "", '<descrip type="translatable">no</descrip>')
    + "</body></text></martif>"
)
GLOSSARIES = {
    "v2.tbx": TBX,
    "v3.tbx": TBX.replace("<martif", '<tbx xmlns="urn:iso:std:iso:30042:ed-2"')
    .replace("martif", "tbx")
    .replace("termEntry", "conceptEntry")
    .replace("langSet", "langSec")
    .replace("tig", "termSec"),
    "omegat.txt": "# Glossary in tab-separated format\nlayer\tEbene\tnot Schicht, please\nInkwell\tInkwell\n",
    "marked.csv": "layer,Ebene\nInkwell,Do not translate\nunfinished,\n",
    "columns.csv": "Terms\n\nGerman;English;Status;DNT\nEbene;layer\nSchicht;layer;forbidden\n;Inkwell;;x\n",
}


@pytest.mark.parametrize("name", GLOSSARIES)
def test_glossaries(tmp_path, name):
    terms = read_glossaries([saved(tmp_path / name, GLOSSARIES[name])], EN_DE)
    assert terms == (Term("layer", "Ebene"), Term("Inkwell", "Inkwell"))


def test_short_words_are_not_taken_for_a_header(tmp_path):
    terms = read_glossaries([saved(tmp_path / "g.tsv", "to\tzu\nit\tes\n")], EN_DE)
    assert terms == (Term("to", "zu"), Term("it", "es"))


def test_a_glossary_in_other_languages_is_refused(tmp_path):
    with pytest.raises(InputError, match="its languages are en, fr"):
        read_glossaries([saved(tmp_path / "g.csv", "English,French\nlayer,calque\n")], EN_DE)


@pytest.mark.parametrize("content", ["month\tMay\tMai\n", "de,class,fr,en\nMai,month,mai,May\n"])
def test_classes(tmp_path, content):
    assert read_classes(saved(tmp_path / "classes.txt", content), EN_DE) == (ClassMember("month", "May", "Mai"),)


@pytest.mark.parametrize("name", ["lexicon.tsv", "lexicon.tbx"])
def test_a_lexicon_can_be_given_back_as_a_glossary(tmp_path, name):
    pairs = [('"a" & <b>', "Füllung"), ("=SUM", "=SUMME")]
    assert write_lexicon([LexiconEntry(*pair, 0.5, 2) for pair in pairs], EN_DE, tmp_path / name) == 2
    assert read_glossaries([tmp_path / name], EN_DE) == tuple(Term(*pair) for pair in pairs)
    if name.endswith(".tbx"):
        assert [(unit.source, unit.target) for unit in tbx.tbxfile.parsefile(str(tmp_path / name)).units] == pairs
    else:
        assert "\n'=SUM\t'=SUMME\t" in (tmp_path / name).read_text("utf-8")
