"""The concordance as a command and in the JSON API."""

import json

import pytest

from ebmt_cat.server.guards import Access
from ebmt_cat.workflow.memory import open_memory
from tests.server.test_api import client_of


@pytest.fixture(scope="module")
def client(samples):
    return client_of(open_memory([samples / "memory.tmx"]), Access())


def test_the_command_marks_both_sides_and_says_when_there_is_no_hit(cli, samples):
    found = cli("concordance", "Brush", "--tm", samples / "memory.tmx").out
    assert found.startswith('"Brush" in en: ') and "[[brush]]" in found and "[[Pinsel]]" in found
    missing = cli("concordance", "brusch", "--tm", samples / "memory.tmx")
    assert (missing.code, missing.out.splitlines()[0]) == (0, 'The memory does not have "brusch", in en or in de.')
    assert "It has: brush" in missing.out
    assert cli("concordance", " ", "--tm", samples / "memory.tmx").code == 1


def test_the_server_and_a_store_give_the_json_of_the_command(cli, client, samples, tmp_path):
    printed = json.loads(cli("concordance", "Ebene", "--tm", samples / "memory.tmx", "--examples", 1, "--json").out)
    assert client.post("/v1/concordance", json={"text": "Ebene", "examples": 1}).json == printed
    cli("import", samples / "memory.tmx", "--store", tmp_path)
    stored = json.loads(cli("concordance", "Ebene", "--store", tmp_path, "--json").out)
    for result in (printed, stored):
        assert (result["found"][0]["side"], result["found"][0]["translations"][0]["text"]) == ("target", "layer")


@pytest.mark.parametrize(
    "body", [{}, {"text": 1}, {"text": "a" * 201}, {"text": "a", "examples": 101}, {"text": "a", "limit": 1}]
)
def test_the_server_refuses_a_bad_search(client, body):
    assert client.post("/v1/concordance", json=body).status_code == 400
