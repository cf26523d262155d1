"""Read TMX 1.1 to 1.4b as a stream of examples.

A unit's neighbours in the file are its context, unless its properties name others. The loops here run once for
every element of a million units, so they are written for speed.
"""

import re
from collections.abc import Iterator
from typing import Any

from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.files.safe_xml import XML_LANG, local_name
from ebmt_cat.formats.files.salvage import Broken
from ebmt_cat.formats.memories import tmx_properties
from ebmt_cat.formats.memories.code_pairs import RawSegment, append_text, paired
from ebmt_cat.formats.memories.omegat_tags import split_tags
from ebmt_cat.formats.memories.reading import Choice, Reading, Unit
from ebmt_cat.formats.memories.tmx_records import tmx_records
from ebmt_cat.model import INITIAL_FEEDBACK, CodeKind, Example, LanguagePair, Segment, plain
from ebmt_cat.text.languages import normalise, regions_differ

_OPEN, _CLOSE, _ALONE = CodeKind.OPEN, CodeKind.CLOSE, CodeKind.ALONE
_NATIVE = {"bpt": _OPEN, "ept": _CLOSE, "ph": _ALONE, "it": _ALONE, "ut": _ALONE}
_CHARACTER = re.compile("00[01][0-9A-F]|FFF[EF]")
_MAX_LANGUAGE_SETS = 4096

# An example that waits for its following neighbour: languages, source, target, date, previous, properties,
# and whether it is in another region's variant of the target language than the one asked for.
_Pending = tuple[LanguagePair, Segment, Segment, str, str, dict[str, str] | None, bool]


def made_by_omegat(header: Any) -> bool:
    return "omegat" in f"{header.get('creationtool')} {header.get('o-tmf')}".lower()


def read_tmx(member: Member, reading: Reading) -> Iterator[Unit]:
    reader = UnitReader(member.label, reading)
    origin = member.name
    pending: list[_Pending] = []
    for element, line in tmx_records(member, reading.warn):
        if isinstance(element, Broken):
            reading.skip_broken(f"with {element.fault}", f"{member.label}, line {line}")
            found, reader.source_text = [], ""
        elif element.tag != "tu" and local_name(element) == "header":
            reader.declared_source = element.get("srclang", "")
            reader.omegat = made_by_omegat(element)
            continue
        else:
            found = reader.read_unit(element, line)
        for waiting in pending:
            yield _finished(waiting, origin, reader.source_text)
        pending = found
    for waiting in pending:
        yield _finished(waiting, origin, "")


def _finished(pending: _Pending, origin: str, following: str) -> Unit:
    languages, source, target, date, previous, properties, second_best = pending
    if second_best:
        return languages, Example(source, target, 0, origin, date, feedback=INITIAL_FEEDBACK - 1)
    example = Example(source, target, 0, origin, date, previous, following)
    return languages, tmx_properties.with_properties(example, properties) if properties else example


