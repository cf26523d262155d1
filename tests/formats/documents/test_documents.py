import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.documents import read_document
from ebmt_cat.model import CodeKind, codes_of
from tests.support.memory_files import saved
from tests.support.native_files import ENCRYPTED, docx, odt, paragraph, run, xlsx, zipped

BOLD = "<w:b/>"
TAB = "<w:r><w:tab/></w:r>"
MARKS = {CodeKind.OPEN: "[{}:", CodeKind.CLOSE: "]", CodeKind.ALONE: "[{}]"}


@pytest.fixture
def blocks(tmp_path):
    return lambda content, name="document": read_document(saved(tmp_path / name, content), "de", print)


def shown(blocks):
    """Each block as text, with a # for each level of a heading and brackets for codes."""
    return [
        "#" * block.level + "".join(i if isinstance(i, str) else MARKS[i.kind].format(i.type) for i in block.text)
        for block in blocks
    ]


EXPECTED = ["##Pflege", "Den [bold:roten Deckel] öffnen.", "Spülen", "Größe", "Im Kasten", "Eine Fußnote."]
BOX = f"<w:txbxContent>{paragraph(run('Im Kasten'))}</w:txbxContent>"
WORD_BODY = (
    paragraph(run("Pflege", BOLD), "Mine")
    + paragraph(
        run("Den")
        + run(" ro", BOLD)
        + "<w:del><w:r><w:delText>blauen</w:delText></w:r></w:del>"
        + f"<w:ins>{run('ten', BOLD)}</w:ins>"
        + run(" ")
        + run("Deckel ", '<w:rStyle w:val="Fett"/>')
        + run("open", "<w:vanish/>")
        + "<w:r><w:instrText>XE Deckel</w:instrText></w:r>"
        + run("öff\u00adnen.", '<w:b w:val="0"/>')
        + '<w:r><w:footnoteReference w:id="2"/></w:r>'
    )
    + paragraph("")
    + f"<w:sdt><w:sdtContent>{paragraph(run('1.') + TAB + run('Spülen'))}</w:sdtContent></w:sdt>"
    + f"<w:tbl><w:tr><w:tc>{paragraph(run('Größe'))}</w:tc></w:tr>"
    + f"<w:tr><w:trPr><w:del/></w:trPr><w:tc>{paragraph(run('Weg'))}</w:tc></w:tr></w:tbl>"
    + paragraph(f"<w:r><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback></w:r>")
)
WORD_STYLES = (
    '<w:style w:styleId="berschrift2"><w:name w:val="heading 2"/><w:basedOn w:val="Mine"/></w:style>'
    '<w:style w:styleId="Mine"><w:basedOn w:val="berschrift2"/></w:style>'
    f'<w:style w:styleId="Fett"><w:rPr>{BOLD}</w:rPr></w:style>'
)
WORD_NOTES = "".join(
    f'<w:footnote w:id="{number}">{paragraph(run(text))}</w:footnote>'
    for number, text in enumerate(["Nie zitiert.", " Eine Fußnote."], 1)
)
OPEN_BODY = """
<text:tracked-changes><text:p>blauen</text:p></text:tracked-changes>
<text:h text:outline-level="2"><text:span text:style-name="T1">Pflege</text:span></text:h>
<text:p>Den<text:s/><text:span text:style-name="T1">roten
 Deckel </text:span><text:span text:style-name="T2">open</text:span>öffnen.<text:note>
<text:note-citation>1</text:note-citation><text:note-body><text:p>Eine Fußnote.</text:p></text:note-body></text:note
><office:annotation><text:p>Prüfen</text:p></office:annotation></text:p>
<text:list><text:list-item><text:p>Spülen</text:p></text:list-item></text:list>
<table:table><table:table-row><table:table-cell><text:p>Größe</text:p></table:table-cell></table:table-row></table:table>
<text:p><drawing:frame><drawing:text-box><text:p>Im Kasten</text:p></drawing:text-box></drawing:frame></text:p>
"""
OPEN_STYLES = (
    '<style:style style:name="T1"><style:text-properties fo:font-weight="bold"/></style:style>'
    '<style:style style:name="T2"><style:text-properties text:display="none"/></style:style>'
)
PAGE = """<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>Titel</title><style>p { color: red }</style></head>
<body><H2><a name="top"></a><b>Pflege</b></H2>
<p>
  Den<b> roten
  Deckel </b><!-- blauen --><span hidden>open</span>&ouml;ff&shy;nen.<script>go("<p>")</script>
<ul><li>Spülen</ul><pre>code</pre>
<table><tr><td>Größe<td>&nbsp;</table>
<div>Im<br>Kasten<br> <br>Eine</body></html> Fußnote.
"""
SAVED_WAYS = {
    "Word": docx(WORD_BODY, WORD_STYLES, WORD_NOTES),
    "Word Online": docx(WORD_BODY, WORD_STYLES, WORD_NOTES, main="document2.xml"),
    "strict Word": docx(
        WORD_BODY, WORD_STYLES, WORD_NOTES, namespace="http://purl.oclc.org/ooxml/wordprocessingml/main"
    ),
    "OpenDocument": odt(OPEN_BODY, OPEN_STYLES),
    "HTML": PAGE,
    "HTML in Latin-1": PAGE.replace("utf-8", "ISO-8859-1").encode("latin-1"),
    "HTML in UTF-16": PAGE.replace("\n", "\r\n").encode("utf-16"),
    "XHTML": PAGE.replace("<!DOCTYPE html>", '<?xml version="1.0" encoding="UTF-8"?>').replace("<br>", "<br/>"),
}


