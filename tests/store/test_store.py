import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ebmt_cat.model import Code, CodeKind, Example, LanguagePair
from ebmt_cat.store.records import Review, Verdict
from ebmt_cat.store.store import Store
from ebmt_cat.workflow.stores import import_memories
from tests.support.memory_files import EN_DE, PAIRS, numbered_pairs, saved, texts, tmx, tmx_of, tu


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


def imported(store, name, pairs, languages=EN_DE):
    return import_memories([saved(store.folder.parent / name, tmx_of(pairs, languages))], store.folder)[0]


def held(store, languages=EN_DE):
    return [example for _, example in store.units(store.snapshot(LanguagePair(*languages)))]


def confirm(store, *pairs, verdicts=(), languages=EN_DE):
    examples = [Example((source,), (target,), previous="".join(context)) for source, target, *context in pairs]
    return store.add_reviews([Review("job.xlf", LanguagePair(*languages), examples, verdicts)])[0]


def winner(store):
    return max(held(store), key=lambda e: (e.reviewed, e.feedback, e.date, e.id)).target[0]


def test_duplicates_add_nothing(store):
    first = imported(store, "a.tmx", [*PAIRS, PAIRS[0]])
    before = held(store)
    again, shuffled = imported(store, "a.tmx", [*PAIRS, PAIRS[0]]), imported(store, "b.tmx", PAIRS[::-1])
    assert [(r.added, r.duplicates) for r in (first, again, shuffled)] == [(3, 1), (0, 4), (0, 3)]
    assert held(store) == before and len(before) == 3
    assert [record.name for record in store.contents()[1]] == ["a.tmx", "b.tmx"]


def test_a_translation_confirmed_again_wins_again(store):
    imported(store, "a.tmx", [("Open", "Öffnen")])
    outcomes = []
    for target in ["Offen", "Offen", "Öffnen", "Offen"]:
        result = confirm(store, ("Open", target))
        outcomes.append((winner(store), result.added, result.confirmed, result.duplicates))
    assert outcomes == [("Offen", 1, 0, 0), ("Offen", 0, 0, 1), ("Öffnen", 0, 1, 0), ("Offen", 0, 1, 0)]
    assert len(held(store)) == 2


def test_each_context_keeps_its_translation_and_a_second_reimport_changes_nothing(store):
    job = [("Open", "Öffnen", "File"), ("Open", "Offen", "State"), ("Open", "Öffnen", "Menu")]
    confirm(store, *job)
    before = held(store), store.contents()
    assert [(e.previous, e.target[0]) for e in before[0]] == [(context, target) for _, target, context in job]
    assert confirm(store, *job).duplicates == 3
    assert (held(store), store.contents()) == before


def test_a_verdict_counts_once_recovers_only_so_far_and_goes_with_its_import(store):
    imported(store, "a.tmx", PAIRS)
    values = []
    for misled, occasion in [(False, "a"), (True, "b"), (True, "b"), (True, "c"), (False, "d")]:
        confirm(store, (occasion, "x"), verdicts=[Verdict(1, misled, occasion), Verdict(10**30, True, occasion)])
        values.append(store.example(1, EN_DE).feedback)
    assert values == [-1, -2, -2, -3, -2]
    store.remove_import("3")
    assert store.example(1, EN_DE).feedback == -1


def test_removing_an_import_leaves_what_others_brought_and_no_trace_of_the_rest(cli, store):
    imported(store, "secret.tmx", [("Merger plan", "Fusionsplan"), PAIRS[0]])
    imported(store, "b.tmx", PAIRS)
    assert "1 example fewer" in cli("store", "remove", "secret.tmx", "--store", store.folder).out
    assert texts(held(store)) == PAIRS
    content = (store.folder / "examples.sqlite").read_bytes()
    assert b"Merger" not in content and b"secret" not in content
    listing = json.loads(cli("store", "list", "--store", store.folder, "--json").out)
    assert listing["pairs"] == [{"source_lang": "en", "target_lang": "de", "examples": 3}]
    assert [(record["id"], record["name"]) for record in listing["imports"]] == [(2, "b.tmx")]
    assert cli("store", "remove", "1", "--store", store.folder).code == 1


