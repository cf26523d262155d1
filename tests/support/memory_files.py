"""Small memories for tests."""

from xml.sax.saxutils import escape

from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import LanguagePair, plain

EN_DE = LanguagePair("en", "de")
PAIRS = [
    ("Open the file.", "Öffnen Sie die Datei."),
    ('Save, then close "it"; now', "Speichern, dann „es“ schließen; jetzt"),
    ("Fill & stroke", "Füllung & Kontur"),
]


def tu(*variants, attributes=""):
    """A unit from (language, XML content) pairs."""
    tuvs = "".join(f'<tuv xml:lang="{tag}"><seg>{content}</seg></tuv>' for tag, content in variants)
    return f"<tu{attributes}>{tuvs}</tu>\n"


def tmx(*units, tool="test", srclang="en", encoding="UTF-8"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<tmx version="1.4">\n'
        f'<header creationtool="{tool}" srclang="{srclang}"/>\n<body>\n{"".join(units)}</body>\n</tmx>\n'
    )


def tmx_of(pairs, languages=EN_DE, **settings):
    return tmx(*(tu(*zip(languages, map(escape, pair), strict=True)) for pair in pairs), **settings)


def saved(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(path, languages=EN_DE, warnings=None):
    return list(read_memories([path], LanguagePair(*languages), ([] if warnings is None else warnings).append))


def texts(examples):
    return [(plain(example.source), plain(example.target)) for example in examples]


def numbered_pairs(count, first=0):
    return [(f"Draw shape {n} on the page.", f"Zeichnen Sie Form {n} auf die Seite.") for n in range(first, count)]
