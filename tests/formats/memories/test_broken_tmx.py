import gzip

import pytest
from lxml import etree

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files import salvage
from ebmt_cat.formats.memories.tmx_split import split_tmx
from ebmt_cat.model import codes_of
from tests.support.memory_files import EN_DE, PAIRS, numbered_pairs, read, saved, texts, tmx, tmx_of, tu
from tests.support.native_files import zipped

BEFORE = tu(("en", 'Fish &amp; <ph x="1">&lt;br/></ph>chips'), ("de", 'Fisch &amp; <ph x="1">&lt;br/></ph>Pommes'))
AFTER = tu(
    ("en", "<![CDATA[Write </tu> or <tu>]]>"), ("de", "Größe \ufffd"), attributes=' changedate="20260131T120000Z"'
)
SOUND = tu(("en", "Nuts"), ("de", "Muttern"))
BROKEN = {
    "ampersand": (SOUND.replace("Nuts", "Nuts & bolts"), 'a bare "&", which must be written "&amp;"'),
    "ampersand in a word": (SOUND.replace("Nuts", "R&D"), 'a bare "&"'),
    "entity": (SOUND.replace("Nuts", "5&nbsp;kg"), "an entity that XML lacks"),
    "less than": (SOUND.replace("Nuts", "a < b"), 'a bare "<"'),
    "open tag": (SOUND.replace("Nuts", "Nuts<br>"), "a tag that is not closed"),
    "attribute": (SOUND.replace('"de"', '"de'), ""),
    "open comment": (SOUND.replace("Nuts", "<!-- Nuts"), "markup that is not XML"),
    "no end": (SOUND.replace("</tu>", ""), "a cut-off end"),
    "half": (SOUND[:32] + "\n", "a cut-off end"),
    "no start": (SOUND.replace("<tu>", ""), "a missing start tag"),
}
WAYS = {
    "plain": str.encode,
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped({"m.tmx": text}),
    "namespace": lambda text: text.replace("<tmx", '<tmx xmlns="http://www.lisa.org/tmx14"').encode(),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_unit_costs_only_itself(tmp_path, name, way):
    unit, fault = BROKEN[name]
    expected = read(saved(tmp_path / "m.tmx", tmx(BEFORE, tu(("en", "No translation")), AFTER)))
    warnings = []
    assert read(saved(tmp_path / "m.tmx", WAYS[way](tmx(BEFORE, unit, AFTER))), warnings=warnings) == expected
    (warning,) = warnings
    assert f"m.tmx, line 6: skipped 1 unit with {fault}" in warning


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_off_anywhere_keeps_its_whole_units(tmp_path, encoding):
    whole = tmx_of(PAIRS).encode(encoding)
    first, last = (len(tmx_of(PAIRS).partition(end)[0].encode(encoding)) for end in ("<seg>Save", "</tmx>"))
    for length in range(first, last):
        warnings = []
        found = texts(read(saved(tmp_path / "m.tmx", whole[:length]), warnings=warnings))
        assert found == PAIRS[: whole[:length].decode(encoding, "ignore").count("</tu>")]
        assert any("the file is cut off" in warning for warning in warnings)


def test_faults_far_into_a_file_lose_and_repeat_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(salvage, "MAX_RECORD_BYTES", 100_000)
    pairs = numbered_pairs(15_000)
    text, lost = tmx_of(pairs), range(9_000, 15_000, 200)
    for number in lost:
        text = text.replace(f"shape {number} ", "shape & ")
    warnings = []
    found = read(saved(tmp_path / "m.tmx.gz", gzip.compress(text.encode())), warnings=warnings)
    assert texts(found) == [pair for number, pair in enumerate(pairs) if number not in lost]
    assert "line 9005: skipped 1 unit" in warnings[0]
    assert "line 13005: skipped 10 units" in warnings[-1]


def test_an_open_cdata_section_does_not_swallow_the_later_units(tmp_path):
    path = saved(tmp_path / "m.tmx", tmx(SOUND.replace("Nuts", "<![CDATA[Bolts"), SOUND))
    assert texts(read(path)) == [("Nuts", "Muttern")]


def test_a_unit_in_a_comment_stays_unread(tmp_path):
    path = saved(tmp_path / "m.tmx", tmx(BROKEN["ampersand"][0], f"<!-- {BEFORE} -->", SOUND))
    assert texts(read(path)) == [("Nuts", "Muttern")]


def test_a_broken_header_still_says_how_to_read_the_units(tmp_path):
    warnings = []
    path = saved(tmp_path / "m.tmx", tmx(tu(("en", "Go&lt;x1/>"), ("de", "Los&lt;x1/>")), tool="OmegaT & more"))
    (example,) = read(path, warnings=warnings)
    assert [code.data for code in codes_of(example.target)] == ["<x1/>"]
    assert "line 3" in warnings[0] and "all of them were read" in warnings[0]


def test_two_memories_joined_into_one_file_are_both_read(tmp_path):
    assert texts(read(saved(tmp_path / "m.tmx", tmx_of(PAIRS[:1]) + tmx_of(PAIRS[1:])))) == PAIRS


def test_a_stray_byte_costs_one_unit_but_a_wrong_encoding_is_refused(tmp_path):
    stray = tmx_of(PAIRS).encode().replace(b"Save", b"S\xe4ve")
    assert texts(read(saved(tmp_path / "m.tmx", stray))) == PAIRS[::2]
    with pytest.raises(InputError, match="another encoding"):
        read(saved(tmp_path / "m.tmx", tmx_of([("a", "b"), *PAIRS], ("de", "pl")).encode("cp1252")), ("de", "pl"))


@pytest.mark.parametrize(
    ("units", "doctype", "cause"),
    [
        ([], "", 'line 5: the XML is not well-formed: it has a bare "&"'),
        ([SOUND, tu(("en", "<hi>" * 300 + "</hi>" * 300))], "", "256 deep"),
        ([SOUND, tu(("en", "x" * 9_000_000))], "", "8 MB"),
        ([SOUND], '<!DOCTYPE tmx [<!ENTITY e "x">]>', "not well-formed"),
    ],
    ids=["nothing sound", "deep", "large", "entities"],
)
def test_what_cannot_be_salvaged_is_refused(tmp_path, units, doctype, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path / "m.tmx", tmx(BROKEN["ampersand"][0], *units).replace("<tmx", f"{doctype}<tmx")))


def test_cleaning_keeps_a_broken_unit_among_the_removed(tmp_path):
    path = saved(tmp_path / "m.tmx", tmx(SOUND.replace("Nuts", "Nuts --- & bolts"), SOUND))
    split_tmx(path, EN_DE, lambda example: "", tmp_path / "kept.tmx", tmp_path / "removed.tmx")
    assert etree.parse(tmp_path / "kept.tmx").xpath("/tmx[@version='1.4']//seg/text()") == ["Nuts", "Muttern"]
    (comment,) = etree.parse(tmp_path / "removed.tmx").xpath("//comment()")
    assert "& bolts" in comment.text