def test_another_region_serves_until_a_memory_in_the_wanted_one_arrives(store):
    brazil = ("en", "pt-BR")
    imported(store, "pt.tmx", [("file", "ficheiro")], ("EN-GB", "pt-PT"))
    imported(store, "de.tmx", PAIRS)
    confirm(store, ("screen", "tela"), languages=brazil)
    assert texts(held(store, brazil)) == [("file", "ficheiro"), ("screen", "tela")]
    imported(store, "br.tmx", [("file", "arquivo")], brazil)
    assert texts(held(store, brazil)) == [("screen", "tela"), ("file", "arquivo")]


def test_export_then_import_loses_nothing(cli, store, tmp_path):
    unit = tu(
        ("en", 'A <ph x="3">&lt;br/></ph>'),
        ("de", 'Ein <ph x="3"/>'),
        ("fr", "Un"),
        attributes=' changedate="20200101T000000Z"',
    )
    cli("import", saved(tmp_path / "a.tmx", tmx(unit)), "--store", store.folder)
    imported(store, "b.tmx", [("Open", "Öffnen"), ("x", "y"), ("Open", "Offen"), ("Open", "Öffnen")])
    confirm(store, ("Zu", "Shut", "before"), languages=("de", "en"), verdicts=[Verdict(1, True, "a")])
    store.add_corrections("links.tsv", [replace(held(store)[0], links=((0, 0),))])
    assert cli("export", "--store", store.folder, "-o", tmp_path / "out.tmx.gz").code == 0
    copy = Store(tmp_path / "copy")
    assert cli("import", tmp_path / "out.tmx.gz", "--store", copy.folder).code == 0
    original, copied = ([(pair, replace(e, id=0)) for pair, e in each.all_units()] for each in (store, copy))
    assert copied == original and len(original) == 7
    import_memories([tmp_path / "out.tmx.gz"], copy.folder)
    assert [(pair, replace(e, id=0)) for pair, e in copy.all_units()] == original


@pytest.mark.parametrize("content", [None, tmx(), tmx_of(PAIRS[:1])[:-20], "<xliff/>", tmx_of(PAIRS, ("en", "fr"))])
def test_one_bad_file_changes_and_creates_nothing(cli, store, tmp_path, content):
    bad = tmp_path / "bad.tmx" if content is None else saved(tmp_path / "bad.tmx", content)
    good = saved(tmp_path / "good.tmx", tmx_of([("New", "Neu")]))
    imported(store, "a.tmx", PAIRS)
    before = (store.folder / "examples.sqlite").read_bytes()
    for folder in (store.folder, tmp_path / "new"):
        result = cli("import", good, bad, "--store", folder, "--target-lang", "de")
        assert (result.code, result.out, result.err.count("\n")) == (1, "", 1) and "bad.tmx" in result.err
    assert (store.folder / "examples.sqlite").read_bytes() == before
    assert not (tmp_path / "new").exists()


def test_a_later_format_is_refused_by_name(cli, store, tmp_path):
    imported(store, "a.tmx", PAIRS)
    with closing(sqlite3.connect(store.folder / "examples.sqlite")) as database:
        database.execute("PRAGMA user_version = 99")
    before = (store.folder / "examples.sqlite").read_bytes()
    for command in (["import", tmp_path / "a.tmx"], ["store", "list"], ["export", "-o", tmp_path / "out.tmx"]):
        result = cli(*command, "--store", store.folder)
        assert result.code == 1 and "format 99" in result.err
    assert (store.folder / "examples.sqlite").read_bytes() == before


def test_a_damaged_or_missing_store_is_named(cli, store):
    assert "there is no store here" in cli("store", "list", "--store", store.folder).err
    saved(store.folder / "examples.sqlite", b"not a database" * 100)
    assert "the store is damaged" in cli("store", "list", "--store", store.folder).err


