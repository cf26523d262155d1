"""A gettext PO or POT file as a job. Each plural form is a segment.

Only the entries that change are written anew. A proposal is marked fuzzy unless it is a certain exact match,
and its scores go in a translator's comment.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from translate.storage import pypo

from ebmt_cat.concerns import with_warning
from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Encoding, Warn, decode
from ebmt_cat.formats.jobs.job import TOOL, JobSegment, Offer, Status, Trace, link_neighbours
from ebmt_cat.formats.jobs.po_formats import Formats
from ebmt_cat.formats.jobs.records import proposal_fields, trace_of
from ebmt_cat.formats.memories.gettext_memory import key_of, strings_of
from ebmt_cat.formats.memories.gettext_plurals import (
    has_form_only_for_one,
    plural_categories,
    plural_forms,
    plural_rule,
)
from ebmt_cat.model import Concern, LanguagePair, Method, Proposal, plain
from ebmt_cat.text.languages import language_of

_CHARSET = re.compile(r'(?i)(^"Content-Type:[^"\n]*?charset=\s*)([\w.:-]+)', re.MULTILINE)
_LANGUAGE = re.compile(r'^"Language: *([\w@-]+)', re.MULTILINE)
_COMMENT = re.compile(rf"# {TOOL}(?:\[(\d+)\])?: (.*)")
_ON_OWN_LINES = ("memory", "warning", "note")
_MAX_FORMS = 10  # Arabic has the most: six
_WORD = re.compile(r"(?<![%\w])[^\W\d_]{2,}")
_KEPT_ORDER = Concern("placeholder", "The placeholders keep the source's order, which may not suit the words.")
_UNFIT = Concern("placeholder", "It was not filled in: gettext would refuse its placeholders or line breaks.")


class PoJob:
    format = "PO"
    has_matches = True  # as comments
    from_okapi = False

    def __init__(self, path: Path, data: bytes, warn: Warn, language: str = "") -> None:
        """`language` says how many plural forms a template needs."""
        self.path = path
        head = data[:65536].decode("latin-1").replace("\r", "\n")
        charset = found[2] if (found := _CHARSET.search(head)) and found[2] != "CHARSET" else ""
        self._file = decode(data, path, declared=charset, languages=_LANGUAGE.findall(head), warn=warn)
        self._declared = charset.lower() not in ("", "utf-8", "utf8")
        self._catalogue = _parse(self._file.text, path)
        header = self._catalogue.parseheader()
        source, target = (header.get(name, "").strip() for name in ("X-Source-Language", "Language"))
        self.languages = LanguagePair(source, target)
        self._entries: dict[JobSegment, tuple[Any, int]] = {}
        self._sharing_a_source: set[JobSegment] = set()
        rule = header.get("Plural-Forms", "")
        stated = re.search(r"nplurals\s*=\s*([1-9])\b", rule)
        plurals = [entry for entry in self._catalogue.unit_iter() if entry.hasplural()]
        # A template may state the rule of English, which says nothing of the language that it is filled in.
        if stated and (target or any(any(strings_of(entry.target)) for entry in plurals)):
            forms, self._needs_rule = int(stated[1]), False
        else:
            usual = plural_rule(language or target)
            forms, self._needs_rule = usual.forms, bool(rule or plurals)
            rule = str(usual)
        self._singular = plural_forms(rule)[0]
        self._category_of = plural_categories(rule, target or language)
        self._only_for_one = has_form_only_for_one(rule)
        for number, entry in enumerate(self._catalogue.unit_iter(), 1):
            if entry.source.strip():
                for form, segment in enumerate(self._read(entry, str(number), forms)):
                    self._entries[segment] = entry, form
        self.segments = list(self._entries)
        link_neighbours(self.segments)

    def _read(self, entry: Any, name: str, forms: int) -> list[JobSegment]:
        sources, targets = strings_of(entry.source), strings_of(entry.target)
        plural = entry.hasplural()
        if plural:
            forms = min(_MAX_FORMS, max(forms, len(targets) if any(targets) else 0))
            one, many = sources[0], sources[-1]
            if forms == 1 or not _formats_of(entry).may_stand_for(one, many, only_for_one=self._only_for_one):
                one = many
            sources = [one if form == self._singular else many for form in range(forms)]
        traces = _traces(entry)
        segments = []
        for form, source in enumerate(sources):
            target = targets[form] if form < len(targets) else ""
            status = Status.OPEN if not target else Status.DRAFT if entry.isfuzzy() else Status.TRANSLATED
            label = f"{name}[{form}]" if plural else name
            segment = JobSegment("", label, (source,), (target,) if target else (), self.languages, status)
            segment.trace, fuzzy = traces.get(form, (None, False))
            segment.unconfirmed = segment.trace is not None and not fuzzy
            segment.copied = status is Status.TRANSLATED and _is_left_in_source_language(segment)
            segment.tie = name if plural else None
            segment.key, segment.plural = key_of(entry), self._category_of(form) if plural else ""
            if sources.count(source) > 1:
                self._sharing_a_source.add(segment)
            segments.append(segment)
        return segments

    def fit(self, segment: JobSegment, proposal: Proposal) -> tuple[Proposal, bool]:
        if proposal.method is Method.NONE:
            return proposal, False
        entry = self._entries[segment][0]
        if segment in self._sharing_a_source and not _is_for_its_form(proposal, segment):
            concern = Concern("ambiguous", f"Nothing shows that this is the plural form for “{segment.plural}”.")
            proposal = with_warning(proposal, concern)
        formats, source, target = _formats_of(entry), plain(segment.source), plain(proposal.target)
        edges_agree = len({_edges(text) for text in strings_of(entry.source)}) == 1
        if edges_agree and formats.fits(source, target):
            return proposal, True
        reordered = formats.in_source_order(source, target)
        if not (edges_agree and formats.fits(source, reordered)):
            return with_warning(proposal, _UNFIT), False
        notes = tuple(note for note in proposal.notes if note.kind != "numbered")
        return with_warning(replace(proposal, target=(reordered,), parts=(), notes=notes, unsure=()), _KEPT_ORDER), True

    def write(self, offers: Sequence[Offer]) -> bytes:
        changed: dict[int, Any] = {}
        grouped: dict[int, list[Offer]] = {}
        for offer in offers:
            entry = self._entries[offer.segment][0]
            changed[entry.line_number] = entry
            grouped.setdefault(entry.line_number, []).append(offer)
        for line, entry in changed.items():
            self._apply(entry, grouped[line])
        text = self._spliced(changed)
        saved = self._file
        if offers and saved.encoding.lacks(text):
            saved = replace(saved, encoding=Encoding())
        if offers and not self._declared and not saved.encoding.name.startswith("utf"):
            saved = replace(saved, encoding=Encoding())  # the code page was inferred, and gettext cannot do that
        if offers:
            text = self._with_header(text, offers[0].languages.target, saved.encoding.name == "utf-8")
        return saved.encode(text)

    def _apply(self, entry: Any, offers: list[Offer]) -> None:
        filled = [offer for offer in offers if offer.fill]
        sure = all(offer.certain and offer.record for offer in filled)
        targets = strings_of(entry.target)
        kept = any(
            text for form, text in enumerate(targets) if all(self._entries[o.segment][1] != form for o in filled)
        )
        fuzzy = not sure or (kept and entry.isfuzzy())
        for offer in offers:
            form = self._entries[offer.segment][1]
            if offer.fill:
                targets += [""] * (form + 1 - len(targets))
                targets[form] = _same_edges(plain(offer.proposal.target), plain(offer.segment.source))
            if offer.supersedes:
                entry.othercomments = [line for line in entry.othercomments if _form_of(line) != form]
                label = f"[{form}]" if entry.hasplural() else ""
                entry.othercomments += [f"# {TOOL}{label}: {line}\n" for line in _comments(offer, fuzzy)]
        if filled:
            last = max(self._entries[offer.segment][1] for offer in offers)
            while len(targets) > last + 1 and not targets[-1]:
                targets.pop()
            entry.target = targets if entry.hasplural() else targets[0]
            entry.markfuzzy(fuzzy)

    def _spliced(self, changed: dict[int, Any]) -> str:
        lines = self._file.text.split("\n")
        starts = [entry.line_number for entry in self._catalogue.units] + [len(lines) + 1]
        for start, end in reversed(list(pairwise(starts))):
            if start in changed:
                while not lines[end - 2].strip():
                    end -= 1
                lines[start - 1 : end - 1] = str(changed[start]).removesuffix("\n").split("\n")
        return "\n".join(lines)

    def _with_header(self, text: str, language: str, utf8: bool) -> str:
        """Fill in what a template's header leaves open."""
        wanted = {}
        if not self.languages.target:
            wanted["Language"] = language.replace("-", "_")
        if self._needs_rule:
            wanted["Plural-Forms"] = str(plural_rule(self.languages.target or language))
        charset = _CHARSET.search(text)
        if utf8 and not (charset and charset[2].lower() in ("utf-8", "utf8")):
            wanted["Content-Type"] = "text/plain; charset=UTF-8"
        if not wanted:
            return text
        header = self._catalogue.header()
        if header is None:
            fields = "".join(f'"{name}: {value}\\n"\n' for name, value in wanted.items())
            return f'msgid ""\nmsgstr ""\n{fields}\n{text}'
        fields = header.target
        for name, value in wanted.items():
            fields, found = re.subn(rf"(?im)^{name}:.*", f"{name}: {value}", fields, count=1)
            fields += "" if found else f"{name}: {value}\n"
        before = self._spliced({}).split("\n")
        header.target = fields
        after = self._spliced({header.line_number: header}).split("\n")
        following = self._catalogue.units[1].line_number - 1
        return "\n".join(after[: following + len(after) - len(before)] + text.split("\n")[following:])


