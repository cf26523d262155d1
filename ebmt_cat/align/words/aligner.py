"""Word alignment of a whole memory.

Gaijin's length-biased Dice coefficient seeds IBM model 1, then an HMM. Both directions share one table of counts,
the product of their posteriors, so they are trained to agree (Liang, Taskar and Klein, 2006). Words back off to
their stems, and stems to a prior that favours identical words and cognates. Large memories are aligned in
shards, which bounds the memory needed and keeps the time linear.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ebmt_cat.align.words import training
from ebmt_cat.align.words.hmm import FAR, INTO, JUMPS, MAX_WORDS, OUT_OF, first_jumps, new_trellis
from ebmt_cat.align.words.links import LINK, links_of, sure_pairs
from ebmt_cat.align.words.training import FINAL_HMM, HMM, MODEL_1, Cells, Side
from ebmt_cat.arrays import Array, offsets_of
from ebmt_cat.model import Progress, no_progress
from ebmt_cat.text.stems import spelling_of, stem_of, text_hash
from ebmt_cat.text.tokens import folded
from ebmt_cat.threads import in_threads, thread_count, together

ROUNDS = (MODEL_1, MODEL_1, HMM, HMM, HMM, HMM, FINAL_HMM)
# Fewer leave as few edits where there are many examples to go by, and the fewest nearly as few.
FEWER_ROUNDS = (MODEL_1, HMM, HMM, FINAL_HMM)
QUICK_ROUNDS = (MODEL_1, HMM, FINAL_HMM)
# A shard has about this many cells, which need a few hundred megabytes while it is trained.
SHARD_CELLS = 12_000_000
# The arithmetic for this many pairs of words fits the processor's cache, and takes no fresh memory.
PAIRS_AT_ONCE = 32_768
# The commonest words each have their own jump weights, and one class serves the rest.
JUMP_CLASSES = 48
# Spelling priors, as likelihood ratios. A word and a punctuation mark are unlike.
UNLIKE, UNRELATED, COGNATE, IDENTICAL = 0.05, 0.8, 100.0, 1000.0
# Cognates share at least this many letter pairs, and at least this part of the pairs that the two have in all.
COGNATE_PAIRS, COGNATE_PART = 4, 3.2
# A cell starts with this share, times the square of its Dice coefficient.
SEED_SHARE = 0.3
# How many observations the first jump weights are worth for all words, and those of all words for one class.
PRIOR_JUMPS, OVERALL_JUMPS = 10, 50
# The sentences are divided into this many runs for each thread, so that none waits long for the last.
RUNS_PER_THREAD = 4


class Sentences(NamedTuple):
    """One language of a memory, as word numbers."""

    starts: Array
    words: Array
    zones: Array  # by token: the pair of codes around it, or 0


class Spellings(NamedTuple):
    """By word number, what the aligner knows of a word before it has seen it in use."""

    stem: Array
    identity: Array  # the same for equal words of the two languages
    letters: Array
    punctuation: Array
    size: Array  # in characters


class Alignment(NamedTuple):
    starts: Array  # by sentence, into `links`
    links: Array  # LINK records, by source position
    evidence: Array  # by sentence: the log likelihood ratio, per word, that the two sides belong together
    jumps: Array  # by direction: the weight of each jump


def describe(words: Sequence[str]) -> Spellings:
    return Spellings(
        np.array([text_hash(stem_of(word)) for word in words], np.int32),
        np.array([text_hash(word) for word in words], np.int32),
        np.array([spelling_of(word) for word in words], np.int64),
        np.array([not any(map(str.isalnum, word)) for word in words], bool),
        np.array([len(word) for word in words], np.int32),
    )


def spelling_prior(source: Spellings, target: Spellings, source_words: Array, target_words: Array) -> Array:
    one, other = source.letters[source_words], target.letters[target_words]
    shared = np.bitwise_count(one & other)
    cognate = (shared >= COGNATE_PAIRS) & (COGNATE_PART * shared >= np.bitwise_count(one) + np.bitwise_count(other))
    identical = source.identity[source_words] == target.identity[target_words]
    unlike = source.punctuation[source_words] != target.punctuation[target_words]
    return np.select(
        [identical, cognate, unlike], np.array([IDENTICAL, COGNATE, UNLIKE], np.float32), np.float32(UNRELATED)
    )


def length_bias(source_lengths: Array, target_lengths: Array) -> Array:
    """The weight of each sentence pair: the shorter it is beside the mean, the less room for a wrong link."""
    lengths = np.maximum(source_lengths + target_lengths, 1)
    return np.asarray(lengths.mean() / lengths)


def dice(joint: Array, source_count: Array, target_count: Array) -> Array:
    return np.asarray(np.minimum(2 * joint / (source_count + target_count), 1))


def numbered(keys: Array) -> tuple[Array, Array]:
    """The distinct keys, and the number of each key."""
    distinct, numbers = np.empty(len(keys), np.int64), np.empty(len(keys), np.int32)
    count = training.number_keys(keys, np.zeros(1 << (len(keys) * 5 // 4).bit_length(), np.int32), distinct, numbers)
    return distinct[:count].copy(), numbers


def _side(sentences: Sentences, spellings: Spellings, first: int, usable: Array) -> tuple[Side, Spellings]:
    starts = sentences.starts[first : first + len(usable) + 1]
    tokens = starts[0] + np.flatnonzero(np.repeat(usable, np.diff(starts)))
    present, words = numbered(sentences.words[tokens].astype(np.int64))
    stems, stem = numbered(spellings.stem[present].astype(np.int64))
    word_stats, stem_stats = np.zeros(len(present), training.USAGE), np.zeros(len(stems), training.USAGE)
    word_stats["count"] = np.bincount(words, minlength=len(present))
    jump_class = np.zeros(len(present), np.int32)
    commonest = np.argsort(-word_stats["count"], kind="stable")[: JUMP_CLASSES - 1]
    jump_class[commonest] = np.arange(1, len(commonest) + 1)
    jumps = first_jumps(JUMP_CLASSES)
    jumps[OUT_OF] = 1
    side = Side(
        offsets_of(np.diff(starts) * usable),
        words,
        sentences.zones[tokens].astype(np.uint8),
        np.zeros(len(words), np.float32),
        stem,
        jump_class,
        spellings.size[present].astype(np.int32),
        word_stats,
        stem_stats,
        jumps,
    )
    return side, Spellings(*(column[present] for column in spellings))


class _Shard:
    """Some sentence pairs, and the model that is trained on them."""

    def __init__(self, source: tuple[Side, Spellings], target: tuple[Side, Spellings], jobs: int | None) -> None:
        self.source, self.target = source[0], target[0]
        self.lengths = np.diff(self.source.starts), np.diff(self.target.starts)
        starts = offsets_of(self.lengths[0] * self.lengths[1])
        pairs, pair = self._number_pairs(starts)
        self.stem_pair = pairs["stems"].copy()
        self.stem_pairs = int(self.stem_pair.max(initial=0)) + 1
        self.cells = Cells(starts, pair, np.zeros(len(pair), np.float32), np.zeros(len(pairs), training.PAIR))
        together(partial(self._seed, pairs), partial(self._set_priors, pairs, source[1], target[1]), jobs)
        self.evidence = np.zeros(len(starts) - 1, np.float32)

    def _number_pairs(self, starts: Array) -> tuple[Array, Array]:
        """The pairs of words that meet, and which is in each cell."""
        rows, words = np.zeros(len(self.source.words), training.ROW), self.source.words
        rows["token"] = np.argsort(self.source.stem[words].astype(np.int64) << 32 | words, kind="stable")
        rows["sentence"] = np.repeat(np.arange(len(starts) - 1), self.lengths[0])[rows["token"]]
        pairs, pair = np.empty(starts[-1], training.WORD_PAIR), np.empty(starts[-1], np.int32)
        latest = np.full(len(self.target.stem), -1, training.LATEST)
        count = training.number_pairs(self.source, self.target, rows, starts, latest, pairs, pair)
        return pairs[:count], pair

    def _set_priors(self, pairs: Array, source: Spellings, target: Spellings) -> None:
        for block in _blocks_of(pairs):
            some = pairs[block]
            self.cells.pair_stats["prior"][block] = spelling_prior(source, target, some["source"], some["target"])

    def _seed(self, pairs: Array) -> None:
        """Start each cell's share from the length-biased Dice coefficient of its stems."""
        bias = length_bias(*self.lengths).astype(np.float32)
        joint, shares = np.zeros(self.stem_pairs, np.float32), np.zeros(len(pairs), np.float32)
        training.count_cells(self.cells, self.stem_pair, bias, joint)
        source, target = (
            np.bincount(side.stem[side.words], np.repeat(bias, lengths))[side.stem]
            for side, lengths in zip((self.source, self.target), self.lengths, strict=True)
        )
        for block in _blocks_of(pairs):
            some = pairs[block]
            shares[block] = SEED_SHARE * dice(joint[some["stems"]], source[some["source"]], target[some["target"]]) ** 2
        training.set_shares(self.cells, shares)

    def maximise(self, learn_jumps: bool) -> None:
        counts = np.zeros(len(self.stem_pair), np.float32)
        best = [np.full(len(side.words), -1, np.int32) for side in (self.source, self.target)]
        self.source.linked[:] = self.target.linked[:] = 0
        training.gather(self.source, self.target, self.cells, counts, best[0], best[1])
        stem_counts = np.zeros(self.stem_pairs, np.float32)
        np.add.at(stem_counts, self.stem_pair, counts)
        self.cells.pair_stats["by_words"] = counts
        self.cells.pair_stats["by_stems"] = stem_counts[self.stem_pair]
        for side, partners in zip((self.source, self.target), best, strict=True):
            side.word_stats["links"] = np.bincount(side.words, side.linked)
            side.word_stats["alone"] = np.bincount(side.words, np.maximum(1 - side.linked, 0))
            for field in ("links", "count", "alone"):
                side.stem_stats[field] = np.bincount(side.stem, side.word_stats[field])
            if learn_jumps:
                _learn_jumps(side, partners)

    def expect(self, stage: int, jobs: int | None) -> None:
        def work(span: tuple[int, int]) -> None:
            sheets, trellis = training.new_sheets(), new_trellis()
            training.expect(self.source, self.target, self.cells, *span, stage, sheets, trellis, self.evidence)

        cuts = np.linspace(0, len(self.evidence), RUNS_PER_THREAD * thread_count(jobs) + 1).astype(int).tolist()
        list(in_threads(work, pairwise(cuts), jobs))

    def links(self) -> tuple[Array, Array]:
        """The number of links in each sentence, and the links."""
        kept = np.flatnonzero(self.cells.share >= training.WEAKEST_LINK)
        sentence = np.searchsorted(self.cells.starts, kept, side="right") - 1
        i, j = np.divmod(kept - self.cells.starts[sentence], self.lengths[1][sentence])
        return np.bincount(sentence, minlength=len(self.evidence)), links_of(i, j, self.cells.share[kept])


