"""Add reviewed translations to a user's TMX, or start one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from ebmt_cat.formats.files.decoding import Warn, ignore_warning
from ebmt_cat.formats.memories.reader import read_memories
from ebmt_cat.formats.memories.reading import Unit
from ebmt_cat.formats.memories.tmx_extension import check_extensible, extend_tmx
from ebmt_cat.formats.memories.tmx_writer import write_tmx
from ebmt_cat.model import Example, LanguagePair
from ebmt_cat.store import confirmation
from ebmt_cat.store.records import Added, Review, source_text
from ebmt_cat.store.shelf import cache_shelf, family_of

_Source = tuple[LanguagePair, str]


def extend_memory(path: Path, reviews: Sequence[Review], warn: Warn = ignore_warning) -> list[Added]:
    """Append what would change the memory's answers, whole or not at all. A TMX keeps no verdicts."""
    reviews = confirmation.prepared(reviews)
    with ExitStack() as stack:
        # The lock is in the cache, so that nothing is left beside the user's file.
        with suppress(OSError):
            stack.enter_context(cache_shelf().locked(family_of(str(path.resolve()))))
        exists = path.is_dir() or (path.exists() and path.stat().st_size > 0)
        if exists:
            check_extensible(path)
        groups = confirmation.by_source(reviews)
        known = _known_examples(path, groups, warn) if exists else {}
        units, results = _news(reviews, groups, known)
        if units and exists:
            extend_tmx(path, units)
        elif units:
            write_tmx(path, units)
        return results


def _known_examples(path: Path, groups: dict[_Source, list[Example]], warn: Warn) -> dict[_Source, list[Example]]:
    """The memory's examples of these sources. Reading it all also shows that it is well-formed."""
    known = defaultdict(list)
    for languages in dict.fromkeys(languages for languages, _ in groups):
        for number, example in enumerate(read_memories([path], languages, warn, allow_empty=True), 1):
            if (source := (languages, source_text(example.source))) in groups:
                known[source].append(replace(example, id=number))
    return known


def _news(
    reviews: Sequence[Review], groups: dict[_Source, list[Example]], known: dict[_Source, list[Example]]
) -> tuple[list[Unit], list[Added]]:
    held = {source: {confirmation.wording(example) for example in known.get(source, [])} for source in groups}
    dates = {}  # for the sources that need new units
    disputed = set()
    for source, confirmed in groups.items():
        rivals = known.get(source, [])
        if len(held[source].union(map(confirmation.wording, confirmed))) > 1:
            disputed.add(source)
        known_keys = {(example.key, example.plural) for example in rivals} | {("", "")}
        has_new_key = any((example.key, example.plural) not in known_keys for example in confirmed)
        # A memory's only translation of a source wins anyway, and a copy of it would be clutter.
        if not rivals or has_new_key or (source in disputed and not confirmation.already_win(confirmed, rivals)):
            dates[source] = confirmation.winning_date([*rivals, *confirmed])
    # Of equal units, the last is written: its place decides which translation wins between other neighbours.
    units: dict[object, Unit] = {}
    results = []
    for review in reviews:
        counts: Counter[str] = Counter()
        for example in review.examples:
            source, wording = (review.languages, source_text(example.source)), confirmation.wording(example)
            key = source, wording, example.context if source in disputed else (example.key, example.plural)
            if source not in dates or units.pop(key, None) is not None:
                counts["duplicates"] += 1
            else:
                counts["confirmed" if wording in held[source] else "added"] += 1
            if source in dates:
                units[key] = review.languages, replace(example, date=dates[source])
                held[source].add(wording)
        results.append(Added(review.name, **counts))
    return list(units.values()), results
