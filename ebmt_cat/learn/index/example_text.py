"""An example's text as the index keeps it: as bytes, and as a hash by which an exact match is found."""

import hashlib
import unicodedata
from functools import lru_cache

from ebmt_cat.model import Code, CodeKind, Example
from ebmt_cat.text.surface import outline

# No text has these bytes in UTF-8, so nothing needs escaping.
_BETWEEN_FIELDS, _WITHIN_CODE = b"\xff", b"\xfe"
_BEFORE_ITEMS = 8


def normalised(text: str) -> str:
    """What two sources must share to be an exact match."""
    return " ".join((text if text.isascii() else unicodedata.normalize("NFC", text)).split())


def source_hash(text: str) -> int:
    """Sources that differ in their surface alone have the same."""
    digest = hashlib.blake2b(outline(normalised(text)).encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


def serialised(example: Example) -> bytes:
    """All that its EXAMPLE record does not hold. The items of its segments come last."""
    e = example
    links = " ".join([f"{i} {j}" for i, j in e.links])
    fields = e.origin, e.date, e.previous, e.following, e.key, e.plural, links, str(len(e.source)), *e.source, *e.target
    return _BETWEEN_FIELDS.join(
        [item.encode("utf-8", "surrogatepass") if isinstance(item, str) else _code_bytes(item) for item in fields]
    )


def deserialised(data: bytes, id_: int, reviewed: bool, feedback: int) -> Example:
    fields = data.split(_BETWEEN_FIELDS)
    origin, date, previous, following, key, plural, links, in_source = map(_text_of, fields[:_BEFORE_ITEMS])
    items = tuple([_code_of(item) if _WITHIN_CODE in item else _text_of(item) for item in fields[_BEFORE_ITEMS:]])
    ends = list(map(int, links.split()))
    pairs = tuple(zip(ends[::2], ends[1::2], strict=True))
    source, target = items[: int(in_source)], items[int(in_source) :]
    return Example(source, target, id_, origin, date, previous, following, reviewed, feedback, pairs, key, plural)


def origin_in(data: bytes) -> str:
    """An example's origin, without the time that making its segments takes."""
    return _text_of(data.partition(_BETWEEN_FIELDS)[0])


def _text_of(data: bytes) -> str:
    return data.decode("utf-8", "surrogatepass")


def _code_bytes(code: Code) -> bytes:
    fields = code.kind, code.id, code.type, code.data
    return _WITHIN_CODE.join([field.encode("utf-8", "surrogatepass") for field in fields])


@lru_cache(maxsize=4096)
def _code_of(data: bytes) -> Code:
    kind, *rest = map(_text_of, data.split(_WITHIN_CODE))
    return Code(CodeKind(kind), *rest)
