"""XLIFF 1.0 to 1.2 as a job, in any dialect. A segment is a `mrk mtype="seg"`, or else a whole unit."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from pathlib import Path

from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.files.safe_xml import XML_LANG, Element, XmlDocument, local_name
from ebmt_cat.formats.jobs import alt_trans, markup
from ebmt_cat.formats.jobs.dialects import Phrase, Standard, Trados, dialect_of
from ebmt_cat.formats.jobs.inline import PHRASE_CODE, Content, InlineReader
from ebmt_cat.formats.jobs.job import (
    JobSegment,
    Offer,
    Status,
    check_of,
    has_text,
    is_blank,
    key_of_unit,
    link_neighbours,
    open_stateless_copies,
)
from ebmt_cat.formats.jobs.locked_content import LockedContent
from ebmt_cat.formats.jobs.restrictions import widths_of
from ebmt_cat.formats.jobs.stand_ins import open_stand_ins
from ebmt_cat.model import LanguagePair, Proposal, plain

# The parts of an Xcode stringsdict that are syntax.
_FORMAT_KEY = re.compile("NSString(?:LocalizedFormatKey|FormatSpecTypeKey|FormatValueTypeKey|PluralRuleType)")
_OKAPI_ENCODING = "{okapi-framework:xliff-extensions}inputEncoding"  # on each file that Okapi has extracted


@dataclass(slots=True)
class _Place:
    """Where a segment stands in the tree."""

    unit: Element
    source: Element  # the unit's source, or a mrk of its seg-source
    mid: str | None
    content: Content
    target: Element | None
    segment: JobSegment


class Xliff1Job:
    def __init__(self, path: Path, document: XmlDocument, warn: Warn) -> None:
        self.path = path
        self._document = document
        self._dialect = dialect_of(document.root)
        self.format = self._dialect.name
        self.has_matches = isinstance(self._dialect, Standard)
        self._units: dict[Element, list[_Place]] = {}
        self._unsegmented = 0
        files = _units_by_file(document.root)
        self._file_of = {unit: file for file, units in files.items() for unit in units}
        self.languages = _languages(next(iter(files), document.root))
        self.from_okapi = any(file.get(_OKAPI_ENCODING) is not None for file in files)
        self._locked_content = LockedContent(document.root)
        self.segments: list[JobSegment] = []
        for file, units in files.items():
            segments = [place.segment for place in self._read_file(file, units) if _counts(place)]
            link_neighbours(segments)
            self.segments += segments
        open_stand_ins(self.segments)
        open_stateless_copies(self.segments)
        if self._unsegmented:
            warn(
                f"{path}: {self._unsegmented} of its units have no segments and were left alone. "
                "Open the file in Trados Studio and save it once, then run this again."
            )

    def _read_file(self, file: Element, units: list[Element]) -> Iterator[_Place]:
        languages, after_rule = _languages(file), False
        for number, unit in enumerate(units, 1):
            places = self._read_unit(unit, file.get("original", ""), unit.get("id") or f"#{number}", languages)
            text = plain(places[0].segment.source) if places else ""
            if (
                _FORMAT_KEY.search(unit.get("id", ""))
                or _FORMAT_KEY.fullmatch(text)
                or (after_rule and len(text) <= 3)  # the type of the number, such as "d"
                or unit.get("restype") == "x-gettext-domain-header"
                or not _translatable(unit)
            ):
                for place in places:
                    place.segment.locked = True
            after_rule = text == "NSStringPluralRuleType"
            self._units[unit] = places
            yield from places

    def _read_unit(self, unit: Element, file: str, name: str, languages: LanguagePair) -> list[_Place]:
        source, divided, target = _parts(unit)
        if source is None:
            return []
        pairs = _segment_pairs(source, divided, target)
        if isinstance(self._dialect, Trados) and not _segment_marks(divided) and _translatable(unit):
            self._unsegmented += has_text(InlineReader().source(source).segment)
            return []
        reader = InlineReader(phrase=isinstance(self._dialect, Phrase), aliases=self._locked_content.names)
        traces = alt_trans.recorded(unit)
        key, restrictions = key_of_unit(unit.get("resname"), unit.get("id")), widths_of(unit)
        places = []
        for element, mid, translation in pairs:
            content = reader.source(element)
            written = reader.target(translation, content)
            status, locked, final, trace = self._dialect.state(unit, target, mid)
            unstarted = False
            if is_blank(written):
                status = status if final else Status.OPEN
            elif status is Status.OPEN and check_of(written) != check_of(content.segment):
                status = Status.UNMARKED if isinstance(self._dialect, Trados) else Status.DRAFT
                unstarted = status is Status.DRAFT
            if mid in traces:
                trace = alt_trans.trace(traces[mid], reader, content)
            label = f"{name}/{mid}" if len(pairs) > 1 else name
            locked = locked or (isinstance(self._dialect, Trados) and mid is None)
            segment = JobSegment(file, label, content.segment, written, languages, status, locked, final, trace)
            segment.key, segment.restrictions = key, restrictions
            segment.unstarted = unstarted and trace is None
            if content.halves and len(pairs) > 1:
                segment.tie = unit
            places.append(_Place(unit, element, mid, content, translation, segment))
        if not isinstance(self._dialect, Trados):  # which has a state for each segment
            _note_copies_under_one_state([place.segment for place in places if _counts(place)])
        return places

    def fit(self, segment: JobSegment, proposal: Proposal) -> tuple[Proposal, bool]:
        return proposal, True  # writing puts its codes right

    def write(self, offers: Sequence[Offer]) -> bytes:
        by_segment = {offer.segment: offer for offer in offers}
        filled = next((offer for offer in offers if offer.fill), None)
        for unit, places in self._units.items():
            offered = [(place, by_segment[place.segment]) for place in places if place.segment in by_segment]
            if any(offer.fill for _, offer in offered):
                self._fill(unit, places, {place.segment: offer for place, offer in offered if offer.fill})
            elif filled and places and isinstance(self._dialect, Standard) and all(map(_is_bare, places)):
                self._copy_bare(unit, places, places[0].segment.languages.target or filled.languages.target)
            if offered and isinstance(self._dialect, Standard):
                alt_trans.forget(unit, {place.mid for place, offer in offered if offer.supersedes})
                for place, offer in offered:
                    if offer.record and offer.supersedes:
                        alt_trans.record(unit, place.source, place.mid, place.content, offer, self._dialect.version)
            if offered:
                _declare_target(self._file_of[unit], offered[0][1].languages.target)
        return self._document.to_bytes()

    def _fill(self, unit: Element, places: list[_Place], offers: dict[JobSegment, Offer]) -> None:
        own_locks = self._locked_content.placeholders(_parts(unit)[2])
        target = _prepare_target(unit, places, next(iter(offers.values())).languages.target)
        if all(place.segment in offers or place.segment.is_open for place in places):
            target.attrib.pop("state-qualifier", "")
        for place in places:
            assert place.target is not None
            if offer := offers.get(place.segment):
                text = offer.proposal.target
                if isinstance(self._dialect, Phrase):  # text from the memory must not turn into a code
                    text = tuple(PHRASE_CODE.sub("", item) if isinstance(item, str) else item for item in text)
                markup.fill(place.target, markup.conformed(text, place.content), place.content.steps)
                markup.keep_cdata(place.target, place.source)
                self._dialect.mark(unit, target, place.mid, offer)
            elif _is_bare(place) or self._needs_its_source(place):
                markup.copy_content(place.source, place.target)
        alt_trans.drop_unknown_mids(target, unit)
        self._locked_content.unshare(unit, target, own_locks)

    def _needs_its_source(self, place: _Place) -> bool:
        """A merger takes a unit's target whole, so a segment left empty in it would vanish from the document.

        Trados is the exception: empty marks are how it writes untranslated segments itself.
        """
        empty = place.segment.is_open and _counts(place) and not has_text(place.segment.target)
        return empty and not isinstance(self._dialect, Trados)

    def _copy_bare(self, unit: Element, places: list[_Place], language: str) -> None:
        """A unit of codes alone needs no translation, but a missing target would lose the codes."""
        if any(place.content.steps for place in places):
            target = _prepare_target(unit, places, language)
            for place in places:
                assert place.target is not None
                markup.copy_content(place.source, place.target)
            alt_trans.drop_unknown_mids(target, unit)


def _units_by_file(root: Element) -> dict[Element, list[Element]]:
    """A unit belongs to the file before it: some tools close the file element too early."""
    files: dict[Element, list[Element]] = {}
    file = root
    for element in root.iter(markup.namespace_of(root) + "file", "{*}trans-unit"):
        if local_name(element) == "file":
            files[file := element] = []
        else:
            files.setdefault(file, []).append(element)
    return files


def _note_copies_under_one_state(segments: list[JobSegment]) -> None:
    """A unit's state may be meant for its other segments, so it does not make a translation of a copy."""
    if len(segments) == 1:
        return
    for segment in segments:
        if segment.repeats_source and segment.status is not Status.OPEN:
            segment.copied = True
            if segment.status is Status.DRAFT:
                segment.status = Status.OPEN


