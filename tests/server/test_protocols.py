"""The contract with each stock client: the bytes that it sends to the real server, and the reply that it can read."""

import json
import socket
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPMessage, HTTPResponse
from urllib.parse import quote, urlsplit

import pytest
from lxml import etree

from benchmarks.server_process import ROOT, TIMEOUT_SECONDS, serving

TOKEN = "a-token-for-these-tests"
AWKWARD = [
    ("Open and/or save.", "Öffnen und/oder speichern."),
    ("/usr//share/ is 100% + more?", "/usr//share/ ist 100 % + mehr?"),
    ("First line\nand second/", "Erste Zeile\nund zweite/"),
    ("Black & white if a < b.", "Schwarz & Weiß, wenn a < b."),
]


@dataclass
class Reply:
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="module")
def server(samples, log):
    with serving("--tm", samples / "memory.tmx", "--glossary", samples / "glossary.tsv", log=log, token=TOKEN) as run:
        for source, target in AWKWARD:
            run.ask("/v1/learn", {"source": source, "target": target})
        yield run


@pytest.fixture
def send(server):
    def exchange(line, body=b"", *headers, host=b"127.0.0.1"):
        head = [line + b" HTTP/1.1", *([b"Host: %s:%d" % (host, server.port)] if host else []), *headers]
        head += [b"Content-Length: %d" % len(body)] if line.startswith(b"POST") else []
        with socket.create_connection(("127.0.0.1", server.port), TIMEOUT_SECONDS) as connection:
            connection.sendall(b"\r\n".join(head) + b"\r\n\r\n" + body)
            with HTTPResponse(connection) as response:
                response.begin()
                return Reply(response.status, response.headers, response.read())

    return exchange


def test_tmserver_gives_an_exact_match_with_a_decimal_quality(send):
    reply = send(b"GET /tmserver/en_US/de_DE/unit/Select%20a%20color%20from%20the%20palette.")
    source, target = "Select a color from the palette.", "Wählen Sie eine Farbe aus der Palette."
    assert reply.json == [{"source": source, "target": target, "quality": 100}]
    assert b'"quality":100.0' in reply.body


def test_tmserver_repairs_with_rainbows_codes(send):
    (hit,) = send(b"GET /tmserver/en/de/unit/Click%20%3Cg1%3ESave%3C%2Fg1%3E%20to%20save%20the%20palette.").json
    assert hit["source"] == "Click <g1>Save</g1> to save the palette."
    assert hit["target"] == "Klicken Sie auf <g1>Speichern</g1>, um die Palette zu speichern."
    assert 50 < hit["quality"] < 100
    (hit,) = send(b"GET /tmserver/en/de/unit/Click%20the%20%3Cx2%2F%3E%20icon%20to%20lock%20the%20layer.").json
    assert hit["target"] == "Klicken Sie auf das Symbol <x2/>, um die Ebene zu sperren."


def test_tmserver_strips_tikals_markers_and_stays_below_its_filling_threshold(send):
    marked = b"Click%20%EE%84%81%EE%84%90OK%EE%84%82%EE%84%91%20to%20close%20the%20dialog.%EE%84%83%EE%84%92"
    (hit,) = send(b"GET /tmserver/en_US/de_DE/unit/" + marked).json
    assert hit["source"] == "Click OK to close the dialog."
    assert hit["target"] == "Klicken Sie auf OK, um den Dialog zu schließen."
    assert 80 < hit["quality"] < 95


@pytest.mark.parametrize(("source", "target"), AWKWARD)
def test_tmserver_takes_slashes_and_line_breaks_as_text(send, source, target):
    reply = send(b"GET /tmserver/en_US/de_DE/unit/" + quote(source, safe="").encode())
    assert reply.json == [{"source": source, "target": target, "quality": 100}]


def test_tmserver_says_none_with_an_empty_list(send):
    assert send(b"GET /tmserver/en/de/unit/").json == []


def test_tmserver_lists_its_languages_for_weblate(send):
    assert send(b"GET /tmserver/languages/").json == {"sourceLanguages": ["en"], "targetLanguages": ["de"]}


