"""What can be learned from a job: the segments that a person stands behind, as examples.

A proposal of ours that nobody changed or confirmed is never learned, whatever is accepted.
"""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum

from ebmt_cat.formats.jobs import icu
from ebmt_cat.formats.jobs.job import JobSegment, Status, check_of, has_text
from ebmt_cat.model import Code, Example, Method, Segment, codes_of


class Accept(StrEnum):
    REVIEWED = "reviewed"
    TRANSLATED = "translated"
    ALL = "all"
    ANY_STATE = "any state"  # drafts too, for a file whose tool never sets a state


class Skip(StrEnum):
    """Why a segment was not learned."""

    EMPTY = "empty"
    LOCKED = "locked"
    REJECTED = "rejected"
    PROPOSAL = "proposal"  # ours, neither changed nor confirmed
    DRAFT = "draft"
    COPY = "copy"  # of the source, with no state of its own
    UNCONFIRMED = "unconfirmed"  # ours, and worked on, but its state does not show it
    UNMARKED = "unmarked"
    UNREVIEWED = "unreviewed"


def why_skipped(segment: JobSegment, accept: Accept) -> Skip | None:
    status, everything = segment.status, accept in (Accept.ALL, Accept.ANY_STATE)
    copied = check_of(segment.source) == check_of(segment.target)
    if segment.locked and (copied or status not in (Status.TRANSLATED, Status.REVIEWED)):
        return Skip.LOCKED
    if segment.copied:
        return Skip.COPY
    if status is Status.OPEN or not has_text(segment.target):
        return Skip.EMPTY
    if status is Status.REJECTED:
        return Skip.REJECTED
    if segment.trace and segment.untouched:
        # Only an exact match is written as translated, so somebody has moved any other proposal there.
        if status is Status.TRANSLATED and segment.trace.method not in (Method.EXACT, None):
            return None if everything else Skip.UNCONFIRMED
        return Skip.PROPOSAL if segment.trace.check or status is not Status.DRAFT else Skip.DRAFT
    if status is Status.DRAFT and segment.edited:
        return None if everything else Skip.UNCONFIRMED
    if status is Status.DRAFT and accept is Accept.ANY_STATE:
        return Skip.COPY if copied else None
    if status is Status.DRAFT:
        return Skip.DRAFT
    if status is Status.UNMARKED:
        return Skip.COPY if copied else None if everything else Skip.UNMARKED
    return Skip.UNREVIEWED if status is Status.TRANSLATED and accept is Accept.REVIEWED else None


def examples_of(segment: JobSegment, origin: str) -> Iterator[Example]:
    """The segment and, for an ICU message, each pair of its texts."""
    yield Example(
        segment.source,
        segment.target,
        origin=origin,
        previous=segment.previous,
        following=segment.following,
        reviewed=True,
        key=segment.key,
        plural=segment.plural,
    )
    try:
        source = icu.parse(segment.source)
        target = icu.parse(segment.target) if source else None
    except icu.MalformedMessageError:
        return
    if source and target:
        for first, second in icu.paired(source, target):
            if has_text(first.text) and has_text(second.text):
                yield Example(first.text, _relinked(second.text, first.text), origin=origin, reviewed=True)


def _relinked(target: Segment, source: Segment) -> Segment:
    """A branch's target with the ids of its own source's codes, not those of the same codes in another branch."""
    free = codes_of(source)
    ids: dict[str, str] = {}

    def relink(code: Code) -> Code:
        if code.id not in ids:
            same = next((other for other in free if replace(other, id=code.id) == code), None)
            ids[code.id] = same.id if same else f"extra{code.id}"
            if same:
                free.remove(same)
        return replace(code, id=ids[code.id])

    return tuple(item if isinstance(item, str) else relink(item) for item in target)