def _parse(text: str, path: Path) -> Any:
    try:
        return pypo.pofile.parsestring((_CHARSET.sub(r"\1UTF-8", text, count=1) + "\n").encode())
    except (ValueError, IndexError, KeyError) as error:
        line = re.search(r"on line (\d+)", str(error))
        remedy = "Correct that line; msgfmt --check shows what is wrong."
        raise InputError("this is not valid PO", remedy, path=path, line=int(line[1]) if line else None) from None


def _is_for_its_form(proposal: Proposal, segment: JobSegment) -> bool:
    """Without a plural category, only its neighbours show which form an example is."""
    stored = proposal.matches[0].example.plural if proposal.matches else ""
    return stored == segment.plural if stored else proposal.in_context


def _formats_of(entry: Any) -> Formats:
    return Formats(flag for line in entry.typecomments for flag in re.findall(r"[\w+-]+", line))


def _is_left_in_source_language(segment: JobSegment) -> bool:
    """Okapi writes the source as the msgstr of what it could not translate. One word, such as OK, may be meant."""
    if not segment.repeats_source or len(_WORD.findall(plain(segment.source))) < 2:
        return False
    source, target = segment.languages
    return not target or language_of(target) != language_of(source or "en")


def _edges(text: str) -> tuple[bool, bool]:
    return text.startswith("\n"), text.endswith("\n")


