"""The loops that train the word aligner; `aligner.py` runs them.

A cell is one source word beside one target word of a sentence pair. Every estimate leaves out the cell's own
share of the counts, so that a rare word cannot vouch for itself and a shifted pair finds no support.
"""

from typing import Any, NamedTuple

import numpy as np

from ebmt_cat.align.words.hmm import FAR, INTO, MAX_WORDS, OUT_OF, Trellis, posteriors
from ebmt_cat.arrays import Array, record
from ebmt_cat.kernels import kernel, mix, step

# How many observations the stems' estimate is worth for a word, and the spelling prior for a stem.
WORD_SMOOTHING = 4.0
STEM_SMOOTHING = 2.0
# How much of a cell's own share is left out. With all of it, words seen once could never settle on each other.
LEFT_OUT = 0.9
# The factor for a link that leaves a pair of codes which both sides have.
ACROSS_CODES = 0.05
# Weaker links are not kept.
WEAKEST_LINK = 0.1
NEGLIGIBLE = 1e-3
# A token's partner, for counting jumps, is the last with more than this share.
PARTNER_SHARE = 0.3
# A word of so many letters may be a compound of several words that have the second number at least, and are shorter
# than it by the third. It can choose only one of them, so the others' choice of it stands, at this share.
COMPOUND_LETTERS, PART_LETTERS, SHORTER_BY, PART_SHARE = 12, 4, 3, 0.8
# The likelihood ratio of a word that is always left unlinked, when it is.
ALONE_RATIO = 3
# In model 1: the weight of staying unlinked, for each place; and a distance from the diagonal at which a link's
# weight would reach 0. No distance is over 1.
UNLINKED_IN_MODEL_1 = 0.1
DIAGONAL_REACH = 1.4

# The stages of training. The last is the HMM too, but leaves the mean of the directions rather than their product.
MODEL_1, HMM, FINAL_HMM = range(3)
# The directions, by whose words they explain.
OF_SOURCE, OF_TARGET = 0, 1

USAGE = record(links="f4", count="f4", alone="f4")  # of a word or a stem; `alone` counts occurrences without a link
PAIR = record(by_words="f4", by_stems="f4", prior="f4")  # the links of two words, of their stems, and by spelling
WORD_PAIR = record(source="i4", target="i4", stems="i4")  # two words that meet, and the number of their pair of stems
LATEST = record(words="i4", stems="i4")  # see `number_pairs`
ROW = record(token="i4", sentence="i4")  # the cells of one source token
# What a token contributes to its cells' ratios, whatever its partner.
_FACTORS = record(word_rarity="f4", stem_rarity="f4", per_word_link="f4", per_stem_link="f4")


class Side(NamedTuple):
    """One language of a training set. Words and stems are numbered from 0."""

    starts: Array  # by sentence
    words: Array  # by token
    zones: Array  # by token: the pair of codes around it, or 0
    linked: Array  # by token: its share of the counts
    stem: Array  # by word
    jump_class: Array  # by word
    size: Array  # by word
    word_stats: Array  # USAGE by word
    stem_stats: Array  # USAGE by stem
    jumps: Array


class Cells(NamedTuple):
    starts: Array  # by sentence
    pair: Array  # by cell: its pair of words
    share: Array  # by cell: its share of the counts
    pair_stats: Array  # PAIR by pair of words


class Sheets(NamedTuple):
    """Working space for one thread. The first index is the direction."""

    ratios: Array
    links: Array
    alone: Array
    classes: Array
    sizes: Array
    factors: Array


def new_sheets() -> Sheets:
    square = (2, MAX_WORDS, MAX_WORDS)
    return Sheets(
        np.zeros(square, np.float32),
        np.zeros(square, np.float32),
        np.zeros((2, MAX_WORDS), np.float32),
        np.zeros((2, MAX_WORDS), np.int32),
        np.zeros((2, MAX_WORDS), np.int32),
        np.zeros((2, MAX_WORDS), _FACTORS),
    )


@kernel
def number_keys(keys: Array, slots: Array, distinct: Array, numbers: Array) -> int:
    """Number the keys by first appearance. `slots` is a zeroed hash table whose size is a power of two."""
    mask = len(slots) - 1
    count = 0
    for index in range(len(keys)):
        key = keys[index]
        slot = mix(key, 0) >> 30 & mask
        while slots[slot] and distinct[slots[slot] - 1] != key:
            slot = (slot + 1) & mask
        if not slots[slot]:
            distinct[count] = key
            count += 1
            slots[slot] = count
        numbers[index] = slots[slot] - 1
    return count


