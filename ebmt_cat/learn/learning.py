"""Learning a memory from the start."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from ebmt_cat.align.words.aligner import Alignment, Sentences, align
from ebmt_cat.kernels import Array, offsets_of, together
from ebmt_cat.learn.clusters import induce_classes
from ebmt_cat.learn.context import train_context
from ebmt_cat.learn.encoding import Batch, Text, encode
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.vocabulary import Vocabulary
from ebmt_cat.learn.order import train_order
from ebmt_cat.learn.paradigms import by_stem
from ebmt_cat.model import ClassMember, Example, LanguagePair, Progress
from ebmt_cat.text.markers import induce_markers

# A pair is doubtful with less than this share of the memory's typical evidence.
DOUBTFUL_SHARE = 0.12
# In a memory whose typical evidence is lower, the aligner knows too little to doubt any pair.
ENOUGH_EVIDENCE = 0.8
# A target that repeats a source of this many tokens was probably never translated.
COPIED_TOKENS = 6
# Room for the examples that may be added before the next learning, since enlarging a big table takes seconds.
SPARE_KEYS = 1_000_000


def quality_of(index: Index, batch: Batch, evidence: Array) -> Array:
    """From 0 to 1, how likely each pair is to be a translation. Short pairs get the benefit of the doubt."""
    rows, typical = batch.examples, index.facts.typical_evidence
    tokens = rows["source_length"].astype(np.float32) + rows["target_length"]
    margin = (evidence - DOUBTFUL_SHARE * typical + 2 * max(ENOUGH_EVIDENCE - typical, 0)) * tokens + 6
    quality = 1 / (1 + np.exp(-np.clip(margin / np.sqrt(tokens + 1), -20, 20)))
    source, target = (
        np.diff(offsets_of(words.forms.room["identity"][text.forms])[text.starts])
        for words, text in ((index.source_words, batch.source), (index.target_words, batch.target))
    )
    plain_words = index.source_words.forms.room["marker"][batch.source.forms] > 0
    prose = np.diff(offsets_of(plain_words)[batch.source.starts]) >= 2
    quality[(source == target) & prose & (rows["source_length"] >= COPIED_TOKENS)] = 0.2
    quality[rows["source_length"] == 0] = 1
    return np.asarray(quality)


def with_corrections(alignment: Alignment, corrections: dict[int, list[tuple[int, int]]]) -> Alignment:
    """The user's links, in place of the learned ones."""
    if not corrections:
        return alignment
    runs, counts, done = [], np.diff(alignment.starts), 0
    for position, links in corrections.items():
        runs.append(alignment.links[done : alignment.starts[position]])
        runs.append(np.array([(i, j, 255) for i, j in links], np.uint8).reshape(-1, 3))
        counts[position], done = len(links), alignment.starts[position + 1]
    return alignment._replace(starts=offsets_of(counts), links=np.concatenate([*runs, alignment.links[done:]]))


def _classify(sides: Iterable[tuple[Vocabulary, Text]]) -> None:
    for words, text in sides:
        _induce_markers(words, text)
        induce_classes(words, text.starts, text.forms)


def _induce_markers(words: Vocabulary, text: Text) -> None:
    forms = words.forms.filled
    if not words.markers:
        counts = np.bincount(forms["word"][text.forms], minlength=len(forms)) * (forms["kind"] == layouts.WORD)
        words.markers = induce_markers({words.texts[word]: int(counts[word]) for word in np.flatnonzero(counts)})
        for word in words.markers:
            forms["marker"][words.ids[word]] = words.marker_of(word)
        forms["marker"] = forms["marker"][forms["word"]]


def _reported(examples: Iterable[Example], progress: Progress) -> Iterator[Example]:
    for done, example in enumerate(examples):
        if done % 2000 == 0:
            progress("Reading examples", done, 0)
        yield example


def learn(
    examples: Iterable[Example],
    languages: LanguagePair,
    classes: Sequence[ClassMember],
    hide: Callable[[int], Sequence[int]],
    jobs: int | None,
    progress: Progress,
) -> tuple[Index, Array]:
    """An index of the examples, and the numbers of those that `hide` chose: they are stored but not yet counted."""
    index = Index(languages, classes)
    batch = encode(_reported(examples, progress), index.source_words, index.target_words)
    sides = (index.source_words, batch.source), (index.target_words, batch.target)
    source, target = (Sentences(text.starts, words.forms.room["word"][text.forms], text.zones) for words, text in sides)
    spellings = index.source_words.spellings(), index.target_words.spellings()
    alignment, _ = together(partial(align, source, target, *spellings, jobs, progress), partial(_classify, sides), jobs)
    del source, target, sides
    index.jumps = alignment.jumps
    aligned = alignment.evidence[batch.examples["source_length"] > 0]
    index.facts.typical_evidence = float(np.median(aligned)) if len(aligned) else 0.0
    index.facts.learned = len(batch.examples)

    progress("Indexing", 0, 1)
    quality = quality_of(index, batch, alignment.evidence)
    numbers = index.append(batch, with_corrections(alignment, batch.corrections), quality)
    del batch, alignment
    hidden = np.array(hide(len(numbers)), np.int64)

    def learn_order() -> None:
        forms = index.source_words.forms.room
        index.order = train_order(index.examples.filled, index.source.room, forms, index.links.room)

    def learn_context() -> None:
        source, target = (
            (index.source.room, index.source_words.forms.room),
            (index.target.room, index.target_words.forms.room),
        )
        index.context = train_context(index.examples.filled, *source, *target)

    index.count(np.delete(numbers, hidden), jobs, learn_order, learn_context, index.sort_all)
    for table in (index.counts, index.ngrams):
        table.reserve(min(int(table.used[0]) // 8, SPARE_KEYS))
    index.source_stems, index.target_stems = by_stem(index.source_words), by_stem(index.target_words)
    progress("Indexing", 1, 1)
    return index, hidden
