import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.model import Code, CodeKind
from tests.support.memory_files import PAIRS, read, saved, texts
from tests.support.native_files import zipped

HEADER = "%20260101~120000\t%User ID,AB\t%TU=00000000\t%EN\t%Wordfast TM v.546/00\t%DE\t%---1\n"
QUOTED = [*PAIRS, ('"Quoted"', '"Zitiert" hier')]


def units(pairs, start="20260131~120000\tAB\t0"):
    return "".join(f"{start}\tEN\t{source}\tDE\t{target}\n" for source, target in pairs)


def as_excel_saves(text):
    rows = [line.split("\t") for line in text.split("\n")]
    quoted = [['"' + cell.replace('"', '""') + '"' if {*cell} & {*'",'} else cell for cell in row] for row in rows]
    return "\n".join(map("\t".join, quoted))


TEXT = HEADER + units(QUOTED)
SAVED_WAYS = {
    "Classic": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "ANSI": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": TEXT.replace("\n", "\r").encode("utf-8-sig"),
    "attributes and blank lines": TEXT.replace("\n", "\tsubject\tclient\t\n\n"),
    "a title, and a header in small letters": "Our memory\n\n" + HEADER.lower() + units(QUOTED),
    "no header": units(QUOTED),
    "optional fields empty": HEADER + units(QUOTED, "\t\t").replace("\tEN\t", "\t\t").replace("\tDE\t", "\t\t"),
    "through Excel": as_excel_saves(TEXT),
    "zipped with a read-me": zipped({"m.txt": TEXT, "readme.txt": "one\ttwo\n"}),
}


@pytest.mark.parametrize("way", SAVED_WAYS)
def test_it_reads_the_same_however_it_was_saved(tmp_path, way):
    assert texts(read(saved(tmp_path / "m.txt", SAVED_WAYS[way]))) == QUOTED


def test_only_a_wordfast_text_is_taken_from_a_folder(tmp_path):
    saved(tmp_path / "m.TXT", SAVED_WAYS["Classic"])
    saved(tmp_path / "glossary.txt", "layer\tEbene\n")
    assert texts(read(tmp_path)) == QUOTED


def test_one_that_was_saved_as_csv_is_not_misread(tmp_path):
    with pytest.raises(InputError, match="line 1: this is a Wordfast memory"):
        read(saved(tmp_path / "m.csv", (HEADER + units(PAIRS[:1])).replace("\t", ";")))


def test_placeholders_and_dates(tmp_path):
    pair = ("&tA;R&'26;D &'96; AT&T;&t9;now&tB;", '&tB;F&\'26;E&t#;jetzt&tA;&t=<i a="b\\;">;')
    (example,) = read(saved(tmp_path / "m.txt", HEADER + units([pair])))
    first, second, third = (Code(CodeKind.ALONE, number) for number in "123")
    assert example.source == (first, "R&D – AT&T;\tnow", second)
    assert example.target == (second, "F&E\njetzt", first, third)
    assert example.date == "20260131T120000Z"


def test_units_that_are_left_out_are_located(tmp_path):
    others = units([("Old", "Alt")], "xx260131~120000\tAB\t0") + "half a line\n" + units([("A\ttab", "B"), ("C", "")])
    warnings = []
    assert texts(read(saved(tmp_path / "m.txt", HEADER + others + units(PAIRS)), warnings=warnings)) == PAIRS
    assert sorted(warning.partition("m.txt, ")[2] for warning in warnings) == [
        "line 2: skipped 1 unit marked as deleted.",
        "line 3: skipped 1 unit with too few fields.",
        "line 4: skipped 1 unit without both en and de.",
        "line 5: skipped 1 unit with an empty source or target.",
    ]
