"""Stream the records of an XML file in which some are broken, such as the units of a TMX.

A sound file is read once, by `stream_xml`. At the first fault the file is read again from its start: its text is
divided wherever a record begins, and each record is parsed alone and strictly. So a record comes out either exact
or as `Broken`, and nothing is mended by guessing, as a parser's own recovery would do.

A file is still refused if it passes a limit, declares entities, is in the wrong encoding or has no sound record.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import IO, cast

from lxml import etree

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.files.safe_xml import (
    MAX_RECORD_BYTES,
    UNDECODABLE,
    Element,
    MalformedError,
    RecordTooLargeError,
    clean_blocks,
    in_plain_words,
    local_name,
    parse_fragment,
    stream_xml,
)

_NAME = rb"(?:[\w.-]+:)?"
# These may hold what looks like a record. One that is still open where the next begins is itself the fault.
_OPAQUE = rb"<!--(?:(?!<!--|-->).)*+-->|<!\[CDATA\[(?:(?!<!\[CDATA\[|]]>).)*+]]>"
_ATTRIBUTE = re.compile(rb"""\s([A-Za-z_][\w:.-]*)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


@dataclass(frozen=True, slots=True)
class Broken:
    name: str
    text: str  # as the file has it
    fault: str  # such as 'a bare "&"'

    def attributes(self) -> dict[str, str]:
        """What can be made out of the attributes in its start tag."""
        found = _ATTRIBUTE.findall(self.text.partition(">")[0].encode())
        return {name.decode(): (double or single).decode() for name, double, single in found}


# A record with its line; for a broken one, the line of the fault.
Record = tuple[Element | Broken, int]


@dataclass(frozen=True, slots=True)
class Layout:
    """The names of a format's elements."""

    root: str
    header: str
    record: str
    part: str  # stands only inside a record, so one outside shows that a record has lost its start


def salvaged_records(file: IO[bytes], label: str, layout: Layout, warn: Warn) -> Iterator[Record]:
    """The header and each record, in constant memory. An element is valid until the next one is asked for."""
    given, parent = 0, None
    try:
        for element in stream_xml(file, label, [layout.header, layout.record], warn):
            if element.getparent() is not parent:
                parent = element.getparent()
                _refuse_nesting(element, label, layout)
            given += 1
            yield element, cast(int, element.sourceline)
        return
    except (MalformedError, RecordTooLargeError) as error:
        first_fault = error
    try:
        file.seek(0)
    except OSError:  # a pipe
        raise first_fault from None
    for record, line in _Salvage(label, layout, first_fault, warn).records(file):
        if given and not isinstance(record, Broken):
            given -= 1
        else:
            yield record, line


def _refuse_nesting(element: Element, label: str, layout: Layout) -> None:
    """A parser would report a missing end tag only at the end of the file."""
    for ancestor in element.iterancestors():
        if (name := local_name(ancestor)) in (layout.header, layout.record):
            line = cast(int, ancestor.sourceline)
            raise MalformedError(f"<{name}> is not closed", "Correct that line.", path=label, line=line)


@dataclass(frozen=True, slots=True)
class _Piece:
    """A record, or the text between two."""

    name: str  # empty between records
    data: bytes
    line: int
    is_closed: bool = False


