"""Add units to the end of a user's TMX. Every byte that it held stays as it was, and so does its encoding."""

import codecs
import re
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import members_of, open_file
from ebmt_cat.formats.files.decoding import BLOCK_BYTES, Encoding, detect_encoding, ignore_warning
from ebmt_cat.formats.files.safe_xml import root_name
from ebmt_cat.formats.memories.reading import Unit
from ebmt_cat.formats.memories.tmx_properties import properties_of
from ebmt_cat.formats.memories.tmx_writer import compressing_write, unit_xml

_MISC = r"(?:\s|<!--(?:(?!-->).)*+-->|<\?(?:(?!\?>).)*+\?>)*+"
_END = re.compile(rf"(?:</body\s*>|(?P<empty><body\s*/>)){_MISC}</tmx\s*>{_MISC}\Z", re.DOTALL)
_DECLARED = re.compile(r"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)""")
_LANGUAGE = re.compile(r"""lang\s*=\s*["']([A-Za-z][\w-]*)""")
_OMEGAT = re.compile(r"""<header\s[^>]*(?:creationtool|o-tmf)\s*=\s*["'][^"']*omegat""", re.IGNORECASE)
_OLD_VERSION = re.compile(r"""<tmx\s[^>]*version\s*=\s*["']1\.[012]""")


def check_extensible(path: Path) -> None:
    """Refuse anything but one TMX file, plain or gzipped."""
    remedy = "Name a .tmx or .tmx.gz file, or use --store."
    if path.is_dir():
        raise InputError("reviewed translations cannot be added to a folder", remedy, path=path)
    with closing(members_of(path, ignore_warning)) as members:
        member = next(members)
        if member.label != str(path) or root_name(member.head).lower() != "tmx":
            raise InputError("this is not a TMX file, so reviewed translations cannot be added", remedy, path=path)


def extend_tmx(path: Path, units: Sequence[Unit]) -> None:
    """Copy the file with the units added, and put the copy in its place."""
    before = _version(path)
    with open_file(path) as raw:
        gzipped = raw.read(2) == b"\x1f\x8b"
    with compressing_write(path, gzipped) as output, closing(members_of(path, ignore_warning)) as members:
        stream = next(members).stream
        held = stream.read(4 * BLOCK_BYTES)
        encoding = _encoding(held, path)
        start = held.decode(encoding.name, "replace")
        while block := stream.read(BLOCK_BYTES):
            output.write(held[:-BLOCK_BYTES])
            held = held[-BLOCK_BYTES:] + block
        output.write(_spliced(held, _units_xml(units, start), encoding, path))
        if _version(path) != before:
            raise InputError("another program changed it meanwhile, so nothing was added", "Try again.", path=path)


def _version(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _encoding(head: bytes, path: Path) -> Encoding:
    text = head.decode("latin-1")
    declared = _DECLARED.match(text)
    return detect_encoding(head, path, declared=declared[1] if declared else "", languages=_LANGUAGE.findall(text))


def _units_xml(units: Sequence[Unit], start: str) -> str:
    """The units, in the manner of the file that starts so."""
    lang = "lang" if _OLD_VERSION.search(start) and "xml:lang" not in start else "xml:lang"
    omegat = _OMEGAT.search(start) is not None
    text = "".join(
        unit_xml(languages, example, properties_of(example), omegat=omegat, lang=lang) for languages, example in units
    )
    return text.replace("\n", "\r\n") if "\r\n" in start else text


def _spliced(tail: bytes, addition: str, encoding: Encoding, path: Path) -> bytes:
    # The closing tags are ASCII, so a byte a character will do for every encoding but the wide ones.
    name = codecs.lookup(encoding.name).name
    view = name if name.startswith(("utf-16", "utf-32")) else "latin-1"
    text = tail.decode(view, "surrogatepass")
    end = _END.search(text)
    if end is None:
        raise InputError(
            "the file does not end with </body></tmx>, so units cannot be added to it",
            "Export it again from the tool that made it, or use --store.",
            path=path,
        )
    before, after = text[: end.start()], text[end.end("empty") if end["empty"] else end.start() :]
    if end["empty"]:
        addition = f"<body>{addition}</body>"
    # Character references mean the same whichever legacy code page another tool takes the file to be in.
    added = addition.encode(name if name.startswith("utf") else "ascii", "xmlcharrefreplace")
    return before.encode(view, "surrogatepass") + added + after.encode(view, "surrogatepass")
