"""Turn the bytes of any text file into text, and back.

The bytes outrank what a file says of itself: first a byte-order mark, then the zero bytes of UTF-16 or UTF-32,
then the declared encoding, then UTF-8. An unmarked file that is not UTF-8 is read, with a warning, in the one
Windows code page that its languages use. If they do not settle it, it is refused: nothing is guessed silently.
"""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ebmt_cat.errors import InputError

Warn = Callable[[str], None]

# Of a file that is held whole. A Trados job that embeds its original can reach 100 MB.
MAX_FILE_BYTES = 256 * 2**20
BLOCK_BYTES = 2**18

_BOMS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = {
    language: code_page
    for code_page, languages in {
        "cp1250": "bs cs hr hu pl ro sk sl sq",
        "cp1251": "be bg mk ru uk",
        "cp1252": "af ca da de es eu fi fo fr ga gl id is it ms nb nl nn no pt sv sw",
        "cp1253": "el",
        "cp1254": "tr",
        "cp1255": "he",
        "cp1256": "ar fa ur",
        "cp1257": "et lt lv",
        "cp1258": "vi",
        "cp874": "th",
        "cp932": "ja",
        "cp949": "ko",
        "gb18030": "zh-cn zh-sg zh-hans",
        "cp950": "zh-tw zh-hk zh-hant",
    }.items()
    for language in languages.split()
}
# Windows programs declare these and write characters that only the larger set has.
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "big5": "cp950"}
_ASCII_PROBE = b"<?xml a='+-\\u0041'?>\n"
_NOT_ASCII = re.compile("[^\x00-\x7f]")
# Comments and instructions are matched so that the start of a CDATA section is not seen within one.
_XML_LITERAL = re.compile(r"(<!\[CDATA\[.*?]]>|<!--.*?-->|<\?.*?\?>)", re.DOTALL)
_REMEDY = "Save the file as UTF-8 and try again."


def ignore_warning(message: str) -> None:
    """Drop a warning."""


@dataclass(frozen=True, slots=True)
class Encoding:
    name: str = "utf-8"  # a Python codec that neither reads nor writes a byte-order mark
    bom: bytes = b""
    declared: str = ""  # the narrower codec that the file names, and that other programs will read it in

    def lacks(self, text: str) -> set[str]:
        """The characters that a program which believes the file's declaration could not read back."""
        if self.name.startswith("utf"):
            return set()
        lacking = set()
        for character in set(text):
            try:
                character.encode(self.name).decode(self.declared or self.name)
            except UnicodeError:
                lacking.add(character)
        return lacking


@dataclass(frozen=True, slots=True)
class Decoded:
    """A file's text, with `\\n` for every line end, and how it was saved."""

    text: str
    encoding: Encoding
    newline: str

    def encode(self, text: str, errors: str = "strict") -> bytes:
        """Other text, saved the same way. With `xmlcharrefreplace` it is XML, which can spell any character."""
        if errors == "xmlcharrefreplace" and (lacking := self.encoding.lacks(text)):
            text = _with_references(text, lacking)
        return self.encoding.bom + text.replace("\n", self.newline).encode(self.encoding.name, errors)


def read_bytes(path: Path) -> bytes:
    """A whole file of at most `MAX_FILE_BYTES`."""
    try:
        if path.stat().st_size <= MAX_FILE_BYTES:
            with path.open("rb") as file:
                data = bytearray()
                while len(data) <= MAX_FILE_BYTES and (block := file.read(BLOCK_BYTES)):  # a pipe has no size
                    data += block
            if len(data) <= MAX_FILE_BYTES:
                return bytes(data)
    except FileNotFoundError:
        raise InputError("there is no such file", "Check the name and the folder.", path=path) from None
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(cause, "Check that it is a file and that you may open it.", path=path) from None
    raise InputError(f"the file is over the limit of {MAX_FILE_BYTES >> 20} MB", "Split it up.", path=path)