class _Salvage:
    def __init__(self, label: str, layout: Layout, first_fault: InputError, warn: Warn) -> None:
        self._label = label
        self._layout = layout
        self._first_fault = first_fault
        self._warn = warn
        self._root_tag = re.compile(rb"<%b%b\s[^<>]*>" % (_NAME, layout.root.encode()))
        self._root_end = re.compile(rb"</%b%b\s*>" % (_NAME, layout.root.encode()))
        self._stray_part = re.compile(rb"%b|(</?%b%b[\s>])" % (_OPAQUE, _NAME, layout.part.encode()), re.DOTALL)
        self._opening = b"<root>"

    def records(self, file: IO[bytes]) -> Iterator[Record]:
        sound = broken = undecodable = beyond_ascii = 0
        for piece in self._pieces(clean_blocks(file, self._label, self._warn)):
            last = piece
            if not piece.name and not self._holds_a_part(piece):
                self._note_root(piece)
                continue
            record, line = self._parsed(piece)
            yield record, line
            if isinstance(record, Broken):
                broken += record.name == self._layout.record
                undecodable += UNDECODABLE in piece.data
            elif piece.name == self._layout.record:
                sound += 1
                beyond_ascii += not piece.data.isascii()
        # If most of the text beyond ASCII cannot be decoded, the fault is in the encoding and not in a few records.
        if not sound or undecodable > max(beyond_ascii, 1):
            raise self._first_fault
        if not self._root_end.search(last.data):
            self._warn(f"{self._label}, line {last.line}: the file is cut off here, so any later units are missing.")
        elif not broken:
            place = f"{self._label}, line {self._first_fault.line}"
            self._warn(f"{place}: {self._first_fault.cause}. That is outside the units, so all of them were read.")

    def _holds_a_part(self, piece: _Piece) -> bool:
        return b"<" in piece.data and any(self._stray_part.findall(piece.data))

    def _note_root(self, piece: _Piece) -> None:
        """Records are parsed inside the root's attributes, which declare the namespaces."""
        if b"<!ENTITY" in piece.data:  # what they expand to can be bounded only over a whole file
            raise self._first_fault
        if root := self._root_tag.search(piece.data):
            opening = b"<root%b>" % b"".join(found[0] for found in _ATTRIBUTE.finditer(root[0]))
            try:
                parse_fragment(opening + b"</root>", self._label)
            except etree.XMLSyntaxError:
                return
            self._opening = opening.replace(b"\n", b" ")

    def _parsed(self, piece: _Piece) -> Record:
        line = piece.line
        if not piece.name:
            fault = "a missing start tag"
            line += piece.data.count(b"\n", 0, piece.data.index(b"<"))
        elif not piece.is_closed:
            fault = "a cut-off end"
        elif UNDECODABLE in piece.data:
            fault = "bytes that are not valid in the file's encoding"
            line += piece.data.count(b"\n", 0, piece.data.index(UNDECODABLE))
        else:
            try:
                return parse_fragment(self._opening + piece.data + b"</root>", self._label, line)[0], line
            except etree.XMLSyntaxError as error:
                fault = in_plain_words(error.msg) or "markup that is not XML"
                line += (error.lineno or 1) - 1
        text = piece.data.replace(UNDECODABLE, "\ufffd".encode()).decode()
        return Broken(piece.name or self._layout.record, text, fault), line

    def _pieces(self, blocks: Iterable[bytes]) -> Iterator[_Piece]:
        """All the text, divided. A record ends with its end tag, or else where the next one starts."""
        names = b"%b(?:%b|%b)" % (_NAME, self._layout.header.encode(), self._layout.record.encode())
        marks = re.compile(
            rb"%b|<(?P<start>%b)(?:(?P<empty>(?:\s[^<>]*)?/>)|(?=[\s>]))|</(?P<end>%b)\s*>" % (_OPAQUE, names, names),
            re.DOTALL,
        )
        held = bytearray()  # from the start of the present piece
        name, line, scanned = "", 1, 0
        for block in chain(blocks, [None]):
            held += block or b""
            if block is not None and len(held) - scanned < 2 * MAX_RECORD_BYTES:
                continue
            # The end of a comment must be in sight when its start is met, so the last stretch waits for more text.
            text, start = bytes(held), 0
            horizon = len(text) if block is None else len(text) - MAX_RECORD_BYTES
            for mark in marks.finditer(text, scanned):
                if mark.start() >= horizon:
                    break
                scanned = mark.end()
                if mark["start"]:
                    yield self._piece(name, text[start : mark.start()], line, is_closed=False)
                    line += text.count(b"\n", start, mark.start())
                    name, start = mark["start"].decode().rpartition(":")[2], mark.start()
                if mark["empty"] or (mark["end"] and name):
                    yield self._piece(name, text[start : mark.end()], line, is_closed=True)
                    line += text.count(b"\n", start, mark.end())
                    name, start = "", mark.end()
            rest = self._piece(name, text[start:horizon], line, is_closed=False)
            scanned = max(scanned, horizon) - start
            del held[:start]
        yield rest

    def _piece(self, name: str, data: bytes, line: int, *, is_closed: bool) -> _Piece:
        if len(data) > MAX_RECORD_BYTES:
            raise RecordTooLargeError(self._layout.record, self._label, line)
        return _Piece(name, data, line, is_closed)
