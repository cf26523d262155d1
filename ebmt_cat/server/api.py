"""The server's own JSON API, under /v1: health, translate, learn and concordance. docs/cat-tools.md describes it.

A segment is a string, or a list of strings and codes. A reply spells a segment in the same two ways.
"""

import json
from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, g, jsonify, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

from ebmt_cat.concordance import EXAMPLES, TRANSLATIONS
from ebmt_cat.concordance.search import search
from ebmt_cat.errors import InputError
from ebmt_cat.model import MAX_SEGMENT_CHARACTERS, Code, CodeKind, Example, Proposal, Request, Segment, codes_of, plain
from ebmt_cat.server.service import Service, check_size, current_engine, current_service

# One request holds a thread while it is translated, and a thousand segments take some seconds.
MAX_SEGMENTS = 1000
# Of translations, and of examples for each. Both at their most make a reply of some megabytes.
MAX_LISTED = 100
_LANGUAGES = {"source_lang", "target_lang"}
_REQUEST = {"source", "previous", "following", "key"}

routes = Blueprint("api", __name__, url_prefix="/v1")


@routes.get("/health")
def health() -> Response:
    service = current_service()
    source, target = service.languages
    return jsonify(status="ok", source_lang=source, target_lang=target, examples=len(service.memory.engine))


@routes.post("/translate")
def translate() -> Response:
    service = current_service()
    body = _body(service)
    if "segments" not in body:
        return jsonify(_proposal(service.translate(_request(_fields(body, _REQUEST | _LANGUAGES)))))
    segments = _fields(body, {"segments"} | _LANGUAGES)["segments"]
    if not isinstance(segments, list):
        raise BadRequest("segments must be a list.")
    if len(segments) > MAX_SEGMENTS:
        raise RequestEntityTooLarge(f"A request may hold {MAX_SEGMENTS} segments. Send the rest in another.")
    requests = [_request(_fields(segment, _REQUEST)) for segment in segments]
    return jsonify(proposals=[_proposal(service.translate(each)) for each in requests])


@routes.post("/learn")
def learn() -> Response:
    service = current_service()
    service.access.require_token(g.token)
    body = _fields(_body(service), _REQUEST | _LANGUAGES | {"target"})
    asked, target = _request(body), _segment(body, "target")
    if not plain(asked.source).strip() or not plain(target).strip():
        raise BadRequest("source and target must both have text.")
    added = service.learn(asked, target)
    return jsonify(added=added, durable=service.durable, examples=len(service.memory.engine))


@routes.post("/concordance")
def concordance() -> Response:
    body = _fields(_body(current_service()), {"text", "translations", "examples"} | _LANGUAGES)
    limits = _limit(body, "translations", TRANSLATIONS), _limit(body, "examples", EXAMPLES)
    try:
        return jsonify(search(current_engine().own.view, _text(body, "text"), *limits))
    except InputError as error:
        raise BadRequest(f"{error.cause.capitalize()}. {error.remedy}") from None


def _body(service: Service) -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
        json.dumps(body, ensure_ascii=False).encode()  # JSON can spell half a surrogate pair, which is not text
    except json.JSONDecodeError as error:
        raise BadRequest(f"The body is not JSON: {error}.") from None
    except (ValueError, RecursionError):
        raise BadRequest("The body is not JSON in UTF-8, or is nested too deeply.") from None
    if not isinstance(body, dict):
        raise BadRequest("The body must be a JSON object.")
    source, target = service.languages
    service.check_languages(_text(body, "source_lang") or source, _text(body, "target_lang") or target)
    return body


def _fields(value: object, known: set[str]) -> dict[str, Any]:
    """The value as an object. A misspelt field is refused, since ignoring it would skip a check or a context."""
    if not isinstance(value, dict) or not value.keys() <= known:
        raise BadRequest(f"Expected an object with no fields but {', '.join(sorted(known))}.")
    return value


def _text(fields: dict[str, Any], name: str) -> str:
    value = fields.get(name, "")
    if not isinstance(value, str):
        raise BadRequest(f"{name} must be a string.")
    return value


def _limit(fields: dict[str, Any], name: str, default: int) -> int:
    value = fields.get(name, default)
    if type(value) is not int or not 0 <= value <= MAX_LISTED:
        raise BadRequest(f"{name} must be a whole number from 0 to {MAX_LISTED}.")
    return value


def _request(fields: dict[str, Any]) -> Request:
    previous, following, key = (_text(fields, name) for name in ("previous", "following", "key"))
    if len(key) > MAX_SEGMENT_CHARACTERS:
        raise RequestEntityTooLarge(f"key may have {MAX_SEGMENT_CHARACTERS:,} characters. Send a shorter one.")
    if max(len(previous), len(following)) > MAX_SEGMENT_CHARACTERS:
        raise RequestEntityTooLarge(
            f"previous and following may each have {MAX_SEGMENT_CHARACTERS:,} characters. Send one segment in each."
        )
    return Request(_segment(fields, "source"), previous, following, key)


def _segment(fields: dict[str, Any], name: str) -> Segment:
    value = fields.get(name)
    if not isinstance(value, str | list):
        raise BadRequest(f"{name} must be a string, or a list of strings and tags.")
    items = [value] if isinstance(value, str) else value
    segment = tuple(item if isinstance(item, str) else _code(item) for item in items if item != "")
    check_size(segment)
    seen: set[tuple[CodeKind, str]] = set()
    unclosed: list[str] = []
    for code in codes_of(segment):
        if (code.kind, code.id) in seen:
            raise BadRequest(f"Two tags of {name} have the same kind and id.")
        seen.add((code.kind, code.id))
        if code.kind is CodeKind.OPEN:
            unclosed.append(code.id)
        elif code.kind is CodeKind.CLOSE and (not unclosed or unclosed.pop() != code.id):
            raise BadRequest(f"The tags of {name} are not well nested. Give half a pair the kind 'alone'.")
    if unclosed:
        raise BadRequest(f"A tag of {name} is never closed. Give half a pair the kind 'alone'.")
    return segment


def _code(value: object) -> Code:
    fields = _fields(value, {"kind", "id", "type", "data"})
    if _text(fields, "kind") not in list(CodeKind) or not _text(fields, "id"):
        raise BadRequest("A tag needs an id and a kind: open, close or alone.")
    return Code(CodeKind(fields["kind"]), fields["id"], _text(fields, "type"), _text(fields, "data"))


def _spelled(segment: Segment) -> str | list[object]:
    if not codes_of(segment):
        return plain(segment)
    return [item if isinstance(item, str) else {k: v for k, v in asdict(item).items() if v} for item in segment]


def _example(example: Example) -> dict[str, object]:
    source, target = _spelled(example.source), _spelled(example.target)
    return {"id": example.id, "source": source, "target": target, "origin": example.origin, "date": example.date}


def _proposal(proposal: Proposal) -> dict[str, object]:
    return {
        "target": _spelled(proposal.target),
        "method": proposal.method,
        "confidence": proposal.confidence,
        "adaptability": proposal.adaptability,
        "similarity": proposal.similarity,
        "in_context": proposal.in_context,
        "warnings": [asdict(warning) for warning in proposal.warnings],
        "notes": [asdict(note) for note in proposal.notes],
        "unsure": proposal.unsure,
        "unknown": proposal.unknown,
        "parts": [asdict(part) for part in proposal.parts],
        "memories": proposal.memories,
        "examples": [_example(current_engine().example(number)) for number in proposal.example_ids],
    }
