"""The page's server, without a browser: who may ask, what is kept, and what is deleted."""

import multiprocessing
import os
from urllib.parse import quote

import pytest

from benchmarks.page_process import opened
from ebmt_cat.browser import uploads
from ebmt_cat.browser.actions import Choices, Order
from ebmt_cat.browser.app import create_app, opened_desk
from ebmt_cat.browser.clients import Client
from ebmt_cat.browser.tasks import Task
from tests.support.job_samples import job_in
from tests.support.memory_files import PAIRS, numbered_pairs, tmx, tmx_of, tu
from tests.support.omegat_window import wait_for
from tests.support.package_files import members, memory_bytes, sdlppx, work_file

TOKEN = "the-token-of-this-run"


class Visitor:
    """Asks what the page would."""

    def __init__(self, desk):
        self.desk = desk
        self.http = create_app(desk, TOKEN, print).test_client()

    def ask(self, method, path, body=None, **more):
        return self.http.open(f"/{TOKEN}/{path}", method=method, json=body, buffered=True, **more)

    def client(self, name):
        return self.ask("POST", "clients", {"name": name}).json["id"]

    def announce(self, *sizes):
        return self.ask("POST", "uploads", {"files": [{"name": name, "size": size} for name, size in sizes]})

    def start(self, action, client, files=None, **choices):
        order = {"action": action, "client": client, "choices": choices}
        if files:
            contents = [content.encode() if isinstance(content, str) else content for content in files.values()]
            order["upload"] = self.announce(*zip(files, map(len, contents), strict=True)).json["id"]
            for number, content in enumerate(contents):
                self.ask("PUT", f"uploads/{order['upload']}/{number}/0", data=content)
        return self.ask("POST", "tasks", order).json

    def finish(self, task):
        found = self.desk.tasks.find(task["id"])
        wait_for(found.ended.is_set)
        return found.as_json()

    def do(self, *order, **choices):
        return self.finish(self.start(*order, **choices))

    def download(self, task, name):
        return self.ask("GET", f"tasks/{task['id']}/files/{quote(name)}").text


@pytest.fixture
def visitor(data):
    with opened_desk(data, lambda: None) as desk:
        yield Visitor(desk)


def files_with(folder, text):
    return [path for path in folder.rglob("*") if path.is_file() and text.encode() in path.read_bytes()]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_is_refused_even_with_the_token(visitor, headers):
    for method, body in (("GET", None), ("OPTIONS", None), ("POST", {"name": "Acme"})):
        reply = visitor.ask(method, "clients", body, headers=headers)
        assert reply.status_code == 403 and "Access-Control-Allow-Origin" not in reply.headers
    assert visitor.ask("GET", "clients").json == []


def test_nothing_is_served_without_the_token_or_from_outside_its_folder(visitor):
    for path in ("/", "/clients", f"/{TOKEN[:-1]}/", f"/{TOKEN}x/clients", "/é/", "/static/page.js"):
        reply = visitor.http.get(path)
        assert reply.status_code == 403 and TOKEN not in reply.text
    for path in ("static/..%2Fapp.py", "static/..%5Capp.py", "clients/..", "tasks/0/files/x"):
        assert visitor.ask("GET", path).status_code == 404
    assert visitor.ask("POST", "clients", data='{"name": "Acme"}', content_type="text/plain").status_code == 415


def test_the_page_can_be_linked_to_but_not_framed_and_tells_nobody_its_address(visitor):
    reply = visitor.ask("GET", "", headers={"Sec-Fetch-Site": "cross-site"})
    assert (reply.status_code, reply.headers["Referrer-Policy"]) == (200, "no-referrer")
    assert {"default-src 'none'", "frame-ancestors 'none'"} <= set(reply.headers["Content-Security-Policy"].split("; "))


def test_a_name_of_a_client_is_only_text(visitor, data):
    names = ["../..", "<b>Müller</b> & 株式会社", "CON"]
    for name in names:
        visitor.client(name)
    assert [client["name"] for client in visitor.ask("GET", "clients").json] == names
    assert len(list(data.glob("clients/*/store"))) == len(names)
    for name in ("con", " ", "x" * 81, "a\0", "\ud800", 5):
        assert visitor.ask("POST", "clients", {"name": name}).status_code == 400


