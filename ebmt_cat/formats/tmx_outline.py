"""Find the units that a TMX file has gained, without parsing the others.

An outline has a hash of each unit's text, which is many times quicker to make than an example. New units may stand
anywhere, and the header and the encoding may have changed. Whatever is unusual gives no answer, so that the caller
reads the whole file, and the reader reports any fault.
"""

import hashlib
import io
import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import Member, members_of
from ebmt_cat.formats.files.decoding import ignore_warning
from ebmt_cat.formats.files.safe_xml import MAX_RECORD_BYTES, UNDECODABLE, clean_blocks, root_name
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.memories.tmx_reader import made_by_omegat, read_tmx
from ebmt_cat.formats.memories.tmx_records import tmx_records
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.text.languages import compatible, normalise

_UNIT_START, _UNIT_END = re.compile(rb"<tu[\s>]"), b"</tu>"
_DECLARATION = re.compile(rb"\A(?:\xef\xbb\xbf)*\s*<\?xml\s[^>]*\?>")
_CLOSED = re.compile(rb"<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>", re.DOTALL)
# What makes the meaning of one unit depend on text outside it.
_FAR_REACHING = re.compile(rb"<!--|<!\[|<\?|<!ENTITY|<!ATTLIST")
_LANGUAGE = re.compile(rb"""lang\s*=\s*["']([^"'<>]*)""")
_LINE = re.compile(r", line (\d+)")
_HASH_BYTES = 8


@dataclass(frozen=True)
class Outline:
    hashes: "array[int]"  # by unit
    lines: "array[int]"  # by unit: where it starts
    manner: str  # all else that reading a unit depends on, or that a warning tells of


class Growth(NamedTuple):
    """A file's new units, shown by reading the units around them with and without."""

    outline: Outline
    before: list[Example]
    after: list[Example]
    kept_lines: "array[int]"  # by unit of the earlier outline: where it starts now


class _UnusualError(Exception):
    pass


def outline_of(path: Path, languages: LanguagePair) -> Outline | None:
    """None unless it is an ordinary TMX file, plain or gzipped."""
    scan = _Scan(path, languages)
    try:
        for _ in scan.units():
            pass
        return scan.outline()
    except (_UnusualError, InputError):
        return None


def growth_of(path: Path, languages: LanguagePair, earlier: Outline, most: int) -> Growth | None:
    """None unless the file has all its earlier units in their order, and at most `most` more that need no warning."""
    scan, kept_lines = _Scan(path, languages), array("q")
    excerpt: dict[int, bytes] = {}  # by number: the new units and their neighbours
    new: set[int] = set()
    previous = b""
    try:
        for number, unit in enumerate(scan.units()):
            if len(kept_lines) < len(earlier.hashes) and scan.hashes[number] == earlier.hashes[len(kept_lines)]:
                kept_lines.append(scan.lines[number])
            elif len(new) == most:
                return None
            else:
                new.add(number)
                excerpt[max(number - 1, 0)] = previous
            if number in new or number - 1 in new or not number:
                excerpt[number] = unit
            previous = unit
        outline = scan.outline()
        if len(kept_lines) < len(earlier.hashes) or outline.manner != earlier.manner:
            return None
        before, old_warnings = scan.read([excerpt[number] for number in sorted(excerpt.keys() - new)])
        after, warnings = scan.read([excerpt[number] for number in sorted(excerpt)])
    except (_UnusualError, InputError):
        return None
    return Growth(outline, before, after, kept_lines) if before and warnings == old_warnings else None


def moved(warning: str, path: Path, earlier: Outline, growth: Growth) -> str | None:
    """An earlier warning with the line that it is about now, or None if that cannot be told."""
    found = _LINE.match(warning, len(str(path))) if warning.startswith(str(path)) else None
    if found is None:
        return warning
    line = int(found[1])
    last = bisect_right(earlier.lines, line) - 1
    first = max(min(bisect_left(earlier.lines, line), last), 0)  # several units may start on the line
    shifts = {growth.kept_lines[unit] - earlier.lines[unit] for unit in range(first, last + 1)}
    return f"{path}, line {line + shifts.pop()}{warning[found.end() :]}" if len(shifts) == 1 else None


