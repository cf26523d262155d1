"""Read a gettext catalogue, PO or MO, as a memory.

Fuzzy, obsolete and untranslated entries are skipped. Of a plural entry, the singular goes with the form for one
and the plural with each of the others.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from translate.storage import mo, pypo

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member
from ebmt_cat.formats.files.decoding import decode
from ebmt_cat.formats.memories.gettext_plurals import plural_categories, plural_forms
from ebmt_cat.formats.memories.reading import Reading, Unit
from ebmt_cat.model import Example
from ebmt_cat.text.facts.kinds import PLACEHOLDERS, kind_of
from ebmt_cat.text.languages import compatible, is_language_tag
from ebmt_cat.text.tokens import tokenise

_CHARSET = re.compile(rb"Content-Type:[^\n]*?charset=([\w.-]+)", re.IGNORECASE)


def read_catalogue(member: Member, reading: Reading, *, compiled: bool) -> Iterator[Unit]:
    catalogue = _parse_mo(member) if compiled else _parse_po(member, reading)
    header = {name.lower(): value for name, value in catalogue.parseheader().items()}
    entries = [entry for entry in catalogue.units if not entry.isheader() and entry.source]
    if not entries:
        return
    rule, declared = header.get("plural-forms", ""), _languages(header, member, reading)
    singular, category_of = plural_forms(rule)[0], plural_categories(rule, declared[1])
    pairs = [(entry, form, sides) for entry in entries for form, sides in _pairs(entry, singular)]
    for languages, source_side, target_side in reading.choose(declared):
        texts = ["", *(sides[source_side] for _, _, sides in pairs), ""]
        for place, (entry, form, sides) in enumerate(pairs):
            if reason := _reason_to_skip(entry, sides):
                reading.skip(reason, member.label, getattr(entry, "line_number", None))
                continue
            previous, source, following = texts[place : place + 3]
            plural = category_of(form) if form is not None and target_side else ""
            example = Example((source,), (sides[target_side],), 0, member.name, "", previous, following)
            yield languages, replace(example, key=key_of(entry), plural=plural)


def _pairs(entry: Any, singular: int) -> Iterator[tuple[int | None, tuple[str, str]]]:
    """Each source and target of an entry, with the number of its plural form if it has several."""
    sources, targets = strings_of(entry.source), strings_of(entry.target)
    if len(sources) == 1:
        yield None, (sources[0], targets[0])
        return
    one, many = sources[0], sources[-1]
    for form, target in enumerate(targets):
        # Russian's form for one also serves 21, so it has the number that "One file" lacks.
        if form == singular and _placeholder_count(target) <= _placeholder_count(one):
            yield form, (one, target)
            if len(targets) > 1:
                continue
        yield form, (many, target)


def _placeholder_count(text: str) -> int:
    return sum(kind_of(token.text) in PLACEHOLDERS for token in tokenise(text))


def key_of(entry: Any) -> str:
    """An entry's msgctxt."""
    context = entry.getcontext() or ""
    return context.decode() if isinstance(context, bytes) else str(context)


def _reason_to_skip(entry: Any, sides: tuple[str, str]) -> str:
    if entry.isobsolete():
        return "marked obsolete"
    if entry.isfuzzy():
        return "marked fuzzy"
    return "" if all(side.strip() for side in sides) else "with an empty source or target"


def strings_of(text: Any) -> list[str]:
    return [str(form) for form in getattr(text, "strings", [text or ""])]


def _languages(header: dict[str, str], member: Member, reading: Reading) -> list[str]:
    source, target = (header.get(name, "").strip() for name in ("x-source-language", "language"))
    wanted = reading.wanted
    if not is_language_tag(target):
        if wanted.target is None:
            cause = "the catalogue's header does not name its language"
            raise InputError(cause, "Give --target-lang.", path=member.label)
        target = wanted.target
    if not is_language_tag(source):
        # gettext does not record the language of the messages, which is nearly always English.
        source = wanted.source if wanted.source and not compatible(wanted.source, target) else "en"
    return [source, target]


def _parse_po(member: Member, reading: Reading) -> Any:
    data = member.read_whole()
    charset = _CHARSET.search(data)
    declared = charset[1].decode() if charset and charset[1].upper() != b"CHARSET" else ""
    text = decode(data, member.label, declared=declared, languages=filter(None, reading.wanted), warn=reading.warn).text
    try:
        return pypo.pofile(_CHARSET.sub(b"Content-Type: text/plain; charset=UTF-8", text.encode(), count=1))
    except ValueError as error:
        line = re.search(r"line (\d+)", str(error))
        remedy = "Correct that entry; `msgfmt --check` shows what is wrong."
        raise InputError("this is not valid PO", remedy, path=member.label, line=line and int(line[1])) from None


def _parse_mo(member: Member) -> Any:
    data = member.read_whole()
    try:
        # translate-toolkit trusts the offsets, and would give half a translation from a file that is cut short.
        order, _, _, count, *tables, _, _ = mo.mofile.parse_header(data)
        spans = [span for at in tables for span in struct.iter_unpack(f"{order}II", data[at : at + 8 * count])]
        if len(spans) != 2 * count or max(map(sum, spans), default=0) > len(data):
            raise ValueError("it is cut short")
        if sum(length for length, _ in spans) > 2 * len(data):
            raise ValueError("its strings overlap")
        return mo.mofile.parsestring(data)
    except (ValueError, LookupError, struct.error, mo.base.ParseError) as error:
        raise InputError(f"this MO file is damaged ({error})", "Give the PO file instead.", path=member.label) from None
