"""The JSON API and the guards, on the application itself."""

import json
import socket

import pytest

from ebmt_cat.errors import InputError
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import codes_of, plain
from ebmt_cat.server.app import create_app
from ebmt_cat.server.guards import Access
from ebmt_cat.server.service import Service
from ebmt_cat.workflow.memory import open_memory
from tests.support.omegat_window import wait_for

TOKEN = "a-token-for-these-tests"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
OPEN, CLOSE = {"kind": "open", "id": "b", "data": "<b>"}, {"kind": "close", "id": "b", "data": "</b>"}
PAIR = {
    "source": "The preview shows the shape of the airbrush.",
    "target": "Die Vorschau zeigt die Form der Spritzpistole.",
}


def client_of(memory, access, warn=print):
    service = Service(memory, access, glossary=(), min_confidence=50, durable=False, warn=warn)
    return create_app(service, warn).test_client()


@pytest.fixture(scope="module")
def memory(samples):
    """For tests that teach it nothing."""
    return open_memory([samples / "memory.tmx"])


@pytest.fixture
def client(memory):
    return client_of(memory, Access(token=TOKEN))


def test_health(client):
    assert client.get("/v1/health").json == {"status": "ok", "source_lang": "en", "target_lang": "de", "examples": 301}


def test_a_proposal_says_which_words_to_check(client, cli, samples):
    source = "Drag the slider to change the size of the nozzle in Krita."
    served = client.post("/v1/translate", json={"source": source}).json
    printed = json.loads(cli("translate", source, "--tm", samples / "memory.tmx", "--json").out)
    for proposal in (served, printed):
        assert any("nozzle" in proposal["target"][start:end] for start, end in proposal["unsure"])
        assert [note["kind"] for note in proposal["notes"]] == ["name"]


def test_a_proposal_has_its_codes_scores_and_provenance(client):
    source = ["Click ", OPEN, "Save", CLOSE, " to save the palette."]
    proposal = client.post("/v1/translate", json={"source": source, "source_lang": "en-GB"}).json
    assert proposal["target"] == ["Klicken Sie auf ", OPEN, "Speichern", CLOSE, ", um die Palette zu speichern."]
    assert proposal["method"] == "repaired"
    assert 50 < proposal["confidence"] < 100
    assert 50 < proposal["similarity"] < 100
    assert proposal["adaptability"] in range(4)
    assert (
        "".join(part["text"] for part in proposal["parts"]) == "Klicken Sie auf Speichern, um die Palette zu speichern."
    )
    assert {part["example_id"] for part in proposal["parts"]} <= {None, *(e["id"] for e in proposal["examples"])}
    assert {example["origin"] for example in proposal["examples"]} == {"memory.tmx"}


def test_many_segments_are_answered_in_order(client):
    reply = client.post("/v1/translate", json={"segments": [{"source": "Brush"}, {"source": ""}, {"source": "Layer"}]})
    assert [(each["target"], each["method"]) for each in reply.json["proposals"]] == [
        ("Pinsel", "exact"),
        ("", "none"),
        ("Ebene", "exact"),
    ]


def test_a_learned_pair_helps_the_next_segment(samples):
    client = client_of(open_memory([samples / "memory.tmx"]), Access(token=TOKEN))
    similar = {"source": "The preview shows the color of the airbrush."}
    assert "Spritzpistole" not in client.post("/v1/translate", json=similar).json["target"]
    assert client.post("/v1/learn", json=PAIR, headers=BEARER).json == {
        "added": True,
        "durable": False,
        "examples": 302,
    }
    assert client.post("/v1/translate", json=similar).json["target"] == PAIR["target"].replace("Form", "Farbe")
    assert client.post(f"/token/{TOKEN}/v1/learn", json=PAIR).json["added"] is False


def test_a_memory_that_has_grown_is_learned_afresh_and_keeps_everything(samples):
    memory = open_memory(source_lang="en", target_lang="de", allow_empty=True)
    client, first_engine = client_of(memory, Access(token=TOKEN)), memory.engine
    examples = [e for e in read_memories([samples / "memory.tmx"], memory.languages) if not codes_of(e.source)][:60]
    for example in examples:
        client.post(
            "/v1/learn", json={"source": plain(example.source), "target": plain(example.target)}, headers=BEARER
        )
    wait_for(lambda: memory.engine is not first_engine)
    reply = client.post("/v1/translate", json={"segments": [{"source": plain(e.source)} for e in examples]})
    assert [proposal["target"] for proposal in reply.json["proposals"]] == [plain(e.target) for e in examples]


def test_a_store_follows_a_change_of_mind(cli, samples, tmp_path):
    cli("import", samples / "memory.tmx", "--store", tmp_path / "store")
    client = client_of(open_memory(store=tmp_path / "store"), Access(token=TOKEN))
    for word in ("Spritzpistole", "Farbdüse", "Spritzpistole"):
        target = PAIR["target"].replace("Spritzpistole", word)
        assert client.post("/v1/learn", json=PAIR | {"target": target}, headers=BEARER).json["added"]
        for source in (PAIR["source"], "The preview shows the color of the airbrush."):
            assert word in client.post("/v1/translate", json={"source": source}).json["target"]


