"""The changes that can be made to a store, each inside its caller's transaction.

An import keeps all its units as rows. Of rows with the same source and target, one is in use. Others stay in use
only where their context matters: because a person confirmed them there, they have a key or a plural category, or the
source has several translations.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from sqlite3 import Connection

from ebmt_cat.formats.memories.tmx_properties import now
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.store import confirmation, queries
from ebmt_cat.store.records import Added, Review, Row, key_of, links_json, row_of, source_text

_INSERT = f"""INSERT INTO examples (import_id, pair_id, is_repeat, {", ".join(Row._fields)})
    VALUES (?, ?, ?{", ?" * len(Row._fields)})"""

# An undated or older copy of a known translation must not outrank what came after the original.
_MARK_REPEATS = """UPDATE examples SET is_repeat = 1 WHERE id IN (
    SELECT new.id FROM examples AS new JOIN (
        SELECT text_key, context_key * reviewed AS context, max(date) AS date FROM examples
        WHERE source_key IN touched AND +import_id < :import GROUP BY 1, 2) AS old
    ON old.text_key = new.text_key AND old.context = new.context_key * new.reviewed AND old.date >= new.date
    WHERE new.import_id = :import)"""

_RANK = "ORDER BY reviewed DESC, date DESC, is_repeat, CASE WHEN is_repeat THEN id ELSE -id END"
_RETIRE_REDUNDANT = f"""UPDATE examples SET in_use = 0 WHERE in_use AND id IN (
    SELECT id FROM (
        SELECT id, reviewed OR unit_key != '' OR plural != '' AS is_placed,
            row_number() OVER (PARTITION BY source_key, text_key {_RANK}) AS overall,
            row_number() OVER (PARTITION BY source_key, text_key, context_key {_RANK}) AS in_context,
            min(text_key) OVER source < max(text_key) OVER source AS has_rivals
        FROM examples WHERE source_key IN touched
        WINDOW source AS (PARTITION BY source_key))
    WHERE overall > 1 AND (in_context > 1 OR NOT (is_placed OR has_rivals)))"""

_COUNT_NEW_TEXTS = """SELECT count(*) FROM (SELECT DISTINCT source_key, text_key FROM examples NOT INDEXED
    WHERE id >= :first AND NOT is_repeat) AS new WHERE NOT EXISTS (
        SELECT 1 FROM examples AS old INDEXED BY examples_by_source
        WHERE old.source_key = new.source_key AND old.text_key = new.text_key AND old.id < :first)"""


def add_memory(database: Connection, name: str, units: Iterable[tuple[LanguagePair, Row]]) -> Added:
    entry = _Import(database, name, "memory")
    entry.insert((languages, row, False) for languages, row in units)
    return entry.finish()


def add_reviews(database: Connection, reviews: Sequence[Review], *, from_editor: bool) -> list[Added]:
    """Add each review as an import. What an editor confirms on one day goes into one."""
    reviews = confirmation.prepared(reviews)
    entries = [_Import(database, review.name, "editor" if from_editor else "job") for review in reviews]
    # Verdicts come first: they can change which translation wins.
    counted = [_record_verdicts(database, entry.id, review) for entry, review in zip(entries, reviews, strict=True)]
    dates = {}  # for the sources whose confirmed translations do not win yet
    for (languages, text), confirmed in confirmation.by_source(reviews).items():
        known = queries.with_source(database, key_of(*languages, text))
        if not confirmation.already_win(confirmed, known):
            dates[languages, text] = confirmation.winning_date([*known, *confirmed])
    results = []
    for entry, review, feedback in zip(entries, reviews, counted, strict=True):
        rows = []
        for example in review.examples:
            date = dates.get((review.languages, source_text(example.source)))
            # A repeat is kept undated, so that it takes over only if the row that it repeats is removed.
            rows.append((review.languages, row_of(replace(example, date=date or ""), review.languages), date is None))
        entry.insert(rows)
        results.append(entry.finish(feedback))
    return results


def add_corrections(database: Connection, name: str, corrected: Sequence[Example]) -> int:
    """Keep the links of these stored examples, and return how many changed."""
    entry = _Import(database, name, "links")
    current = queries.corrections(database)
    changed = 0
    for example in corrected:
        stored = database.execute("SELECT text_key, links FROM examples WHERE id = ?", (example.id,)).fetchone()
        links = links_json(example.links)
        if stored and current.get(stored[0], stored[1]) != links:
            current[stored[0]] = links
            database.execute("INSERT INTO corrections VALUES (NULL, ?, ?, ?)", (entry.id, stored[0], links))
            changed += 1
    if changed:
        _new_epoch(database)
    else:
        _delete_import(database, entry.id)
    return changed


def remove_import(database: Connection, import_id: int) -> None:
    """Leave the store as if that import had never been made."""
    _touch_sources(database, import_id, 0)
    database.execute(
        "DELETE FROM verdicts WHERE example_id IN (SELECT id FROM examples WHERE import_id = ?)", (import_id,)
    )
    _delete_import(database, import_id)
    database.execute("UPDATE examples SET in_use = 1 WHERE NOT in_use AND source_key IN touched")
    database.execute(_RETIRE_REDUNDANT)
    _new_epoch(database)


class _Import:
    def __init__(self, database: Connection, name: str, kind: str) -> None:
        self._database = database
        self._name = name
        self._kind = kind
        self._digest = hashlib.sha256()
        self._units = 0
        self._first = 0
        date = now()
        today = "SELECT max(id) FROM imports WHERE name = ? AND kind = 'editor' AND date >= ?"
        continued = database.execute(today, (name, date[:8])).fetchone()[0] if kind == "editor" else None
        create = "INSERT INTO imports VALUES (NULL, ?, ?, ?, '')"
        self.id: int = continued or database.execute(create, (name, kind, date)).lastrowid or 0

    def insert(self, rows: Iterable[tuple[LanguagePair, Row, bool]]) -> None:
        """Add the rows, each with whether it is known to be a repeat."""
        self._first = queries.last_id(self._database) + 1
        pair_ids: dict[LanguagePair, int] = {}
        for languages, row, is_repeat in rows:
            if languages not in pair_ids:
                pair_ids[languages] = self._pair_id(languages)
            self._digest.update(b"%d %d " % (row.text_key, row.context_key))
            self._units += 1
            self._database.execute(_INSERT, (self.id, pair_ids[languages], is_repeat, *row))

    def finish(self, feedback: int = 0) -> Added:
        database, digest = self._database, self._digest.hexdigest()
        own = {"import": self.id, "first": self._first}
        _touch_sources(database, self.id, self._first)
        if self._kind == "memory":
            database.execute(_MARK_REPEATS, own)
        database.execute(_RETIRE_REDUNDANT)
        added = database.execute(_COUNT_NEW_TEXTS, own).fetchone()[0]
        in_use = database.execute("SELECT count(*) FROM examples WHERE id >= :first AND in_use", own).fetchone()[0]
        same = "SELECT 1 FROM imports WHERE name = ? AND digest = ? AND id < ?"
        is_rerun = not self._units or database.execute(same, (self._name, digest, self.id)).fetchone()
        if is_rerun and not in_use and not feedback and self._kind != "editor":
            _delete_import(database, self.id)
        else:
            database.execute("UPDATE imports SET digest = ? WHERE id = ?", (digest, self.id))
        # In a memory, a known translation between other neighbours is no news to its owner.
        confirmed = 0 if self._kind == "memory" else max(in_use - added, 0)
        return Added(self._name, added, confirmed, self._units - added - confirmed, feedback)

    def _pair_id(self, languages: LanguagePair) -> int:
        self._database.execute("INSERT OR IGNORE INTO pairs VALUES (NULL, ?, ?)", languages)
        pair_id: int = self._database.execute(
            "SELECT id FROM pairs WHERE source = ? AND target = ?", languages
        ).fetchone()[0]
        self._database.execute("INSERT OR IGNORE INTO import_pairs VALUES (?, ?)", (self.id, pair_id))
        return pair_id


def _record_verdicts(database: Connection, import_id: int, review: Review) -> int:
    occasions = {verdict.occasion: key_of(*review.languages, verdict.occasion) for verdict in review.verdicts}
    seen = "SELECT 1 FROM verdicts WHERE occasion = ?"
    fresh = {name: key for name, key in occasions.items() if not database.execute(seen, (key,)).fetchone()}
    record = "INSERT OR IGNORE INTO verdicts SELECT NULL, ?, id, ?, ? FROM examples WHERE id = ?"
    return sum(
        database.execute(record, (import_id, fresh[verdict.occasion], verdict.misled, verdict.example_id)).rowcount
        for verdict in review.verdicts
        if verdict.occasion in fresh and 0 < verdict.example_id < 2**63
    )


def _touch_sources(database: Connection, import_id: int, first: int) -> None:
    """Fill the table `touched` with the sources of an import's rows that have more than one row."""
    database.execute("CREATE TEMP TABLE IF NOT EXISTS touched (source_key INTEGER PRIMARY KEY)")
    database.execute("DELETE FROM touched")
    database.execute(
        """INSERT OR IGNORE INTO touched SELECT source_key FROM examples AS new WHERE id >= ? AND +import_id = ?
        AND EXISTS (SELECT 1 FROM examples AS other WHERE other.source_key = new.source_key AND other.id != new.id)""",
        (first, import_id),
    )


def _delete_import(database: Connection, import_id: int) -> None:
    for table in ("examples", "verdicts", "corrections", "import_pairs"):
        database.execute(f"DELETE FROM {table} WHERE import_id = ?", (import_id,))
    database.execute("DELETE FROM imports WHERE id = ?", (import_id,))
    database.execute("DELETE FROM pairs WHERE id NOT IN (SELECT pair_id FROM import_pairs)")


def _new_epoch(database: Connection) -> None:
    database.execute("UPDATE state SET epoch = lower(hex(randomblob(16)))")