@pytest.mark.parametrize("way", SAVED_WAYS)
def test_a_document_reads_the_same_in_every_format(blocks, way):
    assert shown(blocks(SAVED_WAYS[way])) == EXPECTED


def test_contents_clauses_and_joined_paragraphs_in_word(blocks):
    body = (
        paragraph(f"<w:hyperlink>{run('Scope') + TAB + run('12')}</w:hyperlink>", "TOC1")
        + paragraph(run("Total") + TAB + run("12"))
        + paragraph(run("This clause is numbered by its style."), "Heading3")
        + paragraph(run("One "), settings="<w:rPr><w:del/></w:rPr>")
        + paragraph(run("m") + run("2", '<w:vertAlign w:val="superscript"/>'))
    )
    expected = ["Scope", "Total 12", "This clause is numbered by its style.", "One m[superscript:2]"]
    assert shown(blocks(docx(body))) == expected


def test_html_keeps_its_lines_and_its_markup(blocks):
    assert [block.line for block in blocks(PAGE)] == [3, 5, 7, 8, 9, 9]
    found = blocks('See <a href="?a&amp;b">this<div>and</div>that</a> <img src="i.png"><p>日本\n語', "page.htm")
    assert shown(found) == ["See [link:this]", "and", "[link:that] [image]", "日本語"]
    assert [code.data for code in codes_of(found[2].text)] == ['<a href="?a&amp;b">', "</a>", '<img src="i.png">']


REFUSED = {
    "password": (ENCRYPTED, "protected by a password"),
    "OpenDocument password": (odt("", manifest="<encryption-data/>"), "protected by a password"),
    "cut": (SAVED_WAYS["Word"][:-50], "damaged or cut short"),
    "bad XML": (docx("<w:p>"), "word/document.xml, line 1: the XML is not well-formed"),
    "workbook": (xlsx({"A": [("a",)]}), "not a text document"),
    "spreadsheet": (odt("", kind="spreadsheet"), "not a text document"),
    "zip": (zipped({"a.txt": "a"}), "not a text document"),
    "empty": (docx(paragraph("")), "no text"),
    "empty page": ("<html><!-- nothing --></html>", "no text"),
    "bomb": (docx(" " * 40_000_000), "limit of 200 times its size"),
    "deep": (docx("<w:sdt>" * 300 + "</w:sdt>" * 300), "256 deep"),
    "deep page": ("<html>" + "<div>" * 100_000, "256 deep"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_document_is_refused_with_its_cause(blocks, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        blocks(content)