class UnitReader:
    def __init__(self, label: str, reading: Reading) -> None:
        self.declared_source = ""
        self.omegat = False
        self.source_text = ""  # of the unit read last
        self._label = label
        self._reading = reading
        self._choices: dict[tuple[str, ...], list[tuple[Choice, bool]]] = {}
        self._has_wanted_region = False

    def read_unit(self, unit: Any, line: int) -> list[_Pending]:
        variants, tags, properties = [], [], None
        for child in unit[:]:  # a slice is quicker than an iterator
            name = child.tag
            if name == "tuv" or (name := local_name(child)) == "tuv":
                stated = child.items()
                variants.append((child, stated))
                tags.append(stated[0][1] if stated and stated[0][0] == XML_LANG else _language(dict(stated)))
            elif name == "prop":
                properties = properties or {}
                properties[child.get("type", "")] = child.text or ""
        attributes = dict(stated) if (stated := unit.items()) else {}
        key = (*tags, attributes.get("srclang") or self.declared_source)
        choices = self._choices.get(key) or self._choose(key)
        previous, self.source_text = self.source_text, ""
        if not choices or (properties and tmx_properties.DRAFT in properties):
            reason = "drafted by ebmt-cat and not reviewed" if choices else self._reading.lacks()
            self._reading.skip(reason, self._label, line)
            return []
        found: list[_Pending] = []
        raw_source = _content(variants[choices[0][0].source][0])
        for (languages, source_place, target_place), other_region in choices:
            variant, stated = variants[target_place]
            source, target = self._segments(raw_source, _content(variant))
            self.source_text = source[0] if len(source) == 1 and isinstance(source[0], str) else plain(source)
            if _is_blank(source) or _is_blank(target):
                self._reading.skip("with an empty source or target", self._label, line)
                continue
            date = _date(dict(stated), attributes) if attributes or len(stated) > 1 else ""
            # Properties describe the unit as it was written, and not when it is read the other way round.
            kept = properties if source_place == 0 else None
            found.append((languages, source, target, date, previous, kept, other_region and self._has_wanted_region))
        return found

    def _choose(self, key: tuple[str, ...]) -> list[tuple[Choice, bool]]:
        choices = self._reading.choose(key[:-1], key[-1])
        marked = [(choice, regions_differ(choice.languages.target, key[choice.target])) for choice in choices]
        self._has_wanted_region |= any(choice.languages.target == normalise(key[choice.target]) for choice in choices)
        if len(self._choices) < _MAX_LANGUAGE_SETS:
            self._choices[key] = marked
        return marked

    def _segments(self, source: RawSegment, target: RawSegment) -> tuple[Segment, Segment]:
        if self.omegat:
            source, target = split_tags(source), split_tags(target)
        if len(source) == len(target) == 1 and isinstance(source[0], str) and isinstance(target[0], str):
            return (source[0],), (target[0],)
        return paired(source, target)


def _is_blank(segment: Segment) -> bool:
    """Pieces of text never stand side by side, so a longer segment holds a code."""
    return not segment or (len(segment) == 1 and isinstance(segment[0], str) and segment[0].isspace())


def _language(attributes: dict[str, str]) -> str:
    return attributes.get(XML_LANG) or attributes.get("lang", "")


def _date(variant: dict[str, str], unit: dict[str, str]) -> str:
    stated = variant.get("changedate") or unit.get("changedate") or variant.get("creationdate")
    stated = stated or unit.get("creationdate")
    return tmx_properties.read_date(stated) if stated else ""


def _content(variant: Any) -> RawSegment:
    """The text and codes of a `tuv`."""
    if not len(variant):
        return []
    segment = variant[-1]
    if segment.tag != "seg":
        segment = next((child for child in variant if local_name(child) == "seg"), None)
        if segment is None:
            return []
    text = segment.text
    content: RawSegment = [text] if text else []
    if len(segment):
        _add_inline(segment, content)
    return content


def _add_inline(parent: Any, content: RawSegment) -> None:
    for child in parent[:]:
        key = link = None
        type_ = ""
        for name, value in child.items():
            if name == "i":
                key = value
            elif name == "x" or (name == "id" and not link):
                link = value
            elif name == "type":
                type_ = value
        kind = _NATIVE.get(child.tag) or _NATIVE.get(local_name(child))
        if kind is not None:
            # The text of a `sub`, such as a footnote, is no part of the sentence: it stays inside its code.
            data = "".join(child.itertext()) if len(child) else child.text or ""
            if type_ == tmx_properties.CHARACTER and _CHARACTER.fullmatch(data):
                append_text(content, chr(int(data, 16)))
                append_text(content, child.tail)
                continue
            content.append((kind, key, link, type_, data))
        elif child.text or len(child):  # `hi`, or XLIFF's `g`, which some tools leave in
            content.append((_OPEN, "hi", link, type_, ""))
            append_text(content, child.text)
            _add_inline(child, content)
            content.append((_CLOSE, "hi", None, "", ""))
        else:
            content.append((_ALONE, None, link, type_, ""))
        if tail := child.tail:
            content.append(tail)