HTML = [
    (
        b"Click+%3Cu+id%3D%271%27%3ESave%3C%2Fu%3E+to+save+the+palette.",
        "Klicken Sie auf <u id='1'>Speichern</u>, um die Palette zu speichern.",
    ),
    (
        b"Click+the+%3Cbr+id%3D%27p2%27%2F%3E+icon+to+lock+the+layer.",
        "Klicken Sie auf das Symbol <br id='p2'/>, um die Ebene zu sperren.",
    ),
    (b"Black+%26amp%3B+white+if+a+%26lt%3B+b.", "Schwarz &amp; Weiß, wenn a &lt; b."),
]
HOPELESS = b"Subscribers+receive+monthly+tutorials."


@pytest.mark.parametrize(("query", "target"), HTML)
def test_modernmt(send, query, target):
    assert send(b"GET /translate?q=" + query + b"&source=en&target=de").json == {"data": {"translation": target}}


@pytest.mark.parametrize(("query", "target"), HTML)
def test_apertium_as_okapi_asks(send, query, target):
    reply = send(b"GET /translate?format=html&markUnknown=no&q=" + query + b"&langpair=en|de").json
    assert (reply["responseStatus"], reply["responseData"]) == (200, {"translatedText": target})


def test_apertium_as_omegat_and_weblate_ask(send):
    assert send(b"GET /listPairs").json["responseData"] == [{"sourceLanguage": "en", "targetLanguage": "de"}]
    reply = send(b"GET /translate?q=Click+%3Cg0%3EOK%3C%2Fg0%3E+to+close+the+dialog.&langpair=en%7Cde&key=k").json
    assert reply["responseData"]["translatedText"] == "Klicken Sie auf <g0>OK</g0>, um den Dialog zu schließen."
    form = b"Content-Type: application/x-www-form-urlencoded"
    reply = send(b"POST /translate", b"langpair=eng%7Cdeu&q=Black+%26+white+if+a+%3C+b.", form).json
    assert reply["responseData"]["translatedText"] == "Schwarz & Weiß, wenn a < b."


def test_clients_without_scores_are_not_sent_a_weak_proposal(send):
    assert send(b"GET /translate?q=" + HOPELESS + b"&source=en&target=de").json == {}
    reply = send(b"GET /translate?q=" + HOPELESS + b"&langpair=en|de&format=html").json
    assert reply["responseData"] == {"translatedText": "Subscribers receive monthly tutorials."}  # Okapi keeps it
    assert send(b"GET /translate?q=" + HOPELESS + b"&langpair=en|de").json["responseData"] == {"translatedText": ""}
    reply = send(b"GET /MTRestService/TranslateJson?input=" + HOPELESS + b"&srcLangCode=en&trgLangCode=de")
    assert reply.json == {"translation": ""}


@pytest.mark.parametrize(
    "start",
    [b"GET /MTRestService/TranslateJson", b"GET /MtRestService/translatejson", b"POST /MTRestService/TranslatePost"],
)
def test_opus_cat(send, start):
    reply = send(start + b"?tokenCode=0&input=Open%20and%2For%20save.&srcLangCode=en&trgLangCode=de&modelTag=")
    assert reply.json == {"translation": "Öffnen und/oder speichern."}


def test_opus_cat_returns_the_words_that_trados_uses_for_tags(send):
    text = quote("Click  TAGPAIRSTART OK TAGPAIREND  to close the dialog.").encode()
    reply = send(b"GET /MtRestService/TranslateJson?input=" + text + b"&srcLangCode=en&trgLangCode=de")
    assert reply.json == {"translation": "Klicken Sie auf TAGPAIRSTART OK TAGPAIREND, um den Dialog zu schließen."}


def test_opus_cat_answers_the_other_calls_of_trados(send):
    pair = b"?tokenCode=0&srcLangCode=en&trgLangCode=de&modelTag="
    assert send(b"GET /MtRestService/ListSupportedLanguagePairs?tokenCode=0").json == ["en-de"]
    assert "en to de" in send(b"GET /MtRestService/CheckModelStatus" + pair).json
    assert send(b"GET /MtRestService/GetLanguagePairModelTags" + pair).json == []
    assert send(b"POST /MtRestService/PreOrderBatch" + pair, b'["Open"]').status == 200


