"""Parse XML that came from anywhere: as a tree that can be written back, or as a stream of records.

No DTD or external entity is ever loaded, and the parser never "recovers". Characters that XML forbids are
removed first, with a warning. Internal entities expand within libxml2's limit: five times the input, once
past a megabyte. Every fault is an `InputError` with its line.
"""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import IO, Any, cast

from lxml import etree

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.decoding import (
    BLOCK_BYTES,
    Decoded,
    Encoding,
    Warn,
    decode,
    decode_blocks,
    detect_encoding,
    ignore_warning,
    marked_encoding,
)

Element = etree._Element

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
MAX_DEPTH = 256  # libxml2's own
MAX_MARKUP = 5_000_000  # tags and attributes of a whole tree, each of which takes about 200 bytes
MAX_RECORD_BYTES = 8 * 2**20  # of one streamed record, such as a TMX unit
# Stands in `clean_blocks` for bytes that cannot be decoded: two noncharacters, which no text holds.
UNDECODABLE = "\ufdd0\ufdef".encode()
_MARK_UNDECODABLE = "ebmt-cat-mark-undecodable"
codecs.register_error(_MARK_UNDECODABLE, lambda error: (UNDECODABLE.decode(), cast(UnicodeDecodeError, error).end))

_OPTIONS: dict[str, Any] = {"resolve_entities": "internal", "load_dtd": False, "no_network": True, "collect_ids": False}
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DECLARED = re.compile(r"""(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])([^"'>]*)""")
_LANGUAGE = re.compile(r"""(?:\slang|:lang|-language|srclang|(?:src|trg)Lang)\s*=\s*["']([A-Za-z][\w-]*)""")
_QUOTED = r"""(?:"[^"]*+"|'[^']*+')"""
_MISC = r"\s++|<!--.*?-->|<\?.*?\?>"
_DOCTYPE = rf"""<!DOCTYPE(?:[^\[>"']++|{_QUOTED}|\[(?:{_MISC}|{_QUOTED}|[^\]"'])*+\])*+>"""
_PROLOG = re.compile(rf"(?:{_MISC}|{_DOCTYPE})*+", re.DOTALL)
_EXTERNAL_ID = re.compile(rf"(?:{_MISC})*+<!DOCTYPE\s+[^\s\[>]+(\s+(?:SYSTEM|PUBLIC)(?:\s+{_QUOTED})+)", re.DOTALL)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")

_CONTROLS = bytes(set(range(32)) - {9, 10, 13})
_SUSPECT = re.compile(rb"&#(?:x0*(?:1?[0-9a-f]|d[89a-f]\w\w|fff[ef])|0*(?:[0-3]?\d|5[5-7]\d{3}|6553[45]));", re.I)
_SURROGATES = re.compile(r"&#(x[dD][89abAB][0-9a-fA-F]{2}|5[56]\d{3});&#(x[dD][c-fC-F][0-9a-fA-F]{2}|5[67]\d{3});")
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CANDIDATE = re.compile(
    rf"{_SURROGATES.pattern}|&#(x[0-9a-fA-F]{{1,8}}|\d{{1,8}});|{_FORBIDDEN.pattern}|<!\[CDATA\[|]]>"
)


# The commonest faults, by what libxml2 says of them.
_PLAIN_WORDS = {
    "xmlParseEntityRef|EntityRef: expecting|CharRef": 'a bare "&", which must be written "&amp;"',
    "Entity '.*' not defined": 'an entity that XML lacks, such as "&nbsp;", in the place of the character itself',
    "StartTag: invalid element name|Unescaped '<'": 'a bare "<", which must be written "&lt;"',
    "Opening and ending tag mismatch": "a tag that is not closed, or is closed in the wrong place",
    "Premature end of data": "a cut-off end",
    "(?i)attribute|AttValue|Couldn't find end of Start Tag": 'a faulty tag, or a bare "<" that must be written "&lt;"',
}


class MalformedError(InputError):
    """A fault at one place in a file, the rest of which may be sound."""


class RecordTooLargeError(InputError):
    def __init__(self, name: str, path: Path | str, line: int) -> None:
        cause = f"over {MAX_RECORD_BYTES >> 20} MB pass without a complete <{name}>, which is the limit"
        super().__init__(cause, "Check that this is the right file.", path=path, line=line)


