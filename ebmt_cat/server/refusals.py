"""A refusal is `{"error": {"type", "message"}}`, the form that Okapi shows to its user."""

from flask import Response, jsonify, request
from werkzeug.exceptions import HTTPException, InternalServerError, RequestEntityTooLarge

from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.workflow.faults import describe_fault

MAX_BODY_BYTES = 4 * 2**20
BODY_TOO_LARGE = f"A body may have {MAX_BODY_BYTES // 2**20} MB. Send fewer segments at once."


def check_body_size() -> None:
    if (request.content_length or 0) > MAX_BODY_BYTES:
        raise RequestEntityTooLarge(BODY_TOO_LARGE)


def refusal(error: Exception, warn: Warn) -> Response:
    """The reply to a request that raised an error. Flask's own would log the path, which may be a segment."""
    if not isinstance(error, HTTPException):
        warn(f"A request failed: {describe_fault(error)}")
        error = InternalServerError("The request failed. The server's log says where.")
    response = jsonify(error={"type": error.name, "message": error.description})
    response.status_code = error.code or 500
    response.headers.update([header for header in error.get_headers() if header[0] == "Allow"])
    if error.code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
