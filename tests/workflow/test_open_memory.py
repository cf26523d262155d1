import os
import shutil
import threading

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.model import Example, Request, plain
from ebmt_cat.store.records import Review, Verdict
from ebmt_cat.store.shelf import cache_shelf
from ebmt_cat.store.store import Store
from ebmt_cat.translate.engine import Engine
from ebmt_cat.workflow import cached_index, file_changes
from ebmt_cat.workflow.memory import open_memory
from ebmt_cat.workflow.stores import import_memories, remove_import
from tests.support.memory_files import EN_DE, PAIRS, numbered_pairs, saved, texts, tmx, tmx_of, tu

BASE = numbered_pairs(200)


@pytest.fixture
def learnings(monkeypatch):
    """A list that gains an item each time an engine is learned afresh."""
    calls, learn = [], Engine.learn

    def counted(*arguments, **settings):
        calls.append(1)
        return learn(*arguments, **settings)

    monkeypatch.setattr(Engine, "learn", counted)
    return calls


@pytest.fixture
def tm(tmp_path):
    return saved(tmp_path / "memory.tmx", tmx_of(BASE))


@pytest.fixture
def store(tmp_path, tm):
    import_memories([tm], tmp_path / "store")
    return tmp_path / "store"


def known(memory):
    return sorted(texts(memory.engine.examples()))


def answer(memory, source):
    return plain(memory.engine.translate(Request((source,))).target)


def holds(folder, word):
    return any(word.encode() in file.read_bytes() for file in folder.rglob("*") if file.is_file())


def test_a_memory_is_learned_once_wherever_it_lies_and_its_warnings_are_repeated(tmp_path, learnings):
    content = tmx(tu(("en", "Open"), ("de", "Öffnen")), tu(("en", "Alone")))
    for path in (saved(tmp_path / client / "m.tmx", content) for client in "ab"):
        warnings = []
        assert answer(open_memory([path], warn=warnings.append), "Open") == "Öffnen"
        assert warnings == [f"{path}, line 6: skipped 1 unit without both en and de."]
    assert len(learnings) == 1


def test_a_few_more_units_are_added_without_learning_afresh(tm, learnings):
    open_memory([tm])
    for grown in ([*BASE, PAIRS[0]], [PAIRS[1], *BASE[:50], PAIRS[2], *BASE[50:], PAIRS[0]], BASE):
        saved(tm, tmx_of(grown))
        assert known(open_memory([tm])) == known(open_memory([tm])) == sorted(grown)
    assert len(learnings) == 1


@pytest.fixture
def outlined(tm, monkeypatch):
    """The memory, learned as a large one is. It has a unit that is skipped."""
    monkeypatch.setattr(cached_index, "_FEWEST_OUTLINED", 1)
    open_memory([saved(tm, tmx_of([*BASE, ("Alone", "")]))])
    return tm


@pytest.mark.parametrize("most_replayed", [0, 100])
def test_a_large_tmx_that_grows_is_not_read_again(outlined, monkeypatch, most_replayed):
    monkeypatch.setattr(cached_index, "_MOST_REPLAYED", most_replayed)
    monkeypatch.setattr(cached_index, "read_memories", None)
    for grown in ([*BASE, PAIRS[0]], [PAIRS[1], *BASE[:50], PAIRS[2], *BASE[50:], PAIRS[0]]):
        saved(outlined, tmx_of([*grown, ("Alone", "")], tool=f"tool {len(grown)}"))
        for warnings in ([], []):
            assert known(open_memory([outlined], warn=warnings.append)) == sorted(grown)
            assert warnings == [f"{outlined}, line {len(grown) + 5}: skipped 1 unit with an empty source or target."]


def test_a_large_tmx_that_is_edited_is_learned_afresh(outlined):
    edited = [*BASE[:50], PAIRS[0], *BASE[51:]]
    assert texts(open_memory([saved(outlined, tmx_of([*edited, ("Alone", "")]))]).engine.examples()) == edited


def test_damaged_outlines_cost_one_reading(outlined, learnings, monkeypatch):
    (path,) = cache_shelf().folder.rglob("outlines.zip")
    saved(path, path.read_bytes()[:1000] + bytes(100) + path.read_bytes()[1100:])
    for grown in ([*BASE, PAIRS[0]], [*BASE, *PAIRS]):
        assert known(open_memory([saved(outlined, tmx_of(grown))])) == sorted(grown)
        monkeypatch.setattr(cached_index, "read_memories", None)
    assert not learnings