@kernel
def number_pairs(
    source: Side, target: Side, rows: Array, starts: Array, latest: Array, pairs: Array, pair: Array
) -> int:
    """List the pairs of words that meet as WORD_PAIR records, put each cell's into `pair`, and return their count.

    `rows` are the source tokens with their sentences, sorted by stem and word. A word's pairs thus lie together, where
    the processor's cache finds them. `latest` starts at -1, and holds the last pair that has each target word and the
    last pair of stems that has each target stem.
    """
    count = stem_count = first_of_word = first_of_stem = 0
    word = stem = -1
    for row in rows:
        if source.words[row.token] != word:
            word, first_of_word = source.words[row.token], count
            if source.stem[word] != stem:
                stem, first_of_stem = source.stem[word], stem_count
        others = target.words[target.starts[row.sentence] : target.starts[row.sentence + 1]]
        cell = starts[row.sentence] + (row.token - source.starts[row.sentence]) * len(others)
        for other in others:
            if latest[other].words < first_of_word:
                of_stem, new = latest[target.stem[other]], pairs[count]
                if of_stem.stems < first_of_stem:
                    of_stem.stems = stem_count
                    stem_count += 1
                new.source, new.target, new.stems, latest[other].words = word, other, of_stem.stems, count
                count += 1
            pair[cell] = latest[other].words
            cell += 1
    return count


@kernel
def count_cells(cells: Cells, stem_pair: Array, weights: Array, counts: Array) -> None:
    """Add up the cells by pair of stems. Each has the weight of its sentence."""
    for sentence in range(len(weights)):
        for pair in cells.pair[cells.starts[sentence] : cells.starts[sentence + 1]]:
            counts[stem_pair[pair]] += weights[sentence]


@kernel
def set_shares(cells: Cells, by_pair: Array) -> None:
    for cell in range(len(cells.pair)):
        cells.share[cell] = by_pair[cells.pair[cell]]


@step
def _prepare(side: Side, start: int, length: int, direction: int, sheets: Sheets) -> None:
    total = len(side.words)
    for index in range(length):
        word, own = side.words[start + index], side.linked[start + index]
        by_word, by_stem = side.word_stats[word], side.stem_stats[side.stem[word]]
        factors = sheets.factors[direction, index]
        factors.word_rarity, factors.stem_rarity = total / by_word.count, total / by_stem.count
        factors.per_word_link = 1 / (max(by_word.links - own, 0) + WORD_SMOOTHING)
        factors.per_stem_link = 1 / (max(by_stem.links - own, 0) + STEM_SMOOTHING)
        alone_elsewhere = max(by_word.alone - max(1 - own, 0), 0)
        sheets.alone[direction, index] = (alone_elsewhere + 1) / (by_word.count + 2) * ALONE_RATIO
        sheets.classes[direction, index] = side.jump_class[word]
        sheets.sizes[direction, index] = side.size[word]


@step
def _ratio(by_words: Any, by_stems: Any, prior: float, word: Any, partner: Any) -> float:
    """How much likelier a word is beside a partner than at large. Both are given as their factors.

    The counts stay in single precision.
    """
    smooth = (by_stems * word.stem_rarity + prior) * partner.per_stem_link * np.float32(WORD_SMOOTHING)
    return (by_words * word.word_rarity + smooth) * partner.per_word_link  # type: ignore[no-any-return]


@step
def _fill_ratios(cells: Cells, first_cell: int, source_zones: Array, target_zones: Array, sheets: Sheets) -> None:
    """The ratios of one sentence's cells, in both directions."""
    ratios, factors, m = sheets.ratios, sheets.factors, len(target_zones)
    for i in range(len(source_zones)):
        source_word, source_zone = factors[OF_SOURCE, i], source_zones[i]
        pairs, shares = cells.pair[first_cell + i * m :], cells.share[first_cell + i * m :]
        for j in range(m):
            own, pair = shares[j] * np.float32(LEFT_OUT), cells.pair_stats[pairs[j]]
            by_words, by_stems = max(pair.by_words - own, np.float32(0)), max(pair.by_stems - own, np.float32(0))
            prior, target_word = pair.prior * np.float32(STEM_SMOOTHING), factors[OF_TARGET, j]
            zone = np.float32(1 if source_zone == target_zones[j] else ACROSS_CODES)
            ratios[OF_SOURCE, i, j] = _ratio(by_words, by_stems, prior, source_word, target_word) * zone
            ratios[OF_TARGET, j, i] = _ratio(by_words, by_stems, prior, target_word, source_word) * zone


