import gzip
import sqlite3
import tempfile
from contextlib import closing
from xml.sax.saxutils import escape

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import Code, CodeKind, Example
from tests.support.memory_files import EN_DE, PAIRS, numbered_pairs, read, saved, texts
from tests.support.native_files import sdltm, trados_segment, zipped


def stored(pairs):
    return [[trados_segment(escape(text)) for text in pair] for pair in pairs]


def test_tags_dates_and_neighbours(tmp_path):
    source = trados_segment(("Start", 1, 1), "Save", ("End", 1, 0), " as ", ("Standalone", 2, 2))
    target = trados_segment("Als ", ("LockedContent", 1, 2), " ", ("Start", 2, 1), "sichern", ("End", 2, 0))
    path = sdltm(tmp_path / "m.sdltm", [*stored(PAIRS[:1]), (source, target), *stored(PAIRS[2:])])
    start, end, alone = Code(CodeKind.OPEN, "1"), Code(CodeKind.CLOSE, "1"), Code(CodeKind.ALONE, "2")
    assert read(path)[1] == Example(
        (start, "Save", end, " as ", alone),
        ("Als ", alone, " ", start, "sichern", end),
        origin="m.sdltm",
        date="20260131T120000Z",
        previous=PAIRS[0][0],
        following=PAIRS[2][0],
    )
    assert texts(read(path, ("de", "en")))[0] == PAIRS[0][::-1]


@pytest.mark.parametrize("then", ["", "PRAGMA journal_mode = WAL"])
def test_it_is_only_read_wherever_it_lies(tmp_path, monkeypatch, then):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = sdltm(tmp_path / "Büro #1 100%" / "m.sdltm", stored(PAIRS), then)
    data = path.read_bytes()
    packed = [saved(tmp_path / "m.gz", gzip.compress(data)), saved(tmp_path / "m.zip", zipped({"Tm\\m.sdltm": data}))]
    before = sorted(tmp_path.rglob("*"))
    for given in (path, path.parent, *packed):
        assert texts(read(given)) == PAIRS
    assert (sorted(tmp_path.rglob("*")), path.read_bytes()) == (before, data)


def test_what_another_program_has_in_its_journal_is_read(tmp_path):
    path = sdltm(tmp_path / "m.sdltm", stored(PAIRS), "PRAGMA journal_mode = WAL")
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("DELETE FROM translation_units WHERE id = 1")
        assert texts(read(path)) == PAIRS[1:]


def test_a_change_during_the_reading_is_noticed(tmp_path):
    path = sdltm(tmp_path / "m.sdltm", stored(PAIRS))
    examples = read_memories([path], EN_DE)
    next(examples)
    with closing(sqlite3.connect(path, isolation_level=None, timeout=0)) as other:
        other.execute("CREATE TABLE more(x)")
    with pytest.raises(InputError, match="another program changed it"):
        list(examples)


def test_a_bad_unit_costs_only_itself(tmp_path):
    good = trados_segment("Line&#xB;break")
    path = sdltm(tmp_path / "m.sdltm", [(good[:-9], good), (good, None), (b"\xff", good), (good, good)])
    warnings = []
    assert texts(read(path, ("en-US", "de-DE"), warnings)) == [("Line break", "Line break")]
    assert [warning.partition("m.sdltm, ")[2][:40] for warning in warnings] == [
        "unit 1: skipped 2 units whose text is da",
        "unit 2: skipped 1 unit with an empty sou",
    ]


@pytest.mark.parametrize(
    ("then", "cause"),
    [
        ("UPDATE parameters SET value = '12.0'", r"unknown version \(12.0\)"),
        ("ALTER TABLE translation_units RENAME source_segment TO text", "unknown version .* source_segment"),
        ("ALTER TABLE translation_units RENAME TO u; CREATE VIEW translation_units AS SELECT * FROM u", "unknown"),
        ("DROP TABLE translation_units; DROP TABLE translation_memories", "not a Trados memory"),
        ("DELETE FROM translation_units", "the memory is empty"),
        ("UPDATE translation_memories SET target_language = 'fr-FR'", "its languages are en-US, fr-FR"),
        ("UPDATE translation_units SET source_segment = zeroblob(9000000) WHERE id = 1", "limit of 8 MB"),
    ],
)
def test_a_database_of_no_use_is_refused(tmp_path, then, cause):
    with pytest.raises(InputError, match=cause):
        read(sdltm(tmp_path / "m.sdltm", stored(PAIRS), then))


def test_a_damaged_file_is_refused(tmp_path):
    data = sdltm(tmp_path / "m.sdltm", stored(numbered_pairs(500))).read_bytes()
    for damaged in (data[: len(data) // 2], data[:40], data[::-1]):
        with pytest.raises(InputError, match="damaged"):
            read(saved(tmp_path / "m.sdltm", damaged))