def local_name(element: Element) -> str:
    """An element's name without its namespace; empty for a comment or a processing instruction."""
    tag: object = element.tag
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def writable(text: str) -> str:
    """Text without the characters that XML cannot hold."""
    return _FORBIDDEN.sub("", text)


def root_name(head: bytes) -> str:
    """The local name of the root of a file that starts with these bytes; empty if it is not XML."""
    text = _peek(head)
    found = _ROOT.match(text, _prolog_end(text))
    return found[1] if found else ""


@dataclass(frozen=True, slots=True)
class XmlDocument:
    """A tree, to be edited in place."""

    root: Element
    _saved: Decoded  # its text is what stood before the root
    _epilogue: str

    def to_bytes(self) -> bytes:
        """The file again: its encoding, byte-order mark, line ends, prolog, comments and CDATA are kept."""
        body = etree.tostring(self.root, encoding="unicode", with_tail=False)
        return self._saved.encode(self._saved.text + body + self._epilogue, "xmlcharrefreplace")


def markup_count(data: bytes) -> int:
    """Roughly how many tags and attributes a file has."""
    return data.count(b"<") + data.count(b"=")


def check_markup(data: bytes, path: Path | str) -> None:
    """Refuse a file whose tree would be too large to hold."""
    if markup_count(data) > MAX_MARKUP:
        raise InputError(f"the file has over {MAX_MARKUP:,} tags and attributes, the limit", "Split it up.", path=path)


def parse_xml(data: bytes, path: Path | str, warn: Warn = ignore_warning) -> XmlDocument:
    """Parse a whole file. `path` names it in messages."""
    check_markup(data, path)
    declared, languages = _hints(data)
    decoded = decode(data, path, declared=declared, languages=languages, warn=warn)
    cleaner = _Cleaner()
    cleaned = cleaner.clean(decoded.text)
    text = cleaned.decode() if cleaner.changed else decoded.text
    prolog = text[: _prolog_end(text)]
    # Trados embeds the original as one text node, which may pass libxml2's 10 MB. Entities keep every limit on.
    parser = etree.XMLParser(strip_cdata=False, huge_tree="<!ENTITY" not in prolog, **_OPTIONS)
    try:
        root = etree.fromstring(_for_parser(prolog).encode() + cleaned[len(prolog.encode()) :], parser)
    except etree.XMLSyntaxError as error:
        raise _malformed(error.msg, error.lineno, path, text) from None
    if deep := cast(list[Element], root.xpath("/*" * (MAX_DEPTH + 1))):
        raise too_deep(path, cast(int, deep[0].sourceline))
    cleaner.report(path, warn)
    after = "".join("\n" + etree.tostring(node, encoding="unicode") for node in root.itersiblings())
    return XmlDocument(root, _truthful(replace(decoded, text=prolog), declared), after + text[len(text.rstrip()) :])


def parse_fragment(data: bytes, path: Path | str, line: int | None = None) -> Element:
    """Parse a small piece of UTF-8 quickly. One that is not well-formed raises lxml's own error, to be skipped."""
    try:
        return etree.fromstring(data, etree.XMLParser(remove_comments=True, remove_pis=True, **_OPTIONS))
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise too_deep(path, line) from None
        raise


def in_plain_words(message: str) -> str:
    """The fault that libxml2 means, such as "a cut-off end"; empty if it is a rare one."""
    return next((words for pattern, words in _PLAIN_WORDS.items() if re.search(pattern, message)), "")


