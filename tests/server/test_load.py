"""Clients that translate and teach at once. benchmarks/server_load.py is the full, timed run."""

import sqlite3
from contextlib import closing

import pytest

from benchmarks.server_load import Load, knows, run
from benchmarks.server_process import serving

TOKEN = "a-token-for-these-tests"


@pytest.fixture
def store(cli, samples, tmp_path):
    assert cli("import", samples / "memory.tmx", "--store", tmp_path / "store").code == 0
    return tmp_path / "store"


def test_eight_clients_get_no_error_and_no_example_is_lost_even_by_a_kill(samples, store, tmp_path):
    log = tmp_path / "log"
    with serving("--store", store, log=log, token=TOKEN) as server:
        tally = run(server, Load.of(samples / "memory.tmx", samples / "job.xlf"), 800, learning=True)
        assert server.ask("/v1/health")["examples"] == 301 + 80
    assert (len(tally.reads), len(tally.taught), tally.lost) == (720, 80, [])
    with serving("--store", store, log=log) as server:
        assert [source for source, target in tally.taught.items() if not knows(server, source, target)] == []
    assert "Warning" not in log.read_text(encoding="utf-8")


def test_readers_do_not_wait_for_a_writer(store, tmp_path):
    (database,) = store.glob("*.sqlite*")
    with (
        serving("--store", store, log=tmp_path / "log", token=TOKEN) as server,
        closing(sqlite3.connect(database, isolation_level=None)) as other_program,
        closing(server.connect()) as writer,
    ):
        assert knows(server, "Brush", "Pinsel")
        other_program.execute("BEGIN IMMEDIATE")
        pair = b'{"source": "Stamp", "target": "Stempel"}'
        writer.request("POST", "/v1/learn", pair, {"Authorization": f"Bearer {TOKEN}"})
        for _ in range(20):
            assert knows(server, "Brush", "Pinsel")
            assert not knows(server, "Stamp", "Stempel")
        other_program.execute("ROLLBACK")
        assert writer.getresponse().status == 200
        assert knows(server, "Stamp", "Stempel")