def test_many_additions_are_saved_into_the_index(tm, store, learnings, monkeypatch):
    monkeypatch.setattr(cached_index, "_MOST_REPLAYED", 1)
    open_memory([tm], store)
    saved(tm, tmx_of([PAIRS[0], *BASE]))
    Store(store).add_reviews([Review("job", EN_DE, [Example(("New",), ("Neu",))])])
    open_memory([tm], store)
    assert len(Engine.open(cache_shelf().entries()[0].index)) == 402
    saved(tm, tmx_of([PAIRS[0], *BASE, PAIRS[1]]))
    Store(store).add_reviews([Review("job", EN_DE, [], [Verdict(201, True, "a")])])
    examples = list(open_memory([tm], store).engine.examples())
    assert (len(examples), len(learnings)) == (403, 1)
    assert texts(example for example in examples if example.feedback == -2) == [("New", "Neu")]
    saved(tm, tmx_of(BASE))
    assert PAIRS[0] not in known(open_memory([tm], store))


@pytest.mark.parametrize("changed", [BASE[1:], [PAIRS[0], *BASE[1:]], BASE[::-1], numbered_pairs(400)])
def test_any_other_change_is_learned_afresh(tm, learnings, changed):
    open_memory([tm])
    saved(tm, tmx_of(changed))
    assert texts(open_memory([tm]).engine.examples()) == changed
    assert (len(learnings), len(cache_shelf().entries())) == (2, 1)


def test_two_clients_with_one_file_name_stay_apart(tmp_path, tm):
    other = saved(tmp_path / "other" / tm.name, tmx_of([*BASE, *PAIRS]))
    assert [len(open_memory([path]).engine) for path in (other, tm, other)] == [203, 200, 203]


def test_a_large_file_is_not_read_again_until_it_changes(tm, monkeypatch):
    monkeypatch.setattr(file_changes, "_ALWAYS_HASHED_BYTES", 0)
    os.utime(tm, (1e9, 1e9))
    open_memory([tm])
    with monkeypatch.context() as patch:
        patch.setattr(file_changes, "open_file", None)
        patch.setattr(cached_index, "read_memories", None)
        assert len(open_memory([tm]).engine) == 200
    saved(tm, tm.read_bytes().replace(b"Seite", b"Kante"))
    assert answer(open_memory([tm]), BASE[0][0]).endswith("Kante.")


@pytest.mark.parametrize("damage", ["manifest", "truncated", "missing"])
def test_a_damaged_index_is_rebuilt(tm, learnings, damage):
    open_memory([tm])
    (entry,) = cache_shelf().entries()
    largest = max(entry.index.iterdir(), key=lambda file: file.stat().st_size)
    if damage == "manifest":
        saved(entry.folder / "manifest.json", (entry.folder / "manifest.json").read_text().replace("[]", "[1]"))
    elif damage == "truncated":
        saved(largest, largest.read_bytes()[:200])
    else:
        largest.unlink()
    assert known(open_memory([tm])) == known(open_memory([tm])) == sorted(BASE)
    assert len(learnings) == 2


def test_the_cache_is_private_bounded_and_can_be_cleared(cli, cache, tmp_path, tm, monkeypatch):
    stranger = saved(cache / "indexes" / "notes.txt", "not ours")
    monkeypatch.setenv("EBMT_CAT_CACHE_MB", "0")
    open_memory([saved(tmp_path / "first.tmx", tmx_of(PAIRS))])
    open_memory([tm])
    assert holds(cache, "Zeichnen") and not holds(cache, "Kontur")
    (entry,) = cache_shelf().entries()
    if os.name != "nt":
        assert {path.stat().st_mode & 0o077 for path in [entry.folder, *entry.folder.rglob("*")]} == {0}
    assert "Deleted 1 index" in cli("cache", "clear").out
    assert not holds(cache, "Zeichnen") and stranger.exists()


def test_a_cache_that_cannot_be_written_only_costs_time(tm, monkeypatch):
    monkeypatch.setenv("EBMT_CAT_CACHE", str(tm / "below a file"))
    warnings = []
    assert len(open_memory([tm], warn=warnings.append).engine) == 200
    assert "no index can be kept here" in warnings[0]


