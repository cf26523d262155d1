"""Word links as a table that a person can correct: tokenised source, tokenised target, and 0-based `i-j` links."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.atomic import atomic_write
from ebmt_cat.formats.files.decoding import Warn, read_bytes
from ebmt_cat.formats.memories.reading import Reading, Wanted
from ebmt_cat.formats.memories.tables import as_cell, read_table
from ebmt_cat.model import LanguagePair

# Stands for white space inside a token, as in a placeholder or a long number.
INNER_SPACE = "␣"
_LINK = re.compile(r"([0-9]{1,6})-([0-9]{1,6})")


@dataclass(frozen=True, slots=True)
class LinkedPair:
    source: list[str]
    target: list[str]
    links: list[tuple[int, int]]
    line: int = 0


def write_links(path: Path, languages: LanguagePair, pairs: Iterable[LinkedPair]) -> int:
    count = 0
    with atomic_write(path) as stream:
        stream.write(_line([*languages, "links"]))
        for pair in pairs:
            sides = [
                " ".join(re.sub(r"\s", INNER_SPACE, token) for token in side) for side in (pair.source, pair.target)
            ]
            stream.write(_line([*map(as_cell, sides), " ".join(f"{i}-{j}" for i, j in pair.links)]))
            count += 1
    return count


def read_links(path: Path, languages: LanguagePair, warn: Warn) -> list[LinkedPair]:
    reading = Reading(Wanted(*languages), warn)
    table = read_table(
        read_bytes(path), str(path), reading, lambda cells: len(cells) > 2 and cells[2].lower() == "links"
    )
    pairs = []
    for row in table.rows:
        source, target, cells = (row.cell(column).split() for column in range(3))
        if not source or not target or not cells:
            reading.skip("without a source, a target or links", str(path), row.line)
            continue
        links = []
        for cell in cells:
            found = _LINK.fullmatch(cell)
            if not found or int(found[1]) >= len(source) or int(found[2]) >= len(target):
                cause = f"{cell[:20]!r} is not a link between {len(source)} source and {len(target)} target tokens"
                raise InputError(cause, "Write each link as i-j, counting tokens from 0.", path=path, line=row.line)
            links.append((int(found[1]), int(found[2])))
        pairs.append(LinkedPair(source, target, links, row.line))
    if not pairs:
        remedy = "Write a row for each example: source tokens, a tab, target tokens, a tab, links such as 0-0 1-2."
        raise InputError("the file holds no word links", remedy, path=path)
    reading.report(path)
    return pairs


def _line(cells: list[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerow(cells)
    return text.getvalue().encode()
