"""Write a learned lexicon as TSV or TBX. Either can be edited and given back as a glossary."""

import csv
import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.sax.saxutils import quoteattr

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import atomic_write
from ebmt_cat.formats.memories.tables import as_cell
from ebmt_cat.formats.memories.tmx_writer import escaped
from ebmt_cat.model import LanguagePair, LexiconEntry


def check_lexicon_path(path: Path) -> None:
    if path.suffix.lower() not in (".tsv", ".tbx"):
        raise InputError("the name does not say which format to write", "End it in .tsv or .tbx.", path=path)


def write_lexicon(entries: Iterable[LexiconEntry], languages: LanguagePair, path: Path) -> int:
    """Write the format that the name's ending asks for, and return the number of entries."""
    check_lexicon_path(path)
    listed = list(entries)
    parts = _tbx(listed, languages) if path.suffix.lower() == ".tbx" else [_tsv(listed, languages)]
    with atomic_write(path) as stream:
        stream.writelines(part.encode() for part in parts)
    return len(listed)


def _tsv(entries: list[LexiconEntry], languages: LanguagePair) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow([*languages, "score", "count"])
    writer.writerows([as_cell(e.source), as_cell(e.target), f"{e.score:.3f}", e.count] for e in entries)
    return text.getvalue()


def _tbx(entries: list[LexiconEntry], languages: LanguagePair) -> Iterator[str]:
    """TBX 2 (ISO 30042:2008), which more tools read than TBX 3."""
    yield (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<martif type="TBX" xml:lang={quoteattr(languages.source)}>\n'
        "<martifHeader><fileDesc><sourceDesc><p>Learned from a translation memory by ebmt-cat</p></sourceDesc>"
        "</fileDesc></martifHeader>\n<text><body>\n"
    )
    for number, entry in enumerate(entries, 1):
        yield f'<termEntry id="e{number}">\n  <note>score {entry.score:.3f}, count {entry.count}</note>\n'
        for tag, term in zip(languages, (entry.source, entry.target), strict=True):
            yield f"  <langSet xml:lang={quoteattr(tag)}><tig><term>{escaped(term)}</term></tig></langSet>\n"
        yield "</termEntry>\n"
    yield "</body></text>\n</martif>\n"