def _counts(place: _Place) -> bool:
    return has_text(place.segment.source)


def _is_bare(place: _Place) -> bool:
    """Whether it is open, has nothing to translate, and has no codes in its target yet."""
    return place.segment.is_open and not _counts(place) and (place.target is None or not len(place.target))


def _languages(file: Element) -> LanguagePair:
    def declared(attribute: str, element: str) -> str:
        if language := file.get(attribute, "").strip():
            return language
        first = file.find(f".//{{*}}trans-unit/{{*}}{element}[@{XML_LANG}]")
        return "" if first is None else first.get(XML_LANG, "").strip()

    return LanguagePair(declared("source-language", "source"), declared("target-language", "target"))


def _declare_target(file: Element, language: str) -> None:
    if file.get("target-language", "").strip() in ("", file.get("source-language")):
        file.set("target-language", language)


def _translatable(unit: Element) -> bool:
    for element in (unit, *unit.iterancestors()):
        if value := element.get("translate"):
            return value.strip().lower() != "no"
    return True


def _parts(unit: Element) -> tuple[Element | None, Element | None, Element | None]:
    """Its own source, seg-source and target. Matches and history nest others."""
    namespace = markup.namespace_of(unit)
    children = {child.tag: child for child in reversed(unit)}
    return (
        children.get(namespace + "source"),
        children.get(namespace + "seg-source"),
        children.get(namespace + "target"),
    )