@pytest.mark.parametrize(
    ("body", "status", "says"),
    [
        (b'{"source": "Open"', 400, "line 1"),
        (b'{"source": "\xe4"}', 400, "UTF-8"),
        (b'{"source": "\\ud800"}', 400, "UTF-8"),
        (b"[" * 100_000, 400, "nested"),
        (["Open"], 400, "object"),
        ({}, 400, "source must be"),
        ({"source": 7}, 400, "source must be"),
        ({"source": "Open", "targetlang": "fr"}, 400, "no fields but"),
        ({"source": "Open", "target_lang": "fr"}, 400, "translates en to de"),
        ({"source": "Open", "previous": 1}, 400, "previous must be"),
        ({"source": [OPEN, "Open"]}, 400, "never closed"),
        ({"source": [CLOSE, "Open", OPEN]}, 400, "nested"),
        ({"source": [OPEN, CLOSE, OPEN, CLOSE]}, 400, "same kind and id"),
        ({"source": [{"kind": "bold", "id": "1"}]}, 400, "open, close or alone"),
        ({"segments": "Open"}, 400, "list"),
        ({"segments": ["Open"]}, 400, "object"),
        ({"source": "a" * 10_001}, 413, "10,000 characters"),
        ({"source": [{"kind": "alone", "id": str(n)} for n in range(1001)]}, 413, "1,000 tags"),
        ({"source": "Open", "previous": "a" * 10_001}, 413, "previous and following"),
        ({"segments": [{"source": "Open", "following": "a" * 10_001}]}, 413, "previous and following"),
        ({"segments": [{"source": "Open"}] * 1001}, 413, "1000 segments"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_request_is_told_why(client, body, status, says):
    reply = client.post("/v1/translate", **{"data" if isinstance(body, bytes) else "json": body})
    assert reply.status_code == status
    assert says in reply.json["error"]["message"]


def test_learning_needs_the_token_and_text_on_both_sides(memory, client):
    assert client.post("/v1/learn", json=PAIR).status_code == 401
    assert client.post("/v1/learn", json=PAIR, headers={"Authorization": "Bearer wröng"}).status_code == 401
    assert client.post("/v1/learn", json=PAIR | {"target": " "}, headers=BEARER).status_code == 400
    reply = client_of(memory, Access()).post("/v1/learn", json=PAIR, headers={"Authorization": "Bearer "})
    assert (reply.status_code, "EBMT_CAT_TOKEN" in reply.json["error"]["message"]) == (403, True)
    assert len(memory.engine) == 301


def test_beyond_loopback_every_request_needs_the_token(memory):
    client = client_of(memory, Access("0.0.0.0", TOKEN))  # the test client opens no socket
    named = {"Host": "desk.example:8500"}
    assert client.get("/v1/health", headers=named).status_code == 401
    assert client.get("/tmserver/en/de/unit/Brush").status_code == 401
    assert client.get("/token/wrong/tmserver/en/de/unit/Brush").status_code == 401
    assert client.get("/v1/health", headers=named | BEARER).status_code == 200
    assert client.get(f"/token/{TOKEN}/tmserver/en/de/unit/Brush", headers=named).json[0]["target"] == "Pinsel"


@pytest.mark.parametrize(("host", "token"), [("0.0.0.0", ""), ("", ""), ("127.0.0.1", "short"), ("::1", "a/b" * 9)])
def test_an_open_address_or_a_poor_token_is_refused(host, token):
    with pytest.raises(InputError, match="EBMT_CAT_TOKEN"):
        Access(host, token)


def test_a_port_in_use_gets_one_message(cli, samples):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("serve", "--tm", samples / "memory.tmx", "--port", taken.getsockname()[1])
    assert (outcome.code, outcome.out) == (1, "")
    assert "choose another --port" in outcome.err


def test_a_fault_is_logged_without_the_segment(memory, monkeypatch, caplog):
    def fail(self, request):
        raise KeyError(request.source)

    monkeypatch.setattr(Service, "translate", fail)
    logged = []
    reply = client_of(memory, Access(), logged.append).get("/tmserver/en/de/unit/Confidential")
    assert reply.status_code == 500
    assert "KeyError at test_api.py" in logged[0]
    assert "Confidential" not in f"{logged}{caplog.text}{reply.text}"


def test_only_clients_that_drop_the_region_may_ask_for_a_bare_language():
    client = client_of(open_memory(source_lang="en", target_lang="zh-TW", allow_empty=True), Access())
    assert client.get("/translate?q=Open&source=en&target=zh").status_code == 200
    assert client.get("/translate?q=Open&source=en&target=zh-CN").status_code == 400
    assert client.post("/v1/translate", json={"source": "Open", "target_lang": "zh"}).status_code == 400
