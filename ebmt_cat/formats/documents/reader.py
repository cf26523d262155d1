"""Tell what kind of document a file is, and read it."""

import re
import unicodedata
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.documents.blocks import CONTROL, SPACES, Block
from ebmt_cat.formats.documents.html import declared_encoding, html_blocks
from ebmt_cat.formats.documents.markdown import markdown_blocks
from ebmt_cat.formats.documents.open_document import open_document_blocks
from ebmt_cat.formats.documents.plain_text import plain_blocks
from ebmt_cat.formats.documents.word import word_blocks
from ebmt_cat.formats.files.containers import ZIP_MARKS
from ebmt_cat.formats.files.decoding import Warn, decode, read_bytes
from ebmt_cat.formats.files.office import COMPOUND_MARK, OfficeFile, refuse_encrypted
from ebmt_cat.formats.files.safe_xml import root_name
from ebmt_cat.model import plain

MAX_DOCUMENT_BYTES = 32 * 2**20

_MARKDOWN_SUFFIXES = {".md", ".markdown", ".mdown", ".mdx", ".mkd"}
_HTML_SUFFIXES = {".html", ".htm", ".xhtml"}
# Of the files that are taken from a folder.
DOCUMENT_SUFFIXES = {".txt", ".docx", ".docm", ".odt", *_MARKDOWN_SUFFIXES, *_HTML_SUFFIXES}

_MARKDOWN_SIGN = re.compile(r"^(?:#{1,6} +\S|```)", re.MULTILINE)
_HTML_SIGN = re.compile(rb"\W*<!doctype\s+html", re.IGNORECASE)
_OTHER_FORMATS = {
    b"%PDF-": "a PDF file",
    COMPOUND_MARK: "an office document in an old format",
    b"{\\rtf": "an RTF file",
    b"\x1f\x8b": "compressed",
}
_REMEDY = "Save it as .docx, .odt, HTML, Markdown or plain text."


def read_document(path: Path, language: str, warn: Warn, *, presegmented: bool = False) -> list[Block]:
    """The blocks of a file. In a presegmented text file, each line that is not blank is a block, as it stands."""
    data = read_bytes(path)
    if data.startswith(ZIP_MARKS):
        blocks = _office_blocks(data, path, warn)
    elif presegmented:
        lines = _text(data, path, language, warn).split("\n")
        blocks = [Block((line.strip(),), number) for number, line in enumerate(lines, 1) if line.strip()]
    elif _is_html(data, path):
        blocks = html_blocks(_text(data, path, language, warn, declared_encoding(data)), path)
    else:
        text = _text(data, path, language, warn)
        is_markdown = path.suffix.lower() in _MARKDOWN_SUFFIXES or _MARKDOWN_SIGN.search(text)
        blocks = list(markdown_blocks(text) if is_markdown else plain_blocks(text))
    if not blocks:
        raise InputError("the document has no text", "Check that it is the file you meant.", path=path)
    return blocks


def read_token_lines(path: Path, language: str, warn: Warn) -> list[list[str]]:
    """The tokens of each line. Only spaces and tabs divide them: a no-break space is part of its token."""
    text = decode(read_bytes(path), path, languages=[language], warn=warn).text
    if not text.strip():
        raise InputError("the file has no text", "Check that it is the one you meant.", path=path)
    return [[token for token in SPACES.split(line) if token] for line in text.removesuffix("\n").split("\n")]


def _is_html(data: bytes, path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in _HTML_SUFFIXES or suffix in _MARKDOWN_SUFFIXES:
        return suffix in _HTML_SUFFIXES
    return root_name(data).lower() == "html" or _HTML_SIGN.match(data) is not None


def _text(data: bytes, path: Path, language: str, warn: Warn, declared: str = "") -> str:
    """The composed text of a file, with a space for each control character."""
    _check_size(len(data), path)
    refuse_encrypted(data, str(path))
    for sign, name in _OTHER_FORMATS.items():
        if data.startswith(sign):
            raise InputError(f"this is {name}", _REMEDY, path=path)
    text = decode(data, path, declared=declared, languages=[language], warn=warn).text
    if "\0" in text.rstrip("\0"):
        raise InputError("this is not a text file", _REMEDY, path=path)
    return unicodedata.normalize("NFC", CONTROL.sub(" ", text))


def _office_blocks(data: bytes, path: Path, warn: Warn) -> list[Block]:
    file = OfficeFile(data, str(path), warn)
    blocks = open_document_blocks(file) if "content.xml" in file else word_blocks(file)
    if blocks is None:
        raise InputError("this is a zip or an office file, but not a text document", _REMEDY, path=path)
    _check_size(sum(len(plain(block.text)) for block in blocks), path)  # its pictures do not count
    return blocks


def _check_size(size: int, path: Path) -> None:
    if size > MAX_DOCUMENT_BYTES:
        cause = f"the document is over the limit of {MAX_DOCUMENT_BYTES >> 20} MB"
        raise InputError(cause, "Align it a part at a time.", path=path)
