"""Divide a TMX file in two. Units are copied as they are, with the attributes, notes and properties of other tools."""

from collections.abc import Callable
from contextlib import closing
from copy import deepcopy
from itertools import islice
from pathlib import Path
from typing import IO, Any

from lxml import etree

from ebmt_cat.formats.files.containers import members_of
from ebmt_cat.formats.files.decoding import ignore_warning
from ebmt_cat.formats.files.safe_xml import XML_LANG, local_name, root_name, writable
from ebmt_cat.formats.files.salvage import Broken
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.memories.tmx_reader import UnitReader, made_by_omegat
from ebmt_cat.formats.memories.tmx_records import tmx_records
from ebmt_cat.formats.memories.tmx_writer import compressing_write
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.text.languages import best_match

REMOVED = "x-ebmt-removed"


def is_one_tmx(path: Path) -> bool:
    with closing(members_of(path, ignore_warning, jobs=True)) as members:
        return [root_name(member.head).lower() for member in islice(members, 2)] == ["tmx"]


def split_tmx(
    path: Path, languages: LanguagePair, why_removed: Callable[[Example], str], kept: Path, removed: Path
) -> None:
    """Copy each unit to `removed` if `why_removed` gives a reason, which is recorded, and else to `kept`.

    A unit that has further languages stays as well, without the faulty translation. A unit that is not
    well-formed goes to `removed` as a comment.
    """
    with (
        compressing_write(kept, kept.suffix.lower() == ".gz") as good,
        compressing_write(removed, removed.suffix.lower() == ".gz") as bad,
        closing(members_of(path, ignore_warning)) as members,
    ):
        member = next(members)
        reader = UnitReader(member.label, Reading(Wanted(*languages), ignore_warning))
        started = False
        broken: list[bytes] = []
        for element, line in tmx_records(member, ignore_warning):
            if isinstance(element, Broken):
                broken.append(_as_comment(element, line))
                continue
            if not started:
                started = True
                good.write(start := _start(element))
                bad.write(start)
            if local_name(element) == "header":
                reader.declared_source, reader.omegat = element.get("srclang", ""), made_by_omegat(element)
                continue
            found = reader.read_unit(element, line)
            pairs = [Example(source, target, date=date) for _, source, target, date, *_ in found]
            if pairs and (reason := why_removed(pairs[0])):
                _remove(deepcopy(element), languages.target, reason, good, bad)
            else:
                good.write(_serialised(element))
        bad.writelines(broken)
        for stream in (good, bad):
            stream.write(b"</body>\n</tmx>\n")


def _as_comment(unit: Broken, line: int) -> bytes:
    text = f"Line {line} had {unit.fault}:\n{unit.text.strip()}".replace("--", "-&#45;")
    return f"<!-- {text} -->\n".encode()


def _serialised(element: Any) -> bytes:
    return bytes(etree.tostring(element, encoding="utf-8", with_tail=False)) + b"\n"


def _start(first: Any) -> bytes:
    root = first.getroottree().getroot()
    empty = etree.Element("tmx", dict(root.attrib))
    header = _serialised(first) if local_name(first) == "header" else b""
    opening = etree.tostring(empty, encoding="utf-8").removesuffix(b"/>")
    if namespace := etree.QName(root).namespace:
        opening += etree.tostring(etree.Element("x", xmlns=namespace))[2:-2]
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + opening + b">\n" + header + b"<body>\n"


def _remove(unit: Any, target: str, reason: str, good: IO[bytes], bad: IO[bytes]) -> None:
    note = etree.Element(etree.QName(etree.QName(unit).namespace, "prop"), type=REMOVED)
    note.text, note.tail = writable(reason), unit.text
    unit.insert(0, note)
    bad.write(_serialised(unit))
    variants = [child for child in unit if local_name(child) == "tuv"]
    if len(variants) > 2:
        tags = [variant.get(XML_LANG) or variant.get("lang", "") for variant in variants]
        unit.remove(note)
        unit.remove(variants[tags.index(best_match(target, tags))])
        good.write(_serialised(unit))
