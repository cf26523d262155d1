"""Learning a memory from the start."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from functools import partial

import numpy as np

from ebmt_cat.align.words.aligner import Alignment
from ebmt_cat.arrays import Array
from ebmt_cat.learn import filling
from ebmt_cat.learn.clusters import induce_classes
from ebmt_cat.learn.declining import decline
from ebmt_cat.learn.determiners import count_determiners
from ebmt_cat.learn.facts import find_translated_names
from ebmt_cat.learn.index import layouts
from ebmt_cat.learn.index.contents import Index
from ebmt_cat.learn.index.vocabulary import Vocabulary
from ebmt_cat.learn.paradigms import link_paradigms, sorted_by_stem
from ebmt_cat.learn.reading.early_alignment import EarlyAligner
from ebmt_cat.learn.reading.encoding import Batch, Encoder, Text
from ebmt_cat.learn.trained.agreement_training import train_agreement
from ebmt_cat.learn.trained.context import train_context
from ebmt_cat.learn.trained.edges import train_edges
from ebmt_cat.learn.trained.order import train_order
from ebmt_cat.model import ClassMember, Example, LanguagePair, Progress
from ebmt_cat.text.markers import induce_markers
from ebmt_cat.threads import together

# Each table gets room for an eighth more keys, up to this many, since enlarging a big one takes seconds.
MOST_SPARE_KEYS = 1_000_000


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
    numbers = _store(index, examples, jobs, progress)
    hidden = np.array(hide(len(numbers)), np.int64)
    beside = filling.sort_suffixes, train_order, train_edges, train_context
    filling.count(index, np.delete(numbers, hidden), jobs, beside, after_words=[_learn_grammar])
    for table in index.tables:
        table.reserve(min(int(table.used[0]) // 8, MOST_SPARE_KEYS))
    for words in (index.source_words, index.target_words):
        words.by_stem = sorted_by_stem(words)
    progress("Indexing", 1, 1)
    return index, hidden


def _learn_grammar(index: Index) -> None:
    link_paradigms(index.target_words, index.source_words, decline(index.target_words, index.target.filled))
    train_agreement(index)
    index.determiners = count_determiners(index)


def _store(index: Index, examples: Iterable[Example], jobs: int | None, progress: Progress) -> Array:
    """Read, align and append the examples. What that needed is freed on return, before the tables grow."""
    batch, alignment = _read_and_align(index, examples, jobs, progress)
    evidence = alignment.evidence[batch.examples["source_length"] > 0]
    index.jumps = alignment.jumps
    index.statistics.typical_evidence = float(np.median(evidence)) if len(evidence) else 0.0
    index.statistics.learned = len(batch.examples)
    progress("Indexing", 0, 1)
    return filling.append(index, batch, alignment, jobs)


def _read_and_align(
    index: Index, examples: Iterable[Example], jobs: int | None, progress: Progress
) -> tuple[Batch, Alignment]:
    encoder = Encoder(index.source_words, index.target_words)
    with EarlyAligner(encoder, jobs) as aligner, closing(encoder.read(examples, jobs)) as lots:
        progress("Reading examples", 0, 0)
        for sizes in lots:
            aligner.follow(sizes)
            progress("Reading examples", encoder.count, 0)
        batch = encoder.batch()
        find_translated_names(index, batch)
        return batch, together(partial(aligner.finish, progress), partial(_classify, index, batch), jobs)[0]


def _classify(index: Index, batch: Batch) -> None:
    for words, text in (index.source_words, batch.source), (index.target_words, batch.target):
        if not words.markers:
            _induce_markers(words, text)
        induce_classes(words, text.starts, text.forms)


def _induce_markers(words: Vocabulary, text: Text) -> None:
    forms = words.forms
    counts = np.bincount(forms["word"][text.forms], minlength=len(forms)) * (forms["kind"] == layouts.WORD)
    words.markers = induce_markers({words.texts[word]: int(counts[word]) for word in np.flatnonzero(counts)})
    for word in words.markers:
        forms["marker"][words.ids[word]] = words.marker_of(word)
    forms["marker"] = forms["marker"][forms["word"]]
    forms["content"] &= forms["marker"] == 0
