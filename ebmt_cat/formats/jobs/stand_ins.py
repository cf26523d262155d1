"""Targets that only stand in for a translation, such as `[NOT TRANSLATED]`.

Only a segment whose state says that it is still to be translated can hold one. Some tools leave that state on real
translations, so a text counts as a stand-in only where it is plainly one.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from ebmt_cat.formats.jobs.job import JobSegment, Status
from ebmt_cat.model import Segment, plain

_WORDS = (
    "NOT[ _-]?(?:YET[ _-])?TRANSLATED|UNTRANSLATED|(?:NO|NEEDS?|MISSING)[ _-]TRANSLATION|TRANSLATION[ _-](?:MISSING"
    "|NEEDED)|TO[ _-](?:BE[ _-]TRANSLATED|TRANSLATE)|TRANSLATE(?:[ _-]?ME)?|MISSING|TODO|TBD|FIXME|XXX+"
)
# In brackets the words may be in any case, and follow a tool's name: [NAB: NOT TRANSLATED].
_MARKER = rf"(?i:[\[<{{(]+ ?(?:\w+: ?)?(?:{_WORDS}) ?[\]>}})]+)|[*#_!@]*(?:{_WORDS})[*#_!@]*|\?{{3,}}"
_ALONE = re.compile(_MARKER)
# Symfony puts two underscores before a copy of the source.
_BESIDE_SOURCE = re.compile(rf"(?:{_MARKER})[ :-]*|__")
# "Close", "Shut" and "Exit" may have one translation, so a repeated text must also be in most such segments.
_LEAST_SOURCES = 4


def open_stand_ins(segments: Sequence[JobSegment]) -> None:
    """Open each unstarted segment whose target is a marker, alone or beside a copy of the source."""
    unstarted = [segment for segment in segments if segment.unstarted]
    sources = defaultdict(set)
    for segment in unstarted:
        sources[_text(segment.target)].add(_text(segment.source).casefold())
    least = max(_LEAST_SOURCES, sum(map(len, sources.values())) // 2 + 1)
    for segment in unstarted:
        target = _text(segment.target)
        if len(sources[target]) >= least or _is_marker(target, _text(segment.source)):
            segment.status, segment.unstarted = Status.OPEN, False


def _text(segment: Segment) -> str:
    return " ".join(plain(segment).split())


def _is_marker(target: str, source: str) -> bool:
    if _ALONE.fullmatch(target):
        return True
    rest = target.removesuffix(source) if target.endswith(source) else target.removeprefix(source)
    return rest != target and _BESIDE_SOURCE.fullmatch(rest.strip()) is not None
