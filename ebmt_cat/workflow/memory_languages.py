"""Settle the language pair of a memory from what the user or the job gave and what the memory holds."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ebmt_cat.errors import InputError
from ebmt_cat.formats.memories.reader import survey
from ebmt_cat.formats.memories.reading import Wanted
from ebmt_cat.model import LanguagePair
from ebmt_cat.store.store import Store
from ebmt_cat.text.languages import compatible, normalise


def settle_languages(
    tms: Sequence[Path], store: Store | None, source_lang: str | None, target_lang: str | None
) -> LanguagePair:
    """The pair to use. A side that was not given is taken from the memory, if that leaves no choice."""
    source, target = (normalise(tag) if tag else None for tag in (source_lang, target_lang))
    if source and target:
        return LanguagePair(source, target)
    from ebmt_cat.formats.job_memories import read_finished_job  # slow to import

    found = survey(tms, Wanted(source, target), read_finished_job)
    if store is not None:
        stored = store.pairs()
        fitting = Counter(
            LanguagePair(source or pair.source, target or pair.target)
            for pair in stored
            if compatible(source or pair.source, pair.source) and compatible(target or pair.target, pair.target)
        )
        if not found and not fitting:
            raise store_lacks(store, stored, Wanted(source, target))
        found += fitting
    commonest = found.most_common(1)[0][0]
    if all(all(map(compatible, pair, commonest)) for pair in found):
        return commonest
    needed = [f"--{side}-lang" for side in Wanted._fields if len({getattr(pair, side) for pair in found}) > 1]
    raise InputError(
        f"the memory holds several language pairs: {listed(list(found))}",
        f"Choose one with {' and '.join(needed)}.",
        path=store.folder if store and not tms else tms[0] if len(tms) == 1 else None,
    )


def store_lacks(store: Store, stored: Sequence[LanguagePair], wanted: Wanted) -> InputError:
    if not stored:
        return InputError("the store is empty", "Fill it with `ebmt-cat import`.", path=store.folder)
    cause = f"the store has no translations{wanted.phrase()}; it holds {listed(stored)}"
    remedy = "Import a memory in those languages, or set --source-lang and --target-lang."
    return InputError(cause, remedy, path=store.folder)


def listed(pairs: Sequence[LanguagePair]) -> str:
    return ", ".join(f"{pair.source} to {pair.target}" for pair in pairs)