def _blocks_of(pairs: Array) -> list[slice]:
    return [slice(start, start + PAIRS_AT_ONCE) for start in range(0, len(pairs), PAIRS_AT_ONCE)]


def _learn_jumps(side: Side, partners: Array) -> None:
    counts = np.zeros((2, JUMP_CLASSES, JUMPS), np.float32)
    training.count_jumps(side, partners, counts)
    overall = counts[INTO].sum(axis=0) + PRIOR_JUMPS * first_jumps(1)[0, 0]
    overall /= overall.sum()
    smooth = (counts + OVERALL_JUMPS * overall) / (counts.sum(axis=2, keepdims=True) + OVERALL_JUMPS)
    smooth[INTO, :, [0, -1]] /= FAR  # each end stands for many jumps
    side.jumps[INTO] = smooth[INTO]
    side.jumps[OUT_OF] = smooth[OUT_OF] / overall


def align(
    source: Sentences,
    target: Sentences,
    source_spellings: Spellings,
    target_spellings: Spellings,
    jobs: int | None = None,
    progress: Progress = no_progress,
    rounds: Sequence[int] = ROUNDS,
) -> Alignment:
    """Link the words of every pair. A pair with an empty or over-long side gets no links."""
    n, m = np.diff(source.starts), np.diff(target.starts)
    usable = (np.minimum(n, m) > 0) & (np.maximum(n, m) <= MAX_WORDS)
    cells = offsets_of(n * m * usable)
    shards = int(cells[-1] // SHARD_CELLS) + 1
    cuts = [0, *np.searchsorted(cells, cells[-1] * np.arange(1, shards) // shards).tolist(), len(n)]
    counts, evidence, links = np.zeros(len(n), np.int64), np.zeros(len(n), np.float32), [np.zeros(0, LINK)]
    jumps = first_jumps(1)[:, 0]
    if not usable.any():
        return Alignment(offsets_of(counts), links[0], evidence, jumps)
    for number, (first, last) in enumerate(pairwise(cuts)):
        within = usable[first:last]
        shard = _Shard(
            _side(source, source_spellings, first, within), _side(target, target_spellings, first, within), jobs
        )
        for done, stage in enumerate(rounds):
            progress("Aligning words", number * len(rounds) + done, shards * len(rounds))
            shard.maximise(learn_jumps=stage != MODEL_1)
            shard.expect(stage, jobs)
        counts[first:last], found = shard.links()
        links.append(found)
        evidence[first:last] = shard.evidence
        jumps = np.stack([shard.source.jumps[INTO, 0], shard.target.jumps[INTO, 0]])
    return Alignment(offsets_of(counts), np.concatenate(links), evidence, jumps)


def concatenated(parts: Sequence[Alignment]) -> Alignment:
    """The alignments of successive runs of sentences as one, with the jumps of the last."""
    return Alignment(
        offsets_of(np.concatenate([np.diff(part.starts) for part in parts])),
        np.concatenate([part.links for part in parts]),
        np.concatenate([part.evidence for part in parts]),
        parts[-1].jumps,
    )


def align_words(
    sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]], jobs: int | None = None
) -> list[list[tuple[int, int]]]:
    """The links of tokenised sentence pairs, learned from those pairs alone."""

    def encode(sentences: Sequence[Sequence[str]]) -> tuple[Sentences, Spellings]:
        numbers: dict[str, int] = {}
        words = np.array([numbers.setdefault(folded(word), len(numbers)) for line in sentences for word in line], int)
        starts = offsets_of([len(line) for line in sentences])
        return Sentences(starts, words, np.zeros(len(words), np.uint8)), describe(list(numbers))

    (source, source_spellings), (target, target_spellings) = encode(sources), encode(targets)
    found = align(source, target, source_spellings, target_spellings, jobs)
    return [sure_pairs(found.links[start:end]) for start, end in pairwise(found.starts.tolist())]
