"""Our matches in an XLIFF 2.x unit, in the Translation Candidates module, with their scores as metadata."""

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import count

from lxml import etree

from ebmt_cat.formats.files.safe_xml import Element, local_name
from ebmt_cat.formats.jobs import markup
from ebmt_cat.formats.jobs.inline import Content, InlineReader
from ebmt_cat.formats.jobs.job import TOOL, Offer, Trace
from ebmt_cat.formats.jobs.records import PREFIX, match_fields, proposal_fields, trace_of
from ebmt_cat.model import Segment

_NAMESPACES = {"mtc": "urn:oasis:names:tc:xliff:matches:2.0", "mda": "urn:oasis:names:tc:xliff:metadata:2.0"}
_MTC, _MDA = ("{" + uri + "}" for uri in _NAMESPACES.values())
_DATA_REFERENCES = ("dataRef", "dataRefStart", "dataRefEnd")


def recorded(unit: Element) -> dict[str, Element]:
    """The proposal recorded for each segment, by its id."""
    return {match.get("ref", "").removeprefix("#"): match for match in reversed(_ours(unit))}


def trace(match: Element, reader: InlineReader, source: Content) -> Trace | None:
    fields = {meta.get("type", "").removeprefix(PREFIX): meta.text or "" for meta in match.iter(_MDA + "meta")}
    return trace_of(fields, match.get("matchQuality"), reader.target(match.find("{*}target"), source))


def record(unit: Element, offered: Sequence[tuple[Element, Content, Offer]]) -> None:
    """Replace our matches for these segments."""
    references = {f"#{segment.get('id')}" for segment, _, _ in offered}
    for match in _ours(unit):
        if match.get("ref") in references:
            markup.remove(match)
    matches = unit.find(_MTC + "matches")
    if matches is None:
        matches = etree.SubElement(unit, _MTC + "matches", nsmap=_NAMESPACES)
        unit.insert(0, matches)
        matches.tail = None if (unit.text or "").strip() else unit.text
    namespace = markup.namespace_of(unit)
    data = {item.get("id", ""): item for item in unit.iterfind(f"{namespace}originalData/{namespace}data")}
    taken = {element.get("id") for element in unit.iter()}
    free_ids = (name for number in count(1) if (name := f"s{number}") not in taken)
    for segment, content, offer in offered:
        if offer.record:
            segment.set("id", segment.get("id") or next(free_ids))
            _add(matches, f"#{segment.get('id')}", content, offer, namespace, data)
    if not len(matches):
        unit.remove(matches)


def _add(
    matches: Element, reference: str, content: Content, offer: Offer, namespace: str, data: Mapping[str, Element]
) -> None:
    proposal = offer.proposal
    common = {"ref": reference, "origin": TOOL, "type": "tm" if offer.from_memory else "am"}
    scores = {"similarity": str(proposal.similarity), "matchQuality": str(proposal.confidence)}
    match = etree.SubElement(matches, _MTC + "match", common | scores | {"subType": f"ebmt:{proposal.method}"})
    texts = (content.segment, markup.conformed(proposal.target, content))
    _describe(match, namespace, texts, content, proposal_fields(offer))
    if content.steps:
        _copy_data(match, namespace, data)
    for near in offer.nearest:
        texts = (near.example.source, near.example.target)
        steps = markup.example_steps(texts, namespace + "pc", namespace + "ph")
        own = {"origin": f"{TOOL} memory", "type": "tm", "similarity": str(near.similarity)}
        match = etree.SubElement(matches, _MTC + "match", common | own)
        _describe(match, namespace, texts, Content((), steps), match_fields(near))


def _ours(unit: Element) -> list[Element]:
    return [match for match in unit.iterfind(f"{_MTC}matches/{_MTC}match") if match.get("origin", "").startswith(TOOL)]


def _describe(
    match: Element, namespace: str, texts: tuple[Segment, Segment], content: Content, fields: list[tuple[str, str]]
) -> None:
    metadata = etree.SubElement(match, _MDA + "metadata", nsmap={"mda": _NAMESPACES["mda"]})
    group = etree.SubElement(metadata, _MDA + "metaGroup", category=TOOL)
    for name, value in fields:
        etree.SubElement(group, _MDA + "meta", type=PREFIX + name).text = value
    for name, text in zip(("source", "target"), texts, strict=True):
        element = etree.SubElement(match, namespace + name)
        markup.fill(element, text, content.steps, cp=True)
        if len(element):
            _stand_alone(element)


def _stand_alone(element: Element) -> None:
    """Cut the references that lead out of a match, which holds one segment."""
    codes = list(element.iterdescendants("{*}*"))
    ids = {code.get("id") for code in codes}
    ended = {code.get("startRef") for code in codes}
    lone = []
    for code in codes:
        name, start = local_name(code), code.get("startRef")
        if (name == "sm" and code.get("id") not in ended) or (name == "em" and start not in ids):
            lone.append(code)
        elif name == "sc" and code.get("id") not in ended:
            code.set("isolated", "yes")
        elif name == "ec" and start is not None and start not in ids:
            del code.attrib["startRef"]
            code.attrib.update({"id": start, "isolated": "yes"})
        if code.get("copyOf") not in ids:
            code.attrib.pop("copyOf", "")
    for code in lone:
        code.tag = "lone"
    etree.strip_tags(element, "lone")


def _copy_data(match: Element, namespace: str, data: Mapping[str, Element]) -> None:
    """A match has its own originalData."""
    wanted: dict[str, Element] = {}
    for code in match.iter():
        for name in _DATA_REFERENCES:
            if (reference := code.get(name, "")) and reference in data:
                wanted[reference] = copy(data[reference])
                wanted[reference].tail = None
            else:
                code.attrib.pop(name, "")
    if wanted:
        original = etree.SubElement(match, namespace + "originalData")
        original.extend(wanted.values())
        match.insert(1, original)
