"""A killed process, a full disk or a second process leaves the user's data whole, and the next run works."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ebmt_cat.store.shelf import cache_shelf
from ebmt_cat.store.store import Store
from ebmt_cat.workflow.memory import open_memory
from ebmt_cat.workflow.stores import import_memories
from tests.support.interrupted import KILLED
from tests.support.memory_files import PAIRS, numbered_pairs, read, saved, texts, tmx_of

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
MORE = numbered_pairs(150)
REVIEWED = "".join(
    f'<trans-unit id="{n}" approved="yes"><source>{source}</source><target state="final">{target}</target></trans-unit>'
    for n, (source, target) in enumerate(MORE)
)
COMMANDS = {
    "import": "import more.tmx --store store",
    "first import": "import more.tmx --store new",
    "reimport": "reimport job.xlf --store store",
    "reimport to a TMX": "reimport job.xlf --tm memory.tmx",
    "export": "export --store store -o earlier.tmx",
    "remove": "store remove 1 --store store",
}


@pytest.fixture
def work(tmp_path):
    folder = tmp_path / "work"
    import_memories([saved(folder / "memory.tmx", tmx_of(PAIRS))], folder / "store")
    saved(folder / "more.tmx", tmx_of(MORE))
    saved(folder / "earlier.tmx", tmx_of(PAIRS[:1]))
    start = '<xliff version="1.2"><file original="f" datatype="x" source-language="en" target-language="de"><body>'
    saved(folder / "job.xlf", f"{start}{REVIEWED}</body></file></xliff>")
    return folder


def in_folder(folder, command):
    words = command.split()
    after_option = [False, *(word in ("--store", "--tm", "-o") for word in words)]
    return [
        folder / word if "." in word or is_path else word for word, is_path in zip(words, after_option, strict=False)
    ]


def start(mishap, number, folder, arguments):
    command = [sys.executable, ROOT / "tests/support/interrupted.py", mishap, str(number), folder, *arguments]
    return subprocess.Popen(
        command, env=os.environ | ENVIRONMENT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    )


def run(*arguments):
    process = start(*arguments)
    out, err = process.communicate()
    return process.returncode, out, err


def state(cli, folder):
    stores = [
        texts(example for _, example in Store(folder / name).all_units())
        for name in ("store", "new")
        if "no store here" not in cli("store", "list", "--store", folder / name).err
    ]
    return stores, texts(read(folder / "memory.tmx")), texts(read(folder / "earlier.tmx"))


def spread(steps, count=5):
    return sorted({1 + (steps - 1) * n // count for n in range(1, count + 1)} | {max(steps - 2, 1)})


@pytest.mark.parametrize("name", COMMANDS)
def test_a_killed_command_leaves_all_or_nothing(cli, tmp_path, work, name):
    before, whole = state(cli, work), shutil.copytree(work, tmp_path / "whole")
    _, out, _ = run("kill", 0, whole, in_folder(whole, COMMANDS[name]))
    after = state(cli, whole)
    assert after != before
    for step in spread(int(out.split()[-1]), 3):
        folder = shutil.copytree(work, tmp_path / f"killed-{step}")
        arguments = in_folder(folder, COMMANDS[name])
        assert run("kill", step, folder, arguments)[0] == KILLED
        assert state(cli, folder) in (before, after)
        cli(*arguments)
        assert state(cli, folder) == after


def test_a_backup_after_a_killed_import_is_whole(cli, tmp_path, work):
    whole = shutil.copytree(work, tmp_path / "whole")
    _, out, _ = run("kill", 0, whole, in_folder(whole, COMMANDS["import"]))
    assert run("kill", int(out.split()[-1]) - 2, work, in_folder(work, COMMANDS["import"]))[0] == KILLED
    assert (work / "store/examples.sqlite-journal").exists()
    backup = tmp_path / "backup"
    assert "3 examples" in cli("store", "backup", "--store", work / "store", "-o", backup).out
    assert [file.name for file in backup.iterdir()] == ["examples.sqlite"]
    assert texts(example for _, example in Store(backup).all_units()) == PAIRS
    assert Store(backup).contents() == Store(work / "store").contents()


def test_a_backup_replaces_no_store_and_is_not_made_of_a_damaged_one(cli, work):
    store = work / "store"
    assert "a store here already" in cli("store", "backup", "--store", store, "-o", store).err
    with (store / "examples.sqlite").open("r+b") as database:
        database.seek(-4096, os.SEEK_END)
        database.write(b"\xff" * 4096)
    outcome = cli("store", "backup", "--store", store, "-o", work / "copy")
    assert outcome.code == 1 and "damaged" in outcome.err
    assert not list(work.glob("copy/*"))


def test_a_process_killed_while_indexing_leaves_a_cache_that_works(work, cache):
    arguments = ["translate", "Open", "--tm", work / "memory.tmx", "--source-lang", "en", "--target-lang", "de"]
    _, out, _ = run("kill", 0, cache, arguments)
    for step in spread(int(out.split()[-1]), 4)[:-2]:
        shutil.rmtree(cache / "indexes")
        assert run("kill", step, cache, arguments)[0] == KILLED
        assert texts(open_memory([work / "memory.tmx"]).engine.examples()) == PAIRS
        assert len(cache_shelf().entries()) == 1


needs_size_limit = pytest.mark.skipif(os.name == "nt", reason="Windows has no file size limit to stand for a full disk")


@needs_size_limit
@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("roomy", [False, True])
def test_a_full_disk_gets_one_message_and_changes_nothing(cli, work, name, roomy):
    # With room for the journal, it is the database that cannot grow.
    sizes = {"export": 600, "remove": 10_000, "reimport to a TMX": 10_000}
    limit = sizes.get(name, (work / "store/examples.sqlite").stat().st_size) if roomy else 100
    before, arguments = state(cli, work), in_folder(work, COMMANDS[name])
    code, _, err = run("disk", limit, work, arguments)
    assert (code, err.count("\n")) == (1, 1) and "the disk is full" in err
    assert state(cli, work) == before and not list(work.glob(".*part"))
    assert cli(*arguments).code == 0


@needs_size_limit
def test_a_full_cache_disk_still_translates(work):
    open_memory([work / "more.tmx"]).engine.translate_all([])  # the kernels are compiled while there is room
    source, target = PAIRS[0]
    arguments = ["translate", source, "--tm", work / "memory.tmx", "--source-lang", "en", "--target-lang", "de"]
    code, out, err = run("disk", 100, work, arguments)
    assert code == 0 and target in out and "could not be saved" in err
    assert len(cache_shelf().entries()) == 1


def test_processes_share_a_new_store_a_tmx_and_the_cache(work):
    job = (work / "job.xlf").read_text("utf-8")
    saved(work / "other.xlf", job.replace("shape", "line"))
    commands = [
        "import more.tmx --store new",
        "import memory.tmx --store new",
        "reimport job.xlf --tm earlier.tmx",
        "reimport other.xlf --tm earlier.tmx",
        *["translate Open --tm more.tmx --source-lang en --target-lang de"] * 2,
    ]
    processes = [start("kill", 0, work, in_folder(work, command)) for command in commands]
    assert [(process.communicate()[1], process.returncode)[1] for process in processes] == [0] * 6
    assert sorted(texts(example for _, example in Store(work / "new").all_units())) == sorted(PAIRS + MORE)
    assert len(read(work / "earlier.tmx")) == 301
    assert len(cache_shelf().entries()) == 1
