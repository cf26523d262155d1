"""Checks on a written XLIFF job that share no code with the product, and proposals made without an engine."""

import re
from collections import Counter
from copy import deepcopy
from functools import cache

from lxml import etree

from ebmt_cat.formats.jobs.job import Offer
from ebmt_cat.formats.jobs.job_files import read_job
from ebmt_cat.model import LanguagePair, Method, Proposal

EN_DE = LanguagePair("en", "de")
STATE_ATTRIBUTES = {
    "xliff": {"trgLang"},
    "file": {"target-language"},
    "trans-unit": {"status", "percent", "score", "trans-origin", "confirmed"},
    "segment": {"id", "state", "subState"},
    "seg": {"conf", "origin", "origin-system", "percent", "text-match", "struct-match"},
}


def name(element):
    return etree.QName(element).localname


def text(element):
    return "" if element is None else "".join(element.itertext())


def inner(element):
    """An element's content as it would be typed."""
    written = re.sub(r' xmlns(:\w+)?="[^"]*"', "", etree.tostring(element, encoding="unicode", with_tail=False))
    return written[written.index(">") + 1 : written.rindex("<")] if len(element) or element.text else ""


def offer(segment, target, method=Method.REPAIRED, confidence=80, *, fill=True, record=True, nearest=(), **more):
    proposal = Proposal(target, method, confidence, 2, 75, **more)
    languages = LanguagePair(segment.languages.source or "en", segment.languages.target or "de")
    return Offer(segment, proposal, languages, fill, record, ((7, "0000beef"),), nearest)


def shouted(segment):
    return tuple(item.upper() if isinstance(item, str) else item for item in segment.source)


def written(path, translate=shouted, **options):
    """The job's bytes once every open segment has a proposal."""
    job = read_job(path)
    return job.write([offer(segment, translate(segment), **options) for segment in job.segments if segment.is_open])


def skeleton(root):
    """The canonical form of everything but targets, states and our matches."""
    root = deepcopy(root)
    for element in list(root.iter("{*}*")):
        parent = element.getparent()
        ours = element.get("origin", "").startswith("ebmt-cat")
        if (name(element) in ("alt-trans", "match") and ours) or (
            name(element) == "target" and name(parent) in ("trans-unit", "segment", "ignorable")
        ):
            parent.remove(element)
        for attribute in list(element.attrib):
            if attribute.rpartition("}")[2] in STATE_ATTRIBUTES.get(name(element), ()):
                del element.attrib[attribute]
    for matches in list(root.iter("{*}matches")):
        if not len(matches):
            matches.getparent().remove(matches)
    for holder in root.iter("{*}trans-unit", "{*}unit", "{*}segment", "{*}ignorable", "{*}matches"):
        holder.text = (holder.text or "").strip()
        for child in holder:
            child.tail = (child.tail or "").strip()
    return etree.tostring(root)


@cache
def schema(folder, version):
    return etree.XMLSchema(file=str(folder / "formats" / "schemas" / f"driver-{version}.xsd"))


def schema_errors(shared, root):
    """Kinds of error, under each schema for the file's version."""
    found = re.search(r"document:(1\.2|2\.\d)", root.tag)
    versions = [] if not found else ["1.2-strict", "1.2-transitional"] if found[1] == "1.2" else [found[1]]
    errors = set()
    for version in ["2.1"] if versions == ["2.0"] and root.get("version") == "2.1" else versions:
        validator = schema(shared, version)
        validator.validate(root)
        errors.update((version, entry.message.partition("Expected is")[0]) for entry in validator.error_log)
    # The schemas know no vendor, so they object to each vendor attribute, such as memoQ's match rate.
    return {error for error in errors if not re.search(r"\{MQXliff}percent|xliff-ext}score", error[1])}


def reference_errors(root):
    """Duplicate ids and dangling references in XLIFF 2, which its schemas miss."""
    errors = Counter()
    for scope in root.iter("{*}unit", "{*}match"):
        parts = [scope] if name(scope) == "match" else list(scope.iterchildren("{*}segment", "{*}ignorable"))
        data = {item.get("id") for item in scope.iterfind("{*}originalData/{*}data")}
        own = [part.get("id") for part in parts if part is not scope]
        for side in ("source", "target"):
            texts = [part.find("{*}" + side) for part in parts]
            texts = [part.find("{*}source") if one is None else one for part, one in zip(parts, texts, strict=True)]
            codes = [code for one in texts if one is not None for code in one.iterdescendants("{*}*")]
            ids = Counter(filter(None, own + [code.get("id") for code in codes]))
            errors["duplicate"] += sum(count - 1 for count in ids.values())
            seen = set()
            for code in codes:
                seen.add(code.get("id"))
                errors["start"] += code.get("startRef") not in seen | {None}
                errors["data"] += sum(v not in data for k, v in code.items() if k.startswith("dataRef"))
        for match in scope.iterfind("{*}matches/{*}match"):
            if match.get("origin", "").startswith("ebmt-cat"):
                errors["match"] += match.get("ref")[1:] not in own
    return +errors


