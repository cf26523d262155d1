"""Show the engine's word links to the user, and keep their corrections in a store."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files.containers import printable_name
from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.memories.word_links import INNER_SPACE, LinkedPair, read_links, write_links
from ebmt_cat.model import Example, Segment, plain
from ebmt_cat.store.store import Store
from ebmt_cat.text.tokens import split_segment
from ebmt_cat.translate.engine import Engine


def export_links(engine: Engine, path: Path) -> int:
    return write_links(path, engine.languages, (_linked(engine, example) for example in engine.examples()))


def import_links(engine: Engine, store: Store, path: Path, warn: Warn) -> int:
    """Keep the links of the rows that differ from the engine's, and return the number of examples corrected.

    A row belongs to the examples that have its text, white space aside, so any tokenisation will do.
    """
    rows = {_text_of(row): row for row in read_links(path, engine.languages, warn)}
    unmatched = dict(rows)
    corrected = []
    for example in _stored(engine, store):
        text = _squeezed(plain(example.source)), _squeezed(plain(example.target))
        if row := rows.get(text):
            unmatched.pop(text, None)
            links = _as_offsets(row, example)
            if links != _present_links(engine, example):
                corrected.append(replace(example, links=links))
    if len(unmatched) == len(rows):
        remedy = "Import the memory first, and change only the third column of what `links export` wrote."
        raise InputError("no row has the text of an example in the store", remedy, path=path)
    if unmatched:
        first = min(row.line for row in unmatched.values())
        warn(f"{path}, line {first}: skipped this and {len(unmatched) - 1:,} more rows whose text is not in the store.")
    return store.add_corrections(printable_name(path), corrected)


def _stored(engine: Engine, store: Store) -> Iterator[Example]:
    return (example for _, example in store.units(store.snapshot(engine.languages)))


def _present_links(engine: Engine, example: Example) -> tuple[tuple[int, int], ...]:
    try:
        return _as_offsets(_linked(engine, example), example)
    except LookupError:  # another process has just added it
        return ()


def _linked(engine: Engine, example: Example) -> LinkedPair:
    return LinkedPair(_tokens(example.source), _tokens(example.target), sorted(engine.links(example.id)))


def _tokens(segment: Segment) -> list[str]:
    return [piece.strip() for piece in split_segment(segment)[0]]


def _squeezed(text: str) -> str:
    return "".join(text.replace(INNER_SPACE, "").split())


def _text_of(row: LinkedPair) -> tuple[str, str]:
    return _squeezed("".join(row.source)), _squeezed("".join(row.target))


def _as_offsets(row: LinkedPair, example: Example) -> tuple[tuple[int, int], ...]:
    source, target = _starts(row.source, plain(example.source)), _starts(row.target, plain(example.target))
    return tuple(sorted({(source[i], target[j]) for i, j in row.links}))


def _starts(tokens: list[str], text: str) -> list[int]:
    """Where in the text each token starts."""
    visible = [place for place, character in enumerate(text) if _squeezed(character)] or [0]
    counts = accumulate((len(_squeezed(token)) for token in tokens), initial=0)
    return [visible[min(count, len(visible) - 1)] for count in counts]
