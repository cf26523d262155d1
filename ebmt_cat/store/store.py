"""The durable example store: a folder whose one SQLite file is the truth.

Every method is one transaction, or a series of short reading ones, so threads and processes can share a store.
"""

import sqlite3
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from tempfile import gettempdir

from ebmt_cat.errors import InputError
from ebmt_cat.formats.files import atomic
from ebmt_cat.formats.memories.reading import Unit
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.store import queries, writing
from ebmt_cat.store.database import FILE_NAME, explained, is_busy, transaction
from ebmt_cat.store.records import Added, ImportRecord, Review, Row, row_of

# Examples are read this many at a time, so that a long reader does not keep writers waiting.
_PAGE = 10_000
# FAT keeps times to two seconds, so a file as fresh as this could change again without showing it.
_SETTLING_SECONDS = 2

Stamp = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Snapshot:
    """What a store held for a language pair at one moment."""

    pairs: dict[int, LanguagePair]
    last_id: int
    # Stays the same for as long as the examples up to `last_id` do, whatever is added after them.
    mark: str


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.index_folder = folder / "index"

    def exists(self) -> bool:
        path = self.folder / FILE_NAME
        return path.is_file() and path.stat().st_size > 0

    def check_writable(self) -> None:
        """Refuse a place that cannot be written to, before any long work."""
        if not self.folder.is_file():  # a transaction has a better remedy for that
            atomic.check_writable(self.folder / FILE_NAME)

    def stamp(self) -> Stamp | None:
        """A value that is quick to get and changes whenever the store does; None just after a change."""
        try:
            status = (self.folder / FILE_NAME).stat()
        except OSError:
            return ()
        if abs(time.time() - status.st_mtime) < _SETTLING_SECONDS:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns

    def is_busy(self) -> bool:
        """Whether reading would have to wait for a writer."""
        return self.exists() and is_busy(self.folder)

    def create(self) -> None:
        """Make an empty store, unless there is one."""
        with transaction(self.folder, write=True, create=True):
            pass

    def add_memories(self, memories: Sequence[tuple[str, Iterable[Unit]]]) -> list[Added]:
        """Import each named stream of units, as the readers give them: all of the streams, or none."""
        if self.exists():
            self.pairs()  # a store that cannot be used is refused before the long read
        # The units go to a temporary database first. Bad input then never touches the store, or creates it.
        with closing(sqlite3.connect("")) as staging:
            pairs: dict[LanguagePair, int] = {}
            try:
                staging.execute(f"CREATE TABLE units (memory, pair, {', '.join(Row._fields)})")
                for number, (_, units) in enumerate(memories):
                    staging.executemany(
                        f"INSERT INTO units VALUES (?, ?{', ?' * len(Row._fields)})",
                        ((number, pairs.setdefault(tags, len(pairs)), *row_of(unit, tags)) for tags, unit in units),
                    )
            except sqlite3.OperationalError as error:
                raise explained(error, Path(gettempdir())) from None
            named = list(pairs)
            with transaction(self.folder, write=True, create=True) as database:
                results = []
                for number, (name, _) in enumerate(memories):
                    rows = staging.execute("SELECT * FROM units WHERE memory = ? ORDER BY rowid", (number,))
                    results.append(writing.add_memory(database, name, ((named[r[1]], Row(*r[2:])) for r in rows)))
                return results

    def add_reviews(self, reviews: Sequence[Review], *, from_editor: bool = False) -> list[Added]:
        """Keep confirmed translations, so that each wins from now on, and count the verdicts not counted before."""
        with transaction(self.folder, write=True, create=True) as database:
            return writing.add_reviews(database, reviews, from_editor=from_editor)

    def add_corrections(self, name: str, corrected: Sequence[Example]) -> int:
        """Keep the word links of these stored examples, and return how many changed."""
        with transaction(self.folder, write=True) as database:
            return writing.add_corrections(database, name, corrected)

    def remove_import(self, which: str) -> tuple[ImportRecord, int]:
        """Remove the import with this number or name. Return it, and the number of examples that went with it."""
        with transaction(self.folder, write=True) as database:
            records = queries.imports(database)
            found = [record for record in records if str(record.id) == which]
            found = found or [record for record in records if record.name == which]
            if len(found) != 1:
                cause = f"{len(found)} imports are named {which}" if found else f"there is no import {which}"
                raise InputError(cause, "Give its number, as `ebmt-cat store list` shows it.", path=self.folder)
            before = sum(record.examples for record in records)
            writing.remove_import(database, found[0].id)
            return found[0], before - sum(queries.sizes(database).values())

    def pairs(self) -> list[LanguagePair]:
        with transaction(self.folder) as database:
            return list(queries.pairs(database).values())

    def contents(self) -> tuple[dict[LanguagePair, int], list[ImportRecord]]:
        """The number of examples in each language pair, and the imports that they came from."""
        with transaction(self.folder) as database:
            return queries.sizes(database), queries.imports(database)

    def example(self, example_id: int, languages: LanguagePair) -> Example | None:
        """The example with this id, if it is in use for these languages."""
        if not 0 < example_id < 2**63:
            return None
        with transaction(self.folder) as database:
            found = queries.page(database, queries.pairs_serving(database, languages), example_id - 1, example_id)
            return found[0][1] if found else None

    def snapshot(self, languages: LanguagePair | None = None, last_id: int | None = None) -> Snapshot:
        """The present state, for some languages or all. With `last_id`, of only the examples up to that one."""
        with transaction(self.folder) as database:
            pairs = queries.pairs_serving(database, languages) if languages else queries.pairs(database)
            last_id = queries.last_id(database) if last_id is None else last_id
            (epoch,) = database.execute("SELECT epoch FROM state").fetchone()
            # The last row tells a store that was restored from a backup, and has since grown in another way.
            last = database.execute("SELECT text_key, import_id, date FROM examples WHERE id = ?", (last_id,))
            return Snapshot(pairs, last_id, f"{epoch} {last.fetchone()}")

    def units(self, snapshot: Snapshot, after: int = 0) -> Iterator[Unit]:
        """The snapshot's examples with ids above `after`, in the order of their ids."""
        while after < snapshot.last_id:
            with transaction(self.folder) as database:
                (first,) = database.execute("SELECT min(id) FROM examples WHERE id > ?", (after,)).fetchone()
                last = min((first or snapshot.last_id) + _PAGE, snapshot.last_id)
                found = queries.page(database, snapshot.pairs, after, last)
            yield from ((snapshot.pairs[pair_id], example) for pair_id, example in found)
            after = last

    def all_units(self) -> Iterator[Unit]:
        """Every example, as of one moment: writers wait until the last has been taken."""
        with transaction(self.folder) as database:
            pairs, last = queries.pairs(database), queries.last_id(database)
            for after in range(0, last, _PAGE):
                for pair_id, example in queries.page(database, pairs, after, after + _PAGE):
                    yield pairs[pair_id], example

    def feedback(self, last_id: int) -> dict[int, int]:
        """The feedback value of each example, up to `last_id`, that has had a verdict."""
        with transaction(self.folder) as database:
            return queries.feedback(database, 0, last_id)