def test_a_grown_store_is_added_to_and_its_feedback_applied(store, learnings):
    open_memory(store=store)
    Store(store).add_reviews([Review("job", EN_DE, [Example((BASE[0][0],), ("Neu",))], [Verdict(2, True, "a")])])
    memory = open_memory(store=store)
    assert (answer(memory, BASE[0][0]), memory.engine.example(2).feedback, len(learnings)) == ("Neu", -2, 1)


def test_a_removed_import_is_gone_from_every_index(cache, tmp_path, tm, store):
    import_memories([saved(tmp_path / "secret.tmx", tmx_of(PAIRS))], store)
    assert [len(open_memory(tms, store).engine) for tms in ([], [tm])] == [203, 403]
    remove_import(store, "secret.tmx")
    assert not holds(store, "Kontur") and not holds(cache, "Kontur")
    assert known(open_memory(store=store)) == sorted(BASE)


def test_a_store_restored_from_a_backup_does_not_use_the_later_index(tmp_path, store):
    shutil.copy(store / "examples.sqlite", tmp_path / "backup")
    import_memories([saved(tmp_path / "a.tmx", tmx_of(PAIRS[:1]))], store)
    open_memory(store=store)
    shutil.copy(tmp_path / "backup", store / "examples.sqlite")
    import_memories([saved(tmp_path / "a.tmx", tmx_of(PAIRS[1:]))], store)
    assert known(open_memory(store=store)) == sorted([*BASE, *PAIRS[1:]])


@pytest.mark.parametrize("kind", ["tm", "store", "both"])
def test_what_is_learned_wins_at_once_and_lasts_in_a_store(tm, store, kind):
    where = ([] if kind == "store" else [tm], None if kind == "tm" else store)
    memory, source = open_memory(*where), BASE[0][0]
    steps = [(memory.learn([Example((source,), (target,))]), answer(memory, source)) for target in "ABBA"]
    assert steps == [(1, "A"), (1, "B"), (0, "B"), (1, "A")]
    memory.relearn()
    assert answer(memory, source) == "A"
    assert answer(open_memory(*where), source) == (BASE[0][1] if kind == "tm" else "A")


def test_examples_learned_during_relearning_are_kept(tm, monkeypatch):
    memory, learn = open_memory([tm]), Engine.learn

    def interrupted(*arguments, **settings):
        editor = threading.Thread(target=memory.learn, args=[[Example(("Meanwhile",), ("Inzwischen",))]])
        editor.start()
        editor.join()
        return learn(*arguments, **settings)

    monkeypatch.setattr(Engine, "learn", interrupted)
    memory.relearn()
    assert answer(memory, "Meanwhile") == "Inzwischen"


def test_languages_come_from_the_memory_only_if_it_leaves_no_choice(tmp_path, store):
    path = saved(tmp_path / "m.tmx", tmx(tu(("EN-GB", "Open"), ("de", "Öffnen"), ("fr", "Ouvrir"))))
    assert open_memory([path], target_lang="fr").languages == ("en-GB", "fr")
    with pytest.raises(InputError, match=r"en-GB to de, en-GB to fr\. Choose one with --target-lang"):
        open_memory([path])
    with pytest.raises(InputError, match="no translations from en to ja; it holds en to de"):
        open_memory(store=store, source_lang="en", target_lang="ja")
    assert len(open_memory([path], tmp_path / "new", source_lang="en", target_lang="ja", allow_empty=True).engine) == 0
    with pytest.raises(InputError, match="its languages are en-GB, de, fr"):
        open_memory([path], source_lang="en", target_lang="ja")


def test_corrected_word_links_are_kept_and_used(cli, tmp_path, store):
    table = tmp_path / "links.tsv"
    assert cli("links", "export", "--store", store, "-o", table).code == 0
    assert "of 0 examples" in cli("links", "import", table, "--store", store).out
    rows = table.read_text("utf-8").splitlines()
    rows[1] = rows[1].rpartition("\t")[0] + "\t0-0 0-1 1-6 5-2"
    saved(table, "\n".join(rows[:2]))
    assert "of 1 example." in cli("links", "import", table, "--store", store).out
    assert sorted(open_memory(store=store).engine.links(1)) == [(0, 0), (0, 1), (1, 6), (5, 2)]
    saved(table, rows[1] + " 9-0")
    assert "line 1: '9-0' is not a link" in cli("links", "import", table, "--store", store).err
