"""XLIFF 2.0 to 2.2 as a job.

A filled segment gets a subState such as `ebmt:exact-1c291ca3`. It ends with the check of the text, so that an
untouched proposal is known for one even when no match was recorded.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from ebmt_cat.formats.files.safe_xml import XML_LANG, Element, XmlDocument, local_name
from ebmt_cat.formats.jobs import candidates, markup
from ebmt_cat.formats.jobs.inline import Content, InlineReader, text_of
from ebmt_cat.formats.jobs.job import (
    JobSegment,
    Offer,
    Status,
    Trace,
    check_of,
    has_text,
    is_blank,
    key_of_unit,
    link_neighbours,
    open_stateless_copies,
)
from ebmt_cat.formats.jobs.restrictions import FileRestrictions
from ebmt_cat.formats.jobs.stand_ins import open_stand_ins
from ebmt_cat.model import LanguagePair, Method, Proposal, Segment

_OURS = "ebmt:"
_STATES = {
    "": Status.UNMARKED,
    "translated": Status.TRANSLATED,
    "reviewed": Status.REVIEWED,
    "final": Status.REVIEWED,
}


@dataclass(frozen=True, slots=True)
class _Part:
    """A segment or an ignorable."""

    element: Element
    source: Element
    content: Content
    segment: JobSegment | None  # None if it has nothing to translate


class Xliff2Job:
    has_matches = True
    from_okapi = False

    def __init__(self, path: Path, document: XmlDocument) -> None:
        root = document.root
        self.path = path
        self.format = f"XLIFF {root.get('version', '2.0')}"
        self.languages = LanguagePair(root.get("srcLang", "").strip(), root.get("trgLang", "").strip())
        self.segments: list[JobSegment] = []
        self._document = document
        self._namespace = markup.namespace_of(root)
        self._units: dict[Element, list[_Part]] = {}
        for file in root.iterchildren(self._namespace + "file"):
            start, restrictions = len(self.segments), FileRestrictions(file)
            for number, unit in enumerate(file.iter(self._namespace + "unit"), 1):
                name = unit.get("id") or f"#{number}"
                self._units[unit] = list(self._read_unit(unit, file.get("original", file.get("id", "")), name))
                key, demands = key_of_unit(unit.get("name"), unit.get("id")), restrictions.of(unit)
                for segment in (part.segment for part in self._units[unit] if part.segment):
                    segment.key, segment.restrictions = key, demands
                    self.segments.append(segment)
            link_neighbours(self.segments[start:])
        open_stand_ins(self.segments)
        open_stateless_copies(self.segments)

    def _read_unit(self, unit: Element, file: str, name: str) -> Iterator[_Part]:
        namespace = self._namespace
        data = {item.get("id", ""): text_of(item) for item in unit.iterfind(f"{namespace}originalData/{namespace}data")}
        setting = next((value for up in (unit, *unit.iterancestors()) if (value := up.get("translate"))), "yes")
        reader = InlineReader(setting != "no", data)
        elements = list(unit.iterchildren(namespace + "segment", namespace + "ignorable"))
        matches = candidates.recorded(unit)
        for number, element in enumerate(elements, 1):
            source = element.find(namespace + "source")
            if source is None:
                continue
            content = reader.source(source)
            # Text under a unit's or an outer span's translate="no" is locked. A protected name alone is copied.
            locked = not has_text(content.segment) and any(
                isinstance(steps[0], str) and steps[0].strip() for steps in content.steps.values()
            )
            if local_name(element) != "segment" or not (locked or has_text(content.segment)):
                yield _Part(element, source, content, None)
                continue
            shown = InlineReader(True, data).source(source) if locked else content
            target = reader.target(element.find(namespace + "target"), shown)
            label = f"{name}/{element.get('id', number)}" if len(elements) > 1 else name
            status = _status(element, shown.segment, target)
            segment = JobSegment(file, label, shown.segment, target, self.languages, status, locked)
            segment.final = status is Status.REVIEWED
            segment.trace = _trace(element)
            segment.unconfirmed = segment.trace is not None and status is Status.TRANSLATED
            if (match := matches.get(element.get("id", ""))) is not None:
                segment.trace = candidates.trace(match, reader, content) or segment.trace
            segment.unstarted = status is Status.DRAFT and element.get("state") == "initial" and segment.trace is None
            if content.halves and len(elements) > 1:
                segment.tie = unit
            yield _Part(element, source, content, segment)

    def fit(self, segment: JobSegment, proposal: Proposal) -> tuple[Proposal, bool]:
        return proposal, True  # writing puts its codes right

    def write(self, offers: Sequence[Offer]) -> bytes:
        root = self._document.root
        by_segment = {offer.segment: offer for offer in offers}
        if offers and self.languages.target in ("", self.languages.source):
            root.set("trgLang", offers[0].languages.target)
        language, filling = root.get("trgLang", ""), any(offer.fill for offer in offers)
        for unit, parts in self._units.items():
            offered = [(part, by_segment[part.segment]) for part in parts if part.segment in by_segment]
            orders = self._free_orders(unit)
            for part, offer in offered:
                if offer.fill:
                    self._fill(part, offer, self._target(part, language, orders))
            if new := [(part.element, part.content, offer) for part, offer in offered if offer.supersedes]:
                candidates.record(unit, new)
            bare = not any(part.segment for part in parts) and any(part.content.steps for part in parts)
            if any(offer.fill for _, offer in offered) or (bare and filling and unit.get("translate") != "no"):
                filled = {part.element for part, offer in offered if offer.fill}
                self._copy_the_rest([part for part in parts if part.element not in filled], language, orders)
        return self._document.to_bytes()

    def _fill(self, part: _Part, offer: Offer, target: Element) -> None:
        markup.fill(target, markup.conformed(offer.proposal.target, part.content), part.content.steps, cp=True)
        markup.keep_cdata(target, part.source)
        part.element.set("state", "translated" if offer.certain else "initial")
        part.element.set("subState", f"{_OURS}{offer.proposal.method}-{check_of(offer.proposal.target)}")

    def _copy_the_rest(self, parts: list[_Part], language: str, orders: Mapping[Element, int]) -> None:
        """Copy the source of each part that has no translation, or merging the unit's targets would drop it."""
        for part in parts:
            target = part.element.find(self._namespace + "target")
            if not _lacks_target(part, target) or self._has_codes_elsewhere(part):
                continue
            markup.copy_content(part.source, self._target(part, language, orders))
            if part.segment and not part.segment.locked:
                part.element.set("state", "initial")  # said outright, it tells the copy from a translation
                part.element.attrib.pop("subState", "")

    def _has_codes_elsewhere(self, part: _Part) -> bool:
        """Whether another target of the unit holds one of its codes, whose id a copy would then repeat."""
        ids = {code.get("id") for code in part.source.iter()} - {None}
        if not ids:
            return False
        others = chain(part.element.itersiblings(preceding=True), part.element.itersiblings())
        targets = (target for other in others for target in other.iterchildren(self._namespace + "target"))
        return any(code.get("id") in ids for target in targets for code in target.iter())

    def _free_orders(self, unit: Element) -> dict[Element, int]:
        """An `order` for each part without a target whose own place another part's target has taken."""
        places = dict(enumerate(unit.iterchildren(self._namespace + "segment", self._namespace + "ignorable"), 1))
        targets = {place: element.find(self._namespace + "target") for place, element in places.items()}
        taken = {_order_of(target, place) for place, target in targets.items() if target is not None}
        displaced = [places[place] for place, target in targets.items() if target is None and place in taken]
        free = [place for place, target in targets.items() if target is not None and place not in taken]
        return dict(zip(displaced, free, strict=False))

    def _target(self, part: _Part, language: str, orders: Mapping[Element, int]) -> Element:
        target = part.element.find(self._namespace + "target")
        if target is not None:
            return target
        target = markup.new_target(part.source, part.source, language)
        if part.element in orders:
            target.set("order", str(orders[part.element]))
        if any(ancestor.get(XML_LANG) for ancestor in target.iterancestors()):
            target.set(XML_LANG, language)
        return target


def _lacks_target(part: _Part, target: Element | None) -> bool:
    if part.element.get("state") in ("reviewed", "final"):
        return False
    if target is None:
        return True
    if part.segment:
        return is_blank(part.segment.target)
    return local_name(part.element) == "segment" and not (len(target) or target.text)


def _order_of(target: Element, place: int) -> int:
    try:
        return int(target.get("order", place))
    except ValueError:
        return place


def _status(element: Element, source: Segment, target: Segment) -> Status:
    status = _STATES.get(element.get("state", ""), Status.DRAFT)
    if status is Status.REVIEWED:
        return status
    copied = status is Status.DRAFT and check_of(source) == check_of(target) and _trace(element) is None
    return Status.OPEN if copied or is_blank(target) else status


def _trace(element: Element) -> Trace | None:
    state = element.get("subState", "")
    if not state.startswith(_OURS):
        return None
    name, _, check = state.removeprefix(_OURS).partition("-")
    return Trace(method=next((method for method in Method if method == name), None), check=check)
