"""Our matches in an XLIFF 1.x unit: `alt-trans` elements whose origin starts with the tool's name."""

from lxml import etree

from ebmt_cat.formats.files.safe_xml import Element, local_name
from ebmt_cat.formats.jobs import markup
from ebmt_cat.formats.jobs.inline import Content, InlineReader
from ebmt_cat.formats.jobs.job import TOOL, Offer, Trace
from ebmt_cat.formats.jobs.records import PREFIX, match_fields, proposal_fields, trace_of
from ebmt_cat.model import Segment

_BEFORE = frozenset(
    ["source", "seg-source", "target", "context-group", "count-group", "prop-group", "note", "alt-trans"]
)


def recorded(unit: Element) -> dict[str | None, Element]:
    """The proposal recorded for each segment, by mid."""
    return {_mid(match): match for match in reversed(_ours(unit))}


def trace(match: Element, reader: InlineReader, source: Content) -> Trace | None:
    return trace_of(_fields(match), match.get("match-quality"), reader.target(match.find("{*}target"), source))


def forget(unit: Element, mids: set[str | None]) -> None:
    """Remove our matches for these segments."""
    for match in _ours(unit):
        if _mid(match) in mids:
            markup.remove(match)


def record(unit: Element, source: Element, mid: str | None, content: Content, offer: Offer, version: str) -> None:
    """Add the proposal for one segment, then the nearest examples."""
    proposal = offer.proposal
    match = _add(unit, source, mid, TOOL, proposal.confidence)
    target = markup.conformed(proposal.target, content)
    _describe(match, (content.segment, target), content, proposal_fields(offer), mid, version)
    namespace = markup.namespace_of(unit)
    for near in offer.nearest:
        texts = (near.example.source, near.example.target)
        steps = markup.example_steps(texts, namespace + "g", namespace + "x")
        match = _add(unit, source, mid, f"{TOOL} memory", near.similarity)
        _describe(match, texts, Content((), steps), match_fields(near), mid, version)


def drop_unknown_mids(target: Element, owner: Element) -> None:
    """The schema lets a target's own marks have only the mids of the seg-source beside it."""
    if marks := [mark for mark in target.iterchildren("{*}mrk") if mark.get("mtype") != "seg"]:
        known = {mark.get("mid") for mark in owner.iterfind("{*}seg-source/{*}mrk")}
        for mark in marks:
            if mark.get("mid") not in known:
                mark.attrib.pop("mid", "")


def _ours(unit: Element) -> list[Element]:
    return [match for match in unit.iterchildren("{*}alt-trans") if match.get("origin", "").startswith(TOOL)]


def _fields(match: Element) -> dict[str, str]:
    contexts = match.iter("{*}context")
    return {context.get("context-type", "").removeprefix(PREFIX): context.text or "" for context in contexts}


def _mid(match: Element) -> str | None:
    return match.get("mid") or _fields(match).get("segment")


def _add(unit: Element, source: Element, mid: str | None, origin: str, quality: int) -> Element:
    """An empty match, after XLIFF's own elements and before a vendor's."""
    namespace = markup.namespace_of(unit)
    match = unit.makeelement(namespace + "alt-trans", {"match-quality": str(quality), "origin": origin})
    parent = source.getparent()
    if mid is not None and mid == source.get("mid") and parent is not None and parent.getparent() is unit:
        match.set("mid", mid)
    if source.get(markup.XML_SPACE) == "preserve":
        match.set(markup.XML_SPACE, "preserve")
    last = next(child for child in reversed(unit) if local_name(child) in _BEFORE and child.tag.startswith(namespace))
    markup.insert_after(last, match)
    return match


def _describe(
    match: Element,
    texts: tuple[Segment, Segment],
    content: Content,
    fields: list[tuple[str, str]],
    mid: str | None,
    version: str,
) -> None:
    namespace = markup.namespace_of(match)
    for name, text in zip(("source", "target"), texts, strict=True):
        element = etree.SubElement(match, namespace + name)
        markup.fill(element, text, content.steps)
        if content.halves:
            _drop_lone_references(element)
    drop_unknown_mids(element, match)
    group = etree.SubElement(match, namespace + "context-group")
    if version in ("1.0", "1.1"):  # where a group must have a name
        group.set("name", _group_name(match))
    if mid is not None and match.get("mid") is None:
        fields = [*fields, ("segment", mid)]
    for name, value in fields:
        etree.SubElement(group, namespace + "context", {"context-type": PREFIX + name}).text = value


def _drop_lone_references(element: Element) -> None:
    """A match holds one segment, so an end whose start is in another one has nothing to refer to."""
    starts = {start.get("rid") for start in element.iter("{*}bpt", "{*}bx")}
    for end in element.iter("{*}ept", "{*}ex"):
        if end.get("rid") not in starts:
            end.attrib.pop("rid", "")


def _group_name(match: Element) -> str:
    unit = match.getparent()
    assert unit is not None
    return f"{TOOL}-{unit.get('id', unit.sourceline)}-{unit.index(match)}"
