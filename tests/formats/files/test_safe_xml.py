"""Decoding, and the two XML readers held to the same results."""

import codecs
import io

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files import decoding, safe_xml
from ebmt_cat.formats.files.decoding import decode, read_bytes
from ebmt_cat.formats.files.safe_xml import parse_xml, root_name, stream_xml


def by_tree(data, warn=print):
    return ["".join(e.itertext()) for e in parse_xml(data, "f.xml", warn).root.iter("{*}u")]


def by_stream(data, warn=print):
    return ["".join(e.itertext()) for e in stream_xml(io.BytesIO(data), "f.xml", ["u"], warn)]


both = pytest.mark.parametrize("read", [by_tree, by_stream])


def document(text, declared="UTF-8", doctype=""):
    return f'<?xml version="1.0" encoding="{declared}"?>\n{doctype}<r xml:lang="de">\n<u>{text}</u>\n</r>\n'


@both
@pytest.mark.parametrize(
    ("declared", "codec", "prefix"),
    [
        ("UTF-8", "utf-8", codecs.BOM_UTF8),
        ("UTF-8", "utf-8", b"\r\n  "),
        ("UTF-16", "utf-16", b""),
        ("UTF-16", "utf-16-le", b""),
        ("UTF-16", "utf-16-be", b""),
        ("UTF-32", "utf-32", b""),
        ("UTF-32", "utf-32-be", b""),
        ("windows-1252", "cp1252", b""),
        ("UTF-8", "utf-16", b""),
        ("UTF-16", "utf-8", b""),
        ("UTF-8", "cp1252", b""),
        ("ISO-8859-1", "utf-8", b""),
    ],
)
def test_any_encoding_gives_the_same_text(read, declared, codec, prefix):
    data = prefix + document("Größe – 5 €", declared).encode(codec)
    assert read(data) == ["Größe – 5 €"]
    assert root_name(data) == "r"
    assert safe_xml.etree.fromstring(parse_xml(data, "f").to_bytes())[0].text == "Größe – 5 €"


@both
def test_a_code_page_is_never_guessed_silently(read):
    warnings = []
    read(document("Größe").encode("cp1252"), warnings.append)
    assert "cp1252" in warnings[0]
    with pytest.raises(InputError, match=r"line 3: byte 0xF6 .* UTF-8"):
        read(document("Größe").replace('"de"', '"xx"').encode("cp1252"))


def test_one_bad_byte_does_not_make_utf8_a_code_page():
    with pytest.raises(InputError, match="line 2"):
        decode("Größe ändern\n".encode() + b"\xff.", "f", languages=["de"])


@both
@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("a\x03b &amp; c &lt;", "ab & c <"),
        ("a&#3;b&#x1F;&#xFFFF;\ufffe &amp;&#9;&#10;&#32;", "ab &\t\n "),
        ("one\vtwo \vthree&#xB;", "one two three"),
        ("<![CDATA[&#3;\x03]]>&#3;", "&#3;"),
        ("&#xD83D;&#xDE00;&#xD83D;", "😀"),
    ],
)
def test_forbidden_characters_go_with_a_warning(read, written, expected):
    warnings = []
    assert read(document(written).encode(), warnings.append) == [expected]
    assert len(warnings) == 1
    assert "line 3" in warnings[0]


def test_blocks_may_end_anywhere(monkeypatch):
    data = ("<r>" + "<u>ä&#3; <![CDATA[x &#3; y]]>😀</u>" * 40 + "</r>").encode("utf-16")
    for size in range(31, 60):
        monkeypatch.setattr(safe_xml, "BLOCK_BYTES", size)
        monkeypatch.setattr(decoding, "BLOCK_BYTES", size)
        assert by_stream(data) == ["ä x &#3; y😀"] * 40


def test_the_stream_forgets_what_it_has_yielded():
    data = b"<r><b>" + b"<u>some text to fill the blocks</u>" * 200_000 + b"</b></r>"
    sizes = [len(e.getparent()) for n, e in enumerate(stream_xml(io.BytesIO(data), "f", ["u"])) if n % 20_000 == 0]
    assert len(sizes) == 10
    assert max(sizes) < 40_000


@pytest.mark.parametrize(("declared", "codec"), [("UTF-8", "utf-8-sig"), ("UTF-16", "utf-16"), ("cp1252", "cp1252")])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_tree_is_written_as_it_was_saved(declared, codec, newline):
    doctype = "<!-- a > b -->\n<!DOCTYPE r SYSTEM 'absent.dtd'>\n"
    text = document("ä\n<![CDATA[<b>]]><!--c--><?p q?>&#13;", declared, doctype) + "<!--end-->\n"
    data = text.replace("\n", newline).encode(codec)
    assert parse_xml(data, "f").to_bytes() == data


def test_text_outside_the_code_page_is_written_as_references():
    parsed = parse_xml(document("ä", "ISO-8859-1").encode("latin-1"), "f")
    parsed.root[0].text = "Я"
    assert b"&#1071;" in parsed.to_bytes()


@both
def test_internal_entities_expand(read):
    assert read(document("&p;", doctype='<!DOCTYPE r SYSTEM "x.dtd" [<!ENTITY p "Pen]>">]>').encode()) == ["Pen]>"]


@both
@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE r [<!ENTITY e SYSTEM "{text}">]>',
        '<!DOCTYPE r SYSTEM "{dtd}">',
        '<!DOCTYPE r [<!ENTITY % d SYSTEM "{dtd}">%d;]>',
    ],
)
def test_nothing_external_is_loaded(read, doctype, tmp_path):
    (tmp_path / "t").write_text("private")
    (tmp_path / "d").write_text('<!ENTITY e "private">')
    doctype = doctype.format(text=(tmp_path / "t").as_uri(), dtd=(tmp_path / "d").as_uri())
    with pytest.raises(InputError, match="never loaded"):
        read(document("&e;", doctype=doctype).encode())


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))


@both
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document("&e10;", doctype=f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]>'), "entities expand"),
        (document("&e;" * 50_000, doctype=f'<!DOCTYPE r [<!ENTITY e "{"x" * 50_000}">]>'), "entities expand"),
        (document("<g>" * 300 + "</g>" * 300), "256 deep"),
        (document("<g>" * 100_000 + "</g>" * 100_000), "256 deep"),
        (document("a & b"), "line 3: the XML is not well-formed"),
        (document("&nbsp;"), "line 3: Entity 'nbsp'"),
        (document("a")[:-5], "not well-formed"),
        (document("a", "rot13"), "not supported"),
        ("", "empty"),
        ("source,target", "not an XML file"),
    ],
    ids=range(10),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text.encode())


def test_size_limits(tmp_path, monkeypatch):
    large = document("x" * 11_000_000).encode()
    assert len(by_tree(large)[0]) == 11_000_000
    with pytest.raises(InputError, match="8 MB"):
        by_stream(large)
    with pytest.raises(InputError, match="5,000,000 tags"):
        by_tree(document("<x/>" * 5_000_000).encode())
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 2**20)
    (tmp_path / "f").write_bytes(large)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_bytes(tmp_path / "f")
