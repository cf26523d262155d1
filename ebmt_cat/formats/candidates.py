"""Our matches in an XLIFF 2.x unit, in the Translation Candidates module, with their scores as metadata."""

from copy import copy
from itertools import count

from lxml import etree

from ebmt_cat.formats import markup
from ebmt_cat.formats.inline import Content, InlineReader
from ebmt_cat.formats.job import TOOL, Offer, Trace
from ebmt_cat.formats.records import PREFIX, match_fields, proposal_fields, trace_of
from ebmt_cat.formats.safe_xml import Element, local_name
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


def record(unit: Element, segment: Element, content: Content, offer: Offer) -> None:
    """Replace our matches for one segment. While a target of ours stays, so does the record of it."""
    if offer.segment.trace and not offer.fill and not offer.segment.is_open:
        return
    for match in _ours(unit):
        if match.get("ref") == f"#{segment.get('id')}":
            markup.remove(match)
    matches = unit.find(_MTC + "matches")
    if not offer.record:
        if matches is not None and not len(matches):
            unit.remove(matches)
        return
    if matches is None:
        matches = etree.SubElement(unit, _MTC + "matches", nsmap=_NAMESPACES)
        unit.insert(0, matches)
        matches.tail = None if (unit.text or "").strip() else unit.text
    proposal, namespace = offer.proposal, markup.namespace_of(unit)
    common = {"ref": "#" + _id_of(segment, unit), "origin": TOOL, "type": "tm" if offer.from_memory else "am"}
    scores = {"similarity": str(proposal.similarity), "matchQuality": str(proposal.confidence)}
    match = etree.SubElement(matches, _MTC + "match", common | scores | {"subType": f"ebmt:{proposal.method}"})
    texts = (content.segment, markup.conformed(proposal.target, content))
    _describe(match, unit, texts, content, proposal_fields(offer))
    for near in offer.nearest:
        texts = (near.example.source, near.example.target)
        steps = markup.example_steps(texts, namespace + "pc", namespace + "ph")
        own = {"origin": f"{TOOL} memory", "type": "tm", "similarity": str(near.similarity)}
        _describe(
            etree.SubElement(matches, _MTC + "match", common | own), unit, texts, Content((), steps), match_fields(near)
        )


def _ours(unit: Element) -> list[Element]:
    return [match for match in unit.iterfind(f"{_MTC}matches/{_MTC}match") if match.get("origin", "").startswith(TOOL)]


def _id_of(segment: Element, unit: Element) -> str:
    if not segment.get("id"):
        taken = {element.get("id") for element in unit.iter()}
        segment.set("id", next(name for number in count(1) if (name := f"s{number}") not in taken))
    return segment.get("id", "")


def _describe(
    match: Element, unit: Element, texts: tuple[Segment, Segment], content: Content, fields: list[tuple[str, str]]
) -> None:
    namespace = markup.namespace_of(unit)
    metadata = etree.SubElement(match, _MDA + "metadata", nsmap={"mda": _NAMESPACES["mda"]})
    group = etree.SubElement(metadata, _MDA + "metaGroup", category=TOOL)
    for name, value in fields:
        etree.SubElement(group, _MDA + "meta", type=PREFIX + name).text = value
    for name, text in zip(("source", "target"), texts, strict=True):
        element = etree.SubElement(match, namespace + name)
        markup.fill(element, text, content.steps, cp=True)
        if len(element):
            _stand_alone(element)
    if content.steps:
        _copy_data(match, unit)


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


def _copy_data(match: Element, unit: Element) -> None:
    """A match has its own originalData."""
    namespace = markup.namespace_of(unit)
    wanted = {code.get(name) for code in match.iter() for name in _DATA_REFERENCES} - {None}
    found = {item.get("id"): item for item in unit.iterfind(f"{namespace}originalData/{namespace}data")}
    for code in match.iter():
        for name in _DATA_REFERENCES:
            if code.get(name) not in found:
                code.attrib.pop(name, "")
    if items := [copy(item) for name, item in found.items() if name in wanted]:
        data = etree.SubElement(match, namespace + "originalData")
        for item in items:
            item.tail = None
        data.extend(items)
        match.insert(1, data)