def test_a_store_in_format_1_still_opens(store, tmp_path):
    store.folder.mkdir()
    with closing(sqlite3.connect(store.folder / "examples.sqlite")) as database:
        database.executescript((Path(__file__).parent / "data/store-format-1.sql").read_text("utf-8"))
    bold, end = Code(CodeKind.OPEN, "1", "bold", "<b>"), Code(CodeKind.CLOSE, "1", "bold", "</b>")
    assert held(store) == [
        Example(
            ("Click ", bold, "Save", end),
            (bold, "Speichern", end, " klicken"),
            1,
            "a.tmx",
            "20200101T000000Z",
            following="Open",
            feedback=-2,
            links=((0, 10), (6, 0)),
        ),
        Example(("Open",), ("Öffnen",), 2, "a.tmx", previous="Click Save"),
        Example(("Open",), ("Offen",), 4, "job.xlf", "20260131T120000Z", "State", reviewed=True),
    ]
    assert texts(held(store, ("en", "fr"))) == [("Open", "Ouvrir")]
    # Its keys still mean the same: what it holds is recognised, and its verdict is not counted again.
    assert imported(store, "b.tmx", [("Open", "Öffnen")]).duplicates == 1
    result = confirm(store, ("Open", "Offen", "State"), verdicts=[Verdict(1, True, "segment 1")])
    assert (result.duplicates, result.feedback) == (1, 0)


def test_a_store_in_format_1_is_upgraded_by_writing_and_never_by_reading(store):
    store.folder.mkdir()
    path = store.folder / "examples.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.executescript((Path(__file__).parent / "data/store-format-1.sql").read_text("utf-8"))
    original, before = path.read_bytes(), held(store)
    assert store.contents()[1] and path.read_bytes() == original
    keyed = Example(("Open",), ("Öffnen",), key="button", plural="one")
    store.add_memories([("b.po", [(LanguagePair("en", "de"), keyed)])])
    after = held(store)
    assert (after[-1].key, after[-1].plural) == ("button", "one")
    assert after[:-1] == before
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (2,)


UNITS = st.lists(
    st.tuples(st.sampled_from("ab"), st.sampled_from("XYZ"), st.sampled_from("pq")), min_size=1, max_size=5
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.booleans(), UNITS), min_size=1, max_size=4), st.data())
def test_any_history_is_idempotent_exportable_and_reversible(tmp_path_factory, history, data):
    folder = tmp_path_factory.mktemp("history")
    store, copy = Store(folder / "store"), Store(folder / "copy")
    brought = {}
    for number, (reviewed, units) in enumerate(history):
        examples = [Example((source,), (target,), previous=context) for source, target, context in units]
        states = []
        for _ in range(2):
            if reviewed:
                store.add_reviews([Review(f"file {number}", EN_DE, examples)])
            else:
                store.add_memories([(f"file {number}", [(EN_DE, example) for example in examples])])
            states.append((held(store), store.contents()))
        assert states[0] == states[1]
        brought[f"file {number}"] = set(texts(examples))
    copy.add_memories([("export", store.all_units())])
    assert [replace(e, id=0) for e in held(copy)] == [replace(e, id=0) for e in held(store)]
    removed = data.draw(st.sampled_from(list(brought)))
    store.remove_import(removed)
    assert set(texts(held(store))) == set().union(*(pairs for name, pairs in brought.items() if name != removed))


def test_confirming_one_segment_takes_no_more_steps_in_a_larger_store(store, monkeypatch):
    steps, connect = [], sqlite3.connect

    def counting(*arguments, **settings):
        connection = connect(*arguments, **settings)
        connection.set_progress_handler(lambda: steps.append(1), 10)
        return connection

    counts = []
    for size in (20, 2000):
        imported(store, f"{size}.tmx", numbered_pairs(size))
        with monkeypatch.context() as patch:
            patch.setattr(sqlite3, "connect", counting)
            steps.clear()
            before = store.snapshot(EN_DE)
            confirm(store, (f"New {size}", "Neu"))
            assert len(list(store.units(store.snapshot(EN_DE), before.last_id))) == 1
        counts.append(len(steps))
    assert counts[1] < 1.5 * counts[0]
