"""The terms in TBX 2 and 3 and in MultiTerm's XML. All hold concepts, with a section of terms for each language."""

import re
from collections.abc import Iterator
from typing import cast

from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.files.safe_xml import XML_LANG, Element, local_name, stream_xml
from ebmt_cat.formats.memories.reading import Reading
from ebmt_cat.formats.terms.marks import KEEP, PREFERRED, REJECTED, spelled_out
from ebmt_cat.model import Term
from ebmt_cat.text.language_names import language_named
from ebmt_cat.text.languages import best_match, is_language_tag

# The names of a concept, by the root of the file.
CONCEPTS = {"martif": ["conceptEntry", "termEntry"], "tbx": ["conceptEntry", "termEntry"], "mtf": ["conceptGrp"]}

_SECTIONS = ("langSet", "langSec", "languageGrp")
_REMARKS = ("termNote", "descrip", "admin", "note", "administrativeStatus")


def termbase_terms(member: Member, root: str, reading: Reading) -> Iterator[Term]:
    for entry in stream_xml(member.stream, member.label, CONCEPTS[root], reading.warn):
        yield from _entry_terms(entry, member.label, reading)


def _entry_terms(entry: Element, label: str, reading: Reading) -> Iterator[Term]:
    line = cast(int, entry.sourceline)
    sections = [child for child in entry if local_name(child) in _SECTIONS]
    tags = [_language(section, reading) for section in sections]
    choices = reading.choose(tags)
    source_tag = best_match(reading.wanted.source or "", tags)
    flags = [flag.strip() for flag in entry.get("weblate-flags", "").split(",")]
    if "forbidden" in flags:
        reading.skip("marked as forbidden", label, line)
    elif source_tag is not None and ("read-only" in flags or any(KEEP.fullmatch(note) for note in _remarks(entry))):
        yield from (Term(text, text) for text in _terms_in(sections[tags.index(source_tag)], any_status=True))
    elif not choices:
        reading.skip(reading.lacks(), label, line)
    else:
        sources = _terms_in(sections[choices[0].source], any_status=True)
        targets = _terms_in(sections[choices[0].target], any_status=False)
        if not sources or not targets:
            reading.skip("with no term, or only deprecated or forbidden ones, on one side", label, line)
        yield from (Term(source, target) for source in sources for target in targets)


def _language(section: Element, reading: Reading) -> str:
    """MultiTerm names a language in an element of its own, by a tag and by a name that the user may choose."""
    named = next((child for child in section if local_name(child) == "language"), None)
    if named is None:
        return section.get(XML_LANG) or section.get("lang") or ""
    tag = named.get("lang", "")
    if is_language_tag(tag):
        return tag
    return language_named(named.get("type", ""), tuple(filter(None, reading.wanted))) or ""


def _terms_in(section: Element, *, any_status: bool) -> list[str]:
    preferred: list[str] = []
    others: list[str] = []
    for group in section:
        term = next((element for element in group.iter() if local_name(element) == "term"), None)
        text = "" if term is None else _text(term)
        remarks = _remarks(group)
        if text and (any_status or not any(map(REJECTED.fullmatch, remarks))):
            (preferred if any(map(PREFERRED.match, remarks)) else others).append(text)
    return preferred + others


def _remarks(parent: Element) -> list[str]:
    return [
        spelled_out(child.get("type", ""), _text(child)) for child in parent.iter() if local_name(child) in _REMARKS
    ]


def _text(element: Element) -> str:
    return re.sub(r"[ \t\r\n]+", " ", "".join(map(str, element.itertext()))).strip()