def stream_xml(
    file: IO[bytes], path: Path | str, names: Sequence[str], warn: Warn = ignore_warning
) -> Iterator[Element]:
    """Yield each complete element with one of these local names, in constant memory.

    An element is valid until the next one is asked for. The named elements must not hold one another.
    """
    head, encoding = _start_of(file, path, warn)
    blocks = _strictly_decoded(head, file, encoding, path)
    first = next(blocks, "").lstrip("\ufeff")
    parser = etree.XMLPullParser(
        ("end",), tag=["{*}" + name for name in names], remove_comments=True, remove_pis=True, **_OPTIONS
    )
    cleaner = _Cleaner()
    unanswered = 0
    for cleaned, is_last in cleaner.clean_all(chain([_for_parser(first)], blocks)):
        try:
            parser.feed(cleaned)
            if is_last:
                parser.close()
        except etree.XMLSyntaxError as error:
            raise _malformed(error.msg, error.lineno, path, first) from None
        # lxml raises nothing for an undefined entity, and would take the next block for a new document.
        for entry in cast(Any, parser).feed_error_log.filter_from_fatals():
            raise _malformed(entry.message, entry.line, path, first)
        records = [cast(Element, element) for _, element in parser.read_events()]
        unanswered = 0 if records else unanswered + len(cleaned)
        if unanswered > MAX_RECORD_BYTES:
            raise RecordTooLargeError(names[-1], path, cleaner.line)
        yield from records
        if records:
            last = records[-1]
            del records  # lxml frees a removed subtree at once only if Python holds no part of it
            _drop_before(last)
    cleaner.report(path, warn)


def clean_blocks(
    file: IO[bytes], path: Path | str, warn: Warn, warn_of_encoding: Warn = ignore_warning
) -> Iterator[bytes]:
    """The text that `stream_xml` would parse, as UTF-8, but with `UNDECODABLE` where that would stop."""
    head, encoding = _start_of(file, path, warn_of_encoding)
    data = chain([head[len(encoding.bom) :]], iter(lambda: file.read(BLOCK_BYTES), b""))
    cleaner = _Cleaner()
    for cleaned, _ in cleaner.clean_all(codecs.iterdecode(data, encoding.name, _MARK_UNDECODABLE)):
        yield cleaned
    cleaner.report(path, warn)


def _start_of(file: IO[bytes], path: Path | str, warn: Warn) -> tuple[bytes, Encoding]:
    head = file.read(4 * BLOCK_BYTES)
    declared, languages = _hints(head)
    return head, detect_encoding(head, path, declared=declared, languages=languages, warn=warn)


def _strictly_decoded(head: bytes, file: IO[bytes], encoding: Encoding, path: Path | str) -> Iterator[str]:
    try:
        yield from decode_blocks(head, file, encoding, path)
    except InputError as error:
        if error.line is None:  # a fault of the archive that the file is in
            raise
        raise MalformedError(error.cause, error.remedy, path=path, line=error.line) from None


def _drop_before(element: Element) -> None:
    while (parent := element.getparent()) is not None:
        del parent[: parent.index(element)]
        element = parent


class _Cleaner:
    """Removes forbidden characters, raw or as references, from successive blocks of one file."""

    def __init__(self) -> None:
        self.line = 1
        self.changed = False
        self._removed = 0
        self._first_line = 0
        self._in_cdata = False

    def clean_all(self, blocks: Iterable[str]) -> Iterator[tuple[bytes, bool]]:
        """The cleaned blocks, and whether each is the last."""
        held = ""
        for block in blocks:
            text = held + block
            cut = max(text.rfind(">"), text.rfind(" ")) + 1 or len(text)
            held = text[cut:]  # so that no reference or CDATA mark is split
            yield self.clean(text[:cut]), False
        yield self.clean(held), True

    def clean(self, text: str) -> bytes:
        data = text.encode("utf-8", "surrogatepass")
        if (
            len(data.translate(None, _CONTROLS)) < len(data)
            or "\ufffe" in text
            or "\uffff" in text
            or _SUSPECT.search(data)
        ):
            self.changed = True
            data = _CANDIDATE.sub(self._replace, text).encode()
        else:
            opened = data.rfind(b"<![CDATA[")
            if opened >= 0 or self._in_cdata:
                self._in_cdata = data.find(b"]]>", max(opened, 0)) < 0
        self.line += data.count(b"\n")
        return data

    def _replace(self, found: re.Match[str]) -> str:
        character = whole = found[0]
        if whole[0] in "<]":
            self._in_cdata = whole[0] == "<"
            return whole
        if whole[0] == "&":
            if self._in_cdata:
                return whole
            points = [int(n[1:], 16) if n[0] == "x" else int(n) for n in found.groups() if n]
            characters = "".join(chr(min(point, 0x10FFFF)) for point in points)
            if not _FORBIDDEN.search(characters):
                return whole
            if len(points) == 2:  # an emoji, written as UTF-16's two halves
                return characters.encode("utf-16", "surrogatepass").decode("utf-16", "ignore")
            character = characters
        if not self._removed:
            self._first_line = self.line + found.string.count("\n", 0, found.start())
        self._removed += 1
        before, after = found.string[found.start() - 1 : found.start()], found.string[found.end() : found.end() + 1]
        # Word's line and page breaks may be all that parts two words.
        return " " if character in "\v\f" and after.isalnum() and before.strip(" \t\r\n>\v\f") else ""

    def report(self, path: Path | str, warn: Warn) -> None:
        if self._removed:
            what = "a character" if self._removed == 1 else f"{self._removed} characters, from here on,"
            warn(f"{path}, line {self._first_line}: removed {what} that XML does not allow.")


