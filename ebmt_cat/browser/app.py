"""The web application of the page, and what keeps every other page out of it.

Each address starts with the run's token. Besides, the Host must be loopback, which stops a domain that has been
pointed at this computer, and a browser must not say that another site sent the request. No reply has a CORS header.
"""

import hmac
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, Forbidden

from ebmt_cat.browser.clients import Clients
from ebmt_cat.browser.routes import Desk, routes
from ebmt_cat.browser.tasks import Tasks
from ebmt_cat.browser.uploads import Uploads, run_folder
from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.server.guards import Access
from ebmt_cat.server.refusals import MAX_BODY_BYTES, check_body_size, refusal
from ebmt_cat.workflow.faults import machine_error

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; frame-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_WRONG_ADDRESS = "This address is incomplete, or from an earlier run. Use the one that `ebmt-cat open` has printed."


@contextmanager
def opened_desk(data: Path, quit_: Callable[[], None]) -> Iterator[Desk]:
    """At the end, all work is stopped, and all uploads and results are deleted."""
    with run_folder(data) as run:
        desk = Desk(Clients(data), Uploads(run), Tasks(run), quit_)
        try:
            yield desk
        finally:
            desk.tasks.forget_all()


def create_app(desk: Desk, token: str, warn: Warn) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]  # the default provider has it
    app.extensions["ebmt_cat"] = desk
    app.register_blueprint(routes, url_prefix=f"/{token}")

    @app.before_request
    def guard() -> None:
        host = request.headers.get("Host", "")
        Access().admit(host, "")
        offered = request.path.lstrip("/").partition("/")[0]
        if not hmac.compare_digest(offered.encode(errors="replace"), token.encode()):
            raise Forbidden(_WRONG_ADDRESS)
        # The page itself holds no data, and a link to it may be followed from anywhere.
        is_foreign = request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}" or (
            is_foreign and request.endpoint != "page.index"
        ):
            raise Forbidden("This server answers only its own page.")
        check_body_size()

    @app.after_request
    def keep_private(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        return response

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> Response:
        if isinstance(error, OSError):
            error = machine_error(error)
        return refusal(BadRequest(str(error)) if isinstance(error, InputError) else error, warn)

    return app
