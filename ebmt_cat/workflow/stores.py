"""Move memories into and out of a store, and take away what the user no longer wants kept."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ebmt_cat.formats.files.containers import printable_name
from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.job_memories import read_finished_job
from ebmt_cat.formats.memories.reader import read_units
from ebmt_cat.formats.memories.reading import Reading, Unit, Wanted
from ebmt_cat.formats.memories.tmx_writer import write_tmx
from ebmt_cat.model import Progress, no_progress
from ebmt_cat.store.records import Added, ImportRecord
from ebmt_cat.store.shelf import Shelf, cache_shelf
from ebmt_cat.store.store import Store
from ebmt_cat.workflow.outputs import refuse_overwriting


def import_memories(
    paths: Sequence[Path],
    store: Path,
    *,
    source_lang: str | None = None,
    target_lang: str | None = None,
    progress: Progress = no_progress,
    warn: Warn = ignore_warning,
) -> list[Added]:
    """Import all the memories or none. Without a target language, every language of a memory is taken."""
    Store(store).check_writable()
    readings = [Reading(Wanted(source_lang, target_lang), warn) for _ in paths]

    def units(path: Path, reading: Reading) -> Iterator[Unit]:
        found = read_units(path, reading, read_job=read_finished_job)
        yield from _with_progress(found, f"Reading {path.name}", 0, progress)
        progress("Storing the examples", 0, 0)

    named = [(printable_name(path), units(path, reading)) for path, reading in zip(paths, readings, strict=True)]
    results = Store(store).add_memories(named)
    return [replace(result, skipped=reading.skipped.total()) for result, reading in zip(results, readings, strict=True)]


def export_store(store: Path, output: Path, *, progress: Progress = no_progress) -> int:
    """Write every example as TMX, and return how many."""
    refuse_overwriting([output], [])
    opened = Store(store)
    total = sum(opened.contents()[0].values())
    return write_tmx(output, _with_progress(opened.all_units(), "Exporting", total, progress))


def remove_import(store: Path, which: str) -> tuple[ImportRecord, int]:
    """Remove an import, and every index that holds its text. Return it, and the number of examples that went."""
    opened = Store(store)
    removed = opened.remove_import(which)
    Shelf(opened.index_folder).clear()
    cache_shelf().clear(lambda entry: entry.manifest.get("store") == str(store.resolve()))
    return removed


def _with_progress(units: Iterable[Unit], stage: str, total: int, progress: Progress) -> Iterator[Unit]:
    for done, unit in enumerate(units):
        if done % 1000 == 0:
            progress(stage, done, total)
        yield unit