def _same_edges(target: str, source: str) -> str:
    """msgfmt refuses an entry unless both sides begin, and end, with a line break or without one."""
    if source.startswith("\n") != target.startswith("\n"):
        target = "\n" + target if source.startswith("\n") else target.lstrip("\n")
    if source.endswith("\n") != target.endswith("\n"):
        target = target + "\n" if source.endswith("\n") else target.rstrip("\n")
    return target


def _comments(offer: Offer, fuzzy: bool) -> list[str]:
    if not offer.record:
        return []
    fields = [("confidence", str(offer.proposal.confidence)), *proposal_fields(offer)]
    if offer.fill and fuzzy:
        fields.append(("state", "draft"))
    lines = ["; ".join(f"{name}={value}" for name, value in fields if name not in _ON_OWN_LINES)]
    lines += [f"{name}: {value}" for name, value in fields if name in _ON_OWN_LINES]
    if not offer.fill:
        lines.append(f"suggestion: {plain(offer.proposal.target)}")
    for near in offer.nearest:
        lines.append(f"match {near.similarity}: {plain(near.example.source)} → {plain(near.example.target)}")
    return [" ".join(line.split()) for line in lines]


def _form_of(comment: str) -> int | None:
    found = _COMMENT.match(comment)
    return int(found[1] or 0) if found else None


def _traces(entry: Any) -> dict[int, tuple[Trace | None, bool]]:
    """For each form, its trace and whether it was written as a draft."""
    traces = {}
    for found in filter(None, map(_COMMENT.match, entry.othercomments)):
        if found[2].startswith("confidence="):
            fields = {name: value for name, _, value in (field.partition("=") for field in found[2].split("; "))}
            traces[int(found[1] or 0)] = trace_of(fields, fields["confidence"]), "state" in fields
    return traces