def lock_errors(root):
    """Trados's lock units that are not used exactly once, and placeholders that share an id."""
    units = Counter(unit.get("id") for unit in root.iter("{*}trans-unit") if unit.get("id", "").startswith("lockTU_"))
    placeholders = [code for code in root.iter("{*}x") if code.get("xid", "").startswith("lockTU_")]
    used, ids = (Counter(code.get(attribute) for code in placeholders) for attribute in ("xid", "id"))
    return (units - used) + (used - units) + (ids - Counter(set(ids)))


def order_errors(root):
    """The XLIFF 2 units in which two targets claim one place, or one claims a place that does not exist."""
    errors = Counter()
    for unit in root.iter("{*}unit"):
        targets = [part.find("{*}target") for part in unit.iterchildren("{*}segment", "{*}ignorable")]
        orders = [int(target.get("order", place)) for place, target in enumerate(targets, 1) if target is not None]
        errors[unit.get("id")] += len(orders) - len(set(orders) & set(range(1, len(targets) + 1)))
    return +errors


def segment_pairs(root):
    """The source and target elements of each segment, and whether the file says to leave it alone."""
    for unit in root.iter("{*}trans-unit", "{*}segment"):
        source, target = unit.find("{*}source"), unit.find("{*}target")
        if source is None:
            continue
        flags = {key.rpartition("}")[2]: value for key, value in unit.items()}
        closed = (
            (unit.xpath("ancestor-or-self::*[@translate][1]/@translate") or ["yes"])[0] == "no"
            or flags.get("approved") == "yes"
            or flags.get("locked") in ("true", "locked")
            or flags.get("confirmed", "0") != "0"
            or flags.get("state") in ("reviewed", "final")
            or (target is not None and target.get("state") in ("final", "signed-off"))
        )
        marks = unit.findall("{*}seg-source//{*}mrk[@mtype='seg']")
        if not marks or (text(target).strip() and target.find(".//{*}mrk") is None):
            yield source, target, closed or (not marks and "sdl" in unit.nsmap and "sdl.com" in str(root.attrib))
            continue
        for mark in marks:
            found = None if target is None else target.find(f".//{{*}}mrk[@mtype='seg'][@mid='{mark.get('mid')}']")
            seg = unit.find(f"{{*}}seg-defs/{{*}}seg[@id='{mark.get('mid').replace('_x0020_', ' ')}']")
            held = seg is not None and (seg.get("locked") == "true" or seg.get("conf", "").startswith("Approved"))
            yield mark, found, closed or held


def prose(element):
    """The text outside native code."""
    codes = "ancestor::*[local-name()='ph' or local-name()='bpt' or local-name()='ept' or local-name()='it']"
    return "" if element is None else "".join(element.xpath(f".//text()[not({codes})]")).strip()


def codes(element):
    found = element.iterdescendants("{*}*")
    return Counter((code.tag, *sorted(item for item in code.items() if item[0] != "mid")) for code in found)


def check_job(shared, before, after, left_open=0):
    """Hold a pre-translated file to its input, and return the number of segments filled."""
    old, new = etree.fromstring(before), etree.fromstring(after)
    assert skeleton(new) == skeleton(old)
    assert not schema_errors(shared, new) - schema_errors(shared, old)
    if not reference_errors(old):
        assert not reference_errors(new)
    filled = unfilled = 0
    for (source, was, closed), (_, now, _) in zip(segment_pairs(old), segment_pairs(new), strict=True):
        same = (
            now is None if was is None else etree.tostring(was, with_tail=False) == etree.tostring(now, with_tail=False)
        )
        if closed or (prose(was) and prose(was).split() != prose(source).split()):
            assert same or (now is not None and not prose(now) and not prose(was)) or inner(was) == inner(now)
        elif prose(source) and not prose(now):
            unfilled += 1
        elif prose(source) and not same:
            assert codes(now) == codes(source)
            filled += 1
    assert unfilled == left_open
    if not filled and b'origin="ebmt-cat"' not in after:  # a copy of the source may be filled with the same words
        assert etree.tostring(new.getroottree()) == etree.tostring(old.getroottree())
    return filled
