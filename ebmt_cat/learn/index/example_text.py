"""An example's text as the index keeps it: as bytes, and as a hash by which an exact match is found."""

import hashlib
import json
import unicodedata
from operator import attrgetter

import numpy as np

from ebmt_cat.model import Code, CodeKind, Example
from ebmt_cat.text.surface import outline

_fields_of_code = attrgetter("kind", "id", "type", "data")
_to_json = json.JSONEncoder(
    ensure_ascii=False, separators=(",", ":"), check_circular=False, default=_fields_of_code
).encode


def normalised(text: str) -> str:
    """What two sources must share to be an exact match."""
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text)).split())


def source_hash(text: str) -> int:
    """Sources that differ in their surface alone have the same."""
    digest = hashlib.blake2b(outline(normalised(text)).encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


def serialised(example: Example) -> bytes:
    """All that its EXAMPLE record does not hold."""
    fields = example.source, example.target, example.origin, example.date, example.links, example.context
    return _to_json(fields).encode("utf-8", "surrogatepass")


def deserialised(data: bytes, row: np.void) -> Example:
    *segments, origin, date, links, context = json.loads(data.decode("utf-8", "surrogatepass"))
    previous, following, key, plural = [*context, "", ""][:4]
    source, target = (
        tuple([item if isinstance(item, str) else Code(CodeKind(item[0]), *item[1:]) for item in segment])
        for segment in segments
    )
    return Example(
        source,
        target,
        id=int(row["id"]),
        origin=origin,
        date=date,
        previous=previous,
        following=following,
        reviewed=bool(row["reviewed"]),
        feedback=int(row["feedback"]),
        links=tuple((i, j) for i, j in links),
        key=key,
        plural=plural,
    )


def origin_in(data: bytes) -> str:
    """An example's origin, without the time that making its segments takes."""
    return str(json.loads(data.decode("utf-8", "surrogatepass"))[2])
