"""The web application.

Every request passes the guards first. No request is logged, and no reply has a CORS header.
"""

import re
from collections.abc import Callable

from flask import Flask, Response, g, request
from flask.ctx import RequestContext
from werkzeug.exceptions import BadRequest, InternalServerError
from werkzeug.routing import BaseConverter

from ebmt_cat.errors import InputError
from ebmt_cat.server import api, stock
from ebmt_cat.server.refusals import MAX_BODY_BYTES, check_body_size, refusal
from ebmt_cat.server.service import Service

_TOKEN_PREFIX = re.compile(r"/token/([^/]*)(/.*)", re.DOTALL)
_OFFERED_TOKEN = "ebmt_cat.token"


class _Rest(BaseConverter):
    """All the rest of a path. tmserver puts the segment there: slashes, line breaks, or nothing at all."""

    regex = "(?s:.*)"
    part_isolating = False


class _Application(Flask):
    def request_context(self, environ: dict[str, object]) -> RequestContext:
        """Before routing, take the token out of the path and put OPUS-CAT's paths into lower case."""
        path = str(environ.get("PATH_INFO", ""))
        if prefixed := _TOKEN_PREFIX.fullmatch(path):
            environ[_OFFERED_TOKEN], path = prefixed.groups()
        if path.isascii() and path.lower().startswith("/mtrestservice/"):
            path = path.lower()
        environ["PATH_INFO"] = path
        return super().request_context(environ)


def create_app(service: Service, warn: Callable[[str], None]) -> Flask:
    app = _Application(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    app.extensions["ebmt_cat"] = service
    app.url_map.converters["rest"] = _Rest
    app.url_map.merge_slashes = False
    app.register_blueprint(api.routes)
    app.register_blueprint(stock.routes)

    @app.before_request
    def guard() -> None:
        scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
        g.token = request.environ.get(_OFFERED_TOKEN) or (bearer.strip() if scheme.lower() == "bearer" else "")
        service.access.admit(request.headers.get("Host", ""), g.token)
        check_body_size()
        try:
            request.environ["PATH_INFO"].encode("latin-1").decode()
        except UnicodeError:
            raise BadRequest("The path is not UTF-8.") from None
        service.memory.follow_store(warn)

    @app.after_request
    def keep_private(response: Response) -> Response:
        response.headers.update({"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"})
        return response

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> Response:
        if isinstance(error, InputError):  # the store cannot be written
            warn(str(error))
            error = InternalServerError(f"Nothing was learned: {error.cause}.")
        return refusal(error, warn)

    return app