@step
def _by_position(ratios: Array, alone: Array, words: int, places: int, out: Array) -> None:
    """IBM model 1, leaning slightly towards the diagonal."""
    for word in range(words):
        total = np.float32(UNLINKED_IN_MODEL_1) * alone[word] * np.float32(places)
        diagonal, stride = np.float32((word + 0.5) / words - 0.5 / places), np.float32(1 / places)
        for place in range(places):
            nearness = np.float32(DIAGONAL_REACH) - abs(diagonal - np.float32(place) * stride)
            out[word, place] = ratios[word, place] * nearness * nearness
            total += out[word, place]
        for place in range(places):
            out[word, place] /= total


@step
def _may_be_part(letters: int, whole_letters: int) -> bool:
    """With products rather than tests, so that a loop over it vectorises."""
    return (whole_letters >= COMPOUND_LETTERS) & (letters >= PART_LETTERS) & (letters <= whole_letters - SHORTER_BY)


@step
def _combine(sheets: Sheets, n: int, m: int, is_last: bool, shares: Array) -> None:
    """Make a sentence's shares from the links of both directions."""
    links, sizes = sheets.links, sheets.sizes
    for i in range(n):
        old, row = sizes[OF_SOURCE, i], shares[i * m :]
        for j in range(m):
            one, other, new = links[OF_SOURCE, i, j], links[OF_TARGET, j, i], sizes[OF_TARGET, j]
            by_other = np.float32(PART_SHARE) * other if _may_be_part(new, old) else np.float32(0)
            by_one = np.float32(PART_SHARE) * one if _may_be_part(old, new) else np.float32(0)
            one, other = max(one, by_other), max(other, by_one)
            row[j] = (one + other) * np.float32(0.5) if is_last else one * other


@kernel
def expect(
    source: Side,
    target: Side,
    cells: Cells,
    first: int,
    last: int,
    stage: int,
    sheets: Sheets,
    trellis: Trellis,
    evidence: Array,
) -> None:
    """Renew the shares of some sentences."""
    ratios, links, alone, classes, _, _ = sheets
    for sentence in range(first, last):
        s, t = source.starts[sentence], target.starts[sentence]
        n, m = source.starts[sentence + 1] - s, target.starts[sentence + 1] - t
        if n == 0 or m == 0:
            continue
        _prepare(source, s, n, OF_SOURCE, sheets)
        _prepare(target, t, m, OF_TARGET, sheets)
        first_cell = cells.starts[sentence]
        _fill_ratios(cells, first_cell, source.zones[s : s + n], target.zones[t : t + m], sheets)
        evidence[sentence] = 0
        for way in range(2):
            words, places, jumps = (n, m, source.jumps) if way == OF_SOURCE else (m, n, target.jumps)
            if stage == MODEL_1:
                _by_position(ratios[way], alone[way], words, places, links[way])
            else:
                gain = posteriors(ratios[way], alone[way], classes[way], jumps, words, places, trellis, links[way])
                evidence[sentence] += gain / (n + m)
        _combine(sheets, n, m, stage == FINAL_HMM, cells.share[first_cell:])


@kernel
def gather(source: Side, target: Side, cells: Cells, counts: Array, source_best: Array, target_best: Array) -> None:
    """Add the shares up by pair and by token, and note each token's strongest partner where it has one."""
    for sentence in range(len(source.starts) - 1):
        s, t = source.starts[sentence], target.starts[sentence]
        cell = cells.starts[sentence]
        for i in range(s, source.starts[sentence + 1]):
            for j in range(t, target.starts[sentence + 1]):
                share = cells.share[cell]
                if share > NEGLIGIBLE:
                    counts[cells.pair[cell]] += share
                    source.linked[i] += share
                    target.linked[j] += share
                    if share > PARTNER_SHARE:
                        source_best[i], target_best[j] = j - t, i - s
                cell += 1


@kernel
def count_jumps(side: Side, best: Array, counts: Array) -> None:
    """Count the jumps between the strongest partners of neighbouring linked words, by the words' classes."""
    for sentence in range(len(side.starts) - 1):
        place, before = -1, 0
        for token in range(side.starts[sentence], side.starts[sentence + 1]):
            jump_class = side.jump_class[side.words[token]]
            if best[token] >= 0:
                jump = min(max(best[token] - place, -FAR), FAR) + FAR
                counts[INTO, jump_class, jump] += 1
                counts[OUT_OF, before, jump] += 1
                place = best[token]
            before = jump_class