def test_an_upload_over_a_limit_is_refused_before_it_is_sent(visitor, data):
    assert "2,048 MB at a time" in visitor.announce(("big.tmx", 2**31 + 1)).json["error"]["message"]
    assert "200 files" in visitor.announce(*[("a.po", 1)] * 201).json["error"]["message"]
    assert visitor.announce(("a.po", 2**40), ("b.po", -(2**40))).status_code == 400
    assert list(data.glob("runs/*/*")) == []


def test_an_upload_is_private_and_is_used_only_if_whole(visitor, data, monkeypatch):
    upload = visitor.announce(("../a.po", 4)).json["id"]
    pieces = [(0, b"12345"), (0, b"12"), (0, b"12"), (3, b"4")]
    replies = [visitor.ask("PUT", f"uploads/{upload}/0/{offset}", data=piece) for offset, piece in pieces]
    assert [reply.status_code for reply in replies] == [400, 200, 400, 400]
    (path,) = data.glob("runs/*/*/*")
    assert os.name == "nt" or not any(part.stat().st_mode & 0o077 for part in (path, *path.parents[:3]))
    order = {"action": "learn", "client": visitor.client("Acme"), "choices": {}, "upload": upload}
    assert "did not arrive whole" in visitor.ask("POST", "tasks", order).json["error"]["message"]
    monkeypatch.setattr(uploads, "ABANDONED_SECONDS", -1)
    assert visitor.ask("GET", "tasks").json == [] and not path.parent.exists()


@pytest.mark.parametrize("choices", [{"min_confidence": 101}, {"accept": "x"}, {"target_lang": "German"}, {"tms": []}])
def test_a_bad_choice_starts_nothing(visitor, choices):
    assert "error" in visitor.start("export", visitor.client("Acme"), **choices)
    assert visitor.ask("GET", "tasks").json == []


def test_an_error_is_that_of_the_command_with_the_name_of_the_file(visitor, data, cli, tmp_path, monkeypatch):
    (tmp_path / "notes.xlf").write_text("Dear client")
    monkeypatch.chdir(tmp_path)
    printed = cli("pretranslate", "notes.xlf", "--store", "store").err
    task = visitor.do("translate", visitor.client("Acme"), {"notes.xlf": "Dear client", "job.po": job_in("po", ["Hi"])})
    assert (task["state"], f"Error: {task['errors'][0]}\n") == ("failed", printed)
    assert task["errors"][1].startswith("Acme: the store is empty")
    assert list(data.glob("runs/*/*")) == []


def test_what_a_client_was_given_reaches_only_its_own_jobs_in_those_languages(visitor, data, cache):
    acme, other = visitor.client("Acme"), visitor.client("Other")
    memory = tmx(tu(("en", "Open the gizmo."), ("de", "Öffne das Geheimnis."), ("fr", "Ouvre le secret.")))
    background = tmx_of([("Good morning, everybody.", "Guten Morgen allerseits.")])
    visitor.start("add-memories", acme, {"memory.tmx": memory})
    visitor.start("add-memories", other, {"memory.tmx": tmx_of(PAIRS)})
    glossary = {"terms.tsv": "widget\tDingsbums\n"}
    assert "several language pairs" in visitor.do("add-glossaries", acme, glossary)["errors"][0]
    visitor.start("add-glossaries", acme, glossary, target_lang="de")
    visitor.start("add-backgrounds", acme, {"general.tmx": background}, target_lang="de")
    german = job_in("1.2", ["Open the gizmo.", "Open the widget.", "Good morning, everybody."])
    jobs = {"de.xlf": german, "fr.xlf": german.replace('"de"', '"fr"')}
    own, others = visitor.start("translate", acme, jobs), visitor.do("translate", other, jobs)

    def words_in(task, name):
        text = visitor.download(task, name)
        return [word for word in ("Geheimnis", "Dingsbums", "allerseits", "secret") if word in text]

    assert words_in(own, "de.pretranslated.xlf") == ["Geheimnis", "Dingsbums", "allerseits"]
    assert words_in(own, "fr.pretranslated.xlf") == ["secret"]
    assert words_in(others, "de.pretranslated.xlf") == [] and "no translations from en to fr" in others["errors"][0]
    assert [
        bool(visitor.do("search", client, text="gizmo", target_lang="de")["result"]["found"])
        for client in (acme, other)
    ] == [True, False]

    (kept,) = visitor.ask("GET", f"clients/{acme}").json["backgrounds"]
    visitor.do("remove-backgrounds", acme, item=kept["id"])
    assert files_with(data / "clients", "allerseits") == []
    visitor.ask("DELETE", f"clients/{acme}")
    assert files_with(data, "Geheimnis") + files_with(data, "Dingsbums") + list(cache.iterdir()) == []


