"""What a TMX unit says beside its text: dates, and the `prop` elements of this program and of OmegaT."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from urllib.parse import unquote

from ebmt_cat.model import INITIAL_FEEDBACK, Example

DRAFT = "x-ebmt-draft"
# The type of a `ph` that holds, in hexadecimal, a character that XML forbids.
CHARACTER = "x-ebmt-character"
FORBIDDEN = "\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"

_ORIGIN, _PREVIOUS, _FOLLOWING = "x-ebmt-origin", "x-ebmt-previous", "x-ebmt-following"
_REVIEWED, _FEEDBACK, _LINKS = "x-ebmt-reviewed", "x-ebmt-feedback", "x-ebmt-links"
_KEY, _PLURAL = "x-ebmt-key", "x-ebmt-plural"
_NEEDS_QUOTING = re.compile(f"[{FORBIDDEN}]|%(?=[0-9A-Fa-f]{{2}})")
_DATE = re.compile(r"[0-9]{8}T[0-9]{6}Z")
_OMEGAT_TAG = re.compile(r"</?[A-Za-z]+[0-9]+/?>")


def now() -> str:
    return _tmx_date(datetime.now(UTC))


def read_date(text: str) -> str:
    """A date as TMX writes it, from that or another ISO 8601 form; empty if it is none."""
    if _DATE.fullmatch(text):
        return text
    try:
        moment = datetime.fromisoformat(text.strip())
        return _tmx_date(moment.astimezone(UTC) if moment.tzinfo else moment)
    except (ValueError, OverflowError):
        return ""


def properties_of(example: Example) -> dict[str, str]:
    """The properties that carry the rest of an example."""
    properties = {_ORIGIN: _quoted(example.origin)} if example.origin else {}
    if example.id or example.reviewed or example.previous or example.following:
        properties |= {_PREVIOUS: _quoted(example.previous), _FOLLOWING: _quoted(example.following)}
    properties |= {name: _quoted(text) for name, text in ((_KEY, example.key), (_PLURAL, example.plural)) if text}
    if example.reviewed:
        properties[_REVIEWED] = "yes"
    if example.feedback != INITIAL_FEEDBACK:
        properties[_FEEDBACK] = str(example.feedback)
    if example.links:
        properties[_LINKS] = " ".join(f"{source}-{target}" for source, target in example.links)
    return properties


def with_properties(example: Example, properties: dict[str, str]) -> Example:
    """The example with what the properties say in the place of what its file and its neighbours suggest."""
    previous, following = example.previous, example.following
    key, plural = unquote(properties.get(_KEY, "")) or _foreign_key(properties), unquote(properties.get(_PLURAL, ""))
    if _PREVIOUS in properties:
        previous, following = unquote(properties[_PREVIOUS]), unquote(properties.get(_FOLLOWING, ""))
    elif "prev" in properties or "next" in properties:
        previous, following = (_OMEGAT_TAG.sub("", properties.get(name, "")) for name in ("prev", "next"))
    elif _ORIGIN not in properties and not key and not plural:
        return example
    feedback = properties.get(_FEEDBACK, "")
    links = re.findall(r"([0-9]{1,7})-([0-9]{1,7})", properties.get(_LINKS, ""))
    return replace(
        example,
        origin=unquote(properties.get(_ORIGIN, "")) or example.origin,
        previous=previous,
        following=following,
        reviewed=properties.get(_REVIEWED) == "yes",
        feedback=int(feedback) if re.fullmatch(r"-[1-9][0-9]{0,3}", feedback) else INITIAL_FEEDBACK,
        links=tuple((int(source), int(target)) for source, target in links),
        key=key,
        plural=plural,
    )


def _foreign_key(properties: dict[str, str]) -> str:
    """The Translate Toolkit's context, or the place that one of OmegaT's alternative translations is for."""
    if "file" in properties and not properties.keys().isdisjoint(("id", "prev", "next")):
        return properties.get("id") or properties["file"]
    return properties.get("x-context", "")


def _tmx_date(moment: datetime) -> str:
    return f"{moment.year:04}{moment:%m%dT%H%M%S}Z"


def _quoted(text: str) -> str:
    return _NEEDS_QUOTING.sub(lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), text)