def _segment_marks(element: Element | None) -> dict[str, Element]:
    """The outermost segment marks, by mid. One that repeats a mid or lacks it is known by its place."""
    marks: dict[str, Element] = {}
    for mark in () if element is None else element.iter("{*}mrk"):
        if mark.get("mtype") == "seg" and not any(up.get("mtype") == "seg" for up in mark.iterancestors("{*}mrk")):
            mid = mark.get("mid")
            marks[mid if mid and mid not in marks else f"#{len(marks) + 1}"] = mark
    return marks


def _segment_pairs(
    source: Element, divided: Element | None, target: Element | None
) -> list[tuple[Element, str | None, Element | None]]:
    """Each segment's source, mid and target. A target with text outside the marks makes the unit one segment."""
    marks = _segment_marks(divided)
    if marks and divided is not None:
        translations = _segment_marks(target)
        if target is None or _loose_text(target, translations) in ("", _loose_text(divided, marks)):
            return [(mark, mid, translations.get(mid)) for mid, mark in marks.items()]
    return [(source, None, target)]


def _loose_text(element: Element, marks: dict[str, Element]) -> str:
    """The letters and digits that belong to no segment and no code."""
    inside = set(marks.values())

    def walk(parent: Element) -> str:
        return (parent.text or "") + "".join(
            (walk(child) if local_name(child) in ("g", "mrk") and child not in inside else "") + (child.tail or "")
            for child in parent
        )

    return "".join(filter(str.isalnum, walk(element))) or ("" if marks else walk(element).strip())


def _prepare_target(unit: Element, places: list[_Place], language: str) -> Element:
    """The unit's target, with an element in it for each segment."""
    source, divided, target = _parts(unit)
    assert source is not None
    if target is None:
        target = markup.new_target(source, source if divided is None else divided, language)
    if places[0].mid is None or divided is None:
        places[0].target = target
    elif not _segment_marks(target):
        markup.copy_content(divided, target)
        for place, mark in zip(places, _segment_marks(target).values(), strict=True):
            markup.fill(mark, (), {})
            place.target = mark
    else:
        for index, place in enumerate(places):
            if place.target is None:
                place.target = _add_mark(target, places, index)
    return target


def _add_mark(target: Element, places: list[_Place], index: int) -> Element:
    """Add the mark that a partly translated target lacks, beside that of a neighbouring segment."""
    mark = copy(places[index].source)
    markup.fill(mark, (), {})
    before = places[index - 1].target if index else None
    if before is None:
        target.insert(0, mark)
        return mark
    if places[index - 1].source.getparent() is not places[index].source.getparent():
        while (parent := before.getparent()) is not target and parent is not None:
            before = parent
    before.addnext(mark)
    if not before.tail:
        before.tail, mark.tail = places[index - 1].source.tail, None
    return mark