def test_a_package_needs_no_memory_but_its_own_and_keeps_its_name(visitor, tmp_path):
    memory = {"Tm/client.sdltm": memory_bytes(tmp_path, PAIRS)}
    package = sdlppx({"de-DE/a.sdlxliff": work_file([PAIRS[0][0]])}, memory)
    task = visitor.do("translate", visitor.client("Acme"), {"仕事 #1.sdlppx": package})
    (job,) = task["result"]["jobs"]
    assert (job["output"], job["exact"]) == ("仕事 #1.pretranslated.sdlppx", 1)
    reply = visitor.ask("GET", f"tasks/{task['id']}/files/{quote(job['output'])}")
    assert PAIRS[0][1].encode() in members(reply.data)["de-DE/a.sdlxliff"]
    assert reply.headers["Content-Disposition"].startswith("attachment")
    assert "sandbox" in visitor.ask("GET", f"tasks/{task['id']}/page").headers["Content-Security-Policy"]


def test_an_import_cancelled_while_it_writes_leaves_the_store_whole(visitor, data, holding):
    client = visitor.client("Acme")
    visitor.do("add-memories", client, {"first.tmx": tmx_of(PAIRS)})
    before = visitor.ask("GET", f"clients/{client}").json
    with holding() as journal:
        writing = visitor.start("add-memories", client, {"second.tmx": tmx_of(numbered_pairs(500))})
        waiting = visitor.start("add-memories", client, {"third.tmx": tmx_of(numbered_pairs(5))})
        wait_for(journal.exists)
        states = [visitor.ask("POST", f"tasks/{task['id']}/cancel").json["state"] for task in (waiting, writing)]
        assert (states, multiprocessing.active_children()) == (["cancelled", "cancelled"], [])
    assert visitor.ask("GET", f"clients/{client}").json == before
    assert list(data.glob("runs/*/*")) == []
    exported = visitor.do("export", client)
    assert visitor.download(exported, "Acme.tmx").count("</tu>") == len(PAIRS)
    visitor.do("remove-memories", client, item=str(before["memories"][0]["id"]))
    assert visitor.ask("GET", f"clients/{client}").json["pairs"] == []


def test_a_worker_that_dies_fails_its_task_and_no_other(visitor, holding):
    client = visitor.client("Acme")
    with holding() as journal:
        task = visitor.start("add-memories", client, {"memory.tmx": tmx_of(PAIRS)})
        wait_for(journal.exists)
        (worker,) = multiprocessing.active_children()
        worker.kill()
        assert "stopped unexpectedly" in visitor.finish(task)["errors"][0]
    assert visitor.do("add-memories", client, {"memory.tmx": tmx_of(PAIRS)})["result"]["files"][0]["added"] == len(
        PAIRS
    )


def test_a_run_deletes_what_a_crashed_one_left_but_not_what_a_live_one_has(data):
    with opened(data) as (process, _):
        (theirs,) = data.glob("runs/*/")
        (theirs / "job.xlf").write_text("confidential")
        with opened_desk(data, lambda: None):
            assert (theirs / "job.xlf").exists()
        process.kill()
    with opened_desk(data, lambda: None):
        assert not theirs.exists()
    assert list(data.glob("runs/*")) == []


def test_the_time_left_goes_by_the_pace_of_the_present_stage(monkeypatch, tmp_path):
    task = Task("translate", Order(Client(tmp_path, "A"), Choices(), (), tmp_path))

    def left(stage, done, seconds):
        with monkeypatch.context() as patch:
            patch.setattr("ebmt_cat.browser.tasks.time.monotonic", lambda: seconds)
            task.note(("progress", (stage, done, 100)))
        return task.as_json()["time_left"]

    readings = ("Aligning", 90, 50), ("Translating", 10, 60), ("Translating", 40, 70), ("Translating", 0, 80)
    assert [left(*reading) for reading in readings] == ["", "", "about 20 seconds left", ""]