def _peek(head: bytes) -> str:
    encoding = marked_encoding(head) or Encoding("latin-1")
    return head[len(encoding.bom) : BLOCK_BYTES].decode(encoding.name, "replace").lstrip("\ufeff")


def _prolog_end(text: str) -> int:
    found = _PROLOG.match(text)
    return found.end() if found else 0


def _hints(head: bytes) -> tuple[str, Iterator[str]]:
    """The declared encoding and the languages named near the start."""
    text = _peek(head)
    declared = _DECLARED.match(text)
    return declared[2].strip() if declared else "", (found[1] for found in _LANGUAGE.finditer(text))


def _for_parser(start: str) -> str:
    """Blank out the declaration, since the parser gets UTF-8, and the DTD's address. Lines keep their numbers."""
    if found := _DECLARATION.match(start):
        start = "\n" * found[0].count("\n") + start[found.end() :]
    if found := _EXTERNAL_ID.match(start):
        start = start[: found.start(1)] + "\n" * found[1].count("\n") + start[found.end(1) :]
    return start


def _truthful(saved: Decoded, declared: str) -> Decoded:
    """Mend a prolog that other parsers would refuse: a late declaration, or one that names the wrong encoding."""
    prolog = saved.text.lstrip() if _DECLARATION.match(saved.text) else saved.text
    name = saved.encoding.name
    claimed = declared.lower().replace("-", "")
    if not name.startswith("utf"):
        encoding = Encoding() if claimed.startswith("utf") or not claimed else saved.encoding
    else:
        encoding = saved.encoding
    family = encoding.name.removesuffix("-le").removesuffix("-be")
    if family.startswith("utf") and not claimed.startswith(family.replace("-", "")):
        prolog = _DECLARED.sub(lambda found: found[1] + family.upper(), prolog, count=1)
    return Decoded(prolog, encoding, saved.newline)


def too_deep(path: Path | str, line: int | None) -> InputError:
    cause = f"elements are nested more than {MAX_DEPTH} deep, which is the limit"
    return InputError(cause, "Export the file again from the tool that made it.", path=path, line=line)


def _malformed(message: str, line: int | None, path: Path | str, start: str) -> InputError:
    message = re.sub(r", line \d+, column \d+$", "", str(message)).strip().partition("\n")[0][:200]
    line = line or None
    if not start.strip():
        return InputError("the file is empty", "Export it again from the tool that made it.", path=path)
    if not start.lstrip().startswith("<"):
        return InputError("this is not an XML file", "Check that it is the right file.", path=path)
    if "depth" in message:
        return too_deep(path, line)
    if "amplification" in message or "loop" in message:
        cause = "its entities expand past the limit of five times the file's size"
        return InputError(cause, "Export it again without a DOCTYPE.", path=path, line=line)
    if re.match("Entity '.*' not defined", message):
        cause = f"{message}, and external entities and DTDs are never loaded"
        return MalformedError(cause, "Write the text itself in its place.", path=path, line=line)
    remedy = "Correct that line, or export the file again from the tool that made it."
    if words := in_plain_words(message):
        message = f"it has {words} ({message})"
    return MalformedError(f"the XML is not well-formed: {message}", remedy, path=path, line=line)
