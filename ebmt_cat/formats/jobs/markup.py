"""Write text and codes into an XLIFF tree, without disturbing what is around them."""

import re
from collections.abc import Mapping
from copy import copy
from itertools import pairwise

from lxml import etree

from ebmt_cat.formats.files.safe_xml import XML_LANG, Element, writable
from ebmt_cat.formats.jobs.inline import Content, Step
from ebmt_cat.model import Code, CodeKind, Segment, codes_of, is_well_nested

XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_CONTROL = re.compile("([\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff])")


def namespace_of(element: Element) -> str:
    """The prefix of its qualified name: `{uri}`, or nothing."""
    return element.tag[: element.tag.rfind("}") + 1]


def conformed(target: Segment, source: Content) -> Segment:
    """The target with each source code once, in an order that the file allows.

    If its own order is not allowed, the codes keep their places in the text but take the source's order.
    """
    wanted, found = codes_of(source.segment), codes_of(target)
    if wanted == found:
        return target
    by_id = {(code.kind, code.id): code for code in wanted}
    own = [by_id[code.kind, code.id] for code in found if (code.kind, code.id) in by_id]
    order = iter(own if len(own) == len(found) and _is_allowed(own, wanted, source) else wanted)
    return (*(item if isinstance(item, str) else next(order, "") for item in target), *order)


def _is_allowed(codes: list[Code], wanted: list[Code], source: Content) -> bool:
    if not len(codes) == len(set(codes)) == len(wanted) or not is_well_nested(codes):
        return False
    halves = set(source.halves)
    if tuple(code for code in codes if code in halves) != source.halves:
        return False
    if not source.fixed:
        return True
    # A sequence that cannot be reordered may move only as a whole, with the ends of its pairs.
    bound = {code.id for pair in pairwise(wanted) if pair[1] in source.fixed for code in pair}
    return {pair for pair in pairwise(wanted) if {pair[0].id, pair[1].id} <= bound} <= set(pairwise(codes))


def fill(element: Element, segment: Segment, steps: Mapping[Code, list[Step]], *, cp: bool = False) -> None:
    """Replace an element's content. With `cp`, a control character is written as XLIFF 2 does; else it is dropped."""
    element.text = None
    del element[:]
    parents = [element]
    last: Element | None = None  # the child that text would follow
    for item in segment:
        for step in [item] if isinstance(item, str) else steps[item]:
            if isinstance(step, str):
                for index, text in enumerate(_CONTROL.split(step) if cp else [step]):
                    if index % 2:
                        last = etree.SubElement(parents[-1], namespace_of(element) + "cp", hex=f"{ord(text):04X}")
                    elif last is None:
                        parents[-1].text = (parents[-1].text or "") + writable(text)
                    else:
                        last.tail = (last.tail or "") + writable(text)
            elif step[0] == "copy":
                last = copy(step[1])
                last.tail = None
                parents[-1].append(last)
            elif step[0] == "start":
                parents.append(_emptied(step[1], parents[-1]))
                last = None
            else:
                last = parents.pop()


def _emptied(model: Element, parent: Element) -> Element:
    attributes = dict(model.items())
    foreign = any(str(name).startswith("{") for name in attributes) or namespace_of(model) != namespace_of(parent)
    return etree.SubElement(parent, model.tag, attributes, model.nsmap if foreign else None)  # type: ignore[arg-type]


def copy_content(source: Element, target: Element) -> None:
    target.text = source.text
    target[:] = [copy(child) for child in source]


def keep_cdata(target: Element, source: Element) -> None:
    """Write markup as CDATA where the source does."""
    text = target.text or ""
    if (
        ("<" in text or "&" in text)
        and not (len(target) or "]]>" in text or "\r" in text)
        and b"<![CDATA[" in etree.tostring(source, with_tail=False)
    ):
        target.text = etree.CDATA(text)


def example_steps(segments: tuple[Segment, Segment], pair: str, single: str) -> dict[Code, list[Step]]:
    """Bare markup for the codes of an example from the memory, with elements of these qualified names."""
    numbers: dict[tuple[bool, str], str] = {}
    steps: dict[Code, list[Step]] = {}
    for code in codes_of(segments[0] + segments[1]):
        alone = code.kind is CodeKind.ALONE
        element = etree.Element(
            single if alone else pair, id=numbers.setdefault((alone, code.id), f"{len(numbers) + 1}")
        )
        steps[code] = [("copy" if alone else "start" if code.kind is CodeKind.OPEN else "end", element)]
    return steps


def new_target(source: Element, after: Element, language: str) -> Element:
    """An empty target that treats white space as its source does."""
    target = source.makeelement(namespace_of(source) + "target")
    if source.get(XML_LANG):
        target.set(XML_LANG, language)
    if (space := source.get(XML_SPACE, "")) in ("default", "preserve"):
        target.set(XML_SPACE, space)
    insert_after(after, target)
    return target


def insert_after(sibling: Element, element: Element) -> None:
    """Add an element, on a line of its own if its sibling has one."""
    before, parent = sibling.getprevious(), sibling.getparent()
    assert parent is not None
    indent = (parent.text if before is None else before.tail) or ""
    tail = sibling.tail
    sibling.addnext(element)
    if not (indent + (tail or "")).strip():
        sibling.tail, element.tail = indent[max(indent.rfind("\n"), 0) :], tail


def remove(element: Element) -> None:
    """Undo `insert_after`."""
    before, parent = element.getprevious(), element.getparent()
    assert parent is not None
    if before is not None and not (before.tail or "").strip():
        before.tail = element.tail
    parent.remove(element)
