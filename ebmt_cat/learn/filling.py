"""Putting aligned examples into an index: first their tokens and links, then what is counted from them."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ebmt_cat.align.words.aligner import Alignment
from ebmt_cat.align.words.links import links_of
from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.learn.annotation import annotate
from ebmt_cat.learn.casing import count_capitals, true_case
from ebmt_cat.learn.chains import chain_examples
from ebmt_cat.learn.facts import excuse_broken_addresses, excuse_strays, note_style
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.growing import Growing
from ebmt_cat.learn.index.suffixes import sorted_suffixes
from ebmt_cat.learn.language_model import count_ngrams
from ebmt_cat.learn.lexicon import count_words
from ebmt_cat.learn.quality import quality_of
from ebmt_cat.learn.reading.encoding import Batch, Text
from ebmt_cat.learn.spacing import count_gaps
from ebmt_cat.threads import in_threads, together

# What a pair that aligns as badly as can be still weighs.
LEAST_WEIGHT = 0.15
# A much-used example shares the blame for many edits, so feedback counts no further than this.
WORST_FEEDBACK = 9
# The tables are enlarged for this many examples at a time. For all at once, the worst case would be vast.
_COUNTED_AT_ONCE = 2_000


def append(index: Index, batch: Batch, alignment: Alignment, jobs: int | None = 1) -> Array:
    """Store aligned examples and return their numbers. They stay hidden until they are counted."""
    alignment = _with_corrections(alignment, batch.corrections)
    numbers = np.arange(len(index), len(index) + len(batch.examples))
    rows = index.examples.grow(len(numbers))
    rows[:] = batch.examples
    rows["text"] += index.texts.size
    rows["links"] = index.links.size + alignment.starts[:-1]
    rows["link_count"] = np.diff(alignment.starts)
    rows["quality"] = quality_of(index, batch, alignment.evidence)
    rows["corrected"][list(batch.corrections)] = 1
    index.texts.grow(len(batch.texts))[:] = np.frombuffer(batch.texts, np.uint8)
    index.links.grow(len(alignment.links))[:] = alignment.links

    together(
        partial(_store_sources, index, batch.source, rows, numbers),
        partial(_store_targets, index, batch.target, rows),
        jobs,
    )
    capitals = count_capitals(batch, index.source_words, index.target_words)
    index.statistics.capitals = (capitals + index.statistics.capitals).tolist()
    annotate(index, rows)
    if len(rows):
        excuse_strays(index, rows)
        excuse_broken_addresses(index, rows)
        note_style(index, rows)
    return numbers


def _store_sources(index: Index, text: Text, rows: Array, numbers: Array) -> None:
    rows["source"], tokens, is_token = _lay_out(index.source, text)
    for field in ("key", "word"):
        tokens[field][is_token] = index.source_words.forms[field][text.forms]
    tokens["owner"][is_token] = np.repeat(numbers.astype(np.int32), rows["source_length"])


def _store_targets(index: Index, text: Text, rows: Array) -> None:
    rows["target"], tokens, is_token = _lay_out(index.target, text)
    tokens["form"][is_token] = tokens["key"][is_token] = true_case(text, index.target_words)
    tokens["gap"][is_token] = text.gaps
    index.target.filled["shape"][rows["target"]] |= layouts.FIRST


def count(
    index: Index,
    numbers: Array,
    jobs: int | None = 1,
    beside: Sequence[Callable[[Index], None]] = (),
    after_words: Sequence[Callable[[Index], None]] = (),
) -> None:
    """Add stored examples to the lexicon and the language models, while other tasks run beside them.

    Those that need the lexicon are run `after_words`.
    """

    def count_the_rest() -> None:
        for start in range(0, len(numbers), _COUNTED_AT_ONCE):
            some = numbers[start : start + _COUNTED_AT_ONCE]
            count_words(index, some)
            count_gaps(index, some)
        chain_examples(index, numbers)
        for task in after_words:
            task(index)

    _weigh(index, numbers)
    tasks: list[Callable[[], None]] = [count_the_rest, partial(count_ngrams, index, numbers, _COUNTED_AT_ONCE)]
    tasks += [partial(task, index) for task in beside]
    list(in_threads(lambda task: task(), tasks, jobs))
    _supersede(index, numbers[index.examples.filled["reviewed"][numbers] > 0])


def set_feedback(index: Index, number: int, feedback: int) -> None:
    index.examples.filled["feedback"][number] = feedback
    _weigh(index, np.array([number]))


def sort_suffixes(index: Index) -> None:
    index.suffixes = sorted_suffixes(index.source.filled, 0)


def sort_recent_suffixes(index: Index) -> None:
    """Sort the positions that have been added since learning: all after the learned tokens and their edges."""
    index.recent_suffixes = sorted_suffixes(index.source.filled, len(index.suffixes) + index.statistics.learned)


def _with_corrections(alignment: Alignment, corrections: dict[int, list[tuple[int, int]]]) -> Alignment:
    """The user's links, in place of the learned ones."""
    if not corrections:
        return alignment
    runs, counts, done = [], np.diff(alignment.starts), 0
    for position, pairs in corrections.items():
        runs.append(alignment.links[done : alignment.starts[position]])
        runs.append(links_of([i for i, _ in pairs], [j for _, j in pairs]))
        counts[position], done = len(pairs), alignment.starts[position + 1]
    return alignment._replace(starts=offsets_of(counts), links=np.concatenate([*runs, alignment.links[done:]]))


def _weigh(index: Index, numbers: Array) -> None:
    """An example is believed if it aligns well or was reviewed, and less as its feedback falls."""
    rows = index.examples.filled
    quality = np.maximum(rows["quality"][numbers], rows["reviewed"][numbers])
    belief = LEAST_WEIGHT + (1 - LEAST_WEIGHT) * quality * (1 - rows["superseded"][numbers])
    rows["weight"][numbers] = belief / np.sqrt(np.clip(-rows["feedback"][numbers], 1, WORST_FEEDBACK))


def _supersede(index: Index, reviewed: Array) -> None:
    """Older examples with the source of a reviewed one lose most of their weight."""
    rows = index.examples.filled
    older = rows["same_text"][reviewed]
    while len(older := older[(older >= 0) & (rows["superseded"][older] == 0)]):
        rows["superseded"][older] = 1
        _weigh(index, older)
        older = rows["same_text"][older]


def _lay_out(tokens: Growing, text: Text) -> tuple[Array, Array, Array]:
    """Add room for sentences with an edge after each; return where each starts, the room, and where it has no edge."""
    offsets, size = offsets_of(np.diff(text.starts) + 1), tokens.size
    room, is_token = tokens.grow(int(offsets[-1])), np.ones(offsets[-1], bool)
    is_token[offsets[1:] - 1] = False
    room["shape"][is_token] = text.shapes
    return size + offsets[:-1], room, is_token
