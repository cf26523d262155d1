"""What the page asks of the server. These routes are private to it, and may change with it."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from flask import Blueprint, Response, current_app, jsonify, request, send_file
from werkzeug.exceptions import BadRequest, NotFound

from ebmt_cat.browser.actions import ACTIONS, Choices
from ebmt_cat.browser.clients import Client, Clients, Kind
from ebmt_cat.browser.tasks import Task, Tasks
from ebmt_cat.browser.uploads import MOST_FILES, MOST_MEGABYTES, Uploads
from ebmt_cat.errors import InputError
from ebmt_cat.formats.jobs.finished import Accept
from ebmt_cat.server.refusals import MAX_BODY_BYTES
from ebmt_cat.store.store import Store
from ebmt_cat.text.languages import checked

Value = TypeVar("Value")

_STATIC = Path(__file__).with_name("static")
# Named here, since Windows takes a type from the registry, where a script is often text/plain.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
# A review or report has a policy of its own inside. This gives it an origin that the server does not answer.
_FRAMED_POLICY = "sandbox allow-scripts; frame-ancestors 'self'"
# A task that ends as soon as this, as a search does, comes back finished.
_PATIENCE_SECONDS = 0.5
_MOST_TRANSLATIONS = 100

routes = Blueprint("page", __name__)


@dataclass(frozen=True)
class Desk:
    """All that one run of the page works with."""

    clients: Clients
    uploads: Uploads
    tasks: Tasks
    quit: Callable[[], None]


@routes.get("/")
def index() -> Response:
    return static("index.html")


@routes.get("/static/<name>")
def static(name: str) -> Response:
    path = _file_in(_STATIC, name)
    return Response(path.read_bytes(), mimetype=_TYPES.get(path.suffix))


@routes.get("/settings")
def settings() -> Response:
    limits = {"most_files": MOST_FILES, "most_megabytes": MOST_MEGABYTES, "piece_bytes": MAX_BODY_BYTES}
    return jsonify(**limits, most_translations=_MOST_TRANSLATIONS, min_confidence=Choices().min_confidence)


@routes.get("/clients")
def list_clients() -> Response:
    return jsonify([{"id": client.id, "name": client.name} for client in _desk().clients.all()])


@routes.post("/clients")
def create_client() -> Response:
    return jsonify(id=_desk().clients.create(_field(_body(), "name", str)).id)


@routes.get("/clients/<client_id>")
def describe_client(client_id: str) -> Response:
    client = _client(client_id)
    kept = {
        kind.value: [
            {"id": file.id, "name": file.path.name, "languages": file.languages} for file in client.files(kind)
        ]
        for kind in Kind
    }
    return jsonify(id=client.id, store=str(client.store), **kept, **_contents(Store(client.store)))


@routes.delete("/clients/<client_id>")
def delete_client(client_id: str) -> Response:
    client = _client(client_id)
    _desk().tasks.forget_all(client)
    _desk().clients.delete(client)
    return jsonify({})


@routes.post("/uploads")
def begin_upload() -> Response:
    files = [(_field(file, "name", str), _field(file, "size", int)) for file in _field(_body(), "files", list)]
    if any(size < 0 for _, size in files):
        raise BadRequest("A size cannot be negative.")
    return jsonify(id=_desk().uploads.begin(files))


@routes.put("/uploads/<upload_id>/<int:number>/<int:offset>")
def continue_upload(upload_id: str, number: int, offset: int) -> Response:
    _desk().uploads.append(upload_id, number, offset, request.get_data())
    return jsonify({})


@routes.delete("/uploads/<upload_id>")
def discard_upload(upload_id: str) -> Response:
    _desk().uploads.discard(upload_id)
    return jsonify({})


@routes.get("/tasks")
def list_tasks() -> Response:
    _desk().uploads.discard_abandoned()
    return jsonify([task.as_json() for task in _desk().tasks.all()])


@routes.post("/tasks")
def start_task() -> Response:
    body = _body()
    action, client = _field(body, "action", str), _client(_field(body, "client", str))
    if action not in ACTIONS:
        raise BadRequest("There is no such action.")
    choices = _choices(_field(body, "choices", dict))
    files = _desk().uploads.take(_field(body, "upload", str)) if ACTIONS[action].takes_files else ()
    task = _desk().tasks.start(action, client, choices, files)
    if action == "search":
        task.ended.wait(_PATIENCE_SECONDS)
    return jsonify(task.as_json())


@routes.post("/tasks/<task_id>/cancel")
def cancel_task(task_id: str) -> Response:
    task = _task(task_id)
    _desk().tasks.cancel(task)
    return jsonify(task.as_json())


@routes.delete("/tasks/<task_id>")
def forget_task(task_id: str) -> Response:
    _desk().tasks.forget(_task(task_id))
    return jsonify({})


@routes.get("/tasks/<task_id>/files/<name>")
def download(task_id: str, name: str) -> Response:
    return send_file(_result(task_id, name), "application/octet-stream", as_attachment=True, conditional=False)


@routes.get("/tasks/<task_id>/page")
def show_page(task_id: str) -> Response:
    """Only what we have written is shown. A job is never, whatever it is called."""
    name = (_task(task_id).result or {}).get("page", "")
    response = send_file(_result(task_id, name), "text/html", conditional=False)
    response.headers["Content-Security-Policy"] = _FRAMED_POLICY
    return response


@routes.post("/quit")
def quit_() -> Response:
    _desk().quit()
    return jsonify({})


def _desk() -> Desk:
    desk: Desk = current_app.extensions["ebmt_cat"]
    return desk


def _client(client_id: str) -> Client:
    if client := _desk().clients.find(client_id):
        return client
    raise NotFound("This client has been deleted. Reload the page.")


def _task(task_id: str) -> Task:
    if task := _desk().tasks.find(task_id):
        return task
    raise NotFound("This result has been replaced by a later one. Reload the page.")


def _result(task_id: str, name: str) -> Path:
    task = _task(task_id)
    if task.result is None:
        raise NotFound("This task has no result.")
    return _file_in(task.order.output, name)


def _file_in(folder: Path, name: str) -> Path:
    """The name is compared with those that are there, and never joined to a path."""
    if path := next((path for path in folder.iterdir() if path.name == name), None):
        return path
    raise NotFound("There is no such file.")


def _contents(store: Store) -> dict[str, Any]:
    """Nothing while the store is being written, which would keep the page waiting."""
    try:
        if store.is_busy():
            return {}
        sizes, imports = store.contents()
    except InputError as error:
        return {"error": str(error)}
    pairs = [{"languages": pair, "examples": size} for pair, size in sizes.items()]
    return {"pairs": pairs, "memories": [asdict(record) for record in imports]}


def _body() -> object:
    """A form on another site cannot send this type."""
    return request.get_json()


def _field(body: object, name: str, kind: type[Value]) -> Value:
    value = body.get(name) if isinstance(body, dict) else None
    if not isinstance(value, kind):
        raise BadRequest(f"{name} is missing, or is not of the type {kind.__name__}.")
    return value


def _choices(given: dict[str, Any]) -> Choices:
    known: dict[str, type[Any]] = {field.name: type(field.default) for field in fields(Choices)}
    if not given.keys() <= known.keys():
        raise BadRequest(f"The choices are {', '.join(known)}.")
    choices = Choices(**{name: _field(given, name, known[name]) for name in given})
    if not 0 <= choices.min_confidence <= 100:
        raise BadRequest("The confidence must be from 0 to 100.")
    if choices.accept not in list(Accept) or not 0 < choices.translations <= _MOST_TRANSLATIONS:
        raise BadRequest("accept or translations is out of range.")
    source, target = (tag and checked(tag) for tag in (choices.source_lang, choices.target_lang))
    return replace(choices, source_lang=source, target_lang=target)
