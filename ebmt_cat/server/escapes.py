"""Text that comes with its backslash escapes, as Okapi sends the strings of a PO file.

The client writes the answer into its file as it stands, so a backslash that is parted from its character breaks it.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from ebmt_cat.model import Code, Method, Proposal, Segment, plain

_CHARACTERS = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}
_ESCAPES = {ord(character): f"\\{letter}" for letter, character in _CHARACTERS.items()}
_ESCAPE = re.compile(r'\\(["\\nrt])')


def translate_escaped(source: Segment, translate: Callable[[Segment], Proposal]) -> Proposal | None:
    """A proposal that is escaped as the source is, or None if it would break an escape."""
    proposal = translate(source)
    if proposal.method is Method.EXACT and _backslashed(proposal.target) == _backslashed(source):
        return proposal  # the memory holds the text with its escapes
    if _is_escaped(source):
        proposal = translate(_each_text(source, lambda text: _ESCAPE.sub(lambda found: _CHARACTERS[found[1]], text)))
        return replace(proposal, target=_each_text(proposal.target, lambda text: text.translate(_ESCAPES)))
    before, after = _backslashed(source), _backslashed(proposal.target)
    parted = any(isinstance(follower, Code) for follower in before - after)
    return None if before and (parted or after - before) else proposal


def _is_escaped(segment: Segment) -> bool:
    """Whether it has an escaped quote or backslash, and no bare one."""
    bare = [_ESCAPE.sub("", item) for item in segment if isinstance(item, str)]
    return any(escape in plain(segment) for escape in ('\\"', "\\\\")) and not re.search(r'["\\]', "".join(bare))


def _backslashed(segment: Segment) -> set[str | Code]:
    """The marks and codes that follow a backslash. Letters are left out, for they may begin a folder's name."""
    units = [unit for item in segment for unit in (item if isinstance(item, str) else [item])]
    followers = {second for first, second in pairwise([*units, ""]) if first == "\\"}
    return {follower for follower in followers if isinstance(follower, Code) or not follower.isalnum()}


def _each_text(segment: Segment, change: Callable[[str], str]) -> Segment:
    return tuple(change(item) if isinstance(item, str) else item for item in segment)