def test_the_glossary_is_used(server):
    assert "Sprühpistole" in server.ask("/v1/translate", {"source": "Select the airbrush in the toolbar."})["target"]


def test_okapis_settings_lead_to_these_routes_on_the_default_port(send, cli):
    folder = ROOT / "plugins" / "okapi"
    step = etree.parse(folder / "leverage.pln").find("step[2]").text
    lines = [*step.splitlines(), *(folder / "apertium.cfg").read_text(encoding="utf-8").splitlines()]
    settings = dict(line.split("=", 1) for line in lines if "=" in line)
    tmserver, apertium = urlsplit(settings["resourceParameters.url"]), urlsplit(settings["server"])
    assert tmserver.netloc == apertium.netloc == "127.0.0.1:8500"
    assert "addAltTrans.b=true" in (folder / "okf_xliff@ebmt-cat.fprm").read_text("utf-8").splitlines()
    assert "8500" in cli("serve", "--help").out
    assert send(b"GET %sen/de/unit/Brush" % tmserver.path.encode()).json[0]["target"] == "Pinsel"
    assert send(b"GET %s?q=Brush&langpair=en|de" % apertium.path.encode()).json["responseData"] == {
        "translatedText": "Pinsel"
    }


@pytest.mark.parametrize(
    ("line", "status", "says"),
    [
        (b"GET /tmserver/en/de/unit/" + b"Confidential%20" * 20_000, 413, "too long"),
        (b"GET /tmserver/en/de/unit/Confidential%FF", 400, "UTF-8"),
        (b"GET /tmserver/en/de/unit/" + b"Confidential%20" * 1000, 413, "10,000 characters"),
        (b"GET /translate?q=Confidential&source=en&target=fr", 400, "translates en to de, not en to fr"),
        (b"GET /translate?q=Confidential&source=en", 400, "target is missing"),
        (b"GET /translate?q=Confidential%E4&source=en&target=de", 400, "UTF-8"),
        (b"GET /translate?q=Confidential&langpair=en", 400, "such as en|de"),
        (b"GET /translate?q=Confidential&langpair=en|", 400, "translates en to de"),
        (b"GET /MTRestService/TranslateJson?input=Confidential&srcLangCode=en&trgLangCode=fi", 400, "en to de"),
        (b"GET /Confidential", 404, "not found"),
        (b"GET /v1/learn", 405, "not allowed"),
    ],
    ids=lambda value: value[:60].decode() if isinstance(value, bytes) else "",
)
def test_a_bad_request_is_told_why_and_not_logged(send, log, line, status, says):
    reply = send(line)
    assert reply.status == status
    assert says in reply.json["error"]["message"]
    assert "Confidential" not in log.read_text(encoding="utf-8")


@pytest.mark.parametrize("megabytes", [5, 40])
@pytest.mark.parametrize("chunked", [False, True])
def test_an_oversized_body_is_refused_in_words(server, megabytes, chunked):
    pieces = [b" " * 2**20] * megabytes
    with closing(server.connect()) as connection:
        connection.request("POST", "/v1/translate", iter(pieces) if chunked else b"".join(pieces))
        response = connection.getresponse()
        assert (response.status, "4 MB" in json.load(response)["error"]["message"]) == (413, True)


@pytest.mark.parametrize(
    ("host", "status"),
    [(b"localhost", 200), (b"[::1]", 200), (b"site.example", 403), (b"localhost.example", 403), (b"", 400)],
)
def test_the_host_header_must_name_loopback(send, host, status):
    assert send(b"GET /v1/health", host=host).status == status


@pytest.mark.parametrize("line", [b"GET /v1/health", b"OPTIONS /v1/translate"])
def test_a_web_page_is_given_no_cors_header(send, line):
    reply = send(line, b"", b"Origin: http://site.example", b"Access-Control-Request-Method: POST")
    assert reply.status == 200
    assert not [name for name in reply.headers if name.lower().startswith("access-control")]
