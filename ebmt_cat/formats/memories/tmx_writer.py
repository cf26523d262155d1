"""Write examples as TMX 1.4, so that reading the file gives them back."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from gzip import GzipFile
from itertools import chain
from pathlib import Path
from typing import IO, cast

from ebmt_cat.formats.files.atomic import atomic_write
from ebmt_cat.formats.memories import tmx_properties
from ebmt_cat.formats.memories.code_pairs import renumbered
from ebmt_cat.formats.memories.omegat_tags import format_pair
from ebmt_cat.formats.memories.reading import Unit
from ebmt_cat.model import Code, CodeKind, Example, LanguagePair, Segment

_FORBIDDEN = re.compile(f"[{tmx_properties.FORBIDDEN}]")


def write_tmx(
    path: Path, units: Iterable[Unit], *, drafts: bool = False, props: Callable[[Example], dict[str, str]] | None = None
) -> int:
    """Write the file whole or not at all, gzipped if its name ends in .gz, and return the number of units.

    `drafts` is for proposals that go to OmegaT's tm/mt folder: codes become its tags, and each unit is marked
    so that this program never learns from it. `props` gives further properties for a unit.
    """
    remaining = iter(units)
    first = next(remaining, None)
    count = 0
    with compressing_write(path, path.name.lower().endswith(".gz")) as stream:
        stream.write(_start(first[0].source if first else "*all*", drafts).encode())
        for languages, example in chain([first] if first else [], remaining):
            properties = {tmx_properties.DRAFT: "yes"} if drafts else tmx_properties.properties_of(example)
            properties |= props(example) if props else {}
            stream.write(unit_xml(languages, example, properties, omegat=drafts).encode())
            count += 1
        stream.write(b"</body>\n</tmx>\n")
    return count


@contextmanager
def compressing_write(path: Path, gzipped: bool) -> Iterator[IO[bytes]]:
    with atomic_write(path) as stream:
        if gzipped:
            with GzipFile("", "wb", 6, stream, mtime=0) as packed:
                yield cast(IO[bytes], packed)
        else:
            yield stream


def unit_xml(
    languages: LanguagePair, example: Example, properties: dict[str, str], *, omegat: bool, lang: str = "xml:lang"
) -> str:
    """One `tu`, with a line end after it. `lang` is the attribute that TMX 1.1 and 1.2 spell differently."""
    example = renumbered(example)
    sides: Iterable[Segment] = (example.source, example.target)
    if omegat:
        sides = [(text,) for text in format_pair(example.source, example.target)]
    date = f' changedate="{_attribute(example.date)}"' if example.date else ""
    lines = [f'<tu srclang="{_attribute(languages.source)}"{date}>']
    lines += [f'  <prop type="{_attribute(name)}">{escaped(value)}</prop>' for name, value in properties.items()]
    for tag, side in zip(languages, sides, strict=True):
        content = "".join([_text(item) if isinstance(item, str) else _code(item) for item in side])
        lines.append(f'  <tuv {lang}="{_attribute(tag)}"><seg>{content}</seg></tuv>')
    return "\n".join([*lines, "</tu>\n"])


def escaped(text: str) -> str:
    """Text as the content of an element, less the characters that XML forbids."""
    return _FORBIDDEN.sub("", _markup_escaped(text))


def _markup_escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")


def _attribute(text: str) -> str:
    return escaped(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")


def _text(text: str) -> str:
    return _FORBIDDEN.sub(
        lambda found: f'<ph type="{tmx_properties.CHARACTER}">{ord(found[0]):04X}</ph>', _markup_escaped(text)
    )


def _code(code: Code) -> str:
    data = escaped(code.data)
    type_ = f' type="{_attribute(code.type)}"' if code.type else ""
    if code.kind is CodeKind.OPEN:
        return f'<bpt i="{code.id}" x="{code.id}"{type_}>{data}</bpt>'
    if code.kind is CodeKind.CLOSE:
        return f'<ept i="{code.id}">{data}</ept>'
    return f'<ph x="{code.id}"{type_}>{data}</ph>'


def _start(source: str, omegat: bool) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
        f'<header creationtool="ebmt-cat" creationtoolversion="1" o-tmf="{"OmegaT TMX" if omegat else "ebmt-cat"}"'
        f' segtype="sentence" adminlang="en" srclang="{_attribute(source)}" datatype="unknown"/>\n<body>\n'
    )
