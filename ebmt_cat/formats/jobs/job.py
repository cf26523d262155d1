"""What every job format offers: segments to read, and a way to write proposals into them."""

import re
import unicodedata
import zlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from pathlib import Path
from typing import Protocol

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.safe_xml import writable
from ebmt_cat.formats.jobs.restrictions import Restriction
from ebmt_cat.model import LanguagePair, Match, Method, Proposal, Request, Segment, codes_of, plain
from ebmt_cat.text.languages import compatible, normalise

TOOL = "ebmt-cat"

# What tools number their units with: digits, hashes, and words such as these.
_SERIAL = re.compile(
    r"(?i)[0-9a-f]{8,}(?:-[0-9a-f]{4,})*|(?:trans|unit|seg(?:ment)?|para(?:graph)?|line|row|item|string|msg)(?![a-z])"
)
_WORD = re.compile(r"[^\W\d_]{3}")


class Status(StrEnum):
    OPEN = "open"  # no target yet, or a copy of the source that only stands in for one
    DRAFT = "draft"  # marked as unconfirmed
    REJECTED = "rejected"
    UNMARKED = "unmarked"  # a target, and no word on who made it
    TRANSLATED = "translated"
    REVIEWED = "reviewed"


@dataclass(frozen=True, slots=True)
class Trace:
    """What a job still says of the proposal that was once filled into a segment."""

    confidence: int | None = None
    method: Method | None = None
    check: str = ""  # the `check_of` its target
    target: Segment | None = None
    examples: tuple[tuple[int, str], ...] = ()  # the id of each example, with the `check_of` its source and target


@dataclass(slots=True, eq=False)
class JobSegment:
    """A segment as it was read. Writing to the job does not change it."""

    file: str  # the document within the job
    id: str  # the unit's id, then "/" and the segment's own if the unit has several
    source: Segment
    target: Segment  # its codes have the ids of the source codes that they stand for
    languages: LanguagePair  # as the job declares them; either may be empty
    status: Status
    locked: bool = False  # not to be translated at all
    final: bool = False  # signed off: no proposal may replace it
    trace: Trace | None = None
    unconfirmed: bool = False  # the state is one that this tool set, whatever it claims
    copied: bool = False  # its target repeats the source, and no state of its own says that a person meant it to
    unstarted: bool = False  # its target has a text of its own, yet its state says that nobody has begun on it
    tie: Hashable = None  # segments with one tie are filled together or not at all
    previous: str = ""
    following: str = ""
    key: str = ""  # these two are as in an `Example`
    plural: str = ""
    restrictions: tuple[Restriction, ...] = ()

    @property
    def is_open(self) -> bool:
        return self.status is Status.OPEN and not (self.locked or self.final)

    @property
    def repeats_source(self) -> bool:
        """Whether its target has the source's text, and is not known to be a proposal of ours."""
        proposed = self.trace is not None and self.trace.check != ""
        return not proposed and has_text(self.target) and check_of(self.target) == check_of(self.source)

    @property
    def edited(self) -> bool:
        """Whether it is known to differ from the proposal that was filled in."""
        return self.trace is not None and self.trace.check not in ("", check_of(self.target))

    @property
    def untouched(self) -> bool:
        """Whether it is a proposal of ours that nobody has changed or confirmed."""
        claimed = self.status in (Status.TRANSLATED, Status.REVIEWED) and not self.unconfirmed
        return self.trace is not None and not self.edited and not claimed

    @property
    def request(self) -> Request:
        return Request(self.source, self.previous, self.following, self.key, self.plural)


@dataclass(frozen=True, slots=True)
class Offer:
    """A proposal to write into a job."""

    segment: JobSegment
    proposal: Proposal
    languages: LanguagePair
    fill: bool  # make it the target
    record: bool  # keep it, with its scores, as a match
    examples: tuple[tuple[int, str], ...] = ()  # as in `Trace`
    nearest: tuple[Match, ...] = ()  # further matches to record

    @property
    def certain(self) -> bool:
        """An exact match with nothing against it."""
        return self.proposal.method is Method.EXACT and self.proposal.confidence == 100

    @property
    def supersedes(self) -> bool:
        """Whether it replaces what was recorded before. While a target of ours stays, so does the record of it."""
        return self.fill or self.segment.is_open or self.segment.trace is None

    @property
    def from_memory(self) -> bool:
        """An example's own target, rather than an edited or assembled one."""
        return self.proposal.method in (Method.EXACT, Method.FUZZY)


class Job(Protocol):
    path: Path
    format: str
    has_matches: bool  # it has room for a proposal beside the target
    languages: LanguagePair  # of its first document
    segments: list[JobSegment]  # those with text, in reading order
    from_okapi: bool  # Okapi extracted it from a document, and will merge it back

    def fit(self, segment: JobSegment, proposal: Proposal) -> tuple[Proposal, bool]:
        """The proposal as this job can take it, and whether the file stays valid with it as the segment's target."""

    def write(self, offers: Sequence[Offer]) -> bytes:
        """The job's file with these offers in it, and otherwise as it was. Call it once."""


def segments_into(job: Job, target_lang: str | None) -> list[JobSegment]:
    """The segments that a target language is meant for. Where the job has several, it chooses among them."""
    declared = {normalise(target) for source, target in {s.languages for s in job.segments} if target != source} - {""}
    if not target_lang or len(declared) < 2:
        return job.segments
    chosen = declared & {normalise(target_lang)} or {tag for tag in declared if compatible(tag, target_lang)}
    if not chosen:
        cause = f"nothing in it is to be translated into {target_lang}"
        raise InputError(cause, f"Give --target-lang one of {', '.join(sorted(declared))}.", path=job.path)
    others = declared - chosen
    return [segment for segment in job.segments if normalise(segment.languages.target) not in others]


def key_of_unit(name: str | None, unit_id: str | None) -> str:
    """A unit's name, or else its id if that has words. A serial number would mean something else in the next job."""
    return (name or "").strip() or (unit_id if unit_id and _WORD.search(_SERIAL.sub(" ", unit_id)) else "")


def has_text(segment: Segment) -> bool:
    return any(isinstance(item, str) and item.strip() for item in segment)


def is_blank(target: Segment) -> bool:
    """Whether a target holds nothing that a person wrote, not even as protected text."""
    return not has_text(target) and not any(code.type == "protected" for code in codes_of(target))


def check_of(*segments: Segment) -> str:
    """Eight hex digits that tell whether text has changed. Codes and re-wrapping do not count."""
    text = "\n".join(" ".join(writable(plain(segment)).split()) for segment in segments)
    return f"{zlib.crc32(unicodedata.normalize('NFC', text).encode()):08x}"


def open_stateless_copies(segments: Sequence[JobSegment]) -> None:
    """Note the targets that copy their source and have no state. Where most segments are so, they are open.

    Tikal fills every target that way. In a translated file, a few are names that somebody chose to leave.
    """
    theirs = [segment for segment in segments if not segment.locked and segment.trace is None]
    copies = [segment for segment in theirs if segment.status is Status.UNMARKED and segment.repeats_source]
    for segment in copies:
        segment.copied = True
        if 2 * len(copies) > len(theirs):
            segment.status = Status.OPEN


def link_neighbours(segments: Sequence[JobSegment]) -> None:
    for first, second in pairwise(segments):
        if first.file == second.file:
            first.following, second.previous = plain(second.source).strip(), plain(first.source).strip()
