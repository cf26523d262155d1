"""A running server answers from its store as that is now."""

import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from ebmt_cat.server.guards import Access
from ebmt_cat.workflow.memory import open_memory
from ebmt_cat.workflow.stores import import_memories
from tests.server.test_api import BEARER, TOKEN, client_of
from tests.support.memory_files import saved, tmx_of

FIRST, SECOND, TAUGHT = ("Lock the layer.", "Ebene sperren."), ("Print it.", "Drucken."), ("Wait.", "Warten.")


@pytest.fixture
def store(tmp_path):
    import_memories([saved(tmp_path / "first.tmx", tmx_of([FIRST]))], tmp_path / "store")
    saved(tmp_path / "second.tmx", tmx_of([SECOND]))
    return tmp_path / "store"


def known(client):
    pairs = [FIRST, SECOND, TAUGHT]
    reply = client.post("/v1/translate", json={"segments": [{"source": source} for source, _ in pairs]}).json
    return [pair for pair, proposal in zip(pairs, reply["proposals"], strict=True) if proposal["target"] == pair[1]]


def teach(client):
    assert client.post("/v1/learn", json={"source": TAUGHT[0], "target": TAUGHT[1]}, headers=BEARER).json["added"]


def settle(store, seconds):
    """Make the last change an old one, so that the server goes by the file's stamp."""
    os.utime(store / "examples.sqlite", (seconds, seconds))


@pytest.mark.parametrize("with_file", [False, True])
def test_the_next_request_sees_an_import_and_a_removal(cli, store, tmp_path, with_file):
    tms = [saved(tmp_path / "file.tmx", tmx_of([("Brush", "Pinsel")]))] if with_file else []
    client = client_of(open_memory(tms, store), Access(token=TOKEN))
    settle(store, 10**9)
    assert known(client) == [FIRST]
    cli("import", tmp_path / "second.tmx", "--store", store)
    settle(store, 10**9 + 10)
    assert known(client) == [FIRST, SECOND]
    teach(client)
    cli("store", "remove", "first.tmx", "--store", store)
    assert known(client) == [SECOND, TAUGHT]
    for number in (2, 3):
        cli("store", "remove", number, "--store", store)
    assert client.get("/v1/health").json["examples"] == len(tms)


def test_what_the_server_itself_learns_is_no_reason_to_open_the_store_again(store):
    memory = open_memory(store=store)
    client, engine = client_of(memory, Access(token=TOKEN)), memory.engine
    teach(client)
    assert known(client) == [FIRST, TAUGHT] and memory.engine is engine


def test_a_restored_backup_is_followed(cli, store, tmp_path):
    client = client_of(open_memory(store=store), Access(token=TOKEN))
    cli("store", "backup", "--store", store, "-o", tmp_path / "backup")
    teach(client)
    shutil.copy(tmp_path / "backup/examples.sqlite", store)
    assert known(client) == [FIRST]


def test_an_import_under_way_is_not_waited_for(store):
    client = client_of(open_memory(store=store), Access())
    with closing(sqlite3.connect(store / "examples.sqlite")) as writer:
        writer.execute("BEGIN EXCLUSIVE")
        assert known(client) == [FIRST]


def test_a_store_that_has_gone_is_told_once(store):
    warnings = []
    client = client_of(open_memory(store=store), Access(), warnings.append)
    (store / "examples.sqlite").unlink()
    assert known(client) == known(client) == [FIRST]
    assert len(warnings) == 1 and "no store here" in warnings[0]
