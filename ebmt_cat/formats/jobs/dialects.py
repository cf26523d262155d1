"""How each XLIFF 1.x dialect marks a segment as locked, confirmed or pre-translated.

The vendors' attributes follow files that their tools wrote; none of the tools has opened our output.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lxml import etree

from ebmt_cat.formats.files.safe_xml import Element
from ebmt_cat.formats.jobs.job import TOOL, Offer, Status, Trace
from ebmt_cat.formats.jobs.markup import insert_after
from ebmt_cat.formats.jobs.records import percentage
from ebmt_cat.model import Method

_SDL = "{http://sdl.com/FileTypes/SdlXliff/1.0}"
_MQ = "{MQXliff}"
_PHRASE = "{http://www.memsource.com/mxlf/2.0}"
_WORDFAST = "{http://www.gs4tr.org/schema/xliff-ext}"


class State(NamedTuple):
    status: Status  # OPEN means "not started": a target that only copies the source counts as empty
    locked: bool = False
    final: bool = False
    trace: Trace | None = None


class Dialect(Protocol):
    @property
    def name(self) -> str: ...

    def state(self, unit: Element, target: Element | None, mid: str | None) -> State: ...

    def mark(self, unit: Element, target: Element, mid: str | None, offer: Offer) -> None:
        """Say that the segment was pre-translated."""


@dataclass(frozen=True)
class Standard:
    version: str

    @property
    def name(self) -> str:
        return f"XLIFF {self.version}"

    def state(self, unit: Element, target: Element | None, mid: str | None) -> State:
        state = "" if target is None else target.get("state", "").strip().lower()
        if unit.get("approved") == "yes" or state in ("final", "signed-off"):
            return State(Status.REVIEWED, final=True)
        if state.startswith("rejected") or (
            target is not None and target.get("state-qualifier", "").startswith("rejected")
        ):
            return State(Status.REJECTED)
        if state in ("new", "needs-translation"):
            return State(Status.OPEN)
        if state.startswith("needs-"):
            return State(Status.DRAFT)
        return State(Status.TRANSLATED if state == "translated" else Status.UNMARKED)

    def mark(self, unit: Element, target: Element, mid: str | None, offer: Offer) -> None:
        qualifiers = ["exact-match", "fuzzy-match", "mt-suggestion"]
        rank = {Method.EXACT: 0, Method.FUZZY: 1, Method.REPAIRED: 1}.get(offer.proposal.method, 2)
        if mid is not None and target.get("state-qualifier") in qualifiers:  # one qualifier for all its segments
            rank = max(rank, qualifiers.index(target.get("state-qualifier", "")))
        target.set("state", "needs-review-translation")
        if self.version != "1.0":
            target.set("state-qualifier", qualifiers[rank])


class Wordfast(Standard):
    """Wordfast and GlobalLink use XLIFF's own states and matches, and add a lock and a score."""

    @property
    def name(self) -> str:
        return "Wordfast txlf"

    def state(self, unit: Element, target: Element | None, mid: str | None) -> State:
        state = super().state(unit, target, mid)
        # Wordfast Anywhere sets no state on a segment that the translator has committed.
        if state.status is Status.UNMARKED and unit.get(_WORDFAST + "editStatus") == "modified":
            state = State(Status.TRANSLATED)
        locks = (element.get(_WORDFAST + "locked", "") for element in (unit, target) if element is not None)
        return state._replace(locked=any(lock.lower() == "true" for lock in locks))

    def mark(self, unit: Element, target: Element, mid: str | None, offer: Offer) -> None:
        super().mark(unit, target, mid, offer)
        target.set(_WORDFAST + "score", str(offer.proposal.confidence))