class _Scan:
    """One pass over a file, whose text is divided after the end of each unit."""

    def __init__(self, path: Path, languages: LanguagePair) -> None:
        self.hashes, self.lines = array("q"), array("q")
        self._path = path
        self._languages = languages
        self._name = ""
        self._head = self._tail = b""  # what stands before the first unit, and after the last
        self._tags: set[bytes] = set()
        self._warnings: list[str] = []

    def units(self) -> Iterator[bytes]:
        """The text of each unit, once it has its hash and its line."""
        line = 1
        for run in self._runs():
            for spaced in run:
                unit = spaced.lstrip()
                line += spaced.count(b"\n")
                self.lines.append(line - unit.count(b"\n"))
                digest = hashlib.blake2b(unit, digest_size=_HASH_BYTES).digest()
                self.hashes.append(int.from_bytes(digest, signed=True))
                yield unit

    def outline(self) -> Outline:
        """Once all the units have been seen."""
        targets = {normalise(tag.decode()) for tag in self._tags}
        # With two variants of the target language, a unit's worth depends on all that came before it.
        if sum(compatible(tag, self._languages.target) for tag in targets if tag) > 1:
            raise _UnusualError
        if not self.hashes or self.read([]) != ([], []):
            raise _UnusualError
        omegat = [made_by_omegat(header) for header, _ in tmx_records(self._document([]), ignore_warning)]
        return Outline(self.hashes, self.lines, repr((omegat, _without_lines(self._warnings))))

    def read(self, units: list[bytes]) -> tuple[list[Example], list[str]]:
        """The examples and the warnings that the file would give if it had only these units."""
        warnings: list[str] = []
        reading = Reading(Wanted(*self._languages), warnings.append)
        examples = [example for _, example in read_tmx(self._document(units), reading)]
        reading.report("")
        return examples, _without_lines(warnings)

    def _document(self, units: list[bytes]) -> Member:
        text = b"".join([_DECLARATION.sub(b"", self._head), *(unit + _UNIT_END for unit in units), self._tail])
        if UNDECODABLE in text:
            raise _UnusualError
        return Member("", self._name, b"", io.BytesIO(b'<?xml version="1.0" encoding="UTF-8"?>' + text))

    def _runs(self) -> Iterator[list[bytes]]:
        """The units of each block, with the white space before them. The head counts as its line ends alone."""
        for block in self._blocks():
            text = self._tail + block
            if not self._head and (start := _UNIT_START.search(text)):
                self._head = text[: start.start()]
                _refuse_far_reaching([self._head])
                text = b"\n" * self._head.count(b"\n") + text[start.start() :]
            *units, self._tail = text.split(_UNIT_END)
            if len(self._tail) > MAX_RECORD_BYTES:
                raise _UnusualError
            if _FAR_REACHING.search(text):
                _refuse_far_reaching(units)
            self._tags.update(_LANGUAGE.findall(text, 0, len(text) - len(self._tail)))
            yield units

    def _blocks(self) -> Iterator[bytes]:
        note = self._warnings.append
        with closing(members_of(self._path, ignore_warning)) as members:
            for member in islice(members, 1):
                if member.label != str(self._path) or root_name(member.head).lower() != "tmx":
                    raise _UnusualError
                self._name = member.name
                yield from clean_blocks(member.stream, "", note, warn_of_encoding=note)


def _refuse_far_reaching(texts: list[bytes]) -> None:
    if any(_FAR_REACHING.search(_CLOSED.sub(b"", text)) for text in texts):
        raise _UnusualError


def _without_lines(warnings: list[str]) -> list[str]:
    return [_LINE.sub("", warning) for warning in warnings]
