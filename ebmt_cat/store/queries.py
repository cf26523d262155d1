"""Reading from a store, inside the caller's transaction. Examples come with their verdicts and corrections applied."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from sqlite3 import Connection
from typing import Any

from ebmt_cat.model import INITIAL_FEEDBACK, Example, LanguagePair
from ebmt_cat.store.records import EXAMPLE_COLUMNS, ImportRecord, example_of, links_of
from ebmt_cat.text.languages import compatible, ranked, regions_differ


def last_id(database: Connection) -> int:
    found: int = database.execute("SELECT coalesce(max(id), 0) FROM examples").fetchone()[0]
    return found


def pairs(database: Connection) -> dict[int, LanguagePair]:
    return {id_: LanguagePair(*tags) for id_, *tags in database.execute("SELECT id, source, target FROM pairs")}


def pairs_serving(database: Connection, languages: LanguagePair) -> dict[int, LanguagePair]:
    """The stored pairs that a job in these languages draws on.

    Another region's target language (pt-PT for pt-BR) serves only until a memory in the wanted one is imported.
    Reviewed jobs alone do not end that, or the first reimport would hide the memory that the job came from.
    """
    usable = {
        id_: pair
        for id_, pair in pairs(database).items()
        if all(map(compatible, pair, languages)) and (pair == languages or pair[::-1] != languages)
    }
    imported = "SELECT pair_id FROM import_pairs JOIN imports ON id = import_id WHERE kind = 'memory'"
    targets = [usable[id_].target for (id_,) in database.execute(imported) if id_ in usable]
    nearest = ranked(languages.target, targets)[:1]
    return {
        id_: pair
        for id_, pair in usable.items()
        if pair.target in nearest or not regions_differ(pair.target, languages.target)
    }


def page(database: Connection, pair_ids: Iterable[int], after: int, last: int) -> list[tuple[int, Example]]:
    """The examples in use with ids in (after, last], each with the id of its pair."""
    among = ", ".join(str(id_) for id_ in pair_ids)
    rows = database.execute(
        f"""SELECT pair_id, text_key, {EXAMPLE_COLUMNS} FROM examples
        WHERE id > ? AND id <= ? AND in_use AND pair_id IN ({among}) ORDER BY id""",
        (after, last),
    ).fetchall()
    moved, corrected = feedback(database, after, last), corrections(database)
    return [(row[0], _example(row[2:], moved, corrected.get(row[1]))) for row in rows]


def with_source(database: Connection, source_key: int) -> list[Example]:
    rows = database.execute(f"SELECT {EXAMPLE_COLUMNS} FROM examples WHERE source_key = ? AND in_use", (source_key,))
    return [_example(row, feedback(database, row[0] - 1, row[0]), None) for row in rows.fetchall()]


def feedback(database: Connection, after: int, last: int) -> dict[int, int]:
    """The feedback value of each judged example with an id in (after, last]."""
    values: dict[int, int] = {}
    for example_id, initial, misled in database.execute(
        """SELECT example_id, feedback, misled FROM verdicts JOIN examples ON examples.id = example_id
        WHERE example_id > ? AND example_id <= ? ORDER BY example_id, verdicts.id""",
        (after, last),
    ):
        values[example_id] = min(values.get(example_id, initial) + (-1 if misled else 1), INITIAL_FEEDBACK)
    return values


def corrections(database: Connection) -> dict[int, str]:
    """The latest corrected links, by text key."""
    return dict(database.execute("SELECT text_key, links FROM corrections ORDER BY id"))


def imports(database: Connection) -> list[ImportRecord]:
    rows = database.execute(
        """SELECT id, name, kind, date,
            (SELECT count(*) FROM examples WHERE import_id = imports.id)
                + (SELECT count(*) FROM corrections WHERE import_id = imports.id),
            (SELECT count(*) FROM examples WHERE import_id = imports.id AND in_use)
        FROM imports ORDER BY id"""
    )
    return [ImportRecord(*row) for row in rows]


def sizes(database: Connection) -> dict[LanguagePair, int]:
    """The number of examples in use, for each pair."""
    named = pairs(database)
    counts = database.execute("SELECT pair_id, count(*) FROM examples WHERE in_use GROUP BY pair_id")
    return {named[pair_id]: count for pair_id, count in counts}


def _example(columns: Sequence[Any], moved: dict[int, int], links: str | None) -> Example:
    example = example_of(columns)
    if example.id in moved:
        example = replace(example, feedback=moved[example.id])
    return example if links is None else replace(example, links=links_of(links))