class Trados:
    name = "Trados sdlxliff"

    def __init__(self) -> None:
        self._unit: Element | None = None
        self._definitions: dict[str | None, Element] = {}

    def state(self, unit: Element, target: Element | None, mid: str | None) -> State:
        seg = self._definition(unit, mid)
        if seg is None:
            return State(Status.OPEN)
        conf = seg.get("conf", "Unspecified")
        status = {
            "Unspecified": Status.OPEN,
            "Translated": Status.TRANSLATED,
            "ApprovedTranslation": Status.REVIEWED,
            "ApprovedSignOff": Status.REVIEWED,
        }.get(conf, Status.REJECTED if conf.startswith("Rejected") else Status.DRAFT)
        # Studio moves an origin into prev-origin when the segment is edited.
        ours = next((origin for origin in seg.iter() if origin.get("origin-system") == TOOL), None)
        trace = None if ours is None else Trace(percentage(ours.get("percent")))
        return State(status, seg.get("locked", "").lower() == "true", status is Status.REVIEWED, trace)

    def mark(self, unit: Element, target: Element, mid: str | None, offer: Offer) -> None:
        seg = self._definition(unit, mid)
        if seg is None:
            definitions = unit.find(_SDL + "seg-defs")
            if definitions is None:
                insert_after(unit[-1], definitions := unit.makeelement(_SDL + "seg-defs"))
            seg = etree.SubElement(definitions, _SDL + "seg", id=_segment_id(mid))
        seg.set("conf", "Draft")
        seg.set("origin", "tm" if offer.from_memory else "mt")
        seg.set("origin-system", TOOL)
        seg.set("percent", str(offer.proposal.confidence))
        for stale in ("text-match", "struct-match"):
            seg.attrib.pop(stale, "")

    def _definition(self, unit: Element, mid: str | None) -> Element | None:
        if unit is not self._unit:
            self._unit = unit
            self._definitions = {seg.get("id"): seg for seg in unit.iterfind(f"{_SDL}seg-defs/{_SDL}seg")}
        return self._definitions.get(_segment_id(mid), self._definitions.get(mid))


def _segment_id(mid: str | None) -> str:
    """A split segment's mid `4_x0020_a` is its id `4 a`."""
    return re.sub("_x(00[2-7][0-9A-Fa-f])_", lambda found: chr(int(found[1], 16)), mid or "")


class MemoQ:
    name = "memoQ mqxliff"

    def state(self, unit: Element, target: Element | None, mid: str | None) -> State:
        status = {
            "NotStarted": Status.OPEN,
            "": Status.UNMARKED,
            "ManuallyConfirmed": Status.TRANSLATED,
            "Reviewer1Confirmed": Status.REVIEWED,
            "Proofread": Status.REVIEWED,
            "Rejected": Status.REJECTED,
        }.get(unit.get(_MQ + "status", ""), Status.DRAFT)
        percent = percentage(unit.get(_MQ + "percent"))
        locked = unit.get(_MQ + "locked", "false") != "false"
        return State(status, locked, status is Status.REVIEWED, Trace(percent) if percent else None)

    def mark(self, unit: Element, target: Element, mid: str | None, offer: Offer) -> None:
        edited = "AssembledFromFragments" if offer.proposal.method is Method.ASSEMBLED else "MachineTranslated"
        unit.set(_MQ + "status", "PreTranslated" if offer.from_memory else edited)
        unit.set(_MQ + "percent", str(offer.proposal.confidence))


class Phrase:
    name = "Phrase mxliff"

    def state(self, unit: Element, target: Element | None, mid: str | None) -> State:
        confirmed = unit.get(_PHRASE + "confirmed", "0") not in ("0", "", "false")
        percent = percentage(unit.get(_PHRASE + "score"), 100)
        locked = unit.get(_PHRASE + "locked") == "true"
        return State(
            Status.TRANSLATED if confirmed else Status.DRAFT, locked, confirmed, Trace(percent) if percent else None
        )

    def mark(self, unit: Element, target: Element, mid: str | None, offer: Offer) -> None:
        unit.set(_PHRASE + "score", str(offer.proposal.confidence / 100))
        unit.set(_PHRASE + "trans-origin", "tm" if offer.from_memory else "mt")
        unit.set(_PHRASE + "confirmed", "0")


def dialect_of(root: Element) -> Dialect:
    """By the vendor's markup on the root or the units. Declaring a namespace is not enough."""
    unit = next(root.iter("{*}trans-unit"), root)
    declared = {"{" + str(uri) + "}" for uri in unit.nsmap.values()}

    def uses(namespace: str) -> bool:
        return namespace in declared and any(
            str(name).startswith(namespace)
            for element in (root, *root.iter("{*}trans-unit"))
            for name in element.attrib
        )

    if root.get(_SDL + "version") or next(root.iter(_SDL + "seg-defs"), None) is not None:
        return Trados()
    if uses(_MQ):
        return MemoQ()
    if _PHRASE in declared and root.find(f".//*[@{_PHRASE}confirmed]") is not None:
        return Phrase()
    version = root.get("version", "1.2").strip()
    if _WORDFAST in declared and root.xpath("boolean(//@*[namespace-uri() = $uri])", uri=_WORDFAST.strip("{}")):
        return Wordfast(version)
    return Standard(version)