def marked_encoding(head: bytes) -> Encoding | None:
    """The encoding that a byte-order mark or a pattern of zero bytes shows."""
    for bom, name in _BOMS:
        if head.startswith(bom):
            return Encoding(name, bom)
    sample = head[:4096]
    zeros = [sample[offset::4].count(0) for offset in range(4)]
    quads = len(sample) // 4
    if quads and zeros[3] >= quads and zeros[2] > 0.9 * quads > zeros[0]:
        return Encoding("utf-32-le")
    if quads and zeros[0] >= quads and zeros[1] > 0.9 * quads > zeros[3]:
        return Encoding("utf-32-be")
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > max(3 * min(even, odd), len(sample) // 20):
        return Encoding("utf-16-le" if odd > even else "utf-16-be")
    return None


def detect_encoding(
    head: bytes, path: Path | str, *, declared: str = "", languages: Iterable[str] = (), warn: Warn = ignore_warning
) -> Encoding:
    """The encoding of a file that starts with `head`, `declared` being what it says of itself."""
    if marked := marked_encoding(head):
        return marked
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    bad = as_utf8.count("\ufffd") - head.count("\ufffd".encode())
    named = _legacy_codec(declared, path) if declared else None
    if named:
        if bad or as_utf8.isascii():
            return Encoding(_SUPERSETS[named], declared=named) if named in _SUPERSETS else Encoding(named)
        warn(f"{path}: declared as {declared} but saved as UTF-8; read as UTF-8.")
    elif bad and 2 * bad > len(_NOT_ASCII.findall(as_utf8)) - bad and (code_page := _code_page(languages)):
        warn(f"{path}: not UTF-8; read as {code_page}, the Windows code page of its languages. Check the accents.")
        return Encoding(code_page)
    return Encoding()


def decode(
    data: bytes, path: Path | str, *, declared: str = "", languages: Iterable[str] = (), warn: Warn = ignore_warning
) -> Decoded:
    """The text of a whole file."""
    encoding = detect_encoding(data, path, declared=declared, languages=languages, warn=warn)
    try:
        text = data[len(encoding.bom) :].decode(encoding.name).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise _undecodable(error, encoding, path, 1) from None
    if "\r" not in text:
        return Decoded(text, encoding, "\n")
    both = text.count("\r\n")
    counts = {"\n": text.count("\n") - both, "\r\n": both, "\r": text.count("\r") - both}
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), encoding, max(counts, key=counts.__getitem__))


def decode_blocks(head: bytes, rest: IO[bytes], encoding: Encoding, path: Path | str) -> Iterator[str]:
    """The text of a stream, a block at a time. `head` was already read from it. Line ends stay as they are."""
    decoder = codecs.getincrementaldecoder(encoding.name)()
    block, line = head[len(encoding.bom) :], 1
    while True:
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            raise _undecodable(error, encoding, path, line) from None
        if not block:
            return
        yield text
        line += text.count("\n")
        block = rest.read(BLOCK_BYTES)


def _with_references(xml: str, characters: set[str]) -> str:
    """The XML with these characters as references. A CDATA section would show one literally, so it is interrupted."""
    in_text = {ord(character): f"&#{ord(character)};" for character in characters}
    in_cdata = {point: f"]]>{reference}<![CDATA[" for point, reference in in_text.items()}
    return "".join(
        piece.translate(in_cdata if piece.startswith("<![CDATA[") else in_text) for piece in _XML_LITERAL.split(xml)
    )


def _legacy_codec(declared: str, path: Path | str) -> str | None:
    """The codec for a declared name, or None for a Unicode one, which the bytes would have shown."""
    if declared.lower().startswith(("utf-8", "utf8", "utf-16", "utf16", "utf-32", "ucs", "unicode", "iso-10646")):
        return None
    try:
        name = codecs.lookup(re.sub("(?i)^(x-)?windows-(?=874|9)", "cp", declared)).name
        if _ASCII_PROBE.decode(name) == _ASCII_PROBE.decode() or name.startswith("shift_jis"):
            return name
    except (LookupError, ValueError):
        pass
    raise InputError(f"the declared encoding {declared!r} is not supported", _REMEDY, path=path, line=1)


def _code_page(languages: Iterable[str]) -> str | None:
    """The one code page that holds all these languages. Every code page holds English."""
    found = set()
    for tag in languages:
        parts = tag.lower().replace("_", "-").split("-")
        if parts[0] not in ("", "en"):
            found.add(_CODE_PAGES.get("-".join(parts[:2])) or _CODE_PAGES.get(parts[0]))
    return found.pop() if len(found) == 1 else None


def _undecodable(error: UnicodeDecodeError, encoding: Encoding, path: Path | str, first_line: int) -> InputError:
    line = first_line + error.object[: error.start].decode(encoding.name, "replace").count("\n")
    cause = (
        f"byte 0x{error.object[error.start]:02X} is not valid {encoding.name.upper()}: "
        "the file is in another encoding, or is damaged"
    )
    return InputError(cause, _REMEDY, path=path, line=line)
