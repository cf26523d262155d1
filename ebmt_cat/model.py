"""The values that pass between readers, the store, the engine and the reports."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

# A longer segment gets an exact match or nothing: it is a pasted page, and searching it would hold up the job.
MAX_SEGMENT_CHARACTERS = 10_000

# The feedback parameter of a new example, and the most that it can recover to.
INITIAL_FEEDBACK = -1

# A proposal of this confidence or more fills its segment. docs/benchmarks.md has the measurement.
DEFAULT_MIN_CONFIDENCE = 50
# A proposal with a known fault has at most this.
FAULT_CONFIDENCE = 44

# Told the name of a stage, the steps done and the steps in all (0 when unknown).
Progress = Callable[[str, int, int], None]


def no_progress(stage: str, done: int, total: int) -> None:
    """Ignore a progress report."""


class LanguagePair(NamedTuple):
    source: str
    target: str


class CodeKind(StrEnum):
    OPEN = "open"
    CLOSE = "close"
    ALONE = "alone"


@dataclass(frozen=True, slots=True)
class Code:
    """An inline code: a tag, or protected text that is moved as one piece.

    Within a segment, `(kind, id)` is unique, and an OPEN is followed by the CLOSE of the same id; half a pair
    is ALONE. In an example, a target code has the id of the source code that it stands for.
    """

    kind: CodeKind
    id: str
    type: str = ""  # what it does, such as "bold", where the file says
    data: str = ""  # the native markup, such as "<b>", where the file holds it


# Text and codes in reading order.
Segment = tuple[str | Code, ...]


def plain(segment: Segment) -> str:
    """The text of a segment, without its codes."""
    if len(segment) == 1 and isinstance(segment[0], str):  # as most are
        return segment[0]
    return "".join([item for item in segment if isinstance(item, str)])


def joined(items: Iterable[str | Code]) -> Segment:
    """The items with neighbouring texts made one, and empty ones left out."""
    result: list[str | Code] = []
    for is_text, run in groupby(items, lambda item: isinstance(item, str)):
        if not is_text:
            result += run
        elif text := "".join(map(str, run)):
            result.append(text)
    return tuple(result)


def spliced(segment: Segment, start: int, end: int, text: str) -> Segment:
    """A segment with a run of its plain text replaced. An insertion joins the text after it, if there is any."""
    items: list[str | Code] = []
    place, length, waiting = 0, len(plain(segment)), text
    for item in segment:
        if isinstance(item, Code):
            items.append(item)
            continue
        following = place + len(item)
        items.append(item[: max(start - place, 0)])
        if place <= start < following or start == following == length:
            items.append(waiting)
            waiting = ""
        items.append(item[max(end - place, 0) :])
        place = following
    return joined([*items, waiting])


def codes_of(segment: Segment) -> list[Code]:
    return [item for item in segment if isinstance(item, Code)]


def is_well_nested(codes: list[Code]) -> bool:
    waiting: list[str] = []
    for code in codes:
        if code.kind is CodeKind.OPEN:
            waiting.append(code.id)
        elif code.kind is CodeKind.CLOSE and (not waiting or waiting.pop() != code.id):
            return False
    return not waiting


@dataclass(frozen=True, slots=True)
class Example:
    """A segment and its translation."""

    source: Segment
    target: Segment
    id: int = 0  # positive, and rising with the order in which a memory received its examples
    origin: str = ""  # the name of the file or tool that it came from
    date: str = ""  # in UTC, as TMX writes it: 20260131T120000Z
    previous: str = ""  # the plain source of the segment before it in its document
    following: str = ""  # and of the one after it
    reviewed: bool = False  # a person confirmed it in a job
    feedback: int = INITIAL_FEEDBACK  # lower each time it misleads
    links: tuple[tuple[int, int], ...] = ()  # corrected word links, as offsets into the plain source and target
    key: str = ""  # what its file calls it, such as a msgctxt or a resname
    plural: str = ""  # the plural category that the target is for, such as "few"

    @property
    def context(self) -> tuple[str, ...]:
        """All that says where it belongs."""
        return self.previous, self.following, *((self.key, self.plural) if self.key or self.plural else ())


@dataclass(frozen=True, slots=True)
class Term:
    """A glossary entry. A term that must not be translated has itself as its target."""

    source: str
    target: str


@dataclass(frozen=True, slots=True)
class ClassMember:
    """A word that can stand in for any other of its equivalence class, such as a month."""

    name: str
    source: str
    target: str


@dataclass(frozen=True, slots=True)
class LexiconEntry:
    """A learned word or phrase."""

    source: str
    target: str
    score: float  # 0 to 1
    count: int


class Method(StrEnum):
    EXACT = "exact"
    FUZZY = "fuzzy"  # the nearest example, untouched
    REPAIRED = "repaired"
    ASSEMBLED = "assembled"
    NONE = "none"  # no proposal: the target is empty and a warning says why


class Origin(StrEnum):
    """Where a part of a proposal came from."""

    KEPT = "kept"  # the example's own words
    KEYHOLE = "keyhole"  # a word swapped into the example
    GRAFT = "graft"  # a phrase of another example, set into this one
    INFLECTED = "inflected"  # a kept word in another form, to agree with a swap
    FRAGMENT = "fragment"
    OVERLAP = "overlap"  # a fragment that overlaps the one before it
    LEXICON = "lexicon"  # through a related form, or the parts of a compound
    GLOSSARY = "glossary"
    PLACEABLE = "placeable"  # a number, placeholder or name, carried over
    UNKNOWN = "unknown"  # a word that the memory lacks, passed through


@dataclass(frozen=True, slots=True)
class Part:
    """A run of a proposal's text. The parts' texts, joined, are the plain target."""

    text: str
    origin: Origin
    source: str = ""  # the source words that it translates
    example_id: int | None = None


@dataclass(frozen=True, slots=True)
class Match:
    example: Example
    similarity: int


@dataclass(frozen=True, slots=True)
class Concern:
    """A warning or a note on a proposal."""

    kind: str  # docs/methods.md lists them
    message: str


@dataclass(frozen=True, slots=True)
class Proposal:
    """A translation, how far it can be trusted and where it came from."""

    target: Segment  # holds each code of the source once, well nested
    method: Method
    confidence: int  # 0-100: the expected share that needs no edit
    adaptability: int  # 0-3: the weakest link that had to change
    similarity: int  # 0-100, of the nearest example
    in_context: bool = False  # an exact match with the same neighbours
    example_ids: tuple[int, ...] = ()  # the examples used; the one matched or repaired comes first
    matches: tuple[Match, ...] = ()  # the nearest examples, best first; always holds the one matched or repaired
    parts: tuple[Part, ...] = ()
    warnings: tuple[Concern, ...] = ()
    unknown: tuple[str, ...] = ()  # source words that the memory lacks
    coverage: float = 0.0  # the share of source tokens inside a well-aligned fragment of two or more
    explanation: tuple[str, ...] = ()  # a line for each step taken, when asked for
    notes: tuple[Concern, ...] = ()  # how it was made, where nothing is known to be wrong
    unsure: tuple[tuple[int, int], ...] = ()  # the words to check, as start and end offsets into the plain target
    memories: tuple[str, ...] = ()  # the origins of the examples used, the main one first
    untranslated: tuple[str, ...] = ()  # the ordinary words that are still the source's


def unsure_words(proposal: Proposal) -> list[str]:
    text = plain(proposal.target)
    return [text[start:end] for start, end in proposal.unsure]


@dataclass(frozen=True, slots=True)
class Request:
    """A segment to translate, with what says where it belongs, as in an `Example`."""

    source: Segment
    previous: str = ""
    following: str = ""
    key: str = ""
    plural: str = ""


@dataclass(frozen=True, slots=True)
class Chunk:
    """A marker chunk of an example's source and the target text that it is linked to."""

    marker: str  # the class of its leading marker word, or "_"
    source: str
    target: str  # empty when it has no usable link
    adaptability: int
