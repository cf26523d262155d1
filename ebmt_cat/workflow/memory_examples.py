"""The examples of a memory, read without learning from them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ebmt_cat.formats.files.decoding import Warn
from ebmt_cat.formats.job_memories import read_finished_job
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.store.store import Store
from ebmt_cat.workflow.memory_languages import settle_languages


def read_examples(
    tms: Sequence[Path], store: Path | None, source_lang: str | None, target_lang: str | None, warn: Warn
) -> tuple[LanguagePair, list[Example]]:
    """The languages, and the store's examples followed by those of the files, numbered from 1."""
    opened = None if store is None else Store(store)
    languages = settle_languages(tms, opened, source_lang, target_lang)
    examples = [example for _, example in opened.units(opened.snapshot(languages), 0)] if opened else []
    examples += read_memories(tms, languages, warn, read_job=read_finished_job)
    return languages, [replace(example, id=number) for number, example in enumerate(examples, 1)]
